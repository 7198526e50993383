//! Matches files of page text to pages: by name, by the image that the text names, by number, or by
//! length.

use std::collections::HashMap;
use std::fs::File;

use super::PlannedPage;
use super::file_use::FileUse;
use crate::finding::{Code, Finding};
use crate::media::captions;
use crate::media::page_text::PageTextFormat;
use crate::object::{FileGroup, PageIdx, PerPage, nfc};
use crate::read_at::ReadAt;
use crate::source::files::{Purpose, SourceFile};
use crate::source::names::{Role, has_text_extension, stem};
use crate::wording::count;

/// How much of a file is read to tell which format of page text it has.
const HEAD_BYTES: usize = 8192;

/// A file, or one page of it, that may have a page's text.
#[derive(Clone, Copy, Debug, Hash)]
pub struct TextSource {
    /// An index into the plan's files.
    pub file: usize,
    /// Which page of that file, from 0, unless all of it is meant.
    pub page: Option<usize>,
}

/// Returns a file's format of page text, or `None` if it is no page text.
pub fn markup(file: &SourceFile) -> Option<PageTextFormat> {
    let is_named_as_text =
        file.purpose == Purpose::Text && !captions::has_captions_extension(&file.path);
    let may_be_text = file.purpose == Purpose::Content && has_text_extension(&file.relative);

    if file.content.is_some() {
        return if is_named_as_text { Some(PageTextFormat::Plain) } else { None };
    }
    if !is_named_as_text && !may_be_text {
        return None;
    }

    let head =
        File::open(&file.path).and_then(|open| open.up_to(0, HEAD_BYTES)).unwrap_or_default();
    PageTextFormat::detect(&head, &file.path)
}

/// Gives each page its sources of text, with the best first, and makes page text of the files that
/// are matched.
pub fn assign(
    pages: &mut PerPage<PlannedPage>,
    files: &[SourceFile],
    uses: &mut [FileUse],
    findings: &mut Vec<Finding>,
) {
    let lookup = PageLookup::new(pages, files);
    let mut unmatched = Vec::new();

    for (index, (file, usage)) in files.iter().zip(&mut *uses).enumerate() {
        let is_text = usage.group == FileGroup::Text || usage.markup.is_some();

        let matched = match (usage.master, usage.markup) {
            _ if usage.is_pdf() => lookup.pages_of_pdf(usage),
            (Some(master), _) if is_text => lookup.pages_of_master(master),
            (None, Some(markup)) => {
                let guessed = lookup.guess(file, markup);

                if let Some(first) = guessed.first() {
                    usage.make_text_of(pages[*first].file, file);
                } else if !pages.is_empty() && is_surely_page_text(file, markup) {
                    unmatched.push(&file.path);
                }
                guessed
            }
            _ => Vec::new(),
        };

        for (position, page) in matched.iter().enumerate() {
            let page_in_file = if matched.len() > 1 { Some(position) } else { None };
            pages[*page].text.push(TextSource { file: index, page: page_in_file });
        }
    }

    for page in pages {
        page.text.sort_by_key(|source| (uses[source.file].is_pdf(), uses[source.file].markup));
    }

    if let Some(first) = unmatched.first() {
        let message = format!(
            "The text matches no page. It is not searched, and is kept as an attachment: {} in all.",
            count(unmatched.len(), "such file")
        );
        let fix = "Name each text as its page's master is named.";
        findings.push(Finding::warning(Code::TextUnmatched, *first, message).with_fix(fix));
    }
}

/// Whether a text is meant for a page. Notes lie about as plain text too, so that counts only in a
/// folder for text.
fn is_surely_page_text(file: &SourceFile, markup: PageTextFormat) -> bool {
    markup != PageTextFormat::Plain || file.role == Role::Text
}

/// Finds an object's pages by their master, their name or their number.
#[derive(Default)]
struct PageLookup {
    all: Vec<PageIdx>,
    by_master: HashMap<usize, Vec<PageIdx>>,
    /// By the master's file name, in lower case and without its extension.
    by_name: HashMap<String, Vec<PageIdx>>,
    /// By the last number in the master's name, or by the number of the frame in a multi-page file.
    by_number: HashMap<u64, Vec<PageIdx>>,
}

impl PageLookup {
    fn new(pages: &PerPage<PlannedPage>, files: &[SourceFile]) -> Self {
        let mut lookup = Self { all: pages.keys().collect(), ..Self::default() };

        for (index, page) in pages.iter_enumerated() {
            let name = bare_name(&files[page.file].relative);
            let number = if page.is_one_of_several() {
                Some(page.frame as u64 + 1)
            } else {
                last_number(&name)
            };

            lookup.by_master.entry(page.file).or_default().push(index);
            lookup.by_name.entry(name).or_default().push(index);
            if let Some(number) = number {
                lookup.by_number.entry(number).or_default().push(index);
            }
        }

        lookup
    }

    fn pages_of_master(&self, master: usize) -> Vec<PageIdx> {
        self.by_master.get(&master).cloned().unwrap_or_default()
    }

    /// Returns the pages whose text a PDF has: its master's, or else all. It must have exactly that
    /// many.
    fn pages_of_pdf(&self, pdf: &FileUse) -> Vec<PageIdx> {
        let pages = match pdf.master {
            Some(master) => self.pages_of_master(master),
            None => self.all.clone(),
        };

        if pages.len() == pdf.frame_count() { pages } else { Vec::new() }
    }

    /// Returns the pages of a text that is not named as any master is.
    fn guess(&self, file: &SourceFile, markup: PageTextFormat) -> Vec<PageIdx> {
        let Ok(text_pages) = markup.read(&file.path) else { return Vec::new() };
        let is_sure = is_surely_page_text(file, markup);

        if is_sure {
            let named_image = text_pages.first().and_then(|page| page.image.as_ref());
            let by_name = named_image.and_then(|image| self.by_name.get(&bare_name(image)));
            let by_number = last_number(&bare_name(&file.relative))
                .and_then(|number| self.by_number.get(&number));

            let mut candidates = by_name.into_iter().chain(by_number);
            if let Some(pages) = candidates.find(|pages| pages.len() == text_pages.len()) {
                return pages.clone();
            }
        }

        // Even plain text is no mere note if it has a page for each of several.
        let is_of_the_whole = text_pages.len() == self.all.len() && (is_sure || self.all.len() > 1);
        if is_of_the_whole { self.all.clone() } else { Vec::new() }
    }
}

/// Returns a path's file name, in lower case and without its extension.
fn bare_name(path: &str) -> String {
    let file_name = path.rsplit(['/', '\\']).next().unwrap_or_default();

    nfc(stem(file_name)).to_lowercase()
}

/// Returns the last number in a name: 12 for "v2-012a".
fn last_number(name: &str) -> Option<u64> {
    name.rsplit(|next: char| !next.is_ascii_digit()).find(|digits| !digits.is_empty())?.parse().ok()
}
