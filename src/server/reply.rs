//! What responses have in common: entity tags and 304, content negotiation, and gzip.
//!
//! Bodies are compressed here and not by a layer, so that the compressed bytes can be cached.

use std::fmt::Display;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;

use axum::body::{Body, Bytes};
use axum::http::header::{
    ACCEPT, ACCEPT_ENCODING, CACHE_CONTROL, CONTENT_ENCODING, CONTENT_TYPE, ETAG, VARY,
};
use axum::http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use axum::response::Response;
use axum_extra::headers::{self, HeaderMapExt, IfNoneMatch, IfRange};
use flate2::Compression;
use flate2::write::GzEncoder;
use quick_cache::Weighter;
use recto_iiif::Version;
use serde::Serialize;

use super::RequestContext;
use super::error::{HttpError, Result};

/// The media type of XML documents.
pub const XML: &str = "application/xml; charset=utf-8";

const JSON: &str = "application/json";
const JSON_LD: &str = "application/ld+json";

/// The request headers on which a [`Representation`] depends.
const NEGOTIATED_HEADERS: &str = "Accept, Accept-Encoding";

/// The level of gzip, which is low since a client is waiting.
const GZIP_LEVEL: u32 = 2;

/// How much memory the cached bodies may take.
const BODY_CACHE_BYTES: u64 = 48 << 20;

/// About how many bodies the cache will hold, by which it sizes its tables.
const EXPECTED_BODIES: usize = 200;

/// About how many bytes a cached body takes beyond its length.
const BODY_OVERHEAD_BYTES: u64 = 200;

/// Bodies as they are sent, compressed or not, by their entity tags.
pub type BodyCache = quick_cache::sync::Cache<ETag, Bytes, ByLength>;

/// Weighs a cached body by its length.
#[derive(Clone)]
pub struct ByLength;

/// An entity tag, with its quotation marks.
///
/// Clients may keep a response, but must ask each time whether it still holds, since a rescanned
/// page has the same URLs.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ETag(String);

/// The form in which a text document will be sent: its media type, its encoding and its entity tag.
///
/// All of that is known before the document is made, so a client that has it already costs little.
pub struct Representation {
    /// The entity tag, which differs for each media type and encoding.
    pub tag: ETag,
    media_type: String,
    is_gzipped: bool,
}

/// Makes an empty cache of bodies.
pub fn body_cache() -> BodyCache {
    BodyCache::with_weighter(EXPECTED_BODIES, BODY_CACHE_BYTES, ByLength)
}

/// Makes the response for a text that has no entity tag, such as an HTML page. It is compressed if
/// the client accepts that.
pub fn untagged(context: &RequestContext, media_type: &str, text: String) -> Response {
    let representation = Representation::new(context, media_type, &());

    let mut response = representation.ok(representation.encode(text.into()));
    response.headers_mut().remove(ETAG);
    set_header(&mut response, VARY, NEGOTIATED_HEADERS);

    response
}

/// Serializes a document as JSON.
pub fn to_json(document: &impl Serialize) -> Result<Vec<u8>> {
    serde_json::to_vec(document).map_err(|error| HttpError::internal("a document", &error))
}

/// Sets a header of a response, unless the value could not be sent.
pub fn set_header(response: &mut Response, name: HeaderName, value: &str) {
    if let Ok(value) = HeaderValue::from_str(value) {
        response.headers_mut().insert(name, value);
    }
}

/// Whether the request's `Accept` header names this very media type. A wildcard does not count.
pub fn accepts(context: &RequestContext, media_type: &str) -> bool {
    quality(&context.request.headers, ACCEPT, media_type) > 0.0
}

impl ETag {
    /// Makes the tag of a response that depends only on `inputs` and on the version of Recto.
    pub fn of(inputs: &impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        (env!("CARGO_PKG_VERSION"), inputs).hash(&mut hasher);

        Self::quoting(format_args!("{:x}", hasher.finish()))
    }

    /// Makes a tag of the given text, such as a checksum.
    pub fn quoting(text: impl Display) -> Self {
        Self(format!("\"{text}\""))
    }

    /// Returns a 304 response if the request's `If-None-Match` shows that the client has this
    /// version already.
    pub fn not_modified(&self, context: &RequestContext) -> Option<Response> {
        let condition: IfNoneMatch = context.request.headers.typed_get()?;
        if condition.precondition_passes(&self.typed()?) {
            return None;
        }

        let mut response = self.response(Body::empty());
        *response.status_mut() = StatusCode::NOT_MODIFIED;
        Some(response)
    }

    /// Whether a part of this version may be sent: the request has no `If-Range`, or one with this
    /// tag.
    pub fn allows_range(&self, context: &RequestContext) -> bool {
        match context.request.headers.typed_try_get::<IfRange>() {
            Ok(None) => true,
            Ok(Some(condition)) => !condition.is_modified(self.typed().as_ref(), None),
            Err(_) => false,
        }
    }

    /// Makes a 200 response with this tag.
    pub fn ok(&self, media_type: &str, body: impl Into<Body>) -> Response {
        let mut response = self.response(body.into());
        set_header(&mut response, CONTENT_TYPE, media_type);

        response
    }

