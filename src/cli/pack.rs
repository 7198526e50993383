//! `recto pack`.

use std::path::PathBuf;
use std::time::Instant;

use serde_json::json;

use super::progress::Report;
use super::serve::SiteArguments;
use super::sources::Sources;
use super::{Verdict, outline, say, show};
use crate::describe::mods;
use crate::finding::{Finding, Severity, count, extent};
use crate::media::page_text::tesseract;
use crate::object::Algorithm;
use crate::pack::{self, Batch, CollectionRow, Found, Permission, Places, Plan, Shard, Status};
use crate::settings::Settings;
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
    /// Show the objects, parts and pages that would be made, and write nothing
    #[arg(long, conflicts_with = "serve")]
    dry_run: bool,
    /// Allow a package to lose or change a master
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
    let (start, clock) = (Instant::now(), super::clock()?);
    let first = &arguments.sources.paths[0];
    // What is wrong with them is reported with the sources.
    let early = Settings::above(first)
        .and_then(|above| above.within(first))
        .unwrap_or_default()
        .over(super::local_settings().unwrap_or_default());
    arguments.jobs.apply(|| early.jobs);
    let Found { mut drafts, collections, mut findings, litter, settings } =
        arguments.sources.find(false, places(arguments, &early)?)?;
    let permission = Permission { replace: arguments.replace, is_alone: drafts.len() == 1 };
    drafts.retain(|draft| arguments.shard.is_none_or(|shard| shard.has(draft)));
    // A broken recto.toml that concerns a source has been reported with it.
    let local = super::local_settings().or_else(|finding| {
        if findings.iter().any(|known| known.code == finding.code) {
            Ok(<_>::default())
        } else {
            Err(finding)
        }
    })?;
    let settings = settings.into_iter().rev().fold(local, |outer, own| own.over(outer));
    let store = super::store(arguments.out.as_ref(), &settings)?;
    check_apart(&store, &arguments.sources.paths)?;
    let checksums = algorithms(arguments.checksums.as_ref().or(settings.checksums.as_ref()))?;
    let server = arguments.serve.then(|| arguments.site.bind(&settings, true)).transpose()?;
    let ocr = arguments.ocr.as_ref().or(settings.ocr.as_ref()).map(String::as_str);
    let no_tesseract = ocr.map(tesseract::check).transpose()?.flatten();
    let ocr = ocr.filter(|_| no_tesseract.is_none());
    findings.extend(no_tesseract);
    let plans = pack::plan(drafts);
    findings.extend(plans.iter().flat_map(|plan| plan.findings.iter().cloned()));
    super::say_findings(&findings);
    let mut statuses: Vec<Status> = plans
        .iter()
        .map(|plan| if plan.sound_id().is_some() { Status::Planned } else { Status::Failed })
        .collect();
    if !arguments.dry_run && statuses.contains(&Status::Planned) {
        let (unusable, now) = (|error| store.unusable(&error), clock.now());
        let scratch = super::cache(arguments.site.cache.as_ref(), &settings)
            .unwrap_or_else(std::env::temp_dir);
        let staging = Staging::begin(&store, &scratch).map_err(unusable)?;
        for source in arguments
            .sources
            .paths
            .iter()
            .filter_map(|path| Store::new(path).ok())
            .filter(Store::is_made)
        {
            store
                .inherit(
                    &source,
                    plans
                        .iter()
                        .flat_map(|plan| &plan.collections)
                        .map(|own| own.id.as_str())
                        .collect(),
                )
                .map_err(unusable)?;
        }
        store.update_site(&settings, now).map_err(unusable)?;
        Places::remember(&store, &arguments.sources.paths, &plans).map_err(unusable)?;
        collections.iter().try_for_each(|row| keep_collection(&store, row)).map_err(unusable)?;
        let batch =
            Batch { plans: &plans, store: &store, permission, ocr, checksums: &checksums, clock };
        let report = Report::new(&batch, !arguments.json);
        batch.run(&staging, &report).map_err(unusable)?;
        store.settle();
        for (plan, status, later) in report.into_outcomes() {
            statuses[plan] = status;
            findings.extend(later);
        }
    }
    let tally = Tally { plans: &plans, statuses: &statuses, findings: &findings, litter };
    if arguments.json {
        super::show_json(&tally.json(&store));
    } else {
        plans.iter().filter(|_| arguments.dry_run).for_each(|plan| show(outline::text(plan)));
        show(tally.text(&store, start));
    }
    match server {
        Some(server) if store.is_made() => {
            server.serve(store, if arguments.json { say } else { show })?;
        }
        _ => {}
    }
    Ok(Verdict::of(&findings))
}

