//! The text of a page or of a recording's captions, with where each piece of it is seen or heard.

use std::ops::Range;

use super::captions::Cue;
use super::page_text::{Area, PageText};
use crate::object::Time;
use crate::text::{Words, is_right_to_left};

/// The bytes that a snippet has on each side of its hit, give or take a word.
const CONTEXT: usize = 70;

#[derive(Default)]
pub struct Passage {
    /// Each line ends in a line feed.
    pub text: String,
    /// In order.
    pieces: Vec<(Range<usize>, Spot)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spot {
    Area(Area),
    Span(Time, Time),
    Unknown,
}

/// Some text around a hit. Pieces that were found alternate with others, which come first and last.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Snippet(pub Vec<String>);

impl Passage {
    pub fn of_page(page: &PageText) -> Self {
        let mut passage = Self::default();
        for line in &page.lines {
            for (index, word) in line.iter().enumerate() {
                let is_unspaced = passage.text.ends_with(Words::stands_alone)
                    && word.text.starts_with(Words::stands_alone);
                passage.text.extend((index > 0 && !is_unspaced).then_some(' '));
                passage.push(&word.text, word.area.map_or(Spot::Unknown, Spot::Area));
            }
            passage.text.push('\n');
        }
        passage
    }

    pub fn of_cues(cues: &[Cue]) -> Self {
        let mut passage = Self::default();
        for cue in cues {
            passage.push(&cue.text.replace('\n', " "), Spot::Span(cue.start, cue.end));
            passage.text.push('\n');
        }
        passage
    }

    /// For a transcript without times.
    pub fn of_prose(text: &str) -> Self {
        let mut passage = Self::default();
        passage.push(text, Spot::Unknown);
        passage
    }

    fn push(&mut self, text: &str, spot: Spot) {
        self.pieces.push((self.text.len()..self.text.len() + text.len(), spot));
        self.text.push_str(text);
    }

    /// The byte at which each cue starts, and its time.
    pub fn times(&self) -> impl Iterator<Item = (usize, Time)> {
        self.pieces.iter().filter_map(|(bytes, spot)| match spot {
            Spot::Span(start, _) => Some((bytes.start, *start)),
            _ => None,
        })
    }

    /// The part of `bytes` that each line has, and its place.
    pub fn lines(&self, bytes: &Range<usize>) -> Vec<(Range<usize>, Spot)> {
        let first = self.pieces.partition_point(|(own, _)| own.end <= bytes.start);
        let mut lines: Vec<(Range<usize>, Spot)> = Vec::new();
        for (own, spot) in self.pieces[first..].iter().take_while(|(own, _)| own.start < bytes.end)
        {
            let shared = own.start.max(bytes.start)..own.end.min(bytes.end);
            let spot = match *spot {
                Spot::Area(area) => Spot::Area(self.share(area, own, &shared)),
                other => other,
            };
            match lines
                .last_mut()
                .filter(|(line, _)| !self.text[line.end..own.start].contains('\n'))
            {
                Some((line, place)) => {
                    line.end = shared.end;
                    *place = match (*place, spot) {
                        (Spot::Area(one), Spot::Area(other)) => Spot::Area(one.union(other)),
                        (Spot::Unknown, known) | (known, _) => known,
                    };
                }
                None => lines.push((shared, spot)),
            }
        }
        lines
    }

    /// Where one box holds several words, the place of some is estimated by counting letters.
    fn share(&self, area: Area, whole: &Range<usize>, part: &Range<usize>) -> Area {
        let text = &self.text[whole.clone()];
        if !text.contains(|next| next == ' ' || Words::stands_alone(next)) {
            return area;
        }
        let width = |text: &str| text.chars().map(breadth).sum::<f64>();
        let [from, to] =
            [part.start, part.end].map(|end| width(&self.text[whole.start..end]) / width(text));
        let (from, to) = if is_right_to_left(text) { (1.0 - to, 1.0 - from) } else { (from, to) };
        if area.height() > area.width() * 2.0 {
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

/// Roughly, in a book face.
fn breadth(character: char) -> f64 {
    match character {
        'i' | 'l' | 'j' | 'ſ' | 'f' | 't' | 'r' | 'I' | '\'' | '’' | '.' | ',' | ' ' => 0.65,
        'm' | 'w' | '&' | 'A'..='Z' => 1.5,
        _ if Words::stands_alone(character) => 2.0,
        _ => 1.0,
    }
}

impl Snippet {
    /// The bytes of `text` that each hit stands for, from its words' numbers.
    pub fn locate(text: &str, hits: &[Range<usize>]) -> Vec<Range<usize>> {
        let needed = hits.last().map_or(0, |last| last.end);
        let words: Vec<Range<usize>> =
            Words::new(text).take(needed).map(|(_, bytes)| bytes).collect();
        hits.iter()
            .filter_map(|hit| Some(words.get(hit.start)?.start..words.get(hit.end - 1)?.end))
            .collect()
    }

    /// Around the first of `hits`, with those after it that are near enough.
    pub fn new(text: &str, hits: &[Range<usize>]) -> Self {
        let Some(first) = hits.first() else { return Self::default() };
        let is_break = |next: char| next.is_whitespace() || Words::stands_alone(next);
        let mut start = text.floor_char_boundary(first.start.saturating_sub(CONTEXT));
        let mut end = text.ceil_char_boundary((first.end + CONTEXT).min(text.len()));
        if start > 0 {
            start += text[start..first.start].find(is_break).unwrap_or(0);
        }
        if end < text.len() {
            end = text[first.end..end].rfind(is_break).map_or(end, |at| first.end + at);
        }
        let inner =
            hits.iter().take_while(|hit| hit.end <= end).flat_map(|hit| [hit.start, hit.end]);
        let cuts: Vec<usize> = [start].into_iter().chain(inner).chain([end]).collect();
        let mut pieces: Vec<String> =
            cuts.windows(2).map(|cut| one_line(&text[cut[0]..cut[1]])).collect();
        let last = pieces.len() - 1;
        pieces[0] = format!("{}{}", if start > 0 { "… " } else { "" }, pieces[0].trim_start());
        pieces[last] = format!(
            "{}{}",
            pieces[last].trim_end(),
            if text[end..].trim_start().is_empty() { "" } else { " …" }
        );
        Self(pieces)
    }
}

fn one_line(text: &str) -> String {
    let mut lines = text.split('\n');
    let first = lines.next().unwrap_or_default().to_owned();
    lines.fold(first, |mut all, next| {
        match all
            .strip_suffix(['-', '¬', '⸗', '\u{ad}'])
            .filter(|word| word.ends_with(char::is_alphabetic))
        {
            Some(word) if next.starts_with(char::is_lowercase) => all.truncate(word.len()),
            Some(_) => {}
            None => all.push(' '),
        }
        all + next
    })
}
