//! The ledger: what a store remembers about objects apart from their packages.
//!
//! It records which objects are withdrawn. It also records which have been public, so that
//! harvesters can be told of those that no longer are. All times in it are in seconds since 1970.

use std::collections::{BTreeSet, HashSet};
use std::io;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::object::{Object, ObjectId, collection};
use crate::store::{Durability, LoadError, Result, Store, WITHDRAWALS};
use crate::{access, package};

/// The folder of meta files that has a [`PublicationRecord`] for each object that is, was or will
/// be public.
pub const PUBLICATION_RECORDS: &str = "public";
/// The folder of meta files that has one for each object that was packed into this store.
pub const PACK_CACHE_FOLDER: &str = "seen";

/// The source of the times that go into packages and the ledger.
///
/// It tells the real time, unless it holds a fixed one that makes a run reproducible.
#[derive(Clone, Copy, Default)]
pub struct Clock(pub Option<Timestamp>);

impl Clock {
    /// Returns the fixed time, or else the real time in whole seconds.
    pub fn now(self) -> Timestamp {
        self.0.unwrap_or_else(|| {
            Timestamp::from_second(Timestamp::now().as_second()).unwrap_or_default()
        })
    }
}

/// The record of when an object has been public, which outlives the object's package.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct PublicationRecord {
    /// When the object became public, or when its embargo will end. `None` while it is closed.
    opens: Option<i64>,
    /// When the object last ceased to be public.
    closed: Option<i64>,
    /// The OAI-PMH sets that harvesters know the object by.
    pub sets: Vec<String>,
    /// Whether the object has, or had, a IIIF manifest.
    pub has_manifest: bool,
}

impl PublicationRecord {
    /// Reads an object's record, or returns `None` if it has none that can be parsed.
    pub fn read(store: &Store, id: &ObjectId) -> Result<Option<Self>> {
        let json = store.read_meta(&meta_name(PUBLICATION_RECORDS, id))?;
        Ok(json.and_then(|json| serde_json::from_slice(&json).ok()))
    }

    /// Returns when an object that cannot be seen now ceased to be public, or `None` if it never
    /// was.
    ///
    /// If the record still has it as public, its package was removed by hand. `estimate` is the
    /// time to assume for the removal.
    pub fn ended(&self, now: Timestamp, estimate: i64) -> Option<i64> {
        match self.public_since(now) {
            Some(opened) => Some(estimate.max(opened)),
            None => self.closed,
        }
    }

    /// Returns when the object became public, if the record has it as public now.
    fn public_since(&self, now: Timestamp) -> Option<i64> {
        self.opens.filter(|opens| *opens <= now.as_second())
    }

    /// Writes the record. If the object never was public and is not going to be, it removes the
    /// record instead.
    fn write(&self, store: &Store, id: &ObjectId, durability: Durability) -> Result<()> {
        let name = meta_name(PUBLICATION_RECORDS, id);
        if self.opens.is_none() && self.closed.is_none() {
            return store.write_meta(&name, None, durability);
        }

        let json = serde_json::to_vec(self).map_err(io::Error::from)?;
        store.write_meta(&name, Some(&json), durability)
    }
}

/// Loads the object that a package holds, with what the ledger says about its withdrawal.
pub fn load_with_withdrawal(store: &Store, id: &ObjectId) -> Result<Object, LoadError> {
    let mut object = package::load(store, id)?;
    add_withdrawal(store, &mut object)
        .map_err(|error| LoadError::Unreachable(store.unusable(&error)))?;
    Ok(object)
}

/// Updates an object with what the ledger says about its withdrawal.
///
/// A withdrawal, or the undoing of one, also counts as the object's latest publication.
pub fn add_withdrawal(store: &Store, object: &mut Object) -> Result<()> {
    if let Some(withdrawal) = Withdrawal::read(store, &object.id)? {
        let changed = Timestamp::from_second(withdrawal.changed).unwrap_or_default();

        object.access.is_withdrawn = withdrawal.is_withdrawn;
        object.published = object.published.max(changed);
    }
    Ok(())
}

/// Brings an object's publication record up to date with its access.
///
/// The caller must hold the package's lock, and must have called [`add_withdrawal`] on the object.
pub fn update_publication_record(store: &Store, object: &Object, now: Timestamp) -> Result<()> {
    let before = PublicationRecord::read(store, &object.id)?.unwrap_or_default();
    let public_since = before.public_since(now);
    let mut record = before.clone();

    if access::is_visible(object.access, || now) {
        record.opens = Some(public_since.unwrap_or(now.as_second()));
    } else {
        record.opens = access::opens(object.access).map(Timestamp::as_second);
        if public_since.is_some() {
            record.closed = Some(now.as_second());
        }
    }

    // An object that is no longer public keeps the sets that harvesters knew it by.
    let awaits_first_opening = record.opens.is_some() && record.closed.is_none();
    if record.public_since(now).is_some() || awaits_first_opening {
        record.sets = collection::set_specs(&object.collections);
        record.has_manifest = object.has_canvases();
    }

    if record == before {
        return Ok(());
    }

    // The time of a closing is the one fact that the package cannot give again.
    let durability =
        if record.closed == before.closed { Durability::Unsynced } else { Durability::Synced };
    record.write(store, &object.id, durability)
}

