//! Decides which panics the user sees.
//!
//! A decoder that panics on a damaged file is caught, and the file gets an ordinary error. The user
//! should see no trace of that. So a panic is printed only once it is known to have ended the
//! command.

use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex};

use super::output::say;
use crate::threads::lock;

/// How many of the latest panics are kept. One that crosses threads is raised again in each.
const MAX_KEPT: usize = 3;

/// Runs a command, and prints the latest panics only if the command ends in one.
pub fn report_only_fatal_panics<T>(command: impl FnOnce() -> T) -> T {
    let latest = Arc::new(Mutex::new(VecDeque::new()));
    let latest_in_hook = Arc::clone(&latest);

    panic::set_hook(Box::new(move |panic| {
        let mut latest = lock(&latest_in_hook);
        if latest.len() == MAX_KEPT {
            latest.pop_front();
        }
        latest.push_back(panic.to_string());
    }));

    panic::catch_unwind(AssertUnwindSafe(command)).unwrap_or_else(|payload| {
        lock(&latest).iter().for_each(say);
        panic::resume_unwind(payload)
    })
}

/// Sends every further panic to the server's log. There a panic ends only one request, and must not
/// go unseen.
pub fn log_panics() {
    panic::set_hook(Box::new(|panic| tracing::error!("{panic}")));
}
