//! Keeps the full-text index and the list of public objects in step with the store.
//!
//! A *scan* lists the change token of every package, and reads only the packages that have changed.
//! It ends in a [`Snapshot`], which is reused for as long as the store seems unchanged.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use tantivy::TantivyError;

use super::index::{IndexUpdate, TextIndex};
use super::{Catalog, Snapshot};
use crate::object::{Access, Checksum, ObjectId};
use crate::package::ledger::{self, PUBLICATION_RECORDS, PublicationRecord};
use crate::publish::holdings::{Header, Holdings, Listing, Tombstone};
use crate::store::{ChangeToken, Store, StoreError};
use crate::{access, threads};

/// How long a scan is trusted, as a multiple of the time that listing the store took.
///
/// Some changes do not show in the store's change token, so scans are repeated even without one.
/// Looking for those changes then takes one part in this many of the server's time.
const TRUST_PER_LISTING_TIME: u32 = 50;

/// The shortest time for which a scan is trusted.
const MIN_TRUST: Duration = Duration::from_secs(1);

/// The longest time for which a scan is trusted.
const MAX_TRUST: Duration = Duration::from_mins(1);

const SECONDS_PER_DAY: i64 = 86_400;

/// How many hex digits of the checksum of a store's path name the folder of its index.
const FOLDER_NAME_DIGITS: usize = 16;

/// Scans a store for changes, and makes [`Snapshot`]s of it.
pub struct Indexer {
    /// The folder of the index on disk, until the first scan opens it.
    unopened_folder: Option<PathBuf>,

    /// The locked file that keeps other servers out of that folder.
    folder_lock: Option<File>,

    index: TextIndex,

    /// What each package was found to be when it was last read.
    packages: HashMap<ObjectId, PackageState>,

    /// The objects that have a publication record but no package. One that was never public has no
    /// tombstone.
    removed: HashMap<ObjectId, Option<Arc<Tombstone>>>,

    last_scan: Option<Scan>,
}

/// What one version of a package was found to be.
enum PackageState {
    /// Its object is public, and is in the index.
    Public(Arc<Listing>),

    /// Its object is private, under embargo or withdrawn.
    Closed {
        version: ChangeToken,
        access: Access,

        /// What harvesters are told, if the object was once public.
        tombstone: Option<Arc<Tombstone>>,
    },

    /// It cannot be read. Harvesters are not told that it has gone, since it is likely to be
    /// mended.
    Broken(ChangeToken),
}

/// A finished scan of the store.
struct Scan {
    snapshot: Arc<Snapshot>,
    started: Instant,

    /// Until when the snapshot is reused, provided that the store's state stays the same.
    trusted_until: Instant,

    /// The store's state when the scan started, if that could be told.
    store_state: Option<StoreState>,
}

/// What can be learned of a store cheaply. When it changes, the store must be scanned.
#[derive(Clone, Copy, PartialEq)]
struct StoreState {
    change_token: ChangeToken,

    /// The day, counted from 1970 in UTC. An embargo can end only when this changes.
    day: i64,
}

impl Indexer {
    /// Makes an indexer for the store at `store_root`. Nothing is read until the first scan.
    ///
    /// The index is kept below `cache`, in a folder for this store alone. With no `cache`, it is
    /// kept in memory.
    pub fn new(cache: Option<&Path>, store_root: &Path) -> Self {
        let store_root = store_root.canonicalize().unwrap_or_else(|_| store_root.to_owned());
        let checksum = Checksum::of(store_root.as_os_str().as_encoded_bytes()).to_string();

        Self {
            unopened_folder: cache.map(|cache| cache.join(&checksum[..FOLDER_NAME_DIGITS])),
            folder_lock: None,
            index: TextIndex::in_memory(),
            packages: HashMap::new(),
            removed: HashMap::new(),
            last_scan: None,
        }
    }

    /// Returns what the public may see, as of the moment `asked` or later. The store is scanned
    /// unless the last scan will do.
    pub fn snapshot(&mut self, catalog: &Catalog, asked: Instant) -> io::Result<Arc<Snapshot>> {
        // Another request may have scanned the store while this one waited its turn.
        if let Some(scan) = &self.last_scan
            && scan.started >= asked
        {
            return Ok(Arc::clone(&scan.snapshot));
        }

        let started = Instant::now();
        let store_state = StoreState::read(&catalog.store)?;

        if let Some(scan) = &self.last_scan
            && started < scan.trusted_until
            && store_state.is_some()
            && scan.store_state == store_state
        {
            return Ok(Arc::clone(&scan.snapshot));
        }

        self.scan(catalog, started, store_state)
    }

