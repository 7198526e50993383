//! Tests of finding queries in texts.

use super::{Folded, Query};
use crate::media::page_text::PageTextFormat;
use crate::media::passage::{Passage, Snippet, TextPosition};

/// Asserts where a text has a query. Each hit is given as its first word and the word after it.
#[track_caller]
fn assert_hits(query: &str, text: &str, expected: &[(usize, usize)]) {
    let query = Query::parse(query).unwrap();
    let text = Folded::new(text);

    let hits = text.find(query.terms_to_mark([&text].into_iter()));

    assert_eq!(hits.iter().map(|hit| (hit.start, hit.end)).collect::<Vec<_>>(), expected);
}

/// Returns the hOCR of one line that is 1130 pixels wide and 10 high.
fn hocr_line(top: u32, text: &str) -> String {
    format!("<span class=ocr_line title='bbox 0 {top} 1130 {}'>{text}</span>", top + 10)
}

#[test]
fn several_words_are_a_phrase_where_the_text_has_it() {
    assert_hits("in d", "D minor, in D", &[(2, 4)]);
    assert_hits("d in", "in a D", &[(0, 1), (2, 3)]);
    assert_hits("“d in”", "in a D", &[]);
    assert_hits("京都", "東京都と京の都", &[(1, 3)]);
}

#[test]
fn only_a_star_matches_part_of_a_word() {
    assert_hits("fug", "fugue fug fug", &[(1, 2), (2, 3)]);
    assert_hits("fug* f*", "fugue refuge", &[(0, 1)]);
    assert_hits("well-known", "well-\nknown, well known", &[(0, 1), (1, 3)]);
    assert_hits("* \" -", "a", &[]);
    assert!(Query::parse(&"a ".repeat(151)).is_err());
}

#[test]
fn a_hit_has_a_box_on_each_of_its_lines() {
    let html = hocr_line(0, "aaaa aa avan¬") + &hocr_line(20, "ce aaaa aaaa");
    let passage = Passage::from_page(&PageTextFormat::Hocr.parse(&html, "a".as_ref()).unwrap()[0]);

    let hit_words = Folded::new(&passage.text).find(&Query::parse("avance").unwrap().terms);
    let hit_bytes = Snippet::words_to_bytes(&passage.text, &hit_words);
    let boxes = passage.lines(&hit_bytes[0]).into_iter().map(|(_, spot)| match spot {
        TextPosition::Area(area) => area.xywh(),
        other => panic!("{other:?}"),
    });

    assert_eq!(boxes.collect::<Vec<_>>(), [[670, 0, 459, 10], [0, 20, 200, 10]]);
    assert_eq!(Snippet::new(&passage.text, &hit_bytes).0, ["aaaa aa ", "avance", " aaaa aaaa"]);
}
