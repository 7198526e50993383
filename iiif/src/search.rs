//! Builds the responses of Content Search [2.0](https://iiif.io/api/search/2.0/) and
//! [1.0](https://iiif.io/api/search/1.0/). The caller does the searching.
//!
//! ```
//! use recto_iiif::Version;
//! use recto_iiif::presentation::Resource;
//! use recto_iiif::search::{Hit, Results};
//!
//! let target = "https://example.org/canvas/1#xywh=80,300,120,40".to_owned(); let word =
//! Resource::transcription("https://example.org/words/7", "fugue", target); let hit =
//! Hit::new(vec![word], "Prelude and ", "fugue", " in D"); let results =
//! Results::new("https://example.org/search?q=fugue", 1, 100, 1, vec![hit]);
//!
//! let json = results.into_document(Version::V2);
//! assert_eq!(json["hits"][0]["before"], "Prelude and ");
//! ```

use serde_json::{Value, json};

use crate::Version;
use crate::presentation::{self, Kind, Resource, v2};

/// Returns the JSON-LD context of a search or autocomplete response.
#[must_use]
pub fn context(version: Version) -> &'static str {
    match version {
        Version::V2 => "http://iiif.io/api/search/1/context.json",
        Version::V3 => "http://iiif.io/api/search/2/context.json",
    }
}

/// Returns the search service to list in a manifest, with its autocomplete service inside.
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

/// Writes a service of Content Search 1, or returns `None` for any other kind of service.
///
/// `document_version` is the version of the document that lists the service. In version 2 the
/// service has a `@context`. In version 3 it has a `@type`, and its inner service is in an array.
pub(crate) fn search_1_service(service: &Resource, document_version: Version) -> Option<Value> {
    let name = match service.kind {
        Kind::SearchService1 => "search",
        Kind::AutoCompleteService1 => "autocomplete",
        _ => return None,
    };
    let profile = format!("http://iiif.io/api/search/1/{name}");
    let mut value = json!({ "@id": service.id, "profile": profile });
    match document_version {
        Version::V2 => value["@context"] = context(Version::V2).into(),
        Version::V3 => value["@type"] = json!(service.kind),
    }

    let inner = service.service.first().and_then(|inner| search_1_service(inner, document_version));
    if let Some(inner) = inner {
        value["service"] = match document_version {
            Version::V2 => inner,
            Version::V3 => json!([inner]),
        };
    }
    Some(value)
}

/// One place where the query was found.
#[derive(Clone, Debug, PartialEq)]
pub struct Hit {
    /// One annotation for each line that the match runs over.
    annotations: Vec<Resource>,
    /// The text that comes before the match.
    before: String,
    /// The text that matched.
    text: String,
    /// The text that comes after the match.
    after: String,
}

impl Hit {
    /// Returns a hit on `text`, which stands between `before` and `after`.
    ///
    /// `annotations` has one annotation for each line that the text runs over.
    #[must_use]
    pub fn new(annotations: Vec<Resource>, before: &str, text: &str, after: &str) -> Self {
        Self { annotations, before: before.into(), text: text.into(), after: after.into() }
    }

    /// Returns the hit as Content Search 1 lists it.
    fn to_search_1_hit(&self) -> Value {
        let ids: Vec<_> = self.annotations.iter().map(|annotation| &annotation.id).collect();
        json!({
            "@type": "search:Hit",
            "annotations": ids,
            "before": self.before,
            "match": self.text,
            "after": self.after,
        })
    }

    /// Returns the annotations by which Content Search 2 gives the text around a hit.
    ///
    /// Each of the hit's annotations is quoted apart. The first gets the text before the hit, and
    /// the last the text after it.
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
                "target": {
                    "type": "SpecificResource",
                    "source": annotation.id,
                    "selector": [selector],
                },
            })
        })
    }
}

/// One page of hits.
#[derive(Clone, Debug, PartialEq)]
pub struct Results {
    /// The URL of the first page.
    url: String,
    /// The number of this page, counted from 1.
    page: usize,
    per_page: usize,
    /// How many hits all the pages have together.
    total: usize,
    /// The hits on this page.
    hits: Vec<Hit>,
    /// The names of the request's parameters that had no effect.
    ignored: Vec<String>,
}

