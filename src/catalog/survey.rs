//! Keeps the index and the shelf in step with the store.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use super::index::{Index, Writer};
use super::{Catalog, Listing, Shelf};
use crate::object::{Access, Checksum, ObjectId};
use crate::publish::access;
use crate::store::Version;

/// A folder's time may be this coarse, and so hide a second change.
const TIME_GRAIN: Duration = Duration::from_secs(2);
/// Looking for changes that the store's folder does not show takes one part in this many of the time.
const RESTS: u32 = 50;

pub struct Survey {
    /// Where the index is to be opened, until it is.
    folder: Option<PathBuf>,
    /// It keeps other servers out of that folder.
    lock: Option<File>,
    index: Index,
    known: HashMap<ObjectId, Known>,
    last: Option<Look>,
}

#[derive(Clone)]
enum Known {
    Listed(Arc<Listing>),
    /// With no access, the package is broken.
    Unlisted(Version, Option<Access>),
}

struct Look {
    shelf: Arc<Shelf>,
    started: Instant,
    /// Until then it holds, if the store's folder still has this time.
    holds: Option<(Instant, SystemTime)>,
}

impl Survey {
    /// The index is kept below `cache`, in a folder for this store alone.
    pub fn new(cache: Option<&Path>, store: &Path) -> Self {
        let store = store.canonicalize().unwrap_or_else(|_| store.to_owned());
        let name = Checksum::of(store.as_os_str().as_encoded_bytes()).to_string();
        let folder = cache.map(|cache| cache.join(&name[..16]));
        Self { folder, lock: None, index: Index::in_memory(), known: HashMap::new(), last: None }
    }

    /// What may be seen, as of `asked` or later. Only packages that have changed are read.
    pub fn shelf(&mut self, catalog: &Catalog, asked: Instant) -> tantivy::Result<Arc<Shelf>> {
        let (started, changed) = (Instant::now(), catalog.store.changed());
        if let Some(last) = &self.last
            && (last.started >= asked
                || last.holds.is_some_and(|(until, time)| started < until && Some(time) == changed))
        {
            return Ok(Arc::clone(&last.shelf));
        }
        if let Some(folder) = self.folder.take()
            && let Err(error) = self.open(&folder)
        {
            tracing::warn!("keeping the index in memory, and not in {}: {error}", folder.display());
        }
        let is_settled = |time: &SystemTime| time.elapsed().is_ok_and(|age| age > TIME_GRAIN);
        let changed = changed.filter(is_settled);
        let versions = catalog
            .store
            .ids()?
            .into_iter()
            .filter_map(|id| Some((catalog.store.version(&id).ok()?, id)));
        let versions: Vec<(Version, ObjectId)> = versions.collect();
        let rest =
            (started.elapsed() * RESTS).clamp(Duration::from_secs(1), Duration::from_mins(1));
        let shelf = self.update(catalog, &versions).or_else(|error| {
            tracing::warn!("making the index anew, in memory: {error}");
            (self.index, self.known, self.last) = (Index::in_memory(), HashMap::new(), None);
            self.update(catalog, &versions)
        })?;
        self.last = Some(Look {
            shelf: Arc::clone(&shelf),
            started,
            holds: changed.map(|time| (started + rest, time)),
        });
        Ok(shelf)
    }

    fn open(&mut self, folder: &Path) -> tantivy::Result<()> {
        let mut builder = fs::DirBuilder::new();
        // It has the text of view-only objects.
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(folder)?;
        let lock = File::create(folder.join("lock"))?;
        lock.try_lock().map_err(|_| std::io::Error::other("another server is using it"))?;
        let (index, listings) = Index::open(&folder.join("index"))?;
        self.known = listings
            .into_iter()
            .map(|own| (own.id.clone(), Known::Listed(Arc::new(own))))
            .collect();
        (self.index, self.lock) = (index, Some(lock));
        Ok(())
    }

    fn update(
        &mut self,
        catalog: &Catalog,
        versions: &[(Version, ObjectId)],
    ) -> tantivy::Result<Arc<Shelf>> {
        let is_current = |version: &Version, id| match self.known.get(id) {
            Some(Known::Listed(listing)) => listing.version == *version,
            // An embargo ends without any change to its package.
            Some(Known::Unlisted(known, access)) => {
                known == version
                    && !access.is_some_and(|own| access::is_visible(own, jiff::Timestamp::now))
            }
            None => false,
        };
        let fresh: Vec<_> =
            versions.iter().filter(|(version, id)| !is_current(version, id)).collect();
        if fresh.is_empty() && versions.len() == self.known.len() {
            if let Some(last) = &self.last {
                return Ok(Arc::clone(&last.shelf));
            }
        } else {
            let (writer, present) =
                (self.index.writer()?, versions.iter().map(|(_, id)| id).collect::<HashSet<_>>());
            self.known
                .extract_if(|id, _| !present.contains(id))
                .for_each(|(id, _)| writer.remove(&id));
            fresh
                .iter()
                .filter(|(_, id)| self.known.contains_key(id))
                .for_each(|(_, id)| writer.remove(id));
            self.known.extend(read_all(catalog, &writer, &fresh)?);
            writer.commit()?;
        }
        let listed = self.known.values().filter_map(|known| match known {
            Known::Listed(listing) => Some(Arc::clone(listing)),
            Known::Unlisted(..) => None,
        });
        Ok(Arc::new(Shelf::new(listed.collect(), self.index.view()?)))
    }
}

/// On threads of its own, since those of rayon's pool must stay free for images.
fn read_all(
    catalog: &Catalog,
    writer: &Writer,
    fresh: &[&(Version, ObjectId)],
) -> tantivy::Result<Vec<(ObjectId, Known)>> {
    let queue = Mutex::new(fresh.iter());
    let read = |(version, id): &&(Version, ObjectId)| {
        let known = match catalog.parse(id, *version) {
            Some(entry) if entry.is_visible() => {
                let listing = Listing::new(&entry);
                writer.add(catalog, &entry, &listing)?;
                Known::Listed(Arc::new(listing))
            }
            other => Known::Unlisted(*version, other.map(|entry| entry.object.access)),
        };
        Ok((id.clone(), known))
    };
    let work = || {
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        std::iter::from_fn(next).map(read).collect::<tantivy::Result<Vec<_>>>()
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> =
            (0..rayon::current_num_threads().min(fresh.len())).map(|_| scope.spawn(work)).collect();
        threads.into_iter().try_fold(Vec::new(), |mut all, thread| {
            all.extend(
                thread
                    .join()
                    .map_err(|_| std::io::Error::other("a package could not be read"))??,
            );
            Ok(all)
        })
    })
}