    /// Lists the store, brings the index up to date, and remembers the result as the last scan.
    fn scan(
        &mut self,
        catalog: &Catalog,
        started: Instant,
        store_state: Option<StoreState>,
    ) -> io::Result<Arc<Snapshot>> {
        // The first scan reads the index from disk while it lists the store.
        let (versions, listing_time) = std::thread::scope(|scope| {
            if let Some(folder) = self.unopened_folder.take() {
                let indexer = &mut *self;
                scope.spawn(move || indexer.open_index_or_warn(&folder));
            }

            let versions = catalog.store.change_tokens();
            (versions, started.elapsed())
        });

        let snapshot = self.update_or_rebuild(catalog, &versions?)?;

        let trust = (listing_time * TRUST_PER_LISTING_TIME).clamp(MIN_TRUST, MAX_TRUST);
        self.last_scan = Some(Scan {
            snapshot: Arc::clone(&snapshot),
            started,
            trusted_until: Instant::now() + trust,
            store_state,
        });

        Ok(snapshot)
    }

    fn open_index_or_warn(&mut self, folder: &Path) {
        if let Err(error) = self.open_index(folder) {
            tracing::warn!(folder = %folder.display(), %error, "keeping the index in memory");
        }
    }

    /// Switches to the index on disk, and learns from it which packages need not be read again.
    fn open_index(&mut self, folder: &Path) -> tantivy::Result<()> {
        // The index has the text of view-only objects, so other users are kept out.
        let mut builder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(folder)?;

        let lock = File::create(folder.join("lock"))?;
        lock.try_lock().map_err(|_| io::Error::other("another server is using it"))?;

        let (index, listings) = TextIndex::open(&folder.join("index"))?;
        self.packages = (listings.into_iter())
            .map(|listing| (listing.id.clone(), PackageState::Public(Arc::new(listing))))
            .collect();
        self.index = index;
        self.folder_lock = Some(lock);

        Ok(())
    }

    /// Updates the index. If that fails for any reason but a store that is out of reach, builds a
    /// new one in memory.
    fn update_or_rebuild(
        &mut self,
        catalog: &Catalog,
        versions: &[(ObjectId, ChangeToken)],
    ) -> io::Result<Arc<Snapshot>> {
        match self.update(catalog, versions) {
            Ok(snapshot) => Ok(snapshot),
            Err(TantivyError::IoError(error))
                if matches!(StoreError::carried_by(&error), Some(StoreError::Unreachable(_))) =>
            {
                Err(StoreError::Unreachable(error.to_string()).into())
            }
            Err(error) => {
                tracing::warn!(%error, "making the index anew, in memory");
                self.index = TextIndex::in_memory();
                self.packages = HashMap::new();
                self.last_scan = None;

                self.update(catalog, versions).map_err(io::Error::other)
            }
        }
    }

    /// Brings the index in line with `versions`, which lists every package of the store, and
    /// returns a snapshot of the result.
    fn update(
        &mut self,
        catalog: &Catalog,
        versions: &[(ObjectId, ChangeToken)],
    ) -> tantivy::Result<Arc<Snapshot>> {
        let changed: Vec<_> =
            versions.iter().filter(|(id, version)| !self.is_up_to_date(id, *version)).collect();
        let is_unchanged = changed.is_empty() && versions.len() == self.packages.len();

        if is_unchanged && let Some(scan) = &self.last_scan {
            return Ok(Arc::clone(&scan.snapshot));
        }

        let present: HashSet<&ObjectId> = versions.iter().map(|(id, _)| id).collect();
        self.find_removed(&catalog.store, &present)?;

        if !is_unchanged {
            self.reindex(catalog, &changed, &present)?;
        }

        Ok(Arc::new(Snapshot::new(self.holdings(), self.index.searcher()?)))
    }

    /// Whether what is known of a package still holds, now that it has this version.
    fn is_up_to_date(&self, id: &ObjectId, latest: ChangeToken) -> bool {
        match self.packages.get(id) {
            Some(PackageState::Public(listing)) => listing.version == latest,
            // An embargo ends without any change to its package.
            Some(PackageState::Closed { version, access, .. }) => {
                *version == latest && !access::is_visible(*access, Timestamp::now)
            }
            Some(PackageState::Broken(version)) => *version == latest,
            None => false,
        }
    }

