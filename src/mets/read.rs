//! Reads the METS document of a package back into an object.

use jiff::Timestamp;

use super::read_files::FileSection;
use super::{STAFF, premis, read_maps, withheld};
use crate::describe::stored_hints;
use crate::object::{
    Access, Collection, Element, Level, Object, ObjectId, Origin, Page, PageName, PerPage,
    Providers,
};
use crate::xml::ns;

/// The result of reading. An error is a clause that says what is wrong with the document, such as
/// "it has no header".
pub(super) type Result<T> = std::result::Result<T, String>;

/// Whether a METS document is that of one of Recto's packages.
pub fn is_package_document(mets: &Element) -> bool {
    mets.children("dmdSec").filter_map(section_content).any(is_recto_section)
}

/// Reads an object from its package's document. `id` is the name of the package's folder.
///
/// An error is a clause that says what is wrong with the document, such as "it has no header".
pub fn read(id: ObjectId, mets: &Element) -> Result<Object> {
    let header = mets.find("metsHdr").ok_or("it has no header")?;
    let recto = public_descriptions(mets)
        .find(|content| is_recto_section(content))
        .ok_or("it has no section of Recto's own")?;
    let record = read_record(mets, recto)?;

    let files = FileSection::read(mets)?;
    let physical = read_maps::read_physical(mets, recto, &files)?;

    let access = recto
        .find("access")
        .and_then(read_access)
        .ok_or("it does not say who may see the object")?;
    let collections = recto.children("collection").map(read_collection).collect::<Result<_>>()?;
    let preview = recto
        .find("preview")
        .map(|preview| {
            read_preview(preview, &physical.pages, &files).ok_or("its preview has no file")
        })
        .transpose()?;
    let parts = read_maps::read_parts(mets, &physical, &files)?;

    let created = read_time(header, "CREATEDATE")?;
    let modified = read_time(header, "LASTMODDATE")?;
    let published = recto.get("published").and_then(|time| time.parse().ok()).unwrap_or(modified);
    let events = administrative_sections(mets).filter_map(section_content);

    let mut object = Object {
        id,
        record,
        staff_record: read_staff_record(mets),
        profile: recto.get("profile").map(str::to_owned),
        access,
        providers: read_providers(recto),
        collections,
        origin: recto.find("origin").and_then(read_origin),
        files: files.files,
        pages: physical.pages,
        tracks: physical.tracks,
        preview,
        parts,
        created,
        modified,
        published,
        events: events.filter_map(premis::read_event).collect(),
    };
    withheld::read_marks(recto, &files.by_id, &mut object)?;

    Ok(object)
}

/// Returns the `techMD` and `digiprovMD` sections of a document.
pub(super) fn administrative_sections(mets: &Element) -> impl Iterator<Item = &Element> {
    mets.children("amdSec").flat_map(Element::elements)
}

/// Returns the XML that a metadata section wraps.
pub(super) fn section_content(section: &Element) -> Option<&Element> {
    section.find("mdWrap/xmlData")?.elements().next()
}

/// Returns the value of an attribute that the element must have.
pub(super) fn required_attribute<'a>(element: &'a Element, name: &str) -> Result<&'a str> {
    element
        .get(name)
        .ok_or_else(|| format!("one of its {} elements has no {name}", element.name.local))
}

fn is_recto_section(content: &Element) -> bool {
    content.name.is(ns::RECTO, "package")
}

fn is_for_staff(section: &Element) -> bool {
    section.get("STATUS") == Some(STAFF)
}

/// Returns the content of each `dmdSec` that is not marked as staff-only.
fn public_descriptions(mets: &Element) -> impl Iterator<Item = &Element> {
    mets.children("dmdSec").filter(|section| !is_for_staff(section)).filter_map(section_content)
}

/// Reads the public MODS record, and gives it back the hints that Recto's section stores.
fn read_record(mets: &Element, recto: &Element) -> Result<Element> {
    let mut record = public_descriptions(mets)
        .find(|content| content.name.is(ns::MODS, "mods"))
        .ok_or("it has no MODS record")?
        .clone();
    stored_hints::read(&mut record, recto);

    Ok(record)
}

fn read_staff_record(mets: &Element) -> Option<Element> {
    let mut sections = mets.children("dmdSec").filter(|section| is_for_staff(section));

    sections.find_map(section_content).cloned()
}

/// Reads the time in an attribute of the header.
fn read_time(header: &Element, name: &str) -> Result<Timestamp> {
    required_attribute(header, name)?.parse().map_err(|_| format!("its {name} is no time"))
}

/// Reads the level and the embargo. Only the store's ledger knows of a withdrawal.
fn read_access(element: &Element) -> Option<Access> {
    let level = Level::ALL.into_iter().find(|level| Some(level.name()) == element.get("level"))?;
    let embargo = element.get("embargo").map(str::parse).transpose().ok()?;

    Some(Access { level, embargo, is_withdrawn: false })
}

fn read_providers(recto: &Element) -> Providers {
    Providers {
        institution: recto.get("institution").map(str::to_owned),
        intermediate_provider: recto.get("intermediateProvider").map(str::to_owned),
    }
}

fn read_origin(element: &Element) -> Option<Origin> {
    Some(Origin {
        folder: element.get("folder")?.to_owned(),
        is_whole: element.get("whole") == Some("true"),
    })
}

fn read_collection(element: &Element) -> Result<Collection> {
    Ok(Collection {
        id: required_attribute(element, "id")?.to_owned(),
        title: element.text(),
        parent: element.get("parent").map(str::to_owned),
    })
}

/// Reads the preview, which is the page of the same name if there is one. Its files must exist in
/// either case.
fn read_preview(element: &Element, pages: &PerPage<Page>, files: &FileSection<'_>) -> Option<Page> {
    let name = PageName::parse(element.get("name")?)?;
    let master = files.find(element.get("master")?)?;
    let service = files.find(element.get("service")?)?;

    let page = pages.iter().find(|page| page.name == name).cloned();

    Some(page.unwrap_or_else(|| Page::new(name, master, service)))
}
