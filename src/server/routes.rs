//! The table of all URLs, as an axum router.
//!
//! Paths are relative to the site's base URL. [`Urls`](crate::publish::Urls) writes the same URLs.

use std::convert::Infallible;

use axum::handler::Handler;
use axum::http::{Method, StatusCode};
use axum::middleware::map_response;
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, get, post};
use axum::{Extension, Router};
use recto_iiif::Version;
use tower_http::cors::{Any, CorsLayer};
use tower_http::limit::RequestBodyLimitLayer;

use super::MAX_REQUEST_BYTES;
use super::api::{content_search, documents, download, feeds, image};
use super::error::HttpError;
use super::metrics::{self, RouteKind};
use super::pages::{assets, catalogue, object};
use crate::publish::{Document, Medium};

/// What the paths of version 2 of the IIIF APIs start with.
pub const V2_PREFIX: &str = "/v2";

/// The methods that a route takes, as the `Allow` header lists them.
const READ_METHODS: &str = "GET, HEAD, OPTIONS";

/// The methods that OAI-PMH takes. Harvesters may post their arguments.
const OAI_METHODS: &str = "GET, HEAD, OPTIONS, POST";

/// Builds the router of the whole site.
pub fn router() -> Router {
    Router::new()
        .merge(page_routes())
        .merge(iiif_routes())
        .nest(V2_PREFIX, iiif_routes().layer(Extension(Version::V2)))
        .merge(record_and_file_routes())
        .merge(feed_routes())
        .merge(site_routes())
        .fallback_service(read_only(RouteKind::Other, async || HttpError::NoRoute))
        // This turns each handler into a service now, and not at every request.
        .with_state(())
}

/// Returns the routes of the HTML pages. A page's path may end with a slash.
fn page_routes() -> Router {
    use RouteKind::{Page, Search};

    Router::new()
        .route("/", read_only(Page, catalogue::home))
        .route("/search", read_only(Search, catalogue::search))
        .route("/collections", read_only(Page, catalogue::home))
        .route("/collections/", read_only(Page, catalogue::home))
        .route("/collections/{name}", read_only(Page, catalogue::collection))
        .route("/collections/{name}/", read_only(Page, catalogue::collection))
        .route("/objects", read_only(Page, catalogue::home))
        .route("/objects/", read_only(Page, catalogue::home))
        .route("/objects/{id}", read_only(Page, object::page))
        .route("/objects/{id}/", read_only(Page, object::page))
        .route("/objects/{id}/canvas/{name}", read_only(Page, object::redirect_canvas))
}

/// Returns the routes of the IIIF APIs, which exist once for each version.
fn iiif_routes() -> Router {
    use RouteKind::{Document, Image};

    Router::new()
        .route("/iiif/{name}", read_only(Image, image::redirect_to_info))
        .route("/iiif/{name}/", read_only(Image, image::redirect_to_info))
        .route("/iiif/{name}/info.json", read_only(Image, image::info))
        .route("/iiif/{name}/{*parameters}", read_only(Image, image::pixels))
        .route("/collection.json", read_only(Document, documents::top_collection))
        .route("/collections/{name}/collection.json", read_only(Document, documents::collection))
        .route("/objects/{id}/annotations/{name}", read_only(Document, documents::annotations))
        .merge(manifest_routes("/objects/{id}"))
        .merge(manifest_routes("/objects/{id}/pages").layer(Extension(Medium::Pages)))
        .merge(manifest_routes("/objects/{id}/tracks").layer(Extension(Medium::Tracks)))
}

/// Returns the routes of a manifest and its search services, below `folder`.
///
/// An object has these for all of it, for its pages alone, and for its tracks alone.
fn manifest_routes(folder: &str) -> Router {
    use RouteKind::{Document, Search};

    Router::new()
        .route(&format!("{folder}/manifest.json"), read_only(Document, documents::manifest))
        .route(&format!("{folder}/search"), read_only(Search, content_search::search))
        .route(&format!("{folder}/autocomplete"), read_only(Search, content_search::autocomplete))
}

/// Returns the routes of an object's files, and of its XML records such as `mods.xml`.
fn record_and_file_routes() -> Router {
    let mut router = Router::new()
        .route("/objects/{id}/files/{*name}", read_only(RouteKind::File, download::file));

    for (document, file_name, ..) in Document::ALL {
        if let Document::Record(kind) = document {
            let route = read_only(RouteKind::Document, documents::record).layer(Extension(kind));
            router = router.route(&format!("/objects/{{id}}/{file_name}"), route);
        }
    }

    router
}

