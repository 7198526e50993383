//! Finds the file that a staff-only cell names. It is stricter than the search for a row's own
//! file, since such a cell may hold anything, and it looks beside the row's own files first.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::OnceLock;

use crate::describe::marks::yes_or_no;
use crate::source::files::SourceFile;
use crate::source::name_index::{Match, NameIndex};
use crate::source::names;
use crate::source::tree::Kind;
use crate::source::withhold::mentions::{Mention, comparable, file_name};

/// A name that more files than this have is too common to tell any of them from afar.
const MOST_NAMESAKES: usize = 20;

/// The files below a sheet's folder.
pub struct Directory<'a> {
    pub members: &'a [SourceFile],
    index: &'a NameIndex<'a>,
    /// The members that rows have taken as their own.
    claimed: &'a HashSet<usize>,
    /// Built for the first cell that needs it, since many sheets have none.
    names: OnceLock<Names>,
}

/// Members by what they are called, in comparable form. Each list is in order.
#[derive(Default)]
struct Names {
    paths: HashMap<String, usize>,
    files: HashMap<String, Vec<usize>>,
    stems: HashMap<String, Vec<usize>>,
    folders: HashMap<String, Vec<usize>>,
}

impl<'a> Directory<'a> {
    pub fn new(
        members: &'a [SourceFile],
        index: &'a NameIndex<'a>,
        claimed: &'a HashSet<usize>,
    ) -> Self {
        Self { members, index, claimed, names: OnceLock::new() }
    }

    /// The files that a name with an extension means. `near` are the row's own files.
    pub fn mentioned(&self, mention: &Mention, near: &[Range<usize>]) -> Vec<usize> {
        let files = self.best_namesakes(mention, near);

        // A row whose scans have gone would find only their namesakes in other objects.
        if near.is_empty() { self.unclaimed(&files) } else { files }
    }

    fn best_namesakes(&self, mention: &Mention, near: &[Range<usize>]) -> Vec<usize> {
        let names = self.names();
        let namesakes = |reading: &String| names.files.get(file_name(reading));

        for reading in mention.readings.iter().filter(|reading| namesakes(reading).is_some()) {
            let namesakes = namesakes(reading).map_or(&[][..], Vec::as_slice);

            if let Some(file) = self.at_path(reading, near) {
                return vec![file];
            }

            let in_row = within(namesakes, near);
            if !in_row.is_empty() {
                return in_row;
            }

            match namesakes {
                [only] => return vec![*only],
                many if many.len() <= MOST_NAMESAKES => return self.unclaimed(many),
                _ => {}
            }
        }

        Vec::new()
    }

    /// The files that a cell means if all of it is a name with no extension, or a subfolder of the
    /// row's own. Unless its column `is_for_files`, a number or a short word means none.
    pub fn called(&self, text: &str, near: &[Range<usize>], is_for_files: bool) -> Vec<usize> {
        let is_telling = text.chars().count() > 2
            && text.contains(char::is_alphabetic)
            && yes_or_no(text).is_none();
        if text.len() > 200 || !(is_telling || is_for_files) {
            return Vec::new();
        }

        let names = self.names();
        let name = comparable(text);
        let name = file_name(name.trim_end_matches(['/', '*', '.']));

        let namesakes = names.stems.get(name).map_or(&[][..], Vec::as_slice);
        let mut files = within(namesakes, near);
        if files.is_empty() {
            files = within(names.folders.get(name).map_or(&[][..], Vec::as_slice), near);

            // A folder of one format, such as "TIFF", is more likely a word about the scans.
            if !is_for_files && names::Role::named(name).is_some() {
                return Vec::new();
            }
        }
        if files.is_empty() && namesakes.len() <= MOST_NAMESAKES {
            return self.unclaimed(namesakes);
        }

        // A word that fits all of a row's scans is what the row is called.
        let mut scans =
            near.iter().flat_map(Clone::clone).filter(|file| self.members[*file].is_master());
        if scans.all(|file| files.binary_search(&file).is_ok()) { Vec::new() } else { files }
    }

