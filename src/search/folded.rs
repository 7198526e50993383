//! A text reduced to its words, in which a term can be found by comparing bytes.

use std::cmp::Reverse;
use std::ops::Range;

use memchr::{memchr_iter, memmem};

use super::Term;
use crate::text::Words;

/// The words of a text in the plain spelling that [`Words`] gives them, each between spaces.
///
/// `"Café, Noir"` is kept as `" cafe noir "`.
pub struct Folded(Box<str>);

impl Folded {
    /// Folds a text.
    pub fn new(text: &str) -> Self {
        let mut folded = " ".to_owned();

        for (word, _) in Words::new(text) {
            folded.push_str(&word);
            folded.push(' ');
        }

        Self(folded.into())
    }

    /// Returns how many bytes the folded text takes.
    pub fn byte_len(&self) -> usize {
        self.0.len()
    }

    /// Finds each of the terms, and returns the words that each hit runs over, counted from 0.
    ///
    /// The hits are in order, and no two overlap. Of two that would, the earlier is kept, or the
    /// longer if they start together.
    pub fn find(&self, terms: &[Term]) -> Vec<Range<usize>> {
        let mut hits = Vec::new();
        for term in terms {
            for words in &term.spellings {
                self.find_spelling(term, words, &mut hits);
            }
        }

        hits.sort_by_key(|hit| (hit.start, Reverse(hit.end)));
        hits.dedup_by(|later, kept| later.start < kept.end);

        hits
    }

    /// Returns the word that completes `prefix`, for each place where the text has it.
    ///
    /// `prefix` is folded words with spaces between them. `new yo` gives `york` for each "New
    /// York".
    pub fn completions<'a>(&'a self, prefix: &str) -> Vec<&'a str> {
        let needle = format!(" {prefix}");
        let last_word_offset = needle.rfind(' ').unwrap_or(0) + 1;

        memmem::find_iter(self.0.as_bytes(), &needle)
            .filter_map(|start| self.0[start + last_word_offset..].split(' ').next())
            .collect()
    }

    /// Adds to `hits` each place that has these `words`, which are one spelling of `term`.
    fn find_spelling(&self, term: &Term, words: &[String], hits: &mut Vec<Range<usize>>) {
        let text = self.0.as_bytes();
        let needle = format!(" {}", words.join(" "));

        // A hit's first word is the number of spaces before it. Each count goes on from the last.
        let mut counted_bytes = 0;
        let mut first_word = 0;

        for start in memmem::find_iter(text, &needle) {
            if term.is_prefix || text[start + needle.len()] == b' ' {
                first_word += memchr_iter(b' ', &text[counted_bytes..start]).count();
                counted_bytes = start;

                hits.push(first_word..first_word + words.len());
            }
        }
    }
}
