//! Reads XLSX, XLS and ODS workbooks. Each cell becomes the text that its user sees.

use std::fmt::Display;
use std::io::Cursor;
use std::path::Path;

use calamine::{Data, Reader, SheetType, Sheets};

use super::table::{MAX_COLUMNS, Row, Table};
use crate::finding::{Code, Finding, Location};
use crate::object::Time;

/// A spreadsheet counts time in days.
const SECONDS_PER_DAY: f64 = 86_400.0;

/// A workbook that is read from memory.
type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// Returns whether a file starts as a workbook does: as a ZIP archive, or as Microsoft's compound
/// file.
pub fn has_signature(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// Returns whether the file's extension is that of a workbook.
pub fn has_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();

    ["xlsx", "xlsm", "xls", "ods"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// Reads a workbook into a table for each worksheet. `path` names it in findings.
pub fn read(bytes: &[u8], path: &Path) -> Result<Vec<Table>, Finding> {
    // A damaged file can make calamine panic.
    crate::panics::catch_panic(|| read_worksheets(bytes, path))
        .unwrap_or_else(|| Err(unreadable(path, &"its reader could make no sense of it")))
}

/// Reads every worksheet, and passes over other tabs such as charts.
fn read_worksheets(bytes: &[u8], path: &Path) -> Result<Vec<Table>, Finding> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))
        .map_err(|error| unreadable(path, &error))?;
    let names: Vec<String> = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .map(|sheet| sheet.name.clone())
        .collect();

    let mut tables = Vec::new();
    for name in names {
        let mut table = read_cells(&mut workbook, &name, path)?;
        fill_merged_cells(&mut workbook, &name, &mut table);
        tables.push(table);
    }
    Ok(tables)
}

/// Reads the cells of the worksheet called `name`.
fn read_cells(workbook: &mut Workbook<'_>, name: &str, path: &Path) -> Result<Table, Finding> {
    let origin = Location { sheet: Some(name.to_owned()), ..path.into() };
    let mut builder =
        TableBuilder { table: Table { origin, ..Table::default() }, row: Row::default() };

    if let Sheets::Xlsx(workbook) = workbook {
        // Cell by cell, since one stray cell far out would make a whole range vast.
        let mut cells =
            workbook.worksheet_cells_reader(name).map_err(|error| unreadable(path, &error))?;
        while let Some((cell, style_id)) =
            cells.next_cell_with_style_id().map_err(|error| unreadable(path, &error))?
        {
            let format =
                cells.styles().get(style_id).and_then(|style| style.number_format.as_ref());
            let format_code = format.map_or("", |format| &format.format_code);
            let value = apply_format(cell.get_value().clone().into(), format_code);
            builder.add_cell(cell.get_position(), &value)?;
        }
    } else {
        let range = workbook.worksheet_range(name).map_err(|error| unreadable(path, &error))?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            builder.add_cell((top + row as u32, left + column as u32), value)?;
        }
    }

    builder.finish()
}

/// Copies the value of each merged cell of the worksheet called `name` to all the rows that it
/// spans.
fn fill_merged_cells(workbook: &mut Workbook<'_>, name: &str, table: &mut Table) {
    let merged_areas = match workbook {
        Sheets::Xlsx(workbook) => workbook.merge_cells_by_sheet_name(name).unwrap_or_default(),
        Sheets::Xls(workbook) => workbook.merge_cells_by_sheet_name(name).unwrap_or_default(),
        _ => Vec::new(),
    };

    for area in merged_areas {
        let (top, left) = area.start;
        let (bottom, _) = area.end;
        table.fill_down(top as usize + 1..=bottom as usize + 1, left as usize);
    }
}

/// Returns the error for a workbook that cannot be read.
fn unreadable(path: &Path, cause: &dyn Display) -> Finding {
    let message = format!("The workbook is damaged, or has a password ({cause}).");
    Finding::error(Code::SheetUnreadable, path, message)
        .with_fix("Open it, and save it again as XLSX with no password.")
}

