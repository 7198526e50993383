//! Brings the withheld files of drafts into line with the packages that they would replace.
//!
//! This happens between discovery and planning, and follows two rules:
//!
//! - A file that a package shows is not taken down for its name alone.
//! - A file that a package withholds is not brought out by an exported sheet, which may not name
//!   it.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::PathBuf;

use super::draft::{Candidate, Draft};
use super::files::{Purpose, SourceFile};
use crate::finding::{Code, Finding};
use crate::object::{Object, ObjectId, WithheldBy};
use crate::settings::Patterns;
use crate::store::Store;
use crate::wording::listed;
use crate::{access, package, threads};

/// Changes what the drafts withhold, by what their packages in `store` show and withhold.
///
/// A withheld file that discovery made an object of its own goes back to its object, and its
/// candidate is removed.
pub fn reconcile(candidates: &mut Vec<Candidate>, store: &Store) {
    let mut drafts: Vec<&mut Draft> =
        candidates.iter_mut().filter_map(Candidate::draft_mut).collect();
    let to_compare: Vec<usize> =
        (0..drafts.len()).filter(|index| needs_comparing(drafts[*index])).collect();

    let packages = threads::map(&to_compare, store.parallel_reads(), |index| {
        let id = ObjectId::clean(&drafts[*index].name).ok()?;
        package::load(store, &id).ok().map(|object| StoredFiles::new(&object))
    });
    let loose_files =
        if to_compare.is_empty() { HashMap::new() } else { index_loose_files(&drafts) };

    for (index, stored) in to_compare.into_iter().zip(packages) {
        let Some(stored) = stored else { continue };
        keep_showing(drafts[index], &stored);

        let is_from_exported_sheet = drafts[index].stated_id.is_some();
        if !is_from_exported_sheet {
            continue;
        }

        // A withheld file that no row names any more has become an object of its own.
        for missing in keep_withholding(drafts[index], &stored) {
            if let Some(&loose) = loose_files.get(&missing.path)
                && !drafts[loose].content.files.iter().any(|file| file.is_shown)
            {
                let files = std::mem::take(&mut drafts[loose].content.files);
                take_back(drafts[index], files, &missing);
            }
        }
    }

    let is_emptied = |draft: &Draft| !draft.is_whole_folder && draft.content.files.is_empty();
    candidates.retain(|candidate| !candidate.draft().is_some_and(is_emptied));
}

/// A file that a package withholds and its draft does not have.
struct MissingFile {
    /// Where the file would be in the source.
    path: PathBuf,
    /// Its path from the object's folder.
    name: String,
    /// Why the package withholds it.
    reason: WithheldBy,
}

/// The supplied files of a stored object, by their paths from the object's folder in the source.
struct StoredFiles {
    /// The files that the public can see now.
    shown: HashSet<String>,
    /// The files that a row withholds, each with its reason.
    withheld: BTreeMap<String, WithheldBy>,
}

impl StoredFiles {
    /// Sorts the supplied files of a stored object into the shown and the withheld.
    fn new(object: &Object) -> Self {
        let is_public = access::is_visible(object.access, jiff::Timestamp::now);
        let withheld_indexes = object.withheld_files();
        let mut shown = HashSet::new();
        let mut withheld = BTreeMap::new();

        for (index, file) in object.files.iter_enumerated().filter(|(_, file)| file.is_supplied()) {
            let name = file.path.source_name().to_owned();
            let is_served = file.public || file.version_of.is_some();

            if let Some(reason @ (WithheldBy::Mark | WithheldBy::Cell)) = file.withheld {
                withheld.insert(name, reason);
            } else if is_public && !withheld_indexes.contains(&index) && is_served {
                shown.insert(name);
            }
        }

        Self { shown, withheld }
    }
}

/// Whether a draft's package could change it: its row was exported, or a name withholds a file.
fn needs_comparing(draft: &Draft) -> bool {
    draft.stated_id.is_some()
        || draft.content.files.iter().any(|file| file.withheld == Some(WithheldBy::Name))
}

/// Maps each file of a draft that is a loose master with no description to that draft's index.
fn index_loose_files(drafts: &[&mut Draft]) -> HashMap<PathBuf, usize> {
    let mut loose_files = HashMap::new();

    for (index, draft) in drafts.iter().enumerate() {
        if !draft.is_described && !draft.is_whole_folder {
            loose_files.extend(draft.content.files.iter().map(|file| (file.path.clone(), index)));
        }
    }
    loose_files
}

/// Goes on showing the files that only their names would withhold, and warns of them.
fn keep_showing(draft: &mut Draft, stored: &StoredFiles) {
    let mut shown = Vec::new();

    for file in &mut draft.content.files {
        if file.withheld == Some(WithheldBy::Name) && stored.shown.contains(&file.relative) {
            file.withheld = None;
            shown.push(&*file);
        }
    }
    let Some(first) = shown.first() else { return };

    let names = listed(shown.iter().map(|file| &file.relative));
    let message = format!(
        "By its name this is not for the public, but the store shows it already, and goes on \
         showing it: {names}."
    );
    let name = Patterns::advice_for(&first.path);
    let finding = Finding::warning(Code::FileShown, &first.path, message).with_fix(format!(
        "To take it down, put withhold = [\"{name}\"] in recto.toml. \
         To keep it and end this warning, put show = [\"{name}\"] there."
    ));
    draft.findings.push(finding);
}

/// Withholds what the package withholds, unless the sheet says to show it. Returns the withheld
/// files that the draft lacks.
fn keep_withholding(draft: &mut Draft, stored: &StoredFiles) -> Vec<MissingFile> {
    let mut missing = stored.withheld.clone();
    let has_contents = !draft.contents_sheets.is_empty();

    for file in &mut draft.content.files {
        let Some(reason) = missing.remove(&file.relative) else { continue };

        // A contents sheet is still there to say for itself what it hides.
        let is_left_to_contents = has_contents && reason == WithheldBy::Mark;
        if !file.is_shown && !is_left_to_contents && file.withheld.is_none() {
            file.withheld = Some(reason);
            draft.findings.push(still_withheld(file));
        }
    }

    // The object's folder is what is left of any file's path without its relative path.
    let Some(first) = draft.content.files.first() else { return Vec::new() };
    let depth = first.relative.split('/').count();
    let Some(folder) = first.path.ancestors().nth(depth) else { return Vec::new() };

    missing
        .into_iter()
        .map(|(name, reason)| MissingFile { path: folder.join(&name), name, reason })
        .collect()
}

/// Gives a draft its missing file back as a withheld attachment. `files` are that file and its
/// variants.
fn take_back(draft: &mut Draft, files: Vec<SourceFile>, missing: &MissingFile) {
    let folder_end = missing.name.rfind('/').map_or(0, |slash| slash + 1);
    let folder = &missing.name[..folder_end];

    for mut file in files {
        file.relative = format!("{folder}{}", file.relative);
        file.key.clone_from(&file.relative);
        file.purpose = Purpose::Attachment;
        file.withheld = Some(missing.reason);

        draft.findings.push(still_withheld(&file));
        draft.content.files.push(file);
    }
}

/// Returns the notice for a file that stays withheld because the store withholds it.
fn still_withheld(file: &SourceFile) -> Finding {
    let message =
        "The store withholds this file. An exported sheet need not say so, and it stays withheld.";
    let name = Patterns::advice_for(&file.path);

    Finding::notice(Code::FileWithheld, &file.path, message)
        .with_fix(format!("To show it, put show = [\"{name}\"] in recto.toml."))
}
