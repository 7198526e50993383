//! The history of a package: a record of each version that was replaced, and each file that left.
//!
//! `packages/README.md` specifies the layout. All of it is written before the package is swapped,
//! so a run that is killed at any moment loses no version.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::bag;
use crate::object::{Checksum, Digests, Object, ObjectId, PackagePath, nfc};
use crate::store::{
    BAG_INFO, Blob, Durability, HISTORY, META_FOLDER, METS, Result, Store, payload_path,
};

/// The folder in the history that has a note, named by its SHA-256, for each file that was withheld
/// when it left its package. The note holds the object's id.
const WITHHELD_NOTES: &str = ".withheld";

/// The record of one version, with the fields of a version in an OCFL inventory.
#[derive(Serialize, Deserialize)]
struct VersionRecord {
    /// When the version was written. It is absent if its METS could not be read.
    #[serde(skip_serializing_if = "Option::is_none")]
    created: Option<String>,
    /// When the next version took its place.
    replaced: String,
    message: String,
    /// By SHA-256, the paths from the top of the package of all its files but derivatives.
    state: BTreeMap<String, Vec<String>>,
}

/// The package that is about to be replaced, and what takes its place.
pub struct Replacement<'a> {
    /// None where its METS cannot be read.
    pub before: Option<&'a Object>,
    pub after: &'a Object,
    /// The paths, from the top of the package, of the files that the new version takes over.
    pub carried_over: HashSet<&'a str>,
    pub now: Timestamp,
}

/// Where the history of an object is, for a message.
pub fn folder(store: &Store, id: &ObjectId) -> String {
    store.root().join(META_FOLDER).join(HISTORY).join(id.as_str()).display().to_string()
}

/// Keeps all that the replacement displaces, and returns the paths of those files from the top of
/// the package. The caller has the package's lock.
pub fn keep(store: &Store, replacement: &Replacement<'_>) -> Result<Vec<String>> {
    let Replacement { before, after, carried_over, now } = replacement;
    let id = &after.id;

    let listed = before.iter().flat_map(|object| &object.files);
    let recorded: HashMap<String, Checksum> =
        listed.map(|file| (payload_path(&file.path), file.sha256)).collect();
    let still_there: HashSet<Checksum> =
        after.files.iter().filter(|file| file.is_supplied()).map(|file| file.sha256).collect();

    let mut state: BTreeMap<String, Vec<String>> = BTreeMap::new();
    let mut displaced = Vec::new();
    for file in store.files(id)? {
        let listed_checksum = recorded.get(&file.path).or_else(|| recorded.get(&nfc(&file.path)));
        let is_litter = listed_checksum.is_none()
            && file.path.rsplit('/').next().is_some_and(crate::litter::is_litter);
        if !file.is_plain || is_litter || can_be_made_again(&file.path) {
            continue;
        }

        // A file that leaves is read, since it may not be what METS says.
        let checksum = match listed_checksum {
            Some(checksum) if carried_over.contains(&*file.path) => *checksum,
            _ => Digests::read(store.open(id, &file.path).and_then(Blob::into_whole)?, &[])?.sha256,
        };

        if !still_there.contains(&checksum) {
            store.copy_to_meta(id, &file.path, &format!("{HISTORY}/{id}/files/{checksum}"))?;
            displaced.push(file.path.clone());
        }
        state.entry(checksum.to_string()).or_default().push(file.path);
    }

    let withheld = before.iter().flat_map(|object| withheld_checksums(object));
    for checksum in withheld.filter(|checksum| !still_there.contains(checksum)) {
        let note = format!("{HISTORY}/{WITHHELD_NOTES}/{checksum}");
        store.write_meta(&note, Some(id.as_str().as_bytes()), Durability::Synced)?;
    }

    let last_event = before.and_then(|object| object.events.last());
    let record = VersionRecord {
        created: before.map(|object| object.modified.to_string()),
        replaced: now.to_string(),
        message: last_event.map(|event| event.detail.clone()).unwrap_or_default(),
        state,
    };
    write_record(store, id, &record)?;

    displaced.retain(|path| path != METS);
    Ok(displaced)
}

/// The files that were withheld when they left a package, each with that package's id.
pub fn withheld_files(store: &Store) -> Result<Vec<(Checksum, ObjectId)>> {
    let folder = format!("{HISTORY}/{WITHHELD_NOTES}");
    let mut files = Vec::new();

    for name in store.meta_ids(&folder)? {
        let note = store.read_meta(&format!("{folder}/{name}"))?.unwrap_or_default();
        let id = ObjectId::parse(&String::from_utf8_lossy(&note));

        files.extend(Checksum::parse(name.as_str()).zip(id));
    }

    Ok(files)
}

/// The checksums of the files from its source that an object withholds.
pub fn withheld_checksums(object: &Object) -> HashSet<Checksum> {
    object.supplied_withheld_files().map(|file| file.sha256).collect()
}

/// Whether a file of a package is a derivative, or one of the bag's own lists.
fn can_be_made_again(path: &str) -> bool {
    match path.strip_prefix("data/") {
        Some(payload) => PackagePath::parse(payload).is_some_and(|path| !path.is_supplied()),
        None => [bag::DECLARATION.0, BAG_INFO].contains(&path) || bag::algorithm_of(path).is_some(),
    }
}

/// Gives the record the next number. A run that was killed before its swap may have written it.
fn write_record(store: &Store, id: &ObjectId, record: &VersionRecord) -> Result<()> {
    let name = |number: u32| format!("{HISTORY}/{id}/v{number}.json");
    let mut number = 1;
    let mut last = None;

    while let Some(bytes) = store.read_meta(&name(number))? {
        last = Some(bytes);
        number += 1;
    }

    let last: Option<VersionRecord> = last.and_then(|bytes| serde_json::from_slice(&bytes).ok());
    if last.is_some_and(|last| last.state == record.state) {
        number -= 1;
    }
    store.write_meta(
        &name(number),
        Some(&serde_json::to_vec_pretty(record).map_err(io::Error::from)?),
        Durability::Synced,
    )
}
