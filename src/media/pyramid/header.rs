//! The start of a pyramid's file: TIFF's header, our index of exact tiles, and the directories.
//!
//! No tag points at the index, since libtiff warns of every private tag. It has a fixed place.

use super::{INDEX_MARK, INDEX_START, Level, Place, TILE};
use crate::media::jpeg::Chroma;
use crate::media::tiff::tag;

#[derive(Clone, Copy)]
enum Kind {
    Short = 3,
    Long = 4,
    Rational = 5,
    Long8 = 16,
}

/// The start of the file. Its length depends only on the sizes and on `big`, so room for the
/// longer form can be left before any tile is written.
pub(super) fn encode(levels: &[Level], channels: usize, chroma: Chroma, big: bool) -> Vec<u8> {
    let (mut bytes, word) =
        if big { (b"II\x2b\0\x08\0\0\0".to_vec(), 8) } else { (b"II\x2a\0".to_vec(), 4) };
    let put = |bytes: &mut Vec<u8>, value: usize, length: usize| {
        bytes.extend(&(value as u64).to_le_bytes()[..length]);
    };
    let mut index = INDEX_MARK.to_vec();
    index.extend(
        [levels[0].size.width, levels[0].size.height, channels as u32]
            .map(u32::to_le_bytes)
            .concat(),
    );
    for place in levels.iter().flat_map(|level| &level.exact) {
        index.extend(place.offset.to_le_bytes().into_iter().chain(place.length.to_le_bytes()));
    }
    put(&mut bytes, INDEX_START + index.len(), word);
    bytes.resize(INDEX_START, 0);
    bytes.append(&mut index);
    for (index, level) in levels.iter().enumerate() {
        let entries =
            entries(level, index > 0, channels, chroma, if big { Kind::Long8 } else { Kind::Long });
        put(&mut bytes, entries.len(), if big { 8 } else { 2 });
        let values_start = bytes.len() + entries.len() * (4 + word * 2) + word;
        let mut values = Vec::new();
        for (tag, kind, numbers) in entries {
            let (step, per_value) = match kind {
                Kind::Short => (2, 1),
                Kind::Long => (4, 1),
                Kind::Rational => (4, 2),
                Kind::Long8 => (8, 1),
            };
            let mut field: Vec<u8> = numbers
                .iter()
                .flat_map(|number| number.to_le_bytes().into_iter().take(step))
                .collect();
            bytes.extend([tag, kind as u16].map(u16::to_le_bytes).concat());
            put(&mut bytes, numbers.len() / per_value, word);
            if field.len() <= word {
                field.resize(word, 0);
                bytes.append(&mut field);
            } else {
                put(&mut bytes, values_start + values.len(), word);
                values.append(&mut field);
            }
        }
        put(
            &mut bytes,
            if index + 1 < levels.len() { values_start + values.len() } else { 0 },
            word,
        );
        bytes.append(&mut values);
    }
    bytes
}

/// In the order of their tags, as TIFF requires.
fn entries(
    level: &Level,
    reduced: bool,
    channels: usize,
    chroma: Chroma,
    offset: Kind,
) -> Vec<(u16, Kind, Vec<u64>)> {
    const JPEG: u64 = 7;
    const BLACK_IS_ZERO: u64 = 1;
    const YCBCR: u64 = 6;
    let offsets = |places: &[Place]| places.iter().map(|place| place.offset).collect();
    let lengths = |places: &[Place]| places.iter().map(|place| place.length.into()).collect();
    let mut entries = vec![
        (tag::NEW_SUBFILE_TYPE, Kind::Long, vec![reduced.into()]),
        (tag::WIDTH, Kind::Long, vec![level.size.width.into()]),
        (tag::HEIGHT, Kind::Long, vec![level.size.height.into()]),
        (tag::BITS_PER_SAMPLE, Kind::Short, vec![8; channels]),
        (tag::COMPRESSION, Kind::Short, vec![JPEG]),
        (tag::PHOTOMETRIC, Kind::Short, vec![if channels == 1 { BLACK_IS_ZERO } else { YCBCR }]),
        (tag::SAMPLES_PER_PIXEL, Kind::Short, vec![channels as u64]),
        (tag::PLANAR_CONFIGURATION, Kind::Short, vec![1]),
        (tag::TILE_WIDTH, Kind::Short, vec![TILE.into()]),
        (tag::TILE_HEIGHT, Kind::Short, vec![TILE.into()]),
        (tag::TILE_OFFSETS, offset, offsets(&level.padded)),
        (tag::TILE_BYTE_COUNTS, Kind::Long, lengths(&level.padded)),
    ];
    if channels == 3 {
        entries.push((
            tag::YCBCR_SUBSAMPLING,
            Kind::Short,
            vec![if chroma == Chroma::Halved { 2 } else { 1 }; 2],
        ));
        entries.push((
            tag::REFERENCE_BLACK_WHITE,
            Kind::Rational,
            [0, 255, 128, 255, 128, 255].map(|code| [code, 1]).concat(),
        ));
    }
    entries
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::media::pyramid::{Pyramid, level_sizes};
    use crate::object::Size;

    #[test]
    fn offsets_past_four_gigabytes_survive_in_bigtiff() {
        let mut levels: Vec<Level> = level_sizes(Size::new(1025, 600)).map(Level::new).collect();
        let far = Place { offset: 5 << 30, length: 777 };
        levels[0].exact[5] = far;
        let bytes = encode(&levels, 3, Chroma::Halved, true);
        assert!(bytes.len() > encode(&levels, 3, Chroma::Halved, false).len());
        let read = Pyramid::open(bytes).unwrap();
        assert_eq!(read.levels[0].tile(2, 1), Some(far));
        assert_eq!(read.levels[2].size, Size::new(257, 150));
    }
}
