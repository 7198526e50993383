//! Profiles: the rules that say what the columns of a sheet mean.
//!
//! A profile is an institution's data dictionary as a TOML file. `docs/profiles.md` explains the
//! format.

pub mod conventions;
mod field;
mod headers;
mod load;

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, OnceLock};

pub use field::{Field, Kind, Obligation, Placeholders, Use, Visibility};
pub use headers::{Column, pick};
use headers::{HeaderMatch, Sign};
use serde::Deserialize;

use crate::describe::mods::ModsPath;
use crate::finding::Finding;

/// The name of the built-in profile that the others fall back on.
const DEFAULT_NAME: &str = "default";

/// The name and the TOML of each profile that is compiled into Recto.
const BUILT_IN: [(&str, &str); 6] = [
    (DEFAULT_NAME, include_str!("../../../templates/profiles/default.toml")),
    ("pa-digital", include_str!("../../../templates/profiles/pa-digital.toml")),
    ("lc-pae", include_str!("../../../templates/profiles/lc-pae.toml")),
    ("uo-ephemera", include_str!("../../../templates/profiles/uo-ephemera.toml")),
    ("reed-art", include_str!("../../../templates/profiles/reed-art.toml")),
    ("glopad", include_str!("../../../templates/profiles/glopad.toml")),
];

/// The rules that say what the columns of a sheet mean, and how their values are checked, shown and
/// mapped.
#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Profile {
    /// The name that messages call the profile by. By default it is the stem of its file's name.
    pub name: String,
    /// The name or the path of the profile that this one builds on.
    extends: Option<String>,
    /// Headers that mark a sheet as following this profile. One that ends in a colon stands for
    /// every header that starts with it.
    signs: Vec<String>,
    /// Whether a header that the profile lacks is looked up in the default profile. It is unless
    /// this is `false`.
    fallback: Option<bool>,
    /// Whether a title is shown with the genre or the form after it in brackets.
    pub genre_in_title: bool,
    /// Whether a record with no type of resource is given one.
    pub generate_type: bool,
    /// The things that a sheet can describe. The first is the object itself. Most profiles have
    /// none.
    #[serde(rename = "entity")]
    pub entities: Vec<Entity>,
    /// The profile's fields, followed by those that it takes from the default profile.
    #[serde(rename = "field")]
    pub fields: Vec<Field>,
    /// The signs, in the form in which they are compared with headers.
    #[serde(skip)]
    folded_signs: Vec<Sign>,
    /// The fields that each folded header can mean.
    #[serde(skip)]
    matches_by_header: HashMap<String, Vec<HeaderMatch>>,
}

/// A kind of thing that a sheet describes beside the object, such as a production or a person.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entity {
    /// The entity's name, as it stands before the colon in a header such as "Production: Title".
    pub name: String,
    /// Other names for the entity, in a header or on a worksheet's tab.
    #[serde(default)]
    pub aliases: Vec<String>,
    /// The path to the `displayLabel` of the entity's related item, or `None` for the object
    /// itself.
    pub mods: Option<ModsPath>,
    /// The header of the column whose values other rows use to refer to an entity of this kind.
    pub key: Option<String>,
}

impl Profile {
    /// Returns the built-in profile called `name`. Each is read once, when it is first needed.
    pub fn built_in(name: &str) -> Option<Arc<Self>> {
        static LOADED: [OnceLock<Option<Arc<Profile>>>; BUILT_IN.len()] =
            [const { OnceLock::new() }; BUILT_IN.len()];

        let index = BUILT_IN.iter().position(|(known, _)| *known == name)?;
        LOADED[index].get_or_init(|| load::read(name, Path::new("")).ok().map(Arc::new)).clone()
    }

    /// Returns all built-in profiles, with the default one first.
    pub fn all_built_in() -> Vec<Arc<Self>> {
        BUILT_IN.iter().filter_map(|(name, _)| Self::built_in(name)).collect()
    }

    /// Returns the default profile.
    pub fn default_profile() -> Arc<Self> {
        Self::built_in(DEFAULT_NAME).unwrap_or_default()
    }

    /// Returns the built-in profile called `name_or_path`, or else reads the file at that path from
    /// `folder`.
    pub fn load(name_or_path: &str, folder: &Path) -> Result<Arc<Self>, Finding> {
        match Self::built_in(name_or_path) {
            Some(profile) => Ok(profile),
            None => load::read(name_or_path, folder).map(Arc::new),
        }
    }

    /// Returns the field that `referrer` means when it names `label`, as in `overflow` or `when`.
    ///
    /// This profile and the default one may both have that label. The field from the same profile
    /// as `referrer` is preferred.
    pub fn field(&self, label: &str, referrer: &Field) -> Option<&Field> {
        self.fields
            .iter()
            .filter(|field| field.label == label)
            .min_by_key(|field| field.is_own != referrer.is_own)
    }

    /// Returns the fields that the profile defines or inherits, without those that it only takes
    /// from the default profile as a fallback.
    pub fn declared_fields(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| field.is_own)
    }
}
