//! Reads a row's staff-only and `Other file` cells, and finds the files that they name.

use std::ops::Range;

use super::Row;
use super::mentioned::{ColumnKind, MentionFinder};
use crate::describe::marks::MarkKind;
use crate::describe::profile::Use;
use crate::describe::values::{folded, is_web_url};
use crate::describe::{StaffCell, staff};
use crate::finding::{Code, Finding};
use crate::object::WithheldBy;
use crate::source::names;
use crate::source::withhold::mentions::{self, Mention};

/// The headers under which other systems' exports list the copies that they made of a row's file.
const COPY_HEADERS: [&str; 3] = ["service", "fits", "imagesmall"];

/// Words in the headers of columns that name legal paperwork.
const PAPERWORK_WORDS: [&str; 6] =
    ["release", "consent", "deed", "agreement", "permission", "waiver"];

/// A staff-only or `Other file` cell, with the files that it names.
pub struct NamingCell {
    /// The index of the cell's row.
    pub row: usize,
    /// The cell's header and text.
    pub cell: StaffCell,
    /// Whether the cell's column is meant for the names of files.
    pub column_kind: ColumnKind,
    /// The files that the cell names, as indexes into the folder's files.
    pub files: Vec<usize>,
}

/// Takes the staff-only cells out of the row at `index`, and returns those of them and of its
/// `Other file` cells that name files.
pub fn take_naming_cells(
    rows: &mut [Row],
    index: usize,
    finder: &MentionFinder<'_>,
) -> Vec<NamingCell> {
    let other_file_cells = other_file_cells(&rows[index]);
    let mut staff_cells = std::mem::take(&mut rows[index].entry.staff_cells);
    if rows[index].entry.package.is_some() {
        staff_cells.retain(|cell| !staff::is_copy_of_file_cell(&cell.text));
    }
    if staff_cells.is_empty() && other_file_cells.is_empty() {
        return Vec::new();
    }

    let near = nearby_content(rows, index);
    let mut reader = CellReader { row: &mut rows[index], row_index: index, near, finder };

    let mut naming_cells = Vec::new();
    for cell in other_file_cells {
        naming_cells.extend(reader.read_other_file_cell(cell));
    }
    for cell in staff_cells {
        naming_cells.extend(reader.read_staff_cell(cell));
    }

    naming_cells
}

/// Whether a cell is in a column that lists another system's copies of the row's file.
pub fn is_copy_column(cell: &StaffCell) -> bool {
    COPY_HEADERS.contains(&folded(&cell.column).as_str())
}

/// Reads the cells of one row.
struct CellReader<'a> {
    /// The row, which collects findings and the names of absent files.
    row: &'a mut Row,
    /// The index of the row among all rows.
    row_index: usize,
    /// The ranges of the folder's files that are searched first.
    near: Vec<Range<usize>>,
    /// The folder's files, by name.
    finder: &'a MentionFinder<'a>,
}

