//! Reads the pages, tracks and parts of a package from the structural maps of its METS document.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;

use super::read::{Result, required_attribute};
use super::read_files::FileSection;
use super::{FREE_COPY, PLAYABLE};
use crate::object::{
    Element, FileGroup, FileIdx, Page, PageBehavior, PageIdx, PageName, Part, PerPage, PerTrack,
    Span, Time, Track, TrackIdx,
};
use crate::xml::ns;

/// What the physical map of a document lists.
pub(super) struct PhysicalMap<'a> {
    /// The pages, in reading order.
    pub pages: PerPage<Page>,
    /// The tracks, in playing order.
    pub tracks: PerTrack<Track>,
    /// Each page, by the `ID` of its div.
    pages_by_id: HashMap<Option<&'a str>, PageIdx>,
}

/// Reads the pages and tracks. `recto` is Recto's section, which has further notes on pages.
pub(super) fn read_physical<'a>(
    mets: &'a Element,
    recto: &Element,
    files: &FileSection<'_>,
) -> Result<PhysicalMap<'a>> {
    let mut divs: Vec<&Element> = top_div(mets, "PHYSICAL")?.children("div").collect();
    divs.sort_by_key(|div| div.get("ORDER").and_then(|order| order.parse::<u64>().ok()));
    let (track_divs, page_divs): (Vec<_>, Vec<_>) =
        divs.into_iter().partition(|div| div.get("TYPE") == Some("track"));

    let uses: HashMap<FileIdx, &str> = mets
        .children("fileSec")
        .flat_map(Element::descendants)
        .filter_map(|file| Some((files.find(file.get("ID")?)?, file.get("USE")?)))
        .collect();
    let tracks =
        track_divs.into_iter().map(|div| read_track(div, files, &uses)).collect::<Result<_>>()?;

    let notes: HashMap<_, _> =
        recto.children("page").map(|note| (note.get("name"), note)).collect();
    let mut pages = PerPage::with_capacity(page_divs.len());
    let mut pages_by_id = HashMap::with_capacity(page_divs.len());
    for div in page_divs {
        let index = pages.next_key();

        pages.push(read_page(index, div, files, &notes)?);
        pages_by_id.insert(div.get("ID"), index);
    }

    Ok(PhysicalMap { pages, tracks, pages_by_id })
}

/// Reads the outermost parts from the logical map, each with the parts below it.
pub(super) fn read_parts(
    mets: &Element,
    physical: &PhysicalMap<'_>,
    files: &FileSection<'_>,
) -> Result<Vec<Part>> {
    let mut linked_pages: HashMap<_, Vec<PageIdx>> = HashMap::new();
    for link in mets.children("structLink").flat_map(Element::elements) {
        let page = physical.pages_by_id.get(&link.get_in(ns::XLINK, "to"));
        linked_pages.entry(link.get_in(ns::XLINK, "from")).or_default().extend(page);
    }

    let tracks_by_master =
        physical.tracks.iter_enumerated().map(|(index, track)| (track.master, index)).collect();
    let reader = PartReader { files, linked_pages, tracks_by_master };

    reader.read_children(top_div(mets, "LOGICAL")?)
}

/// Turns logical divs into parts.
struct PartReader<'a> {
    files: &'a FileSection<'a>,
    /// The pages that each logical div is linked to, by the div's `ID`.
    linked_pages: HashMap<Option<&'a str>, Vec<PageIdx>>,
    tracks_by_master: HashMap<FileIdx, TrackIdx>,
}

impl PartReader<'_> {
    fn read_children(&self, parent: &Element) -> Result<Vec<Part>> {
        parent.children("div").map(|div| self.read_part(div)).collect()
    }

    fn read_part(&self, div: &Element) -> Result<Part> {
        let spans: Option<Vec<Span>> = div
            .children("fptr")
            .flat_map(Element::descendants)
            .filter(|element| element.name.local == "area")
            .map(|area| self.read_span(area))
            .collect();

        Ok(Part {
            id: required_attribute(div, "DMDID")?.to_owned(),
            pages: self.linked_pages.get(&div.get("ID")).cloned().unwrap_or_default(),
            spans: spans.ok_or("one of its areas has no track or no times")?,
            parts: self.read_children(div)?,
            is_withheld: false,
        })
    }

    /// Reads an `area`, which names a track by its master.
    fn read_span(&self, area: &Element) -> Option<Span> {
        let master = self.files.find(area.get("FILEID")?)?;

        Some(Span {
            track: *self.tracks_by_master.get(&master)?,
            start: Time::parse(area.get("BEGIN")?)?,
            end: Time::parse(area.get("END")?)?,
        })
    }
}

