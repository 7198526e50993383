//! Makes the service files of a package: pyramids, and what a player needs of each track.

use std::fs::File;
use std::io::{self, Write};

use super::previous::PreviousPackage;
use crate::finding::{Code, Finding};
use crate::media::captions::{self, Captions};
use crate::media::recording::{Recording, ffmpeg, waveform};
use crate::media::{Master, MasterReader, MediaError, MemoryBudget};
use crate::object::{self, Checksum, Digests, FileGroup, Level, PackagePath, PageName};
use crate::plan::{Plan, PlannedTrack, recordings};
use crate::store::{Blob, Stage};

/// A file that has been written. Its path is a draft until its page or track has a name.
pub struct Derivative {
    pub file: object::File,
    /// What follows that name.
    pub suffix: String,
    /// Whether it stays from the package that is being replaced, where it has that path.
    pub is_kept: bool,
}

pub struct PageDerivatives {
    pub pyramid: Derivative,
    pub alto: Option<Derivative>,
}

#[derive(Default)]
pub struct TrackDerivatives {
    pub playable: Option<Derivative>,
    pub free_copy: Option<Derivative>,
    pub waveform: Option<Derivative>,
    pub poster: Option<Derivative>,
    pub captions: Vec<Derivative>,
    pub findings: Vec<Finding>,
}

impl TrackDerivatives {
    pub fn all(&self) -> impl Iterator<Item = &Derivative> {
        [&self.playable, &self.free_copy, &self.waveform, &self.poster]
            .into_iter()
            .flatten()
            .chain(&self.captions)
    }
}

/// Writes the files of one page or track.
pub struct DerivativeWriter<'a> {
    pub stage: &'a Stage,
    pub budget: &'a MemoryBudget,
    pub earlier: &'a PreviousPackage,
    /// Sets them apart from those of all others.
    pub number: usize,
}

