//! Reads another system's METS document, of version 1 or 2 and valid or not.
//!
//! The result has three lists, which refer to each other by index:
//!
//! - The *files* are those of the `fileSec`.
//! - A *leaf* is what a `div` points at: a page, a recording or a span of one, with its variants.
//! - A *part* is a chapter or the like, and covers some ranges of leaves.
//!
//! Nothing here looks for the listed files on disk. `source::mets_import` does that.

mod files;
mod leaves;
mod parts;
mod records;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use files::{ListedFile, Rank};
use leaves::LeafMap;
pub use leaves::{Leaf, LeafKind, TimeRange};
pub use parts::ForeignPart;
use parts::PartReader;
pub use records::DivRecords;
use records::RecordIndex;

use crate::finding::{Code, Finding};
use crate::object::Element;
use crate::xml::{self, ns};

/// What another system's METS document says about its object. It borrows from the document.
pub struct Foreign<'a> {
    /// The object's title, without non-sort words or a subtitle. It is empty if there is none.
    pub title: String,
    /// The records that describe the object as a whole.
    pub records: DivRecords<'a>,
    /// The files that the document lists, in its order.
    pub files: Vec<ListedFile<'a>>,
    /// The leaves of the physical map in order, and then whatever the logical map points at itself.
    pub leaves: Vec<Leaf>,
    /// How many divs of the physical map are pages.
    pub page_count: usize,
    /// The object's outermost parts.
    pub parts: Vec<ForeignPart<'a>>,
    /// Whether the parts come from the constituents in the object's MODS record, and not from divs.
    pub are_constituents: bool,
    /// The titles of the works that the object is a volume of, the outermost first.
    pub hosts: Vec<String>,
    /// Whether the document is an anchor, which has no content and only points at the METS
    /// documents of its volumes.
    pub is_anchor: bool,
}

/// Reads an XML file and returns its first `mets` element, which may lie inside a wrapper such as
/// an OAI-PMH response.
pub fn open(path: &Path) -> Result<Element, Finding> {
    let mut pending = vec![xml::read_file(path)?];

    while let Some(mut element) = pending.pop() {
        if element.name.local == "mets" {
            return Ok(element);
        }
        pending.extend(element.take_children(|_| true).into_iter().rev());
    }

    Err(Finding::error(Code::RecordUnknown, path, "The file holds no METS document.")
        .with_fix("Export it again, or rename the file."))
}

impl<'a> Foreign<'a> {
    /// Reads a `mets` element. Whatever is missing or broken in it is passed over.
    pub fn read(mets: &'a Element) -> Self {
        let roots = RootDivs::find(mets);
        let files = files::read(mets);
        let record_index = RecordIndex::new(mets);

        let mut leaf_map = LeafMap::new(&files);
        if let Some(root) = roots.physical {
            leaf_map.add_physical_div(root);
        }

        let mut part_reader = PartReader::new(mets, &record_index, leaf_map);
        let (host_divs, object_div) =
            roots.preferred().map(|root| part_reader.find_object_div(root)).unzip();
        let records = record_index.for_object(object_div, roots);

        let mut parts = part_reader.parts_from_divs(object_div, roots, records.mods());
        let are_constituents = parts.is_empty();
        if are_constituents {
            parts = part_reader.parts_from_constituents(object_div, roots, records.mods());
        }
        let leaves = part_reader.into_leaves();

        let title =
            record_index.object_title(roots.preferred()).or(mets.get("LABEL").map(collapse_spaces));
        let hosts = host_divs
            .into_iter()
            .flatten()
            .filter_map(|div| record_index.for_div(div).title().or(label(div)));

        Self {
            title: title.unwrap_or_default(),
            hosts: hosts.collect(),
            page_count: roots.physical.map_or(0, count_pages),
            is_anchor: object_div.is_some_and(|div| is_anchor(div, &files, &leaves)),
            records,
            files,
            leaves,
            parts,
            are_constituents,
        }
    }
}

/// The outermost divs of a document's structural maps.
#[derive(Clone, Copy)]
struct RootDivs<'a> {
    /// The root of the first map whose `TYPE` is logical.
    logical: Option<&'a Element>,
    /// The root of the first map whose `TYPE` is physical, or else of the first that is not
    /// logical.
    physical: Option<&'a Element>,
}

