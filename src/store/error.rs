//! Why a call to the store failed, and why something in the store could not be loaded.

use std::io;

use crate::finding::Finding;

/// The result of a call to the store.
pub type Result<T, E = StoreError> = std::result::Result<T, E>;

/// Why a call to the store failed.
///
/// It converts to an [`io::Error`] and back without losing its variant, so it can pass through
/// [`io::Read`] and through other libraries.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    /// The store as a whole is out of reach, for the given cause. This tells nothing about any
    /// package in it.
    #[error("{0}")]
    Unreachable(String),
    /// The package was replaced while it was being read.
    #[error("stale network file handle")]
    Replaced,
    /// Any other failure, such as a missing file or a full disk.
    #[error(transparent)]
    Io(io::Error),
}

/// Why a package, or the site's settings, could not be loaded. Each variant holds the finding that
/// tells the user.
#[derive(Debug)]
pub enum LoadError {
    /// The store is out of reach. This tells nothing about what was asked for.
    Unreachable(Finding),
    /// What was asked for is damaged: a file is missing, unreadable or invalid.
    Broken(Finding),
    /// The folder is no package of Recto's, or has a newer format than this version reads.
    Unsupported(Finding),
}

/// An error that may mean no more than that a file is not there.
pub trait MaybeNotFound {
    /// Returns whether the file, or a folder above it, does not exist.
    fn is_not_found(&self) -> bool;
}

/// Turns the error for a file that does not exist into `None`, and passes other errors on.
pub fn if_found<T, E: MaybeNotFound>(outcome: Result<T, E>) -> Result<Option<T>, E> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(error) if error.is_not_found() => Ok(None),
        Err(error) => Err(error),
    }
}

impl StoreError {
    /// Returns the [`Unreachable`](Self::Unreachable) or [`Replaced`](Self::Replaced) that an I/O
    /// error carries, or `None` for an ordinary I/O error.
    ///
    /// The operating system's errors for a network that is down and for a stale handle on a network
    /// drive count too. Where the error is owned, `StoreError::from` is simpler.
    pub fn carried_by(error: &io::Error) -> Option<Self> {
        let payload = error.get_ref().and_then(|payload| payload.downcast_ref::<Self>());

        match (payload, error.kind()) {
            (Some(Self::Unreachable(_)), _) | (_, io::ErrorKind::NetworkDown) => {
                Some(Self::Unreachable(error.to_string()))
            }
            (Some(Self::Replaced), _) | (_, io::ErrorKind::StaleNetworkFileHandle) => {
                Some(Self::Replaced)
            }
            _ => None,
        }
    }

    /// Makes an [`Io`](Self::Io) error that has only a message.
    pub fn other(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Io(io::Error::other(cause))
    }

    /// Makes the error for a file that does not exist.
    pub(super) fn not_found() -> Self {
        Self::Io(io::ErrorKind::NotFound.into())
    }
}

impl From<io::Error> for StoreError {
    fn from(error: io::Error) -> Self {
        Self::carried_by(&error).unwrap_or(Self::Io(error))
    }
}

impl From<StoreError> for io::Error {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Io(error) => error,
            StoreError::Unreachable(_) | StoreError::Replaced => Self::other(error),
        }
    }
}

impl From<LoadError> for Finding {
    fn from(error: LoadError) -> Self {
        match error {
            LoadError::Unreachable(finding)
            | LoadError::Broken(finding)
            | LoadError::Unsupported(finding) => finding,
        }
    }
}

impl MaybeNotFound for io::Error {
    fn is_not_found(&self) -> bool {
        matches!(self.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
    }
}

impl MaybeNotFound for StoreError {
    fn is_not_found(&self) -> bool {
        matches!(self, Self::Io(error) if error.is_not_found())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn through_io_error(error: StoreError) -> StoreError {
        io::Error::from(error).into()
    }

    #[test]
    fn each_variant_survives_a_trip_through_an_io_error() {
        let unreachable = through_io_error(StoreError::Unreachable("no answer".to_owned()));

        assert!(matches!(unreachable, StoreError::Unreachable(cause) if cause == "no answer"));
        assert!(matches!(through_io_error(StoreError::Replaced), StoreError::Replaced));
        assert!(through_io_error(StoreError::not_found()).is_not_found());
    }

    #[test]
    fn the_network_errors_of_the_operating_system_are_recognized() {
        let down = io::Error::from(io::ErrorKind::NetworkDown);
        let stale = io::Error::from(io::ErrorKind::StaleNetworkFileHandle);

        assert!(matches!(down.into(), StoreError::Unreachable(_)));
        assert!(matches!(stale.into(), StoreError::Replaced));
    }
}
