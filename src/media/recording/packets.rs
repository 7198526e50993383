//! What Symphonia reads for us: the headers of FLAC, MP3 and Ogg, and compressed sound.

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
use crate::media::fault::Result;
use crate::object::{AudioFacts, RecordingFacts, Size, Time, VideoFacts};
use crate::read_at::ReadAt;

/// An Ogg page is no longer than half of this.
const OGG_WINDOW: usize = 128 << 10;

pub fn probe(file: File, container: Container) -> Result<Probe> {
    let head = file.up_to(0, OGG_WINDOW)?;
    let tail = file.up_to(file.length()?.saturating_sub(OGG_WINDOW as u64), OGG_WINDOW)?;
    let (video, shown) =
        (container == Container::Ogg).then(|| theora(&head, &tail)).flatten().unzip();
    let mut probe = match sound(file, container, &head) {
        Err(_) if video.is_some() => Probe::default(),
        other => other?,
    };
    if container == Container::Ogg {
        check_last_page(&tail)?;
        (probe.subtype, probe.facts.format) = ("ogg", "Ogg".to_owned());
    }
    probe.facts.duration = probe.facts.duration.max(shown.unwrap_or_default());
    probe.facts.video = video;
    Ok(probe)
}

fn sound(file: File, container: Container, head: &[u8]) -> Result<Probe> {
    let strange = || {
        MediaError::damaged(
            "its name says that it is a recording, but its content is none that Recto knows",
        )
    };
    let mut reader = open(file).map_err(|_| strange())?;
    let (track, parameters) = audio_track(&*reader).ok_or_else(strange)?;
    let (codec, format, subtype) = match parameters.codec {
        codecs::CODEC_ID_FLAC => ("flac", "FLAC", "flac"),
        codecs::CODEC_ID_MP3 => ("mp3", "MPEG Audio", "mpeg"),
        codecs::CODEC_ID_MP2 => ("mp2", "MPEG Audio", "mpeg"),
        codecs::CODEC_ID_MP1 => ("mp1", "MPEG Audio", "mpeg"),
        codecs::CODEC_ID_AAC => ("aac", "ADTS", "aac"),
        codecs::CODEC_ID_VORBIS => ("vorbis", "Ogg", "ogg"),
        codecs::CODEC_ID_OPUS => ("opus", "Ogg", "ogg"),
        _ => return Err(strange()),
    };
    let audio = AudioFacts {
        codec: codec.to_owned(),
        sample_rate: parameters.sample_rate.unwrap_or(0),
        channels: parameters.channels.as_ref().map_or(0, |channels| channels.count() as u16),
        bits: parameters.bits_per_sample.filter(|_| codec == "flac").map(|bits| bits as u16),
    };
    let title = reader.metadata().skip_to_latest().and_then(|tags| title(&tags.media.tags));
    let marks = reader.chapters().map(marks).unwrap_or_default();
    let stated = track.num_frames.filter(|frames| *frames > 0);
    let frames = match stated {
        Some(frames) if container != Container::Mpeg => frames,
        // Bare frames have at best an estimate of their number, so they are counted.
        _ => {
            let mut counted = 0;
            while let Ok(Some(packet)) = reader.next_packet() {
                counted += if packet.track_id == track.id { packet.dur.get() } else { 0 };
            }
            let is_exact = track.delay.is_some() || memchr::memmem::find(head, b"VBRI").is_some();
            if is_exact
                && stated.is_some_and(|stated| stated > counted + u64::from(audio.sample_rate))
            {
                return Err(cut_short());
            }
            counted
        }
    };
    let duration = Time::of(frames, audio.sample_rate);
    let facts = RecordingFacts {
        format: format.to_owned(),
        duration,
        audio: Some(audio),
        ..<_>::default()
    };
    Ok(Probe { facts, subtype, title, marks, samples: None })
}

