//! An object as a DPLA hub wants it: its description in the terms that the hub reads, and the
//! addresses and holders that Recto derives. `docs/harvesting.md` gives the reasons.

use std::collections::HashSet;

use super::{Document, Urls, commons};
use crate::access::ObjectView;
use crate::describe::values::rights::Rights;
use crate::describe::values::{folded, is_web_address, media_type};
use crate::describe::{self, Statement, mods};
use crate::object::{DcElement, Element, Mapping, Name, Providers};
use crate::store::Site;
use crate::xml::ns;

/// The hub takes any value of `type` that starts with one of these for that DCMI type.
const HUB_TYPES: [&str; 7] = [
    "Text",
    "Image",
    "Still Image",
    "Moving Image",
    "Sound",
    "Physical Object",
    "Interactive Resource",
];
pub const INSTITUTION_LABEL: &str = "Contributing Institution";
const PROVIDER_LABEL: &str = "Intermediate Provider";

pub struct Item<'a> {
    object: &'a ObjectView,
    /// Without the addresses that the derived ones replace.
    record: Element,
    pub values: Vec<Value>,
    pub rights_uri: Option<String>,
    pub url: String,
    pub preview: Option<String>,
    pub image_service: Option<String>,
    pub manifest: Option<String>,
    pub masters: Vec<String>,
    pub institution: Option<String>,
    pub intermediate_provider: Option<String>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Value {
    /// Its element of simple Dublin Core; empty for none.
    element: String,
    /// Its DCMI term, or `genre` or `fileFormat`, which the hub tells apart from `type` and `format`.
    pub term: String,
    pub text: String,
    language: Option<&'static str>,
}

/// Who holds the object, by its record or by the settings that it was packed with.
pub fn own_institution(record: &Element, holders: &Providers) -> Option<String> {
    let is_named =
        |source: &&Element| source.display().is_some_and(|hint| hint.label == INSTITUTION_LABEL);
    sources(record).find(is_named).map(Element::text).or(holders.institution.clone())
}

pub fn institution(record: &Element, holders: &Providers, site: &Site) -> Option<String> {
    // In other records the source is whoever catalogued, perhaps by a MARC code.
    let cataloguer = || {
        sources(record)
            .find(|source| source.get("authority").is_none() && source.display().is_none())
            .map(Element::text)
    };
    own_institution(record, holders)
        .or(site.institution.clone())
        .or_else(|| record.text_at("location/physicalLocation"))
        .or_else(cataloguer)
}

fn sources(record: &Element) -> impl Iterator<Item = &Element> {
    record.children("recordInfo").flat_map(|info| info.children("recordContentSource"))
}

/// The description, but for its rights URI.
pub fn values(record: &Element) -> Vec<Value> {
    let (chosen, mut values) =
        (crate::describe::commons::rights(record).map(|rights| rights.uri), Vec::<Value>::new());
    let mut statements = describe::statements(record);
    // When a company was founded is no date of the object.
    let is_dating = |own: &Statement| {
        own.mapping.is(DcElement::Date) && (own.is_own() || own.mapping.is_date_created())
    };
    if statements.iter().any(is_dating) {
        statements.retain(|own| !own.mapping.is(DcElement::Date) || is_dating(own));
    }
    for statement in statements {
        let (cited, worded) =
            (Rights::from_address(&statement.text), format!("See {}", statement.text));
        let Statement {
            mapping: Mapping { dc: elements, dcterms: term, .. },
            code,
            text,
            language,
            ..
        } = &statement;
        let names: Vec<&str> = if elements.is_empty() {
            vec![""]
        } else {
            elements.iter().map(|element| element.name()).collect()
        };
        for element in names {
            let (standard, spelling) = (
                code.as_ref().unwrap_or(text).as_str(),
                term.split_whitespace().next().unwrap_or(element),
            );
            let (element, term, text) = match (element, spelling) {
                (_, "" | "isReferencedBy") => continue,
                ("rights", _)
                    if chosen.is_some()
                        && (*code == chosen
                            || cited.as_ref().map(|own| &own.uri) == chosen.as_ref()) =>
                {
                    continue;
                }
                ("rights", _) if text.starts_with("http") => {
                    (element, element, cited.as_ref().map_or(&worded, |own| &own.name).as_str())
                }
                // Only its name, which is no second URI.
                ("rights", _) => (element, element, text.as_str()),

                ("type", _) => kind(standard),
                ("format", "format")
                    if media_type::parse(standard).as_deref() == Some(standard) =>
                {
                    (element, "fileFormat", standard)
                }
                ("title" | "date", _) | ("format", "medium") | ("relation", "hasFormat") => {
                    (element, element, standard)
                }
                _ => (element, spelling, standard),
            };
            values.push(Value {
                element: element.to_owned(),
                term: term.to_owned(),
                text: text.to_owned(),
                language: *language,
            });
        }
    }
    // The main title comes first in a record only by custom.
    let title = mods::title(record);
    for value in values.iter_mut().filter(|value| value.element == "title") {
        (if value.text == title { "title" } else { "alternative" }).clone_into(&mut value.term);
    }
    values.sort_by_key(|value| value.term != "title");
    values
}

