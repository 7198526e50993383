//! Lowers a request to operations in whole pixels.

use super::request::{Region, Size};
use super::{Dimensions, Error, Format, Quality, Rect, Request, Service};

/// What to do, in this order, to answer a request. Equal plans give equal images.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Plan {
    /// Cut this out of the full image. It is never empty, and lies inside the image.
    pub region: Rect,
    /// Scale it to this.
    pub size: Dimensions,
    /// Swap left and right.
    pub mirror: bool,
    /// Turn clockwise by 0, 90, 180 or 270 degrees.
    pub degrees: u16,
    /// Reduce the colour to this.
    pub quality: Quality,
    /// Encode as this.
    pub format: Format,
}

impl Service {
    /// Checks `request` against the image and the limits.
    ///
    /// # Errors
    /// When the region or size is empty, the size is too large, or the service lacks a feature.
    pub fn plan(&self, request: &Request) -> Result<Plan, Error> {
        let region = clip(request.region, self.size).ok_or(Error::EmptyRegion)?;
        let size = self.scale(request, region)?;
        if size.area() == 0 {
            return Err(Error::EmptySize);
        }
        if !size.fits_in(region.size) {
            return Err(enlarging(request));
        }
        if !self.allows(size) {
            return Err(Error::OverLimit);
        }
        if request.degrees % 90.0 != 0.0 {
            return Err(Error::Unsupported("rotation by other than quarter turns"));
        }
        Ok(Plan {
            region,
            size,
            mirror: request.mirror,
            degrees: request.degrees as u16 % 360,
            quality: request.quality,
            format: request.format,
        })
    }

    /// The canonical form of the four segments that ask for `plan` (section 4.8).
    #[must_use]
    pub fn canonical(&self, plan: &Plan) -> String {
        let Rect { x, y, size } = plan.region;
        let region = if size == self.size {
            "full".to_owned()
        } else {
            format!("{x},{y},{},{}", size.width, size.height)
        };
        let scaled = if plan.size == self.shrink_to_limits(size) {
            "max".to_owned()
        } else {
            format!("{},{}", plan.size.width, plan.size.height)
        };
        let mirror = if plan.mirror { "!" } else { "" };
        let (quality, extension) = (plan.quality.name(), plan.format.extension());
        format!("{region}/{scaled}/{mirror}{}/{quality}.{extension}", plan.degrees)
    }

    /// The size that `max` gives for the whole image.
    #[must_use]
    pub fn max_size(&self) -> Dimensions {
        self.shrink_to_limits(self.size)
    }

    fn scale(&self, request: &Request, region: Rect) -> Result<Dimensions, Error> {
        let source = region.size;
        Ok(match request.size {
            Size::Max => self.shrink_to_limits(source),
            Size::Exact(width, height) => Dimensions::new(width, height),
            // Viewers ask for tiles by width alone. Computing the height from a width that was
            // itself rounded would leave a seam, so a tile keeps its own height.
            Size::Width(width) => self
                .tiles_covering(region)
                .map(|(_, size)| size)
                .find(|size| size.width == width)
                .unwrap_or_else(|| with_width(source, width)),
            Size::Height(height) => with_height(source, height),
            Size::Percent(percent) if percent > 100.0 => return Err(enlarging(request)),
            Size::Percent(percent) => {
                let side = |side: u32| (f64::from(side) * percent / 100.0).round() as u32;
                Dimensions::new(side(source.width), side(source.height))
            }
            Size::Confined(width, height) => {
                let fitted = confine(source, Dimensions::new(width, height));
                if fitted.fits_in(source) {
                    self.shrink_to_limits(fitted)
                } else if self.strict_sizes || request.may_enlarge {
                    return Err(enlarging(request));
                } else {
                    self.shrink_to_limits(source)
                }
            }
        })
    }

    fn shrink_to_limits(&self, mut size: Dimensions) -> Dimensions {
        if let Some(side) = self.max_side.filter(|side| size.width.max(size.height) > *side) {
            size = confine(size, Dimensions::new(side, side));
        }
        if let Some(area) = self.max_area.filter(|area| size.area() > *area) {
            let scale = (area as f64 / size.area() as f64).sqrt();
            let side = |side: u32| ((f64::from(side) * scale) as u32).max(1);
            size = Dimensions::new(side(size.width), side(size.height));
        }
        size
    }
}

fn enlarging(request: &Request) -> Error {
    if request.may_enlarge { Error::Unsupported("enlarging") } else { Error::Enlarges }
}

fn clip(region: Region, image: Dimensions) -> Option<Rect> {
    let [x, y, width, height] = match region {
        Region::Full => return Some(image.into()),
        Region::Square => {
            let side = image.width.min(image.height);
            [(image.width - side) / 2, (image.height - side) / 2, side, side]
        }
        Region::Pixels(pixels) => pixels,
        Region::Percent([x, y, width, height]) => {
            let of = |percent: f64, side: u32| (percent * f64::from(side) / 100.0).round() as u32;
            let (across, down) = (image.width, image.height);
            [of(x, across), of(y, down), of(width, across), of(height, down)]
        }
    };
    let size = Dimensions::new(
        width.min(image.width.saturating_sub(x)),
        height.min(image.height.saturating_sub(y)),
    );
    (size.area() > 0).then_some(Rect { x, y, size })
}

/// The largest size of the shape of `source` inside `frame`.
fn confine(source: Dimensions, frame: Dimensions) -> Dimensions {
    let by_width = with_width(source, frame.width);
    if by_width.fits_in(frame) { by_width } else { with_height(source, frame.height) }
}

fn with_width(source: Dimensions, width: u32) -> Dimensions {
    Dimensions::new(width, in_proportion(source.height, width, source.width))
}

fn with_height(source: Dimensions, height: u32) -> Dimensions {
    Dimensions::new(in_proportion(source.width, height, source.height), height)
}

/// `side * to / from`, rounded. A thin strip keeps one pixel rather than vanishing.
fn in_proportion(side: u32, to: u32, from: u32) -> u32 {
    let exact = (u64::from(side) * u64::from(to) + u64::from(from) / 2) / u64::from(from);
    u32::try_from(exact).unwrap_or(u32::MAX).max(1)
}
