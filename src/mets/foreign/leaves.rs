//! Reads what the divs of a structural map point at: each page or recording, with its variants.

use std::collections::HashMap;
use std::ops::Range;

use super::{ListedFile, all_divs, collapse_spaces, is_of_type, label, link_names, ordered_divs};
use crate::object::{Element, Time};

/// Words that may stand before the number in a page's `LABEL`.
const PAGE_WORDS: [&str; 3] = ["Page ", "page ", "Seite "];

/// One thing that a div points at, such as a page, with all the files that are variants of it.
#[derive(Debug, PartialEq, Eq)]
pub struct Leaf {
    /// What the files are to their div.
    pub kind: LeafKind,
    /// The variants, as indexes into the document's files.
    pub files: Vec<usize>,
    /// The page number or the like that the div gives.
    pub label: Option<String>,
    /// The span of a recording that is meant, if the div points at less than all of it.
    pub time: Option<TimeRange>,
}

/// What the files of a leaf are to their div.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LeafKind {
    /// The div's `TYPE` says that it is a page.
    Page,
    /// A recording, or whatever else the files turn out to be.
    Other,
    /// The files stand for all that is below their div, as the PDF of a book does.
    Whole,
    /// The div's `TYPE` says that the files are the object's text.
    Text,
}

/// A span of time in a recording.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeRange {
    /// Where the span starts, from the start of the recording.
    pub start: Time,
    /// Where the span ends. `None` means at the end of the recording.
    pub end: Option<Time>,
}

/// Collects the leaves of a document, and remembers which of them each physical div covers.
pub struct LeafMap<'a> {
    /// The leaves so far, in order.
    pub leaves: Vec<Leaf>,
    /// The index of each listed file by its `ID`. Of several with one `ID`, it has the first.
    file_by_id: HashMap<&'a str, usize>,
    /// The leaves of each physical div, by the div's address in memory, since it need have no `ID`.
    leaves_by_div: HashMap<*const Element, Range<usize>>,
    /// The leaves of each physical div, by the names that a link may give it.
    leaves_by_name: HashMap<&'a str, Range<usize>>,
}

