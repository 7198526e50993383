//! `recto pack`.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Instant;

use super::progress::Report;
use super::serve::SiteArguments;
use super::sources::Sources;
use super::tally::Tally;
use super::{Verdict, say, show};
use crate::describe::mods;
use crate::finding::{Code, Finding};
use crate::media::page_text::tesseract;
use crate::object::Algorithm;
use crate::pack::{Batch, OverwritePolicy, Shard, Status, closing};
use crate::settings::Settings;
use crate::source::closing::Closing;
use crate::source::collections::KnownCollections;
use crate::source::discover::Discovery;
use crate::source::rows::CollectionRow;
use crate::store::{Staging, Store};
use crate::xml;

#[derive(clap::Args)]
#[allow(clippy::struct_excessive_bools, reason = "they are flags")]
pub struct Arguments {
    #[command(flatten)]
    sources: Sources,
    #[arg(help = super::STORE_HELP)]
    #[arg(long, env = "RECTO_STORE", value_name = "STORE")]
    out: Option<PathBuf>,
    /// Show what would be packed and what would change in the store, and write nothing
    #[arg(long, conflicts_with = "serve")]
    dry_run: bool,
    /// Allow a package to lose a master, a camera raw file or its description. What it loses is
    /// kept in the store's history
    #[arg(long)]
    replace: bool,
    /// Have Tesseract read the pages that have no text, in a language such as eng or deu+fra
    #[arg(long, env = "RECTO_OCR", value_name = "LANG")]
    ocr: Option<String>,
    /// Record these checksums beside SHA-256: md5, sha1, sha512
    #[arg(long, env = "RECTO_CHECKSUMS", value_name = "NAME,...")]
    checksums: Option<String>,
    /// Pack only the Kth of N shares of the objects, where K counts from 1
    #[arg(long, env = "RECTO_SHARD", value_name = "K/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    jobs: super::Jobs,
    /// Serve the store when the packing is done
    #[arg(long)]
    serve: bool,
    /// Write the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    site: SiteArguments,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let start = Instant::now();
    let clock = super::clock()?;
    let settings = arguments.sources.settings(arguments.out.is_some())?;
    arguments.jobs.apply(|| settings.jobs);

    let store = super::store(arguments.out.as_ref(), &settings)?;
    check_apart(&store, &arguments.sources.paths)?;
    let checksums = algorithms(arguments.checksums.as_ref().or(settings.checksums.as_ref()))?;
    let server = arguments.serve.then(|| arguments.site.bind(&settings, true)).transpose()?;

    let (places, outage) = places(arguments, &store)?;
    let found = arguments.sources.find(false, places)?;
    let nothing_found = arguments.sources.nothing_found(&found);
    let Discovery { candidates: mut drafts, collections, closings, mut findings, litter } = found;

    let permission = OverwritePolicy { replace: arguments.replace, is_alone: drafts.len() == 1 };
    drafts.retain(|draft| arguments.shard.is_none_or(|shard| shard.has(draft)));
    let has_store = outage.is_none();
    findings.extend(outage);
    if has_store {
        crate::source::reconcile::reconcile(&mut drafts, &store);
    }

    let ocr = arguments.ocr.as_ref().or(settings.ocr.as_ref()).map(String::as_str);
    let no_tesseract = ocr.map(tesseract::check).transpose()?.flatten();
    let ocr = if no_tesseract.is_some() { None } else { ocr };
    findings.extend(no_tesseract);

    let plans = crate::plan::plan(drafts);
    findings.extend(plans.iter().flat_map(|plan| plan.findings.iter().cloned()));
    super::say_findings(&findings);

    let batch =
        Batch { plans: &plans, store: &store, permission, ocr, checksums: &checksums, clock };
    let mut tally = Tally::new(&plans, findings, litter, arguments.dry_run);
    let mut run = Run { arguments, settings: &settings, batch: &batch, staging: None };
    let mut met_an_object = false;
    if has_store {
        met_an_object = run
            .update_store(&collections, closings, &mut tally)
            .map_err(|error| store.unusable(&error))?;
    }
    drop(run);

    // A sheet whose scans have all been moved away may still have been meant.
    if !met_an_object && let Some(error) = nothing_found {
        say(&error);
        tally.findings.push(error);
    }

    if arguments.json {
        super::show_json(&tally.json(&store));
    } else {
        if arguments.dry_run {
            tally.outlines().for_each(show);
        }
        show(tally.text(&store, start));
    }

    if let Some(server) = server
        && store.exists()
    {
        server.serve(store.clone(), if arguments.json { say } else { show })?;
    }
    Ok(Verdict::of(&tally.findings))
}

/// The work of one command on its store.
struct Run<'a> {
    arguments: &'a Arguments,
    settings: &'a Settings,
    batch: &'a Batch<'a>,
    /// Begun when there is first something to write.
    staging: Option<Staging>,
}

