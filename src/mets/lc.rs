//! Writes an object as METS in the Library of Congress's profile for its kind.
//!
//! These profiles have one MODS record, whose constituents are the parts, and one structural map,
//! whose divs name those constituents. Each profile has a prefix for the types of its divs, as in
//! `cd:track`.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::elements::{
    IdMaker, file_element, file_pointer, file_section, metadata_section, mets, root, timed_pointer,
    unless_empty, url_location,
};
use crate::describe::values::access;
use crate::describe::{mods, stored_hints};
use crate::object::{
    Element, File, FileGroup, FileIdx, Level, Object, Page, PageIdx, Part, Span, Track, TrackIdx,
};
use crate::xml::ns;

/// Gives the addresses of the files that a document lists.
pub trait Addresses {
    /// Returns the address of a file of the package.
    fn file(&self, file: &File) -> String;

    /// Returns the address of a JPEG of the whole page.
    fn picture(&self, page: &Page) -> String;
}

/// Makes the document for an object. Returns `None` if the object has no page and no track, since
/// no profile fits it then.
pub fn write(object: &Object, addresses: &dyn Addresses) -> Option<Element> {
    if !object.has_canvases() {
        return None;
    }

    let mut writer = LcWriter::new(object, addresses);
    let top_div = writer.top_div();
    let ids = &writer.ids;

    let record = record_with_access(object);
    let record_id = record.get("ID").map_or_else(|| ids.named("DMD", "MODS"), str::to_owned);
    let record = record.with("ID", &record_id);

    let document = root(object)
        .with("PROFILE", writer.profile.name())
        .with_child(metadata_section("dmdSec", ids.numbered("DMD", 1), "MODS", record))
        .with_children(hints_section(object, ids))
        .with_children(file_section([("MASTER", writer.masters), ("SERVICE", writer.other_files)]))
        .with_child(mets("structMap").with_child(top_div.with("DMDID", record_id)));

    Some(document)
}

/// Returns the object's record with any limit on access that only the settings gave, so that the
/// limit goes wherever the record goes.
pub(super) fn record_with_access(object: &Object) -> Element {
    let mut record = object.record.clone();
    let level = if object.access.is_withdrawn { Level::Private } else { object.access.level };

    if access::from_record(&record, Level::Open).is_ok_and(|stated| stated.level < level) {
        let condition = mods::element("accessCondition").with("type", access::RESTRICTION);
        record.push(condition.with_text(level.name()));
    }

    record
}

/// One of the Library of Congress's METS profiles.
#[derive(Clone, Copy)]
enum LcProfile {
    /// Recordings that are a disc, or that have parts within a track.
    CompactDisc,
    /// Any other recordings.
    RecordedEvent,
    /// A score, perhaps with the parts for its instruments.
    Score,
    /// Any other notated music.
    SheetMusic,
    /// Any other pages.
    PrintMaterial,
}

impl LcProfile {
    /// Chooses the profile that fits an object.
    fn choose(object: &Object) -> Self {
        let mut spans = Part::flatten(&object.parts).into_iter().flat_map(|part| &part.spans);
        if spans.any(|span| !is_whole_track(object, *span)) {
            return Self::CompactDisc;
        }

        if !object.tracks.is_empty() {
            let is_disc = is_described_as(object, &["compact disc", "audio disc"]);
            return if is_disc { Self::CompactDisc } else { Self::RecordedEvent };
        }

        if is_described_as(object, &["sheet music"]) {
            return Self::SheetMusic;
        }

        let is_music = is_described_as(object, &["notated music"]);
        if is_described_as(object, &["score"]) || (is_music && !object.parts.is_empty()) {
            Self::Score
        } else if is_music {
            Self::SheetMusic
        } else {
            Self::PrintMaterial
        }
    }

