//! Reads the facts of one stream of an MP4 or `QuickTime` file from its `trak` box.

use super::atom::Atom;
use super::{FragmentDurations, SampleDurations};
use crate::media::recording::bytes::Bytes;
use crate::media::recording::codec;
use crate::media::recording::pcm::{ByteOrder, Coding, SampleType};
use crate::object::{AudioFacts, Size, Time, VideoFacts};
use crate::read_at::ReadAt;

/// One stream of an MP4 or `QuickTime` file: sound, video, text or something else.
pub struct Mp4Track<'a> {
    /// The whole `trak` box.
    pub atom: Atom<'a>,
    /// The number by which fragments and other tracks refer to this one.
    pub id: u64,
    /// How many of the track's ticks make a second.
    pub timescale: u32,
    /// The `stbl` box, whose tables say where the samples are and how long they last.
    pub sample_tables: Atom<'a>,
    /// How many samples have each duration, including those in fragments.
    sample_durations: SampleDurations,
    sample_count: u64,
    /// The duration of all the samples together.
    total_ticks: u64,
    /// The matrix in `tkhd` by which a player transforms the picture: three rows of three numbers.
    matrix: &'a [u8],
}

impl<'a> Mp4Track<'a> {
    /// Reads a `trak` box, and adds the samples that the track has in `fragments`.
    pub fn new(atom: Atom<'a>, fragments: &FragmentDurations) -> Self {
        let header = atom.find_or_empty("tkhd");
        let has_long_times = header.version() == 1;
        let id = header.0.be_uint(if has_long_times { 20 } else { 12 }, 4);
        let matrix = header.0.after(if has_long_times { 52 } else { 40 });
        let timescale = atom.find_or_empty("mdia/mdhd").timescale();
        let sample_tables = atom.find_or_empty("mdia/minf/stbl");

        // Each row of `stts` is a count of samples, and the duration that they all have.
        let mut sample_durations = fragments.get(&id).cloned().unwrap_or_default();
        for run in sample_tables.find_or_empty("stts").rows(8) {
            *sample_durations.entry(run.be_uint(4, 4)).or_default() += run.be_uint(0, 4);
        }
        let sample_count = sample_durations.values().sum();
        let total_ticks = sample_durations
            .iter()
            .map(|(duration, count)| duration.saturating_mul(*count))
            .fold(0, u64::saturating_add);

        Self {
            atom,
            id,
            timescale,
            sample_tables,
            sample_durations,
            sample_count,
            total_ticks,
            matrix,
        }
    }

    /// Returns how long all the track's samples last.
    pub fn duration(&self) -> Time {
        Time::of(self.total_ticks, self.timescale)
    }

    /// Returns where in the file each chunk of samples starts.
    pub fn chunk_offsets(&self) -> impl Iterator<Item = u64> {
        let short_offsets = self.sample_tables.find_or_empty("stco").rows(4);
        let long_offsets = self.sample_tables.find_or_empty("co64").rows(8);
        short_offsets.chain(long_offsets).map(|offset| offset.be_uint(0, 8))
    }

    /// Returns whether the track's last chunk starts outside a file of this length.
    pub fn points_past(&self, file_length: u64) -> bool {
        self.chunk_offsets().last().is_some_and(|offset| offset >= file_length)
    }

    /// Returns the codec's four-character code and the entry that describes the samples.
    ///
    /// Returns `None` unless the track is of the kind that `handler` names, such as `vide` or
    /// `soun`.
    pub fn sample_entry(&self, handler: &[u8]) -> Option<(&'a [u8], Atom<'a>)> {
        if self.atom.find("mdia/hdlr")?.0.slice(8, 4) != handler {
            return None;
        }
        let entries = Atom(self.sample_tables.find("stsd")?.0.after(8));
        entries.children().next()
    }

    /// Returns the facts of a video track, or `None` for cover art and for any other kind of track.
    pub fn video_facts(&self) -> Option<VideoFacts> {
        let (entry_code, Atom(entry)) = self.sample_entry(b"vide")?;
        let size = Size::new(entry.be_uint(24, 2) as u32, entry.be_uint(26, 2) as u32);
        let extensions = Atom(entry.after(78));
        let mut video = VideoFacts { size, ..VideoFacts::default() };

        // Several codecs share the code `mp4v`, and only their object type tells them apart.
        let code: &[u8] = match DecoderConfig::parse(extensions.find_or_empty("esds").0).object_type
        {
            0x60..=0x65 => b"mpg2",
            0x6a => b"mpg1",
            0x6c => b"jpeg",
            _ => entry_code,
        };
        codec::apply_video_code(&mut video, code);
        let is_cover_art = self.sample_count == 1 && matches!(&*video.codec, "mjpeg" | "png");
        if is_cover_art {
            return None;
        }

        for (kind, Atom(extension)) in extensions.children() {
            apply_video_extension(&mut video, kind, extension);
        }
        video.rotation = self.rotation();
        video.set_frame_rate(self.frame_rate());
        Some(video)
    }

