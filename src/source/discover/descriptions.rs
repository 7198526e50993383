//! The sheets and records that lie in one folder.

use std::path::{Path, PathBuf};

use crate::describe::{Description, DescriptionReader};
use crate::finding::Finding;
use crate::source::tree::{Folder, Kind};

/// Where exporters and staff keep the sheet for the folder above.
const SHEET_FOLDERS: [&str; 4] = ["metadata", "_data", "spreadsheet", "spreadsheets"];

/// A file that may describe what lies in its folder and below.
#[derive(Clone, Debug)]
pub struct DescriptionFile {
    pub path: PathBuf,
    pub kind: Kind,
    /// Whether the command line or `recto.toml` names it, so that it needs no title column.
    pub is_named: bool,
}

/// What the candidates of a folder turned out to be.
#[derive(Default)]
pub struct Read {
    pub descriptions: Vec<Description>,
    /// The files that could not be read.
    pub failures: Vec<(DescriptionFile, Finding)>,
}

/// Whether a folder with this name holds the sheets of the folder above it.
pub fn is_sheet_folder(name: &str) -> bool {
    SHEET_FOLDERS.iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// The sheet that the folder's settings name, or else all its sheets and files of records.
pub fn candidates(folder: &Folder) -> Vec<DescriptionFile> {
    if let Some(sheet) = &folder.settings.sheet {
        return vec![DescriptionFile::named(sheet)];
    }

    let has = |kind| folder.files.iter().any(|file| file.kind == kind);
    let has_mets = has(Kind::Mets);
    let has_record = has_mets || has(Kind::Record);

    let sheet_folders =
        folder.folders.iter().filter(|inner| is_sheet_folder(&inner.name) && !has_mets);
    let files = folder.files.iter().chain(sheet_folders.flat_map(|inner| &inner.files));

    files
        .filter(|file| {
            matches!(file.kind, Kind::Record | Kind::Sheet)
                || (file.kind == Kind::Xml && !has_record)
        })
        .map(|file| DescriptionFile { path: file.path.clone(), kind: file.kind, is_named: false })
        .collect()
}

/// Reads the candidates that have rows. A `mods.xml` with one record is left to its object.
pub fn read(candidates: Vec<DescriptionFile>, reader: &DescriptionReader) -> Read {
    let mut read = Read::default();

    for candidate in candidates {
        let is_usual_record = candidate.kind == Kind::Record;

        match reader.read(&candidate.path, candidate.is_named) {
            Ok(Some(description)) if !is_usual_record || description.entries.len() > 1 => {
                read.descriptions.push(description);
            }
            Err(finding) if !is_usual_record => read.failures.push((candidate, finding)),
            _ => {}
        }
    }

    read
}

impl DescriptionFile {
    /// A file that is read as a description whatever it looks like.
    pub fn named(path: &Path) -> Self {
        Self { path: path.to_owned(), kind: Kind::Sheet, is_named: true }
    }

    /// Whether its name leaves no doubt that it is meant to describe its folder.
    pub fn is_plainly_a_description(&self) -> bool {
        self.is_named || self.name().contains("metadata")
    }

    /// Its file's name, in lower case and without the extension.
    pub fn name(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase()
    }
}