/// Returns the routes that harvesters and crawlers read.
fn feed_routes() -> Router {
    use RouteKind::{Feed, Other};

    let posted_oai = post(feeds::oai)
        .layer::<_, Infallible>(RequestBodyLimitLayer::new(MAX_REQUEST_BYTES))
        .layer(map_response(explain_limit));
    let oai = complete(Feed, OAI_METHODS, get(feeds::oai).merge(posted_oai));

    Router::new()
        .route("/oai", oai.clone())
        .route("/oai/", oai)
        .route("/oai/{name}", read_only(Feed, feeds::oai_schema))
        .route("/activity.json", read_only(Feed, feeds::activity))
        .route("/sitemap.xml", read_only(Feed, feeds::sitemap))
        .route("/robots.txt", read_only(Other, feeds::robots))
}

/// Returns the routes of the pages' assets, and those that monitors poll.
fn site_routes() -> Router {
    use RouteKind::Other;

    Router::new()
        .route("/assets/{name}", read_only(Other, assets::asset))
        .route("/favicon.ico", read_only(Other, assets::favicon))
        .route("/logo", read_only(Other, assets::logo))
        .route("/healthz", read_only(Other, metrics::health))
        .route("/metrics", read_only(Other, metrics::report))
}

/// Returns a route on which `handler` answers GET and HEAD.
fn read_only<T: 'static>(kind: RouteKind, handler: impl Handler<T, ()>) -> MethodRouter {
    complete(kind, READ_METHODS, get(handler))
}

/// Adds what every route has: a 405 for the methods that are not `allowed`, CORS that lets any site
/// read it, and the kind under which its responses are counted.
fn complete(kind: RouteKind, allowed: &'static str, route: MethodRouter) -> MethodRouter {
    let methods: Vec<Method> = allowed.split(", ").filter_map(|name| name.parse().ok()).collect();

    // Every origin gets the same answer, so caches need no `Vary`.
    let cors =
        CorsLayer::new().allow_origin(Any).allow_methods(methods).allow_headers(Any).vary([]);

    route
        .fallback(move || async move { HttpError::MethodNotAllowed { allowed } })
        .layer::<_, Infallible>(cors)
        .layer(map_response(move |method: Method, mut response: Response| async move {
            // The CORS layer answers a preflight itself, with 200 and an empty body.
            if method == Method::OPTIONS {
                *response.status_mut() = StatusCode::NO_CONTENT;
            }
            (Extension(kind), response)
        }))
}

/// Replaces the limit layer's bare 413 with the error that says what the limit is.
async fn explain_limit(response: Response) -> Response {
    if response.status() == StatusCode::PAYLOAD_TOO_LARGE {
        HttpError::FormTooLong.into_response()
    } else {
        response
    }
}

#[cfg(test)]
mod tests {
    use axum::body::Body;
    use axum::extract::Request;
    use tower::ServiceExt;

    use super::*;

    /// Returns the kind of the route that has this path. A preflight finds it without a store.
    async fn kind_of(path: &str) -> RouteKind {
        let preflight = Request::options(path).body(Body::empty()).unwrap();
        let response = router().oneshot(preflight).await.unwrap();

        assert_eq!(response.status(), StatusCode::NO_CONTENT, "{path}");
        *response.extensions().get().unwrap()
    }

    #[tokio::test]
    async fn a_preflight_names_the_methods_of_its_route() {
        for (path, methods) in
            [("/collection.json", "GET,HEAD,OPTIONS"), ("/oai", "GET,HEAD,OPTIONS,POST")]
        {
            let preflight = Request::options(path).body(Body::empty()).unwrap();
            let response = router().oneshot(preflight).await.unwrap();

            assert_eq!(response.headers()["access-control-allow-methods"], methods);
            assert_eq!(response.headers()["access-control-allow-headers"], "*");
            assert_eq!(response.headers()["access-control-allow-origin"], "*");
        }
    }

    #[tokio::test]
    async fn a_form_that_announces_too_many_bytes_is_refused_with_the_limit() {
        let post =
            Request::post("/oai").header("content-length", "8193").body(Body::empty()).unwrap();
        let response = router().oneshot(post).await.unwrap();

        assert_eq!(response.status(), StatusCode::PAYLOAD_TOO_LARGE);
        let body = axum::body::to_bytes(response.into_body(), usize::MAX).await.unwrap();
        assert_eq!(body, "A request may have 8192 bytes.\n");
    }

    #[tokio::test]
    async fn only_iiif_routes_have_a_version_or_a_medium() {
        for (path, kind) in [
            ("/objects/a/", RouteKind::Page),
            ("/objects/a/mods.xml", RouteKind::Document),
            ("/objects/a/files/master/1.tif", RouteKind::File),
            ("/objects/a/tracks/search", RouteKind::Search),
            ("/v2/objects/a/pages/manifest.json", RouteKind::Document),
            ("/v2/iiif/a~1/full/full/0/default.jpg", RouteKind::Image),
            ("/v2/objects/a", RouteKind::Other),
            ("/v2/objects/a/mods.xml", RouteKind::Other),
            ("/objects/a/pages/mods.xml", RouteKind::Other),
        ] {
            assert_eq!(kind_of(path).await, kind, "{path}");
        }
    }
}
