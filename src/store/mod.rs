//! The folder of packages. A package is built out of sight and then moved in, so that it is
//! there whole or not at all.

mod site;
mod staging;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub use site::Site;
pub use staging::{Stage, Staging};

use crate::object::{ObjectId, PackagePath};

/// What belongs to no package.
pub const OWN_FOLDER: &str = ".recto";
pub const BAG_INFO: &str = "bag-info.txt";

#[derive(Clone, Debug)]
pub struct Store {
    root: PathBuf,
}

/// Tells one writing of a package from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct Version {
    modified: Option<SystemTime>,
    length: u64,
    inode: u64,
}

impl Store {
    pub fn new(root: impl Into<PathBuf>) -> Self {
        Self { root: root.into() }
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// The ids that have a folder, in order. A store that does not exist yet has none.
    pub fn ids(&self) -> io::Result<Vec<ObjectId>> {
        let entries = match fs::read_dir(&self.root) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries?,
        };
        let mut ids = Vec::new();
        for entry in entries {
            let entry = entry?;
            if !entry.file_type()?.is_file() {
                ids.extend(entry.file_name().to_str().and_then(ObjectId::parse));
            }
        }
        ids.sort();
        Ok(ids)
    }

    /// When a package last came or went.
    pub fn changed(&self) -> Option<SystemTime> {
        fs::metadata(&self.root).and_then(|metadata| metadata.modified()).ok()
    }

    pub fn package(&self, id: &ObjectId) -> PathBuf {
        self.root.join(id.as_str())
    }

    pub fn path(&self, id: &ObjectId, file: &PackagePath) -> PathBuf {
        payload(self.package(id), file)
    }

    pub fn version(&self, id: &ObjectId) -> io::Result<Version> {
        let metadata = fs::metadata(self.path(id, &PackagePath::mets()))?;
        #[cfg(unix)]
        let inode = std::os::unix::fs::MetadataExt::ino(&metadata);
        #[cfg(not(unix))]
        let inode = 0;
        Ok(Version { modified: metadata.modified().ok(), length: metadata.len(), inode })
    }

    /// Opens a file of a package, unless a link leads it out of there.
    pub fn open(&self, id: &ObjectId, file: &PackagePath) -> io::Result<File> {
        let path = self.path(id, file).canonicalize()?;
        if !path.starts_with(self.package(id).canonicalize()?) {
            return Err(io::Error::other("it is a link to a file outside its package"));
        }
        File::open(path)
    }
}

fn payload(mut package: PathBuf, file: &PackagePath) -> PathBuf {
    package.extend(["data", file.as_str()]);
    package
}
