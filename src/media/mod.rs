//! Pictures: what a master is, its pixels, the pyramid made from them, and answers cut from that.

mod budget;
mod colour;
mod exif;
mod fault;
mod format;
mod jp2;
mod jpeg;
mod master;
mod pdf;
mod png;
pub mod pyramid;
mod raster;
mod render;
mod simple;
mod tiff;

#[cfg(test)]
mod tests;

pub use budget::Budget;
pub use fault::Fault;
pub use format::{Format, is_picture_name, is_recording_name, mime_by_name};
pub use master::{Master, Reader};
pub use render::render;