/// Collects cells, which arrive row by row, into a table.
struct TableBuilder {
    /// The rows that are complete.
    table: Table,
    /// The row that the last cell was in.
    row: Row,
}

impl TableBuilder {
    /// Adds the cell at a row and a column, both counted from 0.
    fn add_cell(&mut self, (row, column): (u32, u32), value: &Data) -> Result<(), Finding> {
        let number = row as usize + 1;
        // One cell past the limit is enough for the table to refuse the row.
        let column = (column as usize).min(MAX_COLUMNS);

        if number != self.row.number {
            let complete_row = std::mem::replace(&mut self.row, Row { number, cells: Vec::new() });
            self.table.push(complete_row)?;
        }

        if let Data::Error(error) = value {
            let location = self.table.row_location(number).column(column + 1);
            let message = format!("The cell's formula gives {error}, so it counts as empty.");
            let finding = Finding::warning(Code::CellError, location, message);
            self.table.findings.push(finding.with_fix("Mend the formula."));
        }
        if let Some(text) = cell_text(value) {
            *self.row.cell_mut(column) = text;
        }
        Ok(())
    }

    /// Adds the last row, and returns the table.
    fn finish(mut self) -> Result<Table, Finding> {
        self.table.push(self.row)?;
        Ok(self.table)
    }
}

/// Applies a cell's number format, such as `000` or `mmm yyyy`, where that changes what the value
/// says.
///
/// A number gets the zeros that its format shows. A date keeps no more than its format shows, since
/// Excel stores "May 1955" as the first of that month.
fn apply_format(value: Data, format: &str) -> Data {
    let (whole, fraction) = format.split_once('.').unwrap_or((format, ""));
    let is_only_zeros =
        !whole.is_empty() && whole.bytes().chain(fraction.bytes()).all(|byte| byte == b'0');
    // What stands in brackets or quotation marks is not a code for a part of a date.
    let codes = format.split(['[', ']', '"']).step_by(2).collect::<String>().to_lowercase();

    match value {
        Data::Float(number) if is_only_zeros && (number.fract() == 0.0 || !fraction.is_empty()) => {
            let width = format.len();
            let places = fraction.len();
            Data::String(format!("{number:0width$.places$}"))
        }
        Data::DateTime(_) if codes.contains('y') && !codes.contains('d') => {
            let shown_form = if codes.contains('m') { "YYYY-MM" } else { "YYYY" };
            let date = cell_text(&value).unwrap_or_default();
            Data::String(date.chars().take(shown_form.len()).collect())
        }
        // Excel takes 3:45 for hours and minutes, and goes on showing it as typed.
        Data::DateTime(time)
            if time.as_f64() < 1.0 && codes.trim_end_matches(";@").ends_with("h:mm") =>
        {
            let with_seconds = cell_text(&value).unwrap_or_default();
            let without_seconds =
                with_seconds.trim_end_matches(|last| last != ':').trim_end_matches(':');
            Data::String(without_seconds.to_owned())
        }
        other => other,
    }
}

/// Returns a cell's value as text, with dates in ISO 8601. An empty cell and a failed formula give
/// `None`.
fn cell_text(value: &Data) -> Option<String> {
    Some(match value {
        Data::Empty | Data::Error(_) => return None,
        // A spreadsheet shows 15 digits, and so hides the noise of binary fractions.
        Data::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            let exact = Time::from_seconds(time.as_f64() * SECONDS_PER_DAY).exact();
            exact.strip_suffix(".000").unwrap_or(&exact).to_owned()
        }
        Data::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
            }
        },
        Data::DateTimeIso(time) => time.trim_end_matches("T00:00:00").to_owned(),
        Data::DurationIso(time) => {
            time.trim_start_matches("PT").trim_end_matches('S').replace(['H', 'M'], ":")
        }
        Data::Bool(truth) => truth.to_string().to_uppercase(),
        Data::Int(_) | Data::String(_) => value.to_string(),
    })
}