impl<'a> LeafMap<'a> {
    /// Makes an empty map for a document that lists `files`.
    pub fn new(files: &[ListedFile<'a>]) -> Self {
        Self {
            leaves: Vec::new(),
            file_by_id: files
                .iter()
                .enumerate()
                .rev()
                .map(|(index, file)| (file.id, index))
                .collect(),
            leaves_by_div: HashMap::new(),
            leaves_by_name: HashMap::new(),
        }
    }

    /// Adds the leaves of a div of the physical map, and of all the divs below it.
    pub fn add_physical_div(&mut self, div: &'a Element) {
        if is_of_type(div, "page") && !below(div).any(|inner| is_of_type(inner, "page")) {
            self.add_page(div);
            return;
        }

        let start = self.leaves.len();
        if div.find("fptr").is_some() {
            let kind = if below(div).any(|inner| inner.name.local == "fptr") {
                LeafKind::Whole
            } else if is_of_type(div, "text") {
                LeafKind::Text
            } else {
                LeafKind::Other
            };
            self.add_pointers(div, kind);
        }

        for child in ordered_divs(div) {
            self.add_physical_div(child);
        }
        self.remember_leaves_since(start, div);
    }

    /// Adds what a div's `fptr` children point at, and returns the range of the new leaves.
    ///
    /// The pointers of one div are variants of one thing, and so share a leaf. The areas in a `seq`
    /// follow each other, and so each has a leaf.
    pub fn add_pointers(&mut self, div: &Element, kind: LeafKind) -> Range<usize> {
        let start = self.leaves.len();

        for pointer in div.children("fptr") {
            let is_sequence = pointer.descendants().any(|inner| inner.name.local == "seq");
            let mut position = start;

            for area in pointer.descendants() {
                let Some(file) = self.file_named_by(area) else { continue };

                if position == self.leaves.len() {
                    let has_label = position == start && div.get("ORDERLABEL").is_some();
                    let label = if has_label { page_label(div) } else { None };
                    self.leaves.push(Leaf { kind, files: Vec::new(), label, time: None });
                }

                let leaf = &mut self.leaves[position];
                leaf.files.push(file);
                leaf.time = leaf.time.or(time_span(area));

                if is_sequence {
                    position += 1;
                }
            }
        }

        start..self.leaves.len()
    }

    /// Returns the leaves that a div covers, if it is in the physical map.
    pub fn leaves_of_div(&self, div: &Element) -> Option<Range<usize>> {
        self.leaves_by_div.get(&std::ptr::from_ref(div)).cloned()
    }

    /// Returns the leaves of the physical div that has `name` as its `ID` or `xlink:label`.
    pub fn leaves_named(&self, name: &str) -> Option<Range<usize>> {
        self.leaves_by_name.get(name).cloned()
    }

    /// Adds a page as one leaf, with all the files that it and the divs below it point at.
    fn add_page(&mut self, div: &'a Element) {
        let start = self.leaves.len();
        let files = div.descendants().filter_map(|pointer| self.file_named_by(pointer)).collect();
        self.leaves.push(Leaf { kind: LeafKind::Page, files, label: page_label(div), time: None });

        // A link to a zone of the page stands for the page.
        for page_or_zone in all_divs(div) {
            self.remember_leaves_since(start, page_or_zone);
        }
    }

    /// Records that `div` covers the leaves from `start` to the last one so far.
    fn remember_leaves_since(&mut self, start: usize, div: &'a Element) {
        let range = start..self.leaves.len();

        for name in link_names(div) {
            self.leaves_by_name.insert(name, range.clone());
        }
        self.leaves_by_div.insert(div, range);
    }

    /// Returns the index of the file that an element's `FILEID` names.
    fn file_named_by(&self, pointer: &Element) -> Option<usize> {
        self.file_by_id.get(pointer.get("FILEID")?.trim()).copied()
    }
}

/// Iterates over the divs below a div, and all the elements in them.
fn below(div: &Element) -> impl Iterator<Item = &Element> {
    div.children("div").flat_map(Element::descendants)
}

/// Returns a page's label: its `ORDERLABEL`, or else its `LABEL` without a word such as "Page".
fn page_label(div: &Element) -> Option<String> {
    if let Some(order_label) = div.get("ORDERLABEL").map(collapse_spaces)
        && is_real_label(&order_label)
    {
        return Some(order_label);
    }

    let full_label = label(div)?;
    let mut number = full_label.as_str();
    for word in PAGE_WORDS {
        number = number.trim_start_matches(word);
    }

    if is_real_label(number) { Some(number.to_owned()) } else { None }
}

/// Whether a label is meant for readers. Goobi and Kitodo write a dash or "uncounted" for a page
/// that has no number, and `HathiTrust` writes tags such as `FRONT_COVER`.
fn is_real_label(label: &str) -> bool {
    let is_tag = label.contains('_') && label == label.to_uppercase();

    label.contains(char::is_alphanumeric) && label != "uncounted" && !is_tag
}

/// Returns the span that an `area` gives with `BEGIN` and `END` or `EXTENT`, if those are times.
fn time_span(area: &Element) -> Option<TimeRange> {
    let unit = area.get("BETYPE").or(area.get("EXTTYPE"))?.to_uppercase();

    // A time code's unit ends in its frame rate, as in `SMPTE-25` and `SMPTE-NDF29.97`.
    let frame_rate = match unit.strip_prefix("SMPTE-") {
        Some(rate) => Some(rate.trim_start_matches(char::is_alphabetic).parse::<f64>().ok()?),
        None if unit == "TIME" || unit == "SMIL" => None,
        None => return None,
    };

    let start = match area.get("BEGIN") {
        Some(text) => parse_time(text, frame_rate)?,
        None => Time::ZERO,
    };
    let end = area.get("END").and_then(|text| parse_time(text, frame_rate));
    let end = end.or_else(|| Some(start + parse_time(area.get("EXTENT")?, frame_rate)?));

    Some(TimeRange { start, end })
}

/// Parses a time such as `00:01:30` or `npt=90s`. If there is a frame rate, the last field counts
/// frames, as in `00:01:30:12`.
fn parse_time(text: &str, frame_rate: Option<f64>) -> Option<Time> {
    let text = text.trim().trim_start_matches("npt=");

    if let Some(rate) = frame_rate
        && let Some((clock, frames)) = text.rsplit_once([':', ';'])
    {
        let whole_seconds = Time::parse(clock)?;
        let frames: f64 = frames.parse().ok()?;
        return Some(whole_seconds + Time::from_seconds(frames / rate));
    }

    Time::parse(text.trim_end_matches('s'))
}
