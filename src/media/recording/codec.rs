//! Names codecs, and reads the small headers that they have whatever their container is.
//!
//! Codecs get FFmpeg's names. Each `apply_` function sets the facts that one source tells, and
//! leaves the other facts as they are.

use super::bytes::{BitReader, Bytes, single_line};
use super::ffv1;
use super::pcm::{ByteOrder, Coding, SampleType};
use crate::object::{AudioFacts, VideoFacts};

/// A video codec, and what its four-character codes imply.
struct VideoCodec {
    /// FFmpeg's name for the codec.
    name: &'static str,
    /// The codes in lower case, separated by commas. A `*` stands for any last character.
    codes: &'static str,
    /// The bit depth, or 0 if the codes imply none.
    bits: u16,
    /// The colour format, as [`set_colour`] takes it.
    colour: &'static str,
}

impl VideoCodec {
    const fn new(name: &'static str, codes: &'static str, bits: u16, colour: &'static str) -> Self {
        Self { name, codes, bits, colour }
    }

    /// Returns whether a code in lower case is one of this codec's.
    fn has_code(&self, code: &[u8]) -> bool {
        self.codes.split(',').any(|known| code.starts_with(known.trim_end_matches('*').as_bytes()))
    }
}

/// The video codecs that Recto knows by their four-character codes.
const VIDEO_CODECS: [VideoCodec; 31] = [
    VideoCodec::new("h264", "avc1,avc3,h264,x264,ai1*,ai5*", 8, ""),
    VideoCodec::new("hevc", "hvc1,hev1,dvh1,hevc", 0, ""),
    VideoCodec::new("av1", "av01", 0, ""),
    VideoCodec::new("vp8", "vp08,vp80", 8, "4:2:0"),
    VideoCodec::new("vp9", "vp09,vp90", 0, ""),
    VideoCodec::new("theora", "theo", 8, ""),
    VideoCodec::new("prores", "apco,apcs,apcn,apch", 10, "4:2:2"),
    VideoCodec::new("prores", "ap4h,ap4x", 12, "4:4:4"),
    VideoCodec::new("ffv1", "ffv1", 0, ""),
    VideoCodec::new("v210", "v210", 10, "4:2:2"),
    VideoCodec::new("rawvideo", "2vuy,yuv2,yuvs,yuy2,uyvy", 8, "4:2:2"),
    VideoCodec::new("rawvideo", "i420,yv12", 8, "4:2:0"),
    VideoCodec::new("rawvideo", "raw ", 8, "RGB"),
    VideoCodec::new("dvvideo", "dvc ,dvcp,dvpp,dvsd,dv25,dv5*,dvh*", 8, ""),
    VideoCodec::new("dnxhd", "avdn,avdh", 0, "4:2:2"),
    VideoCodec::new("jpeg2000", "mjp2", 0, ""),
    VideoCodec::new("mjpeg", "jpeg,mjpa,mjpg,avdj", 8, ""),
    VideoCodec::new("mpeg4", "mp4v,xvid,divx,dx50,fmp4", 8, "4:2:0"),
    VideoCodec::new("mpeg2video", "m2v1,mpg2,hdv*,xdv*", 8, "4:2:0"),
    VideoCodec::new("mpeg2video", "xd5*,mx5*,mx4*,mx3*", 8, "4:2:2"),
    VideoCodec::new("mpeg1video", "m1v1,m1v ,mpg1", 8, "4:2:0"),
    VideoCodec::new("h263", "h263,s263", 8, "4:2:0"),
    VideoCodec::new("svq1", "svq1", 8, ""),
    VideoCodec::new("svq3", "svq3", 8, "4:2:0"),
    VideoCodec::new("cinepak", "cvid", 8, "RGB"),
    VideoCodec::new("qtrle", "rle ", 8, "RGB"),
    VideoCodec::new("png", "png ,mpng", 0, "RGB"),
    VideoCodec::new("huffyuv", "hfyu", 8, ""),
    VideoCodec::new("ffvhuff", "ffvh", 0, ""),
    VideoCodec::new("utvideo", "uly*,ulh*", 8, ""),
    VideoCodec::new("cfhd", "cfhd", 0, ""),
];

/// Sets the video's codec from a four-character code such as `avc1`, with the depth and the colour
/// that the code implies.
pub fn apply_video_code(video: &mut VideoFacts, code: &[u8]) {
    let lower_case = code.to_ascii_lowercase();
    let Some(codec) = VIDEO_CODECS.iter().find(|codec| codec.has_code(&lower_case)) else {
        video.codec = name_from_code(code);
        return;
    };

    codec.name.clone_into(&mut video.codec);
    video.bits = if codec.bits > 0 { Some(codec.bits) } else { None };
    set_colour(video, codec.colour);
}

