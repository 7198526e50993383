//! How one picture of a TIFF is stored, checked against the length of its file.

use super::chunk::{Compression, Ycbcr};
use super::{Directory, old_jpeg, tag};
use crate::media::colour::{Alpha, Encoding, Model};
use crate::media::fault::{
    MAX_PIXELS, MAX_WHOLE_PIXELS, MediaError, Result, Warnings, checked_size,
};
use crate::media::jpeg;
use crate::media::pyramid::TILE;
use crate::object::{ByteOrder, Size};

const MAX_SAMPLES: u64 = 16;

pub(super) struct Layout {
    pub size: Size,
    /// Of the rows that the reader gives, which are interleaved and never YCbCr.
    pub encoding: Encoding,
    pub colour_space: &'static str,
    pub compression: Compression,
    pub tiled: bool,
    /// Of a tile, or of any strip but the last.
    pub chunk_size: Size,
    /// 1 where a pixel's samples lie together.
    pub planes: usize,
    /// The offset and length of each strip or tile.
    pub chunks: Vec<(u64, u64)>,
    pub reversed_bits: bool,
    /// Whether each sample is stored as its difference from its left neighbour.
    pub differenced: bool,
    pub ycbcr: Option<Ycbcr>,
    /// What the JPEG streams of all chunks share.
    pub jpeg: jpeg::Header,
}

impl Layout {
    pub fn read(directory: &Directory<'_>, slips: &Warnings) -> Result<Self> {
        let (Some(width), Some(height)) =
            (directory.number(tag::WIDTH), directory.number(tag::HEIGHT))
        else {
            return Err(MediaError::damaged("it does not state its width and height"));
        };
        let size = checked_size(width, height, MAX_PIXELS)?;
        let compression = Compression::read(directory)?;
        let (encoding, photometric) = encoding(directory, compression, slips)?;
        let tiled = directory.has(tag::TILE_WIDTH);
        let chunk_size = if tiled {
            let side = |tag| directory.number(tag).unwrap_or(0);
            checked_size(side(tag::TILE_WIDTH), side(tag::TILE_HEIGHT), MAX_WHOLE_PIXELS)?
        } else {
            let rows = directory.number(tag::ROWS_PER_STRIP).filter(|rows| *rows > 0);
            Size::new(size.width, rows.unwrap_or(height).min(height) as u32)
        };
        let planar = directory.number(tag::PLANAR_CONFIGURATION) == Some(2)
            && compression != Compression::OldJpeg;
        let mut layout = Self {
            size,
            colour_space: colour_space(photometric),
            compression,
            tiled,
            chunk_size,
            planes: if planar { encoding.samples } else { 1 },
            chunks: Vec::new(),
            reversed_bits: directory.number(tag::FILL_ORDER) == Some(2),
            differenced: matches!(compression, Compression::Lzw | Compression::Deflate)
                && directory.number(tag::PREDICTOR) == Some(2),
            ycbcr: (photometric == 6 && encoding.model == Model::Rgb)
                .then(|| Ycbcr::read(directory))
                .transpose()?,
            jpeg: jpeg::Header::default(),
            encoding,
        };
        layout.check_kind()?;
        layout.locate_chunks(directory, slips)?;
        layout.jpeg = match (compression, directory.bytes(tag::JPEG_TABLES)?) {
            (Compression::OldJpeg, _) => old_jpeg::header(directory, &layout)?,
            (Compression::Jpeg, Some(tables)) => jpeg::Header::read(&tables, 0).unwrap_or_default(),
            _ => jpeg::Header::default(),
        };
        Ok(layout)
    }

    pub fn across(&self) -> usize {
        self.size.width.div_ceil(self.chunk_size.width) as usize
    }

    pub fn down(&self) -> usize {
        self.size.height.div_ceil(self.chunk_size.height) as usize
    }

    /// The samples of one pixel that a chunk holds.
    pub fn chunk_samples(&self) -> usize {
        self.encoding.samples / self.planes
    }

    pub fn chunk_row_bytes(&self) -> usize {
        (self.chunk_size.width as usize * self.chunk_samples() * self.encoding.bits).div_ceil(8)
    }

    /// The rows of a chunk that lie inside the picture.
    pub fn chunk_rows(&self, index: usize) -> u32 {
        let top = (index / self.across() % self.down()) as u32 * self.chunk_size.height;
        self.chunk_size.height.min(self.size.height - top)
    }

