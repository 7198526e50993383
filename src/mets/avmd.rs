//! Writes the technical facts of a recording as `AudioMD` 2.0 and `VideoMD` 2.0, and reads them
//! back.

use super::elements::with_values;
use crate::object::{AudioFacts, Element, RecordingFacts, Size, Time, VideoFacts};
use crate::xml::ns;

/// The path of the codec's name, in both schemas.
const CODEC: &str = "fileData/compression/codecName";

/// The path of the bit depth, in both schemas.
const BITS: &str = "fileData/bitsPerSample";

/// The start of a note that holds one field of a broadcast WAV's `bext` chunk.
const BROADCAST_NOTE: &str = "bext ";

/// The start of the note that holds a video's colour space.
const COLOUR_NOTE: &str = "Colour space: ";

/// `AudioMD` gives the sample rate in kilohertz.
const HERTZ_PER_KILOHERTZ: f64 = 1000.0;

/// Makes a section for a recording's video and one for its sound, each with its `OTHERMDTYPE`.
pub(super) fn write(facts: &RecordingFacts) -> Vec<(&'static str, Element)> {
    let mut sections = Vec::new();

    if let Some(video) = &facts.video {
        sections.push(("VideoMD", write_video(facts, video)));
    }
    if let Some(audio) = &facts.audio {
        sections.push(("AudioMD", write_audio(facts, audio)));
    }

    sections
}

/// Reads a recording's facts from all the technical sections of one file. Returns `None` if the
/// file is no recording.
pub(super) fn read(sections: &[&Element]) -> Option<RecordingFacts> {
    let audio = sections.iter().copied().find(|section| section.name.namespace == ns::AUDIO_MD);
    let video = sections.iter().copied().find(|section| section.name.namespace == ns::VIDEO_MD);

    let format = audio
        .and_then(|audio| audio.text_at("fileData/formatName"))
        .or_else(|| video?.text_at("fileData/format/name"))?;
    let duration = audio
        .and_then(|audio| audio.text_at("audioInfo/duration"))
        .or_else(|| video?.text_at("fileData/duration"))?;
    let audio_info = audio.and_then(|audio| audio.find("audioInfo"));
    let notes = audio_info.into_iter().flat_map(|info| info.children("note"));

    Some(RecordingFacts {
        format,
        duration: Time::parse(&duration)?,
        audio: audio.and_then(read_audio),
        video: video.and_then(read_video),
        broadcast: notes.filter_map(read_broadcast_field).collect(),
    })
}

fn write_audio(facts: &RecordingFacts, audio: &AudioFacts) -> Element {
    let encoding =
        if audio.codec.starts_with("pcm_") { "PCM".to_owned() } else { audio.codec.to_uppercase() };
    let quality = if audio.bits.is_some() { "lossless" } else { "lossy" };
    let kilohertz = f64::from(audio.sample_rate) / HERTZ_PER_KILOHERTZ;

    let mut values = vec![
        ("fileData/audioDataEncoding", Some(encoding)),
        (BITS, to_text(audio.bits)),
        (CODEC, Some(audio.codec.clone())),
        ("fileData/compression/codecQuality", Some(quality.to_owned())),
        ("fileData/formatName", Some(facts.format.clone())),
        ("fileData/samplingFrequency", Some(kilohertz.to_string())),
        ("audioInfo/duration", Some(facts.duration.exact())),
    ];
    for (name, value) in &facts.broadcast {
        values.push(("audioInfo/note", Some(format!("{BROADCAST_NOTE}{name}: {value}"))));
    }
    values.push(("audioInfo/numChannels", Some(audio.channels.to_string())));

    with_values(digital_section(ns::AUDIO_MD, "AUDIOMD"), values)
}

fn write_video(facts: &RecordingFacts, video: &VideoFacts) -> Element {
    let rotation = if video.rotation > 0 { Some(video.rotation) } else { None };
    let has_sound = if facts.audio.is_some() { "Yes" } else { "No" };
    let colour_note = video.colour_space.as_ref().map(|space| format!("{COLOUR_NOTE}{space}"));

    let values = [
        ("fileData/duration", Some(facts.duration.exact())),
        (BITS, to_text(video.bits)),
        (CODEC, Some(video.codec.clone())),
        ("fileData/frame/pixelsHorizontal", Some(video.size.width.to_string())),
        ("fileData/frame/pixelsVertical", Some(video.size.height.to_string())),
        ("fileData/frame/frameRate", to_text(video.frame_rate)),
        ("fileData/frame/PAR", to_text(video.pixel_aspect)),
        ("fileData/frame/rotation", to_text(rotation)),
        ("fileData/frameRate", to_text(video.frame_rate)),
        ("fileData/format/name", Some(facts.format.clone())),
        ("fileData/sampling", video.sampling.clone()),
        ("fileData/sound", Some(has_sound.to_owned())),
        ("videoInfo/duration", Some(facts.duration.exact())),
        ("videoInfo/note", colour_note),
    ];

    with_values(digital_section(ns::VIDEO_MD, "VIDEOMD"), values)
}

/// Makes the empty root of either schema, marked as describing a file and no physical carrier.
fn digital_section(namespace: &'static str, name: &'static str) -> Element {
    Element::new(namespace, name).with("ANALOGDIGITALFLAG", "FileDigital")
}

fn to_text(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}

fn read_audio(section: &Element) -> Option<AudioFacts> {
    let kilohertz: f64 = number_at(section, "fileData/samplingFrequency")?;

    Some(AudioFacts {
        codec: section.text_at(CODEC)?,
        sample_rate: (kilohertz * HERTZ_PER_KILOHERTZ).round() as u32,
        channels: number_at(section, "audioInfo/numChannels")?,
        bits: number_at(section, BITS),
    })
}

fn read_video(section: &Element) -> Option<VideoFacts> {
    let frame = section.find("fileData/frame")?;
    let note = section.text_at("videoInfo/note");

    Some(VideoFacts {
        codec: section.text_at(CODEC)?,
        size: Size::new(number_at(frame, "pixelsHorizontal")?, number_at(frame, "pixelsVertical")?),
        frame_rate: number_at(frame, "frameRate"),
        bits: number_at(section, BITS),
        colour_space: note.and_then(|note| note.strip_prefix(COLOUR_NOTE).map(str::to_owned)),
        sampling: section.text_at("fileData/sampling"),
        pixel_aspect: number_at(frame, "PAR"),
        rotation: number_at(frame, "rotation").unwrap_or(0),
    })
}

/// Reads the name and the value of a field from a note such as `bext Originator: Studio 2`.
fn read_broadcast_field(note: &Element) -> Option<(String, String)> {
    let note = note.text();
    let (name, value) = note.strip_prefix(BROADCAST_NOTE)?.split_once(": ")?;

    Some((name.to_owned(), value.to_owned()))
}

fn number_at<T: std::str::FromStr>(parent: &Element, path: &str) -> Option<T> {
    parent.text_at(path)?.parse().ok()
}
