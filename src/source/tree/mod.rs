//! A source folder and all below it, held in memory.
//!
//! [`Folder::read`] lists the tree once. Discovery then works on this copy, and takes files out of
//! it as they are given to objects.

mod kind;
mod listing;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub use kind::{FileKind, RECORD_NAMES};
pub use listing::ListingError;

use super::names::Role;
use crate::finding::Finding;
use crate::media::Format;
use crate::object::{WithheldBy, natural_order};
use crate::package;
use crate::settings::Settings;
use crate::store::{BAG_INFO, META_FOLDER};

/// A folder of a source, with its settings, its files and its subfolders.
///
/// A bag appears as one folder: the entries of its `data` folder lie beside its tag files.
#[derive(Debug, Default)]
pub struct Folder {
    /// Where the folder is on the disk.
    pub path: PathBuf,
    /// The folder's name, also where its path is such as ".".
    pub name: String,
    /// The settings that hold here: those of its `recto.toml`, over those of the folders above.
    pub settings: Settings,
    /// The files that lie directly in it, in natural order (`2.tif` before `10.tif`).
    pub files: Vec<TreeFile>,
    /// Its subfolders, in natural order.
    pub folders: Vec<Folder>,
    /// What went wrong in listing this folder. Its subfolders have their own findings.
    pub findings: Vec<Finding>,
    /// The error in its `recto.toml` or in one above it, if one could not be read.
    pub broken_settings: Option<Finding>,
    /// Whether rows have taken files from it or from below it. The files left are then no one
    /// object.
    pub rows_took_files: bool,
    /// Whether it is a package of Recto's, whose files are then not listed.
    pub is_package: bool,
    /// The folder names such as `private` on the way down to it, its own name included.
    pub private_names: Vec<String>,
}

/// A file in a [`Folder`].
#[derive(Clone, Debug)]
pub struct TreeFile {
    /// Where the file is on the disk.
    pub path: PathBuf,
    /// The file's name, with its extension.
    pub name: String,
    /// What the file holds.
    pub kind: FileKind,
    /// Why the file is withheld, if it is.
    pub withheld: Option<WithheldBy>,
    /// Whether the `show` setting names the file.
    pub is_shown: bool,
}

impl Folder {
    /// Returns this folder and all below it, each before its subfolders.
    pub fn all_folders(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];

        std::iter::from_fn(move || {
            let folder = stack.pop()?;
            stack.extend(folder.folders.iter().rev());
            Some(folder)
        })
    }

    /// Returns the files in this folder and in all below it.
    pub fn all_files(&self) -> impl Iterator<Item = &TreeFile> {
        self.all_folders().flat_map(|folder| &folder.files)
    }

    /// Whether a file of this kind lies directly in this folder.
    pub fn has_file_of_kind(&self, kind: FileKind) -> bool {
        self.files.iter().any(|file| file.kind == kind)
    }

    /// Returns the use that the folder's name gives its files, as `masters` or `ocr` does.
    ///
    /// A folder called "Text" that holds scans has no role. It is a part, as in a book with plates.
    pub fn role(&self) -> Option<Role> {
        let role = Role::from_folder_name(&self.name)?;
        let is_scan = |file: &TreeFile| file.is_master() && !file.is_pdf();

        if role == Role::Text && self.all_files().any(is_scan) {
            return None;
        }
        Some(role)
    }

    /// Returns the folders on the way from this one down to `path`, with this one first.
    ///
    /// The last is `path` itself if that is a folder of the tree.
    pub fn way_to(&self, path: &Path) -> Vec<&Self> {
        let mut way = vec![self];

        for name in path.strip_prefix(&self.path).into_iter().flat_map(Path::iter) {
            let folders = &way[way.len() - 1].folders;
            let name = name.to_string_lossy();

            // A bag's payload has no folder of its own here, so a name may lead nowhere.
            if let Ok(index) = folders.binary_search_by(|inner| natural_order(&inner.name, &name)) {
                way.push(&folders[index]);
            }
        }

        way
    }

    /// Returns the deepest folder of the tree that holds `path` or is `path`.
    pub fn nearest_to(&self, path: &Path) -> &Self {
        self.way_to(path).pop().unwrap_or(self)
    }

    /// Returns a copy of this folder that has its settings, but no files and no subfolders.
    pub fn without_entries(&self) -> Self {
        Self {
            path: self.path.clone(),
            name: self.name.clone(),
            settings: self.settings.clone(),
            ..Self::default()
        }
    }

    /// Calls `visit` on every file in this folder and below it.
    pub fn visit_files(&mut self, visit: &mut impl FnMut(&mut TreeFile)) {
        self.files.iter_mut().for_each(&mut *visit);

        for inner in &mut self.folders {
            inner.visit_files(visit);
        }
    }

    /// Takes the files that rows have claimed out of the tree, and the folders that this empties.
    pub fn remove(&mut self, files: &HashSet<PathBuf>) {
        let count_before = self.files.len();
        self.files.retain(|file| !files.contains(&file.path));
        self.rows_took_files |= self.files.len() < count_before;

        for inner in &mut self.folders {
            inner.remove(files);
            self.rows_took_files |= inner.rows_took_files;
        }

        self.folders.retain(|inner| {
            let is_emptied =
                inner.rows_took_files && inner.files.is_empty() && inner.folders.is_empty();
            !is_emptied
        });
    }
}

impl TreeFile {
    /// Whether the file could be a master: an image, a PDF or a recording.
    pub fn is_master(&self) -> bool {
        matches!(self.kind, FileKind::Image | FileKind::Recording)
    }

    /// Whether the file's name is that of a PDF.
    pub fn is_pdf(&self) -> bool {
        Format::from_extension(&self.path) == Some(Format::Pdf)
    }
}

/// Returns the folder that holds `path`, which is "." for a bare name.
pub fn parent_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether the folder is a store of packages.
pub fn is_store(folder: &Path) -> bool {
    folder.join(META_FOLDER).is_dir()
}

/// Whether the folder is a package of Recto's: a bag whose `bag-info.txt` states Recto's format.
pub fn is_package(folder: &Path) -> bool {
    std::fs::read_to_string(folder.join(BAG_INFO))
        .is_ok_and(|info| package::bag_info_value(&info, package::FORMAT_KEY).is_some())
}