    /// Indexes the `changed` packages anew, and drops those that are no longer `present`.
    fn reindex(
        &mut self,
        catalog: &Catalog,
        changed: &[&(ObjectId, ChangeToken)],
        present: &HashSet<&ObjectId>,
    ) -> tantivy::Result<()> {
        let update = self.index.start_update()?;

        let replaced = changed.iter().map(|(id, _)| id).filter(|id| self.packages.contains_key(id));
        let missing = self.packages.keys().filter(|id| !present.contains(id));
        for id in replaced.chain(missing) {
            update.remove(id);
        }

        let states = threads::try_map(changed, catalog.store.parallel_reads(), |(id, version)| {
            index_package(catalog, &update, id, *version)
        })?;
        update.commit()?;

        // This comes last, so that after an error `packages` still says what the index has.
        self.packages.retain(|id, _| present.contains(id));
        self.packages.extend(changed.iter().map(|(id, _)| id.clone()).zip(states));

        Ok(())
    }

    /// Brings the list of removed objects up to date, given which packages are `present`.
    fn find_removed(&mut self, store: &Store, present: &HashSet<&ObjectId>) -> io::Result<()> {
        self.removed.retain(|id, _| !present.contains(id));

        // Nothing records when a package was removed by hand.
        let assumed_end = ledger::last_change(store).unwrap_or(Timestamp::now().as_second());

        for id in store.meta_ids(PUBLICATION_RECORDS)? {
            if present.contains(&id) || self.removed.contains_key(&id) {
                continue;
            }

            // It may have been packed since the store was listed.
            if !store.has(&id)? {
                let tombstone = read_tombstone(store, &id, assumed_end)?;
                self.removed.insert(id, tombstone);
            }
        }

        Ok(())
    }

    /// Returns the public objects, with the tombstones of those that were public once.
    fn holdings(&self) -> Holdings {
        let present = self.packages.values().filter_map(|state| match state {
            PackageState::Public(listing) => Some(Header::Live(Arc::clone(listing))),
            PackageState::Closed { tombstone, .. } => tombstone.clone().map(Header::Gone),
            PackageState::Broken(_) => None,
        });
        let removed = self.removed.values().flatten().cloned().map(Header::Gone);

        Holdings::new(present.chain(removed).collect())
    }
}

impl StoreState {
    /// Returns the present state of a store, or `None` if the store cannot tell it yet.
    fn read(store: &Store) -> Result<Option<Self>, StoreError> {
        let change_token = store.store_change_token()?;
        let day = Timestamp::now().as_second() / SECONDS_PER_DAY;

        Ok(change_token.map(|change_token| Self { change_token, day }))
    }
}

/// Reads a package, and adds its object to the index if it is public.
fn index_package(
    catalog: &Catalog,
    update: &IndexUpdate,
    id: &ObjectId,
    version: ChangeToken,
) -> tantivy::Result<PackageState> {
    let Some(cached) = catalog.read_object(id, version)? else {
        return Ok(PackageState::Broken(version));
    };

    if !cached.is_visible() {
        let tombstone = read_tombstone(&catalog.store, id, cached.object.published.as_second())?;
        return Ok(PackageState::Closed { version, access: cached.object.access, tombstone });
    }

    let listing = Listing::new(&cached.object, version);
    update.add(catalog, &cached, &listing)?;
    catalog.preload(cached);

    Ok(PackageState::Public(Arc::new(listing)))
}

/// Returns what harvesters are told of an object that is not public, or `None` if it never was.
///
/// `assumed_end` is when it ceased to be public, in seconds since 1970, if its publication record
/// does not say.
fn read_tombstone(
    store: &Store,
    id: &ObjectId,
    assumed_end: i64,
) -> io::Result<Option<Arc<Tombstone>>> {
    let Some(record) = PublicationRecord::read(store, id)? else { return Ok(None) };
    let Some(since) = record.ended(Timestamp::now(), assumed_end) else { return Ok(None) };

    Ok(Some(Arc::new(Tombstone {
        id: id.clone(),
        since,
        has_manifest: record.has_manifest,
        sets: record.sets,
    })))
}
