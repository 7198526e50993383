//! PDF pages, rendered by hayro. A scanned page is rendered at the resolution of its scan.

mod damage;
mod scan;
mod words;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use hayro::hayro_interpret::{
    Context, Device, InterpreterCache, InterpreterSettings, InterpreterWarning, TransformExt,
    interpret_page,
};
use hayro::hayro_syntax::page::Page;
use hayro::hayro_syntax::{LoadPdfError, Pdf};
use hayro::kurbo::Rect;
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::vello_cpu::peniko::ImageAlphaType;
use hayro::{PixmapSettings, RenderCache, RenderSettings};
use memchr::memmem;

use super::fault::{MediaError, Result, check_page_count};
use super::page_text::PageText;
use super::raster::{Job, Probe, Raster, load};
use crate::object::Size;
use crate::read_at::ReadAt;

/// Pixels to the point for a page that is no scan: 300 to the inch.
const TYPESET_SCALE: f64 = 300.0 / 72.0;
const MAX_TYPESET_PIXELS: f64 = 100e6;
const MAX_SCAN_PIXELS: f64 = 400e6;
/// The renderer counts pixels in 16 bits, and pads them.
const MAX_SIDE: f64 = 65_000.0;

pub struct Document(Pdf);

pub fn probe(source: &dyn ReadAt) -> Result<Probe> {
    let Document(pdf) = Document::load(source)?;
    damage::check_structure(&pdf)?;
    let pages = pdf.pages().len();
    Ok(Probe { frames: (0..pages as u64).collect(), ..Probe::default() })
}

/// Goes through a page's drawing, in points from its top left corner.
fn interpret(page: &Page<'_>, device: &mut impl for<'a> Device<'a>) {
    let (width, height) = page.render_dimensions();
    let bounds = Rect::new(0.0, 0.0, width.into(), height.into());
    let (transform, cache) = (page.initial_transform(true).to_kurbo(), InterpreterCache::new());
    let mut context =
        Context::new(transform, bounds, &cache, page.xref(), InterpreterSettings::default());
    interpret_page(page, &mut context, device);
}

impl Document {
    pub fn text(&self, index: usize) -> Option<PageText> {
        self.0.pages().get(index).map(words::read)
    }

    pub fn load(source: &dyn ReadAt) -> Result<Self> {
        let bytes = load(source)?;
        // The parser repairs what it can, which would turn a cut-off file into blank pages.
        let tail = memmem::rfind(&bytes, b"%%EOF").map(|at| &bytes[at..]);
        if tail.is_none_or(|tail| memmem::find(tail, b" obj").is_some()) {
            return Err(MediaError::damaged("it ends before its last page does"));
        }
        let pdf = Pdf::new(bytes).map_err(|error| match error {
            LoadPdfError::Decryption(_) => MediaError::unsupported("PDFs that need a password"),
            LoadPdfError::Invalid => MediaError::damaged("its structure is broken"),
        })?;
        check_page_count(pdf.pages().len())?;
        if pdf.pages().is_empty() {
            Err(MediaError::damaged("it has no pages"))
        } else {
            Ok(Self(pdf))
        }
    }

    /// Renders a page, counted from 0.
    pub fn decode<'a>(&self, index: usize, job: Job<'a>) -> Result<Raster<'a>> {
        let page = self.0.pages().get(index).ok_or_else(MediaError::truncated)?;
        let (width, height) = page.render_dimensions();
        let scan = scan::scan_scale(page)?;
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
            return Err(MediaError::damaged("its picture cannot be decoded"));
        }
        if lost_font.load(Relaxed) {
            job.slips.note(
                "It uses a font that cannot be read, so some text may be missing from its pages.",
            );
        }
        let size = Size::new(pixmap.width().into(), pixmap.height().into());
        if size.area() == 0 {
            return Err(MediaError::Damaged(format!("page {} has no size", index + 1)));
        }
        Ok(Raster::from_rgb(
            size,
            pixmap.take_rgba8(ImageAlphaType::AlphaPremultiplied),
            None,
            lease,
        ))
    }
}
