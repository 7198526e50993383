//! What the site as a whole shows, kept in the store so that the server needs nothing else.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::{OWN_FOLDER, Store};
use crate::finding::Finding;
use crate::settings::read_toml;

const FILE_NAME: &str = "site.toml";

/// Unknown keys are passed over, since a later version may have written them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Site {
    pub institution: Option<String>,
    /// The name of a file beside the settings.
    pub logo: Option<String>,
}

impl Store {
    pub fn site(&self) -> Result<Site, Finding> {
        let path = self.own_file(FILE_NAME);
        if path.exists() { read_toml(&path) } else { Ok(Site::default()) }
    }

    pub fn logo(&self, site: &Site) -> Option<PathBuf> {
        Some(self.own_file(Path::new(site.logo.as_ref()?).file_name()?))
    }

    /// Records what is given, and keeps the rest.
    pub fn update_site(&self, institution: Option<&str>, logo: Option<&Path>) -> io::Result<()> {
        let before = self.site().unwrap_or_default();
        let mut site = Site {
            institution: institution.map(str::to_owned).or(before.institution.clone()),
            ..before.clone()
        };
        if let Some(logo) = logo {
            let name = Path::new("logo").with_extension(logo.extension().unwrap_or_default());
            self.replace_own_file(&name, &fs::read(logo)?)?;
            site.logo = Some(name.to_string_lossy().into_owned());
        }
        if site != before {
            self.replace_own_file(
                Path::new(FILE_NAME),
                toml::to_string(&site).map_err(io::Error::other)?.as_bytes(),
            )?;
        }
        Ok(())
    }

    /// Keeps one of a collection's own files, which belong to no package.
    pub fn keep_for_collection(&self, id: &str, name: &Path, bytes: &[u8]) -> io::Result<()> {
        let folder = Path::new("collections").join(&id[..id.floor_char_boundary(200)]);
        fs::create_dir_all(self.own_file(&folder))?;
        self.replace_own_file(&folder.join(name), bytes)
    }

    fn own_file(&self, name: impl AsRef<Path>) -> PathBuf {
        self.root.join(OWN_FOLDER).join(name)
    }

    fn replace_own_file(&self, name: &Path, bytes: &[u8]) -> io::Result<()> {
        let fresh = self.own_file(format!("fresh-{}", std::process::id()));
        fs::write(&fresh, bytes)?;
        fs::rename(fresh, self.own_file(name))
    }
}
