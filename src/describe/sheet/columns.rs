//! A table under its header, with a meaning for each column.

use super::column_checks::{ColumnFacts, check_column};
use super::table::{Row, Table};
use crate::describe::DescriptionReader;
use crate::describe::profile::{Column, Profile};
use crate::describe::row::{Cell, OBJECT};
use crate::describe::values::date::DayMonthOrder;
use crate::finding::{Code, Finding, Location};

/// One worksheet, or a whole CSV file, whose header has been read with a profile.
pub struct Worksheet<'a> {
    /// The file, and the worksheet's name in it.
    pub origin: Location,
    /// What the rows are about, as an index into the profile's entities.
    pub entity: usize,
    /// The table's columns, followed by one for each of the reader's defaults.
    pub columns: Vec<Column<'a>>,
    /// The rows below the header.
    pub rows: Vec<Row>,
    /// The numbers of the rows that are commented out, in order.
    pub commented_rows: Vec<usize>,
    /// For each column, whether its dates have the day or the month first, if that is known.
    date_orders: Vec<Option<DayMonthOrder>>,
    /// Column indices, each with the value that stands in where a row has none for the column's
    /// field.
    defaults: Vec<(usize, String)>,
}

impl<'a> Worksheet<'a> {
    /// Takes the header at `header_index` and the rows below it out of `table`, and checks them.
    ///
    /// It fails if a row or a header is ambiguous, unless the reader is lenient.
    pub fn new(
        table: &mut Table,
        header_index: usize,
        entity: usize,
        profile: &'a Profile,
        reader: &DescriptionReader,
        findings: &mut Vec<Finding>,
    ) -> Result<Self, Finding> {
        let mut rows = table.rows.split_off(header_index + 1);
        let Row { number: header_number, cells: mut headers } =
            table.rows.pop().unwrap_or_default();

        // The header comes again where exports were pasted together.
        rows.retain(|row| !repeats_header(row, &headers));

        if reader.is_lenient {
            table.findings.clear();
            rows.retain(|row| !is_shifted(table, row, &headers));
        }
        name_columns_by_header(&mut table.findings, &headers);
        check_rows(table, &rows, &headers)?;
        findings.append(&mut table.findings);

        let width = rows.iter().map(Row::width).fold(headers.len(), usize::max);
        headers.resize(width, String::new());
        let mut defaults = Vec::new();
        if entity == OBJECT {
            for (header, value) in &reader.defaults {
                defaults.push((headers.len(), value.clone()));
                headers.push(header.clone());
            }
        }

        let mut worksheet = Self {
            origin: table.origin.clone(),
            entity,
            columns: profile.columns(&headers, entity),
            rows,
            commented_rows: Vec::new(),
            date_orders: vec![reader.date_order; headers.len()],
            defaults,
        };
        for index in 0..width {
            let outcome = worksheet.settle_column(index, header_number, profile, findings);
            if !reader.is_lenient {
                outcome?;
            }
        }
        Ok(worksheet)
    }

    /// Returns the row's cells that have a value, followed by the defaults for the fields that have
    /// none.
    pub fn cells<'b>(&'b self, row: &'b Row) -> Vec<Cell<'b>> {
        let filled = row.cells.iter().enumerate().filter(|(_, text)| !text.is_empty());
        let mut cells: Vec<Cell<'b>> =
            filled.map(|(index, text)| self.cell(row, index, text)).collect();

        for (index, text) in &self.defaults {
            let has_value =
                cells.iter().any(|cell| have_same_meaning(cell.column, &self.columns[*index]));
            if !has_value {
                cells.push(self.cell(row, *index, text));
            }
        }
        cells
    }

    /// Returns the location of the row with that number.
    pub fn row_location(&self, number: usize) -> Location {
        Location { row: Some(number), ..self.origin.clone() }
    }

    /// Returns a cell of `row` that holds `text` in the column at `index`.
    fn cell<'b>(&'b self, row: &Row, index: usize, text: &'b str) -> Cell<'b> {
        Cell {
            column: &self.columns[index],
            text,
            date_order: self.date_orders[index],
            origin: &self.origin,
            row: Some(row.number),
        }
    }

    /// Names the column at `index` if it has no header, checks it, and keeps what holds for all its
    /// cells.
    fn settle_column(
        &mut self,
        index: usize,
        header_number: usize,
        profile: &Profile,
        findings: &mut Vec<Finding>,
    ) -> Result<(), Finding> {
        if self.columns[index].header.is_empty() {
            self.columns[index].header = stand_in_header(index);
        }

        let known_order = self.date_orders[index];
        let ColumnFacts { uniform_value, date_order } =
            check_column(self, index, header_number, known_order, profile, findings)?;

        if let Some(value) = uniform_value {
            // It comes first, so that it outranks the reader's default for the same field.
            self.defaults.insert(0, (index, value));
        }
        self.date_orders[index] = known_order.or(date_order);
        Ok(())
    }
}

/// Returns what findings call the column at `index` if it has no header.
pub fn stand_in_header(index: usize) -> String {
    format!("column {}", index + 1)
}

/// Returns whether two columns are for the same field of the same entity.
fn have_same_meaning(left: &Column<'_>, right: &Column<'_>) -> bool {
    left.entity == right.entity
        && left.field.map(std::ptr::from_ref) == right.field.map(std::ptr::from_ref)
}

/// Returns whether a row is a copy of the header, in any letter case.
fn repeats_header(row: &Row, headers: &[String]) -> bool {
    headers.iter().enumerate().all(|(index, header)| {
        row.cells.get(index).map_or("", String::as_str).eq_ignore_ascii_case(header)
    })
}

/// Returns whether a stray separator may have pushed the row's cells into the wrong columns.
fn is_shifted(table: &Table, row: &Row, headers: &[String]) -> bool {
    table.can_shift && row.width() > headers.len()
}

/// Replaces the column numbers in findings with those columns' headers, where they have any.
fn name_columns_by_header(findings: &mut [Finding], headers: &[String]) {
    for finding in findings {
        if let Some(column) = &mut finding.location.column
            && let Ok(number) = column.parse::<usize>()
            && let Some(header) = headers.get(number - 1)
            && !header.is_empty()
        {
            column.clone_from(header);
        }
    }
}

/// Fails with the first error that reading the table found, or else at the first shifted row.
fn check_rows(table: &Table, rows: &[Row], headers: &[String]) -> Result<(), Finding> {
    if let Some(error) = table.findings.iter().find(|finding| finding.is_error()) {
        return Err(error.clone());
    }

    let Some(row) = rows.iter().find(|row| is_shifted(table, row, headers)) else { return Ok(()) };
    let message = format!(
        "The row has {} cells and the header {}, so its values may be in the wrong columns.",
        row.width(),
        headers.len()
    );
    let fix = "Put a value that holds the separator in quotation marks, or add the missing header.";
    Err(Finding::error(Code::SheetAmbiguous, table.row_location(row.number), message).with_fix(fix))
}