    /// Makes a response with the headers that a 200 and a 304 share.
    fn response(&self, body: Body) -> Response {
        let mut response = Response::new(body);

        // This is room for all the headers of a tile, so that the map need not grow.
        response.headers_mut().reserve(8);
        response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static("no-cache"));
        set_header(&mut response, ETAG, &self.0);

        response
    }

    /// Returns the tag as the type that conditional headers compare with.
    fn typed(&self) -> Option<headers::ETag> {
        self.0.parse().ok()
    }
}

impl Representation {
    /// Negotiates the form of a document that depends only on `inputs` and on the request's URL.
    pub fn new(context: &RequestContext, media_type: &str, inputs: &impl Hash) -> Self {
        let accepts_gzip = quality(&context.request.headers, ACCEPT_ENCODING, "gzip") > 0.0;
        // An image's information is too short to gain from compression.
        let is_gzipped = accepts_gzip && !context.request.uri.path().ends_with("/info.json");

        Self {
            tag: ETag::of(&(inputs, context.urls(), media_type, is_gzipped)),
            media_type: media_type.to_owned(),
            is_gzipped,
        }
    }

    /// Negotiates the form of an IIIF document, whose JSON-LD context has the URL `profile`.
    ///
    /// Where the client does not choose, version 3 is JSON-LD and version 2 is plain JSON.
    pub fn iiif(context: &RequestContext, profile: &str, inputs: &impl Hash) -> Self {
        let json_ld_quality = quality(&context.request.headers, ACCEPT, JSON_LD);
        let json_quality = quality(&context.request.headers, ACCEPT, JSON);
        let allows_json_ld = json_ld_quality >= json_quality;

        match context.version {
            Version::V2 if allows_json_ld && json_ld_quality > 0.0 => {
                Self::new(context, JSON_LD, inputs)
            }
            Version::V3 if allows_json_ld => {
                Self::new(context, &format!("{JSON_LD};profile=\"{profile}\""), inputs)
            }
            _ => Self::new(context, JSON, inputs),
        }
    }

    /// Responds with the document that `make` returns, or with 304 if the client has it already.
    pub fn respond(
        &self,
        context: &RequestContext,
        make: impl FnOnce() -> Result<Vec<u8>>,
    ) -> Result<Response> {
        self.respond_encoded(context, || Ok(self.encode(make()?)))
    }

    /// Responds as [`Self::respond`] does, but keeps the body for later requests. `make` runs only
    /// if it is not in the cache.
    pub fn respond_cached(
        &self,
        context: &RequestContext,
        make: impl FnOnce() -> Result<Vec<u8>>,
    ) -> Result<Response> {
        self.respond_encoded(context, || {
            context.app.body_cache.get_or_insert_with(&self.tag, || Ok(self.encode(make()?)))
        })
    }

    /// Responds with a body that is in this representation's encoding already, or with 304.
    pub fn respond_encoded(
        &self,
        context: &RequestContext,
        encoded_body: impl FnOnce() -> Result<Bytes>,
    ) -> Result<Response> {
        let mut response = match self.tag.not_modified(context) {
            Some(not_modified) => {
                // `If-None-Match: *` asks whether the document exists at all, and only making it
                // tells.
                if context.request.headers.typed_get() == Some(IfNoneMatch::any()) {
                    encoded_body()?;
                }
                not_modified
            }
            None => self.ok(encoded_body()?),
        };

        set_header(&mut response, VARY, NEGOTIATED_HEADERS);
        Ok(response)
    }

    /// Makes a 200 response of an encoded body.
    fn ok(&self, encoded_body: Bytes) -> Response {
        let mut response = self.tag.ok(&self.media_type, encoded_body);
        if self.is_gzipped {
            set_header(&mut response, CONTENT_ENCODING, "gzip");
        }

        response
    }

    /// Compresses a document, if this representation is compressed.
    fn encode(&self, mut bytes: Vec<u8>) -> Bytes {
        if self.is_gzipped {
            let mut encoder = GzEncoder::new(Vec::new(), Compression::new(GZIP_LEVEL));
            // Writing to memory does not fail.
            bytes = encoder.write_all(&bytes).and_then(|()| encoder.finish()).unwrap_or_default();
        }

        // Spare capacity is freed, since the cache weighs a body by its length.
        bytes.into_boxed_slice().into()
    }
}

impl Weighter<ETag, Bytes> for ByLength {
    fn weight(&self, _: &ETag, body: &Bytes) -> u64 {
        body.len() as u64 + BODY_OVERHEAD_BYTES
    }
}

/// Returns the quality, from 0 to 1, that a header such as `Accept` gives to one name.
///
/// In `Accept: text/html, application/json;q=0.5`, `text/html` has 1 and `application/json` 0.5. A
/// name that is not listed has 0. The `headers` crate has no type for such lists.
fn quality(headers: &HeaderMap, header: HeaderName, name: &str) -> f32 {
    let lists = headers.get_all(header).iter().filter_map(|list| list.to_str().ok());

    for item in lists.flat_map(|list| list.split(',')) {
        let mut pieces = item.split(';').map(str::trim);

        if pieces.next().is_some_and(|listed| listed.eq_ignore_ascii_case(name)) {
            return pieces.find_map(|piece| piece.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0);
        }
    }

    0.0
}
