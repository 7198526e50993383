//! Reads page text: the words of a page, with the position of each.
//!
//! It comes from ALTO, PAGE, hOCR, plain text, a PDF or Tesseract, and each gives a [`PageText`].
//! [`PageText::fit_to_canvas`] scales that to the page's canvas, and [`PageText::to_alto`] writes
//! it in the form that a package keeps.

mod alto;
mod area;
mod fit;
mod hocr;
mod page_xml;
pub mod tesseract;

use std::path::Path;

pub use alto::{MIME, NAMESPACE};
pub use area::Area;

use crate::finding::Finding;
use crate::{text, xml};

/// The size of the largest file of page text that is read.
const MAX_BYTES: u64 = 256 << 20;

/// Ends a line whose last word goes on in the next line, where no hyphen was printed.
const SOFT_HYPHEN: char = '\u{ad}';

/// Ends a page in plain text.
const FORM_FEED: char = '\x0c';

/// Marks of a broken word, which belong to the word before them however far away they stand.
const LINE_END_HYPHENS: &str = "¬⸗\u{ad}";

/// Punctuation that belongs to the word before it if it stands close to that word.
const CLOSING_PUNCTUATION: &str = ".,;:!?)]-=‐";

/// The gap below which punctuation is close to a word, as a fraction of the word's height.
const CLOSE_GAP: f64 = 0.35;

/// A file format for page text. The variants sort from the most exact to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PageTextFormat {
    /// ALTO XML of any version.
    Alto,
    /// PAGE XML.
    Page,
    /// hOCR, which is HTML with positions in its attributes.
    Hocr,
    /// Plain text, which has no positions.
    Plain,
}

/// The words of one page, line by line.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PageText {
    /// The whole page in the same units as the words' areas, if the file states its size.
    pub extent: Option<Area>,
    /// How many of those units make an inch, or `None` if they are pixels.
    units_per_inch: Option<f64>,
    /// The name of the image file that the text was read from, if the file states it.
    pub image: Option<String>,
    /// The lines in reading order. Each has at least one word.
    pub lines: Vec<Vec<Word>>,
}

/// A word with its position. If the file positions nothing smaller, it is a whole line.
#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    /// The characters, with any punctuation that follows them.
    pub text: String,
    /// Where the word is on the page, if that is known.
    pub area: Option<Area>,
}

impl PageTextFormat {
    /// Detects the format of a file from its first bytes, or for plain text from its extension.
    ///
    /// Returns `None` for any other file, such as XML or HTML from a scanner or a cataloguer.
    pub fn detect(head: &[u8], path: &Path) -> Option<Self> {
        let head = text::decode(head, None).text;
        if head.trim_start().starts_with('<') {
            if head.contains("<alto") || head.contains(":alto ") {
                return Some(Self::Alto);
            }
            if head.contains("PcGts") {
                return Some(Self::Page);
            }
            if ["ocr_page", "ocr-system", "ocr_line"].iter().any(|sign| head.contains(sign)) {
                return Some(Self::Hocr);
            }
        }

        if super::format::extension(path) == "txt" { Some(Self::Plain) } else { None }
    }

    /// Returns the format's name as messages give it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Alto => "ALTO",
            Self::Page => "PAGE",
            Self::Hocr => "hOCR",
            Self::Plain => "plain text",
        }
    }

    /// Reads a file in this format, and returns the text of each of its pages.
    pub fn read(self, path: &Path) -> Result<Vec<PageText>, Finding> {
        let bytes = text::read_bounded(path, MAX_BYTES)?;
        let decoded = text::decode_file(&bytes, xml::declared_encoding(&bytes), path)?;
        self.parse(&decoded.text, path)
    }

    /// Parses `text` in this format, and returns the text of each of its pages.
    ///
    /// `file` is not opened. It is only named in the finding if the text is not well-formed.
    pub fn parse(self, text: &str, file: &Path) -> Result<Vec<PageText>, Finding> {
        Ok(match self {
            Self::Alto => alto::read(&xml::parse(text, file)?),
            Self::Page => page_xml::read(&xml::parse(text, file)?),
            Self::Hocr => hocr::read(text),
            Self::Plain => {
                text.trim_end().split(FORM_FEED).map(PageText::from_plain_text).collect()
            }
        })
    }
}

impl PageText {
    /// Returns the page as an ALTO 4 document.
    pub fn to_alto(&self) -> String {
        alto::write(self)
    }

    /// Creates a page that has no lines yet. `extent` is the whole page, if its size is known.
    pub(super) fn with_extent(extent: Option<Area>) -> Self {
        Self { extent, ..Self::default() }
    }

    /// Tidies the words of a line and appends it, unless it has no text.
    ///
    /// Punctuation that OCR has set apart is joined to its word. If no word has an area, all are
    /// joined into one, which gets `line_area`.
    pub(super) fn push_line(
        &mut self,
        words: impl IntoIterator<Item = Word>,
        line_area: Option<Area>,
    ) {
        let mut line: Vec<Word> = Vec::new();
        for word in words {
            let word = Word { text: tidy(&word.text), area: word.area };
            if word.text.is_empty() {
                continue;
            }
            match line.last_mut() {
                Some(previous) if word.is_punctuation_of(previous) => previous.append(&word),
                _ => line.push(word),
            }
        }
        if line.is_empty() {
            return;
        }

        if line.iter().all(|word| word.area.is_none()) {
            let texts: Vec<&str> = line.iter().map(|word| word.text.as_str()).collect();
            line = vec![Word { text: texts.join(" "), area: line_area }];
        }
        self.lines.push(line);
    }

    /// Creates a page from plain text, without any positions.
    fn from_plain_text(text: &str) -> Self {
        let mut page = Self::default();
        for line in text.split(['\n', '\r']) {
            page.push_line([Word { text: line.to_owned(), area: None }], None);
        }
        page
    }
}

impl Word {
    /// Returns whether this is only punctuation or a hyphen that OCR has set apart from `previous`.
    fn is_punctuation_of(&self, previous: &Self) -> bool {
        let is_close = match (previous.area, self.area) {
            (Some(word), Some(mark)) => mark.left - word.right < word.height() * CLOSE_GAP,
            _ => true,
        };
        self.text.chars().all(|mark| {
            LINE_END_HYPHENS.contains(mark) || (is_close && CLOSING_PUNCTUATION.contains(mark))
        })
    }

    /// Appends the text of `next`, and grows the area to cover both words.
    fn append(&mut self, next: &Self) {
        self.text.push_str(&next.text);
        self.area = self.area.into_iter().chain(next.area).reduce(Area::union);
    }
}

/// Trims `text`, and makes one space of each run of white space or characters illegal in XML.
fn tidy(text: &str) -> String {
    let legal = text.replace(|character| !xml::is_legal(character), " ");
    legal.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests;
