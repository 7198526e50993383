//! The options with which `FFmpeg` makes a copy of a recording.

use crate::object::{AudioFacts, RecordingFacts, Size, VideoFacts};

/// The largest frame that a copy or a poster has, either way up.
pub(super) const FULL_FRAME: Size = Size::new(1920, 1080);
/// The largest frame that the copy of a view-only video has.
const REDUCED_FRAME: Size = Size::new(854, 480);

/// A playable video below this rate, in kilobits a second, is only repacked and not encoded again.
const MAX_REPACKED_RATE: u32 = 3000;

const MP4: &str = "-c:v libx264 -preset veryfast -crf 22 -c:a aac -movflags +faststart -f mp4";
const WEBM: &str = "-c:v libvpx-vp9 -cpu-used 5 -crf 32 -b:v 0 -c:a libopus -ar 48000 -f webm";

/// How one copy is made.
pub struct Recipe {
    /// The end of the copy's file name, such as `mp3`.
    pub extension: &'static str,
    /// `FFmpeg`'s options for the output, with spaces between them.
    pub(super) options: String,
}

/// How good a playable copy may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quality {
    /// As good as the web needs.
    Full,
    /// Plainly worse than the master, for a view-only object.
    Reduced,
}

/// The encoders that the installed `FFmpeg` has, as `ffmpeg -encoders` lists them.
pub(super) struct Encoders(pub String);

impl Encoders {
    fn has(&self, name: &str) -> bool {
        self.0.contains(&format!(" {name} "))
    }

    fn can_make_webm(&self) -> bool {
        self.has("libvpx-vp9") && self.has("libopus")
    }

    /// Returns the recipe for a copy that browsers play, if these encoders can make one.
    pub fn playable_copy(
        &self,
        facts: &RecordingFacts,
        file_size: u64,
        quality: Quality,
    ) -> Option<Recipe> {
        let master_rate = (file_size as f64 / 125.0 / facts.duration.seconds()) as u32;
        let audio = facts
            .audio
            .as_ref()
            .map(|audio| audio_options(audio, master_rate, quality))
            .unwrap_or_default();

        let Some(video) = &facts.video else {
            // MP3 is made at a constant rate, at which a player seeks to the very moment.
            return Some(if self.has("libmp3lame") {
                Recipe { extension: "mp3", options: format!("{audio} -c:a libmp3lame -f mp3") }
            } else {
                Recipe {
                    extension: "m4a",
                    options: format!("{audio} -c:a aac -movflags +faststart -f ipod"),
                }
            });
        };

        if quality == Quality::Full
            && master_rate < MAX_REPACKED_RATE
            && facts.plays_in_browsers("video/mp4")
        {
            let options = "-map 0:V:0 -map 0:a:0? -c copy -movflags +faststart -f mp4".to_owned();
            return Some(Recipe { extension: "mp4", options });
        }

        let frame = if quality == Quality::Full { FULL_FRAME } else { REDUCED_FRAME };
        let streams = format!("{} {audio}", video_options(video, frame));

        if self.has("libx264") {
            Some(Recipe { extension: "mp4", options: format!("{streams} {MP4}") })
        } else if self.can_make_webm() {
            Some(Recipe { extension: "webm", options: format!("{streams} {WEBM}") })
        } else {
            None
        }
    }

    /// Returns the recipe for a copy in a format that is free of patents, if these encoders can
    /// make one.
    pub fn free_copy(&self, facts: &RecordingFacts) -> Option<Recipe> {
        let Some(video) = &facts.video else {
            let options = "-map 0:a:0 -c:a flac -f flac".to_owned();
            return Some(Recipe { extension: "free.flac", options });
        };
        if !self.can_make_webm() {
            return None;
        }

        let options = format!("{} -map 0:a:0? {WEBM}", video_options(video, FULL_FRAME));
        Some(Recipe { extension: "free.webm", options })
    }
}

/// Returns the options for the first stream of sound. Rates are in kilobits a second.
fn audio_options(audio: &AudioFacts, master_rate: u32, quality: Quality) -> String {
    let channels = u32::from(audio.channels.min(2));
    let mut rate = channels * if quality == Quality::Full { 96 } else { 48 };

    // A higher rate than a lossy master has would gain nothing.
    if audio.bits.is_none() {
        let sufficient_rates =
            [48, 64, 96, 128, 160].into_iter().filter(|step| *step * 9 >= master_rate * 8);
        rate = sufficient_rates.fold(rate, u32::min);
    }

    let sample_rate = if audio.sample_rate.is_multiple_of(8000) { 48_000 } else { 44_100 };
    format!("-map 0:a:0 -ac {channels} -b:a {rate}k -ar {sample_rate}")
}

/// Returns the options for the first stream of video.
fn video_options(video: &VideoFacts, largest: Size) -> String {
    // The number of threads changes the bytes of the result, so it is fixed.
    format!("-map 0:V:0 -vf {} -pix_fmt yuv420p -g 60 -threads 4", filters(video, largest))
}

/// Returns the filters that give whole frames of square pixels, with even sides, that fit in
/// `largest`.
pub(super) fn filters(video: &VideoFacts, largest: Size) -> String {
    let Size { width, height } = video.shown_size();

    let long_side_scale = f64::from(largest.width) / f64::from(width.max(height));
    let short_side_scale = f64::from(largest.height) / f64::from(width.min(height));
    let scale = long_side_scale.min(short_side_scale).min(1.0);

    let even = |side: u32| ((f64::from(side) * scale / 2.0).round() as u32).max(1) * 2;
    format!("yadif=deint=interlaced,scale={}:{},setsar=1", even(width), even(height))
}
