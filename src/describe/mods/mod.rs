//! MODS 3.8 records: making one, making a supplied one valid, and reading its title and parts.

mod merge;
mod names;
mod path;
mod repair;
mod schema;
mod standard;

use std::collections::{HashMap, HashSet};

pub use merge::absorb;
pub use path::ModsPath;
pub use standard::{
    RIGHTS_CONDITION_TYPE, date_forms, dates, finish, language_terms, resource_type,
    rights_condition, role_terms,
};

use crate::finding::{Code, Finding, Location};
use crate::object::Part;
use crate::object::{Element, FieldDisplay, Show};
use crate::xml::ns;

/// The address of the MODS 3.8 schema, for `xsi:schemaLocation`.
pub const SCHEMA: &str = "http://www.loc.gov/standards/mods/v3/mods-3-8.xsd";

/// The children of a `titleInfo` in the order in which they are shown, each with the separator that
/// goes before it.
const TITLE_PIECES: [(&str, &str); 5] =
    [("nonSort", ""), ("title", " "), ("subTitle", ": "), ("partNumber", ". "), ("partName", ". ")];

/// Returns an empty element in the MODS namespace.
pub fn element(local: &'static str) -> Element {
    Element::new(ns::MODS, local)
}

/// Returns a record with nothing in it.
pub fn empty() -> Element {
    element("mods").with("version", "3.8")
}

/// Returns a `titleInfo` made of a file's name, for an object that has no real title.
pub fn stand_in_title(name: &str) -> Element {
    let mut title = title_info(name).with("supplied", "yes");
    title.set_display(FieldDisplay::new("", Show::StandInTitle));
    title
}

/// Returns whether a record has a title, and it is not a [`stand_in_title`].
pub fn has_real_title(record: &Element) -> bool {
    main_title(record).is_some_and(|title| !title.is_shown_as(Show::StandInTitle))
}

/// Returns a `titleInfo` that holds only a `title`.
pub fn title_info(title: &str) -> Element {
    element("titleInfo").with_leaf("title", title)
}

/// Adds `text` to the record at a [`ModsPath`] that is written in the code, such as
/// `originInfo/publisher`.
///
/// It adds nothing if the text is empty, or if the schema does not allow it there.
pub fn put(record: &mut Element, path: &str, text: &str) {
    if let Ok(path) = path.parse::<ModsPath>()
        && let Some(text) = path.fit(text)
        && !text.is_empty()
    {
        path.add_text(record, &text);
    }
}

/// Makes a supplied record valid MODS 3.8, and loses nothing of it.
///
/// What the schema does not allow moves to an `extension`, and one warning at `location` says so.
pub fn make_valid(mut root: Element, location: &Location, findings: &mut Vec<Finding>) -> Element {
    move_to_mods_namespace(&mut root);
    root.attributes.retain(|(name, _)| name.namespace != ns::XSI);
    root.visit_mut(&mut prefix_bare_href);
    root.set("version", "3.8");

    let faults = repair::repair(&mut root);
    if let [first, others @ ..] = &faults[..] {
        let more = if others.is_empty() {
            String::new()
        } else {
            format!(", and {} more of the kind", others.len())
        };
        let message = format!(
            "The record has what MODS 3.8 does not allow: {first}{more}. \
             It is kept in an extension, and is not shown."
        );
        let finding = Finding::warning(Code::ModsInvalid, location.clone(), message);
        findings.push(finding.with_fix("Mend the record to have it shown."));
    }

    root
}

/// Returns the record as the root of an XML document, with the location of its schema.
pub fn document(record: &Element) -> Element {
    record.clone().with(ns::schema_location(), format!("{} {SCHEMA}", ns::MODS))
}

/// Returns the `titleInfo` that names a record or a related item.
///
/// Among those with text, one with a `usage` comes first, and then one without a `type`.
pub fn main_title(record: &Element) -> Option<&Element> {
    let titles = record.children("titleInfo").filter(|title| !title.text().is_empty());
    titles.min_by_key(|title| (title.get("usage").is_none(), title.get("type").is_some()))
}

