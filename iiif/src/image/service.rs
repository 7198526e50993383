//! What one image offers: its pyramid of tiles and its size limits.

use super::{Dimensions, Format, Plan, Quality, Rect};

/// The image service of one image.
///
/// Level 0 is the full image. Each further level halves both sides, rounding up, until one
/// tile holds the whole picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Service {
    pub(super) size: Dimensions,
    pub(super) tile_side: u32,
    pub(super) max_side: Option<u32>,
    pub(super) max_area: Option<u64>,
    pub(super) enlarges: bool,
    pub(super) strict_sizes: bool,
}

/// The place of a tile in the pyramid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tile {
    /// The scale factor is two to this power.
    pub level: u32,
    /// Tiles to the left of this one.
    pub column: u32,
    /// Tiles above this one.
    pub row: u32,
}

impl Service {
    /// A service without limits, for an image of `size` in square tiles of `tile_side`.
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

    /// In version 3, refuses `!w,h` with a box larger than the region, as the official validator expects.
    /// The specification returns the region at its own size, which is the default.
    #[must_use]
    pub fn with_strict_sizes(self, strict_sizes: bool) -> Self {
        Self { strict_sizes, ..self }
    }

    /// The size of each level, the full image first.
    pub fn levels(&self) -> impl Iterator<Item = Dimensions> + use<> {
        let tile = Dimensions::new(self.tile_side, self.tile_side);
        std::iter::successors(Some(self.size), move |level| {
            (!level.fits_in(tile)).then(|| level.reduced(2))
        })
    }

    /// The tile that is exactly the answer to `plan`, if there is one.
    #[must_use]
    pub fn tile(&self, plan: &Plan) -> Option<Tile> {
        let untouched = !plan.mirror
            && plan.degrees == 0.0
            && plan.format == Format::Jpg
            && matches!(plan.quality, Quality::Default | Quality::Color);
        self.tiles_covering(plan.region)
            .find(|(_, size)| untouched && *size == plan.size)
            .map(|(tile, _)| tile)
    }

    /// The tiles, finest first, whose region of the full image is `region`, with their sizes.
    /// A corner of the image can be a whole tile at several levels.
    pub(super) fn tiles_covering(
        &self,
        region: Rect,
    ) -> impl Iterator<Item = (Tile, Dimensions)> + use<> {
        let Self { size, tile_side, .. } = *self;
        self.levels().zip(0..u32::BITS).filter_map(move |(_, level)| {
            let span = u64::from(tile_side) << level;
            let index = |start: u32, extent: u32, whole: u32| {
                let rest = u64::from(whole.checked_sub(start)?);
                (u64::from(start).is_multiple_of(span) && u64::from(extent) == span.min(rest))
                    .then(|| (u64::from(start) / span) as u32)
            };
            let column = index(region.x, region.size.width, size.width)?;
            let row = index(region.y, region.size.height, size.height)?;
            Some((Tile { level, column, row }, region.size.reduced(1 << level)))
        })
    }

    pub(super) fn can_enlarge(&self) -> bool {
        self.enlarges && self.max_side.is_some()
    }

    pub(super) fn allows(&self, size: Dimensions) -> bool {
        self.max_side.is_none_or(|max| size.width.max(size.height) <= max)
            && self.max_area.is_none_or(|max| size.area() <= max)
    }
}
