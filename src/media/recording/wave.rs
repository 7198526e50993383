//! Reads the headers of WAV files, including Broadcast Wave and RF64.
//!
//! After a 12-byte header, a WAV file is a row of chunks. Each has a four-character id, a
//! little-endian size of 4 bytes, and a body. Broadcast Wave (EBU Tech 3285) adds a `bext` chunk
//! that describes the recording. RF64 (EBU Tech 3306) adds a `ds64` chunk for sizes over 4 GiB.

use std::collections::HashMap;
use std::fmt::Write;
use std::ops::Range;

use super::bytes::{Bytes, single_line};
use super::pcm::{ByteOrder, Coding, SampleType, Samples};
use super::{Mark, Probe, cut_short, load};
use crate::media::MediaError;
use crate::media::error::{Result, Warnings};
use crate::object::{AudioFacts, RecordingFacts, Time};
use crate::read_at::ReadAt;

/// The most chunks that are looked at in one file.
const MAX_CHUNKS: usize = 100_000;
/// The most `LIST` chunks that are kept.
const MAX_LISTS: usize = 8;
/// The size of the fields that every `fmt ` chunk has.
const MIN_FORMAT_SIZE: usize = 16;
/// The size of one point in a `cue ` chunk.
const CUE_POINT_SIZE: usize = 24;
/// The greatest 32-bit number, which writers put in place of a size that they do not state.
const UNSTATED: u64 = 0xffff_ffff;

/// The format tag of uncompressed integer samples.
const TAG_PCM: u64 = 1;
/// The format tag of uncompressed floating-point samples.
const TAG_FLOAT: u64 = 3;
/// The format tag which says that the real tag is in an extension of the `fmt ` chunk.
const TAG_EXTENSIBLE: u64 = 0xfffe;

/// Reads the facts, the title and the cue points of a WAV file.
pub fn probe(source: &dyn ReadAt, warnings: &Warnings) -> Result<Probe> {
    let chunks = WaveChunks::read(source, warnings)?;
    let data = match chunks.data.clone() {
        Some(data) if chunks.format.len() >= MIN_FORMAT_SIZE => data,
        _ => return Err(MediaError::damaged("it has no WAV header, or no sound after it")),
    };

    let format = WaveFormat::parse(&chunks.format);
    let coding = format.coding();
    let mut audio = AudioFacts {
        codec: codec_name(format.tag),
        sample_rate: format.sample_rate,
        channels: format.channels as u16,
        bits: None,
    };
    if let Some(coding) = coding {
        coding.describe(&mut audio);
        audio.bits = Some(format.valid_bits as u16);
    }

    let data_size = data.end - data.start;
    let stated_frames = chunks.fact.le_uint(0, 4);
    let duration = if let Some(coding) = coding {
        let frame_size = coding.sample_size as u64 * format.channels.max(1);
        Time::of(data_size / frame_size, format.sample_rate)
    } else if (1..UNSTATED).contains(&stated_frames) {
        Time::of(stated_frames, format.sample_rate)
    } else {
        Time::of(data_size, format.bytes_per_second)
    };

    Ok(Probe {
        facts: RecordingFacts {
            format: chunks.format_name().to_owned(),
            duration,
            audio: Some(audio),
            video: None,
            broadcast: broadcast_fields(&chunks.broadcast),
        },
        subtype: "x-wav",
        title: chunks.title(),
        marks: chunks.marks(format.sample_rate),
        samples: coding.map(|coding| Samples { coding, range: data }),
    })
}

/// Returns FFmpeg's name for the codec of a WAV format tag, or the tag in hexadecimal if it is
/// unknown. Matroska borrows these tags.
pub fn codec_name(tag: u64) -> String {
    let name = match tag {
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
    };
    name.to_owned()
}

/// The fields of a `fmt ` chunk, which says how the sound is coded.
struct WaveFormat {
    /// The format tag, which identifies the codec.
    tag: u64,
    channels: u64,
    sample_rate: u32,
    bytes_per_second: u32,
    /// How many bytes one sample of every channel takes, if the sound is uncompressed.
    block_size: u64,
    /// The stated number of bits in a sample.
    bits: u64,
    /// How many of those bits carry sound. Only the extensible format can say that some do not.
    valid_bits: u64,
}

