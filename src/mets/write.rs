//! The model as METS.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{FREE_COPY, PLAYABLE, PUBLIC, STAFF, WITHHELD, avmd, encode_path, mix, premis};
use crate::describe::{mods, stored_hints};
use crate::object::{Access, Element, File, FileGroup, FileIdx, Name, Object};
use crate::xml::ns;

const SCHEMAS: &str = "http://www.loc.gov/METS/ http://www.loc.gov/standards/mets/version1121/mets.xsd \
    http://www.loc.gov/mods/v3 http://www.loc.gov/standards/mods/v3/mods-3-8.xsd \
    http://www.loc.gov/mix/v20 http://www.loc.gov/standards/mix/mix20/mix20.xsd \
    http://www.loc.gov/audioMD/ http://www.loc.gov/standards/amdvmd/audioMD.xsd \
    http://www.loc.gov/videoMD/ http://www.loc.gov/standards/amdvmd/videoMD.xsd \
    http://www.loc.gov/premis/v3 http://www.loc.gov/standards/premis/v3/premis-v3-0.xsd";

/// How each ID of ours begins.
const ID_KINDS: [&str; 10] =
    ["DMD", "OBJECT", "MIX", "AUDIOMD", "VIDEOMD", "EVENT", "AGENT", "FILE", "PHYS", "LOG"];

#[derive(Clone, Copy)]
pub enum Audience<'a> {
    /// The document in the package, which has everything.
    Package,
    /// Only what may leave, with each file's URL.
    Public(&'a dyn Fn(&File) -> String),
}

/// The root of any profile's document, with its header.
pub(super) fn root(object: &Object) -> Element {
    let agent = mets("agent")
        .with("ROLE", "CREATOR")
        .with("TYPE", "OTHER")
        .with("OTHERTYPE", "SOFTWARE")
        .with_leaf("name", "Recto");
    let header = mets("metsHdr")
        .with("CREATEDATE", object.created.to_string())
        .with("LASTMODDATE", object.modified.to_string());
    mets("mets")
        .with(ns::schema_location(), SCHEMAS)
        .with("OBJID", object.id.as_str())
        .with("LABEL", mods::title(&object.record))
        .with_child(header.with_child(agent))
}

pub fn write(object: &Object, audience: Audience<'_>) -> Element {
    let withheld = object.withheld_files();
    let writer = Writer { object, audience, withheld, prefix: free_prefix(object) };
    let (mut links, mut references) = (mets("structLink"), HashMap::new());
    let logical = writer.logical(&mods::title(&object.record), &mut links);
    root(object)
        .with_children(writer.descriptions())
        .with_child(writer.administration(&mut references))
        .with_children(writer.file_section(&references))
        .with_child(mets("structMap").with("TYPE", "PHYSICAL").with_child(writer.physical()))
        .with_child(mets("structMap").with("TYPE", "LOGICAL").with_child(logical))
        .with_child(links)
}

pub(super) struct Writer<'a> {
    pub object: &'a Object,
    audience: Audience<'a>,
    /// The indexes of the files that are withheld.
    withheld: HashSet<FileIdx>,
    prefix: String,
}

