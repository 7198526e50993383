//! Packs the plans of one run.
//!
//! The steps of all objects form one queue, so that every core is busy whether the batch is one
//! book or a thousand photographs.

use std::sync::{Arc, Mutex};

use rayon::ThreadPool;

use super::fingerprint::PackCache;
use super::job::Job;
use super::step::{self, Step};
use super::store_index::StoreIndex;
use super::{Progress, Status, Workload};
use crate::cancel::Cancel;
use crate::finding::Finding;
use crate::media::MemoryBudget;
use crate::media::recording::Ffmpeg;
use crate::object::{Algorithm, ObjectId};
use crate::package::ledger::{self, Clock};
use crate::plan::Plan;
use crate::store::{self, Staging, Store};
use crate::threads::{self, lock};

/// The memory that the images in work may hold between them, unless one alone needs more.
const MEMORY: u64 = 1536 << 20;

/// The threads that a bucket gets beyond one for each core, since some are always waiting for it.
const EXTRA_THREADS_FOR_A_BUCKET: usize = 4;

/// The plans of one run, with all that packing them needs.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    /// All the plans, including those that have errors.
    pub plans: &'a [Plan],
    /// Where the packages go.
    pub store: &'a Store,
    /// What may be done to the packages that are there.
    pub policy: OverwritePolicy,
    /// Tesseract's languages, for pages that have no text.
    pub ocr: Option<&'a str>,
    /// The checksums to record beside SHA-256.
    pub checksums: &'a [Algorithm],
    /// The source of the times in the packages.
    pub clock: Clock,
    /// Makes playable copies and posters.
    pub ffmpeg: &'a Ffmpeg,
    /// The threads that work on pixels.
    pub pool: &'a ThreadPool,
    /// Looked at between and within the steps.
    pub cancel: &'a Cancel,
}

/// What a run may do to the packages that are in the store already.
#[derive(Clone, Copy)]
pub struct OverwritePolicy {
    /// Whether `--replace` was given, so that a package may lose something.
    pub may_replace: bool,
    /// Whether the sources hold only one object.
    pub is_alone: bool,
}

/// A plan that has no error.
#[derive(Clone, Copy)]
pub struct Packable<'a> {
    /// Its index in [`Batch::plans`].
    pub index: usize,
    /// The plan.
    pub plan: &'a Plan,
    /// Its id, which such a plan has for certain.
    pub id: &'a ObjectId,
}

/// What became of one plan.
pub struct Outcome {
    /// Its index in [`Batch::plans`].
    pub plan: usize,
    /// Whether it was packed, found unchanged, or failed.
    pub status: Status,
    /// The findings that the plan did not have.
    pub findings: Vec<Finding>,
}

impl<'a> Batch<'a> {
    /// Returns how much there is to pack.
    pub fn workload(&self) -> Workload {
        let mut workload = Workload::default();

        for Packable { plan, .. } in self.packable() {
            workload.units += step::total_units(plan);
            workload.pages += plan.pages.len();
            workload.tracks += plan.tracks.len();
        }

        workload
    }

    /// Packs every plan that has no error, and returns the outcomes in the order of the plans.
    ///
    /// A plan that a cancel left unfinished has no outcome. The error is that of a store that
    /// cannot be used at all.
    pub fn run(&self, staging: &Staging, progress: &dyn Progress) -> store::Result<Vec<Outcome>> {
        let stored_ids = self.store.ids()?;
        ledger::close_vanished(self.store, &stored_ids, self.clock.now())?;
        let store_index = StoreIndex::new(self.store, &stored_ids, self.plans);

        let (unchanged, due) = self.split_off_unchanged(&store_index);
        store_index.note_withheld_files(&unchanged.iter().map(|packable| packable.id).collect());

        let mut outcomes = Vec::new();
        for Packable { index, plan, .. } in unchanged {
            progress
                .packing_advanced(step::total_units(plan), plan.pages.len() + plan.tracks.len());
            progress.object_done(plan, Status::Unchanged, &[]);
            outcomes.push(Outcome { plan: index, status: Status::Unchanged, findings: Vec::new() });
        }

        outcomes.extend(self.pack_all(due, &store_index, staging, progress));
        outcomes.sort_by_key(|outcome| outcome.plan);

        Ok(outcomes)
    }

