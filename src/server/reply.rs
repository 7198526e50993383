//! What all answers have in common: a type, a validator and 304.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;

use axum::body::{Body, Bytes};
use axum::http::header::{
    ACCEPT, ACCEPT_ENCODING, CACHE_CONTROL, CONTENT_ENCODING, CONTENT_TYPE, ETAG, IF_NONE_MATCH,
    VARY,
};
use axum::http::request::Parts;
use axum::http::{HeaderName, HeaderValue, StatusCode};
use axum::response::Response;
use recto_iiif::Version;
use serde::Serialize;

use super::RequestContext;
use super::error::{HttpError, Result};

pub const XML: &str = "application/xml; charset=utf-8";

/// An `ETag`. Clients may keep an answer, but must ask each time whether it still holds: a rescanned
/// page has the same URLs.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ETag(String);

/// A document of text in the form that a request asks for, before it is made.
pub struct Representation {
    pub tag: ETag,
    media_type: String,
    is_packed: bool,
}

impl ETag {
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
    weight(request, ACCEPT, media_type)
}

fn weight(request: &Parts, header: HeaderName, wanted: &str) -> f32 {
    let lists = request.headers.get_all(header).iter().filter_map(|list| list.to_str().ok());
    let named = lists.flat_map(|list| list.split(',')).find_map(|range| {
        let mut pieces = range.split(';').map(str::trim);
        pieces.next().filter(|name| name.eq_ignore_ascii_case(wanted))?;
        Some(pieces.find_map(|piece| piece.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0))
    });
    named.unwrap_or(0.0)
}

impl Representation {
    /// For a document that is made from `inputs`, the URL and nothing else.
    pub fn new(ask: &RequestContext, media_type: &str, inputs: &impl Hash) -> Self {
        // An image's information is too short to gain from it.
        let is_packed = weight(&ask.request, ACCEPT_ENCODING, "gzip") > 0.0
            && !ask.request.uri.path().ends_with("/info.json");
        Self {
            tag: ETag::of(&(inputs, ask.urls(), media_type, is_packed)),
            media_type: media_type.to_owned(),
            is_packed,
        }
    }

    /// For a IIIF document. Where the client does not choose, version 3 is JSON-LD and version 2 plain JSON.
    pub fn json(ask: &RequestContext, context: &str, inputs: &impl Hash) -> Self {
        let [linked, plain] =
            ["application/ld+json", "application/json"].map(|own| quality(&ask.request, own));
        match (ask.version, linked >= plain && (linked > 0.0 || ask.version != Version::V2)) {
            (Version::V2, true) => Self::new(ask, "application/ld+json", inputs),
            (_, true) => {
                Self::new(ask, &format!("application/ld+json;profile=\"{context}\""), inputs)
            }
            (_, false) => Self::new(ask, "application/json", inputs),
        }
    }

    pub fn make(
        &self,
        ask: &RequestContext,
        make: impl FnOnce() -> Result<Vec<u8>>,
    ) -> Result<Response> {
        self.send(ask, || Ok(self.encode(make()?)))
    }

    pub fn encode(&self, mut bytes: Vec<u8>) -> Bytes {
        if self.is_packed {
            let mut encoder =
                flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::new(2));
            // Writing to memory does not fail.
            bytes = encoder.write_all(&bytes).and_then(|()| encoder.finish()).unwrap_or_default();
        }
        bytes.into_boxed_slice().into()
    }

    /// `encoded` gives what [`Offer::encode`] has.
    pub fn send(
        &self,
        ask: &RequestContext,
        encoded: impl FnOnce() -> Result<Bytes>,
    ) -> Result<Response> {
        let response = match self.tag.not_modified(&ask.request) {
            // That asks whether there is such a document at all.
            Some(response)
                if ask.request.headers.get(IF_NONE_MATCH).is_some_and(|held| held == "*") =>
            {
                encoded().and(Ok(response))?
            }
            Some(response) => response,
            None if self.is_packed => {
                with(self.tag.reply(&self.media_type, encoded()?), CONTENT_ENCODING, "gzip")
            }
            None => self.tag.reply(&self.media_type, encoded()?),
        };
        Ok(with(response, VARY, "Accept, Accept-Encoding"))
    }
}

/// For a text that had to be made before anything could be said of it.
pub fn fresh(ask: &RequestContext, media_type: &str, text: String) -> Response {
    let offer = Representation::new(ask, media_type, &());
    let mut response = with(
        offer.tag.reply(media_type, offer.encode(text.into())),
        VARY,
        "Accept, Accept-Encoding",
    );
    response.headers_mut().remove(ETAG);
    if offer.is_packed { with(response, CONTENT_ENCODING, "gzip") } else { response }
}

pub fn to_json(document: &impl Serialize) -> Result<Vec<u8>> {
    serde_json::to_vec(document).map_err(|error| HttpError::broken("a document", &error))
}
