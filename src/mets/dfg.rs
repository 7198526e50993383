//! An object in the DFG-Viewer's profile: a record for each part, a logical map and a physical one
//! with links between them, and files that a browser can show.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::lc::{self, Addresses};
use super::maps::{link, timed_pointer};
use super::write::{free_prefix, mets, root, wrap};
use crate::describe::mods;
use crate::object::{Element, Node, Object, Page, Part, Span, Time, TrackIdx};
use crate::xml::ns;

/// What the viewer shows around an object, and where its pictures are.
pub struct Setting<'a> {
    pub owner: &'a str,
    pub logo: &'a str,
    pub website: &'a str,
    pub contact: &'a str,
    /// The object's own page.
    pub reference: &'a str,
    pub addresses: &'a dyn Addresses,
    pub thumbnail: &'a dyn Fn(&Page) -> String,
}

struct Writer<'a> {
    object: &'a Object,
    prefix: String,
    sections: Vec<Element>,
    groups: BTreeMap<&'static str, Vec<Element>>,
    files: usize,
    /// The physical divs: first those of the stretches of the tracks, and then the pages.
    divs: Vec<Element>,
    stretches: Vec<Span>,
    links: Vec<Element>,
}

/// None for an object with no page and no recording.
pub fn write(object: &Object, setting: &Setting<'_>) -> Option<Element> {
    let (sections, groups, files, divs, stretches, links) = <_>::default();
    let mut writer = Writer {
        object,
        prefix: free_prefix(object),
        sections,
        groups,
        files,
        divs,
        stretches,
        links,
    };
    object.has_canvases().then(|| writer.add_physical(setting))?;

    let mut record = lc::record(object);
    if !record.children("titleInfo").any(|title| title.get("type").is_none()) {
        record.nodes.insert(0, Node::Element(mods::title_info(&mods::title(&object.record))));
    }
    if record.find("recordInfo/recordIdentifier").is_none() {
        record.push(mods::element("recordInfo").with_child(
            mods::element("recordIdentifier").with("source", "local").with_text(object.id.as_str()),
        ));
    }
    let whole = writer.logical(record, &object.parts, (0..=writer.divs.len()).collect());
    let (prefix, dv) = (&writer.prefix, |local| Element::new(ns::DFG, local));
    let rights = dv("rights")
        .with_leaf("owner", setting.owner)
        .with_leaf("ownerLogo", setting.logo)
        .with_leaf("ownerSiteURL", setting.website)
        .with_leaf("ownerContact", setting.contact);
    let administration = mets("amdSec")
        .with("ID", format!("{prefix}AGENT_0000"))
        .with_child(wrap("rightsMD", format!("{prefix}AGENT_0001"), "DVRIGHTS", rights))
        .with_child(wrap(
            "digiprovMD",
            format!("{prefix}AGENT_0002"),
            "DVLINKS",
            dv("links").with_leaf("reference", setting.reference),
        ));
    let groups = writer
        .groups
        .into_iter()
        .map(|(name, files)| mets("fileGrp").with("USE", name).with_children(files));
    let sequence = mets("div")
        .with("ID", format!("{prefix}PHYS_0000"))
        .with("TYPE", "physSequence")
        .with_children(writer.divs);
    Some(
        root(object)
            .with_children(writer.sections)
            .with_child(administration)
            .with_children(
                Some(mets("fileSec").with_children(groups)).filter(|files| !files.nodes.is_empty()),
            )
            .with_child(mets("structMap").with("TYPE", "LOGICAL").with_child(
                whole.with("TYPE", kind(object)).with("ADMID", format!("{prefix}AGENT_0000")),
            ))
            .with_child(mets("structMap").with("TYPE", "PHYSICAL").with_child(sequence))
            .with_child(mets("structLink").with_children(writer.links)),
    )
}

/// From the viewer's list of structures.
fn kind(object: &Object) -> &'static str {
    match object.record.text_at("typeOfResource").as_deref() {
        Some("notated music") => "musical_notation",
        Some("cartographic") => "map",
        Some("still image") => "image",
        _ if object.tracks.is_empty() && object.pages.len() > 2 => "monograph",
        _ => "document",
    }
}

