//! Makes the one text that a package keeps of each page: from its sources, from the package that
//! is being replaced, or by OCR.

use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::plan::{Plan, Source};
use super::service::{Made, Maker};
use super::texts::TextSource;
use crate::finding::Finding;
use crate::media::Reader;
use crate::media::page_text::{self, PageText, tesseract};
use crate::object::{Checksum, File, ObjectId, Resolution};
use crate::package;
use crate::store::Store;

/// Ends the name of every such file.
const SUFFIX: &str = "alto.xml";
/// Stands before that in what Tesseract made, with its languages after it.
const OCR: &str = "ocr-";

/// What the pages of one object share.
pub struct Transcriber<'a> {
    plan: &'a Plan,
    id: &'a ObjectId,
    store: &'a Store,
    /// Tesseract's languages.
    ocr: Option<&'a str>,
    /// Files of several pages, so that each is parsed once.
    shared: Mutex<HashMap<usize, Arc<OnceLock<Opened>>>>,
    /// Earlier OCR, by the checksum and frame of its page's master.
    earlier: OnceLock<HashMap<(Checksum, usize), File>>,
    findings: Mutex<Vec<Finding>>,
}

enum Opened {
    Pages(Vec<PageText>),
    Pdf(Box<Reader>),
}

/// A page whose pyramid is written.
pub struct Sheet<'a> {
    pub index: usize,
    pub pyramid: &'a Made,
    /// Its master, open.
    pub reader: &'a Reader,
    pub checksum: &'a dyn Fn() -> Option<Checksum>,
}

impl<'a> Transcriber<'a> {
    pub fn new(plan: &'a Plan, id: &'a ObjectId, store: &'a Store, ocr: Option<&'a str>) -> Self {
        let (shared, earlier, findings) = <_>::default();
        Self { plan, id, store, ocr, shared, earlier, findings }
    }

    /// One of each kind for a file, in the order of the files.
    pub fn findings(&self) -> Vec<Finding> {
        let (mut findings, mut seen) = (locked(&self.findings).clone(), HashSet::new());
        findings.sort_by(|a, b| (&a.place.file, &a.message).cmp(&(&b.place.file, &b.message)));
        findings.retain(|own| seen.insert((own.code, own.place.file.clone())));
        findings
    }

    /// Text that cannot be read costs only itself. The error is that of a store that is full.
    pub fn page(&self, sheet: &Sheet<'_>, maker: &Maker<'_>) -> Result<Option<Made>, Finding> {
        let (page, image) = (&self.plan.pictures[sheet.index], sheet.pyramid.file.images[0].size);
        let master = &self.plan.files[page.file];
        let facts = master.what.picture.as_ref().and_then(|own| own.images().get(page.frame));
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
                    Finding::warning("text-misfit", &self.plan.files[source.file].path, message);
                locked(&self.findings).push(finding.fix("Run OCR on the master as it is now."));
            }
            // A sheet's text is for searching, and is not handed out.
            let mut made = write(SUFFIX, &text.to_alto())?;
            if let Some(made) = &mut made {
                made.file.public = self.plan.files[source.file].content.is_none();
            }
            return Ok(made);
        }
        let wanted = self
            .ocr
            .map(|languages| format!("{OCR}{}.{SUFFIX}", languages.replace(['/', '\\'], "_")));
        let kept = self
            .earlier(sheet)
            .filter(|(suffix, _)| wanted.as_ref().is_none_or(|wanted| wanted == suffix));
        if let Some((suffix, xml)) = kept {
            return write(&suffix, &xml);
        }
        let Some((languages, suffix)) = self.ocr.zip(wanted) else { return Ok(None) };
        let dpi =
            facts.and_then(|facts| facts.resolution).and_then(Resolution::dpi).map(|(x, _)| x);
        let pyramid = std::fs::File::open(maker.stage.path(&sheet.pyramid.file.path));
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
                    "ocr-failed",
                    &master.path,
                    format!("Tesseract could not read it: {cause}."),
                );
                locked(&self.findings).push(
                    finding.fix("The page is packed without text. Pack again to try once more."),
                );
                Ok(None)
            }
        }
    }

    /// `master` is there if the source is the page's own master.
    fn read(&self, source: TextSource, master: Option<&Reader>) -> PageText {
        let (file, number) = (&self.plan.files[source.file], source.page.unwrap_or(0));
        let of_pdf = |reader: &Reader| {
            reader
                .text(number)
                .map_err(|fault| self.note(fault.finding(&file.path)))
                .unwrap_or_default()
        };
        if let Some(reader) = master {
            return of_pdf(reader);
        }
        let cell = match source.page {
            Some(_) => Arc::clone(locked(&self.shared).entry(source.file).or_default()),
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

    fn open(&self, file: &Source) -> Opened {
        let opened = match (&file.what.picture, file.what.markup, &file.content) {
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
        let finding = Finding::warning("text-unreadable", *cause.place, cause.message);
        locked(&self.findings).push(finding.fix(
            "The file is kept, but its text is not searched. Export it again, and pack again.",
        ));
    }

    /// The suffix and content of what Tesseract made of this very page, which may have taken hours
    /// for the book.
    fn earlier(&self, sheet: &Sheet<'_>) -> Option<(String, String)> {
        let earlier = self.earlier.get_or_init(|| {
            let Ok(object) = package::load(self.store, self.id) else { return HashMap::new() };
            let each = object.pages.iter().filter_map(|page| {
                let alto = &object.files[page.alto?];
                let is_ocr = alto
                    .path
                    .file_name()
                    .strip_prefix(page.name.as_str())?
                    .starts_with(&format!(".{OCR}"));
                is_ocr
                    .then(|| ((object.files[page.master].sha256, page.name.frame()), alto.clone()))
            });
            each.collect()
        });
        let master = (!earlier.is_empty()).then(sheet.checksum)??;
        let (file, mut xml) =
            (earlier.get(&(master, self.plan.pictures[sheet.index].frame))?, String::new());
        self.store.open(self.id, &file.path).ok()?.read_to_string(&mut xml).ok()?;
        let (_, languages) = file.path.file_name().rsplit_once(&format!(".{OCR}"))?;
        (Checksum::of(xml.as_bytes()) == file.sha256).then(|| (format!("{OCR}{languages}"), xml))
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
