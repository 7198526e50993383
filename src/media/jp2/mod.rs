//! JPEG 2000 and HTJ2K, decoded by OpenJPEG. A large picture is decoded in slabs.

mod header;
mod layout;

use std::io::{Cursor, Read};
use std::ops::Range;

use jpeg2k::{DecodeArea, DecodeParameters, Image, ImageComponent};
use rayon::prelude::*;

use self::header::{Header, Space};
use super::colour::{self, Alpha, Encoding, Model};
use super::exif;
use super::fault::{MediaError, Result, Warnings};
use super::pyramid::TILE;
use super::raster::{Job, Probe, Raster, Rows, loadable};
use crate::object::ImageFacts;
use crate::read_at::ReadAt;

/// OpenJPEG holds each sample twice, in four bytes, so this is about 400 MB in colour.
const SLAB_PIXELS: u32 = 16 << 20;
/// Whole rows of tiles cost no more in small slabs, whose memory the allocator uses again.
const TILED_SLAB_PIXELS: u32 = 2 << 20;

pub fn probe(source: &dyn ReadAt, slips: &Warnings) -> Result<Probe> {
    let header = Header::read(source)?;
    let colour_space = match header.space() {
        _ if header.palette_bits.is_some() => "Palette",
        Space::Grey => "Gray",
        Space::Rgb => "RGB",
        Space::Ycc => "sYCC",
        Space::Cmyk => "CMYK",
    };
    let mut facts = ImageFacts {
        size: header.size,
        bits: header.bits.clone(),
        colour_space: colour_space.to_owned(),
        compression: format!(
            "{} {}",
            if header.is_high_throughput { "HTJ2K" } else { "JPEG 2000" },
            if header.is_reversible { "reversible" } else { "irreversible" }
        ),
        icc_description: header.profile.as_deref().and_then(colour::describe),
        resolution: header.resolution,
        ..ImageFacts::default()
    };
    if let Some(block) = &header.exif {
        exif::read_block(block, &mut facts, slips);
    }
    Ok(Probe { mime: Some(header.mime), ..facts.into() })
}

pub fn decode(job: Job<'_>) -> Result<Raster<'_>> {
    let header = Header::read(job.source)?;
    let (size, depths) = (header.size, header.channel_bits());
    let slab_rows = slab_rows(&header);
    let slab_samples =
        u64::from(size.width) * u64::from(slab_rows.min(size.height)) * depths.len() as u64;
    let lease = job.reserve(size, loadable(job.source)? * 2 + slab_samples * 10);
    let model = match header.space() {
        Space::Grey => Model::Grey,
        Space::Rgb | Space::Ycc => Model::Rgb,
        Space::Cmyk => Model::Cmyk,
    };
    let colours = model.samples();
    let alpha = header
        .alpha
        .filter(|_| depths.len() > colours)
        .map(|premultiplied| Alpha { sample: colours, premultiplied });
    let bits = if depths.iter().all(|depth| *depth <= 8) { 8 } else { 16 };
    let encoding = Encoding {
        alpha,
        profile: header.implied_profile(),
        ..Encoding::new(model, bits, colours + usize::from(alpha.is_some()))
    };
    let slabs = Slabs {
        source: job.source,
        excerpt: (0..0, Vec::new()),
        header,
        encoding: encoding.clone(),
        slab_rows,
        next_row: 0,
        slab: Cursor::default(),
    };
    Ok(Raster { size, encoding, rows: Box::new(slabs), lease })
}

fn slab_rows(header: &Header) -> u32 {
    let (size, layout) = (header.size, &header.layout);
    if layout.is_indivisible {
        return size.height;
    }
    let most = (SLAB_PIXELS / size.width).next_multiple_of(TILE);
    let tiled =
        u64::from(TILED_SLAB_PIXELS / size.width + 1).next_multiple_of(layout.grid.tile_height);
    // A tile's edge may lie between the rows of a subsampled component.
    if header.is_subsampled { most } else { tiled.min(most.into()) as u32 }
}

struct Slabs<'a> {
    source: &'a dyn ReadAt,
    /// Some rows of tiles, which may be taller than a slab.
    excerpt: (Range<u64>, Vec<u8>),
    header: Header,
    encoding: Encoding,
    slab_rows: u32,
    next_row: u32,
    slab: Cursor<Vec<u8>>,
}

impl Rows for Slabs<'_> {
    fn read(&mut self, mut rows: &mut [u8]) -> Result<()> {
        while !rows.is_empty() {
            match Read::read(&mut self.slab, rows)? {
                0 => self.next_slab()?,
                read => rows = &mut rows[read..],
            }
        }
        Ok(())
    }
}

