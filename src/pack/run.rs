//! Does the work of a batch. Copies and pyramids of all objects form one queue, so that every core
//! is busy whether the batch is one book or a thousand photographs.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{Read, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use jiff::Timestamp;
use serde::Serialize;

use super::assemble::{self, Work};
use super::plan::{Plan, Source};
use super::service::{MadePage, MadeTrack, Maker};
use super::transcribe::{Sheet, Transcriber};
use super::{bag, previous};
use crate::finding::Finding;
use crate::media::{Budget, Master, Reader};
use crate::object::{Checksum, ObjectId, Size};
use crate::store::{Stage, Staging, Store};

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
    /// A step is over, which may end a page or a track. `work` is its share of [`Batch::work`].
    fn advance(&self, work: u64, is_counted: bool);
    /// `findings` are those that the plan did not have.
    fn finish(&self, plan: usize, status: Status, findings: Vec<Finding>);
}

pub struct Batch<'a> {
    pub plans: &'a [Plan],
    pub store: &'a Store,
    pub replace: bool,
    /// Tesseract's languages, for pages that have no text.
    pub ocr: Option<&'a str>,
    pub now: Timestamp,
}

#[derive(Clone, Copy)]
enum Step {
    Copy(usize),
    Pyramid(usize),
    Track(usize),
}

/// One object in work.
struct Job<'a> {
    plan: &'a Plan,
    id: &'a ObjectId,
    stage: Stage,
    steps_left: AtomicUsize,
    failure: OnceLock<Finding>,
    checksums: Vec<OnceLock<Checksum>>,
    pictures: Vec<OnceLock<MadePage>>,
    transcriber: Transcriber<'a>,
    tracks: Vec<OnceLock<MadeTrack>>,
    /// The file last opened, so that a PDF is parsed once for all its pages.
    reader: Mutex<Option<(usize, Arc<Reader>)>>,
}

