//! Finds the stored object that a closing is about.

use std::path::Path;

use crate::describe::mods;
use crate::describe::values::folded;
use crate::object::{FileGroup, Object, ObjectId};
use crate::plan::Plan;
use crate::source::closing::{Closing, Identity};
use crate::source::names;
use crate::source::withhold::mentions::{comparable, file_name};

/// The ids of a store, each behind a key in lower case, and sorted by it.
pub struct StoredIds {
    /// The key is the id itself.
    by_start: Vec<(String, ObjectId)>,
    /// The key is the id read backwards.
    by_ending: Vec<(String, ObjectId)>,
}

impl Closing {
    /// Makes the closing for a plan that has failed, or that has left a package under an earlier
    /// id. Returns `None` if the plan limits nothing.
    pub fn of_plan(plan: &Plan) -> Option<Self> {
        let mut limits = plan.limits.clone();
        let name_of = |file: usize| Some(comparable(plan.files.get(file)?.target.source_name()));

        for (index, file) in plan.files.iter().enumerate() {
            limits.names.extend(name_of(index).zip(file.withheld));
        }
        for page in plan.pages.iter().filter(|page| page.is_withheld) {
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

        Self::new(plan.location.clone(), plan.access, limits, identity)
    }

    /// Aims the closing at the package that the object with the id `later` has left behind.
    pub(super) fn for_earlier(self, earlier: &ObjectId, later: &ObjectId) -> Self {
        let identity = Identity { stated_id: Some(earlier.clone()), ..Identity::default() };

        Self { identity, later_id: Some(later.clone()), ..self }
    }

    /// Returns the ids of the stored objects that the closing may be about.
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

    /// Sorts a store's ids for searching.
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

    /// Returns the first few ids whose keys begin with `start`.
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
        typed_folder.zip(folder.file_name()).is_none_or(|(typed, actual)| typed == actual);

    let is_file = typed_name == file_name(path) || typed_name == names::stem(file_name(path));
    (is_file && folders_agree) || folder.iter().any(|name| name == typed_name)
}

fn backwards(text: &str) -> String {
    text.to_lowercase().chars().rev().collect()
}
