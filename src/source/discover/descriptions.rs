//! Finds and reads the sheets and files of records that lie in one folder.

use std::path::{Path, PathBuf};

use crate::cancel::Cancel;
use crate::describe::{Description, DescriptionReader};
use crate::finding::Finding;
use crate::source::tree::{FileKind, Folder};

/// The names of subfolders in which exporters and staff keep the sheet for the folder above.
const SHEET_FOLDERS: [&str; 4] = ["metadata", "_data", "spreadsheet", "spreadsheets"];

/// A file that may describe what lies in its folder and below.
#[derive(Clone, Debug)]
pub struct DescriptionFile {
    /// Where the file is on the disk.
    pub path: PathBuf,
    /// Whether it is a sheet, a record with a usual name such as `mods.xml`, or other XML.
    pub kind: FileKind,
    /// Whether the command line or `recto.toml` names it, so that it needs no title column.
    pub is_named: bool,
}

/// What came of reading a folder's description files.
#[derive(Default)]
pub struct ReadDescriptions {
    /// The descriptions that have rows or records to match with files.
    pub descriptions: Vec<Description>,
    /// The files that could not be read, each with its error.
    pub failures: Vec<(DescriptionFile, Finding)>,
}

/// Whether a folder with this name holds the sheets of the folder above it.
pub fn is_sheet_folder(name: &str) -> bool {
    SHEET_FOLDERS.iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// Returns the sheet that the folder's settings name, or else all its sheets and files of records.
///
/// Those in a subfolder such as `metadata` count too, unless the folder has a METS document. Beside
/// a METS document or a record with a usual name, other XML files do not count.
pub fn files_in(folder: &Folder) -> Vec<DescriptionFile> {
    if let Some(sheet) = &folder.settings.sheet {
        return vec![DescriptionFile::named(sheet)];
    }

    let has_mets = folder.has_file_of_kind(FileKind::Mets);
    let has_record = has_mets || folder.has_file_of_kind(FileKind::Record);

    let sheet_folders =
        folder.folders.iter().filter(|inner| is_sheet_folder(&inner.name) && !has_mets);
    let files = folder.files.iter().chain(sheet_folders.flat_map(|inner| &inner.files));

    files
        .filter(|file| {
            matches!(file.kind, FileKind::Record | FileKind::Sheet)
                || (file.kind == FileKind::Xml && !has_record)
        })
        .map(|file| DescriptionFile { path: file.path.clone(), kind: file.kind, is_named: false })
        .collect()
}

/// Reads description files, until `cancel` is requested.
///
/// A file such as `mods.xml` that has one record, or an error, is left to its object.
pub fn read(
    files: Vec<DescriptionFile>,
    reader: &DescriptionReader,
    cancel: &Cancel,
) -> ReadDescriptions {
    let mut read = ReadDescriptions::default();

    for file in files {
        if cancel.is_requested() {
            break;
        }

        let is_usual_record = file.kind == FileKind::Record;
        match reader.read(&file.path, file.is_named) {
            Ok(Some(description)) if !is_usual_record || description.entries.len() > 1 => {
                read.descriptions.push(description);
            }
            Err(finding) if !is_usual_record => read.failures.push((file, finding)),
            _ => {}
        }
    }

    read
}

impl DescriptionFile {
    /// Returns a file that staff have named, and that is read as a sheet whatever it looks like.
    pub fn named(path: &Path) -> Self {
        Self { path: path.to_owned(), kind: FileKind::Sheet, is_named: true }
    }

    /// Whether staff have named the file, or its name leaves no doubt that it describes its folder.
    pub fn is_plainly_a_description(&self) -> bool {
        self.is_named || self.name().contains("metadata")
    }

    /// Returns the file's name, in lower case and without the extension.
    pub fn name(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase()
    }
}
