//! Judges whether a description is about the files of a folder at all.
//!
//! Every book has a `1.tif`, and many a list has a row 1. So a sheet in a higher folder is not
//! about some scans just because one of its rows could be matched with one of them.

use std::collections::HashSet;

use super::files::{by_identifier, names_no_file};
use crate::describe::profile::Use;
use crate::describe::{Description, DescriptionEntry};
use crate::source::files::SourceFile;
use crate::source::name_index::{NameIndex, NameMatch, Target};
use crate::source::names;
use crate::source::tree::Folder;
use crate::source::withhold::mentions::{self, comparable, file_name};

/// Words that the scans of any object may be named with, with or without a number.
const COMMON_WORDS: [&str; 12] = [
    "page", "scan", "img", "image", "dsc", "cover", "front", "back", "recto", "verso", "side",
    "track",
];

/// The most digits that a page number has. A longer number is an accession number.
const MAX_PAGE_DIGITS: usize = 4;

/// The evidence that the rows of a description are about the files of a folder.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Relation {
    /// Whether a row names a file beyond doubt: by its path, by a distinctive name, or because the
    /// file lies right beside the sheet.
    pub is_sure: bool,
    /// Whether a row gives a name that some file has, if only a common one such as `1.tif`.
    pub is_possible: bool,
    /// Whether such a row also limits access to its object, or is marked as not to be published.
    pub may_hold_back: bool,
    /// How many rows find exactly one file or folder by a column that names files.
    pub rows_with_file: usize,
    /// How many other rows find exactly one by their identifiers.
    pub rows_by_identifier: usize,
}

/// Works out how a description that lies in `folder` relates to the files below that folder.
pub fn between(description: &Description, folder: &Folder) -> Relation {
    let files = crate::source::files::in_page_order(folder, &|_| true);
    let index = NameIndex::new(&files, &folder.name);
    let file_names: HashSet<String> =
        folder.all_files().map(|file| comparable(&file.name)).collect();

    let mut relation = Relation::default();
    for entry in &description.entries {
        let mut evidence = RowEvidence::default();
        evidence.add_file_cells(entry, &index, &files);
        evidence.add_staff_cells(entry, &file_names);

        relation.is_sure |= evidence.is_sure;
        relation.is_possible |= evidence.is_possible;
        relation.may_hold_back |= evidence.is_possible && withholds(entry);

        if evidence.has_one_target && names_no_file(entry) {
            relation.rows_by_identifier += 1;
        } else if evidence.has_one_target {
            relation.rows_with_file += 1;
        }
    }

    relation
}

/// Whether a row is marked as not to be published, or limits access to its object.
pub fn withholds(entry: &DescriptionEntry) -> bool {
    entry.is_held_back() || super::limits_access(&entry.record)
}

/// Whether the description is one row that names no file, and so describes the folder it lies in.
pub fn is_about_its_folder(description: &Description) -> bool {
    matches!(&description.entries[..], [only] if only.location.row.is_some() && names_no_file(only))
}

/// The evidence that one row is about the files of a folder.
#[derive(Default)]
struct RowEvidence {
    /// Whether the row names a file beyond doubt.
    is_sure: bool,
    /// Whether the row gives a name that some file has.
    is_possible: bool,
    /// Whether one of the row's names finds exactly one file or folder.
    has_one_target: bool,
}

impl RowEvidence {
    /// Adds the evidence of the names by which the row looks for its files.
    fn add_file_cells(
        &mut self,
        entry: &DescriptionEntry,
        index: &NameIndex<'_>,
        files: &[SourceFile],
    ) {
        for (name, found) in look_up_names(entry, index, files) {
            let (targets, agreeing_segments) = match &found {
                NameMatch::One(target, agreeing) => (std::slice::from_ref(target), *agreeing),
                NameMatch::Many(targets) => (targets.as_slice(), 1),
                NameMatch::None => continue,
            };
            let first = &targets[0];

            self.is_sure |=
                agreeing_segments > 1 || !is_common(&name) || is_beside_sheet(first, files);

            // A row that says `1.jpg` where there is only `1.tif` counts only if it holds back.
            let is_other_format = first.named.is_none() && names::stem(&name) != name;
            self.is_possible |= !is_other_format || withholds(entry);
            self.has_one_target |= !is_other_format && targets.len() == 1;
        }
    }

    /// Adds the evidence of the row's staff-only cells. `file_names` are in comparable form.
    fn add_staff_cells(&mut self, entry: &DescriptionEntry, file_names: &HashSet<String>) {
        let mentions = entry.staff_cells.iter().flat_map(|cell| mentions::find(&cell.text));

        for path in mentions.flat_map(|mention| mention.readings) {
            if file_names.contains(file_name(&path)) {
                self.is_sure |= path.contains('/') || !is_common(&path);
                self.is_possible = true;
            }
        }
    }
}

/// Returns each name by which a row looks for files, in comparable form, with what it matches.
fn look_up_names(
    entry: &DescriptionEntry,
    index: &NameIndex<'_>,
    files: &[SourceFile],
) -> Vec<(String, NameMatch)> {
    let mut matches = Vec::new();

    for named in entry.files.iter().filter(|named| named.purpose != Use::PageText) {
        let mut found = index.find(&named.name);
        if entry.is_comment() && matches!(found, NameMatch::None) {
            found = index.find(named.name.trim_start_matches(['#', ' ']));
        }
        matches.push((comparable(&named.name), found));
    }

    if names_no_file(entry) {
        let description_name =
            entry.location.file.file_stem().unwrap_or_default().to_string_lossy();
        let name = entry.identifiers.first().map_or(&*description_name, String::as_str);
        matches.push((comparable(name), by_identifier(entry, index, files)));
    }

    matches
}

/// Whether a file or a folder lies directly in the sheet's folder, or is that folder.
fn is_beside_sheet(target: &Target, files: &[SourceFile]) -> bool {
    match target.folder_depth {
        Some(depth) => depth <= 1,
        None => !files[target.files.start].key.contains('/'),
    }
}

/// Whether the scans of any object may have this name, as with `0012r.tif` or `page3.tif`.
fn is_common(path: &str) -> bool {
    let name = names::stem(file_name(path));
    let letters: String = name.chars().filter(|character| character.is_alphabetic()).collect();
    let digits =
        name.chars().filter(char::is_ascii_digit).skip_while(|digit| *digit == '0').count();

    let has_distinctive_word =
        letters.chars().count() >= 2 && !COMMON_WORDS.contains(&letters.as_str());

    digits <= MAX_PAGE_DIGITS && !has_distinctive_word
}
