//! Exports the catalogue as a sheet in the default profile's columns, which `recto pack` reads
//! back.

mod object_rows;
mod record_cells;

use std::collections::BTreeMap;

use self::object_rows::object_rows;
use super::{Export, Scope, Tally, sheet};
use crate::access::{self, Viewer};
use crate::describe::profile::{Field, Profile};
use crate::finding::Finding;

/// The headers that come first. The others follow in the profile's order.
pub(super) const FIRST_HEADERS: [&str; 5] = ["Recto ID", "Parent", "Title", "Folder", "File"];

/// The header of the last column, which marks the row of a withheld part.
const HIDE_HEADER: &str = "Hide";

/// The row of an object or a part: the values that it has for each header.
#[derive(Default)]
struct Row(BTreeMap<String, Vec<String>>);

/// One column of the sheet.
///
/// A header is repeated as often as any row has values for it, so that values need not be joined.
struct Column<'a> {
    header: &'a str,

    /// Which of a row's values for that header goes here, counted from 0.
    value_index: usize,
}

/// Returns the sheet, which has a row for each object and for each of its parts.
pub fn write(export: &Export) -> Result<(Vec<u8>, Tally), Finding> {
    let profile = Profile::default_profile();
    let fields: Vec<&Field> = profile.declared_fields().filter(|field| is_plain(field)).collect();

    let (rows, tally) = export.map_objects(|object, _| {
        let rows = match export.scope {
            Scope::All => object_rows(&object, &fields, export.scope),
            // The sheet is for staff, who need to know which files an object has. The public's
            // view would not say where they were.
            Scope::Public => {
                object_rows(&access::view(object, Viewer::Checker), &fields, export.scope)
            }
        };

        Ok(Some(rows))
    })?;
    let rows: Vec<Row> = rows.into_iter().flatten().collect();

    let other_headers = (profile.declared_fields())
        .map(|field| field.label.as_str())
        .filter(|label| !FIRST_HEADERS.contains(label));
    let headers = FIRST_HEADERS.into_iter().chain(other_headers).chain([HIDE_HEADER]);
    let columns = columns_for(headers, &rows);

    let csv = sheet::write(
        columns.iter().map(|column| column.header),
        rows.iter().map(|row| columns.iter().map(|column| row.cell(column))),
    );

    Ok(([sheet::BYTE_ORDER_MARK, &csv].concat(), tally))
}

impl Row {
    /// Adds a value under a header, unless the row has it there already.
    fn add(&mut self, header: &str, value: &str) {
        let values = self.0.entry(header.to_owned()).or_default();

        if !values.iter().any(|known| known == value) {
            values.push(value.to_owned());
        }
    }

    fn has(&self, header: &str) -> bool {
        self.0.contains_key(header)
    }

    /// Removes the values under a header, and returns them.
    fn take(&mut self, header: &str) -> Vec<String> {
        self.0.remove(header).unwrap_or_default()
    }

    /// Returns the row's value in a column, or an empty text.
    fn cell(&self, column: &Column<'_>) -> String {
        let value = self.0.get(column.header).and_then(|values| values.get(column.value_index));

        value.cloned().unwrap_or_default()
    }
}

/// Whether a field is public, and its column can be read back without any other column.
///
/// Only such fields are given the values of a record.
fn is_plain(field: &Field) -> bool {
    !field.is_staff_only()
        && field.beside.is_empty()
        && field.joins.is_empty()
        && field.label != "Latitude"
}

/// Returns as many columns for each header as the fullest row needs.
fn columns_for<'a>(headers: impl Iterator<Item = &'a str>, rows: &[Row]) -> Vec<Column<'a>> {
    let mut columns = Vec::new();

    for header in headers {
        let most_values = rows.iter().filter_map(|row| row.0.get(header)).map(Vec::len).max();

        // Even the sheet of an empty store has one column.
        let count = most_values.unwrap_or(usize::from(header == "Title"));

        columns.extend((0..count).map(|value_index| Column { header, value_index }));
    }

    columns
}
