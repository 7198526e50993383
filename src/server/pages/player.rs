//! The player on an object's page: its tracks, and the transcripts of the one that is playing.

use std::io;

use askama::Template;

use crate::access::ObjectView;
use crate::catalog::CachedObject;
use crate::media::captions::{Captions, Cue};
use crate::object::{File, FileIdx, Object, PerTrack, Time, Track, TrackIdx};
use crate::publish::{self, Urls};
use crate::server::RequestContext;

/// The player, with the list of an object's tracks.
#[derive(Template)]
#[template(path = "player.html")]
pub struct Player {
    tracks: PerTrack<PlayerTrack>,
    /// The track that is loaded when the page opens.
    current: TrackIdx,
    /// The time in that track from which it plays.
    start: Time,
    /// Whether any track is a video.
    has_video: bool,
}

/// The captions of one track, as text to read.
#[derive(Template)]
#[template(path = "transcript.html")]
pub struct Transcripts {
    /// The URL that opens the object at this track.
    track_url: String,
    /// Each of the track's caption files, with its cues.
    transcripts: Vec<(CaptionFile, Vec<Cue>)>,
}

/// A track, with all that the script needs to play it.
struct PlayerTrack {
    /// The URL that opens the object at this track.
    url: String,
    label: String,
    duration: Time,
    /// The URL of the file that a browser plays, if there is a public one.
    source: Option<String>,
    /// The URL of its waveform.
    waveform: Option<String>,
    /// The URL of the frame that stands for a video.
    poster: Option<String>,
    is_video: bool,
    captions: Vec<CaptionFile>,
}

/// One file of a track's captions. The script reads it as JSON.
#[derive(serde::Serialize)]
struct CaptionFile {
    url: String,
    /// What the menu of captions calls it.
    label: String,
    /// The tag of its language, if that is known.
    language: Option<String>,
}

/// Returns the tracks' files that a reader may download: each master, its playable copy, and its
/// supplied texts. Where the master is not public, the copy is only for playing.
pub fn downloads(object: &Object) -> impl Iterator<Item = &File> {
    let mut files = Vec::new();

    for track in &object.tracks {
        if object.files[track.master].public {
            files.push(track.master);
            files.extend(track.playable.filter(|playable| *playable != track.master));
        }
        files.extend(&track.text);
    }

    files.into_iter().filter_map(|file| public_file(object, file))
}

impl Player {
    /// Makes the player of an object, set to play the `current` track from `start`, or from its end
    /// if it is shorter.
    pub fn new(object: &ObjectView, current: TrackIdx, start: Time, urls: Urls<'_>) -> Self {
        let tracks: PerTrack<PlayerTrack> =
            object.tracks.keys().map(|track| PlayerTrack::new(object, track, urls)).collect();

        Self {
            start: start.min(tracks[current].duration),
            has_video: tracks.iter().any(|track| track.is_video),
            tracks,
            current,
        }
    }

    /// Returns the name of the HTML element that plays all the tracks.
    fn element_name(&self) -> &'static str {
        if self.has_video { "video" } else { "audio" }
    }
}

impl Transcripts {
    /// Reads the captions of the `current` track. Returns `None` if no track of the object has any.
    pub fn new(
        context: &RequestContext,
        cached: &CachedObject,
        current: TrackIdx,
    ) -> io::Result<Option<Self>> {
        let object = &cached.object;
        if object.tracks.iter().all(|track| track.captions.is_empty()) {
            return Ok(None);
        }

        let urls = context.links();
        let track = &object.tracks[current];

        let mut transcripts = Vec::new();
        for (captions, file) in caption_files(object, track, urls).into_iter().zip(&track.captions)
        {
            let text = context.catalog().read_text(cached, *file)?;
            transcripts.push((captions, Captions::parse(&text).cues));
        }

        Ok(Some(Self { track_url: urls.track(&object.id, current), transcripts }))
    }
}

impl PlayerTrack {
    fn new(object: &ObjectView, index: TrackIdx, urls: Urls<'_>) -> Self {
        let id = &object.id;
        let track = &object.tracks[index];

        let playable = track.playable.and_then(|file| public_file(object, file));
        let waveform = track.waveform.and_then(|file| public_file(object, file));
        let facts = playable.and_then(|file| file.recording.as_ref());

        Self {
            url: urls.track(id, index),
            label: publish::track_label(object, index),
            duration: object.duration(track),
            source: playable.map(|file| urls.file(id, &file.path)),
            waveform: waveform.map(|file| urls.file(id, &file.path)),
            poster: track.poster.as_ref().map(|poster| urls.jpeg(id, &poster.name, None)),
            is_video: facts.is_some_and(|facts| facts.video.is_some()),
            captions: caption_files(object, track, urls),
        }
    }

    /// Returns the list of its caption files as JSON, for the script.
    fn captions_json(&self) -> String {
        serde_json::to_string(&self.captions).unwrap_or_default()
    }
}

/// Describes each of a track's caption files, in the track's order.
fn caption_files(object: &ObjectView, track: &Track, urls: Urls<'_>) -> Vec<CaptionFile> {
    let files = track.captions.iter().map(|file| &object.files[*file]);

    files
        .enumerate()
        .map(|(position, file)| CaptionFile {
            url: urls.file(&object.id, &file.path),
            label: publish::captions_label(object, track, position),
            language: file.language.clone(),
        })
        .collect()
}

/// Returns a file of an object if it may be served.
fn public_file(object: &Object, file: FileIdx) -> Option<&File> {
    Some(&object.files[file]).filter(|file| file.public)
}
