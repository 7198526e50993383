//! Decodes a JPEG 2000 image in *slabs*, which are bands of whole rows, so that a large image need
//! not be in memory at once.

use std::io::{Cursor, Read};
use std::ops::Range;

use jpeg2k::{DecodeArea, DecodeParameters, Image, ImageComponent};
use rayon::prelude::*;

use super::header::{ColourSpace, Header};
use crate::media::colour::{Encoding, ycbcr_to_rgb};
use crate::media::error::{MediaError, Result};
use crate::media::pyramid::TILE_SIZE;
use crate::media::raster::Rows;
use crate::read_at::ReadAt;

/// About the most pixels in a slab. OpenJPEG keeps each sample twice, in four bytes, so this takes
/// about 400 MB in colour.
const SLAB_PIXELS: u32 = 16 << 20;
/// About the pixels in a slab that consists of whole rows of tiles. Those decode as fast in small
/// slabs, whose memory the allocator can use again.
const TILED_SLAB_PIXELS: u32 = 2 << 20;

/// Returns the number of rows to decode at a time.
pub(super) fn slab_height(header: &Header) -> u32 {
    let size = header.size;
    if header.layout.is_indivisible {
        return size.height;
    }

    let max_height = (SLAB_PIXELS / size.width).next_multiple_of(TILE_SIZE);
    // Slabs cannot follow the tiles here, as a tile's edge may lie between the rows of a component.
    if header.is_subsampled {
        return max_height;
    }

    let whole_tiles = u64::from(TILED_SLAB_PIXELS / size.width + 1)
        .next_multiple_of(header.layout.grid.tile_height);
    whole_tiles.min(max_height.into()) as u32
}

/// Gives the rows of an image, and decodes the next slab whenever one is used up.
pub(super) struct SlabRows<'a> {
    source: &'a dyn ReadAt,
    header: Header,
    /// The encoding of the rows that are given out.
    encoding: Encoding,
    /// A JPEG 2000 file with only some rows of tiles. Tiles may be taller than a slab, so it is
    /// kept for the next slab.
    excerpt: Vec<u8>,
    /// The rows of tiles that `excerpt` has.
    excerpt_tile_rows: Range<u64>,
    /// The first row of the image that has not been decoded.
    next_row: u32,
    /// The rows of the current slab, and how far they have been read.
    slab: Cursor<Vec<u8>>,
}

impl<'a> SlabRows<'a> {
    /// Starts at the top of the image in `source`.
    pub fn new(source: &'a dyn ReadAt, header: Header, encoding: Encoding) -> Self {
        Self {
            source,
            header,
            encoding,
            excerpt: Vec::new(),
            excerpt_tile_rows: 0..0,
            next_row: 0,
            slab: Cursor::default(),
        }
    }

    /// Replaces the current slab with the next.
    fn decode_next_slab(&mut self) -> Result<()> {
        // Free the old slab first, so that two are never in memory together.
        self.slab = Cursor::default();

        let height = slab_height(&self.header).min(self.header.size.height - self.next_row);
        let image = self.decode_components(height)?;
        let planes = self.select_planes(&image)?;

        self.slab = Cursor::new(self.interleave(&planes, height as usize));
        self.next_row += height;
        Ok(())
    }

    /// Has OpenJPEG decode the next `height` rows.
    fn decode_components(&mut self, height: u32) -> Result<Image> {
        let size = self.header.size;
        let (left, image_top) = self.header.origin;
        let top = image_top + self.next_row;
        let bottom = top + height;

        let tile_rows = self.header.layout.tile_rows(top.into()..bottom.into());
        if tile_rows != self.excerpt_tile_rows {
            self.excerpt = self.header.layout.excerpt(self.source, &tile_rows)?;
            self.excerpt_tile_rows = tile_rows;
        }

        let area = if height < size.height {
            Some(DecodeArea::new(left, top, left + size.width, bottom))
        } else {
            None
        };
        Image::from_bytes_with(
            &self.excerpt,
            DecodeParameters::new().strict(true).decode_area(area),
        )
        .map_err(|_| MediaError::damaged("its JPEG 2000 data is broken or cut short"))
    }

