//! Where the pieces of a JPEG 2000 file lie, so that the decoder is given only those that it needs.
//! The `jpeg2k` crate misreports a skip past its 1 MiB buffer, so nothing may be left to skip.

use std::collections::HashSet;
use std::io::Read;
use std::ops::Range;

use super::header::number;
use crate::media::fault::{MediaError, Result};
use crate::read_at::{ByteRange, ReadAt};

const END_MARKER: [u8; 2] = [0xff, 0xd9];
/// The head of a codestream box that runs to the end of the file.
const LAST_BOX: &[u8] = b"\0\0\0\0jp2c";

/// The tiles on the reference grid.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Grid {
    pub across: u64,
    pub down: u64,
    pub top: u64,
    pub tile_height: u64,
}

#[derive(Debug, Default)]
pub(super) struct Layout {
    /// Those that the decoder reads. A bare codestream has none.
    pub boxes: Vec<Range<u64>>,
    /// Of the main header, but for the indexes, which an excerpt would make wrong.
    pub markers: Vec<Range<u64>>,
    /// Whether the main header holds the packet headers of all tiles, so that none can be left out.
    pub is_indivisible: bool,
    pub grid: Grid,
    /// Each tile-part, with its row of tiles.
    parts: Vec<(u64, Range<u64>)>,
}

impl Layout {
    /// Also checks that every tile is there, since a decoder leaves a missing one blank.
    pub fn read_parts(&mut self, source: &dyn ReadAt, mut at: u64, end: u64) -> Result<()> {
        let (mut seen, tiles) = (HashSet::new(), self.grid.across * self.grid.down);
        while at + 12 <= end {
            let head = source.bytes(at, 12)?;
            if head[..2] != [0xff, 0x90] {
                break;
            }
            let (start, tile) = (at, number(&head[4..6]));
            at = match number(&head[6..10]) {
                // The last part may run to the end marker.
                0 if source.bytes(end - 2, 2)? == END_MARKER => end - 2,
                ..12 => return Err(MediaError::truncated()),
                length => at + length,
            };
            seen.extend((tile < tiles).then_some(tile));
            self.parts.push((tile / self.grid.across.max(1), start..at));
        }
        let is_closed = at == end || source.up_to(at, 2)? == END_MARKER;
        if at > end || !is_closed {
            return Err(MediaError::truncated());
        }
        if (seen.len() as u64) < tiles {
            return Err(MediaError::Damaged(format!(
                "it holds {} of the {tiles} tiles that its size needs",
                seen.len()
            )));
        }
        Ok(())
    }

    /// The rows of tiles that hold these rows of the reference grid.
    pub fn tile_rows(&self, rows: Range<u64>) -> Range<u64> {
        let Grid { top, tile_height, .. } = self.grid;
        rows.start.saturating_sub(top) / tile_height
            ..rows.end.saturating_sub(top).div_ceil(tile_height)
    }

    /// A file of its own, with only these rows of tiles.
    pub fn excerpt(&self, source: &dyn ReadAt, tile_rows: &Range<u64>) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let copy = |piece: &Range<u64>, bytes: &mut Vec<u8>| {
            ByteRange::new(source, piece.start, piece.end - piece.start).read_to_end(bytes)
        };
        for piece in &self.boxes {
            copy(piece, &mut bytes)?;
        }
        if !self.boxes.is_empty() {
            bytes.extend(LAST_BOX);
        }
        let parts = self.parts.iter().filter(|(row, _)| tile_rows.contains(row));
        let pieces = self.markers.iter().chain(parts.map(|(_, part)| part));
        bytes
            .reserve(pieces.clone().map(|piece| piece.end - piece.start).sum::<u64>() as usize + 2);
        for piece in pieces {
            copy(piece, &mut bytes)?;
        }
        bytes.extend(END_MARKER);
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn part(tile: u8, length: u8) -> Vec<u8> {
        vec![0xff, 0x90, 0, 10, 0, tile, 0, 0, 0, length, 0, 1, tile, tile]
    }

    #[test]
    fn an_excerpt_has_the_header_and_the_tiles_under_its_rows() {
        let parts = [part(0, 14), part(2, 14), part(1, 14), part(3, 0)];
        let file = [b"head", &parts.concat()[..], &END_MARKER].concat();
        let mut layout = Layout {
            markers: vec![0..2, 3..4],
            grid: Grid { across: 2, down: 2, top: 10, tile_height: 100 },
            ..Layout::default()
        };
        layout.read_parts(&file, 4, file.len() as u64).unwrap();
        assert_eq!(layout.tile_rows(109..111), 0..2);
        let excerpt = |rows| layout.excerpt(&file, &layout.tile_rows(rows)).unwrap();
        assert_eq!(excerpt(10..110), [b"hed", &parts[0][..], &parts[2], &END_MARKER].concat());
        assert_eq!(excerpt(110..150), [b"hed", &parts[1][..], &parts[3], &END_MARKER].concat());
    }
}
