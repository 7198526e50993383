//! Writes an object as METS in the DFG-Viewer's profile.
//!
//! That profile has a MODS record for each part, a logical and a physical map with links between
//! them, and only files that a browser can show.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::elements::{
    IdMaker, file_pointer, file_section, link, metadata_section, mets, root, timed_pointer,
    url_location,
};
use super::lc::{self, Addresses};
use crate::describe::mods;
use crate::object::{Element, Node, Object, Page, PageIdx, Part, Span, Time, TrackIdx};
use crate::xml::ns;

/// What the DFG-Viewer shows around an object, and where it finds the object's files.
pub struct DfgOptions<'a> {
    /// The name of the institution that holds the object.
    pub owner: &'a str,
    /// The URL of the institution's logo.
    pub logo: &'a str,
    /// The URL of the institution's website.
    pub website: &'a str,
    /// A URL by which to reach the institution, such as a `mailto:`.
    pub contact: &'a str,
    /// The URL of the object's web page.
    pub reference: &'a str,
    /// The URLs of the object's files and page images.
    pub addresses: &'a dyn Addresses,
    /// Returns the URL of a page's thumbnail.
    pub thumbnail: &'a dyn Fn(&Page) -> String,
}

/// Makes the document for an object. Returns `None` if the object has no page and no track.
pub fn write(object: &Object, setting: &DfgOptions<'_>) -> Option<Element> {
    if !object.has_canvases() {
        return None;
    }

    let mut writer = DfgWriter::new(object, setting);
    writer.add_tracks();
    for page in object.pages.keys() {
        writer.add_page(page);
    }

    let all_orders = (0..=writer.physical_divs.len()).collect();
    let whole = writer
        .logical_div(complete_record(object), &object.parts, all_orders)
        .with("TYPE", structure_type(object))
        .with("ADMID", writer.ids.numbered("AGENT", 0));

    let administration = administrative_section(setting, &writer.ids);
    let sequence = mets("div")
        .with("ID", writer.ids.numbered("PHYS", 0))
        .with("TYPE", "physSequence")
        .with_children(writer.physical_divs);

    let document = root(object)
        .with_children(writer.descriptive_sections)
        .with_child(administration)
        .with_children(file_section(writer.file_groups))
        .with_child(mets("structMap").with("TYPE", "LOGICAL").with_child(whole))
        .with_child(mets("structMap").with("TYPE", "PHYSICAL").with_child(sequence))
        .with_child(mets("structLink").with_children(writer.links));

    Some(document)
}

/// Gathers the sections, files, divs and links of one document.
struct DfgWriter<'a> {
    object: &'a Object,
    setting: &'a DfgOptions<'a>,
    ids: IdMaker,
    /// The `dmdSec` of the object, and then that of each part.
    descriptive_sections: Vec<Element>,
    /// The `file` elements of each group, by the group's `USE`.
    file_groups: BTreeMap<&'static str, Vec<Element>>,
    file_count: usize,
    /// The physical divs: first one for each segment, and then one for each page.
    physical_divs: Vec<Element>,
    /// The pieces that the tracks are cut into, in playing order.
    segments: Vec<Span>,
    /// The links from logical divs to physical ones.
    links: Vec<Element>,
}

impl<'a> DfgWriter<'a> {
    fn new(object: &'a Object, setting: &'a DfgOptions<'a>) -> Self {
        Self {
            object,
            setting,
            ids: IdMaker::new(object),
            descriptive_sections: Vec::new(),
            file_groups: BTreeMap::new(),
            file_count: 0,
            physical_divs: Vec::new(),
            segments: Vec::new(),
            links: Vec::new(),
        }
    }

    /// Adds the files and the physical divs of all tracks.
    ///
    /// A track is cut into segments wherever a part begins or ends, since a link can only lead to a
    /// whole div.
    fn add_tracks(&mut self) {
        let mut cuts: HashMap<TrackIdx, Vec<Time>> = HashMap::new();
        for span in Part::flatten(&self.object.parts).into_iter().flat_map(|part| &part.spans) {
            cuts.entry(span.track).or_default().extend([span.start, span.end]);
        }

        for track in self.object.tracks.keys() {
            self.add_track(track, cuts.remove(&track).unwrap_or_default());
        }
    }

    /// Adds the file of one track, and a div for each segment between the times in `cuts`.
    fn add_track(&mut self, index: TrackIdx, mut cuts: Vec<Time>) {
        let object = self.object;
        let track = &object.tracks[index];

        let candidates = track.playable.into_iter().chain([track.master]);
        let file = candidates.map(|file| &object.files[file]).find(|file| file.public);
        let file_id = file
            .map(|file| self.add_file("DEFAULT", &file.mime, self.setting.addresses.file(file)));

        cuts.extend([Time::ZERO, object.duration(track)]);
        cuts.sort_unstable();
        cuts.dedup();
        let is_cut = cuts.len() > 2;

        for pair in cuts.windows(2) {
            let segment = Span { track: index, start: pair[0], end: pair[1] };
            let pointer = file_id
                .as_ref()
                .map(|id| if is_cut { timed_pointer(id, segment) } else { file_pointer(id) });

            self.segments.push(segment);
            self.physical_divs.push(self.next_physical_div("track").with_children(pointer));
        }
    }

