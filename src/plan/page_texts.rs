//! Matches text to pages: by name, by the picture that it names, by number, or by its length.

use std::collections::HashMap;

use super::PlannedPage;
use super::file_use::FileUse;
use crate::finding::{Code, Finding};
use crate::media::Format;
use crate::media::page_text::Markup;
use crate::object::{FileGroup, nfc};
use crate::source::files::SourceFile;
use crate::source::names::{Role, stem};
use crate::wording::count;

/// Where a page's text may be.
#[derive(Clone, Copy, Debug, Hash)]
pub struct TextSource {
    /// An index into the plan's files.
    pub file: usize,
    /// Which page of that file, unless all of it is meant.
    pub page: Option<usize>,
}

/// Gives each page its sources, the best first, and makes page text of the files that are matched.
pub fn assign(
    pages: &mut [PlannedPage],
    members: &[SourceFile],
    uses: &mut [FileUse],
    findings: &mut Vec<Finding>,
) {
    let index = Index::new(pages, members);
    let is_pdf =
        |what: &FileUse| what.picture.as_ref().is_some_and(|picture| picture.format == Format::Pdf);
    let mut unmatched = Vec::new();
    for (file, (member, what)) in members.iter().zip(&mut *uses).enumerate() {
        let is_text = what.group == FileGroup::Text || what.markup.is_some();
        let own = what.master.map(|master| index.masters.get(&master).cloned().unwrap_or_default());
        let matched = match (own, what.markup) {
            (own, _) if is_pdf(what) => {
                let all = own.unwrap_or_else(|| (0..pages.len()).collect());
                if what.picture.as_ref().is_some_and(|pdf| pdf.pages() == all.len()) {
                    all
                } else {
                    Vec::new()
                }
            }
            (Some(own), _) if is_text => own,
            (None, Some(markup)) => {
                let matched = index.guess(member, markup, pages.len());
                if let Some(first) = matched.first() {
                    (what.group, what.public) = (FileGroup::Text, member.content.is_none());
                    what.master = Some(pages[*first].file);
                } else if !pages.is_empty()
                    && (markup != Markup::Plain || member.role == Role::Text)
                {
                    unmatched.push(&member.path);
                }
                matched
            }
            _ => Vec::new(),
        };
        for (number, page) in matched.iter().enumerate() {
            pages[*page]
                .text
                .push(TextSource { file, page: (matched.len() > 1).then_some(number) });
        }
    }
    for page in pages {
        page.text.sort_by_key(|source| (is_pdf(&uses[source.file]), uses[source.file].markup));
    }
    findings.extend(unmatched.first().map(|first| {
        let message = format!("The text matches no page. It is not searched, and is kept as an attachment: {} in all.", count(unmatched.len(), "such file"));
        Finding::warning(Code::TextUnmatched, *first, message).with_fix("Name each text as its page's master is named.")
    }));
}

/// The pages that each master, name and number has.
#[derive(Default)]
struct Index {
    masters: HashMap<usize, Vec<usize>>,
    /// In lower case.
    stems: HashMap<String, Vec<usize>>,
    numbers: HashMap<u64, Vec<usize>>,
}

impl Index {
    fn new(pages: &[PlannedPage], members: &[SourceFile]) -> Self {
        let mut index = Self::default();
        for (place, page) in pages.iter().enumerate() {
            let name = bare(&members[page.file].relative);
            let number = if page.name == page.name.without_frame() {
                last_number(&name)
            } else {
                Some(page.frame as u64 + 1)
            };
            index.masters.entry(page.file).or_default().push(place);
            index.stems.entry(name).or_default().push(place);
            if let Some(number) = number {
                index.numbers.entry(number).or_default().push(place);
            }
        }
        index
    }

    /// The pages of a text that is not named as any master is. Notes lie about as plain text, so
    /// that must be in a folder for text, or have a page for each.
    fn guess(&self, member: &SourceFile, markup: Markup, all: usize) -> Vec<usize> {
        let Ok(read) = markup.read(&member.path) else { return Vec::new() };
        let is_sure = markup != Markup::Plain || member.role == Role::Text;
        let named = read.first().and_then(|page| self.stems.get(&bare(page.image.as_ref()?)));
        let numbered = || self.numbers.get(&last_number(&bare(&member.relative))?);
        let fits = |pages: &&Vec<usize>| is_sure && pages.len() == read.len();
        match named.filter(fits).or_else(|| numbered().filter(fits)) {
            Some(pages) => pages.clone(),
            None if read.len() == all && (is_sure || all > 1) => (0..all).collect(),
            None => Vec::new(),
        }
    }
}

fn bare(path: &str) -> String {
    nfc(stem(path.rsplit(['/', '\\']).next().unwrap_or_default())).to_lowercase()
}

fn last_number(name: &str) -> Option<u64> {
    name.rsplit(|next: char| !next.is_ascii_digit()).find(|digits| !digits.is_empty())?.parse().ok()
}
