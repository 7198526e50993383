//! Reads how one image of a TIFF is stored, and checks that against the length of the file.
//!
//! The pixels are cut into *chunks*, which are either strips of the full width or tiles. Chunks are
//! numbered from left to right, then from top to bottom, and then plane by plane.

use super::compression::Compression;
use super::encoding::read_encoding;
use super::ycbcr::Ycbcr;
use super::{Directory, old_jpeg, photometric, tag};
use crate::media::colour::{Encoding, Model};
use crate::media::error::{
    MAX_PIXELS, MAX_WHOLE_PIXELS, MediaError, Result, Warnings, checked_size,
};
use crate::media::jpeg;
use crate::media::pyramid::TILE_SIZE;
use crate::object::Size;

/// The planar configuration in which each channel has its separate chunks.
const SEPARATE_PLANES: u64 = 2;
/// The fill order in which the lowest bit of a byte comes first.
const LOW_BIT_FIRST: u64 = 2;
/// The predictor that stores each sample as its difference from the pixel to its left.
const HORIZONTAL_DIFFERENCING: u64 = 2;

/// All that is needed to find and decode the pixels of one image.
pub(super) struct Layout {
    /// The size of the image in pixels.
    pub size: Size,
    /// The encoding of the decoded rows, which are always interleaved and never YCbCr.
    pub encoding: Encoding,
    /// The name of the colour space in which the samples are stored.
    pub colour_space: &'static str,
    /// How each chunk is compressed.
    pub compression: Compression,
    /// Whether the chunks are tiles, and not strips.
    pub is_tiled: bool,
    /// The size of a tile, or of any strip but the last.
    pub chunk_size: Size,
    /// The number of planes: one for each channel if they are stored apart, or else 1.
    pub planes: usize,
    /// Where each chunk is in the file.
    pub chunks: Vec<ChunkRange>,
    /// Whether the bits of each stored byte are in reverse order.
    pub is_low_bit_first: bool,
    /// Whether each sample is stored as its difference from the pixel to its left.
    pub has_predictor: bool,
    /// How the samples are arranged, if they are YCbCr.
    pub ycbcr: Option<Ycbcr>,
    /// What the JPEG streams of all chunks share. It is empty for any other compression.
    pub shared_jpeg_header: jpeg::Header,
}

/// The bytes of a file that store one strip or tile.
#[derive(Clone, Copy)]
pub(super) struct ChunkRange {
    /// Where the bytes start in the file.
    pub offset: u64,
    /// The number of bytes, which never reach past the end of the file.
    pub length: u64,
}

impl Layout {
    /// Reads the layout from an image's tags. Fails if Recto cannot decode such an image, or if the
    /// file is too short to hold it.
    pub fn read(directory: &Directory<'_>, warnings: &Warnings) -> Result<Self> {
        let size = read_size(directory)?;
        let compression = Compression::read(directory)?;
        let (encoding, photometric) = read_encoding(directory, compression, warnings)?;
        let chunk_size = read_chunk_size(directory, size)?;

        let is_planar = directory.number(tag::PLANAR_CONFIGURATION) == Some(SEPARATE_PLANES)
            && compression != Compression::OldJpeg;
        let has_predictor = matches!(compression, Compression::Lzw | Compression::Deflate)
            && directory.number(tag::PREDICTOR) == Some(HORIZONTAL_DIFFERENCING);
        let is_ycbcr = photometric == photometric::YCBCR && encoding.model == Model::Rgb;

        let mut layout = Self {
            size,
            colour_space: photometric::name(photometric),
            compression,
            is_tiled: directory.has(tag::TILE_WIDTH),
            chunk_size,
            planes: if is_planar { encoding.samples } else { 1 },
            chunks: Vec::new(),
            is_low_bit_first: directory.number(tag::FILL_ORDER) == Some(LOW_BIT_FIRST),
            has_predictor,
            ycbcr: if is_ycbcr { Some(Ycbcr::read(directory)?) } else { None },
            shared_jpeg_header: jpeg::Header::default(),
            encoding,
        };
        layout.check_decodable()?;
        layout.locate_chunks(directory, warnings)?;

        layout.shared_jpeg_header = match (compression, directory.bytes(tag::JPEG_TABLES)?) {
            (Compression::OldJpeg, _) => old_jpeg::shared_header(directory, &layout)?,
            (Compression::Jpeg, Some(tables)) => jpeg::Header::read(&tables, 0).unwrap_or_default(),
            _ => jpeg::Header::default(),
        };
        Ok(layout)
    }