impl Batch<'_> {
    /// The amount of work, in units that take about equal time.
    pub fn work(&self) -> u64 {
        self.plans
            .iter()
            .filter(|plan| plan.sound_id().is_some())
            .flat_map(|plan| steps(plan).map(|step| weight(plan, step)))
            .sum()
    }

    /// Packs every sound plan, on as many threads as rayon has.
    pub fn run(&self, staging: &Staging, progress: &dyn Progress) {
        let sound = self
            .plans
            .iter()
            .enumerate()
            .filter_map(|(index, plan)| Some((index, plan, plan.sound_id()?)));
        let queue = Mutex::new(sound.flat_map(|(index, plan, id)| {
            let job = Arc::new(Job::new(self, plan, id, staging.stage(id)));
            // The last step, None, is there for an object with no file.
            steps(plan).map(Some).chain([None]).map(move |step| (index, Arc::clone(&job), step))
        }));
        let (budget, elsewhere) =
            (Budget::new(MEMORY), previous::masters_elsewhere(self.store, self.plans));
        let work = || {
            while let Some((index, job, step)) =
                { || queue.lock().unwrap_or_else(PoisonError::into_inner).next() }()
            {
                if let Some(step) = step {
                    job.take(step, &budget);
                    progress.advance(
                        weight(job.plan, step),
                        matches!(step, Step::Pyramid(page) if page < job.plan.pages)
                            || matches!(step, Step::Track(_)),
                    );
                }
                if job.steps_left.fetch_sub(1, Ordering::AcqRel) == 1 {
                    let (status, findings) = self.conclude(&job, &elsewhere);
                    progress.finish(index, status, findings);
                }
            }
        };
        // These threads wait for memory and for the disk, which those of rayon's pool must not.
        std::thread::scope(|scope| {
            (0..rayon::current_num_threads()).for_each(|_| _ = scope.spawn(work));
        });
    }

    fn conclude(
        &self,
        job: &Job<'_>,
        elsewhere: &HashMap<Checksum, ObjectId>,
    ) -> (Status, Vec<Finding>) {
        let mut notes = Vec::new();
        let outcome = job.failure.get().cloned().map_or_else(|| self.commit(job, &mut notes), Err);
        if outcome == Ok(Status::Packed) {
            notes.extend(job.moved(elsewhere));
        }
        job.stage.discard();
        let known: HashSet<_> = job
            .plan
            .findings
            .iter()
            .map(|finding| (&finding.place.file, &finding.message))
            .collect();
        let made =
            job.tracks.iter().filter_map(OnceLock::get).flat_map(|track| track.findings.clone());
        let slips = job
            .plan
            .files
            .iter()
            .flat_map(|file| file.what.findings())
            .chain(made)
            .chain(job.transcriber.findings());
        let mut findings: Vec<Finding> =
            slips.filter(|slip| !known.contains(&(&slip.place.file, &slip.message))).collect();
        findings.append(&mut notes);
        let status = outcome.unwrap_or_else(|failure| {
            findings.push(failure);
            Status::Failed
        });
        (status, findings.into_iter().map(|finding| finding.about(job.id)).collect())
    }

    fn commit(&self, job: &Job<'_>, notes: &mut Vec<Finding>) -> Result<Status, Finding> {
        let Job { plan, id, stage, .. } = job;
        plan.files.iter().filter(|file| file.content.is_none()).try_for_each(check_unchanged)?;
        let checksums: Vec<Checksum> =
            job.checksums.iter().filter_map(|checksum| checksum.get().copied()).collect();
        let permission =
            previous::Permission { replace: self.replace, is_alone: self.plans.len() == 1 };
        let before = previous::load(self.store, id, plan, &checksums, permission)?;
        let work = Work {
            checksums: &checksums,
            pictures: job.pictures.iter().filter_map(OnceLock::get).collect(),
            tracks: job.tracks.iter().filter_map(OnceLock::get).collect(),
        };
        let (object, moves) = assemble::object(id, plan, &work, before.as_ref(), self.now);
        if before
            .as_ref()
            .is_some_and(|before| *before == object && previous::is_whole(self.store, before))
        {
            return Ok(Status::Unchanged);
        }
        let write = || {
            moves.iter().try_for_each(|(draft, named)| stage.rename(draft, named))?;
            bag::write(stage, &object)?;
            stage.commit()
        };
        write().map_err(|error| job.unwritable(&error))?;
        notes.extend(
            before.as_ref().and_then(|before| previous::lost_others(before, plan, &checksums)),
        );
        Ok(if before.is_some() { Status::Updated } else { Status::Packed })
    }
}

impl<'a> Job<'a> {
    fn new(batch: &Batch<'a>, plan: &'a Plan, id: &'a ObjectId, stage: Stage) -> Self {
        Self {
            plan,
            id,
            stage,
            steps_left: (plan.files.len() + plan.pictures.len() + plan.tracks.len() + 1).into(),
            failure: OnceLock::new(),
            checksums: plan.files.iter().map(|_| OnceLock::new()).collect(),
            pictures: plan.pictures.iter().map(|_| OnceLock::new()).collect(),
            transcriber: Transcriber::new(plan, id, batch.store, batch.ocr),
            tracks: plan.tracks.iter().map(|_| OnceLock::new()).collect(),
            reader: Mutex::default(),
        }
    }

    fn take(&self, step: Step, budget: &Budget) {
        let outcome = match step {
            _ if self.failure.get().is_some() => return,
            Step::Copy(file) => self
                .copy(&self.plan.files[file])
                .map(|checksum| _ = self.checksums[file].set(checksum)),
            Step::Pyramid(page) => {
                self.picture(page, budget).map(|made| _ = self.pictures[page].set(made))
            }
            Step::Track(track) => {
                let maker =
                    Maker { stage: &self.stage, budget, number: self.plan.pictures.len() + track };
                maker
                    .track(self.plan, &self.plan.tracks[track])
                    .map(|made| _ = self.tracks[track].set(made))
            }
        };
        if let Err(failure) = outcome {
            _ = self.failure.set(failure);
        }
    }

