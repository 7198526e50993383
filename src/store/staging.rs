//! Where packages are built before they are put in the store.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{META_FOLDER, Store, payload_path};
use crate::object::{ObjectId, PackagePath};

const LOCK: &str = "lock";

/// The room of one run. It is locked while the run lives, so a later run can tell what a killed
/// one left from what a running one needs.
pub struct Staging {
    _lock: File,
    folder: TempDir,
    is_lasting: bool,
}

/// One package in the making. Dropping it removes it.
pub struct Stage {
    folder: PathBuf,
    is_lasting: bool,
}

impl Staging {
    /// A bucket's packages are built below `scratch`, and a folder's on the folder's own disk.
    pub fn begin(store: &Store, scratch: &Path) -> io::Result<Self> {
        let all = if store.is_remote() { scratch.to_owned() } else { store.root.join(META_FOLDER) }
            .join("staging");
        fs::create_dir_all(&all)?;
        for run in fs::read_dir(&all)?.flatten().map(|entry| entry.path()) {
            if File::open(run.join(LOCK)).is_ok_and(|lock| lock.try_lock().is_ok())
                && restore_displaced(&run, store)
            {
                // Whatever stays is in nobody's way.
                let _ = fs::remove_dir_all(&run);
            }
        }
        let folder = tempfile::Builder::new().prefix("run-").tempdir_in(&all)?;
        // The lock gets its name only once it is held. Some network drives have no locks.
        let lock = File::create(folder.path().join("unheld"))?;
        if lock.lock().is_ok() {
            fs::rename(folder.path().join("unheld"), folder.path().join(LOCK))?;
        }
        Ok(Self { _lock: lock, folder, is_lasting: !store.is_remote() })
    }

    pub fn stage(&self, id: &ObjectId) -> Stage {
        Stage {
            folder: self.folder.path().join("new").join(id.as_str()),
            is_lasting: self.is_lasting,
        }
    }
}

impl Stage {
    /// Creates a file under `data/`, open for reading too.
    pub fn create(&self, file: &PackagePath) -> io::Result<File> {
        File::create_new(self.place(&payload_path(file))?)
    }

    /// To be called when a file is written. Only a folder's own disk need have it before the commit.
    pub fn finish(&self, file: &File) -> io::Result<()> {
        if self.is_lasting { file.sync_all() } else { Ok(()) }
    }

    /// Where a file is, for another program to write.
    pub fn path(&self, file: &PackagePath) -> PathBuf {
        self.folder.join(payload_path(file))
    }

    pub fn rename(&self, from: &PackagePath, to: &PackagePath) -> io::Result<()> {
        fs::rename(self.path(from), self.path(to))
    }

    /// Writes a file at a path from the top of the package.
    pub fn write(&self, path: &str, text: &str) -> io::Result<()> {
        let mut file = File::create_new(self.place(path)?)?;
        file.write_all(text.as_bytes())?;
        self.finish(&file)
    }

    /// Removes what is left: half a package, or the one that was replaced.
    pub fn discard(&self) {
        // What cannot be removed now goes with the run's whole folder.
        let _ = fs::remove_dir_all(&self.folder);
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    /// Makes room for a file at a path from the top of the package.
    pub(super) fn place(&self, path: &str) -> io::Result<PathBuf> {
        let path = self.folder.join(path);
        fs::create_dir_all(path.parent().unwrap_or(&self.folder))?;
        Ok(path)
    }

    /// If the run is killed between the two, the next one puts the old package back.
    pub(super) fn replace_in_two_steps(&self, target: &Path) -> io::Result<()> {
        let displaced = self.folder.parent().unwrap_or(&self.folder).with_file_name("old");
        fs::create_dir_all(&displaced)?;
        let old = displaced.join(target.file_name().unwrap_or_default());
        fs::rename(target, &old)?;
        if let Err(error) = fs::rename(&self.folder, target) {
            return fs::rename(&old, target).and(Err(error));
        }
        fs::rename(old, &self.folder)
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        self.discard();
    }
}

/// False if the run still has the only copy of a package.
fn restore_displaced(run: &Path, store: &Store) -> bool {
    fs::read_dir(run.join("old")).into_iter().flatten().flatten().all(|old| {
        let target = store.root.join(old.file_name());
        target.exists() || fs::rename(old.path(), target).is_ok()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_killed_between_two_renames_loses_no_package() {
        let root = tempfile::tempdir().unwrap();
        let run = root.path().join(".recto/staging/run-killed");
        fs::create_dir_all(run.join("old/book")).unwrap();
        fs::write(run.join("old/book/bagit.txt"), "kept").unwrap();
        fs::write(run.join(LOCK), "").unwrap();
        let _staging = Staging::begin(&Store::new(root.path()).unwrap(), root.path()).unwrap();
        assert_eq!(fs::read_to_string(root.path().join("book/bagit.txt")).unwrap(), "kept");
        assert!(!run.exists());
    }

    #[test]
    fn a_second_run_leaves_a_living_one_alone() {
        let root = tempfile::tempdir().unwrap();
        let (store, id) = (Store::new(root.path()).unwrap(), ObjectId::clean("book").unwrap());
        let first = Staging::begin(&store, root.path()).unwrap();
        for text in ["old", "new"] {
            let stage = first.stage(&id);
            stage.write("bagit.txt", text).unwrap();
            drop(Staging::begin(&store, root.path()).unwrap());
            if text == "old" {
                store.lock(&id).unwrap().commit(&stage, &[])
            } else {
                stage.replace_in_two_steps(&store.package_path(&id)).map_err(Into::into)
            }
            .unwrap();
            assert_eq!(fs::read_to_string(root.path().join("book/bagit.txt")).unwrap(), text);
        }
    }
}
