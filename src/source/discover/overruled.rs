//! The limits in descriptions that another one overrules.
//!
//! A sheet higher up, or the folder rule, may take files that a sheet nearer to them describes too.
//! The nearer sheet then describes nothing, but what it closes or withholds must stay so.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::descriptions::{self, DescriptionFile};
use crate::describe::DescriptionReader;
use crate::finding::{Code, Finding, Location};
use crate::object::{Access, Level, WithheldBy};
use crate::source::draft::RawDraft;
use crate::source::tree::{Folder, Kind};
use crate::source::{defaults, rows};

/// What overruled descriptions ask for.
#[derive(Default)]
pub struct Overruled {
    limits: HashMap<PathBuf, Limit>,
    /// Their rows that had a file before any was taken.
    pub rows: Vec<Location>,
}

struct Limit {
    access: Access,
    withheld: Option<WithheldBy>,
    /// The row or the record that asks for it.
    place: Location,
}

impl Overruled {
    /// Reads the descriptions of all subfolders that have a file for which `is_taken` is true.
    pub fn in_subfolders(
        folder: &Folder,
        is_taken: &dyn Fn(&Path) -> bool,
        reader: &DescriptionReader,
    ) -> Self {
        let mut overruled = Self::default();

        for inner in folder.all_folders().skip(1) {
            // A record that has gone with its folder is read as a part of its object.
            let mut candidates = descriptions::candidates(inner);
            candidates
                .retain(|candidate| candidate.kind != Kind::Record || !is_taken(&candidate.path));

            let is_read_above = descriptions::is_sheet_folder(&inner.name);
            if !candidates.is_empty()
                && !is_read_above
                && inner.all_files().any(|file| is_taken(&file.path))
            {
                overruled.read(inner, candidates, reader);
            }
        }

        overruled
    }

    /// Closes the taken files beside each contents sheet that hides pages and was not taken with
    /// them. Its pages cannot be counted in another object.
    pub fn read_left_contents(
        &mut self,
        folder: &Folder,
        is_taken: &dyn Fn(&Path) -> bool,
        reader: &DescriptionReader,
    ) {
        for inner in folder.all_folders() {
            let mut sheets = inner
                .files
                .iter()
                .filter(|file| file.kind == Kind::Contents && !is_taken(&file.path));
            let Some(sheet) = sheets.next() else { continue };
            let taken: Vec<_> = inner.all_files().filter(|file| is_taken(&file.path)).collect();
            if taken.is_empty() {
                continue;
            }

            let rows =
                reader.read_contents(&sheet.path).map(|contents| contents.rows).unwrap_or_default();
            let Some(row) = rows.iter().find(|row| rows::relation::holds_back(&row.entry)) else {
                continue;
            };
            for file in taken {
                self.add(
                    &file.path,
                    Access::of_level(Level::Private),
                    None,
                    row.entry.place.clone(),
                );
            }
        }
    }

    /// Adds what some of a folder's own descriptions ask for.
    pub fn read(
        &mut self,
        folder: &Folder,
        candidates: Vec<DescriptionFile>,
        reader: &DescriptionReader,
    ) {
        let reader = DescriptionReader { is_brief: true, ..reader.clone() };
        let mut all = Vec::new();

        for candidate in candidates {
            match reader.read(&candidate.path, candidate.is_named) {
                Ok(description) => all.extend(description),
                Err(_)
                    if candidate.kind == Kind::Record || candidate.is_plainly_a_description() =>
                {
                    for file in folder.all_files().filter(|file| file.path != candidate.path) {
                        self.add(
                            &file.path,
                            Access::of_level(Level::Private),
                            None,
                            (&candidate.path).into(),
                        );
                    }
                }
                Err(_) => {}
            }
        }
        if all.is_empty() {
            return;
        }

        let described = rows::describe(folder, all, &reader, folder.settings.layout);
        for draft in &described.drafts {
            let access = defaults::stated_access(draft, &[], Level::Open)
                .unwrap_or(Access::of_level(Level::Private));
            let place = draft.location();

            self.rows.push(place.clone());

            for member in &draft.content.files {
                let by_row = member
                    .withheld
                    .filter(|reason| matches!(reason, WithheldBy::Mark | WithheldBy::Cell));
                self.add(&member.path, access, by_row, place.clone());
            }
        }
        for (file, reason) in &described.withheld {
            self.add(file, Access::default(), Some(*reason), (&folder.path).into());
        }
    }

    /// Puts the limits on a draft's files, and on the draft itself. It comes before its completion.
    pub fn apply(&self, draft: &mut RawDraft) {
        if self.limits.is_empty() {
            return;
        }

        let mut access = defaults::stated_access(draft, &[], Level::Open).unwrap_or_default();
        for member in &mut draft.content.files {
            let Some(limit) = self.limits.get(&member.path) else { continue };
            member.withheld = limit.withheld.or(member.withheld);

            // A withheld file's own limits need not close the rest.
            if member.withheld.is_some() {
                continue;
            }
            draft.least_access = draft.least_access.with_limits_of(limit.access);

            if access.with_limits_of(limit.access) != access {
                access = access.with_limits_of(limit.access);
                let message = format!(
                    "This limits access to {}, which something else describes too. The stricter access holds for all of its object.",
                    member.path.display()
                );
                let finding = Finding::warning(Code::AccessInherited, limit.place.clone(), message);
                draft.findings.push(finding.with_fix("Describe each file in one place only. A sheet of one object's pages must be called contents."));
            }
        }
    }

    fn add(&mut self, file: &Path, access: Access, withheld: Option<WithheldBy>, place: Location) {
        if access == Access::default() && withheld.is_none() {
            return;
        }

        let limit = self.limits.entry(file.to_owned()).or_insert(Limit { access, withheld, place });
        limit.access = limit.access.with_limits_of(access);
        limit.withheld = limit.withheld.or(withheld);
    }
}
