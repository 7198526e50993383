//! Searches inside one object. It needs no index: the object's words are kept in their plain
//! spelling, and only the pages with a hit are read again.

use std::collections::HashMap;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use quick_cache::Weighter;

use super::{CachedObject, Catalog};
use crate::media::captions::{self, Captions};
use crate::media::page_text::{self, Markup};
use crate::media::passage::{Passage, Snippet};
use crate::object::{FileIdx, Object, ObjectId, PageIdx, PageName, TrackIdx};
use crate::publish::Medium;
use crate::search::{Folded, Query};
use crate::store::{Blob, ChangeToken, StoreError};
use crate::text::Words;

const CACHED_BYTES: u64 = 64 << 20;
const MAX_COMPLETIONS: usize = 20;

pub type Cache = quick_cache::sync::Cache<(ObjectId, ChangeToken), Arc<Vec<Folded>>, ByBytes>;

#[derive(Clone)]
pub struct ByBytes;

/// An index into an object's tracks or pages, which come in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Canvas {
    Track(TrackIdx),
    Page(PageIdx),
}

/// The hits of a search in one text.
pub struct Found {
    pub canvas: Canvas,
    pub file: FileIdx,
    /// Words, counted from 0.
    words: Vec<Range<usize>>,
}

/// A text that has hits, with their bytes.
type Located<'a> = (&'a Found, Passage, Vec<Range<usize>>);

pub fn cache() -> Cache {
    Cache::with_weighter(100, CACHED_BYTES, ByBytes)
}

/// Each file that has text, with what it is the text of.
pub fn sources(object: &Object) -> impl Iterator<Item = (Canvas, FileIdx)> {
    let tracks = object.tracks.iter_enumerated().flat_map(|(index, track)| {
        object.transcripts(track).into_iter().map(move |file| (Canvas::Track(index), file))
    });
    let pages = object.pages.iter_enumerated();
    tracks.chain(pages.filter_map(|(index, page)| Some((Canvas::Page(index), page.alto?))))
}

impl Catalog {
    pub fn passage(&self, entry: &CachedObject, file: FileIdx) -> io::Result<Passage> {
        let (file, text) = (&entry.object.files[file], self.text(entry, file)?);
        Ok(match &*file.mime {
            captions::MIME => Passage::of_cues(&Captions::parse(&text).cues),
            page_text::MIME => {
                let pages =
                    Markup::Alto.parse(&text, file.path.as_str().as_ref()).unwrap_or_default();
                pages.first().map(Passage::of_page).unwrap_or_default()
            }
            _ => Passage::of_prose(&text),
        })
    }

    /// A damaged file is logged, and has no text. The error is one that will pass.
    pub fn text(&self, entry: &CachedObject, file: FileIdx) -> io::Result<String> {
        let (file, mut bytes) = (&entry.object.files[file], Vec::new());
        match self
            .open(entry, file)
            .and_then(Blob::into_whole)
            .and_then(|mut open| Ok(open.read_to_end(&mut bytes)?))
        {
            Err(error @ (StoreError::Replaced | StoreError::Unreachable(_))) => {
                return Err(error.into());
            }
            Err(error) => {
                tracing::error!(object = %entry.object.id, file = file.path.as_str(), %error, "cannot read a text");
            }
            Ok(_) => {}
        }
        Ok(crate::text::decode(&bytes, None).text.into_owned())
    }

    /// In the order of the canvases, of one medium or of both.
    pub fn find(
        &self,
        entry: &CachedObject,
        query: &Query,
        medium: Option<Medium>,
    ) -> io::Result<Vec<Found>> {
        let texts = self.folded(entry)?;
        let terms = query.marked(texts.iter());
        let each = sources(&entry.object)
            .zip(texts.iter())
            .filter(|((canvas, _), _)| canvas.is_of(medium));
        let found =
            each.map(|((canvas, file), text)| Found { canvas, file, words: text.find(terms) });
        Ok(found.filter(|found| !found.words.is_empty()).collect())
    }

    /// Each text that has some of the `wanted` hits, counted over all, with the bytes of those.
    pub fn locate<'a>(
        &self,
        entry: &CachedObject,
        all: &'a [Found],
        wanted: &Range<usize>,
    ) -> io::Result<Vec<Located<'a>>> {
        let (mut before, mut located) = (0, Vec::new());
        for found in all {
            let [start, end] =
                [wanted.start, wanted.end].map(|hit| hit.saturating_sub(before).min(found.hits()));
            if start < end {
                let passage = self.passage(entry, found.file)?;
                let bytes = Snippet::locate(&passage.text, &found.words[start..end]);
                located.push((found, passage, bytes));
            }
            before += found.hits();
        }
        Ok(located)
    }

    /// The commonest ways to end the last word of `typed`, in the order of the alphabet, each with
    /// how often the object has it.
    pub fn complete(
        &self,
        entry: &CachedObject,
        typed: &str,
        least: usize,
        medium: Option<Medium>,
    ) -> io::Result<Vec<(String, usize)>> {
        let words: Vec<_> = Words::new(typed).collect();
        let Some((_, last)) = words.last() else { return Ok(Vec::new()) };
        let start = words.iter().map(|(word, _)| word.as_str()).collect::<Vec<_>>().join(" ");
        let (texts, mut counts) = (self.folded(entry)?, HashMap::<&str, usize>::new());
        let own = sources(&entry.object)
            .zip(texts.iter())
            .filter(|((canvas, _), _)| canvas.is_of(medium));
        for word in own.flat_map(|(_, text)| text.completions(&start)) {
            *counts.entry(word).or_default() += 1;
        }
        let mut counts: Vec<_> = counts.into_iter().filter(|(_, count)| *count >= least).collect();
        counts.sort_unstable_by_key(|(word, count)| (usize::MAX - count, *word));
        counts.truncate(MAX_COMPLETIONS);
        counts.sort_unstable();
        let whole = |word| crate::object::nfc(&format!("{}{word}", &typed[..last.start]));
        Ok(counts.into_iter().map(|(word, count)| (whole(word), count)).collect())
    }

    fn folded(&self, entry: &CachedObject) -> io::Result<Arc<Vec<Folded>>> {
        let fold =
            |(_, file): &(Canvas, FileIdx)| Ok(Folded::new(&self.passage(entry, *file)?.text));
        let read = || {
            crate::threads::try_map(
                &sources(&entry.object).collect::<Vec<_>>(),
                self.store.readers(),
                fold,
            )
            .map(Arc::new)
        };
        self.texts.get_or_insert_with(&(entry.object.id.clone(), entry.version), read)
    }
}

impl Found {
    pub fn hits(&self) -> usize {
        self.words.len()
    }
}

impl Canvas {
    fn is_of(self, medium: Option<Medium>) -> bool {
        medium.is_none_or(|medium| (medium == Medium::Pages) == matches!(self, Self::Page(_)))
    }

    pub fn name(self, object: &Object) -> &PageName {
        match self {
            Self::Page(index) => &object.pages[index].name,
            Self::Track(index) => &object.tracks[index].name,
        }
    }
}

impl Weighter<(ObjectId, ChangeToken), Arc<Vec<Folded>>> for ByBytes {
    /// Capped, since what is heavier than its shard would be read again for every search.
    fn weight(&self, _: &(ObjectId, ChangeToken), texts: &Arc<Vec<Folded>>) -> u64 {
        texts.iter().map(|text| text.bytes() as u64).sum::<u64>().clamp(1000, CACHED_BYTES / 16)
    }
}
