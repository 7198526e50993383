//! Resources and their properties (Presentation API 3.0, section 3).

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{Entry, LanguageMap, Place, context, place, v2};
use crate::{Version, search};

/// The `type` of a resource.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names are the specification's own")]
pub enum Kind {
    Collection,
    #[default]
    Manifest,
    Canvas,
    Range,
    AnnotationPage,
    Annotation,
    Image,
    Sound,
    Video,
    Text,
    Dataset,
    TextualBody,
    Agent,
    ImageService3,
    SearchService1,
    SearchService2,
    AutoCompleteService1,
    AutoCompleteService2,
}

/// A resource of any class. Properties left empty are not written.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names are the specification's own")]
pub struct Resource {
    #[serde(skip_serializing_if = "String::is_empty")]
    pub id: String,
    #[serde(rename = "type")]
    pub kind: Kind,
    #[serde(skip_serializing_if = "LanguageMap::is_empty")]
    pub label: LanguageMap,
    #[serde(skip_serializing_if = "LanguageMap::is_empty")]
    pub summary: LanguageMap,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub metadata: Vec<Entry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub required_statement: Option<Entry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rights: Option<String>,
    /// A date and a time, in UTC and with `Z`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nav_date: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "place::serialize")]
    pub nav_place: Vec<Place>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub provider: Vec<Resource>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub logo: Vec<Resource>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub part_of: Vec<Resource>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub format: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duration: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub language: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub viewing_direction: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub placeholder_canvas: Option<Box<Resource>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accompanying_canvas: Option<Box<Resource>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub behavior: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub motivation: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub body: Option<Box<Resource>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "services")]
    pub service: Vec<Resource>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub thumbnail: Vec<Resource>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub homepage: Vec<Resource>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rendering: Vec<Resource>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub see_also: Vec<Resource>,
    /// Where it is None the resource is only referred to, and an empty list is written as one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) items: Option<Vec<Resource>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub structures: Vec<Resource>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub annotations: Vec<Resource>,
}

impl Resource {
    /// A resource with only a `type` and an `id`, which is also how one is referred to.
    #[must_use]
    pub fn new(kind: Kind, id: impl Into<String>) -> Self {
        Self { id: id.into(), kind, ..Self::default() }
    }

    /// Sets `label`.
    #[must_use]
    pub fn with_label(self, label: LanguageMap) -> Self {
        Self { label, ..self }
    }

    /// Sets `format`, the media type.
    #[must_use]
    pub fn with_format(self, format: impl Into<String>) -> Self {
        Self { format: Some(format.into()), ..self }
    }

    /// Sets `profile`.
    #[must_use]
    pub fn with_profile(self, profile: impl Into<String>) -> Self {
        Self { profile: Some(profile.into()), ..self }
    }

    /// Sets `width` and `height`.
    #[must_use]
    pub fn with_size(self, width: u32, height: u32) -> Self {
        Self { width: Some(width), height: Some(height), ..self }
    }

    /// Sets `items`.
    #[must_use]
    pub fn with_items(self, items: impl IntoIterator<Item = Self>) -> Self {
        Self { items: Some(items.into_iter().collect()), ..self }
    }

    /// An annotation that gives the text at `target`, which is a canvas or a fragment of one.
    #[must_use]
    pub fn transcription(id: impl Into<String>, text: impl Into<String>, target: String) -> Self {
        let body = Self { value: Some(text.into()), ..Self::new(Kind::TextualBody, "") };
        Self {
            motivation: Some("supplementing"),
            body: Some(Box::new(body.with_format("text/plain"))),
            target: Some(target),
            ..Self::new(Kind::Annotation, id)
        }
    }

    /// Fills this canvas with `body`, through an annotation whose id extends the canvas's.
    #[must_use]
    pub fn painted_with(self, body: Self) -> Self {
        let page = self.annotation_page("painting", "painting", vec![body]);
        self.with_items([page])
    }

    /// Adds a page of annotations, with `name` in its id, that give text for this whole canvas.
    #[must_use]
    pub fn supplemented_with(mut self, name: &str, bodies: Vec<Self>) -> Self {
        if !bodies.is_empty() {
            self.annotations.push(self.annotation_page(name, "supplementing", bodies));
        }
        self
    }

    fn annotation_page(&self, name: &str, motivation: &'static str, bodies: Vec<Self>) -> Self {
        let id = format!("{}/{name}", self.id);
        let annotation = |(body, number): (Self, usize)| Self {
            motivation: Some(motivation),
            body: Some(Box::new(body)),
            target: Some(self.id.clone()),
            ..Self::new(Kind::Annotation, format!("{id}/{number}"))
        };
        Self::new(Kind::AnnotationPage, &id).with_items(bodies.into_iter().zip(1..).map(annotation))
    }

    /// The whole of a response, with its `@context`. Version 2 has no time, so it leaves out the
    /// canvases that have a duration, and the ranges that have no other.
    #[must_use]
    pub fn into_document(self, version: Version) -> impl Serialize + use<> {
        let context = if version == Version::V2 || self.nav_place.is_empty() {
            json!(context(version))
        } else {
            json!([place::CONTEXT, context(version)])
        };
        let content = match version {
            Version::V2 => Content::Old(v2::convert(&self)),
            Version::V3 => Content::Current(Box::new(self)),
        };
        Document { context, content }
    }
}

#[derive(Serialize)]
struct Document {
    #[serde(rename = "@context")]
    context: Value,
    #[serde(flatten)]
    content: Content,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Content {
    Old(Value),
    Current(Box<Resource>),
}

/// An older service keeps its own keys.
fn services<S: Serializer>(services: &[Resource], output: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    #[serde(untagged)]
    enum Service<'a> {
        Old(Value),
        Current(&'a Resource),
    }
    output.collect_seq(services.iter().map(|service| {
        search::first_service(service, true).map_or(Service::Current(service), Service::Old)
    }))
}
