//! Parses and plans requests of the Image API, [3.0](https://iiif.io/api/image/3.0/) and
//! [2.1](https://iiif.io/api/image/2.1/).
//!
//! A [`Request`] is parsed from the URL. The image's [`Service`] checks it against the image and
//! the limits, and turns it into a [`Plan`] in whole pixels. The service also writes `info.json`.

mod geometry;
mod info;
mod plan;
mod request;
mod service;

pub use geometry::{Dimensions, Rect};
pub use plan::Plan;
pub use request::{Format, Quality, Request};
pub use service::{Service, Tile};

use crate::Version;

/// Returns the JSON-LD context of `info.json`.
#[must_use]
pub fn context(version: Version) -> &'static str {
    match version {
        Version::V2 => "http://iiif.io/api/image/2/context.json",
        Version::V3 => "http://iiif.io/api/image/3/context.json",
    }
}

/// Returns the URI of compliance level 2, as a `Link` header names it.
#[must_use]
pub fn profile(version: Version) -> &'static str {
    match version {
        Version::V2 => "http://iiif.io/api/image/2/level2.json",
        Version::V3 => "http://iiif.io/api/image/3/level2.json",
    }
}

/// Why a request cannot be answered. The text is written for the client.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A segment of the URL does not follow the API's syntax (status 400).
    #[error("The {segment} is malformed. Use {expected}.")]
    Syntax {
        /// `region`, `size`, `rotation`, `quality` or `format`.
        segment: &'static str,
        /// The forms that the segment may take.
        expected: &'static str,
    },
    /// The region holds no pixel of the image (status 400).
    #[error("The region is empty or lies outside the image.")]
    EmptyRegion,
    /// A side of the result would be under one pixel (status 400).
    #[error("The size is less than one pixel.")]
    EmptySize,
    /// The size exceeds the region, and the request does not ask for enlarging (status 400).
    #[error("The size is larger than the region.")]
    Enlarges,
    /// The result exceeds the service's limits (status 400, but 404 in version 2).
    #[error("The result is over the limits that info.json states.")]
    OverLimit,
    /// The result has a longer side than its format can hold (status 400).
    #[error("This format holds at most {0} pixels a side. Ask for a smaller size, or for png.")]
    OverFormat(u32),
    /// The request is valid, but asks for a feature that the service lacks (status 501).
    #[error("This service does not offer {0}.")]
    Unsupported(&'static str),
}

impl Error {
    /// Returns the HTTP status to answer with.
    #[must_use]
    pub fn status(&self, version: Version) -> u16 {
        match self {
            Self::Unsupported(_) => 501,
            Self::OverLimit if version == Version::V2 => 404,
            _ => 400,
        }
    }
}
