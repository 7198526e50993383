//! The collections that folders make. A store remembers the outermost ones, so that what is packed
//! from further down keeps its place in them.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use super::tree::Folder;
use crate::object::{Checksum, Collection, ascii_slug, nfc};
use crate::settings::{self, Settings};
use crate::store::{Durability, Store};

/// For a folder, the collections that hold what is in it, outermost first.
#[derive(Clone, Default)]
pub struct KnownCollections(HashMap<PathBuf, Vec<Collection>>);

impl KnownCollections {
    /// Those of the folders above the sources.
    pub fn read(store: &Store, sources: &[PathBuf]) -> io::Result<Self> {
        let mut places = Self::default();
        for source in sources.iter().filter_map(|source| source.canonicalize().ok()) {
            let above: Vec<&Path> = source.ancestors().skip(1).collect();
            for folder in above.into_iter().rev() {
                if !places.0.contains_key(folder) {
                    let chain = places.chain(store, folder)?;
                    places.0.insert(folder.to_owned(), chain);
                }
            }
        }
        Ok(places)
    }

    fn chain(&self, store: &Store, path: &Path) -> io::Result<Vec<Collection>> {
        let above = self.around(path);
        let name = if above.is_empty() {
            let name = store.read_meta(&mark(path))?.unwrap_or_default();
            String::from_utf8_lossy(&name).into_owned()
        } else {
            settings::folder_name(path)
        };
        if name.is_empty() {
            return Ok(Vec::new());
        }
        let settings = Settings::default().within(path).unwrap_or_default();
        Ok(within(&Folder { name, settings, ..Folder::default() }, above))
    }

    /// The collections that hold `source`.
    pub fn around(&self, source: &Path) -> &[Collection] {
        let chain = source.canonicalize().ok().and_then(|whole| self.0.get(whole.parent()?));
        chain.map_or(&[], Vec::as_slice)
    }

    /// The collections that hold what is in `folder`, which lies above a source.
    pub fn inside(&self, folder: &Path) -> &[Collection] {
        let chain = folder.canonicalize().ok().and_then(|whole| self.0.get(&whole));
        chain.map_or(&[], Vec::as_slice)
    }

    /// Whether `folder`, which lies above a source, has been packed as an outermost collection.
    pub fn was_collection(&self, folder: &Path) -> bool {
        self.inside(folder).len() == 1
    }

    /// Marks the sources that have become outermost collections.
    pub fn remember(
        store: &Store,
        sources: &[PathBuf],
        outermost: &HashSet<&String>,
    ) -> io::Result<()> {
        for source in sources.iter().filter(|source| source.is_dir()) {
            let name = settings::folder_name(source);
            if outermost.contains(&ascii_slug(&name)) {
                let mark = mark(&source.canonicalize()?);
                if store.read_meta(&mark)?.as_deref() != Some(name.as_bytes()) {
                    store.write_meta(&mark, Some(name.as_bytes()), Durability::Unsynced)?;
                }
            }
        }
        Ok(())
    }
}

fn mark(whole: &Path) -> String {
    format!("folders/{}", Checksum::of(whole.as_os_str().as_encoded_bytes()))
}

/// The collections that hold what is in `folder`, outermost first. One with no name adds none.
pub fn within(folder: &Folder, above: &[Collection]) -> Vec<Collection> {
    if folder.name.is_empty() {
        return above.to_vec();
    }
    below(
        above.to_vec(),
        &ascii_slug(&folder.name),
        folder.settings.collection.clone().unwrap_or_else(|| nfc(&folder.name)),
    )
}

pub fn below(mut chain: Vec<Collection>, name: &str, title: String) -> Vec<Collection> {
    let parent = chain.last().map(|parent| parent.id.clone());
    chain.push(Collection {
        id: parent.as_ref().map_or(name.to_owned(), |parent| format!("{parent}.{name}")),
        title,
        parent,
    });
    chain
}
