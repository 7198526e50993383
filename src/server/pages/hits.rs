//! The search inside an object, as the object's page shows it: a search box and a list of hits.

use std::ops::Range;

use askama::Template;

use crate::access::ObjectView;
use crate::catalog::{CachedObject, Canvas, TextHits};
use crate::media::passage::{Passage, Snippet, TextPosition};
use crate::object::{PageIdx, Time};
use crate::publish::{self, Urls, with_query};
use crate::search::Query;
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::wording::{count, thousands};

/// The most hits that are listed at a time.
const MAX_LISTED: usize = 200;

/// The search box of an object, with the hits of the reader's query.
#[derive(Template)]
#[template(path = "hits.html")]
pub struct HitList {
    /// The URL of the object's page, to which the search box submits.
    object_url: String,
    autocomplete_url: String,
    /// The query as the reader typed it.
    query_text: String,
    /// A line such as "201–400 of 950 hits".
    summary: String,
    hits: Vec<Hit>,
    /// The URL that lists the hits before these, if there are any.
    earlier_url: Option<String>,
    /// The URL that lists the hits after these, if there are any.
    later_url: Option<String>,
}

/// One place where the query was found.
pub struct Hit {
    /// The page or the track that it is in.
    pub canvas: Canvas,
    /// When its caption starts. It is zero for a page, or for a transcript without times.
    pub time: Time,
    /// Its x, y, width and height on a page, once for each line that it runs over.
    boxes: Vec<[u32; 4]>,
    url: String,
    /// Where it is, such as "Page 12" or "3:05".
    label: String,
    snippet: Snippet,
}

impl HitList {
    /// Searches an object for the request's `?q=`.
    ///
    /// If there are too many hits to list, the list starts at the one that `?hit=` names, or else
    /// at the first that is on the `shown` canvas or after it.
    pub fn new(
        context: &RequestContext,
        cached: &CachedObject,
        shown: Option<Canvas>,
    ) -> Result<Self> {
        let object = &cached.object;
        let urls = context.links();

        let query_text = context.parameter("q").unwrap_or_default();
        let query = Query::parse(&query_text).map_err(HttpError::BadRequest)?;
        let all_found = if query.terms.is_empty() {
            Vec::new()
        } else {
            context.catalog().search_object(cached, &query, None)?
        };

        let total: usize = all_found.iter().map(TextHits::count).sum();
        let first = if total <= MAX_LISTED {
            0
        } else {
            wanted_first_hit(context, &all_found, shown).min(total - 1)
        };
        let wanted = first..first + MAX_LISTED;

        let mut hits = Vec::new();
        for (found, passage, byte_ranges) in
            context.catalog().locate_hits(cached, &all_found, &wanted)?
        {
            for bytes in byte_ranges {
                hits.push(Hit::new(object, found.canvas, &passage, bytes, &query_text, urls));
            }
        }

        let mut list = Self {
            object_url: urls.object(&object.id),
            autocomplete_url: urls.autocomplete(&object.id),
            summary: summary(&query_text, first..first + hits.len(), total),
            query_text,
            hits,
            earlier_url: None,
            later_url: None,
        };
        if first > 0 {
            list.earlier_url = Some(list.url_starting_at(first.saturating_sub(MAX_LISTED)));
        }
        if wanted.end < total {
            list.later_url = Some(list.url_starting_at(wanted.end));
        }

        Ok(list)
    }

    /// Returns the first hit that is listed.
    pub fn first(&self) -> Option<&Hit> {
        self.hits.first()
    }

    /// Returns the x, y, width and height of each box that marks a listed hit on a page.
    pub fn boxes_on(&self, page: PageIdx) -> Vec<[u32; 4]> {
        let hits_on_page = self.hits.iter().filter(|hit| hit.canvas == Canvas::Page(page));

        hits_on_page.flat_map(|hit| hit.boxes.iter().copied()).collect()
    }

    /// Returns the URL of the same search, listed from the hit with this index.
    fn url_starting_at(&self, index: usize) -> String {
        let number = (index + 1).to_string();

        with_query(self.object_url.clone(), [("q", self.query_text.as_str()), ("hit", &number)])
    }
}

impl Hit {
    /// Makes the hit that covers these bytes of a canvas's text.
    fn new(
        object: &ObjectView,
        canvas: Canvas,
        passage: &Passage,
        bytes: Range<usize>,
        query_text: &str,
        urls: Urls<'_>,
    ) -> Self {
        let mut time = None;
        let mut boxes = Vec::new();
        for (_, spot) in passage.lines(&bytes) {
            match spot {
                TextPosition::Area(area) => boxes.push(area.xywh()),
                TextPosition::Span(start, _) => time = time.or(Some(start)),
                TextPosition::Unknown => {}
            }
        }

        let url = match canvas {
            Canvas::Page(page) => urls.page(&object.id, page),
            Canvas::Track(track) => urls.moment(&object.id, track, time.unwrap_or_default()),
        };

        Self {
            canvas,
            time: time.unwrap_or_default(),
            boxes,
            url: with_query(url, [("q", query_text)]),
            label: hit_label(object, canvas, time),
            snippet: Snippet::new(&passage.text, &[bytes]),
        }
    }

    /// Returns what the page's script needs to show the hit. Pages and tracks count from 0.
    fn script_data(&self) -> serde_json::Value {
        match self.canvas {
            Canvas::Page(page) => serde_json::json!({ "page": page.0, "boxes": self.boxes }),
            Canvas::Track(track) => {
                serde_json::json!({ "track": track.0, "time": self.time.seconds() })
            }
        }
    }
}

/// Returns the index of the hit at which a long list should start. It may lie past the last hit.
fn wanted_first_hit(
    context: &RequestContext,
    all_found: &[TextHits],
    shown: Option<Canvas>,
) -> usize {
    match (context.number("hit"), shown) {
        (Some(number), _) => number.saturating_sub(1),
        (None, Some(shown)) => {
            all_found.iter().take_while(|found| found.canvas < shown).map(TextHits::count).sum()
        }
        (None, None) => 0,
    }
}

/// Returns the line that says how many hits there are, and which of them are `listed`.
fn summary(query_text: &str, listed: Range<usize>, total: usize) -> String {
    if query_text.is_empty() {
        return String::new();
    }

    match total {
        0 => "Nothing was found.".to_owned(),
        1..=MAX_LISTED => count(total, "hit"),
        _ => format!(
            "{}–{} of {}",
            thousands(listed.start + 1),
            thousands(listed.end),
            count(total, "hit")
        ),
    }
}

/// Says where a hit is: on which page, or at what time. It names the track if there are several.
fn hit_label(object: &ObjectView, canvas: Canvas, time: Option<Time>) -> String {
    match canvas {
        Canvas::Page(page) => format!("Page {}", object.page_label(page)),
        Canvas::Track(track) => {
            let mut pieces = Vec::new();
            if object.tracks.len() > 1 {
                pieces.push(publish::track_label(object, track));
            }
            pieces.extend(time.map(|time| time.floor().to_string()));

            pieces.join(", ")
        }
    }
}
