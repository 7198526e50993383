//! Spreadsheets: their header, their profile, and an entry for each row.

mod columns;
mod comments;
pub mod contents;
mod delimited;
mod glance;
mod table;
mod workbook;

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

pub use glance::{Glance, cells, glance};
use rayon::prelude::*;
use table::Table;

use crate::describe::marks::{Mark, MarkKind};
use crate::describe::profile::{self, Kind, Obligation, Profile, Use};
use crate::describe::row::{self, Entities};
use crate::describe::values::access;
use crate::describe::{Description, DescriptionReader, Entry, audit, hierarchy};
use crate::finding::{Code, Finding, Location};
use crate::object::{Level, Node};
use crate::text;
use crate::wording::count;

const MAX_BYTES: u64 = 512 << 20;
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
/// How many rows of captions may stand above the header.
const MAX_CAPTIONS: usize = 30;

/// Whether a file is, by its name, the sheet of an object's parts.
pub fn is_contents(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.strip_prefix("contents.")
        .is_some_and(|end| ["csv", "tsv", "xlsx", "xlsm", "xls", "ods"].contains(&end))
}

/// Whether a file may be a sheet. CONTENTdm and Excel also write them as `.txt`, with tabs.
pub fn is_sheet(path: &Path, head: &[u8]) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let has_title = |line: &str| {
        line.contains('\t')
            && line
                .split('\t')
                .any(|cell| cell.len() < 30 && super::values::folded(cell).ends_with("title"))
    };
    EXTENSIONS.contains(&extension.as_str())
        || (extension == "txt"
            && text::decode(head, None).text.split(['\r', '\n']).take(MAX_CAPTIONS).any(has_title))
}

pub fn read(
    reader: &DescriptionReader,
    path: &Path,
    is_named: bool,
) -> Result<Option<Description>, Finding> {
    let find_header = |rows: &[table::Row]| find_header(reader, rows, 0);
    let mut tables = tables(path, &|rows| known_fields(reader, rows))?;
    // The worksheet that tells most decides the profile.
    let is_usable = |header: &Header| header.has_title || is_named;
    let headers = tables
        .iter()
        .filter_map(|table| Some((find_header(&table.rows).filter(is_usable)?, table)));
    let is_main = |header: &Header, table: &Table| {
        header.profile.entity(table.origin.sheet.as_deref().unwrap_or_default()).unwrap_or(0) == 0
    };
    let Some((Header { profile, .. }, _)) =
        headers.rev().max_by_key(|(header, table)| (is_main(header, table), header.known))
    else {
        let finding = Finding::error(
            Code::SheetUnreadable,
            path,
            "No row of it has a header that Recto knows.",
        )
        .with_fix("Put a row of headers, such as File and Title, above the descriptions.");
        let top = tables.iter().filter_map(|table| table.rows.first()).flat_map(|row| &row.cells);
        let slip = top.into_iter().find(|header| is_misspelt_title(header));
        return match slip.filter(|_| !is_named) {
            Some(header) => Err(Finding::error(
                Code::SheetAmbiguous,
                Location::from(path).column(header),
                "The sheet has no title column, but this one is nearly so called.",
            )
            .with_fix("Did you mean \"Title\"?")),
            None if is_named => Err(finding),
            None => {
                tables.iter().try_for_each(|table| check_untitled(reader, table)).map(|()| None)
            }
        };
    };
    let mut findings = Vec::new();
    if reader.profile.is_none() {
        findings.push(
            Finding::notice(
                Code::ProfileChosen,
                path,
                format!("By its headers, the sheet is read with the profile \"{}\".", profile.name),
            )
            .with_fix("--profile names another."),
        );
    }
    let (settled, mut sheets) =
        (DescriptionReader { profile: Some(Arc::clone(&profile)), ..reader.clone() }, Vec::new());
    for table in &mut tables {
        let entity = profile.entity(table.origin.sheet.as_deref().unwrap_or_default()).unwrap_or(0);
        match self::find_header(&settled, &table.rows, entity)
            .filter(|header| entity > 0 || is_usable(header))
        {
            Some(header) => sheets.push(columns::Sheet::new(
                table,
                header.index,
                entity,
                &profile,
                reader,
                &mut findings,
            )?),
            None if table.rows.is_empty() => {}
            None => findings.push(Finding::notice(
                Code::SheetSkipped,
                table.origin.clone(),
                "The worksheet has no title column, and describes nothing.",
            )),
        }
    }
    for sheet in sheets.iter_mut().filter(|sheet| sheet.entity == 0) {
        sheet.commented = comments::take_marks(sheet);
    }
    let entries = entries(&sheets, &profile, reader, &mut findings)?;
    drop(sheets);
    Ok(Some(Description { profile, entries, findings }))
}

