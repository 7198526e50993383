//! GIF, BMP and WebP, which the `image` crate decodes whole. It does not say how they are
//! stored, so that is read here. Of an animation, the first frame is the page.

use std::io::BufReader;

use image::codecs::{bmp::BmpDecoder, gif::GifDecoder, webp::WebPDecoder};
use image::{ColorType, ImageDecoder, ImageError};

use super::colour::{self, Encoding, Model};
use super::fault::{MAX_WHOLE_PIXELS, MediaError, Result, Warnings, checked_size};
use super::raster::{Job, Probe, Raster};
use super::{Format, exif};
use crate::object::{ImageFacts, Resolution, Size};
use crate::read_at::{ByteRange, ReadAt};

pub fn probe(format: Format, source: &dyn ReadAt, slips: &Warnings) -> Result<Probe> {
    let (mut decoder, size) = open(format, source)?;
    let samples = if decoder.color_type().has_alpha() { 4 } else { 3 };
    let head = source.up_to(0, 64)?;
    let field = |at: usize, length: usize| little(head.get(at..at + length).unwrap_or_default());
    let (mut resolution, length) = (None, source.length()?);
    // With the fewest bytes that such a picture could take.
    let (colour_space, compression, bits, least) = match format {
        Format::Gif => ("Palette", "LZW", vec![8], size.area() / 4096),
        Format::Bmp => {
            let (depth, scheme) =
                if field(14, 4) == 12 { (field(24, 2), 0) } else { (field(28, 2), field(30, 4)) };
            resolution =
                Resolution::per_metre(field(38, 4), field(42, 4)).filter(|_| field(14, 4) >= 40);
            let stored = size.area() * u64::from(depth) / 8;
            match (depth, scheme) {
                (..=8, 1 | 2) => {
                    ("Palette", "RLE", vec![depth as u16], u64::from(size.height) / 128)
                }
                (..=8, _) => ("Palette", "none", vec![depth as u16], stored),
                _ => ("RGB", "none", vec![if depth == 16 { 5 } else { 8 }; samples], stored),
            }
        }
        _ if is_lossless_webp(source)? => ("RGB", "VP8L", vec![8; samples], field(4, 4).into()),
        _ => ("YCbCr", "VP8", vec![8; samples], field(4, 4).into()),
    };
    if least > length {
        return Err(if least / 16 > length {
            MediaError::implausible(size)
        } else {
            MediaError::truncated()
        });
    }
    let mut facts = ImageFacts {
        size,
        bits,
        colour_space: colour_space.to_owned(),
        compression: compression.to_owned(),
        icc_description: profile(format, &mut *decoder, source)?
            .as_deref()
            .and_then(colour::describe),
        resolution,
        ..ImageFacts::default()
    };
    if let Ok(Some(block)) = decoder.exif_metadata() {
        exif::read_block(&block, &mut facts, slips);
    }
    Ok(facts.into())
}

pub fn decode(format: Format, job: Job<'_>) -> Result<Raster<'_>> {
    let (mut decoder, size) = open(format, job.source)?;
    let lease = job.reserve(size, decoder.total_bytes() * 2);
    let (kind, profile) = (decoder.color_type(), profile(format, &mut *decoder, job.source)?);
    let mut pixels = vec![0; decoder.total_bytes() as usize];
    decoder.read_image_boxed(&mut pixels).map_err(fault)?;
    Ok(match kind {
        ColorType::L8 => Raster::whole(size, Encoding::new(Model::Grey, 8, 1), pixels, lease),
        _ => Raster::from_rgb(size, pixels, profile, lease),
    })
}

fn open(format: Format, source: &dyn ReadAt) -> Result<(Box<dyn ImageDecoder + '_>, Size)> {
    let input = BufReader::new(ByteRange::new(source, 0, source.length()?));
    let decoder: Box<dyn ImageDecoder> = match format {
        Format::Gif => Box::new(GifDecoder::new(input).map_err(fault)?),
        Format::Bmp => Box::new(BmpDecoder::new(input).map_err(fault)?),
        _ => Box::new(WebPDecoder::new(input).map_err(fault)?),
    };
    let (width, height) = decoder.dimensions();
    Ok((decoder, checked_size(width.into(), height.into(), MAX_WHOLE_PIXELS)?))
}

/// The crate does not read the one that a BMP of version 5 can embed.
fn profile(
    format: Format,
    decoder: &mut dyn ImageDecoder,
    source: &dyn ReadAt,
) -> Result<Option<Vec<u8>>> {
    let head = source.up_to(14, 124)?;
    if format == Format::Bmp
        && head.len() == 124
        && little(&head[..4]) == 124
        && &head[56..60] == b"DEBM"
    {
        return Ok(Some(
            source
                .up_to(14 + u64::from(little(&head[112..116])), little(&head[116..120]) as usize)?,
        ));
    }
    decoder.icc_profile().map_err(fault)
}

fn is_lossless_webp(source: &dyn ReadAt) -> Result<bool> {
    let mut at = 12;
    loop {
        let head = source.bytes(at, 8)?;
        at += match &head[..4] {
            b"VP8L" => return Ok(true),
            b"VP8 " => return Ok(false),
            // A frame's own chunks follow its 16 bytes of place and time.
            b"ANMF" => 24,
            _ => 8 + u64::from(little(&head[4..])).next_multiple_of(2),
        };
    }
}

fn little(bytes: &[u8]) -> u32 {
    bytes.iter().rev().fold(0, |number, byte| number << 8 | u32::from(*byte))
}

fn fault(error: ImageError) -> MediaError {
    match error {
        ImageError::IoError(error) => error.into(),
        ImageError::Unsupported(kind) => {
            MediaError::Unsupported(format!("this kind of picture ({kind})"))
        }
        _ => MediaError::truncated(),
    }
}
