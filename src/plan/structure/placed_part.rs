//! A part of an object while its pages and times are being worked out.

use crate::object::{Element, PageIdx, Span};
use crate::source::draft::DraftPart;

/// A part with the pages and the times that it covers, which are known once the masters' headers
/// have been read.
#[derive(Debug, Default)]
pub struct PlacedPart {
    /// What the part is called in the source. Its ID is made from this.
    pub name: String,
    pub title: String,
    /// The part's own description, if it has one.
    pub record: Option<Element>,
    /// The part's own files, as indexes into the draft's files.
    pub members: Vec<usize>,
    /// Its pages, with those of its parts.
    pub pages: Vec<PageIdx>,
    /// Its stretches of time, with those of its parts.
    pub spans: Vec<Span>,
    pub parts: Vec<PlacedPart>,
    /// Whether its row is marked, as with `Hide` = yes.
    pub is_withheld: bool,
}

impl From<DraftPart> for PlacedPart {
    /// The same part, with no pages or times yet.
    fn from(part: DraftPart) -> Self {
        Self {
            name: part.name,
            title: part.title,
            record: part.record,
            members: part.files,
            pages: Vec::new(),
            spans: Vec::new(),
            parts: part.parts.into_iter().map(Self::from).collect(),
            is_withheld: part.is_withheld,
        }
    }
}

impl PlacedPart {
    /// This part and all below it, each before its own.
    pub fn all(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let next = stack.pop()?;
            stack.extend(next.parts.iter().rev());
            Some(next)
        })
    }

    pub fn is_described(&self) -> bool {
        self.all().any(|part| part.record.is_some())
    }

    pub fn is_placed(&self) -> bool {
        !self.pages.is_empty() || !self.spans.is_empty()
    }

    /// Adds the pages and the times of its parts to its own.
    pub fn take_in_parts(&mut self) {
        self.pages.extend(self.parts.iter().flat_map(|part| &part.pages));
        self.pages.sort_unstable();
        self.pages.dedup();
        let below = self.parts.iter().flat_map(|part| &part.spans);
        self.spans = Span::covering(self.spans.iter().chain(below).copied());
    }

    pub fn sort_parts(&mut self) {
        sort_by_place(&mut self.parts, |part| (&part.spans, &part.pages));
    }
}

/// Those with times first, and then those with pages. One with neither stays after its neighbour.
pub fn sort_by_place<T>(parts: &mut [T], extent: impl Fn(&T) -> (&Vec<Span>, &Vec<PageIdx>)) {
    let mut last = None;
    parts.sort_by_cached_key(|part| {
        let (spans, pages) = extent(part);
        let timed = spans.first().map(|span| (0, span.track.0, span.start));
        last = timed.or(pages.first().map(|page| (1, page.0, <_>::default()))).or(last);
        last
    });
}
