//! A plan beside the object that the store has under its id: what would change, what must be
//! refused, and what staff must be told. A dry run and a real one ask the same questions here.

mod access;
mod changes;
mod guards;
mod values;

use std::collections::HashSet;

pub use access::{access_in_words, withheld_names};
pub use changes::Changes;

use crate::finding::{Code, Finding};
use crate::object::{Checksum, File, FileGroup, Object, ObjectId};
use crate::package::history;
use crate::plan::Plan;
use crate::store::{Store, payload_path};
use crate::wording::listed;

/// A plan, and the stored object that it would replace.
pub struct Comparison<'a> {
    /// The object as the store has it.
    pub before: &'a Object,
    /// The plan that would replace it.
    pub plan: &'a Plan,
    /// The SHA-256 of each of the plan's files. None for a file that is known to be new to the
    /// package, and has not been read.
    pub checksums: &'a [Option<Checksum>],
    /// Whether nothing is written, so that warnings say what would happen.
    pub is_dry_run: bool,
}

impl Comparison<'_> {
    /// Returns all that staff should know about replacing the object.
    pub fn warnings(&self, store: &Store) -> Vec<Finding> {
        let mut warnings = self.displaced_files(store);

        warnings.extend(self.loosenings());
        warnings.extend(self.value_warnings(store));
        warnings
    }

    /// Returns the words for a change in a warning: "is now" or, in a dry run, "would be".
    fn is_now(&self) -> &'static str {
        if self.is_dry_run { "would be" } else { "is now" }
    }

    /// Returns the supplied files whose bytes the new package does not have.
    fn lost_files(&self) -> Vec<&File> {
        let kept: HashSet<&Checksum> = self.checksums.iter().flatten().collect();

        self.before
            .files
            .iter()
            .filter(|file| file.is_supplied() && !kept.contains(&file.sha256))
            .collect()
    }

    /// Returns the names that the plan's files have in their source.
    fn planned_names(&self) -> HashSet<&str> {
        self.plan.files.iter().map(|file| file.target.source_name()).collect()
    }

    /// Returns a warning that names each master that leaves the package, and another for the other
    /// files.
    fn displaced_files(&self, store: &Store) -> Vec<Finding> {
        let (masters, others): (Vec<&File>, Vec<&File>) =
            self.lost_files().into_iter().partition(|file| file.group == FileGroup::Master);
        let verb = if self.is_dry_run { "would leave" } else { "have left" };
        let mut warnings = Vec::new();

        for (files, code, kind) in
            [(masters, Code::MastersReplaced, "masters"), (others, Code::FilesRemoved, "files")]
        {
            if !files.is_empty() {
                let message =
                    format!("These {kind} {verb} the package. {}", self.account_of(&files));
                warnings.push(
                    Finding::warning(code, &self.plan.source, message)
                        .with_fix(kept_in_history(store, &self.before.id)),
                );
            }
        }

        warnings
    }

    /// Names lost files, as in "Removed: a.tif, b.tif. Replaced: c.tif."
    fn account_of(&self, lost: &[&File]) -> String {
        let planned = self.planned_names();
        let (replaced, removed): (Vec<&str>, Vec<&str>) = lost
            .iter()
            .map(|file| file.path.source_name())
            .partition(|name| planned.contains(name));

        let lists = [("Removed", removed), ("Replaced", replaced)].into_iter();
        let sentences = lists
            .filter(|(_, names)| !names.is_empty())
            .map(|(verb, names)| format!("{verb}: {}.", listed(names)));
        sentences.collect::<Vec<_>>().join(" ")
    }

    /// Returns those of the displaced paths that no warning about the object's own files names.
    pub fn unlisted(&self, displaced: Vec<String>) -> Vec<String> {
        let named: HashSet<String> =
            self.lost_files().iter().map(|file| payload_path(&file.path)).collect();

        displaced.into_iter().filter(|path| !named.contains(path)).collect()
    }
}

/// Returns the warning for files that left a package and were not as its METS listed them.
///
/// Those are strays, damaged copies, and all that a package with no readable METS had.
pub fn strays_removed(store: &Store, id: &ObjectId, paths: &[String]) -> Option<Finding> {
    if paths.is_empty() {
        return None;
    }

    let message = format!(
        "These files were damaged or not listed, and have left the package: {}.",
        listed(paths)
    );
    Some(
        Finding::warning(Code::FilesRemoved, &store.package_path(id), message)
            .with_fix(kept_in_history(store, id))
            .about(id),
    )
}

fn kept_in_history(store: &Store, id: &ObjectId) -> String {
    format!("The old files and the old METS are kept in {}.", history::folder(store, id))
}
