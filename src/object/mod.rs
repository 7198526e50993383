//! The plain model of a digital object. METS is read into it; METS, IIIF and pages are
//! written from it.

mod access;
pub mod collection;
mod digest;
mod element;
mod event;
mod file;
mod hint;
mod image;
mod mapping;
mod name;
mod recording;
mod time;
mod withheld;

use jiff::Timestamp;

pub use access::{Access, Level};
pub use collection::Collection;
pub use digest::{Algorithm, Checksum, Digests};
pub use element::{Element, Name, Namespace, Node};
pub use event::{DeletedFile, Event, EventKind};
pub use file::{File, FileGroup, PackagePath};
pub use hint::{FieldDisplay, Hint, Show};
pub use image::{ByteOrder, ImageFacts, Orientation, Resolution, ResolutionUnit, Size};
pub use mapping::{DcElement, Mapping, StatedMapping};
pub use name::{ObjectId, PageName, ascii_slug, natural_order, nfc, slug};
pub use recording::{AudioFacts, RecordingFacts, VideoFacts};
pub use time::{Span, Time};
pub use withheld::WithheldBy;

#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    pub id: ObjectId,
    /// The public MODS record. Each part is a nested constituent of it.
    pub record: Element,
    /// Values for staff alone, as a MODS record that nothing publishes.
    pub staff_record: Option<Element>,
    /// The name of the profile that its description was read with.
    pub profile: Option<String>,
    pub access: Access,
    pub providers: Providers,
    pub collections: Vec<Collection>,
    /// Where its files were. It is for staff alone.
    pub origin: Option<Origin>,
    pub files: Vec<File>,
    /// In reading order.
    pub pages: Vec<Page>,
    /// In the order in which they play.
    pub tracks: Vec<Track>,
    /// The picture that the description picks to stand for it, which need not be a page.
    pub preview: Option<Page>,
    pub parts: Vec<Part>,
    pub created: Timestamp,
    pub modified: Timestamp,
    /// When what is public of it last changed.
    pub published: Timestamp,
    /// What was done to the package, oldest first.
    pub events: Vec<Event>,
}

/// Whom a hub names for an object, as the settings of its folder had it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Providers {
    pub institution: Option<String>,
    pub intermediate_provider: Option<String>,
}

/// What a row would need to find an object's files again.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    pub folder: String,
    /// Whether the object is all of that folder.
    pub is_whole: bool,
}

/// One picture to be seen. Its files are indexes into [`Object::files`].
#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    pub name: PageName,
    /// What the page is called, where that is not its place in the order.
    pub label: Option<String>,
    pub master: usize,
    /// The pyramid.
    pub service: usize,
    /// OCR and transcriptions as they were supplied.
    pub text: Vec<usize>,
    /// Its text as ALTO, in the pixels of its canvas.
    pub alto: Option<usize>,
    pub behavior: PageBehavior,
    /// Whether this one picture of a multi-page master is withheld. See [`Object::withholds_page`].
    pub is_withheld: bool,
}

/// How a page is shown among facing pages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum PageBehavior {
    #[default]
    Paired,
    /// It stands alone, and the pages on either side of it face each other.
    Foldout,
    /// One picture of two facing pages.
    Spread,
}

/// One recording to be played. Its files are indexes into [`Object::files`].
#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    /// No page of the object has the same.
    pub name: PageName,
    pub master: usize,
    /// What a browser plays, which may be the master.
    pub playable: Option<usize>,
    /// A copy for Wikimedia Commons, where that takes neither of those.
    pub free_copy: Option<usize>,
    pub waveform: Option<usize>,
    /// A frame of a video, under the track's own name.
    pub poster: Option<Page>,
    /// Clean `WebVTT`.
    pub captions: Vec<usize>,
    /// Captions and transcripts as they were supplied.
    pub text: Vec<usize>,
}

