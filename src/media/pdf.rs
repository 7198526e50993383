//! PDF pages, rendered by hayro. A scanned page is rendered at the resolution of its scan.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use hayro::hayro_interpret::font::GlyphRun;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps,
    InterpreterCache, InterpreterSettings, InterpreterWarning, SoftMask, TransformExt,
    interpret_page,
};
use hayro::hayro_syntax::page::Page;
use hayro::hayro_syntax::{LoadPdfError, Pdf};
use hayro::kurbo::{BezPath, Rect};
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::vello_cpu::peniko::ImageAlphaType;
use hayro::{PixmapSettings, RenderCache, RenderSettings};
use memchr::memmem;

use super::fault::{Fault, Result, check_page_count};
use super::raster::{Job, Probe, Raster, load};
use crate::object::Size;
use crate::read_at::ReadAt;

/// Pixels to the point for a page that is no scan: 300 to the inch.
const TYPESET_SCALE: f64 = 300.0 / 72.0;
const MAX_TYPESET_PIXELS: f64 = 100e6;
const MAX_SCAN_PIXELS: f64 = 400e6;
/// The renderer counts pixels in 16 bits, and pads them.
const MAX_SIDE: f64 = 65_000.0;
/// A library's stamp or a page number does not make a scan a typeset page.
const MAX_GLYPHS_ON_SCAN: usize = 200;

pub struct Document(Pdf);

pub fn probe(source: &dyn ReadAt) -> Result<Probe> {
    let pages = Document::load(source)?.0.pages().len();
    Ok(Probe { frames: (0..pages as u64).collect(), ..Probe::default() })
}

impl Document {
    pub fn load(source: &dyn ReadAt) -> Result<Self> {
        let bytes = load(source)?;
        // The parser repairs what it can, which would turn a cut-off file into blank pages.
        let tail = memmem::rfind(&bytes, b"%%EOF").map(|at| &bytes[at..]);
        if tail.is_none_or(|tail| memmem::find(tail, b" obj").is_some()) {
            return Err(Fault::damaged("it ends before its last page does"));
        }
        let pdf = Pdf::new(bytes).map_err(|error| match error {
            LoadPdfError::Decryption(_) => Fault::unsupported("PDFs that need a password"),
            LoadPdfError::Invalid => Fault::damaged("its structure is broken"),
        })?;
        check_page_count(pdf.pages().len())?;
        if pdf.pages().is_empty() { Err(Fault::damaged("it has no pages")) } else { Ok(Self(pdf)) }
    }

    /// Renders a page, counted from 0.
    pub fn decode<'a>(&self, index: usize, job: Job<'a>) -> Result<Raster<'a>> {
        let page = self.0.pages().get(index).ok_or_else(Fault::truncated)?;
        let (width, height) = page.render_dimensions();
        let scan = Survey::of(page);
        let (wanted, most) =
            scan.map_or((TYPESET_SCALE, MAX_TYPESET_PIXELS), |scale| (scale, MAX_SCAN_PIXELS));
        let scale = wanted
            .min((most / f64::from(width * height)).sqrt())
            .min(MAX_SIDE / f64::from(width.max(height)));
        if scan.is_some() && scale < wanted {
            job.slips.note(format!(
                "The scan on page {} is over {} million pixels, and is shown at that size.",
                index + 1,
                most / 1e6
            ));
        }
        let side = |points: f32| ((f64::from(points) * scale).round() as u32).max(1);
        let size = Size::new(side(width), side(height));
        let lease = job.reserve(size, size.area() * 12);

        let (lost_image, lost_font) =
            (Arc::new(AtomicBool::new(false)), Arc::new(AtomicBool::new(false)));
        let flags = (lost_image.clone(), lost_font.clone());
        let warning_sink = Arc::new(move |warning| match warning {
            InterpreterWarning::ImageDecodeFailure => flags.0.store(true, Relaxed),
            InterpreterWarning::UnsupportedFont => flags.1.store(true, Relaxed),
            _ => {}
        });
        // The renderer rounds a side down, so aim a little over.
        let fit = |pixels: u32, points: f32| (pixels as f32 + 0.02) / points;
        let pixmap = hayro::render(
            page,
            &RenderCache::new(),
            &InterpreterSettings { warning_sink, ..InterpreterSettings::default() },
            &RenderSettings::default(),
            &PixmapSettings {
                x_scale: fit(size.width, width),
                y_scale: fit(size.height, height),
                bg_color: WHITE,
            },
        );
        if lost_image.load(Relaxed) {
            return Err(Fault::Damaged(format!(
                "a picture on page {} cannot be decoded",
                index + 1
            )));
        }
        if lost_font.load(Relaxed) {
            job.slips.note(
                "It uses a font that cannot be read, so some text may be missing from its pages.",
            );
        }
        let size = Size::new(pixmap.width().into(), pixmap.height().into());
        if size.area() == 0 {
            return Err(Fault::Damaged(format!("page {} has no size", index + 1)));
        }
        Ok(Raster::from_rgb(
            size,
            pixmap.take_rgba8(ImageAlphaType::AlphaPremultiplied),
            None,
            lease,
        ))
    }
}

/// Goes through a page without drawing, to learn whether it is a scan.
#[derive(Default)]
struct Survey {
    page_area: f64,
    /// For each picture, the share of the page that it covers and its pixels to the point.
    images: Vec<(f64, f64)>,
    visible_glyphs: usize,
    has_drawing: bool,
}

impl Survey {
    /// The scan's pixels to the point, if the page is one.
    fn of(page: &Page<'_>) -> Option<f64> {
        let (width, height) = page.render_dimensions();
        let bounds = Rect::new(0.0, 0.0, width.into(), height.into());
        let mut survey = Self { page_area: bounds.area(), ..Self::default() };
        let (transform, cache) = (page.initial_transform(true).to_kurbo(), InterpreterCache::new());
        interpret_page(
            page,
            &mut Context::new(
                transform,
                bounds,
                &cache,
                page.xref(),
                InterpreterSettings::default(),
            ),
            &mut survey,
        );
        let covered: f64 = survey.images.iter().map(|(share, _)| share).sum();
        let only_pictures = survey.visible_glyphs == 0 && !survey.has_drawing;
        // A scan may come in strips, or as a sharp mask over a soft background.
        let scales = survey
            .images
            .iter()
            .filter(|(share, _)| *share >= covered / survey.images.len() as f64 / 4.0);
        let finest =
            scales.map(|(_, scale)| *scale).filter(|scale| scale.is_finite()).reduce(f64::max)?;
        // A background of a few pixels, stretched over the page, is no scan.
        let is_scan = only_pictures
            || (covered >= 0.5 && survey.visible_glyphs <= MAX_GLYPHS_ON_SCAN && finest >= 0.9);
        is_scan.then_some(finest)
    }
}

impl<'a> Device<'a> for Survey {
    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        // The transform takes the picture's pixels to the page's points.
        let [a, b, c, d, ..] = props.transform.as_coeffs();
        let share = props.transform.determinant().abs()
            * f64::from(image.width())
            * f64::from(image.height())
            / self.page_area;
        self.images.push((share, 1.0 / a.hypot(b).min(c.hypot(d))));
        if share > 0.9 {
            // Some OCR programs put their text under the scan.
            (self.visible_glyphs, self.has_drawing) = (0, false);
        }
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, _: DrawProps<'a>, mode: &DrawMode) {
        if !matches!(mode, DrawMode::Invisible) {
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
