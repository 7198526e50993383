//! The directories of a TIFF or an EXIF block, and the values of their tags. No count in a file
//! is believed before the file is known to be long enough for it.

use super::tag;
use crate::media::fault::{MediaError, Result};
use crate::object::ByteOrder;
use crate::read_at::ReadAt;

/// libtiff takes more for a sign that the offset is no directory's.
const MAX_ENTRIES: u64 = 4096;
const MAX_VALUE_BYTES: u64 = 256 << 20;
const MAX_TEXT_BYTES: u64 = 4096;

#[derive(Clone, Copy)]
pub struct Tiff<'a> {
    pub source: &'a dyn ReadAt,
    pub length: u64,
    pub order: ByteOrder,
    /// The offset of the first directory.
    pub first: u64,
    /// The bytes of an offset: 4, or 8 in BigTIFF.
    word: usize,
}

pub struct Directory<'a> {
    pub tiff: Tiff<'a>,
    pub offset: u64,
    /// The offset of the next directory, or 0.
    pub next: u64,
    end: u64,
    entries: Vec<Entry>,
}

struct Entry {
    tag: u16,
    kind: u16,
    count: u64,
    /// The values if they fit in a word, or else their offset.
    field: [u8; 8],
}

impl<'a> Tiff<'a> {
    pub fn open(source: &'a dyn ReadAt) -> Result<Self> {
        let head = source.up_to(0, 16)?;
        let (order, word) = match head[..] {
            [b'I', b'I', 42, 0, ..] => (ByteOrder::Little, 4),
            [b'I', b'I', 43, 0, ..] => (ByteOrder::Little, 8),
            [b'M', b'M', 0, 42, ..] => (ByteOrder::Big, 4),
            [b'M', b'M', 0, 43, ..] => (ByteOrder::Big, 8),
            _ => return Err(MediaError::damaged("it does not start as a TIFF does")),
        };
        let tiff = Self { source, length: source.length()?, order, first: 0, word };
        Ok(Self {
            first: tiff.integer(head.get(word..word * 2).ok_or_else(MediaError::truncated)?),
            ..tiff
        })
    }

    pub fn directory(self, offset: u64) -> Result<Directory<'a>> {
        let (word, count_bytes) = (self.word, if self.word == 4 { 2 } else { 8 });
        let count = self.integer(&self.bytes(offset, count_bytes)?);
        if offset < 8 || count == 0 || count > MAX_ENTRIES {
            return Err(MediaError::damaged("its directory of tags is missing or overwritten"));
        }
        let entry_bytes = 4 + word * 2;
        let table = self.bytes(offset + count_bytes, count * entry_bytes as u64)?;
        let entries = table.chunks_exact(entry_bytes).map(|entry| {
            let mut field = [0; 8];
            field[..word].copy_from_slice(&entry[4 + word..]);
            let (tag, kind) = (self.integer(&entry[..2]) as u16, self.integer(&entry[2..4]) as u16);
            Entry { tag, kind, count: self.integer(&entry[4..4 + word]), field }
        });
        let end = offset + count_bytes + table.len() as u64;
        // What is left of a link that was cut still shows that there was one.
        let next = self.integer(&self.source.up_to(end, word)?);
        Ok(Directory {
            tiff: self,
            offset,
            next,
            end: end + word as u64,
            entries: entries.collect(),
        })
    }

    pub fn bytes(self, offset: u64, length: u64) -> Result<Vec<u8>> {
        if offset.saturating_add(length) > self.length {
            return Err(MediaError::truncated());
        }
        Ok(self.source.bytes(offset, length as usize)?)
    }

    fn integer(self, bytes: &[u8]) -> u64 {
        let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        match self.order {
            ByteOrder::Big => bytes.iter().fold(0, append),
            ByteOrder::Little => bytes.iter().rev().fold(0, append),
        }
    }
}

