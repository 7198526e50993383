//! The tree of an object's parts. The DFG's way has it in a logical map, with links to the physical
//! one. The Library of Congress's has it in MODS, with divs that name constituents.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::leaves::{Leaf, LeafKind, Map};
use super::records::{Described, Records};
use super::{divs, href, is_of_type, label, named};
use crate::describe::mods;
use crate::object::Element;
use crate::xml::ns;

pub struct Division<'a> {
    /// That of its div, or of its constituent.
    pub id: Option<&'a str>,
    pub title: String,
    pub described: Described<'a>,
    /// Ranges of the document's leaves.
    pub leaves: Vec<Range<usize>>,
    pub parts: Vec<Division<'a>>,
}

pub struct Tree<'a, 'b> {
    records: &'b Records<'a>,
    map: Map<'a>,
    /// By the name of a div, the names that links lead to from it or, in a group, to it.
    links: HashMap<&'a str, Vec<&'a str>>,
}

impl<'a, 'b> Tree<'a, 'b> {
    pub fn new(mets: &'a Element, records: &'b Records<'a>, map: Map<'a>) -> Self {
        let mut links: HashMap<&str, Vec<&str>> = HashMap::new();
        let bare = |name: &'a str| name.trim().trim_start_matches('#');
        for link in mets.children("structLink").flat_map(Element::elements) {
            let ends = ["from", "to"]
                .into_iter()
                .filter_map(|end| link.get_in(ns::XLINK, end).or(link.get(end)));
            let all = ends.chain(link.children("smLocatorLink").filter_map(href)).map(bare);
            let (physical, logical): (Vec<&str>, Vec<&str>) =
                all.partition(|name| map.named(name).is_some());
            // A group is about one part, however many other logical divs it names.
            logical
                .into_iter()
                .take(8)
                .for_each(|name| links.entry(name).or_default().extend(&physical));
        }
        Self { records, map, links }
    }

    /// The divs of the works that hold the object, and its own.
    pub fn descend(&self, root: &'a Element) -> (Vec<&'a Element>, &'a Element) {
        let is_linked = |div: &Element| div.get("ID").is_some_and(|id| self.links.contains_key(id));
        let (mut above, mut own) = (Vec::new(), root);
        loop {
            let inner: Vec<&Element> = own
                .children("div")
                .filter(|div| div.find("mptr").is_none() || div.find("div").is_some())
                .collect();
            match inner[..] {
                [only]
                    if own.find("mptr").is_some()
                        || (!is_linked(own)
                            && is_linked(only)
                            && self.records.of(only).mods().is_some()) =>
                {
                    above.push(std::mem::replace(&mut own, only));
                }
                _ => return (above, own),
            }
        }
    }

    /// True with them if they are the constituents of `record`.
    pub fn parts(
        &mut self,
        own: Option<&'a Element>,
        is_logical: bool,
        physical: Option<&'a Element>,
        record: Option<&'a Element>,
    ) -> (Vec<Division<'a>>, bool) {
        let constituents: HashSet<&str> =
            record.map(mods::constituents).unwrap_or_default().into_keys().collect();
        let below = || {
            own.into_iter()
                .flat_map(|own| own.children("div"))
                .flat_map(Element::descendants)
                .filter(|div| div.name.local == "div")
        };
        let names_one =
            |div: &Element| named(div, ["DMDID", "MDID"]).any(|id| constituents.contains(id));
        let mapped = match own {
            Some(own) if is_logical && !below().all(names_one) => {
                let mut whole = self.division(own);
                for div in divs(own) {
                    self.add_logical(div, &mut whole);
                }
                whole.parts
            }
            Some(own) if !is_logical && !below().any(names_one) => self.groups(own),
            _ => Vec::new(),
        };
        if !mapped.is_empty() {
            return (mapped, false);
        }
        let mut leaves: HashMap<&str, Vec<Range<usize>>> = HashMap::new();
        let maps = own.filter(|_| is_logical).into_iter().chain(physical);
        for div in maps.flat_map(Element::descendants).filter(|div| div.name.local == "div") {
            let own = self.leaves_of(div);
            named(div, ["DMDID", "MDID"])
                .for_each(|id| leaves.entry(id).or_default().extend(own.clone()));
        }
        (record.map(|record| constituents_of(record, &mut leaves)).unwrap_or_default(), true)
    }

