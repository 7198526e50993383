//! Writes a record as VRA Core 4: a work, and an image of it. The result passes the restricted
//! schema too.
//!
//! VRA groups values in sets. An `agentSet`, say, has an `agent` member for each agent.

use std::collections::{BTreeMap, HashSet};

use super::statements::{Statement, statements};
use super::values::date;
use crate::object::Element;
use crate::xml::ns;

/// The places in a VRA record that a profile can name for a field, each with the shape of its
/// elements.
///
/// Those that start with `image:` are in the image's record, and the others in the work's.
pub const TARGETS: [(&str, MemberShape); 31] = [
    ("agent", MemberShape::new("agent").with_child("name")),
    ("agent:publisher", MemberShape::new("agent").with_child("name")),
    ("attribution", MemberShape::new("agent").with_child("attribution")),
    ("culturalContext", MemberShape::new("culturalContext")),
    ("date", MemberShape::new("date")),
    ("description", MemberShape::new("description")),
    ("inscription", MemberShape::new("inscription").with_child("text")),
    (
        "location:creation",
        MemberShape::new("location").with_type("creation").with_typed_child("name", "geographic"),
    ),
    (
        "location:discovery",
        MemberShape::new("location").with_type("discovery").with_typed_child("name", "geographic"),
    ),
    (
        "location:repository",
        MemberShape::new("location").with_type("repository").with_child("name"),
    ),
    ("refid", MemberShape::new("location").with_type("other").with_typed_child("refid", "other")),
    ("material", MemberShape::new("material").with_type("medium")),
    ("measurements", MemberShape::new("measurements")),
    ("relation", MemberShape::new("relation").with_type("relatedTo")),
    ("relation:largerContextFor", MemberShape::new("relation").with_type("largerContextFor")),
    ("relation:partOf", MemberShape::new("relation").with_type("partOf")),
    ("relation:versionOf", MemberShape::new("relation").with_type("versionOf")),
    ("rights", MemberShape::new("rights").with_child("text")),
    ("rightsHolder", MemberShape::new("rights").with_child("rightsHolder")),
    ("source", MemberShape::new("source").with_child("name")),
    ("stateEdition", MemberShape::new("stateEdition").with_type("edition").with_child("name")),
    ("stylePeriod", MemberShape::new("stylePeriod")),
    ("subject", MemberShape::new("subject").with_child("term")),
    ("subject:place", MemberShape::new("subject").with_typed_child("term", "geographicPlace")),
    ("technique", MemberShape::new("technique")),
    ("textref", MemberShape::new("textref").with_child("name")),
    ("title", MemberShape::new("title")),
    ("title:other", MemberShape::new("title").with_type("other")),
    ("worktype", MemberShape::new("worktype")),
    ("image:description", MemberShape::new("description")),
    (
        "image:refid",
        MemberShape::new("location").with_type("repository").with_typed_child("refid", "other"),
    ),
];

/// The elements that hold a value in a set, as in `<location type="creation"><name
/// type="geographic">`.
#[derive(Clone, Copy)]
pub struct MemberShape {
    /// The name of the set's member.
    local: &'static str,
    /// The member's `type` attribute.
    member_type: Option<&'static str>,
    /// The name of the child that holds the text. `None` if the member holds it.
    child: Option<&'static str>,
    /// That child's `type` attribute.
    child_type: Option<&'static str>,
}

impl MemberShape {
    /// Returns the shape of a member that has no `type` and holds its text itself.
    const fn new(local: &'static str) -> Self {
        Self { local, member_type: None, child: None, child_type: None }
    }

    /// Gives the member a `type`.
    const fn with_type(self, member_type: &'static str) -> Self {
        Self { member_type: Some(member_type), ..self }
    }

    /// Puts the text in a child.
    const fn with_child(self, child: &'static str) -> Self {
        Self { child: Some(child), ..self }
    }

    /// Puts the text in a child that has a `type`.
    const fn with_typed_child(self, child: &'static str, child_type: &'static str) -> Self {
        Self { child: Some(child), child_type: Some(child_type), ..self }
    }
}

