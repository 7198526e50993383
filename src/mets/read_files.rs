//! Reads the files of a package from the `fileSec` of its METS document.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;

use super::read::{Result, administrative_sections, required_attribute, section_content};
use super::{PUBLIC, WITHHELD, avmd, mix, premis};
use crate::object::{Algorithm, Checksum, Element, File, FileGroup, FileIdx, PackagePath, PerFile};
use crate::xml::ns;

/// The files that a document lists.
pub(super) struct FileSection<'a> {
    /// The files, in document order.
    pub files: PerFile<File>,
    /// Each file, by the `ID` of its element.
    pub by_id: HashMap<&'a str, FileIdx>,
}

impl<'a> FileSection<'a> {
    /// Reads all files of a document, each with the facts in its technical sections.
    pub fn read(mets: &'a Element) -> Result<Self> {
        let sections: HashMap<&str, &Element> = administrative_sections(mets)
            .filter_map(|section| Some((section.get("ID")?, section_content(section)?)))
            .collect();

        let mut files = PerFile::new();
        let mut by_id = HashMap::new();
        for group_element in mets.children("fileSec").flat_map(Element::elements) {
            let group = read_group(group_element)?;

            for element in group_element.children("file") {
                let id = required_attribute(element, "ID")?;
                let file = read_file(element, id, group, &sections)?;

                by_id.insert(id, files.push_and_get_key(file));
            }
        }

        Ok(Self { files, by_id })
    }

    /// Returns the file that has an ID.
    pub fn find(&self, id: &str) -> Option<FileIdx> {
        self.by_id.get(id).copied()
    }

    /// Returns the files of one group that a div points to.
    pub fn in_div(&self, div: &Element, group: FileGroup) -> impl Iterator<Item = FileIdx> {
        div.children("fptr")
            .filter_map(|pointer| self.find(pointer.get("FILEID")?))
            .filter(move |file| self.files[*file].group == group)
    }
}

/// Reads which group a `fileGrp` is.
fn read_group(element: &Element) -> Result<FileGroup> {
    let name = required_attribute(element, "USE")?;

    FileGroup::ALL
        .into_iter()
        .find(|group| group.folder().eq_ignore_ascii_case(name))
        .ok_or_else(|| format!("it has an unknown file group, {name}"))
}

/// Reads one `file` element. `sections` has the content of each administrative section, by its ID.
fn read_file(
    element: &Element,
    id: &str,
    group: FileGroup,
    sections: &HashMap<&str, &Element>,
) -> Result<File> {
    let location = element.find("FLocat").ok_or_else(|| invalid(id, "location"))?;
    let technical: Vec<&Element> = required_attribute(element, "ADMID")?
        .split_whitespace()
        .filter_map(|section_id| sections.get(section_id).copied())
        .collect();
    let sha256 = Checksum::parse(required_attribute(element, "CHECKSUM")?)
        .ok_or_else(|| invalid(id, "checksum"))?;

    // PREMIS repeats the SHA-256, which is not one of the further digests.
    let main_digest = (Algorithm::Sha256, sha256.to_string());
    let digests = technical.iter().copied().flat_map(premis::digests);

    Ok(File {
        path: read_path(location, group).ok_or_else(|| invalid(id, "path inside the package"))?,
        group,
        mime: required_attribute(element, "MIMETYPE")?.to_owned(),
        size: required_attribute(element, "SIZE")?.parse().map_err(|_| invalid(id, "size"))?,
        sha256,
        digests: digests.filter(|digest| *digest != main_digest).collect(),
        public: matches!(location.get("USE"), Some(PUBLIC | WITHHELD)),
        withheld: None,
        version_of: element.get("GROUPID").map(str::to_owned),
        images: technical.iter().copied().filter_map(mix::read).collect(),
        recording: avmd::read(&technical),
        language: element.get_in(ns::XML, "lang").map(str::to_owned),
    })
}

/// Reads the path in an `FLocat`, if it lies in the folder of the file's group.
fn read_path(location: &Element, group: FileGroup) -> Option<PackagePath> {
    let href = percent_decode_str(location.get_in(ns::XLINK, "href")?).decode_utf8().ok()?;

    PackagePath::parse(&href).filter(|path| path.as_str().split('/').next() == Some(group.folder()))
}

/// Returns the error for a file of which one property is missing or wrong.
fn invalid(id: &str, what: &str) -> String {
    format!("the file {id} has no valid {what}")
}