impl WaveFormat {
    /// Parses the body of a `fmt ` chunk.
    fn parse(chunk: &[u8]) -> Self {
        let is_extensible = chunk.le_uint(0, 2) == TAG_EXTENSIBLE;
        let bits = chunk.le_uint(14, 2);
        let valid_bits = chunk.le_uint(18, 2);
        let has_valid_bits = is_extensible && (1..=bits).contains(&valid_bits);

        Self {
            tag: chunk.le_uint(if is_extensible { 24 } else { 0 }, 2),
            channels: chunk.le_uint(2, 2),
            sample_rate: chunk.le_uint(4, 4) as u32,
            bytes_per_second: chunk.le_uint(8, 4) as u32,
            block_size: chunk.le_uint(12, 2),
            bits,
            valid_bits: if has_valid_bits { valid_bits } else { bits },
        }
    }

    /// Returns how the samples are stored, or `None` if they are compressed.
    fn coding(&self) -> Option<Coding> {
        match self.tag {
            TAG_PCM if self.bits <= 8 => {
                Coding::new(SampleType::Unsigned, self.bits, ByteOrder::Little)
            }
            TAG_PCM => {
                // Some writers pad each sample, and tell only by the size of a block.
                let padded_bytes = (self.block_size / self.channels.max(1)).min(4);
                Coding::new(SampleType::Signed, self.bits.max(padded_bytes * 8), ByteOrder::Little)
            }
            TAG_FLOAT => Coding::new(SampleType::Float, self.bits, ByteOrder::Little),
            _ => None,
        }
    }
}

/// The chunks of a WAV file that Recto uses. The body of a missing chunk is empty.
#[derive(Default)]
struct WaveChunks {
    /// The body of `fmt `, which says how the sound is coded.
    format: Vec<u8>,
    /// The body of `ds64`, which has the 64-bit sizes of an RF64 file.
    sizes: Vec<u8>,
    /// The body of `fact`, which counts the sample frames of compressed sound.
    fact: Vec<u8>,
    /// The body of `bext`, which is Broadcast Wave's description.
    broadcast: Vec<u8>,
    /// The body of `cue `, which lists the cue points.
    cues: Vec<u8>,
    /// The bodies of the `LIST` chunks, which hold tags and the labels of cue points.
    lists: Vec<Vec<u8>>,
    /// Where in the file the body of the first `data` chunk lies. That is the sound.
    data: Option<Range<u64>>,
}

impl WaveChunks {
    /// Walks the file's chunks. One that is cut short is an error, unless it follows the sound.
    fn read(source: &dyn ReadAt, warnings: &Warnings) -> Result<Self> {
        let file_length = source.length()?;
        let mut chunks = Self::default();
        let mut position = 12;

        for _ in 0..MAX_CHUNKS {
            let head = source.up_to(position, 12)?;
            let id = head.slice(0, 4);
            let start = position + 8;
            if start > file_length || !is_chunk_id(id) {
                break;
            }

            let mut size = head.le_uint(4, 4);
            if id == b"data" && chunks.data.is_none() {
                size = chunks.data_size(&head, file_length - start, warnings)?;
                chunks.data = Some(start..start + size);
            } else if start + size > file_length {
                if chunks.data.is_none() {
                    return Err(cut_short());
                }
                warnings.add("What follows its sound is cut short, and is not read.");
                break;
            }

            let body = start..start + size;
            match id {
                b"fmt " => chunks.format = load(source, body)?,
                b"ds64" => chunks.sizes = load(source, body)?,
                b"fact" => chunks.fact = load(source, body)?,
                b"bext" => chunks.broadcast = load(source, body)?,
                b"cue " => chunks.cues = load(source, body)?,
                b"LIST" if chunks.lists.len() < MAX_LISTS => chunks.lists.push(load(source, body)?),
                _ => {}
            }

            // A chunk of odd size is followed by a byte of padding, which some writers leave out.
            position = start + size;
            if size % 2 == 1 && !chunk_starts_at(source, position)? {
                position += 1;
            }
        }
        Ok(chunks)
    }

