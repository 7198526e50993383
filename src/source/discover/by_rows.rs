//! Makes the objects that the sheets and records in one folder describe.
//!
//! `source::rows` matches rows with files. This module picks the descriptions for it, keeps the
//! drafts that were asked for, and takes their files out of the tree.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::descriptions::{self, DescriptionFile, ReadDescriptions};
use super::inheritance::{self, Inherited};
use super::overruled::Overruled;
use super::unreadable;
use super::walk::{self, Walk};
use crate::describe::{Description, DescriptionReader};
use crate::finding::{Code, Finding, Location};
use crate::object::{Access, Collection, Level, WithheldBy};
use crate::settings::Layout;
use crate::source::closing::Closing;
use crate::source::collections::{chain_inside, extend_chain};
use crate::source::draft::RawDraft;
use crate::source::rows::{self, CollectionRow, RowMatches};
use crate::source::tree::Folder;
use crate::source::{defaults, layout};
use crate::wording::count;

/// What a folder's rows mean for the files that they did not take.
#[derive(Default)]
pub struct Leftover {
    /// The folder's first description, which could have had a row for those files.
    pub sheet: Option<PathBuf>,
    /// A row that limits access and found no file, and so may be meant for one of them.
    pub stray_row: Option<Location>,
    /// The access in the folder's own row, where the sources in it are packed as objects of their
    /// own.
    pub enclosing_access: Option<Access>,
}

/// A folder's description files, sorted by whether they are to describe its objects.
struct Selection {
    /// The files whose rows make the objects.
    chosen: Vec<DescriptionFile>,
    /// The files that give way to a sheet which was named as a source. Only their limits count.
    passed_over: Vec<DescriptionFile>,
}

impl Walk<'_, '_> {
    /// Makes the objects that the folder's descriptions tell of, and takes their files out of it.
    ///
    /// The error is that of a description which cannot be read, and it stops all of the folder.
    pub(super) fn by_rows(
        &mut self,
        folder: &mut Folder,
        reader: &DescriptionReader,
        inherited: Inherited<'_>,
    ) -> Result<Leftover, Finding> {
        // A master is read alone only where nothing around it describes it.
        if self.scope.is_lone_file {
            return Ok(Leftover::default());
        }

        // The caller's layout is about the sources, and not about the folders above them.
        let is_above_source = self.is_above_source(folder);
        let caller_layout = if is_above_source { None } else { inherited.layout };
        let layout = caller_layout.or(folder.settings.layout);

        let Selection { chosen, passed_over } = self.select_descriptions(folder);
        let ReadDescriptions { descriptions, failures } =
            descriptions::read(chosen, reader, self.cancel);
        let first_entry = descriptions.iter().find_map(|description| description.entries.first());
        let first_sheet = first_entry.map(|entry| entry.location.file.clone());
        let are_single_records = descriptions.iter().all(is_single_record);

        let mut described = if descriptions.is_empty() {
            RowMatches::default()
        } else {
            rows::match_rows(folder, descriptions, reader, layout)
        };
        described.drop_overruled(&self.overruled_rows);
        let claimed = std::mem::take(&mut described.claimed);

        // A file that a row names is an object's content, and need not be a valid sheet.
        if let Some((_, error)) =
            failures.into_iter().find(|(file, _)| !claimed.contains(&file.path))
        {
            return Err(if is_above_source { unreadable::above_source(error) } else { error });
        }

        // Single records that take no file are left to the folder's own object.
        let has_no_rows = claimed.is_empty() && are_single_records;
        if has_no_rows && layout::by_folder_rule(folder) == Ok(Layout::Object) {
            return Ok(Leftover::default());
        }
        if is_above_source
            && !self.is_plainly_one_object(folder)
            && let Some(whole) = described.drafts.iter().find(|draft| draft.source == folder.path)
        {
            return Ok(keep_only_limits(whole, folder));
        }

        let mut overruled = Overruled::new(reader, self.cancel);
        if !claimed.is_empty() {
            overruled.read_subfolders(folder, &|file| claimed.contains(file));
            overruled.read(folder, passed_over);
            overruled.read_left_contents(folder, &|file| claimed.contains(file));
        }
        self.overruled_rows.extend(std::mem::take(&mut overruled.rows));

        let stray_row = described.unmatched_limiting_row();
        let withheld = std::mem::take(&mut described.withheld);
        if is_above_source {
            self.keep_what_is_asked_for(&mut described, folder);
        }
        self.add_described(described, &overruled, folder, reader, inherited);

        mark_withheld(folder, &withheld);
        folder.remove(&claimed);

        let sheet = if has_no_rows { None } else { first_sheet };
        Ok(Leftover { sheet, stray_row, enclosing_access: None })
    }

    /// Whether a folder only lies on the way to the sources: neither it nor a sheet in it is one.
    fn is_above_source(&self, folder: &Folder) -> bool {
        self.scope.passes_through(&folder.path) && self.scope.sheets_in(&folder.path).is_empty()
    }

    /// Chooses the sheets of a folder that were named as sources, or else all its descriptions.
    fn select_descriptions(&self, folder: &Folder) -> Selection {
        let mut files = descriptions::files_in(folder);
        files.retain(|file| !self.scope.is_unrelated(&file.path));

        let named_sheets = self.scope.sheets_in(&folder.path);
        if named_sheets.is_empty() {
            return Selection { chosen: files, passed_over: Vec::new() };
        }

        files.retain(|file| !named_sheets.contains(&file.path));
        let chosen = named_sheets.iter().map(|sheet| DescriptionFile::named(sheet)).collect();
        Selection { chosen, passed_over: files }
    }

