//! The full-text index of all public objects, which Tantivy keeps.
//!
//! An object has several documents in the index: one for its title, one for the rest of its
//! description, and one for each part, page and transcript. It is found if each term of a query is
//! in any of its documents.

mod schema;
mod searcher;
mod update;

use std::fs;
use std::path::Path;

use tantivy::{Index, ReloadPolicy, Result};

pub use schema::{Anchor, ObjectKey};
pub use searcher::{IndexSearcher, Match};
pub use update::IndexUpdate;

use crate::publish::holdings::Listing;

/// Names the format of the index. An index in another format is made anew.
///
/// Raise the number whenever what is indexed changes.
const FORMAT: &str = concat!(env!("CARGO_PKG_VERSION"), " 2");

/// The file in the index's folder that holds its [`FORMAT`].
const FORMAT_FILE: &str = "format";

/// How much memory an update may fill before it writes to the index.
const UPDATE_MEMORY_BYTES: usize = 64 << 20;

/// The full-text index, on disk or in memory.
pub struct TextIndex(Index);

impl TextIndex {
    /// Makes an empty index in memory.
    pub fn in_memory() -> Self {
        Self::new(Index::create_in_ram(schema::build()))
    }

    /// Opens the index in a folder, and returns it with the listings of the objects that it has.
    ///
    /// An index that is missing, damaged or in another format is replaced by an empty one.
    pub fn open(folder: &Path) -> Result<(Self, Vec<Listing>)> {
        if let Some(existing) = Self::open_existing(folder) {
            return Ok(existing);
        }

        _ = fs::remove_dir_all(folder);
        fs::create_dir_all(folder)?;

        let index = Self::new(Index::create_in_dir(folder, schema::build())?);
        fs::write(folder.join(FORMAT_FILE), FORMAT)?;

        Ok((index, Vec::new()))
    }

    /// Starts a set of changes. Only one can be under way at a time.
    pub fn start_update(&self) -> Result<IndexUpdate> {
        self.0.writer_with_num_threads(1, UPDATE_MEMORY_BYTES).map(IndexUpdate)
    }

    /// Returns a searcher of the index as it is now.
    pub fn searcher(&self) -> Result<IndexSearcher> {
        let reader = self.0.reader_builder().reload_policy(ReloadPolicy::Manual).try_into()?;

        Ok(IndexSearcher(reader.searcher()))
    }

    /// Opens the index in a folder and reads its listings, unless it cannot be used.
    fn open_existing(folder: &Path) -> Option<(Self, Vec<Listing>)> {
        if fs::read_to_string(folder.join(FORMAT_FILE)).ok()? != FORMAT {
            return None;
        }

        let index = Self::new(Index::open_in_dir(folder).ok()?);
        let listings = index.searcher().ok()?.listings()?;

        Some((index, listings))
    }

    fn new(index: Index) -> Self {
        index.tokenizers().register(schema::TOKENIZER_NAME, schema::WordTokenizer);

        Self(index)
    }
}
