//! The physical and logical maps of a METS document, and the links between them.

use std::collections::HashMap;

use super::encode_path;
use super::write::{Writer, mets};
use crate::describe::mods;
use crate::object::{Element, Name, Part, Span};
use crate::xml::ns;

impl Writer<'_> {
    /// Tracks come before pages.
    pub(super) fn physical(&self) -> Element {
        let object = self.object;
        let tracks = object.tracks.iter().map(|track| ("track", &track.name, None, track.files()));
        let pages = object.pages.iter_enumerated().map(|(index, page)| {
            (
                "page",
                &page.name,
                Some(object.page_label(index)),
                [&[page.master, page.service], page.alto.as_slice(), &page.text].concat(),
            )
        });
        let divs = tracks.chain(pages).zip(1..).map(|((kind, name, label, files), order)| {
            let listed = files.into_iter().filter(|file| self.lists(*file));
            mets("div")
                .with("ID", self.id("PHYS", order))
                .with("TYPE", kind)
                .with("ORDER", order.to_string())
                .with("ORDERLABEL", label.unwrap_or_else(|| order.to_string()))
                .with("CONTENTIDS", encode_path(name.as_str()).to_string())
                .with_children(
                    listed.map(|file| mets("fptr").with("FILEID", self.id("FILE", file.0 + 1))),
                )
        });
        let root = mets("div").with("ID", self.id("PHYS", 0)).with("TYPE", "physSequence");
        root.with_children(divs)
    }

    pub(super) fn logical(&self, title: &str, links: &mut Element) -> Element {
        let object = self.object;
        let events = (1..=object.events.len()).map(|number| self.id("EVENT", number));
        let sections: Vec<String> = [self.id("OBJECT", 0)].into_iter().chain(events).collect();
        (0..=object.tracks.len() + object.pages.len())
            .for_each(|order| links.push(self.link(0, order)));
        mets("div")
            .with("ID", self.id("LOG", 0))
            .with("TYPE", "object")
            .with("LABEL", title)
            .with("DMDID", self.id("DMD", 1))
            .with("ADMID", sections.join(" "))
            .with_children(self.parts(
                &object.parts,
                &mods::constituents(&object.record),
                &mut 0,
                links,
            ))
    }

    fn parts(
        &self,
        parts: &[Part],
        constituents: &HashMap<&str, &Element>,
        count: &mut usize,
        links: &mut Element,
    ) -> Vec<Element> {
        let div = |part: &Part| {
            *count += 1;
            let pages = part.pages.iter().map(|page| self.object.tracks.len() + page.0);
            for place in part.spans.iter().map(|span| span.track.0).chain(pages) {
                links.push(self.link(*count, place + 1));
            }
            mets("div")
                .with("ID", self.id("LOG", *count))
                .with("TYPE", "part")
                .with_some(
                    "LABEL",
                    constituents.get(part.id.as_str()).map(|record| mods::title(record)),
                )
                .with("DMDID", &part.id)
                .with_children(self.areas(&part.spans))
                .with_children(self.parts(&part.parts, constituents, count, links))
        };
        parts.iter().map(div).collect()
    }

    /// A pointer to one time span, or to a sequence of them in several files.
    fn areas(&self, spans: &[Span]) -> Option<Element> {
        let area = |span: &Span| {
            let track = &self.object.tracks[span.track];
            let file =
                [track.master].into_iter().chain(track.playable).find(|file| self.lists(*file))?;
            let area =
                mets("area").with("FILEID", self.id("FILE", file.0 + 1)).with("BETYPE", "TIME");
            let area = area.with("BEGIN", span.start.exact()).with("END", span.end.exact());
            Some(area.with("EXTTYPE", "TIME").with("EXTENT", span.length().exact()))
        };
        let mut areas: Vec<Element> = spans.iter().filter_map(area).collect();
        let content =
            if areas.len() > 1 { mets("seq").with_children(areas) } else { areas.pop()? };
        Some(mets("fptr").with_child(content))
    }

    fn link(&self, logical: usize, physical: usize) -> Element {
        link(&self.id("LOG", logical), &self.id("PHYS", physical))
    }
}

/// A pointer to a span as other systems' profiles have it: with its start and its length.
pub(super) fn timed_pointer(file: &str, span: Span) -> Element {
    let area =
        mets("area").with("FILEID", file).with("BETYPE", "TIME").with("BEGIN", span.start.exact());
    mets("fptr").with_child(area.with("EXTTYPE", "TIME").with("EXTENT", span.length().exact()))
}

pub(super) fn link(from: &str, to: &str) -> Element {
    mets("smLink").with(Name::new(ns::XLINK, "from"), from).with(Name::new(ns::XLINK, "to"), to)
}
