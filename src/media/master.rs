//! A master of any format: its facts from the headers, and each page as a pyramid.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::fault::{Result, Warnings, guarded};
use super::page_text::PageText;
use super::raster::{Job, Probe, Raster};
use super::{Format, MediaError, MemoryBudget, jp2, jpeg, pdf, png, pyramid, simple, tiff};
use crate::finding::{Code, Finding};
use crate::object::{ImageFacts, Orientation};
use crate::read_at::ReadAt;

#[derive(Debug)]
pub struct Master {
    pub path: PathBuf,
    pub format: Format,
    probe: Probe,
    slips: Warnings,
}

/// A master that is open for decoding. Threads may share it, a page each.
pub struct MasterReader {
    file: File,
    pdf: OnceLock<Result<pdf::Document>>,
}

impl Master {
    /// Reads the headers. None where the file is no picture and its name does not say so either.
    pub fn probe(path: &Path) -> Result<Option<Self>> {
        let file = File::open(path)?;
        let head = file.up_to(0, Format::HEAD)?;
        let format = match (Format::of(&head, path), Format::named(path)) {
            (Some(format), _) => format,
            (None, None) => return Ok(None),
            (None, Some(_)) if head.is_empty() => return Err(MediaError::damaged("it is empty")),
            (None, Some(named)) => {
                return Err(MediaError::Damaged(format!(
                    "its name says {}, but its content is no picture that Recto knows",
                    named.name()
                )));
            }
        };
        let slips = Warnings::default();
        let probe = guarded(|| probe(format, &file, &slips))?;
        Ok(Some(Self { path: path.to_owned(), format, probe, slips }))
    }

    pub fn mime(&self) -> &'static str {
        self.probe.mime.unwrap_or(self.format.mime())
    }

    /// The facts of each page; none for a PDF, whose pages have no pixels of their own.
    pub fn images(&self) -> &[ImageFacts] {
        &self.probe.images
    }

    pub fn pages(&self) -> usize {
        self.probe.frames.len()
    }

    pub fn is_lossless(&self) -> bool {
        let lossy = |name: &str| {
            name == "VP8"
                || name.contains("irreversible")
                || (name.contains("JPEG") && !name.contains("2000"))
        };
        self.images().first().is_some_and(|image| !lossy(&image.compression))
    }

    /// What is odd about the file, as far as it has been read.
    pub fn findings(&self) -> Vec<Finding> {
        let mut findings = self.slips.findings(&self.path);
        if self.path.extension().is_some() && Format::named(&self.path) != Some(self.format) {
            let (name, extension) = (self.format.name(), self.format.extensions()[0]);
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

    pub fn open(&self) -> Result<MasterReader> {
        Ok(MasterReader { file: File::open(&self.path)?, pdf: OnceLock::new() })
    }

    /// Writes the service copy of a page, counted from 0, and returns its facts.
    pub fn write_pyramid(
        &self,
        reader: &MasterReader,
        page: usize,
        budget: &MemoryBudget,
        output: &File,
    ) -> Result<ImageFacts> {
        let job = Job { source: &reader.file, slips: &self.slips, budget };
        let orientation = self.images().get(page).and_then(|image| image.orientation);
        guarded(|| {
            let raster = match self.format {
                Format::Pdf => reader.document()?.decode(page, job)?,
                format => decode(format, self.probe.frames[page], job)?,
            };
            pyramid::write(raster, orientation.unwrap_or(Orientation::UPRIGHT), &self.slips, output)
        })
    }
}

impl MasterReader {
    /// The text that a page of a PDF has in it.
    pub fn text(&self, page: usize) -> Result<PageText> {
        guarded(|| Ok(self.document()?.text(page).unwrap_or_default()))
    }

    fn document(&self) -> Result<&pdf::Document> {
        self.pdf.get_or_init(|| pdf::Document::load(&self.file)).as_ref().map_err(MediaError::clone)
    }
}

pub(super) fn probe(format: Format, source: &dyn ReadAt, slips: &Warnings) -> Result<Probe> {
    match format {
        Format::Tiff => tiff::probe(source, slips),
        Format::Jpeg => jpeg::probe(source, slips),
        Format::Jpeg2000 => jp2::probe(source, slips),
        Format::Png => png::probe(source, slips),
        Format::Gif | Format::Bmp | Format::Webp => simple::probe(format, source, slips),
        Format::Pdf => pdf::probe(source),
    }
}

pub(super) fn decode(format: Format, frame: u64, job: Job<'_>) -> Result<Raster<'_>> {
    match format {
        Format::Tiff => tiff::decode(frame, job),
        Format::Jpeg => jpeg::decode(job),
        Format::Jpeg2000 => jp2::decode(job),
        Format::Png => png::decode(job),
        Format::Gif | Format::Bmp | Format::Webp => simple::decode(format, job),
        Format::Pdf => pdf::Document::load(job.source)?.decode(frame as usize, job),
    }
}
