//! Turns the records of a METS document into one MODS record, with a constituent for each part.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use super::locate::HrefResolver;
use crate::describe::values::access;
use crate::describe::{Description, DescriptionReader, mods, stored_hints};
use crate::finding::{Code, Finding};
use crate::mets::foreign::{DivRecords, Foreign, ForeignPart};
use crate::object::{Element, Level, Node, ascii_slug};
use crate::source::draft::RawDraft;
use crate::source::files::SourceFile;
use crate::source::struct_map::LogicalDiv;
use crate::wording::count;
use crate::xml::ns;

/// Makes the object's MODS record from the document at `path`, whose `mets` element is `root`.
///
/// The record's findings, profile and staff-only values go to the draft.
pub fn object_record(
    foreign: &Foreign<'_>,
    root: &Element,
    path: &Path,
    draft: &mut RawDraft,
    reader: &DescriptionReader,
) -> Element {
    let description = read_embedded(&foreign.records, path, reader)
        .or_else(|| read_referenced(&foreign.records, path, &draft.content.files, reader));
    let mut record = take_record(description, None, draft);

    if mods::main_title(&record).is_none() && !foreign.title.is_empty() {
        let label = root.get("LABEL").filter(|label| !label.trim().is_empty());
        prepend_title(&mut record, label.unwrap_or(&foreign.title));
        draft.findings.retain(|finding| !is_about_missing_title(finding));
    }

    add_hosts(&mut record, &foreign.hosts);
    restore_hints(&mut record, foreign, root);
    add_stricter_conditions(&mut record, root, path);
    add_package_access(&mut record, root);

    record
}

/// Replaces the document's record with one that was supplied beside it, which describes the object
/// better.
///
/// The limits on access are kept, and so are the constituents whose `ID` the supplied record lacks.
pub fn replace_with_supplied(record: &mut Element, supplied: Element) {
    let supplied_ids: HashSet<String> =
        mods::constituents(&supplied).into_keys().map(str::to_owned).collect();

    let kept = record.take_children(|child| {
        let is_other_part = mods::is_constituent(child)
            && child.get("ID").is_some_and(|id| !supplied_ids.contains(id));
        let is_limit = child.name.local == "accessCondition" && access::is_limit(child);

        is_other_part || is_limit
    });

    *record = supplied.with_children(kept);
}

/// Makes each of the document's parts a constituent of the draft's record, unless it is one
/// already, and returns the parts with the IDs of their constituents.
pub fn add_parts(
    foreign: &Foreign<'_>,
    path: &Path,
    draft: &mut RawDraft,
    reader: &DescriptionReader,
) -> Vec<LogicalDiv> {
    if !foreign.are_constituents {
        draft.findings.extend(unlinked_parts_warning(&foreign.parts, path));
    } else if !foreign.parts.iter().any(has_leaves) {
        return Vec::new();
    }

    let mut record = std::mem::take(&mut draft.description.record);
    let mut builder = ConstituentBuilder {
        path,
        draft,
        reader: DescriptionReader { defaults: BTreeMap::new(), ..reader.clone() },
        used_ids: record
            .descendants()
            .filter_map(|element| element.get("ID"))
            .map(str::to_owned)
            .collect(),
    };

    let parts = if foreign.are_constituents {
        builder.match_constituents(&foreign.parts, &mut record)
    } else {
        builder.add_constituents(&foreign.parts, &mut record)
    };
    draft.description.record = record;

    parts
}

/// Gives every part a constituent with a unique `ID`.
struct ConstituentBuilder<'a> {
    /// The path of the METS document.
    path: &'a Path,
    /// The draft, which gets the parts' findings and staff-only values.
    draft: &'a mut RawDraft,
    /// Reads the parts' records. It has no default values, since those are for whole objects.
    reader: DescriptionReader,
    /// Every `ID` in the object's record so far.
    used_ids: HashSet<String>,
}