impl Run<'_> {
    /// Packs the batch or, in a dry run, compares it with the store. It then closes what could not
    /// be packed, and returns whether any row or failed plan was about a stored object.
    fn update_store(
        &mut self,
        collections: &[CollectionRow],
        mut closings: Vec<Closing>,
        tally: &mut Tally<'_>,
    ) -> std::io::Result<bool> {
        let has_work = tally.objects(Status::Planned) > 0;
        if has_work && self.arguments.dry_run {
            self.forecast(tally)?;
        } else if has_work {
            self.keep_site(collections)?;
            self.pack(tally)?;
        }

        closings.extend(tally.failed_plans().filter_map(Closing::of_plan));
        let changed: Vec<_> = tally.changed_plans().collect();
        closings.extend(closing::of_earlier_ids(self.batch, &changed, self.arguments.dry_run)?);

        if !closings.is_empty() && !self.arguments.dry_run && self.batch.store.exists() {
            self.begin_staging()?;
        }

        let packed: HashSet<_> = tally.sound_plans().filter_map(|plan| plan.id.as_ref()).collect();
        let outcome = closing::run(self.batch, &closings, &packed, self.staging.as_ref())?;
        outcome.findings.iter().for_each(say);
        tally.findings.extend(outcome.findings);
        tally.closed = outcome.closed;

        if self.staging.is_some() {
            self.batch.store.settle();
        }
        Ok(outcome.met_an_object)
    }

    fn forecast(&self, tally: &mut Tally<'_>) -> std::io::Result<()> {
        for forecast in self.batch.forecast()? {
            forecast.findings.iter().for_each(say);

            tally.statuses[forecast.plan] = forecast.status;
            tally.changes[forecast.plan] = forecast.changes;
            tally.findings.extend(forecast.findings);
        }

        Ok(())
    }

    fn pack(&mut self, tally: &mut Tally<'_>) -> std::io::Result<()> {
        let batch = self.batch;
        let report = Report::new(batch, !self.arguments.json);
        batch.run(self.begin_staging()?, &report)?;

        for (plan, status, findings) in report.into_outcomes() {
            tally.statuses[plan] = status;
            tally.findings.extend(findings);
        }
        Ok(())
    }

    /// Keeps what belongs to no package: the site's settings, and the collections.
    fn keep_site(&mut self, collections: &[CollectionRow]) -> crate::store::Result<()> {
        let Batch { store, plans, clock, .. } = *self.batch;
        let sources = &self.arguments.sources.paths;
        self.begin_staging()?;

        for source in sources.iter().filter_map(|path| Store::new(path).ok()).filter(Store::exists)
        {
            let collections = plans.iter().flat_map(|plan| &plan.collections);
            store
                .inherit(&source, collections.map(|collection| collection.id.as_str()).collect())?;
        }

        store.update_site(self.settings, clock.now())?;
        let outermost = plans.iter().filter_map(|plan| Some(&plan.collections.first()?.id));
        KnownCollections::remember(store, sources, &outermost.collect())?;
        collections.iter().try_for_each(|row| keep_collection(store, row))
    }

    fn begin_staging(&mut self) -> std::io::Result<&Staging> {
        let staging = if let Some(begun) = self.staging.take() {
            begun
        } else {
            let cache = super::cache(self.arguments.site.cache.as_ref(), self.settings);
            Staging::begin(self.batch.store, &cache.unwrap_or_else(std::env::temp_dir))?
        };

        Ok(self.staging.insert(staging))
    }
}

/// The collections that the store remembers. A dry run makes do without a store that cannot be
/// read, and then gets a warning that says so.
fn places(
    arguments: &Arguments,
    store: &Store,
) -> Result<(KnownCollections, Option<Finding>), Finding> {
    match KnownCollections::read(store, &arguments.sources.paths) {
        Ok(places) => Ok((places, None)),
        Err(error) if arguments.dry_run => {
            let message =
                format!("The store cannot be read ({error}), so nothing is compared with it.");
            Ok((
                KnownCollections::default(),
                Some(Finding::warning(Code::StoreUnusable, store.root(), message)),
            ))
        }
        Err(error) => Err(store.unusable(&error)),
    }
}

/// Sources are never written to.
fn check_apart(store: &Store, sources: &[PathBuf]) -> Result<(), Finding> {
    let root = store.root().canonicalize().ok().filter(|_| !store.exists());
    match sources.iter().find(|source| root.is_some() && source.canonicalize().ok() == root) {
        Some(source) => Err(Finding::error(
            Code::StoreUnusable,
            source,
            "The folder is both a source and the store.",
        )
        .with_fix("Name another folder with --out.")),
        None => Ok(()),
    }
}

fn algorithms(list: Option<&String>) -> Result<Vec<Algorithm>, Finding> {
    let one = |name: &str| {
        Algorithm::parse(name).ok_or_else(|| {
            Finding::error(
                Code::SettingsInvalid,
                "--checksums",
                format!("\"{name}\" is no checksum that Recto knows."),
            )
            .with_fix("Name md5, sha1 or sha512, with commas between.")
        })
    };
    list.iter()
        .flat_map(|list| list.split([',', ' ']))
        .filter(|name| !name.is_empty())
        .map(one)
        .collect()
}

fn keep_collection(store: &Store, row: &CollectionRow) -> crate::store::Result<()> {
    let id = row.chain.last().map_or("", |own| &own.id);
    for (name, record) in [("mods.xml", &row.record), ("staff.xml", &row.staff)]
        .into_iter()
        .filter(|(_, record)| !record.nodes.is_empty())
    {
        store.keep_for_collection(id, name, xml::to_string(&mods::document(record)).as_bytes())?;
    }
    row.files.iter().try_for_each(|file| {
        store.keep_for_collection(
            id,
            &file.file_name().unwrap_or_default().to_string_lossy(),
            &std::fs::read(file)?,
        )
    })
}
