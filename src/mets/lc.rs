//! An object in the Library of Congress's profile for its kind: one MODS record whose constituents
//! are the parts, and one map whose divs name them.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::write::{mets, root, wrap};
use crate::describe::values::access;
use crate::describe::{mods, stored_hints};
use crate::object::{
    Element, File, FileGroup, FileIdx, Level, Object, Page, PageIdx, Part, Span, Track, TrackIdx,
};
use crate::xml::ns;

/// Where the files are that a document lists.
pub trait Addresses {
    fn file(&self, file: &File) -> String;
    /// Of a JPEG of the whole page.
    fn picture(&self, page: &Page) -> String;
}

struct Writer<'a> {
    object: &'a Object,
    addresses: &'a dyn Addresses,
    /// Begins each ID, and none of the record's.
    prefix: String,
    /// The masters and the others, each by its href.
    groups: [Vec<Element>; 2],
    ids: HashMap<String, String>,
    /// The innermost parts that have each page, and each stretch of each track.
    of_pages: HashMap<PageIdx, Vec<&'a str>>,
    of_tracks: HashMap<TrackIdx, BTreeMap<Span, Vec<&'a str>>>,
}

/// None for an object with no page and no recording, which no profile fits.
pub fn write(object: &Object, addresses: &dyn Addresses) -> Option<Element> {
    let (groups, ids, of_pages, of_tracks) = <_>::default();
    let mut writer = Writer {
        object,
        addresses,
        prefix: super::write::free_prefix(object),
        groups,
        ids,
        of_pages,
        of_tracks,
    };
    for part in Part::flatten(&object.parts) {
        let below: HashSet<&PageIdx> = part.parts.iter().flat_map(|inner| &inner.pages).collect();
        part.pages
            .iter()
            .filter(|page| !below.contains(page))
            .for_each(|page| writer.of_pages.entry(*page).or_default().push(&part.id));
        for span in part.spans.iter().filter(|span| {
            part.parts.iter().flat_map(|inner| &inner.spans).all(|inner| inner.track != span.track)
        }) {
            writer
                .of_tracks
                .entry(span.track)
                .or_default()
                .entry(*span)
                .or_default()
                .push(&part.id);
        }
    }
    let record = record(object);
    let id = record.get("ID").map_or_else(|| format!("{}DMD_MODS", writer.prefix), str::to_owned);
    let (profile, whole) = object.has_canvases().then(|| writer.whole())?;
    let hints =
        Some(Element::new(ns::RECTO, "package").with_children(stored_hints::write(&object.record)))
            .filter(|section| !section.nodes.is_empty());
    let hints = hints.map(|section| {
        mets("amdSec").with_child(wrap(
            "techMD",
            format!("{}OBJECT_0000", writer.prefix),
            "RECTO",
            section,
        ))
    });
    let [masters, others] = writer.groups;
    let groups = [("MASTER", masters), ("SERVICE", others)]
        .into_iter()
        .filter(|(_, files)| !files.is_empty());
    let files = mets("fileSec").with_children(
        groups.map(|(name, files)| mets("fileGrp").with("USE", name).with_children(files)),
    );
    Some(
        root(object)
            .with("PROFILE", profile)
            .with_child(wrap(
                "dmdSec",
                format!("{}DMD_0001", writer.prefix),
                "MODS",
                record.with("ID", &id),
            ))
            .with_children(hints)
            .with_children(Some(files).filter(|files| !files.nodes.is_empty()))
            .with_child(mets("structMap").with_child(whole.with("DMDID", id))),
    )
}

/// With limits on access that only the settings gave, so that they go where the record goes.
pub(super) fn record(object: &Object) -> Element {
    let (mut record, wanted) = (object.record.clone(), object.access);
    let level = if wanted.is_withdrawn { Level::Private } else { wanted.level };
    if access::of(&record, Level::Open).is_ok_and(|stated| stated.level < level) {
        record.push(
            mods::element("accessCondition")
                .with("type", access::RESTRICTION)
                .with_text(level.name()),
        );
    }
    record
}

fn div(kind: &str) -> Element {
    mets("div").with("TYPE", kind)
}

fn naming(ids: Option<&Vec<&str>>) -> Option<String> {
    ids.filter(|ids| !ids.is_empty()).map(|ids| ids.join(" "))
}

