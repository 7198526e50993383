//! A store in an S3 bucket. It has the same files as a store in a folder.
//!
//! S3 cannot rename, so packages are put in place in another way:
//!
//! - A new package does not count until its METS document is there, which is uploaded last.
//! - The changed files of a later version are uploaded to a staging folder. One write of the
//!   package's [head] then points readers at them. After that they are copied into place.
//!
//! Requests are slow, so readers cache what they learn. The [beacon] tells them when it is stale.

mod beacon;
mod client;
mod head;
mod keys;
mod lease;
mod runtime;
mod setup;
mod writing;

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex};

use beacon::{BeaconWatcher, announce_change};
use client::Client;
pub use client::RemoteFile;
use head::{HEADS, Head, StoredHead};
use keys::{file_key, meta_key, object_meta_key};
use object_store::{ObjectMeta, PutMode};
use quick_cache::sync::Cache;
use setup::SetupError;
use writing::PackageWriter;

use super::{
    Backend, Blob, ChangeToken, Durability, Lock, METS, Result, StoreError, StoredFile,
    WITHDRAWALS, if_found,
};
use crate::object::ObjectId;
use crate::threads::{self, lock};

/// How many packages' states are cached.
const CACHED_PACKAGES: usize = 20_000;
/// How many meta files are cached.
const CACHED_META_FILES: usize = 200;
/// How many packages are asked about at once, where a listing does not give their change tokens.
const LOOKUPS_AT_ONCE: usize = 16;
/// The generation of what was read before the beacon was first checked. It is never current.
const NO_GENERATION: u64 = u64::MAX;

/// The backend of a store that is an S3 bucket, or a folder in one.
pub struct Bucket {
    /// The client that sends the requests.
    client: Client,
    /// The watcher that tells which generation of cached values is current.
    beacon: BeaconWatcher,
    /// The states of recently used packages.
    packages: Cache<ObjectId, Cached<Arc<PackageState>>>,
    /// The content of recently used meta files, by name. A missing file is cached as `None`.
    meta_files: Cache<String, Cached<Option<Vec<u8>>>>,
    /// The change tokens that a listing did not give, and that took requests of their own.
    looked_up_tokens: Mutex<HashMap<ObjectId, LookedUpToken>>,
}

/// A value that may be used for as long as its generation is the current one.
#[derive(Clone)]
struct Cached<T> {
    /// The beacon's generation when the value was read.
    generation: u64,
    /// What was read.
    value: T,
}

/// What a reader needs to know about the current version of a package.
struct PackageState {
    /// The head, which says where the files are. It is empty if the package has none.
    head: Head,
    /// The package's change token.
    change_token: ChangeToken,
}

/// A package's change token that took requests of its own to find.
struct LookedUpToken {
    /// A hash of what the listing said about the package. While that is the same, so is the token.
    listing: ChangeToken,
    /// The package's change token.
    change_token: ChangeToken,
}

impl Bucket {
    /// Sets up the backend for an address like `bucket/prefix`. No request is sent yet.
    pub fn new(address: &str) -> Result<Self, SetupError> {
        Ok(Self {
            client: Client::new(address)?,
            beacon: BeaconWatcher::default(),
            packages: Cache::new(CACHED_PACKAGES),
            meta_files: Cache::new(CACHED_META_FILES),
            looked_up_tokens: Mutex::default(),
        })
    }

    /// Reads a package's state from the bucket and caches it. Returns `None` if there is no
    /// package.
    fn fetch_state(&self, id: &ObjectId) -> Result<Option<Arc<PackageState>>> {
        let generation = self.beacon.last_generation().unwrap_or(NO_GENERATION);
        let stored_head = StoredHead::read(&self.client, id)?;

        // A package exists if its METS document does, or if it is just being replaced.
        let has_staged_files =
            stored_head.as_ref().is_some_and(|head| !head.content.staged.is_empty());
        let mets =
            if has_staged_files { None } else { self.client.metadata(&file_key(id, METS))? };
        if !has_staged_files && mets.is_none() {
            self.packages.remove(id);
            return Ok(None);
        }

        let (head, package_etag) = match stored_head {
            Some(StoredHead { content, etag }) => (content, etag),
            None => (Head::default(), mets.and_then(|mets| mets.e_tag)),
        };
        let withdrawal = self.client.metadata(&object_meta_key(WITHDRAWALS, id))?;
        let change_token = package_token(package_etag.as_deref(), withdrawal.as_ref());

        let state = Arc::new(PackageState { head, change_token });
        self.packages.insert(id.clone(), Cached { generation, value: Arc::clone(&state) });
        Ok(Some(state))
    }

