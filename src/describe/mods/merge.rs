//! Merges one MODS record into another.

use std::collections::HashSet;

use crate::describe::mods;
use crate::describe::values::folded;
use crate::object::{Element, Name};

/// Adds to `record` the elements of `other` that it lacks.
///
/// Two elements are the same if they have the same name and the same [`folded`] text. An element
/// with no text is always added. A record has one main title, so a further one becomes an
/// alternative title.
pub fn absorb(record: &mut Element, mut other: Element) {
    let known: HashSet<_> = record.elements().map(comparison_key).collect();
    let has_title = mods::main_title(record).is_some();

    let additions = other.take_children(|element| {
        element.text().is_empty() || !known.contains(&comparison_key(element))
    });
    for mut element in additions {
        if has_title && element.name.local == "titleInfo" && element.get("type").is_none() {
            element.set("type", "alternative");
        }
        record.push(element);
    }
}

/// Returns what two elements must share to count as the same.
fn comparison_key(element: &Element) -> (Name, String) {
    (element.name.clone(), folded(&element.text()))
}
