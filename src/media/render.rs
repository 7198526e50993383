//! Renders the answer to an IIIF image request that is not simply one stored tile.
//!
//! The pixels come from the smallest level of the pyramid that has enough detail, and only the
//! tiles that the region touches are decoded. A request for a whole level as a plain JPEG is
//! answered by joining that level's tiles.

use fast_image_resize::images::{Image, ImageRef};
use fast_image_resize::{FilterType, PixelType, ResizeAlg, ResizeOptions, Resizer};
use rayon::prelude::*;
use recto_iiif::image::{Format, Plan, Quality};

use super::error::{MediaError, Result};
use super::jpeg;
use super::picture::Bitmap;
use super::pyramid::{Level, Pyramid, TILE_SIZE, chroma_for, level_sizes};
use crate::object::Size;
use crate::read_at::ReadAt;

/// The most pixels of a level that are decoded at once for scaling.
///
/// A larger region is scaled in horizontal bands. The pixels decoded for a band are its window.
const MAX_WINDOW_PIXELS: f64 = 32e6;

/// The factor by which one side of a large region may shrink before a smaller level is used.
///
/// It matters only to a distorted size, where one side needs far more detail than the other.
const MAX_SHRINK: f64 = 64.0;

/// How far the Lanczos filter reaches to each side, in pixels of the result.
const FILTER_RADIUS: f64 = 3.0;

/// The memory that is allowed for any request, whatever its size.
const BASE_MEMORY_BYTES: u64 = 4 << 20;

/// Renders the image that `plan` asks for, and returns it as an encoded file.
pub fn render<S: ReadAt>(pyramid: &Pyramid<S>, plan: &Plan) -> Result<Vec<u8>> {
    let full_size = pyramid.levels[0].size;
    if let Some(index) = whole_level_requested(full_size, plan)
        && let Some(level) = pyramid.levels.get(index)
    {
        return join_tiles(pyramid, level, scaled_size(plan));
    }

    let pixels = scale_region(pyramid, plan)?;
    let mut picture = Bitmap { pixels, size: scaled_size(plan), channels: pyramid.channels };
    if matches!(plan.quality, Quality::Gray | Quality::Bitonal) {
        picture = picture.into_grey();
    }
    picture = picture.mirror_and_rotate(plan);
    // This comes after rotating, which would bring greys back.
    if plan.quality == Quality::Bitonal {
        picture.make_bitonal();
    }

    picture.encode(plan.format, chroma_for(full_size))
}

/// Estimates the most bytes that [`render`] needs at once for `plan`, its result included.
///
/// `full_size` is the size of the pyramid's largest level.
pub fn memory_to_render(full_size: Size, plan: &Plan) -> u64 {
    let scaled_pixels = scaled_size(plan).area();
    let frame_pixels = Size::new(plan.frame().width, plan.frame().height).area();
    if whole_level_requested(full_size, plan).is_some() {
        return scaled_pixels + BASE_MEMORY_BYTES;
    }

    // The frame is the image after rotation. It is encoded, and may first be copied.
    let encoding_bytes = if plan.format == Format::Jpg { 1 } else { 8 };
    let is_copied = plan.degrees != 0.0 || plan.quality != Quality::Default;
    let copy_bytes = if is_copied { 4 } else { 0 };
    let frame_bytes = frame_pixels * (encoding_bytes + copy_bytes);

    scaled_pixels * 3 + estimate_window_pixels(plan) * 5 + frame_bytes + BASE_MEMORY_BYTES
}

/// Decodes a whole level of a pyramid as a grey image.
pub(super) fn grey_level<S: ReadAt>(pyramid: &Pyramid<S>, level: &Level) -> Result<Bitmap> {
    let pixels = decode_rectangle(pyramid, level, Rectangle { left: 0, top: 0, size: level.size })?;
    Ok(Bitmap { pixels, size: level.size, channels: pyramid.channels }.into_grey())
}

/// A rectangle of whole pixels in one level.
#[derive(Clone, Copy)]
struct Rectangle {
    /// The first column of pixels.
    left: u32,
    /// The first row of pixels.
    top: u32,
    /// The width and the height.
    size: Size,
}

/// A stretch along one axis of a level, in pixels and fractions of pixels, that is to be scaled.
#[derive(Clone, Copy)]
struct Interval {
    /// Where the stretch begins.
    start: f64,
    /// How long the stretch is.
    length: f64,
    /// The pixels of the level that make one pixel of the result.
    step: f64,
}

impl Interval {
    /// Maps a stretch of the full image onto a level that is `reduction` times smaller.
    ///
    /// `scaled_length` is the length that the stretch will have in the result.
    fn on_level(start: u32, length: u32, reduction: u32, scaled_length: u32) -> Self {
        let start = f64::from(start) / f64::from(reduction);
        let length = f64::from(length) / f64::from(reduction);
        Self { start, length, step: length / f64::from(scaled_length) }
    }

