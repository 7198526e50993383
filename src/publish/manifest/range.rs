//! An object's parts as IIIF ranges, which make its table of contents.

use std::collections::{HashMap, HashSet};

use recto_iiif::presentation::{Kind, Resource};

use super::wording;
use crate::access::ObjectView;
use crate::describe::{self, mods};
use crate::object::{Element, PageIdx, Part, Span, Time, TrackIdx};
use crate::publish::{Medium, Urls};

/// Returns the outermost ranges of the manifest that has an object's pages or its tracks.
pub fn ranges(
    object: &ObjectView,
    medium: Medium,
    is_part: &dyn Fn(&Element) -> bool,
    urls: Urls<'_>,
) -> Vec<Resource> {
    let constituents = mods::constituents(&object.record);
    let writer = RangeWriter { object, medium, constituents, is_part, urls };
    let ranges: Vec<Resource> = object.parts.iter().filter_map(|part| writer.range(part)).collect();

    // Universal Viewer plays only what the first range at the top holds.
    if medium == Medium::Tracks && ranges.len() > 1 {
        let whole = Resource::new(Kind::Range, urls.ranges(&object.id));
        return vec![whole.with_label(wording::label(&object.record)).with_items(ranges)];
    }

    ranges
}

/// Where an item of a range starts, by which the items are sorted. One range has only one kind.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Start {
    /// At a page.
    Page(PageIdx),
    /// At a time in a track.
    Moment(TrackIdx, Time),
}

/// Writes the ranges of one manifest.
struct RangeWriter<'a> {
    object: &'a ObjectView,
    /// The kind of canvas that the manifest has.
    medium: Medium,
    /// The record of each part, by the part's id.
    constituents: HashMap<&'a str, &'a Element>,
    /// Tells the parts in a record, which its description leaves out.
    is_part: &'a dyn Fn(&Element) -> bool,
    urls: Urls<'a>,
}

impl RangeWriter<'_> {
    /// Returns the range of a part, with those of the parts below it.
    ///
    /// Returns `None` if the part has nothing in this medium, since a range needs an item.
    fn range(&self, part: &Part) -> Option<Resource> {
        let mut items = match self.medium {
            Medium::Pages => self.page_items(part),
            Medium::Tracks => self.span_items(part),
        };
        for child in &part.parts {
            items.extend(self.start(child).zip(self.range(child)));
        }
        if items.is_empty() {
            return None;
        }
        items.sort_by_key(|(start, _)| *start);

        let record = self.constituents.get(part.id.as_str())?;
        let mut range = Resource::new(Kind::Range, self.urls.range(&self.object.id, &part.id))
            .with_label(wording::label(record));

        // A lone field is the title, which the label already gives.
        let fields = describe::fields(record, self.is_part);
        if fields.len() > 1 {
            range.metadata = wording::metadata(&fields);
        }

        Some(range.with_items(items.into_iter().map(|(_, item)| item)))
    }

    /// Returns where a part starts, or `None` if it has nothing in this medium.
    fn start(&self, part: &Part) -> Option<Start> {
        match self.medium {
            Medium::Pages => part.pages.first().copied().map(Start::Page),
            Medium::Tracks => part.spans.first().map(|span| Start::Moment(span.track, span.start)),
        }
    }

    /// Returns a canvas for each page of a part that is in no part below it.
    fn page_items(&self, part: &Part) -> Vec<(Start, Resource)> {
        let in_children: HashSet<&PageIdx> =
            part.parts.iter().flat_map(|child| &child.pages).collect();

        let mut items = Vec::new();
        for &page in part.pages.iter().filter(|page| !in_children.contains(page)) {
            let id = self.urls.canvas(&self.object.id, &self.object.pages[page].name);
            items.push((Start::Page(page), Resource::new(Kind::Canvas, id)));
        }

        items
    }

    /// Returns a stretch of a canvas for each span of a part that is in no part below it.
    fn span_items(&self, part: &Part) -> Vec<(Start, Resource)> {
        let mut items = Vec::new();

        for Span { track, start, end } in spans_outside_children(part) {
            let canvas = self.urls.canvas(&self.object.id, &self.object.tracks[track].name);
            let id = format!("{canvas}#t={},{}", start.seconds(), end.seconds());
            items.push((Start::Moment(track, start), Resource::new(Kind::Canvas, id)));
        }

        items
    }
}

/// Returns the time that a part has before and after the parts below it, in each track.
///
/// A pause between two of those parts does not count, nor does a remainder of a second or less.
fn spans_outside_children(part: &Part) -> Vec<Span> {
    let covered = Span::covering(part.parts.iter().flat_map(|child| child.spans.iter().copied()));

    let mut spans = Vec::new();
    for &span in &part.spans {
        let Ok(index) = covered.binary_search_by_key(&span.track, |cover| cover.track) else {
            spans.push(span);
            continue;
        };

        let before = Span { end: covered[index].start, ..span };
        let after = Span { start: covered[index].end, ..span };
        spans.extend([before, after].into_iter().filter(|rest| rest.length() > Time::SECOND));
    }

    spans
}