impl Slabs<'_> {
    fn next_slab(&mut self) -> Result<()> {
        let (size, (left, top)) = (self.header.size, self.header.origin);
        let rows = self.slab_rows.min(size.height - self.next_row);
        let top = top + self.next_row;
        let area =
            (rows < size.height).then(|| DecodeArea::new(left, top, left + size.width, top + rows));
        self.slab = Cursor::default();
        let layout = &self.header.layout;
        let tile_rows = layout.tile_rows(u64::from(top)..u64::from(top + rows));
        if tile_rows != self.excerpt.0 {
            self.excerpt.1 = layout.excerpt(self.source, &tile_rows)?;
            self.excerpt.0 = tile_rows;
        }
        let image = Image::from_bytes_with(
            &self.excerpt.1,
            DecodeParameters::new().strict(true).decode_area(area),
        )
        .map_err(|_| MediaError::damaged("its JPEG 2000 data is broken or cut short"))?;
        let (alphas, colours): (Vec<_>, Vec<_>) =
            image.components().iter().partition(|component| component.is_alpha());
        let wanted = self.encoding.model.samples();
        let planes: Vec<Plane<'_>> = colours
            .into_iter()
            .take(wanted)
            .chain(alphas)
            .take(self.encoding.samples)
            .map(Plane::new)
            .collect::<Result<_>>()?;
        if planes.len() < self.encoding.samples {
            return Err(MediaError::damaged("it has fewer components than its colour space needs"));
        }
        let (encoding, is_ycc) = (&self.encoding, self.header.space() == Space::Ycc);
        let (width, full) = (size.width as usize, ((1u32 << encoding.bits) - 1) as u16);
        let mut slab = vec![0; encoding.row_bytes(size.width) * rows as usize];
        slab.par_chunks_mut(encoding.row_bytes(size.width)).enumerate().for_each_init(
            Vec::new,
            |samples, (row, to)| {
                samples.resize(width * planes.len(), 0);
                for (index, plane) in planes.iter().enumerate() {
                    plane.fill(
                        row * plane.height / rows as usize,
                        width,
                        full,
                        samples[index..].iter_mut().step_by(planes.len()),
                    );
                }
                for pixel in samples.chunks_exact_mut(planes.len()).filter(|_| is_ycc) {
                    let rgb = colour::ycbcr_to_rgb(
                        [pixel[0], pixel[1], pixel[2]].map(f32::from),
                        f32::from(full / 2 + 1),
                    );
                    pixel[..3].copy_from_slice(&rgb.map(|value| value as u16));
                }
                match encoding.bits {
                    8 => to.iter_mut().zip(samples).for_each(|(to, sample)| *to = *sample as u8),
                    _ => to
                        .as_chunks_mut()
                        .0
                        .iter_mut()
                        .zip(samples)
                        .for_each(|(to, sample)| *to = sample.to_be_bytes()),
                }
            },
        );
        (self.slab, self.next_row) = (Cursor::new(slab), self.next_row + rows);
        Ok(())
    }
}

/// A decoded component, which may be subsampled.
struct Plane<'a> {
    data: &'a [i32],
    width: usize,
    height: usize,
    /// What makes a signed sample unsigned, and the largest one after that.
    offset: i64,
    most: i64,
}

impl<'a> Plane<'a> {
    fn new(component: &'a ImageComponent) -> Result<Self> {
        let (width, height, bits) =
            (component.width() as usize, component.height() as usize, component.precision());
        if width == 0 || height == 0 || !(1..32).contains(&bits) {
            return Err(MediaError::damaged("one of its components is empty"));
        }
        let offset = if component.is_signed() { 1 << (bits - 1) } else { 0 };
        Ok(Self { data: component.data(), width, height, offset, most: (1 << bits) - 1 })
    }

    /// Stretches a row to `width` samples that run from 0 to `full`.
    fn fill<'b>(&self, row: usize, width: usize, full: u16, to: impl Iterator<Item = &'b mut u16>) {
        let (from, full) = (&self.data[row * self.width..][..self.width], i64::from(full));
        let level = |sample: i32| (i64::from(sample) + self.offset).clamp(0, self.most);
        if self.width == width && self.most == full {
            to.zip(from).for_each(|(to, sample)| *to = level(*sample) as u16);
        } else {
            to.enumerate().for_each(|(x, to)| {
                *to = (level(from[x * self.width / width]) * full / self.most) as u16;
            });
        }
    }
}
