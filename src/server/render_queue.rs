//! Who may render, and when. Small pictures have a lane of their own, so that a rush on full-size
//! ones holds up no thumbnail. Stored tiles never come here.

use std::sync::Arc;
use std::time::Duration;

use axum::body::Bytes;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::error::{HttpError, Result};

/// What a small picture needs at most.
const SMALL_BYTES: u64 = 48 << 20;
/// How long a request waits for its turn. The Commons uploader gives up after 45 seconds.
const PATIENCE: Duration = Duration::from_secs(20);

pub struct RenderQueue {
    small: Lane,
    large: Lane,
}

struct Lane {
    /// For those that wait, and those in work.
    places: Arc<Semaphore>,
    hands: Arc<Semaphore>,
    /// In kibibytes.
    memory: Arc<Semaphore>,
    all: (usize, usize),
}

/// The right to render one picture.
pub struct RenderPermit {
    _place: OwnedSemaphorePermit,
    _hand: OwnedSemaphorePermit,
    memory: OwnedSemaphorePermit,
}

/// An answer counts against the budget until its client has taken it.
struct Print {
    bytes: Vec<u8>,
    _memory: Option<OwnedSemaphorePermit>,
}

impl RenderQueue {
    pub fn new(budget: u64) -> Self {
        let cores = rayon::current_num_threads();
        let small = (SMALL_BYTES * cores as u64 * 2).min(budget / 4);
        Self {
            small: Lane::new(cores * 2, cores * 128, small),
            large: Lane::new(cores, cores * 8, budget - small),
        }
    }

    /// A picture that needs more than its lane has waits to be alone there.
    pub async fn turn(&self, bytes: u64) -> Result<RenderPermit> {
        let lane = if bytes <= SMALL_BYTES.min(self.small.all.1 as u64 * 1024) {
            &self.small
        } else {
            &self.large
        };
        let place = Arc::clone(&lane.places).try_acquire_owned().map_err(|_| HttpError::Busy)?;
        let wait = async {
            let hand = Arc::clone(&lane.hands).acquire_owned().await.ok()?;
            let memory = Arc::clone(&lane.memory)
                .acquire_many_owned((bytes / 1024).min(lane.all.1 as u64) as u32)
                .await
                .ok()?;
            Some(RenderPermit { _place: place, _hand: hand, memory })
        };
        tokio::time::timeout(PATIENCE, wait).await.ok().flatten().ok_or(HttpError::Busy)
    }

    /// How many pictures wait or are in work, and how many bytes are set aside.
    pub fn load(&self) -> (usize, usize) {
        let [small, large] = [&self.small, &self.large].map(|lane| {
            (
                lane.all.0 - lane.places.available_permits(),
                lane.all.1 - lane.memory.available_permits(),
            )
        });
        (small.0 + large.0, (small.1 + large.1) * 1024)
    }
}

impl Lane {
    fn new(hands: usize, places: usize, bytes: u64) -> Self {
        let (memory, semaphore) = ((bytes / 1024).min(u32::MAX.into()) as usize, |permits| {
            Arc::new(Semaphore::new(permits))
        });
        Self {
            places: semaphore(places),
            hands: semaphore(hands),
            memory: semaphore(memory),
            all: (places, memory),
        }
    }
}

impl RenderPermit {
    pub fn finish(mut self, mut bytes: Vec<u8>) -> Bytes {
        bytes.shrink_to_fit();
        let memory = self.memory.split((bytes.len() / 1024).min(self.memory.num_permits()));
        Bytes::from_owner(Print { bytes, _memory: memory })
    }
}

impl AsRef<[u8]> for Print {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn a_full_queue_turns_large_pictures_away_and_no_small_one() {
        let studio = RenderQueue::new(400 << 20);
        let first = studio.turn(1 << 40).await.unwrap();
        let mut waiting: Vec<_> =
            (1..studio.large.all.0).map(|_| Box::pin(studio.turn(100 << 20))).collect();
        assert!(waiting.iter_mut().all(|turn| turn.now_or_never().is_none()));
        assert!(matches!(studio.turn(100 << 20).await, Err(HttpError::Busy)));
        assert!(studio.turn(1 << 20).await.is_ok());

        waiting.clear();
        let answer = first.finish(vec![0; 2048]);
        assert_eq!(studio.load(), (0, 2048));
        drop(answer);
        assert_eq!(studio.load(), (0, 0));
    }
}