    /// About the most that decoding holds at once.
    pub fn memory(&self) -> u64 {
        let rows = if self.is_streamed() { TILE } else { TILE + self.chunk_size.height * 2 };
        (self.chunk_row_bytes() * self.across() * self.planes) as u64 * u64::from(rows) * 2
    }

    fn is_streamed(&self) -> bool {
        !self.compression.is_decoded_whole() && self.ycbcr.is_none()
    }

    fn check_kind(&self) -> Result<()> {
        let bits = self.encoding.bits;
        if self.compression.is_fax() && (bits, self.encoding.samples) != (1, 1) {
            Err(MediaError::damaged(
                "it claims fax compression for a picture that is not black and white",
            ))
        } else if self.compression.is_jpeg() && bits != 8 {
            Err(MediaError::Unsupported(format!("JPEG compression at {bits} bits")))
        } else if self.differenced && !matches!(bits, 8 | 16) {
            Err(MediaError::Unsupported(format!("a predictor at {bits} bits")))
        } else if self.ycbcr.is_some()
            && (bits != 8 || self.planes > 1 || self.encoding.samples != 3)
        {
            Err(MediaError::unsupported("YCbCr other than three interleaved samples of 8 bits"))
        } else if !self.is_streamed() && !self.compression.is_fax() {
            checked_size(
                self.chunk_size.width.into(),
                self.chunk_size.height.into(),
                MAX_WHOLE_PIXELS,
            )
            .map(drop)
        } else {
            Ok(())
        }
    }

    fn locate_chunks(&mut self, directory: &Directory<'_>, slips: &Warnings) -> Result<()> {
        // Some writers put the places of tiles in the tags for strips.
        let either =
            |tiles, strips| directory.numbers(if directory.has(tiles) { tiles } else { strips });
        let mut offsets = either(tag::TILE_OFFSETS, tag::STRIP_OFFSETS)?;
        let counts = either(tag::TILE_BYTE_COUNTS, tag::STRIP_BYTE_COUNTS)?;
        if self.compression == Compression::OldJpeg && offsets.iter().all(|offset| *offset == 0) {
            (offsets, self.chunk_size) = (directory.numbers(tag::OLD_JPEG_STREAM)?, self.size);
        }
        let (wanted, length) = (self.across() * self.down() * self.planes, directory.tiff.length);
        if offsets.len() < wanted {
            let Size { width, height } = self.size;
            return Err(MediaError::Damaged(format!(
                "it claims {width} x {height} pixels, but lists {} of the {wanted} strips or tiles for them",
                offsets.len()
            )));
        }
        for (index, offset) in offsets.into_iter().take(wanted).enumerate() {
            let rest = length
                .checked_sub(offset)
                .filter(|rest| *rest > 0)
                .ok_or_else(MediaError::truncated)?;
            let stated = counts.get(index).copied().filter(|count| *count > 0);
            if offset == 0 || (stated.is_none() && wanted > self.planes && !counts.is_empty()) {
                return Err(MediaError::damaged("a part of its picture was never written"));
            }
            let rows = self.chunk_rows(index);
            let least = self.compression.least_bytes(self.stored_bytes(rows), rows);
            let count =
                if self.compression == Compression::None { least } else { stated.unwrap_or(rest) };
            if stated.is_none_or(|stated| stated < count) {
                slips.note(
                    "The lengths of its strips are missing or wrong, and were worked out instead.",
                );
            }
            // Compressed data that is whole decodes, whatever its stated length.
            if count > rest && (self.compression == Compression::None || index + 1 < wanted) {
                return Err(MediaError::truncated());
            }
            if count.min(rest) < least {
                return Err(MediaError::implausible(self.size));
            }
            self.chunks.push((offset, count.min(rest)));
        }
        Ok(())
    }

    /// The bytes of a chunk's first `rows` before compression.
    pub fn stored_bytes(&self, rows: u32) -> u64 {
        match &self.ycbcr {
            Some(ycbcr) => ycbcr.stored_bytes(Size::new(self.chunk_size.width, rows)),
            None => self.chunk_row_bytes() as u64 * u64::from(rows),
        }
    }
}

