//! Labels every page from the few labels that are given: after `i` come `ii` and `iii`, and after
//! `1r` come `1v` and `2r`.

use std::collections::HashMap;
use std::ops::Range;

use crate::object::{PageBehavior, PageIdx};

/// Letters are read as a Roman numeral only if its value is below this.
const ROMAN_LIMIT: usize = 400;

/// What a page is called, and how it is shown.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Label {
    /// What readers see the page called, such as "iv". A page with none goes by its number.
    pub text: Option<String>,
    /// How the page is shown among facing pages.
    pub behavior: PageBehavior,
}

/// The first page that has each label, by the label in lower case.
pub type PagesByLabel = HashMap<String, PageIdx>;

/// A label that a row gives, and the pages that count on from it.
pub struct LabelRun {
    /// The label of its first page.
    pub first_label: String,
    /// Its first page.
    pub start: PageIdx,
    /// The first page after it, if the row gives an end.
    pub end: Option<PageIdx>,
    /// Whether the row is a part, whose end does not stop page numbers.
    pub is_part: bool,
}

/// Labels the pages at the positions in `pages`, from runs in any order.
///
/// A run with an end, such as three plates, and a label that does not count, such as "Map", are
/// inserts. They lie inside the pagination, which goes on after them.
pub fn fill(runs: &[LabelRun], pages: Range<usize>, labels: &mut [Label]) {
    let mut runs: Vec<&LabelRun> = runs.iter().collect();
    runs.sort_by_key(|run| run.start);
    let mut runs = runs.into_iter().peekable();

    let mut counter = LabelCounter::default();
    for page in pages.map(PageIdx) {
        while let Some(run) = runs.next_if(|run| run.start <= page) {
            counter.start_run(run, page);
        }

        if let Some(text) = counter.take_label(page) {
            labels[page.0].text = Some(text);
        }
    }

    let mut texts = labels.iter().filter_map(|label| label.text.as_ref());
    if texts.any(|text| text.parse::<u32>().is_ok()) {
        bracket_unlabelled_pages(labels);
    }
}

/// Gives each page that has no label its number in brackets, such as `[2]`.
///
/// Such a page would go by its bare number, which must not pass for a printed one.
pub fn bracket_unlabelled_pages(labels: &mut [Label]) {
    for (label, number) in labels.iter_mut().zip(1_usize..) {
        label.text.get_or_insert_with(|| format!("[{number}]"));
    }
}

/// Indexes the pages at the positions in `pages` by their labels.
pub fn pages_by_label(labels: &[Label], pages: Range<usize>) -> PagesByLabel {
    // Going backwards lets the first of several pages with one label win.
    pages
        .rev()
        .filter_map(|page| Some((labels[page].text.as_ref()?.to_lowercase(), PageIdx(page))))
        .collect()
}

/// Hands out labels page by page.
#[derive(Default)]
struct LabelCounter {
    /// The next label of the pagination, if one is running.
    pagination: Option<String>,
    /// The insert that interrupts the pagination, if any.
    insert: Option<Insert>,
}

/// Pages that are labelled apart from the pagination, such as plates.
struct Insert {
    next_label: String,
    /// The first page after the insert.
    end: PageIdx,
}

impl LabelCounter {
    /// Starts a new pagination or an insert at this page.
    fn start_run(&mut self, run: &LabelRun, page: PageIdx) {
        let label = &run.first_label;
        let counts_on = next_label(label).is_some();

        // "12" and "iv" are page numbers, and "Plate 3" is not.
        let is_page_number = counts_on && !label.contains(' ');
        let end = if run.is_part && is_page_number { None } else { run.end };

        if counts_on && end.is_none() {
            self.pagination = Some(label.clone());
            self.insert = None;
            return;
        }

        let end = end.unwrap_or(PageIdx(page.0 + 1));
        self.insert = Some(Insert { next_label: label.clone(), end });

        // Printed page numbers with an end replace the pagination, so it does not go on after them.
        if is_page_number && !label.starts_with('[') {
            self.pagination = None;
        }
    }

    /// Returns the label for a page, if it has one, and counts on.
    fn take_label(&mut self, page: PageIdx) -> Option<String> {
        if let Some(insert) = &mut self.insert
            && page < insert.end
        {
            let label = insert.next_label.clone();
            if let Some(next) = next_label(&label) {
                insert.next_label = next;
            }
            return Some(label);
        }

        let label = self.pagination.take()?;
        self.pagination = next_label(&label);

        Some(label)
    }
}

