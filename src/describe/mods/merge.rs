//! Merges one MODS record into another.

use std::collections::HashSet;

use crate::describe::mods;
use crate::describe::values::folded;
use crate::object::Element;

/// Adds what `other` says and `record` does not. A record has one main title.
pub fn absorb(record: &mut Element, mut other: Element) {
    let known: HashSet<_> =
        record.elements().map(|element| (element.name.clone(), folded(&element.text()))).collect();
    let is_titled = mods::main_title(record).is_some();
    for mut element in other.take_children(|element| {
        element.text().is_empty()
            || !known.contains(&(element.name.clone(), folded(&element.text())))
    }) {
        if is_titled && element.name.local == "titleInfo" && element.get("type").is_none() {
            element.set("type", "alternative");
        }
        record.push(element);
    }
}
