//! What packing a plan would do to the store, as a dry run tells it.

use std::collections::HashSet;

use serde::Serialize;

use super::{Comparison, access_in_words, withheld_names};
use crate::object::Checksum;
use crate::plan::Plan;

/// What packing one plan would change in the store.
///
/// Each list has the names of files, or a few words such as "the description".
#[derive(Debug, Default, Serialize)]
pub struct Changes {
    /// Whether the store has no such object yet.
    #[serde(rename = "new")]
    pub is_new: bool,
    /// What the package would gain.
    pub added: Vec<String>,
    /// What it would have in another version.
    pub changed: Vec<String>,
    /// What it would lose.
    pub removed: Vec<String>,
    /// What the public could not see, and would.
    pub opened: Vec<String>,
    /// What the public could see, and would not.
    pub closed: Vec<String>,
}

impl Changes {
    /// Returns the changes for an object that the store does not have.
    pub fn of_new_object(plan: &Plan) -> Self {
        let added = plan.files.iter().map(|file| file.target.source_name().to_owned()).collect();

        Self { is_new: true, added, ..Self::default() }
    }

    /// Returns each list that is not empty, with its name.
    pub fn lists(&self) -> impl Iterator<Item = (&'static str, &[String])> {
        let lists = [
            ("added", &self.added),
            ("changed", &self.changed),
            ("removed", &self.removed),
            ("opened", &self.opened),
            ("closed", &self.closed),
        ];

        lists
            .into_iter()
            .filter(|(_, list)| !list.is_empty())
            .map(|(name, list)| (name, list.as_slice()))
    }

    /// Whether the package would stay as it is.
    pub fn is_empty(&self) -> bool {
        !self.is_new && self.lists().next().is_none()
    }
}

impl Comparison<'_> {
    /// Returns all that the plan would change.
    pub fn changes(&self) -> Changes {
        let mut changes = Changes::default();

        self.compare_files(&mut changes);
        self.compare_description(&mut changes);
        self.compare_access(&mut changes);
        changes
    }

    fn compare_files(&self, changes: &mut Changes) {
        let stored = || self.before.files.iter().filter(|file| file.is_supplied());
        let stored_names: HashSet<&str> = stored().map(|file| file.path.source_name()).collect();
        let stored_files: HashSet<(&str, Checksum)> =
            stored().map(|file| (file.path.source_name(), file.sha256)).collect();

        for (file, checksum) in self.plan.files.iter().zip(self.checksums) {
            let name = file.target.source_name();

            if !stored_names.contains(name) {
                changes.added.push(name.to_owned());
            } else if !checksum.is_some_and(|checksum| stored_files.contains(&(name, checksum))) {
                changes.changed.push(name.to_owned());
            }
        }

        let planned_names = self.planned_names();
        let removed = stored()
            .map(|file| file.path.source_name())
            .filter(|name| !planned_names.contains(name));
        changes.removed.extend(removed.map(str::to_owned));
    }

    fn compare_description(&self, changes: &mut Changes) {
        let Self { before, plan, .. } = self;

        let stored_pages = before.pages.iter_enumerated().map(|(index, page)| {
            (before.files[page.master].path.source_name(), before.page_label(index), page.behavior)
        });
        let planned_pages =
            plan.pages.iter().zip(&plan.labels).zip(1_usize..).map(|((page, label), place)| {
                (
                    plan.files[page.file].target.source_name(),
                    label.text.clone().unwrap_or(place.to_string()),
                    label.behavior,
                )
            });

        for (differs, what) in [
            (before.record != plan.record, "the description"),
            (before.staff_record != plan.staff_record, "staff-only values"),
            (before.parts != plan.parts, "the parts"),
            (!stored_pages.eq(planned_pages), "the pages or their labels"),
            (
                !plan.collections.is_empty() && before.collections != plan.collections,
                "the collections",
            ),
            (before.providers != plan.providers, "the institution"),
            (before.origin != plan.origin, "the source folder"),
        ] {
            if differs {
                changes.changed.push(what.to_owned());
            }
        }

        changes.removed.extend(
            self.dropped_fields().iter().map(|field| format!("the staff-only value under {field}")),
        );
    }

    fn compare_access(&self, changes: &mut Changes) {
        let access = format!(
            "the object, from {} to {}",
            access_in_words(self.before.access),
            access_in_words(self.plan.access)
        );
        if self.is_looser() {
            changes.opened.push(access);
        } else if access_in_words(self.before.access) != access_in_words(self.plan.access) {
            changes.closed.push(access);
        }

        changes.opened.extend(self.no_longer_withheld());
        changes.opened.extend(self.newly_served());
        let fields = self.published_fields().into_iter().chain(self.unhidden_fields());
        changes.opened.extend(fields.map(|field| format!("the value under {field}")));

        let was_withheld: HashSet<String> = withheld_names(self.before).into_iter().collect();
        let added: HashSet<&String> = changes.added.iter().collect();
        let withheld = self.plan.withheld().into_iter().map(|item| item.name);
        let newly_withheld: Vec<String> =
            withheld.filter(|name| !was_withheld.contains(name) && !added.contains(name)).collect();
        changes.closed.extend(newly_withheld);
    }
}
