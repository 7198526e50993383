//! Writes and reads pyramids, the derivatives from which all images are served.
//!
//! A pyramid is a tiled TIFF that has an image at several sizes, its levels. Each tile is a whole
//! JPEG file, so an IIIF viewer's request for a tile is answered with stored bytes.
//!
//! TIFF wants every tile at full size, while IIIF wants the tiles at the right and bottom edges
//! cut to the image. An edge tile is therefore stored twice. TIFF's tags point at the *padded*
//! tiles, and Recto's tile index points at the *exact* ones. `packages/README.md` specifies the
//! file.

mod build;
mod header;
mod pixels;
mod read;

pub(super) use build::{memory_for, write};
pub(super) use pixels::{reverse_pixels, transpose};
pub use read::Pyramid;

use super::jpeg::Chroma;
use crate::object::Size;

/// The width and height of a full tile, in pixels.
pub const TILE_SIZE: u32 = 512;

/// The offset in the file at which the tile index begins.
const INDEX_START: usize = 16;

/// The first bytes of the tile index.
const INDEX_SIGNATURE: &[u8; 8] = b"RECTOIX1";

/// One level of a pyramid: the upright image at one size, and where its tiles are stored.
#[derive(Clone, Debug)]
pub struct Level {
    /// The size in pixels.
    pub size: Size,
    /// Where each tile is stored padded to full size, row by row.
    ///
    /// Only writing needs this, so it is empty in a pyramid that was opened for reading.
    padded: Vec<TileLocation>,
    /// Where each tile is stored without padding, row by row.
    ///
    /// Only an edge tile's location differs from that in `padded`.
    exact: Vec<TileLocation>,
}

/// Where the JPEG of one tile lies in a pyramid's file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TileLocation {
    /// The number of bytes in the file before the tile.
    pub offset: u64,
    /// The length of the tile in bytes.
    pub length: u32,
}

impl Level {
    /// Creates a level whose tiles have not been written yet.
    fn new(size: Size) -> Self {
        let locations = vec![TileLocation::default(); tile_grid(size).area() as usize];
        Self { size, padded: locations.clone(), exact: locations }
    }

    /// Returns where a tile is stored without padding, or `None` if the level has no such tile.
    pub fn locate_tile(&self, column: u32, row: u32) -> Option<TileLocation> {
        let columns = tile_grid(self.size).width;
        if column >= columns {
            return None;
        }
        self.exact.get(row as usize * columns as usize + column as usize).copied()
    }
}

/// Returns whether `tile` begins and ends with the markers of a JPEG. Nothing else is checked.
pub fn is_whole_jpeg(tile: &[u8]) -> bool {
    const START_OF_IMAGE: &[u8] = b"\xff\xd8";
    const END_OF_IMAGE: &[u8] = b"\xff\xd9";
    tile.starts_with(START_OF_IMAGE) && tile.ends_with(END_OF_IMAGE)
}

/// Returns the colour resolution of the JPEGs that are made from an image of `size`.
///
/// An image that fits in one tile keeps its full colour resolution. That costs little, and such an
/// image is seen enlarged, where halved colour would show.
pub(super) fn chroma_for(size: Size) -> Chroma {
    if fits_one_tile(size) { Chroma::Full } else { Chroma::Halved }
}

/// Returns the size of each level for an image of `size`, the largest first.
///
/// Each level halves the one before, rounding up, until it fits in one tile: 1025 x 600 gives 1025
/// x 600, 513 x 300 and 257 x 150.
pub(super) fn level_sizes(size: Size) -> impl Iterator<Item = Size> {
    std::iter::successors(Some(size), |&size| {
        if fits_one_tile(size) {
            return None;
        }
        Some(Size::new(size.width.div_ceil(2), size.height.div_ceil(2)))
    })
}

/// Returns how many tiles across and down cover an image of `size`.
fn tile_grid(size: Size) -> Size {
    Size::new(size.width.div_ceil(TILE_SIZE), size.height.div_ceil(TILE_SIZE))
}

/// Returns whether a single tile covers an image of `size`.
fn fits_one_tile(size: Size) -> bool {
    size.width.max(size.height) <= TILE_SIZE
}
