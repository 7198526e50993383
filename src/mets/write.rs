//! Writes an object as METS in Recto's profile, for its package or for the public.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::elements::{IdMaker, file_element, file_section, metadata_section, mets, root};
use super::{FREE_COPY, PLAYABLE, PUBLIC, STAFF, WITHHELD, avmd, encode_path, mix, premis};
use crate::object::{Element, File, FileGroup, FileIdx, Object};
use crate::xml::ns;

/// Whom a METS document is written for.
#[derive(Clone, Copy)]
pub enum Audience<'a> {
    /// The package. Its document has everything, and locates files by their paths.
    Package,
    /// The public. Its document has only public files and values, and the function gives each
    /// file's URL.
    Public(&'a dyn Fn(&File) -> String),
}

/// Makes the METS document of an object.
pub fn write(object: &Object, audience: Audience<'_>) -> Element {
    let writer = MetsWriter {
        object,
        audience,
        withheld_files: object.withheld_files(),
        ids: IdMaker::new(object),
    };

    let (administrative_section, section_ids) = writer.administrative_section();
    let (logical_map, links) = writer.logical_map();

    root(object)
        .with_children(writer.descriptive_sections())
        .with_child(administrative_section)
        .with_children(writer.file_section(&section_ids))
        .with_child(writer.physical_map())
        .with_child(logical_map)
        .with_child(links)
}

/// Makes the sections of one object's document.
pub(super) struct MetsWriter<'a> {
    /// The object that the document describes.
    pub object: &'a Object,
    /// The maker of the document's IDs.
    pub ids: IdMaker,
    audience: Audience<'a>,
    withheld_files: HashSet<FileIdx>,
}

/// For each file, the IDs of its technical sections with spaces between, as `ADMID` lists them.
type SectionIds = HashMap<FileIdx, String>;

