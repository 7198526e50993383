//! What a description asks of a stored object that cannot be packed, and which object that is.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::describe::values::{access, folded};
use crate::describe::{Contents, mods};
use crate::finding::Location;
use crate::object::{Access, FileGroup, Level, Object, ObjectId, WithheldBy, slug};
use crate::plan::Plan;
use crate::settings::{Patterns, folder_name};
use crate::source::draft::SourceFile;
use crate::source::names;
use crate::source::rows::AbsentRow;
use crate::source::tree::Folder;
use crate::source::withhold::mentions::{comparable, file_name};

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
    identity: Identity,
}

/// What is known of the object that a closing is about.
#[derive(Debug, Default)]
struct Identity {
    /// The id that its row states, as its `Recto ID` or its identifier.
    stated_id: Option<ObjectId>,
    /// The ids that its files and folders would give it.
    derived_ids: Vec<ObjectId>,
    /// What its id may end with, where a prefix or a path is not known.
    id_endings: Vec<String>,
    /// What its id may start with, where its row names a series of files, as `ms7` does `ms7_1.tif`.
    id_start: Option<String>,
    /// Folded.
    title: String,
    /// The names of the folders that its files may have been in.
    folders: Vec<String>,
    /// The names and the sizes of its masters, where those are there.
    masters: HashSet<(String, u64)>,
}

/// The ids of a store, each behind a key in lower case, and sorted by it.
pub struct StoredIds {
    by_start: Vec<(String, ObjectId)>,
    /// The key is the id read backwards.
    by_ending: Vec<(String, ObjectId)>,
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
    /// For a plan that has failed, or that has left a package under an earlier id. None if it limits nothing.
    pub fn of_plan(plan: &Plan) -> Option<Self> {
        let mut limits = plan.limits.clone();
        let name_of = |file: usize| Some(comparable(plan.files.get(file)?.target.source_name()));

        for (index, file) in plan.files.iter().enumerate() {
            limits.names.extend(name_of(index).zip(file.withheld));
        }
        for page in plan.pictures.iter().filter(|page| page.is_withheld) {
            limits.frames.extend(name_of(page.file).map(|name| (name, page.frame)));
        }

        let masters = plan.files.iter().filter(|file| file.withheld.is_none());
        let identity = Identity {
            derived_ids: plan.id.iter().cloned().collect(),
            title: folded(&mods::title(&plan.record)),
            masters: masters
                .map(|file| (file.target.source_name().to_owned(), file.size))
                .collect(),
            ..Identity::default()
        };

        Self::new(plan.place.clone(), plan.access, limits, identity)
    }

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

    fn new(place: Location, access: Access, limits: Limits, identity: Identity) -> Option<Self> {
        let limits_nothing = access == Access::default() && limits.is_empty();

        if limits_nothing {
            None
        } else {
            Some(Self { place, access, limits, later_id: None, identity })
        }
    }

    /// The same limits, for the package that the object with the id `later` left behind.
    pub(super) fn for_earlier(self, earlier: &ObjectId, later: &ObjectId) -> Self {
        let identity = Identity { stated_id: Some(earlier.clone()), ..Identity::default() };

        Self { identity, later_id: Some(later.clone()), ..self }
    }

    /// The ids that its object may have, if it limits access to the whole of that.
    pub fn closed_ids(&self) -> impl Iterator<Item = &ObjectId> {
        let is_closed = self.access != Access::default();
        let ids = self.identity.stated_id.iter().chain(&self.identity.derived_ids);

        ids.take_while(move |_| is_closed)
    }

    /// The stored objects that it may be about.
    pub(super) fn possible_ids<'a>(&self, stored: &'a StoredIds) -> Vec<&'a ObjectId> {
        let Identity { stated_id, derived_ids, id_endings, id_start, .. } = &self.identity;
        let exact = stated_id.iter().chain(derived_ids).filter_map(|id| stored.get(id));

        let mut ids: Vec<&ObjectId> = exact.collect();
        ids.extend(id_endings.iter().flat_map(|ending| stored.ending_with(ending)));
        ids.extend(id_start.iter().flat_map(|start| stored.starting_with(start)));
        ids.sort();
        ids.dedup();
        ids
    }

    /// Whether a stored object is the one that is meant. An id made from a file's name can be
    /// another object's, so it needs the same title, folder or masters to go with it.
    pub(super) fn is_about(&self, object: &Object) -> bool {
        let identity = &self.identity;
        let has_title =
            !identity.title.is_empty() && identity.title == folded(&mods::title(&object.record));
        let has_folder = object
            .origin
            .iter()
            .any(|origin| identity.folders.contains(&comparable(&origin.folder)));
        let mut masters = object.files_in(FileGroup::Master);
        let has_master = masters.any(|file| {
            identity.masters.contains(&(file.path.source_name().to_owned(), file.size))
        });

        identity.stated_id.as_ref() == Some(&object.id)
            || has_title
            || (identity.derived_ids.contains(&object.id) && (has_folder || has_master))
    }
}

impl StoredIds {
    /// No more ids than this are tried for one start or one ending.
    const MOST_ALIKE: usize = 20;

    pub fn new(ids: &[ObjectId]) -> Self {
        let sorted_by = |key: fn(&str) -> String| {
            let mut keyed: Vec<_> = ids.iter().map(|id| (key(id.as_str()), id.clone())).collect();
            keyed.sort();
            keyed
        };

        Self { by_start: sorted_by(str::to_lowercase), by_ending: sorted_by(backwards) }
    }

    fn get(&self, id: &ObjectId) -> Option<&ObjectId> {
        let wanted = id.as_str().to_lowercase();

        self.starting_with(&wanted).next().filter(|found| found.as_str().to_lowercase() == wanted)
    }

    fn starting_with(&self, start: &str) -> impl Iterator<Item = &ObjectId> + use<'_> {
        Self::alike(&self.by_start, start.to_lowercase())
    }

    fn ending_with(&self, ending: &str) -> impl Iterator<Item = &ObjectId> + use<'_> {
        Self::alike(&self.by_ending, backwards(ending))
    }

    /// The first ids whose keys begin with `start`.
    fn alike(keyed: &[(String, ObjectId)], start: String) -> impl Iterator<Item = &ObjectId> {
        let first = keyed.partition_point(|(key, _)| *key < start);
        let alike = keyed[first..].iter().take_while(move |(key, _)| key.starts_with(&start));

        alike.take(Self::MOST_ALIKE).map(|(_, id)| id)
    }
}

/// Whether a typed name means the file with this path in its source, or a folder that holds it.
/// Both are in comparable form.
pub(super) fn means(typed: &str, path: &str) -> bool {
    let typed_name = file_name(typed.trim_end_matches('/'));
    let folder = Path::new(path).parent().unwrap_or(Path::new(""));

    // With folders on both sides, the nearest ones must agree.
    let typed_folder = Path::new(typed).parent().and_then(Path::file_name);
    let folders_agree =
        typed_folder.zip(folder.file_name()).is_none_or(|(typed, own)| typed == own);

    let is_file = typed_name == file_name(path) || typed_name == names::stem(file_name(path));
    (is_file && folders_agree) || folder.iter().any(|name| name == typed_name)
}

fn backwards(text: &str) -> String {
    text.to_lowercase().chars().rev().collect()
}
