//! A quick look at a sheet's header, to tell a description from any other spreadsheet.

use std::fs::File;
use std::path::Path;

use super::table::Table;
use super::{
    delimited, find_header, is_emptied_description, is_misspelt_title, known_fields, tables,
    workbook,
};
use crate::describe::DescriptionReader;
use crate::describe::profile::Use;
use crate::read_at::ReadAt;

/// How much of a text sheet is read. The header is within it.
const HEAD_BYTES: usize = 256 << 10;

/// What a sheet's header tells of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Glance {
    /// It has neither a title column nor a column of files.
    Unrelated,
    /// It has titles and nothing to find files by, as a reading list does.
    TitlesOnly,
    /// It has a column of files or folders, or titles and identifiers.
    Description,
    /// It cannot be opened, so its header is not known.
    Closed,
}

/// Looks at the header of the sheet at `path`. Faults further down do not matter.
pub fn glance(reader: &DescriptionReader, path: &Path) -> Glance {
    let Ok(head) = File::open(path).and_then(|file| file.up_to(0, HEAD_BYTES)) else {
        return Glance::Closed;
    };
    let known = |rows: &[_]| known_fields(reader, rows);

    let tables = if workbook::is_one(&head) || workbook::is_named(path) {
        tables(path, &known)
    } else {
        delimited::read(&head, path, &known).map(|table| vec![table])
    };
    let Ok(tables) = tables else { return Glance::Closed };
    if tables.iter().all(|table| is_emptied_description(path, table)) {
        return Glance::Closed;
    }

    tables.iter().map(|table| at_table(reader, table)).max().unwrap_or(Glance::Unrelated)
}

/// All the cells of a sheet that have text, whatever its header. None if it cannot be opened.
pub fn cells(reader: &DescriptionReader, path: &Path) -> Option<Vec<String>> {
    let known = |rows: &[_]| known_fields(reader, rows);
    let rows = tables(path, &known).ok()?.into_iter().flat_map(|table| table.rows);

    Some(rows.flat_map(|row| row.cells).filter(|cell| !cell.is_empty()).collect())
}

fn at_table(reader: &DescriptionReader, table: &Table) -> Glance {
    let Some(header) = find_header(reader, &table.rows, 0) else { return Glance::Unrelated };
    let cells = &table.rows[header.index].cells;
    let columns = header.profile.columns(cells, 0);
    let has = |purpose| columns.iter().any(|column| column.is_for(purpose));

    let has_titles = header.has_title || cells.iter().any(|cell| is_misspelt_title(cell));
    let has_files = has(Use::File) || has(Use::Folder) || has(Use::Package);

    if has_files || (has_titles && has(Use::Id)) {
        Glance::Description
    } else if has_titles {
        Glance::TitlesOnly
    } else {
        Glance::Unrelated
    }
}