impl MetsWriter<'_> {
    /// Returns the ID of a file's `file` element.
    pub fn file_id(&self, file: FileIdx) -> String {
        self.id_for_file("FILE", file)
    }

    /// Whether the document lists a file. A public document lists only public files.
    pub fn lists(&self, file: FileIdx) -> bool {
        self.is_for_package() || self.object.files[file].public
    }

    fn is_for_package(&self) -> bool {
        matches!(self.audience, Audience::Package)
    }

    /// Returns the ID of an element that is about one file. Files are numbered from 1.
    fn id_for_file(&self, kind: &str, file: FileIdx) -> String {
        self.ids.numbered(kind, file.0 + 1)
    }

    fn listed_files(&self) -> impl Iterator<Item = (FileIdx, &File)> {
        self.object.files.iter_enumerated().filter(|(index, _)| self.lists(*index))
    }

    /// Makes the `dmdSec` of the record and, for a package, those of the staff record and of
    /// Recto's section.
    fn descriptive_sections(&self) -> Vec<Element> {
        let mut sections = vec![self.descriptive_section(1, "MODS", self.object.record.clone())];
        if !self.is_for_package() {
            return sections;
        }

        if let Some(staff_record) = &self.object.staff_record {
            let section = self.descriptive_section(2, "MODS", staff_record.clone());
            sections.push(section.with("STATUS", STAFF));
        }
        sections.push(self.descriptive_section(3, "RECTO", self.recto_section()));

        sections
    }

    fn descriptive_section(&self, number: usize, metadata_type: &str, content: Element) -> Element {
        metadata_section("dmdSec", self.ids.numbered("DMD", number), metadata_type, content)
    }

    /// Makes the `amdSec`, and also returns the IDs of the sections in it that describe each file.
    fn administrative_section(&self) -> (Element, SectionIds) {
        let whole_package = metadata_section(
            "techMD",
            self.ids.numbered("OBJECT", 0),
            "PREMIS:OBJECT",
            premis::representation(&self.object.id),
        );
        let mut administration = mets("amdSec").with_child(whole_package);

        let masters = self.masters_of_derivatives();
        let mut section_ids = SectionIds::new();
        for (index, _) in self.listed_files() {
            let sections = self.technical_sections(index, masters.get(&index).copied());
            let ids: Vec<&str> = sections.iter().filter_map(|section| section.get("ID")).collect();

            section_ids.insert(index, ids.join(" "));
            administration = administration.with_children(sections);
        }

        (administration.with_children(self.provenance_sections()), section_ids)
    }

    /// Returns the master that each pyramid, copy and waveform was made from, if the document lists
    /// that master.
    fn masters_of_derivatives(&self) -> HashMap<FileIdx, &File> {
        let mut pairs: Vec<(FileIdx, FileIdx)> =
            self.object.images().map(|page| (page.service, page.master)).collect();

        for track in &self.object.tracks {
            let playable_copy = track.playable.filter(|file| *file != track.master);
            let derivatives = [playable_copy, track.free_copy, track.waveform];

            pairs.extend(derivatives.into_iter().flatten().map(|file| (file, track.master)));
        }

        pairs
            .into_iter()
            .filter(|(_, master)| self.lists(*master))
            .map(|(derivative, master)| (derivative, &self.object.files[master]))
            .collect()
    }

    /// Makes the `techMD` sections of a file: its PREMIS object, the MIX of each frame, and its
    /// `VideoMD` and `AudioMD`. `master` is the file that it was made from.
    fn technical_sections(&self, index: FileIdx, master: Option<&File>) -> Vec<Element> {
        let file = &self.object.files[index];

        let id = self.id_for_file("OBJECT", index);
        let mut sections =
            vec![metadata_section("techMD", id, "PREMIS:OBJECT", premis::file(file, master))];

        for (image, frame) in file.images.iter().zip(1_usize..) {
            let id = format!("{}_{frame}", self.id_for_file("MIX", index));
            sections.push(metadata_section("techMD", id, "NISOIMG", mix::write(file, image)));
        }

        for (metadata_type, content) in file.recording.iter().flat_map(avmd::write) {
            let id = self.id_for_file(&metadata_type.to_uppercase(), index);
            sections.push(metadata_section("techMD", id, metadata_type, content));
        }

        sections
    }

    /// Makes a `digiprovMD` for each event, and then one for each program that the events name.
    fn provenance_sections(&self) -> Vec<Element> {
        let events = &self.object.events;
        let mut sections = Vec::new();

        for (event, number) in events.iter().zip(1..) {
            let id = self.ids.numbered("EVENT", number);
            let content = premis::event(event, number, &self.object.id);
            sections.push(metadata_section("digiprovMD", id, "PREMIS:EVENT", content));
        }

        let agents: BTreeSet<&str> = events.iter().map(|event| event.agent.as_str()).collect();
        for (agent, number) in agents.into_iter().zip(1..) {
            let id = self.ids.numbered("AGENT", number);
            sections.push(metadata_section("digiprovMD", id, "PREMIS:AGENT", premis::agent(agent)));
        }

        sections
    }

    /// Makes the `fileSec`, unless the document lists no file.
    fn file_section(&self, section_ids: &SectionIds) -> Option<Element> {
        let mut uses: HashMap<FileIdx, &str> = HashMap::new();
        for track in &self.object.tracks {
            uses.extend(track.playable.map(|file| (file, PLAYABLE)));
            uses.extend(track.free_copy.map(|file| (file, FREE_COPY)));
        }

        let mut groups = Vec::new();
        for group in FileGroup::ALL {
            let mut elements = Vec::new();

            for (index, file) in self.listed_files().filter(|(_, file)| file.group == group) {
                let element = file_element(file)
                    .with("ID", self.file_id(index))
                    .with_some("ADMID", section_ids.get(&index))
                    .with_some("USE", uses.get(&index).copied())
                    .with_child(self.location(index, file));
                elements.push(element);
            }

            groups.push((group.folder().to_uppercase(), elements));
        }

        file_section(groups)
    }

    /// Makes a file's `FLocat`. In a package, its `USE` says whether the file may be served.
    fn location(&self, index: FileIdx, file: &File) -> Element {
        let location = match self.audience {
            Audience::Package => mets("FLocat")
                .with_some("USE", self.location_use(index, file))
                .with(ns::href(), encode_path(file.path.as_str()).to_string()),
            Audience::Public(url_of) => mets("FLocat").with(ns::href(), url_of(file)),
        };

        location.with("LOCTYPE", "URL")
    }

    /// Returns the `USE` of a file's location in a package. A file that is only kept has none.
    fn location_use(&self, index: FileIdx, file: &File) -> Option<&'static str> {
        if !file.public {
            None
        } else if self.withheld_files.contains(&index) {
            Some(WITHHELD)
        } else {
            Some(PUBLIC)
        }
    }
}
