//! What a description asks of a stored object that cannot be packed.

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
    /// Files and folders, by their names in comparable form.
    pub names: Vec<(String, WithheldBy)>,
    /// Single pictures of multi-page files: the file's name in comparable form, and the frame.
    pub frames: HashSet<(String, usize)>,
    pub patterns: Patterns,
    /// The contents sheets that hide pages which could not be placed.
    pub unplaced_sheets: Vec<PathBuf>,
}

/// The limits that a row or a failed plan puts on a stored object.
#[derive(Debug)]
pub struct Closing {
    pub place: Location,
    pub access: Access,
    pub limits: Limits,
    /// The id that the object has now, where the closing is about a package under an earlier one.
    pub later_id: Option<ObjectId>,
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
    /// What its id may start with, where its row names a series of files, as `ms7` does `ms7_1.tif`.
    pub id_start: Option<String>,
    /// Folded.
    pub title: String,
    /// The names of the folders that its files may have been in.
    pub folders: Vec<String>,
    /// The names and the sizes of its masters, where those are there.
    pub masters: HashSet<(String, u64)>,
}

impl Limits {
    /// All of a draft's contents sheets that hide anything count as unplaced until they are placed.
    pub fn new(
        names: Vec<(String, WithheldBy)>,
        patterns: Patterns,
        contents: &[(usize, Contents)],
        members: &[SourceFile],
    ) -> Self {
        let hiding = contents
            .iter()
            .filter(|(_, sheet)| sheet.rows.iter().any(|row| row.entry.is_held_back()));
        let unplaced_sheets = hiding.map(|(sheet, _)| members[*sheet].path.clone()).collect();

        Self { names, frames: HashSet::new(), patterns, unplaced_sheets }
    }

    fn is_empty(&self) -> bool {
        self.names.is_empty()
            && self.frames.is_empty()
            && self.patterns.is_empty()
            && self.unplaced_sheets.is_empty()
    }
}

impl Closing {
    /// For a row of a sheet in `folder` whose scans are not there. None if it limits nothing.
    pub fn of_row(row: AbsentRow, folder: &Folder) -> Option<Self> {
        let first_path = row.paths.first().map_or("", |path| path.trim_matches('/'));
        let settings = &folder.nearest_to(&folder.path.join(first_path)).settings;
        let prefix = settings.id_prefix.as_deref().unwrap_or_default();
        let id_of = |name: &str| ObjectId::clean(&format!("{prefix}{name}")).ok();

        // The id is that of the first file, or of the folder that holds the files of its parts.
        let mut steps = first_path.rsplit('/').filter(|step| names::Role::named(step).is_none());
        let own_name = steps.next().map(names::stem);
        let holder = steps.next();
        let without_extension = own_name.and_then(|name| Some(name.rsplit_once('.')?.0));
        let own_folder = if row.paths.is_empty() { Some(&*folder.name) } else { None };
        let names = [row.identifier.as_deref(), own_name, without_extension, holder, own_folder];

        let identity = Identity {
            stated_id: match &row.stated_id {
                Some(id) => ObjectId::clean(id).ok(),
                None => row.identifier.as_deref().and_then(id_of),
            },
            derived_ids: [own_name, without_extension]
                .into_iter()
                .flatten()
                .filter_map(id_of)
                .collect(),
            id_endings: names.into_iter().flatten().map(slug).collect(),
            id_start: own_name.and_then(id_of).map(|id| id.as_str().to_lowercase()),
            title: folded(&row.title),
            folders: [own_name, Some(holder.unwrap_or(&folder_name(&folder.path)))]
                .into_iter()
                .flatten()
                .map(comparable)
                .collect(),
            masters: HashSet::new(),
        };
        let access = access::of(&row.conditions, settings.access.unwrap_or_default())
            .unwrap_or(Access::of_level(Level::Private));
        let limits = Limits {
            names: row.withheld_names,
            patterns: settings.withhold.clone(),
            ..Limits::default()
        };

        Self::new(row.place, access, limits, identity)
    }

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
            Some(Self { place, access, limits, later_id: None, identity })
        }
    }

    /// The ids that its object may have, if it limits access to the whole of that.
    pub fn closed_ids(&self) -> impl Iterator<Item = &ObjectId> {
        let is_closed = self.access != Access::default();
        let ids = self.identity.stated_id.iter().chain(&self.identity.derived_ids);

        ids.take_while(move |_| is_closed)
    }
}
