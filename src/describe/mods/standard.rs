//! Writes dates, languages, roles, types and rights in their standard forms, beside what was typed.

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

/// The `type` of an `accessCondition` that states rights or a licence.
pub const RIGHTS_CONDITION_TYPE: &str = "use and reproduction";

/// The date elements of `originInfo`, from the best to the worst choice for the object's date.
const DATES: [&str; 7] = [
    "dateCreated",
    "dateIssued",
    "dateOther",
    "dateCaptured",
    "copyrightDate",
    "dateValid",
    "dateModified",
];

/// A typed role of up to this many bytes is taken for a code or an abbreviation.
const MAX_ABBREVIATION_LEN: usize = 6;

/// Returns the elements for a date: as it was typed, then in EDTF, then its start and end for
/// sorting.
///
/// `typed` holds the text that `date` was parsed from. A form that would repeat an earlier one is
/// left out. An element that is not a date of `originInfo` is returned alone.
pub fn date_forms(mut typed: Element, date: &Date) -> Vec<Element> {
    let is_edtf = typed.raw_text() == date.edtf;
    let is_end_of_range = typed.get("point").is_some();
    if (is_end_of_range && is_edtf) || !is_origin_date(&typed) {
        return vec![typed];
    }

    let mut forms =
        if is_edtf { Vec::new() } else { vec![derived_date(&typed, &date.edtf, "edtf")] };
    if date.earliest.as_ref() != Some(&date.edtf) && !is_end_of_range {
        for (point, bound) in [("start", &date.earliest), ("end", &date.latest)] {
            let Some(bound) = bound else { continue };
            // W3CDTF has no year before the common era.
            let encoding = if bound.starts_with('-') { "iso8601" } else { "w3cdtf" };
            forms.push(derived_date(&typed, bound, encoding).with("point", point));
        }
    }

    typed.attributes.retain(|(name, _)| !name.is("", "encoding") && !name.is("", "keyDate"));
    if is_edtf {
        typed.set("encoding", "edtf");
    }
    if date.edtf.contains(['~', '%']) {
        typed.set("qualifier", "approximate");
    } else if date.edtf.contains('?') {
        typed.set("qualifier", "questionable");
    }

    forms.insert(0, typed);
    forms
}

/// Returns each date in the record's `originInfo` as it was typed, with its EDTF form if it has
/// one.
pub fn dates(record: &Element) -> Vec<(String, Option<String>)> {
    let origin_children = record.children("originInfo").flat_map(Element::elements);
    let mut elements = origin_children.filter(|child| is_origin_date(child)).peekable();

    let mut dates = Vec::new();
    while let Some(typed) = elements.next() {
        let stored_edtf =
            elements.next_if(|next| is_derived(next) && next.get("encoding") == Some("edtf"));
        let text = typed.text();
        if is_derived(typed) || text.is_empty() {
            continue;
        }

        let edtf = match stored_edtf {
            Some(stored) => Some(stored.text()),
            None => date::parse(&text, None).map(|date| date.edtf),
        };
        dates.push((text, edtf));
    }
    dates
}

/// Returns two `languageTerm`s for a language: its code and its name.
pub fn language_terms(language: Language) -> Vec<Element> {
    let (code, authority) = language.code();
    vec![
        element("languageTerm").with("type", "code").with("authority", authority).with_text(code),
        element("languageTerm").with("type", "text").with_text(language.name()),
    ]
}

/// Returns the `roleTerm`s for a role: its name and its MARC relator code. A role that is not a
/// MARC relator stays as it was typed.
pub fn role_terms(role: &str) -> Vec<Element> {
    let Some(relator) = Relator::parse(role) else {
        return vec![role_term("text", role)];
    };

    // "Playwright" says more than its relator, "author", does.
    let says_more = role.len() > MAX_ABBREVIATION_LEN
        && !role.contains('/')
        && folded(role) != folded(relator.term);
    let name = if says_more {
        role_term("text", role)
    } else {
        role_term("text", relator.term).with("authority", "marcrelator")
    };
    vec![name, role_term("code", relator.code).with("authority", "marcrelator")]
}

