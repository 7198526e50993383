//! The rectangle that gives the position of a word, a line or a page.

use crate::object::{Orientation, Size};

/// A rectangle on a page, measured from the top left corner.
///
/// Its unit is that of its source: pixels, a part of an inch, or fractions of the page.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    /// The x of the left edge.
    pub left: f64,
    /// The y of the upper edge.
    pub top: f64,
    /// The x of the right edge.
    pub right: f64,
    /// The y of the lower edge.
    pub bottom: f64,
}

impl Area {
    /// Returns the smallest area that holds all the points, or `None` if it has no width or height.
    ///
    /// Points that are not finite are ignored.
    pub fn around(points: impl IntoIterator<Item = (f64, f64)>) -> Option<Self> {
        points
            .into_iter()
            .filter(|(x, y)| x.is_finite() && y.is_finite())
            .map(|(x, y)| Self { left: x, top: y, right: x, bottom: y })
            .reduce(Self::union)
            .filter(|area| area.width() > 0.0 && area.height() > 0.0)
    }

    /// Returns the area of a whole page, from the origin to the opposite `corner`.
    pub(super) fn from_origin_to(corner: (f64, f64)) -> Option<Self> {
        Self::around([corner, (0.0, 0.0)])
    }

    /// Returns the area around a list of points, such as `10,20 30,40` or `10 20 30 40`.
    pub(super) fn around_point_list(list: &str) -> Option<Self> {
        let mut numbers = list.split([',', ' ']).filter_map(|number| number.trim().parse().ok());
        Self::around(std::iter::from_fn(|| numbers.next().zip(numbers.next())))
    }

    /// Returns the distance from the left edge to the right.
    pub fn width(self) -> f64 {
        self.right - self.left
    }

    /// Returns the distance from the upper edge to the lower.
    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    /// Returns the width divided by the height.
    pub(super) fn aspect_ratio(self) -> f64 {
        self.width() / self.height()
    }

    /// Returns the smallest area that holds both areas.
    pub fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    /// Multiplies each x by `across`, and each y by `down`.
    pub(super) fn scaled(self, across: f64, down: f64) -> Self {
        let Self { left, top, right, bottom } = self;
        Self { left: left * across, top: top * down, right: right * across, bottom: bottom * down }
    }

    /// Returns the area in fractions of `page`, where 0 is its left or top and 1 its right or
    /// bottom.
    pub(super) fn as_fractions_of(self, page: Self) -> Self {
        let from_corner = Self {
            left: self.left - page.left,
            top: self.top - page.top,
            right: self.right - page.left,
            bottom: self.bottom - page.top,
        };
        from_corner.scaled(1.0 / page.width(), 1.0 / page.height())
    }

    /// Moves an area on an image stored in `orientation` to where it is on the upright image.
    ///
    /// The area must be in fractions of the image.
    pub(super) fn turned_upright(self, orientation: Orientation) -> Self {
        let mut area = self;
        if orientation.flips_columns() {
            area = Self { left: 1.0 - area.right, right: 1.0 - area.left, ..area };
        }
        if orientation.flips_rows() {
            area = Self { top: 1.0 - area.bottom, bottom: 1.0 - area.top, ..area };
        }
        if orientation.transposes() {
            area = Self { left: area.top, top: area.left, right: area.bottom, bottom: area.right };
        }
        area
    }

    /// Rounds the area to whole pixels, at least one each way, and clips it to `canvas`.
    ///
    /// Returns `None` if nothing of it lies on the canvas.
    pub(super) fn rounded_within(self, canvas: Self) -> Option<Self> {
        let right = self.right.max(self.left + 1.0);
        let bottom = self.bottom.max(self.top + 1.0);
        let corners = [(self.left, self.top), (right, bottom)];
        Self::around(corners.map(|(x, y)| {
            (x.round().clamp(0.0, canvas.right), y.round().clamp(0.0, canvas.bottom))
        }))
    }

    /// Returns x, y, width and height in whole pixels. The width and height are at least 1.
    pub fn xywh(self) -> [u32; 4] {
        [self.left, self.top, self.width().max(1.0), self.height().max(1.0)]
            .map(|number| number as u32)
    }
}

impl From<Size> for Area {
    /// Returns the area of a whole image, in pixels.
    fn from(size: Size) -> Self {
        Self { left: 0.0, top: 0.0, right: size.width.into(), bottom: size.height.into() }
    }
}