impl ConstituentBuilder<'_> {
    /// Adds a constituent to `record` for each part, with those of its parts inside.
    fn add_constituents(
        &mut self,
        divisions: &[ForeignPart<'_>],
        record: &mut Element,
    ) -> Vec<LogicalDiv> {
        let mut parts = Vec::new();

        for division in divisions {
            let nodes = self.part_record(division).nodes;
            let id = self.new_id(division);
            let mut constituent = Element { nodes, ..mods::element("relatedItem") }
                .with("type", "constituent")
                .with("ID", &id);

            let branches = self.add_constituents(&division.parts, &mut constituent);
            record.push(constituent);
            parts.push(LogicalDiv { id, physical_divs: division.leaves.clone(), parts: branches });
        }

        parts
    }

    /// Pairs the constituents that `record` already has with the parts that were read from them.
    ///
    /// A constituent that no div refers to may have no `ID`. It is recognized by its position among
    /// those without one, and is given one.
    fn match_constituents(
        &mut self,
        divisions: &[ForeignPart<'_>],
        record: &mut Element,
    ) -> Vec<LogicalDiv> {
        let by_id: HashMap<_, _> =
            divisions.iter().filter_map(|division| Some((division.id?, division))).collect();
        let mut without_id = divisions.iter().filter(|division| division.id.is_none());

        let mut parts = Vec::new();
        for constituent in record.elements_mut().filter(|element| mods::is_constituent(element)) {
            let division = match constituent.get("ID") {
                Some(id) => by_id.get(id).copied(),
                None => without_id.next(),
            };
            let Some(division) = division else { continue };

            let id = division.id.map_or_else(|| self.new_id(division), str::to_owned);
            constituent.set("ID", &id);

            let branches = self.match_constituents(&division.parts, constituent);
            parts.push(LogicalDiv { id, physical_divs: division.leaves.clone(), parts: branches });
        }

        parts
    }

    /// Returns a part's MODS record, which has at least a title, and no `ID` that is in use.
    fn part_record(&mut self, division: &ForeignPart<'_>) -> Element {
        let description = read_embedded(&division.records, self.path, &self.reader);
        let mut record = take_record(description, Some(&division.title), self.draft);

        if mods::main_title(&record).is_none() {
            prepend_title(&mut record, &division.title);
        }

        // Two divs may refer to one record, whose IDs would then be in the result twice.
        record.visit_mut(&mut |element| {
            element
                .attributes
                .retain(|(name, value)| name.local != "ID" || self.used_ids.insert(value.clone()));
        });

        record
    }

    /// Makes and reserves an `ID` for a part's constituent, such as `part-log-0003`.
    fn new_id(&mut self, division: &ForeignPart<'_>) -> String {
        let suffix = division.id.map_or_else(|| self.used_ids.len().to_string(), ascii_slug);

        let mut id = format!("part-{suffix}");
        while self.used_ids.contains(&id) {
            id = format!("{id}-{}", self.used_ids.len());
        }

        self.used_ids.insert(id.clone());
        id
    }
}

/// Reads the records that are inside the document, as one description.
///
/// All the MODS records are merged, starting with one that has a title. A record of another kind is
/// read only for want of MODS, which is taken to say all that the others do.
fn read_embedded(
    records: &DivRecords<'_>,
    path: &Path,
    reader: &DescriptionReader,
) -> Option<Description> {
    let mut mods_records: Vec<Element> = records
        .embedded
        .iter()
        .filter(|record| matches!(&*record.name.local, "mods" | "relatedItem"))
        .map(|record| Element {
            nodes: record.nodes.clone(),
            ..Element::new(record.name.namespace.clone(), "mods")
        })
        .collect();
    mods_records.sort_by_key(|record| mods::main_title(record).is_none());

    let merged = mods_records.into_iter().reduce(|mut merged, other| {
        mods::absorb(&mut merged, other);
        merged
    });

    let as_supplied = records.embedded.iter().copied().cloned();
    merged.into_iter().chain(as_supplied).find_map(|record| reader.read_element(record, path))
}

/// Reads the first record that the document refers to with an `mdRef`, and that is among `files`.
fn read_referenced(
    records: &DivRecords<'_>,
    path: &Path,
    files: &[SourceFile],
    reader: &DescriptionReader,
) -> Option<Description> {
    if records.hrefs.is_empty() {
        return None;
    }

    let resolver = HrefResolver::new(path, files);
    records
        .hrefs
        .iter()
        .filter_map(|href| resolver.resolve(href).ok().flatten())
        .find_map(|found| reader.read(&files[found.file].path, false).ok().flatten())
}

/// Returns a description's first record, or an empty one, and moves its findings and staff-only
/// values to the draft. `part_title` is `None` for the record of the whole object.
fn take_record(
    description: Option<Description>,
    part_title: Option<&str>,
    draft: &mut RawDraft,
) -> Element {
    let Some(Description { profile, entries, mut findings }) = description else {
        return mods::empty();
    };
    let Some(entry) = entries.into_iter().next() else {
        return mods::empty();
    };

    findings.extend(entry.findings);
    if part_title.is_some() {
        // A part need not have the fields that an object must, and its profile is no news.
        findings
            .retain(|finding| !matches!(finding.code, Code::FieldMissing | Code::ProfileChosen));
    } else {
        draft.description.profile.get_or_insert(profile);
    }

    draft.findings.append(&mut findings);
    draft.description.keep_for_staff(entry.staff_record, part_title);

    entry.record
}

/// Puts a title at the start of a record.
fn prepend_title(record: &mut Element, title: &str) {
    record.nodes.insert(0, Node::Element(mods::title_info(title)));
}

/// Whether a finding says that a record has no title.
fn is_about_missing_title(finding: &Finding) -> bool {
    finding.code == Code::FieldMissing && finding.location.column.as_deref() == Some("Title")
}

/// Names the works that the object is a volume of, unless the record names a host already.
///
/// `titles` has the outermost work first. In MODS, each host holds the host above it.
fn add_hosts(record: &mut Element, titles: &[String]) {
    let has_host = record
        .children("relatedItem")
        .any(|item| item.get("type") == Some("host") && mods::main_title(item).is_some());
    if has_host {
        return;
    }

    let mut host = None;
    for title in titles {
        let item = mods::element("relatedItem").with("type", "host");
        host = Some(item.with_child(mods::title_info(title)).with_children(host));
    }

    record.nodes.extend(host.map(Node::Element));
}

/// Restores the hints on how each value is shown, if the document is an export of Recto's.
///
/// Hints refer to elements by position, so the record must have the same elements as was exported.
fn restore_hints(record: &mut Element, foreign: &Foreign<'_>, root: &Element) {
    let mut administrative = root.children("amdSec").flat_map(Element::descendants);
    let Some(section) = administrative.find(|element| element.name.is(ns::RECTO, "package")) else {
        return;
    };
    let Some(exported) = foreign.records.mods() else { return };

    if element_names(exported).eq(element_names(record)) {
        stored_hints::read(record, section);
    }
}

/// Iterates over the local names of all the elements in a record, in document order.
fn element_names(record: &Element) -> impl Iterator<Item = &str> {
    record.descendants().map(|element| &*element.name.local)
}

/// Copies into the record each access condition in the document that is stricter than the record.
///
/// A limit may stand in the record of one page, or in a section on rights.
fn add_stricter_conditions(record: &mut Element, root: &Element, path: &Path) {
    for condition in root.descendants().filter(|element| element.name.local == "accessCondition") {
        let wrapped = mods::empty().with_child(condition.clone());
        let wrapped = mods::make_valid(wrapped, &path.into(), &mut Vec::new());

        if is_stricter(&wrapped, record) {
            record.nodes.extend(wrapped.nodes);
        }
    }
}

/// Whether one record limits access more than another, by its level or its embargo. A condition
/// that cannot be understood is stricter than any that can.
fn is_stricter(record: &Element, other: &Element) -> bool {
    let Ok(other_access) = access::from_record(other, Level::Open) else { return false };
    let Ok(access) = access::from_record(record, Level::Open) else { return true };

    access.level > other_access.level || access.embargo > other_access.embargo
}

/// Adds the limits that Recto's `access` element states. The METS document of a package that has
/// lost its bag still says who may see it.
fn add_package_access(record: &mut Element, root: &Element) {
    for stated in root.descendants().filter(|element| element.name.is(ns::RECTO, "access")) {
        if let Some(level) = stated.get("level")
            && level != "open"
        {
            record.push(access_condition(access::RESTRICTION, level));
        }
        if let Some(date) = stated.get("embargo") {
            record.push(access_condition("embargo", date));
        }
    }
}

/// Makes a MODS `accessCondition` of the given type.
fn access_condition(kind: &str, text: &str) -> Element {
    mods::element("accessCondition").with("type", kind).with_text(text)
}

/// Whether a part, or any part inside it, has a page or a span.
fn has_leaves(division: &ForeignPart<'_>) -> bool {
    !division.leaves.is_empty() || division.parts.iter().any(has_leaves)
}

/// Makes one warning for all the parts that have no page and no span, if there are any.
fn unlinked_parts_warning(parts: &[ForeignPart<'_>], path: &Path) -> Option<Finding> {
    let unlinked: Vec<&ForeignPart<'_>> = parts.iter().filter(|part| !has_leaves(part)).collect();
    let title = &unlinked.first()?.title;

    let total = count(unlinked.len(), "part");
    let message = format!(
        "The document links no page or time to {total}, such as \"{title}\". \
         They are in the description, and not in the contents."
    );
    let fix = "Export it with its structLink, or give their pages in a contents sheet.";

    Some(Finding::warning(Code::MetsUnused, path, message).with_fix(fix))
}
