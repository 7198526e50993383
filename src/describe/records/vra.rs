//! VRA Core 4 as MODS. A work is the object, and its images say which files show it.

use std::collections::HashMap;

use crate::describe::mods::{self, element};
use crate::describe::profile::Use;
use crate::describe::values::date;
use crate::describe::values::rights::Rights;
use crate::describe::{Entry, NamedFile};
use crate::finding::Location;
use crate::object::{Element, Node};
use crate::xml::ns;

/// Splits a document into one for each work, with the images of that work. An image that names
/// none belongs to the work before it, or else stands alone.
pub fn works(mut document: Element) -> Vec<Element> {
    let (mut works, mut named) = (Vec::<Element>::new(), HashMap::new());
    let mut records = document.take_children(|_| true);
    for record in &mut records {
        record
            .take_children(|inner| inner.name.local == "work")
            .into_iter()
            .for_each(|work| document.push(work));
    }
    records.extend(document.take_children(|_| true));
    let has_works = records.iter().any(|record| record.name.local == "work");
    let (mut images, mut last) = (Vec::new(), None);
    for record in
        records.into_iter().filter(|record| record.name.local != "collection" || !has_works)
    {
        if record.name.local == "image" && has_works {
            images.push((last, record));
        } else {
            named.extend(
                [record.get("id"), record.get("refid")]
                    .into_iter()
                    .flatten()
                    .map(|name| (name.to_owned(), works.len())),
            );
            last = Some(works.len());
            works.push(document.clone().with_child(record));
        }
    }
    for (before, image) in images {
        let relations = members(&image, "relation")
            .flat_map(|relation| [relation.get("relids"), relation.get("refid")])
            .flatten();
        let work = relations
            .flat_map(str::split_whitespace)
            .find_map(|name| named.get(name).copied())
            .or(before)
            .unwrap_or_default();
        works[work].push(image);
    }
    works
}

/// `document` is one of those that [`works`] makes.
pub fn entries(document: &Element, place: &Location) -> Vec<Entry> {
    let Some(work) = document.elements().next() else { return Vec::new() };
    let mut entry = Entry { record: record(work), ..Entry::new(place.clone()) };
    for image in document.descendants().filter(|image| image.name.local == "image") {
        let names =
            members(image, "location").filter_map(|location| location.text_at("refid")).chain(
                [image.get("href"), image.get("refid")].into_iter().flatten().map(str::to_owned),
            );
        entry.files.extend(names.filter(|name| !name.is_empty()).map(|name| NamedFile {
            name,
            purpose: Use::File,
            rank: 0,
            column: None,
        }));
        if !std::ptr::eq(image, work) {
            entry.record.push(
                Element { nodes: record(image).nodes, ..element("relatedItem") }
                    .with("type", "otherFormat")
                    .with("displayLabel", "Image"),
            );
        }
    }
    mods::finish(&mut entry.record);
    entry.record = mods::valid(entry.record, place, &mut Vec::new());
    vec![super::named(entry)]
}

