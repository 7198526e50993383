//! What the last packing of an object saw, so that the next need not read what has not changed. It
//! is a cache: without it, the same is found out by reading.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::Batch;
use crate::media::recording::ffmpeg;
use crate::object::{Checksum, ObjectId, PackagePath};
use crate::package::ledger::SEEN;
use crate::plan::Plan;
use crate::plan::stamp::Stamp;
use crate::store::{ChangeToken, Durability, Store};

#[derive(Default, Serialize, Deserialize)]
pub struct PackCache {
    /// None where packing the same again may do more.
    plan: Option<ChangeToken>,
    package: Option<ChangeToken>,
    /// The SHA-256 of each source.
    files: HashMap<ChangeToken, String>,
}

impl PackCache {
    pub fn read(store: &Store, id: &ObjectId) -> Self {
        let bytes = store.read_meta(&format!("{SEEN}/{id}")).ok().flatten();
        bytes.and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default()
    }

    /// Whether the package was made of this very plan.
    pub fn is_of(&self, batch: &Batch<'_>, plan: &Plan) -> bool {
        self.plan.is_some() && self.plan == fingerprint(batch, plan)
    }

    /// Whether nothing has touched the package since it was known to be whole.
    pub fn is_untouched(&self, store: &Store, id: &ObjectId) -> bool {
        self.package.is_some() && self.package == listing(store, id)
    }

    pub fn checksum(&self, stamp: Stamp, target: &PackagePath) -> Option<Checksum> {
        Checksum::parse(self.files.get(&stamp.key(target))?)
    }

    /// `checksums` go with the plan's files. `is_complete` is false where something could not be made.
    pub fn write(
        batch: &Batch<'_>,
        plan: &Plan,
        id: &ObjectId,
        checksums: &[Checksum],
        is_complete: bool,
    ) {
        let telling = plan.files.iter().zip(checksums).filter(|(file, _)| file.is_stamp_reliable);
        let seen = Self {
            plan: fingerprint(batch, plan).filter(|_| is_complete),
            package: listing(batch.store, id),
            files: telling
                .filter_map(|(file, sha256)| {
                    Some((file.stamp?.key(&file.target), sha256.to_string()))
                })
                .collect(),
        };
        _ = serde_json::to_vec(&seen).map(|bytes| {
            batch.store.write_meta(&format!("{SEEN}/{id}"), Some(&bytes), Durability::Unsynced)
        });
    }
}

fn listing(store: &Store, id: &ObjectId) -> Option<ChangeToken> {
    store.files(id).ok().map(|files| ChangeToken::of(&files))
}

/// Of all that a package is made from.
fn fingerprint(batch: &Batch<'_>, plan: &Plan) -> Option<ChangeToken> {
    let files = plan.files.iter().map(|file| {
        let what = &file.usage;
        let place = (
            &file.target,
            &file.mime,
            what.public,
            what.master,
            what.access_copy,
            what.language,
            file.withheld,
        );
        file.is_stamp_reliable.then(|| {
            ChangeToken::of(&(
                file.stamp,
                &file.content,
                &file.claims.iter().map(|claim| &claim.digest).collect::<Vec<_>>(),
                place,
            ))
        })
    });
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
    let structure =
        (&plan.pictures, plan.pages, plan.preview, &plan.labels, &plan.tracks, &plan.parts);
    let means = (
        env!("CARGO_PKG_VERSION"),
        batch.ocr,
        batch.checksums,
        !plan.tracks.is_empty() && ffmpeg::is_installed(),
    );
    Some(ChangeToken::of(&(files.collect::<Option<Vec<_>>>()?, description, structure, means)))
}

impl Stamp {
    fn key(self, target: &PackagePath) -> ChangeToken {
        ChangeToken::of(&(self, target))
    }
}
