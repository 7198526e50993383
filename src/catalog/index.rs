//! The full-text index. It has a document for each title, description, part, page and transcript,
//! and an object is found if each term of a query is in any of its documents.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};
use tantivy::collector::{Count, TopDocs};
use tantivy::query::{
    BooleanQuery, BoostQuery, EnableScoring, PhrasePrefixQuery, PhraseQuery, TermQuery,
};
use tantivy::schema::{
    FAST, Field, INDEXED, IndexRecordOption, STORED, Schema, TextFieldIndexing, TextOptions, Value,
};
use tantivy::tokenizer::{Token, TokenStream, Tokenizer};
use tantivy::{DocAddress, IndexWriter, ReloadPolicy, Result, Searcher, TantivyDocument};

use super::texts::{self, Canvas};
use super::{CachedObject, Catalog};
use crate::describe::{self, Statement, mods};
use crate::media::passage::Snippet;
use crate::object::{Checksum, DcElement, ObjectId, PageIdx, Part, Time, TrackIdx};
use crate::publish;
use crate::publish::holdings::Listing;
use crate::search::{Folded, Query, Term};
use crate::store::StoreError;
use crate::text::Words;

/// An index that another version wrote is made anew. The number changes with what is indexed.
const FORMAT: &str = concat!(env!("CARGO_PKG_VERSION"), " 2");
const WRITER_BYTES: usize = 64 << 20;
/// The most words that a term with `*` stands for.
const MAX_EXPANSIONS: u32 = 2000;

/// The schema's fields, in their order.
const KEY: Field = Field::from_field_id(0);
const WEIGHT: Field = Field::from_field_id(1);
const TEXT: Field = Field::from_field_id(2);
const ABOUT: Field = Field::from_field_id(3);

/// What a hit counts for. Only a title has that weight, and its document holds the listing.
const TITLE: u64 = 8;
const DESCRIPTION: u64 = 4;
const PART: u64 = 3;
const CONTENT: u64 = 1;

type AnyQuery = Box<dyn tantivy::query::Query>;

pub struct Index(tantivy::Index);

/// The index at one moment.
pub struct View(Searcher);

pub struct Writer(IndexWriter);

/// What a document is the text of.
#[derive(Debug, Serialize, Deserialize)]
pub enum Anchor {
    /// With the label of each value that is shown.
    Description(Vec<Option<String>>),
    Part {
        id: String,
        title: String,
    },
    Page {
        #[serde(with = "as_number")]
        index: PageIdx,
        label: String,
    },
    /// With the byte and millisecond at which each cue starts.
    Track {
        #[serde(with = "as_number")]
        index: TrackIdx,
        cues: Vec<(usize, u64)>,
    },
}

/// A place in an object where a query was found.
pub struct Match {
    pub anchor: Anchor,
    /// Which of the document's values has it.
    pub value: usize,
    pub time: Option<Time>,
    pub snippet: Snippet,
}

/// Stands for an object in the index.
pub fn key(id: &ObjectId) -> u64 {
    u64::from_str_radix(&Checksum::of(id.as_str().as_bytes()).to_string()[..16], 16).unwrap_or(0)
}

impl Index {
    pub fn in_memory() -> Self {
        Self::new(tantivy::Index::create_in_ram(schema()))
    }

    /// With the listings that it has. One that cannot be used is replaced by an empty one.
    pub fn open(folder: &Path) -> Result<(Self, Vec<Listing>)> {
        let mark = folder.join("format");
        let existing = || {
            let index = Self::new(tantivy::Index::open_in_dir(folder).ok()?);
            let listings = index.view().ok()?.listings()?;
            Some((index, listings))
        };
        if let Some(found) =
            fs::read_to_string(&mark).is_ok_and(|format| format == FORMAT).then(existing).flatten()
        {
            return Ok(found);
        }
        _ = fs::remove_dir_all(folder);
        fs::create_dir_all(folder)?;
        let index = Self::new(tantivy::Index::create_in_dir(folder, schema())?);
        fs::write(mark, FORMAT)?;
        Ok((index, Vec::new()))
    }

    fn new(index: tantivy::Index) -> Self {
        index.tokenizers().register("words", Cutter);
        Self(index)
    }

    pub fn writer(&self) -> Result<Writer> {
        self.0.writer_with_num_threads(1, WRITER_BYTES).map(Writer)
    }

    pub fn view(&self) -> Result<View> {
        Ok(View(self.0.reader_builder().reload_policy(ReloadPolicy::Manual).try_into()?.searcher()))
    }
}

impl Writer {
    pub fn remove(&self, id: &ObjectId) {
        self.0.delete_term(tantivy::Term::from_field_u64(KEY, key(id)));
    }