/// The hub would take "Textiles" for Text, and refuse a record whose type starts with "Collection".
fn kind(text: &str) -> (&'static str, &'static str, &str) {
    let is_start = |known: &str| text.to_lowercase().starts_with(&known.to_lowercase());
    match HUB_TYPES.into_iter().find(|known| folded(known) == folded(text)) {
        Some(known) => ("type", "type", known),
        None if HUB_TYPES.into_iter().chain(["Collection"]).any(is_start) => {
            ("format", "genre", text)
        }
        None => ("type", "genre", text),
    }
}

impl<'a> Item<'a> {
    pub fn new(object: &'a ObjectView, site: &Site, urls: Urls<'_>) -> Self {
        let (id, mut record) = (&object.id, object.record.clone());
        let is_derived = |url: &Element| {
            url.name.local == "url"
                && (url.get("usage").is_some()
                    || url.get("access").is_some()
                    || url.get("displayLabel").is_some_and(|label| label.starts_with("IIIF")))
        };
        record
            .elements_mut()
            .filter(|own| own.name.local == "location")
            .for_each(|location| _ = location.take_children(is_derived));
        record.take_children(|own| own.name.local == "location" && own.elements().next().is_none());
        let mut values = values(&record);
        let added = |element: &str, term: &str, text: &str| Value {
            element: element.to_owned(),
            term: term.to_owned(),
            text: text.to_owned(),
            language: None,
        };
        // A production or a series is no collection to the hub.
        for value in values.iter_mut().filter(|own| own.term == "isPartOf") {
            if object.collections.iter().all(|own| folded(&own.title) != folded(&value.text)) {
                "relation".clone_into(&mut value.term);
            }
        }
        values.extend(
            crate::object::collection::innermost(&object.collections)
                .map(|own| added("relation", "isPartOf", &own.title)),
        );
        if !values.iter().any(|own| own.term == "identifier" && !is_web_address(&own.text)) {
            values.push(added("identifier", "identifier", id.as_str()));
        }
        let mut seen = HashSet::new();
        values.retain(|own| seen.insert((own.term.clone(), own.text.clone())));

        // The uploader goes by the rights URI alone, and would fetch what it must not.
        let rights = crate::describe::commons::rights(&record);
        let may_lead = !rights.as_ref().is_some_and(crate::describe::commons::is_free)
            || crate::describe::commons::may_have(&record, object.access);
        let provider =
            record.children("note").find(|note| note.get("displayLabel") == Some(PROVIDER_LABEL));
        Self {
            object,
            values,
            rights_uri: rights.map(|rights| rights.uri),
            url: urls.object(id),
            preview: object.cover().map(|page| {
                urls.picture(id, &page.name, Some(super::thumbnail_size(object, page)))
            }),
            image_service: object
                .pages
                .first()
                .map(|page| urls.image(id, Some(page.name.as_str()))),
            manifest: (object.has_canvases() && may_lead)
                .then(|| urls.document(id, Document::Manifest)),
            masters: commons::masters(object)
                .into_iter()
                .filter(|_| may_lead)
                .map(|own| own.url(object, urls))
                .collect(),
            institution: institution(&record, &object.providers, site),
            intermediate_provider: provider
                .map(Element::text)
                .or(object.providers.intermediate_provider.clone()),
            record,
        }
    }

    pub fn texts<'b>(&'b self, term: &'b str) -> impl Iterator<Item = &'b str> {
        self.values.iter().filter(move |value| value.term == term).map(|value| value.text.as_str())
    }

    /// The children of `oai_dc:dc`.
    pub fn simple(&self) -> Vec<Element> {
        let described = self
            .values
            .iter()
            .filter(|value| !value.element.is_empty())
            .map(|value| value.as_element(ns::DC, &value.element));
        described.chain(self.simple_addresses()).collect()
    }