impl Writer<'_> {
    /// With the name of its profile.
    fn whole(&mut self) -> (&'static str, Element) {
        let (object, all) = (self.object, self.object.pages.keys());
        let says = |words: &[&str]| {
            let kinds = object
                .record
                .children("typeOfResource")
                .chain(object.record.children("genre"))
                .chain(object.record.find("physicalDescription/form"));
            kinds
                .map(|kind| kind.text().to_lowercase())
                .any(|kind| words.iter().any(|word| kind.contains(word)))
        };
        let is_timed = Part::flatten(&object.parts)
            .into_iter()
            .flat_map(|part| &part.spans)
            .any(|span| !self.is_whole(*span));
        let (profile, prefix, whole) = if is_timed
            || (!object.tracks.is_empty() && says(&["compact disc", "audio disc"]))
        {
            let tracks: Vec<Element> =
                object.tracks.keys().map(|track| self.disc_track(track)).collect();
            let booklet = (!object.pages.is_empty())
                .then(|| div("cd:booklet").with_children(self.pages("cd", all, "")));
            (
                "http://www.loc.gov/mets/profiles/00000007.xml",
                "cd",
                div("cd:compactDiscObject")
                    .with_child(div("cd:disc").with_children(tracks))
                    .with_children(booklet),
            )
        } else if !object.tracks.is_empty() {
            let segments: Vec<Element> =
                object.tracks.keys().map(|track| self.segment(track)).collect();
            let inserted = (!object.pages.is_empty())
                .then(|| div("re:insertedDoc").with_children(self.pages("re", all, "")));
            (
                "http://www.loc.gov/mets/profiles/00000009.xml",
                "re",
                div("re:recordedEvent").with_children(segments).with_children(inserted),
            )
        } else if says(&["notated music", "sheet music", "score"])
            && (says(&["score"]) || !object.parts.is_empty())
            && !says(&["sheet music"])
        {
            ("lc:score", "sc", self.score())
        } else if says(&["notated music", "sheet music"]) {
            ("lc:sheetMusic", "sm", div("sm:sheetMusic").with_children(self.pages("sm", all, "")))
        } else {
            (
                "lc:printMaterial",
                "pm",
                div("pm:printMaterialObject")
                    .with_child(div("pm:printMaterial").with_children(self.pages("pm", all, ""))),
            )
        };
        let downloads = object.files.keys().filter(|file| {
            object.files[*file].group == FileGroup::Attachment
                && object.files[*file].version_of.is_none()
        });
        let texts: Vec<Element> = self
            .pointers(downloads)
            .into_iter()
            .map(|pointer| div(&format!("{prefix}:text")).with_child(pointer))
            .collect();
        (profile, whole.with_children(texts))
    }

    fn is_whole(&self, span: Span) -> bool {
        span.length() == self.object.duration(&self.object.tracks[span.track])
    }

    /// The parts have divs of their own only if they follow the score and each other with no gap.
    fn score(&mut self) -> Element {
        let (object, constituents) = (self.object, mods::constituents(&self.object.record));
        let is_score = |part: &Part| {
            constituents
                .get(&*part.id)
                .is_some_and(|own| mods::title(own).to_lowercase().contains("score"))
        };
        let parts = &object.parts[object.parts.iter().take_while(|part| is_score(part)).count()..];
        let start = parts
            .first()
            .and_then(|part| part.pages.first().map(|page| page.0))
            .unwrap_or(object.pages.len());
        let are_apart = parts
            .iter()
            .flat_map(|part| part.pages.iter().copied())
            .eq(object.pages.keys().skip(start));
        let (start, parts) = if are_apart { (start, parts) } else { (object.pages.len(), &[][..]) };
        let score = (start > 0).then(|| {
            div("sc:score").with_children(self.pages("sc", object.pages.keys().take(start), ""))
        });
        let parts: Vec<Element> = parts
            .iter()
            .map(|part| {
                div("sc:part").with("DMDID", &part.id).with_children(self.pages(
                    "sc",
                    part.pages.iter().copied(),
                    &part.id,
                ))
            })
            .collect();
        div("sc:scoreObject")
            .with_children(score)
            .with_children((!parts.is_empty()).then(|| div("sc:parts").with_children(parts)))
    }

    /// `holder` is the part that the div around them names.
    fn pages(
        &mut self,
        prefix: &str,
        indexes: impl Iterator<Item = PageIdx>,
        holder: &str,
    ) -> Vec<Element> {
        let page = |index: PageIdx| {
            let (object, page) = (self.object, &self.object.pages[index]);
            let mut pointers = self.pointers([page.master].into_iter());
            let jpeg = mets("file")
                .with("GROUPID", page.name.without_frame().as_str())
                .with("MIMETYPE", "image/jpeg");
            pointers.push(self.pointer(1, jpeg, self.addresses.picture(page)));
            pointers.extend(self.pointers(page.alto.into_iter()));
            let parts = self
                .of_pages
                .get(&index)
                .map(|ids| ids.iter().copied().filter(|id| *id != holder).collect());
            let own = div(&format!("{prefix}:page"))
                .with("ORDER", index.number().to_string())
                .with("ORDERLABEL", object.page_label(index))
                .with_some("DMDID", naming(parts.as_ref()));
            if matches!(prefix, "sc" | "pm") {
                own.with_children(pointers)
            } else {
                own.with_child(div(&format!("{prefix}:image")).with_children(pointers))
            }
        };
        indexes.map(page).collect()
    }

    fn versions(&mut self, track: &Track) -> Vec<Element> {
        self.pointers(
            [track.master].into_iter().chain(track.playable.filter(|file| *file != track.master)),
        )
    }

    fn segment(&mut self, index: TrackIdx) -> Element {
        let track = &self.object.tracks[index];
        let kind = if self.object.track_facts(track).is_some_and(|facts| facts.video.is_some()) {
            "re:video"
        } else {
            "re:audio"
        };
        let parts = naming(self.of_tracks.get(&index).and_then(|spans| spans.values().next()));
        div("re:segment")
            .with_some("DMDID", parts)
            .with_child(div(kind).with_children(self.versions(track)))
            .with_children(self.text("re:text", track))
    }

    fn text(&mut self, kind: &str, track: &Track) -> Option<Element> {
        Some(div(kind).with_children(self.pointers(track.text.iter().copied())))
            .filter(|text| !text.nodes.is_empty())
    }

    fn disc_track(&mut self, index: TrackIdx) -> Element {
        let (track, spans) =
            (&self.object.tracks[index], self.of_tracks.remove(&index).unwrap_or_default());
        let (versions, text) = (self.versions(track), self.text("cd:text", track));
        if spans.keys().all(|span| self.is_whole(*span)) {
            return div("cd:track")
                .with_some("DMDID", naming(spans.values().next()))
                .with_child(div("cd:audio").with_children(versions))
                .with_children(text);
        }
        let segment = |(span, parts): (&Span, &Vec<&str>)| {
            let areas = versions.iter().filter_map(|pointer| {
                Some(super::maps::timed_pointer(pointer.get("FILEID")?, *span))
            });
            div("cd:trackSegment")
                .with_some("DMDID", naming(Some(parts)))
                .with_child(div("cd:audio").with_children(areas))
        };
        div("cd:track").with_children(spans.iter().map(segment)).with_children(text)
    }

    /// To those of the files that are public.
    fn pointers(&mut self, files: impl Iterator<Item = FileIdx>) -> Vec<Element> {
        let public = files
            .map(|file| &self.object.files[file])
            .filter(|file| file.public)
            .collect::<Vec<_>>();
        public
            .into_iter()
            .map(|file| {
                self.pointer(
                    usize::from(file.group != FileGroup::Master),
                    super::write::file_element(file),
                    self.addresses.file(file),
                )
            })
            .collect()
    }

    fn pointer(&mut self, group: usize, file: Element, href: String) -> Element {
        let fresh = format!("{}FILE_{:04}", self.prefix, self.ids.len() + 1);
        let id = self.ids.entry(href).or_insert_with_key(|href| {
            self.groups[group].push(
                file.with("ID", &fresh)
                    .with_child(mets("FLocat").with("LOCTYPE", "URL").with(ns::href(), href)),
            );
            fresh
        });
        mets("fptr").with("FILEID", &*id)
    }
}
