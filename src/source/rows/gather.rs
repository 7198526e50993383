//! Makes the draft of one object from its row and the rows of its parts.

use std::collections::BTreeSet;
use std::collections::{HashMap, HashSet};
use std::mem::take;
use std::path::Path;

use super::collect::{RowFiles, collect};
use super::{Row, hierarchy};
use crate::describe::profile::Use;
use crate::describe::{DescriptionEntry, DescriptionReader, is_compound_file, mods};
use crate::finding::{Code, Finding, Location};
use crate::object::nfc;
use crate::source::draft::{DraftPart, RawDraft};
use crate::source::files::{Purpose, SourceFile};
use crate::source::tree::Folder;
use crate::source::{mets_import, names};

/// Makes the drafts of the objects that the rows in one folder describe.
pub struct DraftBuilder<'a> {
    /// The folder that the descriptions lie in.
    folder: &'a Folder,
    /// All the files below that folder, in page order.
    files: &'a [SourceFile],
    /// Reads the further records that an object's folder may hold.
    reader: &'a DescriptionReader,
    /// For each folder that holds a row's content, the row of the one object that has content
    /// there. It is `None` if several do. The folders are paths without role folders, as in keys.
    sole_owners: HashMap<&'a str, Option<usize>>,
    /// What went wrong in reading each folder, by its path on disk.
    folder_findings: HashMap<&'a Path, &'a [Finding]>,
}

impl<'a> DraftBuilder<'a> {
    /// Prepares to make drafts of `rows`, which have found their files among `files`.
    pub fn new(
        folder: &'a Folder,
        files: &'a [SourceFile],
        reader: &'a DescriptionReader,
        rows: &[Row],
    ) -> Self {
        let folder_findings = folder
            .all_folders()
            .filter(|inner| !inner.findings.is_empty())
            .map(|inner| (inner.path.as_path(), &inner.findings[..]))
            .collect();

        Self { folder, files, reader, sole_owners: sole_owners(rows, files), folder_findings }
    }

    /// Makes the draft of the object whose row is at `top`, and empties that row and those below.
    ///
    /// If the rows have no content and no download, it returns the findings that say so.
    pub fn build(&self, rows: &mut [Row], top: usize) -> Result<RawDraft, Vec<Finding>> {
        let mut draft = RawDraft::default();
        draft.description.profile = Some(rows[top].profile.clone());

        let mut collected = collect(rows, top, self.files, &mut draft);
        let Some(first_file) = main_files(&draft.content.files).next().cloned() else {
            return Err(with_no_file_warning(draft.findings, &rows[top].entry.location));
        };

        let entry = &mut rows[top].entry;
        let depth = self.set_source(&mut draft, &first_file, &collected, entry);
        make_paths_relative(&mut draft.content.files, depth);

        draft.stated_id = entry.package.take();
        draft.identifier =
            entry.identifiers.first().map(|identifier| names::stem(identifier).to_owned());
        // The row that is added to stand for a whole folder is in no sheet.
        if entry.location.file != self.folder.path {
            draft.description.row = Some(entry.location.clone());
        }
        if let Some(original) = entry.original.take() {
            let file = SourceFile::from_text("supplied-record.xml", original, Purpose::Attachment);
            draft.content.files.push(file);
        }

        if collected.folder.is_some() && collected.children.is_empty() {
            self.import_mets(&mut draft, &mut collected, entry);
        }

        let whole = self.build_part(rows, collected, depth, &mut draft);
        draft.description.record = whole.record.unwrap_or_else(mods::empty);
        draft.content.parts.extend(whole.parts);

        Ok(draft)
    }

