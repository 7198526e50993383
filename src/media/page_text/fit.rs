//! Scales the positions of words from the units of their file to the pixels of a canvas.
//!
//! OCR may have run on another size of the image, may measure in other units than pixels, and may
//! have ignored the master's orientation. So each area is first taken as fractions of its page.

use super::{Area, PageText};
use crate::object::{ImageFacts, Orientation, Size};

/// How far right the words may reach, in page widths, before the stated width is disbelieved.
const MAX_OVERHANG: f64 = 1.5;

/// The least [`shape_difference`] that counts as another shape. It is about 10%.
const SHAPE_TOLERANCE: f64 = 0.1;

impl PageText {
    /// Scales the words' areas to the pixels of `canvas`, which shows an upright image of `image`
    /// pixels.
    ///
    /// `master` gives the resolution and the orientation. Returns false if the text seems to be of
    /// a page of another shape, or if the size of its page cannot be found. In the first case the
    /// words are scaled all the same, and in the second they lose their areas.
    pub fn fit_to_canvas(
        &mut self,
        canvas: Size,
        image: Size,
        master: Option<&ImageFacts>,
    ) -> bool {
        let canvas_area = Area::from(canvas);
        let orientation =
            master.and_then(|master| master.orientation).unwrap_or(Orientation::UPRIGHT);
        let words_area =
            self.lines.iter().flatten().filter_map(|word| word.area).reduce(Area::union);
        let page =
            self.credible_extent(words_area).or(self.image_in_units(image, master, orientation));

        // OCR that ignored the master's orientation has read the image as it is stored.
        let is_as_stored = orientation.transposes()
            && page.is_some_and(|page| {
                shape_difference(page, image.transposed()) < shape_difference(page, image)
            });

        for word in self.lines.iter_mut().flatten() {
            word.area = word.area.zip(page).and_then(|(area, page)| {
                let mut fractions = area.as_fractions_of(page);
                if is_as_stored {
                    fractions = fractions.turned_upright(orientation);
                }
                fractions.scaled(canvas_area.right, canvas_area.bottom).rounded_within(canvas_area)
            });
        }
        self.extent = Some(canvas_area);
        self.units_per_inch = None;

        let has_same_shape = page.is_some_and(|page| {
            shape_difference(page, image).min(shape_difference(page, canvas)) < SHAPE_TOLERANCE
        });
        words_area.is_none() || is_as_stored || has_same_shape
    }

    /// Returns the page's stated extent, unless `words_area` reaches far beyond it.
    ///
    /// Some programs state the page in pixels, and its words in another unit.
    fn credible_extent(&self, words_area: Option<Area>) -> Option<Area> {
        let extent = self.extent?;
        let holds_words = words_area.is_none_or(|words| words.right < extent.right * MAX_OVERHANG);
        if holds_words { Some(extent) } else { None }
    }

    /// Returns the whole image in the units of the words.
    ///
    /// Returns `None` if those are not pixels and the master states no resolution.
    fn image_in_units(
        &self,
        image: Size,
        master: Option<&ImageFacts>,
        orientation: Orientation,
    ) -> Option<Area> {
        let Some(units_per_inch) = self.units_per_inch else {
            return Some(Area::from(image));
        };

        let (mut dpi_across, mut dpi_down) = master?.resolution?.dpi()?;
        if orientation.transposes() {
            std::mem::swap(&mut dpi_across, &mut dpi_down);
        }
        Some(Area::from(image).scaled(units_per_inch / dpi_across, units_per_inch / dpi_down))
    }
}

/// Returns how much the proportions of `page` and `size` differ, which is 0 if they are the same.
fn shape_difference(page: Area, size: Size) -> f64 {
    (page.aspect_ratio() / Area::from(size).aspect_ratio()).ln().abs()
}
