//! The tree that rows form: collections hold objects, and objects hold parts.
//!
//! Rows are kept in one list, and refer to their parents and children by index.

use std::cmp::Reverse;

use super::Row;
use crate::describe::values::access;
use crate::describe::{DescriptionEntry, Model, mods};
use crate::object::{Collection, Element, ascii_slug};
use crate::source::name_index::Target;

/// Fills in every row's children: those that name it as their parent, and then those whose files
/// lie in its folder.
pub fn link_children(rows: &mut [Row]) {
    for index in 0..rows.len() {
        if let Some(parent) = rows[index].entry.parent {
            rows[parent].children.push(index);
        }
    }
    adopt_by_folder(rows);

    // The files in a collection's folder are left for its objects to claim.
    for row in rows.iter_mut().filter(|row| row.entry.model == Model::Collection) {
        row.targets.retain(|(_, target)| !target.is_folder());
    }
}

/// Returns the row's parent, unless that is a collection. Only a part has such a row.
pub fn containing_row(rows: &[Row], index: usize) -> Option<usize> {
    rows[index].entry.parent.filter(|parent| rows[*parent].entry.model != Model::Collection)
}

/// Returns the row of the object that the row at `index` is, or is a part of.
pub fn object_row(rows: &[Row], mut index: usize) -> usize {
    while let Some(parent) = containing_row(rows, index) {
        index = parent;
    }
    index
}

/// Iterates over the row at `top` and all the rows below it, each before its children.
pub fn subtree(rows: &[Row], top: usize) -> impl Iterator<Item = &Row> {
    let mut pending = vec![top];

    std::iter::from_fn(move || {
        let row = &rows[pending.pop()?];
        pending.extend(row.children.iter().rev());
        Some(row)
    })
}

/// Copies the access limits of all the collections above a row into that row's record.
pub fn inherit_access(rows: &mut [Row], index: usize) {
    let limits: Vec<Element> = lineage(rows, index)
        .skip(1)
        .flat_map(|row| rows[row].entry.record.children("accessCondition"))
        .filter(|condition| access::is_limit(condition))
        .cloned()
        .collect();

    for limit in limits {
        rows[index].entry.record.push(limit);
    }
}

/// Returns the collections that a row is or is in, the outermost first.
///
/// Each has an id made from its row alone, which does not yet include the ids of those above it.
pub fn collection_chain(rows: &[Row], index: usize) -> Vec<Collection> {
    let mut chain: Vec<Collection> = lineage(rows, index)
        .map(|row| &rows[row].entry)
        .filter(|entry| entry.model == Model::Collection)
        .map(to_collection)
        .collect();

    chain.reverse();
    chain
}

/// Iterates over `index`, then its parent, and so on up to a row that has no parent.
fn lineage(rows: &[Row], index: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(index), |row| rows[*row].entry.parent)
}

/// Makes the collection that a row describes. Its id is from its identifier, or else its title.
fn to_collection(entry: &DescriptionEntry) -> Collection {
    let title = mods::title(&entry.record);
    let id = ascii_slug(entry.identifiers.first().unwrap_or(&title));

    Collection { id, title, parent: None }
}

/// Makes a row without a parent the child of the row whose folder holds its first file or folder.
/// This is how Archivematica's sheets give parts.
fn adopt_by_folder(rows: &mut [Row]) {
    let mut targets: Vec<(Target, usize)> = rows
        .iter()
        .enumerate()
        .filter_map(|(index, row)| Some((row.content().next()?.clone(), index)))
        .collect();

    // In this order a folder comes right before all that it holds.
    targets.sort_by_key(|(target, _)| {
        let depth = target.folder_depth.unwrap_or(usize::MAX);
        (target.files.start, Reverse(target.files.end), depth)
    });

    // The folders around the current target, the outermost first, each with its row.
    let mut enclosing: Vec<(Target, usize)> = Vec::new();
    for (target, index) in targets {
        enclosing.retain(|(folder, _)| folder.files.end >= target.files.end);

        if let Some(&(_, parent)) = enclosing.iter().rfind(|(folder, _)| *folder != target) {
            adopt(rows, parent, index);
        }

        // Of two rows that name one folder, the first gets the children.
        let is_repeated = enclosing.last().is_some_and(|(folder, _)| *folder == target);
        if target.is_folder() && !is_repeated {
            enclosing.push((target, index));
        }
    }
}

/// Makes one row the child of another, unless it has a parent or would become its own ancestor.
fn adopt(rows: &mut [Row], parent: usize, child: usize) {
    if rows[child].entry.parent.is_some() || lineage(rows, parent).any(|row| row == child) {
        return;
    }

    rows[child].entry.parent = Some(parent);
    rows[parent].children.push(child);
}
