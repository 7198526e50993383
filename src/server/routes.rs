//! The table of all URLs, as an axum router.
//!
//! Paths are relative to the site's base URL. [`Urls`](crate::publish::Urls) writes the same URLs.

use axum::handler::Handler;
use axum::http::StatusCode;
use axum::http::header::{ACCESS_CONTROL_ALLOW_HEADERS, ACCESS_CONTROL_ALLOW_METHODS};
use axum::middleware::map_response;
use axum::response::Response;
use axum::routing::{MethodRouter, get};
use axum::{Extension, Router};
use recto_iiif::Version;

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

    let oai = complete(Feed, OAI_METHODS, get(feeds::oai).post(feeds::oai));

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

/// Adds what every route has: an answer to CORS preflights, a 405 for the methods that are not
/// `allowed`, and the kind under which its responses are counted.
fn complete(kind: RouteKind, allowed: &'static str, route: MethodRouter) -> MethodRouter {
    let preflight = [(ACCESS_CONTROL_ALLOW_METHODS, allowed), (ACCESS_CONTROL_ALLOW_HEADERS, "*")];

    route
        .options((StatusCode::NO_CONTENT, preflight))
        .fallback(move || async move { HttpError::MethodNotAllowed { allowed } })
        .layer(map_response(move |response: Response| async move { (Extension(kind), response) }))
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
