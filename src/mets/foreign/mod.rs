//! Any system's METS, of version 1 or 2 and valid or not, as files, leaves and a tree of parts.

mod files;
mod leaves;
mod parts;
mod records;

use std::path::Path;

pub use files::{ListedFile, Rank};
pub use leaves::{Leaf, LeafKind, Stretch};
pub use parts::Division;
pub use records::Described;

use crate::finding::{Code, Finding};
use crate::object::Element;
use crate::xml::{self, ns};

pub struct Foreign<'a> {
    /// With no non-sort words and no subtitle.
    pub title: String,
    /// The object's own.
    pub described: Described<'a>,
    pub files: Vec<ListedFile<'a>>,
    /// In order: those of the physical map, and then whatever the logical map points at itself.
    pub leaves: Vec<Leaf>,
    /// How many divs of the physical map are pages.
    pub pages: usize,
    pub parts: Vec<Division<'a>>,
    /// Whether the parts are the constituents of the object's own record.
    pub are_constituents: bool,
    /// The titles of the works that it is a volume of, the outermost first.
    pub hosts: Vec<String>,
    /// Whether it has no content, and only points at the METS of its volumes.
    pub is_anchor: bool,
}

/// The `mets` element of a file.
pub fn open(path: &Path) -> Result<Element, Finding> {
    let mut open = vec![xml::read_file(path)?];
    while let Some(mut element) = open.pop() {
        if element.name.local == "mets" {
            return Ok(element);
        }
        open.extend(element.take_children(|_| true).into_iter().rev());
    }
    Err(Finding::error(Code::RecordUnknown, path, "The file holds no METS document.")
        .with_fix("Export it again, or rename the file."))
}

impl<'a> Foreign<'a> {
    pub fn read(mets: &'a Element) -> Self {
        let maps: Vec<&Element> = mets
            .children("structMap")
            .chain(mets.children("structSec").flat_map(|section| section.children("structMap")))
            .collect();
        let typed = |kind| maps.iter().find(|map| is_of_type(map, kind));
        let physical = typed("physical").or(maps.iter().find(|map| !is_of_type(map, "logical")));
        let [logical, physical] =
            [typed("logical"), physical].map(|map| map.and_then(|map| map.find("div")));

        let (files, records) = (files::read(mets), records::Records::new(mets));
        let mut map = leaves::Map::new(&files);
        if let Some(root) = physical {
            map.add(root);
        }
        let pages = physical
            .into_iter()
            .flat_map(Element::descendants)
            .filter(|div| div.name.local == "div" && is_of_type(div, "page"))
            .count();
        let mut tree = parts::Tree::new(mets, &records, map);
        let (above, own) = logical.or(physical).map(|root| tree.descend(root)).unzip();
        let described = records.of_object(own, physical, logical.is_none());
        let (parts, are_constituents) =
            tree.parts(own, logical.is_some(), physical, described.mods());
        let has_pointers =
            own.is_some_and(|own| own.descendants().any(|inner| inner.name.local == "mptr"));
        let leaves = tree.into_leaves();
        Self {
            title: records
                .title(logical.or(physical))
                .or(mets.get("LABEL").map(tidy))
                .unwrap_or_default(),
            is_anchor: has_pointers
                && files.iter().all(|file| file.rank >= Some(Rank::Download))
                && leaves.iter().all(|leaf| leaf.kind == LeafKind::Whole),
            hosts: above
                .into_iter()
                .flatten()
                .filter_map(|div| records.of(div).title().or(label(div)))
                .collect(),
            described,
            files,
            leaves,
            pages,
            parts,
            are_constituents,
        }
    }
}

/// In any case, and after any prefix.
fn is_of_type(element: &Element, kind: &str) -> bool {
    element
        .get("TYPE")
        .and_then(|own| own.rsplit(':').next())
        .is_some_and(|own| own.trim().eq_ignore_ascii_case(kind))
}

/// In their ORDER, where each has one.
fn divs(parent: &Element) -> Vec<&Element> {
    let order = |div: &Element| div.get("ORDER")?.trim().parse::<i64>().ok();
    let mut divs: Vec<&Element> = parent.children("div").collect();
    if divs.iter().all(|div| order(div).is_some()) {
        divs.sort_by_cached_key(|div| order(div));
    }
    divs
}

fn label(div: &Element) -> Option<String> {
    div.get("LABEL").map(tidy).filter(|label| !label.is_empty())
}

fn href(element: &Element) -> Option<&str> {
    element
        .get_in(ns::XLINK, "href")
        .or(element.get("LOCREF"))
        .or(element.get("href"))
        .map(str::trim)
        .filter(|href| !href.is_empty())
}

/// The IDs that any of these attributes name.
fn named<'a>(element: &'a Element, names: [&'static str; 2]) -> impl Iterator<Item = &'a str> {
    names.into_iter().filter_map(|name| element.get(name)).flat_map(str::split_whitespace)
}

fn tidy(text: &str) -> String {
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}
