//! Tells an object from a collection, and knows when it cannot.

use super::names::{Role, after_number};
use super::tree::{Entry, Folder, Kind};
use super::withhold::by_name;
use crate::finding::{Code, Finding};
use crate::media::Format;
use crate::settings::Layout;
use crate::wording::count;

/// More loose masters than this are pages, and no strays.
const MOST_STRAYS: usize = 3;
const COVERS: [&str; 9] =
    ["cover", "front", "back", "title", "spine", "binding", "wrapper", "jacket", "label"];
const AIDS: [&str; 10] = [
    "target",
    "finding",
    "checker",
    "chart",
    "calibrat",
    "inventory",
    "logo",
    "banner",
    "guide",
    "readme",
];

/// What the folder is by the files that it holds.
pub fn layout(folder: &Folder) -> Result<Layout, Finding> {
    if folder
        .files
        .iter()
        .any(|file| matches!(file.kind, Kind::Record | Kind::Mets | Kind::Contents))
    {
        return Ok(Layout::Object);
    }
    let (roles, others): (Vec<&Folder>, Vec<&Folder>) = folder
        .folders
        .iter()
        .filter(|inner| inner.all_files().next().is_some() && inner.role() != Some(Role::Thumbnail))
        .partition(|inner| inner.role().is_some());
    let own: Vec<&Entry> = folder
        .files
        .iter()
        .chain(roles.iter().flat_map(|role| role.all_files()))
        .filter(|file| file.is_master())
        .collect();
    if own.is_empty() && roles.is_empty() {
        return Ok(Layout::Collection);
    }
    let books: Vec<&Folder> = others
        .into_iter()
        .filter(|inner| !by_name::is_private_folder(&inner.name))
        .filter(|inner| inner.all_files().any(|file| file.is_master() || file.kind == Kind::Record))
        .collect();
    let says = |file: &Entry, words: &[&str]| {
        words.iter().any(|word| file.name.to_lowercase().contains(word))
    };
    let is_aid =
        |file: &&Entry| says(file, &AIDS) || Format::named(&file.path) == Some(Format::Pdf);
    let belongs = |file: &&Entry| file.kind == Kind::Recording || says(file, &COVERS);
    let are_parts = books.iter().all(|book| after_number(&book.name).is_some());
    let has_strays = own.iter().all(is_aid)
        || (own.len() <= MOST_STRAYS
            && (own.iter().any(is_aid) || !(are_parts || own.iter().all(belongs))));
    if books.len() < 2 || !has_strays {
        return Ok(Layout::Object);
    }
    let stray = own
        .first()
        .map(|file| &file.name)
        .or(roles.first().map(|role| &role.name))
        .map_or("", String::as_str);
    let message = format!(
        "The folder holds \"{stray}\" beside {} of masters. It could be one object with parts, or a shelf of objects.",
        count(books.len(), "folder")
    );
    Err(Finding::error(Code::LayoutAmbiguous, &folder.path, message).with_fix("Say which, with --layout collection or --layout object, or as `layout` in a recto.toml there."))
}

/// Numbered subfolders with no record above them are often one object whose record is missing.
pub fn hint(collection: &Folder) -> Option<Finding> {
    let is_part = |inner: &Folder| {
        after_number(&inner.name).is_some()
            && inner.files.iter().all(|file| file.kind != Kind::Record)
    };
    (collection.folders.len() > 1 && collection.folders.iter().all(is_part)).then(|| {
        Finding::notice(
            Code::LayoutGuessed,
            &collection.path,
            "The folder has no record or master of its own, so each subfolder is an object.",
        )
        .with_fix("If they are the parts of one object, give it a mods.xml or use --layout object.")
    })
}
