//! Reads the tree of an object's parts, in either of the two usual conventions.
//!
//! - In the DFG's, the parts are the divs of a logical map, and a `structLink` ties them to pages.
//! - In the Library of Congress's, the parts are the constituents in the MODS record, and divs
//!   refer to them by `DMDID`.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::leaves::{Leaf, LeafKind, LeafMap};
use super::records::{DivRecords, RecordIndex};
use super::{
    RootDivs, all_divs, href, is_of_type, label, link_names, ordered_divs, record_ids, type_name,
};
use crate::describe::mods;
use crate::object::Element;
use crate::xml::ns;

/// The most logical divs that one link is applied to. A group of links is about one part, however
/// many other logical divs it names.
const MAX_DIVS_PER_LINK: usize = 8;

/// The types of logical divs that are only a piece of their parent's text.
const BODY_TYPES: [&str; 6] = ["content", "body", "body_content", "paragraph", "heading", "text"];

/// A part of the object, such as a chapter or a movement.
pub struct ForeignPart<'a> {
    /// The `ID` of the div or the constituent that the part comes from.
    pub id: Option<&'a str>,
    /// The title in the part's record, or else its div's `LABEL`, or else its `TYPE` in words.
    pub title: String,
    /// The records that the part's div refers to. A part from a constituent has none.
    pub records: DivRecords<'a>,
    /// The part's pages and spans, as ranges of the document's leaves.
    pub leaves: Vec<Range<usize>>,
    /// The parts inside this part.
    pub parts: Vec<ForeignPart<'a>>,
}

/// Reads the parts of one document, and finds the leaves of each.
pub struct PartReader<'a, 'b> {
    /// The document's descriptive records.
    record_index: &'b RecordIndex<'a>,
    /// The leaves of the physical map. Logical divs that point at files add to them.
    leaf_map: LeafMap<'a>,
    /// For the name of each logical div, the names of the physical divs that it is linked with.
    links: HashMap<&'a str, Vec<&'a str>>,
}

impl<'a, 'b> PartReader<'a, 'b> {
    /// Reads the document's links. `leaf_map` must already hold the physical map.
    pub fn new(
        mets: &'a Element,
        record_index: &'b RecordIndex<'a>,
        leaf_map: LeafMap<'a>,
    ) -> Self {
        let mut links: HashMap<&str, Vec<&str>> = HashMap::new();

        for link in mets.children("structLink").flat_map(Element::elements) {
            // A link may run either way, so its ends are told apart by the map that they are in.
            let (physical, logical): (Vec<&str>, Vec<&str>) =
                link_ends(link).partition(|name| leaf_map.leaves_named(name).is_some());

            for name in logical.into_iter().take(MAX_DIVS_PER_LINK) {
                links.entry(name).or_default().extend(&physical);
            }
        }

        Self { record_index, leaf_map, links }
    }

    /// Returns the divs of the works that hold the object, the outermost first, and the object's
    /// div.
    ///
    /// The map of one volume often starts with a div for the whole journal or set.
    pub fn find_object_div(&self, root: &'a Element) -> (Vec<&'a Element>, &'a Element) {
        let mut hosts = Vec::new();
        let mut div = root;

        while let Some(volume) = self.volume_inside(div) {
            hosts.push(div);
            div = volume;
        }

        (hosts, div)
    }

    /// Returns the parts that the divs below the object's div give.
    ///
    /// It returns none if the divs only refer to constituents of `record`, the object's MODS.
    pub fn parts_from_divs(
        &mut self,
        object_div: Option<&'a Element>,
        roots: RootDivs<'a>,
        record: Option<&'a Element>,
    ) -> Vec<ForeignPart<'a>> {
        let Some(object_div) = object_div else { return Vec::new() };

        let constituent_ids: HashSet<&str> =
            record.map(mods::constituents).unwrap_or_default().into_keys().collect();
        let is_for_constituent =
            |div: &Element| record_ids(div).any(|id| constituent_ids.contains(id));
        let mut divs_below = object_div.children("div").flat_map(all_divs);

