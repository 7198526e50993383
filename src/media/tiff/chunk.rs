//! One strip or tile, as a stream of decompressed rows.

use std::io::{BufReader, Cursor, Read};

use hayro_ccitt::{DecodeSettings, DecoderContext, EncodingMode};

use super::layout::Layout;
use super::stream::{Lzw, PackBits, Reversed};
use super::{Directory, old_jpeg, tag};
use crate::media::colour::ycbcr_to_rgb;
use crate::media::fault::{MediaError, Result};
use crate::media::jpeg;
use crate::media::raster::Job;
use crate::object::Size;
use crate::read_at::ByteRange;

pub(super) type Chunk<'a> = Box<dyn Read + Send + 'a>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compression {
    None,
    /// Group 3 without line ends, each row starting on a byte.
    ModifiedHuffman,
    Group3 {
        two_dimensional: bool,
    },
    Group4,
    Lzw,
    OldJpeg,
    Jpeg,
    Deflate,
    PackBits,
}

impl Compression {
    pub fn read(directory: &Directory<'_>) -> Result<Self> {
        let unknown =
            |name: &str| Err(MediaError::Unsupported(format!("TIFFs compressed with {name}")));
        Ok(match directory.number(tag::COMPRESSION).unwrap_or(1) {
            0 | 1 => Self::None,
            2 => Self::ModifiedHuffman,
            3 => Self::Group3 {
                two_dimensional: directory
                    .number(tag::T4_OPTIONS)
                    .is_some_and(|options| options & 1 == 1),
            },
            4 => Self::Group4,
            5 => Self::Lzw,
            6 => Self::OldJpeg,
            7 => Self::Jpeg,
            8 | 32946 => Self::Deflate,
            32773 => Self::PackBits,
            9 | 10 | 34661 => return unknown("JBIG"),
            33003..=33005 | 34712 => return unknown("JPEG 2000"),
            34925 => return unknown("LZMA"),
            50000 => return unknown("Zstandard"),
            50001 => return unknown("WebP"),
            other => return unknown(&format!("scheme number {other}")),
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::ModifiedHuffman => "CCITT RLE",
            Self::Group3 { .. } => "CCITT G3",
            Self::Group4 => "CCITT G4",
            Self::Lzw => "LZW",
            Self::OldJpeg => "JPEG old-style",
            Self::Jpeg => "JPEG",
            Self::Deflate => "Deflate",
            Self::PackBits => "PackBits",
        }
    }

    pub fn is_fax(self) -> bool {
        matches!(self, Self::ModifiedHuffman | Self::Group3 { .. } | Self::Group4)
    }

    pub fn is_jpeg(self) -> bool {
        matches!(self, Self::OldJpeg | Self::Jpeg)
    }

    pub fn is_decoded_whole(self) -> bool {
        self.is_fax() || self.is_jpeg()
    }

    /// The fewest bytes that the scheme could make of `bytes` in so many `rows`.
    pub fn least_bytes(self, bytes: u64, rows: u32) -> u64 {
        match self {
            Self::None => bytes,
            Self::PackBits => bytes / 64,
            Self::Deflate => bytes / 1040,
            Self::Lzw | Self::OldJpeg | Self::Jpeg => bytes / 4096,
            Self::ModifiedHuffman | Self::Group3 { .. } | Self::Group4 => u64::from(rows) / 8,
        }
    }
}

pub(super) fn open<'a>(layout: &Layout, index: usize, job: Job<'a>) -> Result<Chunk<'a>> {
    let (offset, length) = layout.chunks[index];
    let size = Size::new(layout.chunk_size.width, layout.chunk_rows(index));
    if layout.compression.is_jpeg() {
        let bytes = job.source.bytes(offset, length as usize)?;
        return Ok(Box::new(Cursor::new(decode_jpeg(layout, &bytes, size, job)?)));
    }
    let stored = Reversed(ByteRange::new(job.source, offset, length), layout.reversed_bits);
    let buffered = |stored| BufReader::with_capacity(length.min(1 << 16) as usize, stored);
    let mut chunk: Chunk<'a> = match layout.compression {
        Compression::Lzw => Box::new(Lzw::new(buffered(stored))?),
        Compression::Deflate => Box::new(flate2::bufread::ZlibDecoder::new(buffered(stored))),
        Compression::PackBits => Box::new(PackBits::new(buffered(stored))),
        _ => Box::new(stored),
    };
    let whole = if layout.compression.is_fax() {
        let mut bytes = vec![0; length as usize];
        chunk.read_exact(&mut bytes)?;
        decode_fax(layout.compression, &bytes, size, job)?
    } else if let Some(ycbcr) = &layout.ycbcr {
        let mut bytes = vec![0; ycbcr.stored_bytes(size) as usize];
        chunk.read_exact(&mut bytes)?;
        undo_differences(layout, &mut bytes);
        ycbcr.to_rgb(&bytes, size)
    } else {
        return Ok(chunk);
    };
    Ok(Box::new(Cursor::new(whole)))
}

