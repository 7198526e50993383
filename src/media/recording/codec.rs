//! What codecs are called, and what their own small headers tell.

use super::bytes::{Bits, Bytes, line};
use super::pcm::{Coding, Number};
use crate::object::{AudioFacts, VideoFacts};

/// A codec, its four-character codes, and the depth and sampling that those imply. A `*` stands
/// for any last character.
const PICTURES: [(&str, &str, u16, &str); 31] = [
    ("h264", "avc1,avc3,h264,x264,ai1*,ai5*", 8, ""),
    ("hevc", "hvc1,hev1,dvh1,hevc", 0, ""),
    ("av1", "av01", 0, ""),
    ("vp8", "vp08,vp80", 8, "4:2:0"),
    ("vp9", "vp09,vp90", 0, ""),
    ("theora", "theo", 8, ""),
    ("prores", "apco,apcs,apcn,apch", 10, "4:2:2"),
    ("prores", "ap4h,ap4x", 12, "4:4:4"),
    ("ffv1", "ffv1", 0, ""),
    ("v210", "v210", 10, "4:2:2"),
    ("rawvideo", "2vuy,yuv2,yuvs,yuy2,uyvy", 8, "4:2:2"),
    ("rawvideo", "i420,yv12", 8, "4:2:0"),
    ("rawvideo", "raw ", 8, "RGB"),
    ("dvvideo", "dvc ,dvcp,dvpp,dvsd,dv25,dv5*,dvh*", 8, ""),
    ("dnxhd", "avdn,avdh", 0, "4:2:2"),
    ("jpeg2000", "mjp2", 0, ""),
    ("mjpeg", "jpeg,mjpa,mjpg,avdj", 8, ""),
    ("mpeg4", "mp4v,xvid,divx,dx50,fmp4", 8, "4:2:0"),
    ("mpeg2video", "m2v1,mpg2,hdv*,xdv*", 8, "4:2:0"),
    ("mpeg2video", "xd5*,mx5*,mx4*,mx3*", 8, "4:2:2"),
    ("mpeg1video", "m1v1,m1v ,mpg1", 8, "4:2:0"),
    ("h263", "h263,s263", 8, "4:2:0"),
    ("svq1", "svq1", 8, ""),
    ("svq3", "svq3", 8, "4:2:0"),
    ("cinepak", "cvid", 8, "RGB"),
    ("qtrle", "rle ", 8, "RGB"),
    ("png", "png ,mpng", 0, "RGB"),
    ("huffyuv", "hfyu", 8, ""),
    ("ffvhuff", "ffvh", 0, ""),
    ("utvideo", "uly*,ulh*", 8, ""),
    ("cfhd", "cfhd", 0, ""),
];

/// Sets what a four-character code tells.
pub fn picture(code: &[u8], video: &mut VideoFacts) {
    let lower = code.to_ascii_lowercase();
    let is = |known: &str| lower.starts_with(known.trim_end_matches('*').as_bytes());
    match PICTURES.iter().find(|(_, codes, ..)| codes.split(',').any(is)) {
        Some((name, _, bits, sampling)) => {
            (*name).clone_into(&mut video.codec);
            video.bits = Some(*bits).filter(|bits| *bits > 0);
            set_colour(video, sampling);
        }
        None => video.codec = unknown(code),
    }
}

/// `sampling` is a ratio such as "4:2:0", "RGB", "Gray", or empty for YCbCr of any ratio.
pub fn set_colour(video: &mut VideoFacts, sampling: &str) {
    let is_ratio = sampling.contains(':');
    video.sampling = is_ratio.then(|| sampling.to_owned());
    video.colour_space =
        Some(if is_ratio || sampling.is_empty() { "YCbCr" } else { sampling }.to_owned());
}

/// By how many times the colour is halved across and down.
pub fn sampling(across: u32, down: u32) -> &'static str {
    match (across, down) {
        (0, 0) => "4:4:4",
        (1, 0) => "4:2:2",
        (1, 1) => "4:2:0",
        (2, 0) => "4:1:1",
        (2, 2) => "4:1:0",
        _ => "",
    }
}

