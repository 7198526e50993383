//! Encodes the start of a pyramid's file, which is everything before the first tile.
//!
//! It has three parts, all little-endian: TIFF's header, Recto's index of exact tiles, and a TIFF
//! directory for each level. The index has a fixed offset and no tag points at it, because libtiff
//! warns of every private tag.

use super::{INDEX_SIGNATURE, INDEX_START, Level, TILE_SIZE};
use crate::media::jpeg::Chroma;
use crate::media::tiff::tag;

/// The two forms of TIFF, which differ in the size of their offsets.
#[derive(Clone, Copy)]
pub(super) enum TiffForm {
    /// Offsets have 32 bits, so the file can be no longer than 4 GiB.
    Classic,
    /// Offsets have 64 bits. This form is known as `BigTIFF`.
    Big,
}

/// Encodes TIFF's header, the tile index and the directories of `levels`.
///
/// The length does not depend on where the tiles are, so room for the result can be left before any
/// tile is written.
pub(super) fn encode(levels: &[Level], channels: usize, chroma: Chroma, form: TiffForm) -> Vec<u8> {
    let tile_index = encode_tile_index(levels, channels);
    let first_directory = INDEX_START + tile_index.len();

    let mut bytes = form.signature().to_vec();
    push_number(&mut bytes, first_directory, form.offset_bytes());
    bytes.resize(INDEX_START, 0);
    bytes.extend(tile_index);

    for index in 0..levels.len() {
        let fields = level_fields(levels, index, channels, chroma, form);
        let next =
            if index + 1 < levels.len() { NextDirectory::Follows } else { NextDirectory::None };
        push_directory(&mut bytes, &fields, form, next);
    }
    bytes
}

impl TiffForm {
    /// Returns the bytes that begin a little-endian file, up to the offset of its first directory.
    fn signature(self) -> &'static [u8] {
        match self {
            Self::Classic => b"II\x2a\0",
            Self::Big => b"II\x2b\0\x08\0\0\0",
        }
    }

    /// Returns the size of an offset, which is also that of a field's count of values.
    fn offset_bytes(self) -> usize {
        match self {
            Self::Classic => 4,
            Self::Big => 8,
        }
    }

    /// Returns the size of the count of fields that begins a directory.
    fn field_count_bytes(self) -> usize {
        match self {
            Self::Classic => 2,
            Self::Big => 8,
        }
    }

    /// Returns the type of a field whose values are offsets.
    fn offset_type(self) -> FieldType {
        match self {
            Self::Classic => FieldType::Long,
            Self::Big => FieldType::Long8,
        }
    }
}

/// Whether a directory is followed by another.
#[derive(Clone, Copy)]
enum NextDirectory {
    /// Another directory comes straight after this directory's values.
    Follows,
    /// This directory is the last.
    None,
}

/// The type of a TIFF field's values. Each variant's number is its code in TIFF.
#[derive(Clone, Copy)]
enum FieldType {
    /// A 16-bit number.
    Short = 3,
    /// A 32-bit number.
    Long = 4,
    /// A fraction of two 32-bit numbers.
    Rational = 5,
    /// A 64-bit number, which only [`TiffForm::Big`] has.
    Long8 = 16,
}

/// One field of a TIFF directory.
struct Field {
    /// The number that says what the field means.
    tag: u16,
    /// The type of its values.
    value_type: FieldType,
    /// Its values. A fraction takes two numbers, the numerator first.
    numbers: Vec<u64>,
}

impl Field {
    /// Creates a field of 16-bit values.
    fn short(tag: u16, numbers: Vec<u64>) -> Self {
        Self { tag, value_type: FieldType::Short, numbers }
    }

    /// Creates a field of 32-bit values.
    fn long(tag: u16, numbers: Vec<u64>) -> Self {
        Self { tag, value_type: FieldType::Long, numbers }
    }

    /// Returns the number of values, in which a fraction counts once.
    fn value_count(&self) -> usize {
        match self.value_type {
            FieldType::Rational => self.numbers.len() / 2,
            _ => self.numbers.len(),
        }
    }

    /// Returns the values as the file stores them.
    fn encode_values(&self) -> Vec<u8> {
        let number_bytes = match self.value_type {
            FieldType::Short => 2,
            FieldType::Long | FieldType::Rational => 4,
            FieldType::Long8 => 8,
        };
        self.numbers
            .iter()
            .flat_map(|number| number.to_le_bytes().into_iter().take(number_bytes))
            .collect()
    }
}

/// Encodes the tile index: the image's size and channels, then where each exact tile is.
fn encode_tile_index(levels: &[Level], channels: usize) -> Vec<u8> {
    let mut bytes = INDEX_SIGNATURE.to_vec();
    bytes.extend(levels[0].size.width.to_le_bytes());
    bytes.extend(levels[0].size.height.to_le_bytes());
    bytes.extend((channels as u32).to_le_bytes());

    for tile in levels.iter().flat_map(|level| &level.exact) {
        bytes.extend(tile.offset.to_le_bytes());
        bytes.extend(tile.length.to_le_bytes());
    }
    bytes
}

