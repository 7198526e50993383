//! What a `TrackEntry` tells of its stream.

use super::NANOSECONDS;
use super::ebml::{self, Element};
use crate::media::recording::bytes::Bytes;
use crate::media::recording::pcm::{Coding, Number};
use crate::media::recording::{codec, wave};
use crate::object::{AudioFacts, Size, VideoFacts};

pub fn video(entry: Element<'_>) -> VideoFacts {
    let (settings, mut private) = (entry.child(ebml::VIDEO), entry.child(ebml::CODEC_PRIVATE).0);
    let number = |id| settings.number(id).unwrap_or(0) as u32;
    let size = Size::new(number(ebml::PIXEL_WIDTH), number(ebml::PIXEL_HEIGHT));
    let (mut video, id) =
        (VideoFacts { size, ..<_>::default() }, entry.child(ebml::CODEC_ID).0.text());
    let code: &[u8] = match id.trim_start_matches("V_") {
        "MS/VFW/FOURCC" => {
            // A BITMAPINFOHEADER, and then the codec's own record.
            let code = private.part(16, 4);
            private = private.after(40);
            code
        }
        "PRORES" => private.part(0, 4),
        "QUICKTIME" => private.part(4, 4),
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
    codec::picture(code, &mut video);
    codec::configure(&mut video, private);
    let shape = f64::from(number(ebml::DISPLAY_WIDTH)) / f64::from(number(ebml::DISPLAY_HEIGHT));
    video.set_pixel_aspect(shape * f64::from(size.height) / f64::from(size.width));
    video.set_frame_rate(
        f64::from(NANOSECONDS) / entry.number(ebml::DEFAULT_DURATION).unwrap_or(0) as f64,
    );
    video
}

pub fn audio(entry: Element<'_>) -> AudioFacts {
    let (settings, id) = (entry.child(ebml::AUDIO), entry.child(ebml::CODEC_ID).0.text());
    let rate = settings
        .float(ebml::OUTPUT_SAMPLING_FREQUENCY)
        .or(settings.float(ebml::SAMPLING_FREQUENCY));
    let (id, bits) = (id.trim_start_matches("A_"), settings.number(ebml::BIT_DEPTH));
    let mut audio = AudioFacts {
        codec: match id {
            "MPEG/L3" => "mp3".to_owned(),
            "MPEG/L2" => "mp2".to_owned(),
            "WAVPACK4" => "wavpack".to_owned(),
            "MS/ACM" => wave::codec(entry.child(ebml::CODEC_PRIVATE).0.little(0, 2)),
            _ => codec::unknown(id.split('/').next().unwrap_or_default().as_bytes()),
        },
        // Opus always plays at this rate, whatever it was made from.
        sample_rate: if id == "OPUS" { 48_000 } else { rate.unwrap_or(8000.0).round() as u32 },
        channels: settings.number(ebml::CHANNELS).unwrap_or(1) as u16,
        bits: bits
            .filter(|_| ["FLAC", "ALAC", "WAVPACK4", "TTA1", "TRUEHD"].contains(&id))
            .map(|bits| bits as u16),
    };
    let coding = match (id, bits.unwrap_or(0)) {
        ("PCM/INT/LIT" | "PCM/INT/BIG", 8) => Coding::new(Number::Unsigned, 8, false),
        ("PCM/INT/LIT" | "PCM/INT/BIG", bits) => {
            Coding::new(Number::Signed, bits, id.ends_with("BIG"))
        }
        ("PCM/FLOAT/IEEE", bits) => Coding::new(Number::Float, bits, false),
        _ => None,
    };
    coding.inspect(|coding| coding.describe(&mut audio));
    audio
}
