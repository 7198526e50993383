//! Builds a pyramid from an image that is being decoded.
//!
//! The image passes through in bands, each as wide as the image and one tile high, so the memory
//! needed depends on the width alone. A band is written as a row of tiles, and is also halved into
//! a band of the next level. When that band is full, it is treated in the same way.
//!
//! Bands are read in the order that the master stores them, whatever its orientation. Flips are
//! done within a band, and a quarter turn within each tile.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use rayon::prelude::*;

use super::header::{self, TiffForm};
use super::pixels::{halve, reverse_pixels, reverse_rows, transpose};
use super::{Level, TILE_SIZE, TileLocation, chroma_for, level_sizes, tile_grid};
use crate::cancel::Cancel;
use crate::media::colour::{Converter, Scratch};
use crate::media::error::{MediaError, Result, Warnings};
use crate::media::jpeg::{self, Chroma};
use crate::media::raster::{Raster, Rows};
use crate::object::{ByteOrder, ImageFacts, Orientation, Size};

/// The side of a tile, and so the height of a band, in the type that indexes pixels.
const TILE_SIDE: usize = TILE_SIZE as usize;

/// The fewest rows whose colour conversion is worth giving to another thread.
const MIN_ROWS_PER_TASK: usize = 16;

/// The size of the buffer through which the file is written.
const OUTPUT_BUFFER_BYTES: usize = 1 << 20;

/// Estimates the most bytes that building a pyramid for an image of `size` needs at once.
pub fn memory_for(size: Size) -> u64 {
    /// Two RGB bands at full size, and as much as one more for all the smaller levels.
    const BAND_BYTES_PER_PIXEL: u64 = 3 * 3;
    /// One band as the master stores it, before its colours are converted.
    const STORED_BYTES_PER_PIXEL: u64 = 8;

    let band_pixels = u64::from(size.width) * u64::from(size.height.min(TILE_SIZE));
    band_pixels * (BAND_BYTES_PER_PIXEL + STORED_BYTES_PER_PIXEL)
}

/// Writes `raster` to `file` as an upright pyramid, and returns the pyramid's technical facts.
pub fn write(
    raster: Raster<'_>,
    orientation: Orientation,
    warnings: &Warnings,
    file: &File,
    cancel: &Cancel,
) -> Result<ImageFacts> {
    // The lease is bound to a name so that it lasts until the pyramid is written.
    let Raster { size, encoding, rows, lease: _lease } = raster;
    let stored_row_bytes = encoding.row_bytes(size.width);
    let converter = Converter::new(encoding, warnings);
    let channels = converter.channels;

    let mut reader =
        BandReader { rows, size, stored_row_bytes, converter, orientation, stored: Vec::new() };
    let mut writer = PyramidWriter::new(size, channels, orientation, file).map_err(unwritable)?;
    copy_bands(&mut reader, &mut writer, cancel)?;

    let facts = ImageFacts {
        size: writer.levels[0].size,
        bits: vec![8; channels],
        colour_space: if channels == 1 { "BlackIsZero" } else { "YCbCr" }.to_owned(),
        compression: "JPEG".to_owned(),
        byte_order: Some(ByteOrder::Little),
        ..ImageFacts::default()
    };
    writer.finish().map_err(unwritable)?;
    Ok(facts)
}

/// Passes every band from `reader` to `writer`. Each is written while the next is being read.
fn copy_bands(
    reader: &mut BandReader<'_>,
    writer: &mut PyramidWriter<'_>,
    cancel: &Cancel,
) -> Result<()> {
    let band_count = tile_grid(reader.size).height as usize;
    let mut current = Vec::new();
    let mut next = Vec::new();

    reader.read(reader.band_index(0), &mut current)?;
    for step in 0..band_count {
        cancel.check().map_err(|cause| MediaError::Write(cause.to_string()))?;

        let index = reader.band_index(step);
        let (read, written) = rayon::join(
            || {
                if step + 1 < band_count {
                    reader.read(reader.band_index(step + 1), &mut next)
                } else {
                    reader.rows.finish()
                }
            },
            || writer.add_band(0, index, &current),
        );
        read?;
        written?;
        std::mem::swap(&mut current, &mut next);
    }

    Ok(())
}

/// Reads a master in bands of sRGB or grey pixels, flipped as its orientation says.
struct BandReader<'a> {
    /// The master's decoder.
    rows: Box<dyn Rows + 'a>,
    /// The size of the image as the master stores it.
    size: Size,
    /// The length of a row as the decoder delivers it.
    stored_row_bytes: usize,
    /// Converts the decoder's rows to sRGB or grey.
    converter: Converter,
    /// How the stored image must be flipped and turned to be upright.
    orientation: Orientation,
    /// A buffer for the rows of one band before they are converted.
    stored: Vec<u8>,
}

