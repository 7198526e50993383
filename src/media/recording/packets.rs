//! Reads the headers of FLAC, MP3 and Ogg files, and decodes compressed sound.
//!
//! The Symphonia crate does most of the work. It reads no video, so the Theora stream of an Ogg
//! file is read here.

use std::fs::File;

use symphonia::core::codecs::audio::well_known as codecs;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoderOptions};
use symphonia::core::common::Limit;
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, FormatReader, Track, TrackType};
use symphonia::core::io::{MediaSourceStream, MediaSourceStreamOptions};
use symphonia::core::meta::{ChapterGroup, ChapterGroupItem, MetadataOptions, StandardTag, Tag};

use super::bytes::Bytes;
use super::{Container, Mark, Probe, codec, cut_short};
use crate::media::MediaError;
use crate::media::error::Result;
use crate::object::{AudioFacts, RecordingFacts, Size, Time, VideoFacts};
use crate::read_at::ReadAt;

/// How many bytes are searched at each end of a file. No Ogg page is longer than half of this.
const OGG_WINDOW: usize = 128 << 10;

/// The size of an Ogg page's fixed header. Its last byte counts the segment lengths that follow.
const OGG_HEADER_SIZE: usize = 27;

/// Reads the facts, the title and the chapters of a FLAC, MPEG audio or Ogg file.
pub fn probe(file: File, container: Container) -> Result<Probe> {
    let head = file.up_to(0, OGG_WINDOW)?;
    let tail_start = file.length()?.saturating_sub(OGG_WINDOW as u64);
    let tail = file.up_to(tail_start, OGG_WINDOW)?;
    if container != Container::Ogg {
        return probe_sound(file, container, &head);
    }

    let theora = read_theora(&head, &tail);
    let mut probe = match probe_sound(file, container, &head) {
        // A film need not have sound.
        Err(_) if theora.is_some() => Probe::default(),
        result => result?,
    };
    check_last_page(&tail)?;

    probe.subtype = "ogg";
    "Ogg".clone_into(&mut probe.facts.format);
    if let Some((video, video_duration)) = theora {
        probe.facts.duration = probe.facts.duration.max(video_duration);
        probe.facts.video = Some(video);
    }
    Ok(probe)
}

/// Decodes all of a file's sound, and passes it to `sink` in batches, with the channels
/// interleaved.
///
/// Returns `false` if the codec is none that Symphonia can decode, or if no sound came out.
pub fn decode(file: File, sink: &mut dyn FnMut(&[i16])) -> Result<bool> {
    let Ok(mut reader) = open(file) else { return Ok(false) };
    let Some((track, parameters)) = audio_track(&*reader) else { return Ok(false) };
    let options = AudioDecoderOptions::default().verify(true);
    let Ok(mut decoder) =
        symphonia::default::get_codecs().make_audio_decoder(&parameters, &options)
    else {
        return Ok(false);
    };

    let mut samples = Vec::new();
    let mut frames = 0;
    loop {
        let packet = match reader.next_packet() {
            Ok(Some(packet)) if packet.track_id != track.id => continue,
            Ok(Some(packet)) => packet,
            Err(Error::IoError(error)) if error.kind() != std::io::ErrorKind::UnexpectedEof => {
                return Err(error.into());
            }
            _ => break,
        };

        // A packet that cannot be decoded is skipped.
        let decoded = decoder.decode(&packet);
        if let Ok(buffer) = decoded {
            frames += buffer.frames() as u64;
            buffer.copy_to_vec_interleaved(&mut samples);
            sink(&samples);
        }
    }

    // A FLAC file has the checksum of its sound, and so tells of any damage.
    let is_native_flac =
        parameters.codec == codecs::CODEC_ID_FLAC && reader.format_info().short_name == "flac";
    if is_native_flac {
        if track.num_frames.is_some_and(|stated| frames < stated) {
            return Err(MediaError::damaged("some of its sound is missing or overwritten"));
        }
        let verdict = decoder.finalize();
        if verdict.verify_ok == Some(false) {
            return Err(MediaError::damaged(
                "its sound does not have the checksum that its header gives",
            ));
        }
    }
    Ok(frames > 0)
}

