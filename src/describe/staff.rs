//! Lists the values of a staff record, which holds what the public record of an object leaves out.

use std::collections::{BTreeSet, HashSet};

use super::profile::{Column, Profile, Use};
use super::{Statement, mods, statements};
use crate::object::Element;

/// Returns the values that staff wrote for themselves, on the object and on its parts.
///
/// Values from structural columns, such as `File`, `Parent` and `Hide`, are left out.
pub fn staff_values(staff_record: &Element) -> Vec<Statement> {
    let mut values = values_with_parts(staff_record);

    let labels: BTreeSet<String> = values.iter().map(|value| value.label.clone()).collect();
    let labels: Vec<String> = labels.into_iter().collect();
    let profile = Profile::default_profile();
    let columns = profile.columns(&labels, 0);
    let structural_headers: HashSet<&String> = columns
        .iter()
        .filter(|column| is_structural(column))
        .map(|column| &column.header)
        .collect();

    values.retain(|value| !structural_headers.contains(&value.label));
    values
}

/// Returns the statements of a public or a staff record, followed by those of all its parts.
pub fn values_with_parts(record: &Element) -> Vec<Statement> {
    let top_level = record.elements().filter(|child| !is_part(child)).cloned();
    let mut values = statements(&mods::empty().with_children(top_level));

    values.extend(record.elements().filter(|child| is_part(child)).flat_map(values_with_parts));
    values
}

/// Returns whether a note is an exported copy of a cell that led to a file, such as "File: 1.tif".
pub fn is_copy_of_file_cell(note: &str) -> bool {
    let Some((label, text)) = note.split_once(": ") else { return false };
    let profile = Profile::default_profile();

    // A part's first value stands under the part's name, which is often that of its file.
    let is_file_of_part = text
        .rsplit(['/', '\\'])
        .next()
        .and_then(|name| name.strip_prefix(label))
        .is_some_and(|rest| rest.starts_with('.'));
    let column = &profile.columns(&[label.to_owned()], 0)[0];

    is_file_of_part
        || (is_structural(column) && column.marks.is_none() && !column.is_for(Use::Attachment))
}

/// Returns whether a column only leads to files or other rows, or marks rows, and describes
/// nothing.
fn is_structural(column: &Column<'_>) -> bool {
    let has_use = column.field.is_some_and(|field| field.is_staff_only() && !field.uses.is_empty());

    column.marks.is_some() || (has_use && !column.is_for(Use::PageText))
}

/// Returns whether `element` holds the values of a part. In a public record that is a constituent.
/// In a staff record it is a `relatedItem` that has notes and no type.
fn is_part(element: &Element) -> bool {
    let has_notes = element.name.local == "relatedItem" && element.find("note").is_some();

    mods::is_constituent(element) || (has_notes && element.get("type").is_none())
}
