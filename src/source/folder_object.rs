//! Makes the draft of an object that is a whole folder. Its subfolders are its parts.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use super::draft::{DraftContent, DraftPart, RawDraft};
use super::files::{self, SourceFile};
use super::tree::{FileKind, Folder, RECORD_NAMES};
use super::withhold::by_name;
use super::{mets_import, names};
use crate::describe::{DescriptionReader, mods};
use crate::finding::{Code, Finding};
use crate::object::{Element, nfc};

impl RawDraft {
    /// Returns the draft of the one object that all of a folder is.
    ///
    /// Another system's METS document in the folder gives its description and structure. Without
    /// one, they come from the supplied records and the subfolders.
    pub fn of_folder(folder: &Folder, reader: &DescriptionReader) -> Self {
        let mut draft = Self {
            source: folder.path.clone(),
            title: nfc(&folder.name),
            content: DraftContent {
                files: files::in_page_order(folder, &|_| true),
                ..DraftContent::default()
            },
            findings: folder.all_folders().flat_map(|inner| &inner.findings).cloned().collect(),
            ..Self::default()
        };

        let is_imported = mets_import::import_into(&mut draft, reader);
        if is_imported {
            return draft;
        }

        let whole = draft.part_from_folders(0..draft.content.files.len(), 0, reader);
        draft.description.record = whole.record.unwrap_or_else(mods::empty);
        draft.content.parts = whole.parts;
        draft
    }

    /// Makes a part of the files of one folder, with an inner part for each subfolder of masters.
    ///
    /// `range` picks those files from the draft's. Their keys all start with the same `depth`
    /// folders, so depth 0 gives the object as a whole. The findings and staff-only values of the
    /// records that are read go to the draft.
    pub fn part_from_folders(
        &mut self,
        range: Range<usize>,
        depth: usize,
        reader: &DescriptionReader,
    ) -> DraftPart {
        let mut part = DraftPart::default();
        let mut start = range.start;

        while start < range.end {
            let remaining = &self.content.files[start..range.end];
            let Some(name) = folder_at(&remaining[0], depth) else {
                part.files.push(start);
                start += 1;
                continue;
            };

            // In page order, the files of a subfolder follow one another.
            let length =
                remaining.iter().take_while(|file| folder_at(file, depth) == Some(name)).count();

            if remaining[..length].iter().any(SourceFile::can_be_page_or_track) {
                // Defaults are for the object, and not for each of its parts.
                let part_reader = DescriptionReader { defaults: BTreeMap::new(), ..reader.clone() };
                let name = name.to_owned();
                let inner = self.part_from_folders(start..start + length, depth + 1, &part_reader);
                part.parts.push(DraftPart { title: name.clone(), name, ..inner });
            }
            start += length;
        }

        drop_order_numbers(&mut part.parts);

        match self.read_supplied_record(&part.files, depth, reader) {
            Ok(record) => part.record = record,
            Err(finding) => self.findings.push(finding),
        }
        part
    }

    /// Reads the record among the files of one folder, which lies `depth` folders below the
    /// object's.
    ///
    /// A file with a usual name such as `mods.xml` must hold exactly one record. Any other XML file
    /// is passed over if it does not.
    fn read_supplied_record(
        &mut self,
        file_indexes: &[usize],
        depth: usize,
        reader: &DescriptionReader,
    ) -> Result<Option<Element>, Finding> {
        let Some(file) = record_file(&self.content.files, file_indexes) else { return Ok(None) };
        if self.descriptions_read.contains(&file.path) {
            return Ok(None);
        }

        let path = file.path.clone();
        let has_usual_name = file.kind == FileKind::Record;
        let mut description = match reader.read(&path, false)? {
            Some(description) if description.entries.len() == 1 => description,
            _ if !has_usual_name => return Ok(None),
            Some(description) => return Err(too_many_records(&path, description.entries.len())),
            None => return Err(no_record(&path)),
        };
        let entry = description.entries.remove(0);
        let findings = description.findings.into_iter().chain(entry.findings);

        if depth == 0 {
            self.findings.extend(findings);
            self.description.keep_for_staff(entry.staff_record, None);
            self.description.profile.get_or_insert(description.profile);
        } else {
            // A part need not have the fields that an object must have.
            self.findings.extend(findings.filter(|finding| finding.code != Code::FieldMissing));

            let part_name = path.parent().and_then(|folder| folder.file_name()?.to_str());
            self.description.keep_for_staff(entry.staff_record, part_name);
        }

        Ok(Some(entry.record))
    }
}

/// Returns the name of the folder at `depth` in a file's key. For `Act 1/Scene 2/p1`, depth 1 gives
/// `Scene 2`, and depth 2 gives None.
fn folder_at(file: &SourceFile, depth: usize) -> Option<&str> {
    let (folders, _) = file.key.rsplit_once('/')?;

    folders.split('/').nth(depth)
}

/// Titles the part "02 Piccolo" as "Piccolo", if all the parts but private ones are so numbered.
fn drop_order_numbers(parts: &mut [DraftPart]) {
    let are_numbered = parts.iter().all(|part| {
        names::after_number(&part.name).is_some() || by_name::is_private_folder(&part.name)
    });
    if !are_numbered {
        return;
    }

    for part in parts {
        let title = names::after_number(&part.name).unwrap_or(&part.name);
        title.clone_into(&mut part.title);
    }
}

/// Returns the file that has a folder's record, of the files at `indexes`.
///
/// That is a file with a usual name, or else an XML file that is not named after a single page.
fn record_file<'a>(all_files: &'a [SourceFile], indexes: &[usize]) -> Option<&'a SourceFile> {
    let files = indexes.iter().map(|index| &all_files[*index]);

    let records = files.clone().filter(|file| match file.kind {
        FileKind::Record => true,
        FileKind::Xml => !files.clone().any(|other| other.key == file.key && other.is_master()),
        _ => false,
    });
    records.min_by_key(|file| record_rank(&file.path))
}

/// Returns the position of a file's name among the usual names of records. Any other name is last.
fn record_rank(path: &Path) -> usize {
    let name = path.file_name().unwrap_or_default();

    RECORD_NAMES.iter().position(|usual| name.eq_ignore_ascii_case(usual)).unwrap_or(usize::MAX)
}

/// Returns the error for a file such as `mods.xml` that holds `count` records in place of one.
fn too_many_records(path: &Path, count: usize) -> Finding {
    let message = format!("The file holds {count} records, for one object.");

    Finding::error(Code::RecordAmbiguous, path, message)
        .with_fix("Leave only this object's record in it.")
}

/// Returns the error for a file such as `mods.xml` that holds no record in a known format.
fn no_record(path: &Path) -> Finding {
    let message = "The file holds no record of MODS, MARC, Dublin Core or VRA Core.";

    Finding::error(Code::RecordUnknown, path, message)
        .with_fix("Export the record again, or rename the file.")
}
