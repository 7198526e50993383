//! [Presentation API 3.0](https://iiif.io/api/presentation/3.0/) documents, which can be written as
//! [2.1](https://iiif.io/api/presentation/2.1/) too.
//!
//! The API gives every class the same properties, so one [`Resource`] type stands for them all,
//! and its [`Kind`] says which it is.
//!
//! ```
//! use recto_iiif::Version;
//! use recto_iiif::presentation::{Kind, LanguageMap, Resource};
//!
//! let image = Resource::new(Kind::Image, "https://example.org/1.jpg").with_format("image/jpeg");
//! let canvas = Resource::new(Kind::Canvas, "https://example.org/canvas/1")
//!     .with_size(1500, 2200)
//!     .painted_with(image);
//! let manifest = Resource::new(Kind::Manifest, "https://example.org/manifest.json")
//!     .with_label(LanguageMap::new(Some("en"), "A leaflet"))
//!     .with_items([canvas]);
//!
//! let json = serde_json::to_value(manifest.into_document(Version::V3))?;
//! assert_eq!(json["items"][0]["items"][0]["items"][0]["motivation"], "painting");
//! # Ok::<(), serde_json::Error>(())
//! ```

mod place;
mod resource;
mod text;
pub(crate) mod v2;

pub use place::Place;
pub use resource::{Kind, Resource};
pub use text::{Entry, LanguageMap};

use crate::Version;

/// Returns the JSON-LD context of a manifest, a collection or a page of annotations.
#[must_use]
pub fn context(version: Version) -> &'static str {
    match version {
        Version::V2 => "http://iiif.io/api/presentation/2/context.json",
        Version::V3 => "http://iiif.io/api/presentation/3/context.json",
    }
}
