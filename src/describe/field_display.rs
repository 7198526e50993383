//! What a profile says of a value and MODS has no place for: its label, whether it is shown and
//! searched, and its place in other formats. In the model a hint rides on the value's element. A package stores
//! hints beside the record, so that the server needs no profile.

use crate::object::{Element, Name};
use crate::xml::ns;

/// Of the attribute in the model, and of each element in a package.
const NAME: &str = "hint";
const KEYS: [&str; 6] = ["label", "show", "dc", "dcterms", "vra", "search"];
const UNSEARCHED: &str = "no";
/// Stands for a value that follows from the MODS element.
const USUAL: &str = "*";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FieldDisplay<'a> {
    pub label: &'a str,
    pub show: Show,
    /// The element of simple Dublin Core, the DCMI term, and the places in VRA Core. Each is None
    /// where it follows from the MODS element, and empty where there is none.
    pub mappings: [Option<&'a str>; 3],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Show {
    #[default]
    Shown,
    /// In records, but not on the page.
    Hidden,
    /// Another value's standard form, which only MODS has.
    Derived,
    /// A title that is shown with the genre after it.
    WithGenre,
    /// A related item whose own fields are shown.
    Nested,
}

const SHOWS: [(Show, &str); 5] = [
    (Show::Shown, "shown"),
    (Show::Hidden, "hidden"),
    (Show::Derived, "derived"),
    (Show::WithGenre, "with-genre"),
    (Show::Nested, "nested"),
];

impl<'a> FieldDisplay<'a> {
    pub const DERIVED: Self = Self { label: "", show: Show::Derived, mappings: [None; 3] };

    /// The element's own hint.
    pub fn on(element: &'a Element) -> Option<Self> {
        let mut values = element.get_in(ns::RECTO, NAME)?.split('\t');
        let (label, show) = (values.next()?, values.next().filter(|show| *show != USUAL)?);
        let show =
            SHOWS.iter().find(|(_, word)| *word == show).map_or(Show::Hidden, |(show, _)| *show);
        Some(Self {
            label,
            show,
            mappings: [(); 3].map(|()| values.next().filter(|value| *value != USUAL)),
        })
    }

    /// The first hint on the element or inside it.
    pub fn within(element: &'a Element) -> Option<Self> {
        Self::on(element).or_else(|| element.elements().find_map(Self::within))
    }

    pub fn put_on(self, element: &mut Element) {
        let show = SHOWS.iter().find(|(show, _)| *show == self.show).map_or("", |(_, word)| word);
        let [dc, dcterms, vra] = self.mappings.map(|mapping| mapping.unwrap_or(USUAL));
        let search = if is_searched(element) { USUAL } else { UNSEARCHED };
        element.set(
            Name::new(ns::RECTO, NAME),
            [self.label, show, dc, dcterms, vra, search].join("\t"),
        );
    }
}

/// Keeps the element out of the catalogue's index, whether or not it has a [`Hint`].
pub fn leave_unsearched(element: &mut Element) {
    let stated = element.get_in(ns::RECTO, NAME).and_then(|values| values.rsplit_once('\t'));
    let rest = stated
        .map_or_else(|| ["", USUAL, USUAL, USUAL, USUAL].join("\t"), |(rest, _)| rest.to_owned());
    element.set(Name::new(ns::RECTO, NAME), format!("{rest}\t{UNSEARCHED}"));
}

pub fn is_searched(element: &Element) -> bool {
    element
        .get_in(ns::RECTO, NAME)
        .is_none_or(|values| values.rsplit('\t').next() != Some(UNSEARCHED))
}

/// The record without its hints, and each hint as an element that gives its element's number.
pub fn detach(record: &Element) -> (Element, Vec<Element>) {
    let (mut bare, mut hints, mut number) = (record.clone(), Vec::new(), 0);
    bare.visit_mut(&mut |element| {
        for (_, values) in element.attributes.extract_if(.., |(name, _)| name.is(ns::RECTO, NAME)) {
            let stated = KEYS
                .into_iter()
                .zip(values.split('\t'))
                .filter(|(key, value)| *key == KEYS[0] || *value != USUAL);
            hints.push(stated.fold(
                Element::new(ns::RECTO, NAME).with("element", number.to_string()),
                |hint, (key, value)| hint.with(key, value),
            ));
        }
        number += 1;
    });
    (bare, hints)
}

/// Undoes [`detach`], with the hints among the children of `section`.
pub fn attach(record: &mut Element, section: &Element) {
    let (mut hints, mut number) = (section.children(NAME).peekable(), 0_usize);
    record.visit_mut(&mut |element| {
        if let Some(hint) = hints.next_if(|hint| {
            hint.get("element").and_then(|stated| stated.parse().ok()) == Some(number)
        }) {
            element.set(
                Name::new(ns::RECTO, NAME),
                KEYS.map(|key| hint.get(key).unwrap_or(USUAL)).join("\t"),
            );
        }
        number += 1;
    });
}
