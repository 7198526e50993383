//! When and where a record says that its object is from, in a form to compute with.

use recto_iiif::presentation::Place;

use super::values::{coordinates, date};
use crate::object::Element;

/// The likeliest to be the object's own date comes first.
const DATES: [&str; 6] =
    ["dateCreated", "dateIssued", "dateCaptured", "dateOther", "copyrightDate", "displayDate"];

/// The earliest and the latest day, month or year. An original's date outranks that of its scan.
pub fn period(record: &Element) -> Option<(String, String)> {
    let related =
        |kind| record.children("relatedItem").filter(move |item| item.get("type") == kind);
    related(Some("original")).chain([record]).chain(related(None)).find_map(|about| {
        DATES.into_iter().find_map(|name| {
            let dates: Vec<&Element> =
                about.children("originInfo").flat_map(|origin| origin.children(name)).collect();
            // Words can be read in several ways, and what is coded has been settled.
            let is_coded =
                |date: &&Element| date.get("encoding").is_some() || date.get("point").is_some();
            bounds(dates.iter().copied().filter(is_coded)).or_else(|| bounds(dates.into_iter()))
        })
    })
}

/// The start of its period, as IIIF's `navDate`, which has no year before the common era.
pub fn instant(record: &Element) -> Option<String> {
    let (start, _) = period(record)?;
    let day: jiff::civil::Date = format!("{start}-01-01").get(..10)?.parse().ok()?;
    (day.year() > 0).then(|| format!("{day}T00:00:00Z"))
}

pub fn places(record: &Element) -> Vec<Place> {
    let stated = record.descendants().filter(|element| element.name.local == "coordinates");
    let mut places: Vec<Place> =
        stated.flat_map(|element| coordinates::parse(&element.text())).collect();
    places.dedup();
    places
}

fn bounds<'a>(dates: impl Iterator<Item = &'a Element>) -> Option<(String, String)> {
    let read = dates.filter_map(|element| date::parse(&element.text(), None));
    let mut all: Vec<String> =
        read.flat_map(|date| [date.earliest, date.latest]).flatten().collect();
    all.sort_by_key(|bound| (date::year(bound), bound.clone()));
    all.first().cloned().zip(all.pop())
}
