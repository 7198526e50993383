//! The pages' styles and scripts, which are compiled in, and the site's logo.

use std::sync::LazyLock;

use axum::http::header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};

use super::App;
use super::problem::{Problem, Result};
use super::reply::Tag;
use crate::media;
use crate::publish::Urls;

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

const SCRIPT: &str = "text/javascript; charset=utf-8";
const ASSETS: [(&str, &str, &str); 7] = [
    ("style.css", "text/css; charset=utf-8", include_str!("../../templates/pages/style.css")),
    ("icon.svg", "image/svg+xml", include_str!("../../templates/pages/icon.svg")),
    ("turner.js", SCRIPT, include_str!("../../templates/pages/turner.js")),
    ("book.js", SCRIPT, include_str!("../../templates/pages/book.js")),
    ("stage.js", SCRIPT, include_str!("../../templates/pages/stage.js")),
    ("gestures.js", SCRIPT, include_str!("../../templates/pages/gestures.js")),
    ("openseadragon.min.js", SCRIPT, OPENSEADRAGON),
];

pub fn answer(request: &Parts, name: &str) -> Result<Response> {
    static TAG: LazyLock<Tag> = LazyLock::new(|| Tag::of(&ASSETS));
    let (_, media_type, text) = ASSETS
        .iter()
        .find(|(known, _, text)| *known == name && !text.is_empty())
        .ok_or(Problem::NotFound)?;
    Ok(TAG.not_modified(request).unwrap_or_else(|| TAG.reply(media_type, *text)))
}

pub fn logo(app: &App) -> Result<Response> {
    let path = app.catalog.store.logo(&app.site()).ok_or(Problem::NotFound)?;
    let bytes = std::fs::read(&path).map_err(|error| Problem::broken("the logo", &error))?;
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
