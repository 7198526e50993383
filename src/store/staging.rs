//! Where packages are built before they are moved into the store.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use walkdir::WalkDir;

use super::{OWN_FOLDER, Store, payload};
use crate::object::{ObjectId, PackagePath};

const LOCK: &str = "lock";

/// The room of one run. It is locked while the run lives, so a later run can tell what a killed
/// one left from what a running one needs.
pub struct Staging {
    store: Store,
    _lock: File,
    folder: TempDir,
}

/// One package in the making. Dropping it removes it.
pub struct Stage {
    folder: PathBuf,
    target: PathBuf,
}

impl Staging {
    pub fn begin(store: &Store) -> io::Result<Self> {
        let all = store.root.join(OWN_FOLDER).join("staging");
        fs::create_dir_all(&all)?;
        for run in fs::read_dir(&all)?.flatten().map(|entry| entry.path()) {
            if File::open(run.join(LOCK)).is_ok_and(|lock| lock.try_lock().is_ok()) {
                restore_displaced(&run, store);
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
        Ok(Self { store: store.clone(), _lock: lock, folder })
    }

    pub fn stage(&self, id: &ObjectId) -> Stage {
        Stage {
            folder: self.folder.path().join("new").join(id.as_str()),
            target: self.store.package(id),
        }
    }
}

impl Stage {
    /// Creates a file under `data/`, open for reading too.
    pub fn create(&self, file: &PackagePath) -> io::Result<File> {
        let path = self.path(file);
        fs::create_dir_all(path.parent().unwrap_or(&self.folder))?;
        File::create_new(path)
    }

    /// Where a file is, for another program to write.
    pub fn path(&self, file: &PackagePath) -> PathBuf {
        payload(self.folder.clone(), file)
    }

    pub fn rename(&self, from: &PackagePath, to: &PackagePath) -> io::Result<()> {
        fs::rename(self.path(from), self.path(to))
    }

    /// Writes a file at a path from the top of the package.
    pub fn write(&self, path: &str, text: &str) -> io::Result<()> {
        let path = self.folder.join(path);
        fs::create_dir_all(path.parent().unwrap_or(&self.folder))?;
        let mut file = File::create_new(path)?;
        file.write_all(text.as_bytes())?;
        file.sync_all()
    }

    /// Puts the package in the store, in place of any that has its id. Its files must be synced.
    pub fn commit(&self) -> io::Result<()> {
        for entry in WalkDir::new(&self.folder) {
            let entry = entry.map_err(io::Error::other)?;
            if entry.file_type().is_dir() {
                sync_folder(entry.path());
            }
        }
        if !self.target.exists() {
            fs::rename(&self.folder, &self.target)?;
        } else if exchange(&self.folder, &self.target).is_err() {
            self.replace_in_two_steps()?;
        }
        self.target.parent().into_iter().for_each(sync_folder);
        Ok(())
    }

    /// If the run is killed between the two, the next one puts the old package back.
    fn replace_in_two_steps(&self) -> io::Result<()> {
        let displaced = self.folder.parent().unwrap_or(&self.folder).with_file_name("old");
        fs::create_dir_all(&displaced)?;
        let old = displaced.join(self.target.file_name().unwrap_or_default());
        fs::rename(&self.target, &old)?;
        if let Err(error) = fs::rename(&self.folder, &self.target) {
            return fs::rename(&old, &self.target).and(Err(error));
        }
        fs::rename(old, &self.folder)
    }

    /// Removes what is left: half a package, or the one that was replaced.
    pub fn discard(&self) {
        // What cannot be removed now goes with the run's whole folder.
        let _ = fs::remove_dir_all(&self.folder);
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        self.discard();
    }
}

fn restore_displaced(run: &Path, store: &Store) {
    for old in fs::read_dir(run.join("old")).into_iter().flatten().flatten() {
        let target = store.root.join(old.file_name());
        if !target.exists() {
            let _ = fs::rename(old.path(), target);
        }
    }
}

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn exchange(a: &Path, b: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Windows and some network drives cannot sync a folder, and do not need to.
fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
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
        let _staging = Staging::begin(&Store::new(root.path())).unwrap();
        assert_eq!(fs::read_to_string(root.path().join("book/bagit.txt")).unwrap(), "kept");
        assert!(!run.exists());
    }

    #[test]
    fn a_second_run_leaves_a_living_one_alone() {
        let root = tempfile::tempdir().unwrap();
        let (store, id) = (Store::new(root.path()), ObjectId::clean("book").unwrap());
        let first = Staging::begin(&store).unwrap();
        for text in ["old", "new"] {
            let stage = first.stage(&id);
            stage.write("bagit.txt", text).unwrap();
            drop(Staging::begin(&store).unwrap());
            if text == "old" { stage.commit() } else { stage.replace_in_two_steps() }.unwrap();
            assert_eq!(fs::read_to_string(root.path().join("book/bagit.txt")).unwrap(), text);
        }
    }
}