impl<'a> RootDivs<'a> {
    /// Finds the root divs in a `mets` element.
    fn find(mets: &'a Element) -> Self {
        // METS 2 wraps its maps in a `structSec`.
        let wrapped = mets.children("structSec").flat_map(|section| section.children("structMap"));
        let maps: Vec<&Element> = mets.children("structMap").chain(wrapped).collect();

        let logical = maps.iter().find(|map| is_of_type(map, "logical"));
        let physical = maps.iter().find(|map| is_of_type(map, "physical"));
        let physical = physical.or(maps.iter().find(|map| !is_of_type(map, "logical")));

        Self {
            logical: logical.and_then(|map| map.find("div")),
            physical: physical.and_then(|map| map.find("div")),
        }
    }

    /// Returns the root below which the object's div is: the logical one, or else the physical.
    fn preferred(self) -> Option<&'a Element> {
        self.logical.or(self.physical)
    }
}

/// Whether the object's div points at other METS documents, while this one has nothing but
/// downloads and thumbnails of the whole.
fn is_anchor(object_div: &Element, files: &[ListedFile<'_>], leaves: &[Leaf]) -> bool {
    object_div.descendants().any(|element| element.name.local == "mptr")
        && files.iter().all(|file| matches!(file.rank, Some(Rank::Download | Rank::Thumbnail)))
        && leaves.iter().all(|leaf| leaf.kind == LeafKind::Whole)
}

/// Counts the divs at or below `root` that are pages.
fn count_pages(root: &Element) -> usize {
    all_divs(root).filter(|div| is_of_type(div, "page")).count()
}

/// Whether an element's `TYPE` is `kind`, in any letter case and after any prefix such as `lc:`.
fn is_of_type(element: &Element, kind: &str) -> bool {
    type_name(element).is_some_and(|name| name.trim().eq_ignore_ascii_case(kind))
}

/// Returns an element's `TYPE` without any prefix.
fn type_name(element: &Element) -> Option<&str> {
    element.get("TYPE")?.rsplit(':').next()
}

/// Iterates over all the divs at or below an element, in document order.
fn all_divs(root: &Element) -> impl Iterator<Item = &Element> {
    root.descendants().filter(|element| element.name.local == "div")
}

/// Returns the divs directly below an element. They are sorted by `ORDER` if every one has that.
fn ordered_divs(parent: &Element) -> Vec<&Element> {
    let mut divs: Vec<&Element> = parent.children("div").collect();

    if divs.iter().all(|div| order(div).is_some()) {
        divs.sort_by_cached_key(|div| order(div));
    }
    divs
}

/// Returns a div's `ORDER`, if that is a whole number.
fn order(div: &Element) -> Option<i64> {
    div.get("ORDER")?.trim().parse().ok()
}

/// Returns a div's `LABEL`, unless that is blank.
fn label(div: &Element) -> Option<String> {
    div.get("LABEL").map(collapse_spaces).filter(|label| !label.is_empty())
}

/// Iterates over the names by which a `structLink` may refer to a div: its `ID` and `xlink:label`.
fn link_names(div: &Element) -> impl Iterator<Item = &str> {
    [div.get("ID"), div.get_in(ns::XLINK, "label")].into_iter().flatten().map(str::trim)
}

/// Returns the address that an element points at: its `xlink:href`, the `LOCREF` of METS 2, or an
/// `href` without a namespace.
fn href(element: &Element) -> Option<&str> {
    element
        .get_in(ns::XLINK, "href")
        .or(element.get("LOCREF"))
        .or(element.get("href"))
        .map(str::trim)
        .filter(|href| !href.is_empty())
}

/// Iterates over the IDs of the descriptive records that a div refers to. METS 2 has `MDID` for
/// `DMDID`.
fn record_ids(div: &Element) -> impl Iterator<Item = &str> {
    ids_in(div, ["DMDID", "MDID"])
}

/// Iterates over the IDs that are listed in any of an element's given attributes.
fn ids_in<'a>(
    element: &'a Element,
    attributes: [&'static str; 2],
) -> impl Iterator<Item = &'a str> {
    attributes.into_iter().filter_map(|name| element.get(name)).flat_map(str::split_whitespace)
}

/// Trims a text, and turns each run of white space in it into one space.
fn collapse_spaces(text: &str) -> String {
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}
