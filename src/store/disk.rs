//! A store that is a folder on a disk or a network drive.

use std::collections::HashSet;
use std::fs::{self, File, FileType};
use std::io::{self, Read, Write};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::{Duration, SystemTime};

use rayon::prelude::*;
use tempfile::NamedTempFile;
use walkdir::WalkDir;

use super::change_token::FileIdentity;
use super::{
    Backend, Blob, ChangeToken, Durability, Lock, META_FOLDER, METS, Result, Stage, StoreError,
    StoredFile, WITHDRAWALS, file_change_token, if_found,
};
use crate::object::{Checksum, ObjectId};

/// How coarse a folder's modification time may be. A second change within it may not show.
const TIME_RESOLUTION: Duration = Duration::from_secs(2);
/// The change token of a folder whose METS document is missing or cannot be looked at.
const BROKEN_PACKAGE_TOKEN: ChangeToken = ChangeToken(0);

/// The backend of a store that is a folder.
pub struct Disk {
    /// The folder that holds the packages.
    root: PathBuf,
    /// The `.recto` folder in the root.
    meta_folder: PathBuf,
}

impl Disk {
    /// Sets up the backend for a folder, which need not exist yet.
    pub fn new(root: &Path) -> Self {
        Self { root: root.to_owned(), meta_folder: root.join(META_FOLDER) }
    }

    /// Returns the folder of a package.
    fn package_folder(&self, id: &ObjectId) -> PathBuf {
        self.root.join(id.as_str())
    }

    /// Returns where a file of a package is on disk.
    fn file_path(&self, id: &ObjectId, path: &str) -> PathBuf {
        PathBuf::from_iter([&self.root, Path::new(id.as_str()), Path::new(path)])
    }

    /// Returns where the meta file is that records an object's withdrawal.
    fn withdrawal_path(&self, id: &ObjectId) -> PathBuf {
        PathBuf::from_iter([&self.meta_folder, Path::new(WITHDRAWALS), Path::new(id.as_str())])
    }

    /// Fails if the store's folder cannot be listed.
    ///
    /// A drive that is not mounted must not pass for a store with nothing in it.
    fn check_reachable(&self) -> Result<()> {
        match fs::read_dir(&self.root) {
            Ok(_) => Ok(()),
            Err(error) => Err(StoreError::Unreachable(error.to_string())),
        }
    }

    /// Makes a package's change token from its METS file and its withdrawal file.
    ///
    /// A caller that knows there is no withdrawal file can skip that system call.
    fn read_change_token(
        &self,
        id: &ObjectId,
        may_have_withdrawal: bool,
    ) -> Result<Option<ChangeToken>> {
        let Some(mets) = if_found(fs::metadata(self.file_path(id, METS)))? else {
            return Ok(None);
        };
        let withdrawal = if may_have_withdrawal {
            if_found(fs::metadata(self.withdrawal_path(id)))?
        } else {
            None
        };

        let identities = (FileIdentity::new(&mets), withdrawal.as_ref().map(FileIdentity::new));
        Ok(Some(ChangeToken::of(&identities)))
    }
}

impl Backend for Disk {
    fn ids(&self) -> Result<Vec<ObjectId>> {
        list_ids(&self.root, |file_type| !file_type.is_file())
    }

    fn change_tokens(&self) -> Result<Vec<(ObjectId, ChangeToken)>> {
        let withdrawn: HashSet<ObjectId> = self.meta_ids(WITHDRAWALS)?.into_iter().collect();

        let tokens = self.ids()?.into_par_iter().map(|id| {
            match self.read_change_token(&id, withdrawn.contains(&id)) {
                Ok(Some(token)) => (id, token),
                // It is listed all the same, so that a server logs it as broken.
                Ok(None) | Err(_) => (id, BROKEN_PACKAGE_TOKEN),
            }
        });
        Ok(tokens.collect())
    }

    fn change_token(&self, id: &ObjectId) -> Result<Option<ChangeToken>> {
        self.read_change_token(id, true)
    }

    fn recent_change_token(&self, id: &ObjectId) -> Result<Option<ChangeToken>> {
        let token = self.change_token(id);

        // The package may only seem to be missing, because the whole drive is.
        if !matches!(token, Ok(Some(_))) {
            self.check_reachable()?;
        }
        token
    }

