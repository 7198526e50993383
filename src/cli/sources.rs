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

    /// Reads the settings of each source. It fails if a source does not exist.
    pub fn read_settings(&self) -> Result<SourceSettings<'_>, Finding> {
        let mut settings = SourceSettings { readable: Vec::new(), is_any_broken: false };

        for path in &self.paths {
            path.metadata().map_err(|error| Finding::unreadable(path, &error))?;

            // What is wrong with a source's settings is reported when the source is read.
            match Settings::of_source(path) {
                Ok(of_source) => settings.readable.push((path, of_source)),
                Err(_) => settings.is_any_broken = true,
            }
        }

        Ok(settings)
    }
}

/// The settings of a run's sources.
pub struct SourceSettings<'a> {
    /// Each source whose settings could be read, with those settings.
    readable: Vec<(&'a PathBuf, Settings)>,
    /// Whether the settings of any source could not be read.
    is_any_broken: bool,
}

impl SourceSettings<'_> {
    /// Returns the settings of the run as a whole.
    ///
    /// The first source's settings come before the others', and those of the current folder come
    /// last.
    pub fn merge(self) -> Result<Settings, Finding> {
        // The broken file may be the current folder's, and then it is reported with its source.
        let local = match environment::local_settings() {
            Err(_) if self.is_any_broken => Settings::default(),
            outcome => outcome?,
        };
        Ok(self.readable.into_iter().rfold(local, |outer, (_, settings)| settings.over(outer)))
    }

    /// Refuses sources whose settings name different stores.
    ///
    /// One run writes to one store. A source that is meant for a closed archive must not go to the
    /// public store because it was named second.
    pub fn check_one_store(&self) -> Result<(), Finding> {
        let mut stores = self
            .readable
            .iter()
            .filter_map(|(source, settings)| Some((source, settings.store.as_ref()?)));
        let Some((first_source, first)) = stores.next() else { return Ok(()) };
        let Some((source, other)) =
            stores.find(|(_, store)| comparable_path(store) != comparable_path(first))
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
