//! Builds a pyramid in bands of one tile's height, so that memory follows the width alone.
//!
//! Bands are taken in the order that the master stores them, whatever its orientation. Flips
//! are done within a band, and a quarter turn within each tile.

use std::fs::File;
use std::io::{BufWriter, Seek, SeekFrom, Write};

use rayon::prelude::*;

use super::{Level, Place, TILE, chroma, grid, header, level_sizes};
use crate::media::colour::{Converter, Scratch};
use crate::media::fault::{MediaError, Result, Warnings};
use crate::media::jpeg::{self, Chroma};
use crate::media::raster::{Raster, Rows};
use crate::object::{ByteOrder, ImageFacts, Orientation, Size};

const SIDE: usize = TILE as usize;

/// About the most that building holds at once: two bands, the smaller levels, and stored rows.
pub fn memory_for(size: Size) -> u64 {
    u64::from(size.width) * u64::from(size.height.min(TILE)) * (3 * 3 + 8)
}

/// Returns the facts of the pyramid.
pub fn write(
    raster: Raster<'_>,
    orientation: Orientation,
    slips: &Warnings,
    file: &File,
) -> Result<ImageFacts> {
    let Raster { size, encoding, rows, lease: _lease } = raster;
    let stored_row_bytes = encoding.row_bytes(size.width);
    let converter = Converter::new(encoding, slips);
    let channels = converter.channels;
    let mut bands =
        Bands { rows, size, stored_row_bytes, converter, orientation, stored: Vec::new() };
    let mut builder = Builder::new(size, channels, orientation, file).map_err(unwritable)?;

    let count = grid(size).height as usize;
    let index = |step: usize| if orientation.flips_rows() { count - 1 - step } else { step };
    let (mut current, mut next) = (Vec::new(), Vec::new());
    rayon::scope(|_| {
        bands.read(index(0), &mut current)?;
        for step in 0..count {
            let read_ahead = || {
                if step + 1 < count {
                    bands.read(index(step + 1), &mut next)
                } else {
                    bands.rows.finish()
                }
            };
            let (read, added) = rayon::join(read_ahead, || builder.add(0, index(step), &current));
            read.and(added)?;
            std::mem::swap(&mut current, &mut next);
        }
        Ok::<_, MediaError>(())
    })?;
    let facts = ImageFacts {
        size: builder.levels[0].size,
        bits: vec![8; channels],
        colour_space: if channels == 1 { "BlackIsZero" } else { "YCbCr" }.to_owned(),
        compression: "JPEG".to_owned(),
        byte_order: Some(ByteOrder::Little),
        ..ImageFacts::default()
    };
    builder.finish().map_err(unwritable)?;
    Ok(facts)
}

/// The master's rows in sRGB or grey, flipped as its orientation says.
struct Bands<'a> {
    rows: Box<dyn Rows + 'a>,
    size: Size,
    stored_row_bytes: usize,
    converter: Converter,
    orientation: Orientation,
    stored: Vec<u8>,
}

impl Bands<'_> {
    /// Reads the next band, which is at `index` once flipped.
    fn read(&mut self, index: usize, band: &mut Vec<u8>) -> Result<()> {
        let (converter, rows) =
            (&self.converter, SIDE.min(self.size.height as usize - index * SIDE));
        let row_bytes = self.size.width as usize * converter.channels;
        set_length(band, rows * row_bytes);
        if converter.is_copy() {
            self.rows.read(band)?;
        } else {
            set_length(&mut self.stored, rows * self.stored_row_bytes);
            self.rows.read(&mut self.stored)?;
            let pairs =
                self.stored.par_chunks(self.stored_row_bytes).zip(band.par_chunks_mut(row_bytes));
            pairs.with_min_len(16).for_each_init(Scratch::default, |scratch, (from, to)| {
                converter.convert(from, to, scratch);
            });
        }
        if self.orientation.flips_rows() {
            let (upper, lower) = band.split_at_mut(rows / 2 * row_bytes);
            upper
                .chunks_mut(row_bytes)
                .zip(lower.rchunks_mut(row_bytes))
                .for_each(|(a, b)| a.swap_with_slice(b));
        }
        if self.orientation.flips_columns() {
            band.par_chunks_mut(row_bytes).for_each(|row| {
                if converter.channels == 1 {
                    row.reverse();
                } else {
                    row.as_chunks_mut::<3>().0.reverse();
                }
            });
        }
        Ok(())
    }
}

