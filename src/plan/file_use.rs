//! What becomes of one file of an object.

use crate::finding::Finding;
use crate::media::page_text::Markup;
use crate::media::recording::Recording;
use crate::media::{self, Master};
use crate::object::{FileGroup, Time};
use crate::source::files::{Purpose, SourceFile};

/// What becomes of one member.
#[derive(Debug)]
pub struct FileUse {
    pub group: FileGroup,
    pub public: bool,
    /// Its headers, if it is a sound picture.
    pub picture: Option<Master>,
    pub recording: Option<Recording>,
    /// The member that is the master of this one's page or track, which may be itself.
    pub master: Option<usize>,
    /// Of a track's master, the member that is its supplied access copy, and how long that lasts.
    pub copy: Option<(usize, Time)>,
    pub markup: Option<Markup>,
    pub is_captions: bool,
    pub language: Option<&'static str>,
}

impl FileUse {
    /// A recording that nothing could measure is only a download.
    pub fn is_track(&self) -> bool {
        self.group == FileGroup::Master
            && self.recording.as_ref().is_some_and(|own| own.facts.is_some() || self.copy.is_some())
    }

    /// A file that a row names as text is kept as text, whether or not it can be read.
    pub fn is_text(&self, member: &SourceFile) -> bool {
        self.markup.is_some()
            || (member.purpose == Purpose::Text && !media::captions::is_named(&member.path))
    }

    /// Of a track.
    pub fn duration(&self) -> Time {
        let own = self.recording.as_ref().and_then(|recording| recording.facts.as_ref());
        own.map(|facts| facts.duration).or(self.copy.map(|(_, length)| length)).unwrap_or_default()
    }

    /// What is odd about the file, as far as it has been read.
    pub fn findings(&self) -> impl Iterator<Item = Finding> {
        self.picture
            .iter()
            .flat_map(Master::findings)
            .chain(self.recording.iter().flat_map(Recording::findings))
    }
}
