//! Turns a request into a plan: the operations, in whole pixels, that make the image it asks for.

use super::request::{Region, Size};
use super::{Dimensions, Error, Format, Quality, Rect, Request, Service};
use crate::Version;

/// The operations that answer a request, in the order of the fields. Equal plans give equal images.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The region to cut out of the full image. It is never empty, and lies inside the image.
    pub region: Rect,
    /// The size to scale the region to.
    pub size: Dimensions,
    /// Whether to swap left and right.
    pub mirror: bool,
    /// The angle to turn clockwise by, which is less than 360.
    pub degrees: f64,
    /// The quality to reduce the colour to.
    pub quality: Quality,
    /// The file format to encode the result in.
    pub format: Format,
}

impl Plan {
    /// Returns the size of the result: the smallest frame that holds the picture when it is turned.
    #[must_use]
    pub fn frame(&self) -> Dimensions {
        /// Keeps a quarter turn from gaining a pixel by a cosine that is not quite zero.
        const TOLERANCE: f64 = 1e-6;

        let (sine, cosine) = self.degrees.to_radians().sin_cos();
        let width = f64::from(self.size.width);
        let height = f64::from(self.size.height);
        let turned_width = width * cosine.abs() + height * sine.abs();
        let turned_height = height * cosine.abs() + width * sine.abs();
        Dimensions::new(
            (turned_width - TOLERANCE).ceil() as u32,
            (turned_height - TOLERANCE).ceil() as u32,
        )
    }
}

impl Service {
    /// Checks `request` against the image and the limits, and returns the plan that answers it.
    ///
    /// # Errors
    /// When the region or size is empty, the size is too large, or the service lacks a feature.
    pub fn plan(&self, request: &Request) -> Result<Plan, Error> {
        let region = clip(request.region, self.size).ok_or(Error::EmptyRegion)?;
        let size = self.scaled_size(request, region)?;
        if size.area() == 0 {
            return Err(Error::EmptySize);
        }
        if !size.fits_in(region.size) {
            self.check_enlarging(request)?;
        }

        let Request { mirror, quality, format, .. } = *request;
        let plan = Plan { region, size, mirror, degrees: request.degrees % 360.0, quality, format };

        let frame = plan.frame();
        if !self.allows(size) || self.max_area.is_some_and(|area| frame.area() > area) {
            Err(Error::OverLimit)
        } else if frame.width.max(frame.height) > format.max_side() {
            Err(Error::OverFormat(format.max_side()))
        } else {
            Ok(plan)
        }
    }

    /// Returns the canonical form of the four URL segments that ask for `plan` (section 4.8), such
    /// as `full/max/0/default.jpg`.
    #[must_use]
    pub fn canonical(&self, version: Version, plan: &Plan) -> String {
        let Rect { x, y, size: region_size } = plan.region;
        let region = if region_size == self.size {
            "full".to_owned()
        } else {
            format!("{x},{y},{},{}", region_size.width, region_size.height)
        };

        let Dimensions { width, height } = plan.size;
        let size = match version {
            Version::V2 if plan.size == region_size => "full".to_owned(),
            Version::V2 if plan.size == self.size_for_width(plan.region, width) => {
                format!("{width},")
            }
            Version::V3 if plan.size == self.shrink_to_limits(region_size) => "max".to_owned(),
            Version::V3 if plan.size == self.grow_to_limits(region_size) => "^max".to_owned(),
            Version::V3 if !plan.size.fits_in(region_size) => format!("^{width},{height}"),
            _ => format!("{width},{height}"),
        };

        let mirror = if plan.mirror { "!" } else { "" };
        let quality = plan.quality.name();
        let extension = plan.format.extension();
        format!("{region}/{size}/{mirror}{}/{quality}.{extension}", plan.degrees)
    }

    /// Returns the size that `max` gives for the whole image.
    #[must_use]
    pub fn max_size(&self) -> Dimensions {
        self.shrink_to_limits(self.size)
    }

    /// Works out the size in pixels to which `request` asks that `region` be scaled.
    fn scaled_size(&self, request: &Request, region: Rect) -> Result<Dimensions, Error> {
        let source = region.size;
        let size = match request.size {
            Size::Max if request.may_enlarge => self.grow_to_limits(source),
            Size::Max => self.shrink_to_limits(source),
            Size::Exact(width, height) => Dimensions::new(width, height),
            Size::Width(width) => self.size_for_width(region, width),
            Size::Height(height) => scale_to_height(source, height),
            Size::Percent(percent) => {
                if percent > 100.0 {
                    self.check_enlarging(request)?;
                }
                Dimensions::new(
                    percent_of(percent, source.width),
                    percent_of(percent, source.height),
                )
            }
            Size::Confined(width, height) => {
                self.confined_size(request, source, Dimensions::new(width, height))?
            }
        };
        Ok(size)
    }

