//! A library that panics on a broken file must cost only that file, and show the user no trace.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};

/// None if `work` panics.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Option<T> {
    static AT_WORK: AtomicUsize = AtomicUsize::new(0);
    static QUIETEN: Once = Once::new();
    QUIETEN.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if cfg!(test) || AT_WORK.load(Ordering::SeqCst) == 0 {
                report(panic);
            }
        }));
    });
    AT_WORK.fetch_add(1, Ordering::SeqCst);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    AT_WORK.fetch_sub(1, Ordering::SeqCst);
    outcome.ok()
}
