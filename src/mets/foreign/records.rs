//! Finds the descriptive records in a METS document, and which object or part each describes.

use std::collections::{HashMap, HashSet};

use super::{RootDivs, all_divs, href, record_ids};
use crate::describe::mods;
use crate::object::Element;
use crate::xml::ns;

/// The most sections that are taken to describe an object whose div refers to none.
const MAX_UNREFERENCED_SECTIONS: usize = 4;

/// The records that describe one object or part.
#[derive(Clone, Default)]
pub struct DivRecords<'a> {
    /// The records inside the document. Each is a `mods` element, a MODS constituent, or the
    /// `xmlData` around a record of another kind.
    pub embedded: Vec<&'a Element>,
    /// The addresses of records outside the document, from `mdRef` elements.
    pub hrefs: Vec<&'a str>,
}

/// The public descriptive sections of a document, and their contents by `ID`.
pub struct RecordIndex<'a> {
    /// The document's root element.
    mets: &'a Element,
    /// The descriptive sections, without the one that holds Recto's staff-only values.
    sections: Vec<&'a Element>,
    /// Every element in those sections that has an `ID`. A div may refer to a section, to the
    /// wrapper in it, to the record, or to one of its constituents.
    by_id: HashMap<&'a str, &'a Element>,
}

impl<'a> DivRecords<'a> {
    /// Returns the first MODS record that has a title, or else the first MODS record.
    pub fn mods(&self) -> Option<&'a Element> {
        self.embedded
            .iter()
            .copied()
            .filter(|record| is_mods(record))
            .min_by_key(|record| mods::main_title(record).is_none())
    }

    /// Returns the full title from MODS, or else a Dublin Core title.
    pub fn title(&self) -> Option<String> {
        self.mods()
            .map(mods::title)
            .filter(|title| !title.is_empty())
            .or_else(|| self.embedded.iter().find_map(|record| dublin_core_title(record)))
    }

    /// Whether there is no record, inside the document or outside.
    fn is_empty(&self) -> bool {
        self.embedded.is_empty() && self.hrefs.is_empty()
    }

    /// Adds the record that an element is, wraps or points at.
    fn add(&mut self, element: &'a Element) {
        if is_mods(element) {
            self.embedded.push(element);
            return;
        }

        self.hrefs.extend(element.children("mdRef").filter_map(href));

        if let Some(wrapper) = element.descendants().find(|inner| inner.name.local == "xmlData") {
            let record = wrapper.descendants().find(|inner| is_mods(inner));
            self.embedded.push(record.unwrap_or(wrapper));
        }
    }
}

impl<'a> RecordIndex<'a> {
    /// Indexes the descriptive sections of a `mets` element.
    pub fn new(mets: &'a Element) -> Self {
        let mut sections: Vec<&Element> = mets.children("dmdSec").collect();

        // METS 2 has `md` elements, and says on them or on their group that they are descriptive.
        for element in mets.children("mdSec").flat_map(Element::descendants) {
            if element.get("USE").is_some_and(|usage| usage.eq_ignore_ascii_case("descriptive")) {
                sections.extend(element.children("md"));
                if element.name.local == "md" {
                    sections.push(element);
                }
            }
        }
        sections.retain(|section| section.get("STATUS") != Some(crate::mets::STAFF));

        let by_id = sections
            .iter()
            .flat_map(|section| section.descendants())
            .filter_map(|element| Some((element.get("ID")?.trim(), element)))
            .collect();

        Self { mets, sections, by_id }
    }

    /// Returns the records that a div refers to.
    pub fn for_div(&self, div: &Element) -> DivRecords<'a> {
        let mut records = DivRecords::default();

