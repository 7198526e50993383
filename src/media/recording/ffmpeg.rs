//! What `FFmpeg` makes for us, where it is installed: playable copies, posters and decoded sound.

use std::ffi::OsString;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use super::Recording;
use super::bytes::line;
use super::pcm::{Coding, Number};
use crate::object::{AudioFacts, Size, VideoFacts};

pub const INSTALL: &str = "Install FFmpeg (ffmpeg.org), or put a copy of the same name in a folder called access: MP3 for sound, MP4 with H.264 and AAC for video. Then pack again.";

/// A playlist under a recording's name must not make `FFmpeg` read other files.
const DEMUXERS: &str = "wav,w64,aiff,flac,mp3,aac,ogg,mov,matroska,mpeg,mpegvideo,mpegts,avi,mxf,asf,dv,flv,rm,caf,au,ac3,wv";
/// The same input gives the same bytes, and no tag of the master's is passed on.
const PLAIN: &str =
    "-map_metadata -1 -map_chapters -1 -fflags +bitexact -flags:v +bitexact -flags:a +bitexact";
const WEBM: &str = "-c:v libvpx-vp9 -cpu-used 5 -crf 32 -b:v 0 -c:a libopus -ar 48000 -f webm";
/// The most that a copy has, either way up.
const FULL: Size = Size::new(1920, 1080);
const REDUCED: Size = Size::new(854, 480);

/// What `ffmpeg -encoders` lists; None where it does not run.
static ENCODERS: LazyLock<Option<String>> = LazyLock::new(|| {
    let output = command("ffmpeg").arg("-encoders").output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into_owned())
});

/// How a playable copy is made.
pub struct Recipe {
    pub extension: &'static str,
    options: String,
}

pub fn is_installed() -> bool {
    ENCODERS.is_some()
}

impl Recipe {
    /// None without an `FFmpeg` that has the encoders. `size` is that of the master's file.
    pub fn new(recording: &Recording, size: u64, is_reduced: bool) -> Option<Self> {
        let (facts, encoders) = (recording.facts.as_ref()?, ENCODERS.as_ref()?);
        let has = |name: &str| encoders.contains(&format!(" {name} "));
        let kilobits = (size as f64 / 125.0 / facts.duration.seconds()) as u32;
        let sound = facts.audio.as_ref().map(|audio| {
            let channels = u32::from(audio.channels.min(2));
            let best = channels * if is_reduced { 48 } else { 96 };
            // More than a lossy master has would gain nothing.
            let steps = [48, 64, 96, 128, 160].into_iter();
            let rate = steps
                .filter(|step| *step * 9 >= kilobits * 8 && audio.bits.is_none())
                .fold(best, u32::min);
            let samples = if audio.sample_rate % 8000 == 0 { 48_000 } else { 44_100 };
            format!("-map 0:a:0 -ac {channels} -b:a {rate}k -ar {samples}")
        });
        let sound = sound.unwrap_or_default();
        let (extension, options) = match &facts.video {
            // At a constant rate, a player seeks to the very moment.
            None if has("libmp3lame") => ("mp3", format!("{sound} -c:a libmp3lame -f mp3")),
            None => ("m4a", format!("{sound} -c:a aac -movflags +faststart -f ipod")),
            Some(_) if !is_reduced && kilobits < 3000 && facts.plays_in_browsers("video/mp4") => {
                ("mp4", "-map 0:V:0 -map 0:a:0? -c copy -movflags +faststart -f mp4".to_owned())
            }
            Some(video) => {
                let filters = filters(video, if is_reduced { REDUCED } else { FULL });
                // The number of threads changes the bytes, so it is fixed.
                let streams =
                    format!("-map 0:V:0 -vf {filters} -pix_fmt yuv420p -g 60 -threads 4 {sound}");
                if has("libx264") {
                    (
                        "mp4",
                        format!(
                            "{streams} -c:v libx264 -preset veryfast -crf 22 -c:a aac -movflags +faststart -f mp4"
                        ),
                    )
                } else if has("libvpx-vp9") && has("libopus") {
                    ("webm", format!("{streams} {WEBM}"))
                } else {
                    return None;
                }
            }
        };
        Some(Self { extension, options })
    }

