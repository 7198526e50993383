//! The compression schemes of TIFF that Recto reads.

use super::{Directory, tag};
use crate::media::error::{MediaError, Result};

/// How the strips or tiles of an image are compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compression {
    /// The samples are stored as they are.
    None,
    /// Group 3 fax coding without end-of-line codes, in which each row starts on a byte.
    ModifiedHuffman,
    /// Group 3 fax coding (ITU-T T.4).
    Group3 {
        /// Whether rows may be coded as changes from the row above.
        two_dimensional: bool,
    },
    /// Group 4 fax coding (ITU-T T.6).
    Group4,
    /// Lempel-Ziv-Welch dictionary coding.
    Lzw,
    /// JPEG as TIFF 6.0 specified it, which was withdrawn in 1995.
    OldJpeg,
    /// JPEG with one stream for each strip or tile.
    Jpeg,
    /// Deflate in a zlib stream, which some programs call ZIP.
    Deflate,
    /// Run-length coding of bytes.
    PackBits,
}

impl Compression {
    /// Reads the scheme from an image's tags. Fails if Recto cannot decode it.
    pub fn read(directory: &Directory<'_>) -> Result<Self> {
        Ok(match directory.number(tag::COMPRESSION).unwrap_or(1) {
            0 | 1 => Self::None,
            2 => Self::ModifiedHuffman,
            3 => {
                let options = directory.number(tag::T4_OPTIONS).unwrap_or(0);
                Self::Group3 { two_dimensional: options & 1 == 1 }
            }
            4 => Self::Group4,
            5 => Self::Lzw,
            6 => Self::OldJpeg,
            7 => Self::Jpeg,
            8 | 32946 => Self::Deflate,
            32773 => Self::PackBits,
            9 | 10 | 34661 => return Err(unsupported_scheme("JBIG")),
            33003..=33005 | 34712 => return Err(unsupported_scheme("JPEG 2000")),
            34925 => return Err(unsupported_scheme("LZMA")),
            50000 => return Err(unsupported_scheme("Zstandard")),
            50001 => return Err(unsupported_scheme("WebP")),
            other => return Err(unsupported_scheme(&format!("scheme number {other}"))),
        })
    }

    /// Returns the name under which the scheme is recorded.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::ModifiedHuffman => "CCITT RLE",
            Self::Group3 { .. } => "CCITT G3",
            Self::Group4 => "CCITT G4",
            Self::Lzw => "LZW",
            Self::OldJpeg => "JPEG old-style",
            Self::Jpeg => "JPEG",
            Self::Deflate => "Deflate",
            Self::PackBits => "PackBits",
        }
    }

    /// Returns whether this is one of the fax codings, which are for bitonal images only.
    pub fn is_fax(self) -> bool {
        matches!(self, Self::ModifiedHuffman | Self::Group3 { .. } | Self::Group4)
    }

    /// Returns whether this is JPEG, of the old style or the new.
    pub fn is_jpeg(self) -> bool {
        matches!(self, Self::OldJpeg | Self::Jpeg)
    }

    /// Returns whether a strip or tile must be decoded in one piece, and cannot be streamed.
    pub fn is_decoded_whole(self) -> bool {
        self.is_fax() || self.is_jpeg()
    }

    /// Returns the fewest bytes to which the scheme could compress `bytes` of samples in so many
    /// `rows`. A shorter strip or tile cannot be what its tags claim.
    pub fn min_compressed_bytes(self, bytes: u64, rows: u32) -> u64 {
        match self {
            Self::None => bytes,
            Self::PackBits => bytes / 64,
            Self::Deflate => bytes / 1040,
            Self::Lzw | Self::OldJpeg | Self::Jpeg => bytes / 4096,
            // However wide a row is, it takes at least one bit.
            Self::ModifiedHuffman | Self::Group3 { .. } | Self::Group4 => u64::from(rows) / 8,
        }
    }
}

fn unsupported_scheme(name: &str) -> MediaError {
    MediaError::Unsupported(format!("TIFFs compressed with {name}"))
}
