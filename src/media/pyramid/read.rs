//! Opens a pyramid for serving.

use super::{INDEX_MARK, INDEX_START, Level, Place, grid, level_sizes};
use crate::media::fault::{MAX_PIXELS, MediaError, Result, checked_size};
use crate::read_at::ReadAt;

/// No JPEG of a tile comes near this.
const MAX_TILE_BYTES: u32 = 4 << 20;

pub struct Pyramid<S> {
    pub source: S,
    /// The full size first.
    pub levels: Vec<Level>,
    /// 1 or 3.
    pub channels: usize,
}

impl<S: ReadAt> Pyramid<S> {
    pub fn open(source: S) -> Result<Self> {
        let head = source.bytes(INDEX_START as u64, INDEX_MARK.len() + 12)?;
        let numbers = head.strip_prefix(INDEX_MARK).ok_or_else(foreign)?.as_chunks().0;
        let [width, height, channels] = [0, 1, 2].map(|index| u32::from_le_bytes(numbers[index]));
        let size = checked_size(width.into(), height.into(), MAX_PIXELS)?;
        let tiles: u64 = level_sizes(size).map(|size| grid(size).area()).sum();
        let index = source.bytes((INDEX_START + head.len()) as u64, tiles as usize * 12)?;
        let place = |[offset @ .., a, b, c, d]: &[u8; 12]| Place {
            offset: u64::from_le_bytes(*offset),
            length: u32::from_le_bytes([*a, *b, *c, *d]),
        };
        let mut places = index.as_chunks().0.iter().map(place);
        if !matches!(channels, 1 | 3) || places.clone().any(|place| place.length > MAX_TILE_BYTES) {
            return Err(foreign());
        }
        let level = |size| Level {
            size,
            padded: Vec::new(),
            exact: places.by_ref().take(grid(size).area() as usize).collect(),
        };
        Ok(Self {
            levels: level_sizes(size).map(level).collect(),
            source,
            channels: channels as usize,
        })
    }

    pub fn place(&self, tile: recto_iiif::image::Tile) -> Option<Place> {
        self.levels.get(tile.level as usize)?.tile(tile.column, tile.row)
    }

    pub fn read(&self, place: Place) -> Result<Vec<u8>> {
        Ok(self.source.bytes(place.offset, place.length as usize)?)
    }
}

fn foreign() -> MediaError {
    MediaError::damaged("it is not a pyramid as Recto writes them")
}
