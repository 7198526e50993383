//! Joins strips, tiles and planes into rows. The chunks of one read are decoded side by side,
//! and one that is taller than a read stays open for the next.

use std::io::{ErrorKind, Read};

use rayon::prelude::*;

use super::chunk::{self, Chunk, Compression};
use super::layout::Layout;
use crate::media::colour::sample_at;
use crate::media::fault::{MediaError, Result};
use crate::media::raster::{Job, Rows};

pub(super) struct Reader<'a> {
    layout: Layout,
    job: Job<'a>,
    /// The next row.
    row: usize,
    /// The chunks that this row lies in, if some of their rows have been read.
    open: Vec<Option<Chunk<'a>>>,
}

/// The part of one read that lies in one row of chunks.
struct Piece<'a, 'b> {
    top: usize,
    rows: &'b mut [u8],
    chunks: Vec<Option<Chunk<'a>>>,
}

impl<'a> Reader<'a> {
    pub fn new(layout: Layout, job: Job<'a>) -> Self {
        Self { layout, job, row: 0, open: Vec::new() }
    }
}

impl Rows for Reader<'_> {
    fn read(&mut self, mut rows: &mut [u8]) -> Result<()> {
        let (layout, job) = (&self.layout, self.job);
        let (row_bytes, chunk_rows) =
            (layout.encoding.row_bytes(layout.size.width), layout.chunk_size.height as usize);
        let mut pieces = Vec::new();
        while !rows.is_empty() {
            let count = (chunk_rows - self.row % chunk_rows).min(rows.len() / row_bytes);
            let (own, rest) = rows.split_at_mut(count * row_bytes);
            pieces.push(Piece { top: self.row, rows: own, chunks: std::mem::take(&mut self.open) });
            (rows, self.row) = (rest, self.row + count);
        }
        pieces.par_iter_mut().try_for_each(|piece| piece.read(layout, job))?;
        self.open = pieces.pop().map(|last| last.chunks).unwrap_or_default();
        Ok(())
    }
}

impl<'a> Piece<'a, '_> {
    fn read(&mut self, layout: &Layout, job: Job<'a>) -> Result<()> {
        let (across, chunk_rows) = (layout.across(), layout.chunk_size.height as usize);
        let row_bytes = layout.encoding.row_bytes(layout.size.width);
        let (top, count) = (self.top, self.rows.len() / row_bytes);
        let is_last = (top + count) % chunk_rows == 0 || top + count == layout.size.height as usize;
        let fill = |slot: usize, open: &mut Option<Chunk<'a>>, rows: &mut [u8]| {
            let index = (slot / across * layout.down() + top / chunk_rows) * across + slot % across;
            let mut chunk = open.take().map_or_else(|| chunk::open(layout, index, job), Ok)?;
            chunk.read_exact(rows)?;
            if layout.ycbcr.is_none() {
                chunk::undo_differences(layout, rows);
            }
            if !is_last {
                *open = Some(chunk);
            } else if layout.compression == Compression::Deflate {
                check_sum(chunk, layout)?;
            }
            Ok(())
        };
        self.chunks.resize_with(across * layout.planes, || None);
        if let ([only], false) = (&mut self.chunks[..], layout.tiled) {
            return fill(0, only, self.rows);
        }
        let parts = self.chunks.par_iter_mut().enumerate().map(|(slot, open)| {
            let mut part = vec![0; count * layout.chunk_row_bytes()];
            fill(slot, open, &mut part).map(|()| part)
        });
        let parts: Vec<Vec<u8>> = parts.collect::<Result<_>>()?;
        self.rows.par_chunks_mut(row_bytes).enumerate().for_each(|(row, to)| {
            for (slot, part) in parts.iter().enumerate() {
                let from = &part[row * layout.chunk_row_bytes()..][..layout.chunk_row_bytes()];
                place(layout, from, slot % across, slot / across, to);
            }
        });
        Ok(())
    }
}

/// Deflate's checksum is tested only on reading past the last byte.
fn check_sum(chunk: Chunk<'_>, layout: &Layout) -> Result<()> {
    let padding = layout.stored_bytes(layout.chunk_size.height);
    match std::io::copy(&mut chunk.take(padding + 1), &mut std::io::sink()) {
        Err(error) if error.kind() != ErrorKind::UnexpectedEof => Err(MediaError::from(error)),
        _ => Ok(()),
    }
}

/// Copies a row of the chunk in `column` and `plane` to its place in a row of the picture.
fn place(layout: &Layout, from: &[u8], column: usize, plane: usize, to: &mut [u8]) {
    let (bits, samples) = (layout.encoding.bits, layout.encoding.samples);
    let left = column * layout.chunk_size.width as usize;
    let pixels = (layout.chunk_size.width as usize).min(layout.size.width as usize - left);
    let first = left * samples + plane;
    if layout.planes == 1 && (first * bits).is_multiple_of(8) {
        let length = (pixels * samples * bits).div_ceil(8);
        to[first * bits / 8..][..length].copy_from_slice(&from[..length]);
    } else if bits.is_multiple_of(8) {
        let step = bits / 8;
        for byte in 0..step {
            let slots = to[first * step + byte..].iter_mut().step_by(samples * step);
            slots
                .zip(from[byte..].iter().step_by(step))
                .take(pixels)
                .for_each(|(slot, value)| *slot = *value);
        }
    } else {
        for index in 0..pixels * layout.chunk_samples() {
            let (value, start) =
                (sample_at(from, index, bits), (first + index * layout.planes) * bits);
            for bit in 0..bits {
                let (byte, mask) = (&mut to[(start + bit) / 8], 0x80 >> ((start + bit) % 8));
                *byte =
                    if value >> (bits - 1 - bit) & 1 == 1 { *byte | mask } else { *byte & !mask };
            }
        }
    }
}
