//! Turns VRA Core 4 into MODS. A work is the object, and its images say which files show it.
//!
//! A VRA record groups its values in sets. A `titleSet`, say, has a `title` member for each
//! title. A set may also have a `display`, which says the same in words for readers.

use std::collections::HashMap;

use super::file_named_in_record;
use crate::describe::DescriptionEntry;
use crate::describe::mods::{self, element, put};
use crate::describe::values::date;
use crate::describe::values::rights::Rights;
use crate::finding::Location;
use crate::object::{Element, Node};
use crate::xml::ns;

/// The sets whose members become plain text, each with its MODS path.
const PLAIN_SETS: [(&str, &str); 10] = [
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
];

/// The sets whose members have structure, each with the MODS path for its display text when the
/// members are empty.
const STRUCTURED_SETS: [(&str, &str); 5] = [
    ("title", "titleInfo/title"),
    ("agent", "name/namePart"),
    ("subject", "subject/topic"),
    ("location", "location/physicalLocation"),
    ("rights", "accessCondition[@type='use and reproduction']"),
];

/// Splits a `vra` document into one for each work, which holds that work and then its images.
///
/// An image that names no work belongs to the one before it, or else to the first. In a document
/// without works, each image and each collection stands alone.
pub fn split_by_work(mut document: Element) -> Vec<Element> {
    let mut records = document.take_children(|_| true);
    let nested_works: Vec<Element> = records
        .iter_mut()
        .flat_map(|record| record.take_children(|inner| inner.name.local == "work"))
        .collect();
    records.extend(nested_works);
    let has_works = records.iter().any(|record| record.name.local == "work");

    let mut documents: Vec<Element> = Vec::new();
    let mut index_by_name = HashMap::new();
    let mut images = Vec::new();
    for record in records {
        match &*record.name.local {
            "collection" if has_works => {}
            "image" if has_works => images.push((record, documents.len().saturating_sub(1))),
            _ => {
                for name in [record.get("id"), record.get("refid")].into_iter().flatten() {
                    index_by_name.insert(name.to_owned(), documents.len());
                }
                documents.push(document.clone().with_child(record));
            }
        }
    }

    for (image, preceding_index) in images {
        let named_index = members(&image, "relation")
            .flat_map(|relation| [relation.get("relids"), relation.get("refid")])
            .flatten()
            .flat_map(str::split_whitespace)
            .find_map(|name| index_by_name.get(name).copied());
        documents[named_index.unwrap_or(preceding_index)].push(image);
    }
    documents
}

/// Builds the entry for a document that [`split_by_work`] makes. Each image gives its
/// files and a related item.
pub fn to_entry(document: &Element, location: &Location) -> Option<DescriptionEntry> {
    let work = document.elements().next()?;
    let mut entry =
        DescriptionEntry { record: to_mods(work), ..DescriptionEntry::new(location.clone()) };

    for image in document.descendants().filter(|element| element.name.local == "image") {
        let shelf_numbers = members(image, "location").filter_map(|member| member.text_at("refid"));
        let attributes =
            [image.get("href"), image.get("refid")].into_iter().flatten().map(str::to_owned);
        let file_names = shelf_numbers.chain(attributes).filter(|name| !name.is_empty());
        entry.files.extend(file_names.map(file_named_in_record));

        // An image that stands alone is itself the object.
        if !std::ptr::eq(image, work) {
            let item = Element { nodes: to_mods(image).nodes, ..element("relatedItem") };
            entry.record.push(item.with("type", "otherFormat").with("displayLabel", "Image"));
        }
    }

    mods::finish(&mut entry.record);
    // The MODS is Recto's work, so its faults are not reported.
    entry.record = mods::make_valid(entry.record, location, &mut Vec::new());
    Some(entry)
}

/// Returns the MODS for a VRA record: a work, an image or a collection.
fn to_mods(vra: &Element) -> Element {
    let mut record = mods::empty();

    put(&mut record, "identifier[@type='local']", vra.get("refid").unwrap_or_default());
    add_titles(vra, &mut record);
    for (set, path) in PLAIN_SETS {
        for member in members(vra, set) {
            put(&mut record, path, &join_leaf_texts(member));
        }
        put(&mut record, path, &lone_display(vra, set).unwrap_or_default());
    }

    put(&mut record, "physicalDescription/extent", &measurements(vra));
    add_subjects(vra, &mut record);
    add_relations(vra, &mut record);
    add_locations(vra, &mut record);
    add_rights(vra, &mut record);
    add_displays_and_notes(vra, &mut record);

    record
        .with_children(cited_licence(vra).map(mods::rights_condition))
        .with_children(members(vra, "agent").filter_map(agent_name))
        .with_children(origin_info(vra))
}