/// Sets the video's colour space and chroma subsampling.
///
/// `colour` is "RGB", "Gray", a YCbCr ratio such as "4:2:0", or empty for YCbCr of unknown ratio.
pub fn set_colour(video: &mut VideoFacts, colour: &str) {
    let is_ratio = colour.contains(':');
    let colour_space = if is_ratio || colour.is_empty() { "YCbCr" } else { colour };
    video.sampling = if is_ratio { Some(colour.to_owned()) } else { None };
    video.colour_space = Some(colour_space.to_owned());
}

/// Returns the ratio, such as "4:2:0", of chroma whose width and height are halved so many times.
/// It is empty for an unusual ratio.
pub fn subsampling_name(horizontal_shift: u32, vertical_shift: u32) -> &'static str {
    match (horizontal_shift, vertical_shift) {
        (0, 0) => "4:4:4",
        (1, 0) => "4:2:2",
        (1, 1) => "4:2:0",
        (2, 0) => "4:1:1",
        (2, 2) => "4:1:0",
        _ => "",
    }
}

/// Sets the video's depth and colour from its codec's configuration record.
///
/// The codec must be set already. ISO/IEC 14496-15 specifies the records of H.264 and HEVC, and
/// AV1's binding to MP4 that of AV1.
pub fn apply_video_config(video: &mut VideoFacts, record: &[u8]) {
    match &*video.codec {
        "h264" if record.len() > 12 => apply_h264_config(video, record),
        "hevc" if record.len() > 18 => {
            let chroma_format = u32::from(record[16] & 3);
            let bits = 8 + u32::from(record[17] & 7);
            set_pixel_format(video, chroma_format, bits);
        }
        "av1" if record.len() > 2 => apply_av1_flags(video, record[2]),
        "ffv1" if !record.is_empty() => ffv1::apply_config(video, record),
        _ => {}
    }
}

/// Sets the video's depth and colour from the start of its first frame, for the codecs that may
/// tell them nowhere else.
pub fn apply_first_frame(video: &mut VideoFacts, frame: &[u8]) {
    match &*video.codec {
        "ffv1" => ffv1::apply_first_frame(video, frame),
        "vp9" => apply_vp9_frame(video, frame),
        _ => {}
    }
}

/// Sets the sound's codec from a four-character code of `QuickTime` or AIFF-C.
///
/// If the sound is uncompressed, this also sets its depth and returns its coding. `bits` is the
/// depth that the header states, which only some codes leave open.
pub fn apply_apple_sound_code(audio: &mut AudioFacts, code: &[u8], bits: u64) -> Option<Coding> {
    let coding = match &*code.to_ascii_lowercase() {
        b"none" | b"twos" => Coding::new(SampleType::Signed, bits, ByteOrder::Big)?,
        b"sowt" => Coding::new(SampleType::Signed, bits, ByteOrder::Little)?,
        b"raw " => Coding::new(SampleType::Unsigned, 8, ByteOrder::Big)?,
        b"in24" => Coding::new(SampleType::Signed, 24, ByteOrder::Big)?,
        b"in32" => Coding::new(SampleType::Signed, 32, ByteOrder::Big)?,
        b"fl32" => Coding::new(SampleType::Float, 32, ByteOrder::Big)?,
        b"fl64" => Coding::new(SampleType::Float, 64, ByteOrder::Big)?,
        compressed => {
            audio.codec = apple_codec_name(compressed);
            return None;
        }
    };
    coding.describe(audio);
    Some(coding)
}

/// Sets the sample rate and the channels from AAC's `AudioSpecificConfig` (ISO/IEC 14496-3).
///
/// The container often says stereo whatever is true.
pub fn apply_aac_config(audio: &mut AudioFacts, config: &[u8]) {
    /// The object type of HE-AAC, which adds spectral band replication.
    const HE_AAC: u32 = 5;
    /// The object type of HE-AAC v2, which also makes stereo out of one coded channel.
    const HE_AAC_V2: u32 = 29;
    /// Says that the object type is in further bits, which shift all the other fields.
    const EXTENDED_TYPE: u32 = 31;

    let mut bits = BitReader::new(config);
    let object_type = bits.read(5);
    let core_rate = read_aac_rate(&mut bits);
    let channel_layout = bits.read(4);
    if config.len() < 2 || object_type == EXTENDED_TYPE {
        return;
    }

    // With band replication the sound has twice the rate of its core. Sometimes only the container
    // tells of that, so a container's rate that is double the stated one stands.
    let stated_rate = match object_type {
        HE_AAC | HE_AAC_V2 => read_aac_rate(&mut bits),
        _ => core_rate,
    };
    audio.sample_rate = match stated_rate {
        Some(rate) if rate * 2 != audio.sample_rate => rate,
        _ => audio.sample_rate,
    };

    audio.channels = match channel_layout {
        1 if object_type == HE_AAC_V2 => 2,
        1..=6 => channel_layout as u16,
        7 => 8,
        _ => audio.channels,
    };
}

/// Sets the sample rate, the channels and the depth from FLAC's `STREAMINFO` block.
pub fn apply_flac_stream_info(audio: &mut AudioFacts, stream_info: &[u8]) {
    let mut bits = BitReader::new(stream_info.after(10));
    audio.sample_rate = bits.read(20);
    audio.channels = bits.read(3) as u16 + 1;
    audio.bits = Some(bits.read(5) as u16 + 1);
}