    fn store_change_token(&self) -> Result<Option<ChangeToken>> {
        self.check_reachable()?;

        let times = [
            modified_time(&self.root),
            modified_time(&self.meta_folder),
            modified_time(&self.meta_folder.join(WITHDRAWALS)),
        ];
        let are_settled = times
            .iter()
            .flatten()
            .all(|time| time.elapsed().is_ok_and(|age| age > TIME_RESOLUTION));

        if are_settled { Ok(Some(ChangeToken::of(&times))) } else { Ok(None) }
    }

    fn changed(&self) -> Option<SystemTime> {
        modified_time(&self.root)
    }

    fn has(&self, id: &ObjectId) -> Result<bool> {
        Ok(if_found(fs::symlink_metadata(self.package_folder(id)))?.is_some())
    }

    fn files(&self, id: &ObjectId) -> Result<Vec<StoredFile>> {
        let package = self.package_folder(id);
        let mut files = Vec::new();

        for entry in WalkDir::new(&package).min_depth(1) {
            let entry = entry.map_err(io::Error::from)?;
            if entry.file_type().is_dir() {
                continue;
            }

            let metadata = fs::symlink_metadata(entry.path())?;
            let path = entry.path().strip_prefix(&package).unwrap_or(entry.path());
            files.push(StoredFile {
                path: path.to_string_lossy().replace(MAIN_SEPARATOR, "/"),
                size: metadata.len(),
                change_token: file_change_token(&metadata),
                is_regular_file: metadata.is_file(),
            });
        }

        files.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(files)
    }

    /// Opens a file of a package, unless it is a link that leads out of the package.
    fn open(&self, id: &ObjectId, path: &str) -> Result<Blob> {
        let path = self.file_path(id, path).canonicalize()?;
        let package = self.package_folder(id).canonicalize()?;
        if !path.starts_with(package) {
            return Err(StoreError::other("it is a link to a file outside its package"));
        }

        Ok(Blob::Local(File::open(path)?))
    }

    /// Reads a file of a package, up to the size limit for an XML document.
    fn read(&self, id: &ObjectId, path: &str) -> Result<Vec<u8>> {
        let file = File::open(self.file_path(id, path))?;
        let length = file.metadata()?.len().min(crate::xml::MAX_BYTES);

        let mut bytes = Vec::with_capacity(length as usize + 1);
        file.take(length).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Locks one of 256 lock files, which all ids share so that none ever has to be removed.
    fn lock(&self, id: &ObjectId) -> Result<Box<dyn Lock>> {
        let folder = self.meta_folder.join("locks");
        fs::create_dir_all(&folder)?;

        let hex_digits = Checksum::of(id.as_str().to_lowercase().as_bytes()).to_string();
        let lock_file = open_lock_file(&folder.join(&hex_digits[..2]))?;

        // Some network drives have no locks. A package is still replaced whole there.
        _ = lock_file.lock();
        Ok(Box::new(PackageLock { _lock_file: lock_file, package: self.package_folder(id) }))
    }

    fn read_meta(&self, name: &str) -> Result<Option<Vec<u8>>> {
        Ok(if_found(fs::read(self.meta_folder.join(name)))?)
    }

    fn write_meta(&self, name: &str, bytes: Option<&[u8]>, durability: Durability) -> Result<()> {
        let path = self.meta_folder.join(name);
        let Some(bytes) = bytes else {
            if_found(fs::remove_file(path))?;
            return Ok(());
        };

        let folder = path.parent().unwrap_or(&self.meta_folder);
        fs::create_dir_all(folder)?;

        let mut temporary = create_temporary_file(folder)?;
        temporary.write_all(bytes)?;
        if durability == Durability::Synced {
            temporary.as_file().sync_all()?;
        }

        temporary.persist(&path).map_err(io::Error::from)?;
        if durability == Durability::Synced {
            sync_folder(folder);
            sync_folder(&self.meta_folder);
        }
        Ok(())
    }

    fn copy_to_meta(&self, id: &ObjectId, path: &str, name: &str) -> Result<()> {
        let source = self.file_path(id, path);
        let target = self.meta_folder.join(name);
        if target.is_file() {
            return Ok(());
        }

        let folder = target.parent().unwrap_or(&self.meta_folder);
        fs::create_dir_all(folder)?;

        // A hard link costs no room and no time, but not every drive has them.
        let linked = fs::hard_link(&source, &target);
        if linked.is_err() {
            let mut copy = create_temporary_file(folder)?;
            io::copy(&mut File::open(source)?, copy.as_file_mut())?;
            copy.as_file().sync_all()?;
            copy.persist(&target).map_err(io::Error::from)?;
        }

        for ancestor in folder.ancestors().take_while(|path| path.starts_with(&self.meta_folder)) {
            sync_folder(ancestor);
        }
        Ok(())
    }

    fn meta_ids(&self, folder: &str) -> Result<Vec<ObjectId>> {
        list_ids(&self.meta_folder.join(folder), FileType::is_file)
    }
}

/// The lock on one package of a folder.
struct PackageLock {
    /// The locked file. Closing it releases the lock.
    _lock_file: File,
    /// The package's folder, which need not exist yet.
    package: PathBuf,
}

impl Lock for PackageLock {
    /// Moves the stage's folder to the package's place, and the old package to the stage's.
    ///
    /// The files that were written to the stage must have been synced.
    fn commit(&self, stage: &Stage, kept: &[(String, String)]) -> Result<()> {
        for (old_path, new_path) in kept {
            link_or_copy(&self.package.join(old_path), &stage.prepare_path(new_path)?)?;
        }
        sync_all_folders(stage.folder())?;

        if self.package.exists() {
            let exchanged = exchange_folders(stage.folder(), &self.package);
            if exchanged.is_err() {
                stage.replace_in_two_steps(&self.package)?;
            }
        } else {
            fs::rename(stage.folder(), &self.package)?;
        }

        if let Some(root) = self.package.parent() {
            sync_folder(root);
        }
        Ok(())
    }
}

/// Lists the entries of a folder that are of a wanted type and whose names are valid ids.
///
/// A folder that does not exist has none.
fn list_ids(folder: &Path, is_wanted: fn(&FileType) -> bool) -> Result<Vec<ObjectId>> {
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries?,
    };

