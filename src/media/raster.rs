//! A picture being decoded, in rows from the top as its file stores them.

use super::budget::{Lease, MemoryBudget};
use super::colour::{Alpha, Encoding, Model};
use super::fault::{MAX_LOADED_BYTES, MediaError, Result, Warnings};
use super::pyramid;
use crate::object::{ImageFacts, Size};
use crate::read_at::ReadAt;

/// What the headers of a file tell.
#[derive(Debug, Default)]
pub struct Probe {
    /// Where the file's own word is more exact than its format's.
    pub mime: Option<&'static str>,
    /// One for each page; none for a PDF.
    pub images: Vec<ImageFacts>,
    /// For each page, what its decoder needs to find it.
    pub frames: Vec<u64>,
}

impl From<ImageFacts> for Probe {
    fn from(image: ImageFacts) -> Self {
        Self { mime: None, images: vec![image], frames: vec![0] }
    }
}

/// What a decoder works with.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub source: &'a dyn ReadAt,
    pub slips: &'a Warnings,
    pub budget: &'a MemoryBudget,
}

impl<'a> Job<'a> {
    /// Waits for room for the decoder's `bytes` and for the pyramid's bands.
    pub fn reserve(self, size: Size, bytes: u64) -> Lease<'a> {
        self.budget.lease(bytes + pyramid::memory_for(size))
    }
}

/// A whole file, for a decoder that cannot do with less.
pub fn load(source: &dyn ReadAt) -> Result<Vec<u8>> {
    Ok(source.bytes(0, loadable(source)? as usize)?)
}

/// The length of a file that may have to be in memory whole.
pub fn loadable(source: &dyn ReadAt) -> Result<u64> {
    match source.length()? {
        length @ ..=MAX_LOADED_BYTES => Ok(length),
        _ => Err(MediaError::TooLarge(format!(
            "the limit for its format is {} GiB",
            MAX_LOADED_BYTES >> 30
        ))),
    }
}

pub struct Raster<'a> {
    pub size: Size,
    pub encoding: Encoding,
    pub rows: Box<dyn Rows + 'a>,
    pub lease: Lease<'a>,
}

pub trait Rows: Send {
    /// Fills `rows`, which holds a whole number of them, with the next ones.
    fn read(&mut self, rows: &mut [u8]) -> Result<()>;

    /// Checks whatever follows the last row.
    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}

/// A picture that was decoded in one piece.
impl Rows for std::io::Cursor<Vec<u8>> {
    fn read(&mut self, rows: &mut [u8]) -> Result<()> {
        Ok(std::io::Read::read_exact(self, rows)?)
    }
}

impl<'a> Raster<'a> {
    pub fn whole(size: Size, encoding: Encoding, pixels: Vec<u8>, lease: Lease<'a>) -> Self {
        Self { size, encoding, rows: Box::new(std::io::Cursor::new(pixels)), lease }
    }

    /// From a decoder that gives 8-bit RGB or RGBA whatever the file holds. A grey picture
    /// becomes grey again, and an alpha that hides nothing is dropped.
    pub fn from_rgb(
        size: Size,
        mut pixels: Vec<u8>,
        profile: Option<Vec<u8>>,
        lease: Lease<'a>,
    ) -> Self {
        let step = pixels.len() / size.area() as usize;
        let all = |test: fn(&[u8]) -> bool| pixels.chunks_exact(step).all(test);
        let grey = profile.is_none() && all(|pixel| pixel[0] == pixel[1] && pixel[1] == pixel[2]);
        let opaque = step == 3 || all(|pixel| pixel[3] == u8::MAX);
        let kept: &[usize] = match (grey, opaque) {
            (true, true) => &[0],
            (true, false) => &[0, 3],
            (false, true) => &[0, 1, 2],
            (false, false) => &[0, 1, 2, 3],
        };
        if kept.len() < step {
            for pixel in 0..size.area() as usize {
                for (to, from) in kept.iter().enumerate() {
                    pixels[pixel * kept.len() + to] = pixels[pixel * step + from];
                }
            }
            pixels.truncate(size.area() as usize * kept.len());
            pixels.shrink_to_fit();
        }
        let encoding = Encoding {
            alpha: (!opaque).then(|| Alpha::straight(kept.len() - 1)),
            profile,
            ..Encoding::new(if grey { Model::Grey } else { Model::Rgb }, 8, kept.len())
        };
        Self::whole(size, encoding, pixels, lease)
    }
}
