//! Profiles: what a data dictionary says of each field, as data.

pub mod conventions;
mod field;
mod headers;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub use field::{Field, Kind, Obligation, Placeholders, Use, Visibility};
pub use headers::{Column, pick};
use serde::Deserialize;

use crate::describe::mods::ModsPath;
use crate::finding::{Code, Finding};
use crate::object::DcElement;
use crate::text::toml::{parse_toml, read_text};
use crate::wording::nearest;

const BUILT_IN: [(&str, &str); 6] = [
    ("default", include_str!("../../../templates/profiles/default.toml")),
    ("pa-digital", include_str!("../../../templates/profiles/pa-digital.toml")),
    ("lc-pae", include_str!("../../../templates/profiles/lc-pae.toml")),
    ("uo-ephemera", include_str!("../../../templates/profiles/uo-ephemera.toml")),
    ("reed-art", include_str!("../../../templates/profiles/reed-art.toml")),
    ("glopad", include_str!("../../../templates/profiles/glopad.toml")),
];
const MAX_ANCESTORS: usize = 8;

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Profile {
    pub name: String,
    extends: Option<String>,
    /// Headers that mark a sheet as this profile's.
    signs: Vec<String>,
    /// Whether a header that the profile lacks is looked up in the default one.
    fallback: Option<bool>,
    pub genre_in_title: bool,
    pub generate_type: bool,
    /// The first is the object itself.
    #[serde(rename = "entity")]
    pub entities: Vec<Entity>,
    #[serde(rename = "field")]
    pub fields: Vec<Field>,
    /// Each sign as it is compared, and whether it is only the start of a header.
    #[serde(skip)]
    folded_signs: Vec<(String, bool)>,
    /// For each folded header, the fields that claim it, each with its entity.
    #[serde(skip)]
    claims: HashMap<String, Vec<(usize, usize)>>,
}

/// Something that a description tells of beside the object, such as a production.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entity {
    pub name: String,
    /// Other names for it, in a header or on a worksheet's tab.
    #[serde(default)]
    pub aliases: Vec<String>,
    /// The path to its related item's `displayLabel`, or None for the object itself.
    pub mods: Option<ModsPath>,
    /// The header of the column that others call it by.
    pub key: Option<String>,
}

impl Profile {
    pub fn built_in(name: &str) -> Option<Arc<Self>> {
        static LOADED: [OnceLock<Option<Arc<Profile>>>; BUILT_IN.len()] =
            [const { OnceLock::new() }; BUILT_IN.len()];
        let index = BUILT_IN.iter().position(|(known, _)| *known == name)?;
        LOADED[index].get_or_init(|| Self::read(name, Path::new("")).ok().map(Arc::new)).clone()
    }

    /// The default one first.
    pub fn all_built_in() -> Vec<Arc<Self>> {
        BUILT_IN.iter().filter_map(|(name, _)| Self::built_in(name)).collect()
    }

    pub fn general() -> Arc<Self> {
        Self::built_in(BUILT_IN[0].0).unwrap_or_default()
    }

    /// `choice` is a name of ours, or a path from `folder`.
    pub fn load(choice: &str, folder: &Path) -> Result<Arc<Self>, Finding> {
        Self::built_in(choice).map_or_else(|| Self::read(choice, folder).map(Arc::new), Ok)
    }

    /// The field with that label that `from` means: one of its own profile's, if there is one.
    pub fn field(&self, label: &str, from: &Field) -> Option<&Field> {
        self.fields
            .iter()
            .filter(|field| field.label == label)
            .min_by_key(|field| field.is_own != from.is_own)
    }

