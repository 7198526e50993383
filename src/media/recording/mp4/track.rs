//! One stream of an MP4 or `QuickTime` file.

use super::atom::Atom;
use super::{Fragments, Steps};
use crate::media::recording::bytes::Bytes;
use crate::media::recording::codec;
use crate::media::recording::pcm::{Coding, Number};
use crate::object::{AudioFacts, Size, VideoFacts};
use crate::read_at::ReadAt;

pub struct Track<'a> {
    pub atom: Atom<'a>,
    pub id: u64,
    /// Ticks to a second.
    pub scale: u32,
    pub ticks: u64,
    samples: u64,
    steps: Steps,
    /// Its sample tables.
    pub tables: Atom<'a>,
    /// What follows the times in its header.
    layout: &'a [u8],
}

impl<'a> Track<'a> {
    pub fn new(atom: Atom<'a>, fragments: &Fragments) -> Self {
        let find = |path| atom.find(path).unwrap_or_default();
        let (header, tables) = (find("tkhd").0, find("mdia/minf/stbl"));
        let (id, layout) = if header.big(0, 1) == 1 {
            (header.big(20, 4), header.after(36))
        } else {
            (header.big(12, 4), header.after(24))
        };
        let mut steps = fragments.get(&id).cloned().unwrap_or_default();
        for run in tables.find("stts").unwrap_or_default().rows(8) {
            *steps.entry(run.big(4, 4)).or_default() += run.big(0, 4);
        }
        let samples = steps.values().sum();
        let ticks = steps
            .iter()
            .fold(0, |all: u64, (step, count)| all.saturating_add(step.saturating_mul(*count)));
        Self { atom, id, scale: find("mdia/mdhd").clock().0, ticks, samples, steps, tables, layout }
    }

    /// Where in the file each run of samples starts.
    pub fn chunks(&self) -> impl Iterator<Item = u64> {
        let rows = |kind, size| self.tables.find(kind).unwrap_or_default().rows(size);
        rows("stco", 4).chain(rows("co64", 8)).map(|offset| offset.big(0, 8))
    }

    /// The code and the description of its samples, if it has that handler.
    pub fn description(&self, handler: &[u8]) -> Option<(&'a [u8], Atom<'a>)> {
        self.atom.find("mdia/hdlr").filter(|own| own.0.part(8, 4) == handler)?;
        Atom(self.tables.find("stsd")?.0.after(8)).children().next()
    }

    pub fn video(&self) -> Option<VideoFacts> {
        let (code, Atom(entry)) = self.description(b"vide")?;
        let mut video = VideoFacts {
            size: Size::new(entry.big(24, 2) as u32, entry.big(26, 2) as u32),
            ..<_>::default()
        };
        let extras = Atom(entry.after(78));
        let code: &[u8] = match extras.find("esds").map(|own| stream(own.0).0) {
            Some(0x60..=0x65) => b"mpg2",
            Some(0x6a) => b"mpg1",
            Some(0x6c) => b"jpeg",
            _ => code,
        };
        codec::picture(code, &mut video);
        if self.samples == 1 && matches!(&*video.codec, "mjpeg" | "png") {
            return None;
        }
        for (kind, Atom(extra)) in extras.children() {
            match kind {
                b"avcC" | b"hvcC" | b"av1C" | b"glbl" => codec::configure(&mut video, extra),
                b"pasp" => video.set_pixel_aspect(extra.big(0, 4) as f64 / extra.big(4, 4) as f64),
                b"vpcC" => {
                    video.bits = Some(extra.big(6, 1) as u16 >> 4);
                    let samplings = ["4:2:0", "4:2:0", "4:2:2", "4:4:4"];
                    codec::set_colour(&mut video, samplings[extra.big(6, 1) as usize >> 1 & 3]);
                }
                _ => {}
            }
        }
        let sign = |start| (self.layout.big(start, 4) as i32).signum();
        video.rotation = match (sign(16), sign(20), sign(32)) {
            (0, 1, 0) => 90,
            (-1, 0, -1) => 180,
            (0, -1, 0) => 270,
            _ => 0,
        };
        video.set_frame_rate(self.frame_rate());
        Some(video)
    }

    /// That of nearly all its frames, or else the average.
    fn frame_rate(&self) -> f64 {
        let usual = self.steps.iter().find(|(_, count)| **count as f64 > self.samples as f64 * 0.9);
        let step = usual.map_or(self.ticks as f64 / self.samples as f64, |(step, _)| *step as f64);
        f64::from(self.scale) / step
    }

