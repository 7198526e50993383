//! Reads a spreadsheet or a CSV file as a description.
//!
//! 1. [`workbook`] or [`delimited`] reads the file into tables of text.
//! 2. [`header`] finds each table's header row, and the profile that suits it.
//! 3. [`columns`] gives each column its field, and [`column_checks`] checks it as a whole.
//! 4. [`entries`] builds an entry for each row.

mod column_checks;
mod columns;
mod comments;
pub mod contents;
mod delimited;
mod entries;
mod glance;
mod header;
mod table;
mod workbook;

use std::path::Path;
use std::sync::Arc;

use columns::Worksheet;
pub use glance::{Glance, cell_texts, glance};
use header::{Header, MAX_HEADER_ROW, count_known_fields, find_header, is_misspelt_title};
use table::{Row, Table};

use crate::describe::marks::MarkKind;
use crate::describe::profile::{Column, Kind, Profile, Use};
use crate::describe::row::OBJECT;
use crate::describe::values::{access, flag, folded};
use crate::describe::{Description, DescriptionReader};
use crate::finding::{Code, Finding, Location};
use crate::object::Level;
use crate::text;

/// The size of the largest sheet that is read.
const MAX_BYTES: u64 = 512 << 20;

/// The extensions of files that are always taken for sheets.
const EXTENSIONS: [&str; 7] = ["csv", "tsv", "tab", "xlsx", "xlsm", "xls", "ods"];

/// Pieces of the names that people give to descriptions.
const DESCRIPTION_WORDS: [&str; 9] = [
    "metadata",
    "catalog",
    "descri",
    "inventory",
    "list",
    "record",
    "item",
    "export",
    "collection",
];

/// In a `.txt` file, a cell of this many bytes or more is too long to be the header of the titles.
const TITLE_HEADER_LEN_LIMIT: usize = 30;

/// Returns whether a file's name, such as `contents.csv`, marks it as the sheet of an object's
/// parts.
pub fn is_contents(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.strip_prefix("contents.")
        .is_some_and(|extension| ["csv", "tsv", "xlsx", "xlsm", "xls", "ods"].contains(&extension))
}

/// Returns whether a file may be a sheet. `head` is the start of the file.
///
/// CONTENTdm and Excel also write sheets as `.txt`, with tabs. Such a file counts if it has a title
/// column.
pub fn is_sheet(path: &Path, head: &[u8]) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    if extension != "txt" {
        return EXTENSIONS.contains(&extension.as_str());
    }

    let head = text::decode(head, None).text;
    head.split(['\r', '\n']).take(MAX_HEADER_ROW).any(is_tabbed_header_with_title)
}

/// Returns whether a sheet's name is one that people give to descriptions, such as `inventory.csv`.
pub fn has_name_of_description(path: &Path) -> bool {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();

    DESCRIPTION_WORDS.iter().any(|word| name.contains(word))
}

/// Reads the sheet at `path` as a description.
///
/// A sheet with no title column gives `None`, unless `is_named` says that it was named as a
/// description.
pub fn read(
    reader: &DescriptionReader,
    path: &Path,
    is_named: bool,
) -> Result<Option<Description>, Finding> {
    let mut tables = read_tables(path, &|rows| count_known_fields(reader, rows))?;
    let is_usable = |header: &Header| header.has_title || is_named;

    let Some(profile) = choose_profile(reader, &tables, &is_usable) else {
        if is_named {
            let message = "No row of it has a header that Recto knows.";
            return Err(Finding::error(Code::SheetUnreadable, path, message).with_fix(
                "Put a row of headers, such as File and Title, above the descriptions.",
            ));
        }
        check_safe_to_ignore(reader, &tables, path)?;
        return Ok(None);
    };

    let mut findings = Vec::new();
    if reader.profile.is_none() {
        let message =
            format!("By its headers, the sheet is read with the profile \"{}\".", profile.name);
        let finding = Finding::notice(Code::ProfileChosen, path, message);
        findings.push(finding.with_fix("--profile names another."));
    }

    let reader_with_profile =
        DescriptionReader { profile: Some(Arc::clone(&profile)), ..reader.clone() };
    let mut worksheets = Vec::new();
    for table in &mut tables {
        let entity = entity_of(table, &profile);
        match find_header(&reader_with_profile, &table.rows, entity) {
            Some(header) if entity != OBJECT || is_usable(&header) => {
                worksheets.push(Worksheet::new(
                    table,
                    header.index,
                    entity,
                    &profile,
                    reader,
                    &mut findings,
                )?);
            }
            _ if table.rows.is_empty() => {}
            _ => {
                let message = "The worksheet has no title column, and describes nothing.";
                findings.push(Finding::notice(Code::SheetSkipped, table.origin.clone(), message));
            }
        }
    }

    for worksheet in worksheets.iter_mut().filter(|worksheet| worksheet.entity == OBJECT) {
        worksheet.commented_rows = comments::take_marks(worksheet);
    }
    let entries = entries::build(&worksheets, &profile, reader, &mut findings)?;

    // The worksheets borrow the profile.
    drop(worksheets);
    Ok(Some(Description { profile, entries, findings }))
}

