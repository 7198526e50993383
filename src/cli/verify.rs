//! `recto verify`: checks every file of a store's packages against its checksums.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::time::Instant;

use serde_json::{Value, json};

use super::output::{show, show_json};
use super::progress::{self, Meter};
use super::{StoreChoice, Verdict, environment};
use crate::check::fixity;
use crate::finding::Finding;
use crate::object::ObjectId;
use crate::package::verify::Verification;
use crate::store::Store;
use crate::wording::{bytes, count};

/// The arguments of `recto verify`. Their doc comments are their help.
#[derive(clap::Args)]
pub struct Arguments {
    /// A store, or one package [default: packages]
    #[arg(env = "RECTO_STORE", value_name = "STORE|PACKAGE")]
    store: Option<PathBuf>,
    #[command(flatten)]
    jobs: super::Jobs,
    /// Write the result as JSON
    #[arg(long)]
    json: bool,
}

/// The totals of one run.
#[derive(serde::Serialize)]
struct Summary {
    packages: usize,
    /// How many packages are damaged or gone.
    damaged: usize,
    files: usize,
    bytes: u64,
}

/// Runs the command.
pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let start = Instant::now();
    let settings = environment::local_settings()?;
    arguments.jobs.apply(&settings);

    let single_package = arguments.store.as_deref().map(fixity::package_at).transpose()?.flatten();
    let mut findings = Vec::new();
    let (store, ids) = if let Some((store, id)) = single_package {
        (store, vec![id])
    } else {
        let store = StoreChoice { store: arguments.store.clone() }.open(&settings)?;
        let ids = store.sorted_ids()?;
        findings = fixity::lost_packages(&store, &ids)?;
        (store, ids)
    };

    let verifications = verify_with_meter(&store, &ids)?;
    let gone = findings.iter().filter(|finding| finding.is_error()).count();
    let summary = Summary {
        packages: ids.len(),
        damaged: gone + verifications.iter().filter(|verification| !is_whole(verification)).count(),
        files: verifications.iter().map(|verification| verification.files).sum(),
        bytes: verifications.iter().map(|verification| verification.bytes).sum(),
    };
    findings.extend(
        verifications.iter().flat_map(|verification| verification.findings.iter().cloned()),
    );

    if arguments.json {
        let packages: Vec<Value> = ids.iter().zip(&verifications).map(package_json).collect();
        show_json(&json!({ "packages": packages, "findings": findings, "summary": summary }));
    } else {
        findings.iter().for_each(show);
        show(closing_line(&summary, start));
    }

    Ok(Verdict::of(&findings))
}

fn verify_with_meter(store: &Store, ids: &[ObjectId]) -> Result<Vec<Verification>, Finding> {
    let meter = Meter::new(ids.len() as u64);
    let packages_done = AtomicUsize::new(0);
    let bytes_read = AtomicU64::new(0);

    let describe = || {
        let done = packages_done.load(Ordering::Relaxed);
        format!(
            "{done} of {}, {}",
            count(ids.len(), "package"),
            bytes(bytes_read.load(Ordering::Relaxed))
        )
    };
    let on_bytes = |more| {
        bytes_read.fetch_add(more, Ordering::Relaxed);
        meter.advance(0, describe);
    };
    let on_package = || {
        packages_done.fetch_add(1, Ordering::Relaxed);
        meter.advance(1, describe);
    };

    let verifications = fixity::verify_packages(store, ids, &on_bytes, &on_package);
    meter.clear();
    verifications
}

fn is_whole(verification: &Verification) -> bool {
    !verification.findings.iter().any(Finding::is_error)
}

fn package_json((id, verification): (&ObjectId, &Verification)) -> Value {
    json!({
        "id": id,
        "valid": is_whole(verification),
        "files": verification.files,
        "bytes": verification.bytes,
    })
}

fn closing_line(summary: &Summary, start: Instant) -> String {
    let outcome = match summary.damaged {
        0 => "No damage was found.".to_owned(),
        damaged => format!("Not found whole: {}.", count(damaged, "package")),
    };

    format!(
        "Verified {} with {} ({}) in {}. {outcome}",
        count(summary.packages, "package"),
        count(summary.files, "file"),
        bytes(summary.bytes),
        progress::duration(start.elapsed())
    )
}
