//! Limits the memory that all images being decoded may use together.
//!
//! Before a thread decodes an image, it leases the bytes that it expects to need, and waits if
//! they are not free. The budget only keeps count: it allocates nothing.

#[cfg(test)]
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// A number of bytes that threads share by taking leases on it.
pub struct MemoryBudget {
    /// The most bytes that may be leased at once.
    total: u64,
    /// The bytes that are leased now.
    used: Mutex<u64>,
    /// Wakes the waiting threads when a lease is given back.
    freed: Condvar,
    /// Tells a test that a claim did not fit. It is set while `used` is locked.
    #[cfg(test)]
    has_been_short: AtomicBool,
}

/// A share of a [`MemoryBudget`], which is given back when it is dropped.
pub struct Lease<'a> {
    /// The budget that the bytes go back to.
    budget: &'a MemoryBudget,
    /// The size of the share.
    bytes: u64,
}

impl MemoryBudget {
    /// Creates a budget of `total` bytes, all of them free.
    pub fn new(total: u64) -> Self {
        Self {
            total,
            used: Mutex::new(0),
            freed: Condvar::new(),
            #[cfg(test)]
            has_been_short: AtomicBool::new(false),
        }
    }

    /// Waits until `bytes` are free, and leases them.
    ///
    /// A claim for more than the whole budget gets the whole budget, so its job runs alone.
    pub(super) fn lease(&self, bytes: u64) -> Lease<'_> {
        let bytes = bytes.min(self.total);

        let mut used = self.lock_used();
        while *used + bytes > self.total {
            #[cfg(test)]
            self.has_been_short.store(true, Ordering::SeqCst);

            used = self.freed.wait(used).unwrap_or_else(PoisonError::into_inner);
        }
        *used += bytes;

        Lease { budget: self, bytes }
    }

    /// Locks the count of leased bytes, even if another thread panicked while it had the lock.
    fn lock_used(&self) -> MutexGuard<'_, u64> {
        self.used.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        *self.budget.lock_used() -= self.bytes;
        self.budget.freed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    /// Leases `first` bytes out of 100, and checks that another thread's claim for `second` bytes
    /// waits until they are given back. That claim must then get `granted` bytes.
    fn assert_second_claim_waits(first: u64, second: u64, granted: u64) {
        let budget = MemoryBudget::new(100);

        thread::scope(|scope| {
            let first_lease = budget.lease(first);
            // The thread returns its lease, so whatever it takes stays counted.
            let claim = scope.spawn(|| budget.lease(second));
            while !budget.has_been_short.load(Ordering::SeqCst) && !claim.is_finished() {
                thread::yield_now();
            }

            // The claim has had the lock, and lets go of it only to wait or with its bytes taken.
            let used = *budget.lock_used();
            assert_eq!(used, first_lease.bytes, "the claim did not wait");
            assert!(!claim.is_finished(), "the claim did not wait");

            drop(first_lease);
            let _second_lease = claim.join().unwrap();
            assert_eq!(*budget.lock_used(), granted);
        });

        assert_eq!(*budget.lock_used(), 0);
    }

    #[test]
    fn a_claim_waits_until_enough_is_given_back() {
        assert_second_claim_waits(100, 1, 1);
        assert_second_claim_waits(60, 41, 41);
    }

    #[test]
    fn a_claim_for_more_than_the_budget_runs_alone() {
        assert_second_claim_waits(1, 500, 100);
        assert_second_claim_waits(500, 1, 1);
    }

    #[test]
    fn claims_that_fit_together_do_not_wait() {
        let budget = MemoryBudget::new(100);
        let _leases = [budget.lease(60), budget.lease(40)];
        assert_eq!(*budget.lock_used(), 100);
    }
}