    /// Returns the first pixel and the number of pixels that scaling this stretch reads.
    ///
    /// They include all that the filter reaches, up to the level's edge at `level_length`, so that
    /// neighbouring requests and bands meet without a seam.
    fn window(self, level_length: u32) -> (u32, u32) {
        let margin = FILTER_RADIUS * self.step.max(1.0);
        let first = (self.start - margin).max(0.0) as u32;
        let end = (self.start + self.length + margin).ceil() as u32;
        (first, end.min(level_length) - first)
    }
}

/// Returns the size of the requested region in the full image.
fn region_size(plan: &Plan) -> Size {
    Size::new(plan.region.size.width, plan.region.size.height)
}

/// Returns the size that the region is to be scaled to, before any rotation.
fn scaled_size(plan: &Plan) -> Size {
    Size::new(plan.size.width, plan.size.height)
}

/// Returns the index of the level that `plan` asks for, if it wants one whole and as a plain JPEG.
fn whole_level_requested(full_size: Size, plan: &Plan) -> Option<usize> {
    let is_plain_jpeg = plan.format == Format::Jpg
        && matches!(plan.quality, Quality::Default | Quality::Color)
        && !plan.mirror
        && plan.degrees == 0.0;
    if !is_plain_jpeg || region_size(plan) != full_size {
        return None;
    }
    level_sizes(full_size).position(|level_size| level_size == scaled_size(plan))
}

/// Joins the stored tiles of a level into one JPEG of `size`.
fn join_tiles<S: ReadAt>(pyramid: &Pyramid<S>, level: &Level, size: Size) -> Result<Vec<u8>> {
    let columns = size.width.div_ceil(TILE_SIZE);
    jpeg::join(size, TILE_SIZE, |row| {
        (0..columns).map(|column| read_tile(pyramid, level, column, row)).collect()
    })
}

/// Reads the stored JPEG of one tile.
fn read_tile<S: ReadAt>(
    pyramid: &Pyramid<S>,
    level: &Level,
    column: u32,
    row: u32,
) -> Result<Vec<u8>> {
    let location = level.locate_tile(column, row).ok_or_else(MediaError::truncated)?;
    pyramid.read_tile(location)
}

/// Estimates the most pixels of a level that are decoded at once in order to scale the region.
fn estimate_window_pixels(plan: &Plan) -> u64 {
    if plan.region.size == plan.size {
        return 0;
    }

    let region = region_size(plan);
    let shrink_across = f64::from(region.width) / f64::from(plan.size.width);
    let shrink_down = f64::from(region.height) / f64::from(plan.size.height);
    // The chosen level has at most twice the pixels, each way, that the more detailed side needs.
    let least_reduction = (shrink_across.min(shrink_down) / 2.0).max(1.0);

    (region.area() as f64 / least_reduction.powi(2)).min(MAX_WINDOW_PIXELS) as u64
}

/// Returns the size that a region of the full image has in the level at `index`.
fn size_on_level(region: Size, index: usize) -> Size {
    Size::new(region.width.div_ceil(1 << index), region.height.div_ceil(1 << index))
}

/// Returns the index of the level from which to scale `region` to the size `wanted`.
///
/// That is the smallest level with enough detail, unless using it would be wasteful.
fn choose_level(level_count: usize, region: Size, wanted: Size) -> usize {
    let mut index = 0;
    while index + 1 < level_count {
        let next = size_on_level(region, index + 1);
        let next_is_enough = next.width >= wanted.width && next.height >= wanted.height;
        if !next_is_enough && !is_wasteful(size_on_level(region, index), wanted) {
            break;
        }
        index += 1;
    }
    index
}

/// Returns whether `source` is both larger than a window and far too detailed on one side.
fn is_wasteful(source: Size, wanted: Size) -> bool {
    let shrink_across = f64::from(source.width) / f64::from(wanted.width);
    let shrink_down = f64::from(source.height) / f64::from(wanted.height);
    shrink_across.max(shrink_down) > MAX_SHRINK && source.area() as f64 > MAX_WINDOW_PIXELS
}

/// Returns the pixels of the requested region at the requested size.
fn scale_region<S: ReadAt>(pyramid: &Pyramid<S>, plan: &Plan) -> Result<Vec<u8>> {
    let region = plan.region;
    let size = scaled_size(plan);
    let index = choose_level(pyramid.levels.len(), region_size(plan), size);
    let level = &pyramid.levels[index];
    let reduction: u32 = 1 << index;

    let needs_no_scaling = size_on_level(region_size(plan), index) == size
        && region.x.is_multiple_of(reduction)
        && region.y.is_multiple_of(reduction);
    if needs_no_scaling {
        let rectangle = Rectangle { left: region.x / reduction, top: region.y / reduction, size };
        return decode_rectangle(pyramid, level, rectangle);
    }

    let across = Interval::on_level(region.x, region.size.width, reduction, size.width);
    let down = Interval::on_level(region.y, region.size.height, reduction, size.height);
    resample(pyramid, level, across, down, size)
}

