//! The [IIIF](https://iiif.io/api/) Image, Presentation, Content Search and Change Discovery APIs
//! as plain values.
//!
//! This crate parses and plans image requests and builds the JSON documents. It touches no
//! pixel, file or socket: the caller runs the [`image::Plan`] and sends the answer.
//!
//! ```
//! use recto_iiif::Version;
//! use recto_iiif::image::{Dimensions, Request, Service};
//!
//! let service = Service::new(Dimensions::new(3000, 2000), 512); let request =
//! Request::parse(Version::V3, "2048,1024,952,976", "476,488", "0", "default.jpg")?; let plan =
//! service.plan(&request)?;
//!
//! // A viewer asked for this, so it is exactly one tile of the half-size level.
//! let tile = service.tile(&plan).expect("a tile");
//! assert_eq!((tile.level, tile.column, tile.row), (1, 2, 1));
//! # Ok::<(), recto_iiif::image::Error>(())
//! ```
#![warn(missing_docs)]

pub mod discovery;
pub mod image;
pub mod presentation;
pub mod search;

/// A generation of the IIIF APIs. A IIIF viewer uses the APIs of one generation together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Version {
    /// Image 2.1, Presentation 2.1 and Content Search 1.
    V2,
    /// Image 3, Presentation 3 and Content Search 2.
    #[default]
    V3,
}
