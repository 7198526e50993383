//! Converts the YCbCr samples of a TIFF to RGB, where no JPEG decoder does that.
//!
//! The samples are stored in blocks. A block has the luma of each of its pixels, row by row, and
//! then one Cb and one Cr sample that those pixels share.

use super::{Directory, tag};
use crate::media::colour::ycbcr_to_rgb;
use crate::media::error::Result;
use crate::object::Size;

/// The reference values of an image that states none, or invalid ones.
const DEFAULT_REFERENCE: [f32; 6] = [0.0, 255.0, 128.0, 255.0, 128.0, 255.0];

/// How the samples of a YCbCr image are arranged and scaled.
pub(super) struct Ycbcr {
    /// The size of the blocks of pixels that share their chroma.
    pub block: Size,
    /// The stored values that stand for zero and for full scale: two for Y, two for Cb, two for Cr.
    reference: [f32; 6],
}

impl Ycbcr {
    /// Reads the subsampling and the reference values. Missing or invalid tags give the defaults.
    pub fn read(directory: &Directory<'_>) -> Result<Self> {
        let block = match directory.numbers(tag::YCBCR_SUBSAMPLING)?[..] {
            [across @ (1 | 2 | 4), down @ (1 | 2 | 4)] => Size::new(across as u32, down as u32),
            _ => Size::new(2, 2),
        };

        let ratios = directory.numbers(tag::REFERENCE_BLACK_WHITE)?;
        let stated: Vec<f32> =
            ratios.chunks_exact(2).map(|ratio| ratio[0] as f32 / ratio[1] as f32).collect();
        let reference = match <[f32; 6]>::try_from(stated) {
            Ok(values) if values.chunks(2).all(|pair| pair[0] < pair[1]) => values,
            _ => DEFAULT_REFERENCE,
        };

        Ok(Self { block, reference })
    }

    /// Returns how many bytes the blocks for `size` pixels take without compression.
    pub fn uncompressed_bytes(&self, size: Size) -> u64 {
        let blocks = Size::new(
            size.width.div_ceil(self.block.width),
            size.height.div_ceil(self.block.height),
        );

        blocks.area() * (self.block.area() + 2)
    }

    /// Converts the blocks of a strip or tile of `size` to rows of 8-bit RGB.
    pub fn to_rgb(&self, bytes: &[u8], size: Size) -> Vec<u8> {
        let width = size.width as usize;
        let block_width = self.block.width as usize;
        let block_height = self.block.height as usize;
        let luma_count = self.block.area() as usize;

        (0..size.area() as usize)
            .flat_map(|index| {
                let x = index % width;
                let y = index / width;
                let block_index = y / block_height * width.div_ceil(block_width) + x / block_width;
                let block = &bytes[block_index * (luma_count + 2)..];

                let luma = block[y % block_height * block_width + x % block_width];
                self.pixel_to_rgb([luma, block[luma_count], block[luma_count + 1]])
            })
            .collect()
    }

    /// Converts the stored Y, Cb and Cr of one pixel to RGB.
    fn pixel_to_rgb(&self, [luma, blue, red]: [u8; 3]) -> [u8; 3] {
        let scaled = [
            self.scale(luma, 0, 255.0),
            self.scale(blue, 1, 127.0) + 128.0,
            self.scale(red, 2, 127.0) + 128.0,
        ];
        ycbcr_to_rgb(scaled, 128.0).map(|value| value as u8)
    }

    /// Scales a sample so that its component's two reference values become 0 and `full_scale`.
    fn scale(&self, sample: u8, component: usize, full_scale: f32) -> f32 {
        let zero = self.reference[component * 2];
        let full = self.reference[component * 2 + 1];

        (f32::from(sample) - zero) * full_scale / (full - zero)
    }
}
