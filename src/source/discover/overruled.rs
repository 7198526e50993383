//! The limits in descriptions that another description overrules.
//!
//! A sheet higher up, or the folder rule, may take files that a sheet nearer to them describes too.
//! The nearer sheet then describes nothing, but what it closes or withholds must stay so.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::descriptions::{self, DescriptionFile};
use crate::cancel::Cancel;
use crate::describe::DescriptionReader;
use crate::finding::{Code, Finding, Location};
use crate::object::{Access, Level, WithheldBy};
use crate::source::draft::RawDraft;
use crate::source::rows::{RowMatches, relation};
use crate::source::tree::{FileKind, Folder};
use crate::source::{defaults, rows};

/// Reads overruled descriptions, and collects the limits that they put on files.
pub struct Overruled<'a> {
    reader: &'a DescriptionReader,
    /// Once this is requested, no more descriptions are read.
    cancel: &'a Cancel,
    /// The limits, by the path of the file that each is on.
    limits: HashMap<PathBuf, FileLimit>,
    /// The overruled rows that had a file before any was taken.
    pub rows: Vec<Location>,
}

/// What overruled descriptions ask for one file.
struct FileLimit {
    /// The access that the file's object may have at most.
    access: Access,
    /// Why the file is withheld, if it is.
    withheld: Option<WithheldBy>,
    /// The first row or record that asks for a limit.
    location: Location,
}

impl<'a> Overruled<'a> {
    /// Starts with no limits.
    pub fn new(reader: &'a DescriptionReader, cancel: &'a Cancel) -> Self {
        Self { reader, cancel, limits: HashMap::new(), rows: Vec::new() }
    }

    /// Reads the descriptions of all subfolders that have a file for which `is_taken` is true.
    pub fn read_subfolders(&mut self, folder: &Folder, is_taken: &dyn Fn(&Path) -> bool) {
        for inner in folder.all_folders().skip(1) {
            // A record that has gone with its folder is read as a part of its object.
            let mut files = descriptions::files_in(inner);
            files.retain(|file| file.kind != FileKind::Record || !is_taken(&file.path));

            let is_read_with_parent = descriptions::is_sheet_folder(&inner.name);
            if !files.is_empty()
                && !is_read_with_parent
                && inner.all_files().any(|file| is_taken(&file.path))
            {
                self.read(inner, files);
            }
        }
    }

    /// Makes private the taken files beside each contents sheet that hides pages and was not taken
    /// with them. Its pages cannot be counted in another object.
    ///
    /// A sheet that cannot be read may hide any page, and so has the same effect.
    pub fn read_left_contents(&mut self, folder: &Folder, is_taken: &dyn Fn(&Path) -> bool) {
        for inner in folder.all_folders() {
            let left_sheet = inner
                .files
                .iter()
                .find(|file| file.kind == FileKind::Contents && !is_taken(&file.path));
            let Some(sheet) = left_sheet else { continue };
            let taken: Vec<_> = inner.all_files().filter(|file| is_taken(&file.path)).collect();
            if taken.is_empty() {
                continue;
            }
            if self.cancel.is_requested() {
                return;
            }

            let Ok(contents) = self.reader.read_contents(&sheet.path) else {
                for file in taken {
                    self.make_private(&file.path, (&sheet.path).into());
                }
                continue;
            };
            if let Some(row) = contents.rows.iter().find(|row| relation::withholds(&row.entry)) {
                for file in taken {
                    self.make_private(&file.path, row.entry.location.clone());
                }
            }
        }
    }

    /// Reads some of a folder's own description files, and adds the limits that they ask for.
    ///
    /// If one that surely is a description cannot be read, all the other files become private.
    pub fn read(&mut self, folder: &Folder, description_files: Vec<DescriptionFile>) {
        let reader = DescriptionReader { is_brief: true, ..self.reader.clone() };
        let mut descriptions = Vec::new();

        for source in description_files {
            if self.cancel.is_requested() {
                return;
            }

            match reader.read(&source.path, source.is_named) {
                Ok(description) => descriptions.extend(description),
                Err(_) if source.kind == FileKind::Record || source.is_plainly_a_description() => {
                    for file in folder.all_files().filter(|file| file.path != source.path) {
                        self.make_private(&file.path, (&source.path).into());
                    }
                }
                Err(_) => {}
            }
        }

        if !descriptions.is_empty() {
            let described = rows::match_rows(folder, descriptions, &reader, folder.settings.layout);
            self.add_limits_of(&described, folder);
        }
    }

    /// Puts the limits on a draft's files, and on the draft itself.
    pub fn apply(&self, draft: &mut RawDraft) {
        if self.limits.is_empty() {
            return;
        }

        let mut access = defaults::stated_access(draft, &[], Level::Open).unwrap_or_default();
        for file in &mut draft.content.files {
            let Some(limit) = self.limits.get(&file.path) else { continue };
            file.withheld = limit.withheld.or(file.withheld);

            // A withheld file's own limits need not close the rest.
            if file.withheld.is_some() {
                continue;
            }
            draft.least_access = draft.least_access.with_limits_of(limit.access);

            let limited = access.with_limits_of(limit.access);
            if limited != access {
                access = limited;
                draft.findings.push(described_twice(&file.path, limit.location.clone()));
            }
        }
    }

    /// Adds the limits that the rows of a folder's overruled descriptions put on their files.
    fn add_limits_of(&mut self, described: &RowMatches, folder: &Folder) {
        for draft in &described.drafts {
            let access = defaults::stated_access(draft, &[], Level::Open)
                .unwrap_or(Access::of_level(Level::Private));
            let location = draft.location();

            for file in &draft.content.files {
                let withheld = file
                    .withheld
                    .filter(|reason| matches!(reason, WithheldBy::Mark | WithheldBy::Cell));
                self.add(&file.path, FileLimit { access, withheld, location: location.clone() });
            }
            self.rows.push(location);
        }

        for (file, reason) in &described.withheld {
            let location = (&folder.path).into();
            self.add(
                file,
                FileLimit { access: Access::default(), withheld: Some(*reason), location },
            );
        }
    }

    /// Makes the object of `file` private, because of what stands at `location`.
    fn make_private(&mut self, file: &Path, location: Location) {
        let access = Access::of_level(Level::Private);

        self.add(file, FileLimit { access, withheld: None, location });
    }

    /// Adds a limit to those on `file`, unless it limits nothing.
    fn add(&mut self, file: &Path, limit: FileLimit) {
        let FileLimit { access, withheld, .. } = limit;
        if access == Access::default() && withheld.is_none() {
            return;
        }

        let combined = self.limits.entry(file.to_owned()).or_insert(limit);
        combined.access = combined.access.with_limits_of(access);
        combined.withheld = combined.withheld.or(withheld);
    }
}

/// Returns the warning for an overruled row that makes the object of `file` stricter.
fn described_twice(file: &Path, row: Location) -> Finding {
    let message = format!(
        "This limits access to {}, which something else describes too. \
         The stricter access holds for all of its object.",
        file.display()
    );
    let fix = "Describe each file in one place only. A sheet of one object's pages must be called contents.";

    Finding::warning(Code::AccessInherited, row, message).with_fix(fix)
}
