//! Rows for which no file was found. Their objects may be in the store, and their limits hold there.

use super::Row;
use crate::describe::mods;
use crate::describe::values::access;
use crate::finding::Location;
use crate::object::{Element, WithheldBy};
use crate::source::names;

/// A row, with the rows of its parts, whose scans are not in the source.
#[derive(Debug)]
pub struct AbsentRow {
    pub place: Location,
    pub title: String,
    /// Whether it is commented out with `#`.
    pub is_comment: bool,
    /// Its `Recto ID`.
    pub stated_id: Option<String>,
    pub identifier: Option<String>,
    /// The paths that it and its parts give for their files, with `/` between their names.
    pub paths: Vec<String>,
    /// A record of nothing but the conditions of access in these rows.
    pub conditions: Element,
    /// The names of the files that these rows withhold.
    pub withheld_names: Vec<(String, WithheldBy)>,
}

impl AbsentRow {
    /// Reads the row at `top` and all below it.
    pub(super) fn of(rows: &[Row], top: usize) -> Self {
        let entry = &rows[top].entry;
        let mut absent = Self {
            place: entry.place.clone(),
            title: mods::title(&entry.record),
            is_comment: entry.is_comment(),
            stated_id: entry.package.clone(),
            identifier: entry.identifiers.first().map(|id| names::stem(id).to_owned()),
            paths: Vec::new(),
            conditions: mods::empty(),
            withheld_names: Vec::new(),
        };

        for row in super::family(rows, top) {
            absent.paths.extend(row.own_names().iter().map(|name| name.replace('\\', "/")));
            absent.withheld_names.extend(row.withheld_names.iter().cloned());

            for condition in access::conditions(&row.entry.record) {
                absent.conditions.push(condition.clone());
            }
        }

        absent
    }
}
