//! The objects of a store, as the server sees them. Everything here is a cache: each lookup
//! first asks the store whether the package is still the one that was read.

mod browse;
mod index;
mod listing;
mod shelf;
mod survey;
mod texts;

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::sync::Arc;

use quick_cache::Weighter;
use quick_cache::sync::Cache;

pub use browse::{Filter, Order, Selection};
pub use index::{Anchor, Match};
pub use listing::Listing;
pub use shelf::{Node, Shelf};
pub use survey::Survey;
pub use texts::{Canvas, Found};

use crate::media::pyramid::Pyramid;
use crate::object::{self, Checksum, Element, Object, ObjectId, Page};
use crate::publish::access;
use crate::store::{Store, Version};
use crate::{describe, package, xml};

/// How many files' worth of objects stay in memory, at about a kilobyte each.
const CACHED_FILES: u64 = 400_000;
/// Each holds a file open, and macOS allows a process 256 by default.
const OPEN_PYRAMIDS: usize = if cfg!(target_os = "linux") { 512 } else { 128 };

pub struct Catalog {
    pub store: Store,
    /// None stands for a broken package, so that it is read and logged once.
    objects: Cache<ObjectId, (Version, Option<Arc<Entry>>), ByFiles>,
    pyramids: Cache<Checksum, Arc<Pyramid<File>>>,
    texts: texts::Cache,
}

/// What is public of an object, ready for lookups.
pub struct Entry {
    pub object: Object,
    pub version: Version,
    pages: HashMap<String, Page>,
    files: HashMap<String, usize>,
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
    pub fn cached(&self, id: &ObjectId) -> Option<Arc<Entry>> {
        let (version, entry) = self.objects.get(id)?;
        entry.filter(|entry| {
            entry.is_visible() && self.store.version(id).is_ok_and(|now| now == version)
        })
    }

    /// None where the package is missing or broken, or the object is not to be seen.
    pub fn load(&self, id: &ObjectId) -> Option<Arc<Entry>> {
        self.read(id).filter(|entry| entry.is_visible())
    }

    fn read(&self, id: &ObjectId) -> Option<Arc<Entry>> {
        loop {
            let version = self.store.version(id).ok()?;
            let read = || {
                Ok::<_, std::convert::Infallible>((version, self.parse(id, version).map(Arc::new)))
            };
            let Ok((known, entry)) = self.objects.get_or_insert_with(id, read);
            if known == version && self.store.version(id).ok()? == version {
                return entry;
            }
            self.objects.remove(id);
        }
    }

    fn parse(&self, id: &ObjectId, version: Version) -> Option<Entry> {
        let object = package::load(&self.store, id);
        let object = object.inspect_err(|finding| {
            tracing::warn!("skipping {}: {}", finding.place, finding.message);
        });
        object.ok().map(|object| Entry::new(object, version))
    }

    /// The record of a collection that a row described, unless that closes it.
    pub fn collection_record(&self, shelf: &Shelf, id: &str) -> Option<Element> {
        let record = xml::read_file(
            &self.store.collection_record(&shelf.collection(Some(id))?.collection.id),
        )
        .ok()?;
        let access = describe::values::access::of(&record, object::Level::Open).ok()?;
        access::is_visible(access, jiff::Timestamp::now).then_some(record)
    }

    pub fn cached_pyramid(&self, entry: &Entry, page: &Page) -> Option<Arc<Pyramid<File>>> {
        self.pyramids.get(&entry.object.files[page.service].sha256)
    }

    pub fn load_pyramid(&self, entry: &Entry, page: &Page) -> io::Result<Arc<Pyramid<File>>> {
        let file = &entry.object.files[page.service];
        self.pyramids.get_or_insert_with(&file.sha256, || {
            let pyramid = Pyramid::open(self.open(entry, file)?).map_err(io::Error::other)?;
            let is_listed = pyramid
                .levels
                .first()
                .is_some_and(|full| full.size == entry.object.image_size(page));
            if is_listed {
                Ok(Arc::new(pyramid))
            } else {
                Err(io::Error::other("its size in pixels is not the one in METS"))
            }
        })
    }

    /// Opens a file of the very version of the package that `entry` is.
    pub fn open(&self, entry: &Entry, file: &object::File) -> io::Result<File> {
        let opened = self.store.open(&entry.object.id, &file.path);
        if self.store.version(&entry.object.id)? != entry.version {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let opened = opened?;
        if opened.metadata()?.len() == file.size {
            Ok(opened)
        } else {
            Err(io::Error::other("its size is not the one in METS"))
        }
    }
}

impl Entry {
    fn new(object: Object, version: Version) -> Self {
        let object = access::public(object);
        let pages = object.pictures().map(|page| (page.name.to_string(), page.clone())).collect();
        let public = object.files.iter().enumerate().filter(|(_, file)| file.public);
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

impl Weighter<ObjectId, (Version, Option<Arc<Entry>>)> for ByFiles {
    /// Capped, since an entry heavier than its shard would be read again for every tile.
    fn weight(&self, _: &ObjectId, (_, entry): &(Version, Option<Arc<Entry>>)) -> u64 {
        entry.as_ref().map_or(1, |entry| entry.object.files.len().min(1000) as u64 + 10)
    }
}
