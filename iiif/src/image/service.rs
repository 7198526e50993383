//! Describes what the service of one image offers: its pyramid of tiles and its size limits.

use super::{Dimensions, Format, Plan, Quality, Rect};

/// The image service of one image.
///
/// Level 0 is the full image. Each further level halves both sides, rounding up, until one
/// tile holds the whole picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Service {
    /// The size of the full image.
    pub(super) size: Dimensions,
    /// The width and height of a whole tile.
    pub(super) tile_side: u32,
    /// The longest side that a result may have.
    pub(super) max_side: Option<u32>,
    /// The most pixels that a result may have.
    pub(super) max_area: Option<u64>,
    /// Whether results may be larger than their region. It counts only together with limits.
    pub(super) enlarges: bool,
    /// Whether version 3 refuses `!w,h` with a box that is larger than the region.
    pub(super) strict_sizes: bool,
}

/// The position of a tile in the pyramid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tile {
    /// The tile's level. Its scale factor is two to this power.
    pub level: u32,
    /// How many tiles are to the left of this one.
    pub column: u32,
    /// How many tiles are above this one.
    pub row: u32,
}

impl Service {
    /// Returns a service without limits, for an image of `size` in square tiles of `tile_side`.
    ///
    /// A zero in either counts as one pixel.
    #[must_use]
    pub fn new(size: Dimensions, tile_side: u32) -> Self {
        Self {
            size: Dimensions::new(size.width.max(1), size.height.max(1)),
            tile_side: tile_side.max(1),
            max_side: None,
            max_area: None,
            enlarges: false,
            strict_sizes: false,
        }
    }

    /// Limits each side and the area of a result. A whole tile is always allowed.
    #[must_use]
    pub fn with_limits(self, max_side: u32, max_area: u64) -> Self {
        Self {
            max_side: Some(max_side.max(self.tile_side)),
            max_area: Some(max_area.max(u64::from(self.tile_side).pow(2))),
            ..self
        }
    }

    /// Offers sizes larger than the region, up to the limits. Without limits it has no effect.
    #[must_use]
    pub fn with_enlarging(self, enlarges: bool) -> Self {
        Self { enlarges, ..self }
    }

    /// Makes version 3 refuse `!w,h` with a box larger than the region, as the official validator
    /// expects.
    ///
    /// By default the region is returned at its full size, as the specification says.
    #[must_use]
    pub fn with_strict_sizes(self, strict_sizes: bool) -> Self {
        Self { strict_sizes, ..self }
    }

    /// Returns the size of each level, starting with the full image.
    pub fn levels(&self) -> impl Iterator<Item = Dimensions> + use<> {
        let tile = Dimensions::new(self.tile_side, self.tile_side);
        std::iter::successors(Some(self.size), move |level| {
            if level.fits_in(tile) { None } else { Some(level.reduced(2)) }
        })
    }

    /// Returns the tile that is exactly the answer to `plan`, if there is one.
    ///
    /// Tiles are JPEG files in full colour that are neither mirrored nor turned.
    #[must_use]
    pub fn tile(&self, plan: &Plan) -> Option<Tile> {
        let is_unaltered = !plan.mirror
            && plan.degrees == 0.0
            && plan.format == Format::Jpg
            && matches!(plan.quality, Quality::Default | Quality::Color);
        if !is_unaltered {
            return None;
        }

        self.tiles_covering(plan.region).find(|(_, size)| *size == plan.size).map(|(tile, _)| tile)
    }

    /// Returns the tiles that cover exactly `region` of the full image, each with its size.
    ///
    /// The finest comes first. There can be several, as a corner of the image can be a whole tile
    /// at several levels.
    pub(super) fn tiles_covering(
        &self,
        region: Rect,
    ) -> impl Iterator<Item = (Tile, Dimensions)> + use<> {
        let Self { size, tile_side, .. } = *self;
        self.levels().zip(0..u32::BITS).filter_map(move |(_, level)| {
            let tile_length = u64::from(tile_side) << level;
            let column = tile_index(region.x, region.size.width, size.width, tile_length)?;
            let row = tile_index(region.y, region.size.height, size.height, tile_length)?;
            Some((Tile { level, column, row }, region.size.reduced(1 << level)))
        })
    }

    /// Returns whether the service offers results that are larger than their region.
    pub(super) fn can_enlarge(&self) -> bool {
        self.enlarges && self.max_side.is_some()
    }

    /// Returns whether a result of this size is within the limits.
    pub(super) fn allows(&self, size: Dimensions) -> bool {
        self.max_side.is_none_or(|max| size.width.max(size.height) <= max)
            && self.max_area.is_none_or(|max| size.area() <= max)
    }
}

/// Returns the column or row of the tile that covers exactly `length` pixels from `start`.
///
/// All are measured along one side of the full image, of which a tile covers `tile_length` pixels.
/// The last tile ends with the image.
fn tile_index(start: u32, length: u32, image_length: u32, tile_length: u64) -> Option<u32> {
    let remaining = u64::from(image_length.checked_sub(start)?);
    let start = u64::from(start);
    if !start.is_multiple_of(tile_length) || u64::from(length) != tile_length.min(remaining) {
        return None;
    }
    Some((start / tile_length) as u32)
}
