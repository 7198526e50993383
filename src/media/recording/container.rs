//! Tells which container format a recording has, from its first bytes or from its name.

use std::path::Path;

use super::bytes::Bytes;
use crate::media::format::extension;

/// The file format that wraps a recording's sound and video streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    /// WAV, including Broadcast Wave and RF64.
    Wave,
    /// AIFF and AIFF-C.
    Aiff,
    /// FLAC in its native container.
    Flac,
    /// MP3, MP2 or AAC, as bare frames.
    Mpeg,
    /// Ogg, with Vorbis, Opus, FLAC or Theora inside.
    Ogg,
    /// MP4, M4A and `QuickTime`.
    Mp4,
    /// Matroska and `WebM`.
    Matroska,
    /// A container that only FFmpeg reads, identified by its usual extension.
    Foreign(&'static str),
}

/// How the files of one container are named and served.
struct Naming {
    container: Container,
    /// The extensions, separated by spaces. The usual one comes first.
    extensions: &'static str,
    /// The media type to assume until the header tells a better one.
    mime: &'static str,
}

impl Naming {
    const fn new(container: Container, extensions: &'static str, mime: &'static str) -> Self {
        Self { container, extensions, mime }
    }
}

/// Every container that Recto recognises.
const NAMINGS: [Naming; 21] = [
    Naming::new(Container::Wave, "wav wave bwf rf64 bw64", "audio/x-wav"),
    Naming::new(Container::Aiff, "aiff aif aifc", "audio/x-aiff"),
    Naming::new(Container::Flac, "flac", "audio/flac"),
    Naming::new(Container::Mpeg, "mp3 mp2 mpga aac", "audio/mpeg"),
    Naming::new(Container::Ogg, "ogg oga ogv opus", "audio/ogg"),
    Naming::new(Container::Mp4, "mp4 m4a m4b m4v mov qt 3gp 3g2 f4v mj2", "video/mp4"),
    Naming::new(Container::Matroska, "mkv mka webm weba", "video/x-matroska"),
    Naming::new(Container::Foreign("mpg"), "mpg mpeg mpe vob m2v m1v m2p", "video/mpeg"),
    Naming::new(Container::Foreign("m2ts"), "m2ts mts m2t ts", "video/mp2t"),
    Naming::new(Container::Foreign("avi"), "avi", "video/x-msvideo"),
    Naming::new(Container::Foreign("mxf"), "mxf", "application/mxf"),
    Naming::new(Container::Foreign("wmv"), "wmv asf", "video/x-ms-wmv"),
    Naming::new(Container::Foreign("wma"), "wma", "audio/x-ms-wma"),
    Naming::new(Container::Foreign("dv"), "dv", "video/dv"),
    Naming::new(Container::Foreign("flv"), "flv", "video/x-flv"),
    Naming::new(Container::Foreign("rm"), "rm ra rmvb", "application/vnd.rn-realmedia"),
    Naming::new(Container::Foreign("w64"), "w64", "audio/x-w64"),
    Naming::new(Container::Foreign("caf"), "caf", "audio/x-caf"),
    Naming::new(Container::Foreign("au"), "au", "audio/basic"),
    Naming::new(Container::Foreign("ac3"), "ac3", "audio/ac3"),
    Naming::new(Container::Foreign("wv"), "wv", "audio/x-wavpack"),
];

/// The `ftyp` brands of still images that share MP4's structure: HEIF, AVIF and Canon's CR3.
const STILL_BRANDS: [&[u8]; 8] =
    [b"heic", b"heix", b"hevc", b"mif1", b"msf1", b"avif", b"avis", b"crx "];

impl Container {
    /// How many bytes from the start of a file [`Self::of`] needs.
    pub const HEAD_BYTES: usize = 1024;

