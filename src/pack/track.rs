//! Makes what a player needs of a track: a playable copy, a waveform, a poster and clean captions.

use std::path::Path;

use super::derivatives::{Derivative, DerivativeWriter};
use crate::describe::commons;
use crate::finding::{Code, Finding};
use crate::media::captions::{self, Captions};
use crate::media::recording::{Ffmpeg, Quality, Recipe, Recording, waveform};
use crate::media::{Master, MediaError};
use crate::object::{FileIdx, Level, Track};
use crate::plan::{Plan, PlannedFile, PlannedTrack, recordings};

/// The derivatives of one track. Each is there only if it is needed, and could be made.
#[derive(Default)]
pub struct TrackDerivatives {
    /// The copy that browsers play.
    pub playable: Option<Derivative>,
    /// The copy for Wikimedia Commons.
    pub free_copy: Option<Derivative>,
    /// The peaks of its sound.
    pub waveform: Option<Derivative>,
    /// The pyramid of one frame of a video.
    pub poster: Option<Derivative>,
    /// Each of its caption files, as clean `WebVTT`.
    pub captions: Vec<Derivative>,
    /// Warnings of what `FFmpeg` failed to make.
    pub findings: Vec<Finding>,
}

impl TrackDerivatives {
    /// Returns how many files there are.
    pub fn count(&self) -> usize {
        let single_files = [&self.playable, &self.free_copy, &self.waveform, &self.poster];

        single_files.into_iter().flatten().count() + self.captions.len()
    }
}

/// Makes a track's derivatives, or takes them over from `old_track`, which has the same master in
/// the previous package.
///
/// A failure of `FFmpeg` costs only the file that it was to make, and gives a warning.
pub fn make(
    plan: &Plan,
    track: &PlannedTrack,
    old_track: Option<&Track>,
    writer: &DerivativeWriter<'_>,
) -> Result<TrackDerivatives, Finding> {
    let source = &plan.files[track.file];
    let Some(master) = &source.usage.recording else { return Ok(TrackDerivatives::default()) };
    let access_copy =
        source.usage.access_copy.and_then(|copy| plan.files[copy.file].usage.recording.as_ref());

    let ffmpeg = writer.batch.ffmpeg;
    let mut maker = TrackMaker {
        plan,
        source,
        master,
        access_copy,
        old_track,
        writer,
        ffmpeg,
        findings: Vec::new(),
    };
    let failed = |fault: MediaError| fault.finding(&source.path);

    let waveform = maker.waveform().map_err(failed)?;
    let playable = maker.playable_copy().map_err(failed)?;
    let free_copy = maker.free_copy(playable.as_ref()).map_err(failed)?;
    let poster = maker.poster().map_err(failed)?;

    let mut captions = Vec::new();
    for file in
        track.text.iter().map(|file| &plan.files[*file]).filter(|file| file.usage.is_captions)
    {
        let (parsed, _) = Captions::read(&file.path)?;
        let suffix = format!("{}.vtt", captions.len() + 1);

        let mut clean =
            writer.write(&suffix, captions::MIME, parsed.to_webvtt().as_bytes()).map_err(failed)?;
        clean.file.language = file.usage.language.map(str::to_owned);
        captions.push(clean);
    }

    Ok(TrackDerivatives {
        playable,
        free_copy,
        waveform,
        poster,
        captions,
        findings: maker.findings,
    })
}

/// A derivative, or `None` if it is not needed or `FFmpeg` could not make it. An error stops the
/// whole object.
type Made = Result<Option<Derivative>, MediaError>;

/// What the derivatives of one track are made from.
struct TrackMaker<'a> {
    plan: &'a Plan,
    source: &'a PlannedFile,
    master: &'a Recording,
    /// The playable copy that came with the master, if any.
    access_copy: Option<&'a Recording>,
    old_track: Option<&'a Track>,
    writer: &'a DerivativeWriter<'a>,
    ffmpeg: &'a Ffmpeg,
    findings: Vec<Finding>,
}

impl<'a> TrackMaker<'a> {
    fn waveform(&self) -> Made {
        if let Some(reused) = self.reuse(|old| old.waveform) {
            return Ok(Some(reused));
        }

        let peaks = waveform::make(self.measured_recording(), self.ffmpeg)?;
        peaks.map(|peaks| self.writer.write("dat", "application/octet-stream", &peaks)).transpose()
    }