    pub fn own_fields(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| field.is_own)
    }

    fn read(choice: &str, folder: &Path) -> Result<Self, Finding> {
        let (table, file) = merged(choice, folder, 0)?;
        let invalid = |message: String| Finding::error(Code::ProfileInvalid, &file, message);
        let mut profile: Self = table
            .try_into()
            .map_err(|error: toml::de::Error| invalid(error.message().to_owned()))?;
        profile.fields.iter_mut().for_each(|field| field.is_own = true);
        if choice != BUILT_IN[0].0 {
            let wanted = |field: &&Field| {
                profile.fallback != Some(false)
                    || !field.uses.is_empty()
                    || matches!(field.kind, Kind::Access | Kind::Embargo | Kind::Public)
            };
            let general: Vec<Field> = Self::general()
                .fields
                .iter()
                .filter(wanted)
                .map(|field| Field { is_own: false, ..field.clone() })
                .collect();
            profile.fields.extend(general);
        }
        profile.own_fields().try_for_each(|field| {
            profile.check(field).map_err(|(message, fix)| {
                invalid(format!("The field \"{}\" {message}.", field.label)).with_fix(fix)
            })
        })?;
        profile.index_headers();
        Ok(profile)
    }

    /// The error is what is wrong, and the way out.
    fn check(&self, field: &Field) -> Result<(), (String, String)> {
        let unknown =
            |what: &str, word: &str, known: Vec<&str>| match nearest(word, known.iter().copied()) {
                _ if word.is_empty() || known.contains(&word) => Ok(()),
                Some(meant) => Err((
                    format!("names the {what} \"{word}\", which there is not"),
                    format!("Did you mean \"{meant}\"?"),
                )),
                None => Err((
                    format!("names the {what} \"{word}\", which there is not"),
                    format!("Use one of: {}.", known.join(", ")),
                )),
            };
        if field.label.trim().is_empty() || field.shown_label().contains(char::is_control) {
            return Err((
                "has no usable label".to_owned(),
                "Give every field a label of one line.".to_owned(),
            ));
        }
        if field.mods.is_none()
            && field.visibility != Visibility::Staff
            && field.uses.is_empty()
            && field.kind != Kind::Approximate
        {
            return Err((
                "has no place in MODS".to_owned(),
                "Give it a path, such as mods = \"note\", or set visibility = \"staff\"."
                    .to_owned(),
            ));
        }
        if field
            .dcterms
            .as_ref()
            .is_some_and(|term| !term.bytes().all(|byte| byte.is_ascii_alphabetic()))
        {
            return Err((
                "has a DCMI term that is no name".to_owned(),
                "Write it without a prefix, as in dcterms = \"spatial\".".to_owned(),
            ));
        }
        field.references().try_for_each(|label| {
            unknown("field", label, self.fields.iter().map(|other| other.label.as_str()).collect())
        })?;
        field.link.iter().chain(&field.binds).try_for_each(|name| {
            unknown(
                "entity",
                name,
                self.entities.iter().map(|entity| entity.name.as_str()).collect(),
            )
        })?;
        let mut places = field.vra.iter().flat_map(|places| places.split(' '));
        places.try_for_each(|place| {
            unknown(
                "VRA element",
                place,
                super::vra::PLACES.iter().map(|(name, _)| *name).collect(),
            )
        })?;
        field.dc.iter().flat_map(|elements| elements.split(' ')).try_for_each(|element| {
            unknown("Dublin Core element", element, DcElement::ALL.map(DcElement::name).to_vec())
        })
    }
}

/// A profile's keys over those of the one that it extends, and its file.
fn merged(choice: &str, folder: &Path, depth: usize) -> Result<(toml::Table, PathBuf), Finding> {
    let file = folder.join(choice);
    let names = BUILT_IN.map(|(name, _)| name);
    let text = match BUILT_IN.iter().find(|(name, _)| *name == choice) {
        Some((_, text)) => (*text).to_owned(),
        None if depth > MAX_ANCESTORS => {
            return Err(Finding::error(Code::ProfileInvalid, &file, "The profile extends itself.")
                .with_fix("Mend its `extends`."));
        }
        None if file.is_file() => {
            // Read with its types first, while a mistake still has its line.
            let text = read_text(&file)?;
            parse_toml::<Profile>(&text, &file)
                .map_err(|finding| Finding { code: Code::ProfileInvalid, ..finding })?;
            text
        }
        None => {
            let fix = nearest(choice, names)
                .map_or(format!("Name a TOML file, or one of: {}.", names.join(", ")), |name| {
                    format!("Did you mean \"{name}\"?")
                });
            return Err(Finding::error(Code::ProfileInvalid, &file, "There is no such profile.")
                .with_fix(fix));
        }
    };
    let mut own: toml::Table = parse_toml(&text, &file)?;
    own.entry("name")
        .or_insert(file.file_stem().unwrap_or_default().to_string_lossy().into_owned().into());
    let Some(parent) = own.get("extends").and_then(toml::Value::as_str) else {
        return Ok((own, file));
    };
    let (mut table, _) = merged(parent, file.parent().unwrap_or(folder), depth + 1)?;
    let fields = |table: &mut toml::Table| {
        table
            .remove("field")
            .and_then(|fields| fields.try_into::<Vec<toml::Table>>().ok())
            .unwrap_or_default()
    };
    let (mut inherited, mut added) = (fields(&mut table), Vec::new());
    for field in fields(&mut own) {
        match inherited.iter_mut().find(|other| other.get("label") == field.get("label")) {
            Some(other) => other.extend(field),
            None => added.push(field),
        }
    }
    table.extend(own);
    table.insert("field".to_owned(), [added, inherited].concat().into());
    Ok((table, file))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_profile_of_ours_is_sound() {
        for (name, text) in BUILT_IN {
            parse_toml::<Profile>(text, Path::new(name)).unwrap();
            assert_eq!(Profile::read(name, Path::new("")).unwrap().name, name);
        }
    }
}