    /// Returns a package's state from the cache if it is current there, or else from the bucket.
    fn recent_state(&self, id: &ObjectId) -> Result<Option<Arc<PackageState>>> {
        let generation = self.beacon.generation(&self.client)?;

        match self.packages.get(id) {
            Some(cached) if cached.generation == generation => Ok(Some(cached.value)),
            _ => self.fetch_state(id),
        }
    }

    /// Calls `request` with the key where a package's file is now, which may be a staging folder.
    fn with_current_key<T>(
        &self,
        id: &ObjectId,
        path: &str,
        request: impl Fn(&str) -> Result<T>,
    ) -> Result<T> {
        if let Some(state) = self.recent_state(id)?
            && let Some(staged_key) = state.head.staged.get(path)
            && let Some(response) = if_found(request(staged_key))?
        {
            return Ok(response);
        }

        // The file was not staged, or has been moved into place since the head was read.
        request(&file_key(id, path))
    }

    /// Lists the files of a meta folder whose names are valid ids.
    fn list_meta_folder(&self, folder: &str) -> Result<HashMap<ObjectId, ObjectMeta>> {
        let files = self.client.list(&meta_key(folder))?.into_iter();
        Ok(files.filter_map(|(name, metadata)| Some((ObjectId::parse(&name)?, metadata))).collect())
    }

    /// Returns a package's change token, given the listings' entries for its head and withdrawal.
    ///
    /// Returns `None` if the folder is no package.
    fn token_from_listing(
        &self,
        id: &ObjectId,
        head: Option<&ObjectMeta>,
        withdrawal: Option<&ObjectMeta>,
    ) -> Result<Option<ChangeToken>> {
        if let Some(head_etag) = head.and_then(|head| head.e_tag.as_deref()) {
            return Ok(Some(package_token(Some(head_etag), withdrawal)));
        }

        // The package was copied in by hand or is still being uploaded, or this server lists no
        // tags.
        let listing = ChangeToken::of(&[head.map(file_token), withdrawal.map(file_token)]);
        if let Some(looked_up) = lock(&self.looked_up_tokens).get(id)
            && looked_up.listing == listing
        {
            return Ok(Some(looked_up.change_token));
        }

        let Some(change_token) = self.change_token(id)? else { return Ok(None) };
        lock(&self.looked_up_tokens).insert(id.clone(), LookedUpToken { listing, change_token });
        Ok(Some(change_token))
    }

    /// Returns whether there is a file of the given size at a key.
    fn has_file_of_size(&self, key: &str, size: u64) -> Result<bool> {
        Ok(self.client.metadata(key)?.is_some_and(|file| file.size == size))
    }
}

impl Backend for Bucket {
    fn ids(&self) -> Result<Vec<ObjectId>> {
        Ok(self.change_tokens()?.into_iter().map(|(id, _)| id).collect())
    }

    fn change_tokens(&self) -> Result<Vec<(ObjectId, ChangeToken)>> {
        let heads = self.list_meta_folder(HEADS)?;
        let withdrawals = self.list_meta_folder(WITHDRAWALS)?;
        let ids: Vec<ObjectId> =
            self.client.top_folders()?.iter().filter_map(|name| ObjectId::parse(name)).collect();

        let tokens = threads::try_map(&ids, LOOKUPS_AT_ONCE, |id| {
            self.token_from_listing(id, heads.get(id), withdrawals.get(id))
        })?;
        Ok(ids.into_iter().zip(tokens).filter_map(|(id, token)| Some((id, token?))).collect())
    }

    fn change_token(&self, id: &ObjectId) -> Result<Option<ChangeToken>> {
        Ok(self.fetch_state(id)?.map(|state| state.change_token))
    }

    fn recent_change_token(&self, id: &ObjectId) -> Result<Option<ChangeToken>> {
        Ok(self.recent_state(id)?.map(|state| state.change_token))
    }

    fn known_change_token(&self, id: &ObjectId) -> Option<ChangeToken> {
        let cached = self.packages.get(id)?;
        let generation = self.beacon.known_generation()?;

        if cached.generation == generation { Some(cached.value.change_token) } else { None }
    }

    fn settle(&self) {
        std::thread::sleep(beacon::CHECK_INTERVAL);
    }

