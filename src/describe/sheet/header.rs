//! Finds the header row of a table, which may stand below some rows of captions.

use std::collections::HashSet;
use std::sync::Arc;

use super::table::Row;
use crate::describe::DescriptionReader;
use crate::describe::profile::{self, Profile, Use};
use crate::describe::row::OBJECT;

/// How many rows from the top are searched for the header.
pub const MAX_HEADER_ROW: usize = 30;

/// A cell of this many bytes or more is too long to be a header.
const HEADER_LEN_LIMIT: usize = 200;

/// The row of a table that names its columns.
pub struct Header {
    /// The row's index among the table's rows.
    pub index: usize,
    /// The reader's profile, or else the one that suits this row best.
    pub profile: Arc<Profile>,
    /// How many different fields of the profile the row names.
    pub known_fields: usize,
    /// Whether one of the columns holds the object's title.
    pub has_title: bool,
}

/// Finds the header of a table about `entity`: the first of the top rows that names most fields.
pub fn find_header(reader: &DescriptionReader, rows: &[Row], entity: usize) -> Option<Header> {
    let top_rows = 0..rows.len().min(MAX_HEADER_ROW);
    let candidates = top_rows.filter_map(|index| read_as_header(reader, rows, index, entity));

    // `max_by_key` returns the last of equals.
    candidates.rev().max_by_key(|header| header.known_fields)
}

/// Returns how many fields the header among `rows` names, or 0 if there is no header.
pub fn count_known_fields(reader: &DescriptionReader, rows: &[Row]) -> usize {
    find_header(reader, rows, OBJECT).map_or(0, |header| header.known_fields)
}

/// Returns whether a header is one slip away from `Title`, as `Titel` is. A shorter word, such as
/// `Tile`, does not count.
pub fn is_misspelt_title(header: &str) -> bool {
    header.len() >= "title".len()
        && strsim::damerau_levenshtein(&header.to_lowercase(), "title") == 1
}

/// Reads the row at `index` as a header. Returns `None` if it names too few fields to be one.
fn read_as_header(
    reader: &DescriptionReader,
    rows: &[Row],
    index: usize,
    entity: usize,
) -> Option<Header> {
    let cells: Vec<String> = rows[index]
        .cells
        .iter()
        .map(|cell| if cell.len() < HEADER_LEN_LIMIT { cell.clone() } else { String::new() })
        .collect();
    let profile = reader.profile.clone().unwrap_or_else(|| profile::pick(&cells));

    let columns = profile.columns(&cells, entity);
    let fields = columns.iter().filter_map(|column| column.field.map(std::ptr::from_ref));
    let known_fields = fields.collect::<HashSet<_>>().len();
    let has_title = columns.iter().any(|column| column.is_for(Use::Title));

    let is_header = match known_fields {
        0 => false,
        // Further down, a lone "Title" is a value, as in a list of fields or of page labels.
        1 => rows[..index].iter().all(|above| above.count_filled() < 2),
        _ => true,
    };
    if is_header { Some(Header { index, profile, known_fields, has_title }) } else { None }
}