impl DerivativeWriter<'_> {
    pub fn pyramid(
        &self,
        master: &Master,
        reader: &MasterReader,
        frame: usize,
    ) -> Result<Derivative, MediaError> {
        let facts = master.write_pyramid(reader, frame, self.budget, &self.create("tif")?)?;
        let mut made = self.finish("tif", "image/tiff")?;
        made.file.images.push(facts);
        Ok(made)
    }

    /// A file that the earlier package has for the page or track called `name`, if it is sound.
    pub fn reuse(&self, file: usize, name: &PageName) -> Option<Derivative> {
        let old = self
            .earlier
            .file(file)
            .filter(|old| old.group == FileGroup::Service && !old.path.is_supplied_copy())?;
        let suffix = old.path.file_name().strip_prefix(name.as_str())?.strip_prefix('.')?;
        if self.earlier.is_own {
            let kept = self.earlier.kept(old.sha256, &old.path, &self.earlier.algorithms)?;
            return Some(Derivative { file: kept, suffix: suffix.to_owned(), is_kept: true });
        }
        io::copy(
            &mut self.earlier.open(&old.path).and_then(Blob::into_whole).ok()?,
            &mut self.create(suffix).ok()?,
        )
        .ok();
        let Some(copy) =
            self.finish(suffix, &old.mime).ok().filter(|copy| copy.file.sha256 == old.sha256)
        else {
            _ = std::fs::remove_file(self.stage.path(&self.draft(suffix)));
            return None;
        };
        Some(Derivative {
            file: object::File { path: copy.file.path, digests: copy.file.digests, ..old.clone() },
            ..copy
        })
    }

    pub fn open(&self, made: &Derivative) -> io::Result<Blob> {
        if made.is_kept {
            self.earlier.open(&made.file.path).map_err(io::Error::from)
        } else {
            File::open(self.stage.path(&made.file.path)).map(Blob::Local)
        }
    }

    /// `known` is the checksum of its master, where the earlier package may have that.
    pub fn track(
        &self,
        plan: &Plan,
        track: &PlannedTrack,
        known: Option<Checksum>,
    ) -> Result<TrackDerivatives, Finding> {
        let (source, mut made) = (&plan.files[track.file], TrackDerivatives::default());
        let failed = |fault: MediaError| fault.finding(&source.path);
        let (copy, Some(master)) = (
            source
                .usage
                .access_copy
                .and_then(|(copy, _)| plan.files[copy].usage.recording.as_ref()),
            &source.usage.recording,
        ) else {
            return Ok(made);
        };
        let old = known.and_then(|sha256| self.earlier.track(sha256));
        let reuse = |file: fn(&object::Track) -> Option<usize>| {
            old.and_then(|old| self.reuse(file(old)?, &old.name))
        };
        let known = copy.filter(|_| master.facts.is_none()).unwrap_or(master);
        made.waveform = reuse(|old| old.waveform);
        if made.waveform.is_none()
            && let Some(peaks) = waveform::of(known).map_err(failed)?
        {
            made.waveform =
                Some(self.write("dat", "application/octet-stream", &peaks).map_err(failed)?);
        }
        let mut complain = |what: &str, cause: String| {
            let finding = Finding::warning(
                Code::CopyFailed,
                &source.path,
                format!("FFmpeg could make no {what} of it: {cause}."),
            );
            made.findings.push(finding.with_fix(
                "The master is kept. Check that it plays to its end, and that the store has room.",
            ));
        };
        let is_reduced = plan.access.level == Level::ViewOnly;
        let was_reduced =
            self.earlier.object.as_ref().is_some_and(|old| old.access.level == Level::ViewOnly);
        if copy.is_none() && is_reduced == was_reduced {
            made.playable = reuse(|old| old.playable);
        }
        if copy.is_none()
            && made.playable.is_none()
            && let Some(recipe) = ffmpeg::Recipe::new(master, source.size, is_reduced)
        {
            made.playable = self
                .playable(master, &recipe)
                .map_err(failed)?
                .map_err(|cause| complain("playable copy", cause))
                .ok();
        }
        let is_taken = [&*master.mime]
            .into_iter()
            .chain(copy.map(|copy| &*copy.mime))
            .chain(made.playable.as_ref().map(|own| &*own.file.mime))
            .any(|mime| crate::describe::commons::takes(mime, source.size));
        if crate::describe::commons::may_have(&plan.record, plan.access) && !is_taken {
            made.free_copy = reuse(|old| old.free_copy);
            if made.free_copy.is_none()
                && let Some(recipe) = ffmpeg::Recipe::free(master)
            {
                made.free_copy = self
                    .playable(master, &recipe)
                    .map_err(failed)?
                    .map_err(|cause| complain("copy for Wikimedia Commons", cause))
                    .ok();
            }
        }
        made.poster = reuse(|old| Some(old.poster.as_ref()?.service));
        if made.poster.is_none() && known.has_video() && ffmpeg::is_installed() {
            made.poster =
                self.poster(known).map_err(failed)?.map_err(|cause| complain("poster", cause)).ok();
        }
        for (file, number) in track
            .text
            .iter()
            .map(|file| &plan.files[*file])
            .filter(|file| file.usage.is_captions)
            .zip(1..)
        {
            let text = Captions::read(&file.path)?.0.to_webvtt();
            let mut clean = self
                .write(&format!("{number}.vtt"), captions::MIME, text.as_bytes())
                .map_err(failed)?;
            clean.file.language = file.usage.language.map(str::to_owned);
            made.captions.push(clean);
        }
        Ok(made)
    }

    /// The inner error is `FFmpeg`'s, and costs only the copy.
    fn playable(
        &self,
        master: &Recording,
        recipe: &ffmpeg::Recipe,
    ) -> Result<Result<Derivative, String>, MediaError> {
        let path = self.stage.path(&self.draft(recipe.extension));
        self.create(recipe.extension)?;
        let outcome =
            recipe.make(&master.path, &path).and_then(|()| match Recording::probe(&path) {
                Ok(Some(copy))
                    if recordings::differ(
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

    fn poster(&self, video: &Recording) -> Result<Result<Derivative, String>, MediaError> {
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

    fn create(&self, suffix: &str) -> Result<File, MediaError> {
        self.stage.create(&self.draft(suffix)).map_err(unwritable)
    }

    pub fn write(&self, suffix: &str, mime: &str, bytes: &[u8]) -> Result<Derivative, MediaError> {
        if let Some(old) =
            self.earlier.kept(Checksum::of(bytes), &self.draft(suffix), &self.earlier.algorithms)
        {
            let file = object::File {
                public: true,
                ..object::File::new(old.path.clone(), FileGroup::Service, mime, old.digests())
            };
            return Ok(Derivative { file, suffix: suffix.to_owned(), is_kept: true });
        }
        self.create(suffix)?.write_all(bytes).map_err(unwritable)?;
        self.finish(suffix, mime)
    }

    fn finish(&self, suffix: &str, mime: &str) -> Result<Derivative, MediaError> {
        let path = self.draft(suffix);
        let written = File::options()
            .read(true)
            .write(true)
            .open(self.stage.path(&path))
            .map_err(unwritable)?;
        let digests = Digests::read(&written, &self.earlier.algorithms).map_err(unwritable)?;
        self.stage.finish(&written).map_err(unwritable)?;
        let file = object::File {
            public: true,
            ..object::File::new(path, FileGroup::Service, mime, digests)
        };
        Ok(Derivative { file, suffix: suffix.to_owned(), is_kept: false })
    }
}

#[allow(clippy::needless_pass_by_value, reason = "it is passed to map_err")]
fn unwritable(error: io::Error) -> MediaError {
    MediaError::Write(error.to_string())
}
