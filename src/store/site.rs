//! What the site as a whole shows, kept in the store so that the server needs nothing else.

use std::fs;
use std::path::Path;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Durability, HISTORY, LoadError, META_FOLDER, Result, Store, StoreError};

use crate::object::Checksum;
use crate::settings::{Colour, Domain, Email, Settings, WebAddress};
use crate::text::toml::parse_toml;

const FILE_NAME: &str = "site.toml";

/// Unknown keys are passed over, since a later version may have written them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Site {
    pub institution: Option<String>,
    /// When that last changed, in seconds since 1970.
    pub named: Option<i64>,
    /// The name of a file beside the settings.
    pub logo: Option<String>,
    pub colour: Option<Colour>,
    pub website: Option<WebAddress>,
    pub admin_email: Option<Email>,
    pub repository_id: Option<Domain>,
}

impl Site {
    pub fn name(&self) -> &str {
        self.institution.as_deref().unwrap_or("Digital objects")
    }
}

impl Store {
    pub fn site(&self) -> Result<Site, LoadError> {
        let bytes = self
            .recent_meta(FILE_NAME)
            .map_err(|error| LoadError::Unreachable(self.unusable(&error)))?;
        let text = crate::text::decode(bytes.as_deref().unwrap_or_default(), None).text;
        parse_toml(&text, &self.root.join(META_FOLDER).join(FILE_NAME)).map_err(LoadError::Broken)
    }

    pub fn logo(&self, site: &Site) -> Result<Option<Vec<u8>>> {
        let name = site.logo.as_ref().and_then(|name| Path::new(name).file_name()?.to_str());
        name.map_or(Ok(None), |name| self.recent_meta(name))
    }

    /// Records what is given, and keeps the rest.
    pub fn update_site(&self, settings: &Settings, now: Timestamp) -> Result<()> {
        let stored = self.read_meta(FILE_NAME)?.unwrap_or_default();
        let before: Site = toml::from_slice(&stored).unwrap_or_default();
        let mut site = Site {
            institution: settings.institution.clone().or(before.institution.clone()),
            colour: settings.colour.or(before.colour),
            website: settings.website.clone().or(before.website.clone()),
            admin_email: settings.admin_email.clone().or(before.admin_email.clone()),
            repository_id: settings.repository_id.clone().or(before.repository_id.clone()),
            ..before.clone()
        };
        if site.institution != before.institution {
            site.named = Some(now.as_second());
        }
        if let Some(logo) = &settings.logo {
            let name = Path::new("logo").with_extension(logo.extension().unwrap_or_default());
            self.keep(site.logo.insert(name.to_string_lossy().into_owned()), &fs::read(logo)?)?;
        }
        if site != before {
            self.keep(FILE_NAME, toml::to_string(&site).map_err(StoreError::other)?.as_bytes())?;
        }
        Ok(())
    }

    /// Keeps one of a collection's own files, which belong to no package. A file that it replaces
    /// goes to the history.
    pub fn keep_for_collection(&self, id: &str, name: &str, bytes: &[u8]) -> Result<()> {
        let name = collection_file(id, name);

        if let Some(old) = self.read_meta(&name)?.filter(|old| old != bytes) {
            self.keep(&format!("{HISTORY}/.{name}/{}", Checksum::of(&old)), &old)?;
        }
        self.keep(&name, bytes)
    }

    /// A collection's public record, if a row described it.
    pub fn collection_record(&self, id: &str) -> Result<Option<Vec<u8>>> {
        self.recent_meta(&collection_file(id, "mods.xml"))
    }

    /// Takes over from a store that is a source what this one lacks: its site, and the records of these collections.
    pub fn inherit(
        &self,
        source: &Self,
        collections: std::collections::BTreeSet<&str>,
    ) -> Result<()> {
        let logo = source
            .site()
            .ok()
            .and_then(|site| site.logo)
            .filter(|name| !name.contains(['/', '\\']));
        let records = collections
            .into_iter()
            .flat_map(|id| ["mods.xml", "staff.xml"].map(|name| collection_file(id, name)));
        for name in logo.into_iter().chain([FILE_NAME.to_owned()]).chain(records) {
            if self.read_meta(&name)?.is_none()
                && let Some(bytes) = source.read_meta(&name)?
            {
                self.write_meta(&name, Some(&bytes), Durability::Synced)?;
            }
        }
        Ok(())
    }

    fn keep(&self, name: &str, bytes: &[u8]) -> Result<()> {
        if self.read_meta(name)?.as_deref() == Some(bytes) {
            Ok(())
        } else {
            self.write_meta(name, Some(bytes), Durability::Synced)
        }
    }
}

fn collection_file(id: &str, name: &str) -> String {
    format!("collections/{}/{name}", &id[..id.floor_char_boundary(200)])
}
