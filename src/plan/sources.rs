//! The first stage of a check and of an ingest: which sources to read, and how such a run can fail.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::cancel::Cancelled;
use crate::describe::profile::Profile;
use crate::finding::{Code, Finding};
use crate::settings::Layout;
use crate::source::collections::KnownCollections;
use crate::source::discover::{DiscoverOptions, Discovery};

/// The most threads that a run starts, whatever it is asked for.
pub const MAX_JOBS: usize = 1024;

/// What a check or an ingest reads, and how.
#[derive(Clone, Default)]
pub struct Sources {
    /// Folders of scans, single files, or sheets.
    pub paths: Vec<PathBuf>,
    /// What each folder is, where its files leave a doubt.
    pub layout: Option<Layout>,
    /// The profile for every sheet and record. Without one, each sheet's headers pick it.
    pub profile: Option<Arc<Profile>>,
    /// How many cores to use. Without a number, all are used.
    pub jobs: Option<NonZeroUsize>,
}

/// Why a check or an ingest has no result at all. What is wrong with single objects is in the
/// result.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum RunError {
    /// It was cancelled before it had written anything.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// It could not run, as when the store cannot be used.
    #[error("{0}")]
    Failed(Finding),
}

impl From<Finding> for RunError {
    fn from(finding: Finding) -> Self {
        Self::Failed(finding)
    }
}

impl Sources {
    /// Returns the options with which discovery reads these sources.
    pub(crate) fn discover_options(&self, known_collections: KnownCollections) -> DiscoverOptions {
        DiscoverOptions {
            layout: self.layout,
            is_brief: false,
            known_collections,
            profile: self.profile.clone(),
        }
    }

    /// Starts the threads of one run, so that it shares none with the rest of the program.
    pub(crate) fn thread_pool(&self) -> Result<ThreadPool, Finding> {
        let threads = self.jobs.map_or(0, |jobs| jobs.get().min(MAX_JOBS));

        ThreadPoolBuilder::new().num_threads(threads).build().map_err(|error| {
            Finding::error(
                Code::SettingsInvalid,
                "--jobs",
                format!("The threads cannot be started: {error}."),
            )
            .with_fix("Ask for fewer with --jobs.")
        })
    }

    /// Returns the error for sources that hold no object, unless another error says why.
    pub(crate) fn nothing_found(&self, discovery: &Discovery) -> Option<Finding> {
        if !discovery.candidates.is_empty() || discovery.findings.iter().any(Finding::is_error) {
            return None;
        }

        let first_source = self.paths.first().cloned().unwrap_or_default();
        let error = Finding::error(
            Code::NoObjects,
            &first_source,
            "No scan, PDF or record in it makes an object.",
        );
        Some(error.with_fix("Name a folder that holds some, or that has subfolders that do."))
    }
}
