//! Makes the one ALTO file that a package keeps for each page: from the page's sources of text,
//! from the previous package, or by OCR.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, OnceLock};

use super::derivatives::{Derivative, DerivativeWriter};
use crate::finding::{Code, Finding};
use crate::media::MasterReader;
use crate::media::page_text::{self, PageText, tesseract};
use crate::object::{File, ImageFacts, Page, PageName, Resolution, Size};
use crate::plan::page_texts::TextSource;
use crate::plan::{Plan, PlannedFile, PlannedPage};
use crate::threads::lock;

/// Makes the texts of one object's pages, on any number of threads.
pub struct PageTextMaker<'a> {
    plan: &'a Plan,
    /// Tesseract's languages, if OCR was asked for.
    ocr: Option<&'a str>,
    /// The files that have the text of several pages, by their indexes in the plan, so that each is
    /// parsed once.
    shared_files: Mutex<HashMap<usize, Arc<OnceLock<TextFile>>>>,
    findings: Mutex<Vec<Finding>>,
}

/// A page whose pyramid has been written.
pub struct FinishedImage<'a> {
    /// The page as it was planned.
    pub page: &'a PlannedPage,
    /// Its pyramid.
    pub pyramid: &'a Derivative,
    /// Its master, opened.
    pub reader: &'a MasterReader,
    /// The same page in the previous package.
    pub old_page: Option<&'a Page>,
}

/// A source of text that has been opened.
enum TextFile {
    Parsed(Vec<PageText>),
    Pdf(Box<MasterReader>),
}

/// Where a page's ALTO came from. A package records this in the file's name, and nowhere else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Provenance<'a> {
    /// From a supplied text, or from a PDF: `0001.alto.xml`.
    Supplied,
    /// From Tesseract, in these languages: `0001.ocr-deu+fra.alto.xml`.
    Ocr(&'a str),
}

impl<'a> Provenance<'a> {
    /// Reads the provenance from the name of a page's ALTO file.
    fn of(alto: &'a File, page: &PageName) -> Self {
        let suffix = alto.path.file_name().strip_prefix(page.as_str());
        let languages =
            suffix.and_then(|suffix| suffix.strip_prefix(".ocr-")?.strip_suffix(".alto.xml"));

        languages.map_or(Self::Supplied, Self::Ocr)
    }

    /// Returns what follows the page's name in the name of its ALTO file.
    fn suffix(self) -> String {
        match self {
            Self::Supplied => "alto.xml".to_owned(),
            Self::Ocr(languages) => format!("ocr-{}.alto.xml", languages.replace(['/', '\\'], "_")),
        }
    }
}

impl<'a> PageTextMaker<'a> {
    /// Makes one for a plan. `ocr` has Tesseract's languages, if OCR was asked for.
    pub fn new(plan: &'a Plan, ocr: Option<&'a str>) -> Self {
        Self { plan, ocr, shared_files: Mutex::default(), findings: Mutex::default() }
    }

    /// Returns the warnings so far, in the order of their files, and only one of each kind for a
    /// file.
    pub fn findings(&self) -> Vec<Finding> {
        let mut findings = lock(&self.findings).clone();
        findings
            .sort_by(|a, b| (&a.location.file, &a.message).cmp(&(&b.location.file, &b.message)));

        let mut seen = HashSet::new();
        findings.retain(|finding| seen.insert((finding.code, finding.location.file.clone())));
        findings
    }

    /// Makes a page's ALTO file, if the page has any text.
    ///
    /// Text that cannot be read costs only itself, and gives a warning. The error is that of a
    /// store that is full.
    pub fn make(
        &self,
        image: &FinishedImage<'_>,
        writer: &DerivativeWriter<'_>,
    ) -> Result<Option<Derivative>, Finding> {
        for source in &image.page.text {
            let text = self.read(*source, image);

            if !text.lines.is_empty() {
                return self
                    .write_supplied(text, &self.plan.files[source.file], image, writer)
                    .map(Some);
            }
        }

        self.reuse_or_run_ocr(image, writer)
    }

    fn write_supplied(
        &self,
        mut text: PageText,
        source: &PlannedFile,
        image: &FinishedImage<'_>,
        writer: &DerivativeWriter<'_>,
    ) -> Result<Derivative, Finding> {
        let facts = self.master_facts(image.page);
        let fits = text.fit_to_canvas(image.size().as_seen(facts), image.size(), facts);
        if !fits {
            let message = "The text is of a page of another shape, or gives no size, so hits may be \
                 marked in the wrong place.";
            self.warn(
                Finding::warning(Code::TextMisfit, &source.path, message)
                    .with_fix("Run OCR on the master as it is now."),
            );
        }

        let mut alto = self.write(&text, Provenance::Supplied, image.page, writer)?;

        // Text from a sheet's cell is for searching, and is not handed out.
        alto.file.public = source.content.is_none();
        Ok(alto)
    }

