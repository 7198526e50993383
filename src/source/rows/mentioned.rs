//! Finds the files that a staff-only cell names.
//!
//! Such a cell may hold any text, so this search is stricter than that for a row's content. It
//! looks among the row's files first. Throughout, a file is given as its index in the folder's
//! list of files, and `near` holds the ranges of that list that are the row's content.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::OnceLock;

use crate::describe::marks::yes_or_no;
use crate::source::files::SourceFile;
use crate::source::name_index::{NameIndex, NameMatch};
use crate::source::names;
use crate::source::tree::FileKind;
use crate::source::withhold::mentions::{Mention, comparable, file_name};

/// The most files that may share a name if a cell is to mean any of them outside its row's files.
const MAX_NAMESAKES: usize = 20;

/// The length in bytes of the longest cell that is taken for a name without an extension.
const MAX_BARE_NAME_BYTES: usize = 200;

/// Looks up what cells say among the files below a sheet's folder.
pub struct MentionFinder<'a> {
    /// All the files below the folder, in page order.
    pub files: &'a [SourceFile],
    /// The index by which rows find their content.
    index: &'a NameIndex<'a>,
    /// The files that rows have claimed.
    claimed: &'a HashSet<usize>,
    /// The files by name. It is built for the first cell that needs it, since many sheets have
    /// none.
    tables: OnceLock<NameTables>,
}

impl<'a> MentionFinder<'a> {
    /// Makes a finder for `files`, of which rows have claimed those in `claimed`.
    pub fn new(
        files: &'a [SourceFile],
        index: &'a NameIndex<'a>,
        claimed: &'a HashSet<usize>,
    ) -> Self {
        Self { files, index, claimed, tables: OnceLock::new() }
    }

    /// Returns the files that a name with an extension means.
    pub fn find_mention(&self, mention: &Mention, near: &[Range<usize>]) -> Vec<usize> {
        let files = self.best_namesakes(mention, near);

        // A row whose scans have gone would find only their namesakes in other objects.
        if near.is_empty() { self.unclaimed(&files) } else { files }
    }

    /// Returns the files that a cell means if all its text is a name without an extension, or the
    /// name of a subfolder among the row's files.
    ///
    /// In a column of free text, a number, a short word, "yes" and "no" mean no file.
    pub fn find_bare_name(
        &self,
        text: &str,
        near: &[Range<usize>],
        column: ColumnKind,
    ) -> Vec<usize> {
        let is_free_text = column == ColumnKind::FreeText;
        if text.len() > MAX_BARE_NAME_BYTES || (is_free_text && !is_distinctive(text)) {
            return Vec::new();
        }

        let tables = self.tables();
        let path = comparable(text);
        let name = file_name(path.trim_end_matches(['/', '*', '.']));

        let namesakes = listed_under(&tables.stems, name);
        let mut files = within(namesakes, near);
        if files.is_empty() {
            // The name of a role folder, such as "TIFF", is more likely a remark on the scans.
            if is_free_text && names::Role::from_folder_name(name).is_some() {
                return Vec::new();
            }
            files = within(listed_under(&tables.folders, name), near);
        }
        if files.is_empty() && namesakes.len() <= MAX_NAMESAKES {
            return self.unclaimed(namesakes);
        }

        // A word that fits all of a row's masters is only what the row is called.
        let mut masters =
            near.iter().flat_map(Clone::clone).filter(|file| self.files[*file].is_master());
        let fits_all_masters = masters.all(|file| files.binary_search(&file).is_ok());

        if fits_all_masters { Vec::new() } else { files }
    }

    /// Returns the files that a name means by the looser rules for a row's content. Of an ambiguous
    /// name, it returns those that no row has claimed.
    pub fn find_loosely(&self, name: &str) -> Vec<usize> {
        match self.index.find(name) {
            NameMatch::One(target, _) => match target.named {
                Some(file) => vec![file],
                None => target.files.collect(),
            },
            NameMatch::Many(targets) => {
                let files: Vec<usize> =
                    targets.into_iter().flat_map(|target| target.files).collect();
                self.unclaimed(&files)
            }
            NameMatch::None => Vec::new(),
        }
    }

    /// Returns a file together with its variants, which are the files that have the same key.
    pub fn variants(&self, file: usize) -> Range<usize> {
        let has_same_key = |other: &&SourceFile| other.key == self.files[file].key;
        let before = self.files[..file].iter().rev().take_while(has_same_key).count();
        let from_here = self.files[file..].iter().take_while(has_same_key).count();

        file - before..file + from_here
    }

    /// Whether a row has claimed the file.
    pub fn is_claimed(&self, file: usize) -> bool {
        self.claimed.contains(&file)
    }

