//! Masters and what is made of them.
//!
//! For an image, that is its pixels, its pyramid, the answers that are cut from the pyramid, and
//! its page text. For a recording, it is playable copies, captions and cue sheets.

mod budget;
pub mod captions;
mod colour;
pub mod cue_sheet;
mod error;
mod exif;
mod format;
mod gif_bmp_webp;
mod jp2;
mod jpeg;
mod master;
pub mod page_text;
pub mod passage;
mod pdf;
mod picture;
mod png;
mod program;
pub mod pyramid;
mod raster;
pub mod recording;
mod render;
mod tiff;

#[cfg(test)]
mod tests;

pub use budget::MemoryBudget;
pub use error::MediaError;
pub use format::{Format, is_camera_raw, is_image_name, mime_by_name};
pub use master::{Master, MasterReader, PixelResources};
pub use render::{memory_to_render, render};
