//! How a plan is more open than the stored object.

use std::collections::{HashMap, HashSet};

use super::Comparison;
use crate::access::running_embargo;
use crate::finding::{Code, Finding};
use crate::object::{Access, Checksum, FileGroup, FileIdx, Level, Object};
use crate::plan::withheld::WithheldItem;
use crate::wording::listed;

impl Comparison<'_> {
    /// Whether more may be seen than before, now or on any later day.
    pub(super) fn is_looser(&self) -> bool {
        let before = self.before.access;
        let after = self.plan.access;
        let opens_sooner = running_embargo(before).is_some() && after.embargo < before.embargo;

        after.level != Level::Private && (after.level < before.level || opens_sooner)
    }

    /// Returns the files and pages that were withheld and are not any more, by their names in the
    /// source.
    pub(super) fn no_longer_withheld(&self) -> Vec<String> {
        if !self.before.withholds_anything() {
            return Vec::new();
        }
        let mut names = Vec::new();

        // A file is the same one if it has the same name or the same bytes.
        let mut by_name = HashMap::new();
        let mut by_checksum: HashMap<Checksum, usize> = HashMap::new();
        for (index, (file, checksum)) in self.plan.files.iter().zip(self.checksums).enumerate() {
            by_name.insert(file.target.source_name(), index);
            by_checksum.extend(checksum.map(|checksum| (checksum, index)));
        }
        let successor = |file: FileIdx| {
            let file = &self.before.files[file];
            by_name.get(file.path.source_name()).or(by_checksum.get(&file.sha256)).copied()
        };

        for (index, old) in
            self.before.files.iter_enumerated().filter(|(_, file)| file.withheld.is_some())
        {
            let is_served =
                |new: usize| self.plan.shows_file(new) && self.plan.files[new].usage.public;

            if successor(index).is_some_and(is_served) {
                names.push(old.path.source_name().to_owned());
            }
        }

        let shown: HashSet<(usize, usize)> = self
            .plan
            .shown_pages()
            .map(|page| (self.plan.pages[page].file, self.plan.pages[page].frame))
            .collect();
        for page in self.before.pages.iter().filter(|page| page.is_withheld) {
            let frame = page.name.frame();

            if successor(page.master).is_some_and(|file| shown.contains(&(file, frame))) {
                names.push(
                    WithheldItem::page(self.before.files[page.master].path.source_name(), frame)
                        .name,
                );
            }
        }

        names
    }

    /// Returns the attachments that were only kept, and are now pages or downloads.
    pub(super) fn newly_served(&self) -> Vec<String> {
        let attachments = self.before.files_in(FileGroup::Attachment);
        let unserved: HashSet<&str> = attachments
            .filter(|file| !file.public && file.withheld.is_none())
            .map(|file| file.path.source_name())
            .collect();

        let served =
            self.plan.files.iter().filter(|file| file.usage.public && file.withheld.is_none());
        let names = served.map(|file| file.target.source_name());
        names.filter(|name| unserved.contains(name)).map(str::to_owned).collect()
    }

    /// Says how the access changes, as in "The object was private, and is now open."
    pub(super) fn access_change(&self) -> String {
        let verb = self.is_now();

        format!(
            "The object was {}, and {verb} {}.",
            access_in_words(self.before.access),
            access_in_words(self.plan.access)
        )
    }

    /// Returns a warning for each way in which the plan shows more than the store does.
    pub(super) fn loosenings(&self) -> Vec<Finding> {
        let verb = self.is_now();
        let is_private = self.plan.access.level == Level::Private;
        let mut messages = Vec::new();

        if self.is_looser() {
            messages.push(self.access_change());
        }
        for (state, names) in
            [("withheld", self.no_longer_withheld()), ("only kept", self.newly_served())]
        {
            if !names.is_empty() {
                let shown = if is_private {
                    "will be shown once the object is opened".to_owned()
                } else {
                    format!("{verb} shown")
                };
                messages.push(format!("What was {state} {shown}: {}.", listed(names)));
            }
        }

        let fix = if self.is_dry_run {
            "If that is not meant, correct the description before you pack.".to_owned()
        } else if is_private {
            "If that is not meant, correct the description and pack again.".to_owned()
        } else {
            format!("If that is not meant, run `recto withdraw {}` now.", self.before.id)
        };
        let warning = |message| {
            Finding::warning(Code::AccessLoosened, self.plan.location.clone(), message)
                .with_fix(&fix)
        };
        messages.into_iter().map(warning).collect()
    }
}

/// Puts access into words, such as "open" or "view-only, under embargo until 2030-01-01".
pub fn access_in_words(access: Access) -> String {
    match (access.level, running_embargo(access)) {
        (Level::Open, Some(day)) => format!("under embargo until {day}"),
        (Level::ViewOnly, Some(day)) => format!("view-only, under embargo until {day}"),
        (level, _) => level.name().to_owned(),
    }
}

/// Returns the names of all that a stored object withholds, as [`crate::plan::Plan::withheld`]
/// gives them for a plan.
pub fn withheld_names(object: &Object) -> Vec<String> {
    let files = object.files.iter().filter(|file| file.withheld.is_some());
    let mut names: Vec<String> = files.map(|file| file.path.source_name().to_owned()).collect();

    for page in object.pages.iter().filter(|page| page.is_withheld) {
        let master = object.files[page.master].path.source_name();
        names.push(WithheldItem::page(master, page.name.frame()).name);
    }

    names
}
