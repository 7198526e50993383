//! The type of a file, from its first bytes or from its name.

use std::path::Path;

/// The formats whose pictures Recto reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Tiff,
    Jpeg,
    Jpeg2000,
    Png,
    Gif,
    Bmp,
    Webp,
    Pdf,
}

/// Camera files that are TIFF inside, and whose first picture is only a preview.
const CAMERA_RAW: [&str; 16] = [
    "3fr", "arw", "cr2", "dcr", "dng", "eip", "erf", "fff", "iiq", "kdc", "mos", "nef", "nrw",
    "pef", "sr2", "srw",
];
/// The raw formats that do not start as a TIFF does, or that seldom do.
const OTHER_CAMERA_RAW: [&str; 12] =
    ["cap", "cr3", "crw", "mef", "mrw", "orf", "raf", "raw", "rw2", "rwl", "srf", "x3f"];

impl Format {
    /// How many bytes [`Self::of`] wants.
    pub const HEAD: usize = 1024;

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

    /// The format that the first bytes show. The name counts only where they leave a doubt.
    pub fn of(head: &[u8], path: &Path) -> Option<Self> {
        let named = extension(path);
        Some(match head {
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
                return (!CAMERA_RAW.contains(&named.as_str())).then_some(Self::Tiff);
            }
            [0xff, 0xd8, 0xff, ..] => Self::Jpeg,
            [0, 0, 0, 12, b'j', b'P', b' ', b' ', ..] if head.get(20..24) != Some(b"mjp2") => {
                Self::Jpeg2000
            }
            [0xff, 0x4f, 0xff, 0x51, ..] => Self::Jpeg2000,
            [0x89, b'P', b'N', b'G', ..] => Self::Png,
            [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => Self::Gif,
            [b'B', b'M', ..] if is_bmp_header(head) => Self::Bmp,
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Self::Webp,
            // Illustrator's working files are PDF inside.
            [b'%', b'P', b'D', b'F', b'-', ..] if named != "ai" => Self::Pdf,
            _ if named == "pdf" && head.windows(5).any(|bytes| bytes == b"%PDF-") => Self::Pdf,
            _ => return None,
        })
    }

    /// The format that the name's extension promises.
    pub fn named(path: &Path) -> Option<Self> {
        let extension = extension(path);
        Self::ALL.into_iter().find(|format| format.extensions().contains(&extension.as_str()))
    }

    /// The usual one first.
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

    pub fn name(self) -> &'static str {
        self.names().0
    }

    pub fn mime(self) -> &'static str {
        self.names().1
    }

    fn names(self) -> (&'static str, &'static str) {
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

/// The media type of a file whose content does not tell.
pub fn mime_by_name(path: &Path) -> String {
    match mime_guess::from_path(path).first_raw() {
        Some("text/xml") => "application/xml",
        _ if extension(path) == "srt" => "application/x-subrip",
        _ if extension(path) == "cue" => "application/x-cue",
        // Had the name been true, the content would have told.
        Some(_) if Format::named(path).is_some() => "application/octet-stream",
        known => known.unwrap_or("application/octet-stream"),
    }
    .to_owned()
}

/// Whether the name promises a picture, of a kind that Recto reads or not.
pub fn is_picture_name(path: &Path) -> bool {
    let extension = extension(path);
    mime_by_name(path).starts_with("image/")
        || is_camera_raw(path)
        || ["psd", "psb", "jxl"].contains(&extension.as_str())
}

/// Whether a file is, by its name, what a camera's sensor recorded.
pub fn is_camera_raw(path: &Path) -> bool {
    let extension = extension(path);

    CAMERA_RAW.contains(&extension.as_str()) || OTHER_CAMERA_RAW.contains(&extension.as_str())
}

pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Two letters are a weak sign: a text can start with them too.
fn is_bmp_header(head: &[u8]) -> bool {
    matches!(head.get(14..18), Some([12 | 16 | 40 | 52 | 56 | 64 | 108 | 124, 0, 0, 0]))
}
