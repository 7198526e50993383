//! A plan: what a package will hold, as far as the masters' headers tell.
//!
//! A plan lists only the supplied files, in the order of its draft. They are referred to by plain
//! indexes into [`Plan::files`]. A file gets its [`FileIdx`](crate::object::FileIdx) only when the
//! package is assembled, and its derivatives are known.

use std::fs::Metadata;
use std::path::PathBuf;
use std::sync::Arc;

use super::file_use::FileUse;
use super::page_texts::TextSource;
use super::stamp::Stamp;
use super::structure::Label;
use crate::describe::profile::Profile;
use crate::finding::{Finding, Location};
use crate::media;
use crate::object::{
    Access, Collection, Element, FileGroup, ObjectId, Origin, PackagePath, PageIdx, PageName, Part,
    PerPage, PerTrack, Providers, WithheldBy,
};
use crate::source::checksums::ExpectedChecksum;
use crate::source::closing::Limits;
use crate::source::files::SourceFile;

/// What the package of one object will hold.
#[derive(Debug, Default)]
pub struct Plan {
    /// The object's id. It is missing where the source's name makes none, and a finding says why.
    pub id: Option<ObjectId>,
    /// The folder or file that the object is.
    pub source: PathBuf,
    /// The place for a finding about the whole object: its row, or else its source.
    pub location: Location,
    /// The collections that it is in, from the outermost.
    pub collections: Vec<Collection>,
    /// The public MODS record, with a constituent for each part.
    pub record: Element,
    /// The values that are for staff only.
    pub staff_record: Option<Element>,
    /// The profile that its row or record was read by.
    pub profile: Option<Arc<Profile>>,
    /// Who may see it.
    pub access: Access,
    /// Whether a row or a record describes it.
    pub is_described: bool,
    /// What its description withholds beyond the files here, which applies to the stored package.
    pub limits: Limits,
    /// The institutions that a hub credits as the object's providers.
    pub providers: Providers,
    /// Where its files are, for an exported sheet.
    pub origin: Option<Origin>,
    /// Whether its source is a package of Recto's.
    pub is_package: bool,
    /// Whether its source is a package that is withdrawn in the store where it lies.
    pub is_withdrawn: bool,
    /// The files to be copied into the package.
    pub files: Vec<PlannedFile>,
    /// Its pages in reading order, including the withheld ones.
    pub pages: PerPage<PlannedPage>,
    /// The image that the description picks to stand for the object.
    pub preview: Option<Preview>,
    /// The label of each page.
    pub labels: PerPage<Label>,
    /// Its recordings in playing order.
    pub tracks: PerTrack<PlannedTrack>,
    /// Its outermost parts.
    pub parts: Vec<Part>,
    /// What there is to say about it. With an error among these it is not packed.
    pub findings: Vec<Finding>,
}

/// A file to be copied into the package.
#[derive(Debug)]
pub struct PlannedFile {
    /// Where it is in the source.
    pub path: PathBuf,
    /// Its text, if it is on no disk but comes from a sheet's cell.
    pub content: Option<String>,
    /// Where it will be in the package.
    pub target: PackagePath,
    /// Its media type.
    pub mime: String,
    /// Its size in bytes.
    pub size: u64,
    /// Its state when it was planned. A file that is on no disk has none.
    pub stamp: Option<Stamp>,
    /// Whether any later change to the file would give it another stamp.
    pub is_stamp_reliable: bool,
    /// The checksums that came with it, which its copy must match.
    pub expected_checksums: Vec<ExpectedChecksum>,
    /// What it is for.
    pub usage: FileUse,
    /// Why it is kept and never served, if it is.
    pub withheld: Option<WithheldBy>,
    /// Whether staff have said to show it, so that no guess withholds it.
    pub is_shown: bool,
}

/// An image that will get a pyramid: a page, or a preview.
#[derive(Debug, Hash)]
pub struct PlannedPage {
    /// The name that its master's path gives it. A name that the package already has for it comes
    /// first.
    pub name: PageName,
    /// Its master, as an index into [`Plan::files`].
    pub file: usize,
    /// Which frame of the master it is, from 0.
    pub frame: usize,
    /// Where its text may be, with the best source first.
    pub text: Vec<TextSource>,
    /// Whether this one frame of a multi-page file is withheld.
    pub is_withheld: bool,
}

