//! An object's page, with its page turner or its player, its contents and its description.
//!
//! The page is complete without scripts. With them, it turns pages in place, zooms, and plays on
//! from track to track.

use askama::Template;
use axum::response::{IntoResponse, Redirect, Response};
use recto_iiif::Version;

use super::contents::{self, ContentsEntry};
use super::details::{Detail, details};
use super::hits::{Hit, HitList};
use super::player::{self, Player, Transcripts};
use super::turner::PageTurner;
use super::{Layout, Link, assets, render};
use crate::access::ObjectView;
use crate::catalog::{CachedObject, Canvas};
use crate::describe::values::clock;
use crate::describe::{self, mods};
use crate::object::{self, Object, PageIdx, Part, Time, TrackIdx};
use crate::publish::{self, Document, Medium, Urls};
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::server::extract::{IdInPath, NameInPath};

/// All that an object's page shows.
#[derive(Template)]
#[template(path = "object.html")]
struct ObjectPage<'a> {
    layout: Layout<'a>,
    title: String,
    /// The object's description.
    fields: Vec<Detail>,
    /// The collections that it is directly in.
    collections: Vec<Link>,
    citation: String,
    /// The absolute URL of its manifest, which a reader can give to an IIIF viewer.
    manifest: Option<String>,
    /// The search inside it, if it has text and the site can search.
    hits: Option<HitList>,
    /// The URL of the image that stands for the object, if it has no page.
    preview: Option<String>,
    turner: Option<PageTurner>,
    player: Option<Player>,
    transcripts: Option<Transcripts>,
    /// Its outermost parts.
    contents: Vec<ContentsEntry>,
    /// Its files, apart from the masters of single pages, which the page turner offers.
    downloads: Vec<Link>,
    /// Its XML records and its other manifests.
    records: Vec<Link>,
    /// The URL of the deep-zoom viewer's script.
    openseadragon_url: String,
    /// The digest by which a browser checks that script.
    openseadragon_integrity: &'static str,
}

/// The page, the track and the time at which an object's page opens.
#[derive(Clone, Copy)]
struct Opening {
    page: Option<PageIdx>,
    track: Option<TrackIdx>,
    time: Time,
}

/// Answers `/objects/{id}`.
pub async fn page(context: RequestContext, IdInPath(id): IdInPath) -> Result<Response> {
    context.with_object(&id, object_page).await
}

/// Answers `/objects/{id}/canvas/{name}`, which is a canvas's id in the manifest, with a redirect
/// to that page or track.
pub async fn redirect_canvas(
    context: RequestContext,
    IdInPath(id): IdInPath,
    NameInPath(name): NameInPath,
) -> Result<Response> {
    context
        .with_object(&id, move |context, cached| {
            let url = canvas_url(&cached.object, &name, context.links());

            Ok(Redirect::to(&url.ok_or(HttpError::NotFound)?).into_response())
        })
        .await
}

/// Returns the URL that opens an object at the page or the track with this name.
fn canvas_url(object: &Object, name: &str, urls: Urls<'_>) -> Option<String> {
    if let Some(page) = object.pages.position(|page| page.name.as_str() == name) {
        return Some(urls.page(&object.id, page));
    }

    let track = object.tracks.position(|track| track.name.as_str() == name)?;
    Some(urls.track(&object.id, track))
}

/// Responds with an object's page.
fn object_page(context: &RequestContext, cached: &CachedObject) -> Result<Response> {
    let object = &cached.object;
    let urls = context.links();
    let layout = Layout::new(context)?;

    let requested = Opening::requested(context, object);
    let hits = if object.has_text() && !urls.is_static {
        Some(HitList::new(context, cached, requested.canvas())?)
    } else {
        None
    };
    let opening = requested.or_at_hit(hits.as_ref().and_then(HitList::first)).or_at_start(object);

    let turner = opening.page.map(|page| {
        let hit_boxes = hits.as_ref().map(|hits| hits.boxes_on(page)).unwrap_or_default();
        PageTurner::new(object, page, hit_boxes, urls)
    });
    let transcripts = match opening.track {
        Some(track) => Transcripts::new(context, cached, track)?,
        None => None,
    };

    let fields = describe::fields(&object.record, &describe::mods::is_one_of(&object.parts));
    let institution =
        object.providers.institution.as_deref().or(layout.site.institution.as_deref());
    let manifest = if object.has_canvases() {
        Some(context.urls().document(&object.id, Document::Manifest))
    } else {
        None
    };

    let page = ObjectPage {
        title: mods::shown_title(&object.record),
        fields: details(fields, &mods::title(&object.record), &object.collections, urls),
        collections: collection_links(object, urls),
        citation: publish::citation(object, institution, context.urls()),
        manifest,
        hits,
        preview: preview_url(object, urls),
        turner,
        player: opening.track.map(|track| Player::new(object, track, opening.time, urls)),
        transcripts,
        contents: contents::entries(object, urls),
        downloads: download_links(object, urls),
        records: record_links(object, urls),
        openseadragon_url: assets::openseadragon_url(urls),
        openseadragon_integrity: assets::INTEGRITY,
        layout,
    };
    render(context, &page)
}

