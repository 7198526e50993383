//! What the constituents of a supplied record say of where they are.

use super::inventory::Inventory;
use super::locate::{Labels, Scope};
use super::outline::Axis;
use crate::describe::mods;
use crate::describe::values::folded;
use crate::object::{Element, PageIdx, Part};
use crate::xml::ns;

/// What a constituent may share with a file or a folder, the surest first.
pub fn names(constituent: &Element) -> Vec<String> {
    let addresses = constituent.children("location").flat_map(|location| location.children("url"));
    let pieces = mods::main_title(constituent).into_iter().flat_map(Element::elements);
    let stated = [
        constituent.get_in(ns::XLINK, "href"),
        constituent.get("ID"),
        constituent.get("displayLabel"),
    ];
    (constituent.children("identifier").chain(addresses).map(Element::text))
        .chain(stated.into_iter().flatten().map(str::to_owned))
        .chain([mods::title(constituent)])
        .chain(pieces.filter(|piece| piece.name.local != "nonSort").map(Element::text))
        .filter(|name| !name.is_empty())
        .collect()
}

/// The members that constituents name, in the record's order.
pub fn tracks_named(record: &Element, inventory: &Inventory<'_>) -> Vec<usize> {
    let constituents = record
        .descendants()
        .filter(|element| inventory.tracks.len() > 1 && mods::is_constituent(element));
    let named = constituents
        .filter_map(|constituent| files(constituent).find_map(|name| inventory.find(&name)));
    named.filter(|named| !named.is_folder).flat_map(|named| named.members).collect()
}

/// The pages or the time in its `part/extent`, or else those of the files that it names.
pub fn extent(constituent: &Element, scope: &Scope<'_>, labels: &Labels) -> Part {
    let mut regions: Vec<_> = files(constituent).filter_map(|name| scope.region(&name)).collect();
    let stated =
        constituent.children("part").flat_map(|part| part.children("extent")).find_map(|extent| {
            let (unit, start) =
                (folded(extent.get("unit").unwrap_or_default()), extent.text_at("start")?);
            let axis = if unit.starts_with("page") { Axis::Pages } else { Axis::Time };
            let locate = |text: &str| {
                let text = match axis {
                    Axis::Pages => format!("p. {text}"),
                    Axis::Time if unit == "minutes" && !text.contains(':') => format!("{text}m"),
                    Axis::Time => text.to_owned(),
                };
                scope.locate(&text, regions.first(), Some(axis), labels).ok()
            };
            let mut region = locate(&start)?;
            region.range.end = extent
                .text_at("end")
                .map_or(Some(region.range.end), |end| Some(locate(&end)?.range.end))?;
            Some(region)
        });
    regions = stated.map_or(regions, |region| vec![region]);
    let ranges = |axis: Axis| {
        regions.iter().filter(move |region| region.axis == axis).map(|region| region.range.clone())
    };
    Part {
        pages: ranges(Axis::Pages).flatten().map(|page| PageIdx(page as usize)).collect(),
        spans: ranges(Axis::Time).flat_map(|range| scope.inventory.spans(&range)).collect(),
        ..Part::default()
    }
}

/// A bare number is a movement's or a catalogue's, and names no file.
fn files(constituent: &Element) -> impl Iterator<Item = String> {
    names(constituent)
        .into_iter()
        .filter(|name| name.starts_with('0') || name.parse::<u32>().is_err())
}
