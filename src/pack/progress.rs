//! How a check or an ingest tells its caller what it is doing.

use std::path::Path;

use super::Status;
use crate::finding::Finding;
use crate::plan::Plan;

/// A listener that hears of the work as it goes, from any thread. Every method does nothing by
/// default.
///
/// The methods are listed in the order of the stages. A check ends after planning.
pub trait Progress: Sync {
    /// Discovery has listed a folder.
    fn folder_read(&self, _folder: &Path) {}

    /// Discovery is over, and this many objects will be planned.
    fn planning_started(&self, _objects: usize) {}

    /// One more object has been planned.
    fn object_planned(&self) {}

    /// Planning is over. These are all the findings so far.
    fn planning_ended(&self, _findings: &[Finding]) {}

    /// Packing begins. A dry run has no such stage.
    fn packing_started(&self, _workload: Workload) {}

    /// Some of the [`Workload::units`] are done, and with them so many pages and tracks.
    fn packing_advanced(&self, _units: u64, _pages_and_tracks: usize) {}

    /// An object has been packed, has been found unchanged, or has failed. The findings are those
    /// that its plan did not have.
    fn object_done(&self, _plan: &Plan, _status: Status, _findings: &[Finding]) {}

    /// Packing is over.
    fn packing_ended(&self) {}

    /// There is a finding outside planning and packing, such as from a dry run's comparison with
    /// the store.
    fn finding(&self, _finding: &Finding) {}
}

/// A listener for a caller that wants only the result.
pub struct NoProgress;

impl Progress for NoProgress {}

/// How much there is to pack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Workload {
    /// The amount of work, in units that each take about the same time.
    pub units: u64,
    /// The number of pages.
    pub pages: usize,
    /// The number of tracks.
    pub tracks: usize,
}
