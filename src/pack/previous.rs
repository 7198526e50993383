//! The package that an id already has, and whether it may be replaced.

use std::collections::{HashMap, HashSet};

use super::bag;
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

/// Whether every file is there with the bytes that it should have, so that packing again mends a
/// package that has rotted.
pub fn is_whole(store: &Store, object: &Object) -> bool {
    let checksum = |file: &File| {
        Checksum::of_stream(store.open(&object.id, &file.path).ok()?, drop, |_| Ok(())).ok()
    };
    object.files.iter().all(|file| checksum(file) == Some(file.sha256))
}

/// A notice for what is no master, and would be gone with the old package.
pub fn lost_others(before: &Object, plan: &Plan, checksums: &[Checksum]) -> Option<Finding> {
    let (names, kept): (HashSet<_>, HashSet<_>) =
        (plan.files.iter().map(|file| &file.target).collect(), checksums.iter().collect());
    let is_lost = |file: &&File| {
        matches!(file.group, FileGroup::Text | FileGroup::Attachment)
            && !names.contains(&file.path)
            && !kept.contains(&file.sha256)
    };
    let lost: Vec<&File> = before.files.iter().filter(is_lost).collect();
    let message = format!(
        "The package no longer has {} that the source has lost, such as {}.",
        count(lost.len(), "file"),
        lost.first()?.path.source_name()
    );
    Some(Finding::warning("files-removed", &plan.source, message))
}

/// For each master in the store but outside this batch, by its checksum, the object that has it.
/// It reads only the bags' manifests.
pub fn masters_elsewhere(store: &Store, plans: &[Plan]) -> HashMap<Checksum, ObjectId> {
    let own: HashSet<&ObjectId> = plans.iter().filter_map(|plan| plan.id.as_ref()).collect();
    let mut masters = HashMap::new();
    for id in store.ids().unwrap_or_default().into_iter().filter(|id| !own.contains(id)) {
        let manifest =
            std::fs::read_to_string(store.package(&id).join(bag::MANIFEST)).unwrap_or_default();
        masters.extend(manifest.lines().filter_map(|line| {
            Some((Checksum::parse(line.split_once("  data/master/")?.0)?, id.clone()))
        }));
    }
    masters
}