    let mut ids = Vec::new();
    for entry in entries {
        let entry = entry?;
        if is_wanted(&entry.file_type()?) {
            ids.extend(entry.file_name().to_str().and_then(ObjectId::parse));
        }
    }
    Ok(ids)
}

/// Returns a folder's modification time, or `None` if it cannot be read.
fn modified_time(folder: &Path) -> Option<SystemTime> {
    fs::metadata(folder).ok()?.modified().ok()
}

/// Opens a lock file, and creates it if it does not exist.
fn open_lock_file(path: &Path) -> io::Result<File> {
    let writable = File::options().append(true).create(true).read(true).open(path);

    // The file may belong to another user, and can be locked without the right to write.
    writable.or_else(|write_error| File::open(path).or(Err(write_error)))
}

/// Creates a temporary file in a folder, with the permissions of an ordinary new file.
///
/// By default only its owner could read it, and the server may run as another user.
fn create_temporary_file(folder: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().make_in(folder, |path| File::create_new(path))
}

/// Makes `target` a hard link to `source`, or a synced copy on a drive that has no hard links.
fn link_or_copy(source: &Path, target: &Path) -> io::Result<()> {
    fs::hard_link(source, target).or_else(|_| {
        fs::copy(source, target)?;
        File::options().write(true).open(target)?.sync_all()
    })
}

/// Swaps two folders in one atomic step. It fails on a file system that cannot do that.
#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn exchange_folders(first: &Path, second: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};

    Ok(renameat_with(CWD, first, CWD, second, RenameFlags::EXCHANGE)?)
}

/// Always fails, since this system cannot swap two folders in one atomic step.
#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn exchange_folders(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Syncs the entries of a folder, and those of every folder below it, to disk.
fn sync_all_folders(top: &Path) -> io::Result<()> {
    for entry in WalkDir::new(top) {
        let entry = entry?;
        if entry.file_type().is_dir() {
            sync_folder(entry.path());
        }
    }
    Ok(())
}

/// Syncs a folder's entries to disk, so that new names in it outlast a power cut.
///
/// Errors are ignored: Windows and some network drives cannot sync a folder, and do not need to.
fn sync_folder(folder: &Path) {
    _ = File::open(folder).and_then(|folder| folder.sync_all());
}
