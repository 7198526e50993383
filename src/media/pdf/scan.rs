//! Tells whether a PDF page is a scan, and at what resolution, by going through its drawing
//! operations without rendering them. On the way it checks the page's images for damage.

use hayro::hayro_interpret::font::GlyphRun;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, Paint, SoftMask,
};
use hayro::hayro_syntax::object::Stream;
use hayro::hayro_syntax::page::Page;
use hayro::kurbo::BezPath;

use super::{TYPESET_SCALE, damage};
use crate::media::error::{MediaError, Result};

/// The most visible glyphs that a scan may have over it. A library's stamp or a page number does
/// not make it a typeset page.
const MAX_GLYPHS_ON_SCAN: usize = 200;
/// The lowest scale of a scan with type over it, which is 150 pixels to the inch. Type over a
/// coarser image is a title page with a background.
const MIN_SCALE_UNDER_TYPE: f64 = 150.0 / 72.0;
/// The fewest pixels along the longer side of a scan. An image with fewer is a background colour or
/// a logo that has been stretched.
const MIN_SCAN_SIDE: f64 = 200.0;
/// The share of a page that images must cover to be a scan in spite of paths or a little type.
const MIN_SCAN_COVERAGE: f64 = 0.5;
/// The share of a typeset page that images must cover for their resolution to count.
const MIN_ILLUSTRATION_COVERAGE: f64 = 0.3;
/// The share of a page above which an image is taken to hide all that was drawn before it.
const HIDING_COVERAGE: f64 = 0.9;

/// Returns the scale of a page's scan in pixels to the point, or `None` for a typeset page. Fails
/// if an image on the page is damaged.
///
/// A typeset page counts as a scan if much of it is an image that is finer than type needs.
pub fn scan_scale(page: &Page<'_>) -> Result<Option<f64>> {
    let (width, height) = page.render_dimensions();
    let mut contents =
        PageContents { page_area: f64::from(width * height), ..PageContents::default() };
    super::interpret(page, &mut contents);
    if let Some(error) = contents.first_error {
        return Err(error);
    }

    let longer_side = f64::from(width.max(height));
    Ok(contents.finest_scale().filter(|&scale| contents.is_scan(scale, longer_side)))
}

/// A device that records what a page draws.
#[derive(Default)]
struct PageContents {
    /// The area of the page in square points.
    page_area: f64,
    images: Vec<PlacedImage>,
    /// The number of glyphs that can be seen.
    visible_glyphs: usize,
    /// Whether any lines or shapes can be seen.
    has_paths: bool,
    /// The error for the first image that is damaged.
    first_error: Option<MediaError>,
}

/// An image as it is drawn on a page.
struct PlacedImage {
    /// The share of the page that it covers, where 1 is the whole page.
    coverage: f64,
    /// Its pixels to the point, or those of its mask if that has more.
    scale: f64,
}

impl PageContents {
    /// Returns the share of the page that its images cover, counting overlaps more than once.
    fn coverage(&self) -> f64 {
        self.images.iter().map(|image| image.coverage).sum()
    }

    /// Returns the highest scale among the images, apart from those that are much smaller than the
    /// average. A scan may come in strips, or as a sharp mask over a soft background.
    fn finest_scale(&self) -> Option<f64> {
        let min_coverage = self.coverage() / self.images.len() as f64 / 4.0;

        self.images
            .iter()
            .filter(|image| image.coverage >= min_coverage && image.scale.is_finite())
            .map(|image| image.scale)
            .reduce(f64::max)
    }

    /// Returns whether the page should be rendered at `scale`, which is that of its finest image.
    /// `longer_side` is the page's, in points.
    fn is_scan(&self, scale: f64, longer_side: f64) -> bool {
        let coverage = self.coverage();
        let is_mostly_images = coverage >= MIN_SCAN_COVERAGE;

        if self.visible_glyphs == 0 && (!self.has_paths || is_mostly_images) {
            scale * longer_side >= MIN_SCAN_SIDE
        } else if self.visible_glyphs <= MAX_GLYPHS_ON_SCAN && is_mostly_images {
            scale >= MIN_SCALE_UNDER_TYPE
        } else {
            coverage >= MIN_ILLUSTRATION_COVERAGE && scale > TYPESET_SCALE
        }
    }
}

impl<'a> Device<'a> for PageContents {
    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        let stream = match &image {
            Image::Stencil(stencil) => stencil.stream(),
            Image::Raster(raster) => raster.stream(),
        };
        let masks: Vec<Stream<'_>> =
            ["Mask", "SMask"].into_iter().filter_map(|key| stream.dict().get(key)).collect();
        if self.first_error.is_none() {
            self.first_error =
                masks.iter().chain([stream]).find_map(|stream| damage::check_image(stream).err());
        }

        // In a compact scan, the text is a fine mask over a coarse image.
        let width = f64::from(image.width());
        let mask_fineness = masks
            .iter()
            .filter_map(|mask| mask.dict().get::<f64>("Width"))
            .map(|mask_width| mask_width / width)
            .fold(1.0, f64::max);

        // The transform takes the image's pixels to the page's points.
        let [a, b, c, d, ..] = props.transform.as_coeffs();
        let points_per_pixel = a.hypot(b).min(c.hypot(d));
        let area = props.transform.determinant().abs() * width * f64::from(image.height());
        let coverage = area / self.page_area;
        self.images.push(PlacedImage { coverage, scale: mask_fineness / points_per_pixel });

        // Some OCR programs put their text under the scan.
        if coverage > HIDING_COVERAGE {
            self.visible_glyphs = 0;
            self.has_paths = false;
        }
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        let is_transparent =
            matches!(&props.paint, Paint::Color(colour) if colour.to_rgba().to_rgba8()[3] == 0);

        if !matches!(mode, DrawMode::Invisible) && !is_transparent {
            self.visible_glyphs += run.glyphs().len();
        }
    }

    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'a>, _: &DrawMode) {
        self.has_paths = true;
    }

    fn push_clip_path(&mut self, _: &ClipPath) {}
    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}
    fn pop_clip(&mut self) {}
    fn pop_transparency_group(&mut self) {}
}
