//! One ingest, from sources to packages: discovery, planning, packing and closing.

use std::collections::HashSet;
use std::path::PathBuf;

use super::{Batch, IngestReport, OverwritePolicy, Progress, Shard, Status, closing, site};
use crate::cancel::Cancel;
use crate::finding::{Code, Finding};
use crate::media::page_text::tesseract;
use crate::media::recording::Ffmpeg;
use crate::object::Algorithm;
use crate::package::ledger::Clock;
use crate::plan::{self, Planner, RunError, Sources};
use crate::settings::Settings;
use crate::source::closing::Closing;
use crate::source::collections::KnownCollections;
use crate::source::discover::{self, Watcher};
use crate::source::reconcile::reconcile;
use crate::source::rows::CollectionRow;
use crate::store::{self, Staging, Store};

/// What an ingest reads, and what it may do.
#[derive(Default)]
pub struct IngestOptions {
    /// What to read.
    pub sources: Sources,
    /// The settings from which the store takes its site's name, logo and colour.
    pub site_settings: Settings,
    /// Whether to compare with the store only, and write nothing.
    pub is_dry_run: bool,
    /// Whether a package may lose a master, a camera raw file or its description.
    pub may_replace: bool,
    /// The languages in which Tesseract reads the pages that have no text, such as `deu+fra`.
    pub ocr: Option<String>,
    /// The checksums to record beside SHA-256.
    pub checksums: Vec<Algorithm>,
    /// The share of the objects that this run packs, if several runs share them.
    pub shard: Option<Shard>,
    /// Where packages for a bucket are built. Without one, the system's temporary folder is used.
    pub scratch_folder: Option<PathBuf>,
    /// The source of the times in the packages.
    pub clock: Clock,
}

/// Packs the objects in the sources into a store.
///
/// A cancel before packing has begun gives [`RunError::Cancelled`], with nothing written. A later
/// one stops `FFmpeg` and Tesseract, discards the unfinished packages, and gives a report that says
/// so. Either way each package is whole, in its old version or its new one.
pub fn ingest(
    options: &IngestOptions,
    store: &Store,
    progress: &dyn Progress,
    cancel: &Cancel,
) -> Result<IngestReport, RunError> {
    let sources = &options.sources;
    check_apart(store, &sources.paths)?;

    let pool = sources.thread_pool()?;
    let (known_collections, outage) = read_known_collections(options, store)?;
    let has_store = outage.is_none();

    let discover_options = sources.discover_options(known_collections);
    let watcher = Watcher { cancel, on_folder: &|folder| progress.folder_read(folder) };
    let discovery =
        pool.install(|| discover::discover(&sources.paths, discover_options, watcher))?;
    let nothing_found = sources.nothing_found(&discovery);

    let mut findings = discovery.findings;
    findings.extend(outage);

    let mut candidates = discovery.candidates;
    let policy =
        OverwritePolicy { may_replace: options.may_replace, is_alone: candidates.len() == 1 };
    candidates.retain(|candidate| options.shard.is_none_or(|shard| shard.has(candidate)));
    if has_store {
        pool.install(|| reconcile(&mut candidates, store));
    }

    let ocr = usable_ocr(options, cancel, &mut findings)?;
    let ffmpeg = Ffmpeg::new(cancel);
    let planner = Planner { ffmpeg: &ffmpeg, cancel, on_planned: &|| progress.object_planned() };

    progress.planning_started(candidates.len());
    let plans = pool.install(|| plan::plan(candidates, planner))?;
    findings.extend(plans.iter().flat_map(|plan| plan.findings.iter().cloned()));
    progress.planning_ended(&findings);
    cancel.check()?;

    let mut report = IngestReport::new(plans, findings, discovery.litter, options.is_dry_run);
    let mut met_an_object = false;
    if has_store {
        let checksums = &options.checksums;
        let batch = Batch {
            plans: &[],
            store,
            policy,
            ocr,
            checksums,
            clock: options.clock,
            ffmpeg: &ffmpeg,
            pool: &pool,
            cancel,
        };
        let mut update = StoreUpdate { options, batch, progress, staging: None };

        met_an_object = update
            .run(&discovery.collections, discovery.closings, &mut report)
            .map_err(|error| store.unusable(&error))?;
    }

    // A sheet whose scans have all been moved away may still have been meant, to close their
    // objects.
    if !met_an_object && let Some(error) = nothing_found {
        progress.finding(&error);
        report.findings.push(error);
    }

    Ok(report)
}

/// The part of an ingest that works on the store.
struct StoreUpdate<'a> {
    options: &'a IngestOptions,
    /// How to pack. Its plans are those of the report, which are lent to it for each stage.
    batch: Batch<'a>,
    progress: &'a dyn Progress,
    /// Begun when there is first something to write.
    staging: Option<Staging>,
}

