//! The model as METS.

use std::collections::{BTreeSet, HashMap};

use super::{PUBLIC, STAFF, encode_path, mix, premis};
use crate::describe::{hint, mods};
use crate::object::{Access, Element, File, FileGroup, Name, Object, Part};
use crate::xml::ns;

const SCHEMAS: &str = "http://www.loc.gov/METS/ http://www.loc.gov/standards/mets/version1121/mets.xsd \
    http://www.loc.gov/mods/v3 http://www.loc.gov/standards/mods/v3/mods-3-8.xsd \
    http://www.loc.gov/mix/v20 http://www.loc.gov/standards/mix/mix20/mix20.xsd \
    http://www.loc.gov/premis/v3 http://www.loc.gov/standards/premis/v3/premis-v3-0.xsd";

/// How each ID of ours begins.
const ID_KINDS: [&str; 8] = ["DMD", "OBJECT", "MIX", "EVENT", "AGENT", "FILE", "PHYS", "LOG"];

#[derive(Clone, Copy)]
pub enum Audience<'a> {
    /// The document in the package, which has everything.
    Package,
    /// Only what may leave, with each file's URL.
    Public(&'a dyn Fn(&File) -> String),
}

pub fn write(object: &Object, audience: Audience<'_>) -> Element {
    let writer = Writer { object, audience, prefix: free_prefix(object) };
    let agent = mets("agent")
        .with("ROLE", "CREATOR")
        .with("TYPE", "OTHER")
        .with("OTHERTYPE", "SOFTWARE")
        .with_leaf("name", "Recto");
    let header = mets("metsHdr")
        .with("CREATEDATE", object.created.to_string())
        .with("LASTMODDATE", object.modified.to_string());
    let title = mods::title(&object.record);
    let mut links = mets("structLink");
    let logical = writer.logical(&title, &mut links);
    mets("mets")
        .with(ns::schema_location(), SCHEMAS)
        .with("OBJID", object.id.as_str())
        .with("LABEL", title)
        .with_child(header.with_child(agent))
        .with_children(writer.descriptions())
        .with_child(writer.administration())
        .with_children(writer.file_section())
        .with_child(mets("structMap").with("TYPE", "PHYSICAL").with_child(writer.physical()))
        .with_child(mets("structMap").with("TYPE", "LOGICAL").with_child(logical))
        .with_child(links)
}

struct Writer<'a> {
    object: &'a Object,
    audience: Audience<'a>,
    prefix: String,
}

