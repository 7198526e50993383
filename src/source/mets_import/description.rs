//! The records of a METS document as one MODS record, with a constituent for each part.

use std::collections::HashSet;
use std::path::Path;

use super::locate::Finder;
use crate::describe::mods::{self, absorb};
use crate::describe::values::access;
use crate::describe::{Description, DescriptionReader, stored_hints};
use crate::finding::{Code, Finding};
use crate::mets::foreign::{Described, Division, Foreign};
use crate::object::{Element, Level, Node, ascii_slug};
use crate::source::draft::RawDraft;
use crate::source::struct_map::LogicalDiv;
use crate::wording::count;
use crate::xml::ns;

struct Builder<'a> {
    path: &'a Path,
    draft: &'a mut RawDraft,
    reader: DescriptionReader,
    ids: HashSet<String>,
}

pub fn of_object(
    foreign: &Foreign<'_>,
    document: &Element,
    path: &Path,
    draft: &mut RawDraft,
    reader: &DescriptionReader,
) -> Element {
    let mut record = read(&foreign.described, path, draft, reader, None);
    if mods::main_title(&record).is_none() && !foreign.title.is_empty() {
        record.nodes.insert(
            0,
            Node::Element(mods::title_info(
                document
                    .get("LABEL")
                    .filter(|label| !label.trim().is_empty())
                    .unwrap_or(&foreign.title),
            )),
        );
        draft.findings.retain(|finding| {
            finding.code != Code::FieldMissing
                || finding.location.column.as_deref() != Some("Title")
        });
    }
    let is_host =
        |item: &Element| item.get("type") == Some("host") && mods::main_title(item).is_some();
    if !record.children("relatedItem").any(is_host) {
        let host = |outer, title: &String| {
            Some(
                mods::element("relatedItem")
                    .with("type", "host")
                    .with_child(mods::title_info(title))
                    .with_children(outer),
            )
        };
        record.nodes.extend(foreign.hosts.iter().fold(None, host).map(Node::Element));
    }
    restore_hints(&mut record, foreign, document);
    // A limit may stand in the record of a page, or in a section on rights.
    for condition in document.descendants().filter(|own| own.name.local == "accessCondition") {
        let alone =
            mods::valid(mods::empty().with_child(condition.clone()), &path.into(), &mut Vec::new());
        let is_stricter = match (access::of(&alone, Level::Open), access::of(&record, Level::Open))
        {
            (Ok(own), Ok(known)) => own.level > known.level || own.embargo > known.embargo,
            (own, known) => own.is_err() && known.is_ok(),
        };
        if is_stricter {
            record.nodes.extend(alone.nodes);
        }
    }
    // The METS of a package that has lost its bag still says who may see it.
    for stated in document.descendants().filter(|own| own.name.is(ns::RECTO, "access")) {
        let limits = [
            (access::RESTRICTION, stated.get("level").filter(|level| *level != "open")),
            ("embargo", stated.get("embargo")),
        ];
        limits
            .into_iter()
            .filter_map(|(kind, text)| {
                Some(mods::element("accessCondition").with("type", kind).with_text(text?))
            })
            .for_each(|limit| record.push(limit));
    }
    record
}

/// An export of Recto's says how each value is shown, by the place that it has in the record.
fn restore_hints(record: &mut Element, foreign: &Foreign<'_>, document: &Element) {
    let names = |record: &Element| {
        record.descendants().map(|own| own.name.local.to_string()).collect::<Vec<_>>()
    };
    let section = document
        .children("amdSec")
        .flat_map(Element::descendants)
        .find(|own| own.name.is(ns::RECTO, "package"));
    if let Some((section, exported)) = section.zip(foreign.described.mods())
        && names(exported) == names(record)
    {
        stored_hints::read(record, section);
    }
}

/// A record beside the document describes the object better. The parts stay, and so do the limits on
/// who may see it.
pub fn replace(record: &mut Element, better: Element) {
    let known: HashSet<String> =
        mods::constituents(&better).into_keys().map(str::to_owned).collect();
    let kept = record.take_children(|own| {
        (mods::is_constituent(own) && own.get("ID").is_some_and(|id| !known.contains(id)))
            || (own.name.local == "accessCondition" && access::is_limit(own))
    });
    *record = better.with_children(kept);
}

