//! Reads the facts of one Matroska stream from its `TrackEntry` element.

use super::NANOSECONDS_PER_SECOND;
use super::ebml::{self, Element};
use crate::media::recording::bytes::Bytes;
use crate::media::recording::pcm::{ByteOrder, Coding, SampleType};
use crate::media::recording::{codec, wave};
use crate::object::{AudioFacts, Size, VideoFacts};

/// The compressed codecs whose sound has a bit depth, by their ids without `A_`.
const LOSSLESS_CODECS: [&str; 5] = ["FLAC", "ALAC", "WAVPACK4", "TTA1", "TRUEHD"];
/// The sample rate of a stream that states none.
const DEFAULT_SAMPLE_RATE: f64 = 8000.0;
/// The rate at which Opus always plays, whatever it was made from.
const OPUS_SAMPLE_RATE: u32 = 48_000;

/// Reads the facts of a video stream from its `TrackEntry`.
pub fn video_facts(entry: Element<'_>) -> VideoFacts {
    let settings = entry.child(ebml::VIDEO);
    let dimension = |id| settings.uint(id).unwrap_or(0) as u32;
    let size = Size::new(dimension(ebml::PIXEL_WIDTH), dimension(ebml::PIXEL_HEIGHT));
    let mut video = VideoFacts { size, ..VideoFacts::default() };

    let codec_id = entry.text(ebml::CODEC_ID);
    let mut config = entry.child(ebml::CODEC_PRIVATE).0;
    let four_character_code: &[u8] = match codec_id.trim_start_matches("V_") {
        "MS/VFW/FOURCC" => {
            // A BITMAPINFOHEADER of 40 bytes has the code, and the codec's record follows it.
            let code = config.slice(16, 4);
            config = config.after(40);
            code
        }
        "PRORES" => config.slice(0, 4),
        "QUICKTIME" => config.slice(4, 4),
        "UNCOMPRESSED" => settings.child(ebml::UNCOMPRESSED_FOURCC).0,
        "MPEG4/ISO/AVC" => b"avc1",
        "MPEGH/ISO/HEVC" => b"hvc1",
        "MPEG4/ISO/SP" | "MPEG4/ISO/ASP" | "MPEG4/ISO/AP" => b"mp4v",
        "MPEG1" => b"mpg1",
        "MPEG2" => b"mpg2",
        "MJPEG" => b"mjpg",
        "J2K" => b"mjp2",
        "VP8" => b"vp08",
        "VP9" => b"vp09",
        "AV1" => b"av01",
        other => other.as_bytes(),
    };
    codec::apply_video_code(&mut video, four_character_code);
    codec::apply_video_config(&mut video, config);

    // A missing field makes a quotient that is not finite, which the setters ignore.
    let display_aspect =
        f64::from(dimension(ebml::DISPLAY_WIDTH)) / f64::from(dimension(ebml::DISPLAY_HEIGHT));
    video.set_pixel_aspect(display_aspect * f64::from(size.height) / f64::from(size.width));
    let frame_nanoseconds = entry.uint(ebml::DEFAULT_DURATION).unwrap_or(0);
    video.set_frame_rate(f64::from(NANOSECONDS_PER_SECOND) / frame_nanoseconds as f64);
    video
}

/// Reads the facts of an audio stream from its `TrackEntry`.
pub fn audio_facts(entry: Element<'_>) -> AudioFacts {
    let settings = entry.child(ebml::AUDIO);
    let codec_id = entry.text(ebml::CODEC_ID);
    let codec_id = codec_id.trim_start_matches("A_");

    let codec = match codec_id {
        "MPEG/L3" => "mp3".to_owned(),
        "MPEG/L2" => "mp2".to_owned(),
        "WAVPACK4" => "wavpack".to_owned(),
        "MS/ACM" => wave::codec_name(entry.child(ebml::CODEC_PRIVATE).0.le_uint(0, 2)),
        // Other ids start with the codec's name, as `AAC/MPEG4/LC` does.
        _ => codec::name_from_code(codec_id.split('/').next().unwrap_or_default().as_bytes()),
    };
    let stated_rate = settings
        .float(ebml::OUTPUT_SAMPLING_FREQUENCY)
        .or(settings.float(ebml::SAMPLING_FREQUENCY))
        .unwrap_or(DEFAULT_SAMPLE_RATE);
    let sample_rate =
        if codec_id == "OPUS" { OPUS_SAMPLE_RATE } else { stated_rate.round() as u32 };
    let channels = settings.uint(ebml::CHANNELS).unwrap_or(1) as u16;
    let mut audio = AudioFacts { codec, sample_rate, channels, bits: None };

    let bits = settings.uint(ebml::BIT_DEPTH);
    if LOSSLESS_CODECS.contains(&codec_id) {
        audio.bits = bits.map(|bits| bits as u16);
    }
    if let Some(coding) = pcm_coding(codec_id, bits.unwrap_or(0)) {
        coding.describe(&mut audio);
    }
    audio
}

/// Returns how the samples are stored, if `codec_id` (without `A_`) stands for uncompressed sound.
fn pcm_coding(codec_id: &str, bits: u64) -> Option<Coding> {
    match codec_id {
        "PCM/INT/LIT" | "PCM/INT/BIG" if bits == 8 => {
            Coding::new(SampleType::Unsigned, 8, ByteOrder::Little)
        }
        "PCM/INT/LIT" => Coding::new(SampleType::Signed, bits, ByteOrder::Little),
        "PCM/INT/BIG" => Coding::new(SampleType::Signed, bits, ByteOrder::Big),
        "PCM/FLOAT/IEEE" => Coding::new(SampleType::Float, bits, ByteOrder::Little),
        _ => None,
    }
}
