//! `recto verify`.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon::prelude::*;
use serde_json::json;

use super::progress::{self, Meter};
use super::{StoreChoice, Verdict, show};
use crate::finding::{Code, Finding};
use crate::object::ObjectId;
use crate::package::ledger;
use crate::package::verify::{self, Verification};
use crate::store::{self, BAG_INFO, METS, Store};
use crate::wording::{bytes, count};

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

pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let (start, settings) = (Instant::now(), super::local_settings()?);
    arguments.jobs.apply(|| settings.jobs);
    let (store, ids, mut findings) =
        if let Some((store, id)) = arguments.store.as_deref().map(package).transpose()?.flatten() {
            (store, vec![id], Vec::new())
        } else {
            let store = StoreChoice { store: arguments.store.clone() }.open(&settings)?;
            let ids = store.sorted_ids()?;
            let findings = vanished(&store, &ids)?;
            (store, ids, findings)
        };
    let (meter, done, read) =
        (Meter::new(ids.len() as u64), AtomicUsize::new(0), AtomicUsize::new(0));
    let audit = |id: &ObjectId| {
        let say = |more: u64, step: u64| {
            let read = read.fetch_add(more as usize, Ordering::Relaxed) as u64 + more;
            meter.advance(step, || {
                format!(
                    "{} of {}, {}",
                    done.load(Ordering::Relaxed),
                    count(ids.len(), "package"),
                    bytes(read)
                )
            });
        };
        let audit = verify::package(&store, id, &|more| say(more, 0));
        done.fetch_add(1, Ordering::Relaxed);
        say(0, 1);
        audit
    };
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(store.readers())
        .build()
        .map_err(|error| store.unusable(&std::io::Error::other(error)))?;
    let audits: Vec<Verification> =
        pool.install(|| ids.par_iter().with_max_len(1).map(audit).collect::<Result<_, _>>())?;
    meter.clear();

    let is_whole = |audit: &Verification| !audit.findings.iter().any(Finding::is_error);
    let (files, size) = (
        audits.iter().map(|audit| audit.files).sum(),
        audits.iter().map(|audit| audit.bytes).sum(),
    );
    let damaged = audits.iter().filter(|audit| !is_whole(audit)).count()
        + findings.iter().filter(|finding| finding.is_error()).count();
    findings.extend(audits.iter().flat_map(|audit| audit.findings.iter().cloned()));
    if arguments.json {
        let package = |(id, audit): (&ObjectId, &Verification)| json!({ "id": id, "valid": is_whole(audit), "files": audit.files, "bytes": audit.bytes });
        let summary =
            json!({ "packages": ids.len(), "damaged": damaged, "files": files, "bytes": size });
        super::show_json(
            &json!({ "packages": ids.iter().zip(&audits).map(package).collect::<Vec<_>>(), "findings": findings, "summary": summary }),
        );
    } else {
        findings.iter().for_each(show);
        let outcome = if damaged == 0 {
            "No damage was found.".to_owned()
        } else {
            format!("Not found whole: {}.", count(damaged, "package"))
        };
        show(format!(
            "Verified {} with {} ({}) in {}. {outcome}",
            count(ids.len(), "package"),
            count(files, "file"),
            bytes(size),
            progress::duration(start.elapsed())
        ));
    }
    Ok(Verdict::of(&findings))
}

/// None where the place is no package.
fn package(place: &Path) -> Result<Option<(Store, ObjectId)>, Finding> {
    if !crate::settings::is_address(place) {
        let is_package = [BAG_INFO, METS, "bagit.txt", "manifest-sha256.txt"]
            .iter()
            .any(|name| place.join(name).is_file());
        return is_package.then(|| store::around(place)).transpose();
    }
    let text = place.to_string_lossy();
    let last =
        text.trim_end_matches('/').rsplit_once('/').filter(|(above, _)| !above.ends_with('/'));
    let Some((above, id)) = last.and_then(|(above, name)| Some((above, ObjectId::parse(name)?)))
    else {
        return Ok(None);
    };
    let store = Store::new(above.as_ref())?;
    // Keys may be allowed the store's own prefix and nothing above it.
    Ok(store.has(&id).unwrap_or(false).then_some((store, id)))
}

/// Packages that have gone, and those that no longer have an id for a name.
fn vanished(store: &Store, present: &[ObjectId]) -> Result<Vec<Finding>, Finding> {
    let missing = ledger::missing(store, present, jiff::Timestamp::now())
        .map_err(|error| store.unusable(&error))?;
    let gone = |id: ObjectId| {
        let finding =
            Finding::error(Code::PackageMissing, &store.package_path(&id), "The package is gone.");
        finding.with_fix(format!("Restore it from a backup. If it was removed on purpose, say so with `recto withdraw {id}`.")).about(id)
    };
    let is_stray = |path: &PathBuf| {
        path.join(METS).is_file()
            && path.file_name().and_then(|name| ObjectId::parse(name.to_str()?)).is_none()
    };
    let strays = std::fs::read_dir(store.root())
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(is_stray);
    let stray = |path: PathBuf| {
        Finding::warning(
            Code::PackageForeign,
            &path,
            "The folder's name is no id, so it is neither served nor verified.",
        )
        .with_fix("Give it its name back, or move it out of the store.")
    };
    Ok(missing.into_iter().map(gone).chain(strays.map(stray)).collect())
}
