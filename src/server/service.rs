//! What happens to every request before and after its handler.
//!
//! These steps stand around the router and are not layers of it. They choose the path that is
//! routed, and they also apply to tiles, which skip the router.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::body::Body;
use axum::extract::Request;
use axum::http::header::{ACCESS_CONTROL_ALLOW_ORIGIN, CONTENT_LENGTH, HOST};
use axum::http::request::Parts;
use axum::http::{HeaderValue, Method, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use tower::ServiceExt;

use super::api::image::{self, ImageRequest};
use super::error::{HttpError, Result};
use super::metrics::RouteKind;
use super::{App, MAX_REQUEST_BYTES, RequestContext, forwarded, pages, reply};
use crate::publish::BaseUrl;

/// How much of a request's path goes into the access log.
const MAX_LOGGED_PATH_BYTES: usize = 500;

/// The bytes that are percent-encoded in a normalized path: all but RFC 3986's unreserved ones.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// What came of a request.
struct Outcome {
    /// The kind of route that took the request.
    kind: RouteKind,
    result: Result<Response>,
}

/// Answers one request from the client at `peer`.
pub(super) async fn handle(app: Arc<App>, request: Request, peer: SocketAddr) -> Response {
    let started = Instant::now();
    let request_line = if app.options.access_log {
        Some((request.method().clone(), request.uri().clone()))
    } else {
        None
    };

    let Outcome { kind, result } = answer(&app, request, peer).await;
    let mut response = result.into_response();

    // Any IIIF viewer may read anything. Tiles and errors do not come through the router's CORS
    // layer.
    response.headers_mut().insert(ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));

    app.metrics.record(kind, response.status(), started.elapsed());
    if let Some((method, uri)) = request_line {
        log_access(&method, &uri, response.status(), started.elapsed(), peer);
    }

    response
}

/// Checks a request and runs its handler. If that fails for a browser, the error becomes a page.
async fn answer(app: &Arc<App>, request: Request, peer: SocketAddr) -> Outcome {
    let (head, body) = request.into_parts();
    let context = match check_length(&head.uri).and_then(|()| base_url(app, &head, peer)) {
        Ok(base) => RequestContext::new(Arc::clone(app), head, base),
        Err(error) => return Outcome { kind: RouteKind::Other, result: Err(error) },
    };

    let Outcome { kind, result } = dispatch(&context, body).await;

    let result = match result {
        Err(error) if error.has_page() && reply::accepts(&context, "text/html") => {
            context.blocking(move |context| pages::error_page(context, &error)).await
        }
        result => result,
    };

    Outcome { kind, result }
}

/// Refuses a URL whose path and query are too long.
fn check_length(uri: &Uri) -> Result<()> {
    match uri.path_and_query() {
        Some(target) if target.as_str().len() > MAX_REQUEST_BYTES => Err(HttpError::UrlTooLong),
        _ => Ok(()),
    }
}

/// Returns the site's public address: the one that is set, or else the one that the request names.
fn base_url(app: &App, head: &Parts, peer: SocketAddr) -> Result<BaseUrl> {
    if let Some(base) = &app.options.base_url {
        return Ok(base.clone());
    }

    let peer_address = peer.ip().to_canonical();
    let is_trusted_proxy = app.options.proxies.iter().any(|proxy| proxy.contains(&peer_address));

    let base = match head.headers.get(HOST) {
        Some(host) if is_trusted_proxy => forwarded::base_url(&head.headers, host),
        Some(host) => host.to_str().ok().and_then(BaseUrl::from_host),
        None => app.listening_url.clone(),
    };

    base.ok_or_else(|| HttpError::BadRequest("The Host header is no host name.".to_owned()))
}