impl Writer<'_> {
    /// IDs are numbered, and never made from names, so they are legal whatever the names are.
    pub fn id(&self, kind: &str, number: usize) -> String {
        format!("{}{kind}_{number:04}", self.prefix)
    }

    /// The MIX, `AudioMD` and `VideoMD` of a file, each with its ID and its type.
    fn technical(&self, index: FileIdx) -> Vec<(String, &'static str, Element)> {
        let file = &self.object.files[index];
        let images = file.images.iter().zip(1..).map(|(image, frame): (_, usize)| {
            (format!("{}_{frame}", self.id("MIX", index.0 + 1)), "NISOIMG", mix::write(file, image))
        });
        let streams = file.recording.iter().flat_map(avmd::write);
        images
            .chain(
                streams.map(|(kind, content)| {
                    (self.id(&kind.to_uppercase(), index.0 + 1), kind, content)
                }),
            )
            .collect()
    }

    fn is_private(&self) -> bool {
        matches!(self.audience, Audience::Package)
    }

    pub fn lists(&self, file: FileIdx) -> bool {
        self.is_private() || self.object.files[file].public
    }

    fn files(&self) -> impl Iterator<Item = (FileIdx, &File)> {
        self.object.files.iter_enumerated().filter(|(index, _)| self.lists(*index))
    }

    fn descriptions(&self) -> Vec<Element> {
        let section = |number, kind, record| wrap("dmdSec", self.id("DMD", number), kind, record);
        let record = self.object.record.clone();
        let hints = stored_hints::write(&record);
        let mut sections = vec![section(1, "MODS", record)];
        if let Some(staff) = self.object.staff_record.as_ref().filter(|_| self.is_private()) {
            sections.push(section(2, "MODS", staff.clone()).with("STATUS", STAFF));
        }
        if self.is_private() {
            sections.push(section(3, "RECTO", self.own_section().with_children(hints)));
        }
        sections
    }

    /// What no standard has a place for.
    fn own_section(&self) -> Element {
        let collections = self.object.collections.iter().map(|collection| {
            let element = Element::new(ns::RECTO, "collection").with("id", &collection.id);
            element.with_some("parent", collection.parent.as_ref()).with_text(&collection.title)
        });
        let Access { level, embargo, .. } = self.object.access;
        let access = Element::new(ns::RECTO, "access")
            .with("level", level.name())
            .with_some("embargo", embargo.map(|day| day.to_string()));
        let preview = self.object.preview.as_ref().map(|page| {
            let preview = Element::new(ns::RECTO, "preview").with("name", page.name.as_str());
            preview
                .with("master", self.id("FILE", page.master.0 + 1))
                .with("service", self.id("FILE", page.service.0 + 1))
        });
        Element::new(ns::RECTO, "package")
            .with_some("profile", self.object.profile.as_ref())
            .with("published", self.object.published.to_string())
            .with_some("institution", self.object.providers.institution.as_ref())
            .with_some("intermediateProvider", self.object.providers.intermediate_provider.as_ref())
            .with_child(access)
            .with_children(self.object.origin.as_ref().map(|origin| {
                Element::new(ns::RECTO, "origin")
                    .with("folder", &origin.folder)
                    .with("whole", origin.is_whole.to_string())
            }))
            .with_children(collections)
            .with_children(preview)
            .with_children(self.page_notes())
            .with_children(self.withheld_marks())
    }

    /// What the physical map cannot say of a page.
    fn page_notes(&self) -> Vec<Element> {
        let mut notes = Vec::new();

        for (page, place) in self.object.pages.iter().zip(1_usize..) {
            // In `ORDERLABEL`, this label could not be told from the page's place.
            let label = page.label.as_ref().filter(|label| **label == place.to_string());
            let behavior = page.behavior.behavior();

            if label.is_some() || behavior.is_some() {
                let note = Element::new(ns::RECTO, "page").with("name", page.name.as_str());
                notes.push(note.with_some("behavior", behavior).with_some("label", label));
            }
        }

        notes
    }

    /// Adds the IDs of each file's sections to `references`.
    fn administration(&self, references: &mut HashMap<FileIdx, String>) -> Element {
        let object = self.object;
        let of_tracks = object.tracks.iter().flat_map(|track| {
            let copies = track
                .playable
                .into_iter()
                .filter(|file| *file != track.master)
                .chain(track.free_copy)
                .chain(track.waveform);
            copies.map(|file| (file, track.master))
        });
        let sources: HashMap<FileIdx, &File> =
            (object.pictures().map(|page| (page.service, page.master)))
                .chain(of_tracks)
                .filter(|(_, master)| self.lists(*master))
                .map(|(made, master)| (made, &object.files[master]))
                .collect();
        let mut section = mets("amdSec").with_child(wrap(
            "techMD",
            self.id("OBJECT", 0),
            "PREMIS:OBJECT",
            premis::representation(&object.id),
        ));
        for (index, file) in self.files() {
            section.push(wrap(
                "techMD",
                self.id("OBJECT", index.0 + 1),
                "PREMIS:OBJECT",
                premis::file(file, sources.get(&index).copied()),
            ));
            let ids = references.entry(index).or_insert(self.id("OBJECT", index.0 + 1));
            for (id, kind, content) in self.technical(index) {
                ids.extend([" ", &id]);
                section.push(wrap("techMD", id, kind, content));
            }
        }
        for (event, number) in object.events.iter().zip(1..) {
            section.push(wrap(
                "digiprovMD",
                self.id("EVENT", number),
                "PREMIS:EVENT",
                premis::event(event, number, &object.id),
            ));
        }
        let agents: BTreeSet<&str> =
            object.events.iter().map(|event| event.agent.as_str()).collect();
        let agents = agents.into_iter().zip(1..);
        section.with_children(agents.map(|(agent, number)| {
            wrap("digiprovMD", self.id("AGENT", number), "PREMIS:AGENT", premis::agent(agent))
        }))
    }

    fn file_section(&self, references: &HashMap<FileIdx, String>) -> Option<Element> {
        let marked = self
            .object
            .tracks
            .iter()
            .flat_map(|track| [(track.playable, PLAYABLE), (track.free_copy, FREE_COPY)]);
        let uses: HashMap<FileIdx, &str> =
            marked.filter_map(|(file, word)| Some((file?, word))).collect();
        let group = |group: FileGroup| {
            let files =
                self.files().filter(|(_, file)| file.group == group).map(|(index, file)| {
                    self.file(index, file)
                        .with_some("ADMID", references.get(&index))
                        .with_some("USE", uses.get(&index).copied())
                });
            mets("fileGrp").with("USE", group.folder().to_uppercase()).with_children(files)
        };
        let groups = FileGroup::ALL.into_iter().map(group).filter(|group| !group.nodes.is_empty());
        Some(mets("fileSec").with_children(groups)).filter(|section| !section.nodes.is_empty())
    }

    fn file(&self, index: FileIdx, file: &File) -> Element {
        let usage = if self.withheld.contains(&index) { WITHHELD } else { PUBLIC };
        let location = match self.audience {
            Audience::Package => mets("FLocat")
                .with_some("USE", file.public.then_some(usage))
                .with(ns::href(), encode_path(file.path.as_str()).to_string()),
            Audience::Public(url) => mets("FLocat").with(ns::href(), url(file)),
        };
        file_element(file)
            .with("ID", self.id("FILE", index.0 + 1))
            .with_child(location.with("LOCTYPE", "URL"))
    }
}

