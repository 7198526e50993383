//! Reads an object's page texts and transcripts, and searches inside them.
//!
//! This needs no index. The object's words are cached in their [`Folded`] form, and only the texts
//! that have a hit are read again, to learn where on the page or in the track it is.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use quick_cache::Weighter;
use quick_cache::sync::Cache;

use super::{CachedObject, Catalog};
use crate::media::captions::{self, Captions};
use crate::media::page_text::{self, PageTextFormat};
use crate::media::passage::{Passage, Snippet};
use crate::object::{File, FileIdx, Object, ObjectId, PageIdx, PageName, TrackIdx, nfc};
use crate::publish::Medium;
use crate::search::{Folded, Query};
use crate::store::{ChangeToken, StoreError};
use crate::text::{self, Words};
use crate::threads;

/// How many bytes of folded text stay in memory.
const MAX_CACHED_BYTES: u64 = 64 << 20;

/// About how many objects' texts the cache holds when it is full. This only sizes its tables.
const EXPECTED_CACHED_OBJECTS: usize = 100;

/// The most completions that are offered for a word.
const MAX_COMPLETIONS: usize = 20;

/// The folded texts of each version of an object, in the order of [`text_files`].
pub type TextCache = Cache<(ObjectId, ChangeToken), Arc<Vec<Folded>>, TextSizeWeighter>;

/// Weighs an object's cached texts by their bytes.
#[derive(Clone)]
pub struct TextSizeWeighter;

/// A track or a page of an object. Tracks sort before pages, as they do in a manifest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Canvas {
    /// One of the object's tracks.
    Track(TrackIdx),

    /// One of the object's pages.
    Page(PageIdx),
}

/// A file that has the words of a page or a track.
pub struct TextFile {
    /// The page or the track.
    pub canvas: Canvas,

    /// The page's ALTO, or one of the track's transcripts.
    pub file: FileIdx,
}

/// The hits of a search in one page text or transcript.
pub struct TextHits {
    /// The page or the track that the text belongs to.
    pub canvas: Canvas,

    /// The file that has the text.
    pub file: FileIdx,

    /// The words that each hit runs over, counted from 0.
    hit_words: Vec<Range<usize>>,
}

/// A search's result for one text, the text itself, and the bytes of some of the hits in it.
type LocatedHits<'a> = (&'a TextHits, Passage, Vec<Range<usize>>);

/// Makes an empty cache of texts.
pub fn new_cache() -> TextCache {
    Cache::with_weighter(EXPECTED_CACHED_OBJECTS, MAX_CACHED_BYTES, TextSizeWeighter)
}

/// Returns the files that are searched: the transcripts of the tracks, and then the page texts.
pub fn text_files(object: &Object) -> impl Iterator<Item = TextFile> {
    let transcripts = object.tracks.iter_enumerated().flat_map(|(index, track)| {
        let canvas = Canvas::Track(index);
        object.transcripts(track).into_iter().map(move |file| TextFile { canvas, file })
    });
    let page_texts = (object.pages.iter_enumerated()).filter_map(|(index, page)| {
        Some(TextFile { canvas: Canvas::Page(index), file: page.alto? })
    });

    transcripts.chain(page_texts)
}

impl Catalog {
    /// Reads a page text or a transcript, with the positions or times of its words if it has any.
    pub fn read_passage(&self, cached: &CachedObject, file: FileIdx) -> io::Result<Passage> {
        let text = self.read_text(cached, file)?;
        let file = &cached.object.files[file];

        Ok(match &*file.mime {
            captions::MIME => Passage::from_cues(&Captions::parse(&text).cues),
            page_text::MIME => {
                let pages = PageTextFormat::Alto
                    .parse(&text, file.path.as_str().as_ref())
                    .unwrap_or_default();
                pages.first().map(Passage::from_page).unwrap_or_default()
            }
            _ => Passage::from_plain_text(&text),
        })
    }

    /// Reads a file of an object as text.
    ///
    /// A damaged file is logged, and gives only what could be read of it. This fails only for a
    /// cause that will pass: the package was replaced, or the store is out of reach.
    pub fn read_text(&self, cached: &CachedObject, file: FileIdx) -> io::Result<String> {
        let file = &cached.object.files[file];
        let mut bytes = Vec::new();

        match self.read_into(cached, file, &mut bytes) {
            Ok(()) => {}
            Err(error @ (StoreError::Replaced | StoreError::Unreachable(_))) => {
                return Err(error.into());
            }
            Err(error) => tracing::error!(
                object = %cached.object.id,
                file = file.path.as_str(),
                %error,
                "cannot read a text"
            ),
        }

        Ok(text::decode(&bytes, None).text.into_owned())
    }

    /// Searches an object, and returns the texts that have hits, in the order of their canvases.
    ///
    /// With a `medium`, only its pages or only its tracks give hits.
    pub fn search_object(
        &self,
        cached: &CachedObject,
        query: &Query,
        medium: Option<Medium>,
    ) -> io::Result<Vec<TextHits>> {
        let texts = self.folded_texts(cached)?;
        let terms = query.terms_to_mark(texts.iter());

        let results = texts_in_medium(&cached.object, &texts, medium)
            .map(|(TextFile { canvas, file }, text)| TextHits {
                canvas,
                file,
                hit_words: text.find(terms),
            })
            .filter(|found| found.count() > 0);

        Ok(results.collect())
    }

