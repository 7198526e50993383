//! A store that is a folder.

use std::collections::HashSet;
use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use rayon::prelude::*;
use walkdir::WalkDir;

use super::{
    Backend, Blob, ChangeToken, Durability, Lock, META_FOLDER, METS, Result, Stage, StoreError,
    StoredFile, WITHDRAWALS, if_found,
};
use crate::object::{Checksum, ObjectId};

/// A folder's time may be this coarse, and so hide a second change.
const TIME_GRAIN: Duration = Duration::from_secs(2);

pub struct Disk {
    root: PathBuf,
    own: PathBuf,
}

struct PackageLock {
    _lock: File,
    target: PathBuf,
}

impl Disk {
    pub fn new(root: &Path) -> Self {
        Self { root: root.to_owned(), own: root.join(META_FOLDER) }
    }

    fn path(&self, id: &ObjectId, path: &str) -> PathBuf {
        [&*self.root, id.as_str().as_ref(), path.as_ref()].into_iter().collect()
    }

    /// A drive that is not mounted must not pass for a store with nothing in it.
    fn check_there(&self) -> Result<()> {
        fs::read_dir(&self.root)
            .map(drop)
            .map_err(|error| StoreError::Unreachable(error.to_string()))
    }

    fn version_with(&self, id: &ObjectId, may_be_withdrawn: bool) -> Result<Option<ChangeToken>> {
        let Some(mets) = if_found(fs::metadata(self.path(id, METS)))? else { return Ok(None) };
        let mark = || {
            [&*self.own, WITHDRAWALS.as_ref(), id.as_str().as_ref()]
                .into_iter()
                .collect::<PathBuf>()
        };
        let mark = if may_be_withdrawn { if_found(fs::metadata(mark()))? } else { None };
        Ok(Some(ChangeToken::of(&(identity(&mets), mark.as_ref().map(identity)))))
    }
}

impl Backend for Disk {
    fn ids(&self) -> Result<Vec<ObjectId>> {
        ids_in(&self.root, false)
    }

    fn change_tokens(&self) -> Result<Vec<(ObjectId, ChangeToken)>> {
        let withdrawn: HashSet<ObjectId> = self.meta_ids(WITHDRAWALS)?.into_iter().collect();
        // One that cannot be looked at has a version too, so that it is logged as broken.
        let each = self.ids()?.into_par_iter().map(|id| {
            let version = self.version_with(&id, withdrawn.contains(&id));
            (id, version.ok().flatten().unwrap_or(ChangeToken(0)))
        });
        Ok(each.collect())
    }

    fn change_token(&self, id: &ObjectId) -> Result<Option<ChangeToken>> {
        self.version_with(id, true)
    }

    fn recent_change_token(&self, id: &ObjectId) -> Result<Option<ChangeToken>> {
        match self.change_token(id) {
            Ok(Some(version)) => Ok(Some(version)),
            other => self.check_there().and(other),
        }
    }

    fn store_change_token(&self) -> Result<Option<ChangeToken>> {
        self.check_there()?;
        let time = |folder: &Path| fs::metadata(folder).and_then(|own| own.modified()).ok();
        let times = [time(&self.root), time(&self.own), time(&self.own.join(WITHDRAWALS))];
        let is_settled = |time: &SystemTime| time.elapsed().is_ok_and(|age| age > TIME_GRAIN);
        Ok(times.iter().flatten().all(is_settled).then(|| ChangeToken::of(&times)))
    }

    fn changed(&self) -> Option<SystemTime> {
        fs::metadata(&self.root).and_then(|metadata| metadata.modified()).ok()
    }

    fn has(&self, id: &ObjectId) -> Result<bool> {
        Ok(if_found(fs::symlink_metadata(self.root.join(id.as_str())))?.is_some())
    }

    fn files(&self, id: &ObjectId) -> Result<Vec<StoredFile>> {
        let (top, mut files) = (self.root.join(id.as_str()), Vec::new());
        for entry in WalkDir::new(&top).min_depth(1) {
            let entry = entry.map_err(io::Error::from)?;
            if !entry.file_type().is_dir() {
                let metadata = fs::symlink_metadata(entry.path())?;
                let path = entry.path().strip_prefix(&top).unwrap_or(entry.path());
                files.push(StoredFile {
                    path: path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"),
                    size: metadata.len(),
                    change_token: stamp(&metadata),
                    is_plain: metadata.is_file(),
                });
            }
        }
        files.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(files)
    }

    /// No link may lead out of the package.
    fn open(&self, id: &ObjectId, path: &str) -> Result<Blob> {
        let path = self.path(id, path).canonicalize()?;
        if !path.starts_with(self.root.join(id.as_str()).canonicalize()?) {
            return Err(StoreError::other("it is a link to a file outside its package"));
        }
        Ok(Blob::Local(File::open(path)?))
    }

