//! Stores what an ingest brings that belongs to no package: the site's settings, and the
//! collections.

use std::path::PathBuf;

use jiff::Timestamp;

use crate::describe::mods;
use crate::plan::Plan;
use crate::settings::Settings;
use crate::source::collections::KnownCollections;
use crate::source::rows::CollectionRow;
use crate::store::{self, Store};
use crate::xml;

/// Records the site's settings, and where the outermost collections came from.
///
/// A source that is itself a store passes on its own settings and collections first.
pub fn update_site(
    store: &Store,
    sources: &[PathBuf],
    plans: &[Plan],
    settings: &Settings,
    now: Timestamp,
) -> store::Result<()> {
    let source_stores =
        sources.iter().filter_map(|path| Store::new(path).ok()).filter(Store::exists);
    for source_store in source_stores {
        let collections = plans.iter().flat_map(|plan| &plan.collections);
        store.inherit(
            &source_store,
            collections.map(|collection| collection.id.as_str()).collect(),
        )?;
    }

    store.update_site(settings, now)?;

    let outermost = plans.iter().filter_map(|plan| Some(&plan.collections.first()?.id));
    KnownCollections::remember(store, sources, &outermost.collect())?;

    Ok(())
}

/// Stores the records and the files of a row that describes a collection.
pub fn keep_collection(store: &Store, row: &CollectionRow) -> store::Result<()> {
    let id = row.chain.last().map_or("", |collection| &collection.id);

    for (name, record) in [("mods.xml", &row.record), ("staff.xml", &row.staff)] {
        if !record.nodes.is_empty() {
            store.write_collection_file(
                id,
                name,
                xml::to_string(&mods::document(record)).as_bytes(),
            )?;
        }
    }

    for file in &row.files {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        store.write_collection_file(id, &name, &std::fs::read(file)?)?;
    }

    Ok(())
}