/// Makes each part a constituent of the draft's record, unless it is one.
pub fn parts(
    foreign: &Foreign<'_>,
    path: &Path,
    draft: &mut RawDraft,
    reader: &DescriptionReader,
) -> Vec<LogicalDiv> {
    fn is_placed(division: &Division<'_>) -> bool {
        !division.leaves.is_empty() || division.parts.iter().any(is_placed)
    }
    if foreign.are_constituents && !foreign.parts.iter().any(is_placed) {
        return Vec::new();
    }
    let unplaced: Vec<&Division<'_>> =
        foreign.parts.iter().filter(|part| !foreign.are_constituents && !is_placed(part)).collect();
    draft.findings.extend(unplaced.first().map(|first| {
let message = format!("The document links no page or time to {}, such as \"{}\". They are in the description, and not in the contents.", count(unplaced.len(), "part"), first.title);
Finding::warning(Code::MetsUnused, path, message).with_fix("Export it with its structLink, or give their pages in a contents sheet.")
}));
    let mut record = std::mem::take(&mut draft.description.record);
    let ids = record.descendants().filter_map(|own| own.get("ID")).map(str::to_owned).collect();
    let mut builder = Builder {
        path,
        draft,
        reader: DescriptionReader { defaults: <_>::default(), ..reader.clone() },
        ids,
    };
    let branches = if foreign.are_constituents {
        builder.find(&foreign.parts, &mut record)
    } else {
        builder.add(&foreign.parts, &mut record)
    };
    draft.description.record = record;
    branches
}

impl Builder<'_> {
    fn add(&mut self, divisions: &[Division<'_>], record: &mut Element) -> Vec<LogicalDiv> {
        let branch = |division: &Division<'_>| {
            let mut own = read(
                &division.described,
                self.path,
                self.draft,
                &self.reader,
                Some(&division.title),
            );
            if mods::main_title(&own).is_none() {
                own.nodes.insert(0, Node::Element(mods::title_info(&division.title)));
            }
            // Two divs may name one record.
            own.visit_mut(&mut |inner| {
                inner
                    .attributes
                    .retain(|(name, id)| name.local != "ID" || self.ids.insert(id.clone()));
            });
            let id = self.unused(division);
            let mut constituent = Element { nodes: own.nodes, ..mods::element("relatedItem") }
                .with("type", "constituent")
                .with("ID", &id);
            let branches = self.add(&division.parts, &mut constituent);
            record.push(constituent);
            LogicalDiv { id, spots: division.leaves.clone(), branches }
        };
        divisions.iter().map(branch).collect()
    }

    /// A work that no div names has no ID, and is known by its place among those that have none.
    fn find(&mut self, divisions: &[Division<'_>], record: &mut Element) -> Vec<LogicalDiv> {
        let mut unnamed = divisions.iter().filter(|division| division.id.is_none());
        let named: std::collections::HashMap<_, _> =
            divisions.iter().filter_map(|division| Some((division.id?, division))).collect();
        let branch = |constituent: &mut Element| {
            let division = constituent
                .get("ID")
                .map_or_else(|| unnamed.next(), |id| named.get(id).copied())?;
            let id = division.id.map_or_else(|| self.unused(division), str::to_owned);
            constituent.set("ID", &id);
            Some(LogicalDiv {
                id,
                spots: division.leaves.clone(),
                branches: self.find(&division.parts, constituent),
            })
        };
        record.elements_mut().filter(|own| mods::is_constituent(own)).filter_map(branch).collect()
    }

    fn unused(&mut self, division: &Division<'_>) -> String {
        let mut id =
            format!("part-{}", division.id.map_or_else(|| self.ids.len().to_string(), ascii_slug));
        while !self.ids.insert(id.clone()) {
            id = format!("{id}-{}", self.ids.len());
        }
        id
    }
}

/// MODS says all that a record of another kind beside it does. `part` is the title of a part.
fn read(
    described: &Described<'_>,
    path: &Path,
    draft: &mut RawDraft,
    reader: &DescriptionReader,
    part: Option<&str>,
) -> Element {
    let is_mods = |record: &&&Element| matches!(&*record.name.local, "mods" | "relatedItem");
    let mut records: Vec<Element> = described
        .records
        .iter()
        .filter(is_mods)
        .map(|record| Element {
            nodes: record.nodes.clone(),
            ..Element::new(record.name.namespace.clone(), "mods")
        })
        .collect();
    records.sort_by_key(|record| mods::main_title(record).is_none());
    let merged = records.into_iter().reduce(|mut all, other| {
        absorb(&mut all, other);
        all
    });
    let inside = merged
        .into_iter()
        .chain(described.records.iter().map(|record| (*record).clone()))
        .find_map(|record| reader.read_element(record, path));
    let beside = || {
        let finder = Some(())
            .filter(|()| !described.hrefs.is_empty() && part.is_none())
            .map(|()| Finder::new(path, &draft.content.files))?;
        described.hrefs.iter().find_map(|href| {
            reader.read(&draft.content.files[finder.find(href).ok()??.member].path, false).ok()?
        })
    };
    let Some(Description { profile, mut entries, findings }) =
        inside.or_else(beside).filter(|own| !own.entries.is_empty())
    else {
        return mods::empty();
    };
    let entry = entries.remove(0);
    let is_said =
        |code: Code| part.is_none() || !matches!(code, Code::FieldMissing | Code::ProfileChosen);
    draft
        .findings
        .extend(findings.into_iter().chain(entry.findings).filter(|finding| is_said(finding.code)));
    draft.description.keep_for_staff(entry.staff, part);
    draft.description.profile =
        draft.description.profile.take().or(part.is_none().then_some(profile));
    entry.record
}
