//! Imports an object whose folder has another system's METS document.
//!
//! `mets::foreign` reads the document. Then `locate` finds its files in the folder, `checksums`
//! passes on what it states of them, `description` makes the MODS record, and `arrange` puts the
//! files in its order, with the variants of each page that `page_groups` brings together.

mod arrange;
mod checksums;
mod description;
mod locate;
mod page_groups;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use locate::LocatedFiles;

use crate::describe::{DescriptionReader, mods};
use crate::finding::{Code, Finding};
use crate::mets;
use crate::mets::foreign::{self, Foreign};
use crate::object::Element;
use crate::source::draft::RawDraft;
use crate::source::files::SourceFile;
use crate::source::rows::CollectionRow;
use crate::source::tree::{FileKind, Folder};
use crate::wording::count;

/// The size of the largest document that is tested for being an anchor, which only lists volumes.
const MAX_ANCHOR_BYTES: u64 = 16 << 20;

/// The subfolders of an object in which its METS document may lie.
const METS_FOLDERS: [&str; 2] = ["metadata", "mets"];

/// Gives a draft the record, the page order and the parts of the METS document among its files.
///
/// Returns whether there is such a document. If one cannot be read, the draft gets an error and an
/// empty record. Of several, the one that lists the most masters is used.
pub fn import_into(draft: &mut RawDraft, reader: &DescriptionReader) -> bool {
    let paths = document_paths(&draft.content.files);
    let roots: Vec<Element> = match paths.iter().map(|path| foreign::open(path)).collect() {
        Ok(roots) => roots,
        Err(finding) => {
            draft.findings.push(finding);
            draft.description.record = mods::empty();
            return true;
        }
    };

    let mut documents: Vec<MetsDocument<'_>> = paths
        .iter()
        .zip(&roots)
        .map(|(path, root)| MetsDocument::new(path, root, &draft.content.files))
        .collect();
    documents.sort_by_key(|document| Reverse(document.masters.len()));
    let Some((document, others)) = documents.split_first() else {
        return false;
    };

    draft.findings.extend(others.iter().map(|other| unused_document_finding(other, document)));
    draft.findings.extend(dangling_references_warning(document));
    draft.findings.extend(document.located.findings.iter().cloned());
    import(document, draft, reader);

    true
}

/// Looks for anchors among a folder's METS documents, so that they are not taken for objects. An
/// anchor describes a work of several volumes, and only points at their documents.
///
/// Returns the first anchor's title and the collection that it describes, and takes it out of the
/// folder. If the folder is itself a volume, the anchor stays as an ordinary file, and `None` is
/// returned.
pub fn take_anchor(
    folder: &mut Folder,
    reader: &DescriptionReader,
) -> Option<(String, CollectionRow)> {
    let mut first_anchor = None;
    for file in folder.files.iter_mut().filter(|file| file.kind == FileKind::Mets) {
        if let Some(collection) = read_anchor(&file.path, reader) {
            file.kind = FileKind::Other;
            first_anchor.get_or_insert(collection);
        }
    }
    let collection = first_anchor?;

    let is_volume = folder
        .files
        .iter()
        .any(|file| matches!(file.kind, FileKind::Mets | FileKind::Record) || file.is_master());
    if is_volume {
        return None;
    }

    folder.files.retain(|file| !collection.files.contains(&file.path));
    Some((mods::title(&collection.record), collection))
}

/// A METS document that has been read, and matched with the files of a draft.
struct MetsDocument<'a> {
    /// Where the document is on disk.
    path: &'a Path,
    /// Its `mets` element.
    root: &'a Element,
    /// The files, leaves and parts that it lists.
    foreign: Foreign<'a>,
    /// Where its listed files are among the draft's files, before those are put in order.
    located: LocatedFiles,
    /// The masters that it lists, as indexes into the draft's files.
    masters: HashSet<usize>,
}

