//! The container of a recording, from its first bytes or from its name.

use std::path::Path;

use super::bytes::Bytes;
use crate::media::format::extension;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Wave,
    Aiff,
    Flac,
    /// MP3, MP2 or AAC, as bare frames.
    Mpeg,
    Ogg,
    /// MP4, M4A and `QuickTime`.
    Mp4,
    /// `WebM` too.
    Matroska,
    /// One that only `FFmpeg` reads, with its usual extension.
    Foreign(&'static str),
}

/// The usual extension comes first.
const KNOWN: [(Container, &str, &str); 21] = [
    (Container::Wave, "wav wave bwf rf64 bw64", "audio/x-wav"),
    (Container::Aiff, "aiff aif aifc", "audio/x-aiff"),
    (Container::Flac, "flac", "audio/flac"),
    (Container::Mpeg, "mp3 mp2 mpga aac", "audio/mpeg"),
    (Container::Ogg, "ogg oga ogv opus", "audio/ogg"),
    (Container::Mp4, "mp4 m4a m4b m4v mov qt 3gp 3g2 f4v mj2", "video/mp4"),
    (Container::Matroska, "mkv mka webm weba", "video/x-matroska"),
    (Container::Foreign("mpg"), "mpg mpeg mpe vob m2v m1v m2p", "video/mpeg"),
    (Container::Foreign("m2ts"), "m2ts mts m2t ts", "video/mp2t"),
    (Container::Foreign("avi"), "avi", "video/x-msvideo"),
    (Container::Foreign("mxf"), "mxf", "application/mxf"),
    (Container::Foreign("wmv"), "wmv asf", "video/x-ms-wmv"),
    (Container::Foreign("wma"), "wma", "audio/x-ms-wma"),
    (Container::Foreign("dv"), "dv", "video/dv"),
    (Container::Foreign("flv"), "flv", "video/x-flv"),
    (Container::Foreign("rm"), "rm ra rmvb", "application/vnd.rn-realmedia"),
    (Container::Foreign("w64"), "w64", "audio/x-w64"),
    (Container::Foreign("caf"), "caf", "audio/x-caf"),
    (Container::Foreign("au"), "au", "audio/basic"),
    (Container::Foreign("ac3"), "ac3", "audio/ac3"),
    (Container::Foreign("wv"), "wv", "audio/x-wavpack"),
];

/// Brands of still pictures that share MP4's structure.
const STILLS: [&[u8]; 8] = [b"heic", b"heix", b"hevc", b"mif1", b"msf1", b"avif", b"avis", b"crx "];

impl Container {
    /// How many bytes [`Self::of`] wants.
    pub const HEAD: usize = 1024;

    /// The container that the first bytes show. The name counts only where they leave a doubt.
    pub fn of(head: &[u8], path: &Path) -> Option<Self> {
        let named = Self::named(path);
        let has_packets = |first: usize, size: usize| {
            (0..5).all(|packet| head.get(first + packet * size) == Some(&0x47))
        };
        Some(match (head.part(0, 4), head.part(4, 4), head.part(8, 4)) {
            (b"RIFF" | b"RF64" | b"BW64", _, b"WAVE") => Self::Wave,
            (b"RIFF", _, b"AVI ") => Self::Foreign("avi"),
            (b"FORM", _, b"AIFF" | b"AIFC") => Self::Aiff,
            (b"fLaC", [0 | 0x80, 0, 0, 34], _) => Self::Flac,
            (b"OggS", [0, ..], _) => Self::Ogg,
            (_, b"ftyp", brand) if !STILLS.contains(&brand) => Self::Mp4,
            (_, b"jP  ", _) if head.part(20, 4) == b"mjp2" => Self::Mp4,
            ([0, ..], b"moov" | b"mdat" | b"wide", _) => Self::Mp4,
            ([0x1a, 0x45, 0xdf, 0xa3], ..) => Self::Matroska,
            // A tag can stand before FLAC too.
            ([b'I', b'D', b'3', 2..=4], ..) if named == Some(Self::Flac) => Self::Flac,
            ([b'I', b'D', b'3', 2..=4] | [0xff, 0xfa | 0xfb | 0xf2 | 0xf3, ..], ..) => Self::Mpeg,
            ([0, 0, 1, 0xba | 0xb3], ..) => Self::Foreign("mpg"),
            ([0x06, 0x0e, 0x2b, 0x34], [0x02, 0x05, ..], _) => Self::Foreign("mxf"),
            ([0x30, 0x26, 0xb2, 0x75], [0x8e, 0x66, 0xcf, 0x11], _) => {
                named.filter(|named| *named == Self::Foreign("wma")).unwrap_or(Self::Foreign("wmv"))
            }
            _ if head.contains(&0) && (has_packets(0, 188) || has_packets(4, 192)) => {
                Self::Foreign("m2ts")
            }
            _ => return None,
        })
    }

    /// The container that the name's extension promises.
    pub fn named(path: &Path) -> Option<Self> {
        let extension = extension(path);
        let known = KNOWN.iter().find(|(_, names, _)| names.split(' ').any(|own| own == extension));
        known.map(|(container, ..)| *container)
    }

    /// Whether the file is a recording or, by its name, a damaged one.
    pub fn is_likely(head: &[u8], path: &Path) -> bool {
        // A file of that name may be program text.
        Self::of(head, path).or(Self::named(path).filter(|_| extension(path) != "ts")).is_some()
    }

    pub(super) fn extension(self) -> &'static str {
        self.row().1.split(' ').next().unwrap_or_default()
    }

    pub(super) fn usual_mime(self) -> &'static str {
        self.row().2
    }

    fn row(self) -> (Self, &'static str, &'static str) {
        KNOWN.into_iter().find(|(container, ..)| *container == self).unwrap_or(KNOWN[0])
    }
}