    /// The files that a name means by the rules for a row's own file.
    pub fn looked_up(&self, name: &str) -> Vec<usize> {
        match self.index.find(name) {
            Match::One(target, _) => {
                target.named.map_or(target.members.collect(), |file| vec![file])
            }
            Match::Many(targets) => {
                let files: Vec<usize> =
                    targets.into_iter().flat_map(|target| target.members).collect();
                self.unclaimed(&files)
            }
            Match::None => Vec::new(),
        }
    }

    /// A file and its other versions.
    pub fn versions(&self, file: usize) -> Range<usize> {
        let is_version = |other: &&SourceFile| other.key == self.members[file].key;
        let before = self.members[..file].iter().rev().take_while(is_version).count();
        let from_here = self.members[file..].iter().take_while(is_version).count();

        file - before..file + from_here
    }

    /// Whether a row has taken the file as its own.
    pub fn is_claimed(&self, file: usize) -> bool {
        self.claimed.contains(&file)
    }

    /// The folder that a file lies in, without role folders. It is empty for the sheet's own.
    pub fn folder_of(&self, file: usize) -> &'a str {
        self.members[file].key.rsplit_once('/').map_or("", |(folder, _)| folder)
    }

    /// The subfolders that no row has taken a file from, and that hold other masters than `named`.
    pub fn folders_of_other_objects(&self, named: &HashSet<usize>) -> HashSet<&'a str> {
        if named.is_empty() {
            return HashSet::new();
        }

        let named_pages: HashSet<&str> =
            named.iter().map(|file| &*self.members[*file].key).collect();
        let mut folders = HashSet::new();
        for (file, member) in self.members.iter().enumerate() {
            if member.is_master() && !named_pages.contains(&*member.key) {
                folders.insert(self.folder_of(file));
            }
        }

        for file in self.claimed {
            folders.remove(self.folder_of(*file));
        }
        folders.remove("");
        folders
    }

    /// The file at the longest end of a typed path, counted from the folder of the row's own files
    /// or from any above it.
    fn at_path(&self, path: &str, near: &[Range<usize>]) -> Option<usize> {
        let first_file = near.first().and_then(|files| self.members.get(files.start));
        let row_path = first_file.map_or(String::new(), |member| comparable(&member.relative));
        let folders: Vec<&str> =
            row_path.rmatch_indices('/').map(|(at, _)| &row_path[..=at]).chain([""]).collect();
        let ends = [0].into_iter().chain(path.match_indices('/').map(|(at, _)| at + 1));

        for end in ends.map(|start| &path[start..]) {
            for folder in &folders {
                let Some(&file) = self.names().paths.get(&format!("{folder}{end}")) else {
                    continue;
                };

                // A bare name means the row's own file of that name before one higher up.
                let namesakes = &self.names().files[file_name(end)];
                let own_namesakes = within(namesakes, near);
                if end.contains('/') || own_namesakes.is_empty() || own_namesakes.contains(&file) {
                    return Some(file);
                }
            }
        }

        None
    }

    fn unclaimed(&self, files: &[usize]) -> Vec<usize> {
        files.iter().copied().filter(|file| !self.is_claimed(*file)).collect()
    }

    fn names(&self) -> &Names {
        self.names.get_or_init(|| Names::new(self.members))
    }
}

impl Names {
    fn new(members: &[SourceFile]) -> Self {
        let mut names = Self::default();

        // A cell may well name the sheet that it came from, which is never served.
        let files = members.iter().enumerate().filter(|(_, member)| member.kind != Kind::Sheet);

        for (file, member) in files {
            let path = comparable(&member.relative);
            let (folders, name) = path.rsplit_once('/').unwrap_or(("", &path));
            let stem = name.rsplit_once('.').map_or(name, |(stem, _)| names::stem(stem));

            names.files.entry(name.to_owned()).or_default().push(file);
            names.stems.entry(stem.to_owned()).or_default().push(file);
            for folder in folders.split('/').filter(|folder| !folder.is_empty()) {
                names.folders.entry(folder.to_owned()).or_default().push(file);
            }
            names.paths.insert(path, file);
        }

        names
    }
}

/// Those of some files, which are in order, that lie in any of the ranges.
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
