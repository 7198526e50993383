//! Makes the service files of a package: pyramids, and what a player needs of each track.

use std::fs::File;
use std::io::{self, Write};

use super::plan::{Plan, PlannedTrack};
use super::tracks;
use crate::finding::Finding;
use crate::media::captions::{self, Captions};
use crate::media::recording::{Recording, ffmpeg, waveform};
use crate::media::{Budget, Fault, Master, Reader};
use crate::object::{self, Checksum, FileGroup, Level, PackagePath};
use crate::store::Stage;

/// A file that has been written. Its path is a draft until its page or track has a name.
pub struct Made {
    pub file: object::File,
    /// What follows that name.
    pub suffix: String,
}

pub struct MadePage {
    pub pyramid: Made,
    pub alto: Option<Made>,
}

#[derive(Default)]
pub struct MadeTrack {
    pub playable: Option<Made>,
    pub waveform: Option<Made>,
    pub poster: Option<Made>,
    pub captions: Vec<Made>,
    pub findings: Vec<Finding>,
}

impl MadeTrack {
    pub fn all(&self) -> impl Iterator<Item = &Made> {
        [&self.playable, &self.waveform, &self.poster].into_iter().flatten().chain(&self.captions)
    }
}

/// Writes the files of one page or track.
pub struct Maker<'a> {
    pub stage: &'a Stage,
    pub budget: &'a Budget,
    /// Sets them apart from those of all others.
    pub number: usize,
}

impl Maker<'_> {
    pub fn pyramid(&self, master: &Master, reader: &Reader, frame: usize) -> Result<Made, Fault> {
        let facts = master.write_pyramid(reader, frame, self.budget, &self.create("tif")?)?;
        let mut made = self.finish("tif", "image/tiff")?;
        made.file.images.push(facts);
        Ok(made)
    }

    pub fn track(&self, plan: &Plan, track: &PlannedTrack) -> Result<MadeTrack, Finding> {
        let (source, mut made) = (&plan.files[track.file], MadeTrack::default());
        let failed = |fault: Fault| fault.finding(&source.path);
        let (copy, Some(master)) = (
            source.what.copy.and_then(|(copy, _)| plan.files[copy].what.recording.as_ref()),
            &source.what.recording,
        ) else {
            return Ok(made);
        };
        let known = copy.filter(|_| master.facts.is_none()).unwrap_or(master);
        if let Some(peaks) = waveform::of(known).map_err(failed)? {
            made.waveform =
                Some(self.write("dat", "application/octet-stream", &peaks).map_err(failed)?);
        }
        let mut complain = |what: &str, cause: String| {
            let finding = Finding::warning(
                "copy-failed",
                &source.path,
                format!("FFmpeg could make no {what} of it: {cause}."),
            );
            made.findings.push(finding.fix(
                "The master is kept. Check that it plays to its end, and that the store has room.",
            ));
        };
        if let Some(recipe) =
            ffmpeg::Recipe::new(master, source.size, plan.access.level == Level::ViewOnly)
                .filter(|_| copy.is_none())
        {
            made.playable = self
                .playable(master, &recipe)
                .map_err(failed)?
                .map_err(|cause| complain("playable copy", cause))
                .ok();
        }
        if known.has_video() && ffmpeg::is_installed() {
            made.poster =
                self.poster(known).map_err(failed)?.map_err(|cause| complain("poster", cause)).ok();
        }
        for (file, number) in track
            .text
            .iter()
            .map(|file| &plan.files[*file])
            .filter(|file| file.what.is_captions)
            .zip(1..)
        {
            let text = Captions::read(&file.path)?.0.to_webvtt();
            let mut clean = self
                .write(&format!("{number}.vtt"), captions::MIME, text.as_bytes())
                .map_err(failed)?;
            clean.file.language = file.what.language.map(str::to_owned);
            made.captions.push(clean);
        }
        Ok(made)
    }

    /// The inner error is `FFmpeg`'s, and costs only the copy.
    fn playable(
        &self,
        master: &Recording,
        recipe: &ffmpeg::Recipe,
    ) -> Result<Result<Made, String>, Fault> {
        let path = self.stage.path(&self.draft(recipe.extension));
        self.create(recipe.extension)?;
        let outcome =
            recipe.make(&master.path, &path).and_then(|()| match Recording::probe(&path) {
                Ok(Some(copy))
                    if tracks::differ(
                        copy.duration().min(master.duration()),
                        master.duration(),
                    ) =>
                {
                    Err(format!("it stopped at {} of {}", copy.duration(), master.duration()))
                }
                Ok(Some(copy)) => Ok(copy),
                _ => Err("what it wrote is no recording".to_owned()),
            });
        match outcome {
            Ok(copy) => {
                let mut made = self.finish(recipe.extension, &copy.mime)?;
                made.file.recording = copy.facts;
                Ok(Ok(made))
            }
            Err(cause) => std::fs::remove_file(path).map(|()| Err(cause)).map_err(unwritable),
        }
    }

    fn poster(&self, video: &Recording) -> Result<Result<Made, String>, Fault> {
        let path = self.stage.path(&self.draft("png"));
        self.create("png")?;
        let made = match ffmpeg::poster(video, &path).map(|()| Master::probe(&path)) {
            Ok(Ok(Some(frame))) => Ok(self.pyramid(&frame, &frame.open()?, 0)?),
            other => Err(other.err().unwrap_or_else(|| "what it wrote is no picture".to_owned())),
        };
        std::fs::remove_file(path).map(|()| made).map_err(unwritable)
    }

    /// No name starts with a dot.
    fn draft(&self, suffix: &str) -> PackagePath {
        PackagePath::service(&format!(".{}", self.number), suffix)
    }

    fn create(&self, suffix: &str) -> Result<File, Fault> {
        self.stage.create(&self.draft(suffix)).map_err(unwritable)
    }

    pub fn write(&self, suffix: &str, mime: &str, bytes: &[u8]) -> Result<Made, Fault> {
        self.create(suffix)?.write_all(bytes).map_err(unwritable)?;
        self.finish(suffix, mime)
    }

    fn finish(&self, suffix: &str, mime: &str) -> Result<Made, Fault> {
        let path = self.draft(suffix);
        let written = File::options()
            .read(true)
            .write(true)
            .open(self.stage.path(&path))
            .map_err(unwritable)?;
        let size = written.sync_all().and_then(|()| written.metadata()).map_err(unwritable)?.len();
        let sha256 = Checksum::of_stream(written, unwritable, |_| Ok(()))?;
        let file = object::File {
            public: true,
            ..object::File::new(path, FileGroup::Service, mime, size, sha256)
        };
        Ok(Made { file, suffix: suffix.to_owned() })
    }
}

#[allow(clippy::needless_pass_by_value, reason = "it is passed to map_err")]
fn unwritable(error: io::Error) -> Fault {
    Fault::Write(error.to_string())
}