/// Returns the text of the record's main title, or an empty string if it has none.
pub fn title(record: &Element) -> String {
    main_title(record).map(title_text).unwrap_or_default()
}

/// Returns the title as pages show it.
///
/// If the profile says so, the genre or else the form follows, as in `Hamlet [Playbill]`.
pub fn shown_title(record: &Element) -> String {
    let display = main_title(record).and_then(Element::display_within);
    let wants_genre = display.is_some_and(|display| display.show == Show::WithGenre);
    let genre = record.text_at("genre").or_else(|| record.text_at("physicalDescription/form"));

    match genre {
        Some(genre) if wants_genre => format!("{} [{genre}]", title(record)),
        _ => title(record),
    }
}

/// Joins the pieces of a `titleInfo` into one line, such as `The Tempest: a comedy`.
pub fn title_text(title_info: &Element) -> String {
    let mut text = String::new();

    for (local, usual_separator) in TITLE_PIECES {
        let pieces = title_info.children(local).map(Element::text);
        for piece in pieces.filter(|piece| !piece.is_empty()) {
            let separator = match text.chars().last() {
                None => "",
                // An elided article, as in "L'amour", has no space after it.
                Some('\'' | '’' | '-' | '[' | '"' | '“') if local == "title" => "",
                // The cataloguer has typed the punctuation already.
                Some('.' | ':' | ',' | ';' | '/' | '=' | '?' | '!') => " ",
                Some(_) if usual_separator == ". " && piece.starts_with(char::is_lowercase) => ", ",
                Some(_) => usual_separator,
            };
            text.push_str(separator);
            text.push_str(&piece);
        }
    }

    text
}

/// Returns whether the element describes a part of the object, such as a chapter.
pub fn is_constituent(element: &Element) -> bool {
    element.name.is(ns::MODS, "relatedItem") && element.get("type") == Some("constituent")
}

/// Returns the record's constituents at any depth, by their `ID` attributes.
pub fn constituents(record: &Element) -> HashMap<&str, &Element> {
    record
        .descendants()
        .filter(|element| is_constituent(element))
        .filter_map(|element| Some((element.get("ID")?, element)))
        .collect()
}

/// Returns a test for whether an element of a record is the constituent of one of these parts, or
/// of one below them.
///
/// The table of contents lists those, so a description leaves them out.
pub fn is_one_of(parts: &[Part]) -> impl Fn(&Element) -> bool {
    let part_ids: HashSet<&str> =
        Part::flatten(parts).into_iter().map(|part| part.id.as_str()).collect();

    move |element| {
        is_constituent(element) && element.get("ID").is_some_and(|id| part_ids.contains(id))
    }
}

/// Moves the root, and every element that shares its namespace, to the MODS namespace.
fn move_to_mods_namespace(root: &mut Element) {
    if root.name.namespace == ns::MODS {
        return;
    }

    let supplied_namespace = root.name.namespace.clone();
    root.visit_mut(&mut |element| {
        if element.name.namespace == supplied_namespace {
            element.name.namespace = ns::MODS.into();
        }
    });
}

/// Renames a MODS element's `href` to `xlink:href`. Kitodo 2 leaves the prefix out.
fn prefix_bare_href(element: &mut Element) {
    if element.name.namespace != ns::MODS || element.get_in(ns::XLINK, "href").is_some() {
        return;
    }

    for (name, _) in &mut element.attributes {
        if name.is("", "href") {
            *name = ns::href();
        }
    }
}

/// Makes a valid record of the XML that stands inside `<mods>`, for tests.
#[cfg(test)]
pub(crate) fn parse(inner: &str) -> Element {
    let root = crate::xml::parse(&format!("<mods>{inner}</mods>"), "mods.xml".as_ref()).unwrap();
    make_valid(root, &Location::default(), &mut Vec::new())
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
            let uniform = "<titleInfo type='uniform'><title>No</title></titleInfo>";
            let record = parse(&format!("{uniform}<titleInfo>{pieces}</titleInfo>"));
            assert_eq!(title(&record), whole);
        }
    }
}
