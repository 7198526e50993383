//! Reads GIF, BMP and WebP masters. Of an animation, the first frame is the page.
//!
//! The `image` crate decodes these in one piece. It does not say how a file stores its pixels, so
//! that is read from the headers here.

use std::io::BufReader;

use image::codecs::{bmp::BmpDecoder, gif::GifDecoder, webp::WebPDecoder};
use image::{ColorType, ImageDecoder, ImageError};

use super::colour::{self, Encoding, Model};
use super::error::{MAX_WHOLE_PIXELS, MediaError, Result, Warnings, checked_size};
use super::raster::{DecodeJob, Probe, Raster};
use super::{Format, exif};
use crate::object::{ImageFacts, Resolution, Size};
use crate::read_at::{ByteRange, ReadAt};

/// Where a BMP's info header starts. Its first field is its length, which tells its version.
const BMP_INFO_OFFSET: usize = 14;
/// The length of the oldest BMP info header, which has shorter fields and no compression.
const BMP_CORE_INFO_BYTES: u32 = 12;
/// The length of the shortest BMP info header that states a resolution.
const BMP_V3_INFO_BYTES: u32 = 40;
/// The length of the info header of BMP version 5, which can point to an ICC profile.
const BMP_V5_INFO_BYTES: usize = 124;

/// Reads the facts of a GIF, BMP or WebP master, without decoding any pixels.
pub fn probe(format: Format, source: &dyn ReadAt, warnings: &Warnings) -> Result<Probe> {
    let (mut decoder, size) = open(format, source)?;
    let samples = if decoder.color_type().has_alpha() { 4 } else { 3 };
    let head = source.up_to(0, 64)?;
    let length = source.length()?;

    let storage = match format {
        Format::Gif => PixelStorage::for_gif(size),
        Format::Bmp => PixelStorage::for_bmp(&head, size, samples),
        _ => PixelStorage::for_webp(source, &head, samples)?,
    };
    if storage.min_file_bytes / 16 > length {
        return Err(MediaError::implausible(size));
    }
    if storage.min_file_bytes > length {
        return Err(MediaError::truncated());
    }

    let profile = read_profile(format, &mut *decoder, source)?;
    let mut facts = ImageFacts {
        size,
        bits: storage.bits,
        colour_space: storage.colour_space.to_owned(),
        compression: storage.compression.to_owned(),
        icc_description: profile.as_deref().and_then(colour::profile_name),
        resolution: if format == Format::Bmp { bmp_resolution(&head) } else { None },
        ..ImageFacts::default()
    };
    if let Ok(Some(block)) = decoder.exif_metadata() {
        exif::read_block(&block, &mut facts, warnings);
    }
    Ok(facts.into())
}

