//! Reads a profile from TOML, merges it with those that it extends, and checks its fields.

use std::path::{Path, PathBuf};

use super::{BUILT_IN, DEFAULT_NAME, Field, Kind, Profile, Visibility};
use crate::describe::vra;
use crate::finding::{Code, Finding};
use crate::object::DcElement;
use crate::text::toml::{parse_toml, read_text};
use crate::wording::nearest;

/// How long a chain of `extends` may be. A longer one is taken for a circle.
const MAX_ANCESTORS: usize = 8;

/// A mistake in a field of a profile.
struct FieldError {
    /// What is wrong, as the end of a sentence that starts with the field's name.
    problem: String,
    /// What to do about it.
    fix: String,
}

impl FieldError {
    fn new(problem: impl Into<String>, fix: impl Into<String>) -> Self {
        Self { problem: problem.into(), fix: fix.into() }
    }
}

/// Reads and checks the profile `name_or_path`, which is the name of a built-in profile or a path
/// from `folder`.
pub fn read(name_or_path: &str, folder: &Path) -> Result<Profile, Finding> {
    let (table, file) = read_with_ancestors(name_or_path, folder, 0)?;
    let mut profile: Profile = table.try_into().map_err(|error: toml::de::Error| {
        Finding::error(Code::ProfileInvalid, &file, error.message().to_owned())
    })?;

    for field in &mut profile.fields {
        field.is_own = true;
    }
    if name_or_path != DEFAULT_NAME {
        add_fallback_fields(&mut profile);
    }

    for field in profile.declared_fields() {
        if let Err(FieldError { problem, fix }) = check_field(field, &profile) {
            let message = format!("The field \"{}\" {problem}.", field.label);
            return Err(Finding::error(Code::ProfileInvalid, &file, message).with_fix(fix));
        }
    }

    profile.index_headers();
    Ok(profile)
}

/// Returns the TOML of a profile, merged with that of all the profiles that it extends, and the
/// path of its file.
///
/// `depth` counts the steps of `extends` that led to this profile.
fn read_with_ancestors(
    name_or_path: &str,
    folder: &Path,
    depth: usize,
) -> Result<(toml::Table, PathBuf), Finding> {
    let file = folder.join(name_or_path);
    let text = profile_text(name_or_path, &file, depth)?;
    let mut table: toml::Table = parse_toml(&text, &file)?;

    let file_stem = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    table.entry("name").or_insert(file_stem.into());

    let Some(parent_name) = table.get("extends").and_then(toml::Value::as_str) else {
        return Ok((table, file));
    };
    let (parent, _) = read_with_ancestors(parent_name, file.parent().unwrap_or(folder), depth + 1)?;
    Ok((merge(parent, table), file))
}

/// Returns the text of the built-in profile called `name_or_path`, or else that of `file`.
fn profile_text(name_or_path: &str, file: &Path, depth: usize) -> Result<String, Finding> {
    if let Some((_, text)) = BUILT_IN.iter().find(|(name, _)| *name == name_or_path) {
        return Ok((*text).to_owned());
    }

    if depth > MAX_ANCESTORS {
        return Err(Finding::error(Code::ProfileInvalid, file, "The profile extends itself.")
            .with_fix("Mend its `extends`."));
    }
    if !file.is_file() {
        let names = BUILT_IN.map(|(name, _)| name);
        let fix = match nearest(name_or_path, names) {
            Some(name) => format!("Did you mean \"{name}\"?"),
            None => format!("Name a TOML file, or one of: {}.", names.join(", ")),
        };
        return Err(
            Finding::error(Code::ProfileInvalid, file, "There is no such profile.").with_fix(fix)
        );
    }

    // Check the keys and their types now. After merging, a mistake would have no line number.
    let text = read_text(file)?;
    parse_toml::<Profile>(&text, file)
        .map_err(|finding| Finding { code: Code::ProfileInvalid, ..finding })?;
    Ok(text)
}