/// Reads the facts of the file's first sound stream, with the title and the chapters.
fn probe_sound(file: File, container: Container, head: &[u8]) -> Result<Probe> {
    let mut reader = open(file).map_err(|_| unknown_content())?;
    let (track, parameters) = audio_track(&*reader).ok_or_else(unknown_content)?;
    let (codec, format, subtype) = match parameters.codec {
        codecs::CODEC_ID_FLAC => ("flac", "FLAC", "flac"),
        codecs::CODEC_ID_MP3 => ("mp3", "MPEG Audio", "mpeg"),
        codecs::CODEC_ID_MP2 => ("mp2", "MPEG Audio", "mpeg"),
        codecs::CODEC_ID_MP1 => ("mp1", "MPEG Audio", "mpeg"),
        codecs::CODEC_ID_AAC => ("aac", "ADTS", "aac"),
        codecs::CODEC_ID_VORBIS => ("vorbis", "Ogg", "ogg"),
        codecs::CODEC_ID_OPUS => ("opus", "Ogg", "ogg"),
        _ => return Err(unknown_content()),
    };

    // Lossy sound has no depth.
    let bits = if codec == "flac" { parameters.bits_per_sample } else { None };
    let audio = AudioFacts {
        codec: codec.to_owned(),
        sample_rate: parameters.sample_rate.unwrap_or(0),
        channels: parameters.channels.as_ref().map_or(0, |channels| channels.count() as u16),
        bits: bits.map(|bits| bits as u16),
    };
    let title = reader.metadata().skip_to_latest().and_then(|tags| find_title(&tags.media.tags));
    let marks = reader.chapters().map(titled_chapters).unwrap_or_default();

    // Bare MPEG frames have at best an estimate of their number, so they are always counted.
    let frames = match track.num_frames {
        Some(frames) if frames > 0 && container != Container::Mpeg => frames,
        _ => count_frames(&mut *reader, &track, head, audio.sample_rate)?,
    };
    let facts = RecordingFacts {
        format: format.to_owned(),
        duration: Time::of(frames, audio.sample_rate),
        audio: Some(audio),
        ..RecordingFacts::default()
    };
    Ok(Probe { facts, subtype, title, marks, samples: None })
}

/// Counts a stream's sample frames by reading all its packets.
///
/// Fails if the file states an exact number, and over a second of that is missing.
fn count_frames(
    reader: &mut dyn FormatReader,
    track: &Track,
    head: &[u8],
    sample_rate: u32,
) -> Result<u64> {
    let mut counted = 0;
    while let Ok(Some(packet)) = reader.next_packet() {
        if packet.track_id == track.id {
            counted += packet.dur.get();
        }
    }

    // The number is exact if the encoder left a header: one with its delay, or a `VBRI` header.
    let is_exact = track.delay.is_some() || memchr::memmem::find(head, b"VBRI").is_some();
    if is_exact && track.num_frames.is_some_and(|stated| stated > counted + u64::from(sample_rate))
    {
        return Err(cut_short());
    }
    Ok(counted)
}

/// Returns the error for a file in which Symphonia finds no sound of a known codec.
fn unknown_content() -> MediaError {
    MediaError::damaged(
        "its name says that it is a recording, but its content is none that Recto knows",
    )
}

/// Opens a file with Symphonia, which detects the format. Cover art is not loaded.
fn open(file: File) -> Result<Box<dyn FormatReader>, Error> {
    let stream = MediaSourceStream::new(Box::new(file), MediaSourceStreamOptions::default());
    let tags = MetadataOptions::default().limit_visual_bytes(Limit::Maximum(0));
    symphonia::default::get_probe().probe(&Hint::new(), stream, FormatOptions::default(), tags)
}

/// Returns the file's first sound stream, with its codec's parameters.
fn audio_track(reader: &dyn FormatReader) -> Option<(Track, AudioCodecParameters)> {
    let track = reader.first_track(TrackType::Audio)?;
    Some((track.clone(), track.codec_params.as_ref()?.audio()?.clone()))
}

/// Returns the first title of a track or a chapter among `tags`.
fn find_title(tags: &[Tag]) -> Option<String> {
    tags.iter().find_map(|tag| match &tag.std {
        Some(StandardTag::TrackTitle(title) | StandardTag::ChapterTitle(title)) => {
            Some(title.to_string())
        }
        _ => None,
    })
}

