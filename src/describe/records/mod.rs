//! Records in XML: MODS, MARCXML, Dublin Core and VRA Core, alone or many in any wrapper.

mod dublin_core;
mod marc;
mod vra;

use std::path::Path;
use std::sync::Arc;

use crate::describe::profile::{Kind, Profile, Use, Visibility, conventions};
use crate::describe::values::language::Language;
use crate::describe::values::rights::Rights;
use crate::describe::values::{access, date, is_web_address};
use crate::describe::{Description, DescriptionReader, Entry, NamedFile, audit, mods};
use crate::finding::{Code, Finding, Location};
use crate::object::{Element, FieldDisplay, Show};
use crate::xml::{self, ns};

/// Whether the start of an XML file promises a record.
pub fn is_record(path: &Path, head: &[u8]) -> bool {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml")) {
        return false;
    }
    let head = crate::text::decode(head, None).text;
    let has = |signs: &[&str]| signs.iter().any(|sign| head.contains(sign));
    has(&[
        "<mods",
        ":mods",
        "MARC21/slim",
        "<leader>",
        "vracore4",
        "<vra",
        "purl.org/dc/",
        "<OAI-PMH",
    ]) && !has(&["<mets", ":mets", "<alto", "PcGts", "xmpmeta", "<fits", "<TEI"])
}

/// `path` is the file that has the element.
pub fn read(reader: &DescriptionReader, root: Element, path: &Path) -> Option<Description> {
    let mut sources = Vec::new();
    collect(root, &mut sources);
    let is_many = sources.len() > 1;
    let marked = sources.iter().find_map(conventions::profile_of).and_then(Profile::built_in);
    let profile =
        reader.profile.as_ref().map(Arc::clone).or(marked).unwrap_or_else(Profile::general);
    let (mut entries, mut findings) = (Vec::new(), Vec::new());
    for (source, number) in sources.into_iter().zip(1..) {
        let place = Location { record: is_many.then_some(number), ..path.into() };
        let original = is_many.then(|| xml::to_string(&source));
        for mut entry in convert(source, reader, &place) {
            apply(&profile, &mut entry);
            reader.complete(&mut entry, &profile);
            let known: Vec<String> =
                entry.findings.iter().map(|finding| finding.message.clone()).collect();
            let audited = audit::supplied(&entry.record, Some(&entry.staff), &profile, &place);
            entry
                .findings
                .extend(audited.into_iter().filter(|finding| !known.contains(&finding.message)));
            entries.push(Entry { original: original.clone(), ..entry });
        }
    }
    if reader.profile.is_none() && profile.name != Profile::general().name {
        findings.push(
            Finding::notice(
                Code::ProfileChosen,
                path,
                format!("By its fields, the file is read with the profile \"{}\".", profile.name),
            )
            .with_fix("--profile names another."),
        );
    }
    (!entries.is_empty()).then_some(Description { profile, entries, findings })
}

/// Finds the elements that are each a record, or in VRA's case a set of them.
fn collect(mut element: Element, sources: &mut Vec<Element>) {
    let is_dublin_core =
        element.elements().any(|child| matches!(&*child.name.namespace, ns::DC | ns::DCTERMS));
    match &*element.name.local {
        "mods" => sources.push(element),
        "record" if element.find("datafield").is_some() => sources.push(element),
        "vra" => sources.extend(vra::works(element)),
        _ if is_dublin_core => sources.push(element),
        _ => element.take_children(|_| true).into_iter().for_each(|child| collect(child, sources)),
    }
}

fn convert(source: Element, reader: &DescriptionReader, place: &Location) -> Vec<Entry> {
    let mut entry = Entry::new(place.clone());
    match &*source.name.local {
        "mods" => {
            entry.record = mods::valid(source, place, &mut entry.findings);
            add_standard_dates(&mut entry.record, reader.date_order);
            add_codes(&mut entry.record);
        }
        "record" if source.find("datafield").is_some() => {
            entry.record = mods::valid(marc::to_mods(&source), place, &mut Vec::new());
        }
        "vra" => return vra::entries(&source, place),
        _ => return vec![dublin_core::entry(&source, reader, place)],
    }
    vec![named(entry)]
}

