//! Writes the hints of a record into a package, and reads them back.
//!
//! A hint is what a profile adds to a MODS element, such as its label and whether it is shown.
//!
//! The stored MODS record is plain, valid MODS. The hints lie beside it, in Recto's section of the
//! METS document. Each names its element by that element's number in document order:
//!
//! ```xml
//! <recto:hint element="4" label="Sort Date" show="hidden" dc="" dcterms="" search="no"/>
//! ```
//!
//! An attribute that is left out follows from the MODS element.

use crate::object::{Element, FieldDisplay, Hint, Show, StatedMapping};
use crate::xml::ns;

/// The name of a stored hint's element.
const HINT: &str = "hint";

/// The value of `search` for an element that is kept out of the index.
const UNSEARCHED: &str = "no";

/// Returns the record's hints as elements to be stored, in document order.
pub fn write(record: &Element) -> Vec<Element> {
    record
        .descendants()
        .enumerate()
        .filter_map(|(number, element)| Some(write_hint(element.hint.as_deref()?, number)))
        .collect()
}

/// Gives a record the hints that are stored among the children of `section`, in place of any that
/// it has.
pub fn read(record: &mut Element, section: &Element) {
    let mut stored_hints = section.children(HINT).peekable();
    let mut number = 0_usize;

    record.visit_mut(&mut |element| {
        let stored = stored_hints.next_if(|stored| element_number(stored) == Some(number));

        element.hint = stored.map(|stored| Box::new(read_hint(stored)));
        number += 1;
    });
}

/// Returns the number, in document order, of the MODS element that a stored hint belongs to.
fn element_number(stored: &Element) -> Option<usize> {
    stored.get("element")?.parse().ok()
}

/// Builds the element that stores `hint`, which belongs to the MODS element with the given number.
fn write_hint(hint: &Hint, element_number: usize) -> Element {
    let label = hint.display.as_ref().map_or("", |display| &display.label);
    let mut stored = Element::new(ns::RECTO, HINT)
        .with("element", element_number.to_string())
        .with("label", label);

    if let Some(FieldDisplay { show, mapping, .. }) = &hint.display {
        stored.set("show", show_word(*show));

        if let Some(elements) = &mapping.dc {
            let names: Vec<&str> = elements.iter().map(|element| element.name()).collect();
            stored.set("dc", names.join(" "));
        }
        if let Some(term) = &mapping.dcterms {
            stored.set("dcterms", term);
        }
        if let Some(places) = &mapping.vra {
            stored.set("vra", places.join(" "));
        }
    }

    if hint.is_unsearched {
        stored.set("search", UNSEARCHED);
    }
    stored
}

/// Reads a hint from the element that stores it.
fn read_hint(stored: &Element) -> Hint {
    Hint { display: read_display(stored), is_unsearched: stored.get("search") == Some(UNSEARCHED) }
}

/// Reads a value's label, visibility and mapping from a stored hint. Returns `None` if the hint has
/// no `show` attribute.
fn read_display(stored: &Element) -> Option<FieldDisplay> {
    let label = stored.get("label").unwrap_or_default();
    let mapping = StatedMapping::parse(stored.get("dc"), stored.get("dcterms"), stored.get("vra"));

    let show = match stored.get("show")? {
        // Every field has a label, so a shown value without one came from no field.
        "shown" if label.is_empty() && mapping == StatedMapping::default() => Show::StandInTitle,
        "shown" => Show::Shown,
        "derived" => Show::Derived,
        "with-genre" => Show::WithGenre,
        "nested" => Show::Nested,
        // That includes any word of a later version: when in doubt, a value is not shown.
        _ => Show::Hidden,
    };

    Some(FieldDisplay { label: label.to_owned(), show, mapping })
}

/// Returns the value of the `show` attribute that stands for `show`.
fn show_word(show: Show) -> &'static str {
    match show {
        Show::Shown | Show::StandInTitle => "shown",
        Show::Hidden => "hidden",
        Show::Derived => "derived",
        Show::WithGenre => "with-genre",
        Show::Nested => "nested",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::describe::mods;
    use crate::xml;

    #[test]
    fn a_record_has_the_same_hints_after_it_is_stored() {
        let mapping = StatedMapping::parse(Some("creator subject"), Some(""), Some("agent"));
        let mut labelled = mods::element("note").with_text("A");
        labelled.set_display(FieldDisplay { mapping, ..FieldDisplay::new("*", Show::Hidden) });

        let mut unsearched = mods::element("note").with_text("B");
        unsearched.leave_unsearched();

        let plain = mods::element("note").with_text("C");
        let record =
            mods::empty().with_children([mods::stand_in_title("1"), labelled, plain, unsearched]);
        let section = Element::new(ns::RECTO, "package").with_children(write(&record));

        let mut stored = xml::decode(xml::to_string(&record).as_bytes(), "".as_ref()).unwrap();
        assert!(stored.descendants().all(|element| element.hint.is_none()));

        read(&mut stored, &section);
        assert_eq!(write(&stored), write(&record));
        assert!(!mods::has_real_title(&stored));
    }

    #[test]
    fn an_unknown_way_of_showing_hides_the_value() {
        let hint = Element::new(ns::RECTO, HINT).with("element", "0").with("show", "on-request");
        let mut note = mods::element("note");

        read(&mut note, &Element::new(ns::RECTO, "package").with_child(hint));

        assert!(note.is_shown_as(Show::Hidden));
    }
}