/// Returns the outermost div of the `structMap` that has this `TYPE`.
fn top_div<'a>(mets: &'a Element, kind: &str) -> Result<&'a Element> {
    let map = mets.children("structMap").find(|map| map.get("TYPE") == Some(kind));

    map.and_then(|map| map.find("div")).ok_or_else(|| format!("it has no {kind} structMap"))
}

/// Reads the div of a page. `notes` has the `page` elements of Recto's section, by page name.
fn read_page(
    index: PageIdx,
    div: &Element,
    files: &FileSection<'_>,
    notes: &HashMap<Option<&str>, &Element>,
) -> Result<Page> {
    let (name, master) = read_name_and_master(div, files)?;
    let note = notes.get(&Some(name.as_str()));

    // An `ORDERLABEL` that is the page's number counts as a label only if a note repeats it.
    let label = div
        .get("ORDERLABEL")
        .filter(|label| *label != index.number().to_string())
        .or(note.and_then(|note| note.get("label")));

    let stated_behavior = note.and_then(|note| note.get("behavior"));
    let behavior = [PageBehavior::Foldout, PageBehavior::Spread]
        .into_iter()
        .find(|behavior| behavior.behavior() == stated_behavior);

    // Of a page's service files, the pyramid is an image and the ALTO is not.
    let service = files
        .in_div(div, FileGroup::Service)
        .find(|file| !files.files[*file].images.is_empty())
        .ok_or_else(|| format!("the page {name} has no service copy"))?;
    let alto =
        files.in_div(div, FileGroup::Service).find(|file| files.files[*file].images.is_empty());

    Ok(Page {
        label: label.map(str::to_owned),
        name,
        master,
        service,
        text: files.in_div(div, FileGroup::Text).collect(),
        alto,
        behavior: behavior.unwrap_or_default(),
        is_withheld: false,
    })
}

/// Reads the div of a track. `uses` has the `USE` of each file that has one.
fn read_track(
    div: &Element,
    files: &FileSection<'_>,
    uses: &HashMap<FileIdx, &str>,
) -> Result<Track> {
    let (name, master) = read_name_and_master(div, files)?;

    let playable = files
        .in_div(div, FileGroup::Service)
        .chain([master])
        .find(|file| uses.get(file) == Some(&PLAYABLE));
    let free_copy =
        files.in_div(div, FileGroup::Service).find(|file| uses.get(file) == Some(&FREE_COPY));
    let poster = service_files_of_type(div, files, "image/").next();

    Ok(Track {
        master,
        playable,
        free_copy,
        waveform: service_files_of_type(div, files, "application/octet-stream").next(),
        poster: poster.map(|service| Page::new(name.clone(), master, service)),
        captions: service_files_of_type(div, files, "text/vtt").collect(),
        text: files.in_div(div, FileGroup::Text).collect(),
        name,
    })
}

/// Returns the service files of a div whose media type starts with `prefix`.
fn service_files_of_type(
    div: &Element,
    files: &FileSection<'_>,
    prefix: &str,
) -> impl Iterator<Item = FileIdx> {
    files
        .in_div(div, FileGroup::Service)
        .filter(move |file| files.files[*file].mime.starts_with(prefix))
}

/// Reads the name and the master, which the div of every page and track must have.
fn read_name_and_master(div: &Element, files: &FileSection<'_>) -> Result<(PageName, FileIdx)> {
    let name = percent_decode_str(required_attribute(div, "CONTENTIDS")?).decode_utf8_lossy();
    let name = PageName::parse(&name).ok_or_else(|| div_lacks(div, "valid name"))?;
    let master =
        files.in_div(div, FileGroup::Master).next().ok_or_else(|| div_lacks(div, "master"))?;

    Ok((name, master))
}

/// Returns the error for a div that lacks something.
fn div_lacks(div: &Element, what: &str) -> String {
    format!("the div {} has no {what}", div.get("ID").unwrap_or_default())
}