    pub fn audio(&self, source: &dyn ReadAt) -> Option<AudioFacts> {
        let (code, Atom(entry)) = self.description(b"soun")?;
        let version = entry.big(8, 2);
        let (channels, bits, rate) = match version {
            2 => (
                entry.big(40, 4),
                entry.big(48, 4),
                f64::from_bits(entry.big(32, 8)).round() as u32,
            ),
            // The field cannot hold a rate over 65,535.
            _ if self.scale > 0xffff
                && (entry.big(24, 2) == 0
                    || entry.big(24, 2) == u64::from(self.scale & 0xffff)) =>
            {
                (entry.big(16, 2), entry.big(18, 2), self.scale)
            }
            _ => (entry.big(16, 2), entry.big(18, 2), entry.big(24, 2) as u32),
        };
        let mut audio =
            AudioFacts { sample_rate: rate, channels: channels as u16, ..<_>::default() };
        let extras = Atom(entry.after([28, 44, 64].get(version as usize).copied().unwrap_or(28)));
        let extra = |kind| {
            extras.find(kind).or_else(|| extras.find("wave")?.find(kind)).unwrap_or_default().0
        };
        let coding = match code {
            b"lpcm" => {
                let flags = entry.big(52, 4);
                let whole = if flags & 4 == 0 { Number::Unsigned } else { Number::Signed };
                Coding::new(
                    if flags & 1 == 1 { Number::Float } else { whole },
                    bits,
                    flags & 2 != 0,
                )
            }
            b"ipcm" | b"fpcm" => {
                let number = if code == b"fpcm" { Number::Float } else { Number::Signed };
                Coding::new(number, extra("pcmC").big(5, 1), extra("pcmC").big(4, 1) & 1 == 0)
            }
            _ => None,
        };
        if let Some(mut coding) = coding.or_else(|| codec::apple_sound(code, bits, &mut audio)) {
            coding.is_big_endian &= extra("enda").big(0, 2) == 0;
            coding.describe(&mut audio);
        }
        match (code, stream(extra("esds"))) {
            (b"mp4a", (0x69 | 0x6b, _)) => {
                "mp3".clone_into(&mut audio.codec);
                // The description always says two channels, and the first frame's header tells.
                let head = self.chunks().next().and_then(|start| source.up_to(start, 4).ok());
                if let Some([0xff, _, _, mode]) = head.as_deref() {
                    audio.channels = if mode >> 6 == 3 { 1 } else { 2 };
                }
            }
            (b"mp4a", (_, config)) => codec::configure_aac(&mut audio, config),
            (b"fLaC", _) => codec::configure_flac(&mut audio, extra("dfLa").after(8)),
            (b"Opus", _) => audio.channels = extra("dOps").big(1, 1) as u16,
            (b"ac-3", _) => {
                let layout = extra("dac3").big(1, 1) as usize;
                audio.channels =
                    [2, 1, 2, 3, 3, 4, 4, 5][layout >> 3 & 7] + (layout as u16 >> 2 & 1);
            }
            (b"alac", _) => {
                let config = extra("alac");
                (audio.bits, audio.channels) =
                    (Some(config.big(9, 1) as u16), config.big(13, 1) as u16);
                audio.sample_rate = config.big(24, 4) as u32;
            }
            _ => {}
        }
        Some(audio)
    }
}

/// The object type and the decoder's configuration in an `esds` (ISO/IEC 14496-1).
fn stream(esds: &[u8]) -> (u64, &[u8]) {
    fn content(descriptor: &[u8], tag: u8) -> &[u8] {
        let more = descriptor.part(1, 3).iter().take_while(|byte| **byte >= 0x80).count();
        let size = descriptor
            .part(1, more + 1)
            .iter()
            .fold(0, |size, byte| size << 7 | usize::from(byte & 0x7f));
        descriptor.part(2 + more, if descriptor.first() == Some(&tag) { size } else { 0 })
    }
    let stream = content(esds.after(4), 3);
    let flags = stream.big(2, 1);
    let decoder = content(stream.after(3 + 2 * (flags & 0xa0).count_ones() as usize), 4);
    (decoder.big(0, 1), content(decoder.after(13), 5))
}