    /// Decides which folder or file the object is, and sets the draft's source and stand-in title.
    ///
    /// Returns how many folders deep the object's files lie below the sheet's folder.
    fn set_source(
        &self,
        draft: &mut RawDraft,
        first_file: &SourceFile,
        collected: &RowFiles,
        entry: &DescriptionEntry,
    ) -> usize {
        let mut shared_folder = parent_path(&first_file.key);
        for file in main_files(&draft.content.files) {
            shared_folder = common_prefix(shared_folder, parent_path(&file.key));
        }

        let named_depth = collected.folder.as_ref().map_or(usize::MAX, |folder| folder.depth);
        let object_folder: Vec<&str> = segments(shared_folder).take(named_depth).collect();

        // An object is also a folder if its parts' files have a subfolder to themselves.
        let has_folder_to_itself = !collected.children.is_empty()
            && !object_folder.is_empty()
            && self.sole_owners.get(shared_folder) == Some(&Some(collected.row));

        if collected.folder.is_some() || has_folder_to_itself {
            let name = object_folder.last().copied().unwrap_or(&self.folder.name);
            name.clone_into(&mut draft.title);
            draft.source = self.folder.path.join(object_folder.join("/"));
            self.add_folder_findings(draft);
        } else {
            name_of_loose_object(entry, first_file).clone_into(&mut draft.title);
            draft.source.clone_from(&first_file.path);
        }

        object_folder.len()
    }

    /// Adds to a draft what went wrong in reading the folders that its files lie in.
    fn add_folder_findings(&self, draft: &mut RawDraft) {
        if self.folder_findings.is_empty() {
            return;
        }

        let folders: BTreeSet<&Path> =
            draft.content.files.iter().filter_map(|file| file.path.parent()).collect();
        for folder in folders {
            if let Some(findings) = self.folder_findings.get(folder) {
                draft.findings.extend_from_slice(findings);
            }
        }
    }

    /// Lets a METS document in the object's folder arrange the files, if there is one. Its record
    /// adds to what the row says.
    fn import_mets(
        &self,
        draft: &mut RawDraft,
        collected: &mut RowFiles,
        entry: &mut DescriptionEntry,
    ) {
        let has_mets = mets_import::import_into(draft, self.reader);
        if !has_mets {
            return;
        }

        // The import may have put the files in another order, and has read the subfolders.
        collected.folder = None;
        collected.files = Vec::new();
        entry.absorb(DescriptionEntry::from_record(Some(take(&mut draft.description.record))));
    }

    /// Makes the part that a row describes, with the parts below it, and takes the row's entry.
    ///
    /// `object_depth` is how many folders have been taken off the start of the files' keys.
    fn build_part(
        &self,
        rows: &mut [Row],
        collected: RowFiles,
        object_depth: usize,
        draft: &mut RawDraft,
    ) -> DraftPart {
        let row = collected.row;
        let mut entry = take(&mut rows[row].entry);
        // Other rows still need to know this row's place in the hierarchy.
        rows[row].entry.model = entry.model;
        rows[row].entry.parent = entry.parent;

        let mut part = DraftPart::default();
        if let Some(folder) = &collected.folder {
            draft.descriptions_read.insert(entry.location.file.clone());
            let depth = folder.depth.saturating_sub(object_depth);
            part = draft.part_from_folders(folder.files.clone(), depth, self.reader);
            entry.absorb(DescriptionEntry::from_record(part.record.take()));

            // Rows for the files in the folder say better than its subfolders what its parts are.
            let mut files_of_children = collected.children.iter().flat_map(|child| &child.files);
            if files_of_children.any(|file| folder.files.contains(file)) {
                part.parts.clear();
            }
        }

        let first_name = collected
            .files
            .first()
            .map(|file| last_segment(&draft.content.files[*file].key).to_owned());
        let name = entry.identifiers.first().or(first_name.as_ref());
        part.name = name.cloned().unwrap_or_else(|| mods::title(&entry.record));
        part.title = first_name.unwrap_or_else(|| part.name.clone());

        let is_part = hierarchy::containing_row(rows, row).is_some();
        let part_name = if is_part { Some(part.name.as_str()) } else { None };
        draft.description.keep_for_staff(entry.staff_record, part_name);

        for child in collected.children {
            part.parts.push(self.build_part(rows, child, object_depth, draft));
        }

        DraftPart {
            files: collected.files,
            record: Some(entry.record),
            is_withheld: rows[row].is_withheld,
            ..part
        }
    }
}

/// Maps each folder that holds a row's content to the row of the one object that has content there,
/// or to `None` if several do.
fn sole_owners<'a>(rows: &[Row], files: &'a [SourceFile]) -> HashMap<&'a str, Option<usize>> {
    let mut owners = HashMap::new();

    for (index, row) in rows.iter().enumerate() {
        let object = Some(hierarchy::object_row(rows, index));

        for target in row.content() {
            let key = files.get(target.files.start).map_or("", |file| &file.key);
            let owner = owners.entry(parent_path(key)).or_insert(object);
            if *owner != object {
                *owner = None;
            }
        }
    }

    owners
}

