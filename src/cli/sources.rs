//! The arguments that say what to read, for the commands that read sources.

use std::path::{Path, PathBuf};

use crate::cancel::Cancel;
use crate::describe::profile::Profile;
use crate::finding::{Code, Finding};
use crate::settings::{Layout, Settings};
use crate::source::collections::KnownCollections;
use crate::source::discover::{DiscoverOptions, Discovery, Watcher};

#[derive(clap::Args)]
pub struct Sources {
    /// Folders of scans, single files, or sheets
    #[arg(required = true, value_name = "SOURCE")]
    pub paths: Vec<PathBuf>,
    /// What each source folder is, where its files leave a doubt
    #[arg(long, env = "RECTO_LAYOUT")]
    layout: Option<Layout>,
    #[command(flatten)]
    pub profile: ProfileChoice,
}

#[derive(clap::Args)]
pub struct ProfileChoice {
    /// The metadata profile: default, pa-digital, lc-pae, uo-ephemera, reed-art, glopad, or a TOML
    /// file [default: picked by the headers]
    #[arg(long, env = "RECTO_PROFILE", value_name = "NAME|FILE")]
    profile: Option<String>,
}

impl ProfileChoice {
    pub fn search(&self) -> Result<DiscoverOptions, Finding> {
        Ok(DiscoverOptions {
            layout: None,
            is_brief: false,
            places: KnownCollections::default(),
            profile: self
                .profile
                .as_ref()
                .map(|choice| Profile::load(choice, Path::new("")))
                .transpose()?,
        })
    }
}

impl Sources {
    /// The settings of the run as a whole: those of the sources, the first before the others, and
    /// then those of the folder that it is run in. `has_store` tells that the command line names
    /// the store, so that the sources need not agree on one.
    pub fn settings(&self, has_store: bool) -> Result<Settings, Finding> {
        let mut of_sources = Vec::new();
        let mut is_any_broken = false;

        for path in &self.paths {
            path.metadata().map_err(|error| Finding::unreadable(path, &error))?;

            // What is wrong with a source's settings is reported when the source is read.
            match Settings::of_source(path) {
                Ok(settings) => of_sources.push((path, settings)),
                Err(_) => is_any_broken = true,
            }
        }
        if !has_store {
            check_one_store(&of_sources)?;
        }

        let local = match super::local_settings() {
            Err(_) if is_any_broken => Settings::default(),
            outcome => outcome?,
        };
        Ok(of_sources.into_iter().rfold(local, |outer, (_, settings)| settings.over(outer)))
    }

    /// Reads the sources.
    pub fn find(&self, is_brief: bool, places: KnownCollections) -> Result<Discovery, Finding> {
        let search =
            DiscoverOptions { layout: self.layout, is_brief, places, ..self.profile.search()? };

        let watcher = Watcher { cancel: &Cancel::default(), on_folder: &|_| {} };
        let found = crate::source::discover::discover(&self.paths, search, watcher);

        Ok(found.unwrap_or_else(|_| unreachable!("nothing else has this cancel flag")))
    }

    /// The error for sources that hold nothing, unless another error says why.
    pub fn nothing_found(&self, found: &Discovery) -> Option<Finding> {
        if !found.candidates.is_empty() || found.findings.iter().any(Finding::is_error) {
            return None;
        }

        let finding = Finding::error(
            Code::NoObjects,
            &self.paths[0],
            "No scan, PDF or record in it makes an object.",
        );
        Some(finding.with_fix("Name a folder that holds some, or that has subfolders that do."))
    }
}

/// One run writes to one store. A source that is meant for a closed archive must not go to the
/// public one because it was named second.
fn check_one_store(sources: &[(&PathBuf, Settings)]) -> Result<(), Finding> {
    let mut stores =
        sources.iter().filter_map(|(source, settings)| Some((source, settings.store.as_ref()?)));
    let Some((first_source, first)) = stores.next() else { return Ok(()) };

    let Some((source, other)) = stores.find(|(_, store)| plain_form(store) != plain_form(first))
    else {
        return Ok(());
    };
    let message = format!(
        "Its settings name the store {}, and those of {} name {}.",
        other.display(),
        first_source.display(),
        first.display()
    );
    Err(Finding::error(Code::SettingsInvalid, source, message)
        .with_fix("Pack them in separate runs, or name one store for both with --out."))
}

/// A store's place in a form in which two ways to write it are equal, also before it exists.
fn plain_form(store: &Path) -> PathBuf {
    if crate::settings::is_address(store) {
        return store.to_owned();
    }

    let whole = std::path::absolute(store).unwrap_or_default();
    for existing in whole.ancestors() {
        if let (Ok(start), Ok(rest)) = (existing.canonicalize(), whole.strip_prefix(existing)) {
            return start.join(rest);
        }
    }
    whole
}
