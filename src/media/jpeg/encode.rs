//! Encodes pixels as JPEG. The speed of this step decides the speed of packing.
//!
//! The encoder's crate is young, so only this module calls it, and only with Recto's pixel buffers.

use libjpeg_turbo_rs::{PixelFormat, Subsampling};

use crate::media::error::{MediaError, Result};
use crate::object::Size;

/// The quality of every JPEG that Recto writes, on libjpeg's scale of 1 to 100.
const QUALITY: u8 = 85;

/// The resolution at which a JPEG stores colour, compared with brightness.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chroma {
    /// Colour is stored for every pixel (4:4:4).
    Full,
    /// Colour is stored at half the width and half the height (4:2:0).
    Halved,
}

/// Encodes an image as a baseline JPEG. `pixels` is 8-bit grey or RGB, and its length tells which.
pub fn encode(pixels: &[u8], size: Size, chroma: Chroma) -> Result<Vec<u8>> {
    let channels = pixels.len() as u64 / size.area();
    let (format, subsampling) = match channels {
        1 => (PixelFormat::Grayscale, Subsampling::S444),
        _ if chroma == Chroma::Full => (PixelFormat::Rgb, Subsampling::S444),
        _ => (PixelFormat::Rgb, Subsampling::S420),
    };

    libjpeg_turbo_rs::compress(
        pixels,
        size.width as usize,
        size.height as usize,
        format,
        QUALITY,
        subsampling,
    )
    .map_err(|error| MediaError::Write(error.to_string()))
}