/// With no ID and no location.
pub(super) fn file_element(file: &File) -> Element {
    mets("file")
        .with_some("GROUPID", file.version_of.as_ref())
        .with("MIMETYPE", &file.mime)
        .with("SIZE", file.size.to_string())
        .with("CHECKSUM", file.sha256.to_string())
        .with("CHECKSUMTYPE", "SHA-256")
        .with_some(Name::new(ns::XML, "lang"), file.language.as_ref())
}

/// A supplied record keeps its own IDs, so ours step aside where they could clash.
pub(super) fn free_prefix(object: &Object) -> String {
    let records = [&object.record].into_iter().chain(&object.staff_record);
    let taken: Vec<&str> =
        records.flat_map(Element::descendants).filter_map(|element| element.get("ID")).collect();
    let is_ours = |id: &str| id.split_once('_').is_some_and(|(kind, _)| ID_KINDS.contains(&kind));
    let mut prefix = String::new();
    while taken.iter().any(|id| id.strip_prefix(&prefix).is_some_and(is_ours)) {
        prefix.push('_');
    }
    prefix
}

pub(super) fn wrap(section: &'static str, id: String, kind: &str, content: Element) -> Element {
    let is_other = matches!(kind, "RECTO" | "AudioMD" | "VideoMD" | "DVRIGHTS" | "DVLINKS");
    let wrap = mets("mdWrap")
        .with("MDTYPE", if is_other { "OTHER" } else { kind })
        .with_some("OTHERMDTYPE", is_other.then_some(kind));
    mets(section).with("ID", id).with_child(wrap.with_child(mets("xmlData").with_child(content)))
}

pub(super) fn mets(local: &'static str) -> Element {
    Element::new(ns::METS, local)
}
