//! Keeps the index and the shelf in step with the store.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use tantivy::TantivyError;

use super::index::{Index, Writer};
use super::{Catalog, Snapshot};
use crate::object::{Access, Checksum, ObjectId};
use crate::package::ledger::{self, PUBLICATION_RECORDS, PublicationRecord};
use crate::publish::holdings::{Header, Holdings, Listing, Tombstone};
use crate::store::{ChangeToken, Store, StoreError};
use crate::{access, threads};

/// Looking for changes that the store's state does not show takes one part in this many of the time.
const RESTS: u32 = 50;
const SECONDS_A_DAY: i64 = 86_400;

pub struct Indexer {
    /// Where the index is to be opened, until it is.
    folder: Option<PathBuf>,
    /// It keeps other servers out of that folder.
    lock: Option<File>,
    index: Index,
    known: HashMap<ObjectId, Known>,
    /// Objects that have a trace and no package.
    removed: HashMap<ObjectId, Option<Arc<Tombstone>>>,
    last: Option<LastScan>,
}

enum Known {
    Listed(Arc<Listing>),
    Unlisted(ChangeToken, Access, Option<Arc<Tombstone>>),
    /// Harvesters are not told that it has gone, since it is likely to be mended.
    Broken(ChangeToken),
}

struct LastScan {
    shelf: Arc<Snapshot>,
    started: Instant,
    /// Until then it holds, while the store has this state and no embargo can have ended.
    until: Instant,
    state: Option<(ChangeToken, i64)>,
}

impl Indexer {
    /// The index is kept below `cache`, in a folder for this store alone.
    pub fn new(cache: Option<&Path>, store: &Path) -> Self {
        let store = store.canonicalize().unwrap_or_else(|_| store.to_owned());
        let name = Checksum::of(store.as_os_str().as_encoded_bytes()).to_string();
        let (lock, known, removed, last) = <_>::default();
        Self {
            folder: cache.map(|cache| cache.join(&name[..16])),
            index: Index::in_memory(),
            lock,
            known,
            removed,
            last,
        }
    }

    /// What may be seen, as of `asked` or later. Only packages that have changed are read.
    pub fn shelf(&mut self, catalog: &Catalog, asked: Instant) -> io::Result<Arc<Snapshot>> {
        if let Some(last) = self.last.as_ref().filter(|last| last.started >= asked) {
            return Ok(Arc::clone(&last.shelf));
        }
        let started = Instant::now();
        let state = catalog
            .store
            .store_change_token()?
            .map(|state| (state, Timestamp::now().as_second() / SECONDS_A_DAY));
        if let Some(last) = self
            .last
            .as_ref()
            .filter(|last| started < last.until && state.is_some() && last.state == state)
        {
            return Ok(Arc::clone(&last.shelf));
        }
        // At a start, the index is read while the store is listed.
        let (versions, listing_time) = std::thread::scope(|scope| {
            if let Some(folder) = self.folder.take() {
                let survey = &mut *self;
                scope.spawn(move || survey.open(&folder).inspect_err(|error| {
                    tracing::warn!(folder = %folder.display(), %error, "keeping the index in memory");
                }));
            }
            (catalog.store.change_tokens(), started.elapsed())
        });
        let versions = versions?;
        let shelf = match self.update(catalog, &versions) {
            Err(TantivyError::IoError(error))
                if matches!(StoreError::carried_by(&error), Some(StoreError::Unreachable(_))) =>
            {
                return Err(StoreError::Unreachable(error.to_string()).into());
            }
            Err(error) => {
                tracing::warn!(%error, "making the index anew, in memory");
                (self.index, self.known, self.last) = (Index::in_memory(), HashMap::new(), None);
                self.update(catalog, &versions).map_err(io::Error::other)?
            }
            Ok(shelf) => shelf,
        };
        let until = Instant::now()
            + (listing_time * RESTS).clamp(Duration::from_secs(1), Duration::from_mins(1));
        self.last = Some(LastScan { shelf: Arc::clone(&shelf), started, until, state });
        Ok(shelf)
    }