/// A recording that will be played.
#[derive(Debug, Hash)]
pub struct PlannedTrack {
    /// The name that its master's path gives it.
    pub name: PageName,
    /// Its master, as an index into [`Plan::files`].
    pub file: usize,
    /// Its captions and transcripts, as indexes into [`Plan::files`].
    pub text: Vec<usize>,
}

/// The image that stands for an object.
#[derive(Debug, Hash)]
pub enum Preview {
    /// One of the object's pages.
    Page(PageIdx),
    /// An image that is no page, and so needs a pyramid for itself.
    Separate(PlannedPage),
}

/// Names one of the images of a plan that get a pyramid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageSlot {
    /// One of the object's pages.
    Page(PageIdx),
    /// The preview that is no page.
    Preview,
}

impl Plan {
    /// Returns the id, if no error stands in the way of packing.
    pub fn packable_id(&self) -> Option<&ObjectId> {
        if self.has_error() { None } else { self.id.as_ref() }
    }

    /// Whether any of its findings is an error.
    pub(super) fn has_error(&self) -> bool {
        self.findings.iter().any(Finding::is_error)
    }

    /// Returns the files that are masters.
    pub fn masters(&self) -> impl Iterator<Item = &PlannedFile> {
        self.files.iter().filter(|file| file.usage.group == FileGroup::Master)
    }

    /// Returns every image that gets a pyramid: the pages, and then a preview that is no page.
    pub fn images(&self) -> impl Iterator<Item = (ImageSlot, &PlannedPage)> {
        let pages =
            self.pages.iter_enumerated().map(|(index, page)| (ImageSlot::Page(index), page));

        pages.chain(self.separate_preview().map(|preview| (ImageSlot::Preview, preview)))
    }

    /// Returns the image that stands for the object, whether or not it is a page.
    pub fn preview_image(&self) -> Option<&PlannedPage> {
        match self.preview.as_ref()? {
            Preview::Page(page) => Some(&self.pages[*page]),
            Preview::Separate(image) => Some(image),
        }
    }

    /// Returns the preview, if there is one and it is no page.
    pub fn separate_preview(&self) -> Option<&PlannedPage> {
        match &self.preview {
            Some(Preview::Separate(image)) => Some(image),
            _ => None,
        }
    }
}

impl PlannedFile {
    /// Plans the copy of a source file. It fails if the file cannot be looked at, or has a name
    /// that no package can have.
    pub fn new(
        file: &SourceFile,
        usage: FileUse,
        expected_checksums: Vec<ExpectedChecksum>,
    ) -> Result<Self, Finding> {
        let path = &file.path;
        let metadata = match file.content {
            Some(_) => None,
            None => Some(path.metadata().map_err(|error| Finding::unreadable(path, &error))?),
        };
        let content_size = file.content.as_ref().map_or(0, String::len) as u64;

        let target = PackagePath::in_group(usage.group, &file.relative)
            .ok_or_else(|| Finding::unreadable(path, &"its name cannot be used in a package"))?;
        let mime = usage.mime().map_or_else(|| media::mime_by_name(path), str::to_owned);

        Ok(Self {
            path: path.clone(),
            content: file.content.clone(),
            target,
            mime,
            size: metadata.as_ref().map_or(content_size, Metadata::len),
            stamp: metadata.as_ref().map(Stamp::of),
            is_stamp_reliable: metadata.as_ref().is_none_or(Stamp::is_reliable),
            expected_checksums,
            usage,
            withheld: file.withheld,
            is_shown: file.is_shown,
        })
    }
}

impl PlannedPage {
    /// Makes a page that has no text yet.
    pub fn new(name: PageName, file: usize, frame: usize) -> Self {
        Self { name, file, frame, text: Vec::new(), is_withheld: false }
    }

    /// Whether it is one frame of a multi-page file.
    pub fn is_one_of_several(&self) -> bool {
        self.name != self.name.without_frame()
    }
}
