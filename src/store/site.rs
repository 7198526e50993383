//! What the site as a whole shows, kept in the store so that the server needs nothing else.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::{OWN_FOLDER, Store};
use crate::finding::Finding;
use crate::settings::{Colour, Settings, WebAddress, read_toml};

const FILE_NAME: &str = "site.toml";

/// Unknown keys are passed over, since a later version may have written them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Site {
    pub institution: Option<String>,
    /// The name of a file beside the settings.
    pub logo: Option<String>,
    pub colour: Option<Colour>,
    pub website: Option<WebAddress>,
}

impl Site {
    pub fn name(&self) -> &str {
        self.institution.as_deref().unwrap_or("Digital objects")
    }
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
    pub fn update_site(&self, settings: &Settings) -> io::Result<()> {
        let before = self.site().unwrap_or_default();
        let mut site = Site {
            institution: settings.institution.clone().or(before.institution.clone()),
            colour: settings.colour.or(before.colour),
            website: settings.website.clone().or(before.website.clone()),
            ..before.clone()
        };
        if let Some(logo) = &settings.logo {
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
        let folder = collection_folder(id);
        fs::create_dir_all(self.own_file(&folder))?;
        self.replace_own_file(&folder.join(name), bytes)
    }

    /// Where a collection's public record is, if a row described it.
    pub fn collection_record(&self, id: &str) -> PathBuf {
        self.own_file(collection_folder(id).join("mods.xml"))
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

fn collection_folder(id: &str) -> PathBuf {
    Path::new("collections").join(&id[..id.floor_char_boundary(200)])
}
