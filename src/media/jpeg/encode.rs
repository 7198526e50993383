//! The JPEG encoder, whose speed decides the speed of packing. The crate is young, so it sees
//! only our own pixel buffers, and only from here.

use libjpeg_turbo_rs::{PixelFormat, Subsampling};

use crate::media::fault::{MediaError, Result};
use crate::object::Size;

const QUALITY: u8 = 85;

/// How finely colour is stored, beside brightness.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chroma {
    /// 4:4:4.
    Full,
    /// 4:2:0.
    Halved,
}

/// `pixels` is grey or RGB, by its length.
pub fn encode(pixels: &[u8], size: Size, chroma: Chroma) -> Result<Vec<u8>> {
    let (format, subsampling) = match pixels.len() as u64 / size.area() {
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
