//! Does the work of a batch. Copies and pyramids of all objects form one queue, so that every core
//! is busy whether the batch is one book or a thousand photographs.

use std::sync::{Arc, Mutex};

use serde::Serialize;

use super::fingerprint::PackCache;
use super::job::{Job, Step};
use super::previous::OverwritePolicy;
use super::store_index::StoreIndex;
use crate::finding::Finding;
use crate::media::MemoryBudget;
use crate::object::{Algorithm, ObjectId, Size};
use crate::package::ledger::{self, Clock};
use crate::plan::Plan;
use crate::store::{Staging, Store};
use crate::threads::{self, lock};

/// What pictures in work may hold between them, unless one alone needs more.
const MEMORY: u64 = 1536 << 20;
/// For the estimate of a PDF page's work, whose size is known only when it is rendered.
const USUAL_PAGE: Size = Size::new(2500, 3500);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// A dry run would pack it.
    Planned,
    Packed,
    Updated,
    Unchanged,
    Failed,
}

/// Hears of the work as it goes, from any thread.
pub trait Progress: Sync {
    /// Some `work` of [`Batch::work`] is over, and with it so many pages and tracks.
    fn advance(&self, work: u64, counted: usize);

    /// `findings` are those that the plan did not have.
    fn finish(&self, plan: usize, status: Status, findings: Vec<Finding>);
}

pub struct Batch<'a> {
    pub plans: &'a [Plan],
    pub store: &'a Store,
    pub permission: OverwritePolicy,
    /// Tesseract's languages, for pages that have no text.
    pub ocr: Option<&'a str>,
    /// To be recorded beside SHA-256.
    pub checksums: &'a [Algorithm],
    pub clock: Clock,
}

impl Batch<'_> {
    /// The amount of work, in units that take about equal time.
    pub fn work(&self) -> u64 {
        self.plans.iter().filter(|plan| plan.packable_id().is_some()).map(whole_weight).sum()
    }

    /// Packs every sound plan. The error is that of a store that cannot be used at all.
    pub fn run(&self, staging: &Staging, progress: &dyn Progress) -> std::io::Result<()> {
        let (store, present) = (self.store, self.store.ids()?);
        ledger::close_vanished(store, &present, self.clock.now())?;
        let neighbours = StoreIndex::new(store, &present, self.plans);
        let sound = self.sound_plans();
        let are_done = threads::map(&sound, store.readers(), |(_, plan, id)| {
            self.is_up_to_date(plan, id, &neighbours)
        });
        let (done, due): (Vec<_>, Vec<_>) =
            sound.into_iter().zip(are_done).partition(|(_, is_done)| *is_done);
        neighbours.note_withheld_files(&done.iter().map(|((_, _, id), _)| *id).collect());
        for ((index, plan, _), _) in done {
            progress.advance(whole_weight(plan), plan.pages + plan.tracks.len());
            progress.finish(index, Status::Unchanged, Vec::new());
        }

        let queue = Mutex::new(due.into_iter().flat_map(|((index, plan, id), _)| {
            let job = Arc::new(Job::new(self, &neighbours, plan, id, staging.stage(id)));
            // The last step, None, is there for an object with no file.
            steps(plan).map(Some).chain([None]).map(move |step| (index, Arc::clone(&job), step))
        }));
        let budget = MemoryBudget::new(MEMORY);
        let work = || {
            while let Some((index, job, step)) = { || lock(&queue).next() }() {
                if let Some(step) = step {
                    job.take(step, &budget);
                    let is_counted = matches!(step, Step::Track(_))
                        || matches!(step, Step::Pyramid(page) if page < job.plan.pages);
                    progress.advance(weight(job.plan, step), is_counted.into());
                }
                if let Some((status, findings)) = job.step_done() {
                    progress.finish(index, status, findings);
                }
            }
        };
        // These threads wait for memory and for the store, which those of rayon's pool must not.
        let workers = rayon::current_num_threads() + if store.is_remote() { 4 } else { 0 };
        std::thread::scope(|scope| (0..workers).for_each(|_| _ = scope.spawn(work)));
        Ok(())
    }

    /// The plans that have no error, each with its index and its id.
    pub(super) fn sound_plans(&self) -> Vec<(usize, &Plan, &ObjectId)> {
        let plans = self.plans.iter().enumerate();

        plans.filter_map(|(index, plan)| Some((index, plan, plan.packable_id()?))).collect()
    }

    /// Whether the package was made of this very plan, and nothing has touched it since.
    pub(super) fn is_up_to_date(
        &self,
        plan: &Plan,
        id: &ObjectId,
        neighbours: &StoreIndex<'_>,
    ) -> bool {
        if self.permission.replace || !neighbours.has(id) {
            return false;
        }

        let seen = PackCache::read(self.store, id);
        seen.is_of(self, plan) && seen.is_untouched(self.store, id)
    }
}

fn whole_weight(plan: &Plan) -> u64 {
    steps(plan).map(|step| weight(plan, step)).sum()
}

/// Each file's pyramids follow its copy, while the system still has it in memory.
fn steps(plan: &Plan) -> impl Iterator<Item = Step> + use<> {
    let mut steps: Vec<Step> = (0..plan.files.len())
        .map(Step::Copy)
        .chain((0..plan.pictures.len()).map(Step::Pyramid))
        .chain((0..plan.tracks.len()).map(Step::Track))
        .collect();
    steps.sort_by_key(|step| match *step {
        Step::Copy(file) => file,
        Step::Pyramid(page) => plan.pictures[page].file,
        Step::Track(track) => plan.tracks[track].file,
    });
    steps.into_iter()
}

/// In bytes copied. A pixel takes about as long as six, and a millisecond of video as 200,000.
fn weight(plan: &Plan, step: Step) -> u64 {
    match step {
        Step::Copy(file) => plan.files[file].size,
        Step::Track(track) => {
            let what = &plan.files[plan.tracks[track].file].usage;
            let is_video =
                what.recording.as_ref().is_some_and(crate::media::recording::Recording::has_video);
            let effort = if what.access_copy.is_some() {
                500
            } else if is_video {
                200_000
            } else {
                10_000
            };
            what.duration().millis() * effort
        }
        Step::Pyramid(page) => {
            let page = &plan.pictures[page];
            let facts = plan.files[page.file]
                .usage
                .image
                .as_ref()
                .and_then(|master| master.images().get(page.frame));
            facts.map_or(USUAL_PAGE, |facts| facts.size).area() * 6
        }
    }
}
