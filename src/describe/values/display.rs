//! How a description wants its pages laid out, in IIIF's terms. MODS has it in two notes.

use super::folded;
use crate::object::Element;

/// The `type` of a note, and each of its values with other spellings of it.
type Note = (&'static str, [&'static str; 4]);

const DIRECTION: Note = (
    "viewing direction",
    ["left-to-right,ltr,lr", "right-to-left,rtl,rl", "top-to-bottom,ttb", "bottom-to-top,btt"],
);
const BEHAVIOR: Note = (
    "viewing hint",
    [
        "paged,book,spreads,spread,two-up,2-up",
        "individuals,individual,single,single pages,single page,one-up,1-up,non-paged,not paged",
        "continuous,scroll",
        "unordered",
    ],
);

pub fn direction(record: &Element) -> Option<&'static str> {
    values(record, DIRECTION).find_map(Result::ok)
}

pub fn behavior(record: &Element) -> Option<&'static str> {
    values(record, BEHAVIOR).find_map(Result::ok)
}

/// Each value that is not understood, with those that would be.
pub fn unknown(record: &Element) -> impl Iterator<Item = (String, String)> {
    [DIRECTION, BEHAVIOR].into_iter().flat_map(|note| {
        values(record, note)
            .filter_map(Result::err)
            .map(move |text| (text, note.1.map(term).join(", ")))
    })
}

fn values(
    record: &Element,
    (kind, terms): Note,
) -> impl Iterator<Item = Result<&'static str, String>> {
    let is_own =
        move |note: &&Element| note.get("type").is_some_and(|own| folded(own) == folded(kind));
    record.children("note").filter(is_own).map(move |note| {
        let text = note.text();
        let is_meant =
            |spellings: &&str| spellings.split(',').any(|own| folded(own) == folded(&text));
        terms.into_iter().find(is_meant).map(term).ok_or(text)
    })
}

fn term(spellings: &'static str) -> &'static str {
    spellings.split(',').next().unwrap_or_default()
}
