//! Goes through a page without drawing, to learn whether it is a scan and whether its pictures
//! are sound.

use hayro::hayro_interpret::font::GlyphRun;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, Paint, SoftMask,
};
use hayro::hayro_syntax::object::Stream;
use hayro::hayro_syntax::page::Page;
use hayro::kurbo::BezPath;

use super::{TYPESET_SCALE, damage};
use crate::media::fault::{MediaError, Result};

/// A library's stamp or a page number does not make a scan a typeset page.
const MAX_GLYPHS_ON_SCAN: usize = 200;
/// 150 to the inch. Type over a coarser picture is a title page with a background.
const LEAST_SCALE_UNDER_TYPE: f64 = 150.0 / 72.0;
/// A page of fewer pixels is a background colour or a logo, stretched.
const LEAST_SCAN_SIDE: f64 = 200.0;

#[derive(Default)]
struct Survey {
    page_area: f64,
    /// For each picture, the share of the page that it covers and its pixels to the point.
    images: Vec<(f64, f64)>,
    visible_glyphs: usize,
    has_drawing: bool,
    fault: Option<MediaError>,
}

/// The scan's pixels to the point, if the page is one or holds one that is finer than type needs.
pub fn scan_scale(page: &Page<'_>) -> Result<Option<f64>> {
    let (width, height) = page.render_dimensions();
    let mut survey = Survey { page_area: f64::from(width * height), ..Survey::default() };
    super::interpret(page, &mut survey);
    let covered: f64 = survey.images.iter().map(|(share, _)| share).sum();
    // A scan may come in strips, or as a sharp mask over a soft background.
    let scales = survey
        .images
        .iter()
        .filter(|(share, _)| *share >= covered / survey.images.len() as f64 / 4.0);
    let finest = scales.map(|(_, scale)| *scale).filter(|scale| scale.is_finite()).reduce(f64::max);
    let is_scan = |finest: &f64| match survey.visible_glyphs {
        0 if !survey.has_drawing || covered >= 0.5 => {
            finest * f64::from(width.max(height)) >= LEAST_SCAN_SIDE
        }
        ..=MAX_GLYPHS_ON_SCAN if covered >= 0.5 => *finest >= LEAST_SCALE_UNDER_TYPE,
        _ => covered >= 0.3 && *finest > TYPESET_SCALE,
    };
    let scale = finest.filter(is_scan);
    survey.fault.map_or(Ok(scale), Err)
}

impl<'a> Device<'a> for Survey {
    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        let stream = match &image {
            Image::Stencil(stencil) => stencil.stream(),
            Image::Raster(raster) => raster.stream(),
        };
        // In a compact scan, the text is a fine mask of a coarse picture.
        let masks: Vec<Stream<'_>> =
            ["Mask", "SMask"].into_iter().filter_map(|key| stream.dict().get(key)).collect();
        let finer = masks
            .iter()
            .filter_map(|mask| mask.dict().get::<f64>("Width"))
            .fold(1.0, |most, width| f64::max(most, width / f64::from(image.width())));
        self.fault = self.fault.take().or_else(|| {
            masks.iter().chain([stream]).find_map(|stream| damage::check_picture(stream).err())
        });
        // The transform takes the picture's pixels to the page's points.
        let [a, b, c, d, ..] = props.transform.as_coeffs();
        let share = props.transform.determinant().abs()
            * f64::from(image.width())
            * f64::from(image.height())
            / self.page_area;
        self.images.push((share, finer / a.hypot(b).min(c.hypot(d))));
        if share > 0.9 {
            // Some OCR programs put their text under the scan.
            (self.visible_glyphs, self.has_drawing) = (0, false);
        }
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        let is_clear =
            matches!(&props.paint, Paint::Color(colour) if colour.to_rgba().to_rgba8()[3] == 0);
        if !matches!(mode, DrawMode::Invisible) && !is_clear {
            self.visible_glyphs += run.glyphs().len();
        }
    }

    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'a>, _: &DrawMode) {
        self.has_drawing = true;
    }

    fn push_clip_path(&mut self, _: &ClipPath) {}
    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}
    fn pop_clip(&mut self) {}
    fn pop_transparency_group(&mut self) {}
}
