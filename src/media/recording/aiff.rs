//! AIFF and AIFF-C.

use super::bytes::Bytes;
use super::pcm::Samples;
use super::{Mark, Probe, codec, cut_short, load};
use crate::media::MediaError;
use crate::media::fault::Result;
use crate::object::{AudioFacts, RecordingFacts, Time};
use crate::read_at::ReadAt;

const MAX_CHUNKS: usize = 10_000;

pub fn probe(source: &dyn ReadAt) -> Result<Probe> {
    let (length, is_compressed) = (source.length()?, source.up_to(8, 4)? == b"AIFC");
    let (mut common, mut markers, mut title, mut sound) = (Vec::new(), Vec::new(), None, None);
    let mut position = 12;
    for _ in 0..MAX_CHUNKS {
        let head = source.up_to(position, 12)?;
        let range = position + 8..position + 8 + head.big(4, 4);
        match head.part(0, 4) {
            b"SSND" if range.end > length => return Err(cut_short()),
            _ if range.end > length => break,
            b"SSND" => sound = Some((range.start + 8 + head.big(8, 4)).min(range.end)..range.end),
            b"COMM" => common = load(source, range.clone())?,
            b"MARK" => markers = load(source, range.clone())?,
            b"NAME" => title = Some(load(source, range.clone())?.text()),
            _ => {}
        }
        position = range.end.next_multiple_of(2);
    }
    let Some(mut range) = sound.filter(|_| common.len() >= 18) else {
        return Err(MediaError::damaged("it has no AIFF header, or no sound after it"));
    };
    let (channels, mut frames, bits) = (common.big(0, 2), common.big(2, 4), common.big(6, 2));
    // An 80-bit float.
    let rate = common.big(10, 8) as f64 * 2_f64.powi(common.big(8, 2) as i32 - 16383 - 63);
    let mut audio = AudioFacts {
        sample_rate: rate.round() as u32,
        channels: channels as u16,
        ..<_>::default()
    };
    let kind = if is_compressed { common.part(18, 4) } else { b"NONE" };
    let coding = codec::apple_sound(kind, bits, &mut audio);
    if let Some(coding) = coding {
        let wanted = frames * channels * coding.bytes as u64;
        if wanted > range.end - range.start {
            return Err(cut_short());
        }
        range.end = range.start + wanted;
        audio.bits =
            audio.bits.map(|stored| if bits + 8 > stored.into() { bits as u16 } else { stored });
    } else if kind == b"ima4" {
        frames *= 64;
    }
    Ok(Probe {
        marks: marks(&markers, audio.sample_rate),
        facts: RecordingFacts {
            format: if is_compressed { "AIFF-C" } else { "AIFF" }.to_owned(),
            duration: Time::of(frames, audio.sample_rate),
            audio: Some(audio),
            ..<_>::default()
        },
        subtype: "x-aiff",
        title,
        samples: coding.map(|coding| Samples { coding, range }),
    })
}

/// Samplers leave markers for their loops, which have no name or one that says so.
fn marks(chunk: &[u8], rate: u32) -> Vec<Mark> {
    let mut rest = chunk.after(2);
    let marks = std::iter::from_fn(|| {
        let name = rest.part(7, usize::from(*rest.get(6)?));
        let mark =
            Mark { title: name.text(), start: Time::of(rest.big(2, 4), rate), ..<_>::default() };
        rest = rest.after((7 + name.len()).next_multiple_of(2));
        Some(mark)
    });
    marks.filter(|mark| !mark.title.is_empty() && !mark.title.ends_with(" loop")).collect()
}
