//! Sound and video files: their facts, the marks in them, and what a player needs of them.
//!
//! Nothing here holds more of a recording in memory than its headers.

mod aiff;
mod bytes;
mod codec;
mod container;
pub mod ffmpeg;
mod ffprobe;
mod ffv1;
mod matroska;
mod mp4;
mod packets;
mod pcm;
mod recipe;
mod wave;
pub mod waveform;

#[cfg(test)]
mod tests;

use std::fs::File;
use std::path::{Path, PathBuf};

pub use container::Container;
pub use ffmpeg::Ffmpeg;
pub use recipe::{Quality, Recipe};

use super::MediaError;
use super::error::{Result, Warnings, catch_decoder_panic};
use crate::finding::{Code, Finding};
use crate::object::{RecordingFacts, Time};
use crate::read_at::ReadAt;

/// The longest that a recording may last: 1,000 hours.
const MAX_DURATION: Time = Time::from_millis(1000 * 3600 * 1000);
/// The size of the largest part of a header that is read into memory.
const MAX_HEADER: u64 = 256 << 20;
/// The most cue points or chapters that are made into parts.
const MAX_MARKS: usize = 10_000;

/// A sound or video file whose headers have been read.
#[derive(Debug)]
pub struct Recording {
    /// Where the file is.
    pub path: PathBuf,
    /// Its media type, by its content and not by its name.
    pub mime: String,
    /// Its technical facts. They are missing where only `FFmpeg` could tell, and it is not
    /// installed.
    pub facts: Option<RecordingFacts>,
    /// The title in its tags.
    pub title: Option<String>,
    /// Its cue points and chapters, in order.
    pub marks: Vec<Mark>,
    container: Container,
    /// Where its samples lie, if they are stored without compression.
    samples: Option<pcm::Samples>,
    warnings: Warnings,
}

/// A cue point or a chapter.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    /// What it is called, which may be nothing.
    pub title: String,
    /// When it starts.
    pub start: Time,
    /// When it ends, if the file says.
    pub end: Option<Time>,
    /// The chapters inside it.
    pub marks: Vec<Mark>,
}

/// What the reader of one kind of container finds in a file's headers.
#[derive(Debug, Default)]
struct Probe {
    facts: RecordingFacts,
    /// What follows `audio/` or `video/` in its media type. It is empty if the container's usual
    /// type applies.
    subtype: &'static str,
    title: Option<String>,
    marks: Vec<Mark>,
    samples: Option<pcm::Samples>,
}

impl Recording {
    /// Reads a file's headers. Returns `None` if neither its content nor its name is a recording's.
    pub fn probe(path: &Path, ffmpeg: &Ffmpeg) -> Result<Option<Self>> {
        let file = File::open(path)?;
        let head = file.up_to(0, Container::HEAD_BYTES)?;
        let Some(container) = Container::detect(&head, path).or(Container::from_extension(path))
        else {
            return Ok(None);
        };
        if head.is_empty() {
            return Err(MediaError::damaged("it is empty"));
        }

        let warnings = Warnings::default();
        let probe = catch_decoder_panic(|| match container {
            Container::Foreign(_) => ffprobe::probe(path, ffmpeg),
            Container::Flac | Container::Mpeg | Container::Ogg => {
                packets::probe(file, container).map(Some)
            }
            _ => read_headers(container, &file, &warnings).map(Some),
        })?;

        let mut recording = Self {
            path: path.to_owned(),
            mime: container.usual_mime().to_owned(),
            facts: None,
            title: None,
            marks: Vec::new(),
            container,
            samples: None,
            warnings,
        };
        if let Some(probe) = probe {
            check_plausible(&probe.facts)?;
            recording.fill_in(probe);
        }

        Ok(Some(recording))
    }

    fn fill_in(&mut self, probe: Probe) {
        if !probe.subtype.is_empty() {
            let kind = if probe.facts.video.is_some() { "video" } else { "audio" };
            self.mime = format!("{kind}/{}", probe.subtype);
        }

        self.marks = tidy_marks(probe.marks, probe.facts.duration, &self.warnings);
        self.title =
            probe.title.map(|title| bytes::single_line(&title)).filter(|title| !title.is_empty());
        self.facts = Some(probe.facts);
        self.samples = probe.samples;
    }

