//! Reads a contents sheet, which lists the parts of one object.
//!
//! Some of its columns say where a part is, and each of those has a [`ContentsKey`]. The others
//! describe the part, and are read as the columns of any sheet are.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use super::columns::Worksheet;
use super::header::MAX_HEADER_ROW;
use super::read_tables;
use super::table::{Row, Table};
use crate::describe::marks::{self, MarkColumn};
use crate::describe::profile::Profile;
use crate::describe::row::{self, Entities, OBJECT};
use crate::describe::values::folded;
use crate::describe::{DescriptionEntry, DescriptionReader};
use crate::finding::{Code, Finding, Location};
use crate::wording::nearest;

/// The meaning of a column that says where a part is, or how its pages are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContentsKey {
    /// How deep the part lies among the other parts.
    Level,
    /// The page, the file or the time at which the part starts.
    Start,
    /// The page, the file or the time at which the part ends.
    End,
    /// The part's first page.
    StartPage,
    /// The part's last page.
    EndPage,
    /// The time at which the part starts.
    StartTime,
    /// The time at which the part ends.
    EndTime,
    /// The file or the folder that holds the part, or its start.
    File,
    /// The file in which the part ends.
    EndFile,
    /// How long the part plays.
    Duration,
    /// What the page is called, such as its printed number.
    Label,
    /// Whether the page is shown alone, as a foldout is.
    Foldout,
}

/// The headers that each key goes by, with commas between them. The usual one comes first.
const HEADERS: [(ContentsKey, &str); 12] = [
    (ContentsKey::Level, "Level,Depth,Indent,Outline level,Hierarchy"),
    (ContentsKey::Start, "Start,Starts,Begin,Begins,Beginning,From,In,Start at,Starts at"),
    (ContentsKey::End, "End,Ends,To,Stop,Out,Until,Finish,End at,Ends at"),
    (
        ContentsKey::StartPage,
        "Start page,Page,Pages,First page,Page start,From page,Begin page,\
         Scan,Image,Start image,Sequence",
    ),
    (ContentsKey::EndPage, "End page,Last page,Page end,To page,End image"),
    (
        ContentsKey::StartTime,
        "Start time,Time,Begin time,Time start,Time in,Timecode,\
         Timestamp,Offset,Start timecode",
    ),
    (ContentsKey::EndTime, "End time,Stop time,Time end,Time out,End timecode"),
    (
        ContentsKey::File,
        "File,File name,Start file,First file,From file,Folder,Recording,Audio file,Video file",
    ),
    (ContentsKey::EndFile, "End file,Last file,To file,File end,End file name"),
    (ContentsKey::Duration, "Duration,Length,Timing,Running time"),
    (
        ContentsKey::Label,
        "Label,Page label,Labels,Page number,Printed page,Pagination,\
         Foliation,Folio,Order label",
    ),
    (
        ContentsKey::Foldout,
        "Foldout,Stands alone,Stand alone,Alone,Display,Behavior,Behaviour,\
         Viewing hint,Page type",
    ),
];

/// A cell of this many bytes or more, before any bracket, is too long to be one of [`HEADERS`].
const HEADER_LEN_LIMIT: usize = 40;

/// All that a contents sheet says.
#[derive(Debug, Default)]
pub struct Contents {
    /// The rows below the header that have any value.
    pub rows: Vec<ContentsRow>,
    /// The findings that concern no single row.
    pub findings: Vec<Finding>,
}

/// One row of a contents sheet.
#[derive(Debug, Default)]
pub struct ContentsRow {
    /// The description, from the columns that have no [`ContentsKey`].
    pub entry: DescriptionEntry,
    /// The cells that have a value in the columns that have a [`ContentsKey`].
    cells: Vec<KeyedCell>,
}

impl ContentsRow {
    /// Returns the row's text for `key`, if it has any.
    pub fn get(&self, key: ContentsKey) -> Option<&str> {
        self.cell(key).map(|cell| cell.text.as_str())
    }

