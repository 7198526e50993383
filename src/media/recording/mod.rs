//! Recordings: what one is, the marks in it, and what a player needs of it. Nothing here holds
//! more of a recording in memory than its headers.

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
mod wave;
pub mod waveform;

#[cfg(test)]
mod tests;

use std::fs::File;
use std::path::{Path, PathBuf};

pub use container::Container;

use super::MediaError;
use super::fault::{Result, Warnings, guarded};
use crate::finding::{Code, Finding};
use crate::object::{RecordingFacts, Time};
use crate::read_at::ReadAt;

const MAX_DURATION: Time = Time::from_millis(1000 * 3600 * 1000);
/// For any one part of a header.
const MAX_HEADER: u64 = 256 << 20;
const MAX_MARKS: usize = 10_000;

#[derive(Debug)]
pub struct Recording {
    pub path: PathBuf,
    pub mime: String,
    /// None where only `FFmpeg` could tell, and it is not installed.
    pub facts: Option<RecordingFacts>,
    /// The title in its tags.
    pub title: Option<String>,
    pub marks: Vec<Mark>,
    container: Container,
    samples: Option<pcm::Samples>,
    slips: Warnings,
}

/// A cue point or a chapter.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    pub title: String,
    pub start: Time,
    pub end: Option<Time>,
    pub marks: Vec<Mark>,
}

/// What a container's reader finds.
#[derive(Debug, Default)]
struct Probe {
    facts: RecordingFacts,
    /// What follows `audio/` or `video/` in its media type.
    subtype: &'static str,
    title: Option<String>,
    marks: Vec<Mark>,
    samples: Option<pcm::Samples>,
}

impl Recording {
    /// Reads the headers. None where the file is no recording and its name does not say so either.
    pub fn probe(path: &Path) -> Result<Option<Self>> {
        let file = File::open(path)?;
        let head = file.up_to(0, Container::HEAD)?;
        let Some(container) = Container::of(&head, path).or(Container::named(path)) else {
            return Ok(None);
        };
        if head.is_empty() {
            return Err(MediaError::damaged("it is empty"));
        }
        let slips = Warnings::default();
        let probe = guarded(|| match container {
            Container::Foreign(_) => ffprobe::probe(path),
            Container::Flac | Container::Mpeg | Container::Ogg => {
                packets::probe(file, container).map(Some)
            }
            _ => headers(container, &file, &slips).map(Some),
        })?;
        let mut recording = Self {
            path: path.to_owned(),
            mime: container.usual_mime().to_owned(),
            facts: None,
            title: None,
            marks: Vec::new(),
            container,
            samples: None,
            slips,
        };
        probe.map(|probe| recording.take(probe)).transpose()?;
        Ok(Some(recording))
    }

    fn take(&mut self, Probe { facts, subtype, title, marks, samples }: Probe) -> Result<()> {
        if facts.audio.is_none() && facts.video.is_none() {
            return Err(MediaError::damaged("it has neither sound nor moving pictures"));
        }
        let is_void = facts.audio.iter().any(|audio| audio.sample_rate == 0 || audio.channels == 0)
            || facts.video.iter().any(|video| video.size.area() == 0);
        if facts.duration == Time::ZERO || is_void {
            return Err(MediaError::damaged("its length, size or rate is nought"));
        }
        if facts.duration > MAX_DURATION {
            return Err(MediaError::TooLarge(
                "it claims to last over the limit of 1,000 hours".into(),
            ));
        }
        if !subtype.is_empty() {
            self.mime =
                format!("{}/{subtype}", if facts.video.is_some() { "video" } else { "audio" });
        }
        self.marks = tidy(marks, facts.duration, &self.slips);
        self.title = title.map(|title| bytes::line(&title)).filter(|title| !title.is_empty());
        (self.facts, self.samples) = (Some(facts), samples);
        Ok(())
    }

    pub fn duration(&self) -> Time {
        self.facts.as_ref().map_or(Time::ZERO, |facts| facts.duration)
    }

    pub fn has_video(&self) -> bool {
        self.facts.as_ref().is_some_and(|facts| facts.video.is_some())
    }

    pub fn plays_in_browsers(&self) -> bool {
        self.facts.as_ref().is_some_and(|facts| facts.plays_in_browsers(&self.mime))
    }

    /// What is odd about the file.
    pub fn findings(&self) -> Vec<Finding> {
        let mut findings = self.slips.findings(&self.path);
        let named = Container::named(&self.path).map(|named| std::mem::discriminant(&named));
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

/// For the containers whose readers are our own.
fn headers(container: Container, source: &dyn ReadAt, slips: &Warnings) -> Result<Probe> {
    match container {
        Container::Wave => wave::probe(source, slips),
        Container::Aiff => aiff::probe(source),
        Container::Mp4 => mp4::probe(source),
        _ => matroska::probe(source, slips),
    }
}

/// In order, and all within the recording.
fn tidy(mut marks: Vec<Mark>, duration: Time, slips: &Warnings) -> Vec<Mark> {
    if marks.iter().any(|mark| mark.start > duration + Time::SECOND) {
        slips.note("It has a cue point or chapter past its end, which makes no part.");
    }
    if marks.len() > MAX_MARKS {
        slips
            .note(format!("It has over {MAX_MARKS} cue points or chapters, so none makes a part."));
        marks.clear();
    }
    marks.retain(|mark| mark.start < duration);
    marks.sort_by_key(|mark| (mark.start, std::cmp::Reverse(mark.end), mark.title.is_empty()));
    marks.dedup_by_key(|mark| (mark.start, mark.end));
    for mark in &mut marks {
        mark.title = bytes::line(&mark.title);
        mark.end = mark.end.filter(|end| *end > mark.start).map(|end| end.min(duration));
        mark.marks = tidy(std::mem::take(&mut mark.marks), duration, slips);
    }
    marks
}

/// A part of a header, unless it is past the limit.
fn load(source: &dyn ReadAt, range: std::ops::Range<u64>) -> Result<Vec<u8>> {
    let length = range.end.saturating_sub(range.start);
    if length > MAX_HEADER {
        return Err(MediaError::TooLarge("its header is over the limit of 256 MiB".to_owned()));
    }
    Ok(source.up_to(range.start, length as usize)?)
}

fn cut_short() -> MediaError {
    MediaError::damaged("it is shorter than its header says, so its end is missing")
}
