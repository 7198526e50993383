//! Records where the pieces of a JPEG 2000 file are, so that the decoder can be given an *excerpt*:
//! a smaller file with only the tiles that it needs.
//!
//! The `jpeg2k` crate misreports a skip past its 1 MiB buffer, so an excerpt must have nothing that
//! the decoder would skip.

use std::collections::HashSet;
use std::io::{self, Read};
use std::ops::Range;

use super::{big_endian, marker};
use crate::media::error::{MediaError, Result};
use crate::read_at::{ByteRange, ReadAt};

/// The last two bytes of a codestream.
const END_MARKER: [u8; 2] = [0xff, marker::EOC];
/// The head of a codestream box that runs to the end of the file.
const LAST_BOX: &[u8] = b"\0\0\0\0jp2c";
/// The length of the SOT segment that starts each tile-part.
const TILE_PART_HEAD_BYTES: u64 = 12;

/// How the tiles lie on the reference grid, which is the codestream's coordinate system.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TileGrid {
    /// The number of tiles in a row.
    pub across: u64,
    /// The number of rows of tiles.
    pub down: u64,
    /// The y at which the first row of tiles starts.
    pub top: u64,
    /// The height of a tile.
    pub tile_height: u64,
}

/// The ranges of a file's bytes from which excerpts are made.
#[derive(Debug, Default)]
pub(super) struct FileLayout {
    /// The boxes that the decoder needs. A bare codestream has none.
    pub boxes: Vec<Range<u64>>,
    /// The segments of the main header, without the indexes, which would be wrong for an excerpt.
    pub main_header: Vec<Range<u64>>,
    /// Whether the main header has the packet headers of all tiles, so that no tile can be left
    /// out.
    pub is_indivisible: bool,
    /// How the image is cut into tiles.
    pub grid: TileGrid,
    /// The tile-parts, in the order of the file.
    tile_parts: Vec<TilePart>,
}

/// A stretch of the codestream that has some or all of one tile's data.
#[derive(Debug)]
struct TilePart {
    /// The row of tiles that the tile is in.
    tile_row: u64,
    /// Where the part is in the file.
    bytes: Range<u64>,
}

impl FileLayout {
    /// Finds the tile-parts in `range`, which runs from the main header's end to the codestream's.
    ///
    /// It also checks that every tile is there, because a decoder leaves a missing tile blank.
    pub fn read_tile_parts(&mut self, source: &dyn ReadAt, range: Range<u64>) -> Result<()> {
        let tile_count = self.grid.across * self.grid.down;
        let mut seen_tiles = HashSet::new();

        let mut offset = range.start;
        while offset + TILE_PART_HEAD_BYTES <= range.end {
            let head = source.bytes(offset, TILE_PART_HEAD_BYTES as usize)?;
            if head[..2] != [0xff, marker::SOT] {
                break;
            }

            let tile = big_endian(&head[4..6]);
            let part_end = match big_endian(&head[6..10]) {
                // The last part may state no length, and run to the end marker.
                0 if source.bytes(range.end - 2, 2)? == END_MARKER => range.end - 2,
                ..TILE_PART_HEAD_BYTES => return Err(MediaError::truncated()),
                length => offset + length,
            };

            if tile < tile_count {
                seen_tiles.insert(tile);
            }
            self.tile_parts.push(TilePart {
                tile_row: tile / self.grid.across.max(1),
                bytes: offset..part_end,
            });
            offset = part_end;
        }

        let ends_properly = offset == range.end || source.up_to(offset, 2)? == END_MARKER;
        if offset > range.end || !ends_properly {
            return Err(MediaError::truncated());
        }
        if (seen_tiles.len() as u64) < tile_count {
            return Err(MediaError::Damaged(format!(
                "it holds {} of the {tile_count} tiles that its size needs",
                seen_tiles.len()
            )));
        }
        Ok(())
    }

    /// Returns the rows of tiles that cover the given `rows` of the reference grid.
    pub fn tile_rows(&self, rows: Range<u64>) -> Range<u64> {
        let TileGrid { top, tile_height, .. } = self.grid;
        let start = rows.start.saturating_sub(top) / tile_height;
        let end = rows.end.saturating_sub(top).div_ceil(tile_height);

        start..end
    }

    /// Returns a JPEG 2000 file that has the headers of `source`, but only the given rows of tiles.
    pub fn excerpt(&self, source: &dyn ReadAt, tile_rows: &Range<u64>) -> Result<Vec<u8>> {
        let mut excerpt = Vec::new();
        for range in &self.boxes {
            append_range(source, range, &mut excerpt)?;
        }
        if !self.boxes.is_empty() {
            excerpt.extend(LAST_BOX);
        }

        let wanted_parts = self.tile_parts.iter().filter(|part| tile_rows.contains(&part.tile_row));
        let ranges = self.main_header.iter().chain(wanted_parts.map(|part| &part.bytes));
        let length: u64 = ranges.clone().map(|range| range.end - range.start).sum();
        excerpt.reserve(length as usize + END_MARKER.len());

        for range in ranges {
            append_range(source, range, &mut excerpt)?;
        }
        excerpt.extend(END_MARKER);
        Ok(excerpt)
    }
}

/// Appends a range of the bytes of `source` to `output`, and returns how many there were.
fn append_range(
    source: &dyn ReadAt,
    range: &Range<u64>,
    output: &mut Vec<u8>,
) -> io::Result<usize> {
    ByteRange::new(source, range.start, range.end - range.start).read_to_end(output)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns a tile-part of 14 bytes for `tile`, which states that it is `length` bytes long.
    fn part(tile: u8, length: u8) -> Vec<u8> {
        vec![0xff, 0x90, 0, 10, 0, tile, 0, 0, 0, length, 0, 1, tile, tile]
    }

    #[test]
    fn an_excerpt_has_the_header_and_the_tiles_under_its_rows() {
        let parts = [part(0, 14), part(2, 14), part(1, 14), part(3, 0)];
        let file = [b"head", &parts.concat()[..], &END_MARKER].concat();
        let mut layout = FileLayout {
            main_header: vec![0..2, 3..4],
            grid: TileGrid { across: 2, down: 2, top: 10, tile_height: 100 },
            ..FileLayout::default()
        };

        layout.read_tile_parts(&file, 4..file.len() as u64).unwrap();
        assert_eq!(layout.tile_rows(109..111), 0..2);

        let upper = layout.excerpt(&file, &layout.tile_rows(10..110)).unwrap();
        let lower = layout.excerpt(&file, &layout.tile_rows(110..150)).unwrap();
        assert_eq!(upper, [b"hed", &parts[0][..], &parts[2], &END_MARKER].concat());
        assert_eq!(lower, [b"hed", &parts[1][..], &parts[3], &END_MARKER].concat());
    }
}
