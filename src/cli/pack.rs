//! `recto pack`: writes each object in the sources as a package.

use std::path::PathBuf;
use std::time::Instant;

use super::output::{say, show, show_json};
use super::progress::PackProgress;
use super::serve::{DefaultPort, SiteArguments};
use super::sources::SourceArguments;
use super::tally::Tally;
use super::{Verdict, environment};
use crate::cancel::Cancel;
use crate::finding::{Code, Finding};
use crate::object::Algorithm;
use crate::pack::{self, IngestOptions, Shard};
use crate::plan::Sources;

/// The arguments of `recto pack`. Their doc comments are their help.
#[derive(clap::Args)]
#[allow(clippy::struct_excessive_bools, reason = "they are flags")]
pub struct Arguments {
    #[command(flatten)]
    sources: SourceArguments,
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

/// Runs the command.
pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let start = Instant::now();
    let clock = environment::clock()?;
    let source_settings = arguments.sources.read_settings()?;
    if arguments.out.is_none() {
        source_settings.check_one_store()?;
    }
    let settings = source_settings.merge()?;
    let jobs = arguments.jobs.apply(&settings);

    let store = super::choose_store(arguments.out.as_ref(), &settings)?;
    let checksums = parse_algorithms(arguments.checksums.as_ref().or(settings.checksums.as_ref()))?;

    // A port that is taken should be heard of now, and not after hours of packing.
    let server = if arguments.serve {
        Some(arguments.site.bind(&settings, DefaultPort::OrAnyFree)?)
    } else {
        None
    };

    let options = IngestOptions {
        sources: Sources { jobs, ..arguments.sources.to_sources()? },
        is_dry_run: arguments.dry_run,
        may_replace: arguments.replace,
        ocr: arguments.ocr.clone().or(settings.ocr.clone()),
        checksums,
        shard: arguments.shard,
        scratch_folder: environment::cache_folder(arguments.site.cache.as_ref(), &settings),
        clock,
        site_settings: settings,
    };
    let progress = PackProgress::new(!arguments.json);
    let report =
        pack::ingest(&options, &store, &progress, &Cancel::default()).map_err(super::failure)?;

    let tally = Tally { report: &report, store: &store };
    if arguments.json {
        show_json(&tally.json());
    } else {
        if arguments.dry_run {
            tally.outlines().for_each(show);
        }
        show(tally.text(start));
    }

    if let Some(server) = server
        && store.exists()
    {
        server.serve(store.clone(), if arguments.json { say } else { show })?;
    }
    Ok(Verdict::of(&report.findings))
}

/// Reads a list of checksum algorithms, such as "md5, sha1".
fn parse_algorithms(list: Option<&String>) -> Result<Vec<Algorithm>, Finding> {
    let names = list.iter().flat_map(|list| list.split([',', ' '])).filter(|name| !name.is_empty());

    names.map(|name| Algorithm::parse(name).ok_or_else(|| unknown_algorithm(name))).collect()
}

fn unknown_algorithm(name: &str) -> Finding {
    let message = format!("\"{name}\" is no checksum that Recto knows.");

    Finding::error(Code::SettingsInvalid, "--checksums", message)
        .with_fix("Name md5, sha1 or sha512, with commas between.")
}
