//! The settings in `recto.toml` files.
//!
//! A folder's settings apply to all below it, until a nearer file says otherwise.
//! [`Settings::within`] takes one step down the tree, and [`Settings::over`] has the rule by which
//! each key is inherited.

mod patterns;
mod values;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

pub use patterns::Patterns;
use serde::Deserialize;
pub use values::{Colour, Domain, Email, WebAddress};

use crate::describe::values::date::DayMonthOrder;
use crate::finding::{Code, Finding};
use crate::object::Level;
use crate::text::toml::read_toml;

/// The name of a folder's file of settings.
pub const FILE_NAME: &str = "recto.toml";
/// The names by which a file of settings is known: the right one, and what Windows and Notepad make
/// of it.
const FILE_NAMES: [&str; 4] = [FILE_NAME, "Recto.toml", "recto.toml.txt", "Recto.toml.txt"];
/// The names of the environment variables that Recto knows, without their `RECTO_` prefix.
pub const VARIABLES: [&str; 20] = [
    "ADMIN_EMAIL",
    "CHECKSUMS",
    "SHARD",
    "RENDER_MEMORY",
    "TIMEOUT",
    "LOG_FORMAT",
    "ACCESS_LOG",
    "NO_NPM",
    "OCR",
    "CACHE",
    "TRUSTED_PROXY",
    "STORE",
    "JOBS",
    "LAYOUT",
    "PROFILE",
    "LISTEN",
    "BASE_URL",
    "STRICT_SIZES",
    "INSTITUTION",
    "ID_PREFIX",
];

/// The keys of a `recto.toml`, or all the settings that hold in one folder.
///
/// A key that no file sets is None or empty, and whoever uses it knows its default.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    /// The name of the institution that holds the objects.
    pub institution: Option<String>,
    /// The body that gathers the institution's records for a hub.
    pub intermediate_provider: Option<String>,
    /// The contact address that OAI-PMH gives to harvesters.
    pub admin_email: Option<Email>,
    /// The name that stands in OAI-PMH identifiers in place of the site's host.
    pub repository_id: Option<Domain>,
    /// The image file of the site's logo.
    pub logo: Option<PathBuf>,
    /// The site's accent colour.
    #[serde(alias = "color")]
    pub colour: Option<Colour>,
    /// The address of the institution's own site.
    pub website: Option<WebAddress>,
    /// The title of the collection that this folder is.
    pub collection: Option<String>,
    /// What the folder is taken to be, in place of what the folder rule would say.
    pub layout: Option<Layout>,
    /// The text that is put before the id of each object.
    pub id_prefix: Option<String>,
    /// What the ids of objects are made from.
    pub id_from: Option<IdFrom>,
    /// The profile by which sheets are read: the name of a built-in one, or the path of a file.
    pub profile: Option<String>,
    /// The sheet that describes this folder, whatever its columns.
    pub sheet: Option<PathBuf>,
    /// Whether the day or the month comes first in a date such as 3/4/1912.
    pub date_order: Option<DayMonthOrder>,
    /// The access level of the objects whose descriptions state none.
    pub access: Option<Level>,
    /// The files that are kept and never served.
    #[serde(default)]
    pub withhold: Patterns,
    /// The files and folders that are served although their names, or staff-only cells, would
    /// withhold them.
    #[serde(default)]
    pub show: Patterns,
    /// The spreadsheets that describe nothing, and are not read.
    #[serde(default)]
    pub ignore_sheets: Patterns,
    /// The values for fields that a description leaves empty, by the fields' headers.
    #[serde(default)]
    pub defaults: BTreeMap<String, String>,
    /// The languages in which Tesseract reads pages that have no text, such as `deu+fra`.
    pub ocr: Option<String>,
    /// The checksum algorithms that packages get beside SHA-256, such as `md5`.
    pub checksums: Option<String>,
    /// The store's folder, or the URL of its bucket.
    pub store: Option<PathBuf>,
    /// The folder for the search index, and for packages on their way to a bucket.
    pub cache: Option<PathBuf>,
    /// The addresses or networks of the proxies whose forwarded headers give the public address.
    pub trusted_proxy: Option<String>,
    /// How many cores to use.
    pub jobs: Option<NonZeroUsize>,
    /// The address and the port on which the server listens.
    pub listen: Option<String>,
    /// The public URL of the site.
    pub base_url: Option<String>,
    /// Whether the Image API refuses a size `!w,h` that is larger than the image, as the IIIF
    /// validator expects.
    pub strict_sizes: Option<bool>,
    /// How much memory images may take between them while they are rendered, in megabytes.
    pub render_memory: Option<u32>,
    /// How many seconds a client may take to ask, or go without taking any of an answer.
    pub timeout: Option<u32>,
    /// The form of the server's log lines.
    pub log_format: Option<LogFormat>,
    /// Whether the server logs each request.
    pub access_log: Option<bool>,
    /// The folder whose file set `id_from`. Ids by path lead from there.
    #[serde(skip)]
    pub id_root: PathBuf,
}

