//! Compares a batch with the store, and writes nothing.

use super::compare::{Changes, Comparison};
use super::previous::PreviousPackage;
use super::store_index::StoreIndex;
use super::{Batch, Status, job};
use crate::finding::Finding;
use crate::object::{Checksum, ObjectId};
use crate::plan::Plan;
use crate::threads;

/// What packing one plan would come to.
pub struct Forecast {
    /// An index into the batch's plans.
    pub plan: usize,
    /// [`Status::Failed`] if the store would refuse it.
    pub status: Status,
    /// None where the stored package cannot be read.
    pub changes: Option<Changes>,
    pub findings: Vec<Finding>,
}

impl Batch<'_> {
    /// A forecast for each sound plan. The error is that of a store that cannot be used at all.
    pub fn forecast(&self) -> std::io::Result<Vec<Forecast>> {
        let present = self.store.ids()?;
        let neighbours = StoreIndex::new(self.store, &present, self.plans);
        neighbours.note_withheld_files(&std::collections::HashSet::new());

        let forecast = |(index, plan, id): &(usize, &Plan, &ObjectId)| {
            let mut forecast = Forecast {
                plan: *index,
                status: Status::Planned,
                changes: None,
                findings: Vec::new(),
            };

            if let Err(refusal) = self.compare(plan, id, &neighbours, &mut forecast) {
                forecast.status = Status::Failed;
                forecast.findings = vec![refusal];
            }
            for finding in &mut forecast.findings {
                finding.object = Some(id.to_string());
            }
            forecast
        };
        Ok(threads::map(&self.sound_plans(), self.store.readers(), forecast))
    }

    fn compare(
        &self,
        plan: &Plan,
        id: &ObjectId,
        neighbours: &StoreIndex<'_>,
        forecast: &mut Forecast,
    ) -> Result<(), Finding> {
        neighbours.check_case(id, plan)?;
        if self.is_up_to_date(plan, id, neighbours) {
            forecast.changes = Some(Changes::default());
            return Ok(());
        }

        let earlier = PreviousPackage::load(self, id, plan)?;
        let Some(before) = earlier.replaced() else {
            forecast.changes =
                Some(Changes { is_new: !neighbours.has(id), ..Changes::of_new_object(plan) });

            let checksum_of = |file: usize| neighbours.checksum_if_familiar(&plan.files[file]);
            return neighbours.check_not_closed_elsewhere(plan, self.permission, &checksum_of);
        };

        let checksums = known_checksums(plan, &earlier)?;
        let comparison = Comparison { before, plan, checksums: &checksums, is_dry_run: true };
        let mut changes = comparison.changes();
        if !earlier.damage.is_empty() {
            changes.changed.push("the package, which is damaged and would be mended".to_owned());
        }
        forecast.changes = Some(changes);

        comparison.allow(self.permission, &|checksum| neighbours.is_common(id, checksum))?;
        forecast.findings = comparison.warnings(self.store);
        Ok(())
    }
}

/// The checksum of each of the plan's files that the package may have. A file is read only if the
/// package has one of its size, and the last run has not seen it as it is now.
fn known_checksums(
    plan: &Plan,
    earlier: &PreviousPackage,
) -> Result<Vec<Option<Checksum>>, Finding> {
    let mut checksums = Vec::new();

    for file in &plan.files {
        let seen = file.stamp.and_then(|stamp| earlier.seen.checksum(stamp, &file.target));

        checksums.push(match seen {
            None if earlier.has_size(file.size) => Some(job::checksum(file)?),
            seen => seen,
        });
    }

    Ok(checksums)
}
