//! The objects of a store, as the server sees them.
//!
//! Everything here is a cache, and can be rebuilt from the store. Each lookup first asks the store
//! whether the package is still the one that was read.
//!
//! - [`Catalog`] gives one object at a time, with its files, images and texts.
//! - [`Indexer`] gives a [`Snapshot`] of all public objects, which can be searched and narrowed.

mod browse;
mod cached_object;
mod index;
mod indexer;
mod pictures;
mod texts;

use std::io;
use std::ops::Range;
use std::sync::Arc;

use jiff::Timestamp;
use quick_cache::Weighter;
use quick_cache::sync::Cache;

pub use browse::{Filter, Order, Selection, Snapshot};
pub use cached_object::CachedObject;
pub use index::{Anchor, Match};
pub use indexer::Indexer;
pub use texts::{Canvas, TextHits};

use crate::access::{self, ObjectView, Viewer};
use crate::media::pyramid::Pyramid;
use crate::object::{Algorithm, Checksum, Digests, Element, File, Level, ObjectId};
use crate::package::ledger;
use crate::publish::holdings::Listing;
use crate::publish::oai;
use crate::read_at::ReadAt;
use crate::store::{Blob, ChangeToken, LoadError, Store, StoreError, payload_path};
use crate::{describe, xml};

/// How many files the cached objects may list in all. A file takes about a kilobyte of memory.
const MAX_CACHED_FILES: u64 = 100_000;

/// About how many objects the cache holds when it is full. This only sizes its tables.
const EXPECTED_CACHED_OBJECTS: usize = 10_000;

/// How many files an object must have to be cached before a reader asks for it.
///
/// A smaller object is read in no time, and a few larger ones would fill the memory.
const PRELOADED_FILE_COUNTS: Range<usize> = 200..10_000;

/// How many pyramids stay open. Each holds a file open, and macOS allows a process 256 by default.
const MAX_OPEN_PYRAMIDS: usize = if cfg!(target_os = "linux") { 512 } else { 128 };

/// A store, with caches of the objects, pyramids and texts that were recently read from it.
pub struct Catalog {
    /// The store that the objects are read from.
    pub store: Store,

    /// The packages that have been read.
    objects: Cache<ObjectId, CachedPackage, FileCountWeighter>,

    /// The open pyramids, by the checksum of their file.
    pyramids: Cache<Checksum, Arc<Pyramid<Blob>>>,

    /// The words of the objects that have been searched.
    texts: texts::TextCache,
}

/// What came of reading one version of a package.
#[derive(Clone)]
struct CachedPackage {
    /// The change token that the package had while it was read.
    version: ChangeToken,

    /// Its object. A broken package is cached as `None`, so that it is read and logged only once.
    object: Option<Arc<CachedObject>>,
}

/// Weighs a cached package by the number of its files.
#[derive(Clone)]
struct FileCountWeighter;

impl Catalog {
    /// Makes a catalog of a store, with empty caches.
    pub fn new(store: Store) -> Self {
        let objects =
            Cache::with_weighter(EXPECTED_CACHED_OBJECTS, MAX_CACHED_FILES, FileCountWeighter);

        Self { store, objects, pyramids: Cache::new(MAX_OPEN_PYRAMIDS), texts: texts::new_cache() }
    }

    /// Returns a public object if it is cached and is known to be current. This reads no package
    /// and waits for no network. After `None`, the caller should try [`Catalog::load`].
    pub fn cached(&self, id: &ObjectId) -> Option<Arc<CachedObject>> {
        let CachedPackage { version, object } = self.objects.get(id)?;

        object.filter(|object| {
            object.is_visible() && self.store.known_change_token(id) == Some(version)
        })
    }

    /// Returns a public object, and reads its package unless the current version is cached.
    ///
    /// Returns `None` if the package is missing or broken, or if the public may not see the object.
    /// Fails only if the store is out of reach.
    pub fn load(&self, id: &ObjectId) -> io::Result<Option<Arc<CachedObject>>> {
        let mut latest_version = missing_unless_unreachable(self.store.recent_change_token(id))?;

        while let Some(version) = latest_version {
            let package = self.objects.get_or_insert_with(id, || self.read_package(id, version))?;
            if package.version == version {
                return Ok(package.object.filter(|object| object.is_visible()));
            }

            // The package has changed, either since it was cached or while it was read.
            self.objects.remove(id);
            latest_version = missing_unless_unreachable(self.store.change_token(id))?;
        }

        Ok(None)
    }

    /// Returns the record of a collection that a row of a sheet described.
    ///
    /// Returns `None` if there is no such record, or if it closes the collection to the public.
    pub fn collection_record(&self, snapshot: &Snapshot, id: &str) -> Option<Element> {
        let collection = &snapshot.collection(Some(id))?.collection;
        let bytes = self.store.collection_record(&collection.id).ok()??;
        let record = xml::decode(&bytes, id.as_ref()).ok()?;

        let access = describe::values::access::from_record(&record, Level::Open).ok()?;
        if !access::is_visible(access, Timestamp::now) {
            return None;
        }

        Some(record)
    }

