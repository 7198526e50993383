//! Sizes and rectangles in whole pixels.

use serde::Serialize;

/// A width and a height in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Dimensions {
    /// The width in pixels.
    pub width: u32,
    /// The height in pixels.
    pub height: u32,
}

impl Dimensions {
    /// Returns a size of `width` by `height`.
    #[must_use]
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    /// Returns the number of pixels.
    #[must_use]
    pub fn area(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    /// Divides both sides by `factor`, rounding up.
    pub(crate) fn reduced(self, factor: u32) -> Self {
        Self::new(self.width.div_ceil(factor), self.height.div_ceil(factor))
    }

    /// Returns whether neither side is longer than the same side of `other`.
    pub(crate) fn fits_in(self, other: Self) -> bool {
        self.width <= other.width && self.height <= other.height
    }
}

/// A rectangle in an image, measured in pixels from the image's top left corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rect {
    /// The left edge.
    pub x: u32,
    /// The top edge.
    pub y: u32,
    /// The rectangle's width and height.
    pub size: Dimensions,
}

impl From<Dimensions> for Rect {
    fn from(size: Dimensions) -> Self {
        Self { x: 0, y: 0, size }
    }
}
