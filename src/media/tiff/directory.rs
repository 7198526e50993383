//! Reads the directories of a TIFF or an EXIF block, and the values of their tags.
//!
//! A directory (IFD) is a table of tags that describes one image, followed by the offset of the
//! next directory. No count in a file is believed until the file is known to be long enough for it.

use super::{tag, value_type};
use crate::media::error::{MediaError, Result};
use crate::object::ByteOrder;
use crate::read_at::ReadAt;

/// The most tags in one directory. libtiff takes more as a sign that no directory is there.
const MAX_ENTRIES: u64 = 4096;
/// The most bytes that are read for the values of one tag.
const MAX_VALUE_BYTES: u64 = 256 << 20;
/// The length at which the text of a tag is cut off.
const MAX_TEXT_BYTES: u64 = 4096;
/// The length of a classic TIFF's header. No directory can start before its end.
const HEADER_BYTES: u64 = 8;
/// The denominator with which a floating-point value is turned into a ratio.
const FLOAT_DENOMINATOR: u32 = 10_000;

/// A TIFF, a BigTIFF or an EXIF block whose header has been read.
#[derive(Clone, Copy)]
pub struct TiffFile<'a> {
    /// The bytes of the file.
    pub source: &'a dyn ReadAt,
    /// The length of the file in bytes.
    pub length: u64,
    /// The byte order of all numbers in the file.
    pub byte_order: ByteOrder,
    /// The offset of the first directory.
    pub first_directory: u64,
    /// The length of an offset in bytes: 4, or 8 in BigTIFF.
    offset_bytes: usize,
}

/// The tags of one image. Their values are read from the file when they are asked for.
pub struct Directory<'a> {
    /// The file that the directory is in.
    pub file: TiffFile<'a>,
    /// Where the directory starts in the file.
    pub offset: u64,
    /// The offset of the next directory, or 0 if this is the last.
    pub next_offset: u64,
    /// Where the directory ends, with its link to the next.
    end_offset: u64,
    entries: Vec<TagEntry>,
}

/// One row of a directory.
struct TagEntry {
    tag: u16,
    /// One of the constants in [`value_type`], or an unknown number.
    value_type: u16,
    /// The number of values.
    count: u64,
    /// The values themselves if they are no longer than an offset, or else their offset.
    field: [u8; 8],
}

impl<'a> TiffFile<'a> {
    /// Reads the header at the start of `source`.
    pub fn open(source: &'a dyn ReadAt) -> Result<Self> {
        let head = source.up_to(0, 16)?;
        let (byte_order, offset_bytes) = match head[..] {
            [b'I', b'I', 42, 0, ..] => (ByteOrder::Little, 4),
            [b'I', b'I', 43, 0, ..] => (ByteOrder::Little, 8),
            [b'M', b'M', 0, 42, ..] => (ByteOrder::Big, 4),
            [b'M', b'M', 0, 43, ..] => (ByteOrder::Big, 8),
            _ => return Err(MediaError::damaged("it does not start as a TIFF does")),
        };
        let file =
            Self { source, length: source.length()?, byte_order, first_directory: 0, offset_bytes };

        // In both kinds of TIFF, the second half of the header is the first directory's offset.
        let link = head.get(offset_bytes..offset_bytes * 2).ok_or_else(MediaError::truncated)?;
        Ok(Self { first_directory: file.parse_integer(link), ..file })
    }

    /// Reads the directory at `offset`.
    pub fn read_directory(self, offset: u64) -> Result<Directory<'a>> {
        let count_bytes = if self.offset_bytes == 4 { 2 } else { 8 };
        let count = self.parse_integer(&self.read_bytes(offset, count_bytes)?);
        if offset < HEADER_BYTES || count == 0 || count > MAX_ENTRIES {
            return Err(MediaError::damaged("its directory of tags is missing or overwritten"));
        }

        let entry_bytes = 4 + self.offset_bytes * 2;
        let table = self.read_bytes(offset + count_bytes, count * entry_bytes as u64)?;
        let entries =
            table.chunks_exact(entry_bytes).map(|bytes| self.parse_entry(bytes)).collect();

        // A link that is cut short is read as far as it goes, which still shows that there was one.
        let link_offset = offset + count_bytes + table.len() as u64;
        let next_offset = self.parse_integer(&self.source.up_to(link_offset, self.offset_bytes)?);
        let end_offset = link_offset + self.offset_bytes as u64;

