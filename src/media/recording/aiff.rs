//! Reads the headers of AIFF and AIFF-C files.
//!
//! After a 12-byte header, such a file is a row of chunks. Each has a four-character id, a
//! big-endian size of 4 bytes, and a body that is padded to an even length.

use std::ops::Range;

use super::bytes::Bytes;
use super::pcm::Samples;
use super::{Mark, Probe, codec, cut_short, load};
use crate::media::MediaError;
use crate::media::error::Result;
use crate::object::{AudioFacts, RecordingFacts, Time};
use crate::read_at::ReadAt;

/// The most chunks that are looked at in one file.
const MAX_CHUNKS: usize = 10_000;
/// The size of a `COMM` chunk up to the compression type, which only AIFF-C has.
const MIN_COMMON_SIZE: usize = 18;
/// How many sample frames are in a packet of IMA 4:1 sound, whose header counts packets.
const IMA4_FRAMES_PER_PACKET: u64 = 64;

/// Reads the facts, the title and the markers of an AIFF or AIFF-C file.
pub fn probe(source: &dyn ReadAt) -> Result<Probe> {
    let file_length = source.length()?;
    let is_aifc = source.up_to(8, 4)? == b"AIFC";
    let AiffChunks { common, markers, title, sound } = AiffChunks::read(source, file_length)?;
    let mut range = match sound {
        Some(range) if common.len() >= MIN_COMMON_SIZE => range,
        _ => return Err(MediaError::damaged("it has no AIFF header, or no sound after it")),
    };

    let channels = common.be_uint(0, 2);
    let mut frames = common.be_uint(2, 4);
    let bits = common.be_uint(6, 2);
    let sample_rate = read_extended_float(common.after(8)).round() as u32;
    let compression = if is_aifc { common.slice(18, 4) } else { b"NONE" };

    let mut audio = AudioFacts { sample_rate, channels: channels as u16, ..AudioFacts::default() };
    let coding = codec::apply_apple_sound_code(&mut audio, compression, bits);
    if let Some(coding) = coding {
        let sound_size = frames * channels * coding.sample_size as u64;
        if sound_size > range.end - range.start {
            return Err(cut_short());
        }
        range.end = range.start + sound_size;

        // Samples fill whole bytes, so 20-bit sound is stored in 24. A stated depth that is a whole
        // byte short of the coding's is not believed.
        if audio.bits.is_some_and(|stored| bits + 8 > u64::from(stored)) {
            audio.bits = Some(bits as u16);
        }
    } else if compression == b"ima4" {
        frames *= IMA4_FRAMES_PER_PACKET;
    }

    Ok(Probe {
        marks: read_markers(&markers, sample_rate),
        facts: RecordingFacts {
            format: if is_aifc { "AIFF-C" } else { "AIFF" }.to_owned(),
            duration: Time::of(frames, sample_rate),
            audio: Some(audio),
            ..RecordingFacts::default()
        },
        subtype: "x-aiff",
        title,
        samples: coding.map(|coding| Samples { coding, range }),
    })
}

/// The chunks of an AIFF file that Recto uses. The body of a missing chunk is empty.
#[derive(Default)]
struct AiffChunks {
    /// The body of `COMM`, which describes the sound.
    common: Vec<u8>,
    /// The body of `MARK`, which lists the markers.
    markers: Vec<u8>,
    /// The text of `NAME`.
    title: Option<String>,
    /// Where in the file the samples of `SSND` lie.
    sound: Option<Range<u64>>,
}

impl AiffChunks {
    /// Walks the file's chunks. One that is cut short ends the walk, and is an error only if it
    /// holds the sound.
    fn read(source: &dyn ReadAt, file_length: u64) -> Result<Self> {
        let mut chunks = Self::default();
        let mut position = 12;

        for _ in 0..MAX_CHUNKS {
            let head = source.up_to(position, 12)?;
            let start = position + 8;
            let end = start + head.be_uint(4, 4);

            match head.slice(0, 4) {
                b"SSND" if end > file_length => return Err(cut_short()),
                _ if end > file_length => break,
                b"SSND" => {
                    // The body starts with 8 bytes, whose first 4 give a further offset.
                    let first_sample = start + 8 + head.be_uint(8, 4);
                    chunks.sound = Some(first_sample.min(end)..end);
                }
                b"COMM" => chunks.common = load(source, start..end)?,
                b"MARK" => chunks.markers = load(source, start..end)?,
                b"NAME" => chunks.title = Some(load(source, start..end)?.text()),
                _ => {}
            }
            position = end.next_multiple_of(2);
        }
        Ok(chunks)
    }
}

/// Reads a positive 80-bit float: a 16-bit exponent, and a mantissa with 63 bits after its point.
fn read_extended_float(bytes: &[u8]) -> f64 {
    const EXPONENT_BIAS: i32 = 16383;

    let exponent = bytes.be_uint(0, 2) as i32 - EXPONENT_BIAS;
    let mantissa = bytes.be_uint(2, 8) as f64;
    mantissa * 2_f64.powi(exponent - 63)
}

/// Reads the markers in the body of a `MARK` chunk.
///
/// The markers that samplers leave for their loops are left out. These have no name, or one that
/// ends in " loop".
fn read_markers(chunk: &[u8], sample_rate: u32) -> Vec<Mark> {
    let mut marks = Vec::new();
    // After their count, each has an id (2 bytes), a position (4), a name's length (1) and the
    // name.
    let mut rest = chunk.after(2);

    while let Some(&name_length) = rest.get(6) {
        let name = rest.slice(7, usize::from(name_length));
        let title = name.text();
        if !title.is_empty() && !title.ends_with(" loop") {
            let start = Time::of(rest.be_uint(2, 4), sample_rate);
            marks.push(Mark { title, start, ..Mark::default() });
        }
        rest = rest.after((7 + name.len()).next_multiple_of(2));
    }
    marks
}