    fn open(&mut self, folder: &Path) -> tantivy::Result<()> {
        let mut builder = fs::DirBuilder::new();
        // It has the text of view-only objects.
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(folder)?;
        let lock = File::create(folder.join("lock"))?;
        lock.try_lock().map_err(|_| io::Error::other("another server is using it"))?;
        let (index, listings) = Index::open(&folder.join("index"))?;
        self.known = listings
            .into_iter()
            .map(|own| (own.id.clone(), Known::Listed(Arc::new(own))))
            .collect();
        (self.index, self.lock) = (index, Some(lock));
        Ok(())
    }

    /// After an error, what is known is still what the index has.
    fn update(
        &mut self,
        catalog: &Catalog,
        versions: &[(ObjectId, ChangeToken)],
    ) -> tantivy::Result<Arc<Snapshot>> {
        let is_current = |(id, version): &&(ObjectId, ChangeToken)| match self.known.get(id) {
            Some(Known::Listed(listing)) => listing.version == *version,
            // An embargo ends without any change to its package.
            Some(Known::Unlisted(known, access, _)) => {
                known == version && !access::is_visible(*access, Timestamp::now)
            }
            Some(Known::Broken(known)) => known == version,
            None => false,
        };
        let fresh: Vec<_> = versions.iter().filter(|own| !is_current(own)).collect();
        let is_same = fresh.is_empty() && versions.len() == self.known.len();
        if let Some(last) = self.last.as_ref().filter(|_| is_same) {
            return Ok(Arc::clone(&last.shelf));
        }
        let present: HashSet<&ObjectId> = versions.iter().map(|(id, _)| id).collect();
        self.find_removed(&catalog.store, &present)?;
        if !is_same {
            let writer = self.index.writer()?;
            let stale = fresh.iter().map(|(id, _)| id).filter(|id| self.known.contains_key(id));
            stale
                .chain(self.known.keys().filter(|id| !present.contains(id)))
                .for_each(|id| writer.remove(id));
            let read = threads::try_map(&fresh, catalog.store.readers(), |(id, version)| {
                read(catalog, &writer, id, *version)
            })?;
            writer.commit()?;
            self.known.retain(|id, _| present.contains(id));
            self.known.extend(fresh.iter().map(|(id, _)| id.clone()).zip(read));
        }
        let headers = self.known.values().filter_map(|known| match known {
            Known::Listed(listing) => Some(Header::Live(Arc::clone(listing))),
            Known::Unlisted(.., gone) => gone.clone().map(Header::Gone),
            Known::Broken(_) => None,
        });
        let removed = self.removed.values().flatten().cloned().map(Header::Gone);
        Ok(Arc::new(Snapshot::new(
            Holdings::new(headers.chain(removed).collect()),
            self.index.view()?,
        )))
    }

    fn find_removed(&mut self, store: &Store, present: &HashSet<&ObjectId>) -> io::Result<()> {
        self.removed.retain(|id, _| !present.contains(id));
        let unrecorded = ledger::last_change(store).unwrap_or(Timestamp::now().as_second());
        for id in store.meta_ids(PUBLICATION_RECORDS)? {
            // It may have been packed since the store was listed.
            if !present.contains(&id) && !self.removed.contains_key(&id) && !store.has(&id)? {
                self.removed.insert(id.clone(), gone(store, &id, unrecorded)?);
            }
        }
        Ok(())
    }
}

fn read(
    catalog: &Catalog,
    writer: &Writer,
    id: &ObjectId,
    version: ChangeToken,
) -> tantivy::Result<Known> {
    Ok(match catalog.parse(id, version)? {
        Some(entry) if entry.is_visible() => {
            let listing = Listing::new(&entry.object, version);
            writer.add(catalog, &entry, &listing)?;
            catalog.keep(entry);
            Known::Listed(Arc::new(listing))
        }
        Some(entry) => Known::Unlisted(
            version,
            entry.object.access,
            gone(&catalog.store, id, entry.object.published.as_second())?,
        ),
        None => Known::Broken(version),
    })
}

fn gone(store: &Store, id: &ObjectId, unrecorded: i64) -> io::Result<Option<Arc<Tombstone>>> {
    let of = |trace: PublicationRecord| {
        Some(Arc::new(Tombstone {
            id: id.clone(),
            since: trace.ended(Timestamp::now(), unrecorded)?,
            has_manifest: trace.has_manifest,
            sets: trace.sets,
        }))
    };
    Ok(PublicationRecord::read(store, id)?.and_then(of))
}
