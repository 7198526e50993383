//! What the store has to say about a draft's withheld files, before the draft becomes a plan.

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

/// Brings the drafts into line with the packages that they would replace. A file that a package
/// shows is not taken down for its name alone, and an exported sheet, which may not name withheld
/// files, does not bring them out.
pub fn reconcile(candidates: &mut Vec<Candidate>, store: &Store) {
    let mut drafts: Vec<&mut Draft> =
        candidates.iter_mut().filter_map(Candidate::draft_mut).collect();
    let needs_package = |draft: &Draft| {
        draft.stated_id.is_some()
            || draft.content.files.iter().any(|member| member.withheld == Some(WithheldBy::Name))
    };
    let wanted: Vec<usize> =
        (0..drafts.len()).filter(|index| needs_package(drafts[*index])).collect();

    let files = threads::map(&wanted, store.readers(), |index| {
        let id = ObjectId::clean(&drafts[*index].name).ok()?;
        package::load(store, &id).ok().map(|object| StoredFiles::of(&object))
    });

    // A withheld file that no row names any more has become an object of its own.
    let mut loose_files = HashMap::new();
    for (index, draft) in drafts.iter().enumerate() {
        if !draft.is_described && !draft.is_whole_folder && !wanted.is_empty() {
            loose_files
                .extend(draft.content.files.iter().map(|member| (member.path.clone(), index)));
        }
    }

    for (index, stored) in wanted.into_iter().zip(files) {
        let Some(stored) = stored else { continue };
        keep_showing(drafts[index], &stored);

        if drafts[index].stated_id.is_none() {
            continue;
        }
        for missing in keep_withholding(drafts[index], &stored) {
            if let Some(&loose) = loose_files.get(&missing.path)
                && !drafts[loose].content.files.iter().any(|member| member.is_shown)
            {
                let versions = std::mem::take(&mut drafts[loose].content.files);
                take_back(drafts[index], versions, &missing);
            }
        }
    }

    let is_emptied = |draft: &Draft| !draft.is_whole_folder && draft.content.files.is_empty();
    candidates.retain(|candidate| !candidate.draft().is_some_and(is_emptied));
}

/// A file that a package withholds and its draft does not have.
struct MissingFile {
    /// Where it would be in the source.
    path: PathBuf,
    /// Its path from the object's folder.
    name: String,
    reason: WithheldBy,
}

/// A stored object's files, by their paths in the source.
struct StoredFiles {
    /// Those that the public can see now.
    shown: HashSet<String>,
    /// Those that a row withholds.
    withheld: BTreeMap<String, WithheldBy>,
}

impl StoredFiles {
    fn of(object: &Object) -> Self {
        let is_public = access::is_visible(object.access, jiff::Timestamp::now);
        let hidden = object.withheld_files();
        let mut files = Self { shown: HashSet::new(), withheld: BTreeMap::new() };

        for (index, file) in object.files.iter().enumerate().filter(|(_, file)| file.is_supplied())
        {
            let name = file.path.source_name().to_owned();

            match file.withheld {
                Some(reason @ (WithheldBy::Mark | WithheldBy::Cell)) => {
                    _ = files.withheld.insert(name, reason);
                }
                _ if is_public
                    && !hidden.contains(&index)
                    && (file.public || file.version_of.is_some()) =>
                {
                    files.shown.insert(name);
                }
                _ => {}
            }
        }

        files
    }
}

/// Goes on showing the files that only their names would withhold, and warns of them.
fn keep_showing(draft: &mut Draft, stored: &StoredFiles) {
    let mut shown = Vec::new();

    for member in &mut draft.content.files {
        if member.withheld == Some(WithheldBy::Name) && stored.shown.contains(&member.relative) {
            member.withheld = None;
            shown.push(&*member);
        }
    }
    let Some(first) = shown.first() else { return };

    let names = listed(shown.iter().map(|member| &member.relative));
    let message = format!(
        "By its name this is not for the public, but the store shows it already, and goes on showing it: {names}."
    );
    let name = Patterns::advice_for(&first.path);
    let finding = Finding::warning(Code::FileShown, &first.path, message).with_fix(format!(
        "To take it down, put withhold = [\"{name}\"] in recto.toml. To keep it and end this warning, put show = [\"{name}\"] there."
    ));
    draft.findings.push(finding);
}

/// Withholds what the package withholds, unless the sheet says to show it. Returns the withheld
/// files that the draft lacks.
fn keep_withholding(draft: &mut Draft, stored: &StoredFiles) -> Vec<MissingFile> {
    let mut missing = stored.withheld.clone();
    let has_contents = !draft.contents_sheets.is_empty();

    for member in &mut draft.content.files {
        let Some(reason) = missing.remove(&member.relative) else { continue };

        // A contents sheet is still there to say for itself what it hides.
        let is_left_to_contents = has_contents && reason == WithheldBy::Mark;
        if !member.is_shown && !is_left_to_contents && member.withheld.is_none() {
            member.withheld = Some(reason);
            draft.findings.push(still_withheld(member));
        }
    }

    let folder = draft
        .content
        .files
        .first()
        .and_then(|first| first.path.ancestors().nth(first.relative.split('/').count()));
    let Some(folder) = folder else { return Vec::new() };

    missing
        .into_iter()
        .map(|(name, reason)| MissingFile { path: folder.join(&name), name, reason })
        .collect()
}

/// Gives a draft its withheld file back, with the other versions of that file.
fn take_back(draft: &mut Draft, versions: Vec<SourceFile>, file: &MissingFile) {
    let folder = &file.name[..file.name.rfind('/').map_or(0, |slash| slash + 1)];

    for mut member in versions {
        member.relative = format!("{folder}{}", member.relative);
        member.key.clone_from(&member.relative);
        member.purpose = Purpose::Attachment;
        member.withheld = Some(file.reason);
        draft.findings.push(still_withheld(&member));
        draft.content.files.push(member);
    }
}

fn still_withheld(member: &SourceFile) -> Finding {
    let message =
        "The store withholds this file. An exported sheet need not say so, and it stays withheld.";
    let name = Patterns::advice_for(&member.path);

    Finding::notice(Code::FileWithheld, &member.path, message)
        .with_fix(format!("To show it, put show = [\"{name}\"] in recto.toml."))
}