/// Withdraws an object or, if `is_withdrawn` is false, puts it back. Returns whether that changed
/// anything.
///
/// It works on a broken package too, so that a later repair does not bring the object back.
pub fn withdraw(store: &Store, id: &ObjectId, is_withdrawn: bool, now: Timestamp) -> Result<bool> {
    let was_withdrawn = Withdrawal::read(store, id)?.is_some_and(|stored| stored.is_withdrawn);
    if was_withdrawn == is_withdrawn {
        return Ok(false);
    }
    let before = load_with_withdrawal(store, id);

    // This comes before the lock, so that it does not wait for a run that is packing the object.
    write_withdrawal(store, id, is_withdrawn, now)?;

    let _lock = store.lock(id)?;
    let after = load_with_withdrawal(store, id);

    // The earlier state is recorded first, since the record may be missing or out of date.
    for object in [before, after].into_iter().flatten() {
        update_publication_record(store, &object, now)?;
    }
    Ok(true)
}

/// Writes an object's withdrawal file, and leaves its publication record as it is.
pub fn write_withdrawal(
    store: &Store,
    id: &ObjectId,
    is_withdrawn: bool,
    now: Timestamp,
) -> Result<()> {
    let withdrawal = Withdrawal { is_withdrawn, changed: now.as_second() };
    let json = serde_json::to_vec(&withdrawal).map_err(io::Error::from)?;

    store.write_meta(&meta_name(WITHDRAWALS, id), Some(&json), Durability::Synced)
}

/// Records as closed the public objects whose packages were removed by hand.
///
/// `present` lists the packages in the store. The time of the removal is taken from the store's
/// folder, so call this before a new package changes that time.
pub fn close_vanished(store: &Store, present: &[ObjectId], now: Timestamp) -> Result<()> {
    let estimate = last_change(store).unwrap_or(now.as_second());

    for (id, mut record) in find_vanished(store, present, now)? {
        record.closed = record.ended(now, estimate);
        record.opens = None;
        record.write(store, &id, Durability::Synced)?;
    }
    Ok(())
}

/// Lists the objects that were packed here or are public, and whose packages have gone although
/// nobody said so.
///
/// `present` lists the packages in the store.
pub fn missing(store: &Store, present: &[ObjectId], now: Timestamp) -> Result<BTreeSet<ObjectId>> {
    let mut missing = BTreeSet::new();

    for id in absent_ids(store, PACK_CACHE_FOLDER, present)? {
        // Another run may have packed it since the store was listed.
        if store.change_token(&id)?.is_none() {
            missing.insert(id);
        }
    }

    missing.extend(find_vanished(store, present, now)?.into_iter().map(|(id, _)| id));
    Ok(missing)
}

/// Records that a package was removed on purpose, so that it no longer counts as [`missing`].
///
/// `present` lists the packages in the store.
pub fn forget(store: &Store, id: &ObjectId, present: &[ObjectId], now: Timestamp) -> Result<()> {
    close_vanished(store, present, now)?;
    store.write_meta(&meta_name(PACK_CACHE_FOLDER, id), None, Durability::Unsynced)
}

/// Returns when a package was last added or removed, in seconds since 1970, if the store can tell.
pub fn last_change(store: &Store) -> Option<i64> {
    Some(Timestamp::try_from(store.changed()?).ok()?.as_second())
}

/// The content of an object's withdrawal file, which stays when the object is put back.
#[derive(Serialize, Deserialize)]
struct Withdrawal {
    /// Whether the object is withdrawn now.
    #[serde(rename = "withdrawn")]
    is_withdrawn: bool,
    /// When the object was last withdrawn or put back.
    #[serde(rename = "at")]
    changed: i64,
}

impl Withdrawal {
    /// What a file counts as that cannot be parsed. To be safe, it keeps the object withdrawn.
    const UNPARSABLE: Self = Self { is_withdrawn: true, changed: 0 };

    /// Reads an object's withdrawal file, or returns `None` if the object was never withdrawn.
    fn read(store: &Store, id: &ObjectId) -> Result<Option<Self>> {
        let json = store.read_meta(&meta_name(WITHDRAWALS, id))?;
        Ok(json.map(|json| serde_json::from_slice(&json).unwrap_or(Self::UNPARSABLE)))
    }
}

/// Finds the objects that have no package, although their publication records have them as public.
fn find_vanished(
    store: &Store,
    present: &[ObjectId],
    now: Timestamp,
) -> Result<Vec<(ObjectId, PublicationRecord)>> {
    let mut vanished = Vec::new();

    for id in absent_ids(store, PUBLICATION_RECORDS, present)? {
        let Some(record) = PublicationRecord::read(store, &id)? else { continue };

        // Another run may have packed it since the store was listed.
        if record.public_since(now).is_some() && !store.has(&id)? {
            vanished.push((id, record));
        }
    }
    Ok(vanished)
}

/// Lists the ids that have a file in a folder of meta files, and are not among `present`.
fn absent_ids(store: &Store, folder: &str, present: &[ObjectId]) -> Result<Vec<ObjectId>> {
    let present: HashSet<&ObjectId> = present.iter().collect();

    let mut ids = store.meta_ids(folder)?;
    ids.retain(|id| !present.contains(id));
    Ok(ids)
}

/// Returns the name of an object's meta file in a folder, such as `withdrawn/letter-1`.
fn meta_name(folder: &str, id: &ObjectId) -> String {
    format!("{folder}/{id}")
}
