//! Reads numbers, text and single bits out of a recording's header.
//!
//! Nothing here fails or panics on a header that is too short. A field that lies past the end reads
//! as zero or as empty, which the container readers do not accept as a valid value.

use crate::{text, xml};

/// Reads the fields of a header by their byte offsets.
pub trait Bytes {
    /// Returns `length` bytes from `start`, or as many of them as there are.
    fn slice(&self, start: usize, length: usize) -> &[u8];

    /// Returns all that follows the first `count` bytes.
    fn after(&self, count: usize) -> &[u8] {
        self.slice(count, usize::MAX)
    }

    /// Reads `length` bytes from `start` as an unsigned big-endian number.
    fn be_uint(&self, start: usize, length: usize) -> u64 {
        self.slice(start, length).iter().fold(0, |number, byte| number << 8 | u64::from(*byte))
    }

    /// Reads `length` bytes from `start` as an unsigned little-endian number.
    fn le_uint(&self, start: usize, length: usize) -> u64 {
        self.slice(start, length).iter().rfold(0, |number, byte| number << 8 | u64::from(*byte))
    }

    /// Decodes the text before the first NUL, in whatever encoding it has.
    ///
    /// UTF-16 with a byte order mark is decoded whole, as its characters contain zero bytes.
    fn text(&self) -> String {
        let bytes = self.after(0);
        let is_utf16 = bytes.starts_with(b"\xfe\xff") || bytes.starts_with(b"\xff\xfe");
        let end = match bytes.iter().position(|byte| *byte == 0) {
            Some(nul) if !is_utf16 => nul,
            _ => bytes.len(),
        };
        text::decode(&bytes[..end], None).text.into_owned()
    }
}

impl Bytes for [u8] {
    fn slice(&self, start: usize, length: usize) -> &[u8] {
        let rest = self.get(start..).unwrap_or_default();
        &rest[..length.min(rest.len())]
    }
}

/// Returns the text on one trimmed line. Each run of white space, or of characters that XML
/// forbids, becomes one space.
pub fn single_line(text: &str) -> String {
    let words = text.split(|next: char| next.is_whitespace() || !xml::is_legal(next));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Reads a header bit by bit, starting with the highest bit of the first byte.
pub struct BitReader<'a> {
    bytes: &'a [u8],
    /// How many bits have been read.
    position: usize,
}

impl<'a> BitReader<'a> {
    /// Starts at the first bit of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// Reads the next `count` bits as an unsigned number.
    pub fn read(&mut self, count: u32) -> u32 {
        let mut number = 0;
        for _ in 0..count {
            let byte = self.bytes.be_uint(self.position / 8, 1) as u32;
            let bit = (byte >> (7 - self.position % 8)) & 1;
            number = number << 1 | bit;
            self.position += 1;
        }
        number
    }

    /// Steps over the next `count` bits.
    pub fn skip(&mut self, count: usize) {
        self.position += count;
    }

    /// Reads an unsigned Exp-Golomb code: some zeros, a one, and as many bits as there were zeros.
    pub fn read_exp_golomb(&mut self) -> u32 {
        /// Ends the run of zeros that a damaged or short header would give.
        const MAX_ZEROS: u32 = 24;

        let mut zeros = 0;
        while zeros < MAX_ZEROS {
            let bit = self.read(1);
            if bit == 1 {
                break;
            }
            zeros += 1;
        }
        (1 << zeros) - 1 + self.read(zeros)
    }
}
