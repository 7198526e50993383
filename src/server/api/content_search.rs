//! The IIIF Content Search API, versions 1 and 2: searching inside one object, and completing
//! words.

use axum::response::Response;
use recto_iiif::search::{self, Results};

use crate::catalog::{CachedObject, TextHits};
use crate::publish::{self, with_query};
use crate::search::Query;
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::server::extract::IdInPath;
use crate::server::reply::{self, Representation};

/// How many hits one page of results has.
const HITS_PER_PAGE: usize = 200;

/// The parameters of the API that Recto does not use. A response lists those that were given.
const IGNORED_PARAMETERS: [&str; 3] = ["motivation", "date", "user"];

/// Answers `/objects/{id}/search?q=..` with one page of hits.
pub async fn search(context: RequestContext, IdInPath(id): IdInPath) -> Result<Response> {
    context
        .with_object(&id, |context, cached| {
            let query_text = context.parameter("q").unwrap_or_default();
            let query = Query::parse(&query_text).map_err(HttpError::BadRequest)?;

            negotiate(context, cached)
                .respond(context, || results_json(context, cached, &query, &query_text))
        })
        .await
}

/// Answers `/objects/{id}/autocomplete?q=..` with the object's words that start with the query.
pub async fn autocomplete(context: RequestContext, IdInPath(id): IdInPath) -> Result<Response> {
    context
        .with_object(&id, |context, cached| {
            // What could not be searched for is not completed either.
            let prefix = context.parameter("q").unwrap_or_default();
            Query::parse(&prefix).map_err(HttpError::BadRequest)?;

            negotiate(context, cached).respond(context, || terms_json(context, cached, &prefix))
        })
        .await
}

/// Chooses the form of a response, which holds until the object's package changes.
fn negotiate(context: &RequestContext, cached: &CachedObject) -> Representation {
    Representation::iiif(context, search::context(context.version), &cached.version)
}

/// Searches an object, and returns the page of results that the request asks for.
fn results_json(
    context: &RequestContext,
    cached: &CachedObject,
    query: &Query,
    query_text: &str,
) -> Result<Vec<u8>> {
    let object = &cached.object;
    let urls = context.urls();

    let all_found = context.catalog().search_object(cached, query, context.medium)?;
    let total = all_found.iter().map(TextHits::count).sum();
    let page = context.number("page").unwrap_or(1).max(1);
    let wanted = (page - 1).saturating_mul(HITS_PER_PAGE)..page.saturating_mul(HITS_PER_PAGE);

    let mut hits = Vec::new();
    for (found, passage, byte_ranges) in
        context.catalog().locate_hits(cached, &all_found, &wanted)?
    {
        let canvas = found.canvas.name(object);

        for bytes in &byte_ranges {
            hits.push(publish::text::hit(object, found.file, canvas, &passage, bytes, urls));
        }
    }

    let url = with_query(urls.content_search(&object.id), [("q", query_text)]);
    let results = Results::new(&url, page, HITS_PER_PAGE, total, hits);

    reply::to_json(&results.ignoring(ignored_parameters(context)).into_document(context.version))
}

/// Returns the list of an object's words that complete `prefix`, each with its count and the URL of
/// a search for it.
fn terms_json(context: &RequestContext, cached: &CachedObject, prefix: &str) -> Result<Vec<u8>> {
    let id = &cached.object.id;
    let urls = context.urls();
    let min_count = context.number("min").unwrap_or(1);

    let mut terms = Vec::new();
    for (word, count) in context.catalog().complete(cached, prefix, min_count, context.medium)? {
        let search_url = with_query(urls.content_search(id), [("q", word.as_str())]);
        terms.push((word, count, search_url));
    }

    let url = with_query(urls.autocomplete(id), [("q", prefix)]);
    reply::to_json(&search::terms(context.version, &url, &terms, &ignored_parameters(context)))
}

/// Returns the names of the request's parameters that had no effect.
fn ignored_parameters(context: &RequestContext) -> Vec<String> {
    IGNORED_PARAMETERS
        .into_iter()
        .filter(|name| context.parameter(name).is_some())
        .map(str::to_owned)
        .collect()
}
