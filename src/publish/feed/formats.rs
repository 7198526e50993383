//! An [`HubRecord`] in each XML format that a hub can harvest.

use super::{HubRecord, PROVIDER_LABEL, Value};
use crate::describe::mods;
use crate::object::{Element, Name, collection};
use crate::xml::ns;

impl HubRecord<'_> {
    /// Returns the item in simple Dublin Core, as the children of `oai_dc:dc`.
    pub fn to_simple_dc(&self) -> Vec<Element> {
        self.values
            .iter()
            .filter(|value| !value.element.is_empty())
            .map(|value| value.to_element(ns::DC, &value.element))
            .chain(self.simple_dc_urls())
            .collect()
    }

    /// Returns the item in qualified Dublin Core, as the children of `oai_qdc:qualifieddc`.
    ///
    /// No value is in both namespaces, since the hub reads both.
    pub fn to_qualified_dc(&self) -> Vec<Element> {
        let description = self.values.iter().map(|value| {
            if value.term == value.element || matches!(&*value.term, "genre" | "fileFormat") {
                value.to_element(ns::DC, &value.element)
            } else {
                value.to_element(ns::DCTERMS, &value.term)
            }
        });

        description
            .chain(self.simple_dc_urls())
            .chain(leaves(ns::DCTERMS, "identifier", &self.image_service))
            .chain(leaves(ns::DCTERMS, "isReferencedBy", &self.manifest))
            .chain(leaves(ns::DCTERMS, "hasFormat", &self.masters))
            .collect()
    }

    /// Returns the elements of the record that PA Digital would pass on to DPLA.
    pub fn to_pa_digital(&self) -> Vec<Element> {
        let description = self.values.iter().map(|value| match &*value.term {
            "genre" => value.to_element(ns::DCTERMS, "format"),
            "fileFormat" => value.to_element(ns::SCHEMA_ORG, "fileFormat"),
            "coverage" => value.to_element(ns::DCTERMS, "spatial"),
            term => value.to_element(ns::DCTERMS, term),
        });

        description
            .chain(leaves(ns::DCTERMS, "isReferencedBy", &self.manifest))
            .chain(leaves(ns::EDM, "rights", &self.rights_uri))
            .chain(leaves(ns::EDM, "isShownAt", [&self.url]))
            .chain(leaves(ns::EDM, "preview", &self.preview))
            .chain(leaves(ns::EDM, "dataProvider", &self.institution))
            .chain(leaves(ns::DPLA, "intermediateProvider", &self.intermediate_provider))
            .chain(leaves(ns::SVCS, "hasService", &self.image_service))
            .chain(leaves(ns::PADIG, "mediaMaster", &self.masters))
            .collect()
    }

    /// Returns the object's MODS, with the derived values added where PA Digital looks for them.
    ///
    /// A collection or an institution is added only if the record does not name it already.
    pub fn to_mods(&self) -> Element {
        let mut document = mods::document(&self.record).with_child(self.mods_location());

        for collection in collection::innermost(&self.object.collections) {
            if !self.mentions("relatedItem", &collection.title) {
                let host = mods::element("relatedItem").with("type", "host");
                document.push(host.with_child(mods::title_info(&collection.title)));
            }
        }

        if let Some(name) = &self.intermediate_provider
            && !self.mentions("note", name)
        {
            let note = mods::element("note").with("displayLabel", PROVIDER_LABEL);
            document.push(note.with_text(name));
        }

        if let Some(name) = &self.institution
            && !self.mentions("recordInfo", name)
        {
            document.push(mods::element("recordInfo").with_leaf("recordContentSource", name));
        }

        document
    }

    /// Returns the rights URI, the web page and the thumbnail, as simple Dublin Core has them.
    fn simple_dc_urls(&self) -> impl Iterator<Item = Element> {
        leaves(ns::DC, "rights", &self.rights_uri)
            .chain(leaves(ns::DC, "identifier", [&self.url]))
            .chain(leaves(ns::DC, "identifier", &self.preview))
    }

    /// Returns a MODS `location` with all the derived URLs.
    fn mods_location(&self) -> Element {
        let web_page =
            mods_url("access", "object in context", &self.url).with("usage", "primary display");

        mods::element("location")
            .with_child(web_page)
            .with_children(self.preview.iter().map(|url| mods_url("access", "preview", url)))
            .with_children(
                self.image_service.iter().map(|url| mods_url("displayLabel", "IIIF service", url)),
            )
            .with_children(
                self.manifest.iter().map(|url| mods_url("displayLabel", "IIIF manifest", url)),
            )
            .with_children(self.masters.iter().map(|url| mods_url("access", "raw object", url)))
    }

    /// Returns whether a child of the record that is called `element_name` contains `text`.
    fn mentions(&self, element_name: &str, text: &str) -> bool {
        self.record.children(element_name).any(|child| child.text().contains(text))
    }
}

impl Value {
    /// Returns the value as an element of this name, with its language in `xml:lang`.
    fn to_element(&self, namespace: &'static str, local: &str) -> Element {
        Element::new(namespace, local.to_owned())
            .with_some(Name::new(ns::XML, "lang"), self.language)
            .with_text(&self.text)
    }
}

/// Returns a MODS `url` with the attribute that says what it leads to.
fn mods_url(attribute: &'static str, value: &str, url: &str) -> Element {
    mods::element("url").with(attribute, value).with_text(url)
}

/// Returns one element of this name for each text.
fn leaves<'a>(
    namespace: &'static str,
    local: &'static str,
    texts: impl IntoIterator<Item = &'a String>,
) -> impl Iterator<Item = Element> {
    texts.into_iter().map(move |text| Element::new(namespace, local).with_text(text))
}
