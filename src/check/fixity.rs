//! Verifies the packages of a store against their checksums.

use std::path::{Path, PathBuf};

use jiff::Timestamp;
use rayon::prelude::*;

use crate::finding::{Code, Finding};
use crate::object::ObjectId;
use crate::package::ledger;
use crate::package::verify::{self, Verification};
use crate::settings;
use crate::store::{self, BAG_INFO, METS, Store};

/// The files of which any one shows that a folder is a package, however damaged it is.
const SIGNS_OF_A_PACKAGE: [&str; 4] = [BAG_INFO, METS, "bagit.txt", "manifest-sha256.txt"];

/// Verifies packages side by side, and returns the result for each, in the same order.
///
/// `on_bytes` hears of the bytes that have been read, and `on_package` of each package that is
/// done. The error is that of a store that cannot be used at all.
pub fn verify_packages(
    store: &Store,
    ids: &[ObjectId],
    on_bytes: &(dyn Fn(u64) + Sync),
    on_package: &(dyn Fn() + Sync),
) -> Result<Vec<Verification>, Finding> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(store.parallel_reads())
        .build()
        .map_err(|error| store.unusable(&error))?;

    let verify_package = |id: &ObjectId| {
        let verification = verify::package(store, id, on_bytes);
        on_package();
        verification
    };

    // Packages differ greatly in size, so no thread takes several at once.
    pool.install(|| ids.par_iter().with_max_len(1).map(verify_package).collect())
}

/// Returns the store and the id of a package, given its folder or its `s3://` address. Returns
/// `None` if that is no package.
pub fn package_at(path: &Path) -> Result<Option<(Store, ObjectId)>, Finding> {
    if settings::is_url(path) {
        return package_in_bucket(&path.to_string_lossy());
    }

    let is_package = SIGNS_OF_A_PACKAGE.iter().any(|name| path.join(name).is_file());
    if is_package { store::containing_store(path).map(Some) } else { Ok(None) }
}

/// Returns an error for each package that has gone, and a warning for each whose folder no longer
/// has an id for its name.
pub fn lost_packages(store: &Store, stored_ids: &[ObjectId]) -> Result<Vec<Finding>, Finding> {
    let vanished = ledger::missing(store, stored_ids, Timestamp::now())
        .map_err(|error| store.unusable(&error))?;
    let mut findings = Vec::new();

    for id in vanished {
        let error =
            Finding::error(Code::PackageMissing, &store.package_path(&id), "The package is gone.");
        let fix = format!(
            "Restore it from a backup. If it was removed on purpose, say so with `recto withdraw {id}`."
        );
        findings.push(error.with_fix(fix).about(id));
    }

    for folder in misnamed_packages(store) {
        let message = "The folder's name is no id, so it is neither served nor verified.";
        let fix = "Give it its name back, or move it out of the store.";
        findings.push(Finding::warning(Code::PackageForeign, &folder, message).with_fix(fix));
    }

    Ok(findings)
}

fn package_in_bucket(address: &str) -> Result<Option<(Store, ObjectId)>, Finding> {
    let Some((store_address, name)) = address.trim_end_matches('/').rsplit_once('/') else {
        return Ok(None);
    };
    let Some(id) = ObjectId::parse(name) else { return Ok(None) };

    // In "s3://name", the last segment is the bucket.
    if store_address.ends_with('/') {
        return Ok(None);
    }

    // A refusal counts as no, since keys may be allowed the store's own prefix and nothing above
    // it.
    let store = Store::new(store_address.as_ref())?;
    Ok(if store.has(&id).unwrap_or(false) { Some((store, id)) } else { None })
}

fn misnamed_packages(store: &Store) -> Vec<PathBuf> {
    let Ok(entries) = std::fs::read_dir(store.root()) else { return Vec::new() };

    entries
        .flatten()
        .filter(|entry| entry.file_name().to_str().and_then(ObjectId::parse).is_none())
        .map(|entry| entry.path())
        .filter(|folder| folder.join(METS).is_file())
        .collect()
}