impl CellReader<'_> {
    /// Reads an `Other file` cell, and warns if it names no file.
    fn read_other_file_cell(&mut self, cell: StaffCell) -> Option<NamingCell> {
        let mut files = self.find_files(&cell, ColumnKind::FileNames);
        if files.is_empty() {
            files = self.finder.find_loosely(&cell.text);
        }
        if files.is_empty() && !self.near.is_empty() {
            self.warn_of_absent_file(&cell);
        }

        self.accept(cell, ColumnKind::FileNames, files)
    }

    /// Reads a staff-only cell, which need not name any file.
    fn read_staff_cell(&mut self, cell: StaffCell) -> Option<NamingCell> {
        let column_kind =
            if self.is_unclear_mark(&cell) { ColumnKind::FileNames } else { ColumnKind::FreeText };
        let files = self.find_files(&cell, column_kind);

        self.accept(cell, column_kind, files)
    }

    /// Returns the cell with its files, unless there are none.
    fn accept(
        &mut self,
        cell: StaffCell,
        column_kind: ColumnKind,
        files: Vec<usize>,
    ) -> Option<NamingCell> {
        if files.is_empty() {
            return None;
        }

        // The cell says which file to hide, and so does not hide its whole row.
        if self.is_unclear_mark(&cell) {
            self.row.entry.mark = None;
        }

        Some(NamingCell { row: self.row_index, cell, column_kind, files })
    }

    /// Returns the files that a cell mentions with their extensions, or else those that have its
    /// whole text as their name.
    fn find_files(&mut self, cell: &StaffCell, column_kind: ColumnKind) -> Vec<usize> {
        let mut files = Vec::new();

        for mention in mentions::find(&cell.text) {
            let mut found = self.finder.find_mention(&mention, &self.near);
            if found.is_empty() && is_paperwork_column(cell) {
                found = self.find_in_other_format(&mention);
            }
            if found.is_empty() {
                self.remember_absent(&mention);
            }
            files.extend(found);
        }

        if files.is_empty()
            && (column_kind == ColumnKind::FileNames || !is_row_name(self.row, &cell.text))
        {
            return self.finder.find_bare_name(&cell.text, &self.near, column_kind);
        }
        files
    }

    /// Looks for a mentioned file under another extension. The form that a cell calls `signed.pdf`
    /// may have been scanned as `signed.tif`.
    fn find_in_other_format(&self, mention: &Mention) -> Vec<usize> {
        mention
            .readings
            .iter()
            .map(|name| names::stem(name))
            .filter(|stem| !is_row_name(self.row, stem))
            .map(|stem| self.finder.find_bare_name(stem, &self.near, ColumnKind::FreeText))
            .find(|files| !files.is_empty())
            .unwrap_or_default()
    }

    /// Remembers the names of a file that is not in the source, since the stored package may have
    /// it.
    fn remember_absent(&mut self, mention: &Mention) {
        for name in &mention.readings {
            let is_content = typed_file_names(self.row).any(|typed| has_same_stem(typed, name));

            if !is_content && !is_row_name(self.row, name) {
                self.row.withheld_names.push((name.clone(), WithheldBy::Cell));
            }
        }
    }

    /// Warns that an `Other file` cell names no file, unless it is a web address or names a copy.
    fn warn_of_absent_file(&mut self, cell: &StaffCell) {
        if is_web_url(&cell.text) || is_copy_column(cell) {
            return;
        }

        let message =
            format!("No file is called \"{}\", so the cell withholds nothing.", cell.text);
        let finding = Finding::warning(Code::RowWithoutFile, self.row.location_of(cell), message);
        self.row.entry.findings.push(finding.with_fix("Correct the name, or add the file."));
    }

    /// Whether the cell is under a header such as `Hide`, and says neither yes nor no.
    fn is_unclear_mark(&self, cell: &StaffCell) -> bool {
        let Some(mark) = &self.row.entry.mark else { return false };

        matches!(mark.kind, MarkKind::Unclear(_)) && mark.column == cell.column
    }
}

/// Returns a row's `Other file` cells.
fn other_file_cells(row: &Row) -> Vec<StaffCell> {
    row.entry
        .files
        .iter()
        .filter(|named| named.purpose == Use::Attachment)
        .map(|named| StaffCell {
            column: named.column.clone().unwrap_or_default(),
            text: named.name.clone(),
        })
        .collect()
}

/// Returns the ranges of files that are the content of a row, its children and its parent, in that
/// order.
fn nearby_content(rows: &[Row], index: usize) -> Vec<Range<usize>> {
    let row = &rows[index];
    let children = row.children.iter().map(|child| &rows[*child]);
    let parent = row.entry.parent.map(|parent| &rows[parent]);

    let relatives = [row].into_iter().chain(children).chain(parent);
    relatives.flat_map(Row::content).map(|target| target.files.clone()).collect()
}

/// Whether the text only repeats what the row is called: an identifier, or its first file's name.
fn is_row_name(row: &Row, text: &str) -> bool {
    let identifiers = row.entry.identifiers.iter().map(String::as_str);

    typed_file_names(row).take(1).chain(identifiers).any(|name| has_same_stem(name, text))
}

/// Returns the names in a row's `File` cells. One cell may list several.
fn typed_file_names(row: &Row) -> impl Iterator<Item = &str> {
    let files = row.entry.files.iter().filter(|file| file.purpose == Use::File);

    files.flat_map(|file| file.name.split(['|', ';']))
}

/// Whether two paths end in the same name, whatever their extensions, letter case or punctuation.
fn has_same_stem(first: &str, second: &str) -> bool {
    folded_stem(first) == folded_stem(second)
}

/// Returns the name at the end of a path, without its extension and folded for comparing.
fn folded_stem(path: &str) -> String {
    let path = mentions::comparable(path);

    folded(names::stem(mentions::file_name(&path)))
}

/// Whether a cell is under a header such as `Release form`.
fn is_paperwork_column(cell: &StaffCell) -> bool {
    let header = folded(&cell.column);

    PAPERWORK_WORDS.iter().any(|word| header.contains(word))
}
