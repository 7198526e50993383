//! The settings of the website as a whole, such as the institution's name and logo.
//!
//! Packing copies them into the store, so that a server needs nothing but the store.

use std::fs;
use std::path::Path;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{LoadError, META_FOLDER, Result, Store, StoreError};
use crate::settings::{Colour, Domain, Email, Settings, WebAddress};
use crate::text::toml::parse_toml;

/// The meta file that holds the site's settings.
const SITE_FILE: &str = "site.toml";

/// The settings of the website, as `.recto/site.toml` holds them.
///
/// Unknown keys are ignored, since a later version of Recto may have written them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Site {
    /// The name of the institution that publishes the objects.
    pub institution: Option<String>,
    /// When the institution's name last changed, in seconds since 1970.
    pub named: Option<i64>,
    /// The name of the meta file that holds the logo, such as `logo.png`.
    pub logo: Option<String>,
    /// The accent colour of the pages.
    pub colour: Option<Colour>,
    /// The address of the institution's main website.
    pub website: Option<WebAddress>,
    /// The contact address that OAI-PMH gives to harvesters.
    pub admin_email: Option<Email>,
    /// The domain name that is part of every OAI-PMH identifier.
    pub repository_id: Option<Domain>,
}

impl Site {
    /// Returns the site's title: the institution's name, or a general one if that is not set.
    pub fn name(&self) -> &str {
        self.institution.as_deref().unwrap_or("Digital objects")
    }
}

impl Store {
    /// Reads the site's settings. A store that has none gives the defaults.
    pub fn site(&self) -> Result<Site, LoadError> {
        let bytes = self
            .recent_meta(SITE_FILE)
            .map_err(|error| LoadError::Unreachable(self.unusable(&error)))?;
        let text = crate::text::decode(bytes.as_deref().unwrap_or_default(), None).text;

        let path = self.root.join(META_FOLDER).join(SITE_FILE);
        parse_toml(&text, &path).map_err(LoadError::Broken)
    }

    /// Reads the site's logo, or returns `None` if it has none.
    pub fn logo(&self, site: &Site) -> Result<Option<Vec<u8>>> {
        // Only the last part of the name counts, so that it cannot lead into another folder.
        let name = site.logo.as_ref().and_then(|name| Path::new(name).file_name()?.to_str());

        match name {
            Some(name) => self.recent_meta(name),
            None => Ok(None),
        }
    }

    /// Stores the site's settings that `settings` gives, and keeps the others as they are.
    pub fn update_site(&self, settings: &Settings, now: Timestamp) -> Result<()> {
        let stored = self.read_meta(SITE_FILE)?.unwrap_or_default();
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
            site.logo = Some(self.store_logo(logo)?);
        }

        if site != before {
            let text = toml::to_string(&site).map_err(StoreError::other)?;
            self.write_meta_if_changed(SITE_FILE, text.as_bytes())?;
        }
        Ok(())
    }

    /// Copies the site's logo and settings from another store, each unless this store has it.
    pub(super) fn inherit_site(&self, source: &Self) -> Result<()> {
        if let Ok(Site { logo: Some(logo), .. }) = source.site()
            && !logo.contains(['/', '\\'])
        {
            self.copy_meta_if_missing(source, &logo)?;
        }
        self.copy_meta_if_missing(source, SITE_FILE)
    }

    /// Copies an image into the store as the logo, and returns the name of its meta file.
    fn store_logo(&self, image: &Path) -> Result<String> {
        let name = Path::new("logo").with_extension(image.extension().unwrap_or_default());
        let name = name.to_string_lossy().into_owned();

        self.write_meta_if_changed(&name, &fs::read(image)?)?;
        Ok(name)
    }
}