    /// Keeps what Tesseract made of this very page before, which may have taken hours for a book,
    /// or else runs it.
    fn reuse_or_run_ocr(
        &self,
        image: &FinishedImage<'_>,
        writer: &DerivativeWriter<'_>,
    ) -> Result<Option<Derivative>, Finding> {
        let mut languages = self.ocr;

        if let Some(old_page) = image.old_page
            && let Some(old_alto) = old_page.alto
            && let Some(old_file) = writer.previous.file(old_alto)
            && let old_provenance @ Provenance::Ocr(old_languages) =
                Provenance::of(old_file, &old_page.name)
        {
            // A damaged reading is made again in the languages that it had.
            let wanted = Provenance::Ocr(languages.get_or_insert(old_languages));

            if wanted.suffix() == old_provenance.suffix()
                && let Some(reused) = writer.reuse(old_alto, &old_page.name)
            {
                return Ok(Some(reused));
            }
        }

        match languages {
            Some(languages) => self.run_ocr(languages, image, writer),
            None => Ok(None),
        }
    }

    fn run_ocr(
        &self,
        languages: &str,
        image: &FinishedImage<'_>,
        writer: &DerivativeWriter<'_>,
    ) -> Result<Option<Derivative>, Finding> {
        let facts = self.master_facts(image.page);
        let dpi = facts
            .and_then(|facts| facts.resolution)
            .and_then(Resolution::dpi)
            .map(|(across, _)| across);
        let pyramid = writer.open(image.pyramid).map_err(|error| error.to_string());

        match pyramid
            .and_then(|pyramid| tesseract::read(pyramid, languages, dpi, writer.batch.cancel))
        {
            Ok(mut text) => {
                text.fit_to_canvas(image.size().as_seen(facts), image.size(), None);
                self.write(&text, Provenance::Ocr(languages), image.page, writer).map(Some)
            }
            Err(cause) => {
                let master = &self.plan.files[image.page.file];
                let warning = Finding::warning(
                    Code::OcrFailed,
                    &master.path,
                    format!("Tesseract could not read it: {cause}."),
                );
                self.warn(
                    warning
                        .with_fix("The page is packed without text. Pack again to try once more."),
                );
                Ok(None)
            }
        }
    }

    fn write(
        &self,
        text: &PageText,
        provenance: Provenance<'_>,
        page: &PlannedPage,
        writer: &DerivativeWriter<'_>,
    ) -> Result<Derivative, Finding> {
        writer
            .write(&provenance.suffix(), page_text::MIME, text.to_alto().as_bytes())
            .map_err(|fault| fault.finding(&self.plan.files[page.file].path))
    }

    fn master_facts(&self, page: &PlannedPage) -> Option<&'a ImageFacts> {
        self.plan.files[page.file].usage.image.as_ref()?.images().get(page.frame)
    }

    /// Returns the text that one source has for a page. It is empty if the source cannot be read.
    fn read(&self, source: TextSource, image: &FinishedImage<'_>) -> PageText {
        let file = &self.plan.files[source.file];
        let position = source.page.unwrap_or(0);

        if source.file == image.page.file {
            return self.read_pdf_page(image.reader, position, file);
        }

        let slot = match source.page {
            Some(_) => Arc::clone(lock(&self.shared_files).entry(source.file).or_default()),
            None => Arc::default(),
        };

        match slot.get_or_init(|| self.open(file)) {
            TextFile::Pdf(reader) => self.read_pdf_page(reader, position, file),
            TextFile::Parsed(pages) => {
                let mut text = pages.get(position).cloned().unwrap_or_default();

                // A file that belongs to one page gives it all that it holds.
                if source.page.is_none() {
                    text.lines.extend(pages.iter().skip(1).flat_map(|page| page.lines.clone()));
                }
                text
            }
        }
    }

    fn read_pdf_page(
        &self,
        reader: &MasterReader,
        position: usize,
        file: &PlannedFile,
    ) -> PageText {
        reader.text(position).unwrap_or_else(|fault| {
            self.warn_unreadable(fault.finding(&file.path));
            PageText::default()
        })
    }

    /// Opens a source of text. One that cannot be read gives a warning, and has no pages.
    fn open(&self, file: &PlannedFile) -> TextFile {
        let opened = match (&file.usage.image, file.usage.markup, &file.content) {
            (Some(pdf), ..) => pdf
                .open()
                .map(Box::new)
                .map(TextFile::Pdf)
                .map_err(|fault| fault.finding(&file.path)),
            (_, Some(markup), Some(text)) => markup.parse(text, &file.path).map(TextFile::Parsed),
            (_, Some(markup), None) => markup.read(&file.path).map(TextFile::Parsed),
            _ => Err(Finding::unreadable(&file.path, &"it is not ALTO, PAGE, hOCR or a .txt file")),
        };

        opened.unwrap_or_else(|cause| {
            self.warn_unreadable(cause);
            TextFile::Parsed(Vec::new())
        })
    }

    fn warn_unreadable(&self, cause: Finding) {
        let warning = Finding::warning(Code::TextUnreadable, *cause.location, cause.message);

        self.warn(warning.with_fix(
            "The file is kept, but its text is not searched. Export it again, and pack again.",
        ));
    }

    fn warn(&self, warning: Finding) {
        lock(&self.findings).push(warning);
    }
}

impl FinishedImage<'_> {
    /// Returns the size of the pyramid's largest level.
    fn size(&self) -> Size {
        self.pyramid.file.images[0].size
    }
}