fn record(source: &Element) -> Element {
    let mut record = mods::empty();
    let mut put = |path: &str, text: &str| mods::put(&mut record, path, text);
    put("identifier[@type='local']", source.get("refid").unwrap_or_default());
    let mut titles: Vec<&Element> = members(source, "title").collect();
    titles.sort_by_key(|title| title.get("pref") != Some("true"));
    for (index, title) in titles.iter().enumerate() {
        let path = if index == 0 {
            "titleInfo/title"
        } else if title.get("type") == Some("translated") {
            "titleInfo[@type='translated']/title"
        } else {
            "titleInfo[@type='alternative']/title"
        };
        put(path, &title.text());
    }
    for (name, path) in [
        ("worktype", "genre"),
        ("description", "abstract"),
        ("culturalContext", "subject[@displayLabel='Culture']/topic"),
        ("stylePeriod", "subject[@displayLabel='Style/Period']/topic"),
        ("material", "physicalDescription/form[@type='material']"),
        ("technique", "physicalDescription/form[@type='technique']"),
        ("inscription", "note[@type='inscription']"),
        ("stateEdition", "originInfo/edition"),
        ("source", "relatedItem[@type='original']/titleInfo/title"),
        ("textref", "relatedItem[@type='isReferencedBy']/titleInfo/title"),
    ] {
        members(source, name).for_each(|member| put(path, &spaced(member)));
        put(path, &lone_display(source, name));
    }
    let measures = members(source, "measurements").map(|measure| {
        [
            measure.get("type").unwrap_or_default(),
            &measure.text(),
            measure.get("unit").unwrap_or_default(),
        ]
        .join(" ")
        .trim()
        .to_owned()
    });
    put(
        "physicalDescription/extent",
        &source
            .text_at("measurementsSet/display")
            .unwrap_or_else(|| measures.collect::<Vec<_>>().join(", ")),
    );
    for term in members(source, "subject").flat_map(Element::elements) {
        let kind = term.get("type").unwrap_or_default();
        put(
            if kind.ends_with("Place") {
                "subject/geographic"
            } else if kind.ends_with("Name") {
                "subject/name/namePart"
            } else {
                "subject/topic"
            },
            &term.text(),
        );
    }
    for relation in members(source, "relation")
        .filter(|relation| !matches!(relation.get("type"), Some("imageOf" | "imageIs")))
    {
        put(
            if matches!(relation.get("type"), Some("partOf" | "componentOf")) {
                "relatedItem[@type='host']/titleInfo/title"
            } else {
                "relatedItem/titleInfo/title"
            },
            &relation.text(),
        );
    }
    add_places_and_rights(source, &mut record);
    record.with_children(members(source, "agent").filter_map(name)).with_children(origin(source))
}

fn add_places_and_rights(source: &Element, record: &mut Element) {
    let mut put = |path: &str, text: &str| mods::put(record, path, text);
    for location in members(source, "location") {
        let path = match location.get("type") {
            Some("creation" | "publication") => "originInfo/place/placeTerm[@type='text']",
            Some("discovery") => "subject[@displayLabel='Location Discovered']/geographic",
            Some("site" | "formerSite") => "subject/geographic",
            Some("formerOwner" | "formerRepository") => "note[@type='ownership']",
            _ => "location/physicalLocation",
        };
        location.children("name").for_each(|name| put(path, &name.text()));
        location.children("refid").for_each(|number| put("location/shelfLocator", &number.text()));
    }
    for rights in members(source, "rights") {
        rights
            .children("text")
            .for_each(|text| put("accessCondition[@type='use and reproduction']", &text.text()));
        rights
            .children("rightsHolder")
            .for_each(|holder| put("accessCondition[@type='rights holder']", &holder.text()));
        let status = [
            ("publicDomain", "Public domain"),
            ("copyrighted", "In copyright"),
            ("undetermined", "Undetermined"),
        ];
        put(
            "note[@displayLabel='Copyright status']",
            status
                .iter()
                .find(|(kind, _)| rights.get("type") == Some(kind))
                .map_or("", |(_, words)| words),
        );
    }
    for (name, path) in [
        ("title", "titleInfo/title"),
        ("agent", "name/namePart"),
        ("subject", "subject/topic"),
        ("location", "location/physicalLocation"),
        ("rights", "accessCondition[@type='use and reproduction']"),
    ] {
        put(path, &lone_display(source, name));
    }
    put(
        "note[@type='statement of responsibility']",
        &source
            .text_at("agentSet/display")
            .filter(|_| lone_display(source, "agent").is_empty())
            .unwrap_or_default(),
    );
    source.elements().filter_map(|set| set.text_at("notes")).for_each(|notes| put("note", &notes));
    let mut addresses = members(source, "rights")
        .flat_map(Element::descendants)
        .flat_map(|inner| [inner.get("href").map(str::to_owned), Some(inner.text())])
        .flatten();
    let licence = addresses.find_map(|text| Rights::cited_in(&text)).map(mods::rights_condition);
    record.nodes.extend(licence.map(Node::Element));
}

