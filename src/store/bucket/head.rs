//! A package's head: the meta file that tells readers where the package's current files are.
//!
//! Writing it is the one atomic step that replaces a package. Its `ETag` goes into the package's
//! change token. A package that was copied into the bucket by hand has no head.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::client::Client;
use super::keys::{object_meta_key, unique_token};
use crate::object::ObjectId;
use crate::store::Result;

/// The folder of meta files that has the head of each package.
pub const HEADS: &str = "heads";

/// The content of a package's head, which is stored as JSON.
#[derive(Default, Serialize, Deserialize)]
pub struct Head {
    /// A token that is new for each write, so that the head's `ETag` always changes.
    #[serde(rename = "mark")]
    pub nonce: String,
    /// The files that are uploaded but not yet copied into the package's folder. Each path in the
    /// package maps to the key where the file is meanwhile.
    #[serde(rename = "moved")]
    pub staged: BTreeMap<String, String>,
    /// The paths of files that only the previous version had, and that may not be removed yet.
    #[serde(rename = "gone")]
    pub obsolete: Vec<String>,
}

/// A head as it was found in the bucket.
pub struct StoredHead {
    /// What the head says. One that cannot be parsed counts as empty.
    pub content: Head,
    /// The `ETag` of the head's file.
    pub etag: Option<String>,
}

impl Head {
    /// Makes a new head for a package whose files are all in its folder.
    pub fn settled() -> Self {
        Self { nonce: unique_token(), ..Self::default() }
    }

    /// Reads a package's head, or returns an empty one if the package has none.
    pub fn read_or_empty(client: &Client, id: &ObjectId) -> Result<Self> {
        let stored = StoredHead::read(client, id)?;
        Ok(stored.map(|stored| stored.content).unwrap_or_default())
    }
}

impl StoredHead {
    /// Reads a package's head, or returns `None` if the package has none.
    pub fn read(client: &Client, id: &ObjectId) -> Result<Option<Self>> {
        let Some((bytes, metadata)) = client.get(&object_meta_key(HEADS, id))? else {
            return Ok(None);
        };

        let content = serde_json::from_slice(&bytes).unwrap_or_default();
        Ok(Some(Self { content, etag: metadata.e_tag }))
    }
}
