//! Merges the parts that a contents sheet lists with those that folders and rows have made.

use std::collections::{HashMap, HashSet};

use super::placed_part::PlacedPart;
use crate::describe::mods;
use crate::describe::values::folded;
use crate::object::{PageIdx, TrackIdx};

/// Puts the parts that a contents sheet lists below `parent`, in place of those that it has.
///
/// A sheet says better than folders do what the parts are. But an existing part stays if the sheet
/// passes over it, or if it has a description that would be lost. An existing part with just the
/// pages and times of a listed one is merged into that.
pub fn add_listed_parts(parent: &mut PlacedPart, mut listed: Vec<PlacedPart>) {
    let listed_pages: HashSet<PageIdx> =
        listed.iter().flat_map(|part| &part.pages).copied().collect();
    let listed_tracks: HashSet<TrackIdx> =
        listed.iter().flat_map(|part| &part.spans).map(|span| span.track).collect();

    for part in merge_equal_parts(&mut listed, std::mem::take(&mut parent.parts)) {
        let overlaps_sheet = part.pages.iter().any(|page| listed_pages.contains(page))
            || part.spans.iter().any(|span| listed_tracks.contains(&span.track));

        if part.is_described() || !overlaps_sheet {
            listed.push(part);
        }
    }

    parent.parts = listed;
}

/// Merges each existing part into a listed part, at any depth, that has the same pages and times.
/// Returns the existing parts that are left.
fn merge_equal_parts(listed: &mut [PlacedPart], existing: Vec<PlacedPart>) -> Vec<PlacedPart> {
    let mut by_extent = HashMap::new();
    for (index, part) in existing.iter().enumerate().filter(|(_, part)| part.is_placed()) {
        by_extent.entry((part.pages.clone(), part.spans.clone())).or_insert(index);
    }

    let mut existing: Vec<Option<PlacedPart>> = existing.into_iter().map(Some).collect();
    let mut to_visit: Vec<&mut PlacedPart> = listed.iter_mut().collect();
    while !by_extent.is_empty() {
        let Some(part) = to_visit.pop() else { break };

        let index = by_extent.remove(&(part.pages.clone(), part.spans.clone()));
        let equal_part = index.and_then(|index| existing[index].take());
        if let Some(equal_part) = equal_part {
            merge_into(part, equal_part);
        }

        to_visit.extend(&mut part.parts);
    }

    existing.into_iter().flatten().collect()
}

/// Gives a listed part the mark, the description and the children of an existing one.
fn merge_into(listed: &mut PlacedPart, existing: PlacedPart) {
    listed.is_withheld |= existing.is_withheld;

    if let Some(record) = existing.record {
        mods::absorb(listed.record.get_or_insert_with(mods::empty), record);
    }

    // Where the sheet divides the part itself, only children with a description are worth keeping.
    let is_undivided = listed.parts.is_empty();
    let children = existing.parts.into_iter().filter(|child| is_undivided || child.is_described());
    listed.parts.extend(children);

    if folded(&existing.title) == folded(&listed.title) {
        listed.name = existing.name;
    }
}