    /// Returns the facts of a sound track, or `None` for any other kind of track.
    pub fn audio_facts(&self, source: &dyn ReadAt) -> Option<AudioFacts> {
        let (code, Atom(fields)) = self.sample_entry(b"soun")?;
        let entry = SoundEntry { code, fields };
        let mut audio = AudioFacts {
            sample_rate: entry.sample_rate(self.timescale),
            channels: entry.channels(),
            ..AudioFacts::default()
        };

        let coding = match entry.explicit_pcm_coding() {
            Some(coding) => Some(coding),
            None => codec::apply_apple_sound_code(&mut audio, code, entry.bits()),
        };
        if let Some(mut coding) = coding {
            // An `enda` box can make any code little-endian.
            if entry.extension("enda").be_uint(0, 2) != 0 {
                coding.is_big_endian = false;
            }
            coding.describe(&mut audio);
        }

        // A codec's configuration knows better than the entry's general fields.
        match code {
            b"mp4a" => self.apply_mpeg_audio_config(&mut audio, entry.extension("esds"), source),
            b"fLaC" => codec::apply_flac_stream_info(&mut audio, entry.extension("dfLa").after(8)),
            b"Opus" => audio.channels = entry.extension("dOps").be_uint(1, 1) as u16,
            b"ac-3" => audio.channels = ac3_channels(entry.extension("dac3")),
            b"alac" => {
                let config = entry.extension("alac");
                audio.bits = Some(config.be_uint(9, 1) as u16);
                audio.channels = config.be_uint(13, 1) as u16;
                audio.sample_rate = config.be_uint(24, 4) as u32;
            }
            _ => {}
        }
        Some(audio)
    }

    /// Sets the facts of an `mp4a` track, which is AAC unless its `esds` box says that it is MP3.
    fn apply_mpeg_audio_config(&self, audio: &mut AudioFacts, esds: &[u8], source: &dyn ReadAt) {
        /// The channel mode, in an MP3 frame's header, of sound with one channel.
        const MONO: u8 = 3;

        let config = DecoderConfig::parse(esds);
        let is_mp3 = matches!(config.object_type, 0x69 | 0x6b);
        if !is_mp3 {
            codec::apply_aac_config(audio, config.specific_info);
            return;
        }

        "mp3".clone_into(&mut audio.codec);
        // The entry always says two channels, so the first frame's header is asked.
        let frame_header =
            self.chunk_offsets().next().and_then(|start| source.up_to(start, 4).ok());
        if let Some([0xff, _, _, mode]) = frame_header.as_deref() {
            audio.channels = if mode >> 6 == MONO { 1 } else { 2 };
        }
    }

    /// Returns by how many degrees clockwise the track's matrix turns the picture.
    fn rotation(&self) -> u16 {
        let sign = |row: usize, column: usize| {
            let value = self.matrix.be_uint((row * 3 + column) * 4, 4) as i32;
            value.signum()
        };
        match (sign(0, 0), sign(0, 1), sign(1, 1)) {
            (0, 1, 0) => 90,
            (-1, 0, -1) => 180,
            (0, -1, 0) => 270,
            _ => 0,
        }
    }

    /// Returns the frame rate that over 90% of the frames have, or else the average frame rate.
    fn frame_rate(&self) -> f64 {
        let frames = self.sample_count as f64;
        let usual = self.sample_durations.iter().find(|(_, count)| **count as f64 > frames * 0.9);
        let frame_ticks = match usual {
            Some((duration, _)) => *duration as f64,
            None => self.total_ticks as f64 / frames,
        };
        f64::from(self.timescale) / frame_ticks
    }
}

/// Sets the facts in one of the boxes that end a video track's sample entry.
fn apply_video_extension(video: &mut VideoFacts, kind: &[u8], content: &[u8]) {
    /// The chroma subsamplings of VP8 and VP9, by their number in a `vpcC` box.
    const VP_SUBSAMPLINGS: [&str; 4] = ["4:2:0", "4:2:0", "4:2:2", "4:4:4"];

    match kind {
        b"avcC" | b"hvcC" | b"av1C" | b"glbl" => codec::apply_video_config(video, content),
        b"pasp" => {
            video.set_pixel_aspect(content.be_uint(0, 4) as f64 / content.be_uint(4, 4) as f64);
        }
        b"vpcC" => {
            let format = content.be_uint(6, 1);
            video.bits = Some(format as u16 >> 4);
            codec::set_colour(video, VP_SUBSAMPLINGS[(format as usize >> 1) & 3]);
        }
        _ => {}
    }
}

/// Returns the number of channels that a `dac3` box states.
fn ac3_channels(config: &[u8]) -> u16 {
    /// The number of full-range channels in each audio coding mode.
    const CHANNELS_BY_MODE: [u16; 8] = [2, 1, 2, 3, 3, 4, 4, 5];

    let layout = config.be_uint(1, 1);
    let mode = (layout >> 3) & 7;
    let low_frequency_channels = (layout >> 2) & 1;
    CHANNELS_BY_MODE[mode as usize] + low_frequency_channels as u16
}