/// Decodes a GIF, BMP or WebP master in one piece.
pub fn decode(format: Format, job: DecodeJob<'_>) -> Result<Raster<'_>> {
    let (mut decoder, size) = open(format, job.source)?;
    let lease = job.reserve(size, decoder.total_bytes() * 2);
    let colour_type = decoder.color_type();
    let profile = read_profile(format, &mut *decoder, job.source)?;

    let mut pixels = vec![0; decoder.total_bytes() as usize];
    decoder.read_image_boxed(&mut pixels).map_err(to_media_error)?;

    Ok(match colour_type {
        ColorType::L8 => Raster::from_pixels(size, Encoding::new(Model::Grey, 8, 1), pixels, lease),
        _ => Raster::from_rgb(size, pixels, profile, lease),
    })
}

/// How a file stores its pixels.
struct PixelStorage {
    colour_space: &'static str,
    compression: &'static str,
    /// The bit depth of each sample.
    bits: Vec<u16>,
    /// The fewest bytes that the file can have if it is complete.
    min_file_bytes: u64,
}

impl PixelStorage {
    fn for_gif(size: Size) -> Self {
        Self {
            colour_space: "Palette",
            compression: "LZW",
            bits: vec![8],
            min_file_bytes: size.area() / 4096,
        }
    }

    /// Reads the storage from the first bytes of a BMP, whose decoded pixels have `samples` each.
    fn for_bmp(head: &[u8], size: Size, samples: usize) -> Self {
        let is_oldest_version = read_field(head, BMP_INFO_OFFSET, 4) == BMP_CORE_INFO_BYTES;
        let depth = read_field(head, if is_oldest_version { 24 } else { 28 }, 2);
        // The compression schemes 1 and 2 are run-length coding, for 8 bits and for 4.
        let is_run_length_coded = !is_oldest_version && matches!(read_field(head, 30, 4), 1 | 2);
        let min_file_bytes = size.area() * u64::from(depth) / 8;

        if depth > 8 {
            let bits = vec![if depth == 16 { 5 } else { 8 }; samples];
            return Self { colour_space: "RGB", compression: "none", bits, min_file_bytes };
        }

        let palette = Self {
            colour_space: "Palette",
            compression: "none",
            bits: vec![depth as u16],
            min_file_bytes,
        };
        if is_run_length_coded {
            return Self {
                compression: "RLE",
                min_file_bytes: u64::from(size.height) / 128,
                ..palette
            };
        }
        palette
    }

    /// Reads the storage of a WebP that starts with `head`, whose decoded pixels have `samples`
    /// each.
    fn for_webp(source: &dyn ReadAt, head: &[u8], samples: usize) -> Result<Self> {
        let (colour_space, compression) =
            if is_lossless_webp(source)? { ("RGB", "VP8L") } else { ("YCbCr", "VP8") };
        let riff_length = read_field(head, 4, 4);

        Ok(Self {
            colour_space,
            compression,
            bits: vec![8; samples],
            min_file_bytes: riff_length.into(),
        })
    }
}

/// Returns a decoder that has read the file's header, and the image's size if it is within limits.
fn open(format: Format, source: &dyn ReadAt) -> Result<(Box<dyn ImageDecoder + '_>, Size)> {
    let input = BufReader::new(ByteRange::new(source, 0, source.length()?));
    let decoder: Box<dyn ImageDecoder> = match format {
        Format::Gif => Box::new(GifDecoder::new(input).map_err(to_media_error)?),
        Format::Bmp => Box::new(BmpDecoder::new(input).map_err(to_media_error)?),
        _ => Box::new(WebPDecoder::new(input).map_err(to_media_error)?),
    };

    let (width, height) = decoder.dimensions();
    Ok((decoder, checked_size(width.into(), height.into(), MAX_WHOLE_PIXELS)?))
}

/// Returns the resolution that the first bytes of a BMP state.
fn bmp_resolution(head: &[u8]) -> Option<Resolution> {
    if read_field(head, BMP_INFO_OFFSET, 4) < BMP_V3_INFO_BYTES {
        return None;
    }
    Resolution::per_metre(read_field(head, 38, 4), read_field(head, 42, 4))
}

/// Returns the file's embedded ICC profile, if it has one.
fn read_profile(
    format: Format,
    decoder: &mut dyn ImageDecoder,
    source: &dyn ReadAt,
) -> Result<Option<Vec<u8>>> {
    // The `image` crate does not read the profile that a BMP of version 5 can embed.
    let info = source.up_to(BMP_INFO_OFFSET as u64, BMP_V5_INFO_BYTES)?;
    let is_bmp_v5 = format == Format::Bmp
        && info.len() == BMP_V5_INFO_BYTES
        && read_field(&info, 0, 4) as usize == BMP_V5_INFO_BYTES;

    // The colour space type of an embedded profile is `MBED`, which is stored backwards.
    if is_bmp_v5 && &info[56..60] == b"DEBM" {
        let offset = BMP_INFO_OFFSET as u64 + u64::from(read_field(&info, 112, 4));
        let length = read_field(&info, 116, 4) as usize;
        return Ok(Some(source.up_to(offset, length)?));
    }
    decoder.icc_profile().map_err(to_media_error)
}

/// Returns whether the first image in a WebP file has lossless compression.
fn is_lossless_webp(source: &dyn ReadAt) -> Result<bool> {
    // Chunks follow the 12 bytes of the RIFF header. Each starts with its type and its length.
    let mut offset = 12;
    loop {
        let head = source.bytes(offset, 8)?;
        let skipped = match &head[..4] {
            b"VP8L" => return Ok(true),
            b"VP8 " => return Ok(false),
            // An animation's frame has its chunks inside it, after 16 bytes of position and time.
            b"ANMF" => 16,
            _ => u64::from(read_field(&head, 4, 4)).next_multiple_of(2),
        };
        offset += 8 + skipped;
    }
}

/// Returns the little-endian number of `length` bytes at `offset`, or 0 if `bytes` is too short.
fn read_field(bytes: &[u8], offset: usize, length: usize) -> u32 {
    let field = bytes.get(offset..offset + length).unwrap_or_default();

    field.iter().rev().fold(0, |number, byte| number << 8 | u32::from(*byte))
}

/// Converts the decoder's error. Any that is not about reading the file, or about a feature that
/// the decoder lacks, counts as damaged data.
fn to_media_error(error: ImageError) -> MediaError {
    match error {
        ImageError::IoError(error) => error.into(),
        ImageError::Unsupported(kind) => {
            MediaError::Unsupported(format!("this kind of picture ({kind})"))
        }
        _ => MediaError::truncated(),
    }
}
