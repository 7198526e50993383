//! What the player on an object's page needs: its tracks, and the transcript of the one that plays.

use askama::Template;

use super::Link;
use crate::catalog::CachedObject;
use crate::media::captions::{Captions, Cue};
use crate::object::{File, FileIdx, Object, Time, Track, TrackIdx};
use crate::publish::{self, Urls};
use crate::server::RequestContext;

#[derive(Template)]
#[template(path = "player.html")]
pub struct Player {
    tracks: Vec<Reel>,
    /// An index into `tracks`.
    current: usize,
    start: Time,
    has_video: bool,
}

/// A track, with all that the script needs to play it.
struct Reel {
    url: String,
    label: String,
    duration: Time,
    source: Option<String>,
    waveform: Option<String>,
    poster: Option<String>,
    is_video: bool,
    captions: Vec<Caption>,
}

#[derive(serde::Serialize)]
struct Caption {
    url: String,
    label: String,
    language: Option<String>,
}

/// The captions of one track, as text to read.
#[derive(Template)]
#[template(path = "transcript.html")]
pub struct Transcripts {
    /// Of the track's page.
    url: String,
    versions: Vec<(Caption, Vec<Cue>)>,
}

impl Player {
    pub fn new(object: &Object, current: TrackIdx, start: Time, urls: Urls<'_>) -> Self {
        let tracks: Vec<Reel> =
            object.tracks.keys().map(|index| Reel::new(object, index, urls)).collect();
        Self {
            has_video: tracks.iter().any(|track| track.is_video),
            tracks,
            current: current.0,
            start,
        }
    }

    /// The element that plays.
    fn tag(&self) -> &'static str {
        if self.has_video { "video" } else { "audio" }
    }

    /// The masters and their supplied texts.
    pub fn downloads(object: &Object, urls: Urls<'_>) -> impl Iterator<Item = Link> {
        let files = object.tracks.iter().flat_map(|track| {
            let copy = track
                .playable
                .filter(|copy| *copy != track.master && object.files[track.master].public);
            [track.master].into_iter().chain(copy).chain(track.text.iter().copied())
        });
        files
            .map(|file| &object.files[file])
            .filter(|file| file.public)
            .map(move |file| Link::download(object, file, urls))
    }
}

impl Reel {
    fn new(object: &Object, index: TrackIdx, urls: Urls<'_>) -> Self {
        let track = &object.tracks[index];
        let public =
            |file: Option<FileIdx>| file.map(|file| &object.files[file]).filter(|file| file.public);
        let url = |file: &File| urls.file(&object.id, &file.path);
        Self {
            url: urls.track(&object.id, index),
            label: publish::track_label(object, index),
            duration: object.duration(track),
            source: public(track.playable).map(url),
            waveform: public(track.waveform).map(url),
            poster: track
                .poster
                .as_ref()
                .map(|poster| urls.picture(&object.id, &poster.name, None)),
            is_video: public(track.playable)
                .and_then(|file| file.recording.as_ref())
                .is_some_and(|facts| facts.video.is_some()),
            captions: captions(object, track, urls),
        }
    }

    fn captions_json(&self) -> String {
        serde_json::to_string(&self.captions).unwrap_or_default()
    }
}

impl Transcripts {
    /// None if no track of the object has captions.
    pub fn new(
        ask: &RequestContext,
        entry: &CachedObject,
        current: TrackIdx,
    ) -> std::io::Result<Option<Self>> {
        let (object, urls) = (&entry.object, ask.links());
        if object.tracks.iter().all(|track| track.captions.is_empty()) {
            return Ok(None);
        }
        let track = &object.tracks[current];
        let version = |(caption, file): (Caption, &FileIdx)| {
            Ok((caption, Captions::parse(&ask.catalog().text(entry, *file)?).cues))
        };
        let versions = captions(object, track, urls)
            .into_iter()
            .zip(&track.captions)
            .map(version)
            .collect::<std::io::Result<_>>()?;
        Ok(Some(Self { url: urls.track(&object.id, current), versions }))
    }
}

fn captions(object: &Object, track: &Track, urls: Urls<'_>) -> Vec<Caption> {
    let caption = |(index, file): (usize, &FileIdx)| Caption {
        url: urls.file(&object.id, &object.files[*file].path),
        label: publish::captions_label(object, track, index),
        language: object.files[*file].language.clone(),
    };
    track.captions.iter().enumerate().map(caption).collect()
}
