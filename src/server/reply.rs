//! What all answers have in common: a type, a validator and 304.

use std::hash::{DefaultHasher, Hash, Hasher};

use axum::body::Body;
use axum::http::header::{ACCEPT, CACHE_CONTROL, CONTENT_TYPE, ETAG, IF_NONE_MATCH, VARY};
use axum::http::request::Parts;
use axum::http::{HeaderName, HeaderValue, StatusCode};
use axum::response::Response;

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

pub fn accepts(request: &Parts, media_type: &str) -> bool {
    request
        .headers
        .get(ACCEPT)
        .and_then(|list| list.to_str().ok())
        .is_some_and(|list| list.contains(media_type))
}

/// JSON-LD, unless the client asks for plain JSON alone.
pub fn json_type(request: &Parts, context: &str) -> String {
    if accepts(request, "application/json") && !accepts(request, "application/ld+json") {
        "application/json".to_owned()
    } else {
        format!("application/ld+json;profile=\"{context}\"")
    }
}

pub fn varying_by_type(response: Response) -> Response {
    with(response, VARY, "Accept")
}

/// The first value of a query parameter.
pub fn parameter(request: &Parts, name: &str) -> Option<String> {
    let pairs = axum::extract::Query::<Vec<(String, String)>>::try_from_uri(&request.uri).ok()?;
    pairs.0.into_iter().find(|(key, _)| key == name).map(|(_, value)| value)
}
