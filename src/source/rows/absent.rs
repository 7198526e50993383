//! Rows for which no file was found.
//!
//! The objects of such rows may be in the store from an earlier ingest, and the rows' limits on
//! access still apply to them there.

use super::Row;
use crate::describe::mods;
use crate::describe::values::access;
use crate::finding::Location;
use crate::object::{Element, WithheldBy};
use crate::source::names;

/// A row, with the rows of its parts, whose scans are not in the source.
#[derive(Debug)]
pub struct AbsentRow {
    /// Where the row is.
    pub location: Location,
    /// The title that the row gives.
    pub title: String,
    /// Whether the row is commented out with `#`.
    pub is_comment: bool,
    /// The value of the row's `Recto ID` column.
    pub stated_id: Option<String>,
    /// The row's best identifier, without any file extension.
    pub identifier: Option<String>,
    /// The paths that the row and its parts give for their files, with `/` between folders.
    pub paths: Vec<String>,
    /// A MODS record that holds only the access conditions of these rows.
    pub conditions: Element,
    /// The names of the files that these rows withhold, in comparable form, each with the reason.
    pub withheld_names: Vec<(String, WithheldBy)>,
}

impl AbsentRow {
    /// Collects what the row at index `top` and all the rows below it say.
    pub(super) fn new(rows: &[Row], top: usize) -> Self {
        let entry = &rows[top].entry;
        let mut absent = Self {
            location: entry.location.clone(),
            title: mods::title(&entry.record),
            is_comment: entry.is_comment(),
            stated_id: entry.package.clone(),
            identifier: entry.identifiers.first().map(|id| names::stem(id).to_owned()),
            paths: Vec::new(),
            conditions: mods::empty(),
            withheld_names: Vec::new(),
        };

        for row in super::subtree(rows, top) {
            absent.paths.extend(row.content_names().iter().map(|name| name.replace('\\', "/")));
            absent.withheld_names.extend(row.withheld_names.iter().cloned());

            for condition in access::conditions(&row.entry.record) {
                absent.conditions.push(condition.clone());
            }
        }

        absent
    }
}
