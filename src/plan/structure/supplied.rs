//! Reads what the constituents of a supplied record say about where they are in the object.

use super::inventory::Inventory;
use super::labels::PagesByLabel;
use super::locate::{Region, Scope};
use super::outline::Axis;
use crate::describe::mods;
use crate::describe::values::folded;
use crate::object::{Element, PageIdx, Part};
use crate::xml::ns;

/// Returns the texts of a constituent that may be the name of a file or a folder, the surest first.
pub fn possible_names(constituent: &Element) -> Vec<String> {
    let mut names: Vec<String> = constituent.children("identifier").map(Element::text).collect();

    let urls = constituent.children("location").flat_map(|location| location.children("url"));
    names.extend(urls.map(Element::text));

    let attributes = [
        constituent.get_in(ns::XLINK, "href"),
        constituent.get("ID"),
        constituent.get("displayLabel"),
    ];
    names.extend(attributes.into_iter().flatten().map(str::to_owned));

    let title_pieces = mods::main_title(constituent).into_iter().flat_map(Element::elements);
    names.push(mods::title(constituent));
    names.extend(title_pieces.filter(|piece| piece.name.local != "nonSort").map(Element::text));

    names.retain(|name| !name.is_empty());
    names
}

/// Returns the files that constituents name, in the record's order. It returns none unless there
/// are several tracks to put in order.
pub fn named_recordings(record: &Element, inventory: &Inventory<'_>) -> Vec<usize> {
    if inventory.tracks.len() <= 1 {
        return Vec::new();
    }

    record
        .descendants()
        .filter(|element| mods::is_constituent(element))
        .filter_map(|constituent| file_names(constituent).find_map(|name| inventory.find(&name)))
        .filter(|named| !named.is_folder)
        .flat_map(|named| named.masters)
        .collect()
}

/// Returns a part with the pages or the time in a constituent's `part/extent`, or else with those
/// of the files that it names. The part is empty if the constituent tells neither.
pub fn locate(constituent: &Element, scope: &Scope<'_>, labels: &PagesByLabel) -> Part {
    let files: Vec<Region> =
        file_names(constituent).filter_map(|name| scope.region(&name)).collect();
    let stated = constituent
        .children("part")
        .flat_map(|part| part.children("extent"))
        .find_map(|extent| read_extent(extent, files.first(), scope, labels));

    let mut part = Part::default();
    for region in stated.map_or(files, |region| vec![region]) {
        match region.axis {
            Axis::Pages => part.pages.extend(region.range.map(|page| PageIdx(page as usize))),
            Axis::Time => part.spans.extend(scope.inventory.spans(&region.range)),
        }
    }

    part
}

/// Reads an `extent` with a `start` and perhaps an `end`, which count in the file `within`.
fn read_extent(
    extent: &Element,
    within: Option<&Region>,
    scope: &Scope<'_>,
    labels: &PagesByLabel,
) -> Option<Region> {
    let unit = folded(extent.get("unit").unwrap_or_default());
    let axis = if unit.starts_with("page") { Axis::Pages } else { Axis::Time };

    let start = as_cell(&extent.text_at("start")?, axis, &unit);
    let mut region = scope.locate(&start, within, Some(axis), labels).ok()?;

    if let Some(end) = extent.text_at("end") {
        let end = as_cell(&end, axis, &unit);
        region.range.end = scope.locate(&end, within, Some(axis), labels).ok()?.range.end;
    }

    Some(region)
}

/// Writes the start or the end of an `extent` as a contents sheet would have it. A page in a record
/// is a printed number.
fn as_cell(value: &str, axis: Axis, unit: &str) -> String {
    match axis {
        Axis::Pages => format!("p. {value}"),
        Axis::Time if unit == "minutes" && !value.contains(':') => format!("{value}m"),
        Axis::Time => value.to_owned(),
    }
}

/// Returns a constituent's possible names, except bare numbers. Such a number is a movement's or a
/// catalogue's, and names no file unless it starts with a zero.
fn file_names(constituent: &Element) -> impl Iterator<Item = String> {
    possible_names(constituent)
        .into_iter()
        .filter(|name| name.starts_with('0') || name.parse::<u32>().is_err())
}
