//! Opens a pyramid for serving. Only Recto's tile index is read, and none of TIFF's directories.

use super::{INDEX_SIGNATURE, INDEX_START, Level, TileLocation, level_sizes, tile_grid};
use crate::media::error::{MAX_PIXELS, MediaError, Result, checked_size};
use crate::read_at::ReadAt;

/// The length of the tile index's header: the signature, then width, height and channels as `u32`.
const INDEX_HEADER_BYTES: usize = INDEX_SIGNATURE.len() + 12;

/// The length of one tile's entry in the index: its offset as `u64`, then its length as `u32`.
const INDEX_ENTRY_BYTES: usize = 12;

/// The longest tile that the index may claim. No real JPEG of a tile comes near it.
const MAX_TILE_BYTES: u32 = 4 << 20;

/// An open pyramid, from which tiles can be read.
pub struct Pyramid<S> {
    /// The bytes of the file.
    pub source: S,
    /// The levels, from the full size down to the smallest.
    pub levels: Vec<Level>,
    /// The samples in a pixel: 1 for grey, or 3 for colour.
    pub channels: usize,
}

impl<S: ReadAt> Pyramid<S> {
    /// Reads the tile index of a pyramid. It fails for a TIFF that Recto did not write.
    pub fn open(source: S) -> Result<Self> {
        let header = source.bytes(INDEX_START as u64, INDEX_HEADER_BYTES)?;
        let after_signature = header.strip_prefix(INDEX_SIGNATURE).ok_or_else(not_a_pyramid)?;
        let numbers = after_signature.as_chunks().0;
        let width = u32::from_le_bytes(numbers[0]);
        let height = u32::from_le_bytes(numbers[1]);
        let channels = u32::from_le_bytes(numbers[2]);
        let full_size = checked_size(width.into(), height.into(), MAX_PIXELS)?;

        let tile_count: u64 = level_sizes(full_size).map(|size| tile_grid(size).area()).sum();
        let entries_start = (INDEX_START + header.len()) as u64;
        let entries = source.bytes(entries_start, tile_count as usize * INDEX_ENTRY_BYTES)?;
        let mut locations = entries.as_chunks().0.iter().map(parse_index_entry);
        if !matches!(channels, 1 | 3) || locations.clone().any(|tile| tile.length > MAX_TILE_BYTES)
        {
            return Err(not_a_pyramid());
        }

        let mut levels = Vec::new();
        for size in level_sizes(full_size) {
            let exact = locations.by_ref().take(tile_grid(size).area() as usize).collect();
            levels.push(Level { size, padded: Vec::new(), exact });
        }

        Ok(Self { source, levels, channels: channels as usize })
    }

    /// Returns where a tile is stored, or `None` if the pyramid has no such tile.
    pub fn locate_tile(&self, tile: recto_iiif::image::Tile) -> Option<TileLocation> {
        self.levels.get(tile.level as usize)?.locate_tile(tile.column, tile.row)
    }

    /// Reads the JPEG of the tile that is stored at `location`.
    pub fn read_tile(&self, location: TileLocation) -> Result<Vec<u8>> {
        Ok(self.source.bytes(location.offset, location.length as usize)?)
    }
}

/// Parses one tile's entry in the index.
fn parse_index_entry(entry: &[u8; INDEX_ENTRY_BYTES]) -> TileLocation {
    let [offset @ .., _, _, _, _] = *entry;
    let [_, _, _, _, _, _, _, _, length @ ..] = *entry;
    TileLocation { offset: u64::from_le_bytes(offset), length: u32::from_le_bytes(length) }
}

/// Returns the error for a file whose tile index is missing or impossible.
fn not_a_pyramid() -> MediaError {
    MediaError::damaged("it is not a pyramid as Recto writes them")
}
