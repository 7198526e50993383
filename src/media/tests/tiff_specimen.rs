//! Writes small TIFF files in many layouts, from the specification and without the reader's code.

use std::collections::BTreeMap;
use std::io::Write;

use proptest::prelude::*;

use crate::object::Size;

/// The numbers of the TIFF tags that the tests write.
pub mod tag {
    /// The width in pixels.
    pub const IMAGE_WIDTH: u64 = 256;
    /// The height in pixels.
    pub const IMAGE_LENGTH: u64 = 257;
    /// The bits in each sample of a pixel.
    pub const BITS_PER_SAMPLE: u64 = 258;
    /// The compression scheme.
    pub const COMPRESSION: u64 = 259;
    /// The colour model: 0 if white is zero, 1 if black is zero, and 2 for RGB.
    pub const PHOTOMETRIC: u64 = 262;
    /// The order of bits in a byte: 1 from the high bit, and 2 from the low bit.
    pub const FILL_ORDER: u64 = 266;
    /// Where each strip begins.
    pub const STRIP_OFFSETS: u64 = 273;
    /// How the image is turned, from 1 to 8.
    pub const ORIENTATION: u64 = 274;
    /// The number of channels.
    pub const SAMPLES_PER_PIXEL: u64 = 277;
    /// The height of a full strip.
    pub const ROWS_PER_STRIP: u64 = 278;
    /// The stored length of each strip.
    pub const STRIP_BYTE_COUNTS: u64 = 279;
    /// How channels are stored: 1 for interleaved, and 2 for separate planes.
    pub const PLANAR_CONFIGURATION: u64 = 284;
    /// When the image was made, as text.
    pub const DATE_TIME: u64 = 306;
    /// The width of a tile.
    pub const TILE_WIDTH: u64 = 322;
    /// The height of a tile.
    pub const TILE_LENGTH: u64 = 323;
    /// Where each tile begins.
    pub const TILE_OFFSETS: u64 = 324;
    /// The stored length of each tile.
    pub const TILE_BYTE_COUNTS: u64 = 325;
    /// The embedded colour profile.
    pub const ICC_PROFILE: u64 = 34675;
}

/// The fields of a directory: the values for each tag, sorted by tag.
type Fields = BTreeMap<u64, Vec<u64>>;

/// One of the many ways in which a TIFF can store the test pattern.
#[derive(Clone, Debug)]
#[allow(clippy::struct_excessive_bools, reason = "each is a choice of the format")]
pub struct TiffKind {
    /// The size of each page in pixels.
    pub size: Size,
    /// The bits in a sample.
    pub bits: u32,
    /// The samples in a pixel: 1 for grey, or 3 for RGB.
    pub samples: u32,
    /// Whether grey runs from white to black.
    pub white_is_zero: bool,
    /// Whether numbers have their high byte first.
    big_endian: bool,
    /// Whether the file is a `BigTIFF`, with 64-bit offsets.
    big_tiff: bool,
    /// Whether each channel is stored apart from the others.
    planar: bool,
    /// Whether each byte of image data is filled from its low bit.
    reversed_bits: bool,
    /// How each chunk is compressed.
    compression: Compression,
    /// How the image is divided into chunks.
    pub chunking: Chunking,
}

/// A compression scheme, with TIFF's code for it.
#[derive(Clone, Copy, Debug)]
enum Compression {
    None = 1,
    Lzw = 5,
    Deflate = 8,
    PackBits = 32773,
}

/// How an image is divided into chunks, which are compressed separately.
#[derive(Clone, Copy, Debug)]
pub enum Chunking {
    /// Square tiles with sides of this length.
    Tiles(u32),
    /// Strips of this many rows.
    Strips(u32),
}

/// Generates small TIFFs of every kind.
pub fn tiff_kinds() -> impl Strategy<Value = TiffKind> {
    let size = (1..50_u32, 1..50_u32);
    let bits = 1..=16_u32;
    let compression = prop::sample::select(vec![
        Compression::None,
        Compression::Lzw,
        Compression::Deflate,
        Compression::PackBits,
    ]);
    let chunking = prop_oneof![
        (1..3_u32).prop_map(|sixteens| Chunking::Tiles(sixteens * 16)),
        (1..60_u32).prop_map(Chunking::Strips)
    ];

    let choices = (size, bits, any::<[bool; 6]>(), compression, chunking);
    choices.prop_map(|((width, height), bits, flags, compression, chunking)| {
        let [is_rgb, white_is_zero, big_endian, big_tiff, planar, reversed_bits] = flags;
        TiffKind {
            size: Size::new(width, height),
            bits,
            samples: if is_rgb { 3 } else { 1 },
            white_is_zero: white_is_zero && !is_rgb,
            big_endian,
            big_tiff,
            planar,
            reversed_bits,
            compression,
            chunking,
        }
    })
}