        Ok(Directory { file: self, offset, next_offset, end_offset, entries })
    }

    /// Reads `length` bytes at `offset`, after checking that the file is long enough for them.
    pub fn read_bytes(self, offset: u64, length: u64) -> Result<Vec<u8>> {
        if offset.saturating_add(length) > self.length {
            return Err(MediaError::truncated());
        }
        Ok(self.source.bytes(offset, length as usize)?)
    }

    /// Parses a row of a directory: two bytes each for the tag and the type, and then the count and
    /// the field, each as long as an offset.
    fn parse_entry(self, bytes: &[u8]) -> TagEntry {
        let (count, stored_field) = bytes[4..].split_at(self.offset_bytes);
        let mut field = [0; 8];
        field[..self.offset_bytes].copy_from_slice(stored_field);

        TagEntry {
            tag: self.parse_integer(&bytes[..2]) as u16,
            value_type: self.parse_integer(&bytes[2..4]) as u16,
            count: self.parse_integer(count),
            field,
        }
    }

    /// Parses an unsigned integer of up to 8 bytes, in the file's byte order.
    fn parse_integer(self, bytes: &[u8]) -> u64 {
        fn append_byte(number: u64, byte: u8) -> u64 {
            number << 8 | u64::from(byte)
        }

        match self.byte_order {
            ByteOrder::Big => bytes.iter().copied().fold(0, append_byte),
            ByteOrder::Little => bytes.iter().copied().rev().fold(0, append_byte),
        }
    }
}

impl Directory<'_> {
    /// Returns the number of tags in the directory.
    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    /// Returns whether the file ends before the directory's link to the next is complete.
    pub fn is_cut_short(&self) -> bool {
        self.end_offset > self.file.length
    }

    /// Returns the tags whose values would lie past the end of the file.
    pub fn lost_tags(&self) -> impl Iterator<Item = u16> {
        self.entries
            .iter()
            .filter(|entry| self.values_end(entry).is_some_and(|end| end > self.file.length))
            .map(|entry| entry.tag)
    }

    /// Returns whether the directory has `tag`, with at least one value of a known type.
    pub fn has(&self, tag: u16) -> bool {
        self.entry(tag).is_some()
    }

    /// Returns the first value of an integer tag, or `None` if it is absent or cannot be read.
    pub fn number(&self, tag: u16) -> Option<u64> {
        let entry = self.entry(tag).filter(|entry| entry.is_integer())?;
        let bytes = self.read_values(entry, entry.bytes_per_value()).ok()?;

        Some(self.file.parse_integer(&bytes))
    }

    /// Returns all values of an integer tag, or the numerators and denominators of a rational tag
    /// in turn. The list is empty if the tag is absent or has another type.
    pub fn numbers(&self, tag: u16) -> Result<Vec<u64>> {
        let Some(entry) = self.entry(tag).filter(|entry| entry.is_integer() || entry.is_rational())
        else {
            return Ok(Vec::new());
        };

        let number_bytes = if entry.is_rational() { 4 } else { entry.bytes_per_value() as usize };
        let bytes = self.read_values(entry, u64::MAX)?;
        Ok(bytes.chunks_exact(number_bytes).map(|number| self.file.parse_integer(number)).collect())
    }

    /// Returns the first value of a tag of any type, as a numerator and a denominator.
    pub fn ratio(&self, tag: u16) -> Option<(u64, u64)> {
        let entry = self.entry(tag)?;
        let bytes = self.read_values(entry, entry.bytes_per_value()).ok()?;
        let integer = self.file.parse_integer(&bytes);

        Some(match entry.value_type {
            value_type::RATIONAL | value_type::SRATIONAL => {
                (self.file.parse_integer(&bytes[..4]), self.file.parse_integer(&bytes[4..]))
            }
            value_type::FLOAT => float_to_ratio(f32::from_bits(integer as u32).into()),
            value_type::DOUBLE => float_to_ratio(f64::from_bits(integer)),
            _ => (integer, 1),
        })
    }

    /// Returns the values of a tag as the bytes that store them, or `None` if the tag is absent.
    pub fn bytes(&self, tag: u16) -> Result<Option<Vec<u8>>> {
        self.entry(tag).map(|entry| self.read_values(entry, u64::MAX)).transpose()
    }

    /// Returns the text of a tag as one trimmed line, or `None` if it is absent or blank.
    ///
    /// The standard asks for ASCII, but scanners write their system's encoding, so that is guessed.
    pub fn text(&self, tag: u16) -> Option<String> {
        let bytes = self.read_values(self.entry(tag)?, MAX_TEXT_BYTES).ok()?;
        let before_nul = bytes.split(|byte| *byte == 0).next()?;

        let text = crate::text::decode(before_nul, None).text.replace(char::is_control, " ");
        let text = text.trim();
        if text.is_empty() { None } else { Some(text.to_owned()) }
    }

    /// Returns the offset just after the last byte that belongs to this directory, its values, its
    /// strips or its tiles. Values and image data that reach past the file's end do not count.
    pub fn data_end(&self) -> u64 {
        let value_ends = self.entries.iter().filter_map(|entry| self.values_end(entry));
        let strip_ends = self.chunk_ends(tag::STRIP_OFFSETS, tag::STRIP_BYTE_COUNTS);
        let tile_ends = self.chunk_ends(tag::TILE_OFFSETS, tag::TILE_BYTE_COUNTS);

        value_ends
            .chain(strip_ends)
            .chain(tile_ends)
            .filter(|end| *end <= self.file.length)
            .fold(self.end_offset, u64::max)
    }

    /// Returns where each strip or tile ends, from the tags with their offsets and their lengths.
    fn chunk_ends(&self, offsets_tag: u16, lengths_tag: u16) -> impl Iterator<Item = u64> {
        let offsets = self.numbers(offsets_tag).unwrap_or_default();
        let lengths = self.numbers(lengths_tag).unwrap_or_default();

        offsets.into_iter().zip(lengths).map(|(offset, length)| offset.saturating_add(length))
    }

    /// Returns the first entry for `tag` that has any values.
    fn entry(&self, tag: u16) -> Option<&TagEntry> {
        self.entries.iter().find(|entry| entry.tag == tag && entry.total_bytes() > 0)
    }

    /// Returns where an entry's values start in the file, or `None` if the entry itself has them.
    fn values_offset(&self, entry: &TagEntry) -> Option<u64> {
        if entry.total_bytes() <= self.file.offset_bytes as u64 {
            return None;
        }
        Some(self.file.parse_integer(&entry.field[..self.file.offset_bytes]))
    }

    /// Returns where an entry's values end in the file, or `None` if the entry itself has them.
    fn values_end(&self, entry: &TagEntry) -> Option<u64> {
        Some(self.values_offset(entry)?.saturating_add(entry.total_bytes()))
    }

    /// Reads the bytes of an entry's values, but no more than `max_bytes` of them.
    fn read_values(&self, entry: &TagEntry, max_bytes: u64) -> Result<Vec<u8>> {
        let length = entry.total_bytes().min(max_bytes);
        let Some(offset) = self.values_offset(entry) else {
            return Ok(entry.field[..length as usize].to_vec());
        };

        if length > MAX_VALUE_BYTES {
            return Err(MediaError::Damaged(format!("tag {} claims {length} bytes", entry.tag)));
        }
        self.file.read_bytes(offset, length)
    }
}