/// Makes a name for a codec that no table lists: its code in lower case, or "unknown" if the code
/// is blank.
pub fn name_from_code(code: &[u8]) -> String {
    let name = single_line(&String::from_utf8_lossy(code)).to_lowercase();
    if name.is_empty() { "unknown".to_owned() } else { name }
}

/// Sets the depth and the colour from the first sequence parameter set in an `avcC` record.
fn apply_h264_config(video: &mut VideoFacts, record: &[u8]) {
    // The record's header and the parameter set's header take 9 bytes.
    let mut fields = BitReader::new(record.after(9));
    let profile = fields.read(8);
    let _constraints_and_level = fields.read(16);
    let _parameter_set_id = fields.read_exp_golomb();

    // Only the high profiles state a format. All others are 4:2:0 with 8 bits.
    let is_high_profile = matches!(profile, 44 | 100..);
    if !is_high_profile {
        set_pixel_format(video, 1, 8);
        return;
    }

    let chroma_format = fields.read_exp_golomb();
    if chroma_format == 3 {
        let _has_separate_planes = fields.read(1);
    }
    let bits = 8 + fields.read_exp_golomb();
    set_pixel_format(video, chroma_format, bits);
}

/// Sets the depth and the colour from the third byte of an `av1C` record.
fn apply_av1_flags(video: &mut VideoFacts, flags: u8) {
    let flag = |bit: u8| u32::from((flags >> bit) & 1);
    let high_bit_depth = flag(6);
    let twelve_bit = flag(5);
    let is_monochrome = flag(4) == 1;
    let subsampled_directions = flag(3) + flag(2);

    let chroma_format = if is_monochrome { 0 } else { 3 - subsampled_directions };
    set_pixel_format(video, chroma_format, 8 + 2 * (high_bit_depth + twelve_bit));
}

/// Sets the depth, and the colour from a chroma format as H.264 and HEVC number them.
fn set_pixel_format(video: &mut VideoFacts, chroma_format: u32, bits: u32) {
    const CHROMA_FORMATS: [&str; 4] = ["Gray", "4:2:0", "4:2:2", "4:4:4"];

    video.bits = Some(bits as u16);
    set_colour(video, CHROMA_FORMATS.get(chroma_format as usize).unwrap_or(&""));
}

/// Sets the depth and the colour from the header of a VP9 frame, if it is a key frame.
fn apply_vp9_frame(video: &mut VideoFacts, frame: &[u8]) {
    const FRAME_MARKER: u32 = 2;
    const SYNC_CODE: u32 = 0x49_8342;
    const COLOUR_SPACE_RGB: u32 = 7;

    let mut header = BitReader::new(frame);
    let marker = header.read(2);
    let profile_low_bit = header.read(1);
    let profile_high_bit = header.read(1);
    let profile = profile_high_bit << 1 | profile_low_bit;
    if profile == 3 {
        header.skip(1);
    }

    // Of the next four flags, the first two are clear in a key frame.
    let is_key_frame = header.read(2) == 0;
    header.skip(2);
    let sync_code = header.read(24);
    if marker != FRAME_MARKER || !is_key_frame || sync_code != SYNC_CODE {
        return;
    }

    // Profiles 2 and 3 have 10 or 12 bits. Profiles 1 and 3 state their subsampling.
    video.bits = Some(if profile >= 2 { 10 + 2 * header.read(1) as u16 } else { 8 });
    let colour_space = header.read(3);
    let _colour_range = header.read(1);
    let colour = if colour_space == COLOUR_SPACE_RGB {
        "RGB"
    } else if profile_low_bit == 0 {
        "4:2:0"
    } else {
        let horizontal_shift = header.read(1);
        let vertical_shift = header.read(1);
        subsampling_name(horizontal_shift, vertical_shift)
    };
    set_colour(video, colour);
}

/// Returns the codec's name for a lower-case code of compressed sound in `QuickTime` or AIFF-C.
fn apple_codec_name(code: &[u8]) -> String {
    let name = match code {
        b"mp4a" => "aac",
        b".mp3" | b"ms\0u" => "mp3",
        b"ac-3" => "ac3",
        b"ec-3" => "eac3",
        b"ulaw" => "pcm_mulaw",
        b"alaw" => "pcm_alaw",
        b"ima4" => "adpcm_ima_qt",
        b"samr" => "amr_nb",
        _ => return name_from_code(code),
    };
    name.to_owned()
}

/// Reads an AAC sample rate: an index into a table, or 15 and then the rate itself. Returns `None`
/// for a reserved index.
fn read_aac_rate(bits: &mut BitReader<'_>) -> Option<u32> {
    const RATES: [u32; 13] = [
        96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025,
        8000, 7350,
    ];

    match bits.read(4) {
        15 => Some(bits.read(24)),
        index => RATES.get(index as usize).copied(),
    }
}