/// Returns the label that follows one, in the same style: `f. 10r` after `f. 9v`. Returns `None`
/// for a label that does not count, such as "Map".
fn next_label(label: &str) -> Option<String> {
    let core = label.trim_end_matches([']', ')', '.']);
    let closing = &label[core.len()..];
    let (stem, side) = split_side(core);

    // The back of a leaf has the number of its front.
    let (next_side, step) = match side.trim() {
        "r" => (side.replace('r', "v"), 0),
        "a" => (side.replace('a', "b"), 0),
        _ => (side.replace('v', "r").replace('b', "a"), 1),
    };

    let next_stem =
        if ends_with_digit(stem) { add_to_number(stem, step)? } else { next_roman(stem)? };

    Some(format!("{next_stem}{next_side}{closing}"))
}

/// Splits the side of a leaf from a label: `12r` gives `12` and `r`. Most labels have no side.
fn split_side(label: &str) -> (&str, &str) {
    match label.strip_suffix(['r', 'v', 'a', 'b']).map(str::trim_end) {
        Some(stem) if ends_with_digit(stem) => label.split_at(stem.len()),
        _ => (label, ""),
    }
}

fn ends_with_digit(text: &str) -> bool {
    text.ends_with(|last: char| last.is_ascii_digit())
}

/// Adds to the number that ends a text, and keeps its leading zeros.
fn add_to_number(text: &str, step: u32) -> Option<String> {
    let head = text.trim_end_matches(|last: char| last.is_ascii_digit());
    let digits = &text[head.len()..];
    let number = digits.parse::<u32>().ok()?.checked_add(step)?;

    Some(format!("{head}{number:0width$}", width = digits.len()))
}

/// Adds one to the Roman numeral that ends a text, and keeps its case.
fn next_roman(text: &str) -> Option<String> {
    let head = text.trim_end_matches(char::is_alphabetic);
    let numeral = &text[head.len()..];
    let value = (1..ROMAN_LIMIT).find(|value| roman(*value).eq_ignore_ascii_case(numeral))?;

    // After a word, as in "Appendix C", an L or a C is more often one of a lettered series.
    if !head.is_empty() && matches!(value, 50 | 100) {
        return None;
    }

    let next = roman(value + 1);
    let next = if numeral.starts_with(char::is_uppercase) { next.to_uppercase() } else { next };

    Some(format!("{head}{next}"))
}

/// Writes a number as a Roman numeral in lower case. Hundreds are a row of `c`.
fn roman(value: usize) -> String {
    const UNITS: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
    const TENS: [&str; 10] = ["", "x", "xx", "xxx", "xl", "l", "lx", "lxx", "lxxx", "xc"];

    ["c".repeat(value / 100).as_str(), TENS[value / 10 % 10], UNITS[value % 10]].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_count_on_in_their_own_style() {
        let pairs = [
            ("9", "10"),
            ("009", "010"),
            ("iii", "iv"),
            ("XXXIX", "XL"),
            ("1r", "1v"),
            ("f. 9v", "f. 10r"),
            ("12b", "13a"),
            ("Plate 3", "Plate 4"),
            ("Plate IV.", "Plate V."),
            ("[v]", "[vi]"),
            ("A-1", "A-2"),
        ];

        for (label, following) in pairs {
            assert_eq!(next_label(label).as_deref(), Some(following));
        }
        assert_eq!(
            ["Front cover", "Map", "Appendix C", "-", "Index"].map(next_label),
            [const { None }; 5]
        );
    }

    #[test]
    fn pagination_goes_on_after_an_insert() {
        let run = |first: &str, start, end: Option<usize>| LabelRun {
            first_label: first.to_owned(),
            start: PageIdx(start),
            end: end.map(PageIdx),
            is_part: false,
        };
        let runs = [
            run("Cover", 0, None),
            run("i", 2, None),
            run("1", 4, None),
            run("Plate 3", 6, Some(8)),
            run("Map", 9, None),
        ];

        let mut labels = vec![Label::default(); 11];
        fill(&runs, 0..11, &mut labels);

        let texts: Vec<_> = labels.into_iter().filter_map(|label| label.text).collect();
        assert_eq!(texts.join("|"), "Cover|[2]|i|ii|1|2|Plate 3|Plate 4|3|Map|4");
    }
}
