//! What all answers have in common: a type, a validator and 304.

use std::hash::{DefaultHasher, Hash, Hasher};

use axum::body::Body;
use axum::http::header::{ACCEPT, CACHE_CONTROL, CONTENT_TYPE, ETAG, IF_NONE_MATCH, VARY};
use axum::http::request::Parts;
use axum::http::{HeaderName, HeaderValue, StatusCode};
use axum::response::Response;
use recto_iiif::Version;
use serde::Serialize;

use super::Ask;
use super::problem::{Problem, Result};

/// An `ETag`. Clients may keep an answer, but must ask each time whether it still holds: a rescanned
/// page has the same URLs.
pub struct Tag(String);

impl Tag {
    /// For an answer that is made from `inputs` and from nothing else.
    pub fn of(inputs: &impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        (env!("CARGO_PKG_VERSION"), inputs).hash(&mut hasher);
        Self::exactly(format_args!("{:x}", hasher.finish()))
    }

    pub fn exactly(text: impl std::fmt::Display) -> Self {
        Self(format!("\"{text}\""))
    }

    pub fn is(&self, value: &HeaderValue) -> bool {
        *value == self.0
    }

    /// The answer for a client that has this version already.
    pub fn not_modified(&self, request: &Parts) -> Option<Response> {
        let mut held = request
            .headers
            .get_all(IF_NONE_MATCH)
            .iter()
            .filter_map(|list| list.to_str().ok())
            .flat_map(|list| list.split(','));
        held.any(|tag| tag.trim() == "*" || tag.trim().trim_start_matches("W/") == self.0).then(
            || {
                let mut response = self.bare(Body::empty());
                *response.status_mut() = StatusCode::NOT_MODIFIED;
                response
            },
        )
    }

    pub fn reply(&self, media_type: &str, body: impl Into<Body>) -> Response {
        with(self.bare(body.into()), CONTENT_TYPE, media_type)
    }

    fn bare(&self, body: Body) -> Response {
        let mut response = Response::new(body);
        response.headers_mut().reserve(8);
        response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static("no-cache"));
        with(response, ETAG, &self.0)
    }
}

/// Sets a header, unless its value could not be sent.
pub fn with(mut response: Response, name: HeaderName, value: &str) -> Response {
    if let Ok(value) = HeaderValue::from_str(value) {
        response.headers_mut().insert(name, value);
    }
    response
}

/// How much the client wants a type that it names, from 0 to 1.
pub fn quality(request: &Parts, media_type: &str) -> f32 {
    let lists = request.headers.get_all(ACCEPT).iter().filter_map(|list| list.to_str().ok());
    let named = lists.flat_map(|list| list.split(',')).find_map(|range| {
        let mut pieces = range.split(';').map(str::trim);
        pieces.next().filter(|name| name.eq_ignore_ascii_case(media_type))?;
        Some(pieces.find_map(|piece| piece.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0))
    });
    named.unwrap_or(0.0)
}

/// A IIIF document that is made from `inputs`, the URL and nothing else. Where the client does not
/// choose, version 3 is JSON-LD and version 2 plain JSON.
pub fn json<T: Serialize>(
    ask: &Ask,
    context: &str,
    inputs: &impl Hash,
    make: impl FnOnce() -> Result<T>,
) -> Result<Response> {
    let [linked, plain] =
        ["application/ld+json", "application/json"].map(|own| quality(&ask.request, own));
    let is_linked = linked >= plain && (linked > 0.0 || ask.version != Version::V2);
    let media_type = match ask.version {
        Version::V2 if is_linked => "application/ld+json".to_owned(),
        _ if is_linked => format!("application/ld+json;profile=\"{context}\""),
        _ => "application/json".to_owned(),
    };
    let tag = Tag::of(&(inputs, ask.urls(), is_linked));
    let response = match tag.not_modified(&ask.request) {
        Some(response) => response,
        None => tag.reply(
            &media_type,
            serde_json::to_vec(&make()?)
                .map_err(|error| Problem::broken(&ask.request.uri, &error))?,
        ),
    };
    Ok(with(response, VARY, "Accept"))
}
