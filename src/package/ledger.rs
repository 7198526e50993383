//! What a store remembers of objects beside their packages: which are withdrawn, and which have
//! been public, so that harvesters can be told of those that no longer are.

use std::collections::{BTreeSet, HashSet};
use std::io;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::object::{Object, ObjectId};
use crate::store::{Durability, LoadError, Result, Store, WITHDRAWALS};
use crate::{access, package};

/// The folder that has a [`Trace`] for each object that is, was or will be public.
pub const PUBLICATION_RECORDS: &str = "public";
/// The folder that has a file for each object that was packed here.
pub const SEEN: &str = "seen";

/// Times are in seconds since 1970.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct PublicationRecord {
    /// Since when it is public, or when its embargo ends.
    opens: Option<i64>,
    /// When it last ceased to be public.
    closed: Option<i64>,
    pub sets: Vec<String>,
    pub has_manifest: bool,
}

/// Tells the time to the second, or always the one that it was given.
#[derive(Clone, Copy, Default)]
pub struct Clock(pub Option<Timestamp>);

impl Clock {
    pub fn now(self) -> Timestamp {
        self.0.unwrap_or_else(|| {
            Timestamp::from_second(Timestamp::now().as_second()).unwrap_or_default()
        })
    }
}

#[derive(Serialize, Deserialize)]
struct Withdrawal {
    withdrawn: bool,
    at: i64,
}

impl PublicationRecord {
    pub fn read(store: &Store, id: &ObjectId) -> Result<Option<Self>> {
        Ok(store
            .read_meta(&name(PUBLICATION_RECORDS, id))?
            .and_then(|bytes| serde_json::from_slice(&bytes).ok()))
    }

    /// When an object that cannot be seen went, unless it was never public. `unrecorded` is the
    /// time for one whose package was removed by hand.
    pub fn ended(&self, now: Timestamp, unrecorded: i64) -> Option<i64> {
        self.opens
            .filter(|opens| *opens <= now.as_second())
            .map(|opens| unrecorded.max(opens))
            .or(self.closed)
    }

    fn write(&self, store: &Store, id: &ObjectId, care: Durability) -> Result<()> {
        let bytes = self
            .opens
            .or(self.closed)
            .map(|_| serde_json::to_vec(self))
            .transpose()
            .map_err(io::Error::from)?;
        store.write_meta(&name(PUBLICATION_RECORDS, id), bytes.as_deref(), care)
    }
}

/// The object in a package, with what the store knows of its withdrawal.
pub fn current(store: &Store, id: &ObjectId) -> Result<Object, LoadError> {
    let mut object = package::load(store, id)?;
    add_withdrawal(store, &mut object)
        .map_err(|error| LoadError::Unreachable(store.unusable(&error)))?;
    Ok(object)
}

/// A mark that cannot be understood keeps the object down.
pub fn add_withdrawal(store: &Store, object: &mut Object) -> Result<()> {
    if let Some(bytes) = store.read_meta(&name(WITHDRAWALS, &object.id))? {
        let mark = serde_json::from_slice(&bytes).unwrap_or(Withdrawal { withdrawn: true, at: 0 });
        object.access.is_withdrawn = mark.withdrawn;
        object.published =
            object.published.max(Timestamp::from_second(mark.at).unwrap_or_default());
    }
    Ok(())
}

/// Brings an object's trace up to date. The caller has its lock, and has added its withdrawal.
pub fn update_publication_record(store: &Store, object: &Object, now: Timestamp) -> Result<()> {
    let before = PublicationRecord::read(store, &object.id)?.unwrap_or_default();
    let (mut trace, second) = (before.clone(), now.as_second());
    let since = before.opens.filter(|opens| *opens <= second);
    trace.opens = access::opens(object.access).map(Timestamp::as_second);
    if access::is_visible(object.access, || now) {
        trace.opens = since.or(Some(second));
    } else if since.is_some() {
        trace.closed = Some(second);
    }
    // An object that has gone keeps the sets that harvesters knew it by.
    if trace.opens.is_some_and(|opens| opens <= second || trace.closed.is_none()) {
        trace.sets = crate::object::collection::set_specs(&object.collections);
        trace.has_manifest = object.has_canvases();
    }
    let care =
        if trace.closed == before.closed { Durability::Unsynced } else { Durability::Synced };
    if trace == before { Ok(()) } else { trace.write(store, &object.id, care) }
}

