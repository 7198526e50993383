//! Whether a description has anything to say about some files.

use super::files;
use super::lookup::{Index, Match};
use crate::describe::profile::Use;
use crate::describe::{Description, Entry};
use crate::pack::draft::{self, Member};
use crate::pack::tree::Folder;
use crate::pack::withhold::mentions;

/// How surely a description is about some files, from the least sure to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    /// No row names any of them.
    None,
    /// The rows are numbered from 1, and so are some scans in a subfolder. Any list has that in
    /// common with any book.
    ByRowNumber,
    /// A row names one of them.
    Named,
}

/// How a description that lies in `folder` relates to the files below it.
pub fn between(description: &Description, folder: &Folder) -> Relation {
    let members = draft::members(folder, &|_| true);
    let index = Index::new(&members, &folder.name);
    let names: std::collections::HashSet<String> =
        folder.all_files().map(|file| mentions::comparable(&file.name)).collect();
    let is_numbered_from_one =
        description.entries.iter().any(|entry| entry.identifiers.iter().any(|id| id == "1"));

    let mut relation = Relation::None;
    for entry in &description.entries {
        let mut mentioned = entry.staff_cells.iter().flat_map(|cell| mentions::find(&cell.text));
        let is_mentioned = mentioned.any(|mention| {
            mention.readings.iter().any(|reading| names.contains(mentions::file_name(reading)))
        });
        if is_mentioned || names_a_file(entry, &index) {
            return Relation::Named;
        }

        if files::names_none(entry) {
            let found = files::by_identifier(entry, &index, &members);

            match found {
                Match::None => {}
                _ if is_numbered_from_one && is_by_number(entry, &found, &members) => {
                    relation = Relation::ByRowNumber;
                }
                _ => return Relation::Named,
            }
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

fn names_a_file(entry: &Entry, index: &Index<'_>) -> bool {
    let files = entry.files.iter().filter(|file| file.purpose != Use::PageText);
    let mut names = files.flat_map(|file| [&*file.name, file.name.trim_start_matches(['#', ' '])]);

    names.any(|name| !matches!(index.find(name), Match::None))
}

/// Whether a mere number ties an open row to a scan that is not in the sheet's own folder.
fn is_by_number(entry: &Entry, found: &Match, members: &[Member]) -> bool {
    let is_number = entry.identifiers.iter().all(|id| id.bytes().all(|byte| byte.is_ascii_digit()));
    let is_in_own_folder = match found {
        Match::One(target, _) => {
            target.folder_depth == Some(1) || !members[target.members.start].key.contains('/')
        }
        _ => false,
    };

    is_number && !is_in_own_folder && !holds_back(entry)
}
