//! Matches the rows of sheets with the files below the sheets' folder, and makes drafts of them.
//!
//! A record in an XML file counts as a row here. [`match_rows`] takes these steps:
//!
//! 1. `files` finds the files that each row names.
//! 2. `hierarchy` links the rows of collections, objects and parts.
//! 3. `withhold` acts on marks, and on the files that `cells` and `mentioned` find in cells.
//! 4. `gather` makes a draft of each object's row, with the files that `collect` adds to it.

mod absent;
mod cells;
mod collect;
mod files;
mod gather;
mod hierarchy;
mod mentioned;
pub(super) mod relation;
#[cfg(test)]
pub(super) mod test_folder;
#[cfg(test)]
mod tests;
mod withhold;

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use crate::describe::profile::{Profile, Use};
use crate::describe::values::access;
use crate::describe::{Description, DescriptionEntry, DescriptionReader, Model, StaffCell};
use crate::finding::{Code, Finding, Location};
use crate::object::{Access, Collection, Element, Level, WithheldBy};
use crate::settings::Layout;
use crate::source::draft::RawDraft;
use crate::source::files::SourceFile;
use crate::source::layout;
use crate::source::name_index::{NameIndex, Target};
use crate::source::tree::Folder;
pub use absent::AbsentRow;
use gather::DraftBuilder;
use hierarchy::subtree;
use mentioned::MentionFinder;

/// The result of matching a folder's descriptions with its files.
#[derive(Default)]
pub struct RowMatches {
    /// A draft for each object's row that has files. A draft lists only the collections that rows
    /// put it in, the outermost first.
    pub drafts: Vec<RawDraft>,
    /// The rows that describe collections.
    pub collections: Vec<CollectionRow>,
    /// The findings that belong to no draft.
    pub findings: Vec<Finding>,
    /// The files that rows have claimed, and the descriptions themselves if there are any such.
    pub claimed: HashSet<PathBuf>,
    /// The claimed files that a row could mean and does not tell apart. They are in no draft.
    pub ambiguous: Vec<PathBuf>,
    /// The files that a row withholds without claiming them, each with the reason.
    pub withheld: HashMap<PathBuf, WithheldBy>,
    /// The rows for which no file was found.
    pub absent: Vec<AbsentRow>,
}

/// A row that describes a collection.
#[derive(Debug)]
pub struct CollectionRow {
    /// The collections that hold this one, the outermost first, and last this one.
    pub chain: Vec<Collection>,
    /// The collection's public MODS record.
    pub record: Element,
    /// The collection's staff-only values.
    pub staff: Element,
    /// The files that the row names, such as a cover picture.
    pub files: Vec<PathBuf>,
}

/// Matches the descriptions that lie in `folder` with all the files below it.
///
/// `layout` is what the folder is known to be. If it is an object, all the rows are its parts,
/// unless there is just one row and that stands for the whole folder.
pub fn match_rows(
    folder: &Folder,
    descriptions: Vec<Description>,
    reader: &DescriptionReader,
    layout: Option<Layout>,
) -> RowMatches {
    let mut files = crate::source::files::in_page_order(folder, &|_| true);
    let mut described = RowMatches::default();
    let mut rows = into_rows(descriptions, &mut described.findings);
    let sheets = description_paths(&rows);

    let index = NameIndex::new(&files, &folder.name);
    let ambiguous = files::find(&mut rows, &index, &files);
    let outdated = detach_outdated_comments(&mut rows);

    match &mut rows[..] {
        [only]
            if only.is_without_files() && ambiguous.is_empty() && is_one_object(folder, layout) =>
        {
            only.entry.findings.retain(|finding| finding.code != Code::RowWithoutFile);
            only.targets.insert(0, (Use::File, index.all()));
        }
        [_, ..] if layout == Some(Layout::Object) => add_row_for_folder(&mut rows, folder, &index),
        _ => {}
    }
    hierarchy::link_children(&mut rows);

    let claimed = claimed_files(&rows, &ambiguous);
    let verdicts = withhold::judge(&mut rows, &MentionFinder::new(&files, &index, &claimed));
    withhold::apply(verdicts, &mut files);

    described.record_claims(&rows, &ambiguous, &files);
    if !described.claimed.is_empty() {
        described.claimed.extend(sheets);
    }

    // Making a draft empties its rows, so the chains are read first.
    let chains: Vec<_> =
        (0..rows.len()).map(|row| hierarchy::collection_chain(&rows, row)).collect();
    let builder = DraftBuilder::new(folder, &files, reader, &rows);
    for (row, chain) in chains.into_iter().enumerate() {
        if rows[row].entry.model == Model::Collection {
            described.add_collection(&mut rows[row], chain, &files);
        } else if outdated.contains(&row) {
            described.findings.extend(rows[row].comment_finding());
        } else if hierarchy::containing_row(&rows, row).is_none() {
            described.add_object(&mut rows, row, chain, &builder);
        }
    }

    described
}