    /// A copy in a format that is free of patents.
    pub fn free(recording: &Recording) -> Option<Self> {
        let (facts, encoders) = (recording.facts.as_ref()?, ENCODERS.as_ref()?);
        let Some(video) = &facts.video else {
            return Some(Self {
                extension: "free.flac",
                options: "-map 0:a:0 -c:a flac -f flac".to_owned(),
            });
        };
        let options = format!(
            "-map 0:V:0 -vf {} -pix_fmt yuv420p -g 60 -threads 4 -map 0:a:0? {WEBM}",
            filters(video, FULL)
        );
        [" libvpx-vp9 ", " libopus "]
            .iter()
            .all(|name| encoders.contains(name))
            .then_some(Self { extension: "free.webm", options })
    }

    /// The error is `FFmpeg`'s own complaint.
    pub fn make(&self, master: &Path, output: &Path) -> Result<(), String> {
        run(input(&mut command("ffmpeg"), master), &self.options, output)
    }
}

/// Writes a PNG of a typical frame from early in the video, past any leader.
pub fn poster(recording: &Recording, output: &Path) -> Result<(), String> {
    let video =
        recording.facts.as_ref().and_then(|facts| facts.video.as_ref()).ok_or("no video")?;
    let options = format!(
        "-map 0:V:0 -vf {},thumbnail=24 -frames:v 1 -pix_fmt rgb24 -c:v png -f image2pipe",
        filters(video, FULL)
    );
    let attempt = |seconds: f64| {
        run(
            input(command("ffmpeg").args(["-ss", &format!("{seconds:.3}")]), &recording.path),
            &options,
            output,
        )
    };
    attempt((recording.duration().seconds() / 5.0).min(120.0)).or_else(|_| attempt(0.0))
}

/// Passes on all the samples, with their channels interleaved. False if it could not.
pub(super) fn decode(
    recording: &Recording,
    audio: &AudioFacts,
    sink: &mut dyn FnMut(&[i16]),
) -> bool {
    const CODING: Coding = Coding { number: Number::Signed, bytes: 2, is_big_endian: false };
    let options =
        format!("-map 0:a:0 -ac {} -ar {} -f s16le pipe:1", audio.channels, audio.sample_rate);
    let mut command = command("ffmpeg");
    input(&mut command, &recording.path).args(options.split(' '));
    let Ok(mut child) = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn() else {
        return false;
    };
    if let Some(mut pipe) = child.stdout.take() {
        let (mut bytes, mut samples) = (Vec::new(), Vec::new());
        while pipe.by_ref().take(1 << 16).read_to_end(&mut bytes).is_ok_and(|read| read > 0) {
            CODING.convert(&bytes, &mut samples);
            sink(&samples);
            bytes.clear();
            samples.clear();
        }
    }
    child.wait().is_ok_and(|status| status.success())
}

pub(super) fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    command.args(["-hide_banner", "-loglevel", "error"]).stdin(Stdio::null());
    command
}

pub(super) fn input<'a>(command: &'a mut Command, path: &Path) -> &'a mut Command {
    command
        .args(["-protocol_whitelist", "file", "-format_whitelist", DEMUXERS, "-i"])
        .arg(address(path))
}

/// The last thing that it said, without the name of the file.
pub(super) fn complaint(errors: &[u8]) -> String {
    let errors = String::from_utf8_lossy(errors);
    let last = errors.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("it gave no cause");
    line(if last.starts_with("file:") { last.rsplit(": ").next().unwrap_or(last) } else { last })
}

fn run(command: &mut Command, options: &str, output: &Path) -> Result<(), String> {
    command.args(options.split_whitespace().chain(PLAIN.split(' '))).args(["-nostdin", "-y"]);
    let outcome = command.arg(address(output)).output().map_err(|error| error.to_string())?;
    if outcome.status.success() && output.metadata().is_ok_and(|made| made.len() > 0) {
        Ok(())
    } else {
        Err(complaint(&outcome.stderr))
    }
}

/// Whole frames of square pixels, with even sides, and no larger than `most`.
fn filters(video: &VideoFacts, most: Size) -> String {
    let Size { width, height } = video.shown_size();
    let fit = |most: u32, side: u32| f64::from(most) / f64::from(side);
    let scale =
        fit(most.width, width.max(height)).min(fit(most.height, width.min(height))).min(1.0);
    let even = |side: u32| ((f64::from(side) * scale / 2.0).round() as u32).max(1) * 2;
    format!("yadif=deint=interlaced,scale={}:{},setsar=1", even(width), even(height))
}

/// So that no name is taken for an option or a protocol.
fn address(path: &Path) -> OsString {
    [OsString::from("file:"), path.into()].into_iter().collect()
}