/// Returns the chapters that have a title, as one flat list.
///
/// Groups make no marks, as a group is only a list, or in FLAC a track with its index points.
fn titled_chapters(group: &ChapterGroup) -> Vec<Mark> {
    let mut marks = Vec::new();
    for item in &group.items {
        match item {
            ChapterGroupItem::Group(inner) => marks.extend(titled_chapters(inner)),
            ChapterGroupItem::Chapter(chapter) => marks.push(Mark {
                title: find_title(&chapter.tags).unwrap_or_default(),
                start: Time::from_seconds(chapter.start_time.as_secs_f64()),
                end: chapter.end_time.map(|end| Time::from_seconds(end.as_secs_f64())),
                marks: Vec::new(),
            }),
        }
    }
    marks.retain(|mark| !mark.title.is_empty());
    marks
}

/// Finds the Ogg pages that start in `bytes`. Each slice runs on to the end of `bytes`.
fn ogg_pages(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    memchr::memmem::find_iter(bytes, b"OggS\0").map(|start| &bytes[start..])
}

/// Fails if the last Ogg page in `tail`, the end of the file, is shorter than its header says.
fn check_last_page(tail: &[u8]) -> Result<()> {
    let page = ogg_pages(tail).last().unwrap_or_default();
    let segment_count = page.be_uint(OGG_HEADER_SIZE - 1, 1) as usize;
    let segment_lengths = page.slice(OGG_HEADER_SIZE, segment_count);
    let body_size: usize = segment_lengths.iter().map(|length| usize::from(*length)).sum();

    if OGG_HEADER_SIZE + segment_count + body_size > page.len() {
        return Err(MediaError::damaged("it ends in the middle of its sound"));
    }
    Ok(())
}

/// Reads the facts and the duration of an Ogg file's Theora video, if it has any.
///
/// `head` and `tail` are the two ends of the file.
fn read_theora(head: &[u8], tail: &[u8]) -> Option<(VideoFacts, Time)> {
    /// The identification header is alone in its page, after the length of its one segment.
    const HEADER_START: usize = OGG_HEADER_SIZE + 1;
    /// The chroma subsamplings, by Theora's number for them. Number 1 is reserved.
    const PIXEL_FORMATS: [&str; 4] = ["4:2:0", "", "4:2:2", "4:4:4"];

    let first_page =
        ogg_pages(head).find(|page| page.after(HEADER_START).starts_with(b"\x80theora"))?;
    let header = first_page.after(HEADER_START);
    let size = Size::new(header.be_uint(14, 3) as u32, header.be_uint(17, 3) as u32);
    let frame_rate = header.be_uint(22, 4) as f64 / header.be_uint(26, 4) as f64;
    let pixel_aspect = header.be_uint(30, 3) as f64 / header.be_uint(33, 3) as f64;
    let granule_shift = (header.be_uint(40, 2) >> 5) & 31;
    let pixel_format = (header.be_uint(41, 1) as usize >> 3) & 3;

    let mut video = VideoFacts { size, ..VideoFacts::default() };
    codec::apply_video_code(&mut video, b"theo");
    codec::set_colour(&mut video, PIXEL_FORMATS[pixel_format]);
    video.set_frame_rate(frame_rate);
    video.set_pixel_aspect(pixel_aspect);

    // The high bits of a granule position count the frames up to the last key frame, and the low
    // bits those since.
    let position = last_granule_position(tail, first_page);
    let frames = (position >> granule_shift) + (position & ((1 << granule_shift) - 1));
    Some((video, Time::from_seconds(frames as f64 / frame_rate)))
}

/// Returns the greatest granule position (Ogg's timestamp) that the stream which starts with
/// `first_page` has in `tail`, or 0 if it has none.
fn last_granule_position(tail: &[u8], first_page: &[u8]) -> u64 {
    /// The position of a page in which no packet ends.
    const NO_POSITION: u64 = u64::MAX;

    let stream_serial = first_page.slice(14, 4);
    ogg_pages(tail)
        .filter(|page| page.slice(14, 4) == stream_serial)
        .map(|page| page.le_uint(6, 8))
        .filter(|position| *position != NO_POSITION)
        .max()
        .unwrap_or(0)
}