impl RowMatches {
    /// Returns the location of the first row that limits access and has no file. Such a row may be
    /// meant for any of the files that no row has claimed.
    pub fn unmatched_limiting_row(&self) -> Option<Location> {
        let mut rows = self.absent.iter().filter(|row| !row.is_comment);

        rows.find(|row| limits_access(&row.conditions)).map(|row| row.location.clone())
    }

    /// Drops the absent rows at the `overruled` locations, and their warnings. They lack a file
    /// only because a sheet in a higher folder has claimed it.
    pub fn drop_overruled(&mut self, overruled: &HashSet<Location>) {
        let is_overruled = |location: &Location| {
            overruled.contains(&Location { column: None, ..location.clone() })
        };

        self.absent.retain(|row| !is_overruled(&row.location));
        self.findings.retain(|finding| {
            finding.code != Code::RowWithoutFile || !is_overruled(&finding.location)
        });
    }

    /// Records which files are claimed, which are ambiguous, and which are withheld but unclaimed.
    fn record_claims(&mut self, rows: &[Row], ambiguous: &[Target], files: &[SourceFile]) {
        let claimed = claimed_files(rows, ambiguous);

        for (index, file) in files.iter().enumerate() {
            if claimed.contains(&index) {
                self.claimed.insert(file.path.clone());
            } else if file.withheld == Some(WithheldBy::Cell) {
                self.withheld.insert(file.path.clone(), WithheldBy::Cell);
            }
        }

        let ambiguous_files = ambiguous.iter().flat_map(|target| target.files_in(files));
        self.ambiguous = ambiguous_files.map(|file| file.path.clone()).collect();
    }

    /// Adds the collection that a row describes.
    fn add_collection(&mut self, row: &mut Row, chain: Vec<Collection>, files: &[SourceFile]) {
        // A collection needs no file.
        let findings = row.entry.findings.drain(..);
        self.findings.extend(findings.filter(|finding| finding.code != Code::RowWithoutFile));

        let paths = row
            .targets
            .iter()
            .filter(|(_, target)| !target.is_folder())
            .flat_map(|(_, target)| target.files_in(files))
            .map(|file| file.path.clone());
        self.collections.push(CollectionRow {
            chain,
            record: row.entry.record.clone(),
            staff: std::mem::take(&mut row.entry.staff_record),
            files: paths.collect(),
        });
    }

    /// Adds the draft of the object whose row is at `top`, or else the reasons why there is none.
    fn add_object(
        &mut self,
        rows: &mut [Row],
        top: usize,
        chain: Vec<Collection>,
        builder: &DraftBuilder<'_>,
    ) {
        hierarchy::inherit_access(rows, top);

        // Making the draft empties the rows, so these are read first.
        let is_comment = rows[top].entry.is_comment();
        let comment_finding = rows[top].comment_finding();
        if !subtree(rows, top).any(Row::has_content) {
            self.absent.push(AbsentRow::new(rows, top));
        }

        match builder.build(rows, top) {
            Ok(mut draft) => {
                draft.description.collections = chain;
                self.drafts.push(draft);
            }
            // It is no mistake for a line of comment to have no file.
            Err(_) if is_comment => self.findings.extend(comment_finding),
            Err(mut findings) => self.findings.append(&mut findings),
        }
    }
}

/// A row or a record, with the files that it has found.
struct Row {
    /// What the row says.
    entry: DescriptionEntry,
    /// The profile that the row was read by.
    profile: Arc<Profile>,
    /// The indexes of the rows directly below this one.
    children: Vec<usize>,
    /// The files and folders that the row has claimed, each with what it is for.
    targets: Vec<(Use, Target)>,
    /// The text of the row's page, if it was typed into a cell.
    page_text: Option<String>,
    /// Whether the row is a part that is marked as hidden, or lies inside such a part.
    is_withheld: bool,
    /// The names of files that the row withholds and that are not in the source, in comparable
    /// form.
    withheld_names: Vec<(String, WithheldBy)>,
}

impl Row {
    /// Makes a row for which nothing has been found yet.
    fn new(entry: DescriptionEntry, profile: &Arc<Profile>) -> Self {
        Self {
            entry,
            profile: Arc::clone(profile),
            children: Vec::new(),
            targets: Vec::new(),
            page_text: None,
            is_withheld: false,
            withheld_names: Vec::new(),
        }
    }

    /// Whether the row has found any content or download.
    fn has_content(&self) -> bool {
        self.targets.iter().any(|(purpose, _)| matches!(purpose, Use::File | Use::Download))
    }