fn is_misspelt_title(header: &str) -> bool {
    header.len() > 4 && strsim::damerau_levenshtein(&header.to_lowercase(), "title") == 1
}

/// A table with no title column describes nothing. It is an error if it names files and holds some
/// of them back, since passing it over would publish them.
fn check_untitled(reader: &DescriptionReader, table: &Table) -> Result<(), Finding> {
    let Some(header) = find_header(reader, &table.rows, 0) else { return Ok(()) };
    let columns = header.profile.columns(&table.rows[header.index].cells, 0);
    if !columns.iter().any(|column| column.is_for(Use::File) || column.is_for(Use::Folder)) {
        return Ok(());
    }

    for row in &table.rows[header.index + 1..] {
        let mut cells = columns.iter().zip(&row.cells).filter(|(_, text)| !text.is_empty());

        if let Some((column, _)) = cells.find(|(column, text)| holds_back(column, text)) {
            let place = Location { row: Some(row.number), ..table.origin.clone() };
            let message = "The cell holds a file back, but the sheet has no title column, so it cannot be read as a description.";

            return Err(Finding::error(Code::SheetAmbiguous, place.column(&column.header), message)
                .with_fix("If its rows are objects, add a column called Title. If they are pages of one object, rename the file to contents."));
        }
    }

    Ok(())
}

fn holds_back(column: &profile::Column<'_>, text: &str) -> bool {
    let mark = column.marks.and_then(|marks| marks.read(text));

    match column.field.map(|field| field.kind) {
        Some(Kind::Access) => access::level(text).is_some_and(|level| level > Level::Open),
        Some(Kind::Embargo) => access::embargo(text).is_some(),
        Some(Kind::Public) => super::values::flag(text) == Some(false),
        _ => matches!(mark, Some(MarkKind::Hide | MarkKind::Restrict)),
    }
}

/// Stops a sheet in which a vague column such as `Restricted` holds back a whole object. It could
/// mean private, view-only or an embargo.
fn check_vague_marks(entries: &[Entry]) -> Result<(), Finding> {
    for entry in entries {
        let Some(Mark { kind: MarkKind::Restrict, column }) = &entry.mark else { continue };

        if entry.parent.is_none() || entry.is_object_among(entries) {
            let place = entry.place.clone().column(column);
            let message =
                "The column may be meant as \"Access\", which says who may see an object.";

            return Err(Finding::error(Code::SheetAmbiguous, place, message).with_fix(
                "To close these rows, rename the column to \"Access\" and write private, or to \"Hide\" and write yes. If it is only a note, rename it to \"Staff note\".",
            ));
        }
    }

    Ok(())
}

