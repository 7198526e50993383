//! Makes the one text that a package keeps of each page: from its sources, from the package that
//! is being replaced, or by OCR.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, OnceLock};

use super::derivatives::{Derivative, DerivativeWriter};
use crate::finding::{Code, Finding};
use crate::media::MasterReader;
use crate::media::page_text::{self, PageText, tesseract};
use crate::object::{Page, Resolution};
use crate::plan::page_texts::TextSource;
use crate::plan::{Plan, PlannedFile};
use crate::threads::lock;

/// Ends the name of every such file.
const SUFFIX: &str = "alto.xml";
/// Stands before that in what Tesseract made, with its languages after it.
const OCR: &str = "ocr-";

/// What the pages of one object share.
pub struct Transcriber<'a> {
    plan: &'a Plan,
    /// Tesseract's languages.
    ocr: Option<&'a str>,
    /// Files of several pages, so that each is parsed once.
    shared: Mutex<HashMap<usize, Arc<OnceLock<Opened>>>>,
    findings: Mutex<Vec<Finding>>,
}

enum Opened {
    Pages(Vec<PageText>),
    Pdf(Box<MasterReader>),
}

/// A page whose pyramid is written.
pub struct Sheet<'a> {
    pub index: usize,
    pub pyramid: &'a Derivative,
    /// Its master, open.
    pub reader: &'a MasterReader,
    /// The same page in the earlier package.
    pub old: Option<&'a Page>,
}

impl<'a> Transcriber<'a> {
    pub fn new(plan: &'a Plan, ocr: Option<&'a str>) -> Self {
        Self { plan, ocr, shared: Mutex::default(), findings: Mutex::default() }
    }

    /// One of each kind for a file, in the order of the files.
    pub fn findings(&self) -> Vec<Finding> {
        let (mut findings, mut seen) = (lock(&self.findings).clone(), HashSet::new());
        findings
            .sort_by(|a, b| (&a.location.file, &a.message).cmp(&(&b.location.file, &b.message)));
        findings.retain(|own| seen.insert((own.code, own.location.file.clone())));
        findings
    }

    /// Text that cannot be read costs only itself. The error is that of a store that is full.
    pub fn page(
        &self,
        sheet: &Sheet<'_>,
        maker: &DerivativeWriter<'_>,
    ) -> Result<Option<Derivative>, Finding> {
        let (page, image) = (&self.plan.pictures[sheet.index], sheet.pyramid.file.images[0].size);
        let master = &self.plan.files[page.file];
        let facts = master.usage.image.as_ref().and_then(|own| own.images().get(page.frame));
        let write = |suffix: &str, xml: &str| {
            let made = maker.write(suffix, page_text::MIME, xml.as_bytes());
            made.map(Some).map_err(|fault| fault.finding(&master.path))
        };
        for source in &page.text {
            let mut text = self.read(*source, (source.file == page.file).then_some(sheet.reader));
            if text.lines.is_empty() {
                continue;
            }
            if !text.fit(image.as_seen(facts), image, facts) {
                let message = "The text is of a page of another shape, or gives no size, so hits may be marked in the wrong place.";
                let finding =
                    Finding::warning(Code::TextMisfit, &self.plan.files[source.file].path, message);
                lock(&self.findings).push(finding.with_fix("Run OCR on the master as it is now."));
            }
            // A sheet's text is for searching, and is not handed out.
            let mut made = write(SUFFIX, &text.to_alto())?;
            if let Some(made) = &mut made {
                made.file.public = self.plan.files[source.file].content.is_none();
            }
            return Ok(made);
        }
        // A damaged reading is made again in the languages that it had.
        let before = sheet.old.and_then(|old| {
            maker
                .earlier
                .file(old.alto?)?
                .path
                .file_name()
                .strip_prefix(&format!("{}.{OCR}", old.name))?
                .strip_suffix(&format!(".{SUFFIX}"))
        });
        let ocr = self.ocr.or(before);
        let wanted =
            ocr.map(|languages| format!("{OCR}{}.{SUFFIX}", languages.replace(['/', '\\'], "_")));
        // What Tesseract made of this very page may have taken hours for the book.
        let kept = sheet.old.and_then(|old| {
            let ending = format!("{}.{}", old.name, wanted.as_deref().unwrap_or(OCR));
            maker
                .earlier
                .file(old.alto?)
                .filter(|file| file.path.file_name().starts_with(&ending))?;
            maker.reuse(old.alto?, &old.name)
        });
        if kept.is_some() {
            return Ok(kept);
        }
        let Some((languages, suffix)) = ocr.zip(wanted) else { return Ok(None) };
        let dpi =
            facts.and_then(|facts| facts.resolution).and_then(Resolution::dpi).map(|(x, _)| x);
        let pyramid = maker.open(sheet.pyramid);
        match pyramid
            .map_err(|error| error.to_string())
            .and_then(|file| tesseract::read(file, languages, dpi))
        {
            Ok(mut text) => {
                text.fit(image.as_seen(facts), image, None);
                write(&suffix, &text.to_alto())
            }
            Err(cause) => {
                let finding = Finding::warning(
                    Code::OcrFailed,
                    &master.path,
                    format!("Tesseract could not read it: {cause}."),
                );
                lock(&self.findings).push(
                    finding
                        .with_fix("The page is packed without text. Pack again to try once more."),
                );
                Ok(None)
            }
        }
    }

    /// `master` is there if the source is the page's own master.
    fn read(&self, source: TextSource, master: Option<&MasterReader>) -> PageText {
        let (file, number) = (&self.plan.files[source.file], source.page.unwrap_or(0));
        let of_pdf = |reader: &MasterReader| {
            reader
                .text(number)
                .map_err(|fault| self.note(fault.finding(&file.path)))
                .unwrap_or_default()
        };
        if let Some(reader) = master {
            return of_pdf(reader);
        }
        let cell = match source.page {
            Some(_) => Arc::clone(lock(&self.shared).entry(source.file).or_default()),
            None => Arc::default(),
        };
        match cell.get_or_init(|| self.open(file)) {
            Opened::Pdf(reader) => of_pdf(reader),
            Opened::Pages(pages) => {
                let mut text = pages.get(number).cloned().unwrap_or_default();
                // One page has all that its file holds.
                let rest = pages.iter().skip(1).take_while(|_| source.page.is_none());
                text.lines.extend(rest.flat_map(|page| page.lines.clone()));
                text
            }
        }
    }

    fn open(&self, file: &PlannedFile) -> Opened {
        let opened = match (&file.usage.image, file.usage.markup, &file.content) {
            (Some(pdf), ..) => {
                pdf.open().map(Box::new).map(Opened::Pdf).map_err(|fault| fault.finding(&file.path))
            }
            (_, Some(markup), Some(text)) => markup.parse(text, &file.path).map(Opened::Pages),
            (_, Some(markup), None) => markup.read(&file.path).map(Opened::Pages),
            _ => Err(Finding::unreadable(&file.path, &"it is not ALTO, PAGE, hOCR or a .txt file")),
        };
        opened.map_err(|finding| self.note(finding)).unwrap_or(Opened::Pages(Vec::new()))
    }

    fn note(&self, cause: Finding) {
        let finding = Finding::warning(Code::TextUnreadable, *cause.location, cause.message);
        lock(&self.findings).push(finding.with_fix(
            "The file is kept, but its text is not searched. Export it again, and pack again.",
        ));
    }
}
