//! A store in an S3 bucket. It has the same files as one in a folder.
//!
//! S3 has no rename. A new package is not there until its METS is, which goes up last. The changed
//! files of a later version go to a place of their own, and one write of the package's *head* then
//! points readers at them. After that they are copied into place.

mod client;
mod lease;
mod writing;

use std::collections::{BTreeMap, HashMap};

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use client::Client;
pub use client::Remote;
use object_store::{ObjectMeta, PutMode};
use quick_cache::sync::Cache;
use serde::{Deserialize, Serialize};

use super::{
    Backend, Blob, ChangeToken, Durability, Lock, META_FOLDER, METS, Result, StoreError,
    StoredFile, WITHDRAWALS, if_found,
};
use crate::object::ObjectId;
use crate::threads::{self, lock};

const HEADS: &str = "heads";
/// Every writer gives this file new content, so that a reader need watch no other.
const BEACON: &str = "changed";
/// How long a reader goes without a look at it.
const TRUST: Duration = Duration::from_secs(1);
/// How long a change may go unseen that was made by hand, or by a run that was killed.
const PATIENCE: Duration = Duration::from_mins(1);

pub struct Bucket {
    client: Client,
    watch: Mutex<Option<Watch>>,
    /// Held by the one who looks at the beacon for all.
    looking: Mutex<()>,
    /// Each with the era in which it was read.
    packages: Cache<ObjectId, (u64, Arc<Package>)>,
    own: Cache<String, (u64, Option<Vec<u8>>)>,
    /// For the packages whose version a listing does not tell: how they were listed, and their version.
    listed: Mutex<HashMap<ObjectId, (ChangeToken, ChangeToken)>>,
}

#[derive(Clone, Copy)]
struct Watch {
    beacon: ChangeToken,
    looked: Instant,
    /// Counts up whenever what was read before may be stale.
    era: u64,
    began: Instant,
}

#[derive(Default, Serialize, Deserialize)]
struct Head {
    /// Another for each writing.
    mark: String,
    /// By its path in the package, the key of each file that is not in its place yet.
    moved: BTreeMap<String, String>,
    /// The paths of files that only the version before had.
    gone: Vec<String>,
}

struct Package {
    head: Head,
    version: ChangeToken,
}

impl Bucket {
    pub fn new(place: &str) -> Result<Self, (String, &'static str)> {
        let (watch, looking, listed) = <_>::default();
        Ok(Self {
            client: Client::new(place)?,
            watch,
            looking,
            listed,
            packages: Cache::new(20_000),
            own: Cache::new(200),
        })
    }

    fn known_era(&self) -> Option<u64> {
        lock(&self.watch).filter(|watch| watch.looked.elapsed() < TRUST).map(|watch| watch.era)
    }

    fn era(&self) -> Result<u64> {
        if let Some(era) = self.known_era() {
            return Ok(era);
        }
        let (asked, _turn) = (Instant::now(), lock(&self.looking));
        match self.known_era() {
            Some(era) => Ok(era),
            // Whoever had the turn has failed, and each who waited would take as long again.
            None if asked.elapsed() > TRUST / 4 => {
                Err(StoreError::Unreachable("the bucket does not answer".to_owned()))
            }
            None => self.look(),
        }
    }

    fn look(&self) -> Result<u64> {
        let looked = Instant::now();
        let beacon = ChangeToken::of(&self.read_meta(BEACON)?);
        let mut watch = lock(&self.watch);
        let next = match *watch {
            Some(last) if last.beacon == beacon && last.began.elapsed() < PATIENCE => {
                Watch { looked: looked.max(last.looked), ..last }
            }
            last => {
                Watch { beacon, looked, era: last.map_or(0, |last| last.era + 1), began: looked }
            }
        };
        Ok(watch.insert(next).era)
    }

    fn fetch(&self, id: &ObjectId) -> Result<Option<Arc<Package>>> {
        let era = lock(&self.watch).map_or(u64::MAX, |watch| watch.era);
        let (head, head_tag) = read_head(&self.client, id)?.unzip();
        let head = head.unwrap_or_default();
        let mets = if head.moved.is_empty() {
            self.client.head(&key(id, METS))?.map(|mets| mets.e_tag)
        } else {
            Some(None)
        };
        let Some(mets_tag) = mets else {
            self.packages.remove(id);
            return Ok(None);
        };
        let withdrawal = self.client.head(&own_key(WITHDRAWALS, id))?.and_then(|mark| mark.e_tag);
        let package = Arc::new(Package {
            head,
            version: version(head_tag.unwrap_or(mets_tag).as_ref(), withdrawal.as_ref()),
        });
        self.packages.insert(id.clone(), (era, Arc::clone(&package)));
        Ok(Some(package))
    }

