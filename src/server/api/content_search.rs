//! Content Search 1 and 2.

use axum::response::Response;
use recto_iiif::search::{self, Results, context};

use crate::catalog::{CachedObject, Found};
use crate::publish::{self, with_query};
use crate::search::Query;
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::server::reply::{self, Representation};

const PER_PAGE: usize = 200;

pub fn search(ask: &RequestContext, entry: &CachedObject) -> Result<Response> {
    let (object, urls, typed) = (&entry.object, ask.urls(), ask.parameter("q").unwrap_or_default());
    let query = Query::parse(&typed).map_err(HttpError::BadRequest)?;
    Representation::json(ask, context(ask.version), &entry.version).make(ask, || {
        let (all, page) = (
            ask.catalog().find(entry, &query, ask.medium)?,
            ask.number("page").unwrap_or(1).max(1),
        );
        let wanted = (page - 1).saturating_mul(PER_PAGE)..page.saturating_mul(PER_PAGE);
        let mut hits = Vec::new();
        for (found, passage, places) in ask.catalog().locate(entry, &all, &wanted)? {
            let canvas = found.canvas.name(object);
            hits.extend(places.iter().map(|bytes| {
                publish::text::hit(object, found.file, canvas, &passage, bytes, urls)
            }));
        }
        let url = with_query(urls.content_search(&object.id), [("q", &*typed)]);
        let results = Results::new(&url, page, PER_PAGE, all.iter().map(Found::hits).sum(), hits);
        reply::to_json(&results.ignoring(ignored(ask)).into_document(ask.version))
    })
}

pub fn complete(ask: &RequestContext, entry: &CachedObject) -> Result<Response> {
    let (id, urls, typed) = (&entry.object.id, ask.urls(), ask.parameter("q").unwrap_or_default());
    Query::parse(&typed).map_err(HttpError::BadRequest)?;
    Representation::json(ask, context(ask.version), &entry.version).make(ask, || {
        let term = |(word, count): (String, usize)| {
            let url = with_query(urls.content_search(id), [("q", &*word)]);
            (word, count, url)
        };
        let terms: Vec<_> = ask
            .catalog()
            .complete(entry, &typed, ask.number("min").unwrap_or(1), ask.medium)?
            .into_iter()
            .map(term)
            .collect();
        reply::to_json(&search::terms(
            ask.version,
            &with_query(urls.autocomplete(id), [("q", &*typed)]),
            &terms,
            &ignored(ask),
        ))
    })
}

fn ignored(ask: &RequestContext) -> Vec<String> {
    let names = ["motivation", "date", "user"].into_iter();
    names.filter(|name| ask.parameter(name).is_some()).map(str::to_owned).collect()
}
