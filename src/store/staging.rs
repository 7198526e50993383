//! The staging area, where packages are built before they are put in the store.
//!
//! Each run has a folder of its own there:
//!
//! ```text
//! staging/run-XXXXXX/lock      locked for as long as the run lives
//! staging/run-XXXXXX/new/ID/   a package that is being built
//! staging/run-XXXXXX/old/ID/   a package that is being replaced, between two renames
//! ```

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{META_FOLDER, Store, payload_path};
use crate::object::{ObjectId, PackagePath};

/// The file in a run's folder that is locked while the run lives.
const LOCK_FILE: &str = "lock";
/// The folder in a run's folder where packages are built.
const NEW_PACKAGES: &str = "new";
/// The folder in a run's folder where a package waits while a new version takes its place.
const DISPLACED_PACKAGES: &str = "old";

/// One run's folder in the staging area. Dropping it removes the folder.
///
/// It is locked while the run lives, so that a later run can tell what a killed run has left from
/// what a living one needs.
pub struct Staging {
    /// The locked file. Closing it releases the lock.
    _lock_file: File,
    /// The run's folder.
    folder: TempDir,
    /// Whether staged files must be synced, because they will become the store's files themselves.
    needs_sync: bool,
}

/// The folder in which one package is built. Dropping it removes the folder.
pub struct Stage {
    /// The top of the new package.
    folder: PathBuf,
    /// Whether staged files must be synced, because they will become the store's files themselves.
    needs_sync: bool,
}

impl Staging {
    /// Makes a folder for this run, after clearing away what killed runs have left.
    ///
    /// A bucket's packages are built below `scratch`. A folder's are built inside the store, so
    /// that they are on the same disk.
    pub fn begin(store: &Store, scratch: &Path) -> io::Result<Self> {
        let parent = if store.is_remote() { scratch } else { &store.root.join(META_FOLDER) };
        let staging_area = parent.join("staging");
        fs::create_dir_all(&staging_area)?;
        clear_killed_runs(&staging_area, store)?;

        let folder = tempfile::Builder::new().prefix("run-").tempdir_in(&staging_area)?;
        let lock_file = lock_run(folder.path())?;
        Ok(Self { _lock_file: lock_file, folder, needs_sync: !store.is_remote() })
    }

    /// Returns the stage for a package. Its folder is made when the first file is written.
    pub fn stage(&self, id: &ObjectId) -> Stage {
        Stage {
            folder: self.folder.path().join(NEW_PACKAGES).join(id.as_str()),
            needs_sync: self.needs_sync,
        }
    }
}

impl Stage {
    /// Creates a file under `data/`, open for both writing and reading.
    pub fn create(&self, file: &PackagePath) -> io::Result<File> {
        File::create_new(self.prepare_path(&payload_path(file))?)
    }

    /// Makes a file ready for the commit. Call it when the file is completely written.
    ///
    /// The file is synced to disk, unless it is only going to be uploaded to a bucket.
    pub fn finish(&self, file: &File) -> io::Result<()> {
        if self.needs_sync { file.sync_all() } else { Ok(()) }
    }

    /// Returns where a file under `data/` is on disk, for instance for another program to write it.
    pub fn path(&self, file: &PackagePath) -> PathBuf {
        self.folder.join(payload_path(file))
    }

    /// Renames a file under `data/`.
    pub fn rename(&self, from: &PackagePath, to: &PackagePath) -> io::Result<()> {
        fs::rename(self.path(from), self.path(to))
    }

    /// Writes and finishes a text file, at a path from the top of the package.
    pub fn write(&self, path: &str, text: &str) -> io::Result<()> {
        let mut file = File::create_new(self.prepare_path(path)?)?;
        file.write_all(text.as_bytes())?;
        self.finish(&file)
    }

    /// Removes what is on the stage: an unfinished package or, after a commit, the replaced one.
    pub fn discard(&self) {
        // What cannot be removed now goes with the run's whole folder.
        _ = fs::remove_dir_all(&self.folder);
    }

    /// Returns the top of the staged package.
    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    /// Makes the folders for a path from the top of the package, and returns the path on disk.
    pub(super) fn prepare_path(&self, path: &str) -> io::Result<PathBuf> {
        let path = self.folder.join(path);
        fs::create_dir_all(path.parent().unwrap_or(&self.folder))?;
        Ok(path)
    }

    /// Swaps the stage with a package's folder, on a file system that cannot do so in one step.
    ///
    /// The old package is moved aside, and then the new one is moved in. If the run is killed
    /// between the two, the next run puts the old package back.
    pub(super) fn replace_in_two_steps(&self, package: &Path) -> io::Result<()> {
        let new_packages = self.folder.parent().unwrap_or(&self.folder);
        let displaced_packages = new_packages.with_file_name(DISPLACED_PACKAGES);
        fs::create_dir_all(&displaced_packages)?;

        let displaced = displaced_packages.join(package.file_name().unwrap_or_default());
        fs::rename(package, &displaced)?;
        if let Err(error) = fs::rename(&self.folder, package) {
            fs::rename(&displaced, package)?;
            return Err(error);
        }

        // The old package is discarded with the stage.
        fs::rename(displaced, &self.folder)
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        self.discard();
    }
}