        for element in record_ids(div).filter_map(|id| self.by_id.get(id)) {
            records.add(element);
        }
        records
    }

    /// Returns the records of the object as a whole.
    ///
    /// They are those that its div refers to, or else a div that is all of it. Failing that, they
    /// are the first sections that no div refers to. If there is a logical map, the MODS of the
    /// physical map's root is added, which describes the copy that was scanned.
    pub fn for_object(&self, object_div: Option<&Element>, roots: RootDivs<'_>) -> DivRecords<'a> {
        let mut records = std::iter::successors(object_div, |div| only_child_div(div))
            .map(|div| self.for_div(div))
            .find(|records| !records.is_empty())
            .unwrap_or_default();
        records.embedded.retain(|record| !mods::is_constituent(record));

        if records.is_empty() {
            records = self.unreferenced_records();
        }

        if roots.logical.is_some()
            && let Some(physical_root) = roots.physical
            && let Some(of_copy) = self.for_div(physical_root).mods()
            && !records.embedded.iter().any(|known| std::ptr::eq(*known, of_copy))
        {
            records.embedded.push(of_copy);
        }

        records
    }

    /// Returns the object's title, without non-sort words or a subtitle.
    ///
    /// It is from the first div at or below `root` that has one and is not a work which holds the
    /// object. Failing that, it is the document's first MODS or Dublin Core title.
    pub fn object_title(&self, root: Option<&Element>) -> Option<String> {
        let links = self.mets.children("structLink").flat_map(|section| section.children("smLink"));
        let linked_ids: HashSet<&str> =
            links.filter_map(|link| link.get_in(ns::XLINK, "from")).collect();

        let records_of_divs = root
            .into_iter()
            .flat_map(Element::descendants)
            .filter(|div| div.find("mptr").is_none())
            .filter(|div| {
                linked_ids.is_empty() || div.get("ID").is_some_and(|id| linked_ids.contains(id))
            })
            .flat_map(|div| self.for_div(div).embedded);
        let all_records = self.mets.descendants().filter(|record| record.name.local == "mods");

        records_of_divs
            .chain(all_records)
            .find_map(bare_title)
            .or_else(|| self.sections.iter().find_map(|section| dublin_core_title(section)))
    }

    /// Returns the records of the first sections that no div refers to, or of the only section.
    ///
    /// A div that is labelled "Metadata" only lists sections, so its references do not count.
    fn unreferenced_records(&self) -> DivRecords<'a> {
        let divs = all_divs(self.mets).filter(|div| div.get("LABEL") != Some("Metadata"));
        let referenced_ids: HashSet<&str> = divs.flat_map(record_ids).collect();

        let is_only_section = self.sections.len() == 1;
        let sections = self
            .sections
            .iter()
            .filter(|section| is_only_section || !has_any_id(section, &referenced_ids));

        let mut records = DivRecords::default();
        for section in sections.take(MAX_UNREFERENCED_SECTIONS) {
            records.add(section);
        }
        records
    }
}

/// Returns the div directly below a div, if there is exactly one.
fn only_child_div(div: &Element) -> Option<&Element> {
    if div.children("div").nth(1).is_some() { None } else { div.find("div") }
}

/// Whether a section, or any element in it, has one of the `ids`.
fn has_any_id(section: &Element, ids: &HashSet<&str>) -> bool {
    section.descendants().filter_map(|element| element.get("ID")).any(|id| ids.contains(id))
}

/// Whether an element is a MODS record, or a constituent in one.
fn is_mods(element: &Element) -> bool {
    element.name.local == "mods" || mods::is_constituent(element)
}

/// Returns the text of a MODS record's `title`. A `titleInfo` without a `type` is preferred.
fn bare_title(record: &Element) -> Option<String> {
    let titles = record
        .children("titleInfo")
        .filter_map(|info| Some((info.get("type").is_some(), info.text_at("title")?)));

    titles.min_by_key(|(is_typed, _)| *is_typed).map(|(_, title)| title)
}

/// Returns the first Dublin Core title in an element that is not empty.
fn dublin_core_title(record: &Element) -> Option<String> {
    let titles = record
        .descendants()
        .filter(|title| title.name.is(ns::DC, "title") || title.name.is(ns::DCTERMS, "title"));
    titles.map(Element::text).find(|title| !title.is_empty())
}
