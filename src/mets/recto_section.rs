//! Writes the section of a package's METS that holds what no standard has a place for, such as the
//! object's access and collections.

use super::write::MetsWriter;
use crate::describe::stored_hints;
use crate::object::{Access, Collection, Element, Origin, Page};
use crate::xml::ns;

impl MetsWriter<'_> {
    /// Makes the `package` element, which is the content of the section.
    pub(super) fn recto_section(&self) -> Element {
        let object = self.object;

        Element::new(ns::RECTO, "package")
            .with_some("profile", object.profile.as_ref())
            .with("published", object.published.to_string())
            .with_some("institution", object.providers.institution.as_ref())
            .with_some("intermediateProvider", object.providers.intermediate_provider.as_ref())
            .with_child(access_element(object.access))
            .with_children(object.origin.as_ref().map(origin_element))
            .with_children(object.collections.iter().map(collection_element))
            .with_children(object.preview.as_ref().map(|page| self.preview_element(page)))
            .with_children(self.page_notes())
            .with_children(self.withheld_marks())
            .with_children(stored_hints::write(&object.record))
    }

    fn preview_element(&self, preview: &Page) -> Element {
        Element::new(ns::RECTO, "preview")
            .with("name", preview.name.as_str())
            .with("master", self.file_id(preview.master))
            .with("service", self.file_id(preview.service))
    }

    /// Makes a `page` element for each page of which the physical map cannot say everything.
    fn page_notes(&self) -> Vec<Element> {
        let mut notes = Vec::new();

        for (index, page) in self.object.pages.iter_enumerated() {
            // In `ORDERLABEL`, this label could not be told from the page's number.
            let label = page.label.as_ref().filter(|label| **label == index.number().to_string());
            let behavior = page.behavior.behavior();

            if label.is_some() || behavior.is_some() {
                let note = Element::new(ns::RECTO, "page").with("name", page.name.as_str());
                notes.push(note.with_some("behavior", behavior).with_some("label", label));
            }
        }

        notes
    }
}

/// Makes the `access` element. A withdrawal is not in it, since the store's ledger keeps that.
fn access_element(access: Access) -> Element {
    Element::new(ns::RECTO, "access")
        .with("level", access.level.name())
        .with_some("embargo", access.embargo.map(|day| day.to_string()))
}

fn origin_element(origin: &Origin) -> Element {
    Element::new(ns::RECTO, "origin")
        .with("folder", &origin.folder)
        .with("whole", origin.is_whole.to_string())
}

fn collection_element(collection: &Collection) -> Element {
    Element::new(ns::RECTO, "collection")
        .with("id", &collection.id)
        .with_some("parent", collection.parent.as_ref())
        .with_text(&collection.title)
}
