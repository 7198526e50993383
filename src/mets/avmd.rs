//! The facts of a recording, as `AudioMD` 2.0 and `VideoMD` 2.0.

use crate::object::{AudioFacts, Element, RecordingFacts, Size, Time, VideoFacts};
use crate::xml::ns;

const CODEC: &str = "fileData/compression/codecName";
const BITS: &str = "fileData/bitsPerSample";
/// How a note begins that holds a field of the `bext` chunk, or the colour space.
const BROADCAST: &str = "bext ";
const COLOUR: &str = "Colour space: ";

/// Each section with its `OTHERMDTYPE`.
pub(super) fn write(facts: &RecordingFacts) -> Vec<(&'static str, Element)> {
    let video = facts.video.iter().map(|video| ("VideoMD", write_video(facts, video)));
    video.chain(facts.audio.iter().map(|audio| ("AudioMD", write_audio(facts, audio)))).collect()
}

fn write_audio(facts: &RecordingFacts, audio: &AudioFacts) -> Element {
    let values = [
        (
            "fileData/audioDataEncoding",
            Some(if audio.codec.starts_with("pcm_") {
                "PCM".to_owned()
            } else {
                audio.codec.to_uppercase()
            }),
        ),
        (BITS, text(audio.bits)),
        (CODEC, text(Some(&audio.codec))),
        (
            "fileData/compression/codecQuality",
            text(Some(if audio.bits.is_some() { "lossless" } else { "lossy" })),
        ),
        ("fileData/formatName", text(Some(&facts.format))),
        // In kHz, as the schema has it.
        ("fileData/samplingFrequency", text(Some(f64::from(audio.sample_rate) / 1000.0))),
        ("audioInfo/duration", Some(facts.duration.exact())),
    ];
    let notes = facts
        .broadcast
        .iter()
        .map(|(name, value)| ("audioInfo/note", Some(format!("{BROADCAST}{name}: {value}"))));
    let channels = [("audioInfo/numChannels", text(Some(audio.channels)))];
    section(Element::new(ns::AUDIO_MD, "AUDIOMD"), values.into_iter().chain(notes).chain(channels))
}

fn write_video(facts: &RecordingFacts, video: &VideoFacts) -> Element {
    let values = [
        ("fileData/duration", Some(facts.duration.exact())),
        (BITS, text(video.bits)),
        (CODEC, text(Some(&video.codec))),
        ("fileData/frame/pixelsHorizontal", text(Some(video.size.width))),
        ("fileData/frame/pixelsVertical", text(Some(video.size.height))),
        ("fileData/frame/frameRate", text(video.frame_rate)),
        ("fileData/frame/PAR", text(video.pixel_aspect)),
        ("fileData/frame/rotation", text(Some(video.rotation).filter(|degrees| *degrees > 0))),
        ("fileData/frameRate", text(video.frame_rate)),
        ("fileData/format/name", text(Some(&facts.format))),
        ("fileData/sampling", video.sampling.clone()),
        ("fileData/sound", text(Some(if facts.audio.is_some() { "Yes" } else { "No" }))),
        ("videoInfo/duration", Some(facts.duration.exact())),
        ("videoInfo/note", video.colour_space.as_ref().map(|space| format!("{COLOUR}{space}"))),
    ];
    section(Element::new(ns::VIDEO_MD, "VIDEOMD"), values)
}

fn section(
    mut root: Element,
    values: impl IntoIterator<Item = (&'static str, Option<String>)>,
) -> Element {
    for (path, value) in values.into_iter().filter_map(|(path, value)| Some((path, value?))) {
        root.append_at(path, value);
    }
    root.with("ANALOGDIGITALFLAG", "FileDigital")
}

fn text(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}

/// From all the technical sections of one file.
pub(super) fn read(sections: &[&Element]) -> Option<RecordingFacts> {
    let find =
        |namespace: &str| sections.iter().copied().find(|own| own.name.namespace == namespace);
    let (audio, video) = (find(ns::AUDIO_MD), find(ns::VIDEO_MD));
    let either = |sound, picture| {
        audio.and_then(|own| own.text_at(sound)).or_else(|| video?.text_at(picture))
    };
    let notes = audio
        .and_then(|own| own.find("audioInfo"))
        .into_iter()
        .flat_map(|info| info.children("note"));
    let field = |note: &Element| {
        let note = note.text();
        let (name, value) = note.strip_prefix(BROADCAST)?.split_once(": ")?;
        Some((name.to_owned(), value.to_owned()))
    };
    Some(RecordingFacts {
        format: either("fileData/formatName", "fileData/format/name")?,
        duration: Time::parse(&either("audioInfo/duration", "fileData/duration")?)?,
        audio: audio.and_then(read_audio),
        video: video.and_then(read_video),
        broadcast: notes.filter_map(field).collect(),
    })
}

fn read_audio(section: &Element) -> Option<AudioFacts> {
    Some(AudioFacts {
        codec: section.text_at(CODEC)?,
        sample_rate: (number::<f64>(section, "fileData/samplingFrequency")? * 1000.0).round()
            as u32,
        channels: number(section, "audioInfo/numChannels")?,
        bits: number(section, BITS),
    })
}

fn read_video(section: &Element) -> Option<VideoFacts> {
    let frame = section.find("fileData/frame")?;
    Some(VideoFacts {
        codec: section.text_at(CODEC)?,
        size: Size::new(number(frame, "pixelsHorizontal")?, number(frame, "pixelsVertical")?),
        frame_rate: number(frame, "frameRate"),
        bits: number(section, BITS),
        colour_space: section
            .text_at("videoInfo/note")
            .and_then(|note| Some(note.strip_prefix(COLOUR)?.to_owned())),
        sampling: section.text_at("fileData/sampling"),
        pixel_aspect: number(frame, "PAR"),
        rotation: number(frame, "rotation").unwrap_or(0),
    })
}

fn number<T: std::str::FromStr>(parent: &Element, path: &str) -> Option<T> {
    parent.text_at(path)?.parse().ok()
}
