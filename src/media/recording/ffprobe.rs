//! The facts of containers that only `FFmpeg` reads.

use std::path::Path;

use serde_json::Value;

use super::bytes::line;
use super::{Mark, Probe, codec, ffmpeg};
use crate::media::MediaError;
use crate::media::fault::Result;
use crate::object::{AudioFacts, RecordingFacts, Size, Time, VideoFacts};

/// None where `FFmpeg` is not installed.
pub fn probe(path: &Path) -> Result<Option<Probe>> {
    let mut command = ffmpeg::command("ffprobe");
    command.args(["-of", "json", "-show_format", "-show_streams", "-show_chapters"]);
    let Ok(output) = ffmpeg::input(&mut command, path).output() else { return Ok(None) };
    let found: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
    if !output.status.success() {
        return Err(MediaError::Damaged(format!(
            "FFmpeg cannot read it ({})",
            ffmpeg::complaint(&output.stderr)
        )));
    }
    let list = |key| found[key].as_array().into_iter().flatten();
    let first = |kind: &str| {
        list("streams")
            .find(|own| own["codec_type"] == kind && own["disposition"]["attached_pic"] != 1)
    };
    let (format, time) = (&found["format"], |value: &Value| Time::from_seconds(number(value)));
    let mark = |chapter: &Value| Mark {
        title: text(&chapter["tags"]["title"]),
        start: time(&chapter["start_time"]),
        end: Some(time(&chapter["end_time"])),
        marks: Vec::new(),
    };
    let name = format["format_long_name"].as_str().or(format["format_name"].as_str());
    let facts = RecordingFacts {
        format: line(name.unwrap_or("unknown")),
        duration: time(&format["duration"]),
        audio: first("audio").map(audio),
        video: first("video").map(video),
        broadcast: Vec::new(),
    };
    Ok(Some(Probe {
        subtype: match (format["format_name"] == "asf", facts.video.is_some()) {
            (true, true) => "x-ms-wmv",
            (true, false) => "x-ms-wma",
            _ => "",
        },
        facts,
        title: Some(text(&format["tags"]["title"])),
        marks: list("chapters").map(mark).collect(),
        samples: None,
    }))
}

fn audio(stream: &Value) -> AudioFacts {
    let codec = codec::unknown(text(&stream["codec_name"]).as_bytes());
    let is_lossless = [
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
    ]
    .iter()
    .any(|start| codec.starts_with(start));
    let depths = ["bits_per_raw_sample", "bits_per_sample"].map(|key| number(&stream[key]) as u16);
    AudioFacts {
        codec,
        sample_rate: number(&stream["sample_rate"]) as u32,
        channels: number(&stream["channels"]) as u16,
        bits: depths.into_iter().find(|bits| is_lossless && *bits > 0),
    }
}

fn video(stream: &Value) -> VideoFacts {
    let pixels = text(&stream["pix_fmt"]);
    let has = |pieces: &[&str]| pieces.iter().any(|piece| pixels.contains(piece));
    let planar = pixels
        .rsplit_once(['p', 'y'])
        .and_then(|(_, rest)| rest.trim_end_matches(['l', 'b', 'e']).parse().ok());
    let mut video = VideoFacts {
        codec: codec::unknown(text(&stream["codec_name"]).as_bytes()),
        size: Size::new(number(&stream["width"]) as u32, number(&stream["height"]) as u32),
        bits: (!pixels.is_empty()).then(|| {
            planar.filter(|bits| *bits <= 32).unwrap_or(if has(&["48", "64"]) { 16 } else { 8 })
        }),
        ..<_>::default()
    };
    let ratio = ["4:2:0", "4:2:2", "4:4:4", "4:1:1", "4:1:0"]
        .into_iter()
        .find(|ratio| has(&[&ratio.replace(':', "")]));
    let other = if has(&["rgb", "bgr", "gbr", "pal"]) {
        "RGB"
    } else if has(&["gray", "mono"]) {
        "Gray"
    } else {
        ""
    };
    codec::set_colour(&mut video, ratio.filter(|_| other.is_empty()).unwrap_or(other));
    let rates = ["avg_frame_rate", "r_frame_rate"].map(|key| number(&stream[key]));
    video.set_frame_rate(
        rates.into_iter().find(|rate| (0.01..=1000.0).contains(rate)).unwrap_or(0.0),
    );
    video.set_pixel_aspect(number(&stream["sample_aspect_ratio"]));
    video
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}

/// A number, or one as text, or a ratio. 0 for anything else.
fn number(value: &Value) -> f64 {
    let text = text(value);
    let (above, below) = text.split_once(['/', ':']).unwrap_or((&text, "1"));
    let ratio = || Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?);
    value.as_f64().or_else(ratio).filter(|number| number.is_finite()).unwrap_or(0.0)
}
