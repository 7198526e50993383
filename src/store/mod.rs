//! The store: the folder or S3 bucket that holds the packages.
//!
//! Each package is a folder named by its object's id. Files that belong to no package, which are
//! called meta files, lie in `.recto/`. This module moves bytes, and does not know what they mean.
//!
//! A package is built out of sight on a [`Stage`], and then put in place under a [`Lock`]. So
//! readers see it whole or not at all.

mod backend;
mod blob;
mod bucket;
mod change_token;
mod collections;
mod disk;
mod error;
mod site;
mod staging;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use backend::{Backend, Durability, Lock, StoredFile};
pub use blob::Blob;
pub use change_token::{ChangeToken, file_change_token};
pub use error::{LoadError, Result, StoreError, if_found};
pub use site::Site;
pub use staging::{Stage, Staging};

use crate::finding::{Code, Finding};
use crate::object::{ObjectId, PackagePath, natural_order};
use crate::settings;

/// The folder at the top of the store that holds the meta files.
pub const META_FOLDER: &str = ".recto";
/// The folder of meta files that has one for each object that was ever withdrawn.
pub const WITHDRAWALS: &str = "withdrawn";
/// The folder of meta files that keeps the replaced versions of each package.
pub const HISTORY: &str = "history";
/// The path in a package of the tag file that describes the bag.
pub const BAG_INFO: &str = "bag-info.txt";
/// The path in a package of its METS document.
pub const METS: &str = "data/mets.xml";

/// How many packages of a bucket are read at once, at the least.
const MIN_BUCKET_READERS: usize = 16;

/// A folder or a bucket of packages.
///
/// It dereferences to its `Backend`, which has the methods that read and write. A clone is cheap,
/// and shares the backend.
#[derive(Clone)]
pub struct Store {
    /// The store's folder. For a bucket it is the `s3://` address, and serves only for messages.
    root: PathBuf,
    /// The implementation for this kind of store.
    backend: Arc<dyn Backend>,
}

impl Store {
    /// Sets up the store at a folder's path, or at an address like `s3://bucket/prefix`.
    ///
    /// Neither the folder nor the bucket is looked at yet, so it need not exist. A bucket starts
    /// threads for its requests, which its clones share.
    pub fn new(root: &Path) -> Result<Self, Finding> {
        let backend: Arc<dyn Backend> = match root.to_string_lossy().split_once("://") {
            None => Arc::new(disk::Disk::new(root)),
            Some(("s3", address)) => {
                let bucket = bucket::Bucket::new(address).map_err(|error| {
                    Finding::error(Code::StoreUnusable, root, error.message).with_fix(error.fix)
                })?;
                Arc::new(bucket)
            }
            Some(_) => {
                let message = "Recto has no such kind of store.";
                return Err(Finding::error(Code::StoreUnusable, root, message)
                    .with_fix("Name a folder, or a bucket as s3://bucket/prefix."));
            }
        };

        Ok(Self { root: root.to_owned(), backend })
    }

    /// Returns the store's folder, or the `s3://` address of its bucket.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Returns whether the store is a bucket.
    pub fn is_remote(&self) -> bool {
        settings::is_url(&self.root)
    }

    /// Returns whether something has ever been packed into the store.
    ///
    /// A bucket is not asked, and always counts as existing.
    pub fn exists(&self) -> bool {
        self.is_remote() || self.root.join(META_FOLDER).is_dir()
    }

    /// Returns a package's folder. In a bucket it is an address, which serves only for messages.
    pub fn package_path(&self, id: &ObjectId) -> PathBuf {
        self.root.join(id.as_str())
    }

    /// Lists the ids of all packages in natural order, in which `box-2` comes before `box-10`.
    pub fn sorted_ids(&self) -> Result<Vec<ObjectId>, Finding> {
        let mut ids = self.ids().map_err(|error| self.unusable(&error))?;
        ids.sort_by(|a, b| natural_order(a.as_str(), b.as_str()));
        Ok(ids)
    }

    /// Returns how many packages are best read at once.
    ///
    /// For a bucket that may be more than there are cores, since its readers mostly wait.
    pub fn parallel_reads(&self) -> usize {
        let minimum = if self.is_remote() { MIN_BUCKET_READERS } else { 1 };
        rayon::current_num_threads().max(minimum)
    }

    /// Makes the finding that says the store as a whole cannot be used, because of `error`.
    pub fn unusable(&self, error: &dyn Display) -> Finding {
        let message = format!("The store cannot be used: {error}.");
        let fix = if self.is_remote() {
            "Check the bucket's name, the network, and the AWS_ENDPOINT, AWS_REGION and keys that are set."
        } else {
            "Check that it is a folder that you may use, and that its disk has room."
        };

        Finding::error(Code::StoreUnusable, &self.root, message).with_fix(fix)
    }

    /// Writes a meta file durably, unless it has these bytes already.
    fn write_meta_if_changed(&self, name: &str, bytes: &[u8]) -> Result<()> {
        if self.read_meta(name)?.as_deref() == Some(bytes) {
            return Ok(());
        }
        self.write_meta(name, Some(bytes), Durability::Synced)
    }

    /// Copies a meta file from another store, if that store has it and this one does not.
    fn copy_meta_if_missing(&self, source: &Self, name: &str) -> Result<()> {
        if self.read_meta(name)?.is_none()
            && let Some(bytes) = source.read_meta(name)?
        {
            self.write_meta(name, Some(&bytes), Durability::Synced)?;
        }
        Ok(())
    }
}

impl std::ops::Deref for Store {
    type Target = dyn Backend;

    fn deref(&self) -> &Self::Target {
        &*self.backend
    }
}

/// Returns the path of an object's file from the top of its package.
///
/// For example, `master/1.tif` gives `data/master/1.tif`.
pub fn payload_path(file: &PackagePath) -> String {
    format!("data/{file}")
}

/// Returns the folder that contains a package as a store, with the id that the package has in it.
///
/// This lets a package be read wherever it lies, since any folder will do as a store.
pub fn containing_store(package: &Path) -> Result<(Store, ObjectId), Finding> {
    let canonical = package.canonicalize().map_err(|error| Finding::unreadable(package, &error))?;

    // Messages show the path as it was given, unless it is a link or has no name, like `..`.
    let names_the_folder = package.file_name().is_some() && !package.is_symlink();
    let path = if names_the_folder { package } else { &canonical };

    let parent = match path.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => parent,
        _ => Path::new("."),
    };
    let folder_name = path.file_name().unwrap_or_default().to_string_lossy();

    Ok((Store::new(parent)?, ObjectId::of_folder(&folder_name)))
}
