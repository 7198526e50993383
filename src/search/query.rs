//! Parses what a reader typed into a search box.

use super::Folded;
use crate::text::Words;

/// The most characters that a query may have.
const MAX_CHARACTERS: usize = 300;

/// The marks that open or close a phrase. Any of them can do either.
const QUOTES: [char; 6] = ['"', '“', '”', '„', '«', '»'];

/// What a reader searches for: words and quoted phrases, all of which are wanted.
#[derive(Clone, Debug, Default)]
pub struct Query {
    /// The words and the quoted phrases. `fugue "in D"` has two terms.
    pub terms: Vec<Term>,

    /// The whole query as one phrase, if it has several terms and no quotation marks.
    pub whole_phrase: Option<Term>,
}

/// One word or one phrase of a query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    /// The sequences of folded words that count as this term.
    ///
    /// `well-known` has two, `well known` and `wellknown`, because a word that is hyphenated at the
    /// end of a line is read as one.
    pub spellings: Vec<Vec<String>>,

    /// Whether it ended in `*`, so that its last word need only begin a word of the text.
    pub is_prefix: bool,
}

impl Query {
    /// Parses a query. It fails only if the text is too long, with a message for the reader.
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.chars().count() > MAX_CHARACTERS {
            return Err(format!("A search may have {MAX_CHARACTERS} characters. Shorten it."));
        }

        let mut terms = Vec::new();
        for (index, piece) in text.split(QUOTES).enumerate() {
            let is_quoted = index % 2 == 1;

            if is_quoted {
                terms.extend(Term::parse(piece));
            } else {
                terms.extend(piece.split_whitespace().filter_map(Term::parse));
            }
        }

        let may_be_phrase = terms.len() > 1 && !text.contains(QUOTES);
        let whole = if may_be_phrase { Term::parse(text) } else { None };

        Ok(Self { terms, whole_phrase: whole })
    }

    /// Returns what to highlight in some texts: the whole phrase if any of them has it, and
    /// otherwise each term.
    pub fn terms_to_mark<'a>(&self, mut texts: impl Iterator<Item = &'a Folded>) -> &[Term] {
        let phrase = self.whole_phrase.as_slice();
        let has_phrase = !phrase.is_empty() && texts.any(|text| !text.find(phrase).is_empty());

        if has_phrase { phrase } else { &self.terms }
    }
}

impl Term {
    /// Parses a word or a phrase. Returns `None` if the text has no word, as `-` has none.
    fn parse(text: &str) -> Option<Self> {
        let words = folded_words(text);

        // A prefix of one letter would match most of a text.
        let is_long_enough = words.last()?.chars().nth(1).is_some();
        let is_prefix = is_long_enough && text.trim_end().ends_with('*');

        let mut spellings = vec![words, folded_words(&text.replace('-', ""))];
        spellings.dedup();

        Some(Self { spellings, is_prefix })
    }
}

fn folded_words(text: &str) -> Vec<String> {
    Words::new(text).map(|(word, _)| word).collect()
}