impl TagEntry {
    /// Returns the length of one value in bytes, or 0 if its type is unknown.
    fn bytes_per_value(&self) -> u64 {
        use value_type::{
            ASCII, BYTE, DOUBLE, FLOAT, IFD, IFD8, LONG, LONG8, RATIONAL, SBYTE, SHORT, SLONG,
            SLONG8, SRATIONAL, SSHORT, UNDEFINED,
        };

        match self.value_type {
            BYTE | ASCII | SBYTE | UNDEFINED => 1,
            SHORT | SSHORT => 2,
            LONG | SLONG | FLOAT | IFD => 4,
            RATIONAL | SRATIONAL | DOUBLE | LONG8 | SLONG8 | IFD8 => 8,
            _ => 0,
        }
    }

    /// Returns the length of all values together, in bytes.
    fn total_bytes(&self) -> u64 {
        self.count.saturating_mul(self.bytes_per_value())
    }

    fn is_integer(&self) -> bool {
        use value_type::{BYTE, IFD, IFD8, LONG, LONG8, SBYTE, SHORT, SLONG, SLONG8, SSHORT};

        matches!(
            self.value_type,
            BYTE | SHORT | LONG | SBYTE | SSHORT | SLONG | IFD | LONG8 | SLONG8 | IFD8
        )
    }

    fn is_rational(&self) -> bool {
        matches!(self.value_type, value_type::RATIONAL | value_type::SRATIONAL)
    }
}

/// Returns `value` as a numerator and a denominator, to four decimal places.
fn float_to_ratio(value: f64) -> (u64, u64) {
    let numerator = (value * f64::from(FLOAT_DENOMINATOR)).round() as u32;

    (numerator.into(), FLOAT_DENOMINATOR.into())
}