    /// Of what a sheet above the sources describes, keeps only the objects that they have files of.
    fn keep_what_is_asked_for(&self, described: &mut RowMatches, folder: &Folder) {
        described.drafts.retain(|draft| self.is_asked_for(draft));

        // A row that could mean a file of the sources keeps that file from being packed.
        let is_blocked = described.ambiguous.iter().any(|file| self.scope.contains(file));
        described.findings.retain(|finding| is_blocked && finding.code == Code::FileAmbiguous);
        described.findings.extend(sheet_used(&described.drafts));

        for draft in &mut described.drafts {
            if self.has_more_than_asked_for(draft) {
                draft.findings.push(walk::packed_whole(&draft.source, &draft.description.record));
            }
        }

        // The ids of the rows' collections start with the folder's, which only the store can know.
        if self.finder.options.known_collections.inside(&folder.path).is_empty() {
            for draft in &mut described.drafts {
                draft.description.collections.clear();
            }
        }

        let used: HashSet<&Collection> =
            described.drafts.iter().flat_map(|draft| &draft.description.collections).collect();
        described
            .collections
            .retain(|row| row.chain.last().is_some_and(|collection| used.contains(collection)));
    }

    /// Whether a draft has a file in the sources, or a sheet that was named as a source.
    fn is_asked_for(&self, draft: &RawDraft) -> bool {
        draft.content.files.iter().any(|file| {
            self.scope.contains(&file.path)
                || (!file.is_master() && self.scope.is_named_sheet(&file.path))
        })
    }

    /// Whether a draft has a master outside the sources. Variants of its first file do not count.
    fn has_more_than_asked_for(&self, draft: &RawDraft) -> bool {
        let files = &draft.content.files;

        files.iter().any(|file| {
            file.is_master() && !self.scope.contains(&file.path) && file.key != files[0].key
        })
    }

    /// Adds what a folder's rows describe to what has been found.
    ///
    /// Each draft is completed with the settings of the folder that it lies in.
    fn add_described(
        &mut self,
        mut described: RowMatches,
        overruled: &Overruled<'_>,
        folder: &Folder,
        reader: &DescriptionReader,
        inherited: Inherited<'_>,
    ) {
        let folder_chain = if self.is_above_source(folder) {
            self.finder.options.known_collections.inside(&folder.path).to_vec()
        } else {
            chain_inside(folder, inherited.collections)
        };

        self.found.findings.append(&mut described.findings);
        for row in described.collections {
            self.found
                .collections
                .push(CollectionRow { chain: nest(&folder_chain, row.chain), ..row });
        }
        let closings = described.absent.into_iter().filter_map(|row| Closing::of_row(row, folder));
        self.found.closings.extend(closings);

        for mut draft in described.drafts {
            if self.cancel.is_requested() {
                return;
            }

            let way_down = folder.way_to(&draft.source);
            let settings = &way_down.last().unwrap_or(&folder).settings;

            // A folder that is itself the object is no collection.
            let mut chain = if draft.source == folder.path {
                inherited.collections.to_vec()
            } else {
                folder_chain.clone()
            };
            // One exported sheet stands in for those of many folders, which stay the collections
            // that they were.
            if draft.stated_id.is_some() {
                for inner in way_down.iter().skip(1).filter(|inner| inner.path != draft.source) {
                    chain = chain_inside(inner, &chain);
                }
            }
            let collections = nest(&chain, std::mem::take(&mut draft.description.collections));

            inheritance::inherit_from_folders(&mut draft, folder, settings);
            overruled.apply(&mut draft);

            // The draft has a row, so a sheet or a stray row further up means nothing to it.
            let inherited = Inherited {
                collections: &collections,
                enclosing: inherited.enclosing,
                ..Inherited::default()
            };
            let draft = inheritance::complete_draft(draft, settings, reader, inherited);
            self.found.candidates.push(draft.into());
        }
    }
}

/// Whether a description is an XML file with one record, and so has no rows.
fn is_single_record(description: &Description) -> bool {
    matches!(&description.entries[..], [only] if only.location.row.is_none())
}

/// Passes the limits in a folder's own row on to the sources in it, and makes no object of the row.
fn keep_only_limits(whole: &RawDraft, folder: &mut Folder) -> Leftover {
    let files = whole.content.files.iter();
    let withheld = files.filter_map(|file| Some((file.path.clone(), file.withheld?))).collect();
    mark_withheld(folder, &withheld);

    let access = defaults::stated_access(whole, &[], Level::Open)
        .unwrap_or(Access::of_level(Level::Private));
    Leftover { enclosing_access: Some(access), ..Leftover::default() }
}

/// Marks files in the tree as withheld, in whichever objects they turn out to belong to.
fn mark_withheld(folder: &mut Folder, withheld: &HashMap<PathBuf, WithheldBy>) {
    if withheld.is_empty() {
        return;
    }

    folder.visit_files(&mut |file| {
        file.withheld = withheld.get(&file.path).copied().or(file.withheld);
    });
}

/// Returns the collections of `outer`, and inside them those that rows make.
fn nest(outer: &[Collection], from_rows: Vec<Collection>) -> Vec<Collection> {
    from_rows
        .into_iter()
        .fold(outer.to_vec(), |chain, inner| extend_chain(chain, &inner.id, inner.title))
}

/// Returns the notice that tells which sheet above the sources describes them, if one does.
fn sheet_used(drafts: &[RawDraft]) -> Option<Finding> {
    let row = drafts.iter().find_map(|draft| draft.description.row.as_ref())?;

    if let [only] = drafts {
        let message = format!("This row describes {}.", only.source.display());
        return Some(Finding::notice(Code::RowUsed, row.clone(), message));
    }

    let message = format!("This sheet describes {} of the source.", count(drafts.len(), "object"));
    Some(Finding::notice(Code::RowUsed, row.file.as_path(), message))
}