/// `known` counts the headers that rows have, which tells one separator from another.
fn tables(path: &Path, known: &dyn Fn(&[table::Row]) -> usize) -> Result<Vec<Table>, Finding> {
    let bytes = text::read_bounded(path, MAX_BYTES)?;
    if workbook::is_one(&bytes) {
        return workbook::read(&bytes, path);
    }

    // Exporters do write text under a workbook's name. With no header, it is a save that failed.
    let table = delimited::read(&bytes, path, known)?;
    let stem = path.file_stem().unwrap_or_default();
    let must_have_header = workbook::is_named(path)
        || stem.eq_ignore_ascii_case("metadata")
        || is_emptied_description(path, &table);
    let is_table = known(&table.rows) > 0 || table.rows.iter().take(2).any(|row| row.filled() > 1);

    if must_have_header && !is_table {
        return Err(Finding::error(Code::SheetUnreadable, path, "The sheet is empty or damaged.")
            .with_fix("Restore it from a backup, or save it again as XLSX or as CSV UTF-8."));
    }

    Ok(vec![table])
}

/// Whether a sheet's name is one that people give to descriptions.
pub fn has_name_of_description(path: &Path) -> bool {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();

    DESCRIPTION_WORDS.iter().any(|word| name.contains(word))
}

/// Whether a sheet is called as a description is and has no row, as after a save that failed.
fn is_emptied_description(path: &Path, table: &Table) -> bool {
    table.rows.is_empty() && has_name_of_description(path)
}

struct Header {
    /// Among the table's rows.
    index: usize,
    profile: Arc<Profile>,
    /// How many different fields it names.
    known: usize,
    has_title: bool,
}

/// How many fields the header of some rows names.
fn known_fields(reader: &DescriptionReader, rows: &[table::Row]) -> usize {
    find_header(reader, rows, 0).map_or(0, |header| header.known)
}

/// The first of the top rows that names most fields.
fn find_header(reader: &DescriptionReader, rows: &[table::Row], entity: usize) -> Option<Header> {
    let header = |(index, row): (usize, &table::Row)| {
        let cells: Vec<String> = row
            .cells
            .iter()
            .map(|cell| if cell.len() < 200 { cell.clone() } else { String::new() })
            .collect();
        let profile = reader.profile.clone().unwrap_or_else(|| profile::pick(&cells));
        let columns = profile.columns(&cells, entity);
        let known = columns
            .iter()
            .filter_map(|column| column.field.map(std::ptr::from_ref))
            .collect::<HashSet<_>>()
            .len();
        let has_title = columns.iter().any(|column| column.is_for(Use::Title));
        // Further down, a lone "Title" is a value, as in a list of fields or of page labels.
        let is_header =
            known > 1 || (known == 1 && rows[..index].iter().all(|above| above.filled() < 2));
        drop(columns);
        is_header.then_some(Header { index, profile, known, has_title })
    };
    rows.iter()
        .take(MAX_CAPTIONS)
        .enumerate()
        .filter_map(header)
        .rev()
        .max_by_key(|header| header.known)
}