    /// Detects the container from `head`, the first bytes of the file at `path`.
    ///
    /// The file's name counts only where the bytes fit two containers.
    pub fn detect(head: &[u8], path: &Path) -> Option<Self> {
        let named = Self::from_extension(path);

        let container = match (head.slice(0, 4), head.slice(4, 4), head.slice(8, 4)) {
            (b"RIFF" | b"RF64" | b"BW64", _, b"WAVE") => Self::Wave,
            (b"RIFF", _, b"AVI ") => Self::Foreign("avi"),
            (b"FORM", _, b"AIFF" | b"AIFC") => Self::Aiff,
            // The first block is always STREAMINFO, which has 34 bytes.
            (b"fLaC", [0 | 0x80, 0, 0, 34], _) => Self::Flac,
            (b"OggS", [0, ..], _) => Self::Ogg,
            (_, b"ftyp", brand) if !STILL_BRANDS.contains(&brand) => Self::Mp4,
            // Motion JPEG 2000.
            (_, b"jP  ", _) if head.slice(20, 4) == b"mjp2" => Self::Mp4,
            // Old QuickTime files have no `ftyp` box.
            ([0, ..], b"moov" | b"mdat" | b"wide", _) => Self::Mp4,
            ([0x1a, 0x45, 0xdf, 0xa3], ..) => Self::Matroska,
            // An ID3 tag usually starts an MP3, but it can stand before FLAC too.
            ([b'I', b'D', b'3', 2..=4], ..) if named == Some(Self::Flac) => Self::Flac,
            ([b'I', b'D', b'3', 2..=4] | [0xff, 0xfa | 0xfb | 0xf2 | 0xf3, ..], ..) => Self::Mpeg,
            // An MPEG program stream, or bare MPEG video.
            ([0, 0, 1, 0xba | 0xb3], ..) => Self::Foreign("mpg"),
            ([0x06, 0x0e, 0x2b, 0x34], [0x02, 0x05, ..], _) => Self::Foreign("mxf"),
            // ASF starts alike for sound and for video.
            ([0x30, 0x26, 0xb2, 0x75], [0x8e, 0x66, 0xcf, 0x11], _) => match named {
                Some(Self::Foreign("wma")) => Self::Foreign("wma"),
                _ => Self::Foreign("wmv"),
            },
            _ if is_transport_stream(head) => Self::Foreign("m2ts"),
            _ => return None,
        };
        Some(container)
    }

    /// Returns the container that the file's extension promises.
    pub fn from_extension(path: &Path) -> Option<Self> {
        let extension = extension(path);
        NAMINGS
            .iter()
            .find(|naming| naming.extensions.split(' ').any(|known| known == extension))
            .map(|naming| naming.container)
    }

    /// Returns whether a file is a recording, or has the name of one and so may be a damaged one.
    pub fn is_likely_recording(head: &[u8], path: &Path) -> bool {
        if Self::detect(head, path).is_some() {
            return true;
        }
        // A `.ts` file that is no transport stream may well be TypeScript.
        Self::from_extension(path).is_some() && extension(path) != "ts"
    }

    /// Returns the container's usual extension, without a dot.
    pub(super) fn extension(self) -> &'static str {
        self.naming().extensions.split(' ').next().unwrap_or_default()
    }

    /// Returns the media type that most files in this container have.
    pub(super) fn usual_mime(self) -> &'static str {
        self.naming().mime
    }

    /// Returns the container's row in [`NAMINGS`].
    fn naming(self) -> &'static Naming {
        NAMINGS.iter().find(|naming| naming.container == self).unwrap_or(&NAMINGS[0])
    }
}

/// Returns whether `head` starts with five packets of an MPEG transport stream.
///
/// A packet has 188 bytes and starts with a sync byte. M2TS puts a 4-byte timestamp before each.
fn is_transport_stream(head: &[u8]) -> bool {
    const SYNC_BYTE: u8 = 0x47;

    let has_sync_bytes = |first: usize, packet_size: usize| {
        (0..5).all(|packet| head.get(first + packet * packet_size) == Some(&SYNC_BYTE))
    };
    // The sync byte is the letter G, so text could have it in the same places. Text has no NUL.
    head.contains(&0) && (has_sync_bytes(0, 188) || has_sync_bytes(4, 192))
}