/// Iterates over the files that make an object worth packing: its content and its downloads.
fn main_files(files: &[SourceFile]) -> impl Iterator<Item = &SourceFile> {
    files.iter().filter(|file| matches!(file.purpose, Purpose::Content | Purpose::Named))
}

/// Adds the warning that a row has no file to its findings, unless they already explain that.
fn with_no_file_warning(mut findings: Vec<Finding>, location: &Location) -> Vec<Finding> {
    let is_explained =
        findings.iter().any(|finding| finding.code == Code::RowWithoutFile || finding.is_error());

    if !is_explained {
        let message =
            "No file or folder is named here, or has this identifier, so no object is made.";
        let fix = "Name the file in a column called File, or give it the identifier as its name.";
        findings
            .push(Finding::warning(Code::RowWithoutFile, location.clone(), message).with_fix(fix));
    }

    findings
}

/// Returns the name of an object that is no folder: the stem of its CONTENTdm compound file if its
/// row names one, or else the stem of its first file.
fn name_of_loose_object<'a>(entry: &'a DescriptionEntry, first_file: &'a SourceFile) -> &'a str {
    let compound_file = entry
        .files
        .iter()
        .find(|named| named.purpose == Use::File && is_compound_file(&named.name));
    if let Some(named) = compound_file {
        let without_extension =
            last_segment(&named.name).trim_end_matches(|character| character != '.');
        return without_extension.trim_end_matches('.');
    }

    // A key keeps an extension that Recto does not know, such as `.zip`.
    let name = last_segment(&first_file.key);
    match name.rsplit_once('.') {
        Some((stem, _)) if !stem.is_empty() && first_file.relative.ends_with(name) => stem,
        _ => name,
    }
}

/// Makes the files' keys and paths start at the object's folder, which is `depth` folders deep.
///
/// A file from outside that folder keeps its path. If a path is taken, `other/` is put before it.
fn make_paths_relative(files: &mut [SourceFile], depth: usize) {
    let first_key = main_files(files).next().map_or("", |file| &file.key);
    let object_folder: Vec<String> = segments(first_key).take(depth).map(str::to_owned).collect();

    let mut taken_paths = HashSet::new();
    for file in files {
        let is_inside = segments(parent_path(&file.key))
            .take(depth)
            .eq(object_folder.iter().map(String::as_str));
        if is_inside {
            file.key = segments(&file.key).skip(depth).collect::<Vec<_>>().join("/");
            file.relative = without_folders(&file.relative, &object_folder);
        }

        while taken_paths.contains(&file.relative) {
            file.relative.insert_str(0, "other/");
        }
        taken_paths.insert(file.relative.clone());
    }
}

/// Returns a path without the given folders, which are in Unicode NFC and in order. Role folders
/// between them stay: `TIFF/box/1.tif` without `box` is `TIFF/1.tif`.
fn without_folders(path: &str, mut folders: &[String]) -> String {
    let mut kept = Vec::new();

    for segment in segments(path) {
        match folders {
            [next, rest @ ..] if *next == nfc(segment) => folders = rest,
            _ => kept.push(segment),
        }
    }

    kept.join("/")
}

/// Iterates over the names between the slashes of a path.
fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.split('/').filter(|segment| !segment.is_empty())
}

/// Returns the name at the end of a path that has either kind of slash.
fn last_segment(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}

/// Returns a key without its last segment: `a/b` for `a/b/1`, and nothing for `1`.
fn parent_path(key: &str) -> &str {
    key.rsplit_once('/').map_or("", |(folders, _)| folders)
}

/// Returns the segments that two paths start with alike: `a` for `a/b` and `a/c`.
fn common_prefix<'a>(first: &'a str, second: &str) -> &'a str {
    let length_with_slashes: usize = segments(first)
        .zip(segments(second))
        .take_while(|(a, b)| a == b)
        .map(|(segment, _)| segment.len() + 1)
        .sum();

    &first[..length_with_slashes.saturating_sub(1)]
}