    /// Returns the number of chunks side by side, which is 1 for strips.
    pub fn chunks_across(&self) -> usize {
        self.size.width.div_ceil(self.chunk_size.width) as usize
    }

    /// Returns the number of chunks from the top of the image to its bottom.
    pub fn chunks_down(&self) -> usize {
        self.size.height.div_ceil(self.chunk_size.height) as usize
    }

    /// Returns how many samples of each pixel a chunk has: all of them, or 1 in separate planes.
    pub fn chunk_samples(&self) -> usize {
        self.encoding.samples / self.planes
    }

    /// Returns the length in bytes of one decoded row of a chunk.
    pub fn chunk_row_bytes(&self) -> usize {
        (self.chunk_size.width as usize * self.chunk_samples() * self.encoding.bits).div_ceil(8)
    }

    /// Returns how many rows of the chunk with the given index lie inside the image.
    pub fn rows_in_chunk(&self, index: usize) -> u32 {
        let chunk_row = index / self.chunks_across() % self.chunks_down();
        let top = chunk_row as u32 * self.chunk_size.height;

        self.chunk_size.height.min(self.size.height - top)
    }

    /// Returns how many bytes the first `rows` of a chunk take without compression.
    pub fn uncompressed_bytes(&self, rows: u32) -> u64 {
        match &self.ycbcr {
            Some(ycbcr) => ycbcr.uncompressed_bytes(Size::new(self.chunk_size.width, rows)),
            None => self.chunk_row_bytes() as u64 * u64::from(rows),
        }
    }

    /// Estimates the most bytes of memory that decoding uses at once.
    pub fn memory_to_decode(&self) -> u64 {
        // Rows are read in bands as high as a pyramid's tile. Chunks that are decoded in one piece
        // can reach beyond the band at its top and at its bottom.
        let rows =
            if self.is_streamed() { TILE_SIZE } else { TILE_SIZE + self.chunk_size.height * 2 };
        let row_bytes = self.chunk_row_bytes() * self.chunks_across() * self.planes;

        row_bytes as u64 * u64::from(rows) * 2
    }

    /// Returns whether chunks are decoded a few rows at a time, and not in one piece.
    fn is_streamed(&self) -> bool {
        !self.compression.is_decoded_whole() && self.ycbcr.is_none()
    }

    /// Checks that Recto can decode this combination of compression, depth and colour space.
    fn check_decodable(&self) -> Result<()> {
        let Encoding { bits, samples, .. } = self.encoding;

        if self.compression.is_fax() && (bits != 1 || samples != 1) {
            return Err(MediaError::damaged(
                "it claims fax compression for a picture that is not black and white",
            ));
        }
        if self.compression.is_jpeg() && bits != 8 {
            return Err(MediaError::Unsupported(format!("JPEG compression at {bits} bits")));
        }
        if self.has_predictor && !matches!(bits, 8 | 16) {
            return Err(MediaError::Unsupported(format!("a predictor at {bits} bits")));
        }
        if self.ycbcr.is_some() && (bits != 8 || self.planes > 1 || samples != 3) {
            return Err(MediaError::unsupported(
                "YCbCr other than three interleaved samples of 8 bits",
            ));
        }

        // A chunk that is decoded in one piece must fit in memory. Fax takes only a bit a pixel.
        if !self.is_streamed() && !self.compression.is_fax() {
            let Size { width, height } = self.chunk_size;
            checked_size(width.into(), height.into(), MAX_WHOLE_PIXELS)?;
        }
        Ok(())
    }

    /// Returns the number of chunks that the image needs, in all planes.
    fn chunk_count(&self) -> usize {
        self.chunks_across() * self.chunks_down() * self.planes
    }