    fn recent(&self, id: &ObjectId) -> Result<Option<Arc<Package>>> {
        let era = self.era()?;
        match self.packages.get(id) {
            Some((known, package)) if known == era => Ok(Some(package)),
            _ => self.fetch(id),
        }
    }

    /// A file that was moved may have gone to its place since the head was read.
    fn at<T>(&self, id: &ObjectId, path: &str, get: impl Fn(&str) -> Result<T>) -> Result<T> {
        let moved = self.recent(id)?.and_then(|package| package.head.moved.get(path).cloned());
        let there = moved.map_or(Ok(None), |key| if_found(get(&key)))?;
        there.map_or_else(|| get(&key(id, path)), Ok)
    }

    fn own_list(&self, folder: &str) -> Result<HashMap<ObjectId, ObjectMeta>> {
        let all = self.client.list(&format!("{META_FOLDER}/{folder}"))?;
        Ok(all
            .into_iter()
            .filter_map(|(name, meta)| Some((ObjectId::parse(&name)?, meta)))
            .collect())
    }
}

impl Backend for Bucket {
    fn ids(&self) -> Result<Vec<ObjectId>> {
        Ok(self.change_tokens()?.into_iter().map(|(id, _)| id).collect())
    }

    fn change_tokens(&self) -> Result<Vec<(ObjectId, ChangeToken)>> {
        let (heads, withdrawals) = (self.own_list(HEADS)?, self.own_list(WITHDRAWALS)?);
        let ids: Vec<ObjectId> =
            self.client.folders()?.iter().filter_map(|name| ObjectId::parse(name)).collect();
        let of = |id: &ObjectId| {
            let (head, withdrawal) = (heads.get(id), withdrawals.get(id));
            if let Some(head) = head.filter(|head| head.e_tag.is_some()) {
                return Ok(Some(version(
                    head.e_tag.as_ref(),
                    withdrawal.and_then(|mark| mark.e_tag.as_ref()),
                )));
            }
            // It was copied in by hand or is still going up, or this server lists no tags.
            let listing = ChangeToken::of(&[head, withdrawal].map(|meta| meta.map(listed_version)));
            if let Some((_, version)) =
                lock(&self.listed).get(id).filter(|(known, _)| *known == listing)
            {
                return Ok(Some(*version));
            }
            let version = self.change_token(id)?;
            lock(&self.listed).extend(version.map(|version| (id.clone(), (listing, version))));
            Ok::<_, StoreError>(version)
        };
        let versions = threads::try_map(&ids, 16, of)?;
        Ok(ids.into_iter().zip(versions).filter_map(|(id, version)| Some((id, version?))).collect())
    }

    fn change_token(&self, id: &ObjectId) -> Result<Option<ChangeToken>> {
        Ok(self.fetch(id)?.map(|package| package.version))
    }

    fn recent_change_token(&self, id: &ObjectId) -> Result<Option<ChangeToken>> {
        Ok(self.recent(id)?.map(|package| package.version))
    }

    fn known_change_token(&self, id: &ObjectId) -> Option<ChangeToken> {
        let (era, package) = self.packages.get(id)?;
        (Some(era) == self.known_era()).then_some(package.version)
    }

    fn settle(&self) {
        std::thread::sleep(TRUST);
    }

    fn store_change_token(&self) -> Result<Option<ChangeToken>> {
        Ok(Some(ChangeToken(self.look()?)))
    }

    fn has(&self, id: &ObjectId) -> Result<bool> {
        Ok(self.fetch(id)?.is_some()
            || (read_head(&self.client, id)?.is_some() && !self.files(id)?.is_empty()))
    }

