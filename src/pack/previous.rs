//! The package that an id already has, and whether it may be replaced.

use std::collections::HashSet;

use super::plan::Plan;
use crate::finding::{Finding, count};
use crate::object::{Checksum, File, FileGroup, Object, ObjectId};
use crate::package;
use crate::store::Store;

#[derive(Clone, Copy)]
pub struct Permission {
    pub replace: bool,
    /// Whether the object is the only one of its batch.
    pub is_alone: bool,
}

/// None where there is no package, or only a broken one that may go.
pub fn load(
    store: &Store,
    id: &ObjectId,
    plan: &Plan,
    checksums: &[Checksum],
    permission: Permission,
) -> Result<Option<Object>, Finding> {
    if !store.package(id).exists() {
        return Ok(None);
    }
    let before = match package::load(store, id) {
        Err(finding)
            if finding.code == "package-broken" && permission.replace && permission.is_alone =>
        {
            return Ok(None);
        }
        outcome => outcome?,
    };
    let lost = lost_masters(&before, checksums);
    let Some(first) = lost.first() else { return Ok(Some(before)) };
    if lost.len() == before.files_in(FileGroup::Master).count()
        && !(permission.replace && permission.is_alone)
    {
        let message =
            format!("The store has an object \"{id}\" that shares no master with this one.");
        let fix = "If they are different objects, rename this one, or set id_prefix or id_from = \"path\" in a recto.toml. To replace the other, pack this one alone with --replace.";
        return Err(Finding::error("id-taken", &plan.source, message).fix(fix));
    }
    if !permission.replace {
        let message = format!(
            "The package has {} that the source has lost or changed, such as {}.",
            count(lost.len(), "master"),
            first.path.source_name()
        );
        return Err(Finding::error("masters-differ", &plan.source, message)
            .fix("If the source is right, pack it with --replace."));
    }
    Ok(Some(before))
}

/// The masters of `before` whose content no new file has.
pub fn lost_masters<'a>(before: &'a Object, checksums: &[Checksum]) -> Vec<&'a File> {
    let kept: HashSet<_> = checksums.iter().collect();
    before.files_in(FileGroup::Master).filter(|master| !kept.contains(&master.sha256)).collect()
}

/// Whether every file is there, at its size.
pub fn is_whole(store: &Store, object: &Object) -> bool {
    object.files.iter().all(|file| {
        store.path(&object.id, &file.path).metadata().is_ok_and(|found| found.len() == file.size)
    })
}