    pub fn add(&self, catalog: &Catalog, entry: &CachedObject, listing: &Listing) -> Result<()> {
        let (object, key) = (&entry.object, key(&listing.id));
        let add = |weight, texts: &[String], about: serde_json::Result<String>| {
            let mut document = TantivyDocument::new();
            document.add_u64(KEY, key);
            document.add_u64(WEIGHT, weight);
            document.add_text(ABOUT, about?);
            for text in texts {
                document.add_text(TEXT, text);
            }
            self.0.add_document(document).map(drop)
        };
        let is_part = publish::is_part(object);
        let texts =
            |values: Vec<Statement>| values.into_iter().map(|value| value.text).collect::<Vec<_>>();
        let (title, others): (Vec<_>, Vec<_>) =
            describe::searched(&object.record, &is_part).into_iter().partition(|value| {
                value.is_own()
                    && value.mapping.is(DcElement::Title)
                    && listing.title.contains(&value.text)
            });
        let labels =
            others.iter().map(|value| value.is_shown.then(|| value.label.clone())).collect();
        add(TITLE, &texts(title), serde_json::to_string(listing))?;
        add(DESCRIPTION, &texts(others), serde_json::to_string(&Anchor::Description(labels)))?;
        let constituents = mods::constituents(&object.record);
        for Part { id, .. } in Part::flatten(&object.parts) {
            if let Some(record) = constituents.get(id.as_str()) {
                let anchor = Anchor::Part { id: id.clone(), title: mods::title(record) };
                add(
                    PART,
                    &texts(describe::searched(record, &is_part)),
                    serde_json::to_string(&anchor),
                )?;
            }
        }
        for (canvas, file) in texts::sources(object) {
            let passage = match catalog.passage(entry, file).map_err(StoreError::from) {
                // The next look at the store finds its new version.
                Err(StoreError::Replaced) => break,
                passage => passage.map_err(std::io::Error::from)?,
            };
            let anchor = match canvas {
                Canvas::Page(index) => Anchor::Page { index, label: object.page_label(index) },
                Canvas::Track(index) => Anchor::Track {
                    index,
                    cues: passage.times().map(|(byte, time)| (byte, time.millis())).collect(),
                },
            };
            add(CONTENT, &[passage.text], serde_json::to_string(&anchor))?;
        }
        Ok(())
    }

    pub fn commit(mut self) -> Result<()> {
        self.0.commit()?;
        self.0.wait_merging_threads()
    }
}

impl View {
    fn listings(&self) -> Option<Vec<Listing>> {
        let mut titles = Vec::new();
        self.each(&number(WEIGHT, TITLE), &mut |address, _, _| titles.push(address)).ok()?;
        titles.into_iter().map(|address| about(&self.0.doc(address).ok()?)).collect()
    }

    /// The score of each object that has every term, by its key.
    pub fn scores(&self, query: &Query) -> Result<HashMap<u64, f32>> {
        let of_term = |term: &Term| {
            // Its best place counts in full, and each other one a little.
            let mut scores = HashMap::<u64, (f32, f32)>::new();
            self.each(&*lower(term), &mut |_, key, score| {
                let (best, places) = scores.entry(key).or_default();
                (*best, *places) = (best.max(score), *places + 1.0);
            })?;
            Result::Ok(
                scores
                    .into_iter()
                    .map(|(key, (best, places))| (key, best * (1.0 + places.ln() / 8.0)))
                    .collect::<HashMap<_, _>>(),
            )
        };
        let mut terms = query.terms.iter().map(of_term);
        let mut all = terms.next().transpose()?.unwrap_or_default();
        for scores in terms {
            let scores = scores?;
            all.retain(|key, sum| scores.get(key).map(|score| *sum += score).is_some());
        }
        for (key, score) in query.whole.as_ref().map(of_term).transpose()?.into_iter().flatten() {
            all.entry(key).and_modify(|sum| *sum += score);
        }
        Ok(all)
    }

    /// The best places in one object, its title aside, and how many there are in all.
    pub fn matches(
        &self,
        id: &ObjectId,
        query: &Query,
        most: usize,
    ) -> Result<(Vec<Match>, usize)> {
        use tantivy::query::Occur::{Must, MustNot};
        let whole =
            query.whole.iter().map(|term| Box::new(BoostQuery::new(lower(term), 3.0)) as AnyQuery);
        let any = BooleanQuery::union(query.terms.iter().map(lower).chain(whole).collect());
        let wanted = BooleanQuery::new(vec![
            (Must, number(KEY, key(id))),
            (MustNot, number(WEIGHT, TITLE)),
            (Must, Box::new(any)),
        ]);
        let (best, all) =
            self.0.search(&wanted, &(TopDocs::with_limit(most).order_by_score(), Count))?;
        let documents: Vec<TantivyDocument> =
            best.into_iter().map(|(_, address)| self.0.doc(address)).collect::<Result<_>>()?;
        Ok((documents.iter().filter_map(|document| Match::new(document, query)).collect(), all))
    }