    /// Reads the texts that have the `wanted` hits of a search, and finds the bytes of those hits.
    ///
    /// Hits are numbered from 0 through all the `results`, so `100..200` is the second hundred.
    pub fn locate_hits<'a>(
        &self,
        cached: &CachedObject,
        results: &'a [TextHits],
        wanted: &Range<usize>,
    ) -> io::Result<Vec<LocatedHits<'a>>> {
        let mut located = Vec::new();
        let mut earlier_hits = 0;

        for found in results {
            // The wanted hits again, but numbered within this text.
            let start = wanted.start.saturating_sub(earlier_hits).min(found.count());
            let end = wanted.end.saturating_sub(earlier_hits).min(found.count());

            if start < end {
                let passage = self.read_passage(cached, found.file)?;
                let hit_bytes =
                    Snippet::words_to_bytes(&passage.text, &found.hit_words[start..end]);
                located.push((found, passage, hit_bytes));
            }
            earlier_hits += found.count();
        }

        Ok(located)
    }

    /// Returns the commonest ways in which an object completes the last word of `typed`, each with
    /// how often it occurs. `New Yo` might give `New york` and `New yorker`.
    ///
    /// They are in alphabetical order. Those that occur less than `min_count` times are left out.
    pub fn complete(
        &self,
        cached: &CachedObject,
        typed: &str,
        min_count: usize,
        medium: Option<Medium>,
    ) -> io::Result<Vec<(String, usize)>> {
        let words: Vec<_> = Words::new(typed).collect();
        let Some((_, last_word_bytes)) = words.last() else { return Ok(Vec::new()) };
        let prefix = words.iter().map(|(word, _)| word.as_str()).collect::<Vec<_>>().join(" ");

        let texts = self.folded_texts(cached)?;
        let mut counts = HashMap::<&str, usize>::new();
        for (_, text) in texts_in_medium(&cached.object, &texts, medium) {
            for word in text.completions(&prefix) {
                *counts.entry(word).or_default() += 1;
            }
        }

        let mut commonest: Vec<_> =
            counts.into_iter().filter(|(_, count)| *count >= min_count).collect();
        commonest.sort_unstable_by_key(|(word, count)| (Reverse(*count), *word));
        commonest.truncate(MAX_COMPLETIONS);
        commonest.sort_unstable();

        // The words before the last one stay as the reader spelt them.
        let completions = commonest.into_iter().map(|(word, count)| {
            let earlier_words = &typed[..last_word_bytes.start];
            (nfc(&format!("{earlier_words}{word}")), count)
        });

        Ok(completions.collect())
    }

    /// Returns the folded text of each of an object's [`text_files`], from the cache if possible.
    fn folded_texts(&self, cached: &CachedObject) -> io::Result<Arc<Vec<Folded>>> {
        let key = (cached.object.id.clone(), cached.version);

        self.texts.get_or_insert_with(&key, || {
            let files: Vec<TextFile> = text_files(&cached.object).collect();
            let texts = threads::try_map(&files, self.store.parallel_reads(), |text_file| {
                self.read_passage(cached, text_file.file).map(|passage| Folded::new(&passage.text))
            })?;

            Ok(Arc::new(texts))
        })
    }

    /// Appends a whole file to `bytes`. After an error, `bytes` has what was read until then.
    fn read_into(
        &self,
        cached: &CachedObject,
        file: &File,
        bytes: &mut Vec<u8>,
    ) -> Result<(), StoreError> {
        self.open_file(cached, file)?.into_whole()?.read_to_end(bytes)?;

        Ok(())
    }
}

impl TextHits {
    /// Returns how many hits the text has.
    pub fn count(&self) -> usize {
        self.hit_words.len()
    }
}

impl Canvas {
    /// Returns what the page or the track is called in URLs.
    pub fn name(self, object: &Object) -> &PageName {
        match self {
            Self::Page(index) => &object.pages[index].name,
            Self::Track(index) => &object.tracks[index].name,
        }
    }

    fn is_in_medium(self, medium: Medium) -> bool {
        match self {
            Self::Page(_) => medium == Medium::Pages,
            Self::Track(_) => medium != Medium::Pages,
        }
    }
}

impl Weighter<(ObjectId, ChangeToken), Arc<Vec<Folded>>> for TextSizeWeighter {
    fn weight(&self, _: &(ObjectId, ChangeToken), texts: &Arc<Vec<Folded>>) -> u64 {
        /// The least that an object weighs, so that those with no text are evicted too.
        const MIN_WEIGHT: u64 = 1000;

        /// The most that an object weighs. The cache refuses an item that is heavier than its
        /// shard, and the texts would then be read again for every search.
        const MAX_WEIGHT: u64 = MAX_CACHED_BYTES / 16;

        let bytes: u64 = texts.iter().map(|text| text.byte_len() as u64).sum();

        bytes.clamp(MIN_WEIGHT, MAX_WEIGHT)
    }
}

/// Pairs an object's folded texts with their files. With a `medium`, the others are left out.
fn texts_in_medium<'a>(
    object: &Object,
    texts: &'a [Folded],
    medium: Option<Medium>,
) -> impl Iterator<Item = (TextFile, &'a Folded)> {
    text_files(object).zip(texts).filter(move |(text_file, _)| {
        medium.is_none_or(|medium| text_file.canvas.is_in_medium(medium))
    })
}
