//! The [IIIF](https://iiif.io/api/) Image and Presentation APIs as plain values.
//!
//! This crate parses and plans image requests and builds the JSON documents. It touches no
//! pixel, file or socket: the caller runs the [`image::Plan`] and sends the answer.
//!
//! ```
//! use recto_iiif::image::{Dimensions, Request, Service};
//!
//! let service = Service::new(Dimensions::new(3000, 2000), 512);
//! let request = Request::parse("2048,1024,952,976", "476,488", "0", "default.jpg")?;
//! let plan = service.plan(&request)?;
//!
//! // A viewer asked for this, so it is exactly one tile of the half-size level.
//! let tile = service.tile(&plan).expect("a tile");
//! assert_eq!((tile.level, tile.column, tile.row), (1, 2, 1));
//! # Ok::<(), recto_iiif::image::Error>(())
//! ```
#![warn(missing_docs)]

pub mod image;
pub mod presentation;
