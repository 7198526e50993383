//! Reads the source files of a plan, and notices if one changes meanwhile.

use std::fs::File;
use std::io::Read;

use crate::cancel::{Cancel, Cancelled};
use crate::finding::{Code, Finding};
use crate::object::{Algorithm, Checksum, Digests};
use crate::plan::PlannedFile;
use crate::plan::stamp::Stamp;

/// Reads a source file for its SHA-256.
pub fn checksum(source: &PlannedFile, cancel: &Cancel) -> Result<Checksum, Finding> {
    Ok(read(source, &[], cancel, |_| Ok(()))?.sha256)
}

/// Reads a source file piece by piece into `sink`, and returns its checksums.
pub fn read(
    source: &PlannedFile,
    algorithms: &[Algorithm],
    cancel: &Cancel,
    mut sink: impl FnMut(&[u8]) -> Result<(), Finding>,
) -> Result<Digests, Finding> {
    let unreadable = |error| Finding::unreadable(&source.path, &error);
    let input: Box<dyn Read> = match &source.content {
        Some(content) => Box::new(content.as_bytes()),
        // A file that keeps growing must not fill the store.
        None => Box::new(File::open(&source.path).map_err(unreadable)?.take(source.size)),
    };

    Digests::of_stream(input, algorithms, unreadable, |piece| {
        // Nobody sees this finding, since all that comes of cancelled work is dropped.
        cancel.check().map_err(|cause: Cancelled| Finding::unreadable(&source.path, &cause))?;
        sink(piece)
    })
}

/// Fails if a source file is no longer as it was when it was planned.
pub fn check_unchanged(source: &PlannedFile) -> Result<(), Finding> {
    let Some(planned_stamp) = source.stamp else { return Ok(()) };

    let metadata =
        source.path.metadata().map_err(|error| Finding::unreadable(&source.path, &error))?;
    if Stamp::of(&metadata) == planned_stamp {
        return Ok(());
    }

    let error = Finding::error(
        Code::SourceChanged,
        &source.path,
        "The file changed while it was being packed.",
    );
    Err(error.with_fix("Wait until it is finished, and pack again."))
}
