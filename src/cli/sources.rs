//! The arguments that say what to read, for the commands that read sources.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::environment;
use crate::describe::profile::Profile;
use crate::finding::{Code, Finding};
use crate::plan::Sources;
use crate::settings::{Layout, Settings};

/// The sources of `pack` and `check`. The doc comments are the help.
#[derive(clap::Args)]
pub struct SourceArguments {
    /// Folders of scans, single files, or sheets
    #[arg(required = true, value_name = "SOURCE")]
    paths: Vec<PathBuf>,
    /// What each source folder is, where its files leave a doubt
    #[arg(long, env = "RECTO_LAYOUT")]
    layout: Option<Layout>,
    #[command(flatten)]
    profile: ProfileChoice,
}

/// The `--profile` flag.
#[derive(clap::Args)]
pub struct ProfileChoice {
    /// The metadata profile: default, pa-digital, lc-pae, uo-ephemera, reed-art, glopad, or a TOML
    /// file [default: picked by the headers]
    #[arg(long, env = "RECTO_PROFILE", value_name = "NAME|FILE")]
    profile: Option<String>,
}

impl ProfileChoice {
    /// Loads the profile that the flag names, if it is given.
    pub fn load(&self) -> Result<Option<Arc<Profile>>, Finding> {
        self.profile.as_ref().map(|choice| Profile::load(choice, Path::new(""))).transpose()
    }
}

impl SourceArguments {
    /// Returns the sources as the library takes them.
    pub fn to_sources(&self) -> Result<Sources, Finding> {
        Ok(Sources {
            paths: self.paths.clone(),
            layout: self.layout,
            profile: self.profile.load()?,
            jobs: None,
        })
    }

    /// Returns the settings of the run as a whole. It fails if a source does not exist.
    ///
    /// The first source's settings come before the others', and those of the current folder come
    /// last.
    pub fn settings(&self) -> Result<Settings, Finding> {
        for path in &self.paths {
            path.metadata().map_err(|error| Finding::unreadable(path, &error))?;
        }

        let of_sources = self.readable_settings();
        let is_any_broken = of_sources.len() < self.paths.len();

        // The broken file may be the current folder's, and then it is reported with its source.
        let local = match environment::local_settings() {
            Err(_) if is_any_broken => Settings::default(),
            outcome => outcome?,
        };
        Ok(of_sources.into_iter().rfold(local, |outer, (_, settings)| settings.over(outer)))
    }

    /// Refuses sources whose settings name different stores.
    ///
    /// One run writes to one store. A source that is meant for a closed archive must not go to the
    /// public store because it was named second.
    pub fn check_one_store(&self) -> Result<(), Finding> {
        let mut stores = self
            .readable_settings()
            .into_iter()
            .filter_map(|(source, settings)| Some((source, settings.store?)));
        let Some((first_source, first)) = stores.next() else { return Ok(()) };
        let Some((source, other)) =
            stores.find(|(_, store)| comparable_path(store) != comparable_path(&first))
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

    /// Returns each source with its settings. What is wrong with a source's settings is reported
    /// when the source is read.
    fn readable_settings(&self) -> Vec<(&PathBuf, Settings)> {
        self.paths.iter().filter_map(|path| Some((path, Settings::of_source(path).ok()?))).collect()
    }
}

/// Returns a store's path in a form in which two ways to write it are equal, even before it exists.
fn comparable_path(store: &Path) -> PathBuf {
    if crate::settings::is_url(store) {
        return store.to_owned();
    }

    let absolute = std::path::absolute(store).unwrap_or_default();
    for ancestor in absolute.ancestors() {
        if let (Ok(existing), Ok(rest)) = (ancestor.canonicalize(), absolute.strip_prefix(ancestor))
        {
            return existing.join(rest);
        }
    }

    absolute
}
