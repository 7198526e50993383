//! Checks the objects of a store, by what their METS documents say.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::subject::profile_for;
use crate::access::{self, ObjectView, Viewer};
use crate::cancel::Cancel;
use crate::describe::audit;
use crate::describe::profile::Profile;
use crate::finding::{Finding, Location};
use crate::object::{File, FileGroup, Object};
use crate::package::{self, ledger};
use crate::plan::RunError;
use crate::plan::quality::{self, Scan};
use crate::store::{METS, Store, payload_path};
use crate::{settings, threads};

/// Whether a path is a store, and not a source. A folder of packages that were copied by hand
/// counts.
pub fn is_store(root: &Path) -> bool {
    if settings::is_url(root) {
        return true;
    }
    let Ok(store) = Store::new(root) else { return false };

    store.exists()
        || store
            .ids()
            .is_ok_and(|ids| ids.first().is_some_and(|id| package::load(&store, id).is_ok()))
}

/// Loads every object of a store, in order. Returns them, and an error for each package that cannot
/// be read.
pub fn load_all(
    store: &Store,
    cancel: &Cancel,
) -> Result<(Vec<ObjectView>, Vec<Finding>), RunError> {
    let ids = store.sorted_ids()?;
    let outcomes = threads::try_map(&ids, store.parallel_reads(), |id| {
        cancel.check().map(|()| ledger::load_with_withdrawal(store, id))
    })?;

    let mut objects = Vec::new();
    let mut errors = Vec::new();
    for outcome in outcomes {
        match outcome {
            Ok(object) => objects.push(access::view(object, Viewer::Checker)),
            Err(error) => errors.push(error.into()),
        }
    }

    Ok((objects, errors))
}

/// Checks one object's description against its profile, and its scans against each other.
pub fn check_object(
    store: &Store,
    object: &Object,
    chosen_profile: Option<&Arc<Profile>>,
) -> Vec<Finding> {
    let mets = Location::from(&store.package_path(&object.id).join(METS));
    let profile = profile_for(object, chosen_profile);
    let mut findings =
        audit::check_supplied_record(&object.record, object.staff_record.as_ref(), &profile, &mets);

    let masters: Vec<(PathBuf, &File)> = object
        .files_in(FileGroup::Master)
        .map(|file| (path_of(store, object, file), file))
        .collect();
    let scans: Vec<Scan<'_>> =
        masters.iter().map(|(path, file)| Scan { path, facts: file.images.first() }).collect();
    findings.extend(quality::irregularities(&scans));

    findings.into_iter().map(|finding| finding.about(&object.id)).collect()
}

/// Returns a warning for each master that has the same bytes as an earlier one, in any object.
pub fn duplicate_masters(store: &Store, objects: &[ObjectView]) -> Vec<Finding> {
    let masters: Vec<(&ObjectView, &File)> = objects
        .iter()
        .flat_map(|object| object.files_in(FileGroup::Master).map(move |file| (object, file)))
        .collect();

    let mut groups =
        quality::groups_of_equals(masters.iter().map(|(_, file)| file.sha256).zip(0..));
    groups.sort();

    let mut warnings = Vec::new();
    for group in groups {
        let (first_object, first_file) = masters[group[0]];
        let first_path = path_of(store, first_object, first_file);

        for (object, file) in group[1..].iter().map(|later| masters[*later]) {
            warnings.push(
                quality::duplicate_warning(&path_of(store, object, file), &first_path)
                    .about(&object.id),
            );
        }
    }

    warnings
}

/// Returns what a message calls a file of a package.
fn path_of(store: &Store, object: &Object, file: &File) -> PathBuf {
    store.package_path(&object.id).join(payload_path(&file.path))
}
