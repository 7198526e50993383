//! The objects that a folder's sheets and records describe.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::descriptions::{self, DescriptionFile};
use super::overruled::Overruled;
use super::unreadable;
use super::walk::{self, Above, Walk};
use crate::describe::DescriptionReader;
use crate::finding::{Code, Finding, Location};
use crate::object::{Access, Collection, Level, WithheldBy};
use crate::settings::Layout;
use crate::source::closing::Closing;
use crate::source::collections::{below, within};
use crate::source::draft::RawDraft;
use crate::source::rows::{self, CollectionRow, Described};
use crate::source::tree::Folder;
use crate::source::{defaults, layout};
use crate::wording::count;

/// What a folder's rows leave to the files that they did not take.
#[derive(Default)]
pub struct Leftover {
    /// The first description, which could have had a row for them.
    pub sheet: Option<PathBuf>,
    /// A row that limits access and found no file.
    pub stray: Option<Location>,
    /// The access in the folder's own row, where the sources in it are packed as objects of their own.
    pub container: Option<Access>,
}

impl Walk<'_> {
    /// Makes the objects that the folder's descriptions tell of, and takes their files out of it.
    /// The error stops all of the folder.
    pub(super) fn by_rows(
        &mut self,
        folder: &mut Folder,
        reader: &DescriptionReader,
        above: Above<'_>,
    ) -> Result<Leftover, Finding> {
        // A master is read alone only where nothing around it describes it.
        if self.scope.is_lone_file {
            return Ok(Leftover::default());
        }

        let named_sheets = self.scope.sheets_in(&folder.path);
        let is_above_source = self.scope.passes_through(&folder.path) && named_sheets.is_empty();
        let layout = if is_above_source { None } else { above.layout }.or(folder.settings.layout);

        let mut candidates = descriptions::candidates(folder);
        candidates.retain(|candidate| !self.scope.is_unrelated(&candidate.path));
        let mut passed_over = Vec::new();
        if !named_sheets.is_empty() {
            let named = named_sheets.iter().map(|sheet| DescriptionFile::named(sheet)).collect();
            passed_over = std::mem::replace(&mut candidates, named);
            passed_over.retain(|candidate| !named_sheets.contains(&candidate.path));
        }

        let descriptions::Read { descriptions, failures } = descriptions::read(candidates, reader);
        let first_entry = descriptions.iter().find_map(|description| description.entries.first());
        let sheet = first_entry.map(|entry| entry.place.file.clone());
        let are_records = descriptions.iter().all(
            |description| matches!(&description.entries[..], [only] if only.place.row.is_none()),
        );

        let mut described = if descriptions.is_empty() {
            Described::default()
        } else {
            rows::describe(folder, descriptions, reader, layout)
        };
        described.forget(&self.overruled_rows);
        let claimed = std::mem::take(&mut described.claimed);

        // A file that a row names is an object's content, and need not be a sound sheet.
        if let Some((_, error)) =
            failures.into_iter().find(|(sheet, _)| !claimed.contains(&sheet.path))
        {
            return Err(if is_above_source { unreadable::above_source(error) } else { error });
        }
        if claimed.is_empty() && are_records && layout::layout(folder) == Ok(Layout::Object) {
            return Ok(Leftover::default());
        }

        if is_above_source
            && !self.is_plainly_one(folder)
            && let Some(whole) = described.drafts.iter().find(|draft| draft.source == folder.path)
        {
            let access = defaults::stated_access(whole, &[], Level::Open)
                .unwrap_or(Access::of_level(Level::Private));
            mark_withheld(
                folder,
                &whole
                    .content
                    .files
                    .iter()
                    .filter_map(|file| Some((file.path.clone(), file.withheld?)))
                    .collect(),
            );

            return Ok(Leftover { container: Some(access), ..Leftover::default() });
        }

        let mut overruled = Overruled::default();
        if !claimed.is_empty() {
            overruled = Overruled::in_subfolders(folder, &|file| claimed.contains(file), reader);
            overruled.read(folder, passed_over, reader);
            overruled.read_left_contents(folder, &|file| claimed.contains(file), reader);
        }

        self.overruled_rows.extend(std::mem::take(&mut overruled.rows));

        let stray = described.stray_row();
        let withheld = std::mem::take(&mut described.withheld);
        if is_above_source {
            self.keep_what_is_asked_for(&mut described, folder);
        }
        self.take(described, &overruled, folder, reader, above, is_above_source);

        mark_withheld(folder, &withheld);
        folder.remove(&claimed);

        Ok(Leftover {
            sheet: sheet.filter(|_| !claimed.is_empty() || !are_records),
            stray,
            container: None,
        })
    }

    /// Of what a sheet above the sources describes, keeps only the objects that they have files of.
    fn keep_what_is_asked_for(&self, described: &mut Described, folder: &Folder) {
        described.drafts.retain(|draft| self.is_asked_for(draft));

        // A row that could mean a file of the sources keeps that file from being packed.
        let is_blocked = described.ambiguous.iter().any(|file| self.scope.contains(file));
        described.findings.retain(|finding| is_blocked && finding.code == Code::FileAmbiguous);
        described.findings.extend(sheet_used(&described.drafts));

        for draft in &mut described.drafts {
            if draft.content.files.iter().any(|member| {
                member.is_master()
                    && !self.scope.contains(&member.path)
                    && member.key != draft.content.files[0].key
            }) {
                draft.findings.push(walk::packed_whole(&draft.source, &draft.description.record));
            }
        }

        // The ids of the rows' collections start with the folder's, which only the store can know.
        if self.finder.search.places.inside(&folder.path).is_empty() {
            for draft in &mut described.drafts {
                draft.description.collections.clear();
            }
        }
        let used: HashSet<&Collection> =
            described.drafts.iter().flat_map(|draft| &draft.description.collections).collect();
        described.collections.retain(|row| row.chain.last().is_some_and(|own| used.contains(own)));
    }

    /// Completes the drafts of a folder's rows, each with the settings of the folder that it lies in.
    fn take(
        &mut self,
        mut described: Described,
        overruled: &Overruled,
        folder: &Folder,
        reader: &DescriptionReader,
        above: Above<'_>,
        is_above_source: bool,
    ) {
        let inside = if is_above_source {
            self.finder.search.places.inside(&folder.path).to_vec()
        } else {
            within(folder, above.collections)
        };

        self.found.findings.append(&mut described.findings);
        for row in described.collections {
            self.found.collections.push(CollectionRow { chain: nested(&inside, row.chain), ..row });
        }
        self.found
            .closings
            .extend(described.absent.into_iter().filter_map(|row| Closing::of_row(row, folder)));

        for mut draft in described.drafts {
            let mut outer =
                if draft.source == folder.path { above.collections } else { &inside }.to_vec();
            let line = folder.way_to(&draft.source);

            // One exported sheet stands in for those of many folders, which stay the collections that they were.
            if draft.stated_id.is_some() {
                for inner in line.iter().skip(1).filter(|inner| inner.path != draft.source) {
                    outer = within(inner, &outer);
                }
            }
            let collections = nested(&outer, std::mem::take(&mut draft.description.collections));
            let settings = &line.last().unwrap_or(&folder).settings;

            walk::inherit_from_folders(&mut draft, folder, settings);
            overruled.apply(&mut draft);
            let above =
                Above { collections: &collections, container: above.container, ..Above::default() };
            let draft = walk::finish(draft, settings, reader, above);
            self.found.candidates.push(draft.into());
        }
    }
}

/// Withholds some files in whichever objects they turn out to belong to.
fn mark_withheld(folder: &mut Folder, withheld: &HashMap<PathBuf, WithheldBy>) {
    if withheld.is_empty() {
        return;
    }

    folder.visit_files(&mut |file| {
        file.withheld = withheld.get(&file.path).copied().or(file.withheld);
    });
}

/// The collections of `outer`, and inside them those that rows make.
fn nested(outer: &[Collection], rows: Vec<Collection>) -> Vec<Collection> {
    rows.into_iter().fold(outer.to_vec(), |chain, row| below(chain, &row.id, row.title))
}

/// Tells which sheet outside the sources describes them.
fn sheet_used(drafts: &[RawDraft]) -> Option<Finding> {
    let place = drafts.iter().find_map(|draft| draft.description.row.as_ref())?;

    Some(match drafts {
        [only] => Finding::notice(
            Code::RowUsed,
            place.clone(),
            format!("This row describes {}.", only.source.display()),
        ),
        many => {
            let sheet: &Path = &place.file;
            Finding::notice(
                Code::RowUsed,
                sheet,
                format!("This sheet describes {} of the source.", count(many.len(), "object")),
            )
        }
    })
}
