//! A quick look at a sheet's header, to tell a description from any other spreadsheet.

use std::fs::File;
use std::path::Path;

use super::header::{count_known_fields, find_header, is_misspelt_title};
use super::table::Table;
use super::{delimited, is_emptied_description, read_tables, workbook};
use crate::describe::DescriptionReader;
use crate::describe::profile::Use;
use crate::describe::row::OBJECT;
use crate::read_at::ReadAt;

/// How many bytes are read from the start of a text sheet. The header is within them.
const HEAD_BYTES: usize = 256 << 10;

/// What kind of sheet a header suggests. A workbook counts as the greatest of its worksheets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Glance {
    /// It has neither a title column nor a column of files.
    Unrelated,
    /// It has titles and nothing to find files by, as a reading list does.
    TitlesOnly,
    /// It has a column of files or folders, or titles and identifiers.
    Description,
    /// It cannot be opened, so its header is not known.
    Unreadable,
}

/// Looks at the header of the sheet at `path`. Faults further down do not matter.
pub fn glance(reader: &DescriptionReader, path: &Path) -> Glance {
    let Ok(head) = File::open(path).and_then(|file| file.up_to(0, HEAD_BYTES)) else {
        return Glance::Unreadable;
    };
    let count_known = |rows: &[_]| count_known_fields(reader, rows);

    let tables = if workbook::has_signature(&head) || workbook::has_extension(path) {
        read_tables(path, &count_known)
    } else {
        delimited::read(&head, path, &count_known).map(|table| vec![table])
    };
    let Ok(tables) = tables else { return Glance::Unreadable };
    if tables.iter().all(|table| is_emptied_description(path, table)) {
        return Glance::Unreadable;
    }

    tables.iter().map(|table| glance_at_table(reader, table)).max().unwrap_or(Glance::Unrelated)
}

/// Returns the text of every cell that has any, whatever the header is. Returns `None` if the sheet
/// cannot be opened.
pub fn cell_texts(reader: &DescriptionReader, path: &Path) -> Option<Vec<String>> {
    let count_known = |rows: &[_]| count_known_fields(reader, rows);
    let rows = read_tables(path, &count_known).ok()?.into_iter().flat_map(|table| table.rows);

    Some(rows.flat_map(|row| row.cells).filter(|cell| !cell.is_empty()).collect())
}

/// Returns what the header of one table suggests.
fn glance_at_table(reader: &DescriptionReader, table: &Table) -> Glance {
    let Some(header) = find_header(reader, &table.rows, OBJECT) else { return Glance::Unrelated };
    let cells = &table.rows[header.index].cells;
    let columns = header.profile.columns(cells, OBJECT);
    let has_column_for = |purpose| columns.iter().any(|column| column.is_for(purpose));

    let has_titles = header.has_title || cells.iter().any(|cell| is_misspelt_title(cell));
    let has_files =
        has_column_for(Use::File) || has_column_for(Use::Folder) || has_column_for(Use::Package);

    if has_files || (has_titles && has_column_for(Use::Id)) {
        Glance::Description
    } else if has_titles {
        Glance::TitlesOnly
    } else {
        Glance::Unrelated
    }
}