/// Turns differences back into samples, in whole rows of a chunk.
pub(super) fn undo_differences(layout: &Layout, rows: &mut [u8]) {
    fn add_up<const SAMPLES: usize>(row: &mut [u8]) {
        let mut sums = [0u8; SAMPLES];
        for pixel in row.as_chunks_mut::<SAMPLES>().0 {
            sums = std::array::from_fn(|sample| sums[sample].wrapping_add(pixel[sample]));
            *pixel = sums;
        }
    }
    let (samples, swap) = (layout.chunk_samples(), |value: u16| {
        if layout.encoding.little_endian { value } else { value.swap_bytes() }
    });
    for row in rows.chunks_mut(layout.chunk_row_bytes()).filter(|_| layout.differenced) {
        match (layout.encoding.bits, samples) {
            (8, 1) => add_up::<1>(row),
            (8, 3) => add_up::<3>(row),
            (8, _) => (samples..row.len())
                .for_each(|index| row[index] = row[index].wrapping_add(row[index - samples])),
            _ => {
                let pairs = row.as_chunks_mut::<2>().0;
                for index in samples..pairs.len() {
                    let [left, own] = [pairs[index - samples], pairs[index]]
                        .map(|pair| swap(u16::from_le_bytes(pair)));
                    pairs[index] = swap(left.wrapping_add(own)).to_le_bytes();
                }
            }
        }
    }
}

fn decode_jpeg(layout: &Layout, bytes: &[u8], size: Size, job: Job<'_>) -> Result<Vec<u8>> {
    let (header, scans) = match layout.compression {
        Compression::OldJpeg => old_jpeg::chunk(layout, bytes, size)?,
        _ => jpeg::Header::read(&bytes.to_vec(), 0).map(|own| (own.after(&layout.jpeg), bytes))?,
    };
    let frame = header.frame()?;
    let (samples, found) = (layout.chunk_samples(), frame.size);
    // The last strip may be coded at full height, and an edge tile without its padding.
    let fits = found.width <= size.width.next_multiple_of(16)
        && found.height <= layout.chunk_size.height.saturating_mul(2).max(64);
    if frame.components.len() != samples
        || !fits
        || found.height < size.height
        || (found.width < size.width && !layout.tiled)
    {
        return Err(MediaError::damaged("its JPEG data is not of the size that its tags claim"));
    }
    // Only YCbCr is ever subsampled, whatever the tags say.
    let is_ycbcr = samples == 3
        && (layout.ycbcr.is_some()
            || frame.is_subsampled()
            || (layout.compression == Compression::OldJpeg && !header.is_rgb()));
    let pixels =
        jpeg::decode_scans(&header, &scans[header.scan_offset as usize..], is_ycbcr, job.slips)?;
    if found.width == size.width {
        return Ok(pixels);
    }
    let mut rows = vec![0; size.area() as usize * samples];
    for (to, from) in rows
        .chunks_mut(size.width as usize * samples)
        .zip(pixels.chunks(found.width as usize * samples))
    {
        let shared = to.len().min(from.len());
        to[..shared].copy_from_slice(&from[..shared]);
    }
    Ok(rows)
}

struct FaxRows {
    bytes: Vec<u8>,
    width: usize,
}

