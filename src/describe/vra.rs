//! A record as VRA Core 4: a work, and an image of it. The result passes the restricted schema too.

use std::collections::{BTreeMap, HashSet};

use super::statements::{Statement, statements};
use super::values::date;
use crate::object::Element;
use crate::xml::ns;

/// The places that a profile can name. Each has its set's member, with its `type`, and the child
/// that holds the text, with its `type`. Those that start with `image:` are the image's.
pub const PLACES: [(&str, [&str; 4]); 31] = [
    ("agent", ["agent", "", "name", ""]),
    ("agent:publisher", ["agent", "", "name", ""]),
    ("attribution", ["agent", "", "attribution", ""]),
    ("culturalContext", ["culturalContext", "", "", ""]),
    ("date", ["date", "", "", ""]),
    ("description", ["description", "", "", ""]),
    ("inscription", ["inscription", "", "text", ""]),
    ("location:creation", ["location", "creation", "name", "geographic"]),
    ("location:discovery", ["location", "discovery", "name", "geographic"]),
    ("location:repository", ["location", "repository", "name", ""]),
    ("refid", ["location", "other", "refid", "other"]),
    ("material", ["material", "medium", "", ""]),
    ("measurements", ["measurements", "", "", ""]),
    ("relation", ["relation", "relatedTo", "", ""]),
    ("relation:largerContextFor", ["relation", "largerContextFor", "", ""]),
    ("relation:partOf", ["relation", "partOf", "", ""]),
    ("relation:versionOf", ["relation", "versionOf", "", ""]),
    ("rights", ["rights", "", "text", ""]),
    ("rightsHolder", ["rights", "", "rightsHolder", ""]),
    ("source", ["source", "", "name", ""]),
    ("stateEdition", ["stateEdition", "edition", "name", ""]),
    ("stylePeriod", ["stylePeriod", "", "", ""]),
    ("subject", ["subject", "", "term", ""]),
    ("subject:place", ["subject", "", "term", "geographicPlace"]),
    ("technique", ["technique", "", "", ""]),
    ("textref", ["textref", "", "name", ""]),
    ("title", ["title", "", "", ""]),
    ("title:other", ["title", "other", "", ""]),
    ("worktype", ["worktype", "", "", ""]),
    ("image:description", ["description", "", "", ""]),
    ("image:refid", ["location", "repository", "refid", "other"]),
];

/// `id` is the object's, `page` its URL, and `image` that of its picture if it has one.
pub fn document(record: &Element, id: &str, page: &str, image: Option<&str>) -> Element {
    // The schema has the sets in the order of the alphabet.
    let (mut sets, mut seen) =
        ([BTreeMap::<_, Vec<Element>>::new(), BTreeMap::new()], HashSet::new());
    for statement in statements(record) {
        for (name, place) in PLACES
            .iter()
            .filter(|(name, _)| statement.mapping.vra.iter().any(|wanted| wanted == name))
        {
            if seen.insert((name, statement.text.clone(), statement.qualifier.clone())) {
                sets[usize::from(name.starts_with("image:"))]
                    .entry(place[0])
                    .or_default()
                    .push(member(name, *place, &statement));
            }
        }
    }
    let has_image = image.is_some() || !sets[1].is_empty();
    sets[1]
        .entry("relation")
        .or_default()
        .push(vra("relation").with("type", "imageOf").with("relids", "work"));
    let [work, picture] =
        sets.map(|sets| sets.into_iter().map(|(name, members)| set(name, members)));
    vra("vra")
        .with(
            ns::schema_location(),
            format!("{} http://www.loc.gov/standards/vracore/vra-strict.xsd", ns::VRA),
        )
        .with_child(
            vra("work").with("id", "work").with("refid", id).with("href", page).with_children(work),
        )
        .with_children(has_image.then(|| {
            vra("image").with("id", "image").with_some("href", image).with_children(picture)
        }))
}

/// Dates as they were typed go in their set's display, since a `date` has room only for numbers.
fn set(name: &str, mut members: Vec<Element>) -> Element {
    let typed: Vec<String> = members
        .iter_mut()
        .flat_map(|member| member.take_children(|child| child.name.local == "display"))
        .map(|display| display.text())
        .collect();
    let display = (!typed.is_empty()).then(|| vra("display").with_text(typed.join("; ")));
    Element::new(ns::VRA, format!("{name}Set")).with_children(display).with_children(members)
}

fn member(
    name: &str,
    [local, kind, holder, holder_kind]: [&'static str; 4],
    statement: &Statement,
) -> Element {
    let typed = |local, kind: &str| {
        vra(local).with_some("type", Some(kind).filter(|kind| !kind.is_empty()))
    };
    let member =
        typed(local, kind).with_some("href", statement.link.as_ref().filter(|_| local == "rights"));
    match name {
        "date" => dated(statement),
        _ if holder.is_empty() => {
            member.with_some("pref", (name == "title").then_some("true")).with_text(&statement.text)
        }
        "agent" | "agent:publisher" => {
            let role = name
                .strip_prefix("agent:")
                .or(statement.qualifier.as_deref())
                .map(|role| vra("role").with_text(role));
            member
                .with_leaf(holder, statement.code.as_ref().unwrap_or(&statement.text))
                .with_children(role)
        }
        _ => member.with_child(typed(holder, holder_kind).with_text(&statement.text)),
    }
}

fn dated(statement: &Statement) -> Element {
    let kind = match statement.qualifier.as_deref() {
        Some("dateCreated") => "creation",
        Some("dateIssued") => "publication",
        _ => "other",
    };
    let mut element = vra("date").with("type", kind).with_leaf("display", &statement.text);
    if let Some(date) = date::parse(&statement.text, None) {
        for (local, bound) in [("earliestDate", &date.earliest), ("latestDate", &date.latest)] {
            // VRA counts the years before the era without a year 0.
            let bound = bound.as_ref().map(|bound| {
                date::year(bound)
                    .filter(|year| *year <= 0)
                    .map_or(bound.clone(), |year| (year - 1).to_string())
            });
            element = element.with_children(bound.map(|bound| {
                vra(local)
                    .with_some("circa", date.edtf.contains(['~', '%']).then_some("true"))
                    .with_text(bound)
            }));
        }
    }
    element
}

fn vra(local: &'static str) -> Element {
    Element::new(ns::VRA, local)
}