/// Notes what the record calls itself and its files.
fn named(mut entry: Entry) -> Entry {
    let record = &entry.record;
    let own = record.children("identifier").filter(|identifier| {
        identifier.get("invalid").is_none()
            && !identifier.get("type").is_some_and(conventions::is_internal_identifier)
    });
    let (local, others): (Vec<_>, Vec<_>) = own.partition(|identifier| {
        identifier.get("type").is_none_or(|kind| kind.eq_ignore_ascii_case("local"))
    });
    let identifiers =
        local.into_iter().chain(record.find("recordInfo/recordIdentifier")).chain(others);
    entry.identifiers = identifiers
        .map(Element::text)
        .filter(|text| !text.is_empty() && !is_web_address(text))
        .collect();
    let addresses = record
        .children("location")
        .flat_map(|location| location.children("url"))
        .filter(|url| url.get("access") != Some("preview"))
        .chain(record.children("identifier"));
    let files = addresses.map(Element::text).filter(|text| {
        !entry.identifiers.contains(text)
            && mime_guess::from_path(text).first().is_some_and(|mime| mime.type_() != "text")
    });
    entry.files.extend(files.map(|name| NamedFile {
        name,
        purpose: Use::File,
        rank: 0,
        column: None,
    }));
    entry
}

/// Gives EDTF and a range to a record that has no date in any standard form.
fn add_standard_dates(record: &mut Element, order: Option<date::Order>) {
    let is_coded =
        |child: &Element| child.get("encoding").is_some() || child.get("point").is_some();
    for origin in record
        .elements_mut()
        .filter(|origin| origin.name.is(ns::MODS, "originInfo") && !origin.elements().any(is_coded))
    {
        let read = |typed: &Element| {
            Some((
                typed.clone(),
                date::parse(&typed.text(), order).filter(|date| date.doubt.is_none())?,
            ))
        };
        let added: Vec<Element> = origin
            .elements()
            .filter_map(read)
            .flat_map(|(typed, date)| mods::dated(typed, &date).into_iter().skip(1))
            .collect();
        for date in added {
            origin.push(date);
        }
    }
}

/// Gives a language, a role or a licence that is only named its code or its URI too.
fn add_codes(record: &mut Element) {
    record.visit_mut(&mut |element| {
        let is_uncoded = element.name.namespace == ns::MODS
            && element.nodes.len() == 1
            && element.elements().all(|term| term.get("type") != Some("code"));
        let coded = match &*element.name.local {
            "language" if is_uncoded => Language::parse(&element.text()).map(mods::language_terms),
            "role" if is_uncoded => Some(mods::role_terms(&element.text())),
            "accessCondition"
                if is_uncoded
                    && element.get_in(ns::XLINK, "href").is_none()
                    && !access::is_limit(element) =>
            {
                return Rights::parse(&element.text())
                    .into_iter()
                    .for_each(|rights| element.set(ns::href(), rights.uri));
            }
            _ => None,
        };
        coded
            .into_iter()
            .flatten()
            .filter(|term| term.get("type") == Some("code"))
            .for_each(|code| element.push(code));
    });
}

/// Moves what the profile keeps for staff out of the record, and marks what it hides or renames.
fn apply(profile: &Profile, entry: &mut Entry) {
    fn within(profile: &Profile, record: &mut Element, staff: &mut Element) {
        for (field, path) in
            profile.own_fields().filter_map(|field| Some((field, field.mods.as_ref()?)))
        {
            let show = if profile.genre_in_title && field.uses.contains(&Use::Title) {
                Show::WithGenre
            } else {
                field.hint("").show
            };
            // A sort date shares its kind of note with others, and the title its path.
            let main_title = mods::main_title(record).and_then(|title| title.text_at("title"));
            let is_meant = |leaf: &Element| match field.kind {
                Kind::SortDate => conventions::is_sort_date(&leaf.text()),
                _ => show != Show::WithGenre || Some(leaf.text()) == main_title,
            };
            path.retain(record, &mut |leaf| {
                if field.visibility == Visibility::Staff {
                    path.add(staff, vec![leaf.clone()]);
                } else if (show != Show::Shown || field.shown_as.is_some())
                    && is_meant(leaf)
                    && leaf.display().is_none()
                {
                    leaf.set_display(FieldDisplay::new(field.shown_label(), show));
                }
                if field.is_unsearched() && is_meant(leaf) {
                    leaf.leave_unsearched();
                }
                field.visibility != Visibility::Staff
            });
        }
        record
            .elements_mut()
            .filter(|item| item.name.local == "relatedItem")
            .for_each(|item| within(profile, item, staff));
    }
    within(profile, &mut entry.record, &mut entry.staff);
}
