//! The types that the decoders of all image formats share.
//!
//! Reading a file's headers gives a [`Probe`]. Decoding one of its pages takes a [`DecodeJob`] and
//! gives a [`Raster`], which delivers rows from the top, in the order and encoding that the file
//! stores them.

use super::budget::{Lease, MemoryBudget};
use super::colour::{Alpha, Encoding, Model};
use super::error::{MAX_LOADED_BYTES, MediaError, Result, Warnings};
use super::pyramid;
use crate::object::{ImageFacts, Size};
use crate::read_at::ReadAt;

/// What the headers of an image file or a PDF say about its pages.
#[derive(Debug, Default)]
pub struct Probe {
    /// The media type, if the file states a more exact one than its format implies.
    pub mime: Option<&'static str>,
    /// The technical facts of each page. The list is empty for a PDF.
    pub images: Vec<ImageFacts>,
    /// For each page, the number by which its decoder finds it, such as its index in a PDF.
    pub frames: Vec<u64>,
}

impl From<ImageFacts> for Probe {
    /// Describes a file that has a single image.
    fn from(image: ImageFacts) -> Self {
        Self { mime: None, images: vec![image], frames: vec![0] }
    }
}

/// What a decoder needs in order to decode one page.
#[derive(Clone, Copy)]
pub struct DecodeJob<'a> {
    /// The bytes of the master.
    pub source: &'a dyn ReadAt,
    /// Collects the harmless irregularities that the decoder meets.
    pub warnings: &'a Warnings,
    /// The memory that this job shares with the others that are running.
    pub budget: &'a MemoryBudget,
}

impl<'a> DecodeJob<'a> {
    /// Waits until the budget has room for an image of `size`, and leases that room.
    ///
    /// `bytes` is what the decoder needs. The memory for building the pyramid is added to it.
    pub fn reserve(self, size: Size, bytes: u64) -> Lease<'a> {
        self.budget.lease(bytes + pyramid::memory_for(size))
    }
}

/// Reads a whole file into memory, for a decoder that cannot work on a part of it.
pub fn load(source: &dyn ReadAt) -> Result<Vec<u8>> {
    let length = loadable_length(source)?;
    Ok(source.bytes(0, length as usize)?)
}

/// Returns the length of a file, or an error if it is too large to be read into memory whole.
pub fn loadable_length(source: &dyn ReadAt) -> Result<u64> {
    let length = source.length()?;
    if length > MAX_LOADED_BYTES {
        return Err(MediaError::TooLarge(format!(
            "the limit for its format is {} GiB",
            MAX_LOADED_BYTES >> 30
        )));
    }
    Ok(length)
}

/// An image that is being decoded, and whose rows can be read from top to bottom.
pub struct Raster<'a> {
    /// The size in pixels as stored, before any orientation is applied.
    pub size: Size,
    /// How the bytes of a row stand for colours.
    pub encoding: Encoding,
    /// The decoder that delivers the rows.
    pub rows: Box<dyn Rows + 'a>,
    /// The share of the memory budget that the image has until its pyramid is written.
    pub lease: Lease<'a>,
}

/// A decoder that delivers the rows of an image in order, from the top.
pub trait Rows: Send {
    /// Fills `rows` with the next rows. Its length must be a whole number of rows.
    fn read(&mut self, rows: &mut [u8]) -> Result<()>;

    /// Checks the data that follows the last row. It is called once all rows have been read.
    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}

/// Delivers the rows of an image that was decoded in one piece.
impl Rows for std::io::Cursor<Vec<u8>> {
    fn read(&mut self, rows: &mut [u8]) -> Result<()> {
        Ok(std::io::Read::read_exact(self, rows)?)
    }
}

impl<'a> Raster<'a> {
    /// Creates a raster from an image that was decoded in one piece.
    pub fn from_pixels(size: Size, encoding: Encoding, pixels: Vec<u8>, lease: Lease<'a>) -> Self {
        Self { size, encoding, rows: Box::new(std::io::Cursor::new(pixels)), lease }
    }

    /// Creates a raster from a decoder that gives 8-bit RGB or RGBA, whatever the file stores.
    ///
    /// Needless channels are dropped. An image with only grey pixels and no colour profile becomes
    /// grey, and an alpha channel that is opaque everywhere is removed.
    pub fn from_rgb(
        size: Size,
        mut pixels: Vec<u8>,
        profile: Option<Vec<u8>>,
        lease: Lease<'a>,
    ) -> Self {
        let channels = pixels.len() / size.area() as usize;
        let is_grey = profile.is_none()
            && pixels
                .chunks_exact(channels)
                .all(|pixel| pixel[0] == pixel[1] && pixel[1] == pixel[2]);
        let is_opaque =
            channels == 3 || pixels.chunks_exact(channels).all(|pixel| pixel[3] == u8::MAX);

        let kept: &[usize] = match (is_grey, is_opaque) {
            (true, true) => &[0],
            (true, false) => &[0, 3],
            (false, true) => &[0, 1, 2],
            (false, false) => &[0, 1, 2, 3],
        };
        if kept.len() < channels {
            keep_channels(&mut pixels, size, channels, kept);
        }

        let model = if is_grey { Model::Grey } else { Model::Rgb };
        let alpha = if is_opaque { None } else { Some(Alpha::straight(kept.len() - 1)) };
        let encoding = Encoding { alpha, profile, ..Encoding::new(model, 8, kept.len()) };
        Self::from_pixels(size, encoding, pixels, lease)
    }
}

/// Reduces each pixel of `channels` samples to those at the indexes `kept`, in place.
fn keep_channels(pixels: &mut Vec<u8>, size: Size, channels: usize, kept: &[usize]) {
    let pixel_count = size.area() as usize;
    for pixel in 0..pixel_count {
        for (to, from) in kept.iter().enumerate() {
            pixels[pixel * kept.len() + to] = pixels[pixel * channels + from];
        }
    }

    pixels.truncate(pixel_count * kept.len());
    pixels.shrink_to_fit();
}