    /// The children of `oai_qdc:qualifieddc`. No value is in both namespaces, since the hub reads both.
    pub fn qualified(&self) -> Vec<Element> {
        let described = self.values.iter().map(|value| match &*value.term {
            term if term == value.element || matches!(term, "genre" | "fileFormat") => {
                value.as_element(ns::DC, &value.element)
            }
            term => value.as_element(ns::DCTERMS, term),
        });
        (described.chain(self.simple_addresses()))
            .chain(leaves(ns::DCTERMS, "identifier", &self.image_service))
            .chain(leaves(ns::DCTERMS, "isReferencedBy", &self.manifest))
            .chain(leaves(ns::DCTERMS, "hasFormat", &self.masters))
            .collect()
    }

    fn simple_addresses(&self) -> impl Iterator<Item = Element> {
        leaves(ns::DC, "rights", &self.rights_uri).chain(leaves(
            ns::DC,
            "identifier",
            [&self.url].into_iter().chain(&self.preview),
        ))
    }

    /// As PA Digital passes a record on to DPLA.
    pub fn outbound(&self) -> Vec<Element> {
        let described = self.values.iter().map(|value| match &*value.term {
            "genre" => value.as_element(ns::DCTERMS, "format"),
            "fileFormat" => value.as_element(ns::SCHEMA_ORG, "fileFormat"),
            "coverage" => value.as_element(ns::DCTERMS, "spatial"),
            term => value.as_element(ns::DCTERMS, term),
        });
        (described.chain(leaves(ns::DCTERMS, "isReferencedBy", &self.manifest)))
            .chain(leaves(ns::EDM, "rights", &self.rights_uri))
            .chain(leaves(ns::EDM, "isShownAt", [&self.url]))
            .chain(leaves(ns::EDM, "preview", &self.preview))
            .chain(leaves(ns::EDM, "dataProvider", &self.institution))
            .chain(leaves(ns::DPLA, "intermediateProvider", &self.intermediate_provider))
            .chain(leaves(ns::SVCS, "hasService", &self.image_service))
            .chain(leaves(ns::PADIG, "mediaMaster", &self.masters))
            .collect()
    }

    /// The object's own record, with what is derived where PA Digital's fields have their places.
    pub fn mods(&self) -> Element {
        let url = |key: &'static str, value: &str, text: &String| {
            mods::element("url").with(key, value).with_text(text)
        };
        let location = mods::element("location")
            .with_child(
                url("access", "object in context", &self.url).with("usage", "primary display"),
            )
            .with_children(self.preview.iter().map(|own| url("access", "preview", own)))
            .with_children(
                self.image_service.iter().map(|own| url("displayLabel", "IIIF service", own)),
            )
            .with_children(
                self.manifest.iter().map(|own| url("displayLabel", "IIIF manifest", own)),
            )
            .with_children(self.masters.iter().map(|own| url("access", "raw object", own)));
        let has = |local: &str, text: &str| {
            self.record.children(local).any(|own| own.text().contains(text))
        };
        let hosts = crate::object::collection::innermost(&self.object.collections)
            .filter(|own| !has("relatedItem", &own.title));
        let source = self.institution.iter().filter(|name| !has("recordInfo", name));
        let provider = self.intermediate_provider.iter().filter(|name| !has("note", name));
        mods::document(&self.record)
            .with_child(location)
            .with_children(hosts.map(|own| {
                mods::element("relatedItem")
                    .with("type", "host")
                    .with_child(mods::title_info(&own.title))
            }))
            .with_children(provider.map(|name| {
                mods::element("note").with("displayLabel", PROVIDER_LABEL).with_text(name)
            }))
            .with_children(
                source
                    .map(|name| mods::element("recordInfo").with_leaf("recordContentSource", name)),
            )
    }
}

impl Value {
    fn as_element(&self, namespace: &'static str, local: &str) -> Element {
        Element::new(namespace, local.to_owned())
            .with_some(Name::new(ns::XML, "lang"), self.language)
            .with_text(&self.text)
    }
}

fn leaves<'a>(
    namespace: &'static str,
    local: &'static str,
    texts: impl IntoIterator<Item = &'a String>,
) -> impl Iterator<Item = Element> {
    texts.into_iter().map(move |text| Element::new(namespace, local).with_text(text))
}
