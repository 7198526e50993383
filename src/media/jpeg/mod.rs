//! JPEG: masters, the data in a TIFF, and Recto's own tiles.

mod coded;
mod encode;
mod header;
mod join;
mod scans;

pub use encode::{Chroma, encode};
pub use header::{Component, Frame, Header, marker};
pub use join::{join, pad};
pub use scans::{decode_scans, decode_tile};

use super::colour::{self, Encoding, Model};
use super::exif;
use super::fault::{MediaError, Result, Warnings};
use super::raster::{Job, Probe, Raster, load};
use crate::object::ImageFacts;
use crate::read_at::ReadAt;

pub fn probe(source: &dyn ReadAt, slips: &Warnings) -> Result<Probe> {
    let header = Header::read(source, 0)?;
    let frame = header.frame()?;
    frame.check(source.length()?.saturating_sub(header.scan_offset))?;
    if header.has_junk {
        slips.note("It has stray bytes between its headers.");
    }
    let mut facts = ImageFacts {
        size: frame.size,
        bits: vec![frame.bits.into(); frame.components.len()],
        colour_space: colour_space(&header)?.to_owned(),
        compression: match frame.marker - marker::SOF0 {
            0 => "JPEG baseline",
            1 => "JPEG extended",
            _ => "JPEG progressive",
        }
        .to_owned(),
        icc_description: header.profile().as_deref().and_then(colour::describe),
        resolution: header.resolution,
        ..ImageFacts::default()
    };
    if let Some(block) = &header.exif {
        exif::read_block(block, &mut facts, slips);
    }
    Ok(facts.into())
}

pub fn decode(job: Job<'_>) -> Result<Raster<'_>> {
    let header = Header::read(job.source, 0)?;
    let (frame, space) = (header.frame()?, colour_space(&header)?);
    let (size, samples) = (frame.size, frame.components.len());
    // A picture in several scans is held as coefficients of two bytes until the last has come.
    let per_sample = if header.is_single_scan() { 1 } else { 3 };
    let lease =
        job.reserve(size, size.area() * samples as u64 * per_sample + job.source.length()? * 2);
    let bytes = load(job.source)?;
    let scans = bytes.get(header.scan_offset as usize..).ok_or_else(MediaError::truncated)?;
    let mut pixels = decode_scans(&header, scans, space == "YCbCr", job.slips)?;
    if space == "YCCK" {
        for [luma, blue, red, _] in pixels.as_chunks_mut().0 {
            [*luma, *blue, *red] = colour::ycbcr_to_rgb([*luma, *blue, *red].map(f32::from), 128.0)
                .map(|value| !(value as u8));
        }
    }
    let model = match samples {
        1 => Model::Grey,
        3 => Model::Rgb,
        _ => Model::Cmyk,
    };
    // Photoshop stores inks upside down, and every file with Adobe's marker follows it.
    let inverted = samples == 4 && header.adobe_transform.is_some();
    Ok(Raster::whole(
        size,
        Encoding { inverted, profile: header.profile(), ..Encoding::new(model, 8, samples) },
        pixels,
        lease,
    ))
}

fn colour_space(header: &Header) -> Result<&'static str> {
    match header.frame()?.components.len() {
        1 => Ok("Gray"),
        3 if header.is_rgb() => Ok("RGB"),
        3 => Ok("YCbCr"),
        4 if header.adobe_transform == Some(2) => Ok("YCCK"),
        4 => Ok("CMYK"),
        other => Err(MediaError::Unsupported(format!("JPEGs of {other} components"))),
    }
}
