//! Reads PDF masters, whose pages the hayro crate renders. A scanned page is rendered at the
//! resolution of its scan.
//!
//! A PDF measures in points, of which an inch has 72. A *scale* here is in pixels to the point.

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
use hayro::vello_cpu::Pixmap;
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::vello_cpu::peniko::ImageAlphaType;
use hayro::{PixmapSettings, RenderCache, RenderSettings};
use memchr::memmem;

use super::error::{MediaError, Result, Warnings, check_page_count};
use super::page_text::PageText;
use super::raster::{DecodeJob, Probe, Raster, load};
use crate::object::Size;
use crate::read_at::ReadAt;

/// The scale for a page that is not a scan, which is 300 pixels to the inch.
const TYPESET_SCALE: f64 = 300.0 / 72.0;
/// The most pixels at which a page that is not a scan is rendered.
const MAX_TYPESET_PIXELS: f64 = 100e6;
/// The most pixels at which a scanned page is rendered.
const MAX_SCAN_PIXELS: f64 = 400e6;
/// The longest side of a rendered page. The renderer counts pixels in 16 bits, and pads them.
const MAX_SIDE: f64 = 65_000.0;
/// The memory that is reserved for each pixel while a page is rendered.
const BYTES_PER_PIXEL: u64 = 12;

/// A parsed PDF with at least one page. The whole file is in memory.
pub struct Document(Pdf);

/// Counts the pages of a PDF and checks that none has been lost, without rendering them.
pub fn probe(source: &dyn ReadAt) -> Result<Probe> {
    let Document(pdf) = Document::load(source)?;
    damage::check_structure(&pdf)?;

    let page_count = pdf.pages().len();
    Ok(Probe { frames: (0..page_count as u64).collect(), ..Probe::default() })
}

impl Document {
    /// Reads and parses a PDF. Fails if it is cut short, broken or needs a password, or if it has
    /// no pages or too many.
    pub fn load(source: &dyn ReadAt) -> Result<Self> {
        let bytes = load(source)?;
        // The parser repairs what it can, which would turn a cut-off file into blank pages.
        if is_cut_short(&bytes) {
            return Err(MediaError::damaged("it ends before its last page does"));
        }

        let pdf = Pdf::new(bytes).map_err(|error| match error {
            LoadPdfError::Decryption(_) => MediaError::unsupported("PDFs that need a password"),
            LoadPdfError::Invalid => MediaError::damaged("its structure is broken"),
        })?;

        check_page_count(pdf.pages().len())?;
        if pdf.pages().is_empty() {
            return Err(MediaError::damaged("it has no pages"));
        }
        Ok(Self(pdf))
    }

    /// Returns the text of the page with the given index from 0, or `None` if there is no such
    /// page.
    pub fn text(&self, index: usize) -> Option<PageText> {
        self.0.pages().get(index).map(words::read_text)
    }

    /// Renders the page with the given index from 0, on a white background.
    pub fn decode<'a>(&self, index: usize, job: DecodeJob<'a>) -> Result<Raster<'a>> {
        let page = self.0.pages().get(index).ok_or_else(MediaError::truncated)?;
        let page_number = index + 1;

        let wanted_size = choose_size(page, page_number, job.warnings)?;
        let lease = job.reserve(wanted_size, wanted_size.area() * BYTES_PER_PIXEL);
        let pixmap = render(page, wanted_size, job.warnings)?;

        let size = Size::new(pixmap.width().into(), pixmap.height().into());
        if size.area() == 0 {
            return Err(MediaError::Damaged(format!("page {page_number} has no size")));
        }
        Ok(Raster::from_rgb(
            size,
            pixmap.take_rgba8(ImageAlphaType::AlphaPremultiplied),
            None,
            lease,
        ))
    }
}

/// Returns whether a PDF has no end marker, or has an object after its last one. The latter is an
/// update that was appended and then cut off.
fn is_cut_short(bytes: &[u8]) -> bool {
    match memmem::rfind(bytes, b"%%EOF") {
        Some(marker) => memmem::find(&bytes[marker..], b" obj").is_some(),
        None => true,
    }
}

/// Returns the size in pixels at which to render a page. Warns if the limits make a scan lose
/// resolution, and fails if an image on the page is damaged.
fn choose_size(page: &Page<'_>, page_number: usize, warnings: &Warnings) -> Result<Size> {
    let (width, height) = page.render_dimensions();
    let scan_scale = scan::scan_scale(page)?;
    let wanted_scale = scan_scale.unwrap_or(TYPESET_SCALE);
    let max_pixels = if scan_scale.is_some() { MAX_SCAN_PIXELS } else { MAX_TYPESET_PIXELS };

    let scale = wanted_scale
        .min((max_pixels / f64::from(width * height)).sqrt())
        .min(MAX_SIDE / f64::from(width.max(height)));
    if scan_scale.is_some() && scale < wanted_scale {
        warnings.add(format!(
            "The scan on page {page_number} is over {} million pixels, and is shown at that size.",
            max_pixels / 1e6
        ));
    }

    let [width, height] =
        [width, height].map(|points| ((f64::from(points) * scale).round() as u32).max(1));
    Ok(Size::new(width, height))
}

/// What the renderer has had to leave out of a page.
#[derive(Default)]
struct Omissions {
    image: AtomicBool,
    font: AtomicBool,
}

/// Renders a page at `size`. An image that cannot be decoded is an error, and a font that cannot be
/// read gives a warning.
fn render(page: &Page<'_>, size: Size, warnings: &Warnings) -> Result<Pixmap> {
    let omissions = Arc::new(Omissions::default());
    let sink_omissions = Arc::clone(&omissions);
    let interpreter_settings = InterpreterSettings {
        warning_sink: Arc::new(move |warning| match warning {
            InterpreterWarning::ImageDecodeFailure => sink_omissions.image.store(true, Relaxed),
            InterpreterWarning::UnsupportedFont => sink_omissions.font.store(true, Relaxed),
            _ => {}
        }),
        ..InterpreterSettings::default()
    };

    // The renderer rounds each side down, so aim a little over.
    let (width, height) = page.render_dimensions();
    let pixmap_settings = PixmapSettings {
        x_scale: (size.width as f32 + 0.02) / width,
        y_scale: (size.height as f32 + 0.02) / height,
        bg_color: WHITE,
    };
    let pixmap = hayro::render(
        page,
        &RenderCache::new(),
        &interpreter_settings,
        &RenderSettings::default(),
        &pixmap_settings,
    );

    if omissions.image.load(Relaxed) {
        return Err(MediaError::damaged("its picture cannot be decoded"));
    }
    if omissions.font.load(Relaxed) {
        warnings
            .add("It uses a font that cannot be read, so some text may be missing from its pages.");
    }
    Ok(pixmap)
}

/// Sends each drawing operation of a page to `device`, in points from the page's top left corner.
fn interpret(page: &Page<'_>, device: &mut impl for<'a> Device<'a>) {
    let (width, height) = page.render_dimensions();
    let bounds = Rect::new(0.0, 0.0, width.into(), height.into());
    let transform = page.initial_transform(true).to_kurbo();
    let cache = InterpreterCache::new();

    let mut context =
        Context::new(transform, bounds, &cache, page.xref(), InterpreterSettings::default());
    interpret_page(page, &mut context, device);
}