impl BandReader<'_> {
    /// Returns the position from the top, once flipped, of the band that is read at `step`.
    fn band_index(&self, step: usize) -> usize {
        let band_count = tile_grid(self.size).height as usize;
        if self.orientation.flips_rows() { band_count - 1 - step } else { step }
    }

    /// Reads the next band into `band`. `index` is its position from the top once flipped.
    fn read(&mut self, index: usize, band: &mut Vec<u8>) -> Result<()> {
        let channels = self.converter.channels;
        let row_count = band_height(self.size, index);
        let row_bytes = self.size.width as usize * channels;
        set_length(band, row_count * row_bytes);

        if self.converter.is_copy() {
            self.rows.read(band)?;
        } else {
            set_length(&mut self.stored, row_count * self.stored_row_bytes);
            self.rows.read(&mut self.stored)?;
            self.convert_stored_rows(band, row_bytes);
        }

        if self.orientation.flips_rows() {
            reverse_rows(band, row_bytes);
        }
        if self.orientation.flips_columns() {
            band.par_chunks_mut(row_bytes).for_each(|row| reverse_pixels(row, channels));
        }
        Ok(())
    }

    /// Converts the rows in `self.stored` into `band`, whose rows are `row_bytes` long.
    fn convert_stored_rows(&self, band: &mut [u8], row_bytes: usize) {
        let converter = &self.converter;
        let stored_rows = self.stored.par_chunks(self.stored_row_bytes);
        let tasks = stored_rows.zip(band.par_chunks_mut(row_bytes)).with_min_len(MIN_ROWS_PER_TASK);
        tasks.for_each_init(Scratch::default, |scratch, (stored_row, row)| {
            converter.convert(stored_row, row, scratch);
        });
    }
}

/// Writes the tiles of all levels as their bands arrive, and the file's header last.
struct PyramidWriter<'a> {
    /// The pyramid's file.
    output: BufWriter<&'a File>,
    /// The offset in the file at which the next tile goes.
    position: u64,
    /// The samples in a pixel: 1 or 3.
    channels: usize,
    /// The master's orientation. The bands arrive flipped, so only a quarter turn is left to do.
    orientation: Orientation,
    /// The upright levels, with the locations of the tiles written so far.
    levels: Vec<Level>,
    /// For each level, the band that is being filled from the level before it.
    pending: Vec<PendingBand>,
}

/// The next band of a level, which two bands of the larger level before it fill between them.
struct PendingBand {
    /// The size of the whole level before any quarter turn.
    level_size: Size,
    /// The band's pixels.
    pixels: Vec<u8>,
}

impl<'a> PyramidWriter<'a> {
    /// Starts a pyramid for an image that is stored at `size`, leaving room for the header.
    fn new(
        size: Size,
        channels: usize,
        orientation: Orientation,
        mut file: &'a File,
    ) -> io::Result<Self> {
        let upright_size = if orientation.transposes() { size.transposed() } else { size };
        let levels: Vec<Level> = level_sizes(upright_size).map(Level::new).collect();
        let pending = level_sizes(size)
            .map(|level_size| PendingBand { level_size, pixels: Vec::new() })
            .collect();

        // Only the finished file shows whether it needs BigTIFF, whose header is the longer one.
        let header_room = header::encode(&levels, channels, chroma_for(size), TiffForm::Big).len();
        let position = file.seek(SeekFrom::Start(header_room as u64))?;

        let output = BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, file);
        Ok(Self { output, position, channels, orientation, levels, pending })
    }

    /// Writes the band at `index` of a level as tiles, and passes it to the next level at half
    /// size.
    fn add_band(&mut self, level: usize, index: usize, pixels: &[u8]) -> Result<()> {
        let level_size = self.pending[level].level_size;
        let band = Band {
            pixels,
            width: level_size.width as usize,
            channels: self.channels,
            chroma: chroma_for(self.levels[0].size),
            transposes: self.orientation.transposes(),
        };

        let (tiles, ()) = rayon::join(
            || band.encode_tiles(),
            || {
                if let Some(smaller) = self.pending.get_mut(level + 1) {
                    smaller.fill_half(band, index);
                }
            },
        );
        self.write_tiles(level, index, tiles?)?;

        if self.completes_pair(level_size, index) && level + 1 < self.levels.len() {
            // The buffer is put back afterwards, to be used for the next band.
            let smaller = std::mem::take(&mut self.pending[level + 1].pixels);
            self.add_band(level + 1, index / 2, &smaller)?;
            self.pending[level + 1].pixels = smaller;
        }
        Ok(())
    }

    /// Returns whether the band at `index` is the last to arrive of those that halve into one band.
    fn completes_pair(&self, level_size: Size, index: usize) -> bool {
        if self.orientation.flips_rows() {
            // The bands arrive from the bottom up.
            return index.is_multiple_of(2);
        }
        let is_last_band = index + 1 == tile_grid(level_size).height as usize;
        index % 2 == 1 || is_last_band
    }

    /// Appends the tiles of one band to the file, and records where they are.
    fn write_tiles(
        &mut self,
        level: usize,
        band_index: usize,
        tiles: Vec<EncodedTile>,
    ) -> Result<()> {
        let columns = tile_grid(self.levels[level].size).width as usize;
        for (index_in_band, tile) in tiles.into_iter().enumerate() {
            let exact = self.append(&tile.exact)?;
            let padded = match tile.padded {
                Some(padded) => self.append(&padded)?,
                None => exact,
            };

            // After a quarter turn, a band is a column of tiles and not a row.
            let tile_index = if self.orientation.transposes() {
                index_in_band * columns + band_index
            } else {
                band_index * columns + index_in_band
            };
            self.levels[level].exact[tile_index] = exact;
            self.levels[level].padded[tile_index] = padded;
        }
        Ok(())
    }

    /// Appends one JPEG to the file, and returns where it is.
    fn append(&mut self, tile: &[u8]) -> Result<TileLocation> {
        self.output.write_all(tile).map_err(unwritable)?;
        let location = TileLocation { offset: self.position, length: tile.len() as u32 };
        self.position += tile.len() as u64;
        Ok(location)
    }

    /// Writes the header into the room left at the start, and flushes the file.
    fn finish(mut self) -> io::Result<()> {
        let form = if self.position > u32::MAX.into() { TiffForm::Big } else { TiffForm::Classic };
        let header =
            header::encode(&self.levels, self.channels, chroma_for(self.levels[0].size), form);

        self.output.rewind()?;
        self.output.write_all(&header)?;
        self.output.flush()
    }
}

