//! The service copy of a page: a tiled, pyramidal TIFF whose tiles are whole JPEG files, so that
//! a viewer's request is answered with stored bytes. `packages/README.md` specifies it.

mod build;
mod header;
mod read;

pub(super) use build::{memory_for, transpose, write};
pub use read::Pyramid;

use super::jpeg::Chroma;
use crate::object::Size;

/// The side of a tile.
pub const TILE: u32 = 512;
/// Where the index of exact tiles is, and how it begins.
const INDEX_START: usize = 16;
const INDEX_MARK: &[u8; 8] = b"RECTOIX1";

/// One level, upright.
#[derive(Clone, Debug)]
pub struct Level {
    pub size: Size,
    /// Row by row: where each tile is as TIFF wants it, padded to full size.
    padded: Vec<Place>,
    /// Where each tile is without padding. But for edge tiles, it is the same place.
    exact: Vec<Place>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub offset: u64,
    pub length: u32,
}

impl Level {
    fn new(size: Size) -> Self {
        let places = vec![Place::default(); grid(size).area() as usize];
        Self { size, padded: places.clone(), exact: places }
    }

    /// Where the JPEG of a tile is, at its true size.
    pub fn tile(&self, column: u32, row: u32) -> Option<Place> {
        let across = grid(self.size).width;
        self.exact
            .get((row as usize) * across as usize + column as usize)
            .filter(|_| column < across)
            .copied()
    }
}

/// As far as its two ends tell.
pub fn is_whole_jpeg(tile: &[u8]) -> bool {
    tile.starts_with(b"\xff\xd8") && tile.ends_with(b"\xff\xd9")
}

/// A picture of one tile is seen enlarged, where halved colour would show, and costs little.
pub(super) fn chroma(size: Size) -> Chroma {
    if size.width.max(size.height) <= TILE { Chroma::Full } else { Chroma::Halved }
}

/// The tiles across and down.
fn grid(size: Size) -> Size {
    Size::new(size.width.div_ceil(TILE), size.height.div_ceil(TILE))
}

/// Each level halves the one before, rounding up, until one tile holds it.
pub(super) fn level_sizes(size: Size) -> impl Iterator<Item = Size> {
    let half = |size: &Size| {
        (size.width.max(size.height) > TILE)
            .then(|| Size::new(size.width.div_ceil(2), size.height.div_ceil(2)))
    };
    std::iter::successors(Some(size), half)
}
