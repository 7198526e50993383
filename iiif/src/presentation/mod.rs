//! [Presentation API 3.0](https://iiif.io/api/presentation/3.0/) documents.
//!
//! The API gives every class the same properties, so one [`Resource`] type stands for them all,
//! and its [`Kind`] says which it is.
//!
//! ```
//! use recto_iiif::presentation::{Kind, LanguageMap, Resource};
//!
//! let image = Resource::new(Kind::Image, "https://example.org/1.jpg").with_format("image/jpeg");
//! let canvas = Resource::new(Kind::Canvas, "https://example.org/canvas/1")
//!     .with_size(1500, 2200)
//!     .painted_with(image);
//! let mut manifest = Resource::new(Kind::Manifest, "https://example.org/manifest.json")
//!     .with_label(LanguageMap::new(Some("en"), "A leaflet"));
//! manifest.items.push(canvas);
//!
//! let json = serde_json::to_value(manifest.into_document())?;
//! assert_eq!(json["items"][0]["items"][0]["items"][0]["motivation"], "painting");
//! # Ok::<(), serde_json::Error>(())
//! ```

mod resource;
mod text;

pub use resource::{Kind, Resource};
pub use text::{Entry, LanguageMap};

/// The JSON-LD context of a manifest or collection.
pub const CONTEXT: &str = "http://iiif.io/api/presentation/3/context.json";
