//! Writes MODS elements that have several pieces, such as names and subjects, as one line of text.

use crate::describe::mods;
use crate::describe::values::language::Language;
use crate::describe::values::relator::Relator;
use crate::object::Element;

/// The types of `namePart`, in the order in which they are shown. `None` is a part with no type.
const NAME_PART_ORDER: [Option<&str>; 5] =
    [Some("family"), Some("given"), None, Some("termsOfAddress"), Some("date")];

/// Returns `text` as a label, with a capital letter and no closing colon: "date issued:" gives
/// "Date issued".
pub fn label(text: &str) -> String {
    let mut characters = text.trim().trim_end_matches(':').chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// Returns the text of a `name`: its `displayForm`, or else its parts, as in "Bach, J. S.,
/// 1685-1750".
pub fn name(name: &Element) -> String {
    if let Some(display_form) = name.text_at("displayForm") {
        return display_form;
    }

    let parts = NAME_PART_ORDER.into_iter().flat_map(|part_type| {
        name.children("namePart").filter(move |part| part.get("type") == part_type)
    });
    let separator = if name.get("type") == Some("corporate") { ". " } else { ", " };
    join_texts(parts, separator)
}

/// Returns the roles of a `name` in words, with commas between them.
pub fn roles(name: &Element) -> String {
    let roles: Vec<String> =
        name.children("role").filter_map(role_in_words).filter(|role| !role.is_empty()).collect();
    roles.join(", ")
}

/// Returns what else a `name` says of its person or body: other names, affiliations and
/// descriptions.
pub fn name_details(name: &Element) -> String {
    let details = name.elements().filter(|child| {
        matches!(&*child.name.local, "alternativeName" | "affiliation" | "description")
    });
    join_texts(details, "; ")
}

/// Returns the terms of a `subject` as one heading, such as "Theater -- Japan -- 20th century".
pub fn subject(subject: &Element) -> String {
    let terms: Vec<String> = subject
        .elements()
        .map(|term| subject_term(term, subject))
        .filter(|text| !text.is_empty())
        .collect();
    terms.join(" -- ")
}

/// Returns the key of a `subject` in the crosswalk. Subjects that are only places, only periods or
/// only map data have special keys.
pub fn subject_kind(subject: &Element) -> &'static str {
    // Without its first letter, "geographic" also matches "hierarchicalGeographic".
    [("eographic", "geographic"), ("temporal", "temporal"), ("cartographics", "cartographics")]
        .into_iter()
        .find(|(name_piece, _)| subject.elements().all(|term| term.name.local.contains(name_piece)))
        .map_or("subject", |(_, kind)| kind)
}

/// Returns the text to show for `date`, which is a child of `parent`.
///
/// A start and an end both give the whole range, such as "1910–1919". An encoded date gives an
/// empty text if `parent` also has that date in words.
pub fn date(date: &Element, parent: &Element) -> String {
    if !is_encoded(date) {
        return date.text();
    }

    let name = &date.name.local;
    if parent.children(name).any(|sibling| !is_encoded(sibling) && !sibling.text().is_empty()) {
        return String::new();
    }
    if date.get("point").is_none() {
        return date.text();
    }

    let start = text_at_point(parent, name, "start");
    let end = text_at_point(parent, name, "end");
    if start == end {
        return date.text();
    }
    format!("{}–{}", start.unwrap_or_default(), end.unwrap_or_default())
}

/// Returns the name of a `language`: its term in words, or else the name for its code, or else the
/// code itself.
pub fn language(language: &Element) -> String {
    if let Some(in_words) =
        language.children("languageTerm").find(|term| term.get("type") == Some("text"))
    {
        return in_words.text();
    }

    let Some(code) = language.find("languageTerm").map(Element::text) else {
        return String::new();
    };
    Language::parse(&code).map_or(code, |known| known.name().to_owned())
}

/// Returns the texts of the innermost elements of `element`, with `separator` between them.
pub fn leaves(element: &Element, separator: &str) -> String {
    let leaves = element.descendants().filter(|inner| inner.elements().next().is_none());
    join_texts(leaves, separator)
}

/// Returns a `role` in words. If it has only a code, that is looked up among the MARC relators.
fn role_in_words(role: &Element) -> Option<String> {
    // `false` sorts first, so a term in words is preferred.
    let term = role.elements().min_by_key(|term| term.get("type") == Some("code"))?;
    let text = term.text().trim_end_matches(['.', ',']).to_owned();

    if term.get("type") == Some("code") {
        Relator::parse(&text).map(|relator| relator.term.to_owned())
    } else {
        Some(text)
    }
}

/// Returns the text of one `term` of `subject`.
fn subject_term(term: &Element, subject: &Element) -> String {
    match &*term.name.local {
        "name" => name(term),
        "titleInfo" => mods::title_text(term),
        "hierarchicalGeographic" => join_texts(term.elements(), " -- "),
        "cartographics" => join_texts(term.elements(), "; "),
        // A `temporal` may be one end of a range. For any other term this is just its text.
        _ => date(term, subject),
    }
}

/// Returns whether a date is meant for machines: it has an encoding, or is one end of a range.
fn is_encoded(date: &Element) -> bool {
    date.get("encoding").is_some() || date.get("point").is_some()
}

/// Returns the text of the child called `name` that is the given `point` of a range: "start" or
/// "end".
fn text_at_point(parent: &Element, name: &str, point: &str) -> Option<String> {
    parent.children(name).find(|date| date.get("point") == Some(point)).map(Element::text)
}

/// Joins the texts of `elements` with `separator`. After a text that already ends in the
/// separator's punctuation, only a space is added.
fn join_texts<'a>(elements: impl Iterator<Item = &'a Element>, separator: &str) -> String {
    let mut joined = String::new();

    for text in elements.map(Element::text).filter(|text| !text.is_empty()) {
        joined = match joined.chars().last() {
            None => text,
            Some(last) if separator.starts_with(last) => format!("{joined} {text}"),
            Some(_) => format!("{joined}{separator}{text}"),
        };
    }
    joined
}
