//! Searches the index: which objects match a query and how well, and where in an object it is
//! found.

use std::collections::HashMap;

use serde::de::DeserializeOwned;
use tantivy::collector::{Count, TopDocs};
use tantivy::query::{
    BooleanQuery, BoostQuery, EnableScoring, Occur, PhrasePrefixQuery, PhraseQuery, TermQuery,
};
use tantivy::schema::{IndexRecordOption, Value};
use tantivy::{DocAddress, Result, Searcher, TantivyDocument};

use super::schema::{ABOUT, Anchor, KEY_NAME, ObjectKey, TEXT, WEIGHT_NAME, Weight};
use crate::media::passage::Snippet;
use crate::object::{ObjectId, Time};
use crate::publish::holdings::Listing;
use crate::search::{Folded, Query, Term};

/// The most words that a term with `*` stands for.
const MAX_PREFIX_EXPANSIONS: u32 = 2000;

/// How much more the whole query counts than one of its terms, in choosing an object's best
/// matches.
const WHOLE_PHRASE_BOOST: f32 = 3.0;

/// Damps what an object gains by having a term in many documents. With `n` of them, the best one's
/// score is multiplied by `1 + ln(n) / REPETITION_DAMPING`.
const REPETITION_DAMPING: f32 = 8.0;

/// A query of any kind that Tantivy can run.
type IndexQuery = Box<dyn tantivy::query::Query>;

/// Searches the index as it was at one moment. Later updates do not change its answers.
pub struct IndexSearcher(pub(super) Searcher);

/// A place in an object where a query was found.
pub struct Match {
    /// The description, part, page or track that has it.
    pub anchor: Anchor,

    /// Which of the document's values has it. In a description, this picks the anchor's label.
    pub value: usize,

    /// When it is first spoken, if it is in a transcript that has times.
    pub time: Option<Time>,

    /// The words that were found, with some of the text around them.
    pub snippet: Snippet,
}

/// A document that matches a query.
struct DocumentHit {
    address: DocAddress,

    /// The object that the document belongs to.
    key: ObjectKey,

    /// Its score, multiplied by its [`Weight`].
    score: f32,
}

/// How well one object's documents match one term.
#[derive(Default)]
struct TermScore {
    /// The score of the best document.
    best: f32,

    /// How many documents match.
    documents: f32,
}

impl IndexSearcher {
    /// Returns the score of each object that has every term of a query.
    ///
    /// An object's score is the sum of its scores for the terms, and for the whole phrase if it has
    /// that too.
    pub fn scores(&self, query: &Query) -> Result<HashMap<ObjectKey, f32>> {
        let mut totals = match query.terms.first() {
            Some(term) => self.term_scores(term)?,
            None => HashMap::new(),
        };

        for term in query.terms.iter().skip(1) {
            let scores = self.term_scores(term)?;

            totals.retain(|key, total| {
                let Some(score) = scores.get(key) else { return false };
                *total += score;
                true
            });
        }

        if let Some(phrase) = &query.whole_phrase {
            for (key, score) in self.term_scores(phrase)? {
                totals.entry(key).and_modify(|total| *total += score);
            }
        }

        Ok(totals)
    }

    /// Returns the best places in one object that have any term of a query, at most `limit` of
    /// them, and how many such places there are in all. The object's title is left aside.
    pub fn matches(
        &self,
        id: &ObjectId,
        query: &Query,
        limit: usize,
    ) -> Result<(Vec<Match>, usize)> {
        let mut alternatives: Vec<IndexQuery> = query.terms.iter().map(term_query).collect();
        if let Some(phrase) = &query.whole_phrase {
            alternatives.push(Box::new(BoostQuery::new(term_query(phrase), WHOLE_PHRASE_BOOST)));
        }

        let in_object = BooleanQuery::new(vec![
            (Occur::Must, exact_query(ObjectKey::new(id).term())),
            (Occur::MustNot, exact_query(Weight::Title.term())),
            (Occur::Must, Box::new(BooleanQuery::union(alternatives))),
        ]);
        let collectors = (TopDocs::with_limit(limit).order_by_score(), Count);
        let (best, total) = self.0.search(&in_object, &collectors)?;

        let mut matches = Vec::new();
        for (_, address) in best {
            matches.extend(Match::find(&self.0.doc(address)?, query));
        }

        Ok((matches, total))
    }

    /// Returns the listing of every object in the index, or `None` if any cannot be read.
    pub(super) fn listings(&self) -> Option<Vec<Listing>> {
        let mut titles = Vec::new();
        self.for_each_hit(&exact_query(Weight::Title.term()), |hit| titles.push(hit.address))
            .ok()?;

        titles.into_iter().map(|address| read_about(&self.0.doc(address).ok()?)).collect()
    }

