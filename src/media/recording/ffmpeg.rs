//! Runs `FFmpeg`, where it is installed, to make playable copies and posters, and to decode sound.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, Output};
use std::sync::OnceLock;

use super::Recording;
use super::bytes::single_line;
use super::pcm::{Coding, SampleType};
use super::recipe::{self, Encoders, Quality, Recipe};
use crate::cancel::Cancel;
use crate::media::program;
use crate::object::AudioFacts;

/// The way out for a recording that cannot be played without `FFmpeg`.
pub const INSTALL: &str = "Install FFmpeg (ffmpeg.org), or put a copy of the same name in a folder called access: MP3 \
     for sound, MP4 with H.264 and AAC for video. Then pack again.";

/// The only formats that `FFmpeg` may read. A playlist under a recording's name must not make it
/// read other files.
const DEMUXERS: &str = "wav,w64,aiff,flac,mp3,aac,ogg,mov,matroska,mpeg,mpegvideo,mpegts,avi,mxf,asf,dv,flv,rm,caf,au,ac3,wv";

/// Options with which the same input gives the same bytes, and no tag of the master's is passed on.
const REPRODUCIBLE: &str =
    "-map_metadata -1 -map_chapters -1 -fflags +bitexact -flags:v +bitexact -flags:a +bitexact";

/// The `FFmpeg` of this machine, if it has one, for the length of one check or ingest.
#[derive(Default)]
pub struct Ffmpeg {
    cancel: Cancel,
    /// Asked for when they are first needed. `None` where `FFmpeg` does not run.
    encoders: OnceLock<Option<Encoders>>,
}

impl Ffmpeg {
    /// Makes a handle whose programs are stopped when `cancel` is requested.
    pub fn new(cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), encoders: OnceLock::new() }
    }

    /// Whether `ffmpeg` can be run.
    pub fn is_installed(&self) -> bool {
        self.encoders().is_some()
    }

    /// Returns the recipe for a copy that browsers play, if this `FFmpeg` can make one.
    pub fn playable_recipe(
        &self,
        master: &Recording,
        file_size: u64,
        quality: Quality,
    ) -> Option<Recipe> {
        let facts = master.facts.as_ref()?;

        self.encoders()?.playable_copy(facts, file_size, quality)
    }

    /// Returns the recipe for a copy in a format that is free of patents, if this `FFmpeg` can make
    /// one.
    pub fn free_recipe(&self, master: &Recording) -> Option<Recipe> {
        let facts = master.facts.as_ref()?;

        self.encoders()?.free_copy(facts)
    }

    /// Writes a copy of a master. The error is `FFmpeg`'s complaint.
    pub fn write_copy(&self, master: &Path, recipe: &Recipe, output: &Path) -> Result<(), String> {
        self.convert(add_input(&mut command("ffmpeg"), master), &recipe.options, output)
    }

    /// Writes a PNG of a typical frame from early in a video. The error is `FFmpeg`'s complaint.
    pub fn write_poster(&self, recording: &Recording, output: &Path) -> Result<(), String> {
        let video =
            recording.facts.as_ref().and_then(|facts| facts.video.as_ref()).ok_or("no video")?;
        let filters = recipe::filters(video, recipe::FULL_FRAME);
        let options = format!(
            "-map 0:V:0 -vf {filters},thumbnail=24 -frames:v 1 -pix_fmt rgb24 -c:v png -f image2pipe"
        );

        let write_frame_at = |seconds: f64| {
            let mut command = command("ffmpeg");
            command.args(["-ss", &format!("{seconds:.3}")]);
            self.convert(add_input(&mut command, &recording.path), &options, output)
        };

        // A fifth of the way in, or two minutes, is past any leader or colour bars.
        let past_leader = (recording.duration().seconds() / 5.0).min(120.0);
        write_frame_at(past_leader).or_else(|_| write_frame_at(0.0))
    }

    /// Passes all of a recording's samples to `sink`, with their channels interleaved. Returns
    /// whether it could.
    pub(super) fn decode(
        &self,
        path: &Path,
        audio: &AudioFacts,
        sink: &mut dyn FnMut(&[i16]),
    ) -> bool {
        const CODING: Coding =
            Coding { sample_type: SampleType::Signed, sample_size: 2, is_big_endian: false };

        let options =
            format!("-map 0:a:0 -ac {} -ar {} -f s16le pipe:1", audio.channels, audio.sample_rate);
        let mut command = command("ffmpeg");
        add_input(&mut command, path).args(options.split(' '));

        let mut samples = Vec::new();
        let outcome = program::stream(&mut command, &[], &self.cancel, &mut |bytes| {
            samples.clear();
            CODING.convert(bytes, &mut samples);
            sink(&samples);
        });

        outcome.is_ok_and(|output| output.status.success())
    }

    /// Runs `ffprobe`, which writes a file's format, streams and chapters as JSON.
    pub(super) fn probe(&self, path: &Path) -> io::Result<Output> {
        let mut command = command("ffprobe");
        command.args(["-of", "json", "-show_format", "-show_streams", "-show_chapters"]);

        program::run(add_input(&mut command, path), &[], &self.cancel)
    }

    fn encoders(&self) -> Option<&Encoders> {
        self.encoders.get_or_init(|| self.list_encoders()).as_ref()
    }

    fn list_encoders(&self) -> Option<Encoders> {
        let output = program::run(command("ffmpeg").arg("-encoders"), &[], &self.cancel).ok()?;
        if !output.status.success() {
            return None;
        }

        Some(Encoders(String::from_utf8_lossy(&output.stdout).into_owned()))
    }

    /// Completes a command that has its input, runs it, and checks that it wrote something.
    fn convert(&self, command: &mut Command, options: &str, output: &Path) -> Result<(), String> {
        command.args(options.split_whitespace()).args(REPRODUCIBLE.split(' '));
        command.args(["-nostdin", "-y"]).arg(file_address(output));

        let outcome =
            program::run(command, &[], &self.cancel).map_err(|error| error.to_string())?;
        let has_output = output.metadata().is_ok_and(|written| written.len() > 0);

        if outcome.status.success() && has_output {
            Ok(())
        } else {
            Err(complaint(&outcome.stderr))
        }
    }
}

/// Returns the last line that `FFmpeg` wrote to its standard error, without the name of the file.
pub(super) fn complaint(errors: &[u8]) -> String {
    let errors = String::from_utf8_lossy(errors);
    let last = errors.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("it gave no cause");

    single_line(if last.starts_with("file:") {
        last.rsplit(": ").next().unwrap_or(last)
    } else {
        last
    })
}

/// Starts a command for `ffmpeg` or `ffprobe` that prints only errors.
fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    command.args(["-hide_banner", "-loglevel", "error"]);
    command
}

/// Adds the input file, and forbids the program to read anything else.
fn add_input<'a>(command: &'a mut Command, path: &Path) -> &'a mut Command {
    command
        .args(["-protocol_whitelist", "file", "-format_whitelist", DEMUXERS, "-i"])
        .arg(file_address(path))
}

/// Writes a path as a `file:` address, so that no name is taken for an option or a protocol.
fn file_address(path: &Path) -> OsString {
    [OsString::from("file:"), path.into()].into_iter().collect()
}