/// Scales the part of a level that `across` and `down` mark out to `size`, one band at a time.
fn resample<S: ReadAt>(
    pyramid: &Pyramid<S>,
    level: &Level,
    across: Interval,
    down: Interval,
    size: Size,
) -> Result<Vec<u8>> {
    let pixel_type = if pyramid.channels == 1 { PixelType::U8 } else { PixelType::U8x3 };
    let row_bytes = size.width as usize * pyramid.channels;
    let rows_per_window = (MAX_WINDOW_PIXELS / across.length / down.step) as usize;
    let rows_per_band = rows_per_window.clamp(1, size.height as usize);

    let mut result = vec![0; row_bytes * size.height as usize];
    let mut resizer = Resizer::new();
    for (index, band) in result.chunks_mut(rows_per_band * row_bytes).enumerate() {
        let rows = (band.len() / row_bytes) as u32;
        let band_down = Interval {
            start: down.start + (index * rows_per_band) as f64 * down.step,
            length: f64::from(rows) * down.step,
            step: down.step,
        };

        let (left, width) = across.window(level.size.width);
        let (top, height) = band_down.window(level.size.height);
        let window = Rectangle { left, top, size: Size::new(width, height) };
        let pixels = decode_rectangle(pyramid, level, window)?;

        let options = resize_options(window, across, band_down);
        let source =
            ImageRef::new(width, height, &pixels, pixel_type).map_err(MediaError::damaged)?;
        let mut target = Image::from_slice_u8(size.width, rows, band, pixel_type)
            .map_err(MediaError::damaged)?;
        resizer.resize(&source, &mut target, &options).map_err(MediaError::damaged)?;
    }

    Ok(result)
}

/// Returns the options that scale just the part of `window` which `across` and `down` mark out.
fn resize_options(window: Rectangle, across: Interval, down: Interval) -> ResizeOptions {
    /// Keeps a rounding error from putting the crop's lower edge outside the window.
    const ROUNDING_MARGIN: f64 = 1e-9;

    let left = across.start - f64::from(window.left);
    let top = down.start - f64::from(window.top);
    let width = across.length.min(f64::from(window.size.width) - left);
    let height = down.length.min(f64::from(window.size.height) - top - ROUNDING_MARGIN);

    let lanczos = ResizeAlg::Convolution(FilterType::Lanczos3);
    ResizeOptions::new().resize_alg(lanczos).crop(left, top, width, height)
}

/// Returns the pixels of a rectangle of a level. The rows of tiles are decoded in parallel.
fn decode_rectangle<S: ReadAt>(
    pyramid: &Pyramid<S>,
    level: &Level,
    rectangle: Rectangle,
) -> Result<Vec<u8>> {
    let Rectangle { top, size, .. } = rectangle;
    let row_bytes = size.width as usize * pyramid.channels;
    let mut pixels = vec![0; row_bytes * size.height as usize];

    // There is a band for each row of tiles. Only the first can begin in the middle of a tile.
    let first_band_rows = (TILE_SIZE - top % TILE_SIZE).min(size.height);
    let (first_band, rest) = pixels.split_at_mut(first_band_rows as usize * row_bytes);
    let later_bands = rest.chunks_mut(TILE_SIZE as usize * row_bytes);
    let bands: Vec<&mut [u8]> = std::iter::once(first_band).chain(later_bands).collect();

    bands.into_par_iter().enumerate().try_for_each(|(index, band)| {
        let tile_row = top / TILE_SIZE + index as u32;
        decode_band(pyramid, level, rectangle, tile_row, band)
    })?;
    Ok(pixels)
}

/// Fills `band` with the part of `rectangle` that lies in one row of tiles.
fn decode_band<S: ReadAt>(
    pyramid: &Pyramid<S>,
    level: &Level,
    rectangle: Rectangle,
    tile_row: u32,
    band: &mut [u8],
) -> Result<()> {
    let channels = pyramid.channels;
    let left = rectangle.left;
    let right = left + rectangle.size.width;
    let row_bytes = rectangle.size.width as usize * channels;
    let tile_top = tile_row * TILE_SIZE;
    let rows_above_rectangle = rectangle.top.saturating_sub(tile_top) as usize;

    for column in left / TILE_SIZE..right.div_ceil(TILE_SIZE) {
        let tile = jpeg::decode_tile(&read_tile(pyramid, level, column, tile_row)?)?;
        let tile_left = column * TILE_SIZE;
        let tile_width = TILE_SIZE.min(level.size.width - tile_left);
        let tile_height = TILE_SIZE.min(level.size.height - tile_top);
        if tile.len() as u64 != Size::new(tile_width, tile_height).area() * channels as u64 {
            return Err(MediaError::damaged("a tile has the wrong size"));
        }

        // Copy the columns of pixels that the tile and the rectangle share.
        let shared_left = left.max(tile_left);
        let shared_right = right.min(tile_left + TILE_SIZE);
        let shared_bytes = (shared_right - shared_left) as usize * channels;
        let band_offset = (shared_left - left) as usize * channels;
        let tile_offset = (shared_left - tile_left) as usize * channels;

        let tile_rows = tile.chunks(tile_width as usize * channels).skip(rows_above_rectangle);
        for (target, source) in band.chunks_mut(row_bytes).zip(tile_rows) {
            target[band_offset..][..shared_bytes]
                .copy_from_slice(&source[tile_offset..][..shared_bytes]);
        }
    }

    Ok(())
}
