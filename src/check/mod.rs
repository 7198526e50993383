//! Says what to mend in sources or in a store. A check writes nothing.

pub mod fixity;
mod readiness;
mod report;
mod stored;
mod subject;

pub use stored::is_store;
pub use subject::Subject;

use crate::access::ObjectView;
use crate::cancel::Cancel;
use crate::finding::{Finding, Severity};
use crate::media::recording::Ffmpeg;
use crate::pack::Progress;
use crate::plan::{self, Plan, Planner, RunError, Sources};
use crate::publish::BaseUrl;
use crate::publish::readiness::Readiness;
use crate::source::collections::KnownCollections;
use crate::source::discover::{self, DiscoverOptions, Watcher};
use crate::store::{Site, Store};
use readiness::Judge;

/// What a check reads, and how closely.
#[derive(Clone, Default)]
pub struct CheckOptions {
    /// What to read. A single path may also be a store.
    pub sources: Sources,
    /// Whether [`CheckReport::html_page`] will be asked for. If not, records are kept only in
    /// brief, which saves memory.
    pub wants_html_page: bool,
    /// Set to have each object judged for the DPLA hub and for Wikimedia Commons.
    pub hub: Option<HubOptions>,
}

/// What the verdict for the hub needs to know beyond the objects.
#[derive(Clone, Default)]
pub struct HubOptions {
    /// The site's public address, if it is known.
    pub base_url: Option<BaseUrl>,
}

/// What a check found.
pub struct CheckReport {
    /// Every finding.
    pub findings: Vec<Finding>,
    /// For each object, whether the hub and Commons would take it. It is empty unless that was
    /// asked for.
    pub readiness: Vec<Readiness>,
    sources: Sources,
    objects: CheckedObjects,
}

/// The objects that a check has read.
enum CheckedObjects {
    Planned(Vec<Plan>),
    Stored { store: Store, objects: Vec<ObjectView> },
}

/// Checks sources as an ingest would read them, or else the packages of a store.
pub fn check(
    options: &CheckOptions,
    progress: &dyn Progress,
    cancel: &Cancel,
) -> Result<CheckReport, RunError> {
    match &options.sources.paths[..] {
        [root] if is_store(root) => check_store(Store::new(root)?, options, cancel),
        _ => check_sources(options, progress, cancel),
    }
}

impl CheckReport {
    /// Returns the objects that were checked, in order.
    pub fn subjects(&self) -> Vec<Subject<'_>> {
        match &self.objects {
            CheckedObjects::Planned(plans) => plans.iter().map(Subject::planned).collect(),
            CheckedObjects::Stored { store, objects } => objects
                .iter()
                .map(|object| Subject::stored(store, object, self.sources.profile.as_ref()))
                .collect(),
        }
    }

    /// Returns how many findings have a severity.
    pub fn count(&self, severity: Severity) -> usize {
        self.findings.iter().filter(|finding| finding.severity == severity).count()
    }

    /// Makes a page for a supervisor, with completeness, findings and a contact sheet.
    ///
    /// This is the one part of a check that reads pixels. After a cancel, the images that are left
    /// are shown as unreadable.
    pub fn html_page(&self, cancel: &Cancel) -> askama::Result<String> {
        let pool =
            self.sources.thread_pool().map_err(|error| askama::Error::custom(error.message))?;

        report::page(&self.sources.paths, &self.subjects(), &self.findings, &pool, cancel)
    }
}

fn check_sources(
    options: &CheckOptions,
    progress: &dyn Progress,
    cancel: &Cancel,
) -> Result<CheckReport, RunError> {
    let sources = &options.sources;
    let pool = sources.thread_pool()?;

    let is_brief = !options.wants_html_page && options.hub.is_none();
    let discover_options =
        DiscoverOptions { is_brief, ..sources.discover_options(KnownCollections::default()) };
    let watcher = Watcher { cancel, on_folder: &|folder| progress.folder_read(folder) };
    let discovery =
        pool.install(|| discover::discover(&sources.paths, discover_options, watcher))?;
    let nothing_found = sources.nothing_found(&discovery);

    let ffmpeg = Ffmpeg::new(cancel);
    let planner = Planner { ffmpeg: &ffmpeg, cancel, on_planned: &|| progress.object_planned() };
    progress.planning_started(discovery.candidates.len());
    let plans = pool.install(|| plan::plan(discovery.candidates, planner))?;

    let mut findings = discovery.findings;
    findings.extend(nothing_found);
    findings.extend(plans.iter().flat_map(|plan| plan.findings.iter().cloned()));
    progress.planning_ended(&findings);

    let mut readiness = Vec::new();
    if let Some(hub) = &options.hub {
        let judge = Judge { site: Site::default(), base_url: hub.base_url.as_ref() };
        readiness.extend(plans.iter().map(|plan| judge.planned(plan, &ffmpeg)));
    }
    cancel.check()?;

    Ok(CheckReport {
        findings,
        readiness,
        sources: sources.clone(),
        objects: CheckedObjects::Planned(plans),
    })
}

fn check_store(
    store: Store,
    options: &CheckOptions,
    cancel: &Cancel,
) -> Result<CheckReport, RunError> {
    let profile = options.sources.profile.as_ref();
    let (objects, mut findings) = stored::load_all(&store, cancel)?;

    for object in &objects {
        findings.extend(stored::check_object(&store, object, profile));
    }
    findings.extend(stored::duplicate_masters(&store, &objects));

    let mut readiness = Vec::new();
    if let Some(hub) = &options.hub {
        let judge =
            Judge { site: store.site().map_err(Finding::from)?, base_url: hub.base_url.as_ref() };
        readiness.extend(objects.iter().map(|object| judge.stored(object)));
    }

    let objects = CheckedObjects::Stored { store, objects };
    Ok(CheckReport { findings, readiness, sources: options.sources.clone(), objects })
}
