//! One object in work: its steps, which any thread may take, and the commit after the last.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use super::assemble::{self, Copied, Work};
use super::commit::{self, Commit};
use super::compare::{self, Comparison};
use super::derivatives::{DerivativeWriter, PageDerivatives, TrackDerivatives};
use super::fingerprint::PackCache;
use super::previous::PreviousPackage;
use super::store_index::StoreIndex;
use super::transcribe::{Sheet, Transcriber};
use super::{Batch, Status};
use crate::finding::{Code, Finding};
use crate::media::{Master, MasterReader, MediaError, MemoryBudget};
use crate::object::{Algorithm, Checksum, Digests, Object, ObjectId};
use crate::package::ledger;
use crate::plan::stamp::Stamp;
use crate::plan::{Plan, PlannedFile};
use crate::store::{Lock, Stage};
use crate::threads::lock;

#[derive(Clone, Copy)]
pub enum Step {
    Copy(usize),
    Pyramid(usize),
    Track(usize),
}

pub struct Job<'a> {
    batch: &'a Batch<'a>,
    neighbours: &'a StoreIndex<'a>,
    pub plan: &'a Plan,
    id: &'a ObjectId,
    stage: Stage,
    /// From the first step to the commit.
    lock: Mutex<Option<Box<dyn Lock>>>,
    earlier: OnceLock<Result<PreviousPackage, Finding>>,
    steps_left: AtomicUsize,
    failure: OnceLock<Finding>,
    copies: Vec<OnceLock<Result<Copied, Finding>>>,
    pictures: Vec<OnceLock<PageDerivatives>>,
    tracks: Vec<OnceLock<TrackDerivatives>>,
    transcriber: Transcriber<'a>,
    /// The file last opened, so that a PDF is parsed once for all its pages.
    reader: Mutex<Option<(usize, Arc<MasterReader>)>>,
}

impl<'a> Job<'a> {
    pub fn new(
        batch: &'a Batch<'a>,
        neighbours: &'a StoreIndex<'a>,
        plan: &'a Plan,
        id: &'a ObjectId,
        stage: Stage,
    ) -> Self {
        let (lock, earlier, failure, reader) = <_>::default();
        Self {
            batch,
            neighbours,
            plan,
            id,
            stage,
            lock,
            earlier,
            failure,
            reader,
            steps_left: (plan.files.len() + plan.pictures.len() + plan.tracks.len() + 1).into(),
            copies: plan.files.iter().map(|_| OnceLock::new()).collect(),
            pictures: plan.pictures.iter().map(|_| OnceLock::new()).collect(),
            tracks: plan.tracks.iter().map(|_| OnceLock::new()).collect(),
            transcriber: Transcriber::new(plan, batch.ocr),
        }
    }

    pub fn take(&self, step: Step, budget: &MemoryBudget) {
        let attempt = || {
            let maker = |number, file| {
                Ok::<_, Finding>((
                    DerivativeWriter {
                        stage: &self.stage,
                        budget,
                        earlier: self.earlier()?,
                        number,
                    },
                    self.known_master(file)?,
                ))
            };
            match step {
                Step::Copy(file) => _ = self.copy(file)?,
                Step::Pyramid(page) => {
                    let (maker, known) = maker(page, self.plan.pictures[page].file)?;
                    _ = self.pictures[page].set(self.picture(page, &maker, known)?);
                }
                Step::Track(number) => {
                    let track = &self.plan.tracks[number];
                    let (maker, known) = maker(self.plan.pictures.len() + number, track.file)?;
                    _ = self.tracks[number].set(maker.track(self.plan, track, known)?);
                }
            }
            Ok(())
        };
        if self.failure.get().is_none()
            && let Err(failure) = attempt()
        {
            _ = self.failure.set(failure);
        }
    }

    /// After the last step, it concludes the job.
    pub fn step_done(&self) -> Option<(Status, Vec<Finding>)> {
        (self.steps_left.fetch_sub(1, Ordering::AcqRel) == 1).then(|| self.conclude())
    }

    fn earlier(&self) -> Result<&PreviousPackage, Finding> {
        let load = || {
            self.neighbours.check_case(self.id, self.plan)?;
            *lock(&self.lock) =
                Some(self.batch.store.lock(self.id).map_err(|error| self.unwritable(&error))?);
            PreviousPackage::load(self.batch, self.id, self.plan)
        };
        self.earlier.get_or_init(load).as_ref().map_err(Finding::clone)
    }

