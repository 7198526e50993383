//! A picture in memory on its way to a client: its colour, its turn and its file format.

use std::io::Cursor;

use image::codecs::gif::GifEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::codecs::tiff::TiffEncoder;
use image::codecs::webp::WebPEncoder;
use image::{ExtendedColorType, ImageEncoder};
use rayon::prelude::*;
use recto_iiif::image::{Format, Plan};

use super::fault::{MediaError, Result};
use super::jpeg::{self, Chroma};
use super::pyramid::transpose;
use crate::object::Size;

/// From 1, the best palette, to 30, the fastest.
const GIF_SPEED: i32 = 20;

pub struct Picture {
    pub pixels: Vec<u8>,
    pub size: Size,
    /// Grey or RGB, and with one more, alpha.
    pub channels: usize,
}

impl Picture {
    pub fn grey(self) -> Self {
        if self.channels != 3 {
            return self;
        }
        let luma = |&[red, green, blue]: &[u8; 3]| {
            ((77 * u32::from(red) + 150 * u32::from(green) + 29 * u32::from(blue) + 128) >> 8) as u8
        };
        Self { pixels: self.pixels.as_chunks().0.iter().map(luma).collect(), channels: 1, ..self }
    }

    pub fn threshold(&mut self) {
        for sample in &mut self.pixels {
            *sample = if *sample < 128 { 0 } else { u8::MAX };
        }
    }

    /// Mirrored and then rotated.
    pub fn turned(mut self, plan: &Plan) -> Self {
        let is_square = plan.degrees % 90.0 == 0.0;
        let quarters = if is_square { plan.degrees as u32 / 90 } else { 0 };
        let is_grey = self.channels == 1;
        let reverse = |pixels: &mut [u8]| {
            if is_grey { pixels.reverse() } else { pixels.as_chunks_mut::<3>().0.reverse() }
        };
        // A quarter turn is a flip and a transposition, and a half turn reverses all pixels.
        if matches!(quarters, 1 | 2) {
            reverse(&mut self.pixels);
        }
        if plan.mirror != (quarters % 2 == 1) {
            self.pixels.chunks_mut(self.size.width as usize * self.channels).for_each(reverse);
        }
        if quarters % 2 == 1 {
            (self.pixels, self.size) = (transpose(&self.pixels, self.size), self.size.transposed());
        }
        if is_square { self } else { self.slanted(plan) }
    }

    /// In a larger frame, whose corners are transparent or, in a JPEG, white.
    fn slanted(&self, plan: &Plan) -> Self {
        let size = Size::new(plan.frame().width, plan.frame().height);
        let channels = self.channels + usize::from(plan.format != Format::Jpg);
        let (sine, cosine) = plan.degrees.to_radians().sin_cos();
        let centre = |side: u32| f64::from(side - 1) / 2.0;
        let mut pixels = vec![u8::MAX; size.area() as usize * channels];
        pixels.par_chunks_mut(size.width as usize * channels).enumerate().for_each(|(y, row)| {
            let down = y as f64 - centre(size.height);
            for (x, pixel) in row.chunks_mut(channels).enumerate() {
                let across = x as f64 - centre(size.width);
                self.sample(
                    across * cosine + down * sine + centre(self.size.width),
                    down * cosine - across * sine + centre(self.size.height),
                    pixel,
                );
            }
        });
        Self { pixels, size, channels }
    }

    /// Interpolates between the four nearest pixels, into one that is white.
    fn sample(&self, x: f64, y: f64, pixel: &mut [u8]) {
        let (last_x, last_y) = (f64::from(self.size.width - 1), f64::from(self.size.height - 1));
        let inside = |at: f64, last: f64| (at + 1.0).min(last + 1.0 - at).clamp(0.0, 1.0);
        let cover = inside(x, last_x) * inside(y, last_y);
        let (colour, alpha) = pixel.split_at_mut(self.channels);
        alpha.fill((cover * 255.0).round() as u8);
        if cover == 0.0 {
            return;
        }
        let (x, y) = (x.clamp(0.0, last_x), y.clamp(0.0, last_y));
        let mix = |from: f64, to: f64, share: f64| from + (to - from) * share;
        for (channel, sample) in colour.iter_mut().enumerate() {
            let at = |x: f64, y: f64| {
                let index = y as usize * self.size.width as usize + x as usize;
                f64::from(self.pixels[index * self.channels + channel])
            };
            let row = |y: f64| mix(at(x, y), at((x + 1.0).min(last_x), y), x.fract());
            let value = mix(row(y), row((y + 1.0).min(last_y)), y.fract());
            *sample = (if alpha.is_empty() { mix(255.0, value, cover) } else { value } + 0.5) as u8;
        }
    }

    pub fn encode(mut self, format: Format, chroma: Chroma) -> Result<Vec<u8>> {
        // These two encoders lack some of the grey layouts.
        if (format == Format::Gif && self.channels < 3)
            || (format == Format::Tif && self.channels == 2)
        {
            let widen =
                |pixel: &[u8]| [pixel[0], pixel[0], pixel[0], *pixel.get(1).unwrap_or(&u8::MAX)];
            self.pixels = self.pixels.chunks(self.channels).flat_map(widen).collect();
            self.channels = 4;
        }
        // A GIF has one clear colour, and its palette is exact only if that leaves room for all others.
        for pixel in self
            .pixels
            .as_chunks_mut::<4>()
            .0
            .iter_mut()
            .take_while(|_| format == Format::Gif && self.channels == 4)
        {
            *pixel = match *pixel {
                [.., 0..128] => [u8::MAX, u8::MAX, u8::MAX, 0],
                [1, 1, 1, _] => [0, 0, 0, u8::MAX],
                [red, green, blue, _] => [red, green, blue, u8::MAX],
            };
        }
        let kind = match self.channels {
            1 => ExtendedColorType::L8,
            2 => ExtendedColorType::La8,
            3 => ExtendedColorType::Rgb8,
            _ => ExtendedColorType::Rgba8,
        };
        let (mut bytes, pixels, Size { width, height }) = (Vec::new(), &self.pixels, self.size);
        match format {
            Format::Jpg => return jpeg::encode(pixels, self.size, chroma),
            Format::Png => PngEncoder::new_with_quality(
                &mut bytes,
                CompressionType::Fast,
                FilterType::Adaptive,
            )
            .write_image(pixels, width, height, kind),
            Format::Webp => {
                WebPEncoder::new_lossless(&mut bytes).write_image(pixels, width, height, kind)
            }
            Format::Tif => {
                TiffEncoder::new(Cursor::new(&mut bytes)).write_image(pixels, width, height, kind)
            }
            Format::Gif => GifEncoder::new_with_speed(&mut bytes, GIF_SPEED)
                .encode(pixels, width, height, kind),
            _ => return Err(MediaError::unsupported(format.media_type())),
        }
        .map_err(MediaError::damaged)?;
        Ok(bytes)
    }
}
