//! The errors and warnings that reading a master can give, and the limits on a master's size.

use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use crate::finding::{Code, Finding};
use crate::object::Size;

/// The greatest width or height of an image, in pixels.
pub const MAX_SIDE: u32 = 250_000;
/// The most pixels in an image that can be decoded a few rows at a time.
pub const MAX_PIXELS: u64 = 20_000_000_000;
/// The most pixels in an image that can only be decoded in one piece.
pub const MAX_WHOLE_PIXELS: u64 = 1_000_000_000;
/// The most pages in one file.
pub const MAX_PAGES: usize = 20_000;
/// The greatest size of a file whose decoder needs all of it in memory.
pub const MAX_LOADED_BYTES: u64 = 8 << 30;

/// The result of reading a master, or of making a derivative from it.
pub type Result<T, E = MediaError> = std::result::Result<T, E>;

/// Why a master cannot be used, or a derivative cannot be made from it.
///
/// The message is a sentence about the file, which the text in the variant completes.
#[derive(Clone, Debug, thiserror::Error)]
pub enum MediaError {
    /// The file breaks the rules of its format. The text is a clause, such as "it has no pages".
    #[error("The file is damaged: {0}.")]
    Damaged(String),
    /// The file uses something that Recto cannot decode. The text names that, such as "JPEGs of 12
    /// bits".
    #[error("Recto does not read {0}.")]
    Unsupported(String),
    /// The file is over one of Recto's limits. The text is a clause that states the limit.
    #[error("The file is too large: {0}.")]
    TooLarge(String),
    /// The file could not be read. The I/O error is shared so that this error can be cloned.
    #[error("{0}")]
    Read(Arc<io::Error>),
    /// A derivative could not be written. The text is the cause.
    #[error("Its service copy cannot be written: {0}.")]
    Write(String),
}

impl MediaError {
    /// Returns the error as a finding about `file`, with advice on what to do.
    pub fn finding(&self, file: &Path) -> Finding {
        let (code, fix) = match self {
            Self::Damaged(_) => {
                (Code::MasterDamaged, "Copy it again from the original, or digitize it again.")
            }
            Self::Unsupported(_) => {
                (Code::MasterUnsupported, "Save it as a TIFF of 8 or 16 bits, uncompressed or LZW.")
            }
            Self::TooLarge(_) if super::recording::Container::from_extension(file).is_some() => {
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

    /// Returns [`Self::Damaged`] for `cause`, without any full stop that a decoder's message has.
    pub(super) fn damaged(cause: impl std::fmt::Display) -> Self {
        Self::Damaged(cause.to_string().trim().trim_end_matches('.').to_owned())
    }

    /// Returns the error for data that ends too soon or makes no sense, where no more is known.
    pub(super) fn truncated() -> Self {
        Self::damaged("its data is cut short or overwritten")
    }

    /// Returns [`Self::Unsupported`] for `what`, which completes "Recto does not read".
    pub(super) fn unsupported(what: impl Into<String>) -> Self {
        Self::Unsupported(what.into())
    }

    /// Returns the error for a header that claims more pixels than the file's data could hold at
    /// any compression.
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

/// Returns the size that a header states, after checking that it is not empty, that no side is over
/// [`MAX_SIDE`], and that it has at most `max_pixels`.
pub fn checked_size(width: u64, height: u64, max_pixels: u64) -> Result<Size> {
    if width == 0 || height == 0 {
        return Err(MediaError::Damaged(format!("it claims a size of {width} x {height} pixels")));
    }
    if width.max(height) > MAX_SIDE.into() || width * height > max_pixels {
        return Err(MediaError::TooLarge(format!(
            "it claims {width} x {height} pixels, and the limit for its format is \
             {MAX_SIDE} a side and {} million in all",
            max_pixels / 1_000_000
        )));
    }

    Ok(Size::new(width as u32, height as u32))
}

/// Checks that a file has no more than [`MAX_PAGES`] pages.
pub fn check_page_count(pages: usize) -> Result<()> {
    if pages > MAX_PAGES {
        return Err(MediaError::TooLarge(format!(
            "it has over {MAX_PAGES} pages, which is the limit for one file"
        )));
    }
    Ok(())
}

/// Runs `work`, and turns a panic in it into an error that calls the file damaged. Decoders can
/// panic on data that they do not expect.
pub(super) fn catch_decoder_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    crate::panics::catch_panic(work)
        .unwrap_or_else(|| Err(MediaError::damaged("its decoder could make no sense of it")))
}

/// Collects warnings about the harmless mistakes in one file. Threads can share it.
#[derive(Debug, Default)]
pub struct Warnings(Mutex<Vec<String>>);

impl Warnings {
    /// The most warnings that are kept for one file.
    const MAX_COUNT: usize = 20;

    /// Adds a warning, which is a whole sentence about the file. It is dropped if it is there
    /// already, or if there are too many.
    pub fn add(&self, warning: impl Into<String>) {
        let mut warnings = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let warning = warning.into();

        if warnings.len() < Self::MAX_COUNT && !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// Returns the warnings as findings about `file`. They are sorted, so that their order does not
    /// depend on which thread came first.
    pub fn findings(&self, file: &Path) -> Vec<Finding> {
        let mut warnings = self.0.lock().unwrap_or_else(PoisonError::into_inner).clone();
        warnings.sort();

        let fix = "The master is kept as it is. Look at it once, where it is served.";
        warnings
            .into_iter()
            .map(|warning| Finding::warning(Code::MasterIrregular, file, warning).with_fix(fix))
            .collect()
    }
}
