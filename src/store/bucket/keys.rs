//! The keys of a store's files in a bucket, and the unique tokens that some of them contain.

use std::fmt::Display;
use std::hash::{BuildHasher, RandomState};
use std::time::SystemTime;

use crate::object::ObjectId;
use crate::store::META_FOLDER;

/// Returns the key of a package's file, such as `letter-1/data/mets.xml`.
pub fn file_key(id: &ObjectId, path: &str) -> String {
    format!("{id}/{path}")
}

/// Returns the key of a meta file or folder. `site.toml` gives `.recto/site.toml`.
pub fn meta_key(name: &str) -> String {
    format!("{META_FOLDER}/{name}")
}

/// Returns the key of an object's entry in a meta folder, such as `.recto/withdrawn/letter-1`.
pub fn object_meta_key(folder: &str, id: impl Display) -> String {
    format!("{META_FOLDER}/{folder}/{id}")
}

/// Returns 16 random hexadecimal digits, which no other run or call will come up with.
pub fn unique_token() -> String {
    format!("{:016x}", RandomState::new().hash_one(SystemTime::now()))
}
