//! The technical facts of a recording, as its file stores it.

use super::{Size, Time};

/// What a file's header says about a recording.
///
/// Codecs have `FFmpeg`'s names. An optional fact is there only if the file states it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RecordingFacts {
    /// The name of the container, such as "Broadcast Wave".
    pub format: String,
    /// How long it lasts.
    pub duration: Time,
    /// Its first stream of sound.
    pub audio: Option<AudioFacts>,
    /// Its first stream of video. Cover art does not count as one.
    pub video: Option<VideoFacts>,
    /// The fields of a `bext` chunk, by the names that EBU Tech 3285 gives them.
    pub broadcast: Vec<(String, String)>,
}

/// The facts of a stream of sound.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AudioFacts {
    /// The codec, such as `flac`.
    pub codec: String,
    /// The samples a second, for each channel.
    pub sample_rate: u32,
    /// The number of channels.
    pub channels: u16,
    /// The depth of a sample. Lossy sound has none.
    pub bits: Option<u16>,
}

/// The facts of a stream of video.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct VideoFacts {
    /// The codec, such as `h264`.
    pub codec: String,
    /// The size of a frame as it is stored.
    pub size: Size,
    /// The frames a second, to three decimals.
    pub frame_rate: Option<f64>,
    /// The depth of a sample.
    pub bits: Option<u16>,
    /// The colour model: "YCbCr", "RGB" or "Gray".
    pub colour_space: Option<String>,
    /// The chroma subsampling, such as "4:2:0".
    pub sampling: Option<String>,
    /// The width of a pixel over its height, to four decimals, unless it is square.
    pub pixel_aspect: Option<f64>,
    /// How many degrees clockwise a player turns it.
    pub rotation: u16,
}

impl RecordingFacts {
    /// Whether today's browsers play a file with these facts and this media type.
    pub fn plays_in_browsers(&self, mime: &str) -> bool {
        let (audio_codecs, video_codecs): (&[&str], &[&str]) = match mime {
            "audio/mpeg" => (&["mp3"], &[]),
            "audio/flac" => (&["flac"], &[]),
            "audio/ogg" => (&["vorbis", "opus", "flac"], &[]),
            "audio/x-wav" if self.format != "RF64" => {
                (&["pcm_u8", "pcm_s16le", "pcm_s24le", "pcm_f32le"], &[])
            }
            "audio/mp4" | "video/mp4" => (&["aac", "mp3"], &["h264"]),
            "audio/webm" | "video/webm" => (&["vorbis", "opus"], &["vp8", "vp9", "av1"]),
            _ => return false,
        };

        self.audio.as_ref().is_none_or(|audio| audio_codecs.contains(&&*audio.codec))
            && self.video.as_ref().is_none_or(|video| {
                video_codecs.contains(&&*video.codec)
                    && video.bits.is_none_or(|bits| bits == 8)
                    && video.sampling.as_ref().is_none_or(|sampling| sampling == "4:2:0")
            })
    }

    /// Names the codecs of the video and the sound, such as "h264+aac".
    pub fn codecs(&self) -> String {
        let video = self.video.iter().map(|video| &*video.codec);

        video.chain(self.audio.iter().map(|audio| &*audio.codec)).collect::<Vec<_>>().join("+")
    }

    /// Whether the video, or the sound if there is no video, is stored without loss.
    pub fn is_lossless(&self) -> bool {
        match (&self.video, &self.audio) {
            (Some(video), _) => {
                ["ffv1", "rawvideo", "v210", "huffyuv", "ffvhuff", "utvideo", "png", "qtrle"]
                    .contains(&&*video.codec)
            }
            (None, audio) => audio.as_ref().is_some_and(|audio| audio.bits.is_some()),
        }
    }
}

impl VideoFacts {
    /// Returns the size at which a player shows a frame, with its pixels stretched and its rotation
    /// applied.
    pub fn shown_size(&self) -> Size {
        let width = f64::from(self.size.width) * self.pixel_aspect.unwrap_or(1.0);
        let size = Size::new((width.round() as u32).max(1), self.size.height);

        if self.rotation % 180 == 90 { size.transposed() } else { size }
    }

    /// Records the frame rate that a file states, unless it is absurd.
    pub fn set_frame_rate(&mut self, rate: f64) {
        let is_plausible = (0.001..1e6).contains(&rate);

        self.frame_rate = if is_plausible { Some((rate * 1e3).round() / 1e3) } else { None };
    }

    /// Records the shape of a pixel that a file states, unless it is square or absurd.
    pub fn set_pixel_aspect(&mut self, aspect: f64) {
        let is_stretched = (0.1..10.0).contains(&aspect) && (aspect - 1.0).abs() > 0.005;

        self.pixel_aspect = if is_stretched { Some((aspect * 1e4).round() / 1e4) } else { None };
    }
}