impl StoreUpdate<'_> {
    /// Packs the plans or, in a dry run, compares them with the store. It then closes what could
    /// not be packed.
    ///
    /// Returns whether any closing was about a stored object.
    fn run(
        &mut self,
        collections: &[CollectionRow],
        closings: Vec<Closing>,
        report: &mut IngestReport,
    ) -> store::Result<bool> {
        let has_work = report.count(Status::Planned) > 0;

        if has_work && self.options.is_dry_run {
            self.forecast(report)?;
        } else if has_work {
            self.pack(collections, report)?;
        }

        // Limits that were asked for take effect even if the run was cancelled.
        let met_an_object = self.close(closings, report)?;
        if self.options.is_dry_run {
            report.is_cancelled = self.batch.cancel.is_requested();
        }

        if self.staging.is_some() {
            self.batch.store.settle();
        }
        Ok(met_an_object)
    }

    fn forecast(&self, report: &mut IngestReport) -> store::Result<()> {
        let forecasts = Batch { plans: &report.plans, ..self.batch }.forecast()?;

        for forecast in forecasts {
            forecast.findings.iter().for_each(|finding| self.progress.finding(finding));

            report.statuses[forecast.plan] = forecast.status;
            report.changes[forecast.plan] = forecast.changes;
            report.findings.extend(forecast.findings);
        }

        Ok(())
    }

    fn pack(
        &mut self,
        collections: &[CollectionRow],
        report: &mut IngestReport,
    ) -> store::Result<()> {
        let batch = Batch { plans: &report.plans, ..self.batch };
        let options = self.options;
        let progress = self.progress;
        let staging = self.begin_staging()?;

        site::update_site(
            batch.store,
            &options.sources.paths,
            batch.plans,
            &options.site_settings,
            batch.clock.now(),
        )?;
        for row in collections {
            site::keep_collection(batch.store, row)?;
        }

        progress.packing_started(batch.workload());
        let outcomes = batch.run(staging, progress);
        progress.packing_ended();

        for outcome in outcomes? {
            report.statuses[outcome.plan] = outcome.status;
            report.findings.extend(outcome.findings);
        }
        report.is_cancelled = report.count(Status::Planned) > 0;

        Ok(())
    }

    /// Applies the limits of the rows and plans that could not be packed to the stored objects.
    fn close(
        &mut self,
        mut closings: Vec<Closing>,
        report: &mut IngestReport,
    ) -> store::Result<bool> {
        let batch = Batch { plans: &report.plans, ..self.batch };
        let is_dry_run = self.options.is_dry_run;

        // In a real run, a plan that is still only planned was cut off by a cancel.
        let (unpacked, packed): (Vec<_>, Vec<_>) =
            report.plans.iter().zip(&report.statuses).partition(|(_, status)| {
                **status == Status::Failed || (**status == Status::Planned && !is_dry_run)
            });

        closings.extend(unpacked.iter().filter_map(|(plan, _)| Closing::of_plan(plan)));
        let changed: Vec<_> = report.changed_plans().collect();
        closings.extend(closing::of_earlier_ids(&batch, &changed, is_dry_run)?);

        if !closings.is_empty() && !is_dry_run && batch.store.exists() {
            self.begin_staging()?;
        }

        let packed_ids: HashSet<_> =
            packed.iter().filter_map(|(plan, _)| plan.id.as_ref()).collect();
        let outcome = closing::run(&batch, &closings, &packed_ids, self.staging.as_ref())?;

        outcome.findings.iter().for_each(|finding| self.progress.finding(finding));
        report.findings.extend(outcome.findings);
        report.closed = outcome.closed;

        Ok(outcome.met_an_object)
    }

    fn begin_staging(&mut self) -> store::Result<&Staging> {
        let staging = if let Some(begun) = self.staging.take() {
            begun
        } else {
            let scratch_folder =
                self.options.scratch_folder.clone().unwrap_or_else(std::env::temp_dir);
            Staging::begin(self.batch.store, &scratch_folder)?
        };

        Ok(self.staging.insert(staging))
    }
}

/// Refuses to make a source folder into the store, since sources are never written to.
fn check_apart(store: &Store, sources: &[PathBuf]) -> Result<(), Finding> {
    if store.exists() {
        return Ok(());
    }
    let Ok(root) = store.root().canonicalize() else { return Ok(()) };

    match sources.iter().find(|source| source.canonicalize().is_ok_and(|source| source == root)) {
        Some(source) => {
            let error = Finding::error(
                Code::StoreUnusable,
                source,
                "The folder is both a source and the store.",
            );
            Err(error.with_fix("Name another folder with --out."))
        }
        None => Ok(()),
    }
}

/// Reads the collections that the store remembers.
///
/// A dry run makes do without a store that cannot be read, and then gets a warning that says so.
fn read_known_collections(
    options: &IngestOptions,
    store: &Store,
) -> Result<(KnownCollections, Option<Finding>), Finding> {
    match KnownCollections::read(store, &options.sources.paths) {
        Ok(known) => Ok((known, None)),
        Err(error) if options.is_dry_run => {
            let message =
                format!("The store cannot be read ({error}), so nothing is compared with it.");
            let warning = Finding::warning(Code::StoreUnusable, store.root(), message);

            Ok((KnownCollections::default(), Some(warning)))
        }
        Err(error) => Err(store.unusable(&error)),
    }
}

/// Returns the languages for OCR, if OCR is asked for and Tesseract is installed.
fn usable_ocr<'a>(
    options: &'a IngestOptions,
    cancel: &Cancel,
    findings: &mut Vec<Finding>,
) -> Result<Option<&'a str>, Finding> {
    let Some(languages) = &options.ocr else { return Ok(None) };

    if let Some(not_installed) = tesseract::check(languages, cancel)? {
        findings.push(not_installed);
        return Ok(None);
    }
    Ok(Some(languages))
}
