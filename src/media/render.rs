//! Answers an image request that is no stored tile, from the nearest level of the pyramid and
//! from only the tiles that it needs.

use fast_image_resize::images::{Image, ImageRef};
use fast_image_resize::{FilterType, PixelType, ResizeAlg, ResizeOptions, Resizer};
use rayon::prelude::*;
use recto_iiif::image::{Format, Plan, Quality};

use super::fault::{MediaError, Result};
use super::jpeg;
use super::picture::Picture;
use super::pyramid::{Level, Pyramid, TILE, chroma, level_sizes};
use crate::object::Size;
use crate::read_at::ReadAt;

/// The most pixels of a level that are held at once for scaling.
const WINDOW_PIXELS: f64 = 32e6;
/// A distorted size is taken from a coarser level rather than shrink one side by more than this.
const MAX_SHRINK: f64 = 64.0;
/// The reach of the filter, in pixels of the result.
const SUPPORT: f64 = 3.0;

/// The encoded image.
pub fn render<S: ReadAt>(pyramid: &Pyramid<S>, plan: &Plan) -> Result<Vec<u8>> {
    let size = Size::new(plan.size.width, plan.size.height);
    if let Some(level) =
        whole_level(pyramid.levels[0].size, plan).and_then(|index| pyramid.levels.get(index))
    {
        let tile =
            |column, row| pyramid.read(level.tile(column, row).ok_or_else(MediaError::truncated)?);
        return jpeg::join(size, TILE, |row| {
            (0..size.width.div_ceil(TILE)).map(|column| tile(column, row)).collect()
        });
    }
    let mut picture = Picture { pixels: scale(pyramid, plan)?, size, channels: pyramid.channels };
    if matches!(plan.quality, Quality::Gray | Quality::Bitonal) {
        picture = picture.grey();
    }
    picture = picture.turned(plan);
    if plan.quality == Quality::Bitonal {
        picture.threshold();
    }
    picture.encode(plan.format, chroma(pyramid.levels[0].size))
}

/// The level that is just what the plan asks for, in a pyramid of that size.
fn whole_level(full: Size, plan: &Plan) -> Option<usize> {
    let is_plain = plan.format == Format::Jpg
        && matches!(plan.quality, Quality::Default | Quality::Color)
        && !plan.mirror
        && plan.degrees == 0.0;
    let [region, size] = [plan.region.size, plan.size].map(|own| Size::new(own.width, own.height));
    level_sizes(full).position(|level| is_plain && region == full && level == size)
}

/// About the most that [`render`] holds at once for a pyramid of that size, its result included.
pub fn memory_to_render(full: Size, plan: &Plan) -> u64 {
    let (size, frame) = (
        Size::new(plan.size.width, plan.size.height).area(),
        Size::new(plan.frame().width, plan.frame().height).area(),
    );
    if whole_level(full, plan).is_some() {
        return size + (4 << 20);
    }
    let region = Size::new(plan.region.size.width, plan.region.size.height);
    // A level has at most twice the pixels each way that its more detailed side needs.
    let step = (f64::from(region.width) / f64::from(plan.size.width))
        .min(f64::from(region.height) / f64::from(plan.size.height));
    let window = if plan.region.size == plan.size {
        0.0
    } else {
        (region.area() as f64 / (step / 2.0).max(1.0).powi(2)).min(WINDOW_PIXELS)
    };
    let is_turned = plan.degrees != 0.0 || plan.quality != Quality::Default;
    let result = if plan.format == Format::Jpg { 1 } else { 8 } + if is_turned { 4 } else { 0 };
    size * 3 + window as u64 * 5 + frame * result + (4 << 20)
}

/// A whole level, in grey.
pub(super) fn grey_level<S: ReadAt>(pyramid: &Pyramid<S>, level: &Level) -> Result<Picture> {
    let pixels = cut(pyramid, level, 0, 0, level.size)?;
    Ok(Picture { pixels, size: level.size, channels: pyramid.channels }.grey())
}

