//! Rows of text, whatever file they came from.

use crate::finding::{Code, Finding, Location};
use crate::xml;

pub const MAX_ROWS: usize = 2_000_000;
pub const MAX_COLUMNS: usize = 2_000;

#[derive(Default)]
pub struct Table {
    /// The file and the worksheet.
    pub origin: Location,
    /// Without the blank ones.
    pub rows: Vec<Row>,
    /// Whether a row with more cells than the header has had its cells shifted.
    pub can_shift: bool,
    /// What is odd, which matters only if the table describes something.
    pub findings: Vec<Finding>,
}

#[derive(Default)]
pub struct Row {
    /// As a spreadsheet shows it.
    pub number: usize,
    pub cells: Vec<String>,
}

impl Table {
    /// Trims the cells, takes out what XML forbids, and passes over a blank row.
    pub fn push(&mut self, mut row: Row) -> Result<(), Finding> {
        let place = || Location { row: Some(row.number), ..self.origin.clone() };
        if self.rows.len() >= MAX_ROWS
            || row.cells.iter().skip(MAX_COLUMNS).any(|cell| !cell.is_empty())
        {
            let message =
                format!("The sheet is over the limit of {MAX_ROWS} rows or {MAX_COLUMNS} columns.");
            return Err(Finding::error(Code::TooLarge, place(), message)
                .with_fix("Split it, or clear the cells far from the rest."));
        }
        row.cells.truncate(MAX_COLUMNS);
        for (cell, column) in row.cells.iter_mut().zip(1..) {
            if cell.contains(|next| next == '\r' || !xml::is_legal(next)) {
                // Word and FileMaker write a vertical tab for a line break.
                *cell = cell.replace("\r\n", "\n").replace(['\r', '\x0b', '\x0c'], "\n");
                if cell.contains(|next| !xml::is_legal(next)) {
                    cell.retain(xml::is_legal);
                    self.findings.push(Finding::warning(Code::CharacterRemoved, place().column(column), "The cell has a control character, which no record may hold. It is left out."));
                }
            }
            let kept = cell.trim_matches(|next: char| {
                next.is_whitespace() || matches!(next, '\u{200b}' | '\u{feff}')
            });
            // ="007" is how a number is kept from losing its zeros.
            let kept = kept
                .strip_prefix("=\"")
                .and_then(|rest| rest.strip_suffix('"'))
                .filter(|inner| !inner.contains('"'))
                .unwrap_or(kept);
            let kept = kept
                .strip_prefix('\'')
                .filter(|rest| crate::text::is_like_formula(rest))
                .unwrap_or(kept);
            if kept.len() < cell.len() {
                *cell = kept.to_owned();
            }
        }
        self.rows.extend((row.filled() > 0).then_some(row));
        Ok(())
    }

    /// Gives every row of a merged cell the value that only the first has.
    pub fn fill_down(&mut self, numbers: std::ops::RangeInclusive<usize>, column: usize) {
        let start = self.rows.partition_point(|row| row.number < *numbers.start());
        let Some(value) = self
            .rows
            .get(start)
            .filter(|row| row.number == *numbers.start())
            .and_then(|row| row.cells.get(column).cloned())
        else {
            return;
        };
        for row in self.rows[start..].iter_mut().take_while(|row| numbers.contains(&row.number)) {
            row.cells.resize(row.cells.len().max(column + 1), String::new());
            row.cells[column].clone_from(&value);
        }
    }
}

impl Row {
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}
