//! The descriptive records of a METS document, and whose each is.

use std::collections::{HashMap, HashSet};

use super::{href, named};
use crate::describe::mods;
use crate::object::Element;
use crate::xml::ns;

/// What describes an object or a part.
#[derive(Clone, Default)]
pub struct Described<'a> {
    /// Each is a `mods`, a constituent, or what holds a record of another kind.
    pub records: Vec<&'a Element>,
    /// Where further ones are.
    pub hrefs: Vec<&'a str>,
}

pub struct Records<'a> {
    mets: &'a Element,
    sections: Vec<&'a Element>,
    /// A div may name a section, the wrapper in it, the record, or one of its constituents.
    by_id: HashMap<&'a str, &'a Element>,
}

impl<'a> Described<'a> {
    pub fn mods(&self) -> Option<&'a Element> {
        self.records
            .iter()
            .copied()
            .filter(|record| is_mods(record))
            .min_by_key(|record| mods::main_title(record).is_none())
    }

    /// The whole of it.
    pub fn title(&self) -> Option<String> {
        self.mods()
            .map(mods::title)
            .filter(|title| !title.is_empty())
            .or_else(|| self.records.iter().find_map(|record| dublin_core_title(record)))
    }

    fn add(&mut self, named: &'a Element) {
        if is_mods(named) {
            return self.records.push(named);
        }
        self.hrefs.extend(named.children("mdRef").filter_map(href));
        let content = named.descendants().find(|inner| inner.name.local == "xmlData");
        self.records.extend(
            content.map(|content| {
                content.descendants().find(|inner| is_mods(inner)).unwrap_or(content)
            }),
        );
    }
}

impl<'a> Records<'a> {
    pub fn new(mets: &'a Element) -> Self {
        let is_descriptive = |element: &&Element| {
            element.get("USE").is_some_and(|usage| usage.eq_ignore_ascii_case("descriptive"))
        };
        let newer = mets.children("mdSec").flat_map(Element::descendants).filter(is_descriptive);
        let newer = newer.flat_map(|own| {
            own.children("md").chain([own].into_iter().filter(|own| own.name.local == "md"))
        });
        let sections: Vec<&Element> = mets
            .children("dmdSec")
            .chain(newer)
            .filter(|section| section.get("STATUS") != Some(crate::mets::STAFF))
            .collect();
        let all = sections.iter().flat_map(|section| section.descendants());
        Self {
            mets,
            by_id: all.filter_map(|element| Some((element.get("ID")?.trim(), element))).collect(),
            sections,
        }
    }

    pub fn of(&self, div: &Element) -> Described<'a> {
        let mut described = Described::default();
        named(div, ["DMDID", "MDID"])
            .filter_map(|id| self.by_id.get(id))
            .for_each(|named| described.add(named));
        described
    }

    /// Those that the object's div names, then those of the physical whole. Where they name none, it has
    /// the first that no div names.
    pub fn of_object(
        &self,
        own: Option<&Element>,
        physical: Option<&Element>,
        is_physical: bool,
    ) -> Described<'a> {
        let line = std::iter::successors(own, |div| {
            div.find("div").filter(|_| div.children("div").nth(1).is_none())
        });
        let mut described = line
            .map(|div| self.of(div))
            .find(|own| !own.records.is_empty() || !own.hrefs.is_empty())
            .unwrap_or_default();
        described.records.retain(|record| !mods::is_constituent(record));
        if described.records.is_empty() && described.hrefs.is_empty() {
            let divs = self
                .mets
                .descendants()
                .filter(|div| div.name.local == "div" && div.get("LABEL") != Some("Metadata"));
            let taken: HashSet<&str> = divs.flat_map(|div| named(div, ["DMDID", "MDID"])).collect();
            let is_free = |section: &&&Element| {
                section
                    .descendants()
                    .filter_map(|inner| inner.get("ID"))
                    .all(|id| !taken.contains(id))
                    || self.sections.len() == 1
            };
            self.sections.iter().filter(is_free).take(4).for_each(|section| described.add(section));
        }
        let of_copy = physical.filter(|_| !is_physical).and_then(|root| self.of(root).mods());
        described.records.extend(
            of_copy
                .filter(|copy| !described.records.iter().any(|known| std::ptr::eq(*known, *copy))),
        );
        described
    }

    /// That of the first div which has one and is part of this very object, or else the document's first.
    pub fn title(&self, root: Option<&Element>) -> Option<String> {
        let links = self.mets.children("structLink").flat_map(|section| section.children("smLink"));
        let linked: HashSet<&str> =
            links.filter_map(|link| link.get_in(ns::XLINK, "from")).collect();
        let is_own = |div: &&Element| {
            div.find("mptr").is_none()
                && (linked.is_empty() || div.get("ID").is_some_and(|id| linked.contains(id)))
        };
        let named = root
            .into_iter()
            .flat_map(Element::descendants)
            .filter(is_own)
            .flat_map(|div| self.of(div).records);
        let any = self.mets.descendants().filter(|record| record.name.local == "mods");
        named
            .chain(any)
            .find_map(bare_title)
            .or_else(|| self.sections.iter().find_map(|section| dublin_core_title(section)))
    }
}

fn is_mods(element: &Element) -> bool {
    element.name.local == "mods" || mods::is_constituent(element)
}

fn bare_title(record: &Element) -> Option<String> {
    let titles = record
        .children("titleInfo")
        .filter_map(|title| Some((title.get("type").is_some(), title.text_at("title")?)));
    titles.min_by_key(|(is_typed, _)| *is_typed).map(|(_, title)| title)
}

fn dublin_core_title(record: &Element) -> Option<String> {
    let titles = record
        .descendants()
        .filter(|title| title.name.is(ns::DC, "title") || title.name.is(ns::DCTERMS, "title"));
    titles.map(Element::text).find(|title| !title.is_empty())
}
