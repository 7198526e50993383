//! WAV, with Broadcast Wave's `bext` (EBU Tech 3285) and RF64's sizes (EBU Tech 3306).

use std::collections::HashMap;
use std::ops::Range;

use super::bytes::{Bytes, line};
use super::pcm::{Coding, Number, Samples};
use super::{Mark, Probe, cut_short, load};
use crate::media::MediaError;
use crate::media::fault::{Result, Warnings};
use crate::object::{AudioFacts, RecordingFacts, Time};
use crate::read_at::ReadAt;

const MAX_CHUNKS: usize = 100_000;
const UNSTATED: u64 = 0xffff_ffff;

#[derive(Default)]
struct Chunks {
    format: Vec<u8>,
    sizes: Vec<u8>,
    fact: Vec<u8>,
    broadcast: Vec<u8>,
    cues: Vec<u8>,
    lists: Vec<Vec<u8>>,
    data: Option<Range<u64>>,
}

pub fn probe(source: &dyn ReadAt, slips: &Warnings) -> Result<Probe> {
    let chunks = Chunks::read(source, slips)?;
    let (format, data) = match chunks.data.clone() {
        Some(data) if chunks.format.len() >= 16 => (&chunks.format[..], data),
        _ => return Err(MediaError::damaged("it has no WAV header, or no sound after it")),
    };
    let (channels, rate, bits) =
        (format.little(2, 2), format.little(4, 4) as u32, format.little(14, 2));
    let is_extensible = format.little(0, 2) == 0xfffe;
    let tag = format.little(if is_extensible { 24 } else { 0 }, 2);
    let mut audio =
        AudioFacts { codec: codec(tag), sample_rate: rate, channels: channels as u16, bits: None };
    let coding = match tag {
        1 if bits <= 8 => Coding::new(Number::Unsigned, bits, false),
        // Some writers pad each sample, and tell only by the size of a block.
        1 => Coding::new(
            Number::Signed,
            bits.max((format.little(12, 2) / channels.max(1)).min(4) * 8),
            false,
        ),
        3 => Coding::new(Number::Float, bits, false),
        _ => None,
    };
    let length = data.end - data.start;
    let duration = if let Some(coding) = coding {
        coding.describe(&mut audio);
        let valid =
            Some(format.little(18, 2)).filter(|valid| is_extensible && (1..=bits).contains(valid));
        audio.bits = Some(valid.unwrap_or(bits) as u16);
        Time::of(length / (coding.bytes as u64 * channels.max(1)), rate)
    } else if matches!(chunks.fact.little(0, 4), 1..UNSTATED) {
        Time::of(chunks.fact.little(0, 4), rate)
    } else {
        Time::of(length, format.little(8, 4) as u32)
    };
    let name = match (chunks.sizes.is_empty(), chunks.broadcast.is_empty()) {
        (false, _) => "RF64",
        (true, false) => "Broadcast Wave",
        (true, true) => "WAVE",
    };
    Ok(Probe {
        facts: RecordingFacts {
            format: name.to_owned(),
            duration,
            audio: Some(audio),
            video: None,
            broadcast: broadcast(&chunks.broadcast),
        },
        subtype: "x-wav",
        title: chunks.listed(b"INFO").find(|(id, _)| *id == b"INAM").map(|(_, name)| name.text()),
        marks: chunks.marks(rate),
        samples: coding.map(|coding| Samples { coding, range: data }),
    })
}

impl Chunks {
    fn read(source: &dyn ReadAt, slips: &Warnings) -> Result<Self> {
        let (mut chunks, mut position, length) = (Self::default(), 12, source.length()?);
        for _ in 0..MAX_CHUNKS {
            let head = source.up_to(position, 12)?;
            let (id, start, mut size) = (head.part(0, 4), position + 8, head.little(4, 4));
            if start > length || !is_name(id) {
                break;
            }
            if id == b"data" && chunks.data.is_none() {
                size = chunks.data_size(size, length - start, is_name(head.after(8)), slips)?;
                chunks.data = Some(start..start + size);
            } else if start + size > length && chunks.data.is_none() {
                return Err(cut_short());
            } else if start + size > length {
                slips.note("What follows its sound is cut short, and is not read.");
                break;
            }
            let body = || load(source, start..start + size);
            match id {
                b"fmt " => chunks.format = body()?,
                b"ds64" => chunks.sizes = body()?,
                b"fact" => chunks.fact = body()?,
                b"bext" => chunks.broadcast = body()?,
                b"cue " => chunks.cues = body()?,
                b"LIST" if chunks.lists.len() < 8 => chunks.lists.push(body()?),
                _ => {}
            }
            // An odd chunk has a byte of padding, which some writers leave out.
            let is_padded = size % 2 == 1 && {
                let next = source.up_to(start + size, 5)?;
                !next.first().is_some_and(u8::is_ascii_alphabetic) || !is_name(next.part(0, 4))
            };
            position = start + size + u64::from(is_padded);
        }
        Ok(chunks)
    }