    /// Returns the folder that a file lies in, without role folders. It is empty for the sheet's
    /// folder.
    pub fn folder_of(&self, file: usize) -> &'a str {
        self.files[file].key.rsplit_once('/').map_or("", |(folder, _)| folder)
    }

    /// Returns the subfolders that seem to be objects without a row: no row has claimed a file in
    /// them, and they hold masters besides the files in `named`.
    pub fn folders_of_other_objects(&self, named: &HashSet<usize>) -> HashSet<&'a str> {
        if named.is_empty() {
            return HashSet::new();
        }

        let named_keys: HashSet<&str> = named.iter().map(|file| &*self.files[*file].key).collect();
        let mut folders = HashSet::new();
        for (index, file) in self.files.iter().enumerate() {
            if file.is_master() && !named_keys.contains(&*file.key) {
                folders.insert(self.folder_of(index));
            }
        }

        for file in self.claimed {
            folders.remove(self.folder_of(*file));
        }
        folders.remove("");

        folders
    }

    /// Returns the files for the longest reading of a mention that gives a clear answer.
    ///
    /// It prefers the file at the typed path, then the row's files of that name, then the only file
    /// of that name, and last the unclaimed files of that name.
    fn best_namesakes(&self, mention: &Mention, near: &[Range<usize>]) -> Vec<usize> {
        for path in &mention.readings {
            let Some(namesakes) = self.tables().names.get(file_name(path)) else { continue };

            if let Some(file) = self.find_by_path(path, near) {
                return vec![file];
            }

            let in_row = within(namesakes, near);
            if !in_row.is_empty() {
                return in_row;
            }

            match namesakes.as_slice() {
                [only] => return vec![*only],
                many if many.len() <= MAX_NAMESAKES => return self.unclaimed(many),
                _ => {}
            }
        }

        Vec::new()
    }

    /// Returns the file at the longest ending of a typed path. The ending is counted from the
    /// folder of the row's first file, or else from a folder above that.
    fn find_by_path(&self, path: &str, near: &[Range<usize>]) -> Option<usize> {
        let tables = self.tables();

        let first_file = near.first().and_then(|range| self.files.get(range.start));
        let row_path = first_file.map_or(String::new(), |file| comparable(&file.relative));
        let folders: Vec<&str> = row_path
            .rmatch_indices('/')
            .map(|(slash, _)| &row_path[..=slash])
            .chain([""])
            .collect();

        let segment_starts =
            [0].into_iter().chain(path.match_indices('/').map(|(slash, _)| slash + 1));
        for ending in segment_starts.map(|start| &path[start..]) {
            for folder in &folders {
                let Some(&file) = tables.paths.get(&format!("{folder}{ending}")) else {
                    continue;
                };

                // A name without a folder means the row's file of that name before one higher up.
                let in_row = within(&tables.names[file_name(ending)], near);
                if ending.contains('/') || in_row.is_empty() || in_row.contains(&file) {
                    return Some(file);
                }
            }
        }

        None
    }

    /// Returns those of `files` that no row has claimed.
    fn unclaimed(&self, files: &[usize]) -> Vec<usize> {
        files.iter().copied().filter(|file| !self.is_claimed(*file)).collect()
    }

    /// Returns the tables of names, and builds them at the first call.
    fn tables(&self) -> &NameTables {
        self.tables.get_or_init(|| NameTables::new(self.files))
    }
}

/// What the cells of a column are expected to hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ColumnKind {
    /// The names of files, as in `Other file`, or in `Hide` if it says neither yes nor no.
    FileNames,
    /// Any text, as in a staff note.
    FreeText,
}

/// The files by their names, in comparable form. Each list of files is in ascending order.
#[derive(Default)]
struct NameTables {
    /// The file at each path from the sheet's folder.
    paths: HashMap<String, usize>,
    /// The files by their names with extensions.
    names: HashMap<String, Vec<usize>>,
    /// The files by their names without extensions.
    stems: HashMap<String, Vec<usize>>,
    /// The files by the name of each folder that they lie in, at any depth.
    folders: HashMap<String, Vec<usize>>,
}

impl NameTables {
    /// Indexes all of `files` but the sheets.
    fn new(files: &[SourceFile]) -> Self {
        let mut tables = Self::default();

        for (index, file) in files.iter().enumerate() {
            // A cell may well name the sheet that it came from, which is never served anyway.
            if file.kind == FileKind::Sheet {
                continue;
            }

            let path = comparable(&file.relative);
            let (folders, name) = path.rsplit_once('/').unwrap_or(("", &path));
            let stem = name.rsplit_once('.').map_or(name, |(stem, _)| names::stem(stem));

            tables.names.entry(name.to_owned()).or_default().push(index);
            tables.stems.entry(stem.to_owned()).or_default().push(index);
            for folder in folders.split('/').filter(|folder| !folder.is_empty()) {
                tables.folders.entry(folder.to_owned()).or_default().push(index);
            }
            tables.paths.insert(path, index);
        }

        tables
    }
}

/// Returns the files that a table has under a name, which may be none.
fn listed_under<'t>(table: &'t HashMap<String, Vec<usize>>, name: &str) -> &'t [usize] {
    table.get(name).map_or(&[], Vec::as_slice)
}

/// Whether free text could be a file's name: it has three characters or more, among them a letter,
/// and is no word for yes or no.
fn is_distinctive(text: &str) -> bool {
    text.chars().count() > 2 && text.contains(char::is_alphabetic) && yes_or_no(text).is_none()
}

/// Returns those of `files` that lie in any of the ranges. Both lists of files are ascending.
fn within(files: &[usize], ranges: &[Range<usize>]) -> Vec<usize> {
    let mut found = Vec::new();
    if files.is_empty() {
        return found;
    }

    for range in ranges {
        let start = files.partition_point(|file| *file < range.start);
        let end = files.partition_point(|file| *file < range.end);
        found.extend(&files[start..end]);
    }

    found.sort_unstable();
    found.dedup();
    found
}