    /// Returns how long it lasts, or zero if that is not known.
    pub fn duration(&self) -> Time {
        self.facts.as_ref().map_or(Time::ZERO, |facts| facts.duration)
    }

    /// Whether it is known to have moving pictures.
    pub fn has_video(&self) -> bool {
        self.facts.as_ref().is_some_and(|facts| facts.video.is_some())
    }

    /// Whether it is known to be stored without loss.
    pub fn is_lossless(&self) -> bool {
        self.facts.as_ref().is_some_and(RecordingFacts::is_lossless)
    }

    /// Whether today's browsers are known to play it as it is.
    pub fn plays_in_browsers(&self) -> bool {
        self.facts.as_ref().is_some_and(|facts| facts.plays_in_browsers(&self.mime))
    }

    /// Returns warnings about what is odd in the file, or in its name.
    pub fn findings(&self) -> Vec<Finding> {
        let mut findings = self.warnings.findings(&self.path);

        let named =
            Container::from_extension(&self.path).map(|named| std::mem::discriminant(&named));
        if self.path.extension().is_some() && named != Some(std::mem::discriminant(&self.container))
        {
            let message = format!("The file is recorded as {}, whatever its name says.", self.mime);
            let fix = format!("Rename it to end in .{}.", self.container.extension());
            findings
                .push(Finding::warning(Code::WrongExtension, &self.path, message).with_fix(fix));
        }

        findings
    }
}

/// Refuses facts that no playable recording has.
fn check_plausible(facts: &RecordingFacts) -> Result<()> {
    if facts.audio.is_none() && facts.video.is_none() {
        return Err(MediaError::damaged("it has neither sound nor moving pictures"));
    }

    let has_empty_audio =
        facts.audio.iter().any(|audio| audio.sample_rate == 0 || audio.channels == 0);
    let has_empty_video = facts.video.iter().any(|video| video.size.area() == 0);
    if facts.duration == Time::ZERO || has_empty_audio || has_empty_video {
        return Err(MediaError::damaged("its length, size or rate is nought"));
    }

    if facts.duration > MAX_DURATION {
        return Err(MediaError::TooLarge("it claims to last over the limit of 1,000 hours".into()));
    }
    Ok(())
}

/// Reads the headers of a container for which Recto has a reader: WAV, AIFF, MP4 or Matroska.
fn read_headers(container: Container, source: &dyn ReadAt, warnings: &Warnings) -> Result<Probe> {
    match container {
        Container::Wave => wave::probe(source, warnings),
        Container::Aiff => aiff::probe(source),
        Container::Mp4 => mp4::probe(source),
        _ => matroska::probe(source, warnings),
    }
}

/// Puts marks in order, and drops those that are repeated or lie past the end.
fn tidy_marks(mut marks: Vec<Mark>, duration: Time, warnings: &Warnings) -> Vec<Mark> {
    if marks.iter().any(|mark| mark.start > duration + Time::SECOND) {
        warnings.add("It has a cue point or chapter past its end, which makes no part.");
    }
    if marks.len() > MAX_MARKS {
        warnings
            .add(format!("It has over {MAX_MARKS} cue points or chapters, so none makes a part."));
        marks.clear();
    }

    marks.retain(|mark| mark.start < duration);
    marks.sort_by_key(|mark| (mark.start, std::cmp::Reverse(mark.end), mark.title.is_empty()));
    marks.dedup_by_key(|mark| (mark.start, mark.end));

    for mark in &mut marks {
        mark.title = bytes::single_line(&mark.title);
        mark.end = mark.end.filter(|end| *end > mark.start).map(|end| end.min(duration));
        mark.marks = tidy_marks(std::mem::take(&mut mark.marks), duration, warnings);
    }

    marks
}

/// Reads a part of a header into memory, unless it is over the limit.
fn load(source: &dyn ReadAt, range: std::ops::Range<u64>) -> Result<Vec<u8>> {
    let length = range.end.saturating_sub(range.start);
    if length > MAX_HEADER {
        return Err(MediaError::TooLarge("its header is over the limit of 256 MiB".to_owned()));
    }

    Ok(source.up_to(range.start, length as usize)?)
}

/// Returns the error for a file that ends too early.
fn cut_short() -> MediaError {
    MediaError::damaged("it is shorter than its header says, so its end is missing")
}
