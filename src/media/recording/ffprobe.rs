//! Reads the facts of the containers that only `FFmpeg` knows, from the JSON that `ffprobe` writes.

use std::path::Path;

use serde_json::Value;

use super::bytes::single_line;
use super::{Ffmpeg, Mark, Probe, codec, ffmpeg};
use crate::media::MediaError;
use crate::media::error::Result;
use crate::object::{AudioFacts, RecordingFacts, Size, Time, VideoFacts};

/// The starts of `FFmpeg`'s names for the codecs of sound that lose nothing.
const LOSSLESS_CODECS: [&str; 10] = [
    "pcm_s",
    "pcm_u",
    "pcm_f",
    "pcm_dvd",
    "pcm_bluray",
    "flac",
    "alac",
    "wavpack",
    "wmalossless",
    "s302m",
];

/// Reads a recording's headers with `ffprobe`. Returns `None` where that is not installed.
pub fn probe(path: &Path, ffmpeg: &Ffmpeg) -> Result<Option<Probe>> {
    let Ok(output) = ffmpeg.probe(path) else { return Ok(None) };
    if !output.status.success() {
        let cause = ffmpeg::complaint(&output.stderr);
        return Err(MediaError::Damaged(format!("FFmpeg cannot read it ({cause})")));
    }

    let report: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
    let format = &report["format"];
    let format_name = format["format_long_name"].as_str().or(format["format_name"].as_str());
    let facts = RecordingFacts {
        format: single_line(format_name.unwrap_or("unknown")),
        duration: time(&format["duration"]),
        audio: first_stream(&report, "audio").map(audio_facts),
        video: first_stream(&report, "video").map(video_facts),
        broadcast: Vec::new(),
    };

    let subtype = match (format["format_name"].as_str(), &facts.video) {
        (Some("asf"), Some(_)) => "x-ms-wmv",
        (Some("asf"), None) => "x-ms-wma",
        _ => "",
    };
    let title = Some(text(&format["tags"]["title"]));
    let marks = report["chapters"].as_array().into_iter().flatten().map(chapter_mark).collect();

    Ok(Some(Probe { facts, subtype, title, marks, samples: None }))
}

/// Returns the first stream of a kind, "audio" or "video". Cover art is no video.
fn first_stream<'a>(report: &'a Value, kind: &str) -> Option<&'a Value> {
    let streams = report["streams"].as_array()?;

    streams
        .iter()
        .find(|stream| stream["codec_type"] == kind && stream["disposition"]["attached_pic"] != 1)
}

fn chapter_mark(chapter: &Value) -> Mark {
    Mark {
        title: text(&chapter["tags"]["title"]),
        start: time(&chapter["start_time"]),
        end: Some(time(&chapter["end_time"])),
        marks: Vec::new(),
    }
}

fn audio_facts(stream: &Value) -> AudioFacts {
    let codec = codec::name_from_code(text(&stream["codec_name"]).as_bytes());
    let is_lossless = LOSSLESS_CODECS.iter().any(|start| codec.starts_with(start));
    let depths = ["bits_per_raw_sample", "bits_per_sample"].map(|key| number(&stream[key]) as u16);

    AudioFacts {
        codec,
        sample_rate: number(&stream["sample_rate"]) as u32,
        channels: number(&stream["channels"]) as u16,
        bits: if is_lossless { depths.into_iter().find(|bits| *bits > 0) } else { None },
    }
}

fn video_facts(stream: &Value) -> VideoFacts {
    let pixel_format = text(&stream["pix_fmt"]);
    let mut video = VideoFacts {
        codec: codec::name_from_code(text(&stream["codec_name"]).as_bytes()),
        size: Size::new(number(&stream["width"]) as u32, number(&stream["height"]) as u32),
        bits: sample_depth(&pixel_format),
        ..VideoFacts::default()
    };
    codec::set_colour(&mut video, colour_layout(&pixel_format));

    let rates = ["avg_frame_rate", "r_frame_rate"].map(|key| number(&stream[key]));
    let plausible_rate = rates.into_iter().find(|rate| (0.01..=1000.0).contains(rate));
    video.set_frame_rate(plausible_rate.unwrap_or(0.0));
    video.set_pixel_aspect(number(&stream["sample_aspect_ratio"]));

    video
}

/// Reads the depth of a sample from the name of a pixel format: 10 for `yuv422p10le`, 16 for
/// `rgb48be`.
fn sample_depth(pixel_format: &str) -> Option<u16> {
    if pixel_format.is_empty() {
        return None;
    }

    if let Some((_, ending)) = pixel_format.rsplit_once(['p', 'y'])
        && let Ok(bits @ ..=32) = ending.trim_end_matches(['l', 'b', 'e']).parse()
    {
        return Some(bits);
    }

    Some(if pixel_format.contains("48") || pixel_format.contains("64") { 16 } else { 8 })
}

/// Reads "RGB", "Gray" or a subsampling such as "4:2:0" from the name of a pixel format. It is
/// empty if the name does not tell.
fn colour_layout(pixel_format: &str) -> &'static str {
    let mentions = |words: &[&str]| words.iter().any(|word| pixel_format.contains(word));

    if mentions(&["rgb", "bgr", "gbr", "pal"]) {
        return "RGB";
    }
    if mentions(&["gray", "mono"]) {
        return "Gray";
    }

    let samplings = ["4:2:0", "4:2:2", "4:4:4", "4:1:1", "4:1:0"];
    samplings.into_iter().find(|sampling| mentions(&[&sampling.replace(':', "")])).unwrap_or("")
}

fn time(seconds: &Value) -> Time {
    Time::from_seconds(number(seconds))
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}

/// Reads a number, which `ffprobe` may write as text or as a ratio such as "30000/1001". Anything
/// else gives 0.
fn number(value: &Value) -> f64 {
    let text = text(value);
    let (numerator, denominator) = text.split_once(['/', ':']).unwrap_or((&text, "1"));
    let ratio = || Some(numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?);

    value.as_f64().or_else(ratio).filter(|number| number.is_finite()).unwrap_or(0.0)
}