    /// Adds the physical div of a page, with its image, its thumbnail and any public ALTO.
    fn add_page(&mut self, index: PageIdx) {
        let object = self.object;
        let setting = self.setting;
        let page = &object.pages[index];

        let mut file_ids = vec![
            self.add_file("DEFAULT", "image/jpeg", setting.addresses.picture(page)),
            self.add_file("THUMBS", "image/jpeg", (setting.thumbnail)(page)),
        ];
        if let Some(alto) = page.alto.map(|file| &object.files[file]).filter(|file| file.public) {
            file_ids.push(self.add_file("FULLTEXT", "text/xml", setting.addresses.file(alto)));
        }

        let div = self
            .next_physical_div("page")
            .with("ORDERLABEL", object.page_label(index))
            .with_children(file_ids.into_iter().map(file_pointer));
        self.physical_divs.push(div);
    }

    /// Adds a file to a group, and returns its ID.
    fn add_file(&mut self, group: &'static str, mime: &str, url: String) -> String {
        self.file_count += 1;
        let id = self.ids.numbered("FILE", self.file_count);

        let file =
            mets("file").with("ID", &id).with("MIMETYPE", mime).with_child(url_location(url));
        self.file_groups.entry(group).or_default().push(file);

        id
    }

    /// Makes an empty physical div with the next number in the order.
    fn next_physical_div(&self, kind: &str) -> Element {
        let order = self.physical_divs.len() + 1;

        mets("div")
            .with("ID", self.ids.numbered("PHYS", order))
            .with("TYPE", kind)
            .with("ORDER", order.to_string())
    }

    /// Makes the logical div of the object or of a part, and adds its `dmdSec` and its links.
    ///
    /// `parts` are those directly below it. Their constituents leave `record`, and get sections and
    /// divs in turn. `orders` are the numbers of the physical divs that it is linked to.
    fn logical_div(&mut self, mut record: Element, parts: &[Part], orders: Vec<usize>) -> Element {
        let mut constituents = take_constituents(&mut record, parts);

        let number = self.descriptive_sections.len();
        let div_id = self.ids.numbered("LOG", number);
        let section_id = self.ids.numbered("DMD", number);
        for order in orders {
            self.links.push(link(&div_id, &self.ids.numbered("PHYS", order)));
        }

        let mut div = mets("div")
            .with("ID", div_id)
            .with("TYPE", "section")
            .with("LABEL", mods::title(&record))
            .with("DMDID", &section_id);
        self.descriptive_sections.push(metadata_section("dmdSec", section_id, "MODS", record));

        for part in parts {
            let Some(constituent) = constituents.remove(&part.id) else { continue };
            let record = Element { nodes: constituent.nodes, ..mods::empty() };

            div.push(self.logical_div(record, &part.parts, self.physical_orders(part)));
        }

        div
    }

    /// Returns the numbers of the physical divs that a part covers: its segments, then its pages.
    fn physical_orders(&self, part: &Part) -> Vec<usize> {
        let mut orders = Vec::new();

        for span in &part.spans {
            let first = self.segments_before(span.track, span.start) + 1;
            let last = self.segments_before(span.track, span.end);
            orders.extend(first..=last);
        }
        orders.extend(part.pages.iter().map(|page| self.segments.len() + page.number()));

        orders
    }

    /// Counts the segments, of all tracks, that start before a moment in one track.
    fn segments_before(&self, track: TrackIdx, time: Time) -> usize {
        self.segments.partition_point(|segment| (segment.track, segment.start) < (track, time))
    }
}

/// Returns the object's record with a main title and a record identifier, which the profile wants.
fn complete_record(object: &Object) -> Element {
    let mut record = lc::record_with_access(object);

    if !record.children("titleInfo").any(|title| title.get("type").is_none()) {
        record.nodes.insert(0, Node::Element(mods::title_info(&mods::title(&object.record))));
    }

    if record.find("recordInfo/recordIdentifier").is_none() {
        let identifier =
            mods::element("recordIdentifier").with("source", "local").with_text(object.id.as_str());
        record.push(mods::element("recordInfo").with_child(identifier));
    }

    record
}

/// Takes the constituents of these parts out of a record, and returns them by their IDs.
fn take_constituents(record: &mut Element, parts: &[Part]) -> HashMap<String, Element> {
    let ids: HashSet<&str> = parts.iter().map(|part| &*part.id).collect();
    let constituents = record.take_children(|child| {
        mods::is_constituent(child) && child.get("ID").is_some_and(|id| ids.contains(id))
    });

    constituents
        .into_iter()
        .map(|constituent| (constituent.get("ID").unwrap_or_default().to_owned(), constituent))
        .collect()
}

/// Makes the `amdSec`, which names the object's owner and links to the object's web page.
fn administrative_section(setting: &DfgOptions<'_>, ids: &IdMaker) -> Element {
    let rights = Element::new(ns::DFG, "rights")
        .with_leaf("owner", setting.owner)
        .with_leaf("ownerLogo", setting.logo)
        .with_leaf("ownerSiteURL", setting.website)
        .with_leaf("ownerContact", setting.contact);
    let links = Element::new(ns::DFG, "links").with_leaf("reference", setting.reference);

    mets("amdSec")
        .with("ID", ids.numbered("AGENT", 0))
        .with_child(metadata_section("rightsMD", ids.numbered("AGENT", 1), "DVRIGHTS", rights))
        .with_child(metadata_section("digiprovMD", ids.numbered("AGENT", 2), "DVLINKS", links))
}

/// Returns the `TYPE` of the object's logical div, from the DFG-Viewer's list of structures.
fn structure_type(object: &Object) -> &'static str {
    match object.record.text_at("typeOfResource").as_deref() {
        Some("notated music") => "musical_notation",
        Some("cartographic") => "map",
        Some("still image") => "image",
        _ if object.tracks.is_empty() && object.pages.len() > 2 => "monograph",
        _ => "document",
    }
}