struct Builder<'a> {
    output: BufWriter<&'a File>,
    position: u64,
    channels: usize,
    orientation: Orientation,
    levels: Vec<Level>,
    /// For each level, its size before any quarter turn, and the band that is filling up.
    pending: Vec<(Size, Vec<u8>)>,
}

impl<'a> Builder<'a> {
    fn new(
        size: Size,
        channels: usize,
        orientation: Orientation,
        mut file: &'a File,
    ) -> std::io::Result<Self> {
        let upright = if orientation.transposes() { size.transposed() } else { size };
        let levels: Vec<Level> = level_sizes(upright).map(Level::new).collect();
        let position = file.seek(SeekFrom::Start(
            header::encode(&levels, channels, chroma(size), true).len() as u64,
        ))?;
        let pending = level_sizes(size).map(|size| (size, Vec::new())).collect();
        Ok(Self {
            output: BufWriter::with_capacity(1 << 20, file),
            position,
            channels,
            orientation,
            levels,
            pending,
        })
    }

    /// Writes the tiles of a band, and passes it on at half size.
    fn add(&mut self, level: usize, index: usize, pixels: &[u8]) -> Result<()> {
        let size = self.pending[level].0;
        let band = Band {
            pixels,
            width: size.width as usize,
            channels: self.channels,
            chroma: chroma(self.levels[0].size),
        };
        let transposes = self.orientation.transposes();
        let columns = (0..grid(size).width as usize).into_par_iter();
        let encode = || {
            columns
                .map_init(Vec::new, |buffer, column| band.encode_tile(column, transposes, buffer))
                .collect::<Result<Vec<_>>>()
        };
        let (tiles, ()) = rayon::join(encode, || {
            if let Some((half, below)) = self.pending.get_mut(level + 1) {
                let row_bytes = half.width as usize * band.channels;
                set_length(below, SIDE.min(half.height as usize - index / 2 * SIDE) * row_bytes);
                band.halve(&mut below[index % 2 * SIDE / 2 * row_bytes..]);
            }
        });
        let across = grid(self.levels[level].size).width as usize;
        for (column, (exact, padded)) in tiles?.into_iter().enumerate() {
            let at = if transposes { column * across + index } else { index * across + column };
            let exact = self.append(&exact)?;
            self.levels[level].exact[at] = exact;
            self.levels[level].padded[at] =
                padded.map_or(Ok(exact), |padded| self.append(&padded))?;
        }
        let completes = if self.orientation.flips_rows() {
            index.is_multiple_of(2)
        } else {
            index % 2 == 1 || index + 1 == grid(size).height as usize
        };
        if completes && level + 1 < self.levels.len() {
            let below = std::mem::take(&mut self.pending[level + 1].1);
            self.add(level + 1, index / 2, &below)?;
            self.pending[level + 1].1 = below;
        }
        Ok(())
    }

    fn append(&mut self, tile: &[u8]) -> Result<Place> {
        self.output.write_all(tile).map_err(unwritable)?;
        let place = Place { offset: self.position, length: tile.len() as u32 };
        self.position += tile.len() as u64;
        Ok(place)
    }

    fn finish(mut self) -> std::io::Result<()> {
        self.output.rewind()?;
        self.output.write_all(&header::encode(
            &self.levels,
            self.channels,
            chroma(self.levels[0].size),
            self.position > u32::MAX.into(),
        ))?;
        self.output.flush()
    }
}

#[derive(Clone, Copy)]
struct Band<'a> {
    pixels: &'a [u8],
    width: usize,
    channels: usize,
    chroma: Chroma,
}