impl Directory<'_> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether the file ends before the directory's link to the next.
    pub fn is_cut(&self) -> bool {
        self.end > self.tiff.length
    }

    /// The tags whose values would lie past the end of the file.
    pub fn lost_tags(&self) -> impl Iterator<Item = u16> {
        let is_lost = |entry: &&Entry| {
            self.outside(entry)
                .is_some_and(|offset| offset.saturating_add(entry.all_bytes()) > self.tiff.length)
        };
        self.entries.iter().filter(is_lost).map(|entry| entry.tag)
    }

    pub fn has(&self, tag: u16) -> bool {
        self.entry(tag).is_some()
    }

    /// The first value of an integer tag.
    pub fn number(&self, tag: u16) -> Option<u64> {
        let entry = self.entry(tag).filter(|entry| entry.is_integer())?;
        Some(self.tiff.integer(&self.read(entry, entry.value_bytes()).ok()?))
    }

    /// All values of an integer tag, or a rational's numerators and denominators in turn.
    /// Empty where the tag is absent.
    pub fn numbers(&self, tag: u16) -> Result<Vec<u64>> {
        let Some(entry) = self.entry(tag).filter(|entry| entry.is_integer() || entry.is_rational())
        else {
            return Ok(Vec::new());
        };
        let step = if entry.is_rational() { 4 } else { entry.value_bytes() as usize };
        Ok(self
            .read(entry, u64::MAX)?
            .chunks_exact(step)
            .map(|value| self.tiff.integer(value))
            .collect())
    }

    /// A number of any type, as a numerator and a denominator.
    pub fn ratio(&self, tag: u16) -> Option<(u64, u64)> {
        let entry = self.entry(tag)?;
        let bytes = self.read(entry, entry.value_bytes()).ok()?;
        let (whole, scaled) =
            (self.tiff.integer(&bytes), |value: f64| ((value * 1e4).round() as u32).into());
        Some(match entry.kind {
            5 | 10 => (self.tiff.integer(&bytes[..4]), self.tiff.integer(&bytes[4..])),
            11 => (scaled(f32::from_bits(whole as u32).into()), 10_000),
            12 => (scaled(f64::from_bits(whole)), 10_000),
            _ => (whole, 1),
        })
    }

    pub fn bytes(&self, tag: u16) -> Result<Option<Vec<u8>>> {
        self.entry(tag).map(|entry| self.read(entry, u64::MAX)).transpose()
    }

    /// The standard says ASCII; scanners write their system's own encoding.
    pub fn text(&self, tag: u16) -> Option<String> {
        let bytes = self.read(self.entry(tag)?, MAX_TEXT_BYTES).ok()?;
        let text = crate::text::decode(bytes.split(|byte| *byte == 0).next()?, None).text;
        Some(text.replace(char::is_control, " ").trim().to_owned()).filter(|text| !text.is_empty())
    }

    /// The end of the last byte that the directory accounts for.
    pub fn end(&self) -> u64 {
        let values = self
            .entries
            .iter()
            .filter_map(|entry| Some(self.outside(entry)?.saturating_add(entry.all_bytes())));
        let pairs = [
            (tag::STRIP_OFFSETS, tag::STRIP_BYTE_COUNTS),
            (tag::TILE_OFFSETS, tag::TILE_BYTE_COUNTS),
        ];
        let chunks = pairs.into_iter().flat_map(|(offsets, counts)| {
            let all = |tag| self.numbers(tag).unwrap_or_default();
            all(offsets)
                .into_iter()
                .zip(all(counts))
                .map(|(offset, count)| offset.saturating_add(count))
        });
        values.chain(chunks).filter(|end| *end <= self.tiff.length).fold(self.end, u64::max)
    }

    fn entry(&self, tag: u16) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.tag == tag && entry.all_bytes() > 0)
    }

    /// The offset of values that do not fit in their entry.
    fn outside(&self, entry: &Entry) -> Option<u64> {
        (entry.all_bytes() > self.tiff.word as u64)
            .then(|| self.tiff.integer(&entry.field[..self.tiff.word]))
    }

    fn read(&self, entry: &Entry, at_most: u64) -> Result<Vec<u8>> {
        let length = entry.all_bytes().min(at_most);
        match self.outside(entry) {
            None => Ok(entry.field[..length as usize].to_vec()),
            Some(_) if length > MAX_VALUE_BYTES => {
                Err(MediaError::Damaged(format!("tag {} claims {length} bytes", entry.tag)))
            }
            Some(offset) => self.tiff.bytes(offset, length),
        }
    }
}

impl Entry {
    /// 0 for an unknown type.
    fn value_bytes(&self) -> u64 {
        match self.kind {
            1 | 2 | 6 | 7 => 1,
            3 | 8 => 2,
            4 | 9 | 11 | 13 => 4,
            5 | 10 | 12 | 16..=18 => 8,
            _ => 0,
        }
    }

    fn all_bytes(&self) -> u64 {
        self.count.saturating_mul(self.value_bytes())
    }

    fn is_integer(&self) -> bool {
        matches!(self.kind, 1 | 3 | 4 | 6 | 8 | 9 | 13 | 16..=18)
    }

    fn is_rational(&self) -> bool {
        matches!(self.kind, 5 | 10)
    }
}
