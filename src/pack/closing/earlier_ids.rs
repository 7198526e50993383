//! The packages that an object left behind when its id changed.
//!
//! A new identifier or a renamed folder makes a new package. What its description closes must be
//! closed in the old package too, or the same scans would stay public there.

use std::collections::HashSet;

use crate::object::{Checksum, ObjectId};
use crate::pack::Batch;
use crate::pack::previous::listed_files;
use crate::pack::store_index::StoreIndex;
use crate::plan::Plan;
use crate::source::closing::Closing;

/// Returns a closing for each package outside the batch that has the same scans as one of the
/// `changed` plans, where that plan limits anything.
pub fn of_earlier_ids(
    batch: &Batch<'_>,
    changed: &[&Plan],
    is_dry_run: bool,
) -> std::io::Result<Vec<Closing>> {
    let mut closings = Vec::new();
    let limiting: Vec<&&Plan> =
        changed.iter().filter(|plan| Closing::of_plan(plan).is_some()).collect();
    if limiting.is_empty() {
        return Ok(closings);
    }

    let stored_ids = batch.store.ids()?;
    let in_batch: HashSet<&ObjectId> = batch.plans.iter().flat_map(|plan| &plan.id).collect();
    if stored_ids.iter().all(|id| in_batch.contains(id)) {
        return Ok(closings);
    }

    let store_index = StoreIndex::new(batch.store, &stored_ids, batch.plans);
    for plan in limiting {
        let Some(id) = &plan.id else { continue };
        let masters: Vec<Option<Checksum>> = if is_dry_run {
            plan.masters()
                .map(|file| store_index.checksum_if_familiar(file, batch.cancel))
                .collect()
        } else {
            let packed = listed_files(batch.store, id, &["master/"]);
            packed.into_iter().map(|(checksum, _)| Some(checksum)).collect()
        };

        for earlier in store_index.with_same_masters(&masters) {
            closings.extend(Closing::of_plan(plan).map(|closing| closing.for_earlier(earlier, id)));
        }
    }

    Ok(closings)
}
