//! Tells what kind of file a source file is, by its name or else by its first bytes.

use std::fs::File;
use std::path::Path;

use crate::media::Format;
use crate::media::recording::Container;
use crate::read_at::ReadAt;
use crate::source::checksum_list;
use crate::{describe, mets};

/// The usual file names of an object's record. Of several in one folder, the earliest is used.
pub const RECORD_NAMES: [&str; 4] = ["mods.xml", "marc.xml", "vra.xml", "dc.xml"];

/// How many bytes are read of a file whose name does not tell its kind.
const HEAD_BYTES: usize = 4096;
/// How many bytes are read if there is an XML comment, which may stand before the root element.
const HEAD_BYTES_WITH_COMMENT: usize = 256 << 10;

/// What a file in a source holds, as far as discovery needs to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// An image file or a PDF.
    Image,
    /// A sound or video file.
    Recording,
    /// A file with one of the names in [`RECORD_NAMES`], which makes it the record of its folder.
    Record,
    /// A METS document, whatever its name.
    Mets,
    /// Any other file that holds records.
    Xml,
    /// A spreadsheet or a CSV file, which may have a row for each object.
    Sheet,
    /// A contents sheet, which lists the parts of one object.
    Contents,
    /// Anything else, such as page text, captions or a checksum list.
    Other,
}

/// Returns the kind of the file at `path`. The file is opened only if its name does not tell.
pub fn detect(path: &Path, name: &str) -> FileKind {
    let lower_name = name.to_lowercase();

    if RECORD_NAMES.contains(&lower_name.as_str()) {
        FileKind::Record
    } else if lower_name == "mets.xml" {
        FileKind::Mets
    } else if checksum_list::is_list(name) {
        FileKind::Other
    } else if describe::is_contents(path) {
        FileKind::Contents
    } else if Format::from_extension(path).is_some() {
        FileKind::Image
    } else {
        detect_by_content(path)
    }
}

/// Returns the kind that a file's first bytes point to. A file that cannot be read counts as empty.
fn detect_by_content(path: &Path) -> FileKind {
    let mut head = read_head(path, HEAD_BYTES);
    if memchr::memmem::find(&head, b"<!--").is_some() {
        head = read_head(path, HEAD_BYTES_WITH_COMMENT);
    }

    if Format::detect(&head[..head.len().min(Format::HEAD_BYTES)], path).is_some() {
        FileKind::Image
    } else if Container::is_likely_recording(&head, path) {
        FileKind::Recording
    } else if mets::is_document(&head) {
        FileKind::Mets
    } else if describe::is_record(path, &head) {
        FileKind::Xml
    } else if describe::is_sheet(path, &head) {
        FileKind::Sheet
    } else {
        FileKind::Other
    }
}

/// Returns up to `length` bytes from the start of a file, or none if it cannot be read.
fn read_head(path: &Path, length: usize) -> Vec<u8> {
    File::open(path).and_then(|file| file.up_to(0, length)).unwrap_or_default()
}
