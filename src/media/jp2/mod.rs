//! Reads JPEG 2000 and HTJ2K masters. Recto parses their headers, and OpenJPEG decodes the pixels.
//!
//! A JP2 file is a sequence of *boxes*, one of which holds the *codestream* with the image. A
//! codestream can also be a file by itself.

mod header;
mod layout;
mod marker;
mod slabs;
mod space_number;

use self::header::{ColourSpace, Header, Opacity};
use self::slabs::{SlabRows, slab_height};
use super::colour::{self, Alpha, Encoding, Model};
use super::error::{Result, Warnings};
use super::exif;
use super::raster::{DecodeJob, Probe, Raster, loadable_length};
use crate::object::ImageFacts;
use crate::read_at::ReadAt;

/// The memory that each sample of a slab takes: eight bytes in OpenJPEG, and up to two in the rows.
const BYTES_PER_SLAB_SAMPLE: u64 = 10;

/// Reads the facts of a JPEG 2000 master from its headers, without decoding any pixels.
pub fn probe(source: &dyn ReadAt, warnings: &Warnings) -> Result<Probe> {
    let header = Header::read(source)?;
    let colour_space = match header.colour_space() {
        _ if header.palette_bits.is_some() => "Palette",
        ColourSpace::Grey => "Gray",
        ColourSpace::Rgb => "RGB",
        ColourSpace::Ycc => "sYCC",
        ColourSpace::Cmyk => "CMYK",
    };
    let codec = if header.is_high_throughput { "HTJ2K" } else { "JPEG 2000" };
    let wavelet = if header.is_reversible { "reversible" } else { "irreversible" };

    let mut facts = ImageFacts {
        size: header.size,
        bits: header.bits.clone(),
        colour_space: colour_space.to_owned(),
        compression: format!("{codec} {wavelet}"),
        icc_description: header.profile.as_deref().and_then(colour::profile_name),
        resolution: header.resolution,
        ..ImageFacts::default()
    };
    if let Some(block) = &header.exif {
        exif::read_block(block, &mut facts, warnings);
    }

    Ok(Probe { mime: Some(header.mime), ..facts.into() })
}

/// Opens a JPEG 2000 master. Its rows are decoded as they are read, a slab of many at a time.
pub fn decode(job: DecodeJob<'_>) -> Result<Raster<'_>> {
    let header = Header::read(job.source)?;
    let size = header.size;

    let slab_pixels = u64::from(size.width) * u64::from(slab_height(&header).min(size.height));
    let slab_bytes = slab_pixels * header.channel_bits().len() as u64 * BYTES_PER_SLAB_SAMPLE;
    let lease = job.reserve(size, loadable_length(job.source)? * 2 + slab_bytes);

    let encoding = row_encoding(&header);
    let rows = SlabRows::new(job.source, header, encoding.clone());
    Ok(Raster { size, encoding, rows: Box::new(rows), lease })
}

/// Returns the encoding of the decoded rows. They have 8 or 16 bits for each sample, and no
/// channels but the colours and alpha.
fn row_encoding(header: &Header) -> Encoding {
    let model = match header.colour_space() {
        ColourSpace::Grey => Model::Grey,
        ColourSpace::Rgb | ColourSpace::Ycc => Model::Rgb,
        ColourSpace::Cmyk => Model::Cmyk,
    };
    let colours = model.samples();
    let depths = header.channel_bits();
    let bits = if depths.iter().all(|depth| *depth <= 8) { 8 } else { 16 };

    let alpha = match header.opacity {
        Some(opacity) if depths.len() > colours => {
            Some(Alpha { sample: colours, premultiplied: opacity == Opacity::Premultiplied })
        }
        _ => None,
    };
    let samples = colours + usize::from(alpha.is_some());

    Encoding { alpha, profile: header.effective_profile(), ..Encoding::new(model, bits, samples) }
}

/// Parses an unsigned integer of up to 8 bytes, with its highest byte first.
fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, byte| number << 8 | u64::from(*byte))
}
