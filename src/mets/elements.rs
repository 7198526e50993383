//! The elements and IDs that the documents of all METS profiles are built from.

use crate::describe::mods;
use crate::object::{Element, File, Name, Object, Span};
use crate::xml::ns;

/// The root's `xsi:schemaLocation`: each namespace, followed by the address of its schema.
const SCHEMAS: &str = "http://www.loc.gov/METS/ http://www.loc.gov/standards/mets/version1121/mets.xsd \
    http://www.loc.gov/mods/v3 http://www.loc.gov/standards/mods/v3/mods-3-8.xsd \
    http://www.loc.gov/mix/v20 http://www.loc.gov/standards/mix/mix20/mix20.xsd \
    http://www.loc.gov/audioMD/ http://www.loc.gov/standards/amdvmd/audioMD.xsd \
    http://www.loc.gov/videoMD/ http://www.loc.gov/standards/amdvmd/videoMD.xsd \
    http://www.loc.gov/premis/v3 http://www.loc.gov/standards/premis/v3/premis-v3-0.xsd";

/// The words with which Recto's IDs begin, such as `FILE` in `FILE_0001`.
const ID_KINDS: [&str; 10] =
    ["DMD", "OBJECT", "MIX", "AUDIOMD", "VIDEOMD", "EVENT", "AGENT", "FILE", "PHYS", "LOG"];

/// Makes IDs that no element of an object's records has.
///
/// IDs are numbered, and never made from names, so they are legal whatever the names are.
pub(super) struct IdMaker {
    /// The underscores that begin each ID. Nearly always there are none.
    prefix: String,
}

impl IdMaker {
    /// Chooses a prefix for an object's IDs.
    ///
    /// A supplied record keeps its IDs. So underscores are put before Recto's until none can clash.
    pub fn new(object: &Object) -> Self {
        let records = [&object.record].into_iter().chain(&object.staff_record);
        let taken: Vec<&str> = records
            .flat_map(Element::descendants)
            .filter_map(|element| element.get("ID"))
            .collect();

        let mut prefix = String::new();
        while taken.iter().any(|id| id.strip_prefix(&prefix).is_some_and(looks_generated)) {
            prefix.push('_');
        }

        Self { prefix }
    }

    /// Returns an ID such as `FILE_0001`.
    pub fn numbered(&self, kind: &str, number: usize) -> String {
        format!("{}{kind}_{number:04}", self.prefix)
    }

    /// Returns an ID that has a word in place of a number, such as `DMD_MODS`.
    pub fn named(&self, kind: &str, word: &str) -> String {
        format!("{}{kind}_{word}", self.prefix)
    }
}

/// Makes an empty element in the namespace of METS.
pub(super) fn mets(local: &'static str) -> Element {
    Element::new(ns::METS, local)
}

/// Makes the root of a document, with its header.
pub(super) fn root(object: &Object) -> Element {
    let agent = mets("agent")
        .with("ROLE", "CREATOR")
        .with("TYPE", "OTHER")
        .with("OTHERTYPE", "SOFTWARE")
        .with_leaf("name", "Recto");
    let header = mets("metsHdr")
        .with("CREATEDATE", object.created.to_string())
        .with("LASTMODDATE", object.modified.to_string())
        .with_child(agent);

    mets("mets")
        .with(ns::schema_location(), SCHEMAS)
        .with("OBJID", object.id.as_str())
        .with("LABEL", mods::title(&object.record))
        .with_child(header)
}

/// Makes a metadata section, such as a `dmdSec` or a `techMD`, around some XML.
///
/// `metadata_type` becomes the `MDTYPE`, or the `OTHERMDTYPE` if METS does not list it.
pub(super) fn metadata_section(
    section: &'static str,
    id: String,
    metadata_type: &str,
    content: Element,
) -> Element {
    let wrapper = match metadata_type {
        "RECTO" | "AudioMD" | "VideoMD" | "DVRIGHTS" | "DVLINKS" => {
            mets("mdWrap").with("MDTYPE", "OTHER").with("OTHERMDTYPE", metadata_type)
        }
        _ => mets("mdWrap").with("MDTYPE", metadata_type),
    };
    let data = mets("xmlData").with_child(content);

    mets(section).with("ID", id).with_child(wrapper.with_child(data))
}

/// Makes a `fileSec` from the `USE` and the files of each group.
///
/// Empty groups are left out, and there is no section if all are empty.
pub(super) fn file_section(
    groups: impl IntoIterator<Item = (impl Into<String>, Vec<Element>)>,
) -> Option<Element> {
    let groups = groups
        .into_iter()
        .filter(|(_, files)| !files.is_empty())
        .map(|(usage, files)| mets("fileGrp").with("USE", usage).with_children(files));

    unless_empty(mets("fileSec").with_children(groups))
}

/// Makes a `file` element with the file's type, size and checksum, and as yet no ID or location.
pub(super) fn file_element(file: &File) -> Element {
    mets("file")
        .with_some("GROUPID", file.version_of.as_ref())
        .with("MIMETYPE", &file.mime)
        .with("SIZE", file.size.to_string())
        .with("CHECKSUM", file.sha256.to_string())
        .with("CHECKSUMTYPE", "SHA-256")
        .with_some(Name::new(ns::XML, "lang"), file.language.as_ref())
}

/// Makes the `FLocat` of a file that is at a URL.
pub(super) fn url_location(url: impl Into<String>) -> Element {
    mets("FLocat").with("LOCTYPE", "URL").with(ns::href(), url)
}

/// Makes an `fptr` to the whole of a file.
pub(super) fn file_pointer(file_id: impl Into<String>) -> Element {
    mets("fptr").with("FILEID", file_id)
}

/// Makes an `fptr` to a span of a recording, by its start and its length, as other systems'
/// profiles have it.
pub(super) fn timed_pointer(file_id: &str, span: Span) -> Element {
    let area = mets("area")
        .with("FILEID", file_id)
        .with("BETYPE", "TIME")
        .with("BEGIN", span.start.exact())
        .with("EXTTYPE", "TIME")
        .with("EXTENT", span.length().exact());

    mets("fptr").with_child(area)
}

/// Makes an `smLink` from the div with one ID to the div with another.
pub(super) fn link(from: &str, to: &str) -> Element {
    mets("smLink").with(Name::new(ns::XLINK, "from"), from).with(Name::new(ns::XLINK, "to"), to)
}

/// Returns the element with each value added at its path, in order. Absent values are skipped.
pub(super) fn with_values(
    mut element: Element,
    values: impl IntoIterator<Item = (&'static str, Option<String>)>,
) -> Element {
    for (path, value) in values {
        if let Some(value) = value {
            element.append_at(path, value);
        }
    }

    element
}

/// Returns the element, unless it has no content.
pub(super) fn unless_empty(element: Element) -> Option<Element> {
    if element.nodes.is_empty() { None } else { Some(element) }
}

/// Whether an ID begins as those that Recto makes do.
fn looks_generated(id: &str) -> bool {
    id.split_once('_').is_some_and(|(kind, _)| ID_KINDS.contains(&kind))
}
