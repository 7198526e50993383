//! Resources and their properties (Presentation API 3.0, section 3).

use serde::Serialize;

use super::{CONTEXT, Entry, LanguageMap};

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
    ImageService3,
}

/// A resource of any class. Properties left empty are not written.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names are the specification's own")]
pub struct Resource {
    #[serde(rename = "@context", skip_serializing_if = "Option::is_none")]
    context: Option<&'static str>,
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
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub service: Vec<Resource>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub thumbnail: Vec<Resource>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub homepage: Vec<Resource>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rendering: Vec<Resource>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub see_also: Vec<Resource>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub items: Vec<Resource>,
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

    /// Fills this canvas with `body`, through an annotation whose id extends the canvas's.
    #[must_use]
    pub fn painted_with(mut self, body: Self) -> Self {
        self.items = vec![self.annotation_page("painting", "painting", vec![body])];
        self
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
        let items = bodies.into_iter().zip(1..).map(annotation).collect();
        Self { items, ..Self::new(Kind::AnnotationPage, id) }
    }

    /// Adds the `@context` that the top of a response has.
    #[must_use]
    pub fn into_document(self) -> Self {
        Self { context: Some(CONTEXT), ..self }
    }
}
