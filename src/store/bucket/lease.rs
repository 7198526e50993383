//! A lock in a bucket: a file that its holder keeps writing anew. One that stays the same is a
//! killed run's, and may be taken. No two machines need agree on the time.

use std::io;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use object_store::{PutMode, UpdateVersion};

use super::{Client, unique};
use crate::store::{Result, StoreError};
use crate::threads::lock;

const RENEWAL: Duration = Duration::from_secs(2);
const EXPIRY: Duration = Duration::from_secs(12);
const POLL: Duration = Duration::from_millis(250);

pub struct Lease {
    grip: Arc<Grip>,
    keeper: Option<(Sender<()>, JoinHandle<()>)>,
}

struct Grip {
    client: Client,
    key: String,
    /// Begins all that this holder writes.
    name: String,
    /// The `ETag` of the last writing, and when that was sent.
    last: Mutex<(Option<String>, Instant)>,
}

impl Lease {
    pub fn take(client: &Client, key: String) -> Result<Self> {
        let grip = Arc::new(Grip {
            client: client.clone(),
            key,
            name: unique(),
            last: Mutex::new((None, Instant::now())),
        });
        let (mut mode, mut seen) = (Some(PutMode::Create), (Vec::new(), Instant::now()));
        while !mode.map_or(Ok(false), |mode| grip.write(mode))? {
            std::thread::sleep(POLL);
            mode = match client.get(&grip.key)? {
                None => Some(PutMode::Create),
                Some((held, _)) if held != seen.0 => {
                    seen = (held, Instant::now());
                    None
                }
                Some((held, meta)) => {
                    (seen.1.elapsed() > EXPIRY || grip.is_own(&held)).then(|| after(meta.e_tag))
                }
            };
        }
        let ((stop, stopped), kept) = (mpsc::channel(), Arc::clone(&grip));
        let keeper = std::thread::spawn(move || {
            while stopped.recv_timeout(RENEWAL) == Err(RecvTimeoutError::Timeout) {
                _ = kept.renew();
            }
        });
        Ok(Self { grip, keeper: Some((stop, keeper)) })
    }

    /// To be asked before each write that another holder's could cross.
    pub fn check(&self) -> Result<()> {
        let is_fresh = lock(&self.grip.last).1.elapsed() < EXPIRY / 2;
        if is_fresh || self.grip.renew()? {
            Ok(())
        } else {
            Err(StoreError::other("another run has taken the object over"))
        }
    }
}

impl Grip {
    /// False where another has the lease.
    fn write(&self, mode: PutMode) -> Result<bool> {
        let sent = Instant::now();
        match self.client.put(&self.key, format!("{} {}", self.name, unique()).into(), mode) {
            Ok(tag) => *lock(&self.last) = (tag, sent),
            Err(StoreError::Io(error))
                if matches!(
                    error.kind(),
                    io::ErrorKind::AlreadyExists | io::ErrorKind::NotFound
                ) =>
            {
                return Ok(false);
            }
            Err(error) => return Err(error),
        }
        Ok(true)
    }

    /// A writing may have arrived though its answer did not.
    fn renew(&self) -> Result<bool> {
        let tag = lock(&self.last).0.clone();
        Ok(self.write(after(tag))?
            || match self.client.get(&self.key)? {
                Some((held, meta)) if self.is_own(&held) => self.write(after(meta.e_tag))?,
                _ => false,
            })
    }

    fn is_own(&self, held: &[u8]) -> bool {
        held.starts_with(self.name.as_bytes())
    }
}

impl Drop for Lease {
    /// One that cannot be given back expires.
    fn drop(&mut self) {
        if let Some((stop, keeper)) = self.keeper.take() {
            drop(stop);
            _ = keeper.join();
        }
        _ = self.check().and_then(|()| self.grip.client.remove([self.grip.key.clone()]));
    }
}

fn after(e_tag: Option<String>) -> PutMode {
    PutMode::Update(UpdateVersion { e_tag, version: None })
}