/// Creates the lock file of a run's folder, and locks it.
///
/// The file gets its name only once it is locked, so that no other run takes this one for killed.
/// On a network drive that has no locks, it never gets its name.
fn lock_run(run: &Path) -> io::Result<File> {
    let provisional_path = run.join("unheld");
    let file = File::create(&provisional_path)?;

    let locked = file.lock();
    if locked.is_ok() {
        fs::rename(provisional_path, run.join(LOCK_FILE))?;
    }
    Ok(file)
}

/// Removes the folders of runs that were killed, after putting back the packages they displaced.
fn clear_killed_runs(staging_area: &Path, store: &Store) -> io::Result<()> {
    for entry in fs::read_dir(staging_area)?.flatten() {
        let run = entry.path();
        if !was_killed(&run) {
            continue;
        }

        // A folder that still has the only copy of a package must stay.
        let restored = restore_displaced(&run, store);
        if restored.is_ok() {
            // Whatever cannot be removed is in nobody's way.
            _ = remove_run(&run);
        }
    }
    Ok(())
}

/// Removes a killed run's folder, and its lock file last of all.
///
/// This run may be killed too. What it leaves must still have the lock file, or no later run would
/// know that it may be removed.
fn remove_run(run: &Path) -> io::Result<()> {
    for packages in [NEW_PACKAGES, DISPLACED_PACKAGES].map(|name| run.join(name)) {
        if packages.exists() {
            fs::remove_dir_all(packages)?;
        }
    }

    fs::remove_dir_all(run)
}

/// Returns whether a run's folder has a lock file that nobody holds.
fn was_killed(run: &Path) -> bool {
    File::open(run.join(LOCK_FILE)).is_ok_and(|file| file.try_lock().is_ok())
}

/// Moves back into the store each package that a killed run moved aside and did not replace.
fn restore_displaced(run: &Path, store: &Store) -> io::Result<()> {
    let Ok(displaced_packages) = fs::read_dir(run.join(DISPLACED_PACKAGES)) else {
        return Ok(());
    };

    for displaced in displaced_packages.flatten() {
        let package = store.root.join(displaced.file_name());
        if !package.exists() {
            fs::rename(displaced.path(), package)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_declaration(root: &TempDir) -> String {
        fs::read_to_string(root.path().join("book/bagit.txt")).unwrap()
    }

    #[test]
    fn a_run_killed_between_two_renames_loses_no_package() {
        let root = tempfile::tempdir().unwrap();
        let run = root.path().join(".recto/staging/run-killed");
        fs::create_dir_all(run.join("old/book")).unwrap();
        fs::write(run.join("old/book/bagit.txt"), "kept").unwrap();
        fs::write(run.join(LOCK_FILE), "").unwrap();

        let _staging = Staging::begin(&Store::new(root.path()).unwrap(), root.path()).unwrap();

        assert_eq!(read_declaration(&root), "kept");
        assert!(!run.exists());
    }

    #[test]
    fn a_killed_run_keeps_its_lock_file_until_its_packages_are_gone() {
        let root = tempfile::tempdir().unwrap();
        let store = Store::new(root.path()).unwrap();
        let run = root.path().join(".recto/staging/run-killed");
        fs::create_dir_all(&run).unwrap();
        fs::write(run.join(LOCK_FILE), "").unwrap();

        // A file in the folder's place stops the clearing half-way, as a kill would.
        fs::write(run.join(NEW_PACKAGES), "").unwrap();
        drop(Staging::begin(&store, root.path()).unwrap());
        assert!(run.join(LOCK_FILE).exists());

        fs::remove_file(run.join(NEW_PACKAGES)).unwrap();
        drop(Staging::begin(&store, root.path()).unwrap());
        assert!(!run.exists());
    }

    #[test]
    fn a_second_run_leaves_a_living_one_alone() {
        let root = tempfile::tempdir().unwrap();
        let store = Store::new(root.path()).unwrap();
        let id = ObjectId::clean("book").unwrap();
        let first_run = Staging::begin(&store, root.path()).unwrap();

        for text in ["old", "new"] {
            let stage = first_run.stage(&id);
            stage.write("bagit.txt", text).unwrap();

            let second_run = Staging::begin(&store, root.path()).unwrap();
            drop(second_run);

            if text == "old" {
                store.lock(&id).unwrap().commit(&stage, &[]).unwrap();
            } else {
                stage.replace_in_two_steps(&store.package_path(&id)).unwrap();
            }
            assert_eq!(read_declaration(&root), text);
        }
    }
}