impl TiffKind {
    /// Returns the simplest kind: uncompressed 8-bit grey in one strip.
    pub fn plain(size: Size) -> Self {
        Self {
            size,
            bits: 8,
            samples: 1,
            white_is_zero: false,
            big_endian: false,
            big_tiff: false,
            planar: false,
            reversed_bits: false,
            compression: Compression::None,
            chunking: Chunking::Strips(u32::MAX),
        }
    }

    /// Returns a stored sample of the test pattern, in which neighbours differ.
    pub fn sample(&self, x: u32, y: u32, channel: u32) -> u32 {
        (x * 7919 + y * 104_729 + channel * 15_485_863) % (1 << self.bits)
    }

    /// Writes a file of `pages` equal pages, each with its directory after its data.
    ///
    /// Each of `overrides` is a tag and a value, which replace a field or add one.
    pub fn file(&self, pages: usize, overrides: &[(u64, u64)]) -> Vec<u8> {
        let offset_bytes = self.offset_bytes();
        let mut file = self.signature();
        // The header and each directory end in a link, which is the offset of the next directory.
        file.extend(vec![0; offset_bytes]);

        for _ in 0..pages {
            let link = file.len() - offset_bytes..file.len();
            let mut offsets = Vec::new();
            let mut byte_counts = Vec::new();
            for chunk in self.chunks() {
                offsets.push(file.len() as u64);
                byte_counts.push(chunk.len() as u64);
                file.extend(chunk);
            }

            let mut fields = self.fields(offsets, byte_counts);
            fields.extend(overrides.iter().map(|(tag, value)| (*tag, vec![*value])));
            let directory_start = self.append_directory(&mut file, fields);
            file[link].copy_from_slice(&self.encode_number(directory_start, offset_bytes));
        }
        file
    }

    /// Returns the size of an offset in the file.
    fn offset_bytes(&self) -> usize {
        if self.big_tiff { 8 } else { 4 }
    }

    /// Returns the file's header, up to the offset of the first directory.
    fn signature(&self) -> Vec<u8> {
        let mut bytes = if self.big_endian { b"MM" } else { b"II" }.to_vec();
        if self.big_tiff {
            // The version, the size of an offset, and two reserved bytes.
            for number in [43, 8, 0] {
                bytes.extend(self.encode_number(number, 2));
            }
        } else {
            bytes.extend(self.encode_number(42, 2));
        }
        bytes
    }

    /// Appends the fields' long values and then their directory, whose offset is returned.
    fn append_directory(&self, file: &mut Vec<u8>, fields: Fields) -> u64 {
        /// The type of a 32-bit number, which all fields are given.
        const LONG: u64 = 4;

        let offset_bytes = self.offset_bytes();
        let count_bytes = if self.big_tiff { 8 } else { 2 };
        let mut directory = self.encode_number(fields.len() as u64, count_bytes);
        for (tag, values) in fields {
            directory.extend(self.encode_number(tag, 2));
            directory.extend(self.encode_number(LONG, 2));
            directory.extend(self.encode_number(values.len() as u64, offset_bytes));

            let mut bytes: Vec<u8> =
                values.iter().flat_map(|value| self.encode_number(*value, 4)).collect();
            if bytes.len() > offset_bytes {
                directory.extend(self.encode_number(file.len() as u64, offset_bytes));
                file.extend(bytes);
            } else {
                bytes.resize(offset_bytes, 0);
                directory.extend(bytes);
            }
        }

        let start = file.len() as u64;
        file.extend(directory);
        file.extend(vec![0; offset_bytes]);
        start
    }

