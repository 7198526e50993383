//! A `contents` sheet: the columns that place a part, and a description from all the others.

use std::path::Path;

use super::table::Row;
use super::{MAX_CAPTIONS, columns, tables};
use crate::describe::marks::{self, MarkColumn};
use crate::describe::profile::Profile;
use crate::describe::row::{self, Entities};
use crate::describe::values::folded;
use crate::describe::{DescriptionReader, Entry};
use crate::finding::{Code, Finding, Location};
use crate::wording::nearest;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Level,
    /// A page, a file or a time.
    Start,
    End,
    StartPage,
    EndPage,
    StartTime,
    EndTime,
    File,
    EndFile,
    Duration,
    Label,
    Foldout,
}

/// The usual header comes first.
const HEADERS: [(Key, &str); 12] = [
    (Key::Level, "Level,Depth,Indent,Outline level,Hierarchy"),
    (Key::Start, "Start,Starts,Begin,Begins,Beginning,From,In,Start at,Starts at"),
    (Key::End, "End,Ends,To,Stop,Out,Until,Finish,End at,Ends at"),
    (
        Key::StartPage,
        "Start page,Page,Pages,First page,Page start,From page,Begin page,Scan,Image,Start image,Sequence",
    ),
    (Key::EndPage, "End page,Last page,Page end,To page,End image"),
    (
        Key::StartTime,
        "Start time,Time,Begin time,Time start,Time in,Timecode,Timestamp,Offset,Start timecode",
    ),
    (Key::EndTime, "End time,Stop time,Time end,Time out,End timecode"),
    (
        Key::File,
        "File,File name,Start file,First file,From file,Folder,Recording,Audio file,Video file",
    ),
    (Key::EndFile, "End file,Last file,To file,File end,End file name"),
    (Key::Duration, "Duration,Length,Timing,Running time"),
    (
        Key::Label,
        "Label,Page label,Labels,Page number,Printed page,Pagination,Foliation,Folio,Order label",
    ),
    (
        Key::Foldout,
        "Foldout,Stands alone,Stand alone,Alone,Display,Behavior,Behaviour,Viewing hint,Page type",
    ),
];

#[derive(Debug, Default)]
pub struct Contents {
    pub rows: Vec<ContentsRow>,
    pub findings: Vec<Finding>,
}

#[derive(Debug, Default)]
pub struct ContentsRow {
    pub entry: Entry,
    /// Each with its header and its text, which is not empty.
    pub cells: Vec<(Key, String, String)>,
}

impl ContentsRow {
    pub fn get(&self, key: Key) -> Option<&str> {
        self.cells.iter().find(|(own, ..)| *own == key).map(|(.., text)| text.as_str())
    }

    pub fn place(&self, key: Key) -> Location {
        let column = self.cells.iter().find(|(own, ..)| *own == key);
        Location { column: column.map(|(_, header, _)| header.clone()), ..self.entry.place.clone() }
    }
}

/// Whether a sheet called `contents` has the header of a list of parts, or cannot be opened to tell.
pub fn may_list_parts(path: &Path) -> bool {
    let tables = tables(path, &|rows| find_header(rows).map_or(0, |(_, known)| known));

    tables.map_or(true, |tables| tables.iter().any(|table| find_header(&table.rows).is_some()))
}

