//! The packages, in a folder or in a bucket. A package is built out of sight and then put in
//! place, so that it is there whole or not at all.

mod blob;
mod bucket;
mod disk;
mod error;
mod site;
mod staging;

use std::fmt::Display;
use std::hash::{DefaultHasher, Hash, Hasher};

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

pub use blob::Blob;
pub use disk::stamp;
pub use error::{LoadError, Result, StoreError, if_found};
pub use site::Site;
pub use staging::{Stage, Staging};

use crate::finding::{Code, Finding};
use crate::object::{ObjectId, PackagePath};
use crate::settings;

/// What belongs to no package.
pub const META_FOLDER: &str = ".recto";
/// The folder there that has a file for each object that was ever withdrawn.
pub const WITHDRAWALS: &str = "withdrawn";
/// The folder there that has the replaced versions of each package.
pub const HISTORY: &str = "history";
pub const BAG_INFO: &str = "bag-info.txt";
pub const METS: &str = "data/mets.xml";

#[derive(Clone)]
pub struct Store {
    /// For a bucket it is the `s3://` address, and only for messages.
    root: PathBuf,
    backend: Arc<dyn Backend>,
}

/// Tells one state of a package, a file or the store from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct ChangeToken(u64);

/// A file that a package has.
#[derive(Hash)]
pub struct StoredFile {
    /// From the top of the package.
    pub path: String,
    pub size: u64,
    pub change_token: ChangeToken,
    /// False for a link or a device.
    pub is_plain: bool,
}

/// How one of the store's own files is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Durability {
    /// It outlasts a power cut, and running servers hear of it.
    Synced,
    /// It can be written again.
    Unsynced,
}

/// The right to change one package, until it is dropped.
pub trait Lock: Send + Sync {
    /// Puts the stage in the package's place. Each of `kept` is a path in the package as it is, and
    /// the path that the same bytes are to have.
    fn commit(&self, stage: &Stage, kept: &[(String, String)]) -> Result<()>;
}

/// A `name` is a path below [`OWN_FOLDER`], and a `path` one from the top of a package.
pub trait Backend: Send + Sync {
    /// The ids that have a folder, in any order. A store that does not exist yet has none.
    fn ids(&self) -> Result<Vec<ObjectId>>;

    /// Of every package, in any order.
    fn change_tokens(&self) -> Result<Vec<(ObjectId, ChangeToken)>>;

    /// It changes with the package and with its withdrawal. None where there is no package.
    fn change_token(&self, id: &ObjectId) -> Result<Option<ChangeToken>>;

    /// The same, but perhaps as old as [`Backend::settle`] is long.
    fn recent_change_token(&self, id: &ObjectId) -> Result<Option<ChangeToken>> {
        self.change_token(id)
    }

    /// The same again, if that takes no wait for a network.
    fn known_change_token(&self, id: &ObjectId) -> Option<ChangeToken> {
        self.change_token(id).ok()?
    }

    /// Waits until every server has heard of what was written.
    fn settle(&self) {}

    /// It changes when a package comes, goes or is withdrawn. None where that cannot be told yet.
    fn store_change_token(&self) -> Result<Option<ChangeToken>>;

    /// When a package last came or went, if the store knows.
    fn changed(&self) -> Option<SystemTime> {
        None
    }

    /// Whether anything is there that a new package would replace.
    fn has(&self, id: &ObjectId) -> Result<bool>;

    /// In the order of their paths.
    fn files(&self, id: &ObjectId) -> Result<Vec<StoredFile>>;

    fn open(&self, id: &ObjectId, path: &str) -> Result<Blob>;

    fn read(&self, id: &ObjectId, path: &str) -> Result<Vec<u8>>;

    /// Waits until no other run is changing the package.
    fn lock(&self, id: &ObjectId) -> Result<Box<dyn Lock>>;

    fn read_meta(&self, name: &str) -> Result<Option<Vec<u8>>>;