    /// Works out the real size of the sound, which the header may leave out or be unable to hold.
    ///
    /// `head` is the first 12 bytes of the `data` chunk. `available` is how many bytes the file has
    /// from the start of the sound.
    fn data_size(&self, head: &[u8], available: u64, warnings: &Warnings) -> Result<u64> {
        let chunk_size = head.le_uint(4, 4);
        let is_rf64 = !self.sizes.is_empty();
        let size = if is_rf64 { self.sizes.le_uint(8, 8) } else { chunk_size };

        // If another chunk follows at once, there really is no sound.
        if size == 0 && is_chunk_id(head.after(8)) {
            return Ok(0);
        }

        // A recorder writes a placeholder first, and the real size only when it stops.
        let is_placeholder = matches!(size, 0 | UNSTATED | 0x7fff_f000..=0x7fff_ffff);
        if is_placeholder && (chunk_size > available || chunk_size == 0) {
            warnings.add(
                "Its header does not give the length of its sound, as happens when a recorder is \
                 cut off. All that the file holds is taken.",
            );
            return Ok(available);
        }
        if size > available {
            return Err(cut_short());
        }

        // With about 4 GiB or more left over, the 32-bit size has wrapped round.
        let left_over = available - size;
        if !is_rf64 && left_over > UNSTATED - 8 {
            warnings.add(
                "It is too long for a WAV header to tell, so other programs may play only its \
                 beginning. RF64 has no such limit.",
            );
            let wraps = (left_over + 8) >> 32;
            return Ok(size + (wraps << 32).min(left_over));
        }
        Ok(size)
    }

    /// Returns the name of the kind of WAV file that has these chunks.
    fn format_name(&self) -> &'static str {
        if !self.sizes.is_empty() {
            "RF64"
        } else if !self.broadcast.is_empty() {
            "Broadcast Wave"
        } else {
            "WAVE"
        }
    }

    /// Returns the title in the file's `INFO` tags.
    fn title(&self) -> Option<String> {
        let (_, title) = self.list_items(b"INFO").find(|(id, _)| *id == b"INAM")?;
        Some(title.text())
    }

    /// Returns the cue points, with the titles and lengths that the `adtl` lists give them.
    fn marks(&self, sample_rate: u32) -> Vec<Mark> {
        // Each annotation starts with the id of its cue point.
        let annotations: CueAnnotations<'_> = self
            .list_items(b"adtl")
            .map(|(kind, body)| ((kind, body.le_uint(0, 4)), body.after(4)))
            .collect();

        let count = self.cues.le_uint(0, 4) as usize;
        let points = self.cues.after(4).chunks_exact(CUE_POINT_SIZE).take(count);
        points.map(|point| cue_mark(point, &annotations, sample_rate)).collect()
    }

    /// Returns the id and the body of each chunk inside the `LIST` chunks of one type.
    fn list_items<'a>(&'a self, list_type: &'a [u8]) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
        self.lists
            .iter()
            .filter(move |list| list.starts_with(list_type))
            .flat_map(|list| split_chunks(list.after(4)))
    }
}

/// The annotations of cue points, by their kind (`labl`, `ltxt` or `note`) and their point's id.
type CueAnnotations<'a> = HashMap<(&'a [u8], u64), &'a [u8]>;

/// Makes the mark for a point of a `cue ` chunk.
fn cue_mark(point: &[u8], annotations: &CueAnnotations<'_>, sample_rate: u32) -> Mark {
    let id = point.le_uint(0, 4);
    let annotation =
        |kind: &'static [u8]| annotations.get(&(kind, id)).copied().unwrap_or_default();

    // A point has two fields for its sample. Most writers fill in both, and a few only the first.
    let start = match point.le_uint(20, 4) {
        0 => point.le_uint(4, 4),
        sample_offset => sample_offset,
    };
    // An `ltxt` annotation makes the point a region, with a length and perhaps a text.
    let region = annotation(b"ltxt");
    let titles = [annotation(b"labl"), region.after(16), annotation(b"note")].map(Bytes::text);

    Mark {
        title: titles.into_iter().find(|title| !title.is_empty()).unwrap_or_default(),
        start: Time::of(start, sample_rate),
        end: Some(Time::of(start + region.le_uint(0, 4), sample_rate)),
        marks: Vec::new(),
    }
}