impl Results {
    /// Returns page number `page` of a search that found `total` hits. Pages count from 1.
    ///
    /// `url` is the URL of the first page, and must have a query. The URL of any other page adds
    /// `&page=` and its number.
    #[must_use]
    pub fn new(url: &str, page: usize, per_page: usize, total: usize, hits: Vec<Hit>) -> Self {
        let page = page.max(1);
        let per_page = per_page.max(1);
        Self { url: url.to_owned(), page, per_page, total, hits, ignored: Vec::new() }
    }

    /// Names the parameters of the request that had no effect.
    #[must_use]
    pub fn ignoring(self, ignored: Vec<String>) -> Self {
        Self { ignored, ..self }
    }

    /// Returns the page as a whole response, with links to the pages before and after it.
    #[must_use]
    pub fn into_document(self, version: Version) -> Value {
        let mut document = match version {
            Version::V2 => self.search_1_page(),
            Version::V3 => self.search_2_page(),
        };

        document["startIndex"] = (self.page - 1).saturating_mul(self.per_page).into();
        if self.page > 1 {
            // A page beyond the end links back to the last one.
            document["prev"] = self.link(version, (self.page - 1).min(self.last_page()));
        }
        if self.page < self.last_page() {
            document["next"] = self.link(version, self.page + 1);
        }

        if !self.ignored.is_empty() {
            match version {
                Version::V2 => document["within"]["ignored"] = json!(self.ignored),
                Version::V3 => document["ignored"] = json!(self.ignored),
            }
        }
        document
    }

    /// Returns the hits as an annotation list of Content Search 1.
    fn search_1_page(&self) -> Value {
        json!({
            "@context": [presentation::context(Version::V2), context(Version::V2)],
            "@id": self.page_url(self.page),
            "@type": "sc:AnnotationList",
            "within": {
                "@type": "sc:Layer",
                "total": self.total,
                "first": self.link(Version::V2, 1),
                "last": self.link(Version::V2, self.last_page()),
            },
            "resources": self.annotations().map(v2::convert).collect::<Value>(),
            "hits": self.hits.iter().map(Hit::to_search_1_hit).collect::<Value>(),
        })
    }

    /// Returns the hits as an annotation page of Content Search 2.
    fn search_2_page(&self) -> Value {
        json!({
            "@context": context(Version::V3),
            "id": self.page_url(self.page),
            "type": "AnnotationPage",
            "partOf": {
                "id": format!("{}#all", self.url),
                "type": "AnnotationCollection",
                "total": self.total,
                "first": self.link(Version::V3, 1),
                "last": self.link(Version::V3, self.last_page()),
            },
            "items": self.annotations().collect::<Vec<_>>(),
            "annotations": [{
                "type": "AnnotationPage",
                "items": self.hits.iter().flat_map(Hit::quotations).collect::<Value>(),
            }],
        })
    }

    /// Returns the annotations of all the hits on this page.
    fn annotations(&self) -> impl Iterator<Item = &Resource> {
        self.hits.iter().flat_map(|hit| &hit.annotations)
    }

    /// Returns the number of the last page. There is one page even if nothing was found.
    fn last_page(&self) -> usize {
        self.total.div_ceil(self.per_page).max(1)
    }

    /// Returns the URL of a page.
    fn page_url(&self, page: usize) -> String {
        match page {
            1 => self.url.clone(),
            _ => format!("{}&page={page}", self.url),
        }
    }

    /// Returns a reference to a page, in the form that `version` uses.
    fn link(&self, version: Version, page: usize) -> Value {
        match version {
            Version::V2 => json!(self.page_url(page)),
            Version::V3 => json!({ "id": self.page_url(page), "type": "AnnotationPage" }),
        }
    }
}

/// Returns the autocomplete response at the URL `id`.
///
/// Each of `terms` is a word, how often it occurs, and the URL of a search for the word. `ignored`
/// names the parameters of the request that had no effect.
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
    let terms: Value = terms.collect();

    let context = context(version);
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
