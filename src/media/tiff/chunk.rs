//! Opens one chunk of a TIFF, which is a strip or a tile, as a stream of decompressed rows.

use std::io::{BufReader, Cursor, Read};

use super::compression::Compression;
use super::decompress::{FillOrderReader, LzwReader, PackBitsReader};
use super::layout::{ChunkRange, Layout};
use super::{fax, old_jpeg};
use crate::media::error::{MediaError, Result, Warnings};
use crate::media::jpeg::{self, Conversion};
use crate::media::raster::DecodeJob;
use crate::object::Size;
use crate::read_at::ByteRange;

/// The most compressed bytes that are read from the file at once.
const MAX_BUFFER_BYTES: u64 = 1 << 16;

/// The decompressed rows of one strip or tile.
pub(super) type ChunkReader<'a> = Box<dyn Read + Send + 'a>;

/// Opens the chunk with the given index. JPEG, fax and YCbCr data is decoded here in one piece, and
/// any other as it is read.
///
/// Unless the image is YCbCr, the caller must pass the rows through [`undo_predictor`].
pub(super) fn open<'a>(
    layout: &Layout,
    index: usize,
    job: DecodeJob<'a>,
) -> Result<ChunkReader<'a>> {
    let ChunkRange { offset, length } = layout.chunks[index];
    let size = Size::new(layout.chunk_size.width, layout.rows_in_chunk(index));

    if layout.compression.is_jpeg() {
        let bytes = job.source.bytes(offset, length as usize)?;
        return Ok(Box::new(Cursor::new(decode_jpeg(layout, &bytes, size, job.warnings)?)));
    }

    let mut stream = open_stream(layout, layout.chunks[index], job)?;
    if layout.compression.is_fax() {
        let mut bytes = vec![0; length as usize];
        stream.read_exact(&mut bytes)?;
        return Ok(Box::new(Cursor::new(fax::decode(
            layout.compression,
            &bytes,
            size,
            job.warnings,
        )?)));
    }

    if let Some(ycbcr) = &layout.ycbcr {
        let mut bytes = vec![0; ycbcr.uncompressed_bytes(size) as usize];
        stream.read_exact(&mut bytes)?;
        undo_predictor(layout, &mut bytes);
        return Ok(Box::new(Cursor::new(ycbcr.to_rgb(&bytes, size))));
    }
    Ok(stream)
}

/// Restores the samples in whole rows of a chunk, if the image stores each as its difference from
/// the pixel to its left.
pub(super) fn undo_predictor(layout: &Layout, rows: &mut [u8]) {
    if !layout.has_predictor {
        return;
    }

    let samples = layout.chunk_samples();
    for row in rows.chunks_mut(layout.chunk_row_bytes()) {
        match (layout.encoding.bits, samples) {
            (8, 1) => accumulate_pixels::<1>(row),
            (8, 3) => accumulate_pixels::<3>(row),
            (8, _) => accumulate_8_bit(row, samples),
            _ if layout.encoding.little_endian => {
                accumulate_16_bit(row, samples, u16::from_le_bytes, u16::to_le_bytes);
            }
            _ => accumulate_16_bit(row, samples, u16::from_be_bytes, u16::to_be_bytes),
        }
    }
}

/// Turns a row of 8-bit differences into running sums. The fixed number of samples in a pixel makes
/// this faster than [`accumulate_8_bit`].
fn accumulate_pixels<const SAMPLES: usize>(row: &mut [u8]) {
    let mut sums = [0u8; SAMPLES];
    for pixel in row.as_chunks_mut::<SAMPLES>().0 {
        sums = std::array::from_fn(|sample| sums[sample].wrapping_add(pixel[sample]));
        *pixel = sums;
    }
}

/// Turns a row of 8-bit differences into running sums, for any number of `samples` in a pixel.
fn accumulate_8_bit(row: &mut [u8], samples: usize) {
    for index in samples..row.len() {
        row[index] = row[index].wrapping_add(row[index - samples]);
    }
}

