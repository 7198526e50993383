//! The limits in a folder that cannot be packed, and those that no folder could place.

use std::collections::HashMap;

use super::walk::{Walk, block_for_stray};
use super::{Discovery, descriptions};
use crate::describe::DescriptionReader;
use crate::finding::{Code, Finding};
use crate::object::ObjectId;
use crate::source::closing::Closing;
use crate::source::draft::Candidate;
use crate::source::rows;
use crate::source::tree::Folder;

impl Walk<'_> {
    /// Stops a folder with an error, which it hands back. Each row in or below the folder that can
    /// still be read then closes its stored object, as a row does whose scans have gone.
    pub(super) fn stop(&mut self, folder: &Folder, error: Finding) -> Finding {
        for inner in folder.all_folders() {
            let mut candidates = descriptions::candidates(inner);
            candidates.retain(|candidate| !self.scope.is_unrelated(&candidate.path));
            let is_concerned =
                self.scope.contains(&inner.path) || self.scope.passes_through(&inner.path);
            if candidates.is_empty() || !is_concerned {
                continue;
            }

            let reader = self.finder.reader(&inner.settings).unwrap_or_default();
            let reader = DescriptionReader { is_lenient: true, ..reader };
            let descriptions = descriptions::read(candidates, &reader).descriptions;

            let described = rows::describe(&inner.without_entries(), descriptions, &reader, None);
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
        rows.extend(closing.closed_ids().map(|id| (id, &closing.place)));
    }

    let drafts = found.candidates.iter_mut().filter_map(Candidate::draft_mut);
    for draft in drafts.filter(|draft| !draft.is_described) {
        let id = ObjectId::clean(&draft.name).ok();
        let is_blocked = draft.findings.iter().any(|finding| finding.code == Code::AccessUnknown);

        if !is_blocked {
            block_for_stray(draft, id.and_then(|id| rows.get(&id).copied()));
        }
    }
}
