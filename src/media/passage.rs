//! The searchable text of a page or a recording, with where each piece of it is seen or heard, and
//! the snippets of it that search results show.

use std::ops::Range;

use super::captions::Cue;
use super::page_text::{Area, PageText};
use crate::object::Time;
use crate::text::{Words, is_right_to_left};

/// How many bytes of text a snippet has on each side of its hit, give or take a word.
const CONTEXT_BYTES: usize = 70;
/// The characters that can mark a word as broken at the end of a line.
const HYPHENS: [char; 4] = ['-', '¬', '⸗', '\u{ad}'];

/// The text of one page, caption file or transcript, with the position of each word or cue.
#[derive(Default)]
pub struct Passage {
    /// The whole text. Each line of a page, and each cue, ends in a line feed.
    pub text: String,
    /// The bytes of each word or cue in `text` and its position, in the order of the text.
    pieces: Vec<(Range<usize>, TextPosition)>,
}

/// Where a piece of text is seen or heard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TextPosition {
    /// A box on a page.
    Area(Area),
    /// A start and an end time in a track.
    Span(Time, Time),
    /// The text came without a position.
    Unknown,
}

/// One line of text around a search hit, cut into pieces so that hits can be highlighted.
///
/// The pieces with an odd index are hits. The first and the last piece are always context, even if
/// they are empty: `["… the ", "whale", " surfaced"]`.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Snippet(pub Vec<String>);

impl Passage {
    /// Joins the words of a page into lines. No space is put between characters of a script that is
    /// written without spaces, such as Chinese.
    pub fn from_page(page: &PageText) -> Self {
        let mut passage = Self::default();
        for line in &page.lines {
            for (index, word) in line.iter().enumerate() {
                let is_unspaced = passage.text.ends_with(Words::stands_alone)
                    && word.text.starts_with(Words::stands_alone);
                if index > 0 && !is_unspaced {
                    passage.text.push(' ');
                }
                passage
                    .push(&word.text, word.area.map_or(TextPosition::Unknown, TextPosition::Area));
            }
            passage.text.push('\n');
        }
        passage
    }

    /// Joins the cues of a caption file, each as one line.
    pub fn from_cues(cues: &[Cue]) -> Self {
        let mut passage = Self::default();
        for cue in cues {
            passage.push(&cue.text.replace('\n', " "), TextPosition::Span(cue.start, cue.end));
            passage.text.push('\n');
        }
        passage
    }

    /// Wraps a text that has no positions, such as a transcript without times.
    pub fn from_plain_text(text: &str) -> Self {
        let mut passage = Self::default();
        passage.push(text, TextPosition::Unknown);
        passage
    }

    /// Returns the byte of the text at which each cue starts, with the cue's start time.
    pub fn cue_starts(&self) -> impl Iterator<Item = (usize, Time)> {
        self.pieces.iter().filter_map(|(bytes, spot)| match spot {
            TextPosition::Span(start, _) => Some((bytes.start, *start)),
            _ => None,
        })
    }

    /// Splits a range of the text at its line ends. Returns the bytes that lie in each line, and
    /// where those are seen or heard.
    pub fn lines(&self, bytes: &Range<usize>) -> Vec<(Range<usize>, TextPosition)> {
        let first = self.pieces.partition_point(|(piece, _)| piece.end <= bytes.start);
        let overlapping =
            self.pieces[first..].iter().take_while(|(piece, _)| piece.start < bytes.end);

        let mut lines: Vec<(Range<usize>, TextPosition)> = Vec::new();
        for (piece, piece_spot) in overlapping {
            let overlap = piece.start.max(bytes.start)..piece.end.min(bytes.end);
            let spot = match *piece_spot {
                TextPosition::Area(area) => {
                    TextPosition::Area(self.area_of_part(area, piece, &overlap))
                }
                other => other,
            };

            match lines.last_mut() {
                Some((line, line_spot)) if !self.text[line.end..piece.start].contains('\n') => {
                    line.end = overlap.end;
                    *line_spot = line_spot.merged_with(spot);
                }
                _ => lines.push((overlap, spot)),
            }
        }
        lines
    }

    /// Appends a word or a cue with its position.
    fn push(&mut self, text: &str, spot: TextPosition) {
        self.pieces.push((self.text.len()..self.text.len() + text.len(), spot));
        self.text.push_str(text);
    }

