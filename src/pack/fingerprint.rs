//! Remembers what the last packing of an object saw, so that the next need not read what has not
//! changed.
//!
//! This is only a cache. Without it, the same is found out by reading the files.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::Batch;
use crate::object::{Checksum, ObjectId};
use crate::package::ledger::PACK_CACHE_FOLDER;
use crate::plan::{Plan, PlannedFile};
use crate::store::{ChangeToken, Durability, Store};

/// What the last packing of one object saw. It is stored as JSON in a meta file.
#[derive(Default, Serialize, Deserialize)]
pub struct PackCache {
    /// The fingerprint of the plan. It is missing where packing the same again may do more.
    plan: Option<ChangeToken>,
    /// The fingerprint of the package's files, when they were known to be whole.
    package: Option<ChangeToken>,
    /// The SHA-256 of each source file, by its stamp and its path in the package.
    files: HashMap<ChangeToken, String>,
}

impl PackCache {
    /// Reads an object's cache. One that is missing or unreadable is empty.
    pub fn read(store: &Store, id: &ObjectId) -> Self {
        let bytes = store.read_meta(&meta_name(id)).ok().flatten();

        bytes.and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default()
    }

    /// Writes the cache for a package that has just been committed. A failure costs only time
    /// later.
    ///
    /// `checksums` go with the plan's files. `is_complete` is false where a derivative could not be
    /// made.
    pub fn write(
        batch: &Batch<'_>,
        plan: &Plan,
        id: &ObjectId,
        checksums: &[Checksum],
        is_complete: bool,
    ) {
        let reliable_files =
            plan.files.iter().zip(checksums).filter(|(file, _)| file.is_stamp_reliable);
        let cache = Self {
            plan: if is_complete { plan_fingerprint(batch, plan) } else { None },
            package: package_fingerprint(batch.store, id),
            files: reliable_files
                .filter_map(|(file, sha256)| Some((file_key(file)?, sha256.to_string())))
                .collect(),
        };

        if let Ok(bytes) = serde_json::to_vec(&cache) {
            _ = batch.store.write_meta(&meta_name(id), Some(&bytes), Durability::Unsynced);
        }
    }

    /// Whether the package was made of this very plan.
    pub fn is_of(&self, batch: &Batch<'_>, plan: &Plan) -> bool {
        self.plan.is_some() && self.plan == plan_fingerprint(batch, plan)
    }

    /// Whether nothing has touched the package since it was known to be whole.
    pub fn is_untouched(&self, store: &Store, id: &ObjectId) -> bool {
        self.package.is_some() && self.package == package_fingerprint(store, id)
    }

    /// Returns a source file's checksum, if the file is as it was at the last packing.
    pub fn checksum_of(&self, file: &PlannedFile) -> Option<Checksum> {
        Checksum::parse(self.files.get(&file_key(file)?)?)
    }
}

fn meta_name(id: &ObjectId) -> String {
    format!("{PACK_CACHE_FOLDER}/{id}")
}

fn file_key(file: &PlannedFile) -> Option<ChangeToken> {
    Some(ChangeToken::of(&(file.stamp?, &file.target)))
}

fn package_fingerprint(store: &Store, id: &ObjectId) -> Option<ChangeToken> {
    store.files(id).ok().map(|files| ChangeToken::of(&files))
}

/// Returns a hash of all that a package is made from, unless some file may change without showing
/// it.
fn plan_fingerprint(batch: &Batch<'_>, plan: &Plan) -> Option<ChangeToken> {
    let files: Vec<ChangeToken> = plan.files.iter().map(file_fingerprint).collect::<Option<_>>()?;

    let profile = plan.profile.as_ref().map(|profile| &profile.name);
    let description = (
        &plan.record,
        &plan.staff_record,
        profile,
        plan.access,
        &plan.collections,
        &plan.providers,
        &plan.origin,
    );
    let structure = (&plan.pages, &plan.preview, &plan.labels, &plan.tracks, &plan.parts);

    let has_ffmpeg = !plan.tracks.is_empty() && batch.ffmpeg.is_installed();
    let tools = (env!("CARGO_PKG_VERSION"), batch.ocr, batch.checksums, has_ffmpeg);

    Some(ChangeToken::of(&(files, description, structure, tools)))
}

fn file_fingerprint(file: &PlannedFile) -> Option<ChangeToken> {
    if !file.is_stamp_reliable {
        return None;
    }

    let usage = &file.usage;
    let expected: Vec<_> =
        file.expected_checksums.iter().map(|expected| &expected.digest).collect();
    let role = (
        &file.target,
        &file.mime,
        usage.public,
        usage.master,
        usage.access_copy,
        usage.language,
        file.withheld,
    );

    Some(ChangeToken::of(&(file.stamp, &file.content, expected, role)))
}
