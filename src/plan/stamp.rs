//! Tells whether a source file has changed, without reading it.

use std::fs::Metadata;
use std::time::{Duration, SystemTime};

use crate::store::{self, ChangeToken};

/// Tells one state of a source file from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp(pub ChangeToken);

impl Stamp {
    pub fn of(metadata: &Metadata) -> Self {
        Self(store::stamp(metadata))
    }

    /// Whether a further change would show. Some disks keep times only to two seconds.
    pub fn is_telling(metadata: &Metadata) -> bool {
        metadata.modified().is_ok_and(|time| {
            let is_coarse = time
                .duration_since(SystemTime::UNIX_EPOCH)
                .is_ok_and(|since| since.subsec_nanos() == 0);
            let grain = Duration::from_millis(if is_coarse { 2000 } else { 10 });
            time.elapsed().unwrap_or_else(|ahead| ahead.duration()) > grain
        })
    }
}
