//! The folder that an export is written to.
//!
//! A hidden *file list* in the folder names all that the last export wrote. The next one removes
//! just those files, so that no object stays behind that has since been closed.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::finding::{Code, Finding};
use crate::object::PackagePath;
use crate::store::{META_FOLDER, if_found};
use crate::threads::lock;

/// The name of the file list. Its first entry is the export's format, and the others are paths.
const FILE_LIST: &str = ".recto-export";

/// What ends each entry of the file list. No path can have this character.
const ENTRY_END: char = '\0';

/// A folder that is ready for an export's files. Several threads can write to it at once.
pub struct Folder {
    root: PathBuf,
    file_list: Mutex<File>,
}

impl Folder {
    /// Prepares a folder for an export in `format`: makes it, or removes the last export from it.
    ///
    /// Fails if the folder has an export in another format, or has files and no export at all.
    pub fn new(root: &Path, format: &str) -> Result<Self, Finding> {
        let unwritable = |error| super::unwritable(root, &error);

        fs::create_dir_all(root).map_err(unwritable)?;

        match if_found(fs::read_to_string(root.join(FILE_LIST))).map_err(unwritable)? {
            Some(old_list) => remove_last_export(root, &old_list, format)?,
            None if is_in_use(root).map_err(unwritable)? => {
                let message = "The folder has files that are no export of Recto's.";
                return Err(Finding::error(Code::Unwritable, root, message)
                    .with_fix("Name a new or an empty folder with --out."));
            }
            None => {}
        }

        let file_list = File::create(root.join(FILE_LIST)).map_err(unwritable)?;
        let folder = Self { root: root.to_owned(), file_list: Mutex::new(file_list) };
        folder.add_to_list(format).map_err(unwritable)?;

        Ok(folder)
    }

    /// Returns the folder's path.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Creates a file of the export, with the folders above it. `path` is relative to the root, and
    /// has `/` between its segments.
    pub fn create(&self, path: &str) -> io::Result<File> {
        let Some(path) = PackagePath::parse(path) else {
            return Err(io::Error::other(format!("\"{path}\" cannot be a file's name")));
        };

        // The file is listed before it is made, so that an interrupted export leaves none unlisted.
        self.add_to_list(path.as_str())?;

        let full_path = self.root.join(path.as_str());
        fs::create_dir_all(full_path.parent().unwrap_or(&self.root))?;
        File::create(full_path)
    }

    /// Writes a whole file of the export. `path` is as for [`Folder::create`].
    pub fn write(&self, path: &str, bytes: impl AsRef<[u8]>) -> io::Result<()> {
        self.create(path)?.write_all(bytes.as_ref())
    }

    fn add_to_list(&self, entry: &str) -> io::Result<()> {
        lock(&self.file_list).write_all(format!("{entry}{ENTRY_END}").as_bytes())
    }
}

/// Whether a folder is a store, or has anything that is not hidden.
///
/// Hidden files do not count, since they are such as a Git repository's or the system's.
fn is_in_use(root: &Path) -> io::Result<bool> {
    if root.join(META_FOLDER).exists() {
        return Ok(true);
    }

    let mut entries = fs::read_dir(root)?.flatten();

    Ok(entries.any(|entry| !entry.file_name().to_string_lossy().starts_with('.')))
}

/// Removes the files that a file list names, unless they are of another format than `new_format`.
fn remove_last_export(root: &Path, file_list: &str, new_format: &str) -> Result<(), Finding> {
    let mut entries = file_list.split_terminator(ENTRY_END);

    let old_format = entries.next().unwrap_or(new_format);
    if old_format != new_format {
        let message = format!("The folder has an export to {old_format}, which would be lost.");
        return Err(Finding::error(Code::Unwritable, root, message)
            .with_fix("Name another folder with --out."));
    }

    for path in entries.filter_map(PackagePath::parse) {
        remove_with_empty_folders(root, Path::new(path.as_str()))
            .map_err(|error| super::unwritable(root, &error))?;
    }

    Ok(())
}

/// Removes the file at `path` below `root`, and each folder between the two that is then empty.
fn remove_with_empty_folders(root: &Path, path: &Path) -> io::Result<()> {
    if_found(fs::remove_file(root.join(path)))?;

    for folder in path.ancestors().skip(1).filter(|folder| !folder.as_os_str().is_empty()) {
        if fs::remove_dir(root.join(folder)).is_err() {
            break;
        }
    }

    Ok(())
}
