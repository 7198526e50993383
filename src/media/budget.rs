//! A cap on the memory that pictures in work hold between them.

use std::sync::{Condvar, Mutex, PoisonError};

pub struct MemoryBudget {
    total: u64,
    used: Mutex<u64>,
    freed: Condvar,
}

/// A share of a budget, given back when it is dropped.
pub struct Lease<'a> {
    budget: &'a MemoryBudget,
    bytes: u64,
}

impl MemoryBudget {
    pub fn new(total: u64) -> Self {
        Self { total, used: Mutex::new(0), freed: Condvar::new() }
    }

    /// Waits until `bytes` are free. A job larger than the budget waits to run alone.
    pub(super) fn lease(&self, bytes: u64) -> Lease<'_> {
        let bytes = bytes.min(self.total);
        let used = self.used.lock().unwrap_or_else(PoisonError::into_inner);
        let wait = self.freed.wait_while(used, |used| *used + bytes > self.total);
        *wait.unwrap_or_else(PoisonError::into_inner) += bytes;
        Lease { budget: self, bytes }
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        *self.budget.used.lock().unwrap_or_else(PoisonError::into_inner) -= self.bytes;
        self.budget.freed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

    use super::*;

    #[test]
    fn jobs_that_do_not_fit_together_run_in_turn() {
        let (budget, held, peak) = (MemoryBudget::new(100), AtomicU64::new(0), AtomicU64::new(0));
        std::thread::scope(|scope| {
            for bytes in [60, 60, 500, 60] {
                let (budget, held, peak) = (&budget, &held, &peak);
                scope.spawn(move || {
                    let _lease = budget.lease(bytes);
                    peak.fetch_max(held.fetch_add(1, SeqCst) + 1, SeqCst);
                    std::thread::yield_now();
                    held.fetch_sub(1, SeqCst);
                });
            }
        });
        assert_eq!(peak.into_inner(), 1);
    }
}
