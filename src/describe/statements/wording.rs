//! An element of several pieces as one line of text.

use crate::describe::mods;
use crate::describe::values::language::Language;
use crate::describe::values::relator::Relator;
use crate::object::Element;

pub fn label(text: &str) -> String {
    let mut characters = text.trim().trim_end_matches(':').chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

pub fn name(name: &Element) -> String {
    let order = [Some("family"), Some("given"), None, Some("termsOfAddress"), Some("date")];
    let parts = order
        .into_iter()
        .flat_map(|kind| name.children("namePart").filter(move |part| part.get("type") == kind));
    name.text_at("displayForm").unwrap_or_else(|| {
        joined(parts, if name.get("type") == Some("corporate") { ". " } else { ", " })
    })
}

/// Each role in words, also where the record has only its code.
pub fn roles(name: &Element) -> String {
    let words = |role: &Element| {
        let term = role.elements().min_by_key(|term| term.get("type") == Some("code"))?;
        let text = term.text().trim_end_matches(['.', ',']).to_owned();
        if term.get("type") == Some("code") {
            Relator::parse(&text).map(|relator| relator.term.to_owned())
        } else {
            Some(text)
        }
    };
    name.children("role")
        .filter_map(words)
        .filter(|role| !role.is_empty())
        .collect::<Vec<_>>()
        .join(", ")
}

/// What else the record says of a person or a body.
pub fn about(name: &Element) -> String {
    joined(
        name.elements().filter(|child| {
            matches!(&*child.name.local, "alternativeName" | "affiliation" | "description")
        }),
        "; ",
    )
}

pub fn subject(subject: &Element) -> String {
    let text = |term: &Element| match &*term.name.local {
        "name" => name(term),
        "titleInfo" => mods::title_text(term),
        "hierarchicalGeographic" => joined(term.elements(), " -- "),
        "cartographics" => joined(term.elements(), "; "),
        _ => date(term, subject),
    };
    subject.elements().map(text).filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" -- ")
}

/// The subject's key in the crosswalk.
pub fn subject_kind(subject: &Element) -> &'static str {
    let is_all = |sign: &str| subject.elements().all(|term| term.name.local.contains(sign));
    [("eographic", "geographic"), ("temporal", "temporal"), ("cartographics", "cartographics")]
        .into_iter()
        .find(|(sign, _)| is_all(sign))
        .map_or("subject", |(_, kind)| kind)
}

/// A start is shown with its end, and a coded date gives way to the same one in words.
pub fn date(date: &Element, parent: &Element) -> String {
    let is_coded = |date: &Element| date.get("encoding").is_some() || date.get("point").is_some();
    if !is_coded(date) {
        return date.text();
    }
    let siblings = || parent.children(&date.name.local);
    let at = |point| siblings().find(|other| other.get("point") == Some(point)).map(Element::text);
    match date.get("point") {
        _ if siblings().any(|other| !is_coded(other) && !other.text().is_empty()) => String::new(),
        None => date.text(),
        Some(_) if at("start") == at("end") => date.text(),
        Some(_) => format!("{}–{}", at("start").unwrap_or_default(), at("end").unwrap_or_default()),
    }
}

pub fn language(language: &Element) -> String {
    match language.children("languageTerm").min_by_key(|term| term.get("type") != Some("text")) {
        Some(term) if term.get("type") == Some("text") => term.text(),
        Some(term) => Language::parse(&term.text())
            .map_or_else(|| term.text(), |known| known.name().to_owned()),
        None => String::new(),
    }
}

pub fn leaves(element: &Element, joint: &str) -> String {
    joined(element.descendants().filter(|leaf| leaf.elements().next().is_none()), joint)
}

/// The texts with `joint` between them, but for where one has its own punctuation.
fn joined<'a>(elements: impl Iterator<Item = &'a Element>, joint: &str) -> String {
    elements.map(Element::text).filter(|text| !text.is_empty()).fold(String::new(), |all, next| {
        match all.chars().last() {
            None => next,
            Some(last) if joint.starts_with(last) => format!("{all} {next}"),
            Some(_) => format!("{all}{joint}{next}"),
        }
    })
}
