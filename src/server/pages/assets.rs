//! The pages' styles and scripts, which are compiled in, and the site's logo.

use std::sync::LazyLock;

use axum::http::header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};

use crate::media;
use crate::publish::Urls;
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::server::reply::{ETag, Representation};

/// Empty where the build found no npm.
const OPENSEADRAGON: &str = include_str!(concat!(env!("OUT_DIR"), "/openseadragon.min.js"));
/// Where it comes from then.
const CDN_SCRIPT: &str = concat!(
    "https://cdn.jsdelivr.net/npm/openseadragon@",
    env!("OPENSEADRAGON_VERSION"),
    "/build/openseadragon/openseadragon.min.js"
);
/// The digest of that version's script. The conformance suite checks that the two agree.
pub const INTEGRITY: &str =
    "sha384-KKly+4vqqBHitr2XfNKWa3+0asIVpzYs2HijkM/zz0X6rgnyLuQEVERX9HqkM5/P";

/// Files of `templates/pages`, each with its name.
macro_rules! embedded {
    ($($name:literal),* $(,)?) => {
        &[("openseadragon.min.js", OPENSEADRAGON), $(($name, include_str!(concat!("../../../templates/pages/", $name)))),*]
    };
}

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

pub fn answer(ask: &RequestContext, name: &str) -> Result<Response> {
    static TAG: LazyLock<ETag> = LazyLock::new(|| ETag::of(&ASSETS));
    let (_, text) = ASSETS
        .iter()
        .find(|(known, text)| *known == name && !text.is_empty())
        .ok_or(HttpError::NotFound)?;
    let media_type = match name.rsplit('.').next() {
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    let offer = Representation::new(ask, media_type, &(&*TAG, name));
    offer.send(ask, || {
        ask.app
            .documents
            .get_or_insert_with(&offer.tag, || Ok(offer.encode(text.as_bytes().into())))
    })
}

pub fn logo(ask: &RequestContext) -> Result<Response> {
    let site = ask.site()?;
    let bytes = ask.catalog().store.logo(&site)?.ok_or(HttpError::NotFound)?;
    let path = std::path::PathBuf::from(site.logo.unwrap_or_default());
    let media_type = media::Format::of(&bytes, &path)
        .map_or_else(|| media::mime_by_name(&path), |format| format.mime().to_owned());
    Ok(([(CONTENT_TYPE, media_type.as_str()), (CONTENT_SECURITY_POLICY, "sandbox")], bytes)
        .into_response())
}

/// The script's URL if the site does not serve it itself.
pub fn outside_script() -> Option<&'static str> {
    OPENSEADRAGON.is_empty().then_some(CDN_SCRIPT)
}

pub fn openseadragon(urls: Urls<'_>) -> String {
    outside_script().map_or_else(|| urls.asset("openseadragon.min.js"), str::to_owned)
}
