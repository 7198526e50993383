//! Reads from a record when and where its object is from, in forms that can be sorted and mapped.

use recto_iiif::presentation::Place;

use super::values::{coordinates, date};
use crate::object::Element;

/// The MODS date elements, starting with the one most likely to date the object itself.
const DATE_ELEMENTS: [&str; 6] =
    ["dateCreated", "dateIssued", "dateCaptured", "dateOther", "copyrightDate", "displayDate"];

/// Returns the earliest and the latest day, month or year that the object can be from, such as
/// `("1930", "1939")`.
///
/// The date of the original outranks that of the record, which may be the date of the scan. A
/// related item of no type is the last resort.
pub fn period(record: &Element) -> Option<(String, String)> {
    let originals =
        record.children("relatedItem").filter(|item| item.get("type") == Some("original"));
    let untyped_items = record.children("relatedItem").filter(|item| item.get("type").is_none());

    originals
        .chain([record])
        .chain(untyped_items)
        .find_map(|item| DATE_ELEMENTS.into_iter().find_map(|name| period_from(item, name)))
}

/// Returns the start of the object's [`period`] as IIIF's `navDate`, such as
/// "1930-01-01T00:00:00Z".
///
/// Returns `None` for a year before the common era, which `navDate` cannot hold.
pub fn nav_date(record: &Element) -> Option<String> {
    let (start, _) = period(record)?;

    // A year or a month is filled up to its first day.
    let padded = format!("{start}-01-01");
    let day: jiff::civil::Date = padded.get(.."yyyy-mm-dd".len())?.parse().ok()?;
    if day.year() <= 0 {
        return None;
    }
    Some(format!("{day}T00:00:00Z"))
}

/// Returns the points and boxes of all `coordinates` elements in `record`. One that repeats the one
/// before it is left out.
pub fn places(record: &Element) -> Vec<Place> {
    let mut places: Vec<Place> = record
        .descendants()
        .filter(|element| element.name.local == "coordinates")
        .flat_map(|element| coordinates::parse(&element.text()))
        .collect();

    places.dedup();
    places
}

/// Returns the period that the date elements called `name` cover, in a record or a related item.
fn period_from(item: &Element, name: &str) -> Option<(String, String)> {
    let dates: Vec<&Element> =
        item.children("originInfo").flat_map(|origin| origin.children(name)).collect();

    // A date in words can be read in several ways. In an encoded one, that has been settled.
    let encoded = dates
        .iter()
        .copied()
        .filter(|date| date.get("encoding").is_some() || date.get("point").is_some());
    bounds(encoded).or_else(|| bounds(dates.into_iter()))
}

/// Returns the earliest and the latest bound of those `dates` that can be read.
fn bounds<'a>(dates: impl Iterator<Item = &'a Element>) -> Option<(String, String)> {
    let mut bounds: Vec<String> = dates
        .filter_map(|element| date::parse(&element.text(), None))
        .flat_map(|date| [date.earliest, date.latest])
        .flatten()
        .collect();

    // As text alone, negative years would sort backwards.
    bounds.sort_by_key(|bound| (date::year(bound), bound.clone()));

    let earliest = bounds.first()?.clone();
    let latest = bounds.pop()?;
    Some((earliest, latest))
}
