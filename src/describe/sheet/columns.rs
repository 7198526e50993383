//! A table under its header: what each column is, and what can be said of a column as a whole.

use std::collections::HashMap;

use super::table::{Row, Table};
use crate::describe::DescriptionReader;
use crate::describe::profile::{Column, Kind, Profile};
use crate::describe::row::Cell;
use crate::describe::values::date::{self, Order};
use crate::describe::values::{access, folded};
use crate::finding::{Code, Finding, Location};
use crate::object::Level;

/// A slip in one of these headers would publish what was meant to be closed.
const GUARDED: [&str; 2] = ["access", "embargo"];

pub struct Sheet<'a> {
    pub origin: Location,
    /// An index into the profile's entities.
    pub entity: usize,
    pub columns: Vec<Column<'a>>,
    pub rows: Vec<Row>,
    /// The numbers of the rows that are commented out, in order.
    pub commented: Vec<usize>,
    /// For each column, the order of day and month.
    orders: Vec<Option<Order>>,
    /// Columns with the value that stands in where a row has none for their field.
    defaults: Vec<(usize, String)>,
}

impl<'a> Sheet<'a> {
    /// Takes the rows of `table` below the one at `header`.
    pub fn new(
        table: &mut Table,
        header: usize,
        entity: usize,
        profile: &'a Profile,
        reader: &DescriptionReader,
        findings: &mut Vec<Finding>,
    ) -> Result<Self, Finding> {
        let mut rows = table.rows.split_off(header + 1);
        let Row { number, cells: mut headers } = table.rows.pop().unwrap_or_default();
        let at = |row: usize| Location { row: Some(row), ..table.origin.clone() };
        // The header comes again where exports were pasted together.
        rows.retain(|row| {
            !headers.iter().enumerate().all(|(index, header)| {
                row.cells.get(index).map_or("", String::as_str).eq_ignore_ascii_case(header)
            })
        });
        let width = |row: &Row| {
            row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
        };
        for finding in &mut table.findings {
            let column = finding
                .location
                .column
                .as_ref()
                .and_then(|number| headers.get(number.parse::<usize>().ok()? - 1))
                .filter(|header| !header.is_empty());
            finding.location.column = column.cloned().or(finding.location.column.take());
        }
        if reader.is_lenient {
            table.findings.clear();
            rows.retain(|row| !table.can_shift || width(row) <= headers.len());
        }
        if let Some(error) = table.findings.iter().find(|finding| finding.is_error()) {
            return Err(error.clone());
        }
        if let Some(row) = rows.iter().find(|row| table.can_shift && width(row) > headers.len()) {
            let message = format!(
                "The row has {} cells and the header {}, so its values may be in the wrong columns.",
                width(row),
                headers.len()
            );
            return Err(Finding::error(Code::SheetAmbiguous, at(row.number), message).with_fix("Put a value that holds the separator in quotation marks, or add the missing header."));
        }
        findings.append(&mut table.findings);
        headers.resize(rows.iter().map(width).fold(headers.len(), usize::max), String::new());
        let own = headers.len();
        let defaults: Vec<_> = reader.defaults.iter().filter(|_| entity == 0).collect();
        headers.extend(defaults.iter().map(|(header, _)| (*header).clone()));
        let columns = profile.columns(&headers, entity);
        let defaults =
            (own..).zip(defaults).map(|(index, (_, value))| (index, value.clone())).collect();
        let mut sheet = Self {
            origin: table.origin.clone(),
            entity,
            orders: vec![reader.date_order; columns.len()],
            columns,
            rows,
            commented: Vec::new(),
            defaults,
        };
        for index in 0..own {
            let outcome = sheet.survey(index, at(number), profile, findings);

            if !reader.is_lenient {
                outcome?;
            }
        }
        Ok(sheet)
    }

