//! Every way in which a request fails, with the status, headers and message of each.

use std::fmt::Display;
use std::io;

use axum::Extension;
use axum::http::header::{ALLOW, RETRY_AFTER, X_CONTENT_TYPE_OPTIONS};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use axum_extra::headers::{ContentRange, HeaderMapExt};
use recto_iiif::{Version, image};

use super::MAX_REQUEST_BYTES;
use crate::object::{File, ObjectId};
use crate::store::StoreError;

/// The result of a handler, or of one of its steps.
pub type Result<T> = std::result::Result<T, HttpError>;

/// Why a request failed. Its `Display` is the message that the client gets.
#[derive(Clone, Debug, thiserror::Error)]
pub enum HttpError {
    /// The path is none of the site's, whatever the store holds.
    #[error("There is nothing at this address.")]
    NoRoute,
    /// What the path names is missing, or may not be seen.
    #[error("There is nothing at this address.")]
    NotFound,
    /// A parameter or a header is wrong, as the message explains.
    #[error("{0}")]
    BadRequest(String),
    /// The Image API refuses the request. The status depends on the API's version.
    #[error("{0}")]
    Image(image::Error, Version),
    /// The route does not take the request's method.
    #[error("Use one of {allowed}.")]
    MethodNotAllowed { allowed: &'static str },
    /// The path and query are too long.
    #[error("A request may have {MAX_REQUEST_BYTES} bytes.")]
    UrlTooLong,
    /// A posted form is too long.
    #[error("A request may have {MAX_REQUEST_BYTES} bytes.")]
    FormTooLong,
    /// A posted form did not arrive in time.
    #[error("The request took too long to arrive.")]
    FormTimedOut,
    /// The byte range starts after the end of the file.
    #[error("The range lies past the end of the file.")]
    RangeNotSatisfiable { file_size: u64 },
    /// A queue is full, or the request's turn did not come in time.
    #[error("The server has too much to do. Ask again in a moment.")]
    Busy,
    /// The store does not answer.
    #[error("The store is out of reach. Ask again in a moment.")]
    StoreUnreachable,
    /// The package was replaced while it was being read.
    #[error("The object has just changed. Ask again in a moment.")]
    Replaced,
    /// The search index is not ready yet.
    #[error("The catalogue is being made. Ask again in a moment.")]
    Indexing,
    /// Something is wrong with the server or a package. The cause is logged, and never sent.
    #[error("The server cannot read this. Its log has the cause.")]
    Internal,
}

impl HttpError {
    /// Logs that `what` cannot be served, and returns [`Self::Internal`].
    pub fn internal(what: impl Display, cause: &dyn Display) -> Self {
        tracing::error!(%what, %cause, "cannot serve");
        Self::Internal
    }

    /// Converts an error from reading a file of an object. If it is logged, the log names both.
    pub fn reading_file(id: &ObjectId, file: &File, error: &io::Error) -> Self {
        Self::reading(format_args!("{:?} of {id}", file.path.as_str()), error)
    }

    /// Converts an error from reading `what` from the store.
    fn reading(what: impl Display, error: &io::Error) -> Self {
        match StoreError::carried_by(error) {
            Some(StoreError::Replaced) => Self::Replaced,
            Some(StoreError::Unreachable(_)) => {
                tracing::warn!(%error, "the store is out of reach");
                Self::StoreUnreachable
            }
            _ => Self::internal(what, error),
        }
    }

    /// Returns the status of the response.
    pub fn status(&self) -> StatusCode {
        match self {
            Self::NoRoute | Self::NotFound => StatusCode::NOT_FOUND,
            Self::BadRequest(_) => StatusCode::BAD_REQUEST,
            Self::Image(error, version) => {
                StatusCode::from_u16(error.status(*version)).unwrap_or(StatusCode::BAD_REQUEST)
            }
            Self::MethodNotAllowed { .. } => StatusCode::METHOD_NOT_ALLOWED,
            Self::UrlTooLong => StatusCode::URI_TOO_LONG,
            Self::FormTooLong => StatusCode::PAYLOAD_TOO_LARGE,
            Self::FormTimedOut => StatusCode::REQUEST_TIMEOUT,
            Self::RangeNotSatisfiable { .. } => StatusCode::RANGE_NOT_SATISFIABLE,
            Self::Busy | Self::StoreUnreachable | Self::Replaced | Self::Indexing => {
                StatusCode::SERVICE_UNAVAILABLE
            }
            Self::Internal => StatusCode::INTERNAL_SERVER_ERROR,
        }
    }

    /// Returns the headers that tell the client how to do better, or when to try again.
    pub fn headers(&self) -> HeaderMap {
        let mut headers = HeaderMap::new();

        if let Some(seconds) = self.seconds_until_retry() {
            headers.insert(RETRY_AFTER, seconds.into());
        }
        if let Self::MethodNotAllowed { allowed } = self {
            headers.insert(ALLOW, HeaderValue::from_static(allowed));
        }
        if let Self::RangeNotSatisfiable { file_size } = self {
            headers.typed_insert(ContentRange::unsatisfied_bytes(*file_size));
        }

        headers
    }

    /// Whether a browser gets this error as an HTML page. A request that HTTP itself refuses gets
    /// only a line of text, as programs always do.
    pub fn has_page(&self) -> bool {
        !matches!(
            self,
            Self::MethodNotAllowed { .. }
                | Self::UrlTooLong
                | Self::FormTooLong
                | Self::FormTimedOut
        )
    }

    /// Returns how long a client should wait before it asks again, if waiting can help.
    fn seconds_until_retry(&self) -> Option<u16> {
        match self {
            Self::Indexing => Some(20),
            Self::Busy | Self::StoreUnreachable => Some(5),
            Self::Replaced => Some(1),
            _ => None,
        }
    }
}

impl From<StoreError> for HttpError {
    fn from(error: StoreError) -> Self {
        io::Error::from(error).into()
    }
}

impl From<io::Error> for HttpError {
    fn from(error: io::Error) -> Self {
        Self::reading("the store", &error)
    }
}

impl IntoResponse for HttpError {
    /// Makes a response of one line of text. The error rides along as an extension, so that the
    /// code around the router can make a page of it.
    fn into_response(self) -> Response {
        let text = format!("{self}\n");
        let no_sniffing = [(X_CONTENT_TYPE_OPTIONS, "nosniff")];

        (self.status(), self.headers(), no_sniffing, Extension(self), text).into_response()
    }
}
