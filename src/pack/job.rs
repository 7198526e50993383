//! The making of one package: its steps, which any thread may take, and the commit after the last.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use super::assemble::{self, Copied, Moves, Products};
use super::batch::{Outcome, Packable};
use super::commit::{self, Commit};
use super::compare::{self, Comparison};
use super::derivatives::{DerivativeWriter, PageDerivatives};
use super::fingerprint::PackCache;
use super::page_text::{FinishedImage, PageTextMaker};
use super::previous::PreviousPackage;
use super::source_file::{self, check_unchanged};
use super::step::Step;
use super::store_index::StoreIndex;
use super::track::{self, TrackDerivatives};
use super::{Batch, Status};
use crate::finding::{Code, Finding};
use crate::media::{Master, MasterReader, MediaError, MemoryBudget};
use crate::object::{Algorithm, Checksum, Digests, Object, ObjectId, PerPage, PerTrack, TrackIdx};
use crate::package::ledger;
use crate::plan::{ImageSlot, Plan, PlannedFile, PlannedPage};
use crate::store::{Lock, Stage};
use crate::threads::lock;

/// One package in the making. Dropping it discards whatever has not been committed.
pub struct Job<'a> {
    /// What the package will hold.
    pub plan: &'a Plan,
    plan_index: usize,
    id: &'a ObjectId,
    batch: &'a Batch<'a>,
    store_index: &'a StoreIndex<'a>,
    stage: Stage,
    /// The lock on the stored package, which is held from the first step to the commit.
    package_lock: Mutex<Option<Box<dyn Lock>>>,
    /// Loaded by whichever step needs it first.
    previous: OnceLock<Result<PreviousPackage, Finding>>,
    steps_left: AtomicUsize,
    /// The first error of any step. After it, the other steps do nothing.
    failure: OnceLock<Finding>,
    /// The copy of each of the plan's files.
    copies: Vec<OnceLock<Result<Copied, Finding>>>,
    pages: PerPage<OnceLock<PageDerivatives>>,
    preview: OnceLock<PageDerivatives>,
    tracks: PerTrack<OnceLock<TrackDerivatives>>,
    page_texts: PageTextMaker<'a>,
    /// The file that was last opened, with its index, so that a PDF is parsed once for all its
    /// pages.
    open_master: Mutex<Option<(usize, Arc<MasterReader>)>>,
}

impl<'a> Job<'a> {
    /// Makes a job that concludes when [`Job::step_done`] has been called `step_count` times.
    pub fn new(
        batch: &'a Batch<'a>,
        store_index: &'a StoreIndex<'a>,
        packable: Packable<'a>,
        stage: Stage,
        step_count: usize,
    ) -> Self {
        let Packable { index, plan, id } = packable;

        Self {
            plan,
            plan_index: index,
            id,
            batch,
            store_index,
            stage,
            package_lock: Mutex::default(),
            previous: OnceLock::new(),
            steps_left: step_count.into(),
            failure: OnceLock::new(),
            copies: plan.files.iter().map(|_| OnceLock::new()).collect(),
            pages: plan.pages.iter().map(|_| OnceLock::new()).collect(),
            preview: OnceLock::new(),
            tracks: plan.tracks.iter().map(|_| OnceLock::new()).collect(),
            page_texts: PageTextMaker::new(plan, batch.ocr),
            open_master: Mutex::default(),
        }
    }

    /// Takes one step, unless another has failed.
    pub fn take(&self, step: Step<'_>, budget: &MemoryBudget) {
        if self.failure.get().is_some() {
            return;
        }

        let outcome = match step {
            Step::Copy(file) => self.copy(file).map(drop),
            Step::Pyramid(slot, image) => self.make_image(slot, image, budget),
            Step::Track(track) => self.make_track(track, budget),
        };
        if let Err(failure) = outcome {
            _ = self.failure.set(failure);
        }
    }