    /// The checksum of a master, if something may have been made of it before. It may wait for the copy.
    fn known_master(&self, file: usize) -> Result<Option<Checksum>, Finding> {
        let is_likely = self.earlier()?.has_size(self.plan.files[file].size);
        is_likely.then(|| Ok(self.copy(file)?.digests.sha256)).transpose()
    }

    fn copy(&self, file: usize) -> Result<&Copied, Finding> {
        let (source, earlier) = (&self.plan.files[file], self.earlier()?);
        let work = || {
            let claimed = source.claims.iter().map(|claim| claim.algorithm);
            let algorithms: Vec<Algorithm> =
                earlier.algorithms.iter().copied().chain(claimed).collect();
            let mut known =
                source.stamp.and_then(|stamp| earlier.seen.checksum(stamp, &source.target));
            if known.is_none() && earlier.is_own && earlier.has_size(source.size) {
                known = Some(checksum(source)?);
            }
            let copied =
                match known.and_then(|sha256| earlier.kept(sha256, &source.target, &algorithms)) {
                    Some(old) => Copied { digests: old.digests(), kept: Some(old.path) },
                    None => Copied { digests: self.write(source, &algorithms)?, kept: None },
                };
            check_unchanged(source)?;
            source
                .claims
                .iter()
                .try_for_each(|claim| claim.check(&source.path, &copied.digests))?;
            Ok(copied)
        };
        self.copies[file].get_or_init(work).as_ref().map_err(Finding::clone)
    }

    fn write(&self, source: &PlannedFile, algorithms: &[Algorithm]) -> Result<Digests, Finding> {
        let unwritable = |error| self.unwritable(&error);
        let mut output = self.stage.create(&source.target).map_err(unwritable)?;
        let digests =
            read(source, algorithms, |bytes| output.write_all(bytes).map_err(unwritable))?;
        self.stage.finish(&output).map_err(unwritable)?;
        Ok(digests)
    }

    fn picture(
        &self,
        index: usize,
        maker: &DerivativeWriter<'_>,
        known: Option<Checksum>,
    ) -> Result<PageDerivatives, Finding> {
        let page = &self.plan.pictures[index];
        let source = &self.plan.files[page.file];
        let master = source
            .usage
            .image
            .as_ref()
            .ok_or_else(|| Finding::unreadable(&source.path, &"it is no picture"))?;
        let old = known.and_then(|sha256| maker.earlier.page(sha256, page.frame));
        let failed = |fault: MediaError| {
            // What was half written is no damage.
            let finding =
                check_unchanged(source).err().unwrap_or_else(|| fault.finding(&source.path));
            if master.pages() > 1 {
                Finding {
                    message: format!("Page {}: {}", page.frame + 1, finding.message),
                    ..finding
                }
            } else {
                finding
            }
        };
        let reader = self.reader(page.file, master).map_err(failed)?;
        let pyramid = old.and_then(|old| maker.reuse(old.service, &old.name));
        let pyramid = pyramid
            .map_or_else(|| maker.pyramid(master, &reader, page.frame), Ok)
            .map_err(failed)?;
        let sheet = Sheet { index, pyramid: &pyramid, reader: &reader, old };
        let alto =
            if index < self.plan.pages { self.transcriber.page(&sheet, maker)? } else { None };
        Ok(PageDerivatives { pyramid, alto })
    }

    fn reader(&self, file: usize, master: &Master) -> Result<Arc<MasterReader>, MediaError> {
        let mut last = lock(&self.reader);
        match &*last {
            Some((open, reader)) if *open == file => Ok(Arc::clone(reader)),
            _ => Ok(Arc::clone(&last.insert((file, Arc::new(master.open()?))).1)),
        }
    }

    fn conclude(&self) -> (Status, Vec<Finding>) {
        let made =
            self.tracks.iter().filter_map(OnceLock::get).flat_map(|track| track.findings.clone());
        let made: Vec<Finding> = made.chain(self.transcriber.findings()).collect();
        let mut notes = Vec::new();
        let outcome = self
            .failure
            .get()
            .cloned()
            .map_or_else(|| self.commit(made.is_empty(), &mut notes), Err);
        self.stage.discard();
        lock(&self.lock).take();

        let known: HashSet<_> = self
            .plan
            .findings
            .iter()
            .map(|finding| (&finding.location.file, &finding.message))
            .collect();
        let slips = self.plan.files.iter().flat_map(|file| file.usage.findings()).chain(made);
        let mut findings: Vec<Finding> = slips
            .filter(|slip| !known.contains(&(&slip.location.file, &slip.message)))
            .chain(notes)
            .collect();
        let status = outcome.unwrap_or_else(|failure| {
            findings.push(failure);
            Status::Failed
        });
        (status, findings.into_iter().map(|finding| finding.about(self.id)).collect())
    }

