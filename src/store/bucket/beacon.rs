//! The beacon: one meta file that every writer rewrites, so that readers need watch no other.
//!
//! A reader counts *generations*. A new one begins whenever what was read earlier may be stale.
//! Whatever is cached is labelled with its generation, and is used only during that generation.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use object_store::PutMode;

use super::client::Client;
use super::keys::{meta_key, unique_token};
use crate::store::{ChangeToken, Result, StoreError};
use crate::threads::lock;

/// How long a reader goes without reading the beacon again.
pub const CHECK_INTERVAL: Duration = Duration::from_secs(1);

/// The name of the beacon's meta file.
const BEACON_FILE: &str = "changed";
/// The longest that a generation lasts. So long can a change go unseen that did not touch the
/// beacon, because it was made by hand or by a run that was killed.
const MAX_GENERATION_AGE: Duration = Duration::from_mins(1);

/// Tells all readers that the store has changed, by giving the beacon new content.
pub fn announce_change(client: &Client) -> Result<()> {
    client.put(&meta_key(BEACON_FILE), unique_token().into(), PutMode::Overwrite)?;
    Ok(())
}

/// Reads the beacon on behalf of all threads, and counts the generations.
#[derive(Default)]
pub struct BeaconWatcher {
    /// What is known from the last check, if there has been one.
    last_check: Mutex<Option<BeaconCheck>>,
    /// Locked by the one thread that is checking the beacon, while the others wait.
    checking: Mutex<()>,
}

impl BeaconWatcher {
    /// Returns the current generation, and checks the beacon first if that is due.
    pub fn generation(&self, client: &Client) -> Result<u64> {
        if let Some(generation) = self.known_generation() {
            return Ok(generation);
        }

        let waiting_since = Instant::now();
        let _checking = lock(&self.checking);
        if let Some(generation) = self.known_generation() {
            return Ok(generation);
        }

        // The thread before this one has failed slowly, and each that waited would take as long.
        if waiting_since.elapsed() > CHECK_INTERVAL / 4 {
            return Err(StoreError::Unreachable("the bucket does not answer".to_owned()));
        }
        self.check(client)
    }

    /// Returns the current generation without a request, or `None` if a check is due.
    pub fn known_generation(&self) -> Option<u64> {
        let check = (*lock(&self.last_check))?;
        if check.checked_at.elapsed() < CHECK_INTERVAL { Some(check.generation) } else { None }
    }

    /// Returns the generation of the last check, however long ago that was.
    pub fn last_generation(&self) -> Option<u64> {
        lock(&self.last_check).map(|check| check.generation)
    }

    /// Reads the beacon now, and returns the current generation.
    pub fn check(&self, client: &Client) -> Result<u64> {
        let checked_at = Instant::now();
        let content = client.get(&meta_key(BEACON_FILE))?.map(|(bytes, _)| bytes);
        let beacon = ChangeToken::of(&content);

        let mut last_check = lock(&self.last_check);
        let check = match *last_check {
            Some(last)
                if last.beacon == beacon
                    && last.generation_began.elapsed() < MAX_GENERATION_AGE =>
            {
                BeaconCheck { checked_at: checked_at.max(last.checked_at), ..last }
            }
            last => BeaconCheck {
                beacon,
                checked_at,
                generation: last.map_or(0, |last| last.generation + 1),
                generation_began: checked_at,
            },
        };

        *last_check = Some(check);
        Ok(check.generation)
    }
}

/// The outcome of reading the beacon.
#[derive(Clone, Copy)]
struct BeaconCheck {
    /// The hash of the beacon's content.
    beacon: ChangeToken,
    /// When the request was sent.
    checked_at: Instant,
    /// The number of the current generation, from 0.
    generation: u64,
    /// When the current generation began.
    generation_began: Instant,
}
