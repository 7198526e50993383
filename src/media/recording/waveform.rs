//! The peaks of a recording, in audiowaveform's binary format, which IIIF players read.

use std::fs::File;

use super::{Ffmpeg, Recording, packets};
use crate::media::error::{Result, catch_decoder_panic};

/// The profile by which players know the format.
pub const PROFILE: &str = "http://waveform.prototyping.bbc.co.uk";

/// How many points a waveform has: about two for each pixel of a wide screen.
const POINTS: f64 = 4096.0;

/// Returns the bytes of a recording's waveform file.
///
/// Returns `None` if it has no sound, or sound that nothing installed can decode.
pub fn make(recording: &Recording, ffmpeg: &Ffmpeg) -> Result<Option<Vec<u8>>> {
    let Some(audio) = recording.facts.as_ref().and_then(|facts| facts.audio.as_ref()) else {
        return Ok(None);
    };

    // A frame is one sample of each channel.
    let frames = recording.duration().seconds() * f64::from(audio.sample_rate);
    let frames_per_point = (frames / POINTS).ceil().clamp(2.0, i32::MAX.into()) as u32;
    let samples_per_point = frames_per_point as usize * usize::from(audio.channels);

    let mut peaks = Peaks::new(samples_per_point);
    let file = File::open(&recording.path)?;
    let sink = &mut |samples: &[i16]| peaks.add(samples);
    let is_decoded = match &recording.samples {
        Some(samples) => samples.read(&file, sink).map(|()| true)?,
        // Symphonia takes QuickTime's samples of 24 bits in the wrong byte order.
        None if audio.codec.starts_with("pcm_") && audio.codec.ends_with("be") => false,
        None => catch_decoder_panic(|| packets::decode(file, sink))?,
    };

    // Symphonia leaves out the upper band of HE-AAC, and stops at the first link of a chained Ogg.
    let is_short = (peaks.points.len() as f64) < frames / f64::from(frames_per_point) * 0.9;
    if !is_decoded || is_short {
        peaks = Peaks::new(samples_per_point);

        if !ffmpeg.decode(&recording.path, audio, &mut |samples| peaks.add(samples)) {
            return Ok(None);
        }
    }

    Ok(Some(peaks.to_bytes(audio.sample_rate, frames_per_point)))
}

/// The lowest and the highest sample in each short stretch of a recording.
struct Peaks {
    /// How many samples, of all channels together, make one point.
    samples_per_point: usize,
    /// How many samples the last point has had so far, or 0 if it is complete.
    filled: usize,
    points: Vec<(i16, i16)>,
}

impl Peaks {
    fn new(samples_per_point: usize) -> Self {
        Self { samples_per_point, filled: 0, points: Vec::new() }
    }

    fn add(&mut self, mut samples: &[i16]) {
        while !samples.is_empty() {
            if self.filled == 0 {
                self.points.push((0, 0));
            }

            let room = self.samples_per_point - self.filled;
            let (in_point, rest) = samples.split_at(samples.len().min(room));
            if let Some(point) = self.points.last_mut() {
                *point = in_point
                    .iter()
                    .fold(*point, |(low, high), next| (low.min(*next), high.max(*next)));
            }

            self.filled = (self.filled + in_point.len()) % self.samples_per_point;
            samples = rest;
        }
    }

    fn to_bytes(&self, sample_rate: u32, frames_per_point: u32) -> Vec<u8> {
        const VERSION: u32 = 1;
        // At 8 bits a value, a quiet transfer would be flat.
        const FLAGS_FOR_16_BITS: u32 = 0;

        let header =
            [VERSION, FLAGS_FOR_16_BITS, sample_rate, frames_per_point, self.points.len() as u32];
        let mut bytes: Vec<u8> = header.into_iter().flat_map(u32::to_le_bytes).collect();

        for (low, high) in &self.points {
            bytes.extend(low.to_le_bytes());
            bytes.extend(high.to_le_bytes());
        }

        bytes
    }
}