/// Passes on all the samples, with their channels interleaved. False if the codec is none that
/// can be decoded here.
pub fn decode(file: File, sink: &mut dyn FnMut(&[i16])) -> Result<bool> {
    let Ok(mut reader) = open(file) else { return Ok(false) };
    let Some((track, parameters)) = audio_track(&*reader) else { return Ok(false) };
    let options = AudioDecoderOptions::default().verify(true);
    let Ok(mut decoder) =
        symphonia::default::get_codecs().make_audio_decoder(&parameters, &options)
    else {
        return Ok(false);
    };
    let (is_flac, mut samples, mut frames) =
        (parameters.codec == codecs::CODEC_ID_FLAC, Vec::new(), 0);
    loop {
        let packet = match reader.next_packet() {
            Ok(Some(packet)) if packet.track_id != track.id => continue,
            Ok(Some(packet)) => packet,
            Err(Error::IoError(error)) if error.kind() != std::io::ErrorKind::UnexpectedEof => {
                return Err(error.into());
            }
            _ => break,
        };
        if let Ok(buffer) = decoder.decode(&packet) {
            frames += buffer.frames() as u64;
            buffer.copy_to_vec_interleaved(&mut samples);
            sink(&samples);
        }
    }
    // FLAC has the digest of its sound, and so tells of any damage.
    if is_flac && reader.format_info().short_name == "flac" {
        if track.num_frames.is_some_and(|stated| frames < stated) {
            return Err(MediaError::damaged("some of its sound is missing or overwritten"));
        }
        if decoder.finalize().verify_ok == Some(false) {
            return Err(MediaError::damaged(
                "its sound does not have the checksum that its header gives",
            ));
        }
    }
    Ok(frames > 0)
}

fn open(file: File) -> Result<Box<dyn FormatReader>, Error> {
    let stream = MediaSourceStream::new(Box::new(file), MediaSourceStreamOptions::default());
    let tags = MetadataOptions::default().limit_visual_bytes(Limit::Maximum(0));
    symphonia::default::get_probe().probe(&Hint::new(), stream, FormatOptions::default(), tags)
}

fn audio_track(reader: &dyn FormatReader) -> Option<(Track, AudioCodecParameters)> {
    let track = reader.first_track(TrackType::Audio)?;
    Some((track.clone(), track.codec_params.as_ref()?.audio()?.clone()))
}

fn title(tags: &[Tag]) -> Option<String> {
    tags.iter().find_map(|tag| match &tag.std {
        Some(StandardTag::TrackTitle(title) | StandardTag::ChapterTitle(title)) => {
            Some(title.to_string())
        }
        _ => None,
    })
}

/// A group is only a list, or in FLAC a track with its index points.
fn marks(group: &ChapterGroup) -> Vec<Mark> {
    let time = |time: symphonia::core::units::Time| Time::from_seconds(time.as_secs_f64());
    let each = group.items.iter().flat_map(|item| match item {
        ChapterGroupItem::Group(inner) => marks(inner),
        ChapterGroupItem::Chapter(chapter) => vec![Mark {
            title: title(&chapter.tags).unwrap_or_default(),
            start: time(chapter.start_time),
            end: chapter.end_time.map(time),
            marks: Vec::new(),
        }],
    });
    each.filter(|mark| !mark.title.is_empty()).collect()
}

/// The Ogg pages that start in these bytes, each with all that follows it.
fn pages(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    memchr::memmem::find_iter(bytes, b"OggS\0").map(|start| &bytes[start..])
}

fn check_last_page(tail: &[u8]) -> Result<()> {
    let page = pages(tail).last().unwrap_or_default();
    let lengths = page.part(27, page.big(26, 1) as usize);
    let size = 27
        + page.big(26, 1) as usize
        + lengths.iter().map(|length| usize::from(*length)).sum::<usize>();
    if size > page.len() {
        Err(MediaError::damaged("it ends in the middle of its sound"))
    } else {
        Ok(())
    }
}

/// Theora's identification header, and the time of its last frame.
fn theora(head: &[u8], tail: &[u8]) -> Option<(VideoFacts, Time)> {
    let first = pages(head).find(|page| page.after(28).starts_with(b"\x80theora"))?;
    let header = first.after(28);
    let ratio = |start: usize, size: usize| {
        header.big(start, size) as f64 / header.big(start + size, size) as f64
    };
    let mut video = VideoFacts {
        size: Size::new(header.big(14, 3) as u32, header.big(17, 3) as u32),
        ..<_>::default()
    };
    codec::picture(b"theo", &mut video);
    codec::set_colour(
        &mut video,
        ["4:2:0", "", "4:2:2", "4:4:4"][header.big(41, 1) as usize >> 3 & 3],
    );
    video.set_frame_rate(ratio(22, 4));
    video.set_pixel_aspect(ratio(30, 3));
    let own = pages(tail).filter(|page| page.part(14, 4) == first.part(14, 4));
    let position = own.map(|page| page.little(6, 8)).filter(|position| *position != u64::MAX).max();
    let (position, shift) = (position.unwrap_or(0), header.big(40, 2) >> 5 & 31);
    let frames = (position >> shift) + (position & ((1 << shift) - 1));
    Some((video, Time::from_seconds(frames as f64 / ratio(22, 4))))
}