    /// Whether the row neither names a file nor has found one by its identifier.
    fn is_without_files(&self) -> bool {
        !self.has_content() && files::names_no_file(&self.entry)
    }

    /// Iterates over the row's content, which is the files and folders that it describes.
    fn content(&self) -> impl Iterator<Item = &Target> {
        self.targets.iter().filter(|(purpose, _)| *purpose == Use::File).map(|(_, target)| target)
    }

    /// Returns what the row calls its content: the names in its `File` cells, and its identifiers
    /// if those cells name no file in the source.
    fn content_names(&self) -> Vec<String> {
        let cells = self.entry.files.iter().filter(|named| named.purpose == Use::File);
        let mut names: Vec<String> = cells.map(|named| named.name.clone()).collect();

        if files::names_no_file(&self.entry) {
            names.extend(self.entry.identifiers.iter().cloned());
        }
        names
    }

    /// Returns the warning that the row is commented out, if it has one.
    fn comment_finding(&self) -> Option<Finding> {
        self.entry.findings.iter().find(|finding| finding.code == Code::RowCommented).cloned()
    }

    /// Returns the location of one of the row's cells.
    fn location_of(&self, cell: &StaffCell) -> Location {
        self.entry.location.clone().column(&cell.column)
    }
}

/// Joins the entries of all descriptions into one list of rows. The descriptions' general findings
/// are moved to `findings`.
fn into_rows(descriptions: Vec<Description>, findings: &mut Vec<Finding>) -> Vec<Row> {
    let mut rows = Vec::new();

    for mut description in descriptions {
        let offset = rows.len();
        findings.append(&mut description.findings);

        for mut entry in description.entries {
            entry.parent = entry.parent.map(|parent| parent + offset);
            rows.push(Row::new(entry, &description.profile));
        }
    }

    rows
}

/// Returns the paths of the sheets and XML files that the rows come from, each once.
fn description_paths(rows: &[Row]) -> Vec<PathBuf> {
    let paths: HashSet<&PathBuf> = rows.iter().map(|row| &row.entry.location.file).collect();

    paths.into_iter().cloned().collect()
}

/// Whether a folder is one object, by its known layout or else by what it holds.
fn is_one_object(folder: &Folder, known_layout: Option<Layout>) -> bool {
    known_layout.or_else(|| layout::by_folder_rule(folder).ok()) == Some(Layout::Object)
}

/// Adds a row that stands for the whole folder, as the parent of every row that has none.
fn add_row_for_folder(rows: &mut Vec<Row>, folder: &Folder, index: &NameIndex<'_>) {
    let mut folder_row =
        Row::new(DescriptionEntry::new(folder.path.as_path().into()), &rows[0].profile);
    folder_row.targets.push((Use::File, index.all()));

    let folder_row_index = rows.len();
    for row in &mut *rows {
        row.entry.parent.get_or_insert(folder_row_index);
    }
    rows.push(folder_row);
}

/// Finds the commented-out rows that are old forms of live ones, and returns their indexes.
///
/// Such a row has the same files as live rows, or has none and shares an identifier with one. It
/// loses its files and its parent, so that it holds nothing back.
fn detach_outdated_comments(rows: &mut [Row]) -> HashSet<usize> {
    if !rows.iter().any(|row| row.entry.is_comment()) {
        return HashSet::new();
    }

    let live_rows = rows.iter().filter(|row| !row.entry.is_comment());
    let live_files: HashSet<_> =
        live_rows.clone().flat_map(Row::content).map(|target| &target.files).collect();
    let live_identifiers: HashSet<_> = live_rows.flat_map(|row| &row.entry.identifiers).collect();

    let mut outdated = HashSet::new();
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.entry.is_comment()) {
        let is_outdated = if row.content().next().is_some() {
            row.content().all(|target| live_files.contains(&target.files))
        } else {
            row.entry.identifiers.iter().any(|identifier| live_identifiers.contains(identifier))
        };

        if is_outdated {
            outdated.insert(index);
        }
    }

    for index in &outdated {
        let row = &mut rows[*index];
        row.targets.clear();
        row.entry.files.clear();
        row.entry.identifiers.clear();
        row.entry.staff_cells.clear();
        row.entry.parent = None;
    }

    outdated
}

/// Returns the indexes of the files that rows have claimed, including the ambiguous ones.
fn claimed_files(rows: &[Row], ambiguous: &[Target]) -> HashSet<usize> {
    let targets = rows.iter().flat_map(|row| &row.targets).map(|(_, target)| target);

    targets.chain(ambiguous).flat_map(|target| target.files.clone()).collect()
}

/// Whether a record makes its object anything but open. A condition that cannot be read counts.
fn limits_access(record: &Element) -> bool {
    access::from_record(record, Level::Open) != Ok(Access::default())
}