    /// Returns the value of the root's `PROFILE`.
    fn name(self) -> &'static str {
        match self {
            Self::CompactDisc => "http://www.loc.gov/mets/profiles/00000007.xml",
            Self::RecordedEvent => "http://www.loc.gov/mets/profiles/00000009.xml",
            Self::Score => "lc:score",
            Self::SheetMusic => "lc:sheetMusic",
            Self::PrintMaterial => "lc:printMaterial",
        }
    }

    /// Makes an empty div whose type has the profile's prefix: `page` gives `pm:page`.
    fn div(self, kind: &str) -> Element {
        let prefix = match self {
            Self::CompactDisc => "cd",
            Self::RecordedEvent => "re",
            Self::Score => "sc",
            Self::SheetMusic => "sm",
            Self::PrintMaterial => "pm",
        };

        div(&format!("{prefix}:{kind}"))
    }
}

/// For each span of one track, the IDs of the innermost parts that have just that span.
type PartsBySpan<'a> = BTreeMap<Span, Vec<&'a str>>;

/// Makes the divs of one document, and gathers the files that they point to.
struct LcWriter<'a> {
    object: &'a Object,
    addresses: &'a dyn Addresses,
    profile: LcProfile,
    ids: IdMaker,
    /// The `file` elements of the masters.
    masters: Vec<Element>,
    /// The `file` elements of all that is no master.
    other_files: Vec<Element>,
    /// The ID of each file that is listed, by its address.
    file_ids: HashMap<String, String>,
    /// For each page, the IDs of the innermost parts that have it.
    parts_of_pages: HashMap<PageIdx, Vec<&'a str>>,
    parts_of_tracks: HashMap<TrackIdx, PartsBySpan<'a>>,
}

impl<'a> LcWriter<'a> {
    fn new(object: &'a Object, addresses: &'a dyn Addresses) -> Self {
        Self {
            object,
            addresses,
            profile: LcProfile::choose(object),
            ids: IdMaker::new(object),
            masters: Vec::new(),
            other_files: Vec::new(),
            file_ids: HashMap::new(),
            parts_of_pages: innermost_parts_of_pages(object),
            parts_of_tracks: innermost_parts_of_tracks(object),
        }
    }

    /// Makes the outermost div, with the object's tracks and pages and then its downloads.
    fn top_div(&mut self) -> Element {
        let object = self.object;

        let mut top = match self.profile {
            LcProfile::CompactDisc => {
                let tracks = object.tracks.keys().map(|track| self.disc_track(track));
                div("cd:compactDiscObject")
                    .with_child(div("cd:disc").with_children(tracks))
                    .with_children(unless_empty(self.with_all_pages("cd:booklet")))
            }
            LcProfile::RecordedEvent => div("re:recordedEvent")
                .with_children(object.tracks.keys().map(|track| self.event_segment(track)))
                .with_children(unless_empty(self.with_all_pages("re:insertedDoc"))),
            LcProfile::Score => self.score(),
            LcProfile::SheetMusic => self.with_all_pages("sm:sheetMusic"),
            LcProfile::PrintMaterial => {
                div("pm:printMaterialObject").with_child(self.with_all_pages("pm:printMaterial"))
            }
        };

        let downloads = object
            .files
            .iter_enumerated()
            .filter(|(_, file)| file.group == FileGroup::Attachment && file.version_of.is_none())
            .map(|(index, _)| index);
        for pointer in self.point_to_public_files(downloads) {
            top.push(self.profile.div("text").with_child(pointer));
        }

        top
    }

    /// Makes the outermost div of a score: the pages of the score, and then the instruments' parts.
    fn score(&mut self) -> Element {
        let object = self.object;
        let (score_length, parts) = split_score(object);

        let score_pages = object.pages.keys().take(score_length);
        let score = div("sc:score").with_children(score_pages.map(|page| self.page(page, "")));

        let mut parts_div = div("sc:parts");
        for part in parts {
            let pages = part.pages.iter().map(|page| self.page(*page, &part.id));
            parts_div.push(div("sc:part").with("DMDID", &part.id).with_children(pages));
        }

        div("sc:scoreObject")
            .with_children(unless_empty(score))
            .with_children(unless_empty(parts_div))
    }

    /// Makes a div of this type that holds every page.
    fn with_all_pages(&mut self, kind: &str) -> Element {
        div(kind).with_children(self.object.pages.keys().map(|page| self.page(page, "")))
    }

