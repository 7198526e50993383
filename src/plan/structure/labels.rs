//! Page labels: a few that are given, and the runs that follow from them.

use std::ops::Range;

use super::locate::Labels;
use crate::object::PageBehavior;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Label {
    pub text: Option<String>,
    pub placing: PageBehavior,
}

/// A label that is given, and the pages that count on from it.
pub struct Run {
    pub first: String,
    pub start: usize,
    pub end: Option<usize>,
    /// Whether `end` is that of a part, which page numbers run past.
    pub is_part: bool,
}

/// A run with an end, such as three plates, and a label that does not count, such as "Map", lie
/// inside the pagination, which goes on after them.
pub fn fill(runs: &[Run], pages: Range<usize>, labels: &mut [Label]) {
    let mut runs: Vec<&Run> = runs.iter().collect();
    runs.sort_by_key(|run| run.start);
    let mut runs = runs.into_iter().peekable();
    let (mut counting, mut insert): (Option<String>, Option<(String, usize)>) = (None, None);
    for page in pages {
        while let Some(run) = runs.next_if(|run| run.start <= page) {
            let is_plain = next(&run.first).is_some() && !run.first.contains(' ');
            match run.end.filter(|_| !(run.is_part && is_plain)) {
                None if next(&run.first).is_some() => {
                    (counting, insert) = (Some(run.first.clone()), None);
                }
                end => {
                    insert = Some((run.first.clone(), end.unwrap_or(page + 1)));
                    counting = counting.filter(|_| !is_plain || run.first.starts_with('['));
                }
            }
        }
        let label = match insert.take().filter(|(_, end)| page < *end) {
            Some((label, end)) => {
                insert = Some((next(&label).unwrap_or_else(|| label.clone()), end));
                Some(label)
            }
            None => counting.take().inspect(|label| counting = next(label)),
        };
        labels[page].text = label.or(labels[page].text.take());
    }
    // A page with no label goes by its place, which must not pass for a printed number.
    if labels
        .iter()
        .any(|label| label.text.as_ref().is_some_and(|text| text.parse::<u32>().is_ok()))
    {
        for (label, number) in labels.iter_mut().zip(1..) {
            label.text.get_or_insert_with(|| format!("[{number}]"));
        }
    }
}

pub fn pages_by_label(labels: &[Label], pages: Range<usize>) -> Labels {
    pages
        .rev()
        .filter_map(|page| Some((labels[page].text.as_ref()?.to_lowercase(), page)))
        .collect()
}

/// The label that follows, if it is one that counts.
fn next(label: &str) -> Option<String> {
    let core = label.trim_end_matches([']', ')', '.']);
    let (stem, side) = match core.strip_suffix(['r', 'v', 'a', 'b']) {
        Some(stem) if stem.trim_end().ends_with(|last: char| last.is_ascii_digit()) => {
            (stem.trim_end(), &core[stem.trim_end().len()..])
        }
        _ => (core, ""),
    };
    let (turned, step) = match side.trim() {
        "r" => (side.replace('r', "v"), 0),
        "a" => (side.replace('a', "b"), 0),
        _ => (side.replace('v', "r").replace('b', "a"), 1),
    };
    let mut head = stem.trim_end_matches(|last: char| last.is_ascii_digit());
    let number = if head.len() < stem.len() {
        let digits = &stem[head.len()..];
        format!("{:01$}", digits.parse::<u32>().ok()?.checked_add(step)?, digits.len())
    } else {
        head = stem.trim_end_matches(char::is_alphabetic);
        let numeral = &stem[head.len()..];
        // C and D are more often the third and fourth of a lettered series.
        let value = (1..400)
            .find(|value| roman(*value).eq_ignore_ascii_case(numeral))
            .filter(|value| head.is_empty() || !matches!(value, 50 | 100))?;
        if numeral.starts_with(char::is_uppercase) {
            roman(value + 1).to_uppercase()
        } else {
            roman(value + 1)
        }
    };
    Some(format!("{head}{number}{turned}{}", &label[core.len()..]))
}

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
            assert_eq!(next(label).as_deref(), Some(following));
        }
        assert_eq!(
            ["Front cover", "Map", "Appendix C", "-", "Index"].map(next),
            [const { None }; 5]
        );
    }

    #[test]
    fn pagination_goes_on_after_an_insert() {
        let run =
            |first: &str, start, end| Run { first: first.to_owned(), start, end, is_part: false };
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
