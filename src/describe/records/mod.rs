//! Reads records in XML: MODS, MARCXML, Dublin Core and VRA Core, alone or many in any wrapper.

mod dublin_core;
mod enrich;
mod marc;
mod marc_field;
mod vra;

use std::path::Path;

use crate::describe::profile::{Profile, Use, conventions};
use crate::describe::values::is_web_url;
use crate::describe::{Description, DescriptionEntry, DescriptionReader, NamedFile, audit, mods};
use crate::finding::{Code, Finding, Location};
use crate::object::Element;
use crate::xml::{self, ns};

/// Text near the start of an XML file which suggests that it holds a record.
const RECORD_SIGNS: [&str; 8] =
    ["<mods", ":mods", "MARC21/slim", "<leader>", "vracore4", "<vra", "purl.org/dc/", "<OAI-PMH"];

/// Text that marks another kind of XML file, even though that may have a record inside.
const OTHER_FORMAT_SIGNS: [&str; 7] =
    ["<mets", ":mets", "<alto", "PcGts", "xmpmeta", "<fits", "<TEI"];

/// Returns whether a file is XML that seems to hold a record. `head` is the start of the file.
pub fn is_record(path: &Path, head: &[u8]) -> bool {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml")) {
        return false;
    }

    let head = crate::text::decode(head, None).text;
    RECORD_SIGNS.iter().any(|sign| head.contains(sign))
        && !OTHER_FORMAT_SIGNS.iter().any(|sign| head.contains(sign))
}

/// Reads all the records in `root`, which is an element of the file at `path`. Returns `None` if
/// there are none.
pub fn read(reader: &DescriptionReader, root: Element, path: &Path) -> Option<Description> {
    let mut supplied_records = Vec::new();
    collect_records(root, &mut supplied_records);
    let is_one_of_many = supplied_records.len() > 1;

    let detected_profile =
        supplied_records.iter().find_map(conventions::profile_of).and_then(Profile::built_in);
    let profile =
        reader.profile.clone().or(detected_profile).unwrap_or_else(Profile::default_profile);

    let mut entries = Vec::new();
    for (supplied, number) in supplied_records.into_iter().zip(1..) {
        let mut location = Location::from(path);
        let mut original = None;
        if is_one_of_many {
            location.record = Some(number);
            original = Some(xml::to_string(&supplied));
        }

        let Some(mut entry) = to_entry(supplied, reader, &location) else { continue };
        enrich::apply_profile(&profile, &mut entry.record, &mut entry.staff_record);
        reader.add_defaults(&mut entry, &profile);
        add_audit_findings(&mut entry, &profile, &location);
        entries.push(DescriptionEntry { original, ..entry });
    }
    if entries.is_empty() {
        return None;
    }

    let mut findings = Vec::new();
    if reader.profile.is_none() && profile.name != Profile::default_profile().name {
        let message =
            format!("By its fields, the file is read with the profile \"{}\".", profile.name);
        let finding = Finding::notice(Code::ProfileChosen, path, message);
        findings.push(finding.with_fix("--profile names another."));
    }
    Some(Description { profile, entries, findings })
}

/// Adds to `records` each record in `element`, however deeply it is wrapped. A VRA document gives
/// one for each work.
fn collect_records(mut element: Element, records: &mut Vec<Element>) {
    let is_dublin_core =
        element.elements().any(|child| matches!(&*child.name.namespace, ns::DC | ns::DCTERMS));

    match &*element.name.local {
        "mods" => records.push(element),
        "vra" => records.extend(vra::split_by_work(element)),
        _ if is_marc_record(&element) || is_dublin_core => records.push(element),
        _ => {
            for child in element.take_children(|_| true) {
                collect_records(child, records);
            }
        }
    }
}

/// Returns whether the element is a MARC record. OAI-PMH calls its wrappers `record` too.
fn is_marc_record(element: &Element) -> bool {
    element.name.local == "record" && element.find("datafield").is_some()
}

/// Turns a record in any of the four formats into an entry with a valid MODS record.
fn to_entry(
    supplied: Element,
    reader: &DescriptionReader,
    location: &Location,
) -> Option<DescriptionEntry> {
    let mut entry = DescriptionEntry::new(location.clone());

    match &*supplied.name.local {
        "mods" => {
            entry.record = mods::make_valid(supplied, location, &mut entry.findings);
            enrich::add_standard_dates(&mut entry.record, reader.date_order);
            enrich::add_codes(&mut entry.record);
        }
        "vra" => entry = vra::to_entry(&supplied, location)?,
        _ if is_marc_record(&supplied) => {
            // The MODS is Recto's work, so its faults are not reported.
            entry.record = mods::make_valid(marc::to_mods(&supplied), location, &mut Vec::new());
        }
        _ => entry = dublin_core::to_entry(&supplied, reader, location),
    }

    entry.identifiers = identifiers(&entry.record);
    add_linked_files(&mut entry);
    Some(entry)
}

/// Returns a record's identifiers, the best first: local ones, then the record's identifier, then
/// the others.
///
/// Web addresses, invalid identifiers and an exporter's internal ones are left out.
fn identifiers(record: &Element) -> Vec<String> {
    let usable = record.children("identifier").filter(|identifier| {
        identifier.get("invalid").is_none()
            && !identifier.get("type").is_some_and(conventions::is_internal_identifier)
    });
    let (local, others): (Vec<_>, Vec<_>) = usable.partition(|identifier| {
        identifier.get("type").is_none_or(|kind| kind.eq_ignore_ascii_case("local"))
    });

    let ranked = local.into_iter().chain(record.find("recordInfo/recordIdentifier")).chain(others);
    ranked.map(Element::text).filter(|text| !text.is_empty() && !is_web_url(text)).collect()
}

/// Adds to the entry's files those that its record links to. Previews, and text such as web pages,
/// are left out.
fn add_linked_files(entry: &mut DescriptionEntry) {
    let urls = entry
        .record
        .children("location")
        .flat_map(|location| location.children("url"))
        .filter(|url| url.get("access") != Some("preview"));

    for address in urls.chain(entry.record.children("identifier")).map(Element::text) {
        let is_file = !entry.identifiers.contains(&address)
            && mime_guess::from_path(&address).first().is_some_and(|mime| mime.type_() != "text");
        if is_file {
            entry.files.push(file_named_in_record(address));
        }
    }
}

/// Returns a file of the object that a record names.
fn file_named_in_record(name: String) -> NamedFile {
    NamedFile { name, purpose: Use::File, rank: 0, column: None }
}

/// Checks the entry's records against the profile, and adds the findings that it does not have yet.
fn add_audit_findings(entry: &mut DescriptionEntry, profile: &Profile, location: &Location) {
    let mut findings =
        audit::check_supplied_record(&entry.record, Some(&entry.staff_record), profile, location);
    findings.retain(|finding| entry.findings.iter().all(|known| known.message != finding.message));
    entry.findings.extend(findings);
}
