//! [Change Discovery API 1.0](https://iiif.io/api/discovery/1.0/): a stream that tells harvesters
//! what has happened to a site's manifests, oldest first.
//!
//! ```
//! use recto_iiif::discovery::{Activity, Change, Stream};
//!
//! let stream = Stream::new("https://example.org/activity.json", 1, 100); let created =
//! Activity::new(Change::Create, "https://example.org/manifest.json", "2026-05-04T10:00:00Z");
//!
//! let page = serde_json::to_value(stream.page(1, [created]))?;
//! assert_eq!(page["id"], serde_json::to_value(stream.collection())?["last"]["id"]);
//! assert_eq!(page["orderedItems"][0]["object"]["type"], "Manifest");
//! # Ok::<(), serde_json::Error>(())
//! ```

use std::ops::Range;

use serde::Serialize;
use serde_json::{Value, json};

/// The JSON-LD context of a stream and of its pages.
pub const CONTEXT: &str = "http://iiif.io/api/discovery/1/context.json";

/// What happened to a manifest. It is written as the `type` of an activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Change {
    /// The manifest was published.
    Create,
    /// The manifest was changed.
    Update,
    /// The manifest was removed.
    Delete,
}

/// One change to one manifest.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Activity(Value);

/// A list of activities that is served in pages. A page's URL is the stream's URL and `?page=N`.
#[derive(Clone, Copy, Debug)]
pub struct Stream<'a> {
    /// The stream's URL.
    id: &'a str,
    /// How many activities all the pages have together.
    total: usize,
    per_page: usize,
}

/// A JSON object with its `@context` as the first key.
#[derive(Serialize)]
struct Document {
    #[serde(rename = "@context")]
    context: &'static str,
    #[serde(flatten)]
    content: Value,
}

impl Activity {
    /// Records a change to the manifest whose URL is `manifest`.
    ///
    /// `end_time` is a date and a time in UTC, such as `2026-05-04T10:00:00Z`.
    #[must_use]
    pub fn new(change: Change, manifest: &str, end_time: &str) -> Self {
        Self(json!({
            "type": change,
            "object": { "id": manifest, "type": "Manifest" },
            "endTime": end_time,
        }))
    }
}

impl<'a> Stream<'a> {
    /// Describes the stream at the URL `id`, which has `total` activities. It has one page even if
    /// there are none.
    #[must_use]
    pub fn new(id: &'a str, total: usize, per_page: usize) -> Self {
        Self { id, total, per_page: per_page.max(1) }
    }

    /// Returns the indexes of the activities on a page, or `None` if there is no such page.
    ///
    /// Pages count from 1, and activities from 0.
    #[must_use]
    pub fn range(&self, page: usize) -> Option<Range<usize>> {
        if !(1..=self.page_count()).contains(&page) {
            return None;
        }
        let start = (page - 1) * self.per_page;
        let end = page.saturating_mul(self.per_page).min(self.total);
        Some(start..end)
    }

    /// Returns the document at the stream's URL, which links to the first and the last page.
    #[must_use]
    pub fn collection(&self) -> impl Serialize + use<> {
        let content = json!({
            "id": self.id,
            "type": "OrderedCollection",
            "totalItems": self.total,
            "first": self.link(1),
            "last": self.link(self.page_count()),
        });
        Document { context: CONTEXT, content }
    }

    /// Returns the document of one page. `activities` are those in the page's [`Stream::range`].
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

        for (key, neighbour) in [("prev", page.saturating_sub(1)), ("next", page.saturating_add(1))]
        {
            if self.range(neighbour).is_some() {
                content[key] = self.link(neighbour);
            }
        }
        Document { context: CONTEXT, content }
    }

    /// Returns the number of pages, which is at least 1.
    fn page_count(&self) -> usize {
        self.total.div_ceil(self.per_page).max(1)
    }

    /// Returns a reference to a page: its `id` and its `type`.
    fn link(&self, page: usize) -> Value {
        json!({ "id": format!("{}?page={page}", self.id), "type": "OrderedCollectionPage" })
    }
}