    /// Returns the box of the bytes `part`, which lie within a `piece` whose box is `area`.
    ///
    /// A single word keeps its whole box. If the piece has several, the box of the part is
    /// estimated from the widths of the letters.
    fn area_of_part(&self, area: Area, piece: &Range<usize>, part: &Range<usize>) -> Area {
        let text = &self.text[piece.clone()];
        let has_several_words =
            text.contains(|character| character == ' ' || Words::stands_alone(character));
        if !has_several_words {
            return area;
        }

        // Where the part starts and ends, as shares of the piece's length.
        let start = text_width(&self.text[piece.start..part.start]) / text_width(text);
        let end = text_width(&self.text[piece.start..part.end]) / text_width(text);
        let (from, to) =
            if is_right_to_left(text) { (1.0 - end, 1.0 - start) } else { (start, end) };

        let is_vertical = area.height() > area.width() * 2.0;
        if is_vertical {
            Area {
                top: area.top + from * area.height(),
                bottom: area.top + to * area.height(),
                ..area
            }
        } else {
            Area {
                left: area.left + from * area.width(),
                right: area.left + to * area.width(),
                ..area
            }
        }
    }
}

impl TextPosition {
    /// Returns the position of two neighbouring pieces together: the box around both of theirs, or
    /// else the first position that is known.
    fn merged_with(self, next: Self) -> Self {
        match (self, next) {
            (Self::Area(first), Self::Area(second)) => Self::Area(first.union(second)),
            (Self::Unknown, known) | (known, _) => known,
        }
    }
}

impl Snippet {
    /// Converts hits from ranges of word numbers to ranges of bytes in `text`. The hits must be in
    /// order, and those beyond the last word are dropped.
    pub fn words_to_bytes(text: &str, hits: &[Range<usize>]) -> Vec<Range<usize>> {
        let needed_words = hits.last().map_or(0, |last| last.end);
        let words: Vec<Range<usize>> =
            Words::new(text).take(needed_words).map(|(_, bytes)| bytes).collect();

        hits.iter()
            .filter_map(|hit| Some(words.get(hit.start)?.start..words.get(hit.end - 1)?.end))
            .collect()
    }

    /// Cuts a snippet from `text` around the first of `hits`, which are ranges of bytes in order.
    /// Later hits are marked too if they fall inside it, and `…` shows where text is left out.
    pub fn new(text: &str, hits: &[Range<usize>]) -> Self {
        let Some(first_hit) = hits.first() else { return Self::default() };
        let Range { start, end } = context_around(text, first_hit);

        let mut cuts = vec![start];
        for hit in hits.iter().take_while(|hit| hit.end <= end) {
            cuts.extend([hit.start, hit.end]);
        }
        cuts.push(end);
        let mut pieces: Vec<String> =
            cuts.windows(2).map(|cut| join_lines(&text[cut[0]..cut[1]])).collect();

        let opening = if start > 0 { "… " } else { "" };
        let closing = if text[end..].trim_start().is_empty() { "" } else { " …" };
        let last = pieces.len() - 1;
        pieces[0] = format!("{opening}{}", pieces[0].trim_start());
        pieces[last] = format!("{}{closing}", pieces[last].trim_end());
        Self(pieces)
    }
}

/// Returns the bytes of `text` that a snippet for `hit` shows. They start and end between words
/// where that is possible.
fn context_around(text: &str, hit: &Range<usize>) -> Range<usize> {
    let mut start = text.floor_char_boundary(hit.start.saturating_sub(CONTEXT_BYTES));
    if start > 0 {
        start += text[start..hit.start].find(is_word_break).unwrap_or(0);
    }

    let mut end = text.ceil_char_boundary((hit.end + CONTEXT_BYTES).min(text.len()));
    if end < text.len()
        && let Some(distance) = text[hit.end..end].rfind(is_word_break)
    {
        end = hit.end + distance;
    }
    start..end
}

/// Returns whether text can be cut before `character` without splitting a word.
fn is_word_break(character: char) -> bool {
    character.is_whitespace() || Words::stands_alone(character)
}

/// Joins lines with spaces, and mends words that are hyphenated across them.
///
/// The hyphen is dropped only before a lower-case letter: `"sum- mer"` gives `summer`, and `"Anglo-
/// Saxon"` gives `Anglo-Saxon`.
fn join_lines(text: &str) -> String {
    let mut lines = text.split('\n');
    let mut joined = lines.next().unwrap_or_default().to_owned();

    for line in lines {
        let before_hyphen =
            joined.strip_suffix(HYPHENS).filter(|rest| rest.ends_with(char::is_alphabetic));
        match before_hyphen {
            Some(rest) if line.starts_with(char::is_lowercase) => joined.truncate(rest.len()),
            Some(_) => {}
            None => joined.push(' '),
        }
        joined.push_str(line);
    }
    joined
}

/// Estimates the width of `text` in print, where an average lower-case letter is 1.
fn text_width(text: &str) -> f64 {
    text.chars().map(character_width).sum()
}

/// Estimates the width of a character in a book's typeface, where an average lower-case letter is
/// 1.
fn character_width(character: char) -> f64 {
    match character {
        'i' | 'l' | 'j' | 'ſ' | 'f' | 't' | 'r' | 'I' | '\'' | '’' | '.' | ',' | ' ' => 0.65,
        'm' | 'w' | '&' | 'A'..='Z' => 1.5,
        _ if Words::stands_alone(character) => 2.0,
        _ => 1.0,
    }
}