fn entries(
    sheets: &[columns::Sheet<'_>],
    profile: &Profile,
    reader: &DescriptionReader,
    findings: &mut Vec<Finding>,
) -> Result<Vec<Entry>, Finding> {
    let (mut entities, mut entries) = (Entities::default(), Vec::new());
    for sheet in sheets.iter().filter(|sheet| sheet.entity > 0) {
        sheet.rows.iter().for_each(|row| entities.add(sheet.entity, sheet.cells(row)));
    }
    let objects = || sheets.iter().filter(|sheet| sheet.entity == 0);
    for sheet in objects() {
        let place = |row: &table::Row| Location { row: Some(row.number), ..sheet.origin.clone() };
        // CONTENTdm's compound objects are told by comparing whole records.
        let is_brief = reader.is_brief
            && !sheet
                .rows
                .iter()
                .flat_map(|row| &row.cells)
                .any(|cell| hierarchy::is_compound_file(cell));
        let built = sheet.rows.par_iter().map(|row| {
            let mut entry = row::build(profile, &entities, &sheet.cells(row), place(row));

            if sheet.commented.binary_search(&row.number).is_ok() {
                let column = sheet.columns[0].header.clone();
                entry.outranked_mark = entry.mark.replace(Mark { kind: MarkKind::Comment, column });
            }
            entry
        });
        entries.par_extend(built.map(|entry| if is_brief { brief(entry) } else { entry }));
    }
    hierarchy::link(&mut entries)?;
    if !reader.is_lenient {
        check_vague_marks(&entries)?;
    }
    let are_objects: Vec<bool> = entries
        .iter()
        .map(|entry| entry.is_object_among(&entries) && !entry.is_comment())
        .collect();
    let mut rest = entries.iter_mut().zip(are_objects);
    for sheet in objects() {
        let own: Vec<&mut Entry> = rest
            .by_ref()
            .take(sheet.rows.len())
            .filter(|(_, is_object)| *is_object)
            .map(|(entry, _)| entry)
            .collect();
        report_gaps(sheet, own, profile, findings);
    }
    // A row of a further worksheet is read for each object that uses it.
    let mut said = HashSet::new();
    for entry in entries.iter_mut().filter(|_| !profile.entities.is_empty()) {
        entry.findings.retain(|finding| {
            finding.is_error()
                || said.insert((finding.location.to_string(), finding.message.clone()))
        });
    }
    findings.extend(entities.namesakes().map(|cell| {
        Finding::warning(
            Code::ValueDuplicate,
            cell.place(),
            format!(
                "An earlier row is called \"{}\" too, and is the one that the name means.",
                cell.text
            ),
        )
        .with_fix("Give the worksheet a column ID, and name its rows by that.")
    }));
    findings.extend(entities.unused().map(|cell| {
        Finding::warning(
            Code::RowUnused,
            cell.place(),
            "No object names this row, so it is in no record.",
        )
        .with_fix(format!(
            "Name it in an object's row, or name the object here in a column \"{}\".",
            profile.entities[0].name
        ))
    }));
    Ok(entries)
}

fn brief(mut entry: Entry) -> Entry {
    entry.record.nodes = entry
        .record
        .take_children(|child| child.name.local == "titleInfo" || access::is_limit(child))
        .into_iter()
        .map(Node::Element)
        .collect();
    entry.record.nodes.shrink_to_fit();
    entry.staff.nodes = Vec::new();
    entry
}

/// A field that has no column is reported once, and not for every row.
fn report_gaps(
    sheet: &columns::Sheet<'_>,
    mut objects: Vec<&mut Entry>,
    profile: &Profile,
    findings: &mut Vec<Finding>,
) {
    for (index, field) in profile
        .own_fields()
        .enumerate()
        .filter(|(_, field)| field.obligation != Obligation::Optional)
    {
        let column = sheet.columns.iter().find(|column| {
            column.entity == 0 && column.field.is_some_and(|own| std::ptr::eq(own, field))
        });
        let lacking: Vec<_> =
            objects.iter_mut().filter(|entry| entry.gaps.contains(&index)).collect();
        let rows = count(lacking.len(), "row");
        match column {
            _ if lacking.is_empty() => {}
            Some(column) if field.obligation == Obligation::Required => {
                for entry in lacking {
                    entry.findings.push(audit::missing(
                        field,
                        profile,
                        entry.place.clone().column(&column.header),
                    ));
                }
            }
            _ if field.obligation == Obligation::Required => {
                let finding = audit::missing(
                    field,
                    profile,
                    lacking[0].place.clone().column(
                        field
                            .headers
                            .first()
                            .filter(|_| !profile.entities.is_empty())
                            .unwrap_or(&field.label),
                    ),
                );
                findings.push(Finding {
                    message: format!(
                        "{} The sheet has no column for it, which concerns {rows}.",
                        finding.message
                    ),
                    ..finding
                });
            }
            _ => findings.push(Finding::notice(
                Code::FieldRecommended,
                lacking[0].place.clone().column(field.shown_label()),
                format!("{} is recommended, and is empty in {rows}.", field.shown_label()),
            )),
        }
    }
}
