//! What the divs of a map point at: each page or recording, with its versions.

use std::collections::HashMap;
use std::ops::Range;

use super::{ListedFile, divs, is_of_type, label, tidy};
use crate::object::{Element, Time};
use crate::xml::ns;

pub struct Leaf {
    pub kind: LeafKind,
    /// Indexes into the document's files.
    pub files: Vec<usize>,
    pub label: Option<String>,
    pub time: Option<Stretch>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LeafKind {
    Page,
    /// A recording, or whatever else its files turn out to be.
    Other,
    /// Files that stand for all below their div, such as the PDF of a book.
    Whole,
    /// The same, where the div says that they are its text.
    Text,
}

/// With no end, it runs to that of its recording.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    pub start: Time,
    pub end: Option<Time>,
}

pub struct Map<'a> {
    files: HashMap<&'a str, usize>,
    pub leaves: Vec<Leaf>,
    /// The leaves of each div, by its address and by the names that a link may give it.
    ranges: HashMap<*const Element, Range<usize>>,
    named: HashMap<&'a str, Range<usize>>,
}

impl<'a> Map<'a> {
    pub fn new(files: &[ListedFile<'a>]) -> Self {
        let files = files.iter().enumerate().rev().map(|(index, file)| (file.id, index)).collect();
        Self { files, leaves: Vec::new(), ranges: HashMap::new(), named: HashMap::new() }
    }

    /// Adds a div of the physical map, and all below it.
    pub fn add(&mut self, div: &'a Element) {
        let start = self.leaves.len();
        let has_below = |wanted: &dyn Fn(&Element) -> bool| {
            div.children("div").flat_map(Element::descendants).any(wanted)
        };
        if is_of_type(div, "page") && !has_below(&|inner| is_of_type(inner, "page")) {
            let files = div.descendants().filter_map(|pointer| self.file(pointer)).collect();
            self.leaves.push(Leaf {
                kind: LeafKind::Page,
                files,
                label: page_label(div),
                time: None,
            });
            // The zones of a page stand for the page.
            div.descendants()
                .filter(|inner| inner.name.local == "div")
                .for_each(|inner| self.note(inner, start));
            return;
        }
        if div.find("fptr").is_some() {
            let is_whole = has_below(&|inner| inner.name.local == "fptr");
            self.add_pointers(
                div,
                if is_whole {
                    LeafKind::Whole
                } else if is_of_type(div, "text") {
                    LeafKind::Text
                } else {
                    LeafKind::Other
                },
            );
        }
        for inner in divs(div) {
            self.add(inner);
        }
        self.note(div, start);
    }

    /// Adds what a div points at itself. Its pointers are versions of one thing, and the areas of a
    /// sequence follow each other.
    pub fn add_pointers(&mut self, div: &Element, kind: LeafKind) -> Range<usize> {
        let start = self.leaves.len();
        for pointer in div.children("fptr") {
            let is_sequence = pointer.descendants().any(|inner| inner.name.local == "seq");
            let areas =
                pointer.descendants().filter_map(|area| Some((self.file(area)?, stretch(area))));
            for (step, (file, time)) in areas.collect::<Vec<_>>().into_iter().enumerate() {
                let place = start + if is_sequence { step } else { 0 };
                if place == self.leaves.len() {
                    let label = div
                        .get("ORDERLABEL")
                        .and_then(|_| page_label(div))
                        .filter(|_| place == start);
                    self.leaves.push(Leaf { kind, files: Vec::new(), label, time });
                }
                let leaf = &mut self.leaves[place];
                leaf.files.push(file);
                leaf.time = leaf.time.or(time);
            }
        }
        start..self.leaves.len()
    }

    pub fn of(&self, div: &Element) -> Option<Range<usize>> {
        self.ranges.get(&std::ptr::from_ref(div)).cloned()
    }

    pub fn named(&self, name: &str) -> Option<Range<usize>> {
        self.named.get(name).cloned()
    }

    fn note(&mut self, div: &'a Element, start: usize) {
        let range = start..self.leaves.len();
        self.named.extend(
            [div.get("ID"), div.get_in(ns::XLINK, "label")]
                .into_iter()
                .flatten()
                .map(|name| (name.trim(), range.clone())),
        );
        self.ranges.insert(div, range);
    }

    fn file(&self, pointer: &Element) -> Option<usize> {
        self.files.get(pointer.get("FILEID")?.trim()).copied()
    }
}

/// Goobi and Kitodo write a dash or a word for a page that has no number, and `HathiTrust` its tags.
fn page_label(div: &Element) -> Option<String> {
    let worded = || {
        label(div).map(|label| {
            ["Page ", "page ", "Seite "]
                .iter()
                .fold(&*label, |label, word| label.trim_start_matches(word))
                .to_owned()
        })
    };
    let is_telling = |label: &String| {
        label.contains(char::is_alphanumeric)
            && label != "uncounted"
            && !(label.contains('_') && *label == label.to_uppercase())
    };
    div.get("ORDERLABEL").map(tidy).filter(is_telling).or_else(worded).filter(is_telling)
}

fn stretch(area: &Element) -> Option<Stretch> {
    let kind = area.get("BETYPE").or(area.get("EXTTYPE"))?.to_uppercase();
    let rate = match kind.strip_prefix("SMPTE-") {
        Some(rate) => Some(rate.trim_start_matches(char::is_alphabetic).parse::<f64>().ok()?),
        None if kind == "TIME" || kind == "SMIL" => None,
        None => return None,
    };
    let time = |name| {
        let text = area.get(name)?.trim().trim_start_matches("npt=");
        match rate.zip(text.rsplit_once([':', ';'])) {
            Some((rate, (whole, frames))) => {
                Some(Time::parse(whole)? + Time::from_seconds(frames.parse::<f64>().ok()? / rate))
            }
            None => Time::parse(text.trim_end_matches('s')),
        }
    };
    let start = if area.get("BEGIN").is_some() { time("BEGIN")? } else { Time::ZERO };
    Some(Stretch { start, end: time("END").or_else(|| Some(start + time("EXTENT")?)) })
}
