//! Makes the rows of one object and its parts, with the cells that are no part of a record: access,
//! staff notes, files, and which row is whose parent.

use std::collections::HashSet;

use super::record_cells::record_row;
use super::{HIDE_HEADER, Row};
use crate::describe::mods;
use crate::describe::profile::Field;
use crate::describe::staff::staff_values;
use crate::export::Scope;
use crate::object::{Access, FileGroup, FileIdx, Level, Object, Part, WithheldBy};

/// Returns the row of an object, and then those of its parts, each before its children.
///
/// `fields` are those that may be given the values of a record.
pub fn object_rows(object: &Object, fields: &[&Field], scope: Scope) -> Vec<Row> {
    let mut row = record_row(&object.record, object, fields);
    row.add("Recto ID", object.id.as_str());
    add_access(&mut row, object.access);
    if scope == Scope::All {
        add_staff_notes(&mut row, object);
    }
    add_preview_and_downloads(&mut row, object);
    add_withheld_files(&mut row, object, WithheldBy::Cell);

    let mut rows = Vec::new();

    if object.origin.as_ref().is_some_and(|origin| origin.is_whole) {
        // The folder gives the masters again, and the parts too, whether they came from subfolders,
        // a contents sheet or a record. But no part has a row that could mark its files.
        add_folder(&mut row, object);
        add_withheld_files(&mut row, object, WithheldBy::Mark);
    } else {
        // Each master is named once. The object's row has those that no part has taken.
        let mut named_masters = HashSet::new();
        rows = part_rows(object, fields, &mut named_masters);

        let track_masters = object.tracks.iter().map(|track| track.master);
        let page_masters = object.pages.iter().map(|page| page.master);
        add_masters(&mut row, object, track_masters.chain(page_masters), &mut named_masters);
    }

    // The parts' `Parent` cells refer to this.
    if !rows.is_empty() {
        row.add("Row number", object.id.as_str());
    }

    rows.insert(0, row);
    rows
}

/// Returns the rows of an object's parts, each before its children. The masters that they name are
/// added to `named_masters`.
///
/// A part gets no row if the record does not describe it, or if it is only a stretch of a track.
/// Then neither do the parts below it.
fn part_rows(object: &Object, fields: &[&Field], named_masters: &mut HashSet<FileIdx>) -> Vec<Row> {
    let constituents = mods::constituents(&object.record);
    let mut rows = Vec::new();

    // Each part that is still to come, with the `Row number` of its parent. The next is last.
    let mut pending: Vec<(String, &Part)> =
        object.parts.iter().rev().map(|part| (object.id.to_string(), part)).collect();

    while let Some((parent_number, part)) = pending.pop() {
        let Some(record) = constituents.get(part.id.as_str()) else { continue };
        if !has_only_whole_tracks(object, part) {
            continue;
        }

        let mut row = record_row(record, object, fields);
        row.add("Parent", &parent_number);
        if part.is_withheld {
            row.add(HIDE_HEADER, "yes");
        }

        // A master is named by the innermost part that has it.
        let masters_below: HashSet<FileIdx> =
            part.parts.iter().flat_map(|child| part_masters(object, child)).collect();
        let masters = part_masters(object, part).filter(|file| !masters_below.contains(file));
        add_masters(&mut row, object, masters, named_masters);

        if !part.parts.is_empty() {
            let row_number = format!("{}#{}", object.id, rows.len() + 1);
            row.add("Row number", &row_number);
            pending.extend(part.parts.iter().rev().map(|child| (row_number.clone(), child)));
        }

        rows.push(row);
    }

    rows
}

fn has_only_whole_tracks(object: &Object, part: &Part) -> bool {
    part.spans.iter().all(|span| span.length() == object.duration(&object.tracks[span.track]))
}

/// Returns the masters of a part's tracks, and then those of its pages.
fn part_masters(object: &Object, part: &Part) -> impl Iterator<Item = FileIdx> {
    let track_masters = part.spans.iter().map(|span| object.tracks[span.track].master);
    let page_masters = part.pages.iter().map(|page| object.pages[*page].master);

    track_masters.chain(page_masters)
}

/// Adds the level, unless it is open, and the embargo. A withdrawn object is given as private.
fn add_access(row: &mut Row, access: Access) {
    let level = if access.is_withdrawn { Level::Private } else { access.level };

    if level != Level::Open {
        row.add("Access", level.name());
    }
    if let Some(day) = access.embargo {
        row.add("Embargo", &day.to_string());
    }
}

/// Adds each staff-only value as a staff note. One from another column keeps that column's label.
fn add_staff_notes(row: &mut Row, object: &Object) {
    for value in object.staff_record.iter().flat_map(staff_values) {
        if value.label == "Staff note" {
            row.add("Staff note", &value.text);
        } else {
            row.add("Staff note", &format!("{}: {}", value.label, value.text));
        }
    }
}

fn add_preview_and_downloads(row: &mut Row, object: &Object) {
    if let Some(preview) = &object.preview {
        row.add("Thumbnail", object.files[preview.master].path.source_name());
    }

    for file in object.files_in(FileGroup::Attachment) {
        if file.public && file.version_of.is_none() && file.withheld.is_none() {
            row.add("Download", file.path.source_name());
        }
    }
}

/// Names the files that are withheld for this `reason` in a column that withholds them again.
///
/// What a file's name, a setting or a part's row withholds needs no such cell.
fn add_withheld_files(row: &mut Row, object: &Object, reason: WithheldBy) {
    for file in object.files.iter().filter(|file| file.withheld == Some(reason)) {
        row.add("Other file", file.path.source_name());
    }
}

/// Names those `masters` that no row has named yet, with the folder that they are in.
fn add_masters(
    row: &mut Row,
    object: &Object,
    masters: impl Iterator<Item = FileIdx>,
    named_masters: &mut HashSet<FileIdx>,
) {
    for master in masters {
        let is_new = named_masters.insert(master);
        if is_new {
            row.add("File", object.files[master].path.source_name());
        }
    }

    if row.has("File") {
        add_folder(row, object);
    }
}

/// Names the folder that the object's files came from, if that is known.
fn add_folder(row: &mut Row, object: &Object) {
    if let Some(origin) = &object.origin {
        row.add("Folder", &origin.folder);
    }
}