pub fn read(reader: &DescriptionReader, path: &Path) -> Result<Contents, Finding> {
    let mut tables = tables(path, &|rows| find_header(rows).map_or(0, |(_, known)| known))?;
    let headed =
        tables.iter_mut().rev().filter_map(|table| Some((find_header(&table.rows)?, table)));
    let Some(((header, _), table)) = headed.max_by_key(|((_, known), _)| *known) else {
        return Err(Finding::error(Code::SheetUnreadable, path, "No row of the contents has headers that say where a part is.")
            .with_fix("Put a row of headers, such as Level, Title, Start and End, above the parts. If the file is no list of contents, rename it."));
    };
    let mut headers = table.rows[header].cells.clone();
    let mut keys: Vec<Option<Key>> = headers.iter().map(|header| key(header)).collect();
    // Beside a column that says where a row starts, "Page" is what the page is called.
    let is_placed = keys.contains(&Some(Key::Start));
    if let Some(page) = headers.iter().position(|header| folded(header) == "page")
        && is_placed
        && !keys.contains(&Some(Key::Label))
    {
        keys[page] = Some(Key::Label);
    }
    // "Display" says how a page lies, unless it is a column of yes and no.
    for (index, name) in headers.iter().enumerate() {
        let mut values = table.rows[header + 1..].iter().filter_map(|row| row.cells.get(index));

        if folded(name) == "display" && values.any(|text| marks::yes_or_no(text) == Some(false)) {
            keys[index] = None;
        }
    }
    let profile = reader.profile.clone().unwrap_or_else(Profile::general);
    let known = profile.columns(&headers, 0);
    if let Some((column, meant)) = known.iter().zip(&keys).find_map(|(column, key)| {
        Some((
            column,
            near_miss(&column.header).filter(|_| key.is_none() && column.field.is_none())?,
        ))
    }) {
        let place = Location { row: Some(table.rows[header].number), ..table.origin.clone() };
        let finding = Finding::error(
            Code::SheetAmbiguous,
            place.column(&column.header),
            "The column is nearly called as one that says where a part is.",
        );
        return Err(finding.with_fix(format!("Did you mean \"{meant}\"?")));
    }
    // The other columns are read as any sheet's are, with these left blank.
    let mut placings = std::collections::HashMap::new();
    for row in &mut table.rows[header..] {
        let own = row.cells.iter_mut().zip(keys.iter().zip(&mut headers));
        let taken = own.filter_map(|(text, (key, header))| {
            Some(((*key)?, header.clone(), std::mem::take(text)))
        });
        placings.insert(
            row.number,
            taken
                .filter(|(_, header, text)| !text.is_empty() && text != header)
                .collect::<Vec<_>>(),
        );
    }
    let (mut findings, numbers): (Vec<Finding>, Vec<usize>) =
        (Vec::new(), table.rows[header + 1..].iter().map(|row| row.number).collect());
    let plain = DescriptionReader { defaults: <_>::default(), ..reader.clone() };
    let sheet = columns::Sheet::new(table, header, 0, &profile, &plain, &mut findings)?;
    let (entities, mut described) = (Entities::default(), sheet.rows.iter().peekable());
    let row = |number: usize| {
        let cells = described.next_if(|row| row.number == number).map(|row| sheet.cells(row));
        let place = Location { row: Some(number), ..sheet.origin.clone() };
        let entry = row::build(&profile, &entities, &cells.unwrap_or_default(), place);
        ContentsRow { entry, cells: placings.remove(&number).unwrap_or_default() }
    };
    let rows = numbers.into_iter().map(row).filter(|row| row.entry.filled + row.cells.len() > 0);
    Ok(Contents { rows: rows.collect(), findings })
}

/// The index of the first of the top rows that names most columns, and how many it names.
fn find_header(rows: &[Row]) -> Option<(usize, usize)> {
    let count = |(index, row): (usize, &Row)| {
        let keys = row.cells.iter().filter(|cell| key(cell).is_some()).count();
        let is_known =
            |cell: &&String| folded(cell) == "title" || MarkColumn::named(cell).is_some();
        let others = row.cells.iter().filter(is_known).count();
        (keys > 0 && row.filled() > 1).then_some((index, keys + others))
    };
    rows.iter()
        .take(MAX_CAPTIONS)
        .enumerate()
        .filter_map(count)
        .rev()
        .max_by_key(|(_, known)| *known)
}

/// What follows in brackets, as in "Start (m:ss)", is only a reminder.
fn key(header: &str) -> Option<Key> {
    let name = folded(header.split(['(', '[']).next().filter(|name| name.len() < 40)?);
    let known = HEADERS.iter().find(|(_, names)| names.split(',').any(|own| folded(own) == name));
    known.map(|(key, _)| *key)
}

fn near_miss(header: &str) -> Option<&'static str> {
    nearest(header, HEADERS.iter().filter_map(|(_, names)| names.split(',').next()))
        .filter(|meant| strsim::damerau_levenshtein(&folded(header), &folded(meant)) == 1)
}