    /// Returns the location of the row's cell for `key`, or of the whole row if it has no value
    /// there.
    pub fn location(&self, key: ContentsKey) -> Location {
        let column = self.cell(key).map(|cell| cell.header.clone());
        Location { column, ..self.entry.location.clone() }
    }

    /// Returns the row's first cell for `key`.
    fn cell(&self, key: ContentsKey) -> Option<&KeyedCell> {
        self.cells.iter().find(|cell| cell.key == key)
    }
}

/// Returns whether a sheet called `contents` has the header of a list of parts, or cannot be opened
/// to tell.
pub fn may_list_parts(path: &Path) -> bool {
    match read_tables(path, &count_known_columns) {
        Ok(tables) => tables.iter().any(|table| find_header(&table.rows).is_some()),
        Err(_) => true,
    }
}

/// Reads the contents sheet at `path`. Of a workbook, it reads the first worksheet that has most
/// known columns.
pub fn read(reader: &DescriptionReader, path: &Path) -> Result<Contents, Finding> {
    let mut tables = read_tables(path, &count_known_columns)?;
    let candidates = tables.iter_mut().filter_map(|table| Some((find_header(&table.rows)?, table)));
    let Some((header, table)) = candidates.rev().max_by_key(|(header, _)| header.known_columns)
    else {
        let message = "No row of the contents has headers that say where a part is.";
        let fix = "Put a row of headers, such as Level, Title, Start and End, above the parts. \
                   If the file is no list of contents, rename it.";
        return Err(Finding::error(Code::SheetUnreadable, path, message).with_fix(fix));
    };

    let profile = reader.profile.clone().unwrap_or_else(Profile::default_profile);
    let keys = column_keys(table, header.index);
    check_no_misspelt_key(table, header.index, &keys, &profile)?;

    // The other columns are read as any sheet's are, with the keyed ones left blank.
    let mut keyed_cells = take_keyed_cells(&mut table.rows[header.index..], &keys);
    let row_numbers: Vec<usize> =
        table.rows[header.index + 1..].iter().map(|row| row.number).collect();
    let reader = DescriptionReader { defaults: BTreeMap::new(), ..reader.clone() };
    let mut findings = Vec::new();
    let worksheet = Worksheet::new(table, header.index, OBJECT, &profile, &reader, &mut findings)?;

    let entities = Entities::default();
    let mut described_rows = worksheet.rows.iter().peekable();
    let mut rows = Vec::new();
    for number in row_numbers {
        // The worksheet may have dropped the row, whose keyed cells still count.
        let described = described_rows.next_if(|row| row.number == number);
        let description = described.map(|row| worksheet.cells(row)).unwrap_or_default();
        let entry = row::build(&profile, &entities, &description, worksheet.row_location(number));

        let cells = keyed_cells.remove(&number).unwrap_or_default();
        if entry.filled_cells > 0 || !cells.is_empty() {
            rows.push(ContentsRow { entry, cells });
        }
    }

    Ok(Contents { rows, findings })
}

/// A cell in a column that has a [`ContentsKey`].
#[derive(Debug)]
struct KeyedCell {
    /// What the column means.
    key: ContentsKey,
    /// The column's header as it was typed.
    header: String,
    /// The cell's text, which is not empty.
    text: String,
}

/// The header row of a contents sheet.
struct ContentsHeader {
    /// The row's index among the table's rows.
    index: usize,
    /// How many of its cells name a key, the title or a mark.
    known_columns: usize,
}

/// Finds the first of the top rows that has most known columns. It must have a key and one more
/// cell.
fn find_header(rows: &[Row]) -> Option<ContentsHeader> {
    let candidates = rows.iter().take(MAX_HEADER_ROW).enumerate().filter_map(|(index, row)| {
        let keys = row.cells.iter().filter(|cell| parse_key(cell).is_some()).count();
        if keys == 0 || row.count_filled() < 2 {
            return None;
        }

        let others = row
            .cells
            .iter()
            .filter(|cell| folded(cell) == "title" || MarkColumn::from_header(cell).is_some());
        Some(ContentsHeader { index, known_columns: keys + others.count() })
    });

    // `max_by_key` returns the last of equals.
    candidates.rev().max_by_key(|header| header.known_columns)
}

