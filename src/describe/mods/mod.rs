//! MODS 3.8 records: reading one, and the few things that everything asks of one.

mod merge;
mod path;
mod repair;
mod schema;
mod standard;

use std::collections::HashMap;

pub use merge::absorb;
pub use path::ModsPath;
pub use standard::{
    RIGHTS, dated, dates, finish, language_terms, resource_type, rights_condition, role_terms,
};

use crate::finding::{Code, Finding, Location};
use crate::object::{Element, FieldDisplay, Show};
use crate::xml::ns;

pub const SCHEMA: &str = "http://www.loc.gov/standards/mods/v3/mods-3-8.xsd";

pub fn element(local: &'static str) -> Element {
    Element::new(ns::MODS, local)
}

pub fn empty() -> Element {
    element("mods").with("version", "3.8")
}

/// Returns a title made of a file's name, for an object that has no real one.
pub fn stand_in_title(name: &str) -> Element {
    let mut title = title_info(name).with("supplied", "yes");
    title.set_display(FieldDisplay::new("", Show::StandInTitle));
    title
}

/// Returns whether a record has a title of its own, and not a file's name for want of one.
pub fn has_real_title(record: &Element) -> bool {
    main_title(record).is_some_and(|title| !title.is_shown_as(Show::StandInTitle))
}

pub fn title_info(title: &str) -> Element {
    element("titleInfo").with_leaf("title", title)
}

/// Puts text at a path of our own, unless it is empty or does not fit there.
pub fn put(record: &mut Element, path: &str, text: &str) {
    if let Some((path, text)) = path
        .parse::<ModsPath>()
        .ok()
        .and_then(|path| Some((path.clone(), path.fit(text).filter(|text| !text.is_empty())?)))
    {
        path.add_text(record, &text);
    }
}

/// A supplied record, made valid with nothing lost.
pub fn valid(mut root: Element, place: &Location, findings: &mut Vec<Finding>) -> Element {
    if root.name.namespace != ns::MODS {
        let (from, to) = (root.name.namespace.clone(), ns::MODS);
        root.visit_mut(&mut |element| {
            if element.name.namespace == from {
                element.name.namespace = to.into();
            }
        });
    }
    root.attributes.retain(|(name, _)| name.namespace != ns::XSI);
    // Kitodo 2 leaves the prefix out.
    root.visit_mut(&mut |element| {
        if element.name.namespace == ns::MODS && element.get_in(ns::XLINK, "href").is_none() {
            element
                .attributes
                .iter_mut()
                .filter(|(name, _)| name.is("", "href"))
                .for_each(|(name, _)| *name = ns::href());
        }
    });
    root.set("version", "3.8");
    let faults = repair::repair(&mut root);
    if let Some(first) = faults.first() {
        let more = if faults.len() > 1 {
            format!(", and {} more of the kind", faults.len() - 1)
        } else {
            String::new()
        };
        let message = format!(
            "The record has what MODS 3.8 does not allow: {first}{more}. It is kept in an extension, and is not shown."
        );
        findings.push(
            Finding::warning(Code::ModsInvalid, place.clone(), message)
                .with_fix("Mend the record to have it shown."),
        );
    }
    root
}

/// The record as a document of its own.
pub fn document(record: &Element) -> Element {
    record.clone().with(ns::schema_location(), format!("{} {SCHEMA}", ns::MODS))
}

/// The `titleInfo` that names a record or a related item.
pub fn main_title(record: &Element) -> Option<&Element> {
    let titles = || record.children("titleInfo").filter(|title| !title.text().is_empty());
    titles().min_by_key(|title| (title.get("usage").is_none(), title.get("type").is_some()))
}

/// The whole title, as it is shown; empty where there is none.
pub fn title(record: &Element) -> String {
    main_title(record).map(title_text).unwrap_or_default()
}

/// The title as it is shown, which a profile may follow with the genre or else the form.
pub fn shown_title(record: &Element) -> String {
    let is_marked = main_title(record)
        .and_then(Element::display_within)
        .is_some_and(|hint| hint.show == Show::WithGenre);
    match record
        .text_at("genre")
        .or_else(|| record.text_at("physicalDescription/form"))
        .filter(|_| is_marked)
    {
        Some(genre) => format!("{} [{genre}]", title(record)),
        None => title(record),
    }
}

pub fn title_text(title_info: &Element) -> String {
    let mut text = String::new();
    for (local, joint) in [
        ("nonSort", ""),
        ("title", " "),
        ("subTitle", ": "),
        ("partNumber", ". "),
        ("partName", ". "),
    ] {
        for piece in title_info.children(local).map(Element::text).filter(|piece| !piece.is_empty())
        {
            // An elided article has no space after it, and cataloguers type their own punctuation.
            text.push_str(match text.chars().last() {
                None => "",
                Some('\'' | '’' | '-' | '[' | '"' | '“') if local == "title" => "",
                Some('.' | ':' | ',' | ';' | '/' | '=' | '?' | '!') => " ",
                Some(_) if joint == ". " && piece.starts_with(char::is_lowercase) => ", ",
                Some(_) => joint,
            });
            text.push_str(&piece);
        }
    }
    text
}

pub fn is_constituent(element: &Element) -> bool {
    element.name.is(ns::MODS, "relatedItem") && element.get("type") == Some("constituent")
}

/// The constituents at any depth, by their IDs.
pub fn constituents(record: &Element) -> HashMap<&str, &Element> {
    record
        .descendants()
        .filter(|element| is_constituent(element))
        .filter_map(|element| Some((element.get("ID")?, element)))
        .collect()
}

#[cfg(test)]
pub(crate) fn parse(inner: &str) -> Element {
    let root = crate::xml::parse(&format!("<mods>{inner}</mods>"), "mods.xml".as_ref()).unwrap();
    valid(root, &Location::default(), &mut Vec::new())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_is_put_together_as_a_cataloguer_would() {
        for (pieces, whole) in [
            (
                "<nonSort>The </nonSort><title>Tempest</title><subTitle>a comedy</subTitle>",
                "The Tempest: a comedy",
            ),
            ("<title>amour</title><nonSort>L'</nonSort>", "L'amour"),
            (
                "<title>Suite.</title><partNumber>2</partNumber><partName>Air</partName>",
                "Suite. 2. Air",
            ),
            ("<partName>Piccolo</partName>", "Piccolo"),
        ] {
            assert_eq!(
                title(&parse(&format!(
                    "<titleInfo type='uniform'><title>No</title></titleInfo><titleInfo>{pieces}</titleInfo>"
                ))),
                whole
            );
        }
    }
}
