//! Reads PNG masters. An image is decoded a row at a time, unless it is interlaced.

use std::io::BufReader;

use png::{
    ColorType, Decoder, DecodingError, Info, Limits, PixelDimensions, Transformations, Unit,
};

use super::colour::{self, Alpha, Encoding, Model};
use super::error::{MAX_PIXELS, MAX_WHOLE_PIXELS, MediaError, Result, Warnings, checked_size};
use super::exif;
use super::raster::{DecodeJob, Probe, Raster, Rows};
use crate::object::{ImageFacts, Resolution, ResolutionUnit, Size};
use crate::read_at::{ByteRange, ReadAt};

/// How many bytes are read from the file at once.
const BUFFER_BYTES: usize = 1 << 16;
/// The most memory that the decoder may allocate for itself.
const MAX_DECODER_BYTES: usize = 256 << 20;
/// A compression ratio that no real file reaches. Deflate's best is 1,032 to 1.
const MAX_COMPRESSION_RATIO: u64 = 1040;

/// The `png` crate's decoder, once it has read all that comes before the pixels.
type PngReader<'a> = png::Reader<BufReader<ByteRange<'a, dyn ReadAt + 'a>>>;

/// Reads the facts of a PNG master, without decoding any pixels.
pub fn probe(source: &dyn ReadAt, warnings: &Warnings) -> Result<Probe> {
    let (reader, size) = open(source, Transformations::IDENTITY)?;
    let info = reader.info();
    let colour_space = match info.color_type {
        ColorType::Grayscale | ColorType::GrayscaleAlpha => "Gray",
        ColorType::Rgb | ColorType::Rgba => "RGB",
        ColorType::Indexed => "Palette",
    };

    let mut facts = ImageFacts {
        size,
        bits: vec![info.bit_depth as u16; info.color_type.samples()],
        colour_space: colour_space.to_owned(),
        compression: "Deflate".to_owned(),
        icc_description: info.icc_profile.as_deref().and_then(colour::profile_name),
        resolution: info.pixel_dims.and_then(resolution),
        software: software_name(info),
        ..ImageFacts::default()
    };
    if let Some(block) = &info.exif_metadata {
        exif::read_block(block, &mut facts, warnings);
    }
    Ok(facts.into())
}

/// Opens a PNG master. An interlaced image is decoded here in one piece, and any other as its rows
/// are read.
pub fn decode(job: DecodeJob<'_>) -> Result<Raster<'_>> {
    let (mut reader, size) = open(job.source, Transformations::IDENTITY)?;
    if reader.info().trns.is_some() && reader.info().color_type != ColorType::Indexed {
        // One colour stands for transparent, and expanding turns that into an alpha channel.
        reader = open(job.source, Transformations::EXPAND)?.0;
    }

    let encoding = row_encoding(&reader)?;
    if !reader.info().interlaced {
        return Ok(Raster { size, encoding, rows: Box::new(reader), lease: job.reserve(size, 0) });
    }

    let length = encoding.row_bytes(size.width) * size.height as usize;
    let lease = job.reserve(size, length as u64);
    let mut pixels = vec![0; length];
    reader.next_frame(&mut pixels).map_err(to_media_error)?;
    Ok(Raster::from_pixels(size, encoding, pixels, lease))
}

impl Rows for PngReader<'_> {
    fn read(&mut self, mut rows: &mut [u8]) -> Result<()> {
        while !rows.is_empty() {
            let row = self.next_row().map_err(to_media_error)?.ok_or_else(MediaError::truncated)?;
            let target =
                rows.split_off_mut(..row.data().len()).ok_or_else(MediaError::truncated)?;
            target.copy_from_slice(row.data());
        }
        Ok(())
    }

    /// Reads past the last row, so that the checksum of the last chunk is tested.
    fn finish(&mut self) -> Result<()> {
        self.next_row().map_err(to_media_error)?;
        Ok(())
    }
}