/// Adds the titles. The preferred one, or else the first, is the main title.
fn add_titles(vra: &Element, record: &mut Element) {
    let mut titles: Vec<&Element> = members(vra, "title").collect();
    titles.sort_by_key(|title| title.get("pref") != Some("true"));

    for (index, title) in titles.iter().enumerate() {
        let path = if index == 0 {
            "titleInfo/title"
        } else if title.get("type") == Some("translated") {
            "titleInfo[@type='translated']/title"
        } else {
            "titleInfo[@type='alternative']/title"
        };
        put(record, path, &title.text());
    }
}

/// Returns the display text of the measurements, or else a list such as `height 30 cm, width 20
/// cm`.
fn measurements(vra: &Element) -> String {
    if let Some(display) = vra.text_at("measurementsSet/display") {
        return display;
    }

    let measures = members(vra, "measurements").map(|measure| {
        let dimension = measure.get("type").unwrap_or_default();
        let unit = measure.get("unit").unwrap_or_default();
        format!("{dimension} {} {unit}", measure.text()).trim().to_owned()
    });
    measures.collect::<Vec<_>>().join(", ")
}

/// Adds each subject term as a place, a name or a topic, by its `type`.
fn add_subjects(vra: &Element, record: &mut Element) {
    for term in members(vra, "subject").flat_map(Element::elements) {
        let path = match term.get("type") {
            Some(kind) if kind.ends_with("Place") => "subject/geographic",
            Some(kind) if kind.ends_with("Name") => "subject/name/namePart",
            _ => "subject/topic",
        };
        put(record, path, &term.text());
    }
}

/// Adds a related item for each relation, except those between a work and its images.
fn add_relations(vra: &Element, record: &mut Element) {
    for relation in members(vra, "relation") {
        let path = match relation.get("type") {
            Some("imageOf" | "imageIs") => continue,
            Some("partOf" | "componentOf") => "relatedItem[@type='host']/titleInfo/title",
            _ => "relatedItem/titleInfo/title",
        };
        put(record, path, &relation.text());
    }
}

/// Adds the places where the work was made, found or kept, and its numbers there.
fn add_locations(vra: &Element, record: &mut Element) {
    for location in members(vra, "location") {
        let path = match location.get("type") {
            Some("creation" | "publication") => "originInfo/place/placeTerm[@type='text']",
            Some("discovery") => "subject[@displayLabel='Location Discovered']/geographic",
            Some("site" | "formerSite") => "subject/geographic",
            Some("formerOwner" | "formerRepository") => "note[@type='ownership']",
            _ => "location/physicalLocation",
        };

        for name in location.children("name") {
            put(record, path, &name.text());
        }
        for number in location.children("refid") {
            put(record, "location/shelfLocator", &number.text());
        }
    }
}

/// Adds the text, the holders and the copyright status of each `rights`.
fn add_rights(vra: &Element, record: &mut Element) {
    for rights in members(vra, "rights") {
        for text in rights.children("text") {
            put(record, "accessCondition[@type='use and reproduction']", &text.text());
        }
        for holder in rights.children("rightsHolder") {
            put(record, "accessCondition[@type='rights holder']", &holder.text());
        }

        let status = match rights.get("type") {
            Some("publicDomain") => "Public domain",
            Some("copyrighted") => "In copyright",
            Some("undetermined") => "Undetermined",
            _ => continue,
        };
        put(record, "note[@displayLabel='Copyright status']", status);
    }
}

/// Adds the display texts that stand in for empty members, that of the agents, and the notes of all
/// sets.
fn add_displays_and_notes(vra: &Element, record: &mut Element) {
    for (set, path) in STRUCTURED_SETS {
        put(record, path, &lone_display(vra, set).unwrap_or_default());
    }

    if let Some(credits) = display_beside_members(vra, "agent") {
        put(record, "note[@type='statement of responsibility']", &credits);
    }
    for notes in vra.elements().filter_map(|set| set.text_at("notes")) {
        put(record, "note", &notes);
    }
}

/// Returns the first standard rights statement or licence that a link or a text among the rights
/// cites.
fn cited_licence(vra: &Element) -> Option<Rights> {
    members(vra, "rights").flat_map(Element::descendants).find_map(|inner| {
        inner.get("href").and_then(Rights::cited_in).or_else(|| Rights::cited_in(&inner.text()))
    })
}

