//! Reads how a record wants its pages laid out, as IIIF's `viewingDirection` and `behavior`.
//!
//! MODS has no element for either, so a record gives them in notes, such as `<note type="viewing
//! direction">rtl</note>`.

use super::folded;
use crate::object::Element;

/// A layout setting that a record can give in a note.
#[derive(Clone, Copy)]
struct Setting {
    /// The `type` attribute of the note.
    note_type: &'static str,
    /// The allowed values. Each lists its spellings between commas, with IIIF's term first.
    values: [&'static str; 4],
}

/// The direction in which the pages follow each other.
const DIRECTION: Setting = Setting {
    note_type: "viewing direction",
    values: [
        "left-to-right,ltr,lr",
        "right-to-left,rtl,rl",
        "top-to-bottom,ttb",
        "bottom-to-top,btt",
    ],
};

/// Whether the pages are shown in pairs, singly, as one strip or in no order.
const BEHAVIOR: Setting = Setting {
    note_type: "viewing hint",
    values: [
        "paged,book,spreads,spread,two-up,2-up",
        "individuals,individual,single,single pages,single page,one-up,1-up,non-paged,not paged",
        "continuous,scroll",
        "unordered",
    ],
};

/// Returns the IIIF viewing direction that `record` asks for, such as "right-to-left".
pub fn direction(record: &Element) -> Option<&'static str> {
    read_notes(record, DIRECTION).find_map(Result::ok)
}

/// Returns the IIIF behavior that `record` asks for, such as "paged".
pub fn behavior(record: &Element) -> Option<&'static str> {
    read_notes(record, BEHAVIOR).find_map(Result::ok)
}

/// Returns the text of each layout note that is not understood, paired with a list of the terms
/// that the note allows.
pub fn unknown_values(record: &Element) -> impl Iterator<Item = (String, String)> {
    [DIRECTION, BEHAVIOR].into_iter().flat_map(|setting| {
        read_notes(record, setting)
            .filter_map(Result::err)
            .map(move |text| (text, setting.values.map(iiif_term).join(", ")))
    })
}

/// Reads each note that gives `setting`. Yields IIIF's term, or the note's text as an error if it
/// is not understood.
fn read_notes(
    record: &Element,
    setting: Setting,
) -> impl Iterator<Item = Result<&'static str, String>> {
    record
        .children("note")
        .filter(move |note| {
            note.get("type").is_some_and(|note_type| folded(note_type) == folded(setting.note_type))
        })
        .map(move |note| {
            let text = note.text();
            let value = setting.values.into_iter().find(|spellings| has_spelling(spellings, &text));
            value.map(iiif_term).ok_or(text)
        })
}

/// Returns whether `text` is one of the comma-separated `spellings`.
fn has_spelling(spellings: &str, text: &str) -> bool {
    spellings.split(',').any(|spelling| folded(spelling) == folded(text))
}

/// Returns IIIF's term for a value, which is the first of its comma-separated `spellings`.
fn iiif_term(spellings: &'static str) -> &'static str {
    spellings.split(',').next().unwrap_or_default()
}
