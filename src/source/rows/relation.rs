//! Whether a description has anything to say about some files.
//!
//! Every book has a `1.tif`, and many a list has a row 1. So a sheet that lies higher up is not
//! about some scans just because a row could be matched with one of them.

use std::collections::HashSet;

use super::files;
use crate::describe::profile::Use;
use crate::describe::{Description, Entry};
use crate::source::files::SourceFile;
use crate::source::name_index::{Match, NameIndex, Target};
use crate::source::names;
use crate::source::tree::Folder;
use crate::source::withhold::mentions::{self, comparable, file_name};

/// The words that scans are called by anywhere, with or without a number.
const COMMON_WORDS: [&str; 12] = [
    "page", "scan", "img", "image", "dsc", "cover", "front", "back", "recto", "verso", "side",
    "track",
];
/// A number with more digits than this is an accession number, and no page's.
const PAGE_DIGITS: usize = 4;

/// How the rows of a description meet the files of a folder.
#[derive(Debug, Default)]
pub struct Relation {
    /// Whether a row names a file beyond doubt: by its path, by a name of its own, or right beside
    /// the sheet.
    pub is_sure: bool,
    /// Whether a row gives a common name, such as `1.tif`, that some file in a subfolder has.
    pub is_possible: bool,
    /// Whether such a row closes its object or holds anything back.
    pub may_hold_back: bool,
    /// How many rows find just one file or folder by a column that names files.
    pub rows_with_file: usize,
    /// How many more do so by their identifiers.
    pub rows_by_identifier: usize,
}

/// How a description that lies in `folder` relates to the files below it.
pub fn between(description: &Description, folder: &Folder) -> Relation {
    let members = crate::source::files::members(folder, &|_| true);
    let index = NameIndex::new(&members, &folder.name);
    let file_names: HashSet<String> =
        folder.all_files().map(|file| comparable(&file.name)).collect();

    let mut relation = Relation::default();
    for entry in &description.entries {
        let mut is_possible = false;
        let mut has_one_file = false;

        for (name, found) in matches(entry, &index, &members) {
            let (targets, length) = match &found {
                Match::One(target, length) => (std::slice::from_ref(target), *length),
                Match::Many(targets) => (targets.as_slice(), 1),
                Match::None => continue,
            };
            relation.is_sure |=
                length > 1 || !is_common(&name) || is_beside_sheet(&targets[0], &members);

            let is_other_format = targets[0].named.is_none() && names::stem(&name) != name;
            is_possible |= !is_other_format || holds_back(entry);
            has_one_file |= !is_other_format && targets.len() == 1;
        }

        for mention in entry.staff_cells.iter().flat_map(|cell| mentions::find(&cell.text)) {
            for reading in
                mention.readings.iter().filter(|reading| file_names.contains(file_name(reading)))
            {
                relation.is_sure |= reading.contains('/') || !is_common(reading);
                is_possible = true;
            }
        }

        relation.is_possible |= is_possible;
        relation.may_hold_back |= is_possible && holds_back(entry);
        if has_one_file && files::names_none(entry) {
            relation.rows_by_identifier += 1;
        } else if has_one_file {
            relation.rows_with_file += 1;
        }
    }

    relation
}

/// Whether a row closes its object or holds anything back.
pub fn holds_back(entry: &Entry) -> bool {
    entry.is_held_back() || super::limits_access(&entry.record)
}

/// Whether the description is one row that names no file, and so stands for its own folder.
pub fn is_about_its_folder(description: &Description) -> bool {
    matches!(&description.entries[..], [only] if only.place.row.is_some() && files::names_none(only))
}

/// Each name by which a row looks for files, with what that finds.
fn matches(entry: &Entry, index: &NameIndex<'_>, members: &[SourceFile]) -> Vec<(String, Match)> {
    let mut all = Vec::new();

    for file in entry.files.iter().filter(|file| file.purpose != Use::PageText) {
        let mut found = index.find(&file.name);
        if entry.is_comment() && matches!(found, Match::None) {
            found = index.find(file.name.trim_start_matches(['#', ' ']));
        }
        all.push((comparable(&file.name), found));
    }

    if files::names_none(entry) {
        let found = files::by_identifier(entry, index, members);
        let own_name = entry.place.file.file_stem().unwrap_or_default().to_string_lossy();
        all.push((comparable(entry.identifiers.first().map_or(&own_name, |name| name)), found));
    }

    all
}

fn is_beside_sheet(target: &Target, members: &[SourceFile]) -> bool {
    match target.folder_depth {
        Some(depth) => depth <= 1,
        None => !members[target.members.start].key.contains('/'),
    }
}

/// Whether scans anywhere may have this name.
fn is_common(path: &str) -> bool {
    let name = names::stem(file_name(path));
    let letters: String = name.chars().filter(|character| character.is_alphabetic()).collect();
    let digits =
        name.chars().filter(char::is_ascii_digit).skip_while(|digit| *digit == '0').count();

    digits <= PAGE_DIGITS
        && (letters.chars().count() < 2 || COMMON_WORDS.contains(&letters.as_str()))
}