    /// Fills `self.chunks` from the tags with the offsets and lengths of the strips or tiles.
    fn locate_chunks(&mut self, directory: &Directory<'_>, warnings: &Warnings) -> Result<()> {
        let mut offsets = tile_or_strip_numbers(directory, tag::TILE_OFFSETS, tag::STRIP_OFFSETS)?;
        let lengths =
            tile_or_strip_numbers(directory, tag::TILE_BYTE_COUNTS, tag::STRIP_BYTE_COUNTS)?;

        // Old-style JPEG may have no strips, and keep the whole image in one stream.
        if self.compression == Compression::OldJpeg && offsets.iter().all(|offset| *offset == 0) {
            offsets = directory.numbers(tag::OLD_JPEG_STREAM)?;
            self.chunk_size = self.size;
        }

        let wanted = self.chunk_count();
        if offsets.len() < wanted {
            let Size { width, height } = self.size;
            return Err(MediaError::Damaged(format!(
                "it claims {width} x {height} pixels, but lists {} of the {wanted} strips or \
                 tiles for them",
                offsets.len()
            )));
        }

        for (index, offset) in offsets.into_iter().take(wanted).enumerate() {
            let available = directory.file.length.saturating_sub(offset);
            if available == 0 {
                return Err(MediaError::truncated());
            }

            // A length may be missing if each plane is one chunk, or if no lengths are listed.
            let stated_length = lengths.get(index).copied().filter(|length| *length > 0);
            let needs_length = wanted > self.planes && !lengths.is_empty();
            if offset == 0 || (stated_length.is_none() && needs_length) {
                return Err(MediaError::damaged("a part of its picture was never written"));
            }

            let length = self.chunk_length(index, stated_length, available, warnings)?;
            self.chunks.push(ChunkRange { offset, length });
        }
        Ok(())
    }

    /// Returns how many bytes to read for a chunk, and checks that they could hold its rows.
    /// `available` is the number of bytes from the chunk's offset to the end of the file.
    fn chunk_length(
        &self,
        index: usize,
        stated_length: Option<u64>,
        available: u64,
        warnings: &Warnings,
    ) -> Result<u64> {
        let rows = self.rows_in_chunk(index);
        let min_length = self.compression.min_compressed_bytes(self.uncompressed_bytes(rows), rows);
        let is_compressed = self.compression != Compression::None;

        let length = if is_compressed { stated_length.unwrap_or(available) } else { min_length };
        if stated_length.is_none_or(|stated| stated < length) {
            warnings.add(
                "The lengths of its strips are missing or wrong, and were worked out instead.",
            );
        }

        // The last chunk may overstate its length if it is compressed. If its data is complete, it
        // decodes all the same.
        let is_last = index + 1 == self.chunk_count();
        if length > available && !(is_compressed && is_last) {
            return Err(MediaError::truncated());
        }

        let length = length.min(available);
        if length < min_length {
            return Err(MediaError::implausible(self.size));
        }
        Ok(length)
    }
}

/// Reads the size of an image, and checks it against the limits.
fn read_size(directory: &Directory<'_>) -> Result<Size> {
    match (directory.number(tag::WIDTH), directory.number(tag::HEIGHT)) {
        (Some(width), Some(height)) => checked_size(width, height, MAX_PIXELS),
        _ => Err(MediaError::damaged("it does not state its width and height")),
    }
}

/// Reads the size of a tile or a strip. An image that states neither is a single strip.
fn read_chunk_size(directory: &Directory<'_>, image_size: Size) -> Result<Size> {
    if directory.has(tag::TILE_WIDTH) {
        let width = directory.number(tag::TILE_WIDTH).unwrap_or(0);
        let height = directory.number(tag::TILE_HEIGHT).unwrap_or(0);
        return checked_size(width, height, MAX_WHOLE_PIXELS);
    }

    match directory.number(tag::ROWS_PER_STRIP) {
        None | Some(0) => Ok(image_size),
        Some(rows) => Ok(Size::new(image_size.width, rows.min(image_size.height.into()) as u32)),
    }
}

/// Returns the values of `tile_tag` if the directory has it, or else those of `strip_tag`. Some
/// writers put the offsets and lengths of tiles in the tags for strips.
fn tile_or_strip_numbers(
    directory: &Directory<'_>,
    tile_tag: u16,
    strip_tag: u16,
) -> Result<Vec<u64>> {
    directory.numbers(if directory.has(tile_tag) { tile_tag } else { strip_tag })
}
