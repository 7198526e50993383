//! EBML (RFC 8794), and the ids of Matroska's elements (RFC 9559).

use crate::media::recording::bytes::Bytes;

pub const HEADER: u64 = 0x1a45_dfa3;
pub const DOC_TYPE: u64 = 0x4282;
pub const SEGMENT: u64 = 0x1853_8067;
pub const INFO: u64 = 0x1549_a966;
pub const TIMESTAMP_SCALE: u64 = 0x2a_d7b1;
pub const DURATION: u64 = 0x4489;
pub const TITLE: u64 = 0x7ba9;
pub const CLUSTER: u64 = 0x1f43_b675;
pub const TIMESTAMP: u64 = 0xe7;
pub const SIMPLE_BLOCK: u64 = 0xa3;
pub const BLOCK_GROUP: u64 = 0xa0;
pub const BLOCK: u64 = 0xa1;
pub const TRACKS: u64 = 0x1654_ae6b;
pub const TRACK_ENTRY: u64 = 0xae;
pub const TRACK_NUMBER: u64 = 0xd7;
pub const TRACK_TYPE: u64 = 0x83;
pub const DEFAULT_DURATION: u64 = 0x23_e383;
pub const CODEC_ID: u64 = 0x86;
pub const CODEC_PRIVATE: u64 = 0x63a2;
pub const VIDEO: u64 = 0xe0;
pub const PIXEL_WIDTH: u64 = 0xb0;
pub const PIXEL_HEIGHT: u64 = 0xba;
pub const DISPLAY_WIDTH: u64 = 0x54b0;
pub const DISPLAY_HEIGHT: u64 = 0x54ba;
pub const UNCOMPRESSED_FOURCC: u64 = 0x2e_b524;
pub const AUDIO: u64 = 0xe1;
pub const SAMPLING_FREQUENCY: u64 = 0xb5;
pub const OUTPUT_SAMPLING_FREQUENCY: u64 = 0x78b5;
pub const CHANNELS: u64 = 0x9f;
pub const BIT_DEPTH: u64 = 0x6264;
pub const CHAPTERS: u64 = 0x1043_a770;
pub const EDITION_ENTRY: u64 = 0x45b9;
pub const EDITION_FLAG_DEFAULT: u64 = 0x45db;
pub const CHAPTER_ATOM: u64 = 0xb6;
pub const CHAPTER_TIME_START: u64 = 0x91;
pub const CHAPTER_TIME_END: u64 = 0x92;
pub const CHAPTER_FLAG_HIDDEN: u64 = 0x98;
pub const CHAPTER_FLAG_ENABLED: u64 = 0x4598;
pub const CHAPTER_DISPLAY: u64 = 0x80;
pub const CHAP_STRING: u64 = 0x85;

/// The content of an element.
#[derive(Clone, Copy, Default)]
pub struct Element<'a>(pub &'a [u8]);

pub struct Head {
    pub id: u64,
    /// Of the id and the size.
    pub length: usize,
    /// None where a live recorder could not know it.
    pub size: Option<u64>,
}

/// A number without its length marker, and its length.
pub fn variable(bytes: &[u8]) -> Option<(u64, usize)> {
    let length = bytes.first()?.leading_zeros() as usize + 1;
    (length <= bytes.len().min(8)).then(|| (bytes.big(0, length) ^ (1 << (7 * length)), length))
}

impl Head {
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let (_, id_length) = variable(bytes)?;
        let (size, length) = variable(bytes.after(id_length))?;
        let size = Some(size).filter(|size| size + 1 != 1 << (7 * length));
        Some(Self { id: bytes.big(0, id_length), length: id_length + length, size })
    }
}

impl<'a> Element<'a> {
    pub fn all(self, id: u64) -> impl Iterator<Item = Self> + use<'a> {
        let mut rest = self.0;
        let children = std::iter::from_fn(move || {
            let head = Head::read(rest)?;
            let content = rest.part(head.length, head.size? as usize);
            rest = rest.after(head.length + content.len());
            Some((head.id, Self(content)))
        });
        children.filter(move |(own, _)| *own == id).map(|(_, child)| child)
    }

    /// An empty one where there is none.
    pub fn child(self, id: u64) -> Self {
        self.all(id).next().unwrap_or_default()
    }

    pub fn number(self, id: u64) -> Option<u64> {
        self.all(id).next().map(|child| child.0.big(0, 8))
    }

    pub fn float(self, id: u64) -> Option<f64> {
        match self.child(id).0 {
            bytes @ [_, _, _, _] => Some(f32::from_bits(bytes.big(0, 4) as u32).into()),
            bytes => Some(f64::from_be_bytes(bytes.try_into().ok()?)),
        }
    }
}