    /// Copies a file of an object to `output`, and returns its digests: SHA-256, and those of
    /// `other_algorithms`.
    ///
    /// Fails, after the last byte, if the file does not have the checksum that METS gives for it.
    pub fn copy_file(
        &self,
        cached: &CachedObject,
        file: &File,
        other_algorithms: &[Algorithm],
        output: &mut impl io::Write,
    ) -> io::Result<Digests> {
        let input = self.open_file(cached, file)?.into_whole()?;
        let digests = Digests::of_stream(
            input,
            other_algorithms,
            |error| error,
            |piece| output.write_all(piece),
        )?;

        if digests.sha256 != file.sha256 {
            return Err(io::Error::other(format!("{} is not as it was packed", file.path)));
        }

        Ok(digests)
    }

    /// Opens a file of an object.
    ///
    /// Fails with [`StoreError::Replaced`] if the package has changed since the object was read,
    /// for the file might then belong to another version.
    pub fn open_file(&self, cached: &CachedObject, file: &File) -> Result<Blob, StoreError> {
        let id = &cached.object.id;
        let opened = self.store.open(id, &payload_path(&file.path));

        // This is asked after the opening, so that no change can come between the two. It also
        // explains a failure to open better than the failure itself does.
        if self.store.change_token(id)? != Some(cached.version) {
            return Err(StoreError::Replaced);
        }

        let blob = opened?;
        if blob.length()? != file.size {
            return Err(StoreError::other("its size is not the one in METS"));
        }

        Ok(blob)
    }

    /// Loads an object, but leaves it in the cache only if it was there before.
    ///
    /// A harvester goes through all objects, and must not push out those that readers have open.
    fn load_without_caching(&self, id: &ObjectId) -> io::Result<Option<Arc<CachedObject>>> {
        let was_cached = self.objects.contains_key(id);
        let loaded = self.load(id);

        if !was_cached {
            self.objects.remove(id);
        }

        loaded
    }

    /// Caches a large object that was read for the index, so that its first reader need not wait
    /// for it to be read again.
    ///
    /// This stops when the cache is a fifth full, so it pushes out nothing that readers have open.
    fn preload(&self, cached: CachedObject) {
        let is_worth_caching = PRELOADED_FILE_COUNTS.contains(&cached.object.files.len());
        if !is_worth_caching || self.objects.weight() >= MAX_CACHED_FILES / 5 {
            return;
        }

        let id = cached.object.id.clone();
        let version = cached.version;

        if self.store.change_token(&id).is_ok_and(|latest| latest == Some(version)) {
            self.objects.insert(id, CachedPackage { version, object: Some(Arc::new(cached)) });
        }
    }

    /// Reads a package for the cache. `version` is the change token that it had just before.
    fn read_package(&self, id: &ObjectId, version: ChangeToken) -> io::Result<CachedPackage> {
        let object = self.read_object(id, version)?.map(Arc::new);

        // What was read while the package changed gets a token that no version of it has.
        let version_after = missing_unless_unreachable(self.store.change_token(id))?;
        let version = if version_after == Some(version) { version } else { ChangeToken::of(&()) };

        Ok(CachedPackage { version, object })
    }

    /// Reads the public view of an object from the store, whether or not it is visible now.
    ///
    /// A broken package is logged, and gives `None`.
    fn read_object(&self, id: &ObjectId, version: ChangeToken) -> io::Result<Option<CachedObject>> {
        match ledger::load_with_withdrawal(&self.store, id) {
            Ok(object) => {
                Ok(Some(CachedObject::new(access::view(object, Viewer::Public), version)))
            }
            Err(LoadError::Unreachable(finding)) => {
                Err(StoreError::Unreachable(finding.message).into())
            }
            Err(LoadError::Broken(finding) | LoadError::Unsupported(finding)) => {
                tracing::warn!(
                    object = %id,
                    place = %finding.location,
                    cause = finding.message,
                    "skipping a package"
                );
                Ok(None)
            }
        }
    }
}

impl oai::Objects for Catalog {
    fn readers(&self) -> usize {
        self.store.parallel_reads()
    }

    fn describe(
        &self,
        listing: &Listing,
        make_record: &dyn Fn(&ObjectView) -> Element,
    ) -> io::Result<Element> {
        match self.load_without_caching(&listing.id)? {
            Some(cached) if cached.version == listing.version => Ok(make_record(&cached.object)),
            _ => Err(StoreError::Replaced.into()),
        }
    }
}

impl Weighter<ObjectId, CachedPackage> for FileCountWeighter {
    fn weight(&self, _: &ObjectId, package: &CachedPackage) -> u64 {
        /// The most files that count. The cache refuses an item that is heavier than its shard, and
        /// the object would then be read again for every tile.
        const MAX_COUNTED_FILES: usize = 1000;

        /// What the rest of an object weighs, in files.
        const BASE_WEIGHT: u64 = 10;

        match &package.object {
            Some(cached) => cached.object.files.len().min(MAX_COUNTED_FILES) as u64 + BASE_WEIGHT,
            None => 1,
        }
    }
}

/// Treats a package whose change token cannot be read as missing, unless the whole store is out of
/// reach.
fn missing_unless_unreachable(
    token: Result<Option<ChangeToken>, StoreError>,
) -> io::Result<Option<ChangeToken>> {
    match token {
        Ok(token) => Ok(token),
        Err(error @ StoreError::Unreachable(_)) => Err(error.into()),
        Err(_) => Ok(None),
    }
}