/// Returns the VRA document for a MODS record.
///
/// `id` is the object's id, `page_url` the address of its page, and `image_url` the address of its
/// picture if it has one.
pub fn document(record: &Element, id: &str, page_url: &str, image_url: Option<&str>) -> Element {
    let mut work_sets = Sets::new();
    let mut image_sets = Sets::new();
    let mut written = HashSet::new();

    for statement in statements(record) {
        for (place, shape) in TARGETS {
            if !statement.mapping.vra.iter().any(|wanted| *wanted == place) {
                continue;
            }

            let is_new =
                written.insert((place, statement.text.clone(), statement.qualifier.clone()));
            if is_new {
                let sets =
                    if place.starts_with("image:") { &mut image_sets } else { &mut work_sets };
                sets.entry(shape.local).or_default().push(member(place, shape, &statement));
            }
        }
    }

    let schema = format!("{} http://www.loc.gov/standards/vracore/vra-strict.xsd", ns::VRA);
    let work = element("work").with("id", "work").with("refid", id).with("href", page_url);
    let mut root = element("vra")
        .with(ns::schema_location(), schema)
        .with_child(work.with_children(set_elements(work_sets)));

    if image_url.is_some() || !image_sets.is_empty() {
        let link_to_work = element("relation").with("type", "imageOf").with("relids", "work");
        image_sets.entry("relation").or_default().push(link_to_work);

        let image = element("image").with("id", "image").with_some("href", image_url);
        root.push(image.with_children(set_elements(image_sets)));
    }
    root
}

/// The members of each set, by their name. The schema wants the sets in alphabetical order.
type Sets = BTreeMap<&'static str, Vec<Element>>;

/// Returns an element for each set, in order.
fn set_elements(sets: Sets) -> impl Iterator<Item = Element> {
    sets.into_iter().map(|(local, members)| set_element(local, members))
}

/// Wraps members in their set.
///
/// A `display` in a member moves up to the set. That is where dates go as they were typed, since a
/// `date` has room only for numbers.
fn set_element(local: &str, mut members: Vec<Element>) -> Element {
    let displays: Vec<String> = members
        .iter_mut()
        .flat_map(|member| member.take_children(|child| child.name.local == "display"))
        .map(|display| display.text())
        .collect();

    let mut set = Element::new(ns::VRA, format!("{local}Set"));
    if !displays.is_empty() {
        set.push(element("display").with_text(displays.join("; ")));
    }
    set.with_children(members)
}

/// Returns the member that holds a statement at one of the [`TARGETS`].
fn member(place: &str, shape: MemberShape, statement: &Statement) -> Element {
    if place == "date" {
        return date_member(statement);
    }

    let mut member = element(shape.local).with_some("type", shape.member_type);
    if shape.local == "rights" {
        member = member.with_some("href", statement.link.as_ref());
    }
    if place == "title" {
        member.set("pref", "true");
    }

    match shape.child {
        None => member.with_text(&statement.text),
        Some(child) if matches!(place, "agent" | "agent:publisher") => {
            let name = statement.code.as_ref().unwrap_or(&statement.text);
            let role = place.strip_prefix("agent:").or(statement.qualifier.as_deref());
            member
                .with_leaf(child, name)
                .with_children(role.map(|role| element("role").with_text(role)))
        }
        Some(child) => {
            let child = element(child).with_some("type", shape.child_type);
            member.with_child(child.with_text(&statement.text))
        }
    }
}

/// Returns a `date` with the text as its `display`, and with its bounds if it can be read.
fn date_member(statement: &Statement) -> Element {
    let date_type = match statement.qualifier.as_deref() {
        Some("dateCreated") => "creation",
        Some("dateIssued") => "publication",
        _ => "other",
    };
    let mut member = element("date").with("type", date_type).with_leaf("display", &statement.text);
    let Some(date) = date::parse(&statement.text, None) else { return member };

    let circa = if date.edtf.contains(['~', '%']) { Some("true") } else { None };
    for (local, bound) in [("earliestDate", &date.earliest), ("latestDate", &date.latest)] {
        let Some(bound) = bound else { continue };
        let text = match date::year(bound) {
            // VRA counts the years before the era without a year 0.
            Some(year) if year <= 0 => (year - 1).to_string(),
            _ => bound.clone(),
        };
        member.push(element(local).with_some("circa", circa).with_text(text));
    }
    member
}

/// Returns an empty element in the VRA namespace.
fn element(local: &'static str) -> Element {
    Element::new(ns::VRA, local)
}