/// Splits a row of chunks in memory into the id and the body of each.
fn split_chunks(mut rest: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    std::iter::from_fn(move || {
        let id = rest.get(..4)?;
        let body = rest.slice(8, rest.le_uint(4, 4) as usize);
        rest = rest.after(8 + body.len());

        let is_padded = body.len() % 2 == 1 && !is_chunk_id(rest.slice(0, 4));
        if is_padded {
            rest = rest.after(1);
        }
        Some((id, body))
    })
}

/// Returns whether the file has a chunk id at `position`, and one that starts with a letter.
fn chunk_starts_at(source: &dyn ReadAt, position: u64) -> Result<bool> {
    let bytes = source.up_to(position, 5)?;
    Ok(bytes.first().is_some_and(u8::is_ascii_alphabetic) && is_chunk_id(bytes.slice(0, 4)))
}

/// Returns whether `id` is four printable ASCII characters, as the id of a chunk is.
fn is_chunk_id(id: &[u8]) -> bool {
    id.len() == 4 && id.iter().all(|byte| byte.is_ascii_graphic() || *byte == b' ')
}

/// Returns the name and the value of each field of a `bext` chunk that is not empty.
///
/// Each line of the coding history is a field of its own.
fn broadcast_fields(chunk: &[u8]) -> Vec<(String, String)> {
    /// The loudness fields, in the order in which they are stored.
    const LOUDNESS: [&str; 5] = [
        "LoudnessValue",
        "LoudnessRange",
        "MaxTruePeakLevel",
        "MaxMomentaryLoudness",
        "MaxShortTermLoudness",
    ];
    /// The value of a loudness field that was not measured.
    const UNMEASURED: i16 = i16::MAX;
    /// The most bytes of coding history that are read.
    const MAX_HISTORY: usize = 64 << 10;

    if chunk.is_empty() {
        return Vec::new();
    }

    let version = chunk.le_uint(346, 2);
    let mut fields = vec![
        ("Description", chunk.slice(0, 256).text()),
        ("Originator", chunk.slice(256, 32).text()),
        ("OriginatorReference", chunk.slice(288, 32).text()),
        ("OriginationDate", chunk.slice(320, 10).text()),
        ("OriginationTime", chunk.slice(330, 8).text()),
        ("TimeReference", chunk.le_uint(338, 8).to_string()),
        ("Version", version.to_string()),
        ("UMID", format_umid(chunk.slice(348, 64))),
    ];

    // Version 2 adds the loudness fields, which count hundredths.
    for (name, offset) in LOUDNESS.into_iter().zip((412..).step_by(2)) {
        let level = chunk.le_uint(offset, 2) as i16;
        if version >= 2 && level != UNMEASURED {
            fields.push((name, (f64::from(level) / 100.0).to_string()));
        }
    }

    let history = chunk.slice(602, MAX_HISTORY).text();
    fields.extend(history.split(['\r', '\n']).map(|step| ("CodingHistory", step.to_owned())));

    fields
        .into_iter()
        .map(|(name, value)| (name.to_owned(), single_line(&value)))
        .filter(|(_, value)| !value.is_empty())
        .collect()
}

/// Writes a UMID (SMPTE's unique material identifier) in hexadecimal.
///
/// An extended UMID fills the field's 64 bytes, and a basic one the first 32. The rest is zeros.
fn format_umid(field: &[u8]) -> String {
    let used_halves = field.chunks(32).take_while(|half| half.iter().any(|byte| *byte != 0));
    let mut hex = String::new();
    for byte in used_halves.flatten() {
        _ = write!(hex, "{byte:02X}");
    }
    hex
}
