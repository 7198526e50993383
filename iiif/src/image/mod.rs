//! [Image API 3.0](https://iiif.io/api/image/3.0/): a [`Request`] is parsed from the URL, then
//! checked against a [`Service`], which lowers it to a [`Plan`] in pixels.

mod geometry;
mod info;
mod plan;
mod request;
mod service;

pub use geometry::{Dimensions, Rect};
pub use plan::Plan;
pub use request::{Format, Quality, Request};
pub use service::{Service, Tile};

/// The JSON-LD context of `info.json`.
pub const CONTEXT: &str = "http://iiif.io/api/image/3/context.json";

/// The compliance level, as a `Link` header names it.
pub const PROFILE: &str = "http://iiif.io/api/image/3/level2.json";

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
    /// The size exceeds the region and has no `^` (status 400).
    #[error("The size is larger than the region.")]
    Enlarges,
    /// The size exceeds the service's limits (status 400).
    #[error("The size is over the limits that info.json states.")]
    OverLimit,
    /// The request is valid, but asks for a feature that the service lacks (status 501).
    #[error("This service does not offer {0}.")]
    Unsupported(&'static str),
}
