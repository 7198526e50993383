//! The folder rule, which tells from a folder's files whether it is one object or a collection.
//!
//! It applies where no row, setting or option says what a folder is:
//!
//! - A folder with a record, a METS document or a contents sheet is one object.
//! - A folder with no masters of its own is a collection. Masters in role folders such as `tiff/`
//!   count as its own.
//! - Any other folder is one object, unless its masters look like strays beside several subfolders
//!   of masters. Then the rule does not guess, and staff must say.

use super::names::{Role, after_number};
use super::tree::{FileKind, Folder, TreeFile};
use super::withhold::by_name;
use crate::finding::{Code, Finding};
use crate::settings::Layout;
use crate::wording::count;

/// The most masters beside subfolders that may be strays. More than this are an object's pages.
const MOST_STRAYS: usize = 3;

/// Words in the names of images that show the outside of an object, and so belong with its parts.
const COVER_WORDS: [&str; 9] =
    ["cover", "front", "back", "title", "spine", "binding", "wrapper", "jacket", "label"];

/// Words in the names of working aids, such as colour targets and finding aids, which are no pages.
const AID_WORDS: [&str; 10] = [
    "target",
    "finding",
    "checker",
    "chart",
    "calibrat",
    "inventory",
    "logo",
    "banner",
    "guide",
    "readme",
];

/// Returns what the folder is by the files that it holds, or an error if it could be either.
pub fn by_folder_rule(folder: &Folder) -> Result<Layout, Finding> {
    let describes_one_object = |file: &TreeFile| {
        matches!(file.kind, FileKind::Record | FileKind::Mets | FileKind::Contents)
    };
    if folder.files.iter().any(describes_one_object) {
        return Ok(Layout::Object);
    }

    let (role_folders, other_folders): (Vec<&Folder>, Vec<&Folder>) = folder
        .folders
        .iter()
        .filter(|inner| inner.all_files().next().is_some() && inner.role() != Some(Role::Thumbnail))
        .partition(|inner| inner.role().is_some());

    let files_in_role_folders = role_folders.iter().flat_map(|inner| inner.all_files());
    let masters: Vec<&TreeFile> =
        folder.files.iter().chain(files_in_role_folders).filter(|file| file.is_master()).collect();
    if masters.is_empty() && role_folders.is_empty() {
        return Ok(Layout::Collection);
    }

    let subfolders: Vec<&Folder> =
        other_folders.into_iter().filter(|inner| may_be_object(inner)).collect();
    if subfolders.len() < 2 || !are_strays(&masters, &subfolders) {
        return Ok(Layout::Object);
    }

    let stray_name = match masters.first() {
        Some(file) => file.name.as_str(),
        None => role_folders.first().map_or("", |inner| inner.name.as_str()),
    };
    Err(ambiguous_layout(folder, stray_name, subfolders.len()))
}

/// Returns a notice for a folder that was taken for a collection, and may be one object after all.
///
/// Numbered subfolders with no record, such as `01 Flute` and `02 Oboe`, are often the parts of an
/// object whose record is missing.
pub fn guess_notice(collection: &Folder) -> Option<Finding> {
    let is_like_a_part = |inner: &Folder| {
        after_number(&inner.name).is_some() && !inner.has_file_of_kind(FileKind::Record)
    };
    if collection.folders.len() < 2 || !collection.folders.iter().all(is_like_a_part) {
        return None;
    }

    let message = "The folder has no record or master of its own, so each subfolder is an object.";
    let fix = "If they are the parts of one object, give it a mods.xml or use --layout object.";
    Some(Finding::notice(Code::LayoutGuessed, &collection.path, message).with_fix(fix))
}

/// Whether a subfolder could be an object by itself: it is not private, and has a master or a
/// record.
fn may_be_object(folder: &Folder) -> bool {
    !by_name::is_private_folder(&folder.name)
        && folder.all_files().any(|file| file.is_master() || file.kind == FileKind::Record)
}

/// Whether the masters that lie beside `subfolders` look as if they were no pages of an object.
fn are_strays(masters: &[&TreeFile], subfolders: &[&Folder]) -> bool {
    if masters.iter().all(|file| is_aid(file)) {
        return true;
    }
    if masters.len() > MOST_STRAYS {
        return false;
    }
    if masters.iter().any(|file| is_aid(file)) {
        return true;
    }

    let subfolders_are_numbered =
        subfolders.iter().all(|inner| after_number(&inner.name).is_some());
    let masters_belong_to_whole = masters
        .iter()
        .all(|file| file.kind == FileKind::Recording || name_has_any(file, &COVER_WORDS));
    !subfolders_are_numbered && !masters_belong_to_whole
}

/// Whether a master looks like a working aid. Any PDF does.
fn is_aid(file: &TreeFile) -> bool {
    name_has_any(file, &AID_WORDS) || file.is_pdf()
}

/// Whether the file's name contains one of the lower-case `words`, in any letter case.
fn name_has_any(file: &TreeFile, words: &[&str]) -> bool {
    let name = file.name.to_lowercase();

    words.iter().any(|word| name.contains(word))
}

/// Returns the error for a folder that could be one object as well as a collection.
fn ambiguous_layout(folder: &Folder, stray: &str, subfolder_count: usize) -> Finding {
    let message = format!(
        "The folder holds \"{stray}\" beside {} of masters. It could be one object with parts, \
         or a shelf of objects.",
        count(subfolder_count, "folder")
    );
    let fix = "Say which, with --layout collection or --layout object, or as `layout` in a recto.toml there.";

    Finding::error(Code::LayoutAmbiguous, &folder.path, message).with_fix(fix)
}