/// Turns a row of 16-bit differences into running sums. The two functions give the byte order.
fn accumulate_16_bit(
    row: &mut [u8],
    samples: usize,
    from_bytes: impl Fn([u8; 2]) -> u16,
    to_bytes: impl Fn(u16) -> [u8; 2],
) {
    let values = row.as_chunks_mut::<2>().0;
    for index in samples..values.len() {
        let left = from_bytes(values[index - samples]);
        let difference = from_bytes(values[index]);
        values[index] = to_bytes(left.wrapping_add(difference));
    }
}

/// Opens a chunk's bytes in the usual order of bits, and undoes LZW, Deflate or PackBits. Data with
/// any other compression comes out still compressed.
fn open_stream<'a>(
    layout: &Layout,
    range: ChunkRange,
    job: DecodeJob<'a>,
) -> Result<ChunkReader<'a>> {
    let stored = FillOrderReader {
        input: ByteRange::new(job.source, range.offset, range.length),
        is_low_bit_first: layout.is_low_bit_first,
    };
    let capacity = range.length.min(MAX_BUFFER_BYTES) as usize;

    Ok(match layout.compression {
        Compression::Lzw => Box::new(LzwReader::new(BufReader::with_capacity(capacity, stored))?),
        Compression::Deflate => {
            Box::new(flate2::bufread::ZlibDecoder::new(BufReader::with_capacity(capacity, stored)))
        }
        Compression::PackBits => {
            Box::new(PackBitsReader::new(BufReader::with_capacity(capacity, stored)))
        }
        _ => Box::new(stored),
    })
}

/// Decodes a chunk with JPEG compression of either style, to rows that are `size.width` wide.
fn decode_jpeg(layout: &Layout, bytes: &[u8], size: Size, warnings: &Warnings) -> Result<Vec<u8>> {
    let header = match layout.compression {
        Compression::OldJpeg => old_jpeg::chunk_header(layout, bytes, size)?,
        _ => jpeg::Header::read(&bytes.to_vec(), 0)?.completed_from(&layout.shared_jpeg_header),
    };
    let frame = header.frame()?;
    let samples = layout.chunk_samples();
    if frame.components.len() != samples || !is_coded_size_valid(layout, frame.size, size) {
        return Err(MediaError::damaged("its JPEG data is not of the size that its tags claim"));
    }

    // Only YCbCr is ever subsampled, whatever the tags say.
    let is_ycbcr = samples == 3
        && (layout.ycbcr.is_some()
            || frame.is_subsampled()
            || (layout.compression == Compression::OldJpeg && !header.is_rgb()));
    let conversion = if is_ycbcr { Conversion::YcbcrToRgb } else { Conversion::None };
    let scans = &bytes[header.scan_offset as usize..];
    let pixels = jpeg::decode_scans(&header, scans, conversion, warnings)?;
    if frame.size.width == size.width {
        return Ok(pixels);
    }

    // Cut or pad each row to the width of the chunk.
    let mut rows = vec![0; size.area() as usize * samples];
    let decoded_rows = pixels.chunks(frame.size.width as usize * samples);
    for (row, decoded_row) in rows.chunks_mut(size.width as usize * samples).zip(decoded_rows) {
        let length = row.len().min(decoded_row.len());
        row[..length].copy_from_slice(&decoded_row[..length]);
    }
    Ok(rows)
}

/// Returns whether a JPEG of the size `coded` can be the data of a chunk of the size `wanted`.
///
/// They need not be equal. The last strip may be coded at full height, and a tile at the edge
/// without its padding.
fn is_coded_size_valid(layout: &Layout, coded: Size, wanted: Size) -> bool {
    let max_width = wanted.width.next_multiple_of(16);
    let max_height = layout.chunk_size.height.saturating_mul(2).max(64);

    let is_too_large = coded.width > max_width || coded.height > max_height;
    let is_too_small =
        coded.height < wanted.height || (coded.width < wanted.width && !layout.is_tiled);
    !is_too_large && !is_too_small
}