/// With the photometric interpretation, as stated or as inferred.
fn encoding(
    directory: &Directory<'_>,
    compression: Compression,
    slips: &Warnings,
) -> Result<(Encoding, u64)> {
    let depths = directory.numbers(tag::BITS_PER_SAMPLE)?;
    let stated = directory.number(tag::PHOTOMETRIC);
    let is_old_colour = compression == Compression::OldJpeg && matches!(stated, Some(2 | 6));
    let samples =
        directory.number(tag::SAMPLES_PER_PIXEL).unwrap_or(if is_old_colour { 3 } else { 1 });
    let bits = depths.first().copied().unwrap_or(if compression.is_jpeg() { 8 } else { 1 });
    let format = directory.number(tag::SAMPLE_FORMAT).unwrap_or(1);
    if bits == 0 || !(1..=MAX_SAMPLES).contains(&samples) {
        return Err(MediaError::Damaged(format!(
            "it claims {samples} samples of {bits} bits for a pixel"
        )));
    } else if !matches!(format, 1 | 2 | 4) {
        return Err(MediaError::unsupported("TIFFs of floating-point or complex samples"));
    } else if bits > 16 || depths.iter().take(samples as usize).any(|depth| *depth != bits) {
        return Err(MediaError::unsupported(
            "TIFFs whose samples are over 16 bits or of unequal depths",
        ));
    }
    let (bits, samples) = (bits as usize, samples as usize);
    let photometric = stated.unwrap_or_else(|| {
        slips.note("It does not state its colour space, which was worked out instead.");
        match samples {
            3.. if compression.is_jpeg() => 6,
            3.. => 2,
            _ if directory.has(tag::COLOUR_MAP) => 3,
            _ => u64::from(bits > 1),
        }
    });
    let model = match photometric {
        0 | 1 | 4 => Model::Grey,
        6 | 8 | 9 if samples < 3 => Model::Grey,
        2 | 6 => Model::Rgb,
        3 => palette(directory, bits, slips)?,
        5 => Model::Cmyk,
        8 | 9 => Model::Lab { signed: photometric == 8 },
        32803 | 34892 => return Err(MediaError::unsupported("a camera's raw sensor data")),
        other => {
            return Err(MediaError::Unsupported(format!("TIFFs in colour space number {other}")));
        }
    };
    let Some(extra) = samples.checked_sub(model.samples()) else {
        return Err(MediaError::Damaged(format!(
            "it claims to be {} with {samples} samples for a pixel",
            colour_space(photometric)
        )));
    };
    let kinds = directory.numbers(tag::EXTRA_SAMPLES)?;
    if extra > 0 && kinds.is_empty() {
        slips.note("It has a further channel and does not say what for. The channel is not shown.");
    }
    // A channel of no stated meaning is a mask or an infrared scan, and not transparency.
    let alpha = kinds.iter().take(extra).position(|kind| matches!(kind, 1 | 2 | 999));
    let encoding = Encoding {
        little_endian: directory.tiff.order == ByteOrder::Little,
        inverted: photometric == 0,
        signed: format == 2 && matches!(model, Model::Grey | Model::Rgb),
        alpha: alpha.map(|index| Alpha {
            sample: model.samples() + index,
            premultiplied: kinds[index] == 1,
        }),
        profile: directory.bytes(tag::ICC_PROFILE).unwrap_or_default(),
        ..Encoding::new(model, bits, samples)
    };
    Ok((encoding, photometric))
}

fn palette(directory: &Directory<'_>, bits: usize, slips: &Warnings) -> Result<Model> {
    let map = directory.numbers(tag::COLOUR_MAP)?;
    let entries = map.len() / 3;
    if entries == 0 && bits >= 8 {
        slips.note("It claims a palette and has none, so it is taken as grey.");
        return Ok(Model::Grey);
    } else if entries == 0 {
        return Err(MediaError::damaged("it claims a palette and has none"));
    }
    let is_narrow = map.iter().all(|level| *level < 256) && map.iter().any(|level| *level > 0);
    if is_narrow {
        slips.note("Its palette has 8-bit values where the standard wants 16.");
    }
    let level = |index: usize| (if is_narrow { map[index] } else { map[index] >> 8 }) as u8;
    let entry = |index| [level(index), level(entries + index), level(entries * 2 + index), u8::MAX];
    Ok(Model::Palette((0..entries.min(1 << bits)).map(entry).collect()))
}

fn colour_space(photometric: u64) -> &'static str {
    match photometric {
        0 => "WhiteIsZero",
        2 => "RGB",
        3 => "Palette",
        5 => "CMYK",
        6 => "YCbCr",
        8 => "CIELab",
        9 => "ICCLab",
        _ => "BlackIsZero",
    }
}
