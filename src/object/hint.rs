//! Hints: what a profile says about a value that MODS has no place for.
//!
//! A profile gives each field a label, says whether it is shown and searched, and maps it to other
//! formats. The server has no profile, so each value carries these facts on its own element.

use super::{Element, StatedMapping};

/// What a profile says about the value in one element of a record.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Hint {
    /// How the value is shown. If `None`, that follows from the MODS element.
    pub display: Option<FieldDisplay>,
    /// Whether the value is kept out of the catalogue's index.
    pub is_unsearched: bool,
}

/// How a value is labelled, shown and mapped to other formats.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct FieldDisplay {
    /// The label of the value's field. It is empty for a value that Recto itself added.
    pub label: String,
    /// Where the value may be shown.
    pub show: Show,
    /// Its places in Dublin Core and VRA Core, as far as the profile states them.
    pub mapping: StatedMapping,
}

/// Whether and how a value appears on the object's page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Show {
    #[default]
    Shown,
    /// It is in the records, but not on the page.
    Hidden,
    /// It is the standard form of another value, such as an EDTF date. Only MODS has it.
    Derived,
    /// It is a title, and is shown with the genre after it.
    WithGenre,
    /// It is a related item, and the fields inside it are shown.
    Nested,
    /// It is a file's name, shown as the title of an object that has no real one.
    StandInTitle,
}

impl FieldDisplay {
    /// Creates the display of a value that is mapped as its MODS element usually is.
    pub fn new(label: &str, show: Show) -> Self {
        Self { label: label.to_owned(), show, mapping: StatedMapping::default() }
    }
}

/// The hint of an element.
impl Element {
    /// Returns how this element's value is shown, if a profile has said so.
    pub fn display(&self) -> Option<&FieldDisplay> {
        self.hint.as_ref()?.display.as_ref()
    }

    /// Returns the first display that this element or one inside it has.
    pub fn display_within(&self) -> Option<&FieldDisplay> {
        self.display().or_else(|| self.elements().find_map(Self::display_within))
    }

    /// Returns whether a profile has said that this element is shown in that way.
    pub fn is_shown_as(&self, show: Show) -> bool {
        self.display().is_some_and(|display| display.show == show)
    }

    /// Says how this element's value is shown.
    pub fn set_display(&mut self, display: FieldDisplay) {
        self.hint.get_or_insert_default().display = Some(display);
    }

    /// Returns whether the catalogue searches this element's value.
    pub fn is_searched(&self) -> bool {
        self.hint.as_ref().is_none_or(|hint| !hint.is_unsearched)
    }

    /// Keeps this element's value out of the catalogue's index.
    pub fn leave_unsearched(&mut self) {
        self.hint.get_or_insert_default().is_unsearched = true;
    }
}
