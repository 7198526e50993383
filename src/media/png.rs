//! PNG, a row at a time unless it is interlaced.

use std::io::BufReader;

use png::{ColorType, Decoder, DecodingError, Limits, Transformations, Unit};

use super::colour::{self, Alpha, Encoding, Model};
use super::exif;
use super::fault::{MAX_PIXELS, MAX_WHOLE_PIXELS, MediaError, Result, Warnings, checked_size};
use super::raster::{Job, Probe, Raster, Rows};
use crate::object::{ImageFacts, Resolution, ResolutionUnit, Size};
use crate::read_at::{ByteRange, ReadAt};

type Reader<'a> = png::Reader<BufReader<ByteRange<'a, dyn ReadAt + 'a>>>;

pub fn probe(source: &dyn ReadAt, slips: &Warnings) -> Result<Probe> {
    let (reader, size) = open(source, Transformations::IDENTITY)?;
    let info = reader.info();
    let software = info.uncompressed_latin1_text.iter().find(|chunk| chunk.keyword == "Software");
    let mut facts = ImageFacts {
        size,
        bits: vec![info.bit_depth as u16; info.color_type.samples()],
        colour_space: match info.color_type {
            ColorType::Grayscale | ColorType::GrayscaleAlpha => "Gray",
            ColorType::Rgb | ColorType::Rgba => "RGB",
            ColorType::Indexed => "Palette",
        }
        .to_owned(),
        compression: "Deflate".to_owned(),
        icc_description: info.icc_profile.as_deref().and_then(colour::describe),
        resolution: info.pixel_dims.and_then(|pixel| match pixel.unit {
            Unit::Meter => Resolution::per_metre(pixel.xppu, pixel.yppu),
            Unit::Unspecified => Resolution::new(
                (pixel.xppu.into(), 1),
                (pixel.yppu.into(), 1),
                ResolutionUnit::None,
            ),
        }),
        software: software
            .map(|chunk| chunk.text.trim().to_owned())
            .filter(|name| !name.is_empty()),
        ..ImageFacts::default()
    };
    if let Some(block) = &info.exif_metadata {
        exif::read_block(block, &mut facts, slips);
    }
    Ok(facts.into())
}

pub fn decode(job: Job<'_>) -> Result<Raster<'_>> {
    let (mut reader, size) = open(job.source, Transformations::IDENTITY)?;
    if reader.info().trns.is_some() && reader.info().color_type != ColorType::Indexed {
        // One colour stands for transparent, and this turns it into an alpha channel.
        reader = open(job.source, Transformations::EXPAND)?.0;
    }
    let ((kind, depth), info) = (reader.output_color_type(), reader.info());
    let model = match kind {
        ColorType::Grayscale | ColorType::GrayscaleAlpha => Model::Grey,
        ColorType::Rgb | ColorType::Rgba => Model::Rgb,
        ColorType::Indexed => {
            let colours = info
                .palette
                .as_deref()
                .ok_or_else(|| MediaError::damaged("its palette is missing"))?;
            let alphas = info
                .trns
                .as_deref()
                .unwrap_or_default()
                .iter()
                .copied()
                .chain(std::iter::repeat(u8::MAX));
            Model::Palette(
                colours
                    .as_chunks()
                    .0
                    .iter()
                    .zip(alphas)
                    .map(|(&[red, green, blue], alpha)| [red, green, blue, alpha])
                    .collect(),
            )
        }
    };
    let encoding = Encoding {
        alpha: (kind.samples() > model.samples()).then(|| Alpha::straight(model.samples())),
        profile: info.icc_profile.as_deref().map(<[u8]>::to_vec).or_else(|| {
            colour::of_gamma(&model, info.gama_chunk.filter(|_| info.srgb.is_none())?.into_value())
        }),
        ..Encoding::new(model, depth as usize, kind.samples())
    };
    if !info.interlaced {
        return Ok(Raster { size, encoding, rows: Box::new(reader), lease: job.reserve(size, 0) });
    }
    let length = encoding.row_bytes(size.width) * size.height as usize;
    let lease = job.reserve(size, length as u64);
    let mut pixels = vec![0; length];
    reader.next_frame(&mut pixels).map_err(fault)?;
    Ok(Raster::whole(size, encoding, pixels, lease))
}

impl Rows for Reader<'_> {
    fn read(&mut self, mut rows: &mut [u8]) -> Result<()> {
        while !rows.is_empty() {
            let row = self.next_row().map_err(fault)?.ok_or_else(MediaError::truncated)?;
            rows.split_off_mut(..row.data().len())
                .ok_or_else(MediaError::truncated)?
                .copy_from_slice(row.data());
        }
        Ok(())
    }

    /// The checksum of the last chunk comes after the last row.
    fn finish(&mut self) -> Result<()> {
        self.next_row().map(drop).map_err(fault)
    }
}

fn open(source: &dyn ReadAt, transformations: Transformations) -> Result<(Reader<'_>, Size)> {
    let length = source.length()?;
    let mut decoder = Decoder::new_with_limits(
        BufReader::with_capacity(1 << 16, ByteRange::new(source, 0, length)),
        Limits { bytes: 256 << 20 },
    );
    decoder.set_transformations(transformations);
    let info = decoder.read_header_info().map_err(fault)?;
    let size = checked_size(
        info.width.into(),
        info.height.into(),
        if info.interlaced { MAX_WHOLE_PIXELS } else { MAX_PIXELS },
    )?;
    // Deflate shrinks nothing by more than 1,032 to 1.
    if size.area() * info.bits_per_pixel() as u64 / 8 / 1040 > length {
        return Err(MediaError::implausible(size));
    }
    Ok((decoder.read_info().map_err(fault)?, size))
}

fn fault(error: DecodingError) -> MediaError {
    match error {
        DecodingError::IoError(error) => error.into(),
        _ => MediaError::truncated(),
    }
}
