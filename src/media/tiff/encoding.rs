//! Reads what the samples of a TIFF image mean: their depth, their colour space and their alpha.

use super::compression::Compression;
use super::{Directory, photometric, tag};
use crate::media::colour::{Alpha, Encoding, Model};
use crate::media::error::{MediaError, Result, Warnings};
use crate::object::ByteOrder;

/// The most samples that a pixel may have.
const MAX_SAMPLES: u64 = 16;

/// The sample format of unsigned integers.
const UNSIGNED_FORMAT: u64 = 1;
/// The sample format of signed integers.
const SIGNED_FORMAT: u64 = 2;
/// The sample format of a writer that does not know, which is read as unsigned.
const UNDEFINED_FORMAT: u64 = 4;

/// The kind of extra sample for alpha by which the colours have already been multiplied.
const PREMULTIPLIED_ALPHA: u64 = 1;
/// The kind of extra sample for alpha that is independent of the colours.
const STRAIGHT_ALPHA: u64 = 2;
/// A kind of extra sample that is not in the standard, and that some writers use for alpha.
const NONSTANDARD_ALPHA: u64 = 999;

/// Returns the encoding of an image's samples, and its photometric interpretation. The latter is
/// inferred if the image does not state it.
pub(super) fn read_encoding(
    directory: &Directory<'_>,
    compression: Compression,
    warnings: &Warnings,
) -> Result<(Encoding, u64)> {
    let pixel = PixelFormat::read(directory, compression)?;
    let photometric = directory.number(tag::PHOTOMETRIC).unwrap_or_else(|| {
        warnings.add("It does not state its colour space, which was worked out instead.");
        infer_photometric(directory, compression, pixel)
    });
    let model = read_model(directory, photometric, pixel, warnings)?;

    let samples = pixel.samples;
    let Some(extra_samples) = samples.checked_sub(model.samples()) else {
        return Err(MediaError::Damaged(format!(
            "it claims to be {} with {samples} samples for a pixel",
            photometric::name(photometric)
        )));
    };

    let encoding = Encoding {
        little_endian: directory.file.byte_order == ByteOrder::Little,
        inverted: photometric == photometric::WHITE_IS_ZERO,
        signed: pixel.is_signed && matches!(model, Model::Grey | Model::Rgb),
        alpha: find_alpha(directory, &model, extra_samples, warnings)?,
        profile: directory.bytes(tag::ICC_PROFILE).unwrap_or_default(),
        ..Encoding::new(model, pixel.bits, samples)
    };
    Ok((encoding, photometric))
}

/// The number and the type of the samples in a pixel.
#[derive(Clone, Copy)]
struct PixelFormat {
    /// The number of samples, extra ones included.
    samples: usize,
    /// The bits of each sample.
    bits: usize,
    is_signed: bool,
}

impl PixelFormat {
    /// Reads the format from an image's tags. Fails unless the samples are integers that all have
    /// one depth, of at most 16 bits.
    fn read(directory: &Directory<'_>, compression: Compression) -> Result<Self> {
        let depths = directory.numbers(tag::BITS_PER_SAMPLE)?;
        let default_bits = if compression.is_jpeg() { 8 } else { 1 };
        let bits = depths.first().copied().unwrap_or(default_bits);

        let is_old_colour_jpeg = compression == Compression::OldJpeg
            && matches!(
                directory.number(tag::PHOTOMETRIC),
                Some(photometric::RGB | photometric::YCBCR)
            );
        let default_samples = if is_old_colour_jpeg { 3 } else { 1 };
        let samples = directory.number(tag::SAMPLES_PER_PIXEL).unwrap_or(default_samples);
        if bits == 0 || !(1..=MAX_SAMPLES).contains(&samples) {
            return Err(MediaError::Damaged(format!(
                "it claims {samples} samples of {bits} bits for a pixel"
            )));
        }

        let format = directory.number(tag::SAMPLE_FORMAT).unwrap_or(UNSIGNED_FORMAT);
        if !matches!(format, UNSIGNED_FORMAT | SIGNED_FORMAT | UNDEFINED_FORMAT) {
            return Err(MediaError::unsupported("TIFFs of floating-point or complex samples"));
        }
        if bits > 16 || depths.iter().take(samples as usize).any(|depth| *depth != bits) {
            return Err(MediaError::unsupported(
                "TIFFs whose samples are over 16 bits or of unequal depths",
            ));
        }

        Ok(Self {
            samples: samples as usize,
            bits: bits as usize,
            is_signed: format == SIGNED_FORMAT,
        })
    }
}

