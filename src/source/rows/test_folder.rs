//! Temporary source folders for the tests that match names, rows and METS documents with files.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::cancel::Cancel;
use crate::source::tree::Folder;
use crate::source::watcher::Watcher;

/// Makes a temporary folder with an empty file at each of `paths`.
pub fn with_empty_files(paths: &[&str]) -> TempDir {
    let root = tempfile::tempdir().unwrap();

    for path in paths.iter().map(|path| root.path().join(path)) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, "").unwrap();
    }
    root
}

/// Lists the folder at `root` and all below it.
pub fn list(root: &Path) -> Folder {
    let watcher = Watcher { cancel: &Cancel::default(), on_folder: &|_| {} };

    Folder::read(root, &|_| true, &mut Vec::new(), watcher).unwrap()
}