    /// Works out the size for `!w,h`: the largest that fits both `bounds` and the service's limits.
    fn confined_size(
        &self,
        request: &Request,
        source: Dimensions,
        bounds: Dimensions,
    ) -> Result<Dimensions, Error> {
        let would_enlarge = !scale_to_fit(source, bounds).fits_in(source);
        let is_strict = self.strict_sizes && request.version == Version::V3;

        let size = match self.check_enlarging(request) {
            Err(error) if would_enlarge && (is_strict || request.may_enlarge) => return Err(error),
            // The bounds are only an upper limit, so the region at its full size meets them.
            Err(_) if would_enlarge => source,
            _ => {
                let max_side = self.max_side.unwrap_or(u32::MAX);
                let limited =
                    Dimensions::new(bounds.width.min(max_side), bounds.height.min(max_side));
                scale_to_fit(source, limited)
            }
        };
        Ok(self.shrink_to_limits(size))
    }

    /// Fails unless this request may have a result that is larger than its region.
    ///
    /// In version 3 it must ask with `^`. Version 2 has no `^`, and enlarges wherever the service
    /// does.
    fn check_enlarging(&self, request: &Request) -> Result<(), Error> {
        if request.may_enlarge && !self.can_enlarge() {
            return Err(Error::Unsupported("enlarging"));
        }
        let is_wanted = request.may_enlarge || request.version == Version::V2;
        if is_wanted && self.can_enlarge() { Ok(()) } else { Err(Error::Enlarges) }
    }

    /// Works out the size for `w,`, which gives only the width.
    ///
    /// IIIF viewers ask for tiles in this way. Computing the height from a width that was itself
    /// rounded would leave a seam, so a region that is a tile gets the tile's height.
    fn size_for_width(&self, region: Rect, width: u32) -> Dimensions {
        self.tiles_covering(region)
            .map(|(_, tile_size)| tile_size)
            .find(|tile_size| tile_size.width == width)
            .unwrap_or_else(|| scale_to_width(region.size, width))
    }

    /// Returns the largest size of this shape that the service gives, which is what `^max` means.
    fn grow_to_limits(&self, size: Dimensions) -> Dimensions {
        let grown = match self.max_side {
            Some(side) if self.enlarges => scale_to_fit(size, Dimensions::new(side, side)),
            _ => size,
        };
        self.shrink_to_limits(grown)
    }

    /// Scales a size down, keeping its shape, until it is within the service's limits.
    fn shrink_to_limits(&self, mut size: Dimensions) -> Dimensions {
        let max_side = self.max_side.unwrap_or(u32::MAX);
        if size.width.max(size.height) > max_side {
            size = scale_to_fit(size, Dimensions::new(max_side, max_side));
        }

        let max_area = self.max_area.unwrap_or(u64::MAX);
        if size.area() > max_area {
            let scale = (max_area as f64 / size.area() as f64).sqrt();
            let shrink = |side: u32| ((f64::from(side) * scale) as u32).max(1);
            size = Dimensions::new(shrink(size.width), shrink(size.height));
        }
        size
    }
}

/// Returns the pixels of `region` that lie inside the image, or `None` if there are none.
fn clip(region: Region, image: Dimensions) -> Option<Rect> {
    let [x, y, width, height] = match region {
        Region::Full => return Some(image.into()),
        Region::Square => {
            let side = image.width.min(image.height);
            [(image.width - side) / 2, (image.height - side) / 2, side, side]
        }
        Region::Pixels(pixels) => pixels,
        Region::Percent([x, y, width, height]) => [
            percent_of(x, image.width),
            percent_of(y, image.height),
            percent_of(width, image.width),
            percent_of(height, image.height),
        ],
    };

    let size = Dimensions::new(
        width.min(image.width.saturating_sub(x)),
        height.min(image.height.saturating_sub(y)),
    );
    if size.area() == 0 { None } else { Some(Rect { x, y, size }) }
}

/// Returns a percentage of `length`, to the nearest pixel.
fn percent_of(percent: f64, length: u32) -> u32 {
    (percent * f64::from(length) / 100.0).round() as u32
}

/// Returns the largest size that has the shape of `source` and fits in `bounds`.
fn scale_to_fit(source: Dimensions, bounds: Dimensions) -> Dimensions {
    let by_width = scale_to_width(source, bounds.width);
    if by_width.fits_in(bounds) { by_width } else { scale_to_height(source, bounds.height) }
}

/// Returns the size that has the shape of `source` and this width.
fn scale_to_width(source: Dimensions, width: u32) -> Dimensions {
    Dimensions::new(width, in_proportion(source.height, width, source.width))
}

/// Returns the size that has the shape of `source` and this height.
fn scale_to_height(source: Dimensions, height: u32) -> Dimensions {
    Dimensions::new(in_proportion(source.width, height, source.height), height)
}

/// Returns `side * to / from`, rounded. A thin strip keeps one pixel rather than vanishing.
fn in_proportion(side: u32, to: u32, from: u32) -> u32 {
    let rounded = (u64::from(side) * u64::from(to) + u64::from(from) / 2) / u64::from(from);
    u32::try_from(rounded).unwrap_or(u32::MAX).max(1)
}
