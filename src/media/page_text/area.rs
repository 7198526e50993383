//! A rectangle on a page.

use crate::object::{Orientation, Size};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    /// The smallest that holds the points, if it has an extent.
    pub fn around(points: impl IntoIterator<Item = (f64, f64)>) -> Option<Self> {
        let points = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite());
        let each = points.map(|(x, y)| Self { left: x, top: y, right: x, bottom: y });
        each.reduce(Self::union).filter(|area| area.width() > 0.0 && area.height() > 0.0)
    }

    /// Around the points of a list such as `10,20 30,40`, with commas or spaces between its numbers.
    pub(super) fn of_list(list: &str) -> Option<Self> {
        let mut numbers = list.split([',', ' ']).filter_map(|number| number.trim().parse().ok());
        Self::around(std::iter::from_fn(|| numbers.next().zip(numbers.next())))
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub(super) fn aspect(self) -> f64 {
        self.width() / self.height()
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    pub(super) fn scaled(self, across: f64, down: f64) -> Self {
        let Self { left, top, right, bottom } = self;
        Self { left: left * across, top: top * down, right: right * across, bottom: bottom * down }
    }

    /// As shares of `page`, from its corner.
    pub(super) fn within(self, page: Self) -> Self {
        let (left, right) = (self.left - page.left, self.right - page.left);
        let (top, bottom) = (self.top - page.top, self.bottom - page.top);
        Self { left, top, right, bottom }.scaled(1.0 / page.width(), 1.0 / page.height())
    }

    /// For shares of a picture that is stored in `orientation`.
    pub(super) fn upright(self, orientation: Orientation) -> Self {
        let flipped =
            |flips, from: f64, to: f64| if flips { (1.0 - to, 1.0 - from) } else { (from, to) };
        let across = flipped(orientation.flips_columns(), self.left, self.right);
        let down = flipped(orientation.flips_rows(), self.top, self.bottom);
        let ((left, right), (top, bottom)) =
            if orientation.transposes() { (down, across) } else { (across, down) };
        Self { left, top, right, bottom }
    }

    /// Rounded and clipped. None if nothing of it lies on the canvas.
    pub(super) fn in_pixels_of(self, canvas: Self) -> Option<Self> {
        let clip = |x: f64, y: f64| {
            (x.round().clamp(0.0, canvas.right), y.round().clamp(0.0, canvas.bottom))
        };
        let (right, bottom) = (self.right.max(self.left + 1.0), self.bottom.max(self.top + 1.0));
        Self::around([clip(self.left, self.top), clip(right, bottom)])
    }

    /// Its corner and size, in whole pixels.
    pub fn xywh(self) -> [u32; 4] {
        [self.left, self.top, self.width().max(1.0), self.height().max(1.0)]
            .map(|number| number as u32)
    }
}

impl From<Size> for Area {
    fn from(size: Size) -> Self {
        Self { left: 0.0, top: 0.0, right: size.width.into(), bottom: size.height.into() }
    }
}
