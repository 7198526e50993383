//! Adds objects to the index, and removes them.

use std::io;

use serde::Serialize;
use tantivy::{IndexWriter, Result, TantivyDocument};

use super::schema::{ABOUT, Anchor, KEY, ObjectKey, TEXT, WEIGHT, Weight};
use crate::access::ObjectView;
use crate::catalog::texts::{self, Canvas, TextFile};
use crate::catalog::{CachedObject, Catalog};
use crate::describe::{self, Statement, mods};
use crate::object::{DcElement, ObjectId, Part};
use crate::publish::holdings::Listing;
use crate::store::StoreError;

/// A set of changes to the index. None of them takes effect before [`IndexUpdate::commit`].
pub struct IndexUpdate(pub(super) IndexWriter);

impl IndexUpdate {
    /// Removes all the documents of an object.
    pub fn remove(&self, id: &ObjectId) {
        self.0.delete_term(ObjectKey::new(id).term());
    }

    /// Adds all the documents of an object. Its page texts and transcripts are read from the store.
    pub fn add(&self, catalog: &Catalog, cached: &CachedObject, listing: &Listing) -> Result<()> {
        let key = ObjectKey::new(&listing.id);

        self.add_description(key, &cached.object, listing)?;
        self.add_parts(key, &cached.object)?;
        self.add_content(key, catalog, cached)
    }

    /// Makes the changes take effect, and waits until the index has finished its work on them.
    pub fn commit(mut self) -> Result<()> {
        self.0.commit()?;
        self.0.wait_merging_threads()
    }

    /// Adds one document for the object's title, and one for the rest of its description.
    fn add_description(
        &self,
        key: ObjectKey,
        object: &ObjectView,
        listing: &Listing,
    ) -> Result<()> {
        let statements = describe::searchable_statements(
            &object.record,
            &describe::mods::is_one_of(&object.parts),
        );
        let (title, others): (Vec<_>, Vec<_>) =
            statements.into_iter().partition(|statement| is_in_title(statement, listing));
        let labels = others.iter().map(shown_label).collect();

        self.add_document(key, Weight::Title, &into_texts(title), listing)?;
        self.add_document(
            key,
            Weight::Description,
            &into_texts(others),
            &Anchor::Description(labels),
        )
    }

    /// Adds a document for each part that the record describes.
    fn add_parts(&self, key: ObjectKey, object: &ObjectView) -> Result<()> {
        let is_part = describe::mods::is_one_of(&object.parts);
        let constituents = mods::constituents(&object.record);

        for part in Part::flatten(&object.parts) {
            let Some(record) = constituents.get(part.id.as_str()) else { continue };

            let texts = into_texts(describe::searchable_statements(record, &is_part));
            let anchor = Anchor::Part { id: part.id.clone(), title: mods::title(record) };
            self.add_document(key, Weight::Part, &texts, &anchor)?;
        }

        Ok(())
    }

    /// Adds a document for each transcript, and for each page that has text.
    fn add_content(&self, key: ObjectKey, catalog: &Catalog, cached: &CachedObject) -> Result<()> {
        for TextFile { canvas, file } in texts::text_files(&cached.object) {
            let passage = match catalog.read_passage(cached, file).map_err(StoreError::from) {
                Ok(passage) => passage,
                // The next scan of the store finds the new version, and indexes that.
                Err(StoreError::Replaced) => break,
                Err(error) => return Err(io::Error::from(error).into()),
            };

            let anchor = match canvas {
                Canvas::Page(index) => {
                    Anchor::Page { index, label: cached.object.page_label(index) }
                }
                Canvas::Track(index) => {
                    let cues =
                        passage.cue_starts().map(|(byte, time)| (byte, time.millis())).collect();
                    Anchor::Track { index, cues }
                }
            };
            self.add_document(key, Weight::Content, &[passage.text], &anchor)?;
        }

        Ok(())
    }

    fn add_document(
        &self,
        key: ObjectKey,
        weight: Weight,
        texts: &[String],
        about: &impl Serialize,
    ) -> Result<()> {
        let mut document = TantivyDocument::new();
        document.add_u64(KEY, key.0);
        document.add_u64(WEIGHT, weight as u64);
        document.add_text(ABOUT, serde_json::to_string(about)?);
        for text in texts {
            document.add_text(TEXT, text);
        }

        self.0.add_document(document)?;
        Ok(())
    }
}

/// Whether a statement is the title under which its object is listed, or a piece of that title.
fn is_in_title(statement: &Statement, listing: &Listing) -> bool {
    statement.is_about_object()
        && statement.mapping.is(DcElement::Title)
        && listing.title.contains(&statement.text)
}

/// Returns a statement's label, unless no page shows the statement.
fn shown_label(statement: &Statement) -> Option<String> {
    if statement.is_shown { Some(statement.label.clone()) } else { None }
}

fn into_texts(statements: Vec<Statement>) -> Vec<String> {
    statements.into_iter().map(|statement| statement.text).collect()
}
