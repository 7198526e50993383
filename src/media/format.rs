//! Tells the type of a file, from its first bytes or from its name.

use std::path::Path;

/// A file format from which Recto reads images.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// TIFF or BigTIFF.
    Tiff,
    /// Baseline, extended or progressive JPEG.
    Jpeg,
    /// JPEG 2000 or HTJ2K, in a container or as a bare codestream.
    Jpeg2000,
    /// Portable Network Graphics.
    Png,
    /// GIF, of which only the first frame is read.
    Gif,
    /// A Windows or OS/2 bitmap.
    Bmp,
    /// Lossy or lossless WebP, of which only the first frame is read.
    Webp,
    /// PDF, whose pages are rendered.
    Pdf,
}

/// The extensions of camera raw files that are TIFF inside. Their first image is only a preview, so
/// they are not read as TIFFs.
const TIFF_CAMERA_RAW: [&str; 16] = [
    "3fr", "arw", "cr2", "dcr", "dng", "eip", "erf", "fff", "iiq", "kdc", "mos", "nef", "nrw",
    "pef", "sr2", "srw",
];
/// The extensions of camera raw files that never or seldom start as a TIFF does.
const OTHER_CAMERA_RAW: [&str; 12] =
    ["cap", "cr3", "crw", "mef", "mrw", "orf", "raf", "raw", "rw2", "rwl", "srf", "x3f"];

impl Format {
    /// How many bytes from the start of a file [`Self::of`] needs.
    pub const HEAD_BYTES: usize = 1024;

    const ALL: [Self; 8] = [
        Self::Tiff,
        Self::Jpeg,
        Self::Jpeg2000,
        Self::Png,
        Self::Gif,
        Self::Bmp,
        Self::Webp,
        Self::Pdf,
    ];

    /// Detects the format from `head`, the first bytes of the file at `path`. The name counts only
    /// where the bytes leave a doubt. Returns `None` for any other kind of file.
    pub fn detect(head: &[u8], path: &Path) -> Option<Self> {
        let extension = extension(path);

        Some(match head {
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
                if TIFF_CAMERA_RAW.contains(&extension.as_str()) {
                    return None;
                }
                Self::Tiff
            }
            [0xff, 0xd8, 0xff, ..] => Self::Jpeg,
            // Motion JPEG 2000 has the same signature, but is a video.
            [0, 0, 0, 12, b'j', b'P', b' ', b' ', ..] if head.get(20..24) != Some(b"mjp2") => {
                Self::Jpeg2000
            }
            // This is a bare codestream.
            [0xff, 0x4f, 0xff, 0x51, ..] => Self::Jpeg2000,
            [0x89, b'P', b'N', b'G', ..] => Self::Png,
            [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => Self::Gif,
            [b'B', b'M', ..] if has_bmp_info_header(head) => Self::Bmp,
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Self::Webp,
            // Illustrator's working files are PDF inside.
            [b'%', b'P', b'D', b'F', b'-', ..] if extension != "ai" => Self::Pdf,
            // Some PDFs have other bytes before their signature.
            _ if extension == "pdf" && head.windows(5).any(|bytes| bytes == b"%PDF-") => Self::Pdf,
            _ => return None,
        })
    }

    /// Returns the format that the extension of `path` stands for, without looking at the file.
    pub fn from_extension(path: &Path) -> Option<Self> {
        let extension = extension(path);
        Self::ALL.into_iter().find(|format| format.extensions().contains(&extension.as_str()))
    }

    /// Returns the format's extensions in lower case and without a dot, with the usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Tiff => &["tif", "tiff", "ptif", "ptiff", "btf", "tf8"],
            Self::Jpeg => &["jpg", "jpeg", "jpe", "jfif"],
            Self::Jpeg2000 => &["jp2", "jpx", "jpf", "jph", "j2k", "j2c", "jpc", "jhc"],
            Self::Png => &["png"],
            Self::Gif => &["gif"],
            Self::Bmp => &["bmp", "dib"],
            Self::Webp => &["webp"],
            Self::Pdf => &["pdf"],
        }
    }

    /// Returns the format's name as people write it, such as `JPEG 2000`.
    pub fn name(self) -> &'static str {
        self.name_and_mime().0
    }

    /// Returns the format's media type, such as `image/jp2`.
    pub fn mime(self) -> &'static str {
        self.name_and_mime().1
    }

    fn name_and_mime(self) -> (&'static str, &'static str) {
        match self {
            Self::Tiff => ("TIFF", "image/tiff"),
            Self::Jpeg => ("JPEG", "image/jpeg"),
            Self::Jpeg2000 => ("JPEG 2000", "image/jp2"),
            Self::Png => ("PNG", "image/png"),
            Self::Gif => ("GIF", "image/gif"),
            Self::Bmp => ("BMP", "image/bmp"),
            Self::Webp => ("WebP", "image/webp"),
            Self::Pdf => ("PDF", "application/pdf"),
        }
    }
}

/// Guesses the media type of a file from its name. This is for files whose content has not been
/// recognized.
pub fn mime_by_name(path: &Path) -> String {
    let mime = match mime_guess::from_path(path).first_raw() {
        Some("text/xml") => "application/xml",
        _ if extension(path) == "srt" => "application/x-subrip",
        _ if extension(path) == "cue" => "application/x-cue",
        // The name is wrong: an image in that format would have been recognized by its content.
        Some(_) if Format::from_extension(path).is_some() => "application/octet-stream",
        guess => guess.unwrap_or("application/octet-stream"),
    };
    mime.to_owned()
}

/// Returns whether a file's name is that of an image, whether or not Recto reads its format.
pub fn is_image_name(path: &Path) -> bool {
    let extension = extension(path);

    mime_by_name(path).starts_with("image/")
        || is_camera_raw(path)
        || ["psd", "psb", "jxl"].contains(&extension.as_str())
}

/// Returns whether a file's name is that of a camera raw file, which holds what a sensor recorded.
pub fn is_camera_raw(path: &Path) -> bool {
    let extension = extension(path);

    TIFF_CAMERA_RAW.contains(&extension.as_str()) || OTHER_CAMERA_RAW.contains(&extension.as_str())
}

/// Returns the extension of `path` in lower case, or an empty string if it has none.
pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Returns whether `head` states the length of a known version of BMP's info header. The signature
/// `BM` is not enough, because a text can start with those letters too.
fn has_bmp_info_header(head: &[u8]) -> bool {
    matches!(head.get(14..18), Some([12 | 16 | 40 | 52 | 56 | 64 | 108 | 124, 0, 0, 0]))
}
