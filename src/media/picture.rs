//! The last steps of answering an IIIF image request, once the region has been cut and scaled:
//! making it grey or bitonal, mirroring and rotating it, and encoding it as a file.

use std::io::Cursor;

use image::codecs::gif::GifEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::codecs::tiff::TiffEncoder;
use image::codecs::webp::WebPEncoder;
use image::{ExtendedColorType, ImageEncoder};
use rayon::prelude::*;
use recto_iiif::image::{Format, Plan};

use super::error::{MediaError, Result};
use super::jpeg::{self, Chroma};
use super::pyramid::{reverse_pixels, transpose};
use crate::object::Size;

/// How fast the GIF encoder chooses its palette, from 1 (the best palette) to 30 (the fastest).
const GIF_SPEED: i32 = 20;

/// An image in memory, with 8 bits to a sample.
pub struct Bitmap {
    /// The samples, pixel by pixel and row by row from the top.
    pub pixels: Vec<u8>,
    /// The size in pixels.
    pub size: Size,
    /// The samples in a pixel: 1 for grey, 2 for grey and alpha, 3 for RGB, 4 for RGB and alpha.
    pub channels: usize,
}

impl Bitmap {
    /// Converts an RGB image to grey. Any other image is returned unchanged.
    pub fn into_grey(self) -> Self {
        if self.channels != 3 {
            return self;
        }
        let pixels = self.pixels.as_chunks().0.iter().copied().map(luma).collect();
        Self { pixels, channels: 1, ..self }
    }

    /// Rounds every sample to 0 or 255, which makes a grey image black and white.
    pub fn make_bitonal(&mut self) {
        for sample in &mut self.pixels {
            *sample = if *sample < 128 { 0 } else { u8::MAX };
        }
    }

    /// Mirrors a grey or RGB image and then rotates it clockwise, as far as `plan` asks for either.
    pub fn mirror_and_rotate(mut self, plan: &Plan) -> Self {
        let is_right_angle = plan.degrees % 90.0 == 0.0;
        let quarter_turns = if is_right_angle { plan.degrees as u32 / 90 } else { 0 };
        let is_sideways = quarter_turns % 2 == 1;

        // Each right angle is made of up to three cheap steps:
        //    90 degrees: reverse all pixels, mirror, transpose
        //   180 degrees: reverse all pixels
        //   270 degrees: mirror, transpose
        if matches!(quarter_turns, 1 | 2) {
            reverse_pixels(&mut self.pixels, self.channels);
        }
        // The plan's mirroring and that of a turn cancel each other.
        if plan.mirror != is_sideways {
            for row in self.pixels.chunks_mut(self.size.width as usize * self.channels) {
                reverse_pixels(row, self.channels);
            }
        }
        if is_sideways {
            self.pixels = transpose(&self.pixels, self.size);
            self.size = self.size.transposed();
        }

        if is_right_angle { self } else { self.rotate_by_any_angle(plan) }
    }

    /// Encodes the image as a file of `format`. `chroma` matters only to a JPEG.
    pub fn encode(mut self, format: Format, chroma: Chroma) -> Result<Vec<u8>> {
        let encoder_lacks_grey_layout = match format {
            Format::Gif => self.channels < 3,
            Format::Tif => self.channels == 2,
            _ => false,
        };
        if encoder_lacks_grey_layout {
            self.expand_grey_to_rgba();
        }
        if format == Format::Gif && self.channels == 4 {
            self.fit_to_gif_palette();
        }

        let colour_type = match self.channels {
            1 => ExtendedColorType::L8,
            2 => ExtendedColorType::La8,
            3 => ExtendedColorType::Rgb8,
            _ => ExtendedColorType::Rgba8,
        };
        let pixels = &self.pixels;
        let Size { width, height } = self.size;

        let mut bytes = Vec::new();
        let outcome = match format {
            Format::Jpg => return jpeg::encode(pixels, self.size, chroma),
            Format::Png => {
                let encoder = PngEncoder::new_with_quality(
                    &mut bytes,
                    CompressionType::Fast,
                    FilterType::Adaptive,
                );
                encoder.write_image(pixels, width, height, colour_type)
            }
            Format::Webp => {
                let encoder = WebPEncoder::new_lossless(&mut bytes);
                encoder.write_image(pixels, width, height, colour_type)
            }
            Format::Tif => {
                let encoder = TiffEncoder::new(Cursor::new(&mut bytes));
                encoder.write_image(pixels, width, height, colour_type)
            }
            Format::Gif => {
                let mut encoder = GifEncoder::new_with_speed(&mut bytes, GIF_SPEED);
                encoder.encode(pixels, width, height, colour_type)
            }
            _ => return Err(MediaError::unsupported(format.media_type())),
        };
        outcome.map_err(MediaError::damaged)?;
        Ok(bytes)
    }

