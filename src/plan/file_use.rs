//! What one file of an object is for: a master, a variant, a page's text or an attachment.

use crate::finding::Finding;
use crate::media::page_text::PageTextFormat;
use crate::media::recording::Recording;
use crate::media::{self, Format, Master};
use crate::object::{FileGroup, Time};
use crate::source::files::{Purpose, SourceFile};

/// What a file is, by its headers, and what it will be in the package.
///
/// Other files are referred to by their indexes among the object's files.
#[derive(Debug)]
pub struct FileUse {
    /// The group of the package that it goes into.
    pub group: FileGroup,
    /// Whether the server may hand it out.
    pub public: bool,
    /// Its headers, if it is an image file or a PDF that could be read.
    pub image: Option<Master>,
    /// Its headers, if it is a recording that could be read.
    pub recording: Option<Recording>,
    /// The master of the page or track that it belongs to. A master names itself.
    pub master: Option<usize>,
    /// The copy that browsers play, if this is a track's master and one came with it.
    pub access_copy: Option<AccessCopy>,
    /// Its format, if it is page text.
    pub markup: Option<PageTextFormat>,
    /// Whether it is a track's captions.
    pub is_captions: bool,
    /// The language of captions, as a BCP 47 tag.
    pub language: Option<&'static str>,
}

/// A supplied file that browsers play in place of a track's master.
#[derive(Clone, Copy, Debug, Hash)]
pub struct AccessCopy {
    /// Its index among the object's files.
    pub file: usize,
    /// How long it lasts.
    pub duration: Time,
}

impl FileUse {
    /// Makes the use of a file that is only kept: an attachment that belongs to no page or track.
    pub fn attachment(file: &SourceFile) -> Self {
        Self {
            group: FileGroup::Attachment,
            public: file.purpose == Purpose::Named,
            image: None,
            recording: None,
            master: None,
            access_copy: None,
            markup: super::page_texts::markup(file),
            is_captions: false,
            language: None,
        }
    }

    /// Makes the file the text of the page or track that has this master.
    pub fn make_text_of(&mut self, master: usize, file: &SourceFile) {
        self.group = FileGroup::Text;
        self.master = Some(master);

        // Text from a sheet's cell is for searching, and is no download.
        self.public = file.content.is_none();
    }

    /// Puts the file into a group, and lets the server hand it out.
    pub fn publish_in(&mut self, group: FileGroup) {
        self.group = group;
        self.public = true;
    }

    /// Makes the file an attachment that is kept and not handed out.
    pub fn set_aside(&mut self) {
        self.group = FileGroup::Attachment;
        self.public = false;
    }

    /// Whether it is the master of a track. A recording that nothing could measure is only a
    /// download.
    pub fn is_track(&self) -> bool {
        let Some(recording) = &self.recording else { return false };

        self.group == FileGroup::Master && (recording.facts.is_some() || self.access_copy.is_some())
    }

    /// Whether it is a PDF that could be read.
    pub fn is_pdf(&self) -> bool {
        self.image.as_ref().is_some_and(|image| image.format == Format::Pdf)
    }

    /// Whether it is page text. A file that a row names as text counts, whether or not it can be
    /// read.
    pub fn is_text(&self, file: &SourceFile) -> bool {
        self.markup.is_some()
            || (file.purpose == Purpose::Text
                && !media::captions::has_captions_extension(&file.path))
    }

    /// Returns how many frames or PDF pages it has, which is 0 if it is no image.
    pub fn frame_count(&self) -> usize {
        self.image.as_ref().map_or(0, Master::page_count)
    }

    /// Returns the media type that its headers show, if they were read.
    pub fn mime(&self) -> Option<&str> {
        let of_recording = self.recording.as_ref().map(|recording| &*recording.mime);

        self.image.as_ref().map(Master::mime).or(of_recording)
    }

    /// Returns how long a recording lasts, by its own headers or else by those of its access copy.
    pub fn duration(&self) -> Time {
        let facts = self.recording.as_ref().and_then(|recording| recording.facts.as_ref());

        facts
            .map(|facts| facts.duration)
            .or(self.access_copy.map(|copy| copy.duration))
            .unwrap_or_default()
    }

    /// Returns warnings about what is odd in the file, as far as it has been read.
    pub fn findings(&self) -> impl Iterator<Item = Finding> {
        let of_image = self.image.iter().flat_map(Master::findings);

        of_image.chain(self.recording.iter().flat_map(Recording::findings))
    }
}