    /// Returns the components that the encoding needs: the colours, and then any alpha.
    fn select_planes<'b>(&self, image: &'b Image) -> Result<Vec<Plane<'b>>> {
        let (alphas, colours): (Vec<_>, Vec<_>) =
            image.components().iter().partition(|component| component.is_alpha());
        let planes: Vec<Plane<'_>> = colours
            .into_iter()
            .take(self.encoding.model.samples())
            .chain(alphas)
            .take(self.encoding.samples)
            .map(Plane::new)
            .collect::<Result<_>>()?;

        if planes.len() < self.encoding.samples {
            return Err(MediaError::damaged("it has fewer components than its colour space needs"));
        }
        Ok(planes)
    }

    /// Merges the planes of a slab into `height` rows of pixels, and converts YCC to RGB.
    fn interleave(&self, planes: &[Plane<'_>], height: usize) -> Vec<u8> {
        let width = self.header.size.width as usize;
        let row_bytes = self.encoding.row_bytes(self.header.size.width);
        let bits = self.encoding.bits;
        let full_scale = ((1u32 << bits) - 1) as u16;
        let is_ycc = self.header.colour_space() == ColourSpace::Ycc;

        let mut slab = vec![0; row_bytes * height];
        slab.par_chunks_mut(row_bytes).enumerate().for_each_init(
            Vec::new,
            |samples, (row, output)| {
                samples.resize(width * planes.len(), 0);
                for (index, plane) in planes.iter().enumerate() {
                    let targets = samples[index..].iter_mut().step_by(planes.len());
                    plane.copy_row(row * plane.height / height, width, full_scale, targets);
                }

                if is_ycc {
                    convert_ycc_to_rgb(samples, planes.len(), full_scale);
                }
                store_samples(samples, bits, output);
            },
        );
        slab
    }
}

impl Rows for SlabRows<'_> {
    fn read(&mut self, mut rows: &mut [u8]) -> Result<()> {
        while !rows.is_empty() {
            match Read::read(&mut self.slab, rows)? {
                0 => self.decode_next_slab()?,
                length => rows = &mut rows[length..],
            }
        }
        Ok(())
    }
}

/// One decoded component of a slab. It is smaller than the slab if it is subsampled.
struct Plane<'a> {
    /// The samples, row by row.
    data: &'a [i32],
    width: usize,
    height: usize,
    /// What is added to a sample to make it unsigned.
    sign_offset: i64,
    /// The largest value of a sample once it is unsigned.
    max_level: i64,
}

impl<'a> Plane<'a> {
    /// Wraps a component from the decoder. Fails if it has no samples, or an impossible depth.
    fn new(component: &'a ImageComponent) -> Result<Self> {
        let width = component.width() as usize;
        let height = component.height() as usize;
        let bits = component.precision();
        if width == 0 || height == 0 || !(1..32).contains(&bits) {
            return Err(MediaError::damaged("one of its components is empty"));
        }

        let sign_offset = if component.is_signed() { 1 << (bits - 1) } else { 0 };
        Ok(Self { data: component.data(), width, height, sign_offset, max_level: (1 << bits) - 1 })
    }

    /// Copies a row to `targets`, stretched to `width` samples that run from 0 to `full_scale`.
    fn copy_row<'b>(
        &self,
        row: usize,
        width: usize,
        full_scale: u16,
        targets: impl Iterator<Item = &'b mut u16>,
    ) {
        let samples = &self.data[row * self.width..][..self.width];
        let full_scale = i64::from(full_scale);

        if self.width == width && self.max_level == full_scale {
            targets.zip(samples).for_each(|(target, sample)| *target = self.level(*sample) as u16);
        } else {
            targets.enumerate().for_each(|(x, target)| {
                let level = self.level(samples[x * self.width / width]);
                *target = (level * full_scale / self.max_level) as u16;
            });
        }
    }

    /// Returns a sample as a level from 0 to `max_level`.
    fn level(&self, sample: i32) -> i64 {
        (i64::from(sample) + self.sign_offset).clamp(0, self.max_level)
    }
}

/// Converts the first three samples of each pixel from YCC to RGB, in place.
fn convert_ycc_to_rgb(samples: &mut [u16], samples_per_pixel: usize, full_scale: u16) {
    let neutral_chroma = f32::from(full_scale / 2 + 1);

    for pixel in samples.chunks_exact_mut(samples_per_pixel) {
        let rgb = ycbcr_to_rgb([pixel[0], pixel[1], pixel[2]].map(f32::from), neutral_chroma);
        pixel[..3].copy_from_slice(&rgb.map(|value| value as u16));
    }
}

/// Writes samples of 8 `bits` as one byte each, and those of 16 as two, with the high byte first.
fn store_samples(samples: &[u16], bits: usize, output: &mut [u8]) {
    if bits == 8 {
        for (byte, sample) in output.iter_mut().zip(samples) {
            *byte = *sample as u8;
        }
    } else {
        for (bytes, sample) in output.as_chunks_mut().0.iter_mut().zip(samples) {
            *bytes = sample.to_be_bytes();
        }
    }
}
