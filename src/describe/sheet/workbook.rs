//! XLSX, XLS and ODS, each cell as the text that its user sees.

use std::io::Cursor;
use std::path::Path;

use calamine::{Data, Reader, SheetType, Sheets};

use super::table::{MAX_COLUMNS, Row, Table};
use crate::finding::{Code, Finding, Location};
use crate::object::Time;

/// By its content: a ZIP archive, or Microsoft's compound file.
pub fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// Whether the file's extension is that of a workbook.
pub fn is_named(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();

    ["xlsx", "xlsm", "xls", "ods"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

pub fn read(bytes: &[u8], path: &Path) -> Result<Vec<Table>, Finding> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        Finding::error(
            Code::SheetUnreadable,
            path,
            format!("The workbook is damaged, or has a password ({cause})."),
        )
        .with_fix("Open it, and save it again as XLSX with no password.")
    };
    let read = || {
        let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))
            .map_err(|error| unreadable(&error))?;
        let names: Vec<String> = book
            .sheets_metadata()
            .iter()
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
            .map(|sheet| sheet.name.clone())
            .collect();
        let mut tables = Vec::new();
        for name in names {
            let mut grid = Grid {
                table: Table {
                    origin: Location { sheet: Some(name.clone()), ..path.into() },
                    ..Table::default()
                },
                row: Row::default(),
            };
            if let Sheets::Xlsx(book) = &mut book {
                // Cell by cell, since one stray cell far out would make a whole range vast.
                let mut cells =
                    book.worksheet_cells_reader(&name).map_err(|error| unreadable(&error))?;
                while let Some((cell, style)) =
                    cells.next_cell_with_style_id().map_err(|error| unreadable(&error))?
                {
                    let format = cells
                        .styles()
                        .get(style)
                        .and_then(|style| style.number_format.as_ref())
                        .map_or("", |format| &format.format_code);
                    grid.put(
                        cell.get_position(),
                        &formatted(cell.get_value().clone().into(), format),
                    )?;
                }
            } else {
                let range = book.worksheet_range(&name).map_err(|error| unreadable(&error))?;
                let (top, left) = range.start().unwrap_or_default();
                range.used_cells().try_for_each(|(row, column, value)| {
                    grid.put((top + row as u32, left + column as u32), value)
                })?;
            }
            grid.table.push(grid.row)?;
            let merged = match &mut book {
                Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(&name).unwrap_or_default(),
                Sheets::Xls(book) => book.merge_cells_by_sheet_name(&name).unwrap_or_default(),
                _ => Vec::new(),
            };
            for area in &merged {
                grid.table.fill_down(
                    area.start.0 as usize + 1..=area.end.0 as usize + 1,
                    area.start.1 as usize,
                );
            }
            tables.push(grid.table);
        }
        Ok(tables)
    };
    crate::panics::catch_panic(read)
        .unwrap_or_else(|| Err(unreadable(&"its reader could make no sense of it")))
}

struct Grid {
    table: Table,
    row: Row,
}

impl Grid {
    fn put(&mut self, (row, column): (u32, u32), value: &Data) -> Result<(), Finding> {
        let (number, column) = (row as usize + 1, (column as usize).min(MAX_COLUMNS));
        if number != self.row.number {
            self.table.push(std::mem::replace(&mut self.row, Row { number, cells: Vec::new() }))?;
        }
        if let Data::Error(error) = value {
            let place =
                Location { row: Some(number), ..self.table.origin.clone() }.column(column + 1);
            self.table.findings.push(
                Finding::warning(
                    Code::CellError,
                    place,
                    format!("The cell's formula gives {error}, so it counts as empty."),
                )
                .with_fix("Mend the formula."),
            );
        }
        if let Some(text) = text(value) {
            self.row.cells.resize(self.row.cells.len().max(column + 1), String::new());
            self.row.cells[column] = text;
        }
        Ok(())
    }
}

/// A number with the zeros that its format shows, and a date with no more than its format shows:
/// Excel stores "May 1955" as the first of that month.
fn formatted(value: Data, format: &str) -> Data {
    let (whole, fraction) = format.split_once('.').unwrap_or((format, ""));
    let is_zeros =
        !whole.is_empty() && whole.bytes().chain(fraction.bytes()).all(|byte| byte == b'0');
    let letters: String =
        format.split(['[', ']', '"']).step_by(2).collect::<String>().to_lowercase();
    match value {
        Data::Float(number) if is_zeros && (number.fract() == 0.0 || !fraction.is_empty()) => {
            Data::String(format!(
                "{number:0width$.places$}",
                width = format.len(),
                places = fraction.len()
            ))
        }
        Data::DateTime(_) if letters.contains('y') && !letters.contains('d') => Data::String(
            text(&value)
                .unwrap_or_default()
                .chars()
                .take(if letters.contains('m') { 7 } else { 4 })
                .collect(),
        ),
        // Excel takes 3:45 for hours and minutes, and goes on showing it as typed.
        Data::DateTime(time)
            if time.as_f64() < 1.0 && letters.trim_end_matches(";@").ends_with("h:mm") =>
        {
            Data::String(
                text(&value)
                    .unwrap_or_default()
                    .trim_end_matches(|last| last != ':')
                    .trim_end_matches(':')
                    .to_owned(),
            )
        }
        other => other,
    }
}

fn text(value: &Data) -> Option<String> {
    Some(match value {
        Data::Empty | Data::Error(_) => return None,
        // A spreadsheet shows 15 digits, and so hides the noise of binary fractions.
        Data::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            let exact = Time::from_seconds(time.as_f64() * 86_400.0).exact();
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