/// Returns a `typeOfResource`. MODS has fewer types than DCMI, so its URI names the DCMI type.
pub fn resource_type(kind: ResourceType) -> Element {
    let mut element = element("typeOfResource").with("valueURI", format!("{DCMI}{}", kind.dcmi));
    if kind.dcmi == "Collection" {
        element.set("collection", "yes");
    }
    element.with_text(kind.mods)
}

/// Returns an `accessCondition` with the name and the URI of a rights statement or a licence.
pub fn rights_condition(rights: Rights) -> Element {
    element("accessCondition")
        .with("type", RIGHTS_CONDITION_TYPE)
        .with(ns::href(), rights.uri)
        .with_text(rights.name)
}

/// Finishes a record that Recto has built: puts children in the schema's order, adds the codes of
/// roles, and marks the key date.
pub fn finish(record: &mut Element) {
    record.visit_mut(&mut finish_element);
    mark_key_date(record);
    record.nodes.shrink_to_fit();
}

/// Does the part of [`finish`] that concerns a single element.
fn finish_element(element: &mut Element) {
    match &*element.name.local {
        "role" if element.nodes.len() == 1 => {
            element.nodes = role_terms(&element.text()).into_iter().map(Node::Element).collect();
        }
        "location" | "cartographics" | "language" => sort_into_schema_order(element),
        // A leading article comes before the title.
        "titleInfo" => element.nodes.sort_by_key(
            |node| !matches!(node, Node::Element(piece) if piece.name.local == "nonSort"),
        ),
        "nonSort" if element.raw_text().ends_with(char::is_alphanumeric) => {
            element.nodes = vec![Node::Text(element.text() + " ")];
        }
        "originInfo" => prefer_typed_range(element),
        _ => {}
    }
}

/// Sorts an element's children, if the schema sets an order for them.
fn sort_into_schema_order(element: &mut Element) {
    if let Some(rule) = schema::rule("", &element.name.local)
        && matches!(rule.content, Content::Sequence(_))
    {
        element.nodes.sort_by_key(|node| match node {
            Node::Element(child) => rule.child_slot(&child.name.local).map(|slot| slot.position),
            Node::Text(_) => None,
        });
    }
}

/// Removes the derived starts and ends from an `originInfo` in which the cataloguer gave a start or
/// an end, since those are better.
fn prefer_typed_range(origin: &mut Element) {
    let has_typed_range =
        origin.elements().any(|date| date.get("point").is_some() && !is_derived(date));
    if has_typed_range {
        origin.take_children(|date| {
            date.get("point").is_some() && is_derived(date) && date.get("encoding") != Some("edtf")
        });
    }
}

/// Sets `keyDate` on the date to sort by: one that has it already, or else the first by the order
/// of [`DATES`].
fn mark_key_date(record: &mut Element) {
    let origins = record.elements_mut().filter(|child| child.name.local == "originInfo");
    let candidates = origins.flat_map(Element::elements_mut).filter(|date| is_sortable(date));
    let best = candidates.min_by_key(|date| {
        let rank = DATES.iter().position(|name| *name == date.name.local);
        (date.get("keyDate").is_none(), rank)
    });

    if let Some(date) = best {
        date.set("keyDate", "yes");
    }
}

/// Returns whether a date has an encoding, and consists only of digits and hyphens.
fn is_sortable(date: &Element) -> bool {
    date.get("encoding").is_some()
        && date.raw_text().bytes().all(|byte| byte.is_ascii_digit() || byte == b'-')
}

/// Returns whether the element is one of [`DATES`].
fn is_origin_date(element: &Element) -> bool {
    DATES.contains(&&*element.name.local)
}

/// Returns whether Recto worked this date out from one that was typed.
fn is_derived(date: &Element) -> bool {
    date.is_shown_as(Show::Derived)
}

/// Returns another form of the date `typed`, with the same name and `point`, marked as derived.
fn derived_date(typed: &Element, text: &str, encoding: &str) -> Element {
    let named = Element { name: typed.name.clone(), ..Element::default() };
    let mut derived = named.with("encoding", encoding).with_text(text);
    derived.set_display(FieldDisplay::new("", Show::Derived));
    derived.with_some("point", typed.get("point"))
}

/// Returns a `roleTerm` whose `type` is `kind`, which is `text` or `code`.
fn role_term(kind: &str, text: &str) -> Element {
    element("roleTerm").with("type", kind).with_text(text)
}
