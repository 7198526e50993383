//! Rows that are commented out with `#`, as Islandora Workbench does it.

use super::columns::Worksheet;
use crate::describe::profile::{Column, Use, conventions};

/// Finds the rows that are commented out, and returns their numbers in order. It takes the `#` off
/// each, unless it stands before a file's name: a file can really be called `#5.tif`.
pub fn take_marks(worksheet: &mut Worksheet<'_>) -> Vec<usize> {
    let Some(first_column) = worksheet.columns.first() else { return Vec::new() };
    let names_files = first_column.is_for(Use::File) || first_column.is_for(Use::Folder);
    let is_prose = is_prose(first_column);
    let is_workbench =
        worksheet.columns.iter().any(|column| conventions::is_drupal_header(&column.header));

    // A sheet may number all of its rows as #1, #2 and so on.
    let is_numbering = !names_files
        && worksheet.rows.len() > 1
        && worksheet
            .rows
            .iter()
            .all(|row| row.cells.first().is_some_and(|cell| cell.starts_with('#')));

    let mut commented = Vec::new();
    for row in &mut worksheet.rows {
        let Some(cell) = row.cells.first_mut() else { continue };
        let Some(rest) = cell.strip_prefix('#') else { continue };

        // "#1 Mill Lane" is a title, and "#REF!" is a formula that failed.
        let is_text = is_prose && !rest.starts_with(' ');
        let is_cell_error = rest == "N/A" || rest.ends_with(['!', '?']) && !rest.contains(' ');
        if !is_workbench && (is_numbering || is_text || is_cell_error) {
            continue;
        }

        commented.push(row.number);
        if !names_files {
            *cell = rest.trim_start_matches(['#', ' ']).to_owned();
        }
    }

    commented
}

/// Returns whether the column holds words for readers, and not keys or file names.
fn is_prose(column: &Column<'_>) -> bool {
    column.field.is_some_and(|field| field.uses.iter().all(|purpose| *purpose == Use::Title))
}
