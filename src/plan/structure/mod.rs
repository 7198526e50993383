//! Works out an object's parts, its page labels and the order of its tracks.
//!
//! These come from whatever the staff have: a contents sheet, cue sheets, marks in recordings,
//! folders, files, rows, the constituents of a record, or another system's METS. [`build`] makes
//! every part a constituent of the record, and then reads the parts back from that.

mod chapters;
mod constituents;
mod contents;
mod cue_sheets;
mod imported;
mod inventory;
mod labels;
mod levels;
mod locate;
mod matching;
mod merge;
mod outline;
mod placed_part;
mod row_placer;
mod supplied;
#[cfg(test)]
mod tests;
mod withheld;

use std::cmp::Reverse;
use std::collections::HashSet;

pub use inventory::Inventory;
pub use labels::Label;
pub use withheld::WithheldByRows;

use crate::describe::{Contents, mods};
use crate::finding::Finding;
use crate::object::{Element, PageIdx, Part};
use crate::source::draft::DraftPart;
use crate::source::struct_map::StructMap;
use cue_sheets::MatchedCueSheet;
use placed_part::PlacedPart;

/// How an object is divided, labelled and ordered.
pub struct Structure {
    /// The outermost parts.
    pub parts: Vec<Part>,
    /// The label of each page, in reading order.
    pub labels: Vec<Label>,
    /// The master of each track, in playing order, as an index among the object's files.
    pub tracks: Vec<usize>,
    /// The pages and tracks that rows say to withhold or to show.
    pub withheld_by_rows: WithheldByRows,
}

/// Works out an object's structure, and makes each part a constituent of `record`.
///
/// `parts` are those that folders and rows give. Each of the contents `sheets` comes with its index
/// among the object's files. `outline` is the structure in an imported METS document.
pub fn build(
    record: &mut Element,
    parts: Vec<DraftPart>,
    mut sheets: Vec<(usize, Contents)>,
    outline: Option<StructMap>,
    mut inventory: Inventory<'_>,
    findings: &mut Vec<Finding>,
) -> Structure {
    let mut labels = vec![Label::default(); inventory.page_count];
    let mut withheld_by_rows = WithheldByRows::default();

    if let Some(struct_map) = outline {
        let parts = imported::apply(&struct_map, &inventory, &mut labels, findings);

        // A contents sheet is the staff's word, and outranks the parts in a METS document.
        if !parts.is_empty() && sheets.is_empty() {
            return Structure { parts, labels, tracks: inventory.tracks.raw, withheld_by_rows };
        }
    }

    let parts: Vec<PlacedPart> = parts.into_iter().map(PlacedPart::from).collect();
    if !sheets.is_empty() || !inventory.tracks.is_empty() || has_constituents(record, &parts) {
        inventory.index_names();
    }

    let cue_sheets = cue_sheets::read_all(&inventory, findings);
    inventory.reorder_tracks(&named_recordings(record, &sheets, &cue_sheets, &inventory));
    let mut root = root_part(parts, &inventory);

    // The sheets of inner folders come first, so that an outer sheet meets their parts.
    sheets.sort_by_key(|(file, _)| Reverse(inventory.files[*file].key.matches('/').count()));
    let mut covered_tracks = HashSet::new();
    for (file, sheet) in sheets {
        let scope = inventory.scope_of(file);
        let listed = contents::parts(sheet, &scope, &mut labels, &mut withheld_by_rows, findings);

        covered_tracks.extend(listed.iter().flat_map(|part| &part.spans).map(|span| span.track));
        merge::add_listed_parts(part_holding(&mut root, &inventory.files[file].key), listed);
    }

    cue_sheets::describe_object(record, &cue_sheets, findings);
    chapters::add_parts(&mut root, &cue_sheets, &inventory, covered_tracks, findings);

    let scope = inventory.whole_scope();
    let parts = constituents::attach_constituents(record, root.parts, &scope, &labels, findings);
    withheld_by_rows.add_marked_parts(&parts);

    Structure { parts, labels, tracks: inventory.tracks.raw, withheld_by_rows }
}

/// Whether the object's record, or that of any part, came with constituents.
fn has_constituents(record: &Element, parts: &[PlacedPart]) -> bool {
    let records_of_parts = parts.iter().flat_map(PlacedPart::flatten).flat_map(|part| &part.record);

    records_of_parts.chain([record]).flat_map(Element::elements).any(mods::is_constituent)
}

/// Returns the files that the contents sheets, the cue sheets and the record name, in that order.
/// Recordings play in the order in which they are first named.
fn named_recordings(
    record: &Element,
    sheets: &[(usize, Contents)],
    cue_sheets: &[MatchedCueSheet<'_>],
    inventory: &Inventory<'_>,
) -> Vec<usize> {
    let mut files = Vec::new();

    for (file, sheet) in sheets {
        files.extend(contents::named_recordings(sheet, &inventory.scope_of(*file)));
    }
    files.extend(cue_sheets.iter().flat_map(|cue_sheet| &cue_sheet.masters));
    files.extend(supplied::named_recordings(record, inventory));

    files
}

/// Makes a part that stands for the whole object. It has `parts` below it, and the files that none
/// of them has.
fn root_part(parts: Vec<PlacedPart>, inventory: &Inventory<'_>) -> PlacedPart {
    let mut root = PlacedPart { parts, ..PlacedPart::default() };

    let in_parts: HashSet<usize> = root.flatten().flat_map(|part| &part.files).copied().collect();
    root.files = (0..inventory.files.len()).filter(|file| !in_parts.contains(file)).collect();
    place_by_files(&mut root, inventory);

    root
}

/// Gives a part, and each below it, the pages and the tracks that its files are.
fn place_by_files(part: &mut PlacedPart, inventory: &Inventory<'_>) {
    for child in &mut part.parts {
        place_by_files(child, inventory);
    }

    let pages = part.files.iter().flat_map(|file| inventory.pages_of(*file));
    part.pages = pages.map(PageIdx).collect();

    let tracks = part.files.iter().filter_map(|file| inventory.track_of(*file));
    part.spans = tracks.map(|track| inventory.whole_span(track)).collect();

    part.cover_children();
}

/// Returns the part whose folder holds the file with this key, or else the nearest part above it.
fn part_holding<'a>(part: &'a mut PlacedPart, key: &str) -> &'a mut PlacedPart {
    let Some((folder, rest)) = key.split_once('/') else { return part };

    match part.parts.iter().position(|child| child.name == folder) {
        Some(index) => part_holding(&mut part.parts[index], rest),
        None => part,
    }
}