impl Band<'_> {
    /// The JPEG of a tile at its true size, and for an edge tile a padded one as well.
    fn encode_tile(
        self,
        column: usize,
        transposes: bool,
        buffer: &mut Vec<u8>,
    ) -> Result<(Vec<u8>, Option<Vec<u8>>)> {
        let (channels, rows) = (self.channels, self.pixels.chunks(self.width * self.channels));
        let (left, width, height) =
            (column * SIDE, SIDE.min(self.width - column * SIDE), rows.len());
        let mut size = Size::new(width as u32, height as u32);
        buffer.clear();
        rows.for_each(|row| buffer.extend_from_slice(&row[left * channels..][..width * channels]));
        if transposes {
            (*buffer, size) = (transpose(buffer, size), size.transposed());
        }
        let exact = jpeg::encode(buffer, size, self.chroma)?;
        let padded =
            (size != Size::new(TILE, TILE)).then(|| jpeg::pad(&exact, TILE)).transpose()?;
        Ok((exact, padded))
    }

    /// Averages each two by two pixels. An odd last row or column stands for two.
    fn halve(self, result: &mut [u8]) {
        fn row<const CHANNELS: usize>(
            upper: &[u8],
            lower: &[u8],
            to: &mut [u8],
            means: &mut Vec<u8>,
        ) {
            let mean =
                |samples: [u8; 4]| ((samples.map(u16::from).iter().sum::<u16>() + 2) / 4) as u8;
            // Twice as many as are needed, since a loop with no gaps runs on vectors.
            let pairs = || upper.iter().zip(lower);
            means.clear();
            means.extend(
                pairs()
                    .zip(upper[CHANNELS..].iter().zip(&lower[CHANNELS..]))
                    .map(|((a, b), (c, d))| mean([*a, *b, *c, *d])),
            );
            means.extend(pairs().skip(means.len()).map(|(a, b)| mean([*a, *b, *a, *b])));
            means.extend([0; CHANNELS]);
            let pairs = means.as_chunks::<CHANNELS>().0.as_chunks::<2>().0;
            for (to, [left, _]) in to.as_chunks_mut::<CHANNELS>().0.iter_mut().zip(pairs) {
                *to = *left;
            }
        }
        let row_bytes = self.width * self.channels;
        let rows = self
            .pixels
            .par_chunks(row_bytes * 2)
            .zip(result.par_chunks_mut(self.width.div_ceil(2) * self.channels));
        rows.with_min_len(32).for_each_init(Vec::new, |means, (pair, to)| {
            let (upper, lower) = (&pair[..row_bytes], &pair[pair.len() - row_bytes..]);
            if self.channels == 1 {
                row::<1>(upper, lower, to, means);
            } else {
                row::<3>(upper, lower, to, means);
            }
        });
    }
}

/// Swaps the rows and columns of grey or RGB pixels.
pub(in crate::media) fn transpose(pixels: &[u8], size: Size) -> Vec<u8> {
    fn by<const CHANNELS: usize>(pixels: &[u8], width: usize) -> Vec<u8> {
        let pixels = pixels.as_chunks::<CHANNELS>().0;
        let mut result = Vec::with_capacity(pixels.len());
        (0..width).for_each(|x| result.extend(pixels[x..].iter().step_by(width)));
        Vec::<[u8; CHANNELS]>::into_flattened(result)
    }
    if pixels.len() as u64 == size.area() {
        by::<1>(pixels, size.width as usize)
    } else {
        by::<3>(pixels, size.width as usize)
    }
}

/// A fresh zeroed buffer costs less than one that is grown and filled.
fn set_length(buffer: &mut Vec<u8>, length: usize) {
    if length > buffer.capacity() { *buffer = vec![0; length] } else { buffer.resize(length, 0) }
}

#[expect(clippy::needless_pass_by_value, reason = "it is given to map_err")]
fn unwritable(error: std::io::Error) -> MediaError {
    MediaError::Write(error.to_string())
}
