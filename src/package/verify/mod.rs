//! Verifies a package: its files against the bag's manifests, and its METS document against both.
//!
//! It goes in two steps. [`inventory`] gathers which files the package has and which it should
//! have. [`compare`] then reads every file, and reports each difference.
//!
//! What is wrong with the package is the result. Throughout this module, an `Err` means only that
//! the store is out of reach.

mod compare;
mod inventory;

use inventory::Inventory;

use crate::finding::Finding;
use crate::object::ObjectId;
use crate::package::check_format;
use crate::store::{LoadError, Store, StoreError};

/// The way out of most findings about a damaged package.
pub const RESTORE_FIX: &str =
    "Restore the package from a backup, or pack its source again with --replace.";

/// The outcome of verifying one package.
#[derive(Default)]
pub struct Verification {
    /// How many of the expected files under `data/` are there.
    pub files: usize,
    /// The total size of those files.
    pub bytes: u64,
    /// All that is wrong with the package. It is empty if the package is intact.
    pub findings: Vec<Finding>,
}

/// Verifies one package. It fails only if the store is out of reach.
///
/// As files are read, `progress` is called with each further number of bytes.
pub fn package(
    store: &Store,
    id: &ObjectId,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<Verification, Finding> {
    loop {
        let token_before = store.change_token(id).ok();
        let verification = verify_once(store, id, progress)?;

        // If another run has replaced the package meanwhile, the findings may be false.
        if !verification.findings.is_empty() && store.change_token(id).ok() != token_before {
            continue;
        }

        let findings = verification.findings.into_iter().map(|finding| finding.about(id));
        return Ok(Verification { findings: findings.collect(), ..verification });
    }
}

impl Verification {
    /// Makes the outcome for a package that is rejected as a whole, with no files counted.
    fn rejected(finding: Finding) -> Self {
        Self { findings: vec![finding], ..Self::default() }
    }
}

/// Verifies a package, assuming that nobody changes it meanwhile.
fn verify_once(
    store: &Store,
    id: &ObjectId,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<Verification, Finding> {
    let format_finding = match check_format(store, id) {
        Ok(()) => None,
        Err(LoadError::Broken(finding)) => Some(finding),
        Err(LoadError::Unsupported(finding)) => return Ok(Verification::rejected(finding)),
        Err(LoadError::Unreachable(finding)) => return Err(finding),
    };

    let files = match store.files(id) {
        Ok(files) => files,
        Err(error @ StoreError::Unreachable(_)) => return Err(store.unusable(&error)),
        Err(error) => {
            let finding = Finding::unreadable(&store.package_path(id), &error);
            return Ok(Verification::rejected(finding));
        }
    };
    let verification = Inventory::gather(store, id, files)?.compare(progress)?;

    // If `bag-info.txt` is missing or altered, the comparison has said so more exactly.
    match format_finding {
        Some(finding) if verification.findings.is_empty() => Ok(Verification::rejected(finding)),
        _ => Ok(verification),
    }
}