impl PendingBand {
    /// Halves the larger level's band at `larger_index` into the upper or lower half of this band.
    fn fill_half(&mut self, larger: Band<'_>, larger_index: usize) {
        let row_bytes = self.level_size.width as usize * larger.channels;
        set_length(&mut self.pixels, band_height(self.level_size, larger_index / 2) * row_bytes);

        let first_row = if larger_index.is_multiple_of(2) { 0 } else { TILE_SIDE / 2 };
        let half = &mut self.pixels[first_row * row_bytes..];
        halve(larger.pixels, larger.width, larger.channels, half);
    }
}

/// The pixels of one band, with all that is needed to encode them as tiles.
#[derive(Clone, Copy)]
struct Band<'a> {
    /// The samples, row by row.
    pixels: &'a [u8],
    /// The width in pixels.
    width: usize,
    /// The samples in a pixel: 1 or 3.
    channels: usize,
    /// The colour resolution of the JPEGs.
    chroma: Chroma,
    /// Whether the rows and columns of each tile must be swapped to make it upright.
    transposes: bool,
}

/// One tile, encoded as JPEG.
struct EncodedTile {
    /// The tile at its true size.
    exact: Vec<u8>,
    /// The tile padded to full size. Only a smaller tile at an edge needs this.
    padded: Option<Vec<u8>>,
}

impl Band<'_> {
    /// Encodes the band's tiles in parallel, and returns them from left to right.
    fn encode_tiles(self) -> Result<Vec<EncodedTile>> {
        let columns = (0..self.width.div_ceil(TILE_SIDE)).into_par_iter();
        columns.map_init(Vec::new, |buffer, column| self.encode_tile(column, buffer)).collect()
    }

    /// Encodes the tile in `column`. `buffer` is working space.
    fn encode_tile(self, column: usize, buffer: &mut Vec<u8>) -> Result<EncodedTile> {
        let rows = self.pixels.chunks(self.width * self.channels);
        let left = column * TILE_SIDE;
        let width = TILE_SIDE.min(self.width - left);
        let mut size = Size::new(width as u32, rows.len() as u32);

        buffer.clear();
        for row in rows {
            buffer.extend_from_slice(&row[left * self.channels..][..width * self.channels]);
        }
        if self.transposes {
            *buffer = transpose(buffer, size);
            size = size.transposed();
        }

        let exact = jpeg::encode(buffer, size, self.chroma)?;
        let is_full_size = size == Size::new(TILE_SIZE, TILE_SIZE);
        let padded = if is_full_size { None } else { Some(jpeg::pad(&exact, TILE_SIZE)?) };
        Ok(EncodedTile { exact, padded })
    }
}

/// Returns the number of rows in the band at `index` of a level. Only the last band can be short.
fn band_height(level_size: Size, index: usize) -> usize {
    TILE_SIDE.min(level_size.height as usize - index * TILE_SIDE)
}

/// Sets the length of a buffer. Its content is kept only if its capacity is enough.
fn set_length(buffer: &mut Vec<u8>, length: usize) {
    if length > buffer.capacity() {
        // A fresh zeroed buffer costs less than one that is grown and filled.
        *buffer = vec![0; length];
    } else {
        buffer.resize(length, 0);
    }
}

/// Converts a failure to write the pyramid, so that it is not taken for a fault of the master.
#[expect(clippy::needless_pass_by_value, reason = "it is given to map_err")]
fn unwritable(error: std::io::Error) -> MediaError {
    MediaError::Write(error.to_string())
}