    /// Counts a step as over. After the last, it commits the package and returns the outcome.
    ///
    /// A cancelled job has no outcome, since a step that was cut short may have left a copy or a
    /// text out.
    pub fn step_done(&self) -> Option<Outcome> {
        let was_last = self.steps_left.fetch_sub(1, Ordering::AcqRel) == 1;

        if was_last && !self.batch.cancel.is_requested() { Some(self.conclude()) } else { None }
    }

    /// Returns the package that is being replaced. The first call locks and loads it.
    fn previous(&self) -> Result<&PreviousPackage, Finding> {
        self.previous.get_or_init(|| self.lock_and_load()).as_ref().map_err(Finding::clone)
    }

    fn lock_and_load(&self) -> Result<PreviousPackage, Finding> {
        self.store_index.check_case(self.id, self.plan)?;

        let package_lock =
            self.batch.store.lock(self.id).map_err(|error| self.unwritable(&error))?;
        *lock(&self.package_lock) = Some(package_lock);

        PreviousPackage::load(self.batch, self.id, self.plan)
    }

    /// Returns a master's checksum, if the previous package may have derivatives of it. This may
    /// wait for the master's copy.
    fn checksum_if_familiar(&self, file: usize) -> Result<Option<Checksum>, Finding> {
        if !self.previous()?.has_size(self.plan.files[file].size) {
            return Ok(None);
        }

        Ok(Some(self.copy(file)?.digests.sha256))
    }

    /// Returns the copy of one of the plan's files. The first call makes it.
    fn copy(&self, file: usize) -> Result<&Copied, Finding> {
        let previous = self.previous()?;
        let copied =
            self.copies[file].get_or_init(|| self.copy_or_keep(&self.plan.files[file], previous));

        copied.as_ref().map_err(Finding::clone)
    }

    /// Copies a file, unless the previous package has the same bytes, and checks it against any
    /// checksums that came with it.
    fn copy_or_keep(
        &self,
        source: &PlannedFile,
        previous: &PreviousPackage,
    ) -> Result<Copied, Finding> {
        let expected_algorithms =
            source.expected_checksums.iter().map(|expected| expected.algorithm);
        let algorithms: Vec<Algorithm> =
            previous.algorithms.iter().copied().chain(expected_algorithms).collect();

        let mut sha256 = previous.cache.checksum_of(source);
        if sha256.is_none() && previous.is_being_replaced && previous.has_size(source.size) {
            sha256 = Some(source_file::checksum(source, self.batch.cancel)?);
        }

        let copied = match sha256
            .and_then(|sha256| previous.file_to_keep(sha256, &source.target, &algorithms))
        {
            Some(kept) => Copied { digests: kept.digests(), kept_from: Some(kept.path) },
            None => Copied { digests: self.write_copy(source, &algorithms)?, kept_from: None },
        };

        check_unchanged(source)?;
        for expected in &source.expected_checksums {
            expected.check(&source.path, &copied.digests)?;
        }

        Ok(copied)
    }

    fn write_copy(
        &self,
        source: &PlannedFile,
        algorithms: &[Algorithm],
    ) -> Result<Digests, Finding> {
        let unwritable = |error: io::Error| self.unwritable(&error);

        let mut output = self.stage.create(&source.target).map_err(unwritable)?;
        let digests = source_file::read(source, algorithms, self.batch.cancel, |piece| {
            output.write_all(piece).map_err(unwritable)
        })?;
        self.stage.finish(&output).map_err(unwritable)?;

        Ok(digests)
    }