/// Sets what the codec's configuration record tells (ISO/IEC 14496-15, and AV1's binding).
pub fn configure(video: &mut VideoFacts, record: &[u8]) {
    const FORMATS: [&str; 4] = ["Gray", "4:2:0", "4:2:2", "4:4:4"];
    let (format, bits) = match &*video.codec {
        "h264" if record.len() > 12 => {
            // The first sequence parameter set, after its header.
            let mut set = Bits::new(record.after(9));
            let is_high = matches!(set.take(24) >> 16, 44 | 100..);
            set.golomb();
            let format = if is_high { set.golomb() } else { 1 };
            set.take((format == 3).into());
            (format, 8 + if is_high { set.golomb() } else { 0 })
        }
        "hevc" if record.len() > 18 => ((record[16] & 3).into(), 8 + u32::from(record[17] & 7)),
        "av1" if record.len() > 2 => {
            let flag = |bit: u8| u32::from(record[2] >> bit & 1);
            ((1 - flag(4)) * (3 - flag(3) - flag(2)), 8 + 2 * (flag(6) + flag(5)))
        }
        "ffv1" if !record.is_empty() => return super::ffv1::configure(video, record, false),
        _ => return,
    };
    video.bits = Some(bits as u16);
    set_colour(video, FORMATS.get(format as usize).unwrap_or(&""));
}

/// Sets what only the first frame tells.
pub fn first_frame(video: &mut VideoFacts, frame: &[u8]) {
    match &*video.codec {
        "ffv1" => super::ffv1::configure(video, frame, true),
        "vp9" => {
            let mut header = Bits::new(frame);
            let (marker, profile) = (header.take(2), header.take(1) | header.take(1) << 1);
            header.take((profile == 3).into());
            // A key frame, and then its sync code.
            if marker == 2 && header.take(4) < 4 && header.take(24) == 0x49_8342 {
                video.bits = Some(if profile >= 2 { 10 + 2 * header.take(1) as u16 } else { 8 });
                let colour = match (header.take(4) >> 1, profile % 2) {
                    (7, _) => "RGB",
                    (_, 0) => "4:2:0",
                    _ => sampling(header.take(1), header.take(1)),
                };
                set_colour(video, colour);
            }
        }
        _ => {}
    }
}

/// Sets what a code of `QuickTime` or AIFF-C tells. Returns the coding of uncompressed sound.
pub fn apple_sound(code: &[u8], bits: u64, audio: &mut AudioFacts) -> Option<Coding> {
    let coding = match &*code.to_ascii_lowercase() {
        b"none" | b"twos" => Coding::new(Number::Signed, bits, true),
        b"sowt" => Coding::new(Number::Signed, bits, false),
        b"raw " => Coding::new(Number::Unsigned, 8, true),
        b"in24" => Coding::new(Number::Signed, 24, true),
        b"in32" => Coding::new(Number::Signed, 32, true),
        b"fl32" => Coding::new(Number::Float, 32, true),
        b"fl64" => Coding::new(Number::Float, 64, true),
        other => {
            audio.codec = match other {
                b"mp4a" => "aac".to_owned(),
                b".mp3" | b"ms\0u" => "mp3".to_owned(),
                b"ac-3" => "ac3".to_owned(),
                b"ec-3" => "eac3".to_owned(),
                b"ulaw" => "pcm_mulaw".to_owned(),
                b"alaw" => "pcm_alaw".to_owned(),
                b"ima4" => "adpcm_ima_qt".to_owned(),
                b"samr" => "amr_nb".to_owned(),
                _ => unknown(other),
            };
            None
        }
    };
    coding.inspect(|coding| coding.describe(audio))
}

/// Sets what an `AudioSpecificConfig` tells (ISO/IEC 14496-3). The container often says stereo
/// whatever is true.
pub fn configure_aac(audio: &mut AudioFacts, config: &[u8]) {
    const RATES: [u32; 13] = [
        96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025,
        8000, 7350,
    ];
    let rate = |bits: &mut Bits<'_>| match bits.take(4) {
        15 => Some(bits.take(24)),
        index => RATES.get(index as usize).copied(),
    };
    let mut bits = Bits::new(config);
    let (kind, core, layout) = (bits.take(5), rate(&mut bits), bits.take(4));
    if config.len() < 2 || kind == 31 {
        return;
    }
    // With band replication the sound has twice the rate of its core, which only the container may tell.
    let stated = if matches!(kind, 5 | 29) { rate(&mut bits) } else { core };
    audio.sample_rate =
        stated.filter(|rate| rate * 2 != audio.sample_rate).unwrap_or(audio.sample_rate);
    audio.channels = match layout {
        1 if kind == 29 => 2,
        1..=6 => layout as u16,
        7 => 8,
        _ => audio.channels,
    };
}

/// Sets what FLAC's `STREAMINFO` tells.
pub fn configure_flac(audio: &mut AudioFacts, info: &[u8]) {
    let mut bits = Bits::new(info.after(10));
    audio.sample_rate = bits.take(20);
    audio.channels = bits.take(3) as u16 + 1;
    audio.bits = Some(bits.take(5) as u16 + 1);
}

pub fn unknown(code: &[u8]) -> String {
    let name = line(&String::from_utf8_lossy(code)).to_lowercase();
    if name.is_empty() { "unknown".to_owned() } else { name }
}