        match roots.logical {
            Some(_) if !divs_below.all(is_for_constituent) => {
                self.read_logical_div(object_div).parts
            }
            None if !divs_below.any(is_for_constituent) => self.physical_groups(object_div),
            _ => Vec::new(),
        }
    }

    /// Returns the constituents of `record` as parts, each with the leaves of the divs that refer
    /// to it.
    pub fn parts_from_constituents(
        &mut self,
        object_div: Option<&'a Element>,
        roots: RootDivs<'a>,
        record: Option<&'a Element>,
    ) -> Vec<ForeignPart<'a>> {
        let logical_div = roots.logical.and(object_div);

        let mut leaves_by_id: HashMap<&str, Vec<Range<usize>>> = HashMap::new();
        for div in logical_div.into_iter().chain(roots.physical).flat_map(all_divs) {
            let leaves = self.leaves_of(div);

            for id in record_ids(div) {
                leaves_by_id.entry(id).or_default().extend(leaves.iter().cloned());
            }
        }

        record.map(|record| constituents_as_parts(record, &mut leaves_by_id)).unwrap_or_default()
    }

    /// Returns all the document's leaves, once the parts have been read.
    pub fn into_leaves(self) -> Vec<Leaf> {
        self.leaf_map.leaves
    }

    /// Returns the one child of `div` that is in this document, if `div` is a work that holds it.
    ///
    /// That is so if `div` points at a METS document of its own, or if it has no pages while the
    /// child has both pages and a MODS record.
    fn volume_inside(&self, div: &'a Element) -> Option<&'a Element> {
        // A div with only an `mptr` is another volume.
        let children: Vec<&Element> = div
            .children("div")
            .filter(|child| child.find("mptr").is_none() || child.find("div").is_some())
            .collect();
        let [child] = children[..] else { return None };

        let is_host = div.find("mptr").is_some()
            || (!self.is_linked(div)
                && self.is_linked(child)
                && self.record_index.for_div(child).mods().is_some());

        if is_host { Some(child) } else { None }
    }

    /// Whether the `structLink` names a logical div.
    fn is_linked(&self, div: &Element) -> bool {
        div.get("ID").is_some_and(|id| self.links.contains_key(id))
    }

    /// Returns the ranges of leaves that a div covers.
    ///
    /// For a logical div those are the linked pages, and then new leaves for what it points at
    /// itself.
    fn leaves_of(&mut self, div: &'a Element) -> Vec<Range<usize>> {
        if let Some(range) = self.leaf_map.leaves_of_div(div) {
            return vec![range];
        }

        let kind = if div.find("div").is_some() { LeafKind::Whole } else { LeafKind::Other };
        let pointed_at = self.leaf_map.add_pointers(div, kind);
        let linked = link_names(div)
            .filter_map(|name| self.links.get(name))
            .flatten()
            .filter_map(|name| self.leaf_map.leaves_named(name));

        linked.chain([pointed_at]).filter(|range| !range.is_empty()).collect()
    }

    /// Reads a logical div and all below it. A child that is no part hands its leaves and parts up.
    fn read_logical_div(&mut self, div: &'a Element) -> ForeignPart<'a> {
        let mut division = self.read_div(div);

        for child_div in ordered_divs(div) {
            let mut child = self.read_logical_div(child_div);
            let is_described = label(child_div).is_some() || !child.records.embedded.is_empty();

            if is_described || !is_fragment(child_div) {
                division.parts.push(child);
            } else {
                division.leaves.append(&mut child.leaves);
                division.parts.append(&mut child.parts);
            }
        }

        division
    }

    /// Returns the parts in a document that has no logical map: the divs that have a title, or that
    /// have a label and hold other divs.
    ///
    /// A div without siblings is no part, since it covers all that its parent does.
    fn physical_groups(&mut self, parent: &'a Element) -> Vec<ForeignPart<'a>> {
        let siblings = ordered_divs(parent);
        let mut parts = Vec::new();

        for div in siblings.iter().filter(|div| !is_of_type(div, "page")) {
            let division = self.read_div(div);
            let inner_parts = self.physical_groups(div);
            let is_named = (label(div).is_some() && div.find("div").is_some())
                || division.records.title().is_some();

            if is_named && siblings.len() > 1 {
                parts.push(ForeignPart { parts: inner_parts, ..division });
            } else {
                parts.extend(inner_parts);
            }
        }

        parts
    }

    /// Reads one div as a part, without the parts inside it.
    fn read_div(&mut self, div: &'a Element) -> ForeignPart<'a> {
        let records = self.record_index.for_div(div);
        let title = records
            .title()
            .or(label(div))
            .or_else(|| type_name(div).map(in_words))
            .unwrap_or_else(|| "Part".to_owned());

        ForeignPart {
            id: div.get("ID"),
            title,
            records,
            leaves: self.leaves_of(div),
            parts: Vec::new(),
        }
    }
}

/// Iterates over the names of the divs that an `smLink` or an `smLinkGrp` connects.
fn link_ends(link: &Element) -> impl Iterator<Item = &str> {
    let ends =
        ["from", "to"].into_iter().filter_map(|end| link.get_in(ns::XLINK, end).or(link.get(end)));
    let locators = link.children("smLocatorLink").filter_map(href);

    ends.chain(locators).map(|name| name.trim().trim_start_matches('#'))
}

/// Whether a logical div is only a page, a zone of a page or a piece of text. docWorks has such a
/// div for every paragraph and line of an article.
fn is_fragment(div: &Element) -> bool {
    let is_zone = div.find("fptr/area").is_some_and(|area| area.get("BETYPE") == Some("IDREF"));

    is_zone || is_of_type(div, "page") || BODY_TYPES.iter().any(|kind| is_of_type(div, kind))
}

/// Returns the constituents of a record as parts. Each takes its leaves out of `leaves_by_id`.
fn constituents_as_parts<'a>(
    record: &'a Element,
    leaves_by_id: &mut HashMap<&str, Vec<Range<usize>>>,
) -> Vec<ForeignPart<'a>> {
    let mut parts = Vec::new();

    for constituent in record.elements().filter(|element| mods::is_constituent(element)) {
        let id = constituent.get("ID");

        parts.push(ForeignPart {
            id,
            title: mods::title(constituent),
            records: DivRecords::default(),
            leaves: id.and_then(|id| leaves_by_id.remove(id)).unwrap_or_default(),
            parts: constituents_as_parts(constituent, leaves_by_id),
        });
    }

    parts
}

/// Turns a div's type into words: "Title page" for `title_page`, `TitlePage` and `TITLE_PAGE`.
fn in_words(kind: &str) -> String {
    let mut words = String::new();
    let mut previous = ' ';

    for character in kind.trim().chars() {
        if character.is_uppercase() && previous.is_lowercase() {
            words.push(' ');
        }

        if character == '_' {
            words.push(' ');
        } else if words.is_empty() {
            words.extend(character.to_uppercase());
        } else {
            words.extend(character.to_lowercase());
        }
        previous = character;
    }

    words
}
