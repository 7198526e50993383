//! Writes the physical and logical maps of a METS document, and the links between them.
//!
//! The physical map lists tracks and then pages, numbered together from 1. The logical map nests
//! the parts, numbered from 1 in document order. In both, the number 0 is the whole object.

use std::collections::HashMap;

use super::elements::{file_pointer, link, mets};
use super::encode_path;
use super::write::MetsWriter;
use crate::describe::mods;
use crate::object::{Element, FileIdx, PageIdx, PageName, Part, Span};

/// What is carried from part to part while the logical map is written.
struct LogicalWalk<'a> {
    /// The record's constituents, by their IDs.
    constituents: HashMap<&'a str, &'a Element>,
    /// How many parts have a div so far.
    part_count: usize,
    /// The `structLink`, with the links of those parts.
    links: Element,
}

impl MetsWriter<'_> {
    /// Makes the physical `structMap`.
    pub(super) fn physical_map(&self) -> Element {
        let mut sequence =
            mets("div").with("ID", self.ids.numbered("PHYS", 0)).with("TYPE", "physSequence");

        for (index, track) in self.object.tracks.iter_enumerated() {
            let order = index.number();
            let div = self.physical_div("track", order, order.to_string(), &track.name);

            sequence.push(div.with_children(self.file_pointers(track.files())));
        }

        for (index, page) in self.object.pages.iter_enumerated() {
            let label = self.object.page_label(index);
            let div = self.physical_div("page", self.page_order(index), label, &page.name);
            let files = [&[page.master, page.service], page.alto.as_slice(), &page.text].concat();

            sequence.push(div.with_children(self.file_pointers(files)));
        }

        mets("structMap").with("TYPE", "PHYSICAL").with_child(sequence)
    }

    /// Makes the logical `structMap`, and the `structLink` that ties it to the physical one.
    pub(super) fn logical_map(&self) -> (Element, Element) {
        let object = self.object;

        let last_order = object.tracks.len() + object.pages.len();
        let links_of_whole = (0..=last_order).map(|order| self.link(0, order));
        let mut walk = LogicalWalk {
            constituents: mods::constituents(&object.record),
            part_count: 0,
            links: mets("structLink").with_children(links_of_whole),
        };

        let mut section_ids = vec![self.ids.numbered("OBJECT", 0)];
        section_ids
            .extend((1..=object.events.len()).map(|event| self.ids.numbered("EVENT", event)));

        let whole = mets("div")
            .with("ID", self.ids.numbered("LOG", 0))
            .with("TYPE", "object")
            .with("LABEL", mods::title(&object.record))
            .with("DMDID", self.ids.numbered("DMD", 1))
            .with("ADMID", section_ids.join(" "))
            .with_children(object.parts.iter().map(|part| self.part_div(part, &mut walk)));

        (mets("structMap").with("TYPE", "LOGICAL").with_child(whole), walk.links)
    }

    /// Returns a page's number in the physical map, where it comes after all tracks.
    fn page_order(&self, page: PageIdx) -> usize {
        self.object.tracks.len() + page.number()
    }

    /// Makes the div of a page or a track, as yet without its files.
    fn physical_div(&self, kind: &str, order: usize, label: String, name: &PageName) -> Element {
        mets("div")
            .with("ID", self.ids.numbered("PHYS", order))
            .with("TYPE", kind)
            .with("ORDER", order.to_string())
            .with("ORDERLABEL", label)
            .with("CONTENTIDS", encode_path(name.as_str()).to_string())
    }

    /// Makes an `fptr` to each of these files that the document lists.
    fn file_pointers(&self, files: Vec<FileIdx>) -> impl Iterator<Item = Element> {
        files
            .into_iter()
            .filter(|file| self.lists(*file))
            .map(|file| file_pointer(self.file_id(file)))
    }

    /// Makes the div of a part with those of the parts below it, and adds their links to `walk`.
    fn part_div(&self, part: &Part, walk: &mut LogicalWalk<'_>) -> Element {
        walk.part_count += 1;
        let number = walk.part_count;

        for span in &part.spans {
            walk.links.push(self.link(number, span.track.number()));
        }
        for page in &part.pages {
            walk.links.push(self.link(number, self.page_order(*page)));
        }

        let title = walk.constituents.get(part.id.as_str()).map(|record| mods::title(record));

        mets("div")
            .with("ID", self.ids.numbered("LOG", number))
            .with("TYPE", "part")
            .with_some("LABEL", title)
            .with("DMDID", &part.id)
            .with_children(self.spans_pointer(&part.spans))
            .with_children(part.parts.iter().map(|child| self.part_div(child, walk)))
    }

    /// Makes an `fptr` to one span, or to a sequence of spans in several files.
    fn spans_pointer(&self, spans: &[Span]) -> Option<Element> {
        let mut areas: Vec<Element> = spans.iter().filter_map(|span| self.area(*span)).collect();
        let content =
            if areas.len() > 1 { mets("seq").with_children(areas) } else { areas.pop()? };

        Some(mets("fptr").with_child(content))
    }

    /// Makes the `area` of a span in its track's master or, if the document does not list that, in
    /// the playable copy.
    fn area(&self, span: Span) -> Option<Element> {
        let track = &self.object.tracks[span.track];
        let file =
            [track.master].into_iter().chain(track.playable).find(|file| self.lists(*file))?;

        let area = mets("area")
            .with("FILEID", self.file_id(file))
            .with("BETYPE", "TIME")
            .with("BEGIN", span.start.exact())
            .with("END", span.end.exact())
            .with("EXTTYPE", "TIME")
            .with("EXTENT", span.length().exact());

        Some(area)
    }

    /// Makes the link from a logical div to a physical one, given their numbers.
    fn link(&self, logical: usize, physical: usize) -> Element {
        link(&self.ids.numbered("LOG", logical), &self.ids.numbered("PHYS", physical))
    }
}
