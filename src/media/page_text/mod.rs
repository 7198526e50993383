//! The text of a page, with the place of each word: from ALTO, PAGE, hOCR, plain text, a PDF or
//! Tesseract.

mod alto;
mod area;
mod hocr;
mod page_xml;
pub mod tesseract;

use std::path::Path;

pub use alto::{MIME, NAMESPACE};
pub use area::Area;

use crate::finding::Finding;
use crate::object::{ImageFacts, Orientation, Resolution, Size};
use crate::{text, xml};

const MAX_BYTES: u64 = 256 << 20;
/// Stands at the end of a line where a word goes on in the next, and no hyphen was printed.
const SOFT_HYPHEN: char = '\u{ad}';

/// The most exact comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Markup {
    Alto,
    Page,
    Hocr,
    Plain,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PageText {
    /// The whole page in the units of the words, if the file states it.
    pub extent: Option<Area>,
    /// Those units, where they are no pixels.
    per_inch: Option<f64>,
    /// The name of the picture that was read.
    pub image: Option<String>,
    /// In reading order. None is empty.
    pub lines: Vec<Vec<Word>>,
}

/// A word or, where the file places nothing smaller, a whole line.
#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    pub text: String,
    pub area: Option<Area>,
}

impl Markup {
    /// None for other XML and HTML, which is a scanner's or a cataloguer's.
    pub fn of(head: &[u8], path: &Path) -> Option<Self> {
        let head = text::decode(head, None).text;
        let has = |signs: &[&str]| {
            head.trim_start().starts_with('<') && signs.iter().any(|sign| head.contains(sign))
        };
        [
            (Self::Alto, has(&["<alto", ":alto "])),
            (Self::Page, has(&["PcGts"])),
            (Self::Hocr, has(&["ocr_page", "ocr-system", "ocr_line"])),
            (Self::Plain, super::format::extension(path) == "txt"),
        ]
        .into_iter()
        .find_map(|(markup, fits)| fits.then_some(markup))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Alto => "ALTO",
            Self::Page => "PAGE",
            Self::Hocr => "hOCR",
            Self::Plain => "plain text",
        }
    }

    /// Each page of a file.
    pub fn read(self, path: &Path) -> Result<Vec<PageText>, Finding> {
        let bytes = text::read_bounded(path, MAX_BYTES)?;
        self.parse(&text::decode_file(&bytes, xml::declared_encoding(&bytes), path)?.text, path)
    }

    /// `file` is only named in the finding.
    pub fn parse(self, text: &str, file: &Path) -> Result<Vec<PageText>, Finding> {
        Ok(match self {
            Self::Alto => alto::read(&xml::parse(text, file)?),
            Self::Page => page_xml::read(&xml::parse(text, file)?),
            Self::Hocr => hocr::read(text),
            // A form feed ends a page.
            Self::Plain => text.trim_end().split('\x0c').map(PageText::plain).collect(),
        })
    }
}

impl PageText {
    pub(super) fn with_extent(extent: Option<Area>) -> Self {
        Self { extent, ..Self::default() }
    }

    fn plain(text: &str) -> Self {
        let mut page = Self::default();
        for line in text.split(['\n', '\r']) {
            page.push_line([Word { text: line.to_owned(), area: None }], None);
        }
        page
    }

    /// `area` is that of the whole line, for where its words have none.
    pub(super) fn push_line(&mut self, words: impl IntoIterator<Item = Word>, area: Option<Area>) {
        let mut line: Vec<Word> = Vec::new();
        for word in words {
            let legal = word.text.replace(|next| !xml::is_legal(next), " ");
            let word =
                Word { text: legal.split_whitespace().collect::<Vec<_>>().join(" "), ..word };
            match line.last_mut() {
                _ if word.text.is_empty() => {}
                Some(last) if last.is_closed_by(&word) => last.append("", &word),
                _ => line.push(word),
            }
        }
        if line.iter().all(|word| word.area.is_none()) {
            line.dedup_by(|word, whole| {
                whole.append(" ", word);
                true
            });
            for whole in &mut line {
                whole.area = area;
            }
        }
        self.lines.extend((!line.is_empty()).then_some(line));
    }

    /// Scales the words to a canvas, which shows a picture of `image` pixels. False if the text is
    /// of a page of another shape.
    pub fn fit(&mut self, canvas: Size, image: Size, master: Option<&ImageFacts>) -> bool {
        let areas = self.lines.iter().flatten().filter_map(|word| word.area);
        let (whole, reach) = (Area::from(canvas), areas.reduce(Area::union));
        // Some programs state the page in pixels, and its words in another unit.
        let stated =
            self.extent.filter(|page| reach.is_none_or(|reach| reach.right < page.right * 1.5));
        let orientation =
            master.and_then(|master| master.orientation).unwrap_or(Orientation::UPRIGHT);
        let measured = match self.per_inch {
            None => Some(Area::from(image)),
            Some(units) => master
                .and_then(|master| master.resolution)
                .and_then(Resolution::dpi)
                .map(|(x, y)| {
                    let (x, y) = if orientation.transposes() { (y, x) } else { (x, y) };
                    Area::from(image).scaled(units / x, units / y)
                }),
        };
        let page = stated.or(measured);
        let misfit = |size: Size| {
            page.map_or(0.0, |page| (page.aspect() / Area::from(size).aspect()).ln().abs())
        };
        // OCR that passed over the master's orientation read it as it is stored.
        let is_stored = orientation.transposes() && misfit(image.transposed()) < misfit(image);
        let place = |area: Area| {
            let share = area.within(page?);
            let share = if is_stored { share.upright(orientation) } else { share };
            share.scaled(whole.right, whole.bottom).in_pixels_of(whole)
        };
        self.lines.iter_mut().flatten().for_each(|word| word.area = word.area.and_then(place));
        (self.extent, self.per_inch) = (Some(whole), None);
        reach.is_none() || is_stored || (page.is_some() && misfit(image).min(misfit(canvas)) < 0.1)
    }

    pub fn to_alto(&self) -> String {
        alto::write(self)
    }
}

impl Word {
    /// Whether `next` is a stop or a hyphen that OCR has set apart from this word.
    fn is_closed_by(&self, next: &Self) -> bool {
        let is_near = self
            .area
            .zip(next.area)
            .is_none_or(|(own, next)| next.left - own.right < own.height() * 0.35);
        next.text
            .chars()
            .all(|mark| "¬⸗\u{ad}".contains(mark) || (is_near && ".,;:!?)]-=‐".contains(mark)))
    }

    fn append(&mut self, joint: &str, next: &Self) {
        self.text.extend([joint, &next.text]);
        self.area = self.area.into_iter().chain(next.area).reduce(Area::union);
    }
}

#[cfg(test)]
mod tests;