    /// The row's cells that have a value, and the defaults for fields that have none.
    pub fn cells<'b>(&'b self, row: &'b Row) -> Vec<Cell<'b>> {
        let cell = |index: usize, text: &'b String| Cell {
            column: &self.columns[index],
            text,
            order: self.orders[index],
            origin: &self.origin,
            row: Some(row.number),
        };
        let mut cells: Vec<Cell<'b>> = row
            .cells
            .iter()
            .enumerate()
            .filter(|(_, text)| !text.is_empty())
            .map(|(index, text)| cell(index, text))
            .collect();
        for (index, text) in &self.defaults {
            let place = |column: &Column<'_>| (column.entity, column.field.map(std::ptr::from_ref));
            if cells.iter().all(|cell| place(cell.column) != place(&self.columns[*index])) {
                cells.push(cell(*index, text));
            }
        }
        cells
    }

    fn survey(
        &mut self,
        index: usize,
        header: Location,
        profile: &Profile,
        findings: &mut Vec<Finding>,
    ) -> Result<(), Finding> {
        if self.columns[index].header.is_empty() {
            self.columns[index].header = format!("column {}", index + 1);
        }
        let column = &self.columns[index];
        let values = || {
            self.rows.iter().filter_map(|row| {
                Some((row.number, row.cells.get(index).filter(|text| !text.is_empty())?))
            })
        };
        let at =
            |row: usize| Location { row: Some(row), ..self.origin.clone() }.column(&column.header);
        let is_all_marks =
            column.marks.is_some_and(|marks| values().all(|(_, text)| marks.understands(text)));
        if is_all_marks {
            return Ok(());
        }
        let Some((first_row, first)) = values().next() else {
            let is_named =
                column.field.is_none() && column.header != format!("column {}", index + 1);
            findings.extend(is_named.then(|| unknown(column, false, profile, header)).transpose()?);
            return Ok(());
        };
        let Some(field) = column.field else {
            let closes = seems_to_close(&column.header, values().map(|(_, text)| text.as_str()));
            findings.push(unknown(column, closes, profile, header)?);
            return Ok(());
        };
        findings.extend(values().find(|(_, text)| !text.is_ascii() && ["Ã©", "Ã¨", "Ã¼", "Ã¶", "Ã¤", "â€"].iter().any(|garbled| text.contains(garbled))).map(|(row, _)| {
            Finding::warning(Code::TextGarbled, at(row), "The column has text such as \"Ã©\", which is UTF-8 that was once opened as something else.").with_fix("Retype those letters, or export the sheet afresh.")
        }));
        if field.unique {
            let mut seen = HashMap::new();
            let repeated = values().filter_map(|(row, text)| {
                Some((row, text, seen.insert(text.to_lowercase(), row)?))
            });
            findings.extend(repeated.map(|(row, text, other)| {
                Finding::warning(
                    Code::ValueDuplicate,
                    at(row),
                    format!("\"{text}\" is in row {other} too."),
                )
                .with_fix("Give each row its own.")
            }));
        }
        if field.uniform {
            findings.extend(values().filter(|(_, text)| *text != first).map(|(row, _)| {
                Finding::warning(
                    Code::ValueDiffers,
                    at(row),
                    format!(
                        "{} has one value for a whole collection, and row {first_row} has another.",
                        field.label
                    ),
                )
                .with_fix("Make them the same, or leave all but one empty.")
            }));
            self.defaults.insert(0, (index, first.clone()));
        }
        if matches!(field.kind, Kind::Date | Kind::ExactDate | Kind::SortDate)
            && self.orders[index].is_none()
        {
            let sign = |text: &str| text.bytes().take(3).find(|byte| b"/.-\\".contains(byte));
            let numeric = values().filter(|(_, text)| sign(text).is_some());
            let dates: Vec<_> = numeric
                .filter_map(|(row, text)| Some((row, text, date::parse(text, None)?)))
                .collect();
            // One who writes 5/14/1912 says nothing of what another means by 04.05.1912.
            let is_one_hand = dates.windows(2).all(|pair| sign(pair[0].1) == sign(pair[1].1));
            let mut proofs =
                dates.iter().filter_map(|(row, text, date)| Some((*row, text, date.shows?)));
            if let Some((row, text, order)) = proofs
                .next()
                .filter(|(.., order)| is_one_hand && proofs.all(|(.., other)| other == *order))
            {
                self.orders[index] = Some(order);
                let message = format!(
                    "By \"{text}\", the column's dates are read with the {} first.",
                    if order == Order::DayFirst { "day" } else { "month" }
                );
                findings.push(
                    Finding::notice(Code::DateOrder, at(row), message)
                        .with_fix("date_order in recto.toml says otherwise."),
                );
            }
        }
        Ok(())
    }
}

/// A warning, or an error for a near miss of a header that guards access. `closes` tells that the
/// column has a value that seems to close its object.
fn unknown(
    column: &Column<'_>,
    closes: bool,
    profile: &Profile,
    place: Location,
) -> Result<Finding, Finding> {
    let (place, key) = (place.column(&column.header), folded(&column.header));
    let is_meant = |known: &&&str| match **known {
        _ if is_near(&key, known) => true,
        "embargo" => has_word(&column.header, known) || key.contains(**known) || closes,
        _ => closes && !key.contains("release"),
    };
    if let Some(meant) = GUARDED.iter().find(is_meant) {
        let finding = Finding::error(
            Code::SheetAmbiguous,
            place,
            format!("The column may be meant as \"{meant}\", which says who may see an object."),
        );
        return Err(finding.with_fix(format!(
            "If it is, rename the column to \"{meant}\". If it is only a note, rename it to \"Staff note\"."
        )));
    }
    let fix = profile
        .nearest_header(&column.header)
        .map_or("To publish it, rename it or map it in a profile.".to_owned(), |meant| {
            format!("Did you mean \"{meant}\"?")
        });
    Ok(Finding::warning(
        Code::ColumnUnknown,
        place,
        format!(
            "The {} profile has no field \"{}\", so the column is kept for staff only.",
            profile.name, column.header
        ),
    )
    .with_fix(fix))
}

/// Whether a column that no profile knows reads as if it closed an object.
fn seems_to_close<'a>(header: &str, mut values: impl Iterator<Item = &'a str>) -> bool {
    let key = folded(header);
    let has_levels = key.contains("restrict")
        || matches!(&*key, "status" | "permission" | "permissions")
        || ["access", "visibility", "privacy"].into_iter().any(|known| has_word(header, known));
    let has_days = key.contains("release");
    let today = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date();
    values.any(|text| {
        (has_levels && access::level(text).is_some_and(|level| level > Level::Open))
            || (has_days && access::embargo(text).is_some_and(|day| day > today))
    })
}

fn is_near(typed: &str, known: &str) -> bool {
    strsim::damerau_levenshtein(typed, known) <= 2 && typed.starts_with(&known[..1])
}

fn has_word(header: &str, known: &str) -> bool {
    header.split(|next: char| !next.is_alphabetic()).any(|word| is_near(&folded(word), known))
}
