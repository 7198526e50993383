//! Reads and writes JPEG: masters, the compressed data inside a TIFF, and the tiles of pyramids.
//!
//! A JPEG has a header and then one or more *scans* of Huffman-coded data. Each channel, or
//! *component*, is coded in *blocks* of 8 x 8 samples. The blocks of all components that cover the
//! same small area make a *minimum coded unit* (MCU).

mod encode;
mod frame;
mod header;
mod huffman;
mod join;
pub mod marker;
mod scans;
mod tile_coding;

pub use encode::{Chroma, encode};
pub use frame::{Component, FrameHeader};
pub use header::Header;
pub use join::{join, pad};
pub use scans::{Conversion, decode_scans, decode_tile};

use super::colour::{self, Encoding, Model};
use super::error::{MediaError, Result, Warnings};
use super::exif;
use super::raster::{DecodeJob, Probe, Raster, load};
use crate::object::ImageFacts;
use crate::read_at::ReadAt;

/// Reads the facts of a JPEG master from its header, without decoding any pixels.
pub fn probe(source: &dyn ReadAt, warnings: &Warnings) -> Result<Probe> {
    let header = Header::read(source, 0)?;
    let frame = header.frame()?;
    frame.check_decodable(source.length()?.saturating_sub(header.scan_offset))?;
    if header.has_stray_bytes {
        warnings.add("It has stray bytes between its headers.");
    }

    let compression = match frame.marker {
        marker::SOF0 => "JPEG baseline",
        marker::SOF1 => "JPEG extended",
        _ => "JPEG progressive",
    };
    let mut facts = ImageFacts {
        size: frame.size,
        bits: vec![frame.bits.into(); frame.components.len()],
        colour_space: colour_space_name(&header)?.to_owned(),
        compression: compression.to_owned(),
        icc_description: header.icc_profile().as_deref().and_then(colour::profile_name),
        resolution: header.resolution,
        ..ImageFacts::default()
    };

    if let Some(block) = &header.exif {
        exif::read_block(block, &mut facts, warnings);
    }
    Ok(facts.into())
}

/// Decodes a JPEG master. The whole file and the whole image are in memory at once.
pub fn decode(job: DecodeJob<'_>) -> Result<Raster<'_>> {
    let header = Header::read(job.source, 0)?;
    let frame = header.frame()?;
    let colour_space = colour_space_name(&header)?;
    let size = frame.size;
    let samples = frame.components.len();

    // An image in several scans is also kept as coefficients of two bytes until the last scan.
    let bytes_per_sample = if header.is_single_scan() { 1 } else { 3 };
    let image_bytes = size.area() * samples as u64 * bytes_per_sample;
    let lease = job.reserve(size, image_bytes + job.source.length()? * 2);

    let bytes = load(job.source)?;
    let scans = bytes.get(header.scan_offset as usize..).ok_or_else(MediaError::truncated)?;
    let conversion =
        if colour_space == "YCbCr" { Conversion::YcbcrToRgb } else { Conversion::None };
    let mut pixels = decode_scans(&header, scans, conversion, job.warnings)?;
    if colour_space == "YCCK" {
        convert_ycck_to_cmyk(&mut pixels);
    }

    let model = match samples {
        1 => Model::Grey,
        3 => Model::Rgb,
        _ => Model::Cmyk,
    };
    let encoding = Encoding {
        // Photoshop stores inks inverted, and every file with Adobe's segment does the same.
        inverted: samples == 4 && header.adobe_transform.is_some(),
        profile: header.icc_profile(),
        ..Encoding::new(model, 8, samples)
    };
    Ok(Raster::from_pixels(size, encoding, pixels, lease))
}

/// Converts YCCK pixels in place. Their first three samples are the YCbCr of inverted C, M and Y.
fn convert_ycck_to_cmyk(pixels: &mut [u8]) {
    for [luma, blue, red, _black] in pixels.as_chunks_mut().0 {
        let rgb = colour::ycbcr_to_rgb([*luma, *blue, *red].map(f32::from), 128.0);
        [*luma, *blue, *red] = rgb.map(|value| !(value as u8));
    }
}

/// Returns the name of the colour space in which the samples are stored.
fn colour_space_name(header: &Header) -> Result<&'static str> {
    match header.frame()?.components.len() {
        1 => Ok("Gray"),
        3 if header.is_rgb() => Ok("RGB"),
        3 => Ok("YCbCr"),
        4 if header.adobe_transform == Some(2) => Ok("YCCK"),
        4 => Ok("CMYK"),
        other => Err(MediaError::Unsupported(format!("JPEGs of {other} components"))),
    }
}
