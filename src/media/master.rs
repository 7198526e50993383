//! Reads an image master of any format, and makes a pyramid of each of its pages.
//!
//! [`Master::probe`] reads only the headers, which is enough to plan a package. To decode pixels,
//! call [`Master::open`] once and then [`Master::write_pyramid`] for each page.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rayon::ThreadPool;

use super::error::{Result, Warnings, catch_decoder_panic};
use super::page_text::PageText;
use super::raster::{DecodeJob, Probe, Raster};
use super::{Format, MediaError, MemoryBudget, gif_bmp_webp, jp2, jpeg, pdf, png, pyramid, tiff};
use crate::cancel::Cancel;
use crate::finding::{Code, Finding};
use crate::object::{ImageFacts, Orientation};
use crate::read_at::ReadAt;

/// An image file or a PDF whose headers have been read. It does not keep the file open.
#[derive(Debug)]
pub struct Master {
    /// Where the file is.
    pub path: PathBuf,
    /// The format of the file's content, whatever its extension says.
    pub format: Format,
    /// What the headers say about the pages.
    probe: Probe,
    /// The harmless irregularities met so far, in the headers or while decoding.
    warnings: Warnings,
}

/// A master's file, open for decoding. Several threads may share it to decode a page each.
pub struct MasterReader {
    /// The open file.
    file: File,
    /// The parsed document if the file is a PDF. It is loaded once, when a page first needs it.
    pdf: OnceLock<Result<pdf::Document>>,
}

/// What the making of a pyramid shares with the rest of its run.
#[derive(Clone, Copy)]
pub struct PixelResources<'a> {
    /// The limit on the memory of all the images in work.
    pub budget: &'a MemoryBudget,
    /// The threads that convert, scale and encode the pixels.
    pub pool: &'a ThreadPool,
    /// Looked at before each band of rows.
    pub cancel: &'a Cancel,
}

impl Master {
    /// Reads the headers of the file at `path`.
    ///
    /// Returns `None` if neither its content nor its extension is that of an image or a PDF. If
    /// only the extension is, the file counts as damaged.
    pub fn probe(path: &Path) -> Result<Option<Self>> {
        let file = File::open(path)?;
        let Some(format) = detect_format(&file, path)? else {
            return Ok(None);
        };

        let warnings = Warnings::default();
        let probe = catch_decoder_panic(|| probe(format, &file, &warnings))?;
        Ok(Some(Self { path: path.to_owned(), format, probe, warnings }))
    }

    /// Returns the file's media type, such as `image/tiff`.
    pub fn mime(&self) -> &'static str {
        self.probe.mime.unwrap_or(self.format.mime())
    }

    /// Returns the technical facts of each page.
    ///
    /// The list is empty for a PDF, whose pages have no fixed size in pixels.
    pub fn images(&self) -> &[ImageFacts] {
        &self.probe.images
    }

    /// Returns the number of pages in the file.
    pub fn page_count(&self) -> usize {
        self.probe.frames.len()
    }

    /// Returns whether the first page is stored without loss. It is false for a PDF.
    pub fn is_lossless(&self) -> bool {
        self.images().first().is_some_and(|image| !is_lossy(&image.compression))
    }

    /// Returns warnings about the file: its irregularities, and an extension that does not fit.
    ///
    /// Decoding a page can add to them.
    pub fn findings(&self) -> Vec<Finding> {
        let mut findings = self.warnings.findings(&self.path);

        if self.path.extension().is_some()
            && Format::from_extension(&self.path) != Some(self.format)
        {
            let name = self.format.name();
            let extension = self.format.extensions()[0];
            let message = format!(
                "The file is a {name}, whatever its name says, and is recorded as {}.",
                self.mime()
            );
            findings.push(
                Finding::warning(Code::WrongExtension, &self.path, message)
                    .with_fix(format!("Rename it to end in .{extension}.")),
            );
        }

        findings
    }

    /// Opens the file so that its pages can be decoded.
    pub fn open(&self) -> Result<MasterReader> {
        Ok(MasterReader { file: File::open(&self.path)?, pdf: OnceLock::new() })
    }

    /// Decodes a page, counted from 0, and writes it to `output` as an upright pyramid.
    ///
    /// Waits until the memory budget has room for the work. Returns the technical facts of the
    /// pyramid.
    pub fn write_pyramid(
        &self,
        reader: &MasterReader,
        page: usize,
        resources: PixelResources<'_>,
        output: &File,
    ) -> Result<ImageFacts> {
        let job =
            DecodeJob { source: &reader.file, warnings: &self.warnings, budget: resources.budget };
        let orientation = self.images().get(page).and_then(|image| image.orientation);

        catch_decoder_panic(|| {
            let raster = match self.format {
                Format::Pdf => reader.document()?.decode(page, job)?,
                format => decode(format, self.probe.frames[page], job)?,
            };
            let orientation = orientation.unwrap_or(Orientation::UPRIGHT);

            // The memory has been waited for by now, so no thread of the pool ever waits.
            resources.pool.install(|| {
                pyramid::write(raster, orientation, &self.warnings, output, resources.cancel)
            })
        })
    }
}

