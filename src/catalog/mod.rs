//! The objects of a store, as the server sees them. Everything here is a cache: each lookup
//! first asks the store whether the package is still the one that was read.

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::sync::Arc;

use quick_cache::Weighter;
use quick_cache::sync::Cache;

use crate::media::pyramid::Pyramid;
use crate::object::{self, Checksum, Object, ObjectId, Page};
use crate::package;
use crate::store::{Store, Version};

/// How many files' worth of objects stay in memory, at about a kilobyte each.
const CACHED_FILES: u64 = 400_000;
/// Each holds a file open, and macOS allows a process 256 by default.
const OPEN_PYRAMIDS: usize = if cfg!(target_os = "linux") { 512 } else { 128 };

pub struct Catalog {
    pub store: Store,
    /// None stands for a broken package, so that it is read and logged once.
    objects: Cache<ObjectId, (Version, Option<Arc<Entry>>), ByFiles>,
    pyramids: Cache<Checksum, Arc<Pyramid<File>>>,
}

/// An object without its staff-only values, ready for lookups.
pub struct Entry {
    pub object: Object,
    pub version: Version,
    pages: HashMap<String, usize>,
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
        }
    }

    /// The object, if that takes no reading.
    pub fn cached(&self, id: &ObjectId) -> Option<Arc<Entry>> {
        let (version, entry) = self.objects.get(id)?;
        entry.filter(|_| self.store.version(id).is_ok_and(|now| now == version))
    }

    /// None where the package is missing or broken.
    pub fn load(&self, id: &ObjectId) -> Option<Arc<Entry>> {
        loop {
            let version = self.store.version(id).ok()?;
            let read = || {
                let object = package::load(&self.store, id).inspect_err(|finding| {
                    tracing::warn!("skipping {}: {}", finding.place, finding.message);
                });
                Ok::<_, std::convert::Infallible>((
                    version,
                    object.ok().map(|object| Arc::new(Entry::new(object, version))),
                ))
            };
            let Ok((known, entry)) = self.objects.get_or_insert_with(id, read);
            if known == version && self.store.version(id).ok()? == version {
                return entry;
            }
            self.objects.remove(id);
        }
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
        let pages = object
            .pages
            .iter()
            .enumerate()
            .map(|(index, page)| (page.name.to_string(), index))
            .collect();
        let public = object.files.iter().enumerate().filter(|(_, file)| file.public);
        let files = public.map(|(index, file)| (object::nfc(file.path.as_str()), index)).collect();
        Self { object: Object { staff_record: None, ..object }, version, pages, files }
    }

    /// The index of the page with that name; with no name, of the first.
    pub fn page(&self, name: Option<&str>) -> Option<usize> {
        match name {
            Some(name) => {
                self.pages.get(name).or_else(|| self.pages.get(&object::nfc(name))).copied()
            }
            None => (!self.pages.is_empty()).then_some(0),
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