/// A dry run needs no store, and so makes do without one that cannot be read.
fn places(arguments: &Arguments, settings: &Settings) -> Result<Places, Finding> {
    let store = super::store(arguments.out.as_ref(), settings)?;
    match Places::read(&store, &arguments.sources.paths) {
        Err(_) if arguments.dry_run => Ok(Places::default()),
        outcome => outcome.map_err(|error| store.unusable(&error)),
    }
}

/// Sources are never written to.
fn check_apart(store: &Store, sources: &[PathBuf]) -> Result<(), Finding> {
    let root = store.root().canonicalize().ok().filter(|_| !store.is_made());
    match sources.iter().find(|source| root.is_some() && source.canonicalize().ok() == root) {
        Some(source) => Err(Finding::error(
            "store-unusable",
            source,
            "The folder is both a source and the store.",
        )
        .fix("Name another folder with --out.")),
        None => Ok(()),
    }
}

fn algorithms(list: Option<&String>) -> Result<Vec<Algorithm>, Finding> {
    let one = |name: &str| {
        Algorithm::parse(name).ok_or_else(|| {
            Finding::error(
                "settings-invalid",
                "--checksums",
                format!("\"{name}\" is no checksum that Recto knows."),
            )
            .fix("Name md5, sha1 or sha512, with commas between.")
        })
    };
    list.iter()
        .flat_map(|list| list.split([',', ' ']))
        .filter(|name| !name.is_empty())
        .map(one)
        .collect()
}

fn keep_collection(store: &Store, row: &CollectionRow) -> std::io::Result<()> {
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

struct Tally<'a> {
    plans: &'a [Plan],
    statuses: &'a [Status],
    findings: &'a [Finding],
    litter: usize,
}

impl Tally<'_> {
    fn objects(&self, wanted: Status) -> usize {
        self.statuses.iter().filter(|status| **status == wanted).count()
    }

    fn sum(&self, measure: fn(&Plan) -> usize) -> usize {
        self.plans
            .iter()
            .zip(self.statuses)
            .filter(|(_, status)| **status != Status::Failed)
            .map(|(plan, _)| measure(plan))
            .sum()
    }

    fn findings(&self, severity: Severity) -> usize {
        self.findings.iter().filter(|finding| finding.severity == severity).count()
    }

    fn json(&self, store: &Store) -> serde_json::Value {
        let object = |(plan, status): (&Plan, &Status)| {
            let package = plan
                .id
                .as_ref()
                .filter(|_| !matches!(status, Status::Failed | Status::Planned))
                .map(|id| store.package(id));
            let mut object = outline::json(plan);
            (object["status"], object["package"]) =
                (json!(status), json!(package.map(|path| path.display().to_string())));
            object
        };
        json!({
            "objects": self.plans.iter().zip(self.statuses).map(object).collect::<Vec<_>>(),
            "findings": self.findings,
            "summary": {
                "planned": self.objects(Status::Planned),
                "packed": self.objects(Status::Packed),
                "updated": self.objects(Status::Updated),
                "unchanged": self.objects(Status::Unchanged),
                "failed": self.objects(Status::Failed),
                "pages": self.sum(|plan| plan.pages),
                "recordings": self.sum(|plan| plan.tracks.len()),
                "errors": self.findings(Severity::Error),
                "warnings": self.findings(Severity::Warning),
                "litter": self.litter,
            },
        })
    }

    fn text(&self, store: &Store, start: Instant) -> String {
        let sound = self.statuses.len() - self.objects(Status::Failed);
        let whole = format!(
            "{} with {}",
            count(sound, "object"),
            extent(self.sum(|plan| plan.tracks.len()), self.sum(|plan| plan.pages))
        );
        let mut text = match sound {
            0 => "Nothing was packed.".to_owned(),
            _ if self.objects(Status::Planned) > 0 => {
                format!("Would pack {whole} into {}.", store.root().display())
            }
            _ => format!(
                "Packed {whole} into {} in {}.",
                store.root().display(),
                super::progress::duration(start.elapsed())
            ),
        };
        let notes = [
            (self.objects(Status::Unchanged), "object", " unchanged"),
            (self.objects(Status::Failed), "object", " failed"),
            (self.findings(Severity::Error), "error", ""),
            (self.findings(Severity::Warning), "warning", ""),
            (self.litter, "system file", " skipped"),
        ];
        let notes: Vec<String> = notes
            .iter()
            .filter(|(number, ..)| *number > 0)
            .map(|(number, noun, rest)| count(*number, noun) + rest)
            .collect();
        if !notes.is_empty() {
            text = format!("{text} {}.", notes.join(", "));
        }
        let failed =
            self.plans.iter().zip(self.statuses).filter(|(_, status)| **status == Status::Failed);
        failed.fold(text, |text, (plan, _)| {
            format!("{text}\nFailed: {}", crate::finding::printable(&plan.source.to_string_lossy()))
        })
    }
}