    fn copy(&self, source: &Source) -> Result<Checksum, Finding> {
        let unreadable = |error| Finding::unreadable(&source.path, &error);
        let input: Box<dyn Read> = match &source.content {
            Some(content) => Box::new(content.as_bytes()),
            None => Box::new(File::open(&source.path).map_err(unreadable)?),
        };
        let mut output =
            self.stage.create(&source.target).map_err(|error| self.unwritable(&error))?;
        let checksum = Checksum::of_stream(input, unreadable, |bytes| {
            output.write_all(bytes).map_err(|error| self.unwritable(&error))
        })?;
        output.sync_all().map_err(|error| self.unwritable(&error))?;
        Ok(checksum)
    }

    fn picture(&self, index: usize, budget: &Budget) -> Result<MadePage, Finding> {
        let page = &self.plan.pictures[index];
        let source = &self.plan.files[page.file];
        let master = source
            .what
            .picture
            .as_ref()
            .ok_or_else(|| Finding::unreadable(&source.path, &"it is no picture"))?;
        let maker = Maker { stage: &self.stage, budget, number: index };
        let (pyramid, reader) = self
            .reader(page.file, master)
            .and_then(|reader| Ok((maker.pyramid(master, &reader, page.frame)?, reader)))
            .map_err(|fault| {
                let finding = fault.finding(&source.path);
                if master.pages() > 1 {
                    Finding {
                        message: format!("Page {}: {}", page.frame + 1, finding.message),
                        ..finding
                    }
                } else {
                    finding
                }
            })?;
        // The master's copy may still be in work.
        let hash = || Checksum::of_stream(File::open(&source.path).ok()?, drop, |_| Ok(())).ok();
        let checksum = || self.checksums[page.file].get().copied().or_else(hash);
        let sheet = Sheet { index, pyramid: &pyramid, reader: &reader, checksum: &checksum };
        let alto =
            if index < self.plan.pages { self.transcriber.page(&sheet, &maker)? } else { None };
        Ok(MadePage { pyramid, alto })
    }

    fn reader(&self, file: usize, master: &Master) -> Result<Arc<Reader>, crate::media::Fault> {
        let mut last = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        match &*last {
            Some((open, reader)) if *open == file => Ok(Arc::clone(reader)),
            _ => Ok(Arc::clone(&last.insert((file, Arc::new(master.open()?))).1)),
        }
    }

    /// A warning, if another object of the store has one of these masters.
    fn moved(&self, elsewhere: &HashMap<Checksum, ObjectId>) -> Option<Finding> {
        let (file, other) = self
            .plan
            .files
            .iter()
            .zip(&self.checksums)
            .find_map(|(file, checksum)| Some((file, elsewhere.get(checksum.get()?)?)))?;
        let message = format!(
            "The store has this master already, in the object \"{other}\". Under the id \"{}\" it has other URLs.",
            self.id
        );
        Some(
            Finding::warning("master-moved", &file.path, message)
                .fix("If the two are one object, give it its old id, or remove the old package."),
        )
    }

    fn unwritable(&self, error: &std::io::Error) -> Finding {
        Finding::error(
            "unwritable",
            &self.plan.source,
            format!("Its package cannot be written: {error}."),
        )
        .fix("Check that the store has room and may be written to, and pack again.")
    }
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
            let what = &plan.files[plan.tracks[track].file].what;
            let is_video =
                what.recording.as_ref().is_some_and(crate::media::recording::Recording::has_video);
            let effort = if what.copy.is_some() {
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
                .what
                .picture
                .as_ref()
                .and_then(|master| master.images().get(page.frame));
            facts.map_or(USUAL_PAGE, |facts| facts.size).area() * 6
        }
    }
}

fn check_unchanged(source: &Source) -> Result<(), Finding> {
    let now = source.path.metadata().map_err(|error| Finding::unreadable(&source.path, &error))?;
    if (now.len(), now.modified().ok()) == (source.size, source.modified) {
        return Ok(());
    }
    Err(Finding::error(
        "source-changed",
        &source.path,
        "The file changed while it was being packed.",
    )
    .fix("Wait until it is finished, and pack again."))
}
