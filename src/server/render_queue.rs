//! The limit on how many images are rendered at once, and on the memory that they take.
//!
//! Small images have a lane to themselves, so that a rush on full-size ones holds up no thumbnail.
//! Stored tiles need no rendering, and never come here.

use std::sync::Arc;
use std::time::Duration;

use axum::body::Bytes;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::error::{HttpError, Result};

/// The most memory that an image in the small lane may need.
const MAX_SMALL_BYTES: u64 = 48 << 20;

/// How long a request waits for its turn. The Commons uploader gives up after 45 seconds.
const MAX_WAIT: Duration = Duration::from_secs(20);

/// The unit in which memory is counted. A semaphore gives out at most `u32::MAX` permits at a time,
/// which is too few to count bytes.
const KIB: usize = 1024;

/// The queue in which requests wait for their turn to render.
pub struct RenderQueue {
    small: Lane,
    large: Lane,
}

/// The right to render one image. Dropping it lets the next request in.
pub struct RenderPermit {
    _queue_slot: OwnedSemaphorePermit,
    _worker: OwnedSemaphorePermit,
    memory: OwnedSemaphorePermit,
}

/// How busy the queue is.
#[derive(Debug, PartialEq, Eq)]
pub struct Load {
    /// How many images wait or are being rendered.
    pub renders: usize,
    /// How much memory is set aside for rendering, and for responses that are still being sent.
    pub bytes: usize,
}

/// The queue for images of one class of size.
struct Lane {
    /// A permit for each request that waits or is being rendered.
    queue_slots: Arc<Semaphore>,
    /// A permit for each request that is being rendered.
    workers: Arc<Semaphore>,
    /// A permit for each kibibyte of the lane's memory.
    memory: Arc<Semaphore>,
    total_slots: usize,
    total_kib: usize,
}

/// A rendered image, which counts against its lane's memory until the client has read it.
struct RenderedImage {
    bytes: Vec<u8>,
    _memory: Option<OwnedSemaphorePermit>,
}

impl RenderQueue {
    /// Makes a queue whose images take at most `budget` bytes together.
    pub fn new(budget: u64) -> Self {
        let cores = rayon::current_num_threads();
        let small_workers = cores * 2;
        let small_budget = (MAX_SMALL_BYTES * small_workers as u64).min(budget / 4);

        Self {
            small: Lane::new(small_workers, cores * 128, small_budget),
            large: Lane::new(cores, cores * 8, budget - small_budget),
        }
    }

    /// Waits for the right to render an image that needs `bytes` of memory. It fails as busy if the
    /// queue is full, or the wait is too long.
    ///
    /// An image that needs more memory than its lane has waits until it is alone there.
    pub async fn acquire(&self, bytes: u64) -> Result<RenderPermit> {
        let small_limit = MAX_SMALL_BYTES.min(self.small.total_kib as u64 * KIB as u64);
        let lane = if bytes <= small_limit { &self.small } else { &self.large };

        let permit = tokio::time::timeout(MAX_WAIT, lane.acquire(bytes)).await;
        permit.ok().flatten().ok_or(HttpError::Busy)
    }

    /// Returns how busy both lanes are together.
    pub fn load(&self) -> Load {
        let mut load = Load { renders: 0, bytes: 0 };

        for lane in [&self.small, &self.large] {
            load.renders += lane.total_slots - lane.queue_slots.available_permits();
            load.bytes += (lane.total_kib - lane.memory.available_permits()) * KIB;
        }

        load
    }
}

impl RenderPermit {
    /// Ends the rendering, and returns its result as a response's body. As much memory as the body
    /// takes stays set aside until the body is dropped.
    pub fn finish(mut self, mut bytes: Vec<u8>) -> Bytes {
        bytes.shrink_to_fit();

        let kept_kib = (bytes.len() / KIB).min(self.memory.num_permits());
        Bytes::from_owner(RenderedImage { bytes, _memory: self.memory.split(kept_kib) })
    }
}

impl Lane {
    fn new(workers: usize, queue_slots: usize, budget: u64) -> Self {
        let total_kib = (budget / KIB as u64).min(u32::MAX.into()) as usize;

        Self {
            queue_slots: Arc::new(Semaphore::new(queue_slots)),
            workers: Arc::new(Semaphore::new(workers)),
            memory: Arc::new(Semaphore::new(total_kib)),
            total_slots: queue_slots,
            total_kib,
        }
    }

    /// Joins the queue, and waits for a worker and then for memory. Returns `None` at once if the
    /// queue is full.
    async fn acquire(&self, bytes: u64) -> Option<RenderPermit> {
        let kib = (bytes / KIB as u64).min(self.total_kib as u64) as u32;

        let queue_slot = Arc::clone(&self.queue_slots).try_acquire_owned().ok()?;
        let worker = Arc::clone(&self.workers).acquire_owned().await.ok()?;
        let memory = Arc::clone(&self.memory).acquire_many_owned(kib).await.ok()?;

        Some(RenderPermit { _queue_slot: queue_slot, _worker: worker, memory })
    }
}

impl AsRef<[u8]> for RenderedImage {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn a_full_queue_turns_large_images_away_and_no_small_one() {
        let queue = RenderQueue::new(400 << 20);

        // The first image takes all the large lane's memory, and the others fill its queue.
        let first = queue.acquire(1 << 40).await.unwrap();
        let mut waiting: Vec<_> =
            (1..queue.large.total_slots).map(|_| Box::pin(queue.acquire(100 << 20))).collect();
        assert!(waiting.iter_mut().all(|request| request.now_or_never().is_none()));

        assert!(matches!(queue.acquire(100 << 20).await, Err(HttpError::Busy)));
        assert!(queue.acquire(1 << 20).await.is_ok());

        waiting.clear();
        let body = first.finish(vec![0; 2048]);
        assert_eq!(queue.load(), Load { renders: 0, bytes: 2048 });

        drop(body);
        assert_eq!(queue.load(), Load { renders: 0, bytes: 0 });
    }
}