/// Lays the keys of `child` over those of the `parent` that it extends.
///
/// A field with the label of an inherited field changes that one, key by key. New fields come
/// before the inherited ones.
fn merge(mut parent: toml::Table, mut child: toml::Table) -> toml::Table {
    let mut inherited = take_fields(&mut parent);
    let mut added = Vec::new();

    for field in take_fields(&mut child) {
        match inherited.iter_mut().find(|other| other.get("label") == field.get("label")) {
            Some(overridden) => overridden.extend(field),
            None => added.push(field),
        }
    }

    parent.extend(child);
    parent.insert("field".to_owned(), [added, inherited].concat().into());
    parent
}

/// Removes the `[[field]]` tables from a profile's TOML, and returns them.
fn take_fields(profile: &mut toml::Table) -> Vec<toml::Table> {
    profile.remove("field").and_then(|fields| fields.try_into().ok()).unwrap_or_default()
}

/// Appends the fields of the default profile, for headers that `profile` lacks.
///
/// With `fallback = false`, only the fields for files, structure and access are added.
fn add_fallback_fields(profile: &mut Profile) {
    let wants_all = profile.fallback != Some(false);

    for field in &Profile::default_profile().fields {
        let is_essential = !field.uses.is_empty()
            || matches!(field.kind, Kind::Access | Kind::Embargo | Kind::Public);
        if wants_all || is_essential {
            profile.fields.push(Field { is_own: false, ..field.clone() });
        }
    }
}

/// Checks that `field` has a label and somewhere to go, and that all it refers to exists.
fn check_field(field: &Field, profile: &Profile) -> Result<(), FieldError> {
    if field.label.trim().is_empty() || field.shown_label().contains(char::is_control) {
        return Err(FieldError::new(
            "has no usable label",
            "Give every field a label of one line.",
        ));
    }

    let needs_mods_path = field.visibility != Visibility::Staff
        && field.uses.is_empty()
        && field.kind != Kind::Approximate;
    if needs_mods_path && field.mods.is_none() {
        return Err(FieldError::new(
            "has no place in MODS",
            "Give it a path, such as mods = \"note\", or set visibility = \"staff\".",
        ));
    }

    if let Some(term) = &field.dcterms
        && !term.bytes().all(|byte| byte.is_ascii_alphabetic())
    {
        return Err(FieldError::new(
            "has a DCMI term that is no name",
            "Write it without a prefix, as in dcterms = \"spatial\".",
        ));
    }

    for label in field.references() {
        check_name("field", label, profile.fields.iter().map(|other| other.label.as_str()))?;
    }
    for name in field.link.iter().chain(&field.binds) {
        check_name("entity", name, profile.entities.iter().map(|entity| entity.name.as_str()))?;
    }
    for place in field.vra.iter().flat_map(|places| places.split(' ')) {
        check_name("VRA element", place, vra::TARGETS.iter().map(|(name, _)| *name))?;
    }
    for element in field.dc.iter().flat_map(|elements| elements.split(' ')) {
        check_name("Dublin Core element", element, DcElement::ALL.map(DcElement::name))?;
    }
    Ok(())
}

/// Checks that `name` is empty or one of the `known` names. `what` is the kind of thing that it
/// names, for the message.
fn check_name<'a>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Result<(), FieldError> {
    let known: Vec<&str> = known.into_iter().collect();
    if name.is_empty() || known.contains(&name) {
        return Ok(());
    }

    let fix = match nearest(name, known.iter().copied()) {
        Some(meant) => format!("Did you mean \"{meant}\"?"),
        None => format!("Use one of: {}.", known.join(", ")),
    };
    Err(FieldError::new(format!("names the {what} \"{name}\", which there is not"), fix))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_profile_is_valid() {
        for (name, text) in BUILT_IN {
            parse_toml::<Profile>(text, Path::new(name)).unwrap();
            assert_eq!(read(name, Path::new("")).unwrap().name, name);
        }
    }
}