/// Reads a file into a table for each worksheet, or into one table if it is text.
///
/// `count_known` counts the known headers among some rows, which tells one separator from another.
fn read_tables(path: &Path, count_known: &dyn Fn(&[Row]) -> usize) -> Result<Vec<Table>, Finding> {
    let bytes = text::read_bounded(path, MAX_BYTES)?;
    if workbook::has_signature(&bytes) {
        return workbook::read(&bytes, path);
    }

    // Exporters do write text under a workbook's name. With no header, it is a save that failed.
    let table = delimited::read(&bytes, path, count_known)?;
    let stem = path.file_stem().unwrap_or_default();
    let must_have_header = workbook::has_extension(path)
        || stem.eq_ignore_ascii_case("metadata")
        || is_emptied_description(path, &table);
    let is_table =
        count_known(&table.rows) > 0 || table.rows.iter().take(2).any(|row| row.count_filled() > 1);

    if must_have_header && !is_table {
        return Err(Finding::error(Code::SheetUnreadable, path, "The sheet is empty or damaged.")
            .with_fix("Restore it from a backup, or save it again as XLSX or as CSV UTF-8."));
    }

    Ok(vec![table])
}

/// Returns the profile of the table whose header names most fields, or `None` if no table has a
/// usable header.
///
/// A table about objects outranks one about another entity. Among equals the first wins.
fn choose_profile(
    reader: &DescriptionReader,
    tables: &[Table],
    is_usable: &dyn Fn(&Header) -> bool,
) -> Option<Arc<Profile>> {
    let candidates = tables.iter().filter_map(|table| {
        let header = find_header(reader, &table.rows, OBJECT).filter(is_usable)?;
        let is_about_objects = entity_of(table, &header.profile) == OBJECT;
        Some((is_about_objects, header))
    });

    // `max_by_key` returns the last of equals.
    let (_, best) = candidates
        .rev()
        .max_by_key(|(is_about_objects, header)| (*is_about_objects, header.known_fields))?;
    Some(best.profile)
}

/// Returns the entity that a table is about, by the name on its worksheet's tab.
fn entity_of(table: &Table, profile: &Profile) -> usize {
    profile.entity(table.origin.sheet.as_deref().unwrap_or_default()).unwrap_or(OBJECT)
}

/// Checks that a sheet with no title column was not meant as a description.
fn check_safe_to_ignore(
    reader: &DescriptionReader,
    tables: &[Table],
    path: &Path,
) -> Result<(), Finding> {
    let mut top_cells =
        tables.iter().filter_map(|table| table.rows.first()).flat_map(|row| &row.cells);
    if let Some(header) = top_cells.find(|header| is_misspelt_title(header)) {
        let location = Location::from(path).column(header);
        let message = "The sheet has no title column, but this one is nearly so called.";
        return Err(Finding::error(Code::SheetAmbiguous, location, message)
            .with_fix("Did you mean \"Title\"?"));
    }

    tables.iter().try_for_each(|table| check_nothing_held_back(reader, table))
}

/// Checks that a table with no title column does not name files and hold some of them back. Passing
/// over such a table would publish them.
fn check_nothing_held_back(reader: &DescriptionReader, table: &Table) -> Result<(), Finding> {
    let Some(header) = find_header(reader, &table.rows, OBJECT) else { return Ok(()) };
    let columns = header.profile.columns(&table.rows[header.index].cells, OBJECT);
    if !columns.iter().any(|column| column.is_for(Use::File) || column.is_for(Use::Folder)) {
        return Ok(());
    }

    for row in &table.rows[header.index + 1..] {
        let mut cells = columns.iter().zip(&row.cells).filter(|(_, text)| !text.is_empty());

        if let Some((column, _)) = cells.find(|(column, text)| withholds(column, text)) {
            let location = table.row_location(row.number).column(&column.header);
            let message = "The cell holds a file back, but the sheet has no title column, \
                           so it cannot be read as a description.";
            let fix = "If its rows are objects, add a column called Title. \
                       If they are pages of one object, rename the file to contents.";
            return Err(Finding::error(Code::SheetAmbiguous, location, message).with_fix(fix));
        }
    }

    Ok(())
}

/// Returns whether a cell says that its row is not open to all.
fn withholds(column: &Column<'_>, text: &str) -> bool {
    let mark = column.marks.and_then(|marks| marks.read(text));

    match column.field.map(|field| field.kind) {
        Some(Kind::Access) => access::level(text).is_some_and(|level| level > Level::Open),
        Some(Kind::Embargo) => access::embargo(text).is_some(),
        Some(Kind::Public) => flag(text) == Some(false),
        _ => matches!(mark, Some(MarkKind::Hide | MarkKind::Restrict)),
    }
}

/// Returns whether a line has tabs, and a cell such as `Title` or `dc.title`.
fn is_tabbed_header_with_title(line: &str) -> bool {
    line.contains('\t')
        && line
            .split('\t')
            .any(|cell| cell.len() < TITLE_HEADER_LEN_LIMIT && folded(cell).ends_with("title"))
}

/// Returns whether a sheet has the name of a description and no rows, as after a save that failed.
fn is_emptied_description(path: &Path, table: &Table) -> bool {
    table.rows.is_empty() && has_name_of_description(path)
}
