//! An object's parts and page labels, from whatever the staff have: a contents sheet, cue sheets,
//! marks in recordings, folders, files, rows, and the constituents of a record.

mod chapters;
mod constituents;
mod contents;
mod imported;
mod inventory;
mod labels;
mod locate;
mod outline;
mod placed_part;
mod supplied;
mod withheld;

use std::collections::HashSet;

pub use inventory::Inventory;
pub use labels::Label;
pub use withheld::HeldBack;

use crate::describe::values::folded;
use crate::describe::{Contents, mods};
use crate::finding::Finding;
use crate::object::{Element, PageIdx, Part, Span, TrackIdx};
use crate::source::draft::DraftPart;
use crate::source::struct_map::StructMap;
use placed_part::PlacedPart;

pub struct Structure {
    pub parts: Vec<Part>,
    /// One for each page.
    pub labels: Vec<Label>,
    /// The members that are tracks, in the order in which they play.
    pub tracks: Vec<usize>,
    pub held_back: HeldBack,
}

/// Makes each part a constituent of `record`. Each of `sheets` comes with the member that it is.
pub fn build(
    record: &mut Element,
    parts: Vec<DraftPart>,
    mut sheets: Vec<(usize, Contents)>,
    outline: Option<StructMap>,
    mut inventory: Inventory<'_>,
    findings: &mut Vec<Finding>,
) -> Structure {
    let mut labels = vec![Label::default(); inventory.pages];
    let mut held_back = HeldBack::default();
    // A contents sheet is the staff's own word, and outranks the parts in a METS document.
    let imported = outline.map(|outline| outline.apply(&inventory, &mut labels, findings));
    if let Some(parts) = imported.filter(|parts| !parts.is_empty() && sheets.is_empty()) {
        return Structure { parts, labels, tracks: inventory.tracks.raw, held_back };
    }

    let parts: Vec<PlacedPart> = parts.into_iter().map(PlacedPart::from).collect();
    let mut records =
        parts.iter().flat_map(PlacedPart::all).flat_map(|part| &part.record).chain([&*record]);
    if !sheets.is_empty()
        || !inventory.tracks.is_empty()
        || records.any(|own| own.elements().any(mods::is_constituent))
    {
        inventory.learn_names();
    }
    drop(records);
    let cues = chapters::cue_sheets(&inventory, findings);
    let mut named: Vec<usize> = sheets
        .iter()
        .flat_map(|(member, sheet)| contents::tracks_named(sheet, &inventory.scope(*member)))
        .collect();
    named.extend(cues.iter().flat_map(|cue| &cue.files));
    named.extend(supplied::tracks_named(record, &inventory));
    inventory.put_in_order(&named);

    let mut root = PlacedPart { parts, ..PlacedPart::default() };
    let below: HashSet<usize> = root.all().flat_map(|part| &part.members).copied().collect();
    root.members = (0..inventory.members.len()).filter(|member| !below.contains(member)).collect();
    place(&mut root, &inventory);

    let mut told = HashSet::new();
    sheets.sort_by_key(|(member, _)| {
        std::cmp::Reverse(inventory.members[*member].key.matches('/').count())
    });
    for (member, sheet) in sheets {
        let scope = inventory.scope(member);
        let parts = contents::parts(sheet, &scope, &mut labels, &mut held_back, findings);
        told.extend(parts.iter().flat_map(|part| &part.spans).map(|span| span.track));
        join(part_for(&mut root, &inventory.members[member].key), parts);
    }
    chapters::describe_whole(record, &cues, findings);
    chapters::add(&mut root, &cues, &inventory, &mut told, findings);
    let parts = constituents::attach_constituents(
        record,
        root.parts,
        &inventory.whole(),
        &labels,
        findings,
    );
    held_back.add_parts(&parts);
    Structure { parts, labels, tracks: inventory.tracks.raw, held_back }
}

/// Gives each part the pages and the tracks that its files are.
fn place(part: &mut PlacedPart, inventory: &Inventory<'_>) {
    part.parts.iter_mut().for_each(|inner| place(inner, inventory));
    part.pages =
        part.members.iter().flat_map(|member| inventory.pages_of(*member)).map(PageIdx).collect();
    let tracks = part.members.iter().filter_map(|member| inventory.track_of(*member));
    part.spans = tracks.map(|track| inventory.span_of(track)).collect();
    part.take_in_parts();
}

/// The part whose folder holds the member with that key, or the nearest above it.
fn part_for<'a>(part: &'a mut PlacedPart, key: &str) -> &'a mut PlacedPart {
    let inner = key.split_once('/').and_then(|(folder, rest)| {
        Some((part.parts.iter().position(|inner| inner.name == folder)?, rest))
    });
    match inner {
        Some((index, rest)) => part_for(&mut part.parts[index], rest),
        None => part,
    }
}

/// A contents sheet says better than folders do what the parts are. A folder or a row stays a part
/// if the sheet passes over it, or if it has a description that would be lost.
fn join(host: &mut PlacedPart, mut listed: Vec<PlacedPart>) {
    let pages: HashSet<PageIdx> =
        listed.iter().flat_map(|part| part.pages.iter().copied()).collect();
    let tracks: HashSet<TrackIdx> =
        listed.iter().flat_map(|part| &part.spans).map(|span| span.track).collect();
    let mut by_extent = std::collections::HashMap::new();
    let mut open: Vec<&mut PlacedPart> = listed.iter_mut().collect();
    for (index, old) in host.parts.iter().enumerate().filter(|(_, old)| old.is_placed()) {
        by_extent.entry((old.pages.clone(), old.spans.clone())).or_insert(index);
    }
    let mut old: Vec<Option<PlacedPart>> = host.parts.drain(..).map(Some).collect();
    while let Some(part) = open.pop().filter(|_| !by_extent.is_empty()) {
        let extent: (Vec<PageIdx>, Vec<Span>) = (part.pages.clone(), part.spans.clone());
        if let Some(same) = by_extent.remove(&extent).and_then(|index| old[index].take()) {
            part.is_withheld |= same.is_withheld;
            if let Some(record) = same.record {
                mods::absorb(part.record.get_or_insert_with(mods::empty), record);
            }
            let is_kept = |inner: &PlacedPart| part.parts.is_empty() || inner.is_described();
            let kept: Vec<PlacedPart> = same.parts.into_iter().filter(is_kept).collect();
            part.parts.extend(kept);
            if folded(&same.title) == folded(&part.title) {
                part.name = same.name;
            }
        }
        open.extend(&mut part.parts);
    }
    let is_kept = |part: &PlacedPart| {
        part.is_described()
            || !(part.pages.iter().any(|page| pages.contains(page))
                || part.spans.iter().any(|span| tracks.contains(&span.track)))
    };
    listed.extend(old.into_iter().flatten().filter(is_kept));
    host.parts = listed;
}