/// A constituent part, such as the piccolo part of a score.
#[derive(Clone, Debug, Default, PartialEq, Hash)]
pub struct Part {
    /// The `ID` of the constituent in the record that describes this part.
    pub id: String,
    /// Indexes into [`Object::pages`], in order, with those of the parts below.
    pub pages: Vec<usize>,
    /// In order and one to a track, covering those of the parts below.
    pub spans: Vec<Span>,
    pub parts: Vec<Part>,
    /// Whether its row is marked, so that its description is withheld as well as its pages.
    pub is_withheld: bool,
}

impl Object {
    /// The size of the page's service copy, which is upright.
    pub fn image_size(&self, page: &Page) -> Size {
        self.files[page.service].images.first().map_or_else(Size::default, |image| image.size)
    }

    /// The shape of the page as it should be seen.
    pub fn canvas_size(&self, page: &Page) -> Size {
        self.image_size(page).as_seen(self.files[page.master].images.get(page.name.frame()))
    }

    pub fn has_canvases(&self) -> bool {
        !self.pages.is_empty() || !self.tracks.is_empty()
    }

    /// Whether a page or a track has text to search.
    pub fn has_text(&self) -> bool {
        self.pages.iter().any(|page| page.alto.is_some())
            || self.tracks.iter().any(|track| !self.transcripts(track).is_empty())
    }

    /// Its captions or, for want of any, its plain texts.
    pub fn transcripts(&self, track: &Track) -> Vec<usize> {
        let is_plain =
            |file: &usize| track.captions.is_empty() && self.files[*file].mime == "text/plain";
        track.captions.iter().copied().chain(track.text.iter().copied().filter(is_plain)).collect()
    }

    /// The picture that stands for the object.
    pub fn cover(&self) -> Option<&Page> {
        self.preview.as_ref().or(self.posters().next()).or(self.pages.first())
    }

    /// All that has a pyramid. A preview that is a page comes twice.
    pub fn pictures(&self) -> impl Iterator<Item = &Page> {
        self.pages.iter().chain(self.posters()).chain(&self.preview)
    }

    fn posters(&self) -> impl Iterator<Item = &Page> {
        self.tracks.iter().filter_map(|track| track.poster.as_ref())
    }

    /// Those of its master or, where that could not be measured, of its copy.
    pub fn track_facts(&self, track: &Track) -> Option<&RecordingFacts> {
        [track.master]
            .into_iter()
            .chain(track.playable)
            .find_map(|file| self.files[file].recording.as_ref())
    }

    pub fn duration(&self, track: &Track) -> Time {
        self.track_facts(track).map_or(Time::ZERO, |facts| facts.duration)
    }

    /// The page's label, or else its number.
    pub fn page_label(&self, index: usize) -> String {
        self.pages[index].label.clone().unwrap_or_else(|| (index + 1).to_string())
    }

    pub fn files_in(&self, group: FileGroup) -> impl Iterator<Item = &File> {
        self.files.iter().filter(move |file| file.group == group)
    }
}

impl Page {
    pub fn new(name: PageName, master: usize, service: usize) -> Self {
        Self {
            name,
            label: None,
            master,
            service,
            text: Vec::new(),
            alto: None,
            behavior: PageBehavior::Paired,
            is_withheld: false,
        }
    }
}

impl PageBehavior {
    /// IIIF's term.
    pub fn behavior(self) -> Option<&'static str> {
        match self {
            Self::Paired => None,
            Self::Foldout => Some("non-paged"),
            Self::Spread => Some("facing-pages"),
        }
    }
}

impl Track {
    /// The master first, and each once.
    pub fn files(&self) -> Vec<usize> {
        let made = [
            self.playable.filter(|file| *file != self.master),
            self.free_copy,
            self.waveform,
            self.poster.as_ref().map(|poster| poster.service),
        ];
        [self.master]
            .into_iter()
            .chain(made.into_iter().flatten())
            .chain(self.captions.iter().chain(&self.text).copied())
            .collect()
    }
}

impl Part {
    pub fn duration(&self) -> Time {
        self.spans.iter().map(|span| span.length()).sum()
    }

    /// These parts and all below them, each before its own.
    pub fn flatten(parts: &[Self]) -> Vec<&Self> {
        parts.iter().flat_map(|part| [vec![part], Self::flatten(&part.parts)].concat()).collect()
    }
}