    fn read(&self, id: &ObjectId, path: &str) -> Result<Vec<u8>> {
        let (file, mut bytes) = (File::open(self.path(id, path))?, Vec::new());
        let length = file.metadata()?.len().min(crate::xml::MAX_BYTES);
        bytes.reserve_exact(length as usize + 1);
        file.take(length).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Ids share 256 lock files, so that none ever has to be removed.
    fn lock(&self, id: &ObjectId) -> Result<Box<dyn Lock>> {
        let (folder, digest) =
            (self.own.join("locks"), Checksum::of(id.as_str().to_lowercase().as_bytes()));
        fs::create_dir_all(&folder)?;
        let path = folder.join(&digest.to_string()[..2]);
        // It may be another user's.
        let lock = File::options()
            .append(true)
            .create(true)
            .read(true)
            .open(&path)
            .or_else(|error| File::open(&path).or(Err(error)))?;
        // Some network drives have no locks. A package is still replaced whole there.
        _ = lock.lock();
        Ok(Box::new(PackageLock { _lock: lock, target: self.root.join(id.as_str()) }))
    }

    fn read_meta(&self, name: &str) -> Result<Option<Vec<u8>>> {
        Ok(if_found(fs::read(self.own.join(name)))?)
    }

    fn write_meta(&self, name: &str, bytes: Option<&[u8]>, care: Durability) -> Result<()> {
        let path = self.own.join(name);
        let Some(bytes) = bytes else {
            if_found(fs::remove_file(path))?;
            return Ok(());
        };
        let folder = path.parent().unwrap_or(&self.own);
        fs::create_dir_all(folder)?;
        // Made by our own call, since the server may be another user and must be able to read it.
        let mut fresh = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        fresh.write_all(bytes)?;
        if care == Durability::Synced {
            fresh.as_file().sync_all()?;
        }
        fresh.persist(&path).map_err(io::Error::from)?;
        if care == Durability::Synced {
            sync_folder(folder);
            sync_folder(&self.own);
        }
        Ok(())
    }

    fn copy_to_meta(&self, id: &ObjectId, path: &str, name: &str) -> Result<()> {
        let source = self.path(id, path);
        let target = self.own.join(name);
        let folder = target.parent().unwrap_or(&self.own);
        if target.is_file() {
            return Ok(());
        }
        fs::create_dir_all(folder)?;

        // A second name for the file costs no room and no time. Not every drive has them.
        if fs::hard_link(&source, &target).is_err() {
            let mut copy =
                tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
            io::copy(&mut File::open(source)?, copy.as_file_mut())?;
            copy.as_file().sync_all()?;
            copy.persist(&target).map_err(io::Error::from)?;
        }

        folder.ancestors().take_while(|above| above.starts_with(&self.own)).for_each(sync_folder);
        Ok(())
    }

    fn meta_ids(&self, folder: &str) -> Result<Vec<ObjectId>> {
        ids_in(&self.own.join(folder), true)
    }
}

impl Lock for PackageLock {
    /// The stage's own files must be synced.
    fn commit(&self, stage: &Stage, kept: &[(String, String)]) -> Result<()> {
        for (from, to) in kept {
            let (from, to) = (self.target.join(from), stage.place(to)?);
            if fs::hard_link(&from, &to).is_err() {
                fs::copy(from, &to)?;
                File::options().write(true).open(to)?.sync_all()?;
            }
        }
        for entry in WalkDir::new(stage.folder()) {
            let entry = entry.map_err(io::Error::from)?;
            if entry.file_type().is_dir() {
                sync_folder(entry.path());
            }
        }
        if !self.target.exists() {
            fs::rename(stage.folder(), &self.target)?;
        } else if exchange(stage.folder(), &self.target).is_err() {
            stage.replace_in_two_steps(&self.target)?;
        }
        self.target.parent().into_iter().for_each(sync_folder);
        Ok(())
    }
}

fn ids_in(folder: &Path, are_files: bool) -> Result<Vec<ObjectId>> {
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries?,
    };
    let mut ids = Vec::new();
    for entry in entries {
        let entry = entry?;
        if entry.file_type()?.is_file() == are_files {
            ids.extend(entry.file_name().to_str().and_then(ObjectId::parse));
        }
    }
    Ok(ids)
}

/// It changes with a file, also where a program sets the file's time back.
pub fn stamp(metadata: &Metadata) -> ChangeToken {
    #[cfg(unix)]
    let changed = {
        use std::os::unix::fs::MetadataExt;
        (metadata.ctime(), metadata.ctime_nsec())
    };
    #[cfg(not(unix))]
    let changed = metadata.created().ok();
    ChangeToken::of(&(identity(metadata), changed))
}

fn identity(metadata: &Metadata) -> (Option<SystemTime>, u64, u64) {
    #[cfg(unix)]
    let inode = std::os::unix::fs::MetadataExt::ino(metadata);
    #[cfg(not(unix))]
    let inode = 0;
    (metadata.modified().ok(), metadata.len(), inode)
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