/// Returns an `agent` as a MODS `name`, or `None` if it has no name.
fn agent_name(agent: &Element) -> Option<Element> {
    let supplied_name = agent.find("name")?;
    let text = agent.text_at("name")?;
    let name_type =
        supplied_name.get("type").filter(|kind| ["personal", "corporate", "family"].contains(kind));
    let mut name = element("name").with_some("type", name_type);
    name.append_at("namePart", &text);

    if let Some(number) = supplied_name.get("refid").map(str::trim)
        && !number.is_empty()
    {
        let vocabulary = supplied_name.get("vocab");
        name.push(element("nameIdentifier").with_some("type", vocabulary).with_text(number));
    }

    // A name with figures in it has its years already.
    let years = ["dates/earliestDate", "dates/latestDate"]
        .map(|path| agent.text_at(path).unwrap_or_default());
    if years.iter().any(|year| !year.is_empty())
        && !text.contains(|next: char| next.is_ascii_digit())
    {
        name.push(element("namePart").with("type", "date").with_text(years.join("–")));
    }

    for description in ["attribution", "culture"].into_iter().filter_map(|path| agent.text_at(path))
    {
        name.append_at("description", description);
    }

    let roles = agent.children("role").map(Element::text).filter(|role| !role.is_empty());
    Some(name.with_children(roles.map(|role| element("role").with_leaf("roleTerm", role))))
}

/// Returns an `originInfo` with the record's dates, or `None` if it has none.
fn origin_info(vra: &Element) -> Option<Element> {
    // With one date, the display is that date as it was typed, and the numbers are its range.
    let has_one_date = members(vra, "date").count() == 1;
    let typed_date = if has_one_date { display_beside_members(vra, "date") } else { None };

    let mut origin = element("originInfo");
    for date in members(vra, "date") {
        let mut bounds: Vec<String> = ["earliestDate", "latestDate"]
            .into_iter()
            .filter_map(|local| date_bound(date, local))
            .collect();
        bounds.dedup();
        let empty_date = match date.get("type").unwrap_or_default() {
            "" | "creation" => element("dateCreated"),
            "publication" => element("dateIssued"),
            other => element("dateOther").with("type", other),
        };

        if let Some(typed) = &typed_date {
            add_date(&mut origin, empty_date.clone().with_text(typed));
            if let Some(start) = bounds.first()
                && let Some(end) = bounds.last()
            {
                add_date(&mut origin, empty_date.clone().with("point", "start").with_text(start));
                add_date(&mut origin, empty_date.with("point", "end").with_text(end));
            }
        } else if !bounds.is_empty() {
            add_date(&mut origin, empty_date.with_text(bounds.join("/")));
        }
    }

    if let Some(display) = lone_display(vra, "date") {
        add_date(&mut origin, element("dateCreated").with_text(display));
    }
    if origin.nodes.is_empty() { None } else { Some(origin) }
}

/// Returns a date's `earliestDate` or `latestDate` as a cataloguer would type it, such as `ca. 500
/// BCE`.
fn date_bound(date: &Element, local: &str) -> Option<String> {
    let mut text = date.text_at(local)?;

    // VRA counts without a year 0, so -500 is 500 BCE.
    if let Some(year) = text.strip_prefix('-') {
        text = format!("{} BCE", year.trim_start_matches('0'));
    }
    if date.find(local)?.get("circa") == Some("true") {
        text = format!("ca. {text}");
    }
    Some(text)
}

/// Adds a date element to an `originInfo`, with its standard forms if it can be read.
fn add_date(origin: &mut Element, typed: Element) {
    let forms = match date::parse(&typed.text(), None) {
        Some(date) => mods::date_forms(typed, &date),
        None => vec![typed],
    };
    origin.nodes.extend(forms.into_iter().map(Node::Element));
}

/// Returns the members of a record's set: for `title`, each `title` in a `titleSet`.
fn members<'a>(vra: &'a Element, set: &'a str) -> impl Iterator<Item = &'a Element> {
    let sets = vra.elements().filter(move |child| {
        child.name.local.strip_suffix("Set") == Some(set)
            && (child.name.namespace == ns::VRA || child.name.namespace == vra.name.namespace)
    });
    sets.flat_map(move |child| child.children(set))
}

/// Returns a set's display text if that is all it has, since no member has any text.
fn lone_display(vra: &Element, set: &str) -> Option<String> {
    if has_filled_member(vra, set) { None } else { display(vra, set) }
}

/// Returns a set's display text if a member has text too.
fn display_beside_members(vra: &Element, set: &str) -> Option<String> {
    if has_filled_member(vra, set) { display(vra, set) } else { None }
}

/// Returns a set's display text, if it has any.
fn display(vra: &Element, set: &str) -> Option<String> {
    vra.text_at(&format!("{set}Set/display"))
}

/// Returns whether any member of a set has text.
fn has_filled_member(vra: &Element, set: &str) -> bool {
    members(vra, set).any(|member| !member.text().is_empty())
}

/// Returns the texts of a member's innermost elements, joined by semicolons.
fn join_leaf_texts(member: &Element) -> String {
    let leaves = member.descendants().filter(|inner| inner.elements().next().is_none());
    let texts: Vec<String> = leaves.map(Element::text).filter(|text| !text.is_empty()).collect();
    texts.join("; ")
}
