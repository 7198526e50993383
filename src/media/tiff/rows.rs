//! Joins the strips, tiles and planes of a TIFF into whole rows of interleaved pixels.
//!
//! The chunks (strips or tiles) that one read needs are decoded in parallel. A chunk that has more
//! rows than the read takes stays open for the next read.

use std::io::{ErrorKind, Read};
use std::ops::Range;

use rayon::prelude::*;

use super::chunk::{self, ChunkReader};
use super::compression::Compression;
use super::layout::Layout;
use crate::media::colour::sample_at;
use crate::media::error::{MediaError, Result};
use crate::media::raster::{DecodeJob, Rows};

/// Decodes the rows of one image, from top to bottom.
pub(super) struct TiffRows<'a> {
    layout: Layout,
    job: DecodeJob<'a>,
    /// The number of the next row to read.
    next_row: usize,
    /// The chunks that the next row lies in, if some of their rows have already been read.
    open_chunks: Vec<Option<ChunkReader<'a>>>,
}

impl<'a> TiffRows<'a> {
    /// Starts at the top of the image that `layout` describes.
    pub fn new(layout: Layout, job: DecodeJob<'a>) -> Self {
        Self { layout, job, next_row: 0, open_chunks: Vec::new() }
    }
}

impl Rows for TiffRows<'_> {
    fn read(&mut self, mut rows: &mut [u8]) -> Result<()> {
        let layout = &self.layout;
        let job = self.job;
        let row_bytes = layout.encoding.row_bytes(layout.size.width);
        let chunk_height = layout.chunk_size.height as usize;

        let mut bands = Vec::new();
        while !rows.is_empty() {
            let rows_left_in_chunk = chunk_height - self.next_row % chunk_height;
            let row_count = rows_left_in_chunk.min(rows.len() / row_bytes);
            let (output, rest) = rows.split_at_mut(row_count * row_bytes);

            // Only the first band finds any chunks left open by the previous read.
            let open_chunks = std::mem::take(&mut self.open_chunks);
            bands.push(Band {
                image_rows: self.next_row..self.next_row + row_count,
                output,
                open_chunks,
            });
            self.next_row += row_count;
            rows = rest;
        }

        bands.par_iter_mut().try_for_each(|band| band.decode(layout, job))?;
        self.open_chunks = bands.pop().map(|last| last.open_chunks).unwrap_or_default();
        Ok(())
    }
}

/// The rows of one read that lie in one row of chunks.
struct Band<'a, 'b> {
    /// The numbers of the rows in the image.
    image_rows: Range<usize>,
    /// The buffer for the decoded rows.
    output: &'b mut [u8],
    /// One slot for each chunk of the band, from left to right and then plane by plane. A slot has
    /// the chunk's reader while the chunk is partly read.
    open_chunks: Vec<Option<ChunkReader<'a>>>,
}

impl<'a> Band<'a, '_> {
    /// Fills `self.output` from the band's chunks.
    fn decode(&mut self, layout: &Layout, job: DecodeJob<'a>) -> Result<()> {
        let across = layout.chunks_across();
        let image_rows = &self.image_rows;
        self.open_chunks.resize_with(across * layout.planes, || None);

        // The rows of a strip with all channels are already whole rows of the image.
        if !layout.is_tiled
            && let [open_chunk] = &mut self.open_chunks[..]
        {
            return read_chunk_rows(layout, job, image_rows, 0, open_chunk, self.output);
        }

        let chunk_row_bytes = layout.chunk_row_bytes();
        let decoded_chunks: Vec<Vec<u8>> = self
            .open_chunks
            .par_iter_mut()
            .enumerate()
            .map(|(slot, open_chunk)| {
                let mut decoded = vec![0; image_rows.len() * chunk_row_bytes];
                read_chunk_rows(layout, job, image_rows, slot, open_chunk, &mut decoded)?;
                Ok(decoded)
            })
            .collect::<Result<_>>()?;

        let row_bytes = layout.encoding.row_bytes(layout.size.width);
        self.output.par_chunks_mut(row_bytes).enumerate().for_each(|(row, image_row)| {
            for (slot, decoded) in decoded_chunks.iter().enumerate() {
                let chunk_row = &decoded[row * chunk_row_bytes..][..chunk_row_bytes];
                copy_chunk_row(layout, chunk_row, slot % across, slot / across, image_row);
            }
        });
        Ok(())
    }
}

