//! Parses EBML (RFC 8794), the binary syntax of Matroska, and lists the ids of the Matroska
//! elements (RFC 9559) that Recto reads.
//!
//! An element is an id, a size and its content, which is a value or a row of child elements.

use crate::media::recording::bytes::Bytes;

/// The EBML header, which starts the file.
pub const HEADER: u64 = 0x1a45_dfa3;
/// In the header, the kind of file: "matroska" or "webm".
pub const DOC_TYPE: u64 = 0x4282;

/// All of the file after the header.
pub const SEGMENT: u64 = 0x1853_8067;
/// General facts about the segment.
pub const INFO: u64 = 0x1549_a966;
/// In `Info`, the length of a tick in nanoseconds.
pub const TIMESTAMP_SCALE: u64 = 0x2a_d7b1;
/// In `Info`, the length of the recording in ticks, as a float.
pub const DURATION: u64 = 0x4489;
/// In `Info`, the title of the recording.
pub const TITLE: u64 = 0x7ba9;

/// A run of blocks.
pub const CLUSTER: u64 = 0x1f43_b675;
/// In a cluster, the time in ticks from which its blocks count.
pub const TIMESTAMP: u64 = 0xe7;
/// In a cluster, a frame with its track number and its time.
pub const SIMPLE_BLOCK: u64 = 0xa3;
/// In a cluster, a block together with further facts about it.
pub const BLOCK_GROUP: u64 = 0xa0;
/// In a block group, a frame with its track number and its time.
pub const BLOCK: u64 = 0xa1;

/// The list of the file's streams, which Matroska calls tracks.
pub const TRACKS: u64 = 0x1654_ae6b;
/// The description of one stream.
pub const TRACK_ENTRY: u64 = 0xae;
/// The number by which blocks refer to a stream.
pub const TRACK_NUMBER: u64 = 0xd7;
/// The kind of a stream, such as video or audio.
pub const TRACK_TYPE: u64 = 0x83;
/// The length of a stream's frames, in nanoseconds.
pub const DEFAULT_DURATION: u64 = 0x23_e383;
/// The name of a stream's codec, such as `V_VP9`.
pub const CODEC_ID: u64 = 0x86;
/// The configuration record of a stream's codec.
pub const CODEC_PRIVATE: u64 = 0x63a2;

/// The settings of a video stream.
pub const VIDEO: u64 = 0xe0;
/// The stored width of a frame.
pub const PIXEL_WIDTH: u64 = 0xb0;
/// The stored height of a frame.
pub const PIXEL_HEIGHT: u64 = 0xba;
/// The width at which a frame is shown.
pub const DISPLAY_WIDTH: u64 = 0x54b0;
/// The height at which a frame is shown.
pub const DISPLAY_HEIGHT: u64 = 0x54ba;
/// The four-character code of uncompressed video's pixel format.
pub const UNCOMPRESSED_FOURCC: u64 = 0x2e_b524;

/// The settings of an audio stream.
pub const AUDIO: u64 = 0xe1;
/// The sample rate, as a float.
pub const SAMPLING_FREQUENCY: u64 = 0xb5;
/// The sample rate after decoding, where band replication raises it.
pub const OUTPUT_SAMPLING_FREQUENCY: u64 = 0x78b5;
/// The number of channels.
pub const CHANNELS: u64 = 0x9f;
/// The number of bits in a sample.
pub const BIT_DEPTH: u64 = 0x6264;

/// The list of editions.
pub const CHAPTERS: u64 = 0x1043_a770;
/// An edition, which is one way to divide the recording into chapters.
pub const EDITION_ENTRY: u64 = 0x45b9;
/// Is 1 in the edition that players should use.
pub const EDITION_FLAG_DEFAULT: u64 = 0x45db;
/// A chapter, which may hold further chapters.
pub const CHAPTER_ATOM: u64 = 0xb6;
/// The start of a chapter, in nanoseconds.
pub const CHAPTER_TIME_START: u64 = 0x91;
/// The end of a chapter, in nanoseconds.
pub const CHAPTER_TIME_END: u64 = 0x92;
/// Is 1 in a chapter that players should not list.
pub const CHAPTER_FLAG_HIDDEN: u64 = 0x98;
/// Is 0 in a chapter that players should skip.
pub const CHAPTER_FLAG_ENABLED: u64 = 0x4598;
/// A chapter's title in one language.
pub const CHAPTER_DISPLAY: u64 = 0x80;
/// The text of a chapter's title.
pub const CHAP_STRING: u64 = 0x85;

/// The content of an element.
#[derive(Clone, Copy, Default)]
pub struct Element<'a>(pub &'a [u8]);

impl<'a> Element<'a> {
    /// Returns the children that have this id. The search ends at a child of unknown size.
    pub fn children(self, id: u64) -> impl Iterator<Item = Self> + use<'a> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            loop {
                let header = ElementHeader::parse(rest)?;
                let content = rest.slice(header.length, header.content_size? as usize);
                rest = rest.after(header.length + content.len());
                if header.id == id {
                    return Some(Self(content));
                }
            }
        })
    }

    /// Returns the first child that has this id, or an empty element if there is none.
    pub fn child(self, id: u64) -> Self {
        self.children(id).next().unwrap_or_default()
    }

    /// Reads the first child that has this id as an unsigned integer.
    pub fn uint(self, id: u64) -> Option<u64> {
        self.children(id).next().map(|child| child.0.be_uint(0, 8))
    }

    /// Reads the first child that has this id as a float of 4 or 8 bytes.
    pub fn float(self, id: u64) -> Option<f64> {
        let bytes = self.child(id).0;
        match bytes.len() {
            4 => Some(f32::from_bits(bytes.be_uint(0, 4) as u32).into()),
            8 => Some(f64::from_bits(bytes.be_uint(0, 8))),
            _ => None,
        }
    }

    /// Reads the first child that has this id as text, which is empty if there is no such child.
    pub fn text(self, id: u64) -> String {
        self.child(id).0.text()
    }
}

/// The id and the size that start an element.
pub struct ElementHeader {
    /// The id as it is stored, with its length marker.
    pub id: u64,
    /// How many bytes the id and the size take.
    pub length: usize,
    /// How many bytes the content takes, or `None` where a live recorder could not know.
    pub content_size: Option<u64>,
}

impl ElementHeader {
    /// Parses the header at the start of `bytes`.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let (_, id_length) = read_vint(bytes)?;
        let (size, size_length) = read_vint(bytes.after(id_length))?;
        // A size with all its bits set stands for "unknown".
        let is_unknown = size + 1 == 1 << (7 * size_length);

        Some(Self {
            id: bytes.be_uint(0, id_length),
            length: id_length + size_length,
            content_size: if is_unknown { None } else { Some(size) },
        })
    }
}

/// Reads a variable-length integer, and returns its value and how many bytes it takes.
///
/// The first bit that is set marks the length, and is no part of the value. So `81` and `40 01`
/// both mean 1.
pub fn read_vint(bytes: &[u8]) -> Option<(u64, usize)> {
    let length = bytes.first()?.leading_zeros() as usize + 1;
    if length > bytes.len().min(8) {
        return None;
    }
    let marker = 1 << (7 * length);
    Some((bytes.be_uint(0, length) ^ marker, length))
}