/// What a folder is taken to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Layout {
    /// The folder is one object, and its subfolders are its parts
    Object,
    /// Every master is an object, as for loose photographs
    EachFile,
    /// The folder holds objects, one in each subfolder
    Collection,
}

/// What the id of an object is made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum IdFrom {
    /// The identifier in its row, or else the name of its folder or file.
    Name,
    /// Its path from the folder whose `recto.toml` has this setting.
    Path,
}

/// The form of the lines in the server's log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum LogFormat {
    /// A line with a message and key=value pairs
    #[default]
    Text,
    /// A JSON object on each line
    Json,
}

impl Settings {
    /// Reads the settings that the folders above `folder` give it, from the root of the disk down.
    pub fn above(folder: &Path) -> Result<Self, Finding> {
        let canonical =
            folder.canonicalize().map_err(|error| Finding::unreadable(folder, &error))?;
        let ancestors: Vec<&Path> = canonical.ancestors().skip(1).collect();

        let mut settings = Self::default();
        for ancestor in ancestors.into_iter().rev() {
            settings = settings.within(ancestor)?;
        }
        Ok(settings)
    }

    /// Reads the settings of a source folder, or of the folder that holds a source file. A bag has
    /// those of its payload too.
    pub fn of_source(source: &Path) -> Result<Self, Finding> {
        let folder = match source.parent() {
            Some(parent) if source.is_file() && parent.as_os_str().is_empty() => Path::new("."),
            Some(parent) if source.is_file() => parent,
            _ => source,
        };
        let settings = Self::above(folder)?.within(folder)?;

        if folder.join("bagit.txt").is_file() {
            settings.within(&folder.join("data"))
        } else {
            Ok(settings)
        }
    }

    /// Reads the settings for `folder`, which lies directly in the folder that `self` is for.
    ///
    /// The environment outranks the folder's `recto.toml`, and that outranks what is inherited.
    pub fn within(&self, folder: &Path) -> Result<Self, Finding> {
        let mut stated = Self::default();
        if let Some(file) = file_in(folder) {
            stated = read_toml(&file)?;
            stated.check_named_files(folder, &file)?;
        }

        let stated = stated.with_environment()?.anchored_in(folder);
        Ok(stated.over(self.for_subfolder(folder)))
    }

    /// Returns these settings, filled in from `outer` where they say nothing.
    ///
    /// Patterns and defaults add up. `collection` and `sheet` are about one folder, and are not
    /// inherited.
    pub fn over(self, outer: Self) -> Self {
        Self {
            institution: self.institution.or(outer.institution),
            intermediate_provider: self.intermediate_provider.or(outer.intermediate_provider),
            admin_email: self.admin_email.or(outer.admin_email),
            repository_id: self.repository_id.or(outer.repository_id),
            checksums: self.checksums.or(outer.checksums),
            render_memory: self.render_memory.or(outer.render_memory),
            timeout: self.timeout.or(outer.timeout),
            log_format: self.log_format.or(outer.log_format),
            access_log: self.access_log.or(outer.access_log),
            logo: self.logo.or(outer.logo),
            colour: self.colour.or(outer.colour),
            website: self.website.or(outer.website),
            ocr: self.ocr.or(outer.ocr),
            cache: self.cache.or(outer.cache),
            trusted_proxy: self.trusted_proxy.or(outer.trusted_proxy),
            collection: self.collection,
            // The other layouts say what one folder is, and would be wrong for those in it.
            layout: self.layout.or(outer.layout.filter(|layout| *layout == Layout::EachFile)),
            id_prefix: self.id_prefix.or(outer.id_prefix),
            id_root: if self.id_from.is_some() { self.id_root } else { outer.id_root },
            id_from: self.id_from.or(outer.id_from),
            profile: self.profile.or(outer.profile),
            sheet: self.sheet,
            date_order: self.date_order.or(outer.date_order),
            access: self.access.or(outer.access),
            withhold: self.withhold.and(outer.withhold),
            show: self.show.and(outer.show),
            ignore_sheets: self.ignore_sheets.and(outer.ignore_sheets),
            defaults: outer.defaults.into_iter().chain(self.defaults).collect(),
            store: self.store.or(outer.store),
            jobs: self.jobs.or(outer.jobs),
            listen: self.listen.or(outer.listen),
            base_url: self.base_url.or(outer.base_url),
            strict_sizes: self.strict_sizes.or(outer.strict_sizes),
        }
    }

