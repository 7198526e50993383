//! The objects of a store, as the server sees them. Everything here is a cache: each lookup
//! first asks the store whether the package is still the one that was read.

mod browse;
mod index;
mod indexer;
mod pictures;
mod texts;

use std::collections::HashMap;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use quick_cache::Weighter;
use quick_cache::sync::Cache;

pub use browse::{Filter, Order, Selection, Snapshot};
pub use index::{Anchor, Match};
pub use indexer::Indexer;
pub use texts::{Canvas, Found};

use crate::access::{self, ObjectView, Viewer};
use crate::media::pyramid::Pyramid;
use crate::object::{self, Algorithm, Checksum, Digests, Element, FileIdx, ObjectId, Page};
use crate::package::ledger;
use crate::publish::holdings::Listing;
use crate::publish::oai;
use crate::read_at::ReadAt;
use crate::store::{Blob, ChangeToken, LoadError, Store, StoreError, payload_path};
use crate::{describe, xml};

/// How many files' worth of objects stay in memory, at about a kilobyte each.
const CACHED_FILES: u64 = 100_000;
/// Below this an object is read in no time, and above it a few would fill the memory.
const KEPT_FILES: Range<usize> = 200..10_000;
/// Each holds a file open, and macOS allows a process 256 by default.
const OPEN_PYRAMIDS: usize = if cfg!(target_os = "linux") { 512 } else { 128 };

pub struct Catalog {
    pub store: Store,
    /// None stands for a broken package, so that it is read and logged once.
    objects: Cache<ObjectId, (ChangeToken, Option<Arc<CachedObject>>), ByFiles>,
    pyramids: Cache<Checksum, Arc<Pyramid<Blob>>>,
    texts: texts::Cache,
}

/// What is public of an object, ready for lookups.
pub struct CachedObject {
    pub object: ObjectView,
    pub version: ChangeToken,
    pages: HashMap<String, Page>,
    files: HashMap<String, FileIdx>,
}

#[derive(Clone)]
struct ByFiles;

impl Catalog {
    pub fn new(store: Store) -> Self {
        Self {
            store,
            objects: Cache::with_weighter(10_000, CACHED_FILES, ByFiles),
            pyramids: Cache::new(OPEN_PYRAMIDS),
            texts: texts::cache(),
        }
    }

    /// The object, if that takes no reading.
    pub fn cached(&self, id: &ObjectId) -> Option<Arc<CachedObject>> {
        let (version, entry) = self.objects.get(id)?;
        entry.filter(|entry| {
            entry.is_visible() && self.store.known_change_token(id) == Some(version)
        })
    }

    /// None where the package is missing or broken, or the object is not to be seen. The error is
    /// that of a store that is out of reach.
    pub fn load(&self, id: &ObjectId) -> io::Result<Option<Arc<CachedObject>>> {
        let mut version = reachable(self.store.recent_change_token(id))?;
        while let Some(asked) = version {
            let (known, entry) = self.objects.get_or_insert_with(id, || {
                let entry = self.parse(id, asked)?.map(Arc::new);
                // What was read while the package changed is kept under no version of it.
                let after = reachable(self.store.change_token(id))?;
                io::Result::Ok((
                    if after == Some(asked) { asked } else { ChangeToken::of(&()) },
                    entry,
                ))
            })?;
            if known == asked {
                return Ok(entry.filter(|entry| entry.is_visible()));
            }
            self.objects.remove(id);
            version = reachable(self.store.change_token(id))?;
        }
        Ok(None)
    }

    /// The same, for one who goes through all objects and must not push out those that readers have open.
    fn peek(&self, id: &ObjectId) -> io::Result<Option<Arc<CachedObject>>> {
        let is_kept = self.objects.contains_key(id);
        let entry = self.load(id);
        if !is_kept {
            self.objects.remove(id);
        }
        entry
    }

    /// Keeps a long object that was read for the index, while that pushes out nothing that readers
    /// have open. Its first reader then need not wait for it to be read again.
    fn keep(&self, entry: CachedObject) {
        let (id, version) = (entry.object.id.clone(), entry.version);
        if KEPT_FILES.contains(&entry.object.files.len())
            && self.objects.weight() < CACHED_FILES / 5
            && self.store.change_token(&id).is_ok_and(|now| now == Some(version))
        {
            self.objects.insert(id, (version, Some(Arc::new(entry))));
        }
    }