    pub fn into_leaves(self) -> Vec<Leaf> {
        self.map.leaves
    }

    fn leaves_of(&mut self, div: &'a Element) -> Vec<Range<usize>> {
        if let Some(range) = self.map.of(div) {
            return vec![range];
        }
        let own = self.map.add_pointers(
            div,
            if div.find("div").is_some() { LeafKind::Whole } else { LeafKind::Other },
        );
        let names = [div.get("ID"), div.get_in(ns::XLINK, "label")].into_iter().flatten();
        let linked = names
            .filter_map(|name| self.links.get(name.trim()))
            .flatten()
            .filter_map(|name| self.map.named(name));
        linked.chain([own]).filter(|range| !range.is_empty()).collect()
    }

    /// Adds a div to its parent: as a part, or else only for its leaves.
    fn add_logical(&mut self, div: &'a Element, parent: &mut Division<'a>) {
        let mut division = self.division(div);
        for inner in divs(div) {
            self.add_logical(inner, &mut division);
        }
        // docWorks has a div for every paragraph and line of an article.
        let is_zone = div.find("fptr/area").is_some_and(|area| area.get("BETYPE") == Some("IDREF"));
        let is_told = label(div).is_some() || !division.described.records.is_empty();
        let is_body = ["content", "body", "body_content", "paragraph", "heading", "text"]
            .into_iter()
            .any(|kind| is_of_type(div, kind));
        if is_told || !(is_zone || is_body || is_of_type(div, "page")) {
            parent.parts.push(division);
        } else {
            parent.leaves.append(&mut division.leaves);
            parent.parts.append(&mut division.parts);
        }
    }

    /// The divs of a lone map that have a name and hold others. One that holds all is the object.
    fn groups(&mut self, parent: &'a Element) -> Vec<Division<'a>> {
        let all = divs(parent);
        let mut parts = Vec::new();
        for div in all.iter().filter(|div| !is_of_type(div, "page")) {
            let (division, inner) = (self.division(div), self.groups(div));
            let is_told = (label(div).is_some() && div.find("div").is_some())
                || division.described.title().is_some();
            if is_told && all.len() > 1 {
                parts.push(Division { parts: inner, ..division });
            } else {
                parts.extend(inner);
            }
        }
        parts
    }

    fn division(&mut self, div: &'a Element) -> Division<'a> {
        let described = self.records.of(div);
        let kind = || div.get("TYPE").and_then(|kind| kind.rsplit(':').next()).map(in_words);
        let title =
            described.title().or(label(div)).or_else(kind).unwrap_or_else(|| "Part".to_owned());
        Division {
            id: div.get("ID"),
            title,
            described,
            leaves: self.leaves_of(div),
            parts: Vec::new(),
        }
    }
}

fn constituents_of<'a>(
    record: &'a Element,
    leaves: &mut HashMap<&str, Vec<Range<usize>>>,
) -> Vec<Division<'a>> {
    let division = |own: &'a Element| Division {
        id: own.get("ID"),
        title: mods::title(own),
        described: Described::default(),
        leaves: own.get("ID").and_then(|id| leaves.remove(id)).unwrap_or_default(),
        parts: constituents_of(own, leaves),
    };
    record.elements().filter(|own| mods::is_constituent(own)).map(division).collect()
}

/// "Title page" for `title_page`, `TitlePage` and `TITLE_PAGE`.
fn in_words(kind: &str) -> String {
    let (mut words, mut last) = (String::new(), ' ');
    for next in kind.trim().chars() {
        words.extend((next == '_' || (next.is_uppercase() && last.is_lowercase())).then_some(' '));
        match next {
            '_' => {}
            _ if words.is_empty() => words.extend(next.to_uppercase()),
            _ => words.extend(next.to_lowercase()),
        }
        last = next;
    }
    words
}