    /// Calls `visit` with the address, the object's key and the weighted score of each hit.
    fn each(
        &self,
        query: &dyn tantivy::query::Query,
        visit: &mut dyn FnMut(DocAddress, u64, f32),
    ) -> Result<()> {
        let weight = query.weight(EnableScoring::enabled_from_searcher(&self.0))?;
        for (segment, number) in self.0.segment_readers().iter().zip(0..) {
            let (keys, weights) =
                (segment.fast_fields().u64("key")?, segment.fast_fields().u64("weight")?);
            weight.for_each(segment, &mut |document, score| {
                if let Some((key, weight)) = keys.first(document).zip(weights.first(document))
                    && !segment.is_deleted(document)
                {
                    visit(DocAddress::new(number, document), key, score * weight as f32);
                }
            })?;
        }
        Ok(())
    }
}

impl Match {
    fn new(document: &TantivyDocument, query: &Query) -> Option<Self> {
        let texts: Vec<&str> = document.get_all(TEXT).filter_map(|text| text.as_str()).collect();
        let folded: Vec<Folded> = texts.iter().map(|text| Folded::new(text)).collect();
        let terms = query.marked(folded.iter());
        let (value, words) = folded
            .iter()
            .map(|text| text.find(terms))
            .enumerate()
            .find(|(_, words)| !words.is_empty())?;
        let (hits, anchor) = (Snippet::locate(texts[value], &words), about(document)?);
        let time = match &anchor {
            Anchor::Track { cues, .. } => {
                cues.iter().rfind(|(byte, _)| hits.first().is_some_and(|hit| *byte <= hit.start))
            }
            _ => None,
        };
        let time = time.map(|(_, millis)| Time::from_millis(*millis));
        Some(Self { anchor, value, time, snippet: Snippet::new(texts[value], &hits) })
    }
}

fn schema() -> Schema {
    let mut schema = Schema::builder();
    let indexing = TextFieldIndexing::default()
        .set_tokenizer("words")
        .set_index_option(IndexRecordOption::WithFreqsAndPositions);
    schema.add_u64_field("key", INDEXED | FAST);
    schema.add_u64_field("weight", INDEXED | FAST);
    schema
        .add_text_field("text", TextOptions::default().set_indexing_options(indexing).set_stored());
    schema.add_text_field("about", STORED);
    schema.build()
}

fn about<T: serde::de::DeserializeOwned>(document: &TantivyDocument) -> Option<T> {
    serde_json::from_str(document.get_first(ABOUT)?.as_str()?).ok()
}

fn number(field: Field, value: u64) -> AnyQuery {
    Box::new(TermQuery::new(tantivy::Term::from_field_u64(field, value), IndexRecordOption::Basic))
}

/// A query is built from its words, so nothing that a reader types is syntax.
fn lower(term: &Term) -> AnyQuery {
    let spelling = |words: &Vec<String>| -> AnyQuery {
        let mut words: Vec<_> =
            words.iter().map(|word| tantivy::Term::from_field_text(TEXT, word)).collect();
        if term.is_prefix {
            let mut query = PhrasePrefixQuery::new(words);
            query.set_max_expansions(MAX_EXPANSIONS);
            Box::new(query)
        } else if words.len() > 1 {
            Box::new(PhraseQuery::new(words))
        } else {
            Box::new(TermQuery::new(words.remove(0), IndexRecordOption::WithFreqs))
        }
    };
    Box::new(BooleanQuery::union(
        term.spellings.iter().filter(|words| !words.is_empty()).map(spelling).collect(),
    ))
}

/// Stores a typed index as a plain number.
mod as_number {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<I, S>(index: &I, serializer: S) -> Result<S::Ok, S::Error>
    where
        I: Copy + Into<usize>,
        S: Serializer,
    {
        (*index).into().serialize(serializer)
    }

    pub fn deserialize<'de, I, D>(deserializer: D) -> Result<I, D::Error>
    where
        I: From<usize>,
        D: Deserializer<'de>,
    {
        usize::deserialize(deserializer).map(I::from)
    }
}

#[derive(Clone)]
struct Cutter;

struct Cut<'a>(Words<'a>, Token);

impl Tokenizer for Cutter {
    type TokenStream<'a> = Cut<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> Cut<'a> {
        Cut(Words::new(text), Token::default())
    }
}

impl TokenStream for Cut<'_> {
    fn advance(&mut self) -> bool {
        let Some((word, _)) = self.0.next() else { return false };
        (self.1.text, self.1.position) = (word, self.1.position.wrapping_add(1));
        true
    }

    fn token(&self) -> &Token {
        &self.1
    }

    fn token_mut(&mut self) -> &mut Token {
        &mut self.1
    }
}
