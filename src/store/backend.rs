//! What every kind of store can do. A folder and a bucket each implement [`Backend`].

use std::time::SystemTime;

use super::{Blob, ChangeToken, Result, Stage};
use crate::object::ObjectId;

/// The operations of a store, on its packages and on its meta files.
///
/// A `path` leads from the top of a package, such as `data/mets.xml`. A `name` leads from the
/// store's `.recto` folder to a meta file, such as `withdrawn/letter-1`.
pub trait Backend: Send + Sync {
    /// Lists the ids that have a folder in the store, in any order.
    ///
    /// A store that does not exist yet has none.
    fn ids(&self) -> Result<Vec<ObjectId>>;

    /// Lists every package with its change token, in any order.
    fn change_tokens(&self) -> Result<Vec<(ObjectId, ChangeToken)>>;

    /// Returns a package's current change token, or `None` if there is no such package.
    ///
    /// The token changes when the package is replaced, withdrawn or put back.
    fn change_token(&self, id: &ObjectId) -> Result<Option<ChangeToken>>;

    /// Returns a package's change token, perhaps from a cache, or `None` if there is no such
    /// package.
    ///
    /// The answer may be out of date by as long as [`Backend::settle`] waits.
    fn recent_change_token(&self, id: &ObjectId) -> Result<Option<ChangeToken>> {
        self.change_token(id)
    }

    /// Returns a package's recent change token if it is known without a network request.
    fn known_change_token(&self, id: &ObjectId) -> Option<ChangeToken> {
        self.change_token(id).ok()?
    }

    /// Waits until every running server has heard of what was written to the store.
    fn settle(&self) {}

    /// Returns a token that changes when any package is added, replaced, removed or withdrawn.
    ///
    /// Returns `None` if the last change is so recent that a further one might not show.
    fn store_change_token(&self) -> Result<Option<ChangeToken>>;

    /// Returns when a package was last added or removed, if this kind of store can tell.
    fn changed(&self) -> Option<SystemTime> {
        None
    }

    /// Returns whether the store has anything under this id that a new package would replace.
    fn has(&self, id: &ObjectId) -> Result<bool>;

    /// Lists the files of a package, sorted by path.
    fn files(&self, id: &ObjectId) -> Result<Vec<StoredFile>>;

    /// Opens a file of a package for reading.
    fn open(&self, id: &ObjectId, path: &str) -> Result<Blob>;

    /// Reads a small file of a package, such as its METS document or a manifest, into memory.
    fn read(&self, id: &ObjectId, path: &str) -> Result<Vec<u8>>;

    /// Takes the lock of a package, after waiting until no other run is changing it.
    fn lock(&self, id: &ObjectId) -> Result<Box<dyn Lock>>;

    /// Reads a meta file, or returns `None` if it does not exist.
    fn read_meta(&self, name: &str) -> Result<Option<Vec<u8>>>;

    /// Reads a meta file, perhaps from a cache, or returns `None` if it does not exist.
    ///
    /// The answer may be out of date by as long as [`Backend::settle`] waits.
    fn recent_meta(&self, name: &str) -> Result<Option<Vec<u8>>> {
        self.read_meta(name)
    }

    /// Writes a meta file, or removes it if `bytes` is `None`.
    fn write_meta(&self, name: &str, bytes: Option<&[u8]>, durability: Durability) -> Result<()>;

    /// Makes a durable copy of a package's file as the meta file `name`, unless that exists.
    fn copy_to_meta(&self, id: &ObjectId, path: &str, name: &str) -> Result<()>;

    /// Lists the ids that have a file in a folder of meta files, such as `withdrawn`.
    fn meta_ids(&self, folder: &str) -> Result<Vec<ObjectId>>;
}

/// The sole right to change one package. Dropping it releases the package.
pub trait Lock: Send + Sync {
    /// Makes the staged files the package, in a step that readers see whole or not at all.
    ///
    /// `kept` lists the files that the new version takes over from the old one. Each pair is the
    /// file's path in the old version, and its path in the new one.
    fn commit(&self, stage: &Stage, kept: &[(String, String)]) -> Result<()>;
}

/// One file in the listing of a package.
#[derive(Hash)]
pub struct StoredFile {
    /// The path from the top of the package, with forward slashes.
    pub path: String,
    /// The size in bytes.
    pub size: u64,
    /// A token that changes whenever the file does.
    pub change_token: ChangeToken,
    /// Whether it is a regular file, and not a link or a device.
    pub is_regular_file: bool,
}

/// How carefully a meta file is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Durability {
    /// The file outlasts a power cut, and running servers hear of it.
    Synced,
    /// The file is written quickly and may be lost, which suits one that can be made again.
    Unsynced,
}
