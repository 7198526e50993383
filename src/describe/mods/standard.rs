//! The elements that hold a value in its standard form, beside the one that was typed.

use super::element;
use super::schema::{self, Content};
use crate::describe::values::date::{self, Date};
use crate::describe::values::folded;
use crate::describe::values::language::Language;
use crate::describe::values::relator::Relator;
use crate::describe::values::resource_type::{DCMI, ResourceType};
use crate::describe::values::rights::Rights;
use crate::object::{Element, FieldDisplay, Node, Show};
use crate::xml::ns;

pub const RIGHTS: &str = "use and reproduction";
/// In the order in which one is taken for the object's date.
const DATES: [&str; 7] = [
    "dateCreated",
    "dateIssued",
    "dateOther",
    "dateCaptured",
    "copyrightDate",
    "dateValid",
    "dateModified",
];

/// The date as typed, then in EDTF, then as a range for sorting. None is written twice.
pub fn dated(mut typed: Element, date: &Date) -> Vec<Element> {
    let is_edtf = typed.raw_text() == date.edtf;
    if typed.get("point").is_some() && is_edtf || !DATES.contains(&&*typed.name.local) {
        return vec![typed];
    }
    let derived = |text: &str, encoding| {
        let mut derived = Element { name: typed.name.clone(), ..Element::default() }
            .with("encoding", encoding)
            .with_text(text);
        derived.set_display(FieldDisplay::new("", Show::Derived));
        derived.with_some("point", typed.get("point"))
    };
    let mut all: Vec<Element> =
        (!is_edtf).then(|| derived(&date.edtf, "edtf")).into_iter().collect();
    if date.earliest.as_ref() != Some(&date.edtf) && typed.get("point").is_none() {
        let bounds = [("start", &date.earliest), ("end", &date.latest)]
            .into_iter()
            .filter_map(|(point, bound)| Some((point, bound.as_deref()?)));
        // W3CDTF has no year before the common era.
        all.extend(bounds.map(|(point, bound)| {
            derived(bound, if bound.starts_with('-') { "iso8601" } else { "w3cdtf" })
                .with("point", point)
        }));
    }
    typed.attributes.retain(|(name, _)| !name.is("", "encoding") && !name.is("", "keyDate"));
    let qualifier = date
        .edtf
        .contains(['~', '%'])
        .then_some("approximate")
        .or(date.edtf.contains('?').then_some("questionable"));
    all.insert(
        0,
        typed.with_some("encoding", is_edtf.then_some("edtf")).with_some("qualifier", qualifier),
    );
    all
}

/// Each date of the record itself as it was typed, with its EDTF if it has one.
pub fn dates(record: &Element) -> Vec<(String, Option<String>)> {
    let is_derived = |date: &Element| date.is_shown_as(Show::Derived);
    let mut all = record
        .children("originInfo")
        .flat_map(Element::elements)
        .filter(|date| DATES.contains(&&*date.name.local))
        .peekable();
    let mut found = Vec::new();
    while let Some(typed) = all.next() {
        let stated = all
            .next_if(|next| is_derived(next) && next.get("encoding") == Some("edtf"))
            .map(Element::text);
        let edtf = stated.or_else(|| date::parse(&typed.text(), None).map(|date| date.edtf));
        found
            .extend((!is_derived(typed) && !typed.text().is_empty()).then(|| (typed.text(), edtf)));
    }
    found
}

pub fn language_terms(language: Language) -> Vec<Element> {
    let (code, authority) = language.code();
    let term = |kind| element("languageTerm").with("type", kind);
    vec![
        term("code").with("authority", authority).with_text(code),
        term("text").with_text(language.name()),
    ]
}

/// A role that is no MARC relator stays as it was typed.
pub fn role_terms(role: &str) -> Vec<Element> {
    let term = |kind, text: &str| element("roleTerm").with("type", kind).with_text(text);
    match Relator::parse(role) {
        // "Playwright" says more than its relator, "author", does.
        Some(relator)
            if role.len() > 6 && !role.contains('/') && folded(role) != folded(relator.term) =>
        {
            vec![term("text", role), term("code", relator.code).with("authority", "marcrelator")]
        }
        Some(relator) => [term("text", relator.term), term("code", relator.code)]
            .map(|term| term.with("authority", "marcrelator"))
            .into(),
        None => vec![term("text", role)],
    }
}

/// MODS has fewer types than DCMI, so the URI keeps the difference.
pub fn resource_type(kind: ResourceType) -> Element {
    let collection = (kind.dcmi == "Collection").then_some("yes");
    element("typeOfResource")
        .with("valueURI", format!("{DCMI}{}", kind.dcmi))
        .with_some("collection", collection)
        .with_text(kind.mods)
}

pub fn rights_condition(rights: Rights) -> Element {
    element("accessCondition")
        .with("type", RIGHTS)
        .with(ns::href(), rights.uri)
        .with_text(rights.name)
}

/// Puts a record that we built in the schema's order, codes its roles and picks its key date.
pub fn finish(record: &mut Element) {
    record.visit_mut(&mut |element| match &*element.name.local {
        "role" if element.nodes.len() == 1 => {
            element.nodes = role_terms(&element.text()).into_iter().map(Node::Element).collect();
        }
        "location" | "cartographics" | "language" => {
            if let Some(rule) = schema::rule("", &element.name.local)
                .filter(|rule| matches!(rule.content, Content::Sequence(_)))
            {
                element.nodes.sort_by_key(|node| {
                    if let Node::Element(child) = node {
                        rule.child(&child.name.local)
                    } else {
                        None
                    }
                });
            }
        }
        "titleInfo" => element.nodes.sort_by_key(
            |node| !matches!(node, Node::Element(piece) if piece.name.local == "nonSort"),
        ),
        "nonSort" if element.raw_text().ends_with(char::is_alphanumeric) => {
            element.nodes = vec![Node::Text(element.text() + " ")];
        }
        "originInfo" => {
            // A range that the cataloguer gave is better than one that we worked out.
            let is_range = |date: &Element, is_derived: bool| {
                date.get("point").is_some() && date.is_shown_as(Show::Derived) == is_derived
            };
            if element.elements().any(|date| is_range(date, false)) {
                element.take_children(|date| {
                    is_range(date, true) && date.get("encoding") != Some("edtf")
                });
            }
        }
        _ => {}
    });
    let dates = record
        .elements_mut()
        .filter(|origin| origin.name.local == "originInfo")
        .flat_map(Element::elements_mut);
    let is_plain = |date: &Element| {
        date.get("encoding").is_some()
            && date.raw_text().bytes().all(|byte| byte.is_ascii_digit() || byte == b'-')
    };
    let rank = |date: &Element| {
        (date.get("keyDate").is_none(), DATES.iter().position(|name| *name == date.name.local))
    };
    if let Some(key) = dates.filter(|date| is_plain(date)).min_by_key(|date| rank(date)) {
        key.set("keyDate", "yes");
    }
    record.nodes.shrink_to_fit();
}
