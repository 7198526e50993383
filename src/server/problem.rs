//! Every way in which a request fails, and its status.

use std::fmt::Display;
use std::io;

use axum::http::header::{ALLOW, CONTENT_RANGE, RETRY_AFTER, X_CONTENT_TYPE_OPTIONS};
use axum::http::{HeaderName, StatusCode};
use axum::response::{IntoResponse, Response};
use recto_iiif::{Version, image};

use crate::object::{File, ObjectId};

pub const METHODS: &str = "GET, HEAD, OPTIONS";

pub type Result<T> = std::result::Result<T, Problem>;

#[derive(Debug)]
pub enum Problem {
    NotFound,
    BadRequest(String),
    Image(image::Error, Version),
    Method,
    /// With the length of the file.
    Range(u64),
    /// The package was replaced while the request was in work.
    Replaced,
    Indexing,
    /// The cause is in the log, and is none of the client's business.
    Broken,
}

impl Problem {
    pub fn broken(what: impl Display, cause: &dyn Display) -> Self {
        tracing::error!("cannot serve {what}: {cause}");
        Self::Broken
    }

    pub fn of_file(id: &ObjectId, file: &File, error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::Interrupted {
            Self::Replaced
        } else {
            Self::broken(format_args!("{:?} of {id}", file.path.as_str()), error)
        }
    }

    /// Its status, its header if it has one, and what it says to the client.
    pub fn into_parts(self) -> (StatusCode, Option<[(HeaderName, String); 1]>, String) {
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
            Self::Indexing => (
                StatusCode::SERVICE_UNAVAILABLE,
                Some([(RETRY_AFTER, "20".to_owned())]),
                "The catalogue is being made. Ask again in a minute.".to_owned(),
            ),
            Self::Method => (
                StatusCode::METHOD_NOT_ALLOWED,
                Some([(ALLOW, METHODS.to_owned())]),
                format!("Use one of {METHODS}."),
            ),
            Self::Range(length) => (
                StatusCode::RANGE_NOT_SATISFIABLE,
                Some([(CONTENT_RANGE, format!("bytes */{length}"))]),
                "The range lies past the end of the file.".to_owned(),
            ),
            Self::Replaced => (
                StatusCode::SERVICE_UNAVAILABLE,
                Some([(RETRY_AFTER, "1".to_owned())]),
                "The object has just changed. Ask again.".to_owned(),
            ),
            Self::Broken => (
                StatusCode::INTERNAL_SERVER_ERROR,
                None,
                "The server cannot read this. Its log has the cause.".to_owned(),
            ),
        }
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let (status, header, text) = self.into_parts();
        (status, header, [(X_CONTENT_TYPE_OPTIONS, "nosniff")], text + "\n").into_response()
    }
}
