//! Tells whether a source file has changed, without reading it.

use std::fs::Metadata;
use std::time::{Duration, SystemTime};

use crate::store::{self, ChangeToken};

/// The state of a source file, by its size and its times. It differs once the file has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp(pub ChangeToken);

impl Stamp {
    /// Returns the stamp of a file as it is now.
    pub fn of(metadata: &Metadata) -> Self {
        Self(store::file_change_token(metadata))
    }

    /// Whether a further change to the file would give it another stamp.
    ///
    /// That is not so for a file that was written a moment ago, since some disks keep times only to
    /// two seconds.
    pub fn is_reliable(metadata: &Metadata) -> bool {
        let Ok(modified) = metadata.modified() else { return false };

        let since_epoch = modified.duration_since(SystemTime::UNIX_EPOCH);
        let is_coarse = since_epoch.is_ok_and(|time| time.subsec_nanos() == 0);
        let precision = Duration::from_millis(if is_coarse { 2000 } else { 10 });

        // A file server's clock may be ahead of ours.
        let age = modified.elapsed().unwrap_or_else(|ahead| ahead.duration());
        age > precision
    }
}