impl hayro_ccitt::Decoder for FaxRows {
    fn push_row(&mut self, changes: &[u32]) {
        let start = self.bytes.len();
        self.bytes.resize(start + self.width.div_ceil(8), 0);
        let row = &mut self.bytes[start..];
        for run in changes.chunks(2) {
            let (first, last) =
                (run[0] as usize, run.get(1).map_or(self.width, |end| *end as usize) - 1);
            let (head, tail) = (0xff >> (first % 8), 0xff << (7 - last % 8));
            if first / 8 == last / 8 {
                row[first / 8] |= head & tail;
            } else {
                row[first / 8] |= head;
                row[first / 8 + 1..last / 8].fill(0xff);
                row[last / 8] |= tail;
            }
        }
    }
}

fn decode_fax(compression: Compression, bytes: &[u8], size: Size, job: Job<'_>) -> Result<Vec<u8>> {
    let attempt = |strict| {
        let settings = DecodeSettings {
            columns: size.width,
            rows: size.height,
            end_of_block: true,
            end_of_line: false,
            rows_are_byte_aligned: compression == Compression::ModifiedHuffman,
            encoding: match compression {
                Compression::Group4 => EncodingMode::Group4,
                Compression::Group3 { two_dimensional: true } => EncodingMode::Group3_2D,
                _ => EncodingMode::Group3_1D,
            },
            strict,
        };
        let mut rows = FaxRows { bytes: Vec::new(), width: size.width as usize };
        // Whether all rows came is what counts, and not what follows them.
        let _ = hayro_ccitt::decode(bytes, &mut rows, &mut DecoderContext::new(settings));
        (rows.bytes.len() >= rows.width.div_ceil(8) * size.height as usize).then_some(rows.bytes)
    };
    // Group 3 starts afresh on each line, so a bad one costs only itself. Group 4 never recovers.
    let lenient = || {
        let rows = matches!(compression, Compression::Group3 { .. }).then(|| attempt(false))??;
        job.slips.note(
            "Some lines of its fax data are broken, and are shown as far as they can be read.",
        );
        Some(rows)
    };
    attempt(true)
        .or_else(lenient)
        .ok_or_else(|| MediaError::damaged("its fax data breaks off before the end of the page"))
}

/// YCbCr outside JPEG: blocks of luma samples, each followed by its two chroma samples.
pub(super) struct Ycbcr {
    pub block: Size,
    /// The codes for none and for full of each component.
    reference: [f32; 6],
}

impl Ycbcr {
    pub fn read(directory: &Directory<'_>) -> Result<Self> {
        let block = match directory.numbers(tag::YCBCR_SUBSAMPLING)?[..] {
            [across @ (1 | 2 | 4), down @ (1 | 2 | 4)] => Size::new(across as u32, down as u32),
            _ => Size::new(2, 2),
        };
        let stated = directory.numbers(tag::REFERENCE_BLACK_WHITE)?;
        let stated: Vec<f32> =
            stated.chunks_exact(2).map(|ratio| ratio[0] as f32 / ratio[1] as f32).collect();
        let sound = <[f32; 6]>::try_from(stated)
            .ok()
            .filter(|codes| codes.chunks(2).all(|pair| pair[0] < pair[1]));
        Ok(Self { block, reference: sound.unwrap_or([0.0, 255.0, 128.0, 255.0, 128.0, 255.0]) })
    }

    pub fn stored_bytes(&self, size: Size) -> u64 {
        Size::new(size.width.div_ceil(self.block.width), size.height.div_ceil(self.block.height))
            .area()
            * (self.block.area() + 2)
    }

    fn to_rgb(&self, bytes: &[u8], size: Size) -> Vec<u8> {
        let (across, down, lumas) =
            (self.block.width as usize, self.block.height as usize, self.block.area() as usize);
        let width = size.width as usize;
        let scale = |code: u8, at: usize, range: f32| {
            (f32::from(code) - self.reference[at]) * range
                / (self.reference[at + 1] - self.reference[at])
        };
        let pixel = |index: usize| {
            let (x, y) = (index % width, index / width);
            let block = &bytes[(y / down * width.div_ceil(across) + x / across) * (lumas + 2)..];
            let luma = scale(block[y % down * across + x % across], 0, 255.0);
            ycbcr_to_rgb(
                [
                    luma,
                    scale(block[lumas], 2, 127.0) + 128.0,
                    scale(block[lumas + 1], 4, 127.0) + 128.0,
                ],
                128.0,
            )
            .map(|value| value as u8)
        };
        (0..size.area() as usize).flat_map(pixel).collect()
    }
}