    fn commit(&self, is_complete: bool, notes: &mut Vec<Finding>) -> Result<Status, Finding> {
        let (batch, plan, id, earlier) = (self.batch, self.plan, self.id, self.earlier()?);
        plan.files.iter().try_for_each(check_unchanged)?;
        let copies: Vec<&Copied> =
            (0..plan.files.len()).map(|file| self.copy(file)).collect::<Result<_, _>>()?;
        let checksums: Vec<Checksum> = copies.iter().map(|copy| copy.digests.sha256).collect();
        let known: Vec<Option<Checksum>> = checksums.iter().copied().map(Some).collect();

        let before = earlier.replaced();
        let comparison =
            before.map(|before| Comparison { before, plan, checksums: &known, is_dry_run: false });
        match &comparison {
            Some(comparison) => comparison
                .allow(batch.permission, &|checksum| self.neighbours.is_common(id, checksum))?,
            None => {
                self.neighbours
                    .check_not_closed_elsewhere(plan, batch.permission, &|file| known[file])?;
            }
        }

        let work = Work {
            copies,
            pictures: self.pictures.iter().filter_map(OnceLock::get).collect(),
            tracks: self.tracks.iter().filter_map(OnceLock::get).collect(),
        };
        let (object, moves) = assemble::object(id, plan, &work, earlier, batch.clock.now());
        let status = match before {
            None => Status::Packed,
            Some(before) if *before == object => Status::Unchanged,
            Some(_) => Status::Updated,
        };
        let stored = match status {
            Status::Unchanged => {
                commit::note_in_ledger(batch.store, &object, batch.clock.now()).map(|()| Vec::new())
            }
            _ => self.write_package(&object, before, &moves),
        };
        let mut displaced = stored.map_err(|error| self.unwritable(&error))?;
        PackCache::write(batch, plan, id, &checksums, is_complete);

        match comparison {
            Some(comparison) if status == Status::Updated => {
                notes.extend(comparison.warnings(batch.store));
                displaced = comparison.unlisted(displaced);
            }
            Some(_) => {}
            None => notes.extend(self.neighbours.moved(id, plan, &checksums)),
        }
        notes.extend(compare::strays_removed(batch.store, id, &displaced));
        notes.extend(earlier.mended(plan));
        Ok(status)
    }

    /// Makes the object the package. Returns the paths of the files that this displaces.
    fn write_package(
        &self,
        object: &Object,
        before: Option<&Object>,
        moves: &assemble::Moves,
    ) -> io::Result<Vec<String>> {
        let store = self.batch.store;
        let now = self.batch.clock.now();
        if self.plan.is_withdrawn && before.is_none() {
            ledger::mark(store, self.id, true, now)?;
        }

        let lock = lock(&self.lock);
        let lock = lock.as_deref().ok_or_else(|| io::Error::other("its lock was not taken"))?;
        Commit { store, lock, stage: &self.stage, before, now }.write(object, moves)
    }

    fn unwritable(&self, error: &dyn std::fmt::Display) -> Finding {
        Finding::error(
            Code::Unwritable,
            &self.plan.source,
            format!("Its package cannot be written: {error}."),
        )
        .with_fix("Check that the store has room and may be written to, and pack again.")
    }
}

/// Reads a source file for its SHA-256.
pub fn checksum(source: &PlannedFile) -> Result<Checksum, Finding> {
    Ok(read(source, &[], |_| Ok(()))?.sha256)
}

fn read(
    source: &PlannedFile,
    algorithms: &[Algorithm],
    sink: impl FnMut(&[u8]) -> Result<(), Finding>,
) -> Result<Digests, Finding> {
    let unreadable = |error| Finding::unreadable(&source.path, &error);
    let input: Box<dyn Read> = match &source.content {
        Some(content) => Box::new(content.as_bytes()),
        // A file that keeps growing must not fill the store.
        None => Box::new(File::open(&source.path).map_err(unreadable)?.take(source.size)),
    };
    Digests::of_stream(input, algorithms, unreadable, sink)
}

fn check_unchanged(source: &PlannedFile) -> Result<(), Finding> {
    let Some(stamp) = source.stamp else { return Ok(()) };
    let now = source.path.metadata().map_err(|error| Finding::unreadable(&source.path, &error))?;
    if Stamp::of(&now) == stamp {
        return Ok(());
    }
    Err(Finding::error(
        Code::SourceChanged,
        &source.path,
        "The file changed while it was being packed.",
    )
    .with_fix("Wait until it is finished, and pack again."))
}