    /// Returns a writer for the derivatives of one image or track. No two may have the same
    /// `label`.
    fn writer<'w>(
        &'w self,
        label: String,
        budget: &'w MemoryBudget,
    ) -> Result<DerivativeWriter<'w>, Finding> {
        Ok(DerivativeWriter {
            batch: self.batch,
            stage: &self.stage,
            budget,
            previous: self.previous()?,
            label,
        })
    }

    /// Makes an image's pyramid and a page's text, or takes them over from the previous package.
    fn make_image(
        &self,
        slot: ImageSlot,
        image: &PlannedPage,
        budget: &MemoryBudget,
    ) -> Result<(), Finding> {
        let (label, result) = match slot {
            ImageSlot::Page(page) => (format!("page-{}", page.number()), &self.pages[page]),
            ImageSlot::Preview => ("preview".to_owned(), &self.preview),
        };
        let writer = self.writer(label, budget)?;
        let old_page = self
            .checksum_if_familiar(image.file)?
            .and_then(|sha256| writer.previous.page(sha256, image.frame));

        let source = &self.plan.files[image.file];
        let master = source
            .usage
            .image
            .as_ref()
            .ok_or_else(|| Finding::unreadable(&source.path, &"it is no picture"))?;
        let failed = |fault: MediaError| image_failure(&fault, source, image.frame);

        let reader = self.open(image.file, master).map_err(failed)?;
        let pyramid = match old_page.and_then(|old| writer.reuse(old.service, &old.name)) {
            Some(reused) => reused,
            None => writer.write_pyramid(master, &reader, image.frame).map_err(failed)?,
        };

        let finished = FinishedImage { page: image, pyramid: &pyramid, reader: &reader, old_page };
        let alto = if slot == ImageSlot::Preview {
            None
        } else {
            self.page_texts.make(&finished, &writer)?
        };

        _ = result.set(PageDerivatives { pyramid, alto });
        Ok(())
    }

    fn make_track(&self, index: TrackIdx, budget: &MemoryBudget) -> Result<(), Finding> {
        let planned = &self.plan.tracks[index];
        let writer = self.writer(format!("track-{}", index.number()), budget)?;
        let old_track = self
            .checksum_if_familiar(planned.file)?
            .and_then(|sha256| writer.previous.track(sha256));

        _ = self.tracks[index].set(track::make(self.plan, planned, old_track, &writer)?);
        Ok(())
    }

    /// Opens a master, unless it is the one that was opened last.
    fn open(&self, file: usize, master: &Master) -> Result<Arc<MasterReader>, MediaError> {
        let mut open_master = lock(&self.open_master);

        if let Some((open_file, reader)) = &*open_master
            && *open_file == file
        {
            return Ok(Arc::clone(reader));
        }

        let reader = Arc::new(master.open()?);
        *open_master = Some((file, Arc::clone(&reader)));
        Ok(reader)
    }

    /// Commits the package unless a step has failed, and collects the findings that the plan did
    /// not have.
    fn conclude(&self) -> Outcome {
        let tracks = self.tracks.iter().filter_map(OnceLock::get);
        let mut of_derivatives: Vec<Finding> =
            tracks.flat_map(|track| track.findings.clone()).collect();
        of_derivatives.extend(self.page_texts.findings());

        let committed = match self.failure.get() {
            Some(failure) => Err(failure.clone()),
            None => self.commit(of_derivatives.is_empty()),
        };
        self.stage.discard();
        lock(&self.package_lock).take();

        // Reading a file whole can show more than its header did.
        let known: HashSet<_> = self
            .plan
            .findings
            .iter()
            .map(|finding| (&finding.location.file, &finding.message))
            .collect();
        let of_files = self.plan.files.iter().flat_map(|file| file.usage.findings());
        let new_findings = of_files
            .chain(of_derivatives)
            .filter(|finding| !known.contains(&(&finding.location.file, &finding.message)));

        let (status, of_commit) =
            committed.unwrap_or_else(|failure| (Status::Failed, vec![failure]));
        let findings =
            new_findings.chain(of_commit).map(|finding| finding.about(self.id)).collect();

        Outcome { plan: self.plan_index, status, findings }
    }

    /// Puts the package in the store, if the guards allow that. Returns its status, and any
    /// warnings.
    ///
    /// `is_complete` is false if a derivative could not be made, so that the next run tries again.
    fn commit(&self, is_complete: bool) -> Result<(Status, Vec<Finding>), Finding> {
        let Self { batch, plan, id, .. } = *self;
        let previous = self.previous()?;
        let before = previous.replaced();

        plan.files.iter().try_for_each(check_unchanged)?;
        let products = self.products()?;
        let checksums = products.checksums();
        let known_checksums: Vec<Option<Checksum>> = checksums.iter().copied().map(Some).collect();

        let comparison = before.map(|before| Comparison {
            before,
            plan,
            checksums: &known_checksums,
            is_dry_run: false,
        });
        match &comparison {
            Some(comparison) => comparison
                .allow(batch.policy, &|checksum| self.store_index.is_common(id, checksum))?,
            None => self
                .store_index
                .check_not_closed_elsewhere(plan, batch.policy, &|file| known_checksums[file])?,
        }

        let (object, moves) = assemble::object(id, plan, &products, previous, batch.clock.now());
        let status = match before {
            None => Status::Packed,
            Some(before) if *before == object => Status::Unchanged,
            Some(_) => Status::Updated,
        };

        let written = if status == Status::Unchanged {
            commit::note_in_ledger(batch.store, &object, batch.clock.now()).map(|()| Vec::new())
        } else {
            self.write_package(&object, before, &moves)
        };
        let mut displaced = written.map_err(|error| self.unwritable(&error))?;
        PackCache::write(batch, plan, id, &checksums, is_complete);

        let mut warnings = Vec::new();
        match comparison {
            Some(comparison) if status == Status::Updated => {
                warnings.extend(comparison.warnings(batch.store));
                displaced = comparison.unlisted(displaced);
            }
            Some(_) => {}
            None => warnings.extend(self.store_index.moved(id, plan, &checksums)),
        }
        warnings.extend(compare::strays_removed(batch.store, id, &displaced));
        warnings.extend(previous.mended_warning(plan));

        Ok((status, warnings))
    }

    /// Collects what the steps have made. Every step has succeeded by now.
    fn products(&self) -> Result<Products<'_>, Finding> {
        Ok(Products {
            copies: (0..self.plan.files.len())
                .map(|file| self.copy(file))
                .collect::<Result<_, _>>()?,
            pages: self.pages.iter().filter_map(OnceLock::get).collect(),
            preview: self.preview.get(),
            tracks: self.tracks.iter().filter_map(OnceLock::get).collect(),
        })
    }

    /// Makes the object the package. Returns the paths of the files that this displaces.
    fn write_package(
        &self,
        object: &Object,
        before: Option<&Object>,
        moves: &Moves,
    ) -> io::Result<Vec<String>> {
        let store = self.batch.store;
        let now = self.batch.clock.now();

        // A package that was withdrawn where it came from must not be public here for a moment.
        if self.plan.is_withdrawn && before.is_none() {
            ledger::write_withdrawal(store, self.id, true, now)?;
        }

        let package_lock = lock(&self.package_lock);
        let package_lock =
            package_lock.as_deref().ok_or_else(|| io::Error::other("its lock was not taken"))?;
        Commit { store, lock: package_lock, stage: &self.stage, before, now }.write(object, moves)
    }

    fn unwritable(&self, error: &dyn Display) -> Finding {
        let message = format!("Its package cannot be written: {error}.");

        Finding::error(Code::Unwritable, &self.plan.source, message)
            .with_fix("Check that the store has room and may be written to, and pack again.")
    }
}

/// Returns the error for an image that could not be made into a pyramid.
fn image_failure(fault: &MediaError, source: &PlannedFile, frame: usize) -> Finding {
    // A file that is still being written only looks damaged.
    let mut finding = check_unchanged(source).err().unwrap_or_else(|| fault.finding(&source.path));

    if source.usage.frame_count() > 1 {
        finding.message = format!("Page {}: {}", frame + 1, finding.message);
    }
    finding
}
