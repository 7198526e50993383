//! The arguments that say what to read, for the commands that read sources.

use std::path::{Path, PathBuf};

use crate::describe::profile::Profile;
use crate::finding::Finding;
use crate::pack::{self, Found, Places, Search};
use crate::settings::Layout;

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
    pub fn search(&self) -> Result<Search, Finding> {
        Ok(Search {
            layout: None,
            is_brief: false,
            places: Places::default(),
            profile: self
                .profile
                .as_ref()
                .map(|choice| Profile::load(choice, Path::new("")))
                .transpose()?,
        })
    }
}

impl Sources {
    pub fn find(&self, is_brief: bool, places: Places) -> Result<Found, Finding> {
        for path in &self.paths {
            path.metadata().map_err(|error| Finding::unreadable(path, &error))?;
        }
        let mut found = pack::find(
            &self.paths,
            Search { layout: self.layout, is_brief, places, ..self.profile.search()? },
        );
        if found.drafts.is_empty() && !found.findings.iter().any(Finding::is_error) {
            let finding = Finding::error(
                "no-objects",
                &self.paths[0],
                "No scan, PDF or record in it makes an object.",
            );
            found.findings.push(
                finding.fix("Name a folder that holds some, or that has subfolders that do."),
            );
        }
        Ok(found)
    }
}