impl Writer<'_> {
    /// IDs are numbered, and never made from names, so they are legal whatever the names are.
    fn id(&self, kind: &str, number: usize) -> String {
        format!("{}{kind}_{number:04}", self.prefix)
    }

    fn mix_id(&self, file: usize, frame: usize) -> String {
        format!("{}_{}", self.id("MIX", file + 1), frame + 1)
    }

    fn is_private(&self) -> bool {
        matches!(self.audience, Audience::Package)
    }

    fn lists(&self, file: usize) -> bool {
        self.is_private() || self.object.files[file].public
    }

    fn files(&self) -> impl Iterator<Item = (usize, &File)> {
        self.object.files.iter().enumerate().filter(|(index, _)| self.lists(*index))
    }

    fn descriptions(&self) -> Vec<Element> {
        let section = |number, kind, record| wrap("dmdSec", self.id("DMD", number), kind, record);
        let (record, hints) = hint::detach(&self.object.record);
        let mut sections = vec![section(1, "MODS", record)];
        if let Some(staff) = self.object.staff_record.as_ref().filter(|_| self.is_private()) {
            sections.push(section(2, "MODS", staff.clone()).with("STATUS", STAFF));
        }
        if self.is_private() {
            sections.push(section(3, "OTHER", self.own_section().with_children(hints)));
        }
        sections
    }

    /// What no standard has a place for.
    fn own_section(&self) -> Element {
        let collections = self.object.collections.iter().map(|collection| {
            let element = Element::new(ns::RECTO, "collection").with("id", &collection.id);
            element.with_some("parent", collection.parent.as_ref()).with_text(&collection.title)
        });
        let Access { level, embargo } = self.object.access;
        let access = Element::new(ns::RECTO, "access")
            .with("level", level.name())
            .with_some("embargo", embargo.map(|day| day.to_string()));
        let preview = self.object.preview.as_ref().map(|page| {
            let preview = Element::new(ns::RECTO, "preview").with("name", page.name.as_str());
            preview
                .with("master", self.id("FILE", page.master + 1))
                .with("service", self.id("FILE", page.service + 1))
        });
        Element::new(ns::RECTO, "package")
            .with_some("profile", self.object.profile.as_ref())
            .with_child(access)
            .with_children(collections)
            .with_children(preview)
    }

    fn administration(&self) -> Element {
        let object = self.object;
        let sources: HashMap<usize, &File> = object
            .pages
            .iter()
            .chain(&object.preview)
            .filter(|page| self.lists(page.master))
            .map(|page| (page.service, &object.files[page.master]))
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
                self.id("OBJECT", index + 1),
                "PREMIS:OBJECT",
                premis::file(file, sources.get(&index).copied()),
            ));
            for (frame, image) in file.images.iter().enumerate() {
                section.push(wrap(
                    "techMD",
                    self.mix_id(index, frame),
                    "NISOIMG",
                    mix::write(file, image),
                ));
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

    fn file_section(&self) -> Option<Element> {
        let group = |group: FileGroup| {
            let files = self
                .files()
                .filter(|(_, file)| file.group == group)
                .map(|(index, file)| self.file(index, file));
            mets("fileGrp").with("USE", group.folder().to_uppercase()).with_children(files)
        };
        let groups = FileGroup::ALL.into_iter().map(group).filter(|group| !group.nodes.is_empty());
        Some(mets("fileSec").with_children(groups)).filter(|section| !section.nodes.is_empty())
    }

    fn file(&self, index: usize, file: &File) -> Element {
        let sections = [self.id("OBJECT", index + 1)]
            .into_iter()
            .chain((0..file.images.len()).map(|frame| self.mix_id(index, frame)));
        let location = match self.audience {
            Audience::Package => mets("FLocat")
                .with_some("USE", file.public.then_some(PUBLIC))
                .with(ns::href(), encode_path(file.path.as_str()).to_string()),
            Audience::Public(url) => mets("FLocat").with(ns::href(), url(file)),
        };
        mets("file")
            .with("ID", self.id("FILE", index + 1))
            .with_some("GROUPID", file.version_of.as_ref())
            .with("MIMETYPE", &file.mime)
            .with("SIZE", file.size.to_string())
            .with("CHECKSUM", file.sha256.to_string())
            .with("CHECKSUMTYPE", "SHA-256")
            .with("ADMID", sections.collect::<Vec<_>>().join(" "))
            .with_child(location.with("LOCTYPE", "URL"))
    }

    fn physical(&self) -> Element {
        let pages = self.object.pages.iter().enumerate().map(|(index, page)| {
            let files = [page.master, page.service]
                .into_iter()
                .chain(page.text.iter().copied())
                .filter(|file| self.lists(*file));
            mets("div")
                .with("ID", self.id("PHYS", index + 1))
                .with("TYPE", "page")
                .with("ORDER", (index + 1).to_string())
                .with("ORDERLABEL", self.object.page_label(index))
                .with("CONTENTIDS", encode_path(page.name.as_str()).to_string())
                .with_children(
                    files.map(|file| mets("fptr").with("FILEID", self.id("FILE", file + 1))),
                )
        });
        mets("div").with("ID", self.id("PHYS", 0)).with("TYPE", "physSequence").with_children(pages)
    }

    fn logical(&self, title: &str, links: &mut Element) -> Element {
        let events = (1..=self.object.events.len()).map(|number| self.id("EVENT", number));
        let sections: Vec<String> = [self.id("OBJECT", 0)].into_iter().chain(events).collect();
        (0..=self.object.pages.len()).for_each(|page| links.push(self.link(0, page)));
        let constituents = mods::constituents(&self.object.record);
        mets("div")
            .with("ID", self.id("LOG", 0))
            .with("TYPE", "object")
            .with("LABEL", title)
            .with("DMDID", self.id("DMD", 1))
            .with("ADMID", sections.join(" "))
            .with_children(self.parts(&self.object.parts, &constituents, &mut 0, links))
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
            part.pages.iter().for_each(|page| links.push(self.link(*count, page + 1)));
            let label = constituents.get(part.id.as_str()).map(|record| mods::title(record));
            let div = mets("div")
                .with("ID", self.id("LOG", *count))
                .with("TYPE", "part")
                .with_some("LABEL", label)
                .with("DMDID", &part.id);
            div.with_children(self.parts(&part.parts, constituents, count, links))
        };
        parts.iter().map(div).collect()
    }

    fn link(&self, logical: usize, physical: usize) -> Element {
        let xlink = |local| Name::new(ns::XLINK, local);
        mets("smLink")
            .with(xlink("from"), self.id("LOG", logical))
            .with(xlink("to"), self.id("PHYS", physical))
    }
}

/// A supplied record keeps its own IDs, so ours step aside where they could clash.
fn free_prefix(object: &Object) -> String {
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

fn wrap(section: &'static str, id: String, kind: &str, content: Element) -> Element {
    let wrap = mets("mdWrap")
        .with("MDTYPE", kind)
        .with_some("OTHERMDTYPE", (kind == "OTHER").then_some("RECTO"));
    mets(section).with("ID", id).with_child(wrap.with_child(mets("xmlData").with_child(content)))
}

fn mets(local: &'static str) -> Element {
    Element::new(ns::METS, local)
}