    /// Makes the div of a page. `enclosing_part` is the ID that the div around it names already, or
    /// is empty.
    fn page(&mut self, index: PageIdx, enclosing_part: &str) -> Element {
        let object = self.object;
        let page = &object.pages[index];

        let jpeg = mets("file")
            .with("GROUPID", page.name.without_frame().as_str())
            .with("MIMETYPE", "image/jpeg");
        let mut pointers = self.point_to_public_files([page.master]);
        pointers.push(self.point_to(FileGroup::Service, jpeg, self.addresses.picture(page)));
        pointers.extend(self.point_to_public_files(page.alto));

        let mut part_ids = self.parts_of_pages.get(&index).cloned().unwrap_or_default();
        part_ids.retain(|id| *id != enclosing_part);

        let page_div = self
            .profile
            .div("page")
            .with("ORDER", index.number().to_string())
            .with("ORDERLABEL", object.page_label(index))
            .with_some("DMDID", id_list(&part_ids));

        match self.profile {
            LcProfile::Score | LcProfile::PrintMaterial => page_div.with_children(pointers),
            _ => page_div.with_child(self.profile.div("image").with_children(pointers)),
        }
    }

    /// Makes the div of one track of a recorded event.
    fn event_segment(&mut self, index: TrackIdx) -> Element {
        let track = &self.object.tracks[index];
        let is_video = self.object.track_facts(track).is_some_and(|facts| facts.video.is_some());
        let kind = if is_video { "re:video" } else { "re:audio" };

        div("re:segment")
            .with_some("DMDID", self.parts_of_tracks.get(&index).and_then(ids_of_first_span))
            .with_child(div(kind).with_children(self.point_to_recordings(track)))
            .with_children(self.track_text(track))
    }

    /// Makes the div of one track of a disc. If a part has only some of the track, the div has a
    /// segment for each span.
    fn disc_track(&mut self, index: TrackIdx) -> Element {
        let track = &self.object.tracks[index];
        let parts_by_span = self.parts_of_tracks.remove(&index).unwrap_or_default();
        let recordings = self.point_to_recordings(track);
        let text = self.track_text(track);

        if parts_by_span.keys().all(|span| is_whole_track(self.object, *span)) {
            return div("cd:track")
                .with_some("DMDID", ids_of_first_span(&parts_by_span))
                .with_child(div("cd:audio").with_children(recordings))
                .with_children(text);
        }

        let mut track_div = div("cd:track");
        for (span, part_ids) in &parts_by_span {
            let file_ids = recordings.iter().filter_map(|pointer| pointer.get("FILEID"));
            let audio = div("cd:audio").with_children(file_ids.map(|id| timed_pointer(id, *span)));

            track_div.push(
                div("cd:trackSegment").with_some("DMDID", id_list(part_ids)).with_child(audio),
            );
        }

        track_div.with_children(text)
    }

    /// Makes the div of a track's captions and transcripts, if any is public.
    fn track_text(&mut self, track: &Track) -> Option<Element> {
        let pointers = self.point_to_public_files(track.text.iter().copied());

        unless_empty(self.profile.div("text").with_children(pointers))
    }

    /// Makes pointers to a track's master and its playable copy, as far as they are public.
    fn point_to_recordings(&mut self, track: &Track) -> Vec<Element> {
        let playable_copy = track.playable.filter(|file| *file != track.master);

        self.point_to_public_files([track.master].into_iter().chain(playable_copy))
    }

    /// Lists those of these files that are public, and makes a pointer to each.
    fn point_to_public_files(&mut self, files: impl IntoIterator<Item = FileIdx>) -> Vec<Element> {
        let object = self.object;

        files
            .into_iter()
            .map(|file| &object.files[file])
            .filter(|file| file.public)
            .map(|file| self.point_to(file.group, file_element(file), self.addresses.file(file)))
            .collect()
    }

    /// Lists a `file` element, unless one with its address is listed already, and makes a pointer
    /// to it.
    fn point_to(&mut self, group: FileGroup, file: Element, address: String) -> Element {
        if let Some(id) = self.file_ids.get(&address) {
            return file_pointer(id);
        }

        let id = self.ids.numbered("FILE", self.file_ids.len() + 1);
        let listed =
            if group == FileGroup::Master { &mut self.masters } else { &mut self.other_files };
        listed.push(file.with("ID", &id).with_child(url_location(&address)));
        self.file_ids.insert(address, id.clone());

        file_pointer(id)
    }
}

