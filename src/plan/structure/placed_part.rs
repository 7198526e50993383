//! A part of an object while its pages and times are being worked out.

use crate::object::{Element, PageIdx, Span, Time, TrackIdx};
use crate::source::draft::DraftPart;

/// A part with the pages and the times that it covers, which are known once the masters' headers
/// have been read.
#[derive(Debug, Default)]
pub struct PlacedPart {
    /// What the part is called in the source. Its ID is made from this.
    pub name: String,
    /// What readers see it called.
    pub title: String,
    /// The description that came with the part, if any.
    pub record: Option<Element>,
    /// The files that are directly in the part, as indexes among the object's files.
    pub files: Vec<usize>,
    /// Its pages, with those of its parts.
    pub pages: Vec<PageIdx>,
    /// Its stretches of time, with those of its parts.
    pub spans: Vec<Span>,
    /// The parts directly below it.
    pub parts: Vec<PlacedPart>,
    /// Whether its row is marked, as with `Hide` = yes.
    pub is_withheld: bool,
}

impl From<DraftPart> for PlacedPart {
    /// Makes a part from a draft's, with no pages or times yet.
    fn from(part: DraftPart) -> Self {
        Self {
            name: part.name,
            title: part.title,
            record: part.record,
            files: part.files,
            pages: Vec::new(),
            spans: Vec::new(),
            parts: part.parts.into_iter().map(Self::from).collect(),
            is_withheld: part.is_withheld,
        }
    }
}

impl PlacedPart {
    /// Makes a part that has only a title, which is also its name.
    pub fn titled(title: String) -> Self {
        Self { name: title.clone(), title, ..Self::default() }
    }

    /// Returns this part and all below it, each before its children.
    pub fn flatten(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];

        std::iter::from_fn(move || {
            let next = stack.pop()?;
            stack.extend(next.parts.iter().rev());
            Some(next)
        })
    }

    /// Whether this part, or any below it, has a description.
    pub fn is_described(&self) -> bool {
        self.flatten().any(|part| part.record.is_some())
    }

    /// Whether the part has any page or time.
    pub fn is_placed(&self) -> bool {
        !self.pages.is_empty() || !self.spans.is_empty()
    }

    /// Widens the part to cover the pages and times of the parts directly below it.
    pub fn cover_children(&mut self) {
        self.pages.extend(self.parts.iter().flat_map(|part| &part.pages));
        self.pages.sort_unstable();
        self.pages.dedup();

        let spans_below = self.parts.iter().flat_map(|part| &part.spans);
        self.spans = Span::covering(self.spans.iter().chain(spans_below).copied());
    }

    /// Sorts the parts directly below it by where they start.
    pub fn sort_children(&mut self) {
        sort_by_start(&mut self.parts, |part| (&part.spans, &part.pages));
    }
}

/// Sorts parts by where they start: first those with times, and then those with pages.
///
/// A part with neither stays after the one before it. `extent` gives a part's spans and pages.
pub fn sort_by_start<T>(parts: &mut [T], extent: impl Fn(&T) -> (&Vec<Span>, &Vec<PageIdx>)) {
    let mut latest_start = None;

    parts.sort_by_cached_key(|part| {
        let (spans, pages) = extent(part);

        if let Some(span) = spans.first() {
            latest_start = Some(Start::InTrack(span.track, span.start));
        } else if let Some(page) = pages.first() {
            latest_start = Some(Start::OnPage(*page));
        }

        latest_start
    });
}

/// Where a part starts. Every time sorts before every page.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Start {
    InTrack(TrackIdx, Time),
    OnPage(PageIdx),
}
