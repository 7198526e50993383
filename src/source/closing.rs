//! Closings: the limits that a description puts on a stored object which cannot be packed.
//!
//! Staff may close an object in a sheet after its scans have been moved away, or while an error
//! keeps it from being packed. The stored object must become stricter all the same. This module
//! records what is asked for, and `pack::closing` finds the object and applies it.

use std::collections::HashSet;
use std::path::PathBuf;

use super::files::SourceFile;
use super::names;
use super::rows::AbsentRow;
use super::tree::Folder;
use super::withhold::mentions::comparable;
use crate::describe::Contents;
use crate::describe::values::{access, folded};
use crate::finding::Location;
use crate::object::{Access, Level, ObjectId, WithheldBy, slug};
use crate::settings::{Patterns, folder_name};

/// What a description withholds, in a form that needs no source file.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    /// The withheld files and folders, by their names in comparable form, each with its reason.
    pub names: Vec<(String, WithheldBy)>,
    /// The withheld frames of multi-page files: the file's name in comparable form, and the frame.
    pub frames: HashSet<(String, usize)>,
    /// The `withhold` setting that holds for the object.
    pub patterns: Patterns,
    /// The contents sheets that hide pages which could not be placed.
    pub unplaced_sheets: Vec<PathBuf>,
}

/// The limits that a row or a failed plan puts on a stored object.
#[derive(Debug)]
pub struct Closing {
    /// The row or the source that asks for the limits.
    pub location: Location,
    /// The access that it asks for.
    pub access: Access,
    /// What it withholds.
    pub limits: Limits,
    /// The id that the object has now, where the closing is about a package under an earlier one.
    pub later_id: Option<ObjectId>,
    /// The clues by which the stored object is found.
    pub identity: Identity,
}

/// What is known of the object that a closing is about.
#[derive(Debug, Default)]
pub struct Identity {
    /// The id that its row states, as its `Recto ID` or its identifier.
    pub stated_id: Option<ObjectId>,
    /// The ids that its files and folders would give it.
    pub derived_ids: Vec<ObjectId>,
    /// What its id may end with, where a prefix or a path is not known.
    pub id_endings: Vec<String>,
    /// What its id may start with, where its row names a series of files, as `ms7` does
    /// `ms7_1.tif`.
    pub id_start: Option<String>,
    /// Its title, folded for comparison.
    pub title: String,
    /// The names of the folders that its files may have been in, in comparable form.
    pub folders: Vec<String>,
    /// The names and the sizes of its masters, where those are there.
    pub masters: HashSet<(String, u64)>,
}

impl Limits {
    /// Collects what a draft withholds. `contents` are its contents sheets, each with its index in
    /// `files`.
    ///
    /// Each sheet that hides anything counts as unplaced, until planning has found its pages.
    pub fn new(
        names: Vec<(String, WithheldBy)>,
        patterns: Patterns,
        contents: &[(usize, Contents)],
        files: &[SourceFile],
    ) -> Self {
        let hiding = contents
            .iter()
            .filter(|(_, sheet)| sheet.rows.iter().any(|row| row.entry.is_held_back()));
        let unplaced_sheets = hiding.map(|(index, _)| files[*index].path.clone()).collect();

        Self { names, frames: HashSet::new(), patterns, unplaced_sheets }
    }

    /// Whether nothing is withheld.
    fn is_empty(&self) -> bool {
        self.names.is_empty()
            && self.frames.is_empty()
            && self.patterns.is_empty()
            && self.unplaced_sheets.is_empty()
    }
}

impl Closing {
    /// Returns the closing for a row whose scans are not there, or None if the row limits nothing.
    ///
    /// The row is in a sheet of `folder`. An access value that is not understood counts as private.
    pub fn of_row(row: AbsentRow, folder: &Folder) -> Option<Self> {
        let settings = &folder.nearest_to(&folder.path.join(first_path(&row))).settings;
        let identity =
            Identity::of_row(&row, folder, settings.id_prefix.as_deref().unwrap_or_default());

        let access = access::from_record(&row.conditions, settings.access.unwrap_or_default())
            .unwrap_or(Access::of_level(Level::Private));
        let limits = Limits {
            names: row.withheld_names,
            patterns: settings.withhold.clone(),
            ..Limits::default()
        };

        Self::new(row.location, access, limits, identity)
    }

    /// Returns a closing, or None if the access is open and nothing is withheld.
    pub fn new(
        place: Location,
        access: Access,
        limits: Limits,
        identity: Identity,
    ) -> Option<Self> {
        let limits_nothing = access == Access::default() && limits.is_empty();

        if limits_nothing {
            None
        } else {
            Some(Self { location: place, access, limits, later_id: None, identity })
        }
    }

    /// Returns the ids that the object may have, if the closing limits access to all of it. One
    /// that only withholds files gives none.
    pub fn closed_ids(&self) -> impl Iterator<Item = &ObjectId> {
        let is_closed = self.access != Access::default();
        let ids = self.identity.stated_id.iter().chain(&self.identity.derived_ids);

        ids.take_while(move |_| is_closed)
    }
}

impl Identity {
    /// Collects the clues that a row of a sheet in `folder` gives to its object.
    fn of_row(row: &AbsentRow, folder: &Folder, id_prefix: &str) -> Self {
        let id_for = |name: &str| ObjectId::clean(&format!("{id_prefix}{name}")).ok();

        // The id is that of the first file, or of the folder that holds the files of its parts.
        let mut segments = first_path(row)
            .rsplit('/')
            .filter(|name| names::Role::from_folder_name(name).is_none());
        let file_stem = segments.next().map(names::stem);
        let parent_name = segments.next();
        // The file may have an extension that Recto does not know.
        let shorter_stem = file_stem.and_then(|stem| Some(stem.rsplit_once('.')?.0));
        // A row that names no file may describe the folder of its sheet.
        let described_folder = if row.paths.is_empty() { Some(&*folder.name) } else { None };

        let stated_id = match &row.stated_id {
            Some(id) => ObjectId::clean(id).ok(),
            None => row.identifier.as_deref().and_then(id_for),
        };
        let endings =
            [row.identifier.as_deref(), file_stem, shorter_stem, parent_name, described_folder];
        let sheet_folder = folder_name(&folder.path);
        let folders = [file_stem, Some(parent_name.unwrap_or(&sheet_folder))];

        Self {
            stated_id,
            derived_ids: [file_stem, shorter_stem]
                .into_iter()
                .flatten()
                .filter_map(id_for)
                .collect(),
            id_endings: endings.into_iter().flatten().map(slug).collect(),
            id_start: file_stem.and_then(id_for).map(|id| id.as_str().to_lowercase()),
            title: folded(&row.title),
            folders: folders.into_iter().flatten().map(comparable).collect(),
            masters: HashSet::new(),
        }
    }
}

/// Returns the first path that a row names, with no `/` at its ends. It is empty if there is none.
fn first_path(row: &AbsentRow) -> &str {
    row.paths.first().map_or("", |path| path.trim_matches('/'))
}