/// Returns the likeliest photometric interpretation for an image that states none.
fn infer_photometric(
    directory: &Directory<'_>,
    compression: Compression,
    pixel: PixelFormat,
) -> u64 {
    match pixel.samples {
        3.. if compression.is_jpeg() => photometric::YCBCR,
        3.. => photometric::RGB,
        _ if directory.has(tag::COLOUR_MAP) => photometric::PALETTE,
        _ if pixel.bits > 1 => photometric::BLACK_IS_ZERO,
        _ => photometric::WHITE_IS_ZERO,
    }
}

/// Returns the colour model of the decoded rows. YCbCr counts as RGB, because decoding converts it.
fn read_model(
    directory: &Directory<'_>,
    photometric: u64,
    pixel: PixelFormat,
    warnings: &Warnings,
) -> Result<Model> {
    match photometric {
        photometric::WHITE_IS_ZERO | photometric::BLACK_IS_ZERO | photometric::MASK => {
            Ok(Model::Grey)
        }
        // Without their two colour channels, these spaces have only the lightness.
        photometric::YCBCR | photometric::CIE_LAB | photometric::ICC_LAB if pixel.samples < 3 => {
            Ok(Model::Grey)
        }
        photometric::RGB | photometric::YCBCR => Ok(Model::Rgb),
        photometric::PALETTE => read_palette(directory, pixel.bits, warnings),
        photometric::CMYK => Ok(Model::Cmyk),
        photometric::CIE_LAB => Ok(Model::Lab { signed: true }),
        photometric::ICC_LAB => Ok(Model::Lab { signed: false }),
        photometric::COLOUR_FILTER_ARRAY | photometric::LINEAR_RAW => {
            Err(MediaError::unsupported("a camera's raw sensor data"))
        }
        other => Err(MediaError::Unsupported(format!("TIFFs in colour space number {other}"))),
    }
}

/// Reads the palette of an image with `bits` for each index. If the palette is missing, an image of
/// 8 bits or more is taken as grey.
fn read_palette(directory: &Directory<'_>, bits: usize, warnings: &Warnings) -> Result<Model> {
    let levels = directory.numbers(tag::COLOUR_MAP)?;
    let colour_count = levels.len() / 3;
    if colour_count == 0 {
        if bits < 8 {
            return Err(MediaError::damaged("it claims a palette and has none"));
        }
        warnings.add("It claims a palette and has none, so it is taken as grey.");
        return Ok(Model::Grey);
    }

    let has_8_bit_levels =
        levels.iter().all(|level| *level < 256) && levels.iter().any(|level| *level > 0);
    if has_8_bit_levels {
        warnings.add("Its palette has 8-bit values where the standard wants 16.");
    }
    let shift = if has_8_bit_levels { 0 } else { 8 };

    // The tag lists all red levels, then all green ones, and then all blue ones.
    let colours = (0..colour_count.min(1 << bits)).map(|index| {
        let [red, green, blue] =
            [0, 1, 2].map(|channel| (levels[channel * colour_count + index] >> shift) as u8);
        [red, green, blue, u8::MAX]
    });
    Ok(Model::Palette(colours.collect()))
}

/// Finds the alpha channel among the `extra_samples` that follow the colours of `model`.
///
/// A channel of no stated meaning is a mask or an infrared scan, and is not taken as alpha.
fn find_alpha(
    directory: &Directory<'_>,
    model: &Model,
    extra_samples: usize,
    warnings: &Warnings,
) -> Result<Option<Alpha>> {
    let kinds = directory.numbers(tag::EXTRA_SAMPLES)?;
    if extra_samples > 0 && kinds.is_empty() {
        warnings
            .add("It has a further channel and does not say what for. The channel is not shown.");
    }

    let alpha_index = kinds
        .iter()
        .take(extra_samples)
        .position(|&kind| matches!(kind, PREMULTIPLIED_ALPHA | STRAIGHT_ALPHA | NONSTANDARD_ALPHA));
    Ok(alpha_index.map(|index| Alpha {
        sample: model.samples() + index,
        premultiplied: kinds[index] == PREMULTIPLIED_ALPHA,
    }))
}
