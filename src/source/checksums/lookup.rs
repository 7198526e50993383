//! Finds the file that a line of a checksum list is about.
//!
//! A list may have been made on another machine, or one folder higher or lower than where it lies
//! now. So the path that it gives is tried in several ways, and letter case does not matter.

use std::collections::HashMap;
use std::path::{Component, Path};

use crate::object::nfc;
use crate::package::bag;
use crate::source::checksum_list::is_list;
use crate::source::names;
use crate::source::tree::Folder;

/// Of the files that have a name, only so many are searched for the one that lies beside the list.
const MOST_NAMESAKES: usize = 100;

/// The files of a source that a checksum list may name.
pub struct FileLookup<'a> {
    /// Each file, by its path as [`path_key`] spells it.
    by_path: HashMap<String, &'a Path>,
    /// The files that have each name, sorted by path. A file is here twice: by its [`name_key`],
    /// and by the key of its stem with a `/` after it, which no name has.
    by_name: HashMap<String, Vec<&'a Path>>,
}

/// Where and how the files that one list names are searched for.
#[derive(Clone, Copy)]
pub struct SearchArea<'a> {
    /// The list's path.
    pub list: &'a Path,
    /// The folder that the list lies in.
    pub list_folder: &'a Path,
    /// The folder whose files the list is about. It is most often the list's folder.
    pub subject_folder: &'a Path,
    /// How much of a listed path must match.
    pub matching: PathMatching,
}

/// How much of the path in a list must match the path of a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PathMatching {
    /// All of it must match, as in a bag's manifest.
    Whole,
    /// Folders may be dropped from its start, but not the last folder.
    LastFolder,
    /// All its folders may be dropped, and a bare name may be that of a file in any subfolder.
    Name,
}

impl<'a> FileLookup<'a> {
    /// Indexes the files of a source. Checksum lists are left out, except for a bag's manifests.
    pub fn new(source: &'a Folder) -> Self {
        let mut by_path = HashMap::new();
        let mut by_name: HashMap<String, Vec<&Path>> = HashMap::new();

        for file in source.all_files() {
            if is_list(&file.name) && bag::algorithm_of(&file.name).is_none() {
                continue;
            }

            by_path.insert(path_key(&file.path), file.path.as_path());
            by_name.entry(name_key(&file.name)).or_default().push(&file.path);
            by_name.entry(name_key(names::stem(&file.name)) + "/").or_default().push(&file.path);
        }
        for paths in by_name.values_mut() {
            paths.sort();
        }

        Self { by_path, by_name }
    }

    /// Returns the paths of all the files, in no particular order.
    pub fn paths(&self) -> impl Iterator<Item = &'a Path> {
        self.by_path.values().copied()
    }

    /// Returns the one file that `listed_path` means, or None if there is none or it could be
    /// several.
    pub fn find(&self, listed_path: &str, area: SearchArea<'_>) -> Option<&'a Path> {
        let segments: Vec<&str> =
            listed_path.split('/').filter(|segment| !matches!(*segment, "" | ".")).collect();

        let ending_count = match area.matching {
            PathMatching::Whole => 1,
            PathMatching::LastFolder => segments.len().max(2) - 1,
            PathMatching::Name => segments.len(),
        };
        let name = segments.last()?;

        for dropped in 0..ending_count {
            let ending = segments[dropped..].join("/");

            for folder in [area.list_folder, area.subject_folder] {
                if let Some(file) = self.find_by_path(&folder.join(&ending), name) {
                    return Some(file);
                }
            }
        }

        if segments.len() > 1 || area.matching != PathMatching::Name {
            return None;
        }
        let is_sidecar = area.list.file_stem().is_some_and(|stem| stem == listed_path);
        let mut namesakes = self.named_below(&name_key(name), area.subject_folder);
        if namesakes.is_empty() && is_sidecar {
            // `p1.md5` is for `p1.tif`.
            namesakes = self.named_below(&(name_key(name) + "/"), area.subject_folder);
        }

        pick_namesake(namesakes, area.list_folder)
    }

    /// Returns the file at `path`, whose last segment is `name`, in any letter case.
    fn find_by_path(&self, path: &Path, name: &str) -> Option<&'a Path> {
        let in_any_case = self.by_path.get(&path_key(path)).copied()?;

        // Two files may differ only in letter case, and then the exact spelling wins.
        let namesakes = self.named_below(&name_key(name), path.parent()?);
        let exact = namesakes.iter().copied().find(|namesake| *namesake == path);
        Some(exact.unwrap_or(in_any_case))
    }

    /// Returns the files in `folder` and below it that are indexed under the name `key`.
    fn named_below(&self, key: &str, folder: &Path) -> &[&'a Path] {
        let Some(sorted) = self.by_name.get(key) else { return &[] };

        let from_folder = &sorted[sorted.partition_point(|path| *path < folder)..];
        &from_folder[..from_folder.partition_point(|path| path.starts_with(folder))]
    }
}

/// Returns the only one of `namesakes`, or else the only one that lies beside the list and is no
/// text file.
fn pick_namesake<'a>(namesakes: &[&'a Path], list_folder: &Path) -> Option<&'a Path> {
    if let [only] = namesakes {
        return Some(only);
    }

    let mut beside_list = namesakes.iter().take(MOST_NAMESAKES).filter(|path| {
        path.parent() == Some(list_folder) && !names::has_text_extension(&path.to_string_lossy())
    });
    match (beside_list.next(), beside_list.next()) {
        (Some(only), None) => Some(only),
        _ => None,
    }
}

/// Returns a name in the form in which names are compared: Unicode NFC, in lower case.
fn name_key(name: &str) -> String {
    nfc(name).to_lowercase()
}

/// Returns a path in the form in which paths are compared: as a [`name_key`], with `/` between its
/// segments and with no `.` among them.
fn path_key(path: &Path) -> String {
    let components = path.components().filter(|component| *component != Component::CurDir);
    let segments: Vec<_> =
        components.map(|component| component.as_os_str().to_string_lossy()).collect();

    name_key(&segments.join("/"))
}
