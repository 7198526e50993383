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
mod index;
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
pub use index::{FileIdx, PageIdx, PerFile, PerPage, PerTrack, TrackIdx};
pub use mapping::{DcElement, Mapping, StatedMapping};
pub use name::{ObjectId, PageName, ascii_slug, natural_order, nfc, slug};
pub use recording::{AudioFacts, RecordingFacts, VideoFacts};
pub use time::{Span, Time};
pub use withheld::WithheldBy;

/// One digital object, such as a book, a photograph or a concert, as its package describes it.
#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    /// Its id, which is also the name of its package's folder.
    pub id: ObjectId,
    /// The public MODS record. Each part is a nested constituent of it.
    pub record: Element,
    /// Values for staff alone, as a MODS record that nothing publishes.
    pub staff_record: Option<Element>,
    /// The name of the profile that its description was read with.
    pub profile: Option<String>,
    /// Who may see it.
    pub access: Access,
    /// The institutions that a hub credits as the object's providers.
    pub providers: Providers,
    /// Every collection that it is in, directly or through another.
    pub collections: Vec<Collection>,
    /// Where its files were in the source. This is for staff alone.
    pub origin: Option<Origin>,
    /// Every file of its package, both supplied and derived.
    pub files: PerFile<File>,
    /// Its pages, in reading order.
    pub pages: PerPage<Page>,
    /// Its recordings, in playing order.
    pub tracks: PerTrack<Track>,
    /// The image that the description picks to stand for the object, which need not be a page.
    pub preview: Option<Page>,
    /// Its outermost parts, such as chapters or movements.
    pub parts: Vec<Part>,
    /// When it was first packed.
    pub created: Timestamp,
    /// When its package last changed.
    pub modified: Timestamp,
    /// When what is public of it last changed.
    pub published: Timestamp,
    /// What was done to the package, oldest first.
    pub events: Vec<Event>,
}

/// The institutions that a hub credits for an object, from the settings of the object's folder.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Providers {
    /// The institution that holds the object.
    pub institution: Option<String>,
    /// An organization between that institution and the hub, such as a consortium.
    pub intermediate_provider: Option<String>,
}

/// Where an object's files were, so that a row of an exported sheet can find them again.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    /// The name of the folder that held them.
    pub folder: String,
    /// Whether the object is all of that folder.
    pub is_whole: bool,
}

/// One image to be seen: a page, or else a poster or a preview.
#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    /// What the page is called in URLs.
    pub name: PageName,
    /// What readers see it called, such as "iv", if that is not its number in the order.
    pub label: Option<String>,
    /// The file that is preserved.
    pub master: FileIdx,
    /// The pyramid that is served.
    pub service: FileIdx,
    /// Its OCR and transcriptions, as they were supplied.
    pub text: Vec<FileIdx>,
    /// Its text as ALTO, in the pixels of its canvas.
    pub alto: Option<FileIdx>,
    /// How it is shown among facing pages.
    pub behavior: PageBehavior,
    /// Whether this one frame of a multi-page master is withheld. See [`Object::withholds_page`].
    pub is_withheld: bool,
}

/// How a page is shown among facing pages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum PageBehavior {
    /// It faces its neighbour, as most pages do.
    #[default]
    Paired,
    /// It stands alone, and the pages on either side of it face each other.
    Foldout,
    /// It is one image of two facing pages.
    Spread,
}

/// One recording to be played.
#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    /// What the track is called in URLs. No page of the object has the same name.
    pub name: PageName,
    /// The file that is preserved.
    pub master: FileIdx,
    /// The file that a browser plays, which may be the master.
    pub playable: Option<FileIdx>,
    /// A copy in a free format, if Wikimedia Commons takes neither the master nor the playable
    /// file.
    pub free_copy: Option<FileIdx>,
    /// The peaks of its sound, which the player draws.
    pub waveform: Option<FileIdx>,
    /// A frame of a video. It has the track's name.
    pub poster: Option<Page>,
    /// Its captions, as the clean `WebVTT` that Recto made of the supplied ones.
    pub captions: Vec<FileIdx>,
    /// Captions and transcripts as they were supplied.
    pub text: Vec<FileIdx>,
}