/// The sample entry of a sound track. `QuickTime` has three versions of its layout, 0 to 2.
struct SoundEntry<'a> {
    /// The codec's four-character code.
    code: &'a [u8],
    /// The entry's content: fixed fields, and then extension boxes.
    fields: &'a [u8],
}

impl<'a> SoundEntry<'a> {
    fn version(&self) -> u64 {
        self.fields.be_uint(8, 2)
    }

    fn channels(&self) -> u16 {
        match self.version() {
            2 => self.fields.be_uint(40, 4) as u16,
            _ => self.fields.be_uint(16, 2) as u16,
        }
    }

    /// Returns the stated number of bits in a sample.
    fn bits(&self) -> u64 {
        match self.version() {
            2 => self.fields.be_uint(48, 4),
            _ => self.fields.be_uint(18, 2),
        }
    }

    /// Returns the sample rate, which is the track's `timescale` if the entry cannot hold it.
    fn sample_rate(&self, timescale: u32) -> u32 {
        if self.version() == 2 {
            return f64::from_bits(self.fields.be_uint(32, 8)).round() as u32;
        }

        // The field cannot hold a rate over 65,535. Writers then store zero, or the low 16 bits.
        let stated = self.fields.be_uint(24, 2) as u32;
        let has_overflowed = timescale > 0xffff && (stated == 0 || stated == timescale & 0xffff);
        if has_overflowed { timescale } else { stated }
    }

    /// Returns the content of an extension box, which is empty if there is no such box.
    ///
    /// `QuickTime` may wrap the extensions in a `wave` box.
    fn extension(&self, kind: &str) -> &'a [u8] {
        let fixed_size = match self.version() {
            1 => 44,
            2 => 64,
            _ => 28,
        };
        let extensions = Atom(self.fields.after(fixed_size));
        extensions
            .find(kind)
            .unwrap_or_else(|| extensions.find_or_empty("wave").find_or_empty(kind))
            .0
    }

    /// Returns the coding of uncompressed sound whose format is given by flags, not by its code.
    fn explicit_pcm_coding(&self) -> Option<Coding> {
        const IS_FLOAT: u64 = 1;
        const IS_BIG_ENDIAN: u64 = 2;
        const IS_SIGNED: u64 = 4;

        match self.code {
            b"lpcm" => {
                let flags = self.fields.be_uint(52, 4);
                let number = if flags & IS_FLOAT != 0 {
                    SampleType::Float
                } else if flags & IS_SIGNED != 0 {
                    SampleType::Signed
                } else {
                    SampleType::Unsigned
                };
                let order =
                    if flags & IS_BIG_ENDIAN == 0 { ByteOrder::Little } else { ByteOrder::Big };
                Coding::new(number, self.bits(), order)
            }
            b"ipcm" | b"fpcm" => {
                let config = self.extension("pcmC");
                let number =
                    if self.code == b"fpcm" { SampleType::Float } else { SampleType::Signed };
                let is_little_endian = config.be_uint(4, 1) & 1 == 1;
                let order = if is_little_endian { ByteOrder::Little } else { ByteOrder::Big };
                Coding::new(number, config.be_uint(5, 1), order)
            }
            _ => None,
        }
    }
}

/// The decoder configuration in an `esds` box (ISO/IEC 14496-1).
struct DecoderConfig<'a> {
    /// The number that identifies the codec, or 0 if the box is missing or damaged.
    object_type: u64,
    /// The codec's configuration, such as AAC's `AudioSpecificConfig`.
    specific_info: &'a [u8],
}

impl<'a> DecoderConfig<'a> {
    /// Parses the content of an `esds` box, which is three descriptors, each inside the last.
    fn parse(esds: &'a [u8]) -> Self {
        const STREAM_TAG: u8 = 3;
        const DECODER_CONFIG_TAG: u8 = 4;
        const SPECIFIC_INFO_TAG: u8 = 5;
        /// Each of these flags adds a 2-byte field to the stream's descriptor.
        const OPTIONAL_FIELDS: u64 = 0xa0;

        let stream = descriptor_content(esds.after(4), STREAM_TAG);
        let optional_fields = (stream.be_uint(2, 1) & OPTIONAL_FIELDS).count_ones() as usize;
        let decoder = descriptor_content(stream.after(3 + 2 * optional_fields), DECODER_CONFIG_TAG);
        Self {
            object_type: decoder.be_uint(0, 1),
            specific_info: descriptor_content(decoder.after(13), SPECIFIC_INFO_TAG),
        }
    }
}

/// Returns the content of the descriptor that starts `bytes`, or nothing if it has another tag.
fn descriptor_content(bytes: &[u8], tag: u8) -> &[u8] {
    if bytes.first() != Some(&tag) {
        return &[];
    }

    // The size takes up to four bytes of 7 bits. The top bit says that another byte follows.
    let size_length = 1 + bytes.slice(1, 3).iter().take_while(|byte| **byte >= 0x80).count();
    let size_bytes = bytes.slice(1, size_length);
    let size = size_bytes.iter().fold(0, |size, byte| size << 7 | usize::from(byte & 0x7f));
    bytes.slice(1 + size_length, size)
}
