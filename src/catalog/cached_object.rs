//! An object as the catalog keeps it in memory, with its pages and files ready to be found by name.

use std::collections::HashMap;

use jiff::Timestamp;

use crate::access::{self, ObjectView};
use crate::object::{File, FileIdx, Page, nfc};
use crate::store::ChangeToken;

/// The view of one version of an object, with tables for looking up what a URL names.
pub struct CachedObject {
    /// What may be seen of the object.
    pub object: ObjectView,

    /// The change token that its package had when it was read.
    pub version: ChangeToken,

    /// Its pages, posters and preview, by name.
    pages: HashMap<String, Page>,

    /// Its public files, by their paths in Unicode's composed form (NFC).
    public_files: HashMap<String, FileIdx>,
}

impl CachedObject {
    /// Builds the lookup tables for a view that was read from this `version` of its package.
    pub fn new(object: ObjectView, version: ChangeToken) -> Self {
        let pages = object.images().map(|page| (page.name.to_string(), page.clone())).collect();
        let public_files = (object.files.iter_enumerated())
            .filter(|(_, file)| file.public)
            .map(|(index, file)| (nfc(file.path.as_str()), index))
            .collect();

        Self { object, version, pages, public_files }
    }

    /// Returns the page, poster or preview that has this name. With no name, returns the first.
    pub fn page(&self, name: Option<&str>) -> Option<&Page> {
        match name {
            Some(name) => self.pages.get(name).or_else(|| self.pages.get(&nfc(name))),
            None => self.object.images().next(),
        }
    }

    /// Returns the file at a path in the package. Only a public file is ever found.
    pub fn file(&self, path: &str) -> Option<&File> {
        let index = self.public_files.get(&nfc(path))?;

        Some(&self.object.files[*index])
    }

    /// Whether the public may see the object now.
    pub(super) fn is_visible(&self) -> bool {
        access::is_visible(self.object.access, Timestamp::now)
    }
}
