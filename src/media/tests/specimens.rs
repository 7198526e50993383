//! Small files, written from the specifications and not with the readers' own code.

use std::io::Write;

use image::{ExtendedColorType, ImageFormat};
use proptest::prelude::*;

use crate::media::jpeg::{self, Chroma};
use crate::object::Size;

/// The ways in which a TIFF can hold the same picture.
#[derive(Clone, Debug)]
#[allow(clippy::struct_excessive_bools, reason = "each is a choice of the format")]
pub struct TiffKind {
    pub size: Size,
    pub bits: u32,
    pub samples: u32,
    pub white_is_zero: bool,
    big_endian: bool,
    big: bool,
    planar: bool,
    reversed_bits: bool,
    compression: u64,
    /// The side of a tile, or else the rows of a strip.
    chunk: Result<u32, u32>,
}

pub fn tiff_kinds() -> impl Strategy<Value = TiffKind> {
    let chunk =
        prop_oneof![(1..3_u32).prop_map(|sixteens| Ok(sixteens * 16)), (1..60_u32).prop_map(Err)];
    let compression = prop::sample::select(vec![1, 5, 8, 32773]);
    ((1..50_u32, 1..50_u32), 1..=16_u32, any::<[bool; 6]>(), compression, chunk).prop_map(
        |(
            (width, height),
            bits,
            [is_rgb, white, big_endian, big, planar, reversed_bits],
            compression,
            chunk,
        )| TiffKind {
            size: Size::new(width, height),
            bits,
            samples: if is_rgb { 3 } else { 1 },
            white_is_zero: white && !is_rgb,
            big_endian,
            big,
            planar,
            reversed_bits,
            compression,
            chunk,
        },
    )
}

impl TiffKind {
    pub fn plain(size: Size) -> Self {
        Self {
            size,
            bits: 8,
            samples: 1,
            white_is_zero: false,
            big_endian: false,
            big: false,
            planar: false,
            reversed_bits: false,
            compression: 1,
            chunk: Err(u32::MAX),
        }
    }

    pub fn sample(&self, x: u32, y: u32, channel: u32) -> u32 {
        (x * 7919 + y * 104_729 + channel * 15_485_863) % (1 << self.bits)
    }

    /// `overrides` replace tags, or add them.
    pub fn file(&self, pages: usize, overrides: &[(u64, u64)]) -> Vec<u8> {
        let word = if self.big { 8 } else { 4 };
        let mut file = [
            if self.big_endian { b"MM" } else { b"II" }.to_vec(),
            self.number(42 + u64::from(self.big), 2),
        ]
        .concat();
        file.extend(if self.big { [self.number(8, 2), vec![0; 2]].concat() } else { Vec::new() });
        let mut link = file.len();
        file.extend(vec![0; word]);
        for _ in 0..pages {
            let (mut offsets, mut counts) = (Vec::new(), Vec::new());
            for chunk in self.chunks() {
                offsets.push(file.len() as u64);
                counts.push(chunk.len() as u64);
                file.extend(chunk);
            }
            let mut tags = self.tags(offsets, counts);
            tags.extend(overrides.iter().map(|(tag, value)| (*tag, vec![*value])));
            let mut directory = self.number(tags.len() as u64, if self.big { 8 } else { 2 });
            for (tag, values) in tags {
                let mut field: Vec<u8> =
                    values.iter().flat_map(|value| self.number(*value, 4)).collect();
                if field.len() > word {
                    let offset = self.number(file.len() as u64, word);
                    file.extend(std::mem::replace(&mut field, offset));
                }
                field.resize(word, 0);
                directory.extend(
                    [
                        self.number(tag, 2),
                        self.number(4, 2),
                        self.number(values.len() as u64, word),
                        field,
                    ]
                    .concat(),
                );
            }
            let start = self.number(file.len() as u64, word);
            file[link..link + word].copy_from_slice(&start);
            link = file.len() + directory.len();
            file.extend([directory, vec![0; word]].concat());
        }
        file
    }

    fn tags(
        &self,
        offsets: Vec<u64>,
        counts: Vec<u64>,
    ) -> std::collections::BTreeMap<u64, Vec<u64>> {
        let photometric = if self.samples == 3 { 2 } else { u32::from(!self.white_is_zero) };
        let single = [
            (256, self.size.width),
            (257, self.size.height),
            (262, photometric),
            (266, 1 + u32::from(self.reversed_bits)),
            (277, self.samples),
            (284, 1 + u32::from(self.planar)),
        ];
        let chunks = match self.chunk {
            Ok(side) => vec![
                (322, vec![side.into()]),
                (323, vec![side.into()]),
                (324, offsets),
                (325, counts),
            ],
            Err(rows) => vec![(278, vec![rows.into()]), (273, offsets), (279, counts)],
        };
        let others =
            [(258, vec![self.bits.into(); self.samples as usize]), (259, vec![self.compression])];
        single
            .into_iter()
            .map(|(tag, value)| (tag, vec![value.into()]))
            .chain(chunks)
            .chain(others)
            .collect()
    }

