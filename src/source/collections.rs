//! The collections that folders make.
//!
//! A folder of objects is a collection, and such folders nest. The collections that hold an object,
//! from the outermost inwards, are its *chain*. A store remembers which folders were packed as
//! outermost collections, so that what is packed later from further down keeps its place in them.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use super::tree::Folder;
use crate::object::{Checksum, Collection, ascii_slug, nfc};
use crate::settings::{self, Settings};
use crate::store::{Durability, Store};

/// The collections that the folders above the sources are, as far as the store remembers them.
#[derive(Clone, Default)]
pub struct KnownCollections {
    /// By each folder's canonical path, the chain of what lies in that folder.
    chains: HashMap<PathBuf, Vec<Collection>>,
}

impl KnownCollections {
    /// Asks the store about each folder above the sources.
    pub fn read(store: &Store, sources: &[PathBuf]) -> io::Result<Self> {
        let mut known = Self::default();

        for source in sources.iter().filter_map(|source| source.canonicalize().ok()) {
            let folders_above: Vec<&Path> = source.ancestors().skip(1).collect();

            // A folder's chain continues that of its parent, so the root comes first.
            for folder in folders_above.into_iter().rev() {
                if !known.chains.contains_key(folder) {
                    let chain = known.read_chain(store, folder)?;
                    known.chains.insert(folder.to_owned(), chain);
                }
            }
        }

        Ok(known)
    }

    /// Returns the collections that hold `source`, from the outermost.
    pub fn around(&self, source: &Path) -> &[Collection] {
        let chain =
            source.canonicalize().ok().and_then(|canonical| self.chains.get(canonical.parent()?));

        chain.map_or(&[], Vec::as_slice)
    }

    /// Returns the collections that hold what is in `folder`, which lies above a source.
    pub fn inside(&self, folder: &Path) -> &[Collection] {
        let chain = folder.canonicalize().ok().and_then(|canonical| self.chains.get(&canonical));

        chain.map_or(&[], Vec::as_slice)
    }

    /// Whether `folder`, which lies above a source, has been packed as an outermost collection.
    pub fn was_collection(&self, folder: &Path) -> bool {
        self.inside(folder).len() == 1
    }

    /// Notes in the store which sources have become outermost collections. `outermost_ids` are the
    /// ids of all such collections in this ingest.
    pub fn remember(
        store: &Store,
        sources: &[PathBuf],
        outermost_ids: &HashSet<&String>,
    ) -> io::Result<()> {
        for source in sources.iter().filter(|source| source.is_dir()) {
            let name = settings::folder_name(source);
            if !outermost_ids.contains(&ascii_slug(&name)) {
                continue;
            }

            let meta_file = meta_file_for(&source.canonicalize()?);
            let stored_name = store.read_meta(&meta_file)?;
            if stored_name.as_deref() != Some(name.as_bytes()) {
                store.write_meta(&meta_file, Some(name.as_bytes()), Durability::Unsynced)?;
            }
        }

        Ok(())
    }

    /// Works out the chain of what lies in `folder`. That of its parent must be known already.
    fn read_chain(&self, store: &Store, folder: &Path) -> io::Result<Vec<Collection>> {
        let outer_chain = self.around(folder);

        // Each folder inside a collection is one too. Any other is one only if the store says so.
        let name = if outer_chain.is_empty() {
            let stored_name = store.read_meta(&meta_file_for(folder))?.unwrap_or_default();
            String::from_utf8_lossy(&stored_name).into_owned()
        } else {
            settings::folder_name(folder)
        };
        if name.is_empty() {
            return Ok(Vec::new());
        }

        let settings = Settings::default().within(folder).unwrap_or_default();
        Ok(chain_inside(&Folder { name, settings, ..Folder::default() }, outer_chain))
    }
}

/// Returns the chain of what lies in `folder`: `outer_chain`, and then the folder's own collection.
///
/// Its title is the `collection` setting, or else its name. A folder with no name adds nothing.
pub fn chain_inside(folder: &Folder, outer_chain: &[Collection]) -> Vec<Collection> {
    if folder.name.is_empty() {
        return outer_chain.to_vec();
    }

    let title = folder.settings.collection.clone().unwrap_or_else(|| nfc(&folder.name));
    extend_chain(outer_chain.to_vec(), &ascii_slug(&folder.name), title)
}

/// Adds a collection at the inner end of a chain. Inside `maps`, the name `asia` gives the id
/// `maps.asia`.
pub fn extend_chain(mut chain: Vec<Collection>, name: &str, title: String) -> Vec<Collection> {
    let parent = chain.last().map(|parent| parent.id.clone());
    let id = match &parent {
        Some(parent) => format!("{parent}.{name}"),
        None => name.to_owned(),
    };

    chain.push(Collection { id, title, parent });
    chain
}

/// Returns the name of the meta file that marks a folder as an outermost collection. The file holds
/// the folder's name.
fn meta_file_for(canonical_folder: &Path) -> String {
    format!("folders/{}", Checksum::of(canonical_folder.as_os_str().as_encoded_bytes()))
}
