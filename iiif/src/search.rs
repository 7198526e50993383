//! Answers of Content Search [2.0](https://iiif.io/api/search/2.0/) and
//! [1.0](https://iiif.io/api/search/1.0/). The searching itself is the caller's.
//!
//! ```
//! use recto_iiif::Version;
//! use recto_iiif::presentation::Resource;
//! use recto_iiif::search::{Hit, Results};
//!
//! let target = "https://example.org/canvas/1#xywh=80,300,120,40".to_owned();
//! let word = Resource::transcription("https://example.org/words/7", "fugue", target);
//! let hit = Hit::new(vec![word], "Prelude and ", "fugue", " in D");
//! let results = Results::new("https://example.org/search?q=fugue", 1, 100, 1, vec![hit]);
//!
//! let json = results.into_document(Version::V2);
//! assert_eq!(json["hits"][0]["before"], "Prelude and ");
//! ```

use serde_json::{Value, json};

use crate::Version;
use crate::presentation::{self, Kind, Resource, v2};

/// The JSON-LD context of an answer.
#[must_use]
pub fn context(version: Version) -> &'static str {
    match version {
        Version::V2 => "http://iiif.io/api/search/1/context.json",
        Version::V3 => "http://iiif.io/api/search/2/context.json",
    }
}

/// The service to list in a manifest, with its autocomplete service inside.
#[must_use]
pub fn service(version: Version, id: &str, autocomplete_id: &str) -> Resource {
    let (search, autocomplete) = match version {
        Version::V2 => (Kind::SearchService1, Kind::AutoCompleteService1),
        Version::V3 => (Kind::SearchService2, Kind::AutoCompleteService2),
    };
    let mut service = Resource::new(search, id);
    service.service.push(Resource::new(autocomplete, autocomplete_id));
    service
}

/// None for any other service than those of Content Search 1.
pub(crate) fn first_service(service: &Resource, is_typed: bool) -> Option<Value> {
    let name = match service.kind {
        Kind::SearchService1 => "search",
        Kind::AutoCompleteService1 => "autocomplete",
        _ => return None,
    };
    let profile = format!("http://iiif.io/api/search/1/{name}");
    let mut value = json!({ "@id": service.id, "profile": profile });
    let inner = service.service.first().and_then(|inner| first_service(inner, is_typed));
    if is_typed {
        value["@type"] = json!(service.kind);
    } else {
        value["@context"] = context(Version::V2).into();
    }
    if let Some(inner) = inner {
        value["service"] = if is_typed { json!([inner]) } else { inner };
    }
    Some(value)
}

/// One place where the query was found.
#[derive(Clone, Debug, PartialEq)]
pub struct Hit {
    annotations: Vec<Resource>,
    before: String,
    text: String,
    after: String,
}

impl Hit {
    /// `text` is what was found, and has an annotation for each line that it runs over.
    #[must_use]
    pub fn new(annotations: Vec<Resource>, before: &str, text: &str, after: &str) -> Self {
        Self { annotations, before: before.into(), text: text.into(), after: after.into() }
    }

    /// Version 2 quotes the surroundings of each annotation apart.
    fn quotations(&self) -> impl Iterator<Item = Value> {
        self.annotations.iter().enumerate().map(|(index, annotation)| {
            let exact = annotation.body.as_ref().and_then(|body| body.value.as_deref());
            let mut selector = json!({ "type": "TextQuoteSelector", "exact": exact });
            if index == 0 {
                selector["prefix"] = self.before.as_str().into();
            }
            if index + 1 == self.annotations.len() {
                selector["suffix"] = self.after.as_str().into();
            }
            json!({
                "id": format!("{}/context", annotation.id),
                "type": "Annotation",
                "motivation": "contextualizing",
                "target": { "type": "SpecificResource", "source": annotation.id, "selector": [selector] },
            })
        })
    }
}

