//! Takes the parts and the page labels from another system's METS, once its masters have been read.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::labels::bracket_unlabelled_pages;
use super::placed_part::sort_by_start;
use super::{Inventory, Label};
use crate::finding::{Code, Finding};
use crate::mets::foreign::TimeRange;
use crate::object::{PageIdx, Part, Span, Time, TrackIdx};
use crate::source::struct_map::{LogicalDiv, PhysicalDiv, StructMap};
use crate::wording::count;

/// Where one physical div of the document lies in the object.
struct PlacedDiv {
    /// The positions of its pages, from 0.
    pages: Range<usize>,
    /// Its span, if it is all or some of a recording.
    span: Option<Span>,
    /// Whether the document gives a start and an end, and not just the recording.
    has_times: bool,
    /// Whether those times run more than a second past the end of the recording.
    overruns: bool,
}

/// Sets the page labels that nothing else has set, and returns the document's parts.
pub fn apply(
    struct_map: &StructMap,
    inventory: &Inventory<'_>,
    labels: &mut [Label],
    findings: &mut Vec<Finding>,
) -> Vec<Part> {
    let placed_divs = place_divs(struct_map, inventory, labels);

    let overrun_count = placed_divs.iter().flatten().filter(|div| div.overruns).count();
    if overrun_count > 0 {
        let message = format!(
            "The document has {} past the end of a recording. Each is cut short, or left out.",
            count(overrun_count, "time segment")
        );
        findings.push(
            Finding::warning(Code::MetsUnused, &struct_map.document, message)
                .with_fix("Check that each recording is whole, and is the one that is meant."),
        );
    }

    if labels.iter().zip(1..).any(|(label, number)| is_other_number(label, number)) {
        bracket_unlabelled_pages(labels);
    }

    make_parts(&struct_map.parts, &placed_divs)
}

/// Places each physical div of the document, and gives its label to its first page. A div gives
/// `None` if it is no page or track of the object.
fn place_divs(
    struct_map: &StructMap,
    inventory: &Inventory<'_>,
    labels: &mut [Label],
) -> Vec<Option<PlacedDiv>> {
    let masters_by_key: HashMap<&String, usize> = (0..inventory.uses.len())
        .filter(|file| inventory.uses[*file].master == Some(*file))
        .map(|file| (&inventory.files[file].key, file))
        .collect();

    let placed_divs = struct_map.physical_divs.iter().map(|div| {
        let div = div.as_ref()?;
        let placed = place_div(div, *masters_by_key.get(&div.key)?, inventory);

        if let Some(label) = labels[placed.pages.clone()].first_mut()
            && label.text.is_none()
        {
            label.text.clone_from(&div.label);
        }

        Some(placed)
    });

    placed_divs.collect()
}

/// Finds the pages or the span that a div has in its master.
fn place_div(div: &PhysicalDiv, master: usize, inventory: &Inventory<'_>) -> PlacedDiv {
    let all_pages = inventory.pages_of(master);
    let frame_page = div.frame.and_then(|frame| all_pages.clone().nth(frame));
    let pages = frame_page.map_or(all_pages, |page| page..page + 1);

    let whole = inventory.track_of(master).map(|track| inventory.whole_span(track));
    let Some((whole, TimeRange { start, end })) = whole.zip(div.time) else {
        return PlacedDiv { pages, span: whole, has_times: false, overruns: false };
    };

    let span = Span {
        track: whole.track,
        start: start.min(whole.end),
        end: end.unwrap_or(whole.end).min(whole.end),
    };
    let overruns = end.unwrap_or(start) > whole.end + Time::SECOND;

    PlacedDiv { pages, span: Some(span), has_times: true, overruns }
}

/// Whether a label is a number, and not the one that its page has in the order.
fn is_other_number(label: &Label, page_number: u32) -> bool {
    let printed = label.text.as_ref().and_then(|text| text.parse::<u32>().ok());

    printed.is_some_and(|printed| printed != page_number)
}

/// Makes a part of each logical div that has any page or time, and sorts them by their starts.
fn make_parts(divs: &[LogicalDiv], placed_divs: &[Option<PlacedDiv>]) -> Vec<Part> {
    let mut parts: Vec<Part> = divs.iter().filter_map(|div| make_part(div, placed_divs)).collect();
    sort_by_start(&mut parts, |part| (&part.spans, &part.pages));

    parts
}

fn make_part(div: &LogicalDiv, placed_divs: &[Option<PlacedDiv>]) -> Option<Part> {
    let linked = div.physical_divs.iter().flat_map(|range| &placed_divs[range.clone()]).flatten();
    let children = make_parts(&div.parts, placed_divs);

    let mut pages: Vec<PageIdx> =
        linked.clone().flat_map(|placed| placed.pages.clone()).map(PageIdx).collect();
    pages.extend(children.iter().flat_map(|child| &child.pages));
    pages.sort_unstable();
    pages.dedup();

    let spans_below = children.iter().flat_map(|child| &child.spans).copied();
    let spans = Span::covering(linked_spans(linked).chain(spans_below));

    if pages.is_empty() && spans.is_empty() {
        return None;
    }

    Some(Part { id: div.id.clone(), pages, spans, parts: children, is_withheld: false })
}

/// Returns the spans of the physical divs that a part is linked to, except empty ones.
///
/// A link to a whole recording says less than a time in it does, and is dropped if there are both.
fn linked_spans<'a>(
    linked: impl Iterator<Item = &'a PlacedDiv> + Clone,
) -> impl Iterator<Item = Span> {
    let timed_tracks: HashSet<TrackIdx> = linked
        .clone()
        .filter(|div| div.has_times)
        .filter_map(|div| Some(div.span?.track))
        .collect();

    linked
        .filter_map(move |div| {
            div.span.filter(|span| div.has_times || !timed_tracks.contains(&span.track))
        })
        .filter(|span| span.start < span.end)
}
