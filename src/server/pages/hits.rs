//! The search inside an object, as its own page shows it.

use askama::Template;

use crate::catalog::{CachedObject, Canvas, Found};
use crate::media::passage::{Snippet, Spot};
use crate::object::Time;
use crate::publish::with_query;
use crate::search::Query;
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::wording::{count, thousands};

/// So many hits are listed at a time.
const WINDOW: usize = 200;

#[derive(Template)]
#[template(path = "hits.html")]
pub struct Hits {
    /// Of the object's page.
    url: String,
    autocomplete: String,
    typed: String,
    summary: String,
    pub listed: Vec<Hit>,
    earlier: Option<String>,
    later: Option<String>,
}

pub struct Hit {
    pub canvas: Canvas,
    pub time: Time,
    /// On its canvas, one for each line.
    pub boxes: Vec<[u32; 4]>,
    url: String,
    label: String,
    snippet: Snippet,
}

impl Hits {
    /// The list has the first hit on `shown` or after it, unless the reader has asked for another part of it.
    pub fn new(ask: &RequestContext, entry: &CachedObject, shown: Option<Canvas>) -> Result<Self> {
        let (object, urls, typed) =
            (&entry.object, ask.links(), ask.parameter("q").unwrap_or_default());
        let query = Query::parse(&typed).map_err(HttpError::BadRequest)?;
        let all = if query.terms.is_empty() {
            Vec::new()
        } else {
            ask.catalog().find(entry, &query, None)?
        };
        let total: usize = all.iter().map(Found::hits).sum();
        let before: usize =
            all.iter().take_while(|found| Some(found.canvas) < shown).map(Found::hits).sum();
        let first = if total <= WINDOW {
            0
        } else {
            ask.number("hit").map_or(before, |hit| hit.saturating_sub(1)).min(total - 1)
        };
        let inside = |url| with_query(url, [("q", &*typed)]);
        let mut hits = Vec::new();
        for (found, passage, places) in
            ask.catalog().locate(entry, &all, &(first..first + WINDOW))?
        {
            for bytes in places {
                let (mut time, mut boxes) = (None, Vec::new());
                for (_, spot) in passage.lines(&bytes) {
                    match spot {
                        Spot::Area(area) => boxes.push(area.xywh()),
                        Spot::Span(start, _) => time = time.or(Some(start)),
                        Spot::Unknown => {}
                    }
                }
                let (url, label) = match found.canvas {
                    Canvas::Page(index) => {
                        (urls.page(&object.id, index), format!("Page {}", object.page_label(index)))
                    }
                    Canvas::Track(index) => {
                        let file = (object.tracks.len() > 1)
                            .then(|| crate::publish::track_label(object, index));
                        let label: Vec<String> = file
                            .into_iter()
                            .chain(time.map(|time| time.floor().to_string()))
                            .collect();
                        (urls.moment(&object.id, index, time.unwrap_or_default()), label.join(", "))
                    }
                };
                let snippet = Snippet::new(&passage.text, &[bytes]);
                hits.push(Hit {
                    canvas: found.canvas,
                    time: time.unwrap_or_default(),
                    boxes,
                    url: inside(url),
                    label,
                    snippet,
                });
            }
        }
        let from = |hit: usize| {
            with_query(inside(urls.object(&object.id)), [("hit", &*(hit + 1).to_string())])
        };
        Ok(Self {
            url: urls.object(&object.id),
            autocomplete: urls.autocomplete(&object.id),
            summary: match total {
                _ if typed.is_empty() => String::new(),
                0 => "Nothing was found.".to_owned(),
                1..=WINDOW => count(total, "hit"),
                _ => format!(
                    "{}–{} of {}",
                    thousands(first + 1),
                    thousands(first + hits.len()),
                    count(total, "hit")
                ),
            },
            earlier: (first > 0).then(|| from(first.saturating_sub(WINDOW))),
            later: (first + WINDOW < total).then(|| from(first + WINDOW)),
            listed: hits,
            typed,
        })
    }
}

impl Hit {
    /// For the script.
    fn data(&self) -> serde_json::Value {
        match self.canvas {
            Canvas::Page(page) => serde_json::json!({ "page": page.0, "boxes": self.boxes }),
            Canvas::Track(track) => {
                serde_json::json!({ "track": track.0, "time": self.time.seconds() })
            }
        }
    }
}