    fn chunks(&self) -> Vec<Vec<u8>> {
        let Size { width, height } = self.size;
        let (across, down) = self.chunk.map_or_else(|rows| (width, rows), |side| (side, side));
        let planes: Vec<Vec<u32>> = if self.planar {
            (0..self.samples).map(|plane| vec![plane]).collect()
        } else {
            vec![(0..self.samples).collect()]
        };
        let mut chunks = Vec::new();
        for channels in &planes {
            for top in (0..height).step_by(down as usize) {
                for left in (0..width).step_by(across as usize) {
                    let rows = top..if self.chunk.is_ok() {
                        top + down
                    } else {
                        top.saturating_add(down).min(height)
                    };
                    let row = |y| {
                        self.row((left..left + across).flat_map(|x| {
                            channels.iter().map(move |channel| self.sample(x, y, *channel))
                        }))
                    };
                    let stored = self.compress(&rows.flat_map(row).collect::<Vec<_>>());
                    chunks.push(
                        stored
                            .into_iter()
                            .map(|byte| if self.reversed_bits { byte.reverse_bits() } else { byte })
                            .collect(),
                    );
                }
            }
        }
        chunks
    }

    fn row(&self, samples: impl Iterator<Item = u32>) -> Vec<u8> {
        if self.bits == 16 {
            return samples.flat_map(|sample| self.number(sample.into(), 2)).collect();
        }
        let bits: Vec<u8> = samples
            .flat_map(|sample| (0..self.bits).rev().map(move |bit| (sample >> bit & 1) as u8))
            .collect();
        bits.chunks(8)
            .map(|byte| byte.iter().zip((0..8).rev()).map(|(bit, place)| bit << place).sum())
            .collect()
    }

    fn compress(&self, bytes: &[u8]) -> Vec<u8> {
        match self.compression {
            5 => weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8)
                .encode(bytes)
                .unwrap(),
            8 => {
                let mut encoder =
                    flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
                encoder.write_all(bytes).unwrap();
                encoder.finish().unwrap()
            }
            32773 => {
                bytes.chunks(128).flat_map(|run| [&[run.len() as u8 - 1], run].concat()).collect()
            }
            _ => bytes.to_vec(),
        }
    }

    fn number(&self, value: u64, length: usize) -> Vec<u8> {
        if self.big_endian {
            value.to_be_bytes()[8 - length..].to_vec()
        } else {
            value.to_le_bytes()[..length].to_vec()
        }
    }
}

/// Busy enough that every block of a JPEG has data.
pub fn rgb(size: Size) -> Vec<u8> {
    (0..size.area() * 3).map(|index| (index * index / 97 % 251) as u8).collect()
}

pub fn jpeg(size: Size) -> Vec<u8> {
    jpeg::encode(&rgb(size), size, Chroma::Halved).unwrap()
}

pub fn by_image_crate(format: ImageFormat, size: Size) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    image::write_buffer_with_format(
        &mut file,
        &rgb(size),
        size.width,
        size.height,
        ExtendedColorType::Rgb8,
        format,
    )
    .unwrap();
    file.into_inner()
}

/// The boxes and the main header of a grey JP2, which has no picture data.
pub fn jp2_headers(size: Size) -> Vec<u8> {
    let boxed =
        |kind: &[u8], body: &[u8]| [&(body.len() as u32 + 8).to_be_bytes(), kind, body].concat();
    let (width, height) = (size.width.to_be_bytes(), size.height.to_be_bytes());
    let header = [
        boxed(b"ihdr", &[&height[..], &width, &[0, 1, 7, 7, 0, 0]].concat()),
        boxed(b"colr", &[1, 0, 0, 0, 0, 0, 17]),
    ]
    .concat();
    let siz = [
        &[0xff, 0x4f, 0xff, 0x51, 0, 41, 0, 0][..],
        &width,
        &height,
        &[0; 8],
        &width,
        &height,
        &[0; 8],
        &[0, 1, 7, 1, 1],
    ]
    .concat();
    let rest = [
        0xff, 0x52, 0, 12, 0, 0, 0, 1, 0, 0, 4, 4, 0, 1, 0xff, 0x5c, 0, 4, 0x40, 0x40, 0xff, 0x90,
        0, 10, 0, 0, 0, 0, 0, 15, 0, 1, 0xff, 0x93, 0, 0xff, 0xd9,
    ];
    [
        boxed(b"jP  ", b"\r\n\x87\n"),
        boxed(b"ftyp", b"jp2 \0\0\0\0jp2 "),
        boxed(b"jp2h", &header),
        boxed(b"jp2c", &[&siz[..], &rest].concat()),
    ]
    .concat()
}
