//! Compares a batch with the store, and writes nothing.

use std::collections::HashSet;

use super::batch::Packable;
use super::compare::{Changes, Comparison};
use super::previous::PreviousPackage;
use super::store_index::StoreIndex;
use super::{Batch, Status, source_file};
use crate::cancel::Cancel;
use crate::finding::Finding;
use crate::object::{Checksum, ObjectId};
use crate::plan::Plan;
use crate::{store, threads};

/// What packing one plan would come to.
pub struct Forecast {
    /// An index into the batch's plans.
    pub plan: usize,
    /// [`Status::Failed`] if the store would refuse it.
    pub status: Status,
    /// What would change in the store. It is missing where the stored package cannot be read.
    pub changes: Option<Changes>,
    /// The warnings that packing would give, or the reason for its refusal.
    pub findings: Vec<Finding>,
}

impl Batch<'_> {
    /// Returns a forecast for each plan that has no error, as far as it gets before any cancel.
    ///
    /// The error is that of a store that cannot be used at all.
    pub fn forecast(&self) -> store::Result<Vec<Forecast>> {
        let stored_ids = self.store.ids()?;
        let store_index = StoreIndex::new(self.store, &stored_ids, self.plans);
        store_index.note_withheld_files(&HashSet::new());

        let forecasts = threads::map(&self.packable(), self.parallel_reads(), |packable| {
            self.forecast_one(*packable, &store_index)
        });
        Ok(forecasts.into_iter().flatten().collect())
    }

    fn forecast_one(
        &self,
        packable: Packable<'_>,
        store_index: &StoreIndex<'_>,
    ) -> Option<Forecast> {
        let Packable { index, plan, id } = packable;
        let mut forecast =
            Forecast { plan: index, status: Status::Planned, changes: None, findings: Vec::new() };
        self.cancel.check().ok()?;

        if let Err(refusal) = self.compare(plan, id, store_index, &mut forecast) {
            forecast.status = Status::Failed;
            forecast.findings = vec![refusal];
        }
        for finding in &mut forecast.findings {
            finding.object = Some(id.to_string());
        }

        // A comparison that a cancel has cut short says nothing.
        self.cancel.check().ok()?;
        Some(forecast)
    }

    /// Fills in a forecast. The error is the finding with which packing would be refused.
    fn compare(
        &self,
        plan: &Plan,
        id: &ObjectId,
        store_index: &StoreIndex<'_>,
        forecast: &mut Forecast,
    ) -> Result<(), Finding> {
        store_index.check_case(id, plan)?;
        if self.is_up_to_date(plan, id, store_index) {
            forecast.changes = Some(Changes::default());
            return Ok(());
        }

        let previous = PreviousPackage::load(self, id, plan)?;
        let Some(before) = previous.replaced() else {
            forecast.changes =
                Some(Changes { is_new: !store_index.has(id), ..Changes::of_new_object(plan) });

            let checksum_of =
                |file: usize| store_index.checksum_if_familiar(&plan.files[file], self.cancel);
            return store_index.check_not_closed_elsewhere(plan, self.policy, &checksum_of);
        };

        let checksums = known_checksums(plan, &previous, self.cancel)?;
        let comparison = Comparison { before, plan, checksums: &checksums, is_dry_run: true };
        let mut changes = comparison.changes();
        if !previous.damage.is_empty() {
            changes.changed.push("the package, which is damaged and would be mended".to_owned());
        }
        forecast.changes = Some(changes);

        comparison.allow(self.policy, &|checksum| store_index.is_common(id, checksum))?;
        forecast.findings = comparison.warnings(self.store);
        Ok(())
    }
}

/// Returns the checksum of each of the plan's files that the package may have.
///
/// A file is read only if the package has one of its size, and the last run has not seen it as it
/// is now.
fn known_checksums(
    plan: &Plan,
    previous: &PreviousPackage,
    cancel: &Cancel,
) -> Result<Vec<Option<Checksum>>, Finding> {
    let mut checksums = Vec::new();

    for file in &plan.files {
        checksums.push(match previous.cache.checksum_of(file) {
            None if previous.has_size(file.size) => Some(source_file::checksum(file, cancel)?),
            cached => cached,
        });
    }

    Ok(checksums)
}