/// Finds a request's handler and runs it.
///
/// Where the site lies below a path such as `/library`, a proxy may or may not have removed that
/// path. So the request's path is tried first without it, and then as it came.
async fn dispatch(context: &RequestContext, body: Body) -> Outcome {
    let whole_path = context.request.uri.path();
    let inner_path = strip_base_path(whole_path, context.base.path());

    // Most requests are for stored tiles, which take so little work that the router's allocations
    // would slow them down.
    if context.request.method == Method::GET
        && let Some((version, tile)) =
            ImageRequest::of_tile(inner_path).or_else(|| ImageRequest::of_tile(whole_path))
    {
        let result = image::pixels(context.in_version(version), tile).await;
        return Outcome { kind: RouteKind::Image, result };
    }

    let outcome = route(context, inner_path, body).await;
    if inner_path != whole_path && matches!(outcome.result, Err(HttpError::NoRoute)) {
        // Only GET and HEAD fail in this way, and their bodies are never read.
        return route(context, whole_path, Body::empty()).await;
    }

    outcome
}

/// Removes the base URL's path from the start of a request's path, if it is there.
fn strip_base_path<'a>(path: &'a str, base_path: &str) -> &'a str {
    match path.strip_prefix(base_path) {
        Some(rest) if rest.is_empty() || rest.starts_with('/') => rest,
        _ => path,
    }
}

/// Passes a request to the router, as if it were for `path`.
async fn route(context: &RequestContext, path: &str, body: Body) -> Outcome {
    let Some(uri) = routed_uri(path, context.request.uri.query()) else {
        return Outcome { kind: RouteKind::Other, result: Err(HttpError::NoRoute) };
    };

    let mut request = Request::from_parts(Parts::clone(&context.request), body);
    *request.uri_mut() = uri;
    request.extensions_mut().insert(context.clone());

    let Ok(mut response) = context.app.router.clone().oneshot(request).await;

    // axum gives every empty body a length of 0, but on a 304 that would claim that the resource is
    // empty. hyper adds the length where one belongs.
    if response.status().is_redirection() {
        response.headers_mut().remove(CONTENT_LENGTH);
    }

    let kind = response.extensions().get().copied().unwrap_or(RouteKind::Other);
    match response.extensions_mut().remove::<HttpError>() {
        Some(HttpError::NoRoute) => {
            Outcome { kind: RouteKind::Other, result: Err(HttpError::NoRoute) }
        }
        Some(error) => Outcome { kind, result: Err(error) },
        None => Outcome { kind, result: Ok(response) },
    }
}

/// Returns the URI that the router is given for a path and a query.
///
/// The router compares paths byte for byte, but `manifest%2Ejson` means `manifest.json`. So each
/// segment is decoded and then encoded in one standard way. An encoded slash stays in its segment.
pub(super) fn routed_uri(path: &str, query: Option<&str>) -> Option<Uri> {
    let mut target = String::with_capacity(path.len());

    for segment in path.split('/').skip(1) {
        let decoded: Vec<u8> = percent_decode_str(segment).collect();
        target.push('/');
        target.extend(percent_encode(&decoded, ESCAPED));
    }
    if target.is_empty() {
        target.push('/');
    }

    if let Some(query) = query {
        target.push('?');
        target.push_str(query);
    }

    Uri::builder().path_and_query(target).build().ok()
}

/// Writes a line of the access log. It has no header, since a harvester's may hold a secret.
fn log_access(method: &Method, uri: &Uri, status: StatusCode, elapsed: Duration, peer: SocketAddr) {
    let path = &uri.path()[..uri.path().floor_char_boundary(MAX_LOGGED_PATH_BYTES)];

    tracing::info!(
        %method,
        path,
        status = status.as_u16(),
        milliseconds = elapsed.as_millis() as u64,
        client = %peer.ip(),
        "request"
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_decoded_only_once() {
        for (path, routed) in [
            ("", "/"),
            ("/objects/a/manifest%2Ejson", "/objects/a/manifest.json"),
            ("/objects/a%2fb/", "/objects/a%2Fb/"),
            ("/%%36%31", "/%2561"),
            ("//a", "//a"),
        ] {
            assert_eq!(routed_uri(path, None).unwrap().path(), routed);
        }
    }

    #[test]
    fn a_base_path_is_removed_only_as_whole_segments() {
        assert_eq!(strip_base_path("/library/search", "/library"), "/search");
        assert_eq!(strip_base_path("/library", "/library"), "");
        assert_eq!(strip_base_path("/library2/search", "/library"), "/library2/search");
    }
}
