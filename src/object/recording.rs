//! The technical facts of a recording, as its file stores it.

use super::{Size, Time};

/// Codecs have `FFmpeg`'s names. Each optional fact is there only where the file states it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RecordingFacts {
    /// The name of the container, such as "Broadcast Wave".
    pub format: String,
    pub duration: Time,
    /// The first stream of each kind. Cover art is no video.
    pub audio: Option<AudioFacts>,
    pub video: Option<VideoFacts>,
    /// The fields of a `bext` chunk, by the names that EBU Tech 3285 gives them.
    pub broadcast: Vec<(String, String)>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AudioFacts {
    pub codec: String,
    pub sample_rate: u32,
    pub channels: u16,
    /// Lossy sound has no depth.
    pub bits: Option<u16>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct VideoFacts {
    pub codec: String,
    /// As stored.
    pub size: Size,
    /// To three decimals.
    pub frame_rate: Option<f64>,
    pub bits: Option<u16>,
    /// "YCbCr", "RGB" or "Gray".
    pub colour_space: Option<String>,
    /// Of the colour, such as "4:2:0".
    pub sampling: Option<String>,
    /// The width of a pixel over its height, to four decimals, unless it is square.
    pub pixel_aspect: Option<f64>,
    /// How many degrees clockwise a player turns it.
    pub rotation: u16,
}

impl RecordingFacts {
    /// Whether today's browsers play a file with these facts and this media type.
    pub fn plays_in_browsers(&self, mime: &str) -> bool {
        let (sounds, pictures): (&[&str], &[&str]) = match mime {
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
        self.audio.as_ref().is_none_or(|audio| sounds.contains(&&*audio.codec))
            && self.video.as_ref().is_none_or(|video| {
                pictures.contains(&&*video.codec)
                    && video.bits.is_none_or(|bits| bits == 8)
                    && video.sampling.as_ref().is_none_or(|sampling| sampling == "4:2:0")
            })
    }

    /// The video's codec and the sound's, with a plus between.
    pub fn codecs(&self) -> String {
        let video = self.video.iter().map(|video| &*video.codec);
        video.chain(self.audio.iter().map(|audio| &*audio.codec)).collect::<Vec<_>>().join("+")
    }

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
    /// The shape in which it is seen.
    pub fn shown_size(&self) -> Size {
        let width = f64::from(self.size.width) * self.pixel_aspect.unwrap_or(1.0);
        let size = Size::new((width.round() as u32).max(1), self.size.height);
        if self.rotation % 180 == 90 { size.transposed() } else { size }
    }

    pub fn set_frame_rate(&mut self, rate: f64) {
        self.frame_rate = (0.001..1e6).contains(&rate).then(|| (rate * 1e3).round() / 1e3);
    }

    pub fn set_pixel_aspect(&mut self, aspect: f64) {
        let is_stated = (0.1..10.0).contains(&aspect) && (aspect - 1.0).abs() > 0.005;
        self.pixel_aspect = is_stated.then(|| (aspect * 1e4).round() / 1e4);
    }
}
