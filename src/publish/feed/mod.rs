//! An object as a DPLA hub wants it: its description in the terms that the hub reads, and the URLs
//! and institutions that Recto derives. `docs/harvesting.md` gives the reasons for the rules.

mod formats;
mod terms;

use std::collections::HashSet;

pub use terms::{Value, values};

use super::{Document, Urls, commons, thumbnail_size};
use crate::access::ObjectView;
use crate::describe;
use crate::describe::values::{folded, is_web_url};
use crate::object::{Element, Providers, collection};
use crate::store::Site;

/// The label of the field that names the institution that holds an object.
pub const INSTITUTION_LABEL: &str = "Contributing Institution";

/// The label of the note that names an organization between that institution and the hub.
const PROVIDER_LABEL: &str = "Intermediate Provider";

/// All that a hub is told about one object, ready to be written in any of its formats.
pub struct HubRecord<'a> {
    object: &'a ObjectView,
    /// The object's MODS, without the URLs that the derived ones replace.
    record: Element,
    /// The description, with the main title first and no value twice.
    pub values: Vec<Value>,
    /// The URI of the one standard rights statement that the hub is given.
    pub rights_uri: Option<String>,
    /// The URL of the object's web page.
    pub url: String,
    /// The URL of its thumbnail.
    pub preview: Option<String>,
    /// The base URI of its first page's image service.
    pub image_service: Option<String>,
    /// The URL of its manifest, unless that would lead Commons to files that it must not have.
    pub manifest: Option<String>,
    /// The URLs of the files that it offers to Wikimedia Commons.
    pub masters: Vec<String>,
    /// The institution that holds it.
    pub institution: Option<String>,
    /// An organization between that institution and the hub.
    pub intermediate_provider: Option<String>,
}

impl<'a> HubRecord<'a> {
    /// Works out what the hub is told about an object.
    pub fn new(object: &'a ObjectView, site: &Site, urls: Urls<'_>) -> Self {
        let id = &object.id;
        let record = without_derived_urls(&object.record);
        let rights = describe::commons::rights(&record);

        // The uploader to Commons goes by the rights URI alone. If that is free and Commons still
        // may not have the object, the uploader must be given nothing to fetch.
        let looks_free = rights.as_ref().is_some_and(describe::commons::is_free);
        let may_link_media =
            !looks_free || describe::commons::accepts_object(&record, object.access);

        let mut manifest = None;
        let mut masters = Vec::new();
        if may_link_media {
            masters.extend(commons::masters(object).iter().map(|master| master.url(object, urls)));
            if object.has_canvases() {
                manifest = Some(urls.document(id, Document::Manifest));
            }
        }

        let preview = object
            .cover()
            .map(|page| urls.jpeg(id, &page.name, Some(thumbnail_size(object, page))));
        let image_service =
            object.pages.first().map(|page| urls.image(id, Some(page.name.as_str())));

        Self {
            object,
            values: completed_values(object, &record),
            rights_uri: rights.map(|rights| rights.uri),
            url: urls.object(id),
            preview,
            image_service,
            manifest,
            masters,
            institution: institution(&record, &object.providers, site),
            intermediate_provider: intermediate_provider(&record, &object.providers),
            record,
        }
    }

    /// Returns the texts of the values that have one [term](Value::term).
    pub fn texts<'b>(&'b self, term: &'b str) -> impl Iterator<Item = &'b str> {
        self.values.iter().filter(move |value| value.term == term).map(|value| value.text.as_str())
    }
}

/// Returns the institution that holds an object, if its record or the settings that it was packed
/// with name one.
pub fn stated_institution(record: &Element, providers: &Providers) -> Option<String> {
    content_sources(record)
        .find(|source| source.display().is_some_and(|display| display.label == INSTITUTION_LABEL))
        .map(Element::text)
        .or_else(|| providers.institution.clone())
}

/// Returns the institution that a hub should credit for an object.
///
/// If none is stated, that is the site's institution, or else the place that has the original, or
/// else whoever catalogued it.
pub fn institution(record: &Element, providers: &Providers, site: &Site) -> Option<String> {
    stated_institution(record, providers)
        .or_else(|| site.institution.clone())
        .or_else(|| record.text_at("location/physicalLocation"))
        .or_else(|| cataloguer(record))
}

/// Returns the name of whoever made a supplied record. A source with an authority is passed over,
/// since it may be a MARC code.
fn cataloguer(record: &Element) -> Option<String> {
    content_sources(record)
        .find(|source| source.get("authority").is_none() && source.display().is_none())
        .map(Element::text)
}

/// Returns a record's `recordContentSource` elements.
fn content_sources(record: &Element) -> impl Iterator<Item = &Element> {
    record.children("recordInfo").flat_map(|info| info.children("recordContentSource"))
}

/// Returns the intermediate provider that a record names, or else the one from the settings.
fn intermediate_provider(record: &Element, providers: &Providers) -> Option<String> {
    record
        .children("note")
        .find(|note| note.get("displayLabel") == Some(PROVIDER_LABEL))
        .map(Element::text)
        .or_else(|| providers.intermediate_provider.clone())
}

/// Copies a record without the URLs that Recto derives, and without any `location` that is then
/// empty.
fn without_derived_urls(record: &Element) -> Element {
    let mut record = record.clone();

    for location in record.elements_mut().filter(|child| child.name.local == "location") {
        location.take_children(is_derived_url);
    }
    record
        .take_children(|child| child.name.local == "location" && child.elements().next().is_none());

    record
}

/// Returns whether an element is a URL of a kind that Recto derives, such as that of a preview.
fn is_derived_url(element: &Element) -> bool {
    element.name.local == "url"
        && (element.get("usage").is_some()
            || element.get("access").is_some()
            || element.get("displayLabel").is_some_and(|label| label.starts_with("IIIF")))
}

/// Returns a record's values, with the object's collections and an identifier, and with none twice.
fn completed_values(object: &ObjectView, record: &Element) -> Vec<Value> {
    let mut values = values(record);

    // The hub reads `isPartOf` as a collection, which a production or a series is not.
    for value in values.iter_mut().filter(|value| value.term == "isPartOf") {
        let mut titles = object.collections.iter().map(|collection| folded(&collection.title));
        if !titles.any(|title| title == folded(&value.text)) {
            "relation".clone_into(&mut value.term);
        }
    }
    for collection in collection::innermost(&object.collections) {
        values.push(Value::new("relation", "isPartOf", &collection.title));
    }

    let has_identifier =
        values.iter().any(|value| value.term == "identifier" && !is_web_url(&value.text));
    if !has_identifier {
        values.push(Value::new("identifier", "identifier", object.id.as_str()));
    }

    let mut seen = HashSet::new();
    values.retain(|value| seen.insert((value.term.clone(), value.text.clone())));

    values
}