    fn store_change_token(&self) -> Result<Option<ChangeToken>> {
        let generation = self.beacon.check(&self.client)?;
        Ok(Some(ChangeToken(generation)))
    }

    fn has(&self, id: &ObjectId) -> Result<bool> {
        if self.fetch_state(id)?.is_some() {
            return Ok(true);
        }

        // Files with a head are a package that has lost its METS document. Without a head they are
        // only an upload that was cut off.
        let has_head = StoredHead::read(&self.client, id)?.is_some();
        Ok(has_head && !self.files(id)?.is_empty())
    }

    fn files(&self, id: &ObjectId) -> Result<Vec<StoredFile>> {
        let head = Head::read_or_empty(&self.client, id)?;
        let mut listing: BTreeMap<String, ObjectMeta> =
            self.client.list(id.as_str())?.into_iter().collect();

        for path in &head.obsolete {
            listing.remove(path);
        }
        for (path, staged_key) in head.staged {
            if let Some(metadata) = self.client.metadata(&staged_key)? {
                listing.insert(path, metadata);
            }
        }

        let files = listing.into_iter().map(|(path, metadata)| StoredFile {
            path,
            size: metadata.size,
            change_token: file_token(&metadata),
            is_regular_file: true,
        });
        Ok(files.collect())
    }

    fn open(&self, id: &ObjectId, path: &str) -> Result<Blob> {
        self.with_current_key(id, path, |key| self.client.open(key)).map(Blob::Remote)
    }

    fn read(&self, id: &ObjectId, path: &str) -> Result<Vec<u8>> {
        self.with_current_key(id, path, |key| {
            let (bytes, _) = self.client.get(key)?.ok_or_else(StoreError::not_found)?;
            Ok(bytes)
        })
    }

    fn lock(&self, id: &ObjectId) -> Result<Box<dyn Lock>> {
        let writer = PackageWriter::lock(&self.client, id)?;

        // Another run may have changed the package while this one waited.
        self.packages.remove(id);
        Ok(Box::new(writer))
    }

    fn read_meta(&self, name: &str) -> Result<Option<Vec<u8>>> {
        Ok(self.client.get(&meta_key(name))?.map(|(bytes, _)| bytes))
    }

    fn recent_meta(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let generation = self.beacon.generation(&self.client)?;
        if let Some(cached) = self.meta_files.get(name)
            && cached.generation == generation
        {
            return Ok(cached.value);
        }

        let bytes = self.read_meta(name)?;
        self.meta_files.insert(name.to_owned(), Cached { generation, value: bytes.clone() });
        Ok(bytes)
    }

    fn write_meta(&self, name: &str, bytes: Option<&[u8]>, durability: Durability) -> Result<()> {
        let key = meta_key(name);
        if let Some(bytes) = bytes {
            self.client.put(&key, bytes.to_vec(), PutMode::Overwrite)?;
        } else {
            self.client.remove([key])?;
        }

        if durability == Durability::Synced {
            announce_change(&self.client)?;
        }
        Ok(())
    }

    fn copy_to_meta(&self, id: &ObjectId, path: &str, name: &str) -> Result<()> {
        let source = file_key(id, path);
        let target = meta_key(name);
        let size = self.client.open(&source)?.size;

        if !self.has_file_of_size(&target, size)? {
            self.client.copy(&source, &target)?;
        }

        // A copy can fail although S3 answers that it is done.
        if !self.has_file_of_size(&target, size)? {
            return Err(StoreError::other(format!("{path} was not copied to the history")));
        }
        Ok(())
    }

    fn meta_ids(&self, folder: &str) -> Result<Vec<ObjectId>> {
        Ok(self.list_meta_folder(folder)?.into_keys().collect())
    }
}

/// Makes a package's change token from two `ETag`s: the package's, and its withdrawal file's.
///
/// The package's is that of its head or, if it has none, of its METS document.
fn package_token(package_etag: Option<&str>, withdrawal: Option<&ObjectMeta>) -> ChangeToken {
    let withdrawal_etag = withdrawal.and_then(|file| file.e_tag.as_deref());

    // Some servers put a tag in quotes in a header, but not in a listing.
    let unquoted = [package_etag, withdrawal_etag].map(|etag| Some(etag?.trim_matches('"')));
    ChangeToken::of(&unquoted)
}

/// Makes a file's change token from its entry in a listing.
fn file_token(metadata: &ObjectMeta) -> ChangeToken {
    ChangeToken::of(&(&metadata.e_tag, metadata.last_modified, metadata.size))
}
