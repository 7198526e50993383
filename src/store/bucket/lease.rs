//! A lock in a bucket: a file that its holder keeps rewriting.
//!
//! A lease whose file stays the same for a while belongs to a killed run, and may be taken over.
//! Each run measures that on its own clock, so no two machines need agree on the time.

use std::io::ErrorKind;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use object_store::{PutMode, UpdateVersion};

use super::client::Client;
use super::keys::unique_token;
use crate::store::{Result, StoreError};
use crate::threads::lock;

/// How often the holder rewrites the lease's file.
const RENEWAL_INTERVAL: Duration = Duration::from_secs(2);
/// How long the file must stay the same before another run may take the lease over.
const EXPIRY: Duration = Duration::from_secs(12);
/// How often a run that waits for a lease reads its file.
const POLL_INTERVAL: Duration = Duration::from_millis(250);

/// A lease that this run holds. A thread renews it until it is dropped.
pub struct Lease {
    /// The lease's file, which is shared with the renewing thread.
    file: Arc<LeaseFile>,
    /// The renewing thread. It is `None` only while the lease is being dropped.
    renewer: Option<Renewer>,
}

impl Lease {
    /// Takes the lease whose file is at `key`, after waiting until it is released or has expired.
    pub fn take(client: &Client, key: String) -> Result<Self> {
        let file = Arc::new(LeaseFile {
            client: client.clone(),
            key,
            holder: unique_token(),
            last_write: Mutex::new(LastWrite { etag: None, sent_at: Instant::now() }),
        });
        file.acquire()?;

        let renewer = Renewer::start(Arc::clone(&file));
        Ok(Self { file, renewer: Some(renewer) })
    }

    /// Fails if this run no longer holds the lease.
    ///
    /// Call it before each write that could conflict with another holder's. It sends a request only
    /// if renewals have fallen behind.
    pub fn check(&self) -> Result<()> {
        let since_renewal = lock(&self.file.last_write).sent_at.elapsed();
        if since_renewal < EXPIRY / 2 {
            return Ok(());
        }

        let is_renewed = self.file.renew()?;
        if is_renewed {
            Ok(())
        } else {
            Err(StoreError::other("another run has taken the object over"))
        }
    }

    /// Removes the lease's file, unless another run has taken it over.
    fn release(&self) -> Result<()> {
        self.check()?;
        self.file.client.remove([self.file.key.clone()])
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if let Some(renewer) = self.renewer.take() {
            renewer.stop();
        }

        // A lease that cannot be released expires.
        _ = self.release();
    }
}

/// A lease's file in the bucket, as one run reads and writes it.
struct LeaseFile {
    /// The client through which the file is read and written.
    client: Client,
    /// The file's key.
    key: String,
    /// The token that identifies this run. All that it writes to the file begins with it.
    holder: String,
    /// This run's last successful write.
    last_write: Mutex<LastWrite>,
}

/// A successful write of a lease's file.
struct LastWrite {
    /// The `ETag` that it gave the file.
    etag: Option<String>,
    /// When the request was sent.
    sent_at: Instant,
}

impl LeaseFile {
    /// Waits until the file is missing or has expired, and then writes it.
    fn acquire(&self) -> Result<()> {
        let mut last_content = Vec::new();
        let mut unchanged_since = Instant::now();
        let mut is_acquired = self.try_write(PutMode::Create)?;

        while !is_acquired {
            thread::sleep(POLL_INTERVAL);

            let Some((content, metadata)) = self.client.get(&self.key)? else {
                is_acquired = self.try_write(PutMode::Create)?;
                continue;
            };
            if content != last_content {
                last_content = content;
                unchanged_since = Instant::now();
            } else if unchanged_since.elapsed() > EXPIRY || self.is_ours(&content) {
                is_acquired = self.try_write(if_unchanged(metadata.e_tag))?;
            }
        }
        Ok(())
    }

    /// Rewrites the file, and returns whether this run still holds the lease.
    fn renew(&self) -> Result<bool> {
        let last_etag = lock(&self.last_write).etag.clone();
        let is_renewed = self.try_write(if_unchanged(last_etag))?;
        if is_renewed {
            return Ok(true);
        }

        // An earlier write of this run may have arrived although its response did not.
        match self.client.get(&self.key)? {
            Some((content, metadata)) if self.is_ours(&content) => {
                self.try_write(if_unchanged(metadata.e_tag))
            }
            _ => Ok(false),
        }
    }

    /// Writes new content on the condition that `mode` sets, and returns whether that held.
    fn try_write(&self, mode: PutMode) -> Result<bool> {
        let sent_at = Instant::now();
        let content = format!("{} {}", self.holder, unique_token());

        match self.client.put(&self.key, content.into(), mode) {
            Ok(etag) => {
                *lock(&self.last_write) = LastWrite { etag, sent_at };
                Ok(true)
            }
            Err(StoreError::Io(error))
                if matches!(error.kind(), ErrorKind::AlreadyExists | ErrorKind::NotFound) =>
            {
                Ok(false)
            }
            Err(error) => Err(error),
        }
    }

    /// Returns whether this run wrote the given content of the file.
    fn is_ours(&self, content: &[u8]) -> bool {
        content.starts_with(self.holder.as_bytes())
    }
}

/// The thread that renews a lease.
struct Renewer {
    /// A channel on which nothing is sent. Dropping it tells the thread to stop.
    stop_signal: Sender<()>,
    /// The thread itself.
    thread: JoinHandle<()>,
}

impl Renewer {
    /// Starts a thread that rewrites the file at every renewal interval.
    fn start(file: Arc<LeaseFile>) -> Self {
        let (stop_signal, stopped) = mpsc::channel();

        let thread = thread::spawn(move || {
            while stopped.recv_timeout(RENEWAL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                // If renewals keep failing, `Lease::check` reports it.
                _ = file.renew();
            }
        });
        Self { stop_signal, thread }
    }

    /// Stops the thread, and waits until it has ended.
    fn stop(self) {
        drop(self.stop_signal);
        _ = self.thread.join();
    }
}

/// Returns the mode for a write that succeeds only if the file still has the given `ETag`.
fn if_unchanged(etag: Option<String>) -> PutMode {
    PutMode::Update(UpdateVersion { e_tag: etag, version: None })
}