    /// Returns the score of each object that has a term. The object's best document counts in full,
    /// and each other one a little.
    fn term_scores(&self, term: &Term) -> Result<HashMap<ObjectKey, f32>> {
        let mut scores = HashMap::<ObjectKey, TermScore>::new();

        self.for_each_hit(&*term_query(term), |hit| {
            let score = scores.entry(hit.key).or_default();
            score.best = score.best.max(hit.score);
            score.documents += 1.0;
        })?;

        Ok(scores.into_iter().map(|(key, score)| (key, score.total())).collect())
    }

    /// Calls `visit` for each document that matches a query and has not been removed.
    fn for_each_hit(
        &self,
        query: &dyn tantivy::query::Query,
        mut visit: impl FnMut(DocumentHit),
    ) -> Result<()> {
        let prepared_query = query.weight(EnableScoring::enabled_from_searcher(&self.0))?;

        for (segment, segment_number) in self.0.segment_readers().iter().zip(0..) {
            let keys = segment.fast_fields().u64(KEY_NAME)?;
            let weights = segment.fast_fields().u64(WEIGHT_NAME)?;

            prepared_query.for_each(segment, &mut |document, score| {
                if let Some(key) = keys.first(document)
                    && let Some(weight) = weights.first(document)
                    && !segment.is_deleted(document)
                {
                    visit(DocumentHit {
                        address: DocAddress::new(segment_number, document),
                        key: ObjectKey(key),
                        score: score * weight as f32,
                    });
                }
            })?;
        }

        Ok(())
    }
}

impl Match {
    /// Finds a query in the first of a document's values that has it.
    fn find(document: &TantivyDocument, query: &Query) -> Option<Self> {
        let texts: Vec<&str> = document.get_all(TEXT).filter_map(|text| text.as_str()).collect();
        let folded_texts: Vec<Folded> = texts.iter().map(|text| Folded::new(text)).collect();

        let terms = query.terms_to_mark(folded_texts.iter());
        let (value, hit_words) = (folded_texts.iter())
            .map(|text| text.find(terms))
            .enumerate()
            .find(|(_, hit_words)| !hit_words.is_empty())?;
        let hit_bytes = Snippet::words_to_bytes(texts[value], &hit_words);

        let anchor = read_about(document)?;
        let time = match (&anchor, hit_bytes.first()) {
            (Anchor::Track { cues, .. }, Some(first_hit)) => cue_start(cues, first_hit.start),
            _ => None,
        };

        Some(Self { anchor, value, time, snippet: Snippet::new(texts[value], &hit_bytes) })
    }
}

impl TermScore {
    fn total(&self) -> f32 {
        self.best * (1.0 + self.documents.ln() / REPETITION_DAMPING)
    }
}

/// Returns the time at which the cue starts that has this byte of a transcript.
fn cue_start(cues: &[(usize, u64)], byte: usize) -> Option<Time> {
    let (_, millis) = cues.iter().rfind(|(first_byte, _)| *first_byte <= byte)?;

    Some(Time::from_millis(*millis))
}

/// Reads a document's [`ABOUT`] field: a [`Listing`] for a title, and otherwise an [`Anchor`].
fn read_about<T: DeserializeOwned>(document: &TantivyDocument) -> Option<T> {
    let json = document.get_first(ABOUT)?.as_str()?;

    serde_json::from_str(json).ok()
}

/// Returns a query for the documents that have a certain key or weight.
fn exact_query(term: tantivy::Term) -> IndexQuery {
    Box::new(TermQuery::new(term, IndexRecordOption::Basic))
}

/// Returns a query for the documents that have any spelling of a term.
///
/// It is built from the term's words and never parsed, so nothing that a reader types is syntax.
fn term_query(term: &Term) -> IndexQuery {
    let spellings = (term.spellings.iter())
        .filter(|words| !words.is_empty())
        .map(|words| spelling_query(term, words))
        .collect();

    Box::new(BooleanQuery::union(spellings))
}

/// Returns a query for one spelling of a term, which must have at least one word.
fn spelling_query(term: &Term, words: &[String]) -> IndexQuery {
    let mut words: Vec<_> =
        words.iter().map(|word| tantivy::Term::from_field_text(TEXT, word)).collect();

    if term.is_prefix {
        let mut query = PhrasePrefixQuery::new(words);
        query.set_max_expansions(MAX_PREFIX_EXPANSIONS);
        Box::new(query)
    } else if words.len() > 1 {
        Box::new(PhraseQuery::new(words))
    } else {
        Box::new(TermQuery::new(words.remove(0), IndexRecordOption::WithFreqs))
    }
}
