//! Change tokens, which tell cheaply whether a file, a package or the store has changed.

use std::fs::Metadata;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

/// A number that differs whenever a file, a package or the store has changed.
///
/// Tokens are only compared for equality. They do not tell which state is the newer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ChangeToken(pub(super) u64);

impl ChangeToken {
    /// Makes a token by hashing the facts that change with a thing, such as its time and its size.
    pub fn of(facts: &impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        facts.hash(&mut hasher);
        Self(hasher.finish())
    }
}

/// Returns the change token of a file on disk.
///
/// It changes with the file, even if a program sets the file's modification time back.
pub fn file_change_token(metadata: &Metadata) -> ChangeToken {
    #[cfg(unix)]
    let status_changed = {
        use std::os::unix::fs::MetadataExt;
        (metadata.ctime(), metadata.ctime_nsec())
    };
    #[cfg(not(unix))]
    let status_changed = metadata.created().ok();

    ChangeToken::of(&(FileIdentity::new(metadata), status_changed))
}

/// The facts about a file on disk that change when it is written to or replaced.
#[derive(Hash)]
pub(super) struct FileIdentity {
    /// The modification time, if the system keeps one.
    modified: Option<SystemTime>,
    /// The size in bytes.
    size: u64,
    /// The inode number, or 0 on a system that has none.
    inode: u64,
}

impl FileIdentity {
    /// Picks the identifying facts from a file's metadata.
    pub(super) fn new(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        let inode = std::os::unix::fs::MetadataExt::ino(metadata);
        #[cfg(not(unix))]
        let inode = 0;

        Self { modified: metadata.modified().ok(), size: metadata.len(), inode }
    }
}