impl Writer<'_> {
    fn file(&mut self, group: &'static str, mime: &str, href: String) -> String {
        self.files += 1;
        let id = format!("{}FILE_{:04}", self.prefix, self.files);
        let location = mets("FLocat").with("LOCTYPE", "URL").with(ns::href(), href);
        self.groups
            .entry(group)
            .or_default()
            .push(mets("file").with("ID", &id).with("MIMETYPE", mime).with_child(location));
        id
    }

    fn add_div(
        &mut self,
        kind: &str,
        label: Option<String>,
        pointers: impl IntoIterator<Item = Element>,
    ) {
        let order = self.divs.len() + 1;
        let div = mets("div")
            .with("ID", format!("{}PHYS_{order:04}", self.prefix))
            .with("TYPE", kind)
            .with("ORDER", order.to_string());
        self.divs.push(div.with_some("ORDERLABEL", label).with_children(pointers));
    }

    /// A recording is cut wherever a part begins or ends, since a link leads to a whole div.
    fn add_physical(&mut self, setting: &Setting<'_>) {
        let (object, pointer) = (self.object, |id: String| mets("fptr").with("FILEID", id));
        let mut cuts: HashMap<TrackIdx, Vec<Time>> = HashMap::new();
        Part::flatten(&object.parts)
            .into_iter()
            .flat_map(|part| &part.spans)
            .for_each(|span| cuts.entry(span.track).or_default().extend([span.start, span.end]));
        for (index, track) in object.tracks.iter_enumerated() {
            let played = track
                .playable
                .into_iter()
                .chain([track.master])
                .map(|file| &object.files[file])
                .find(|file| file.public);
            let id =
                played.map(|file| self.file("DEFAULT", &file.mime, setting.addresses.file(file)));
            let mut times =
                [cuts.remove(&index).unwrap_or_default(), vec![Time::ZERO, object.duration(track)]]
                    .concat();
            times.sort_unstable();
            times.dedup();
            for pair in times.windows(2) {
                let span = Span { track: index, start: pair[0], end: pair[1] };
                self.stretches.push(span);
                self.add_div(
                    "track",
                    None,
                    id.clone().map(|id| {
                        if times.len() > 2 { timed_pointer(&id, span) } else { pointer(id) }
                    }),
                );
            }
        }
        for (index, page) in object.pages.iter_enumerated() {
            let alto = page.alto.map(|file| &object.files[file]).filter(|file| file.public);
            let files = [
                Some(self.file("DEFAULT", "image/jpeg", setting.addresses.picture(page))),
                Some(self.file("THUMBS", "image/jpeg", (setting.thumbnail)(page))),
                alto.map(|file| self.file("FULLTEXT", "text/xml", setting.addresses.file(file))),
            ];
            self.add_div(
                "page",
                Some(object.page_label(index)),
                files.into_iter().flatten().map(pointer),
            );
        }
    }

    /// `orders` are those of the physical divs that it has.
    fn logical(&mut self, mut record: Element, parts: &[Part], orders: Vec<usize>) -> Element {
        let ids: HashSet<&str> = parts.iter().map(|part| &*part.id).collect();
        let constituents = record.take_children(|own| {
            mods::is_constituent(own) && own.get("ID").is_some_and(|id| ids.contains(id))
        });
        let mut constituents: HashMap<String, Element> = constituents
            .into_iter()
            .map(|own| (own.get("ID").unwrap_or_default().to_owned(), own))
            .collect();
        let [id, section] =
            ["LOG", "DMD"].map(|kind| format!("{}{kind}_{:04}", self.prefix, self.sections.len()));
        self.links.extend(
            orders.into_iter().map(|order| link(&id, &format!("{}PHYS_{order:04}", self.prefix))),
        );
        let div = mets("div")
            .with("ID", id)
            .with("TYPE", "section")
            .with("LABEL", mods::title(&record))
            .with("DMDID", &section);
        self.sections.push(wrap("dmdSec", section, "MODS", record));
        let part = |part: &Part| {
            let within = |span: &Span| {
                let before = |time| {
                    self.stretches
                        .partition_point(|own| (own.track, own.start) < (span.track, time))
                };
                before(span.start)..before(span.end)
            };
            let orders = part
                .spans
                .iter()
                .flat_map(within)
                .chain(part.pages.iter().map(|page| self.stretches.len() + page.0))
                .map(|index| index + 1)
                .collect();
            Some(self.logical(
                Element { nodes: constituents.remove(&part.id)?.nodes, ..mods::empty() },
                &part.parts,
                orders,
            ))
        };
        div.with_children(parts.iter().filter_map(part).collect::<Vec<_>>())
    }
}
