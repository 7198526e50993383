//! How crawlers learn what there is: IIIF Change Discovery, a sitemap and `robots.txt`.

use jiff::Timestamp;
use recto_iiif::discovery::{Activity, Change, Stream};
use serde::Serialize;

use super::holdings::{Header, Holdings};
use super::{Document, Urls};
use crate::object::Element;
use crate::store::Site;
use crate::xml::ns;

const ACTIVITIES: usize = 500;
/// A sitemap may have 50,000.
const LOCATIONS: usize = 20_000;

#[derive(Serialize)]
#[serde(untagged)]
enum Either<A, B> {
    Stream(A),
    Page(B),
}

/// Of seconds since 1970.
pub fn time(seconds: i64) -> String {
    Timestamp::from_second(seconds).unwrap_or_default().to_string()
}

/// The last change of each manifest. None where there is no such page.
pub fn activity(
    holdings: &Holdings,
    page: Option<usize>,
    site: &Site,
    urls: Urls<'_>,
) -> Option<impl Serialize + use<>> {
    let mut all: Vec<&Header> =
        holdings.headers().iter().filter(|header| header.has_manifest()).collect();
    let url = urls.own("activity.json");
    let stream = Stream::new(&url, all.len(), ACTIVITIES);
    let Some(page) = page else { return Some(Either::Stream(stream.collection())) };
    all.sort_by_key(|header| header.changed(site));
    let activity = |header: &&Header| {
        let change = match header {
            Header::Gone(_) => Change::Delete,
            Header::Live(listing) if listing.added == header.changed(site) => Change::Create,
            Header::Live(_) => Change::Update,
        };
        Activity::new(
            change,
            &urls.document(header.id(), Document::Manifest),
            &time(header.changed(site)),
        )
    };
    Some(Either::Page(
        stream.page(page, all[stream.range(page)?].iter().map(activity).collect::<Vec<_>>()),
    ))
}

/// How many parts the sitemap has. Unless it is one, the sitemap itself is their index.
pub fn sitemap_parts(holdings: &Holdings) -> usize {
    (1 + holdings.collections().count() + holdings.listings().len()).div_ceil(LOCATIONS)
}

/// None where there is no such part.
pub fn sitemap(holdings: &Holdings, part: Option<usize>, urls: Urls<'_>) -> Option<Element> {
    let (parts, entry) = (sitemap_parts(holdings), |kind, url: String| {
        Element::new(ns::SITEMAP, kind).with_leaf("loc", url)
    });
    if part.is_none() && parts > 1 {
        let url = |part| urls.numbered(&urls.own("sitemap.xml"), part);
        return Some(
            Element::new(ns::SITEMAP, "sitemapindex")
                .with_children((1..=parts).map(|part| entry("sitemap", url(part)))),
        );
    }
    let before = part.unwrap_or(1).checked_sub(1).filter(|before| *before < parts)?;
    let lists = [urls.home()]
        .into_iter()
        .chain(holdings.collections().map(|node| urls.collection(&node.collection.id)));
    let objects =
        holdings.listings().map(|listing| (urls.object(&listing.id), Some(listing.changed)));
    let all = lists.map(|url| (url, None)).chain(objects).skip(before * LOCATIONS).take(LOCATIONS);
    let dated = |(url, changed): (String, Option<i64>)| {
        changed
            .into_iter()
            .fold(entry("url", url), |entry, changed| entry.with_leaf("lastmod", time(changed)))
    };
    Some(Element::new(ns::SITEMAP, "urlset").with_children(all.map(dated)))
}

/// Facets make endless lists, in which a crawler finds nothing that the sitemap lacks.
pub fn robots(urls: Urls<'_>, links: Urls<'_>) -> String {
    let lists = links.own("collections/");
    format!(
        "User-agent: *\nDisallow: {}\nDisallow: {lists}*?\nAllow: {lists}*.json\nSitemap: {}\n",
        links.search(),
        urls.own("sitemap.xml")
    )
}