    fn files(&self, id: &ObjectId) -> Result<Vec<StoredFile>> {
        let head = read_head(&self.client, id)?.unwrap_or_default().0;
        let mut all: BTreeMap<String, ObjectMeta> =
            self.client.list(id.as_str())?.into_iter().collect();
        head.gone.iter().for_each(|path| _ = all.remove(path));
        for (path, key) in head.moved {
            all.extend(self.client.head(&key)?.map(|meta| (path, meta)));
        }
        let held = |(path, meta): (String, ObjectMeta)| StoredFile {
            path,
            size: meta.size,
            change_token: listed_version(&meta),
            is_plain: true,
        };
        Ok(all.into_iter().map(held).collect())
    }

    fn open(&self, id: &ObjectId, path: &str) -> Result<Blob> {
        self.at(id, path, |key| self.client.open(key)).map(Blob::Remote)
    }

    fn read(&self, id: &ObjectId, path: &str) -> Result<Vec<u8>> {
        self.at(id, path, |key| Ok(self.client.get(key)?.ok_or_else(StoreError::not_found)?.0))
    }

    fn lock(&self, id: &ObjectId) -> Result<Box<dyn Lock>> {
        let writer = writing::Writer::new(&self.client, id)?;
        self.packages.remove(id);
        Ok(Box::new(writer))
    }

    fn read_meta(&self, name: &str) -> Result<Option<Vec<u8>>> {
        Ok(self.client.get(&format!("{META_FOLDER}/{name}"))?.map(|(bytes, _)| bytes))
    }

    fn recent_meta(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let era = self.era()?;
        if let Some((_, bytes)) = self.own.get(name).filter(|(known, _)| *known == era) {
            return Ok(bytes);
        }
        self.read_meta(name).inspect(|bytes| self.own.insert(name.to_owned(), (era, bytes.clone())))
    }

    fn write_meta(&self, name: &str, bytes: Option<&[u8]>, care: Durability) -> Result<()> {
        let key = format!("{META_FOLDER}/{name}");
        match bytes {
            Some(bytes) => _ = self.client.put(&key, bytes.to_vec(), PutMode::Overwrite)?,
            None => self.client.remove([key])?,
        }
        if care == Durability::Synced { announce(&self.client) } else { Ok(()) }
    }

    fn copy_to_meta(&self, id: &ObjectId, path: &str, name: &str) -> Result<()> {
        let target = format!("{META_FOLDER}/{name}");
        let size = self.client.open(&key(id, path))?.size;
        let is_there = || {
            Ok::<_, StoreError>(self.client.head(&target)?.is_some_and(|copy| copy.size == size))
        };

        if !is_there()? {
            self.client.copy(&key(id, path), &target)?;
        }

        // A copy can fail and still be answered as done.
        if is_there()? {
            Ok(())
        } else {
            Err(StoreError::other(format!("{path} was not copied to the history")))
        }
    }

    fn meta_ids(&self, folder: &str) -> Result<Vec<ObjectId>> {
        Ok(self.own_list(folder)?.into_keys().collect())
    }
}

fn announce(client: &Client) -> Result<()> {
    client.put(&format!("{META_FOLDER}/{BEACON}"), unique().into(), PutMode::Overwrite).map(drop)
}

/// With its `ETag`.
fn read_head(client: &Client, id: &ObjectId) -> Result<Option<(Head, Option<String>)>> {
    let Some((bytes, meta)) = client.get(&own_key(HEADS, id))? else { return Ok(None) };
    Ok(Some((serde_json::from_slice(&bytes).unwrap_or_default(), meta.e_tag)))
}

fn key(id: &ObjectId, path: &str) -> String {
    format!("{id}/{path}")
}

fn own_key(folder: &str, id: impl std::fmt::Display) -> String {
    format!("{META_FOLDER}/{folder}/{id}")
}

/// Some servers quote a tag in a header, and not in a listing.
fn version(head: Option<&String>, withdrawal: Option<&String>) -> ChangeToken {
    ChangeToken::of(&[head, withdrawal].map(|tag| tag.map(|tag| tag.trim_matches('"'))))
}

fn listed_version(meta: &ObjectMeta) -> ChangeToken {
    ChangeToken::of(&(&meta.e_tag, meta.last_modified, meta.size))
}

fn unique() -> String {
    use std::hash::BuildHasher;
    format!("{:016x}", std::hash::RandomState::new().hash_one(std::time::SystemTime::now()))
}
