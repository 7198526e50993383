//! Keeps the access limits of a sheet's rows in force where no object can be made of those rows.
//!
//! That happens when an error stops their folder, and when a row's scans lie where its sheet does
//! not reach. A row that says "private" must still take effect then. So it becomes a *closing*: a
//! request to put its limits on the object that the store has already.

use std::collections::HashMap;

use super::inheritance::block_for_stray_row;
use super::walk::Walk;
use super::{Discovery, descriptions};
use crate::describe::DescriptionReader;
use crate::finding::{Code, Finding};
use crate::object::ObjectId;
use crate::source::closing::Closing;
use crate::source::draft::Candidate;
use crate::source::rows;
use crate::source::tree::Folder;

impl Walk<'_, '_> {
    /// Notes that an error stops a folder from being packed, and returns that error.
    ///
    /// Each row in or below the folder that can still be read becomes a closing, as a row does
    /// whose scans have gone.
    pub(super) fn stop(&mut self, folder: &Folder, error: Finding) -> Finding {
        for inner in folder.all_folders() {
            let mut files = descriptions::files_in(inner);
            files.retain(|file| !self.scope.is_unrelated(&file.path));
            let is_concerned =
                self.scope.contains(&inner.path) || self.scope.passes_through(&inner.path);
            if files.is_empty() || !is_concerned {
                continue;
            }

            let reader = self.finder.reader(&inner.settings).unwrap_or_default();
            let reader = DescriptionReader { is_lenient: true, ..reader };
            let descriptions = descriptions::read(files, &reader, self.cancel).descriptions;

            // With no files to find, each row counts as one whose scans have gone.
            let described = rows::match_rows(&inner.without_entries(), descriptions, &reader, None);
            let closings = described.absent.into_iter().map(|row| Closing::of_row(row, inner));
            self.found.closings.extend(closings.flatten());
        }

        error
    }
}

/// Gives an error to each undescribed object that may be what a restricted row was meant for.
///
/// That is so if the row found no file, and names just this object. Its sheet may have been put in
/// a folder beside the scans by mistake, and the object must not be published as open.
pub fn block_namesakes_of_closed_rows(found: &mut Discovery) {
    let mut rows = HashMap::new();
    for closing in &found.closings {
        rows.extend(closing.closed_ids().map(|id| (id, &closing.location)));
    }

    let drafts = found.candidates.iter_mut().filter_map(Candidate::draft_mut);
    for draft in drafts.filter(|draft| !draft.is_described) {
        let id = ObjectId::clean(&draft.name).ok();
        let is_blocked = draft.findings.iter().any(|finding| finding.code == Code::AccessUnknown);

        if !is_blocked {
            block_for_stray_row(draft, id.and_then(|id| rows.get(&id).copied()));
        }
    }
}