/// Makes the `amdSec` that stores the record's hints, if it has any.
fn hints_section(object: &Object, ids: &IdMaker) -> Option<Element> {
    let hints = stored_hints::write(&object.record);
    let content = unless_empty(Element::new(ns::RECTO, "package").with_children(hints))?;
    let section = metadata_section("techMD", ids.numbered("OBJECT", 0), "RECTO", content);

    Some(mets("amdSec").with_child(section))
}

/// Whether the record's type, genre or form contains any of these words, given in lower case.
fn is_described_as(object: &Object, words: &[&str]) -> bool {
    let record = &object.record;

    record
        .children("typeOfResource")
        .chain(record.children("genre"))
        .chain(record.find("physicalDescription/form"))
        .map(|term| term.text().to_lowercase())
        .any(|term| words.iter().any(|word| term.contains(word)))
}

fn is_whole_track(object: &Object, span: Span) -> bool {
    span.length() == object.duration(&object.tracks[span.track])
}

/// Returns how many pages the score itself has, and the instruments' parts that come after it.
///
/// Leading parts with "score" in their titles belong to the score. The others count as instruments'
/// parts only if they follow each other with no gap up to the last page. If not, all is score.
fn split_score(object: &Object) -> (usize, &[Part]) {
    let constituents = mods::constituents(&object.record);
    let score_count = object
        .parts
        .iter()
        .map_while(|part| constituents.get(&*part.id))
        .take_while(|constituent| mods::title(constituent).to_lowercase().contains("score"))
        .count();
    let parts = &object.parts[score_count..];

    let first_page = parts.first().and_then(|part| part.pages.first());
    let score_length = first_page.map_or(object.pages.len(), |page| page.0);
    let pages_of_parts = parts.iter().flat_map(|part| &part.pages).map(|page| page.0);

    if pages_of_parts.eq(score_length..object.pages.len()) {
        (score_length, parts)
    } else {
        (object.pages.len(), &[])
    }
}

/// Returns, for each page, the IDs of the parts that have it and have no part below them that does.
fn innermost_parts_of_pages(object: &Object) -> HashMap<PageIdx, Vec<&str>> {
    let mut parts_of_pages: HashMap<PageIdx, Vec<&str>> = HashMap::new();

    for part in Part::flatten(&object.parts) {
        let below: HashSet<&PageIdx> = part.parts.iter().flat_map(|child| &child.pages).collect();

        for page in part.pages.iter().filter(|page| !below.contains(page)) {
            parts_of_pages.entry(*page).or_default().push(&part.id);
        }
    }

    parts_of_pages
}

/// Returns, for each track, the parts that lie in it and have no part below them that does.
fn innermost_parts_of_tracks(object: &Object) -> HashMap<TrackIdx, PartsBySpan<'_>> {
    let mut parts_of_tracks: HashMap<TrackIdx, PartsBySpan<'_>> = HashMap::new();

    for part in Part::flatten(&object.parts) {
        for span in &part.spans {
            let mut spans_below = part.parts.iter().flat_map(|child| &child.spans);

            if spans_below.all(|below| below.track != span.track) {
                let parts_by_span = parts_of_tracks.entry(span.track).or_default();
                parts_by_span.entry(*span).or_default().push(&part.id);
            }
        }
    }

    parts_of_tracks
}

/// Returns the `DMDID` for the parts that have a track's first span.
fn ids_of_first_span(parts_by_span: &PartsBySpan<'_>) -> Option<String> {
    id_list(parts_by_span.values().next()?)
}

/// Joins IDs with spaces, as `DMDID` lists them. Returns `None` if there are none.
fn id_list(ids: &[&str]) -> Option<String> {
    if ids.is_empty() { None } else { Some(ids.join(" ")) }
}

/// Makes an empty div with this `TYPE`.
fn div(kind: &str) -> Element {
    mets("div").with("TYPE", kind)
}