impl<'a> MetsDocument<'a> {
    /// Reads the `mets` element of the document at `path`, and looks for its files among `files`.
    fn new(path: &'a Path, root: &'a Element, files: &[SourceFile]) -> Self {
        let foreign = Foreign::read(root);
        let located = LocatedFiles::new(&foreign, path, files);

        let found = located.matches.iter().flatten().map(|found| found.file);
        let masters = found.filter(|file| files[*file].is_master()).collect();

        Self { path, root, foreign, located, masters }
    }
}

/// Returns the paths of the METS documents that may be the object's, with `mets.xml` first.
fn document_paths(files: &[SourceFile]) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        files.iter().filter(|file| is_object_mets(file)).map(|file| file.path.clone()).collect();

    paths.sort_by_key(|path| {
        !path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("mets.xml"))
    });
    paths
}

/// Whether a file is a METS document in the object's folder, or in one of the [`METS_FOLDERS`].
fn is_object_mets(file: &SourceFile) -> bool {
    file.kind == FileKind::Mets
        && file
            .key
            .rsplit_once('/')
            .is_none_or(|(folder, _)| METS_FOLDERS.contains(&folder.to_lowercase().as_str()))
}

/// Applies the chosen document to the draft.
fn import(document: &MetsDocument<'_>, draft: &mut RawDraft, reader: &DescriptionReader) {
    let MetsDocument { path, root, foreign, .. } = document;

    checksums::add_expected(document, draft);

    let from_folder = draft.part_from_folders(0..draft.content.files.len(), 0, reader);
    let mut record = description::object_record(foreign, root, path, draft, reader);
    if let Some(supplied) = from_folder.record {
        description::replace_with_supplied(&mut record, supplied);
    }
    draft.description.record = record;

    match arrange::arrange_files(document, draft) {
        Some(mut struct_map) => {
            struct_map.parts = description::add_parts(foreign, path, draft, reader);
            draft.content.struct_map = Some(struct_map);
        }
        None => draft.content.parts = from_folder.parts,
    }
}

/// Makes the finding for a second document in the folder. It is an error if that lists masters and
/// shares none with the chosen document, since the folder then holds two objects.
fn unused_document_finding(unused: &MetsDocument<'_>, chosen: &MetsDocument<'_>) -> Finding {
    let chosen_path = chosen.path.display();

    if !unused.masters.is_empty() && unused.masters.is_disjoint(&chosen.masters) {
        let message =
            format!("It describes other scans than {chosen_path} does, in the same folder.");
        return Finding::error(Code::RecordAmbiguous, unused.path, message)
            .with_fix("Give each object a folder, with its METS and its files.");
    }

    let message = format!("The object is read from {chosen_path}, and this document is only kept.");
    Finding::notice(Code::MetsUnused, unused.path, message)
}

/// Makes one warning for all of a document's references to IDs that it does not have, if any.
fn dangling_references_warning(document: &MetsDocument<'_>) -> Option<Finding> {
    let dangling = mets::dangling_references(document.root);
    let first = dangling.first()?;

    let total = count(dangling.len(), "such reference");
    let message = format!("{first} What it would lead to is not used: {total} in all.");
    Some(
        Finding::warning(Code::MetsDangling, document.path, message)
            .with_fix("`recto inspect` lists them."),
    )
}

/// Returns the collection that the document at `path` describes, if it can be read and is an
/// anchor.
fn read_anchor(path: &Path, reader: &DescriptionReader) -> Option<CollectionRow> {
    // Searching the text is much cheaper than parsing every document that is no anchor.
    let bytes = crate::text::read_bounded(path, MAX_ANCHOR_BYTES).ok()?;
    if !crate::text::decode(&bytes, None).text.contains("mptr") {
        return None;
    }

    let root = foreign::open(path).ok()?;
    let foreign = Foreign::read(&root);
    if !foreign.is_anchor {
        return None;
    }

    // The draft only serves to catch the staff-only values.
    let mut draft = RawDraft::default();
    let record = description::object_record(&foreign, &root, path, &mut draft, reader);

    Some(CollectionRow {
        chain: Vec::new(),
        record,
        staff: draft.description.staff_record.unwrap_or_default(),
        files: vec![path.to_owned()],
    })
}