fn name(agent: &Element) -> Option<Element> {
    let kind = agent
        .find("name")?
        .get("type")
        .filter(|kind| ["personal", "corporate", "family"].contains(kind));
    let (text, mut name) = (agent.text_at("name")?, element("name").with_some("type", kind));
    let years = ["dates/earliestDate", "dates/latestDate"]
        .map(|path| agent.text_at(path).unwrap_or_default());
    name.append_at("namePart", &text);
    if let Some((number, list)) = agent.find("name").and_then(|own| {
        Some((own.get("refid").filter(|number| !number.trim().is_empty())?, own.get("vocab")))
    }) {
        name.push(element("nameIdentifier").with_some("type", list).with_text(number.trim()));
    }
    if years.iter().any(|year| !year.is_empty())
        && !text.contains(|next: char| next.is_ascii_digit())
    {
        name.push(element("namePart").with("type", "date").with_text(years.join("–")));
    }
    ["attribution", "culture"]
        .into_iter()
        .filter_map(|path| agent.text_at(path))
        .for_each(|text| name.append_at("description", text));
    let roles = agent.children("role").map(Element::text).filter(|role| !role.is_empty());
    Some(name.with_children(roles.map(|role| element("role").with_leaf("roleTerm", role))))
}

fn origin(source: &Element) -> Option<Element> {
    let mut origin = element("originInfo");
    let mut add = |typed: Element| {
        origin.nodes.extend(
            date::parse(&typed.text(), None)
                .map_or_else(|| vec![typed.clone()], |date| mods::dated(typed.clone(), &date))
                .into_iter()
                .map(Node::Element),
        );
    };
    let shown =
        source.text_at("dateSet/display").filter(|_| lone_display(source, "date").is_empty());
    for (date, index) in members(source, "date").zip(0..) {
        // A negative year is one before the era, as it is counted without a year 0.
        let end = |path| {
            let text = date.text_at(path)?;
            let year = text
                .strip_prefix('-')
                .map_or(text.clone(), |year| format!("{} BCE", year.trim_start_matches('0')));
            Some(if date.find(path)?.get("circa") == Some("true") {
                format!("ca. {year}")
            } else {
                year
            })
        };
        let mut ends: Vec<String> =
            ["earliestDate", "latestDate"].into_iter().filter_map(end).collect();
        ends.dedup();
        let typed = match date.get("type").unwrap_or_default() {
            "" | "creation" => element("dateCreated"),
            "publication" => element("dateIssued"),
            other => element("dateOther").with("type", other),
        };
        // With one date, the display is that date as it was typed, and the numbers are its range.
        match shown.as_ref().filter(|_| index == 0 && members(source, "date").count() == 1) {
            Some(shown) => {
                add(typed.clone().with_text(shown));
                let points = [("start", ends.first()), ("end", ends.last())];
                points.into_iter().filter_map(|(point, end)| Some((point, end?))).for_each(
                    |(point, end)| add(typed.clone().with("point", point).with_text(end)),
                );
            }
            None if !ends.is_empty() => add(typed.with_text(ends.join("/"))),
            None => {}
        }
    }
    Some(lone_display(source, "date"))
        .filter(|text| !text.is_empty())
        .into_iter()
        .for_each(|text| add(element("dateCreated").with_text(text)));
    Some(origin).filter(|origin| !origin.nodes.is_empty())
}

fn members<'a>(record: &'a Element, name: &'a str) -> impl Iterator<Item = &'a Element> {
    let is_set = move |set: &&Element| {
        set.name.local.strip_suffix("Set") == Some(name)
            && (set.name.namespace == ns::VRA || set.name.namespace == record.name.namespace)
    };
    record.elements().filter(is_set).flat_map(move |set| set.children(name))
}

/// A set's display text, where its members are all empty.
fn lone_display(record: &Element, name: &str) -> String {
    let is_lone = members(record, name).all(|member| member.text().is_empty());
    record.text_at(&format!("{name}Set/display")).filter(|_| is_lone).unwrap_or_default()
}

fn spaced(member: &Element) -> String {
    let leaves =
        member.descendants().filter(|leaf| leaf.elements().next().is_none()).map(Element::text);
    leaves.filter(|text| !text.is_empty()).collect::<Vec<_>>().join("; ")
}