    fn parse(&self, id: &ObjectId, version: ChangeToken) -> io::Result<Option<CachedObject>> {
        match ledger::current(&self.store, id) {
            Ok(object) => {
                Ok(Some(CachedObject::new(access::view(object, Viewer::Public), version)))
            }
            Err(LoadError::Unreachable(finding)) => {
                Err(StoreError::Unreachable(finding.message).into())
            }
            Err(LoadError::Broken(finding) | LoadError::Unsupported(finding)) => {
                tracing::warn!(object = %id, place = %finding.location, cause = finding.message, "skipping a package");
                Ok(None)
            }
        }
    }

    /// The record of a collection that a row described, unless that closes it.
    pub fn collection_record(&self, shelf: &Snapshot, id: &str) -> Option<Element> {
        let bytes =
            self.store.collection_record(&shelf.collection(Some(id))?.collection.id).ok()??;
        let record = xml::decode(&bytes, id.as_ref()).ok()?;
        let access = describe::values::access::of(&record, object::Level::Open).ok()?;
        access::is_visible(access, jiff::Timestamp::now).then_some(record)
    }

    /// Passes a file on, and fails if it is not what METS says.
    pub fn copy(
        &self,
        entry: &CachedObject,
        file: &object::File,
        others: &[Algorithm],
        output: &mut impl io::Write,
    ) -> io::Result<Digests> {
        let digests = Digests::of_stream(
            self.open(entry, file)?.into_whole()?,
            others,
            |error| error,
            |piece| output.write_all(piece),
        )?;
        if digests.sha256 == file.sha256 {
            Ok(digests)
        } else {
            Err(io::Error::other(format!("{} is not as it was packed", file.path)))
        }
    }

    /// Opens a file of the very version of the package that `entry` is.
    pub fn open(&self, entry: &CachedObject, file: &object::File) -> Result<Blob, StoreError> {
        let opened = self.store.open(&entry.object.id, &payload_path(&file.path));
        if self.store.change_token(&entry.object.id)? != Some(entry.version) {
            return Err(StoreError::Replaced);
        }
        let opened = opened?;
        if opened.length()? == file.size {
            Ok(opened)
        } else {
            Err(StoreError::other("its size is not the one in METS"))
        }
    }
}

impl oai::Objects for Catalog {
    fn readers(&self) -> usize {
        self.store.readers()
    }

    fn describe(
        &self,
        listing: &Listing,
        record: &dyn Fn(&ObjectView) -> Element,
    ) -> io::Result<Element> {
        let entry = self.peek(&listing.id)?.filter(|entry| entry.version == listing.version);
        Ok(record(&entry.ok_or(StoreError::Replaced)?.object))
    }
}

/// A package that cannot be looked at is as good as missing, unless the whole store is away.
fn reachable(version: Result<Option<ChangeToken>, StoreError>) -> io::Result<Option<ChangeToken>> {
    match version {
        Err(error @ StoreError::Unreachable(_)) => Err(error.into()),
        version => Ok(version.unwrap_or(None)),
    }
}

impl CachedObject {
    /// `object` has as its public files only those that may leave.
    pub fn new(object: ObjectView, version: ChangeToken) -> Self {
        let pages = object.pictures().map(|page| (page.name.to_string(), page.clone())).collect();
        let public = object.files.iter_enumerated().filter(|(_, file)| file.public);
        let files = public.map(|(index, file)| (object::nfc(file.path.as_str()), index)).collect();
        Self { object, version, pages, files }
    }

    fn is_visible(&self) -> bool {
        access::is_visible(self.object.access, jiff::Timestamp::now)
    }

    /// The page or preview with that name; with no name, the first.
    pub fn page(&self, name: Option<&str>) -> Option<&Page> {
        match name {
            Some(name) => self.pages.get(name).or_else(|| self.pages.get(&object::nfc(name))),
            None => self.object.pictures().next(),
        }
    }

    /// Only a file that METS lists as public is ever found.
    pub fn file(&self, path: &str) -> Option<&object::File> {
        self.files.get(&object::nfc(path)).map(|index| &self.object.files[*index])
    }
}

impl Weighter<ObjectId, (ChangeToken, Option<Arc<CachedObject>>)> for ByFiles {
    /// Capped, since an entry heavier than its shard would be read again for every tile.
    fn weight(&self, _: &ObjectId, (_, entry): &(ChangeToken, Option<Arc<CachedObject>>)) -> u64 {
        entry.as_ref().map_or(1, |entry| entry.object.files.len().min(1000) as u64 + 10)
    }
}
