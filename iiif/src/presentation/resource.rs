//! Resources and their properties (Presentation API 3.0, section 3).

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{Entry, LanguageMap, Place, context, place, v2};
use crate::{Version, search};

/// The class of a resource, which is written as its `type`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Kind {
    /// A list of manifests and of other collections.
    Collection,
    /// The description and the structure of one object.
    #[default]
    Manifest,
    /// One view of an object, such as a page or a track, onto which content is painted.
    Canvas,
    /// A part of an object, such as a chapter: a list of canvases and of other ranges.
    Range,
    /// A list of annotations.
    AnnotationPage,
    /// A link from some content, its body, to a canvas or a fragment of one, its target.
    Annotation,
    /// A still image.
    Image,
    /// A sound recording.
    Sound,
    /// A moving image, with or without sound.
    Video,
    /// A document for people to read, such as a web page or a PDF.
    Text,
    /// Data for programs to read, such as a metadata record.
    Dataset,
    /// Text that is written into its annotation.
    TextualBody,
    /// An organization or a person that provides a resource.
    Agent,
    /// A service of the Image API, version 3.
    ImageService3,
    /// A search service of the Content Search API, version 1.
    SearchService1,
    /// A search service of the Content Search API, version 2.
    SearchService2,
    /// An autocomplete service of the Content Search API, version 1.
    AutoCompleteService1,
    /// An autocomplete service of the Content Search API, version 2.
    AutoCompleteService2,
}

/// A resource of any class. Properties left empty are not written.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Resource {
    /// The URI that identifies the resource.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub id: String,
    /// The resource's class, which is written as `type`.
    #[serde(rename = "type")]
    pub kind: Kind,
    /// The resource's name or title.
    #[serde(skip_serializing_if = "LanguageMap::is_empty")]
    pub label: LanguageMap,
    /// A short description.
    #[serde(skip_serializing_if = "LanguageMap::is_empty")]
    pub summary: LanguageMap,
    /// Labelled values to show to the reader.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub metadata: Vec<Entry>,
    /// A text that must be shown with the resource, such as a credit line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub required_statement: Option<Entry>,
    /// The URI of a licence or a rights statement.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rights: Option<String>,
    /// The date by which to place the resource on a timeline, with a time in UTC and `Z`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nav_date: Option<String>,
    /// The places by which to put the resource on a map.
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "place::serialize")]
    pub nav_place: Vec<Place>,
    /// The agents that provide the resource.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub provider: Vec<Resource>,
    /// The images that stand for an agent.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub logo: Vec<Resource>,
    /// The resources that contain this one, such as a manifest's collections.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub part_of: Vec<Resource>,
    /// The text of a textual body.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    /// The media type of a content resource.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub format: Option<String>,
    /// The schema or the compliance level that the resource follows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<String>,
    /// The width of an image, a video or a canvas.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<u32>,
    /// The height of an image, a video or a canvas.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<u32>,
    /// The length of a recording or a canvas, in seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duration: Option<f64>,
    /// The language of a content resource, as a BCP 47 tag.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub language: Option<String>,
    /// The direction in which the canvases follow each other, such as `right-to-left`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub viewing_direction: Option<&'static str>,
    /// A canvas to show until the content is played, such as a video's poster.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub placeholder_canvas: Option<Box<Resource>>,
    /// A canvas to show together with the content, such as a picture for a sound recording.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accompanying_canvas: Option<Box<Resource>>,
    /// Hints on how to present the resource, such as `paged`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub behavior: Vec<&'static str>,
    /// What an annotation is for, such as `painting` or `supplementing`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub motivation: Option<&'static str>,
    /// The content of an annotation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub body: Option<Box<Resource>>,
    /// The URI of the canvas, or the fragment of one, that an annotation is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<String>,
    /// The services that offer more of the resource, such as an image or a search service.
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "serialize_services")]
    pub service: Vec<Resource>,
    /// Small images that stand for the resource.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub thumbnail: Vec<Resource>,
    /// Web pages about the resource.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub homepage: Vec<Resource>,
    /// Other forms of the resource for people to use, such as a PDF.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rendering: Vec<Resource>,
    /// Descriptions of the resource for programs to read.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub see_also: Vec<Resource>,
    /// The resource's children, such as a manifest's canvases.
    ///
    /// `None` means that the resource is only referred to. An empty list is written as `[]`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) items: Option<Vec<Resource>>,
    /// The ranges that make a manifest's table of contents.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub structures: Vec<Resource>,
    /// Pages of annotations that are not painted, such as transcriptions.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub annotations: Vec<Resource>,
}

impl Resource {
    /// Returns a resource with only a `type` and an `id`, which is also how one is referred to.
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

    /// Returns an annotation that gives the text at `target`, which is a canvas or a fragment of
    /// one.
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

    /// Adds a page of annotations that give text for this whole canvas, one for each of `bodies`.
    ///
    /// The page's id is the canvas's id, a slash and `name`. Without bodies, no page is added.
    #[must_use]
    pub fn supplemented_with(mut self, name: &str, bodies: Vec<Self>) -> Self {
        if !bodies.is_empty() {
            self.annotations.push(self.annotation_page(name, "supplementing", bodies));
        }
        self
    }

    /// Returns a page that annotates this canvas with each of `bodies`.
    ///
    /// Its id is `{canvas}/{name}`, and its annotations are `{canvas}/{name}/1` and so on.
    fn annotation_page(&self, name: &str, motivation: &'static str, bodies: Vec<Self>) -> Self {
        let id = format!("{}/{name}", self.id);
        let annotations = bodies.into_iter().zip(1_usize..).map(|(body, number)| Self {
            motivation: Some(motivation),
            body: Some(Box::new(body)),
            target: Some(self.id.clone()),
            ..Self::new(Kind::Annotation, format!("{id}/{number}"))
        });
        Self::new(Kind::AnnotationPage, &id).with_items(annotations)
    }

    /// Returns the resource as a whole response, with its `@context`.
    ///
    /// Version 2 cannot express time. It leaves out the canvases that have a duration, and the
    /// ranges that have only such canvases.
    #[must_use]
    pub fn into_document(self, version: Version) -> impl Serialize + use<> {
        let context = if version == Version::V2 || self.nav_place.is_empty() {
            json!(context(version))
        } else {
            json!([place::CONTEXT, context(version)])
        };
        let content = match version {
            Version::V2 => Content::V2(v2::convert(&self)),
            Version::V3 => Content::V3(Box::new(self)),
        };
        Document { context, content }
    }
}

/// A resource with its `@context` as the first key.
#[derive(Serialize)]
struct Document {
    #[serde(rename = "@context")]
    context: Value,
    #[serde(flatten)]
    content: Content,
}

/// A resource in the shape of either version.
#[derive(Serialize)]
#[serde(untagged)]
enum Content {
    V2(Value),
    V3(Box<Resource>),
}

/// Writes a version 3 list of services, in which those of Content Search 1 keep their older keys,
/// such as `@id`.
fn serialize_services<S: Serializer>(services: &[Resource], output: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    #[serde(untagged)]
    enum Service<'a> {
        Search1(Value),
        Other(&'a Resource),
    }

    output.collect_seq(services.iter().map(|service| {
        match search::search_1_service(service, Version::V3) {
            Some(value) => Service::Search1(value),
            None => Service::Other(service),
        }
    }))
}