    /// Rotates the image about its centre, into the larger frame that `plan` gives.
    ///
    /// The corners of the frame are transparent, or white in a JPEG, which has no alpha channel.
    fn rotate_by_any_angle(&self, plan: &Plan) -> Self {
        let size = Size::new(plan.frame().width, plan.frame().height);
        let has_alpha = plan.format != Format::Jpg;
        let channels = self.channels + usize::from(has_alpha);
        let (sine, cosine) = plan.degrees.to_radians().sin_cos();

        // Each pixel of the frame is rotated backwards, to find where in the image it comes from.
        let mut pixels = vec![u8::MAX; size.area() as usize * channels];
        pixels.par_chunks_mut(size.width as usize * channels).enumerate().for_each(|(y, row)| {
            let down = y as f64 - centre(size.height);
            for (x, pixel) in row.chunks_mut(channels).enumerate() {
                let across = x as f64 - centre(size.width);
                let source_x = across * cosine + down * sine + centre(self.size.width);
                let source_y = down * cosine - across * sine + centre(self.size.height);
                self.paint_from(source_x, source_y, pixel);
            }
        });

        Self { pixels, size, channels }
    }

    /// Paints `pixel`, which must be white, with the image's colour at the point (`x`, `y`).
    ///
    /// Just outside the image the colour fades, so that a slanting edge is smooth. It fades to
    /// transparent if `pixel` has room for alpha, and to white if not.
    fn paint_from(&self, x: f64, y: f64, pixel: &mut [u8]) {
        let last_x = f64::from(self.size.width - 1);
        let last_y = f64::from(self.size.height - 1);
        let opacity = coverage(x, last_x) * coverage(y, last_y);

        let (colour, alpha) = pixel.split_at_mut(self.channels);
        alpha.fill((opacity * 255.0).round() as u8);
        if opacity == 0.0 {
            return;
        }

        // Interpolate between the four nearest pixels.
        let x = x.clamp(0.0, last_x);
        let y = y.clamp(0.0, last_y);
        let next_x = (x + 1.0).min(last_x);
        let next_y = (y + 1.0).min(last_y);
        for (channel, sample) in colour.iter_mut().enumerate() {
            let upper = mix(self.sample(x, y, channel), self.sample(next_x, y, channel), x.fract());
            let lower = mix(
                self.sample(x, next_y, channel),
                self.sample(next_x, next_y, channel),
                x.fract(),
            );
            let value = mix(upper, lower, y.fract());

            let faded = if alpha.is_empty() { mix(255.0, value, opacity) } else { value };
            *sample = (faded + 0.5) as u8;
        }
    }

    /// Returns one sample of the pixel at (`x`, `y`), which are rounded down.
    fn sample(&self, x: f64, y: f64, channel: usize) -> f64 {
        let index = y as usize * self.size.width as usize + x as usize;
        f64::from(self.pixels[index * self.channels + channel])
    }

    /// Converts a grey image, with or without alpha, to RGB with alpha.
    fn expand_grey_to_rgba(&mut self) {
        let rgba = self.pixels.chunks(self.channels).flat_map(|pixel| {
            let grey = pixel[0];
            let alpha = pixel.get(1).copied().unwrap_or(u8::MAX);
            [grey, grey, grey, alpha]
        });
        self.pixels = rgba.collect();
        self.channels = 4;
    }

    /// Makes each RGBA pixel either opaque or the one transparent colour that a GIF can have.
    ///
    /// A GIF's palette is exact only for up to 256 colours. The darkest grey therefore becomes
    /// black, which leaves room for the transparent colour beside all other greys.
    fn fit_to_gif_palette(&mut self) {
        for pixel in self.pixels.as_chunks_mut::<4>().0 {
            *pixel = match *pixel {
                [.., 0..128] => [u8::MAX, u8::MAX, u8::MAX, 0],
                [1, 1, 1, _] => [0, 0, 0, u8::MAX],
                [red, green, blue, _] => [red, green, blue, u8::MAX],
            };
        }
    }
}

/// Returns the brightness of a colour, by the weights of ITU-R BT.601 in 256ths.
fn luma(colour: [u8; 3]) -> u8 {
    let [red, green, blue] = colour.map(u32::from);
    ((77 * red + 150 * green + 29 * blue + 128) >> 8) as u8
}

/// Returns the coordinate of the middle of a side that is `length` pixels long.
fn centre(length: u32) -> f64 {
    f64::from(length - 1) / 2.0
}

/// Returns 1 for a position from 0 to `last`, falling to 0 at one pixel beyond either end.
fn coverage(position: f64, last: f64) -> f64 {
    (position + 1.0).min(last + 1.0 - position).clamp(0.0, 1.0)
}

/// Returns the value that lies `share` of the way from `from` to `to`.
fn mix(from: f64, to: f64, share: f64) -> f64 {
    from + (to - from) * share
}
