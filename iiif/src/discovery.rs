//! [Change Discovery API 1.0](https://iiif.io/api/discovery/1.0/): what has happened to a site's
//! manifests, oldest first.
//!
//! ```
//! use recto_iiif::discovery::{Activity, Change, Stream};
//!
//! let stream = Stream::new("https://example.org/activity.json", 1, 100);
//! let made = Activity::new(Change::Create, "https://example.org/manifest.json", "2026-05-04T10:00:00Z");
//!
//! let page = serde_json::to_value(stream.page(1, [made]))?;
//! assert_eq!(page["id"], serde_json::to_value(stream.collection())?["last"]["id"]);
//! assert_eq!(page["orderedItems"][0]["object"]["type"], "Manifest");
//! # Ok::<(), serde_json::Error>(())
//! ```

use std::ops::Range;

use serde::Serialize;
use serde_json::{Value, json};

/// The JSON-LD context of a stream and of its pages.
pub const CONTEXT: &str = "http://iiif.io/api/discovery/1/context.json";

/// The `type` of an activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names are the specification's own")]
pub enum Change {
    Create,
    Update,
    Delete,
}

/// One change to one manifest.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Activity(Value);

/// A list of activities in pages, whose URLs add `?page=N` to its own.
#[derive(Clone, Copy, Debug)]
pub struct Stream<'a> {
    id: &'a str,
    total: usize,
    per_page: usize,
}

#[derive(Serialize)]
struct Document {
    #[serde(rename = "@context")]
    context: &'static str,
    #[serde(flatten)]
    content: Value,
}

impl Activity {
    /// `end_time` is a date and a time, in UTC and with `Z`.
    #[must_use]
    pub fn new(change: Change, manifest: &str, end_time: &str) -> Self {
        Self(
            json!({ "type": change, "object": { "id": manifest, "type": "Manifest" }, "endTime": end_time }),
        )
    }
}

impl<'a> Stream<'a> {
    /// A stream of `total` activities. It has a page even if there are none.
    #[must_use]
    pub fn new(id: &'a str, total: usize, per_page: usize) -> Self {
        Self { id, total, per_page: per_page.max(1) }
    }

    /// The indexes of the activities on a page, which counts from 1. None where there is no such page.
    #[must_use]
    pub fn range(&self, page: usize) -> Option<Range<usize>> {
        (1..=self.pages())
            .contains(&page)
            .then(|| (page - 1) * self.per_page..page.saturating_mul(self.per_page).min(self.total))
    }

    /// The document at the stream's own URL.
    #[must_use]
    pub fn collection(&self) -> impl Serialize + use<> {
        let content = json!({ "id": self.id, "type": "OrderedCollection", "totalItems": self.total, "first": self.link(1), "last": self.link(self.pages()) });
        Document { context: CONTEXT, content }
    }

    /// The document of a page, given the activities of its [`Stream::range`].
    #[must_use]
    pub fn page<I: IntoIterator<Item = Activity>>(
        &self,
        page: usize,
        activities: I,
    ) -> impl Serialize + use<I> {
        let mut content = self.link(page);
        content["partOf"] = json!({ "id": self.id, "type": "OrderedCollection" });
        content["startIndex"] = self.range(page).unwrap_or_default().start.into();
        content["orderedItems"] = activities.into_iter().map(|activity| activity.0).collect();
        for (key, other) in [("prev", page.saturating_sub(1)), ("next", page.saturating_add(1))] {
            if self.range(other).is_some() {
                content[key] = self.link(other);
            }
        }
        Document { context: CONTEXT, content }
    }

    fn pages(&self) -> usize {
        self.total.div_ceil(self.per_page).max(1)
    }

    fn link(&self, page: usize) -> Value {
        json!({ "id": format!("{}?page={page}", self.id), "type": "OrderedCollectionPage" })
    }
}