    /// Whether `file` is the logo or the profile that the settings name, and so no part of any
    /// object.
    pub fn refers_to(&self, file: &Path) -> bool {
        let logo = self.logo.as_deref();
        let profile = self.profile.as_deref().map(Path::new);

        // The names are compared first, since that needs no call to the file system.
        logo.into_iter().chain(profile).any(|named| {
            named.file_name() == file.file_name()
                && named.canonicalize().ok() == file.canonicalize().ok()
        })
    }

    /// Fails if the logo or the sheet that `settings_file` names is not there.
    fn check_named_files(&self, folder: &Path, settings_file: &Path) -> Result<(), Finding> {
        let mut named_files = self.logo.iter().chain(&self.sheet);
        let Some(missing) = named_files.find(|named| !folder.join(named).is_file()) else {
            return Ok(());
        };

        let message = format!("The file \"{}\" is not there.", missing.display());
        let finding = Finding::error(Code::SettingsInvalid, settings_file, message);
        Err(finding.with_fix("Give its path from the folder of this file."))
    }

    /// Replaces the settings that environment variables give. The command line reads the other
    /// variables.
    fn with_environment(mut self) -> Result<Self, Finding> {
        self.institution = variable("RECTO_INSTITUTION").or(self.institution);
        self.id_prefix = variable("RECTO_ID_PREFIX").or(self.id_prefix);

        if let Some(address) = variable("RECTO_ADMIN_EMAIL") {
            let email = Email::try_from(address).map_err(|cause| {
                Finding::error(Code::SettingsInvalid, "RECTO_ADMIN_EMAIL", format!("{cause}."))
                    .with_fix("Correct the value.")
            })?;
            self.admin_email = Some(email);
        }

        Ok(self)
    }

    /// Makes the paths and patterns of a `recto.toml` lead from its `folder`.
    fn anchored_in(self, folder: &Path) -> Self {
        let name = folder_name(folder);

        // A profile that is no file here is the name of a built-in one.
        let profile = self.profile.map(|profile| {
            let path = folder.join(&profile);
            if path.is_file() { path.to_string_lossy().into_owned() } else { profile }
        });
        let store = self.store.map(|store| if is_url(&store) { store } else { folder.join(store) });

        Self {
            profile,
            store,
            logo: self.logo.map(|logo| folder.join(logo)),
            sheet: self.sheet.map(|sheet| folder.join(sheet)),
            cache: self.cache.map(|cache| folder.join(cache)),
            id_root: folder.to_owned(),
            withhold: self.withhold.set_in(&name),
            show: self.show.set_in(&name),
            ..self
        }
    }

    /// Returns what these settings hand down to their subfolder `folder`.
    fn for_subfolder(&self, folder: &Path) -> Self {
        let name = folder_name(folder);
        let inherited = self.clone();

        Self {
            withhold: inherited.withhold.in_subfolder(&name),
            show: inherited.show.in_subfolder(&name),
            ignore_sheets: inherited.ignore_sheets.in_subfolder(&name),
            ..inherited
        }
    }
}

/// Returns the path of the folder's own file of settings, if it has one.
pub fn file_in(folder: &Path) -> Option<PathBuf> {
    FILE_NAMES.iter().map(|name| folder.join(name)).find(|path| path.is_file())
}

/// Whether a file with this name is a file of settings.
pub fn is_file_name(name: &str) -> bool {
    FILE_NAMES.contains(&name)
}

/// Returns the last name in a path. For a path such as ".", it is the name of the folder meant.
pub fn folder_name(path: &Path) -> String {
    let name = match path.file_name() {
        Some(name) => name.to_owned(),
        None => path.canonicalize().unwrap_or_default().file_name().unwrap_or_default().to_owned(),
    };

    name.to_string_lossy().into_owned()
}

/// Whether a store is named by a URL, and not by a folder.
pub fn is_url(store: &Path) -> bool {
    store.to_string_lossy().contains("://")
}

/// Returns the value of an environment variable, unless it is unset or empty.
fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::toml::parse_toml;

    #[test]
    fn a_no_break_space_is_named_as_the_cause() {
        let text = "\nwithhold\u{a0}= [\"a\"]";
        let finding = parse_toml::<Settings>(text, Path::new(FILE_NAME)).unwrap_err();

        assert!(finding.message.contains("no-break space"), "{}", finding.message);
    }

    #[test]
    fn a_misspelt_key_or_value_gets_its_line_and_the_right_word() {
        for (text, word) in
            [("\ninstitutoin = \"A\"", "institution"), ("\r\nlayout = \"each_file\"", "each-file")]
        {
            let finding = parse_toml::<Settings>(text, Path::new(FILE_NAME)).unwrap_err();
            assert_eq!(finding.location.row, Some(2));
            assert_eq!(finding.fix, format!("Did you mean \"{word}\"?"));
        }
    }
}
