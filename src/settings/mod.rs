//! `recto.toml`. A folder's settings apply to all below it, until a nearer file says otherwise.

mod patterns;
mod values;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

pub use patterns::Patterns;
use serde::Deserialize;
pub use values::{Colour, Domain, Email, WebAddress};

use crate::describe::values::date::Order;
use crate::finding::{Code, Finding};
use crate::object::Level;
use crate::text::toml::read_toml;

pub const FILE_NAME: &str = "recto.toml";
/// That name, and what Windows and Notepad make of it.
const FILE_NAMES: [&str; 4] = [FILE_NAME, "Recto.toml", "recto.toml.txt", "Recto.toml.txt"];
/// The names of the environment's variables, after `RECTO_`.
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

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    pub institution: Option<String>,
    /// The body that gathers the institution's records for a hub.
    pub intermediate_provider: Option<String>,
    pub admin_email: Option<Email>,
    /// What stands in OAI-PMH identifiers in place of the site's host.
    pub repository_id: Option<Domain>,
    pub logo: Option<PathBuf>,
    #[serde(alias = "color")]
    pub colour: Option<Colour>,
    /// The institution's own site.
    pub website: Option<WebAddress>,
    /// The title of the collection that this folder is.
    pub collection: Option<String>,
    pub layout: Option<Layout>,
    pub id_prefix: Option<String>,
    pub id_from: Option<IdFrom>,
    /// A name of ours, or a path.
    pub profile: Option<String>,
    /// The sheet that describes this folder, whatever its columns.
    pub sheet: Option<PathBuf>,
    pub date_order: Option<Order>,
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
    /// By header, the values for fields that a description leaves empty.
    #[serde(default)]
    pub defaults: BTreeMap<String, String>,
    pub ocr: Option<String>,
    pub checksums: Option<String>,
    pub store: Option<PathBuf>,
    pub cache: Option<PathBuf>,
    pub trusted_proxy: Option<String>,
    pub jobs: Option<NonZeroUsize>,
    pub listen: Option<String>,
    pub base_url: Option<String>,
    pub strict_sizes: Option<bool>,
    pub render_memory: Option<u32>,
    pub timeout: Option<u32>,
    pub log_format: Option<LogFormat>,
    pub access_log: Option<bool>,
    /// The folder whose file set `id_from`.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum IdFrom {
    Name,
    Path,
}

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
    /// The settings that the folders above `folder` give it.
    pub fn above(folder: &Path) -> Result<Self, Finding> {
        let whole = folder.canonicalize().map_err(|error| Finding::unreadable(folder, &error))?;
        let ancestors: Vec<&Path> = whole.ancestors().skip(1).collect();
        ancestors
            .into_iter()
            .rev()
            .try_fold(Self::default(), |settings, ancestor| settings.within(ancestor))
    }

    /// The settings of a source folder, or of the folder that holds a source file. A bag has those
    /// of its payload too.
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

    /// The settings for `folder`, which lies directly in the one that these are for.
    pub fn within(&self, folder: &Path) -> Result<Self, Finding> {
        let file = file_in(folder);
        let own: Self = file.as_deref().map(read_toml).transpose()?.unwrap_or_default();
        let path = file.unwrap_or_default();

        if let Some(named) =
            own.logo.iter().chain(&own.sheet).find(|named| !folder.join(named).is_file())
        {
            let finding = Finding::error(
                Code::SettingsInvalid,
                &path,
                format!("The file \"{}\" is not there.", named.display()),
            );
            return Err(finding.with_fix("Give its path from the folder of this file."));
        }
        let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        let own = Self {
            institution: variable("RECTO_INSTITUTION").or(own.institution),
            admin_email: variable("RECTO_ADMIN_EMAIL")
                .map(Email::try_from)
                .transpose()
                .map_err(|cause| {
                    Finding::error(Code::SettingsInvalid, "RECTO_ADMIN_EMAIL", format!("{cause}."))
                        .with_fix("Correct the value.")
                })?
                .or(own.admin_email),
            id_prefix: variable("RECTO_ID_PREFIX").or(own.id_prefix),
            logo: own.logo.map(|logo| folder.join(logo)),
            profile: own.profile.map(|name| {
                if folder.join(&name).is_file() {
                    folder.join(name).to_string_lossy().into_owned()
                } else {
                    name
                }
            }),
            sheet: own.sheet.map(|sheet| folder.join(sheet)),
            store: own.store.map(
                |store| {
                    if is_address(&store) { store } else { folder.join(store) }
                },
            ),
            cache: own.cache.map(|cache| folder.join(cache)),
            id_root: folder.to_owned(),
            withhold: own.withhold.set_in(&folder_name(folder)),
            show: own.show.set_in(&folder_name(folder)),
            ..own
        };

        Ok(own.over(self.for_subfolder(folder)))
    }

    /// What these settings hand down to `folder`.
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

    /// These settings, and those of `outer` where these say nothing.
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

    /// Whether `file` is one that the settings name, and so no part of any object.
    pub fn names(&self, file: &Path) -> bool {
        self.logo.iter().map(PathBuf::as_path).chain(self.profile.iter().map(Path::new)).any(
            |named| {
                named.file_name() == file.file_name()
                    && named.canonicalize().ok() == file.canonicalize().ok()
            },
        )
    }
}

/// The folder's own file of settings, if it has one.
pub fn file_in(folder: &Path) -> Option<PathBuf> {
    FILE_NAMES.iter().map(|name| folder.join(name)).find(|path| path.is_file())
}

/// Whether a file with this name has settings.
pub fn is_file_name(name: &str) -> bool {
    FILE_NAMES.contains(&name)
}

/// A folder's name, also where its path is such as ".".
pub fn folder_name(path: &Path) -> String {
    let name = match path.file_name() {
        Some(name) => name.to_owned(),
        None => path.canonicalize().unwrap_or_default().file_name().unwrap_or_default().to_owned(),
    };

    name.to_string_lossy().into_owned()
}

/// Whether a store is named by a URL, and not by a folder.
pub fn is_address(place: &Path) -> bool {
    place.to_string_lossy().contains("://")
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