/// Returns how many known columns the header among `rows` has, or 0 if there is no header.
fn count_known_columns(rows: &[Row]) -> usize {
    find_header(rows).map_or(0, |header| header.known_columns)
}

/// Returns the key of each column, or `None` for a column that describes the part.
fn column_keys(table: &Table, header_index: usize) -> Vec<Option<ContentsKey>> {
    let headers = &table.rows[header_index].cells;
    let mut keys: Vec<Option<ContentsKey>> =
        headers.iter().map(|header| parse_key(header)).collect();

    // Beside a column that says where a row starts, "Page" is what the page is called.
    if let Some(page) = headers.iter().position(|header| folded(header) == "page")
        && keys.contains(&Some(ContentsKey::Start))
        && !keys.contains(&Some(ContentsKey::Label))
    {
        keys[page] = Some(ContentsKey::Label);
    }

    // "Display" says how a page lies, unless it is a column of yes and no.
    for (index, header) in headers.iter().enumerate() {
        let mut values =
            table.rows[header_index + 1..].iter().filter_map(|row| row.cells.get(index));
        if folded(header) == "display" && values.any(|text| marks::yes_or_no(text) == Some(false)) {
            keys[index] = None;
        }
    }

    keys
}

/// Fails if an unknown column's header is one slip away from that of a key.
fn check_no_misspelt_key(
    table: &Table,
    header_index: usize,
    keys: &[Option<ContentsKey>],
    profile: &Profile,
) -> Result<(), Finding> {
    let header_row = &table.rows[header_index];

    for (column, key) in profile.columns(&header_row.cells, OBJECT).iter().zip(keys) {
        if key.is_none()
            && column.field.is_none()
            && let Some(meant) = misspelt_header(&column.header)
        {
            let location = table.row_location(header_row.number).column(&column.header);
            let message = "The column is nearly called as one that says where a part is.";
            let finding = Finding::error(Code::SheetAmbiguous, location, message);
            return Err(finding.with_fix(format!("Did you mean \"{meant}\"?")));
        }
    }

    Ok(())
}

/// Empties the keyed columns of `rows`, of which the first is the header. Returns their values by
/// row number, without those that only repeat the header.
fn take_keyed_cells(
    rows: &mut [Row],
    keys: &[Option<ContentsKey>],
) -> HashMap<usize, Vec<KeyedCell>> {
    let headers = rows[0].cells.clone();
    let mut cells_by_row = HashMap::new();

    for row in rows {
        let mut cells = Vec::new();
        for (cell, (key, header)) in row.cells.iter_mut().zip(keys.iter().zip(&headers)) {
            let Some(key) = *key else { continue };
            let text = std::mem::take(cell);
            if !text.is_empty() && text != *header {
                cells.push(KeyedCell { key, header: header.clone(), text });
            }
        }
        cells_by_row.insert(row.number, cells);
    }

    cells_by_row
}

/// Returns the key that a header names. What follows in brackets, as in `Start (m:ss)`, is only a
/// reminder.
fn parse_key(header: &str) -> Option<ContentsKey> {
    let name = header.split(['(', '[']).next().filter(|name| name.len() < HEADER_LEN_LIMIT)?;
    let name = folded(name);

    let (key, _) =
        HEADERS.iter().find(|(_, names)| names.split(',').any(|known| folded(known) == name))?;
    Some(*key)
}

/// Returns the usual header of a key, if `header` is one slip away from it.
fn misspelt_header(header: &str) -> Option<&'static str> {
    let usual_headers = HEADERS.iter().filter_map(|(_, names)| names.split(',').next());
    nearest(header, usual_headers)
        .filter(|meant| strsim::damerau_levenshtein(&folded(header), &folded(meant)) == 1)
}