/// One page of hits.
#[derive(Clone, Debug, PartialEq)]
pub struct Results {
    url: String,
    page: usize,
    per_page: usize,
    total: usize,
    hits: Vec<Hit>,
    ignored: Vec<String>,
}

impl Results {
    /// `url` is that of the first page, and has a query. Each other one adds `&page=` and its
    /// number, counted from 1.
    #[must_use]
    pub fn new(url: &str, page: usize, per_page: usize, total: usize, hits: Vec<Hit>) -> Self {
        let (page, per_page) = (page.max(1), per_page.max(1));
        Self { url: url.to_owned(), page, per_page, total, hits, ignored: Vec::new() }
    }

    /// Names the parameters of the request that had no effect.
    #[must_use]
    pub fn ignoring(self, ignored: Vec<String>) -> Self {
        Self { ignored, ..self }
    }

    /// The whole of the response.
    #[must_use]
    pub fn into_document(self, version: Version) -> Value {
        let last = self.total.div_ceil(self.per_page).max(1);
        let url = |page| match page {
            1 => self.url.clone(),
            _ => format!("{}&page={page}", self.url),
        };
        let link = |page| match version {
            Version::V2 => json!(url(page)),
            Version::V3 => json!({ "id": url(page), "type": "AnnotationPage" }),
        };
        let annotations = self.hits.iter().flat_map(|hit| &hit.annotations);
        let mut document = match version {
            Version::V2 => json!({
                "@context": [presentation::context(version), context(version)],
                "@id": url(self.page),
                "@type": "sc:AnnotationList",
                "within": { "@type": "sc:Layer", "total": self.total, "first": link(1), "last": link(last) },
                "resources": annotations.map(v2::convert).collect::<Value>(),
                "hits": self.hits.iter().map(|hit| json!({
                    "@type": "search:Hit",
                    "annotations": hit.annotations.iter().map(|own| &own.id).collect::<Vec<_>>(),
                    "before": hit.before,
                    "match": hit.text,
                    "after": hit.after,
                })).collect::<Value>(),
            }),
            Version::V3 => json!({
                "@context": context(version),
                "id": url(self.page),
                "type": "AnnotationPage",
                "partOf": {
                    "id": format!("{}#all", self.url),
                    "type": "AnnotationCollection",
                    "total": self.total,
                    "first": link(1),
                    "last": link(last),
                },
                "items": annotations.collect::<Vec<_>>(),
                "annotations": [{
                    "type": "AnnotationPage",
                    "items": self.hits.iter().flat_map(Hit::quotations).collect::<Value>(),
                }],
            }),
        };
        document["startIndex"] = (self.page - 1).saturating_mul(self.per_page).into();
        if self.page > 1 {
            document["prev"] = link((self.page - 1).min(last));
        }
        if self.page < last {
            document["next"] = link(self.page + 1);
        }
        if !self.ignored.is_empty() {
            let holder =
                if version == Version::V2 { &mut document["within"] } else { &mut document };
            holder["ignored"] = json!(self.ignored);
        }
        document
    }
}

/// An autocomplete response. Each term is a word, how often it occurs, and the URL that finds it.
#[must_use]
pub fn terms(
    version: Version,
    id: &str,
    terms: &[(String, usize, String)],
    ignored: &[String],
) -> Value {
    let terms = terms.iter().map(|(word, count, url)| match version {
        Version::V2 => json!({ "match": word, "url": url, "count": count }),
        Version::V3 => json!({ "value": word, "total": count }),
    });
    let (context, terms) = (context(version), terms.collect::<Value>());
    let mut document = match version {
        Version::V2 => {
            json!({ "@context": context, "@id": id, "@type": "search:TermList", "terms": terms })
        }
        Version::V3 => json!({ "@context": context, "id": id, "type": "TermPage", "items": terms }),
    };
    if !ignored.is_empty() {
        document["ignored"] = json!(ignored);
    }
    document
}