    /// `room` is what the file has from the start of the sound.
    fn data_size(&self, stated: u64, room: u64, has_next: bool, slips: &Warnings) -> Result<u64> {
        match if self.sizes.is_empty() { stated } else { self.sizes.little(8, 8) } {
            0 if has_next => Ok(0),
            0 | UNSTATED | 0x7fff_f000..=0x7fff_ffff if stated > room || stated == 0 => {
                slips.note("Its header does not give the length of its sound, as happens when a recorder is cut off. All that the file holds is taken.");
                Ok(room)
            }
            size if size > room => Err(cut_short()),
            size if self.sizes.is_empty() && room - size > UNSTATED - 8 => {
                slips.note("It is too long for a WAV header to tell, so other programs may play only its beginning. RF64 has no such limit.");
                Ok(size + ((room - size + 8) >> 32 << 32).min(room - size))
            }
            size => Ok(size),
        }
    }

    /// The name and the content of each chunk in the lists of that kind.
    fn listed<'a>(&'a self, kind: &'a [u8]) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
        self.lists.iter().filter(move |list| list.starts_with(kind)).flat_map(|list| {
            let mut rest = list.after(4);
            std::iter::from_fn(move || {
                let (id, body) = (rest.get(..4)?, rest.part(8, rest.little(4, 4) as usize));
                rest = rest.after(8 + body.len());
                rest = rest.after(usize::from(body.len() % 2 == 1 && !is_name(rest.part(0, 4))));
                Some((id, body))
            })
        })
    }

    fn marks(&self, rate: u32) -> Vec<Mark> {
        let notes: HashMap<_, _> = self
            .listed(b"adtl")
            .map(|(id, body)| ((id, body.little(0, 4)), body.after(4)))
            .collect();
        let mark = |point: &[u8]| {
            let note = |id: &'static [u8]| {
                notes.get(&(id, point.little(0, 4))).copied().unwrap_or_default()
            };
            // Most writers give the sample in both places, and a few only in the first.
            let start = Some(point.little(20, 4))
                .filter(|offset| *offset > 0)
                .unwrap_or(point.little(4, 4));
            let titles = [note(b"labl"), note(b"ltxt").after(16), note(b"note")].map(Bytes::text);
            Mark {
                title: titles.into_iter().find(|title| !title.is_empty()).unwrap_or_default(),
                start: Time::of(start, rate),
                end: Some(Time::of(start + note(b"ltxt").little(0, 4), rate)),
                marks: Vec::new(),
            }
        };
        self.cues
            .after(4)
            .chunks_exact(24)
            .take(self.cues.little(0, 4) as usize)
            .map(mark)
            .collect()
    }
}

fn is_name(id: &[u8]) -> bool {
    id.len() == 4 && id.iter().all(|byte| byte.is_ascii_graphic() || *byte == b' ')
}

/// The codec of a format tag, which Matroska borrows.
pub fn codec(tag: u64) -> String {
    match tag {
        0x02 => "adpcm_ms",
        0x06 => "pcm_alaw",
        0x07 => "pcm_mulaw",
        0x11 => "adpcm_ima_wav",
        0x31 => "gsm_ms",
        0x50 => "mp2",
        0x55 => "mp3",
        0x161 => "wmav2",
        0x2000 => "ac3",
        _ => return format!("0x{tag:04x}"),
    }
    .to_owned()
}

fn broadcast(chunk: &[u8]) -> Vec<(String, String)> {
    const TEXTS: [(&str, usize, usize); 5] = [
        ("Description", 0, 256),
        ("Originator", 256, 32),
        ("OriginatorReference", 288, 32),
        ("OriginationDate", 320, 10),
        ("OriginationTime", 330, 8),
    ];
    const LOUDNESS: [&str; 5] = [
        "LoudnessValue",
        "LoudnessRange",
        "MaxTruePeakLevel",
        "MaxMomentaryLoudness",
        "MaxShortTermLoudness",
    ];
    if chunk.is_empty() {
        return Vec::new();
    }
    let mut fields =
        TEXTS.map(|(name, start, length)| (name, chunk.part(start, length).text())).to_vec();
    let version = chunk.little(346, 2);
    fields.extend([
        ("TimeReference", chunk.little(338, 8).to_string()),
        ("Version", version.to_string()),
    ]);
    // An extended UMID has 64 bytes, and a basic one 32.
    let umid = chunk.part(348, 64).chunks(32).take_while(|half| half.iter().any(|byte| *byte != 0));
    fields.push((
        "UMID",
        umid.flatten().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().concat(),
    ));
    let levels = (412..).step_by(2).map(|start| chunk.little(start, 2) as i16);
    fields.extend(
        LOUDNESS
            .into_iter()
            .zip(levels)
            .filter(|(_, level)| version >= 2 && *level != i16::MAX)
            .map(|(name, level)| (name, (f64::from(level) / 100.0).to_string())),
    );
    let history = chunk.part(602, 64 << 10).text();
    fields.extend(history.split(['\r', '\n']).map(|step| ("CodingHistory", step.to_owned())));
    let tidied = fields.into_iter().map(|(name, value)| (name.to_owned(), line(&value)));
    tidied.filter(|(_, value)| !value.is_empty()).collect()
}
