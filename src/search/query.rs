//! What a reader typed, and where a text has it.

use std::ops::Range;

use memchr::memmem;

use crate::text::Words;

const MAX_CHARACTERS: usize = 300;
const QUOTES: [char; 6] = ['"', '“', '”', '„', '«', '»'];

/// Words and quoted phrases, all of which are wanted.
#[derive(Clone, Debug, Default)]
pub struct Query {
    pub terms: Vec<Term>,
    /// The terms as one phrase, if there are several and none is quoted.
    pub whole: Option<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    /// Each is a row of words. A compound has a second, since a line that ends at its hyphen joins it.
    pub spellings: Vec<Vec<String>>,
    /// Whether it ended in `*`, so that its last word may go on.
    pub is_prefix: bool,
}

/// The words of a text, each between spaces.
pub struct Folded(Box<str>);

impl Query {
    /// The error is for the reader.
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.chars().count() > MAX_CHARACTERS {
            return Err(format!("A search may have {MAX_CHARACTERS} characters. Shorten it."));
        }
        let mut terms = Vec::new();
        for (index, piece) in text.split(QUOTES).enumerate() {
            let pieces =
                if index % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() };
            terms.extend(pieces.into_iter().filter_map(Term::parse));
        }
        let whole = Term::parse(text).filter(|_| terms.len() > 1 && !text.contains(QUOTES));
        Ok(Self { terms, whole })
    }

    /// What to mark in texts: the whole phrase if one of them has it, and else each term.
    pub fn marked<'a>(&self, mut texts: impl Iterator<Item = &'a Folded>) -> &[Term] {
        let whole = self.whole.as_slice();
        if !whole.is_empty() && texts.any(|text| !text.find(whole).is_empty()) {
            whole
        } else {
            &self.terms
        }
    }
}

impl Term {
    fn parse(text: &str) -> Option<Self> {
        let words = |text: &str| Words::new(text).map(|(word, _)| word).collect::<Vec<_>>();
        let mut spellings = vec![words(text), words(&text.replace('-', ""))];
        spellings.dedup();
        // One letter would match most of a text.
        let is_prefix =
            text.trim_end().ends_with('*') && spellings[0].last()?.chars().nth(1).is_some();
        (!spellings[0].is_empty()).then_some(Self { spellings, is_prefix })
    }
}

impl Folded {
    pub fn new(text: &str) -> Self {
        Self(Words::new(text).fold(" ".to_owned(), |all, (word, _)| all + &word + " ").into())
    }

    pub fn bytes(&self) -> usize {
        self.0.len()
    }

    /// The words that each hit runs over, counted from 0, in order. No two overlap.
    pub fn find(&self, terms: &[Term]) -> Vec<Range<usize>> {
        let (text, mut hits) = (self.0.as_bytes(), Vec::new());
        for (term, words) in
            terms.iter().flat_map(|term| term.spellings.iter().map(move |words| (term, words)))
        {
            let (needle, mut counted, mut word) = (format!(" {}", words.join(" ")), 0, 0);
            for start in memmem::find_iter(text, &needle) {
                if term.is_prefix || text[start + needle.len()] == b' ' {
                    word += memchr::memchr_iter(b' ', &text[counted..start]).count();
                    counted = start;
                    hits.push(word..word + words.len());
                }
            }
        }
        hits.sort_by_key(|hit| (hit.start, usize::MAX - hit.end));
        hits.dedup_by(|later, kept| later.start < kept.end);
        hits
    }

    /// For each time that some words begin with `start`, the last of them.
    pub fn completions<'a>(&'a self, start: &str) -> Vec<&'a str> {
        let needle = format!(" {start}");
        let starts = memmem::find_iter(self.0.as_bytes(), &needle);
        let last = needle.rfind(' ').unwrap_or(0) + 1;
        starts.filter_map(|start| self.0[start + last..].split(' ').next()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::media::page_text::Markup;
    use crate::media::passage::{Passage, Snippet, Spot};

    fn check(query: &str, text: &str, hits: &[(usize, usize)]) {
        let (query, text) = (Query::parse(query).unwrap(), Folded::new(text));
        let found = text.find(query.marked([&text].into_iter()));
        assert_eq!(found.iter().map(|hit| (hit.start, hit.end)).collect::<Vec<_>>(), hits);
    }

    #[test]
    fn several_words_are_a_phrase_where_the_text_has_it() {
        check("in d", "D minor, in D", &[(2, 4)]);
        check("d in", "in a D", &[(0, 1), (2, 3)]);
        check("“d in”", "in a D", &[]);
        check("京都", "東京都と京の都", &[(1, 3)]);
    }

    #[test]
    fn only_a_star_matches_part_of_a_word() {
        check("fug", "fugue fug fug", &[(1, 2), (2, 3)]);
        check("fug* f*", "fugue refuge", &[(0, 1)]);
        check("well-known", "well-\nknown, well known", &[(0, 1), (1, 3)]);
        check("* \" -", "a", &[]);
        assert!(Query::parse(&"a ".repeat(151)).is_err());
    }

    #[test]
    fn a_hit_has_a_box_on_each_of_its_lines() {
        let line = |top, text| {
            format!("<span class=ocr_line title='bbox 0 {top} 1130 {}'>{text}</span>", top + 10)
        };
        let html = line(0, "aaaa aa avan¬") + &line(20, "ce aaaa aaaa");
        let passage = Passage::of_page(&Markup::Hocr.parse(&html, "a".as_ref()).unwrap()[0]);
        let hits = Folded::new(&passage.text).find(&Query::parse("avance").unwrap().terms);
        let hits = Snippet::locate(&passage.text, &hits);
        let boxes = passage.lines(&hits[0]).into_iter().map(|(_, spot)| match spot {
            Spot::Area(area) => area.xywh(),
            other => panic!("{other:?}"),
        });
        assert_eq!(boxes.collect::<Vec<_>>(), [[670, 0, 459, 10], [0, 20, 200, 10]]);
        assert_eq!(Snippet::new(&passage.text, &hits).0, ["aaaa aa ", "avance", " aaaa aaaa"]);
    }
}
