//! The history of a package: a record of each replaced version, and a copy of each file that left.
//!
//! ```text
//! .recto/history/ID/v1.json           the record of the first version that was replaced
//! .recto/history/ID/files/SHA256      a file that a later version no longer has
//! .recto/history/.withheld/SHA256     a note that such a file was withheld
//! ```
//!
//! `packages/README.md` specifies the layout. All of it is written before the package is swapped,
//! so a run that is killed at any moment loses no version.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::bag;
use crate::litter::is_litter;
use crate::object::{Checksum, Digests, Object, ObjectId, PackagePath, nfc};
use crate::store::{BAG_INFO, Durability, HISTORY, META_FOLDER, METS, Result, Store, payload_path};

/// The folder in the history that has a note, named by its SHA-256, for each file that was withheld
/// when it left its package. The note holds the object's id.
const WITHHELD_NOTES: &str = ".withheld";

/// A package that is about to be replaced, and the version that takes its place.
pub struct Replacement<'a> {
    /// The object in the old version, or `None` if its METS document cannot be read.
    pub before: Option<&'a Object>,
    /// The object in the new version.
    pub after: &'a Object,
    /// The paths, from the top of the package, of the files that the new version takes over.
    pub carried_over: HashSet<&'a str>,
    /// The time of the replacement.
    pub now: Timestamp,
}

/// Returns the folder that holds an object's history, as text for a message.
pub fn folder(store: &Store, id: &ObjectId) -> String {
    store.root().join(META_FOLDER).join(HISTORY).join(id.as_str()).display().to_string()
}

/// Saves to the history all that a replacement displaces, with a record of the old version.
///
/// Returns the paths of the displaced files from the top of the package, except for the METS
/// document. The caller must hold the package's lock.
pub fn save_replaced_version(store: &Store, replacement: &Replacement<'_>) -> Result<Vec<String>> {
    let &Replacement { before, after, now, .. } = replacement;
    let id = &after.id;
    let remaining: HashSet<Checksum> =
        after.files.iter().filter(|file| file.is_supplied()).map(|file| file.sha256).collect();

    let SavedFiles { state, mut displaced } = save_files(store, replacement, &remaining)?;
    if let Some(before) = before {
        for checksum in withheld_checksums(before).difference(&remaining) {
            let note = format!("{HISTORY}/{WITHHELD_NOTES}/{checksum}");
            store.write_meta(&note, Some(id.as_str().as_bytes()), Durability::Synced)?;
        }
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

/// Lists the files that were withheld when they left a package, each with that package's id.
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

/// Returns the checksums of the files that an object withholds, not counting derivatives.
pub fn withheld_checksums(object: &Object) -> HashSet<Checksum> {
    object.supplied_withheld_files().map(|file| file.sha256).collect()
}

/// The record of one version, with the fields of a version in an OCFL inventory.
#[derive(Serialize, Deserialize)]
struct VersionRecord {
    /// When the version was written. It is absent if its METS document could not be read.
    #[serde(skip_serializing_if = "Option::is_none")]
    created: Option<String>,
    /// When the next version took its place.
    replaced: String,
    /// The detail of the version's last event, which says how it came about.
    message: String,
    /// The version's files.
    state: PathsByChecksum,
}

/// The paths from the top of the package of a version's files, by SHA-256. Files that can be made
/// again are left out.
type PathsByChecksum = BTreeMap<String, Vec<String>>;

/// The outcome of going through the files of a version that is being replaced.
#[derive(Default)]
struct SavedFiles {
    /// The version's files, whether they stay or leave.
    state: PathsByChecksum,
    /// The paths of the files that were copied to the history.
    displaced: Vec<String>,
}

/// Copies to the history each file of the old version whose checksum is not among `remaining`.
fn save_files(
    store: &Store,
    replacement: &Replacement<'_>,
    remaining: &HashSet<Checksum>,
) -> Result<SavedFiles> {
    let id = &replacement.after.id;
    let old_files = replacement.before.iter().flat_map(|object| &object.files);
    let checksums_in_mets: HashMap<String, Checksum> =
        old_files.map(|file| (payload_path(&file.path), file.sha256)).collect();

    let mut saved = SavedFiles::default();
    for file in store.files(id)? {
        let checksum_in_mets =
            checksums_in_mets.get(&file.path).or_else(|| checksums_in_mets.get(&nfc(&file.path)));
        let is_stray_litter =
            checksum_in_mets.is_none() && file.path.rsplit('/').next().is_some_and(is_litter);
        if !file.is_regular_file || is_stray_litter || can_be_made_again(&file.path) {
            continue;
        }

        // A file that leaves is read, since it may not be what METS says.
        let checksum = match checksum_in_mets {
            Some(checksum) if replacement.carried_over.contains(&*file.path) => *checksum,
            _ => Digests::read(store.open(id, &file.path)?.into_whole()?, &[])?.sha256,
        };

        if !remaining.contains(&checksum) {
            store.copy_to_meta(id, &file.path, &format!("{HISTORY}/{id}/files/{checksum}"))?;
            saved.displaced.push(file.path.clone());
        }
        saved.state.entry(checksum.to_string()).or_default().push(file.path);
    }
    Ok(saved)
}

/// Returns whether a file of a package is a derivative, or one of the bag's tag files.
fn can_be_made_again(path: &str) -> bool {
    match path.strip_prefix("data/") {
        Some(payload) => PackagePath::parse(payload).is_some_and(|path| !path.is_supplied()),
        None => [bag::DECLARATION.0, BAG_INFO].contains(&path) || bag::algorithm_of(path).is_some(),
    }
}

/// Writes the record of a version under the next free number.
///
/// If the last record lists the same files, it is overwritten instead. A run wrote it that was then
/// killed before it swapped the package.
fn write_record(store: &Store, id: &ObjectId, record: &VersionRecord) -> Result<()> {
    let mut number = 1;
    let mut last_json = None;
    while let Some(json) = store.read_meta(&record_name(id, number))? {
        last_json = Some(json);
        number += 1;
    }

    let last: Option<VersionRecord> = last_json.and_then(|json| serde_json::from_slice(&json).ok());
    if last.is_some_and(|last| last.state == record.state) {
        number -= 1;
    }

    let json = serde_json::to_vec_pretty(record).map_err(io::Error::from)?;
    store.write_meta(&record_name(id, number), Some(&json), Durability::Synced)
}

/// Returns the name of the meta file that holds the record of a version. Numbers begin at 1.
fn record_name(id: &ObjectId, number: u32) -> String {
    format!("{HISTORY}/{id}/v{number}.json")
}
