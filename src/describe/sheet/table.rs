//! A table of text, which is the same whatever kind of file it came from.

use std::ops::RangeInclusive;

use crate::finding::{Code, Finding, Location};
use crate::{text, xml};

/// How many rows a table may have, not counting blank ones.
pub const MAX_ROWS: usize = 2_000_000;
/// How many columns a table may have.
pub const MAX_COLUMNS: usize = 2_000;

/// The rows of one worksheet, or of a whole CSV file.
#[derive(Default)]
pub struct Table {
    /// The file, and the worksheet's name in it.
    pub origin: Location,
    /// The rows that are not blank, from the top.
    pub rows: Vec<Row>,
    /// Whether a stray separator can push cells into the wrong columns, as it can in a CSV file.
    pub can_shift: bool,
    /// What reading the table found. It is reported only if the table describes something.
    pub findings: Vec<Finding>,
}

/// One row of a table.
#[derive(Default)]
pub struct Row {
    /// The row's number as a spreadsheet shows it, counted from 1.
    pub number: usize,
    /// The text of each cell, from the left. Empty cells at the end may be left out.
    pub cells: Vec<String>,
}

impl Table {
    /// Adds a row, unless it is blank. Its cells are trimmed, and lose the characters that XML
    /// forbids.
    ///
    /// It fails if the table would pass [`MAX_ROWS`] or [`MAX_COLUMNS`].
    pub fn push(&mut self, mut row: Row) -> Result<(), Finding> {
        let is_too_wide = row.cells.iter().skip(MAX_COLUMNS).any(|cell| !cell.is_empty());
        if self.rows.len() >= MAX_ROWS || is_too_wide {
            let message =
                format!("The sheet is over the limit of {MAX_ROWS} rows or {MAX_COLUMNS} columns.");
            return Err(Finding::error(Code::TooLarge, self.row_location(row.number), message)
                .with_fix("Split it, or clear the cells far from the rest."));
        }
        row.cells.truncate(MAX_COLUMNS);

        for (cell, column) in row.cells.iter_mut().zip(1..) {
            if cell.contains(|next| next == '\r' || !xml::is_legal(next)) {
                self.clean_control_characters(cell, row.number, column);
            }

            let bare = strip_padding_and_escapes(cell);
            if bare.len() < cell.len() {
                *cell = bare.to_owned();
            }
        }

        if row.count_filled() > 0 {
            self.rows.push(row);
        }
        Ok(())
    }

    /// Gives every row of a merged cell the value that only the first has.
    ///
    /// `numbers` are the numbers of those rows, and `column` is an index.
    pub fn fill_down(&mut self, numbers: RangeInclusive<usize>, column: usize) {
        let start = self.rows.partition_point(|row| row.number < *numbers.start());
        let Some(top) = self.rows.get(start).filter(|row| row.number == *numbers.start()) else {
            return;
        };
        let Some(value) = top.cells.get(column).cloned() else { return };

        for row in self.rows[start..].iter_mut().take_while(|row| numbers.contains(&row.number)) {
            row.cell_mut(column).clone_from(&value);
        }
    }

    /// Returns the location of the row with that number.
    pub fn row_location(&self, number: usize) -> Location {
        Location { row: Some(number), ..self.origin.clone() }
    }

    /// Turns each kind of line break in a cell into `
    /// `, and removes other control characters with a warning. `row` and `column` are counted from
    /// 1.
    fn clean_control_characters(&mut self, cell: &mut String, row: usize, column: usize) {
        // Word and FileMaker write a vertical tab for a line break.
        *cell = cell.replace("\r\n", "\n").replace(['\r', '\x0b', '\x0c'], "\n");

        if cell.contains(|next| !xml::is_legal(next)) {
            cell.retain(xml::is_legal);
            let location = self.row_location(row).column(column);
            let message =
                "The cell has a control character, which no record may hold. It is left out.";
            self.findings.push(Finding::warning(Code::CharacterRemoved, location, message));
        }
    }
}

impl Row {
    /// Returns how many cells have a value.
    pub fn count_filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// Returns the number of cells up to the last that has a value.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// Returns the cell at that index, after adding empty cells if the row is too short.
    pub fn cell_mut(&mut self, index: usize) -> &mut String {
        self.cells.resize(self.cells.len().max(index + 1), String::new());
        &mut self.cells[index]
    }
}

/// Returns a cell's text without the space around it, and without the signs that only tell a
/// spreadsheet to take it as text.
fn strip_padding_and_escapes(cell: &str) -> &str {
    // The zero-width space and the byte order mark do not count as white space.
    let mut bare = cell
        .trim_matches(|next: char| next.is_whitespace() || matches!(next, '\u{200b}' | '\u{feff}'));

    // ="007" is how a number is kept from losing its zeros.
    if let Some(quoted) = bare.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'))
        && !quoted.contains('"')
    {
        bare = quoted;
    }

    // An apostrophe keeps text such as =1+1 from being run as a formula.
    bare.strip_prefix('\'').filter(|rest| text::is_like_formula(rest)).unwrap_or(bare)
}