impl MasterReader {
    /// Returns the text layer of a page of a PDF, counted from 0. It is empty if there is none.
    pub fn text(&self, page: usize) -> Result<PageText> {
        catch_decoder_panic(|| Ok(self.document()?.text(page).unwrap_or_default()))
    }

    /// Returns the file parsed as a PDF. A failure is remembered, like a success.
    fn document(&self) -> Result<&pdf::Document> {
        let loaded = self.pdf.get_or_init(|| pdf::Document::load(&self.file));
        loaded.as_ref().map_err(MediaError::clone)
    }
}

/// Reads the headers of `source` with the reader for `format`.
pub(super) fn probe(format: Format, source: &dyn ReadAt, warnings: &Warnings) -> Result<Probe> {
    match format {
        Format::Tiff => tiff::probe(source, warnings),
        Format::Jpeg => jpeg::probe(source, warnings),
        Format::Jpeg2000 => jp2::probe(source, warnings),
        Format::Png => png::probe(source, warnings),
        Format::Gif | Format::Bmp | Format::Webp => gif_bmp_webp::probe(format, source, warnings),
        Format::Pdf => pdf::probe(source),
    }
}

/// Starts to decode one page with the decoder for `format`.
///
/// `frame` is the page's entry in [`Probe::frames`].
pub(super) fn decode(format: Format, frame: u64, job: DecodeJob<'_>) -> Result<Raster<'_>> {
    match format {
        Format::Tiff => tiff::decode(frame, job),
        Format::Jpeg => jpeg::decode(job),
        Format::Jpeg2000 => jp2::decode(job),
        Format::Png => png::decode(job),
        Format::Gif | Format::Bmp | Format::Webp => gif_bmp_webp::decode(format, job),
        Format::Pdf => pdf::Document::load(job.source)?.decode(frame as usize, job),
    }
}

/// Returns the format of a file's content, or `None` if the file does not claim to be an image.
fn detect_format(file: &File, path: &Path) -> Result<Option<Format>> {
    let head = file.up_to(0, Format::HEAD_BYTES)?;
    match (Format::detect(&head, path), Format::from_extension(path)) {
        (Some(by_content), _) => Ok(Some(by_content)),
        (None, None) => Ok(None),
        (None, Some(_)) if head.is_empty() => Err(MediaError::damaged("it is empty")),
        (None, Some(by_name)) => Err(MediaError::Damaged(format!(
            "its name says {}, but its content is no picture that Recto knows",
            by_name.name()
        ))),
    }
}

/// Returns whether a compression scheme, as [`ImageFacts::compression`] names it, loses detail.
fn is_lossy(compression: &str) -> bool {
    let is_lossy_webp = compression == "VP8";
    let is_lossy_jpeg_2000 = compression.contains("irreversible");
    let is_jpeg = compression.contains("JPEG") && !compression.contains("2000");
    is_lossy_webp || is_lossy_jpeg_2000 || is_jpeg
}
