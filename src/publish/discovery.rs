//! How crawlers learn what a site has: IIIF Change Discovery, a sitemap and `robots.txt`.

use std::iter;

use jiff::Timestamp;
use recto_iiif::discovery::{Activity, Change, Stream};
use serde::Serialize;

use super::holdings::{Header, Holdings};
use super::{Document, Urls};
use crate::object::Element;
use crate::store::Site;
use crate::xml::ns;

/// The most activities on one page of the Change Discovery stream.
const ACTIVITIES_PER_PAGE: usize = 500;

/// The most URLs in one part of the sitemap. The protocol allows 50,000.
const URLS_PER_SITEMAP: usize = 20_000;

/// Writes seconds since 1970 as a time in UTC, such as `2026-05-04T10:30:00Z`.
pub fn format_time(seconds: i64) -> String {
    Timestamp::from_second(seconds).unwrap_or_default().to_string()
}

/// Returns one page of the Change Discovery stream, or `None` if there is no such page.
///
/// The stream has the last change of each manifest, oldest first. With no `page`, the result is the
/// document that links to the pages.
pub fn activity(
    holdings: &Holdings,
    page: Option<usize>,
    site: &Site,
    urls: Urls<'_>,
) -> Option<impl Serialize + use<>> {
    let mut headers: Vec<&Header> =
        holdings.headers().iter().filter(|header| header.has_manifest()).collect();

    let url = urls.site_path("activity.json");
    let stream = Stream::new(&url, headers.len(), ACTIVITIES_PER_PAGE);
    let Some(page) = page else {
        return Some(StreamDocument::Collection(stream.collection()));
    };

    headers.sort_by_key(|header| header.changed(site));
    let on_page = &headers[stream.range(page)?];
    let activities: Vec<Activity> =
        on_page.iter().map(|header| last_activity(header, site, urls)).collect();

    Some(StreamDocument::Page(stream.page(page, activities)))
}

/// Returns how many parts the sitemap has. If there are several, `sitemap.xml` is their index.
pub fn sitemap_parts(holdings: &Holdings) -> usize {
    // The home page is the first URL.
    let url_count = 1 + holdings.collections().count() + holdings.listings().len();

    url_count.div_ceil(URLS_PER_SITEMAP)
}

/// Returns one part of the sitemap, counted from 1, or `None` if there is no such part.
///
/// With no `part`, the result is the index of the parts, or else the only part.
pub fn sitemap(holdings: &Holdings, part: Option<usize>, urls: Urls<'_>) -> Option<Element> {
    let part_count = sitemap_parts(holdings);
    if part.is_none() && part_count > 1 {
        return Some(sitemap_index(part_count, urls));
    }

    let part = part.unwrap_or(1);
    if !(1..=part_count).contains(&part) {
        return None;
    }

    let collection_urls = holdings.collections().map(|node| urls.collection(&node.collection.id));
    let lists = iter::once(urls.home()).chain(collection_urls).map(|url| (url, None));
    let objects =
        holdings.listings().map(|listing| (urls.object(&listing.id), Some(listing.changed)));

    let entries = lists
        .chain(objects)
        .skip((part - 1) * URLS_PER_SITEMAP)
        .take(URLS_PER_SITEMAP)
        .map(|(url, changed)| sitemap_entry(url, changed));

    Some(Element::new(ns::SITEMAP, "urlset").with_children(entries))
}

/// Returns the text of `robots.txt`. `urls` writes whole URLs, and `links` writes paths.
///
/// Crawlers are kept out of searches and filtered lists. Facets make endlessly many of those, and
/// they lead to nothing that the sitemap lacks.
pub fn robots(urls: Urls<'_>, links: Urls<'_>) -> String {
    let lists = links.site_path("collections/");

    format!(
        "User-agent: *\nDisallow: {}\nDisallow: {lists}*?\nAllow: {lists}*.json\nSitemap: {}\n",
        links.search(),
        urls.site_path("sitemap.xml")
    )
}

/// Either kind of document of a Change Discovery stream.
#[derive(Serialize)]
#[serde(untagged)]
enum StreamDocument<C, P> {
    /// The document that links to the pages.
    Collection(C),
    /// One page of activities.
    Page(P),
}

/// Returns the last thing that happened to an object's manifest.
fn last_activity(header: &Header, site: &Site, urls: Urls<'_>) -> Activity {
    let changed = header.changed(site);
    let change = match header {
        Header::Gone(_) => Change::Delete,
        Header::Live(listing) if listing.added == changed => Change::Create,
        Header::Live(_) => Change::Update,
    };

    Activity::new(change, &urls.document(header.id(), Document::Manifest), &format_time(changed))
}

/// Returns the document that lists the parts of a sitemap.
fn sitemap_index(part_count: usize, urls: Urls<'_>) -> Element {
    let url = urls.site_path("sitemap.xml");
    let parts = (1..=part_count).map(|part| {
        Element::new(ns::SITEMAP, "sitemap").with_leaf("loc", urls.numbered(&url, part))
    });

    Element::new(ns::SITEMAP, "sitemapindex").with_children(parts)
}

/// Returns the sitemap's element for one web page. `changed` is in seconds since 1970.
fn sitemap_entry(url: String, changed: Option<i64>) -> Element {
    let entry = Element::new(ns::SITEMAP, "url").with_leaf("loc", url);

    match changed {
        Some(changed) => entry.with_leaf("lastmod", format_time(changed)),
        None => entry,
    }
}
