//! Why a master cannot be used, and the limits past which Recto does not try.

use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use crate::finding::{Code, Finding};
use crate::object::Size;

pub const MAX_SIDE: u32 = 250_000;
pub const MAX_PIXELS: u64 = 20_000_000_000;
/// For formats that can only be decoded in one piece.
pub const MAX_WHOLE_PIXELS: u64 = 1_000_000_000;
pub const MAX_PAGES: usize = 20_000;
/// For formats whose decoder needs the file in memory.
pub const MAX_LOADED_BYTES: u64 = 8 << 30;

pub type Result<T, E = MediaError> = std::result::Result<T, E>;

/// Each text completes a sentence about the file.
#[derive(Clone, Debug, thiserror::Error)]
pub enum MediaError {
    #[error("The file is damaged: {0}.")]
    Damaged(String),
    #[error("Recto does not read {0}.")]
    Unsupported(String),
    #[error("The file is too large: {0}.")]
    TooLarge(String),
    #[error("{0}")]
    Read(Arc<io::Error>),
    #[error("Its service copy cannot be written: {0}.")]
    Write(String),
}

impl MediaError {
    pub fn finding(&self, file: &Path) -> Finding {
        let (code, fix) = match self {
            Self::Damaged(_) => {
                (Code::MasterDamaged, "Copy it again from the original, or digitize it again.")
            }
            Self::Unsupported(_) => {
                (Code::MasterUnsupported, "Save it as a TIFF of 8 or 16 bits, uncompressed or LZW.")
            }
            Self::TooLarge(_) if super::recording::Container::named(file).is_some() => {
                (Code::TooLarge, "If that is true, split it. If not, copy it again.")
            }
            Self::TooLarge(_) => (
                Code::TooLarge,
                "If that size is true, save it as a TIFF or in sections. If not, copy it again.",
            ),
            Self::Read(cause) => return Finding::unreadable(file, cause),
            Self::Write(_) => (Code::Unwritable, "Check that the store has room, and pack again."),
        };
        Finding::error(code, file, self.to_string()).with_fix(fix)
    }

    pub(super) fn damaged(cause: impl std::fmt::Display) -> Self {
        Self::Damaged(cause.to_string().trim().trim_end_matches('.').to_owned())
    }

    pub(super) fn truncated() -> Self {
        Self::damaged("its data is cut short or overwritten")
    }

    pub(super) fn unsupported(what: impl Into<String>) -> Self {
        Self::Unsupported(what.into())
    }

    /// For a header that claims more than its data could hold at any compression.
    pub(super) fn implausible(size: Size) -> Self {
        Self::Damaged(format!(
            "it claims {} x {} pixels, but has far too little data for them",
            size.width, size.height
        ))
    }
}

impl From<io::Error> for MediaError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::truncated(),
            io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => Self::damaged(error),
            _ => Self::Read(Arc::new(error)),
        }
    }
}

/// A size from a header, if it is within the limits.
pub fn checked_size(width: u64, height: u64, max_pixels: u64) -> Result<Size> {
    if width == 0 || height == 0 {
        return Err(MediaError::Damaged(format!("it claims a size of {width} x {height} pixels")));
    }
    if width.max(height) > MAX_SIDE.into() || width * height > max_pixels {
        return Err(MediaError::TooLarge(format!(
            "it claims {width} x {height} pixels, and the limit for its format is {MAX_SIDE} a side and {} million in all",
            max_pixels / 1_000_000
        )));
    }
    Ok(Size::new(width as u32, height as u32))
}

pub fn check_page_count(pages: usize) -> Result<()> {
    if pages > MAX_PAGES {
        return Err(MediaError::TooLarge(format!(
            "it has over {MAX_PAGES} pages, which is the limit for one file"
        )));
    }
    Ok(())
}

pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    crate::panics::catch_panic(work)
        .unwrap_or_else(|| Err(MediaError::damaged("its decoder could make no sense of it")))
}

/// Harmless mistakes met in a file, each a sentence, each once.
#[derive(Debug, Default)]
pub struct Warnings(Mutex<Vec<String>>);

impl Warnings {
    const MOST: usize = 20;

    pub fn note(&self, slip: impl Into<String>) {
        let (mut slips, slip) =
            (self.0.lock().unwrap_or_else(PoisonError::into_inner), slip.into());
        if slips.len() < Self::MOST && !slips.contains(&slip) {
            slips.push(slip);
        }
    }

    pub fn findings(&self, file: &Path) -> Vec<Finding> {
        let mut slips = self.0.lock().unwrap_or_else(PoisonError::into_inner).clone();
        slips.sort();
        let fix = "The master is kept as it is. Look at it once, where it is served.";
        slips
            .into_iter()
            .map(|slip| Finding::warning(Code::MasterIrregular, file, slip).with_fix(fix))
            .collect()
    }
}
