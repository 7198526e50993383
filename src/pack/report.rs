//! The result of an ingest.

use serde::Serialize;

use super::Changes;
use super::closing::Closed;
use crate::finding::Finding;
use crate::plan::Plan;

/// What became of one object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// It could be packed, but the run was a dry run, or was cancelled first.
    Planned,
    /// It is new in the store.
    Packed,
    /// Its package has been replaced by a new version.
    Updated,
    /// The store had it just like this already.
    Unchanged,
    /// An error kept it from being packed.
    Failed,
}

/// What an ingest found and did.
pub struct IngestReport {
    /// The plan of each object, in the order of the sources.
    pub plans: Vec<Plan>,
    /// What became of each plan.
    pub statuses: Vec<Status>,
    /// For each plan, what a dry run found that it would change in the store.
    pub changes: Vec<Option<Changes>>,
    /// The stored objects that were made stricter without being packed.
    pub closed: Vec<Closed>,
    /// Every finding of the run.
    pub findings: Vec<Finding>,
    /// How many files were skipped as litter.
    pub litter: usize,
    /// Whether it was a dry run, which writes nothing.
    pub is_dry_run: bool,
    /// Whether a cancel cut it short after planning. The objects that were not finished are still
    /// [`Status::Planned`]. Their packages are as they were, but for any stricter access.
    pub is_cancelled: bool,
}

impl IngestReport {
    /// Makes the report as it is before any packing: each plan is planned, or has failed.
    pub(super) fn new(
        plans: Vec<Plan>,
        findings: Vec<Finding>,
        litter: usize,
        is_dry_run: bool,
    ) -> Self {
        let status = |plan: &Plan| {
            if plan.packable_id().is_some() { Status::Planned } else { Status::Failed }
        };

        Self {
            statuses: plans.iter().map(status).collect(),
            changes: plans.iter().map(|_| None).collect(),
            plans,
            closed: Vec::new(),
            findings,
            litter,
            is_dry_run,
            is_cancelled: false,
        }
    }

    /// Returns how many objects have a status.
    pub fn count(&self, wanted: Status) -> usize {
        self.statuses.iter().filter(|status| **status == wanted).count()
    }

    /// Returns the plans that have not failed.
    pub fn successful_plans(&self) -> impl Iterator<Item = &Plan> {
        let plans = self.plans.iter().zip(&self.statuses);

        plans.filter(|(_, status)| **status != Status::Failed).map(|(plan, _)| plan)
    }

    /// Returns the plans that have failed, before packing or in it.
    pub fn failed_plans(&self) -> impl Iterator<Item = &Plan> {
        let plans = self.plans.iter().zip(&self.statuses);

        plans.filter(|(_, status)| **status == Status::Failed).map(|(plan, _)| plan)
    }

    /// Returns the plans that have changed the store, or would in a dry run.
    pub fn changed_plans(&self) -> impl Iterator<Item = &Plan> {
        let has_changed = |index: &usize| match self.statuses[*index] {
            Status::Packed | Status::Updated => true,
            Status::Planned => self.changes[*index].as_ref().is_some_and(|list| !list.is_empty()),
            Status::Unchanged | Status::Failed => false,
        };

        (0..self.plans.len()).filter(has_changed).map(|index| &self.plans[index])
    }
}
