//! A part as a range.

use std::collections::{HashMap, HashSet};

use recto_iiif::presentation::{Kind, Resource};

use super::wording;
use crate::access::ObjectView;
use crate::describe::{self, mods};
use crate::object::{Element, PageIdx, Part, Span, Time};
use crate::publish::{Medium, Urls};

/// Where an item comes among the canvases: the number of its page or track, and a time.
type Position = (usize, Time);

/// Those of the medium that `urls` has.
pub fn all(
    object: &ObjectView,
    is_part: &dyn Fn(&Element) -> bool,
    urls: Urls<'_>,
) -> Vec<Resource> {
    let constituents = mods::constituents(&object.record);
    let ranges: Vec<Resource> = object
        .parts
        .iter()
        .filter_map(|part| of(object, part, &constituents, is_part, urls))
        .collect();
    // Universal Viewer plays only what the first range at the top holds.
    if urls.medium == Some(Medium::Tracks) && ranges.len() > 1 {
        let whole = Resource::new(Kind::Range, urls.ranges(&object.id));
        return vec![whole.with_label(wording::label(&object.record)).with_items(ranges)];
    }
    ranges
}

/// None for a part with no page and no time, since a range needs an item.
fn of(
    object: &ObjectView,
    part: &Part,
    constituents: &HashMap<&str, &Element>,
    is_part: &dyn Fn(&Element) -> bool,
    urls: Urls<'_>,
) -> Option<Resource> {
    let (plays, page_at) =
        (urls.medium == Some(Medium::Tracks), |page: PageIdx| (page.0, Time::ZERO));
    let below: HashSet<&PageIdx> = part.parts.iter().flat_map(|inner| &inner.pages).collect();
    let pages = part.pages.iter().filter(|page| !plays && !below.contains(page));
    let pages =
        pages.map(|page| (page_at(*page), urls.canvas(&object.id, &object.pages[*page].name)));
    let spans = own_spans(part).into_iter().filter(|_| plays).map(|Span { track, start, end }| {
        let canvas = urls.canvas(&object.id, &object.tracks[track].name);
        ((track.0, start), format!("{canvas}#t={},{}", start.seconds(), end.seconds()))
    });
    let mut items: Vec<(Position, Resource)> = pages
        .chain(spans)
        .map(|(position, id)| (position, Resource::new(Kind::Canvas, id)))
        .collect();
    items.extend(part.parts.iter().filter_map(|inner| {
        let timed = inner.spans.first().filter(|_| plays).map(|span| (span.track.0, span.start));
        Some((
            timed.or(inner.pages.first().copied().map(page_at))?,
            of(object, inner, constituents, is_part, urls)?,
        ))
    }));
    items.sort_by_key(|(position, _)| *position);
    let record = constituents.get(part.id.as_str()).filter(|_| !items.is_empty())?;
    let mut range = Resource::new(Kind::Range, urls.range(&object.id, &part.id))
        .with_label(wording::label(record));
    let fields = describe::fields(record, is_part);
    range.metadata = if fields.len() > 1 { wording::metadata(&fields) } else { Vec::new() };
    Some(range.with_items(items.into_iter().map(|(_, item)| item)))
}

/// What it has before and after its parts. A pause between two of them is no item.
fn own_spans(part: &Part) -> Vec<Span> {
    let below = Span::covering(part.parts.iter().flat_map(|inner| inner.spans.iter().copied()));
    let own = |span: &Span| match below.binary_search_by_key(&span.track, |inner| inner.track) {
        Ok(index) => {
            let ends = [
                Span { end: below[index].start, ..*span },
                Span { start: below[index].end, ..*span },
            ];
            ends.into_iter().filter(|rest| rest.length() > Time::SECOND).collect()
        }
        Err(_) => vec![*span],
    };
    part.spans.iter().flat_map(own).collect()
}
