//! Lowers a request to operations in whole pixels.

use super::request::{Region, Size};
use super::{Dimensions, Error, Format, Quality, Rect, Request, Service};
use crate::Version;

/// What to do, in this order, to answer a request. Equal plans give equal images.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// Cut this out of the full image. It is never empty, and lies inside the image.
    pub region: Rect,
    /// Scale it to this.
    pub size: Dimensions,
    /// Swap left and right.
    pub mirror: bool,
    /// Turn clockwise by this, which is less than 360.
    pub degrees: f64,
    /// Reduce the colour to this.
    pub quality: Quality,
    /// Encode as this.
    pub format: Format,
}

impl Plan {
    /// The size of the result: the smallest frame that holds the picture when it is turned.
    #[must_use]
    pub fn frame(&self) -> Dimensions {
        let (sine, cosine) = self.degrees.to_radians().sin_cos();
        // A quarter turn must not gain a pixel from a cosine that is not quite zero.
        let side = |along: u32, across: u32| {
            (f64::from(along) * cosine.abs() + f64::from(across) * sine.abs() - 1e-6).ceil() as u32
        };
        let Dimensions { width, height } = self.size;
        Dimensions::new(side(width, height), side(height, width))
    }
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

    /// The canonical form of the four segments that ask for `plan` (section 4.8).
    #[must_use]
    pub fn canonical(&self, version: Version, plan: &Plan) -> String {
        let Rect { x, y, size } = plan.region;
        let region = if size == self.size {
            "full".to_owned()
        } else {
            format!("{x},{y},{},{}", size.width, size.height)
        };
        let Dimensions { width, height } = plan.size;
        let scaled = match version {
            Version::V2 if plan.size == size => "full".to_owned(),
            Version::V2 if plan.size == self.with_width(plan.region, width) => format!("{width},"),
            Version::V3 if plan.size == self.shrink_to_limits(size) => "max".to_owned(),
            Version::V3 if plan.size == self.grow_to_limits(size) => "^max".to_owned(),
            Version::V3 if !plan.size.fits_in(size) => format!("^{width},{height}"),
            _ => format!("{width},{height}"),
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
            Size::Max if request.may_enlarge => self.grow_to_limits(source),
            Size::Max => self.shrink_to_limits(source),
            Size::Exact(width, height) => Dimensions::new(width, height),
            Size::Width(width) => self.with_width(region, width),
            Size::Height(height) => with_height(source, height),
            Size::Percent(percent) => {
                if percent > 100.0 {
                    self.check_enlarging(request)?;
                }
                let side = |side: u32| (f64::from(side) * percent / 100.0).round() as u32;
                Dimensions::new(side(source.width), side(source.height))
            }
            Size::Confined(width, height) => {
                let most = self.max_side.unwrap_or(u32::MAX);
                let frame = Dimensions::new(width, height);
                let within = confine(source, Dimensions::new(width.min(most), height.min(most)));
                let is_strict = self.strict_sizes && request.version == Version::V3;
                self.shrink_to_limits(match self.check_enlarging(request) {
                    Err(error) if !confine(source, frame).fits_in(source) => {
                        if is_strict || request.may_enlarge {
                            return Err(error);
                        }
                        source
                    }
                    _ => within,
                })
            }
        })
    }

    /// Version 2 has no `^`, and enlarges wherever the service does.
    fn check_enlarging(&self, request: &Request) -> Result<(), Error> {
        match (request.may_enlarge, self.can_enlarge()) {
            (true, false) => Err(Error::Unsupported("enlarging")),
            (asks, true) if asks || request.version == Version::V2 => Ok(()),
            _ => Err(Error::Enlarges),
        }
    }

    /// Viewers ask for tiles by width alone. Computing the height from a width that was itself
    /// rounded would leave a seam, so a tile keeps its own height.
    fn with_width(&self, region: Rect, width: u32) -> Dimensions {
        let mut tiles = self.tiles_covering(region).map(|(_, size)| size);
        tiles.find(|size| size.width == width).unwrap_or_else(|| with_width(region.size, width))
    }

    fn grow_to_limits(&self, size: Dimensions) -> Dimensions {
        let side = self.max_side.filter(|_| self.enlarges);
        self.shrink_to_limits(side.map_or(size, |side| confine(size, Dimensions::new(side, side))))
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