impl Opening {
    /// Returns what the query asks for. `?page=`, `?track=` and `?t=` each override the start of
    /// the part that `?part=` names. A page or a track past the end means the last one.
    fn requested(context: &RequestContext, object: &Object) -> Self {
        let part = context.parameter("part").and_then(|part_id| {
            Part::flatten(&object.parts).into_iter().find(|part| part.id == part_id)
        });

        let mut page = part.and_then(|part| part.pages.first().copied());
        if let Some(number) = context.number("page") {
            page = Some(PageIdx(number.saturating_sub(1)));
        }

        let first_span = part.and_then(|part| part.spans.first());
        let mut track = first_span.map(|span| span.track);
        let mut time = first_span.map(|span| span.start);
        if let Some(number) = context.number("track") {
            track = Some(TrackIdx(number.saturating_sub(1)));
            time = None;
        }
        if let Some(given) = context.parameter("t").and_then(|text| clock::parse(&text, None)) {
            track = track.or(object.tracks.first_key());
            time = Some(given);
        }

        Self {
            page: page.zip(object.pages.last_key()).map(|(page, last)| page.min(last)),
            track: track.zip(object.tracks.last_key()).map(|(track, last)| track.min(last)),
            time: time.unwrap_or_default(),
        }
    }

    /// Returns the page, or else the track.
    fn canvas(self) -> Option<Canvas> {
        self.page.map(Canvas::Page).or(self.track.map(Canvas::Track))
    }

    /// Opens at a hit of the reader's search, unless a page or a track is chosen already.
    fn or_at_hit(self, hit: Option<&Hit>) -> Self {
        match hit {
            Some(hit) if self.canvas().is_none() => match hit.canvas {
                Canvas::Page(page) => Self { page: Some(page), ..self },
                Canvas::Track(track) => Self { track: Some(track), time: hit.time, ..self },
            },
            _ => self,
        }
    }

    /// Opens at the first page and the first track, where no other is chosen.
    fn or_at_start(self, object: &Object) -> Self {
        Self {
            page: self.page.or(object.pages.first_key()),
            track: self.track.or(object.tracks.first_key()),
            time: self.time,
        }
    }
}

/// Returns the URL of a thumbnail of an object's preview, if there is no page to show instead.
fn preview_url(object: &ObjectView, urls: Urls<'_>) -> Option<String> {
    if !object.pages.is_empty() {
        return None;
    }

    let preview = object.preview.as_ref()?;
    Some(urls.jpeg(&object.id, &preview.name, Some(publish::thumbnail_size(object, preview))))
}

/// Returns links to the collections that an object is directly in.
fn collection_links(object: &Object, urls: Urls<'_>) -> Vec<Link> {
    object::collection::innermost(&object.collections)
        .map(|collection| Link {
            url: urls.collection(&collection.id),
            text: collection.title.clone(),
        })
        .collect()
}

/// Returns links to an object's public files: first its tracks', then those of the whole object.
fn download_links(object: &ObjectView, urls: Urls<'_>) -> Vec<Link> {
    player::downloads(object)
        .chain(publish::downloads(object))
        .map(|file| Link::download(object, file, urls))
        .collect()
}

/// Returns links to an object's XML records, and to the manifests that older or simpler IIIF
/// viewers need.
fn record_links(object: &Object, urls: Urls<'_>) -> Vec<Link> {
    let mut links = Vec::new();

    for (document, _, label, _) in Document::ALL {
        if document != Document::Manifest {
            links.push(Link { url: urls.document(&object.id, document), text: label.to_owned() });
        }
    }

    let has_pages = !object.pages.is_empty();
    if has_pages && !object.tracks.is_empty() {
        let url = urls.with_medium(Some(Medium::Pages)).document(&object.id, Document::Manifest);
        links.push(Link { url, text: "IIIF manifest of the pages".to_owned() });
    }
    if has_pages && !urls.is_static {
        let url = urls.with_version(Version::V2).document(&object.id, Document::Manifest);
        links.push(Link { url, text: "IIIF 2.1 manifest".to_owned() });
    }

    links
}
