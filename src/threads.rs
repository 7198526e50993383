//! Threads for work that waits for a disk, a network or memory.
//!
//! The threads of rayon's pool must never wait, so such work gets threads of its own.

use std::convert::Infallible;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Runs `work` on each item, on up to `threads` threads, and returns the results in the items'
/// order.
///
/// After an error no further item is begun.
pub fn try_map<T: Sync, R: Send, E: Send>(
    items: &[T],
    threads: usize,
    work: impl Fn(&T) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    let next_index = AtomicUsize::new(0);
    let outcomes = Mutex::new(Vec::with_capacity(items.len()));

    run_on_threads(threads.min(items.len()), || {
        loop {
            let index = next_index.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { break };

            let outcome = work(item);
            if outcome.is_err() {
                next_index.fetch_max(items.len(), Ordering::Relaxed);
            }
            lock(&outcomes).push((index, outcome));
        }
    });

    let mut outcomes = outcomes.into_inner().unwrap_or_else(PoisonError::into_inner);
    outcomes.sort_unstable_by_key(|(index, _)| *index);
    outcomes.into_iter().map(|(_, outcome)| outcome).collect()
}

/// Runs `work` on each item, on up to `threads` threads, and returns the results in the items'
/// order.
pub fn map<T: Sync, R: Send>(items: &[T], threads: usize, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let Ok(results) = try_map(items, threads, |item| Ok::<_, Infallible>(work(item)));

    results
}

/// Runs `work` once on each of `threads` threads, of which the caller's is one, and waits for all.
pub fn run_on_threads(threads: usize, work: impl Fn() + Sync) {
    std::thread::scope(|scope| {
        for _ in 1..threads {
            scope.spawn(&work);
        }
        work();
    });
}

/// Locks a mutex, even if a thread has panicked while holding it.
///
/// Recto's mutexes guard values that are valid after every single change.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