/// Returns the fields that describe the level at `index`, sorted by tag as TIFF requires.
fn level_fields(
    levels: &[Level],
    index: usize,
    channels: usize,
    chroma: Chroma,
    form: TiffForm,
) -> Vec<Field> {
    const COMPRESSION_JPEG: u64 = 7;
    const BLACK_IS_ZERO: u64 = 1;
    const YCBCR: u64 = 6;
    const INTERLEAVED_SAMPLES: u64 = 1;

    let level = &levels[index];
    let is_reduced = index > 0;
    let photometric = if channels == 1 { BLACK_IS_ZERO } else { YCBCR };
    let offsets = level.padded.iter().map(|tile| tile.offset).collect();
    let lengths = level.padded.iter().map(|tile| tile.length.into()).collect();

    let mut fields = vec![
        Field::long(tag::NEW_SUBFILE_TYPE, vec![is_reduced.into()]),
        Field::long(tag::WIDTH, vec![level.size.width.into()]),
        Field::long(tag::HEIGHT, vec![level.size.height.into()]),
        Field::short(tag::BITS_PER_SAMPLE, vec![8; channels]),
        Field::short(tag::COMPRESSION, vec![COMPRESSION_JPEG]),
        Field::short(tag::PHOTOMETRIC, vec![photometric]),
        Field::short(tag::SAMPLES_PER_PIXEL, vec![channels as u64]),
        Field::short(tag::PLANAR_CONFIGURATION, vec![INTERLEAVED_SAMPLES]),
        Field::short(tag::TILE_WIDTH, vec![TILE_SIZE.into()]),
        Field::short(tag::TILE_HEIGHT, vec![TILE_SIZE.into()]),
        Field { tag: tag::TILE_OFFSETS, value_type: form.offset_type(), numbers: offsets },
        Field::long(tag::TILE_BYTE_COUNTS, lengths),
    ];

    if channels == 3 {
        let subsampling = if chroma == Chroma::Halved { 2 } else { 1 };
        fields.push(Field::short(tag::YCBCR_SUBSAMPLING, vec![subsampling; 2]));

        // Y, Cb and Cr use the full range of a byte, as in any JPEG. Each code is written over 1.
        let numbers = [0, 255, 128, 255, 128, 255].map(|code| [code, 1]).concat();
        fields.push(Field {
            tag: tag::REFERENCE_BLACK_WHITE,
            value_type: FieldType::Rational,
            numbers,
        });
    }
    fields
}

/// Appends a directory to `bytes`, followed by the values that are too long to fit in it.
fn push_directory(bytes: &mut Vec<u8>, fields: &[Field], form: TiffForm, next: NextDirectory) {
    let offset_bytes = form.offset_bytes();
    push_number(bytes, fields.len(), form.field_count_bytes());

    // A field is a tag and a type of two bytes each, a count, and its values or their offset.
    // After the fields comes the offset of the next directory.
    let field_bytes = 4 + offset_bytes * 2;
    let long_values_start = bytes.len() + fields.len() * field_bytes + offset_bytes;
    let mut long_values = Vec::new();

    for field in fields {
        bytes.extend(field.tag.to_le_bytes());
        bytes.extend((field.value_type as u16).to_le_bytes());
        push_number(bytes, field.value_count(), offset_bytes);

        let mut values = field.encode_values();
        if values.len() <= offset_bytes {
            values.resize(offset_bytes, 0);
            bytes.append(&mut values);
        } else {
            push_number(bytes, long_values_start + long_values.len(), offset_bytes);
            long_values.append(&mut values);
        }
    }

    let next_offset = match next {
        NextDirectory::Follows => long_values_start + long_values.len(),
        NextDirectory::None => 0,
    };
    push_number(bytes, next_offset, offset_bytes);
    bytes.append(&mut long_values);
}

/// Appends `number` as a little-endian integer of `length` bytes.
fn push_number(bytes: &mut Vec<u8>, number: usize, length: usize) {
    bytes.extend(&(number as u64).to_le_bytes()[..length]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::media::pyramid::{Pyramid, TileLocation, level_sizes};
    use crate::object::Size;

    #[test]
    fn offsets_past_four_gigabytes_survive_in_bigtiff() {
        let mut levels: Vec<Level> = level_sizes(Size::new(1025, 600)).map(Level::new).collect();
        let far = TileLocation { offset: 5 << 30, length: 777 };
        levels[0].exact[5] = far;

        let bytes = encode(&levels, 3, Chroma::Halved, TiffForm::Big);
        assert!(bytes.len() > encode(&levels, 3, Chroma::Halved, TiffForm::Classic).len());

        let pyramid = Pyramid::open(bytes).unwrap();
        assert_eq!(pyramid.levels[0].locate_tile(2, 1), Some(far));
        assert_eq!(pyramid.levels[2].size, Size::new(257, 150));
    }
}