    fn playable_copy(&mut self) -> Made {
        if self.access_copy.is_some() {
            return Ok(None);
        }

        let quality = quality_for(self.plan.access.level);
        let old_quality = self
            .writer
            .previous
            .object
            .as_ref()
            .map_or(Quality::Full, |old| quality_for(old.access.level));
        if quality == old_quality
            && let Some(reused) = self.reuse(|old| old.playable)
        {
            return Ok(Some(reused));
        }

        match self.ffmpeg.playable_recipe(self.master, self.source.size, quality) {
            Some(recipe) => self.encode(&recipe, "playable copy"),
            None => Ok(None),
        }
    }

    /// Makes a copy for Wikimedia Commons, if the object may go there and Commons takes none of its
    /// other files.
    fn free_copy(&mut self, playable: Option<&Derivative>) -> Made {
        let mut formats = vec![&self.master.mime];
        formats.extend(self.access_copy.map(|copy| &copy.mime));
        formats.extend(playable.map(|copy| &copy.file.mime));

        let is_taken = formats.iter().any(|mime| commons::accepts_file(mime, self.source.size));
        if is_taken || !commons::accepts_object(&self.plan.record, self.plan.access) {
            return Ok(None);
        }
        if let Some(reused) = self.reuse(|old| old.free_copy) {
            return Ok(Some(reused));
        }

        match self.ffmpeg.free_recipe(self.master) {
            Some(recipe) => self.encode(&recipe, "copy for Wikimedia Commons"),
            None => Ok(None),
        }
    }

    fn poster(&mut self) -> Made {
        if let Some(reused) = self.reuse(|old| Some(old.poster.as_ref()?.service)) {
            return Ok(Some(reused));
        }

        let video = self.measured_recording();
        if !video.has_video() || !self.ffmpeg.is_installed() {
            return Ok(None);
        }

        let path = self.writer.reserve("png")?;
        let frame = self.ffmpeg.write_poster(video, &path).and_then(|()| {
            Master::probe(&path)
                .ok()
                .flatten()
                .ok_or_else(|| "what it wrote is no picture".to_owned())
        });

        let mut poster = None;
        match frame {
            Ok(frame) => poster = Some(self.writer.write_pyramid(&frame, &frame.open()?, 0)?),
            Err(cause) => self.warn("poster", &cause),
        }

        self.writer.remove("png")?;
        Ok(poster)
    }

    /// Returns the master or, if that could not be measured, its access copy.
    fn measured_recording(&self) -> &'a Recording {
        match self.access_copy {
            Some(copy) if self.master.facts.is_none() => copy,
            _ => self.master,
        }
    }

    /// Takes over the file that `pick` chooses from the old track, if there is one.
    fn reuse(&self, pick: fn(&Track) -> Option<FileIdx>) -> Option<Derivative> {
        let old = self.old_track?;

        self.writer.reuse(pick(old)?, &old.name)
    }

    /// Has `FFmpeg` make a copy of the master. `description` names the copy in a warning.
    fn encode(&mut self, recipe: &Recipe, description: &str) -> Made {
        let path = self.writer.reserve(recipe.extension)?;
        let encoded = self
            .ffmpeg
            .write_copy(&self.master.path, recipe, &path)
            .and_then(|()| self.check_copy(&path));

        match encoded {
            Ok(recording) => {
                let mut copy = self.writer.finish(recipe.extension, &recording.mime)?;
                copy.file.recording = recording.facts;
                Ok(Some(copy))
            }
            Err(cause) => {
                self.writer.remove(recipe.extension)?;
                self.warn(description, &cause);
                Ok(None)
            }
        }
    }

    /// Reads a new copy's headers, and checks that it is not shorter than its master.
    fn check_copy(&self, path: &Path) -> Result<Recording, String> {
        let Ok(Some(copy)) = Recording::probe(path, self.ffmpeg) else {
            return Err("what it wrote is no recording".to_owned());
        };

        let full_length = self.master.duration();
        if copy.duration() < full_length && recordings::lengths_differ(copy.duration(), full_length)
        {
            return Err(format!("it stopped at {} of {full_length}", copy.duration()));
        }

        Ok(copy)
    }

    fn warn(&mut self, description: &str, cause: &str) {
        let message = format!("FFmpeg could make no {description} of it: {cause}.");
        let fix =
            "The master is kept. Check that it plays to its end, and that the store has room.";

        self.findings
            .push(Finding::warning(Code::CopyFailed, &self.source.path, message).with_fix(fix));
    }
}

fn quality_for(level: Level) -> Quality {
    if level == Level::ViewOnly { Quality::Reduced } else { Quality::Full }
}