/// A constituent part, such as the piccolo part of a score.
#[derive(Clone, Debug, Default, PartialEq, Hash)]
pub struct Part {
    /// The `ID` of the constituent in the record that describes this part.
    pub id: String,
    /// Its pages in order, including those of the parts below it.
    pub pages: Vec<PageIdx>,
    /// Its stretches of time, in order and one to a track. They cover those of the parts below it.
    pub spans: Vec<Span>,
    /// The parts directly below it.
    pub parts: Vec<Part>,
    /// Whether its row is marked, so that its description is withheld as well as its pages.
    pub is_withheld: bool,
}

impl Object {
    /// Returns the size of a page's pyramid, which is upright.
    pub fn image_size(&self, page: &Page) -> Size {
        self.files[page.service].images.first().map_or_else(Size::default, |image| image.size)
    }

    /// Returns the shape in which a page should be seen. See [`Size::as_seen`].
    pub fn canvas_size(&self, page: &Page) -> Size {
        self.image_size(page).as_seen(self.files[page.master].images.get(page.name.frame()))
    }

    /// Whether there is any page to see or track to play.
    pub fn has_canvases(&self) -> bool {
        !self.pages.is_empty() || !self.tracks.is_empty()
    }

    /// Whether a page or a track has text to search.
    pub fn has_text(&self) -> bool {
        self.pages.iter().any(|page| page.alto.is_some())
            || self.tracks.iter().any(|track| !self.transcripts(track).is_empty())
    }

    /// Returns the files that have a track's words: its captions or, for want of any, its plain
    /// texts.
    pub fn transcripts(&self, track: &Track) -> Vec<FileIdx> {
        if !track.captions.is_empty() {
            return track.captions.clone();
        }

        track.text.iter().copied().filter(|file| self.files[*file].mime == "text/plain").collect()
    }

    /// Returns the image that stands for the object: its preview, or else its first poster or page.
    pub fn cover(&self) -> Option<&Page> {
        self.preview.as_ref().or(self.posters().next()).or(self.pages.first())
    }

    /// Returns every image that has a pyramid: pages, posters and the preview. A preview that is a
    /// page comes twice.
    pub fn images(&self) -> impl Iterator<Item = &Page> {
        self.pages.iter().chain(self.posters()).chain(&self.preview)
    }

    fn posters(&self) -> impl Iterator<Item = &Page> {
        self.tracks.iter().filter_map(|track| track.poster.as_ref())
    }

    /// Returns the facts of a track's master or, if that could not be measured, of its playable
    /// copy.
    pub fn track_facts(&self, track: &Track) -> Option<&RecordingFacts> {
        [track.master]
            .into_iter()
            .chain(track.playable)
            .find_map(|file| self.files[file].recording.as_ref())
    }

    /// Returns how long a track lasts, or zero if that is not known.
    pub fn duration(&self, track: &Track) -> Time {
        self.track_facts(track).map_or(Time::ZERO, |facts| facts.duration)
    }

    /// Returns a page's label, or else its number.
    pub fn page_label(&self, page: PageIdx) -> String {
        self.pages[page].label.clone().unwrap_or_else(|| page.number().to_string())
    }

    /// Returns the files of one group.
    pub fn files_in(&self, group: FileGroup) -> impl Iterator<Item = &File> {
        self.files.iter().filter(move |file| file.group == group)
    }
}

impl Page {
    /// Makes an ordinary page with no label and no text.
    pub fn new(name: PageName, master: FileIdx, service: FileIdx) -> Self {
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
    /// Returns the page's `behavior` in IIIF. An ordinary page has none.
    pub fn behavior(self) -> Option<&'static str> {
        match self {
            Self::Paired => None,
            Self::Foldout => Some("non-paged"),
            Self::Spread => Some("facing-pages"),
        }
    }
}

impl Track {
    /// Returns all the track's files, each once and with the master first.
    pub fn files(&self) -> Vec<FileIdx> {
        let mut files = vec![self.master];

        files.extend(self.playable.filter(|playable| *playable != self.master));
        files.extend(self.free_copy);
        files.extend(self.waveform);
        files.extend(self.poster.as_ref().map(|poster| poster.service));
        files.extend(&self.captions);
        files.extend(&self.text);

        files
    }
}

impl Part {
    /// Returns how long the part lasts, over all its tracks.
    pub fn duration(&self) -> Time {
        self.spans.iter().map(|span| span.length()).sum()
    }

    /// Returns these parts and all below them, each before its children.
    pub fn flatten(parts: &[Self]) -> Vec<&Self> {
        parts.iter().flat_map(|part| [vec![part], Self::flatten(&part.parts)].concat()).collect()
    }
}