/// Takes an object down, or puts it back. False where it was so already. It works on a broken
/// package too, which a later repair must not bring back.
pub fn withdraw(store: &Store, id: &ObjectId, withdrawn: bool, now: Timestamp) -> Result<bool> {
    let old = store.read_meta(&name(WITHDRAWALS, id))?;
    if old.is_some_and(|bytes| {
        serde_json::from_slice(&bytes).map_or(true, |old: Withdrawal| old.withdrawn)
    }) == withdrawn
    {
        return Ok(false);
    }
    let before = current(store, id).ok();
    // The mark does not wait for a run that is packing the object.
    mark(store, id, withdrawn, now)?;
    let _lock = store.lock(id)?;
    before
        .into_iter()
        .chain(current(store, id))
        .try_for_each(|object| update_publication_record(store, &object, now))?;
    Ok(true)
}

pub fn mark(store: &Store, id: &ObjectId, withdrawn: bool, now: Timestamp) -> Result<()> {
    let mark = serde_json::to_vec(&Withdrawal { withdrawn, at: now.as_second() })
        .map_err(io::Error::from)?;
    store.write_meta(&name(WITHDRAWALS, id), Some(&mark), Durability::Synced)
}

/// The objects that are public by their traces, and have no package.
fn vanished(
    store: &Store,
    present: &[ObjectId],
    now: Timestamp,
) -> Result<Vec<(ObjectId, PublicationRecord)>> {
    let (present, mut vanished) = (present.iter().collect::<HashSet<_>>(), Vec::new());
    for id in store.meta_ids(PUBLICATION_RECORDS)?.into_iter().filter(|id| !present.contains(id)) {
        let trace = PublicationRecord::read(store, &id)?
            .filter(|trace| trace.opens.is_some_and(|opens| opens <= now.as_second()));
        // Another run may have packed it since the store was listed.
        if let Some(trace) = trace
            && !store.has(&id)?
        {
            vanished.push((id, trace));
        }
    }
    Ok(vanished)
}

/// Records when packages were removed by hand, before a new one changes the store's own time.
pub fn close_vanished(store: &Store, present: &[ObjectId], now: Timestamp) -> Result<()> {
    let unrecorded = last_change(store).unwrap_or(now.as_second());
    vanished(store, present, now)?.into_iter().try_for_each(|(id, trace)| {
        PublicationRecord { opens: None, closed: trace.ended(now, unrecorded), ..trace }.write(
            store,
            &id,
            Durability::Synced,
        )
    })
}

/// The objects that were packed here or are public, and whose package has gone with nobody's word.
pub fn missing(store: &Store, present: &[ObjectId], now: Timestamp) -> Result<BTreeSet<ObjectId>> {
    let (there, mut missing) = (present.iter().collect::<HashSet<_>>(), BTreeSet::new());
    for id in store.meta_ids(SEEN)?.into_iter().filter(|id| !there.contains(id)) {
        missing.extend(store.change_token(&id)?.is_none().then_some(id));
    }
    missing.extend(vanished(store, present, now)?.into_iter().map(|(id, _)| id));
    Ok(missing)
}

/// Takes note that a package was removed on purpose.
pub fn forget(store: &Store, id: &ObjectId, present: &[ObjectId], now: Timestamp) -> Result<()> {
    close_vanished(store, present, now)?;
    store.write_meta(&name(SEEN, id), None, Durability::Unsynced)
}

pub fn last_change(store: &Store) -> Option<i64> {
    Some(Timestamp::try_from(store.changed()?).ok()?.as_second())
}

fn name(folder: &str, id: &ObjectId) -> String {
    format!("{folder}/{id}")
}