/// The region at the size that is asked for.
fn scale<S: ReadAt>(pyramid: &Pyramid<S>, plan: &Plan) -> Result<Vec<u8>> {
    let (region, size) = (plan.region, Size::new(plan.size.width, plan.size.height));
    let reduced = |index: usize| {
        Size::new(region.size.width.div_ceil(1 << index), region.size.height.div_ceil(1 << index))
    };
    let is_enough =
        |index: usize| reduced(index).width >= size.width && reduced(index).height >= size.height;
    let shrink = |index: usize| {
        (f64::from(reduced(index).width) / f64::from(size.width))
            .max(f64::from(reduced(index).height) / f64::from(size.height))
    };
    let is_wasteful =
        |index: usize| shrink(index) > MAX_SHRINK && reduced(index).area() as f64 > WINDOW_PIXELS;
    let index = (1..pyramid.levels.len())
        .take_while(|index| is_enough(*index) || is_wasteful(index - 1))
        .count();
    let (level, factor) = (&pyramid.levels[index], 1 << index);
    if reduced(index) == size && region.x.is_multiple_of(factor) && region.y.is_multiple_of(factor)
    {
        return cut(pyramid, level, region.x / factor, region.y / factor, size);
    }

    let [left, top, width, height] = [region.x, region.y, region.size.width, region.size.height]
        .map(|pixels| f64::from(pixels) / f64::from(factor));
    let (x_step, y_step) = (width / f64::from(size.width), height / f64::from(size.height));
    // The window takes in what the filter reaches, so neighbouring requests and bands agree.
    let window = |start: f64, extent: f64, step: f64, whole: u32| {
        let first = (start - SUPPORT * step.max(1.0)).max(0.0) as u32;
        (first, ((start + extent + SUPPORT * step.max(1.0)).ceil() as u32).min(whole) - first)
    };
    let kind = if pyramid.channels == 1 { PixelType::U8 } else { PixelType::U8x3 };
    let row_bytes = size.width as usize * pyramid.channels;
    let band_rows = ((WINDOW_PIXELS / width / y_step) as usize).clamp(1, size.height as usize);
    let (mut result, mut resizer) = (vec![0; row_bytes * size.height as usize], Resizer::new());
    for (number, band) in result.chunks_mut(band_rows * row_bytes).enumerate() {
        let rows = (band.len() / row_bytes) as u32;
        let (top, height) = (top + (number * band_rows) as f64 * y_step, f64::from(rows) * y_step);
        let ((x, across), (y, down)) = (
            window(left, width, x_step, level.size.width),
            window(top, height, y_step, level.size.height),
        );
        let pixels = cut(pyramid, level, x, y, Size::new(across, down))?;
        let (left, top) = (left - f64::from(x), top - f64::from(y));
        let options =
            ResizeOptions::new().resize_alg(ResizeAlg::Convolution(FilterType::Lanczos3)).crop(
                left,
                top,
                width.min(f64::from(across) - left),
                height.min(f64::from(down) - top - 1e-9),
            );
        let source = ImageRef::new(across, down, &pixels, kind).map_err(MediaError::damaged)?;
        let mut target =
            Image::from_slice_u8(size.width, rows, band, kind).map_err(MediaError::damaged)?;
        resizer.resize(&source, &mut target, &options).map_err(MediaError::damaged)?;
    }
    Ok(result)
}

/// A rectangle of a level.
fn cut<S: ReadAt>(
    pyramid: &Pyramid<S>,
    level: &Level,
    left: u32,
    top: u32,
    size: Size,
) -> Result<Vec<u8>> {
    let (channels, right) = (pyramid.channels, left + size.width);
    let row_bytes = size.width as usize * channels;
    let mut pixels = vec![0; row_bytes * size.height as usize];
    let (first, rest) =
        pixels.split_at_mut((TILE - top % TILE).min(size.height) as usize * row_bytes);
    let bands: Vec<&mut [u8]> =
        [first].into_iter().chain(rest.chunks_mut(TILE as usize * row_bytes)).collect();
    bands.into_par_iter().enumerate().try_for_each(|(number, band)| {
        let (row, skipped) = (top / TILE + number as u32, if number == 0 { top % TILE } else { 0 });
        for column in left / TILE..right.div_ceil(TILE) {
            let tile = jpeg::decode_tile(
                &pyramid.read(level.tile(column, row).ok_or_else(MediaError::truncated)?)?,
            )?;
            let (start, tile_size) = (
                column * TILE,
                Size::new(
                    TILE.min(level.size.width - column * TILE),
                    TILE.min(level.size.height - row * TILE),
                ),
            );
            if tile.len() as u64 != tile_size.area() * channels as u64 {
                return Err(MediaError::damaged("a tile has the wrong size"));
            }
            let (from, to) = (left.max(start), right.min(start + TILE));
            let bytes = |origin: u32| {
                (from - origin) as usize * channels..(to - origin) as usize * channels
            };
            for (target, source) in band
                .chunks_mut(row_bytes)
                .zip(tile.chunks(tile_size.width as usize * channels).skip(skipped as usize))
            {
                target[bytes(left)].copy_from_slice(&source[bytes(start)]);
            }
        }
        Ok(())
    })?;
    Ok(pixels)
}