/// Reads a PNG up to its pixels. Fails if its size is over the limits, or more than the file could
/// hold.
fn open(source: &dyn ReadAt, transformations: Transformations) -> Result<(PngReader<'_>, Size)> {
    let length = source.length()?;
    let input = BufReader::with_capacity(BUFFER_BYTES, ByteRange::new(source, 0, length));
    let mut decoder = Decoder::new_with_limits(input, Limits { bytes: MAX_DECODER_BYTES });
    decoder.set_transformations(transformations);

    let info = decoder.read_header_info().map_err(to_media_error)?;
    let max_pixels = if info.interlaced { MAX_WHOLE_PIXELS } else { MAX_PIXELS };
    let size = checked_size(info.width.into(), info.height.into(), max_pixels)?;
    let uncompressed_bytes = size.area() * info.bits_per_pixel() as u64 / 8;
    if uncompressed_bytes / MAX_COMPRESSION_RATIO > length {
        return Err(MediaError::implausible(size));
    }

    Ok((decoder.read_info().map_err(to_media_error)?, size))
}

/// Returns the resolution that a `pHYs` chunk states.
fn resolution(density: PixelDimensions) -> Option<Resolution> {
    match density.unit {
        Unit::Meter => Resolution::per_metre(density.xppu, density.yppu),
        Unit::Unspecified => Resolution::new(
            (density.xppu.into(), 1),
            (density.yppu.into(), 1),
            ResolutionUnit::None,
        ),
    }
}

/// Returns the name of the program that wrote the file, if a text chunk gives one.
fn software_name(info: &Info<'_>) -> Option<String> {
    let chunk = info.uncompressed_latin1_text.iter().find(|chunk| chunk.keyword == "Software")?;
    let name = chunk.text.trim();

    if name.is_empty() { None } else { Some(name.to_owned()) }
}

/// Returns the encoding of the rows that `reader` gives.
fn row_encoding(reader: &PngReader<'_>) -> Result<Encoding> {
    let (colour_type, depth) = reader.output_color_type();
    let model = match colour_type {
        ColorType::Grayscale | ColorType::GrayscaleAlpha => Model::Grey,
        ColorType::Rgb | ColorType::Rgba => Model::Rgb,
        ColorType::Indexed => read_palette(reader.info())?,
    };

    let has_alpha = colour_type.samples() > model.samples();
    Ok(Encoding {
        alpha: if has_alpha { Some(Alpha::straight(model.samples())) } else { None },
        profile: colour_profile(reader.info(), &model),
        ..Encoding::new(model, depth as usize, colour_type.samples())
    })
}

/// Returns the palette with each colour's alpha. Colours that the `tRNS` chunk omits are opaque.
fn read_palette(info: &Info<'_>) -> Result<Model> {
    let palette =
        info.palette.as_deref().ok_or_else(|| MediaError::damaged("its palette is missing"))?;
    let stated_alphas = info.trns.as_deref().unwrap_or_default();
    let alphas = stated_alphas.iter().copied().chain(std::iter::repeat(u8::MAX));

    let colours = palette
        .as_chunks()
        .0
        .iter()
        .zip(alphas)
        .map(|(&[red, green, blue], alpha)| [red, green, blue, alpha]);
    Ok(Model::Palette(colours.collect()))
}

/// Returns the embedded ICC profile, or else one for the stated gamma. An `sRGB` chunk overrides
/// the gamma.
fn colour_profile(info: &Info<'_>, model: &Model) -> Option<Vec<u8>> {
    if let Some(profile) = &info.icc_profile {
        return Some(profile.to_vec());
    }
    if info.srgb.is_some() {
        return None;
    }
    colour::profile_for_gamma(model, info.gama_chunk?.into_value())
}

/// Converts the decoder's error. Any that is not about reading the file counts as damaged data.
fn to_media_error(error: DecodingError) -> MediaError {
    match error {
        DecodingError::IoError(error) => error.into(),
        _ => MediaError::truncated(),
    }
}
