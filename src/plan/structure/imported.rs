//! The parts and the labels that a METS document gives, now that its masters have been read.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::placed_part::sort_by_place;
use super::{Inventory, Label};
use crate::finding::{Code, Finding};
use crate::mets::foreign::Stretch;
use crate::object::{PageIdx, Part, Span, TrackIdx};
use crate::source::struct_map::{LogicalDiv, PhysicalDiv, StructMap};
use crate::wording::count;

/// A spot's pages, and its span with whether the document states that.
type Extent = (Range<usize>, Option<(Span, bool)>);

impl StructMap {
    /// Sets the labels that nothing else has set, and returns the parts.
    pub(super) fn apply(
        &self,
        inventory: &Inventory<'_>,
        labels: &mut [Label],
        findings: &mut Vec<Finding>,
    ) -> Vec<Part> {
        let masters =
            inventory.uses.iter().enumerate().filter(|(index, what)| what.master == Some(*index));
        let masters: HashMap<&String, usize> =
            masters.map(|(index, _)| (&inventory.members[index].key, index)).collect();
        let mut beyond = 0;
        let mut extent = |spot: &PhysicalDiv| {
            let master = *masters.get(&spot.key)?;
            let all = inventory.pages_of(master);
            let pages = spot
                .frame
                .and_then(|frame| all.clone().nth(frame))
                .map_or(all, |page| page..page + 1);
            for label in
                labels[pages.clone()].iter_mut().take(1).filter(|label| label.text.is_none())
            {
                label.text.clone_from(&spot.label);
            }
            let span = inventory.track_of(master).map(|track| {
                let whole = inventory.span_of(track);
                let cut = |Stretch { start, end }| Span {
                    track,
                    start: start.min(whole.end),
                    end: end.unwrap_or(whole.end).min(whole.end),
                };
                beyond += usize::from(spot.time.is_some_and(|time| {
                    time.end.unwrap_or(time.start) > whole.end + crate::object::Time::SECOND
                }));
                (spot.time.map_or(whole, cut), spot.time.is_some())
            });
            Some((pages, span))
        };
        let extents: Vec<Option<Extent>> =
            self.spots.iter().map(|spot| extent(spot.as_ref()?)).collect();
        if beyond > 0 {
            let message = format!(
                "The document has {} past the end of a recording. Each is cut short, or left out.",
                count(beyond, "time segment")
            );
            findings.push(
                Finding::warning(Code::MetsUnused, &self.document, message)
                    .with_fix("Check that each recording is whole, and is the one that is meant."),
            );
        }
        // A page with no label goes by its place, which must not pass for a printed number.
        if labels.iter().zip(1..).any(|(label, place)| {
            label
                .text
                .as_ref()
                .and_then(|text| text.parse::<u32>().ok())
                .is_some_and(|number| number != place)
        }) {
            labels.iter_mut().zip(1..).for_each(|(label, place): (_, usize)| {
                _ = label.text.get_or_insert_with(|| format!("[{place}]"));
            });
        }
        parts(&self.parts, &extents)
    }
}

fn parts(branches: &[LogicalDiv], extents: &[Option<Extent>]) -> Vec<Part> {
    let part = |branch: &LogicalDiv| {
        let own = || branch.spots.iter().flat_map(|range| &extents[range.clone()]).flatten();
        let inner = parts(&branch.branches, extents);
        let mut pages: Vec<PageIdx> = own()
            .flat_map(|(pages, _)| pages.clone().map(PageIdx))
            .chain(inner.iter().flat_map(|part| part.pages.iter().copied()))
            .collect();
        pages.sort_unstable();
        pages.dedup();
        // A link to a whole recording says less than a time in it does.
        let spans = || own().filter_map(|(_, span)| *span);
        let timed: HashSet<TrackIdx> =
            spans().filter(|(_, is_stated)| *is_stated).map(|(span, _)| span.track).collect();
        let spans = spans().filter(|(span, is_stated)| {
            span.start < span.end && (*is_stated || !timed.contains(&span.track))
        });
        let spans = Span::covering(
            spans
                .map(|(span, _)| span)
                .chain(inner.iter().flat_map(|part| part.spans.iter().copied())),
        );
        (!pages.is_empty() || !spans.is_empty()).then(|| Part {
            id: branch.id.clone(),
            pages,
            spans,
            parts: inner,
            is_withheld: false,
        })
    };
    let mut all: Vec<Part> = branches.iter().filter_map(part).collect();
    sort_by_place(&mut all, |part| (&part.spans, &part.pages));
    all
}
