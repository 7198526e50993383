//! Catches panics, so that a decoder that panics on a broken file costs only that file.

use std::panic::{self, AssertUnwindSafe};

/// Runs `work` and returns its result, or `None` if it panics.
///
/// Whether the panic is printed is for the program to decide, with its panic hook.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Option<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).ok()
}