    /// Returns the fields of a page whose chunks have these offsets and lengths.
    fn fields(&self, offsets: Vec<u64>, byte_counts: Vec<u64>) -> Fields {
        let photometric = if self.samples == 3 { 2 } else { u64::from(!self.white_is_zero) };
        let mut fields = Fields::from([
            (tag::IMAGE_WIDTH, vec![self.size.width.into()]),
            (tag::IMAGE_LENGTH, vec![self.size.height.into()]),
            (tag::BITS_PER_SAMPLE, vec![self.bits.into(); self.samples as usize]),
            (tag::COMPRESSION, vec![self.compression as u64]),
            (tag::PHOTOMETRIC, vec![photometric]),
            (tag::FILL_ORDER, vec![1 + u64::from(self.reversed_bits)]),
            (tag::SAMPLES_PER_PIXEL, vec![self.samples.into()]),
            (tag::PLANAR_CONFIGURATION, vec![1 + u64::from(self.planar)]),
        ]);

        match self.chunking {
            Chunking::Tiles(side) => fields.extend([
                (tag::TILE_WIDTH, vec![side.into()]),
                (tag::TILE_LENGTH, vec![side.into()]),
                (tag::TILE_OFFSETS, offsets),
                (tag::TILE_BYTE_COUNTS, byte_counts),
            ]),
            Chunking::Strips(rows) => fields.extend([
                (tag::ROWS_PER_STRIP, vec![rows.into()]),
                (tag::STRIP_OFFSETS, offsets),
                (tag::STRIP_BYTE_COUNTS, byte_counts),
            ]),
        }
        fields
    }

    /// Returns the width and height of a full chunk.
    fn chunk_size(&self) -> Size {
        match self.chunking {
            Chunking::Tiles(side) => Size::new(side, side),
            Chunking::Strips(rows) => Size::new(self.size.width, rows),
        }
    }

    /// Returns the stored bytes of every chunk of a page, plane by plane and row by row.
    fn chunks(&self) -> Vec<Vec<u8>> {
        let chunk_size = self.chunk_size();
        let all_channels: Vec<u32> = (0..self.samples).collect();
        let channels_per_plane = if self.planar { 1 } else { all_channels.len() };

        let mut chunks = Vec::new();
        for channels in all_channels.chunks(channels_per_plane) {
            for top in (0..self.size.height).step_by(chunk_size.height as usize) {
                for left in (0..self.size.width).step_by(chunk_size.width as usize) {
                    chunks.push(self.chunk(left, top, channels));
                }
            }
        }
        chunks
    }

    /// Returns the stored bytes of `channels` in the chunk whose corner is at (`left`, `top`).
    fn chunk(&self, left: u32, top: u32, channels: &[u32]) -> Vec<u8> {
        let right = left + self.chunk_size().width;
        // A tile always has its full size, while the last strip ends with the image.
        let bottom = match self.chunking {
            Chunking::Tiles(side) => top + side,
            Chunking::Strips(rows) => top.saturating_add(rows).min(self.size.height),
        };

        let mut rows = Vec::new();
        for y in top..bottom {
            let samples = (left..right)
                .flat_map(|x| channels.iter().map(move |channel| self.sample(x, y, *channel)));
            rows.extend(self.pack_row(samples));
        }

        let stored = self.compress(&rows);
        if self.reversed_bits { stored.into_iter().map(u8::reverse_bits).collect() } else { stored }
    }

    /// Packs the samples of one row into bytes, from the high bit.
    fn pack_row(&self, samples: impl Iterator<Item = u32>) -> Vec<u8> {
        if self.bits == 16 {
            return samples.flat_map(|sample| self.encode_number(sample.into(), 2)).collect();
        }

        let bits: Vec<u8> = samples
            .flat_map(|sample| (0..self.bits).rev().map(move |bit| (sample >> bit & 1) as u8))
            .collect();
        bits.chunks(8)
            .map(|byte| byte.iter().zip((0..8).rev()).map(|(bit, shift)| bit << shift).sum())
            .collect()
    }

    /// Compresses the bytes of one chunk.
    fn compress(&self, bytes: &[u8]) -> Vec<u8> {
        match self.compression {
            Compression::None => bytes.to_vec(),
            Compression::Lzw => {
                let mut encoder =
                    weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
                encoder.encode(bytes).unwrap()
            }
            Compression::Deflate => {
                let mut encoder =
                    flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
                encoder.write_all(bytes).unwrap();
                encoder.finish().unwrap()
            }
            // Every run is literal: its length less one, and then its bytes.
            Compression::PackBits => {
                bytes.chunks(128).flat_map(|run| [&[run.len() as u8 - 1], run].concat()).collect()
            }
        }
    }

    /// Encodes a number in `length` bytes, in the file's byte order.
    fn encode_number(&self, value: u64, length: usize) -> Vec<u8> {
        if self.big_endian {
            value.to_be_bytes()[8 - length..].to_vec()
        } else {
            value.to_le_bytes()[..length].to_vec()
        }
    }
}
