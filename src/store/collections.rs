//! The files of collections, such as their records. They belong to no package, so they are kept as
//! meta files.

use std::collections::BTreeSet;

use super::{HISTORY, Result, Store};
use crate::object::Checksum;

/// The name of a collection's public MODS record.
const PUBLIC_RECORD: &str = "mods.xml";
/// The name of a collection's record of staff-only values.
const STAFF_RECORD: &str = "staff.xml";
/// How many bytes of a collection's id are used to name its folder.
const MAX_FOLDER_NAME_BYTES: usize = 200;

impl Store {
    /// Stores a file of the collection `id`. A different file of that name goes to the history.
    pub fn write_collection_file(&self, id: &str, file_name: &str, bytes: &[u8]) -> Result<()> {
        let name = meta_name(id, file_name);

        if let Some(old) = self.read_meta(&name)?
            && old != bytes
        {
            let name_in_history = format!("{HISTORY}/.{name}/{}", Checksum::of(&old));
            self.write_meta_if_changed(&name_in_history, &old)?;
        }
        self.write_meta_if_changed(&name, bytes)
    }

    /// Reads a collection's public MODS record. It has one only if a row of a sheet described it.
    pub fn collection_record(&self, id: &str) -> Result<Option<Vec<u8>>> {
        self.recent_meta(&meta_name(id, PUBLIC_RECORD))
    }

    /// Copies the site's settings and logo, and the records of the given collections, from a store
    /// that is being packed into this one.
    ///
    /// A file that this store has already stays as it is.
    pub fn inherit(&self, source: &Self, collection_ids: BTreeSet<&str>) -> Result<()> {
        self.inherit_site(source)?;

        for id in collection_ids {
            self.copy_meta_if_missing(source, &meta_name(id, PUBLIC_RECORD))?;
            self.copy_meta_if_missing(source, &meta_name(id, STAFF_RECORD))?;
        }
        Ok(())
    }
}

/// Returns the name of the meta file for a collection's file, such as `collections/maps/mods.xml`.
fn meta_name(id: &str, file_name: &str) -> String {
    let folder_name = &id[..id.floor_char_boundary(MAX_FOLDER_NAME_BYTES)];
    format!("collections/{folder_name}/{file_name}")
}