/// Reads the `image_rows` of a band into `output`, from the chunk in one `slot` of the band.
///
/// It continues with `open_chunk` if that has a reader, and leaves the reader there if the chunk
/// has more rows.
fn read_chunk_rows<'a>(
    layout: &Layout,
    job: DecodeJob<'a>,
    image_rows: &Range<usize>,
    slot: usize,
    open_chunk: &mut Option<ChunkReader<'a>>,
    output: &mut [u8],
) -> Result<()> {
    let across = layout.chunks_across();
    let chunk_height = layout.chunk_size.height as usize;
    let plane = slot / across;
    let column = slot % across;
    let index = (plane * layout.chunks_down() + image_rows.start / chunk_height) * across + column;

    let mut reader = match open_chunk.take() {
        Some(reader) => reader,
        None => chunk::open(layout, index, job)?,
    };
    reader.read_exact(output)?;
    // For YCbCr the predictor is undone when the chunk is opened, before the conversion to RGB.
    if layout.ycbcr.is_none() {
        chunk::undo_predictor(layout, output);
    }

    let is_finished = image_rows.end.is_multiple_of(chunk_height)
        || image_rows.end == layout.size.height as usize;
    if !is_finished {
        *open_chunk = Some(reader);
    } else if layout.compression == Compression::Deflate {
        verify_deflate_checksum(reader, layout)?;
    }
    Ok(())
}

/// Reads a Deflate chunk to its end, because only that makes the decoder test the checksum. A chunk
/// that ends without a checksum passes.
fn verify_deflate_checksum(reader: ChunkReader<'_>, layout: &Layout) -> Result<()> {
    // Rows below the image's last may be left, but never more than a whole chunk of them.
    let max_padding = layout.uncompressed_bytes(layout.chunk_size.height);

    match std::io::copy(&mut reader.take(max_padding + 1), &mut std::io::sink()) {
        Err(error) if error.kind() != ErrorKind::UnexpectedEof => Err(MediaError::from(error)),
        _ => Ok(()),
    }
}

/// Copies a row of the chunk in `column` and `plane` to its place in a row of the image.
fn copy_chunk_row(
    layout: &Layout,
    chunk_row: &[u8],
    column: usize,
    plane: usize,
    image_row: &mut [u8],
) {
    let bits = layout.encoding.bits;
    let samples = layout.encoding.samples;
    let left = column * layout.chunk_size.width as usize;
    let pixel_count = (layout.chunk_size.width as usize).min(layout.size.width as usize - left);
    let first_sample = left * samples + plane;

    if layout.planes == 1 && (first_sample * bits).is_multiple_of(8) {
        // The samples stay together and start on a byte, so they are copied in one piece.
        let length = (pixel_count * samples * bits).div_ceil(8);
        image_row[first_sample * bits / 8..][..length].copy_from_slice(&chunk_row[..length]);
    } else if bits.is_multiple_of(8) {
        // The samples are whole bytes, and go between those of the other planes.
        let sample_bytes = bits / 8;
        for byte in 0..sample_bytes {
            let sources = chunk_row[byte..].iter().step_by(sample_bytes);
            let targets = image_row[first_sample * sample_bytes + byte..]
                .iter_mut()
                .step_by(samples * sample_bytes);
            targets.zip(sources).take(pixel_count).for_each(|(target, source)| *target = *source);
        }
    } else {
        for index in 0..pixel_count * layout.chunk_samples() {
            let value = sample_at(chunk_row, index, bits);
            write_sample(image_row, first_sample + index * layout.planes, bits, value);
        }
    }
}

/// Writes `value` bit by bit as the sample with the given index, in a row of samples of `bits`.
fn write_sample(row: &mut [u8], index: usize, bits: usize, value: u16) {
    for bit in 0..bits {
        let position = index * bits + bit;
        let mask = 0x80 >> (position % 8);
        let byte = &mut row[position / 8];

        let is_set = value >> (bits - 1 - bit) & 1 == 1;
        *byte = if is_set { *byte | mask } else { *byte & !mask };
    }
}