    /// Returns the plans that have no error.
    pub fn packable(&self) -> Vec<Packable<'a>> {
        let plans = self.plans.iter().enumerate();

        plans
            .filter_map(|(index, plan)| Some(Packable { index, plan, id: plan.packable_id()? }))
            .collect()
    }

    /// Whether the stored package was made of this very plan, and nothing has touched it since.
    pub fn is_up_to_date(&self, plan: &Plan, id: &ObjectId, store_index: &StoreIndex<'_>) -> bool {
        if self.policy.may_replace || !store_index.has(id) {
            return false;
        }

        let cache = PackCache::read(self.store, id);
        cache.is_of(self, plan) && cache.is_untouched(self.store, id)
    }

    /// Returns how many packages to read at once, for as many cores as this run may use.
    pub fn parallel_reads(&self) -> usize {
        self.pool.install(|| self.store.parallel_reads())
    }

    /// Returns the plans whose packages are up to date, and those that are due to be packed.
    fn split_off_unchanged(
        &self,
        store_index: &StoreIndex<'_>,
    ) -> (Vec<Packable<'a>>, Vec<Packable<'a>>) {
        let all = self.packable();
        let mut verdicts = threads::map(&all, self.parallel_reads(), |packable| {
            !self.cancel.is_requested()
                && self.is_up_to_date(packable.plan, packable.id, store_index)
        })
        .into_iter();

        all.into_iter().partition(|_| verdicts.next() == Some(true))
    }

    /// Takes the steps of all these plans from one queue, on several threads.
    fn pack_all<'job>(
        &'job self,
        due: Vec<Packable<'job>>,
        store_index: &'job StoreIndex<'job>,
        staging: &Staging,
        progress: &dyn Progress,
    ) -> Vec<Outcome> {
        // A job is made only when its first step is taken, and is dropped after its last.
        let all_steps = due.into_iter().flat_map(|packable| {
            // The last entry has no step. It is there for an object that has no file.
            let steps: Vec<Option<Step<'_>>> =
                Step::all(packable.plan).into_iter().map(Some).chain([None]).collect();
            let job = Arc::new(Job::new(
                self,
                store_index,
                packable,
                staging.stage(packable.id),
                steps.len(),
            ));

            steps.into_iter().map(move |step| (Arc::clone(&job), step))
        });
        let queue = Mutex::new(Some(all_steps));
        let take_next = || {
            let mut queue = lock(&queue);

            // The queue holds on to a job that is half handed out, and so to its package's lock,
            // for which another job may be waiting. A cancel must let go of it.
            if self.cancel.is_requested() {
                *queue = None;
            }
            queue.as_mut()?.next()
        };

        let budget = MemoryBudget::new(MEMORY);
        let outcomes = Mutex::new(Vec::new());
        let extra_threads = if self.store.is_remote() { EXTRA_THREADS_FOR_A_BUCKET } else { 0 };

        // These threads wait for memory and for the store, which those of the pool must not.
        threads::run_on_threads(self.pool.current_num_threads() + extra_threads, || {
            while let Some((job, step)) = take_next() {
                if let Some(step) = step {
                    job.take(step, &budget);
                    progress.packing_advanced(step.units(job.plan), step.is_page_or_track().into());
                }

                if let Some(outcome) = job.step_done() {
                    progress.object_done(job.plan, outcome.status, &outcome.findings);
                    lock(&outcomes).push(outcome);
                }
            }
        });

        std::mem::take(&mut *lock(&outcomes))
    }
}
