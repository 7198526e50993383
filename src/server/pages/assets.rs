//! The pages' styles and scripts, which are compiled in, and the site's logo.

use std::path::PathBuf;
use std::sync::LazyLock;

use axum::http::header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};

use crate::media;
use crate::publish::Urls;
use crate::server::RequestContext;
use crate::server::context::retry_if_replaced;
use crate::server::error::{HttpError, Result};
use crate::server::extract::NameInPath;
use crate::server::reply::{ETag, Representation};

/// The script of the deep-zoom viewer. It is empty if the build found no npm to fetch it with.
const OPENSEADRAGON: &str = include_str!(concat!(env!("OUT_DIR"), "/openseadragon.min.js"));

/// The URL from which pages load the deep-zoom viewer if it is not compiled in.
const CDN_SCRIPT: &str = concat!(
    "https://cdn.jsdelivr.net/npm/openseadragon@",
    env!("OPENSEADRAGON_VERSION"),
    "/build/openseadragon/openseadragon.min.js"
);

/// The digest of the deep-zoom viewer's script, by which a browser checks it. The conformance suite
/// checks that it fits the version in use.
pub const INTEGRITY: &str =
    "sha384-KKly+4vqqBHitr2XfNKWa3+0asIVpzYs2HijkM/zz0X6rgnyLuQEVERX9HqkM5/P";

/// Compiles in the named files of `templates/pages`, and the deep-zoom viewer, each with its name.
macro_rules! embedded {
    ($($name:literal),* $(,)?) => {
        &[
            ("openseadragon.min.js", OPENSEADRAGON),
            $(($name, include_str!(concat!("../../../templates/pages/", $name)))),*
        ]
    };
}

/// The name and the text of each file that is served below `/assets/`.
pub const ASSETS: &[(&str, &str)] = embedded![
    "book.js",
    "catalogue.css",
    "catalogue.js",
    "contents.js",
    "hits.js",
    "object.css",
    "dom.js",
    "gestures.js",
    "icon.svg",
    "player.css",
    "player.js",
    "stage.js",
    "style.css",
    "transcript.js",
    "turner.js",
    "waveform.js",
];

/// Answers `/assets/{name}`.
pub(in crate::server) async fn asset(
    context: RequestContext,
    NameInPath(name): NameInPath,
) -> Result<Response> {
    respond_with_asset(&context, &name)
}

/// Answers `/favicon.ico`, which browsers ask for unbidden, with the site's icon.
pub(in crate::server) async fn favicon(context: RequestContext) -> Result<Response> {
    respond_with_asset(&context, "icon.svg")
}

/// Answers `/logo` with the image that the site's settings name.
pub(in crate::server) async fn logo(context: RequestContext) -> Result<Response> {
    retry_if_replaced(|| context.blocking(read_logo)).await
}

/// Returns the URL of the deep-zoom viewer's script, if the site does not serve that itself.
pub fn outside_script() -> Option<&'static str> {
    if OPENSEADRAGON.is_empty() { Some(CDN_SCRIPT) } else { None }
}

/// Returns the URL from which pages load the deep-zoom viewer.
pub fn openseadragon_url(urls: Urls<'_>) -> String {
    outside_script().map_or_else(|| urls.asset("openseadragon.min.js"), str::to_owned)
}

/// Responds with one of the [`ASSETS`].
fn respond_with_asset(context: &RequestContext, name: &str) -> Result<Response> {
    /// A tag of all the assets together, so that none is hashed at each request.
    static ALL_ASSETS: LazyLock<ETag> = LazyLock::new(|| ETag::of(&ASSETS));

    let (_, text) = ASSETS
        .iter()
        .find(|(asset_name, text)| *asset_name == name && !text.is_empty())
        .ok_or(HttpError::NotFound)?;
    let media_type = match name.rsplit('.').next() {
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };

    Representation::new(context, media_type, &(&*ALL_ASSETS, name))
        .respond_cached(context, || Ok(text.as_bytes().into()))
}

/// Reads the site's logo from the store, and responds with it.
fn read_logo(context: &RequestContext) -> Result<Response> {
    let site = context.site()?;
    let bytes = context.catalog().store.logo(&site)?.ok_or(HttpError::NotFound)?;

    let path = PathBuf::from(site.logo.unwrap_or_default());
    let media_type = match media::Format::detect(&bytes, &path) {
        Some(format) => format.mime().to_owned(),
        None => media::mime_by_name(&path),
    };

    // An SVG logo could hold scripts, which must not run as part of the site.
    let headers = [(CONTENT_TYPE, media_type.as_str()), (CONTENT_SECURITY_POLICY, "sandbox")];
    Ok((headers, bytes).into_response())
}
