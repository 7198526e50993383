//! Keeps the limits of rows in force where no object can be made of those rows.
//!
//! That happens when an error stops their folder, and when a row's scans lie where its sheet does
//! not reach.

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
    /// Stops a folder with an error, which it hands back. Each row in or below the folder that can
    /// still be read then closes its stored object, as a row does whose scans have gone.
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

/// Stops each object with no description that has the very name which a closed row with no file
/// gives. The row's sheet may have been put in a folder beside the scans.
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
