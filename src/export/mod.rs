//! Writes a store's objects as files for other systems.
//!
//! An [`Export`] goes through the objects, and each format is a function that takes one. A format
//! either returns a sheet, for [`write_sheet`], or writes its files into a [`Folder`].

mod catalogue;
mod documents;
mod folder;
mod hubs;
mod sheet;
mod sheet_file;
mod site;

use std::io;
use std::path::Path;

use jiff::Timestamp;

pub use catalogue::write as catalogue;
pub use documents::{dfg, lc};
pub use folder::Folder;
pub use hubs::{pa_digital, wikimedia};
pub use sheet_file::write_sheet;
pub use site::write as site;

use crate::access::{self, Viewer};
use crate::catalog::{CachedObject, Catalog};
use crate::finding::{Code, Finding};
use crate::object::{Object, ObjectId};
use crate::package::ledger;
use crate::store::{ChangeToken, LoadError, Site, Store, StoreError};
use crate::threads;

/// A store whose objects are to be exported.
pub struct Export {
    /// Reads the objects' files and images.
    catalog: Catalog,

    /// What the store says of the site as a whole.
    site: Site,

    /// The ids of all packages, in their natural order.
    ids: Vec<ObjectId>,

    scope: Scope,
}

/// How much of a store an export has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// The objects that the public may see.
    Public,

    /// Every object, with what is not public too. Such an export is for the institution itself.
    All,
}

/// What became of the objects in an export.
#[derive(Default)]
pub struct Tally {
    /// How many were exported.
    pub written: usize,

    /// How many were left out because they are private, under embargo or withdrawn.
    pub closed: usize,

    /// How many were left out because the format has no place for them.
    pub unfit: usize,

    /// One finding for each object that failed.
    pub findings: Vec<Finding>,
}

/// What became of one object.
enum Outcome<T> {
    /// It was exported, with this result.
    Written(T),

    /// The public may not see it.
    Closed,

    /// The format has no place for the object.
    Unfit,

    /// It could not be exported, for a reason that need not stop the others.
    Failed(Finding),
}

impl Export {
    /// Lists a store's objects for an export.
    pub fn new(store: Store, scope: Scope) -> Result<Self, Finding> {
        let site = store.site()?;
        let ids = store.sorted_ids()?;

        Ok(Self { catalog: Catalog::new(store), site, ids, scope })
    }

    /// Exports the [view](Export::view) of each object. See [`Export::map_objects`].
    fn map_views<T: Send>(
        &self,
        export_view: impl Fn(&CachedObject) -> io::Result<Option<T>> + Sync,
    ) -> Result<(Vec<T>, Tally), Finding> {
        self.map_objects(|object, version| export_view(&self.view(object, version)))
    }

    /// Returns what this export may show of an object. With [`Scope::All`], that is everything but
    /// what is withheld.
    fn view(&self, object: Object, version: ChangeToken) -> CachedObject {
        let viewer = match self.scope {
            Scope::Public => Viewer::Public,
            Scope::All => Viewer::Checker,
        };

        CachedObject::new(access::view(object, viewer), version)
    }

    /// Calls `export_object` for each object in the scope, on several threads, and returns the
    /// results in the order of the ids.
    ///
    /// It is given the whole object, and must itself leave out what may not be seen. It returns
    /// `None` for an object that does not fit the format.
    ///
    /// An object that fails is reported in the tally. The export as a whole fails only if the store
    /// is out of reach or the disk is full.
    fn map_objects<T: Send>(
        &self,
        export_object: impl Fn(Object, ChangeToken) -> io::Result<Option<T>> + Sync,
    ) -> Result<(Vec<T>, Tally), Finding> {
        let outcomes = threads::try_map(&self.ids, self.catalog.store.parallel_reads(), |id| {
            self.load_and_export(id, &export_object)
        })?;

        let mut results = Vec::new();
        let mut tally = Tally::default();

        for outcome in outcomes {
            match outcome {
                Outcome::Written(result) => results.push(result),
                Outcome::Closed => tally.closed += 1,
                Outcome::Unfit => tally.unfit += 1,
                Outcome::Failed(finding) => tally.findings.push(finding),
            }
        }
        tally.written = results.len();

        Ok((results, tally))
    }

    /// Exports one object. An error stops the whole export.
    fn load_and_export<T>(
        &self,
        id: &ObjectId,
        export_object: impl Fn(Object, ChangeToken) -> io::Result<Option<T>>,
    ) -> Result<Outcome<T>, Finding> {
        let store = &self.catalog.store;

        let (object, version) = match self.load(id) {
            Ok(Some(loaded)) => loaded,
            Ok(None) => return Ok(Outcome::Closed),
            Err(LoadError::Unreachable(finding)) => return Err(finding),
            Err(error) => return Ok(Outcome::Failed(Finding::from(error).about(id))),
        };

        match export_object(object, version).map_err(StoreError::from) {
            Ok(Some(result)) => Ok(Outcome::Written(result)),
            Ok(None) => Ok(Outcome::Unfit),
            Err(error @ StoreError::Unreachable(_)) => Err(store.unusable(&error)),
            Err(StoreError::Io(error)) if error.kind() == io::ErrorKind::StorageFull => {
                Err(unwritable(store.root(), &error))
            }
            Err(error) => {
                let message = format!("It cannot be exported: {error}.");
                let finding = Finding::error(Code::ExportFailed, &store.package_path(id), message)
                    .with_fix("Run `recto verify` on it, and export again.")
                    .about(id);

                Ok(Outcome::Failed(finding))
            }
        }
    }

    /// Reads an object with its package's change token. Returns `None` if it is outside the scope.
    fn load(&self, id: &ObjectId) -> Result<Option<(Object, ChangeToken)>, LoadError> {
        let store = &self.catalog.store;

        // The token is read first, so that any later change is noticed when a file is opened.
        let version = store
            .change_token(id)
            .map_err(|error| LoadError::Unreachable(store.unusable(&error)))?;
        let object = ledger::load_with_withdrawal(store, id)?;

        if self.scope == Scope::Public && !access::is_visible(object.access, Timestamp::now) {
            return Ok(None);
        }

        Ok(version.map(|version| (object, version)))
    }
}

/// Returns the finding that an export cannot be written to `path`.
pub fn unwritable(path: &Path, error: &io::Error) -> Finding {
    Finding::error(Code::Unwritable, path, format!("The export cannot be written: {error}."))
        .with_fix("Name a place with --out that has room, and that you may write to.")
}