    /// The same, but perhaps as old as [`Backend::settle`] is long.
    fn recent_meta(&self, name: &str) -> Result<Option<Vec<u8>>> {
        self.read_meta(name)
    }

    /// With no bytes, it removes the file.
    fn write_meta(&self, name: &str, bytes: Option<&[u8]>, care: Durability) -> Result<()>;

    /// Makes a lasting copy of a package's file among the store's own, unless `name` is there.
    fn copy_to_meta(&self, id: &ObjectId, path: &str, name: &str) -> Result<()>;

    /// The ids that have a file in one of the store's own folders.
    fn meta_ids(&self, folder: &str) -> Result<Vec<ObjectId>>;
}

impl Store {
    /// `place` is a folder, or `s3://bucket/prefix`. Neither is looked at yet.
    pub fn new(place: &Path) -> Result<Self, Finding> {
        let backend: Arc<dyn Backend> = match place.to_string_lossy().split_once("://") {
            None => Arc::new(disk::Disk::new(place)),
            Some(("s3", rest)) => Arc::new(bucket::Bucket::new(rest).map_err(|(cause, fix)| {
                Finding::error(Code::StoreUnusable, place, cause).with_fix(fix)
            })?),
            Some(_) => {
                return Err(Finding::error(
                    Code::StoreUnusable,
                    place,
                    "Recto has no such kind of store.",
                )
                .with_fix("Name a folder, or a bucket as s3://bucket/prefix."));
            }
        };
        Ok(Self { root: place.to_owned(), backend })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn is_remote(&self) -> bool {
        settings::is_address(&self.root)
    }

    /// Whether something has been packed into it. Any bucket is taken at its word.
    pub fn exists(&self) -> bool {
        self.is_remote() || self.root.join(META_FOLDER).is_dir()
    }

    /// What to call a package in a message.
    pub fn package_path(&self, id: &ObjectId) -> PathBuf {
        self.root.join(id.as_str())
    }

    /// In order.
    pub fn sorted_ids(&self) -> Result<Vec<ObjectId>, Finding> {
        let mut ids = self.ids().map_err(|error| self.unusable(&error))?;
        ids.sort_by(|a, b| crate::object::natural_order(a.as_str(), b.as_str()));
        Ok(ids)
    }

    /// How many packages are best read at once. A network rewards more than there are cores.
    pub fn readers(&self) -> usize {
        rayon::current_num_threads().max(if self.is_remote() { 16 } else { 1 })
    }

    pub fn unusable(&self, error: &dyn Display) -> Finding {
        Finding::error(Code::StoreUnusable, &self.root, format!("The store cannot be used: {error}.")).with_fix(
            if self.is_remote() {
                "Check the bucket's name, the network, and the AWS_ENDPOINT, AWS_REGION and keys that are set."
            } else {
                "Check that it is a folder that you may use, and that its disk has room."
            },
        )
    }
}

impl std::ops::Deref for Store {
    type Target = dyn Backend;

    fn deref(&self) -> &Self::Target {
        &*self.backend
    }
}

impl ChangeToken {
    pub fn of(inputs: &impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        inputs.hash(&mut hasher);
        Self(hasher.finish())
    }
}

/// The path of a file from the top of its package.
pub fn payload_path(file: &PackagePath) -> String {
    format!("data/{file}")
}

/// The store that a package's folder lies in, if any, and the id that it has there.
pub fn around(package: &Path) -> Result<(Store, ObjectId), Finding> {
    let whole = package.canonicalize().map_err(|error| Finding::unreadable(package, &error))?;
    let is_plain = package.file_name().is_some() && !package.is_symlink();
    let path = if is_plain { package } else { &whole };
    let folder =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    Ok((
        Store::new(folder)?,
        ObjectId::of_folder(&path.file_name().unwrap_or_default().to_string_lossy()),
    ))
}
