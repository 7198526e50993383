//! A store's objects as files for other systems.

mod catalogue;
mod documents;
mod file;
mod folder;
mod hubs;
mod sheet;
mod site;

use std::io;
use std::path::Path;

pub use catalogue::write as catalogue;
pub use documents::{dfg, lc};
pub use file::write_sheet;
pub use folder::Folder;
pub use hubs::{pa_digital, wikimedia};
pub use site::write as site;

use crate::access::{self, Viewer};
use crate::catalog::{CachedObject, Catalog};
use crate::finding::{Code, Finding};
use crate::object::{Object, ObjectId};
use crate::package::ledger;
use crate::store::{ChangeToken, LoadError, Site, Store, StoreError};
use crate::threads;

pub struct Export {
    catalog: Catalog,
    site: Site,
    ids: Vec<ObjectId>,
    /// Whether it is for the institution itself, and has what is not public too.
    has_all: bool,
}

/// What became of the objects.
#[derive(Default)]
pub struct Tally {
    pub written: usize,
    /// Those that are private, under embargo or withdrawn.
    pub closed: usize,
    /// Those that the format has no place for.
    pub unfit: usize,
    pub findings: Vec<Finding>,
}

impl Export {
    pub fn new(store: Store, has_all: bool) -> Result<Self, Finding> {
        Ok(Self {
            site: store.site()?,
            ids: store.sorted_ids()?,
            catalog: Catalog::new(store),
            has_all,
        })
    }

    /// As [`Export::each_whole`], with only what may leave of each object.
    fn each<T: Send>(
        &self,
        work: impl Fn(&CachedObject) -> io::Result<Option<T>> + Sync,
    ) -> Result<(Vec<T>, Tally), Finding> {
        self.each_whole(|object, version| work(&self.entry(object, version)))
    }

    /// What may leave of an object. With `has_all`, that is all but what is withheld.
    fn entry(&self, object: Object, version: ChangeToken) -> CachedObject {
        let viewer = if self.has_all { Viewer::Checker } else { Viewer::Public };

        CachedObject::new(access::view(object, viewer), version)
    }

    /// The results in the order of the ids. `work` gives None for an object that does not fit. One
    /// that fails is reported, unless the store is out of reach or the disk is full.
    fn each_whole<T: Send>(
        &self,
        work: impl Fn(Object, ChangeToken) -> io::Result<Option<T>> + Sync,
    ) -> Result<(Vec<T>, Tally), Finding> {
        let store = &self.catalog.store;
        let one = |id: &ObjectId| {
            let (object, version) = match self.load(id) {
                Ok(Some(found)) => found,
                Ok(None) => return Ok(Ok(None)),
                Err(LoadError::Unreachable(finding)) => return Err(finding),
                Err(error) => return Ok(Err(Finding::from(error).about(id))),
            };
            match work(object, version).map_err(StoreError::from) {
                Ok(result) => Ok(Ok(Some(result))),
                Err(error @ StoreError::Unreachable(_)) => Err(store.unusable(&error)),
                Err(StoreError::Io(error)) if error.kind() == io::ErrorKind::StorageFull => {
                    Err(unwritable(store.root(), &error))
                }
                Err(error) => Ok(Err(Finding::error(
                    Code::ExportFailed,
                    &store.package_path(id),
                    format!("It cannot be exported: {error}."),
                )
                .with_fix("Run `recto verify` on it, and export again.")
                .about(id))),
            }
        };
        let (mut results, mut tally) = (Vec::new(), Tally::default());
        for outcome in threads::try_map(&self.ids, store.readers(), one)? {
            match outcome {
                Ok(Some(Some(result))) => results.push(result),
                Ok(Some(None)) => tally.unfit += 1,
                Ok(None) => tally.closed += 1,
                Err(finding) => tally.findings.push(finding),
            }
        }
        let written = results.len();
        Ok((results, Tally { written, ..tally }))
    }

    /// None for an object that is closed.
    fn load(&self, id: &ObjectId) -> Result<Option<(Object, ChangeToken)>, LoadError> {
        let store = &self.catalog.store;
        let (version, object) = (
            store
                .change_token(id)
                .map_err(|error| LoadError::Unreachable(store.unusable(&error)))?,
            ledger::current(store, id)?,
        );
        Ok(version
            .filter(|_| self.has_all || access::is_visible(object.access, jiff::Timestamp::now))
            .map(|version| (object, version)))
    }
}

pub fn unwritable(path: &Path, error: &io::Error) -> Finding {
    Finding::error(Code::Unwritable, path, format!("The export cannot be written: {error}."))
        .with_fix("Name a place with --out that has room, and that you may write to.")
}
