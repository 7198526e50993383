//! Manifests, collections, pages of annotations and records.

use std::sync::Arc;

use axum::body::Bytes;
use axum::response::Response;
use quick_cache::Weighter;
use recto_iiif::presentation::{Resource, context};

use crate::catalog::{CachedObject, Snapshot};
use crate::publish::{self, Record, exchange};
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::server::reply::{self, ETag, Representation, XML};
use crate::store::Site;
use crate::xml;

const CACHED_BYTES: u64 = 48 << 20;

/// Manifests and assets as they are sent.
pub type Cache = quick_cache::sync::Cache<ETag, Bytes, ByLength>;

#[derive(Clone)]
pub struct ByLength;

pub fn cache() -> Cache {
    Cache::with_weighter(200, CACHED_BYTES, ByLength)
}

pub async fn manifest(ask: &Arc<RequestContext>, entry: Arc<CachedObject>) -> Result<Response> {
    let offer = |ask: &RequestContext, entry: &CachedObject, site: &Site| {
        Representation::json(ask, context(ask.version), &(&entry.object.id, entry.version, site))
    };
    if let Some(offer) = ask.known_site().map(|site| offer(ask, &entry, &site))
        && let Some(bytes) = ask.app.documents.get(&offer.tag)
    {
        return offer.send(ask, || Ok(bytes));
    }
    ask.blocking(move |ask| {
        let site = ask.site()?;
        let offer = offer(ask, &entry, &site);
        let make = || {
            Ok(offer.encode(presentation(
                ask,
                publish::manifest::manifest(&entry.object, ask.urls(), &site),
            )?))
        };
        offer.send(ask, || ask.app.documents.get_or_insert_with(&offer.tag, make))
    })
    .await
}

pub fn record(
    ask: &RequestContext,
    CachedObject { object, version, .. }: &CachedObject,
    kind: Record,
) -> Result<Response> {
    let (urls, site, profile) =
        (ask.urls(), ask.site()?, ask.parameter("profile").filter(|_| kind == Record::Mets));
    Representation::new(ask, XML, &(version, &site, &profile)).make(ask, || {
        let document = match profile.as_deref() {
            None => Some(publish::record(object, kind, urls)),
            Some("lc") => exchange::lc(object, urls),
            Some("dfg") => exchange::dfg(object, &site, urls),
            Some(_) => {
                return Err(HttpError::BadRequest("The profiles are lc and dfg.".to_owned()));
            }
        };
        Ok(xml::to_string(&document.ok_or(HttpError::NotFound)?).into())
    })
}

pub fn annotations(ask: &RequestContext, entry: &CachedObject, page: &str) -> Result<Response> {
    let (object, page) = (&entry.object, entry.page(Some(page)).ok_or(HttpError::NotFound)?);
    let alto = page.alto.filter(|file| object.files[*file].public).ok_or(HttpError::NotFound)?;
    Representation::json(ask, context(ask.version), &entry.version).make(ask, || {
        presentation(
            ask,
            Some(publish::text::annotation_page(
                object,
                page,
                &ask.catalog().passage(entry, alto)?,
                ask.urls(),
            )),
        )
    })
}

pub fn collection(ask: &RequestContext, shelf: &Snapshot, id: Option<&str>) -> Result<Response> {
    let (record, site) =
        (id.and_then(|id| ask.catalog().collection_record(shelf, id)), ask.site()?);
    Representation::json(ask, context(ask.version), &(shelf.version, &record, &site)).make(
        ask,
        || {
            presentation(
                ask,
                publish::collection::document(
                    shelf,
                    id,
                    ask.number("page"),
                    record.as_ref(),
                    &site,
                    ask.urls(),
                ),
            )
        },
    )
}

fn presentation(ask: &RequestContext, resource: Option<Resource>) -> Result<Vec<u8>> {
    let document = resource.ok_or(HttpError::NotFound)?.into_document(ask.version);
    let json = reply::to_json(&document)?;
    // A long book's is slow to free, and nobody need wait for that.
    if json.len() > 256 << 10 {
        rayon::spawn(|| drop(document));
    }
    Ok(json)
}

impl Weighter<ETag, Bytes> for ByLength {
    fn weight(&self, _: &ETag, bytes: &Bytes) -> u64 {
        bytes.len() as u64 + 200
    }
}
