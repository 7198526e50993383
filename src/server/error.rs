//! Every way in which a request fails, and its status.

use std::fmt::Display;
use std::io;

use axum::http::header::{ALLOW, CONTENT_RANGE, RETRY_AFTER, X_CONTENT_TYPE_OPTIONS};
use axum::http::{HeaderName, StatusCode};
use axum::response::{IntoResponse, Response};
use recto_iiif::{Version, image};

use crate::object::{File, ObjectId};
use crate::store::StoreError;

pub type Result<T> = std::result::Result<T, HttpError>;

#[derive(Debug)]
pub enum HttpError {
    NotFound,
    BadRequest(String),
    Image(image::Error, Version),
    /// With those that are allowed.
    Method(&'static str),
    /// With the limit in bytes.
    TooLong(StatusCode, usize),
    Slow,
    Busy,
    Unreachable,
    /// With the length of the file.
    Range(u64),
    /// The package was replaced while the request was in work.
    Replaced,
    Indexing,
    /// The cause is in the log, and is none of the client's business.
    Broken,
}

impl HttpError {
    pub fn broken(what: impl Display, cause: &dyn Display) -> Self {
        tracing::error!(%what, %cause, "cannot serve");
        Self::Broken
    }

    pub fn of_file(id: &ObjectId, file: &File, error: &io::Error) -> Self {
        Self::of_store(format_args!("{:?} of {id}", file.path.as_str()), error)
    }

    fn of_store(what: impl Display, error: &io::Error) -> Self {
        match StoreError::carried_by(error) {
            Some(StoreError::Replaced) => Self::Replaced,
            Some(StoreError::Unreachable(_)) => {
                tracing::warn!(%error, "the store is out of reach");
                Self::Unreachable
            }
            _ => Self::broken(what, error),
        }
    }

    /// Its status, its header if it has one, and what it says to the client.
    pub fn into_parts(self) -> (StatusCode, Option<[(HeaderName, String); 1]>, String) {
        let later = |seconds: u8, cause| {
            (
                StatusCode::SERVICE_UNAVAILABLE,
                Some([(RETRY_AFTER, seconds.to_string())]),
                format!("{cause} Ask again in a moment."),
            )
        };
        match self {
            Self::NotFound => {
                (StatusCode::NOT_FOUND, None, "There is nothing at this address.".to_owned())
            }
            Self::BadRequest(text) => (StatusCode::BAD_REQUEST, None, text),
            Self::Image(error, version) => (
                StatusCode::from_u16(error.status(version)).unwrap_or(StatusCode::BAD_REQUEST),
                None,
                error.to_string(),
            ),
            Self::Indexing => later(20, "The catalogue is being made."),
            Self::Busy => later(5, "The server has too much to do."),
            Self::Unreachable => later(5, "The store is out of reach."),
            Self::Replaced => later(1, "The object has just changed."),
            Self::Slow => (
                StatusCode::REQUEST_TIMEOUT,
                None,
                "The request took too long to arrive.".to_owned(),
            ),
            Self::TooLong(status, limit) => {
                (status, None, format!("A request may have {limit} bytes."))
            }
            Self::Method(methods) => (
                StatusCode::METHOD_NOT_ALLOWED,
                Some([(ALLOW, methods.to_owned())]),
                format!("Use one of {methods}."),
            ),
            Self::Range(length) => (
                StatusCode::RANGE_NOT_SATISFIABLE,
                Some([(CONTENT_RANGE, format!("bytes */{length}"))]),
                "The range lies past the end of the file.".to_owned(),
            ),
            Self::Broken => (
                StatusCode::INTERNAL_SERVER_ERROR,
                None,
                "The server cannot read this. Its log has the cause.".to_owned(),
            ),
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
        Self::of_store("the store", &error)
    }
}

impl IntoResponse for HttpError {
    fn into_response(self) -> Response {
        let (status, header, text) = self.into_parts();
        (status, header, [(X_CONTENT_TYPE_OPTIONS, "nosniff")], text + "\n").into_response()
    }
}
