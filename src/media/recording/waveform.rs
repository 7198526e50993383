//! The peaks of a recording, in audiowaveform's binary format, which IIIF players read.

use std::fs::File;

use super::{Recording, ffmpeg, packets};
use crate::media::fault::{Result, guarded};

/// The profile by which players know the format.
pub const PROFILE: &str = "http://waveform.prototyping.bbc.co.uk";
/// About two for each pixel of a wide screen.
const POINTS: f64 = 4096.0;

struct Peaks {
    /// The samples of all channels in one point.
    width: usize,
    filled: usize,
    points: Vec<(i16, i16)>,
}

/// None if it has no sound, or sound that nothing installed can decode.
pub fn of(recording: &Recording) -> Result<Option<Vec<u8>>> {
    let Some(audio) = recording.facts.as_ref().and_then(|facts| facts.audio.as_ref()) else {
        return Ok(None);
    };
    let frames = recording.duration().seconds() * f64::from(audio.sample_rate);
    let step = (frames / POINTS).ceil().clamp(2.0, i32::MAX.into()) as u32;
    let mut peaks =
        Peaks { width: step as usize * usize::from(audio.channels), filled: 0, points: Vec::new() };
    let (file, sink) = (File::open(&recording.path)?, &mut |samples: &[i16]| peaks.add(samples));
    let is_read = match &recording.samples {
        Some(samples) => samples.read(&file, sink).map(|()| true)?,
        // Symphonia takes QuickTime's samples of 24 bits in the wrong byte order.
        None if audio.codec.starts_with("pcm_") && audio.codec.ends_with("be") => false,
        None => guarded(|| packets::decode(file, sink))?,
    };
    // Symphonia leaves out the upper band of HE-AAC, and stops at the first link of a chained Ogg.
    if !is_read || (peaks.points.len() as f64) < frames / f64::from(step) * 0.9 {
        peaks = Peaks { filled: 0, points: Vec::new(), ..peaks };
        if !ffmpeg::decode(recording, audio, &mut |samples| peaks.add(samples)) {
            return Ok(None);
        }
    }
    // Version 1, and 16 bits a value, since a quiet transfer would be flat at 8.
    let header = [1, 0, audio.sample_rate, step, peaks.points.len() as u32].map(u32::to_le_bytes);
    let points =
        peaks.points.iter().flat_map(|(low, high)| [low.to_le_bytes(), high.to_le_bytes()]);
    Ok(Some(header.into_iter().flatten().chain(points.flatten()).collect()))
}

impl Peaks {
    fn add(&mut self, mut samples: &[i16]) {
        while !samples.is_empty() {
            if self.filled == 0 {
                self.points.push((0, 0));
            }
            let (own, rest) = samples.split_at(samples.len().min(self.width - self.filled));
            if let Some(point) = self.points.last_mut() {
                *point =
                    own.iter().fold(*point, |(low, high), next| (low.min(*next), high.max(*next)));
            }
            (self.filled, samples) = ((self.filled + own.len()) % self.width, rest);
        }
    }
}
