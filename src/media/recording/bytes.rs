//! Numbers and text in a header. What lies past the end reads as zeros, which no reader here
//! takes for a sound value.

use crate::{text, xml};

pub trait Bytes {
    /// All from `start`, and no more than `length`.
    fn part(&self, start: usize, length: usize) -> &[u8];

    fn after(&self, start: usize) -> &[u8] {
        self.part(start, usize::MAX)
    }

    /// A big-endian number.
    fn big(&self, start: usize, length: usize) -> u64 {
        self.part(start, length).iter().fold(0, |number, byte| number << 8 | u64::from(*byte))
    }

    /// A little-endian number.
    fn little(&self, start: usize, length: usize) -> u64 {
        self.part(start, length).iter().rfold(0, |number, byte| number << 8 | u64::from(*byte))
    }

    /// The text before the first NUL, in whatever encoding it has.
    fn text(&self) -> String {
        let bytes = self.after(0);
        let is_wide = bytes.starts_with(b"\xfe\xff") || bytes.starts_with(b"\xff\xfe");
        let end = bytes.iter().position(|byte| *byte == 0 && !is_wide).unwrap_or(bytes.len());
        text::decode(&bytes[..end], None).text.into_owned()
    }
}

impl Bytes for [u8] {
    fn part(&self, start: usize, length: usize) -> &[u8] {
        let rest = self.get(start..).unwrap_or_default();
        &rest[..length.min(rest.len())]
    }
}

/// The text on one line, with nothing that a record may not hold.
pub fn line(text: &str) -> String {
    let words = text.split(|next: char| next.is_whitespace() || !xml::is_legal(next));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Reads bits, the highest first.
pub struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Bits<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    pub fn take(&mut self, count: u32) -> u32 {
        (0..count).fold(0, |number, _| {
            let bit = self.bytes.big(self.position / 8, 1) >> (7 - self.position % 8) & 1;
            self.position += 1;
            number << 1 | bit as u32
        })
    }

    /// An unsigned Exp-Golomb code.
    pub fn golomb(&mut self) -> u32 {
        let zeros = (0..24).take_while(|_| self.take(1) == 0).count() as u32;
        (1 << zeros) - 1 + self.take(zeros)
    }
}
