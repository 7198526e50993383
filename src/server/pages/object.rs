//! An object's own page. It is whole without scripts, which then turn pages in place, zoom and play on.

use std::collections::HashMap;

use askama::Template;
use axum::response::{IntoResponse, Redirect, Response};
use recto_iiif::Version;

use super::details::{Detail, details};
use super::hits::Hits;
use super::player::{Player, Transcripts};
use super::turner::Turner;
use super::{Frame, Link, assets, html};
use crate::catalog::{CachedObject, Canvas};
use crate::describe::values::clock;
use crate::describe::{self, Field, mods};
use crate::object::{DcElement, Element, File, Object, PageIdx, Part, Time, TrackIdx};
use crate::publish::{self, Document, Medium, Urls};
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::wording::bytes;

#[derive(Template)]
#[template(path = "object.html")]
struct Page<'a> {
    frame: Frame<'a>,
    title: String,
    fields: Vec<Detail>,
    collections: Vec<Link>,
    citation: String,
    /// Whole, to be given to another viewer.
    manifest: Option<String>,
    hits: Option<Hits>,
    /// For an object with no page.
    preview: Option<String>,
    turner: Option<Turner>,
    player: Option<Player>,
    transcripts: Option<Transcripts>,
    contents: Vec<Branch>,
    downloads: Vec<Link>,
    records: Vec<Link>,
    openseadragon: String,
    integrity: &'static str,
}

#[derive(Template)]
#[template(path = "branch.html")]
struct Branch {
    id: String,
    url: String,
    title: String,
    /// The numbers of its pages, with spaces between.
    pages: String,
    /// For each span its track's number, its start and its end, all with spaces between.
    spans: String,
    /// How long it lasts, or the label of its first page.
    measure: String,
    /// Who made and performed a part that plays.
    credits: Vec<Detail>,
    fields: Vec<Detail>,
    branches: Vec<Branch>,
}

/// What the parts of an object are described with.
struct Tree<'a> {
    object: &'a Object,
    constituents: HashMap<&'a str, &'a Element>,
    is_part: &'a dyn Fn(&Element) -> bool,
    urls: Urls<'a>,
}

/// A canvas's id leads to its page or track.
pub fn canvas(
    ask: &RequestContext,
    CachedObject { object, .. }: &CachedObject,
    name: &str,
) -> Result<Response> {
    let track = object.tracks.position(|known| known.name.as_str() == name);
    let page = object.pages.position(|known| known.name.as_str() == name);
    let url = page
        .map(|page| ask.links().page(&object.id, page))
        .or(track.map(|track| ask.links().track(&object.id, track)));
    Ok(Redirect::to(&url.ok_or(HttpError::NotFound)?).into_response())
}

pub fn answer(ask: &RequestContext, entry: &CachedObject) -> Result<Response> {
    let (object, urls, frame) = (&entry.object, ask.links(), Frame::new(ask)?);
    let (mut page, mut track, mut start) = opening(ask, object);
    let shown = page.map(Canvas::Page).or(track.map(Canvas::Track));
    let hits =
        (object.has_text() && !urls.is_static).then(|| Hits::new(ask, entry, shown)).transpose()?;
    match hits
        .iter()
        .flat_map(|own| &own.listed)
        .next()
        .filter(|_| shown.is_none())
        .map(|hit| (hit.canvas, hit.time))
    {
        Some((Canvas::Page(index), _)) => page = Some(index),
        Some((Canvas::Track(index), time)) => (track, start) = (Some(index), time),
        None => {}
    }
    let (page, track) = (page.or(object.pages.first_key()), track.or(object.tracks.first_key()));
    let marked = hits
        .iter()
        .flat_map(|own| &own.listed)
        .filter(|hit| Some(hit.canvas) == page.map(Canvas::Page));
    let downloads = publish::downloads(object).map(|file| Link::download(object, file, urls));
    let older = page
        .filter(|_| !urls.is_static)
        .map(|_| (urls.in_version(Version::V2), Document::Manifest, "IIIF 2.1 manifest"));
    let apart = page.and(track).map(|_| {
        (urls.of_medium(Some(Medium::Pages)), Document::Manifest, "IIIF manifest of the pages")
    });
    let records =
        Document::ALL.into_iter().skip(1).map(|(document, _, name, _)| (urls, document, name));
    let is_part = publish::is_part(object);
    let tree =
        Tree { object, constituents: mods::constituents(&object.record), is_part: &is_part, urls };
    html(
        ask,
        &Page {
            title: mods::shown_title(&object.record),
            preview: (object.preview.as_ref().filter(|_| page.is_none())).map(|page| {
                urls.picture(&object.id, &page.name, Some(publish::thumbnail_size(object, page)))
            }),
            fields: details(
                describe::fields(&object.record, &is_part),
                &mods::title(&object.record),
                &object.collections,
                urls,
            ),
            collections: crate::object::collection::innermost(&object.collections)
                .map(|own| Link { url: urls.collection(&own.id), text: own.title.clone() })
                .collect(),
            citation: publish::citation(
                object,
                object
                    .providers
                    .institution
                    .as_ref()
                    .or(frame.site.institution.as_ref())
                    .map(String::as_str),
                ask.urls(),
            ),
            manifest: page.or(track).map(|_| ask.urls().document(&object.id, Document::Manifest)),
            turner: page.map(|page| {
                Turner::new(object, page, marked.flat_map(|hit| hit.boxes.clone()).collect(), urls)
            }),
            player: track.map(|track| {
                Player::new(object, track, start.min(object.duration(&object.tracks[track])), urls)
            }),
            transcripts: track
                .map(|track| Transcripts::new(ask, entry, track))
                .transpose()?
                .flatten(),
            contents: tree.branches(&object.parts),
            downloads: Player::downloads(object, urls).chain(downloads).collect(),
            records: records
                .chain(apart)
                .chain(older)
                .map(|(urls, document, name)| Link {
                    url: urls.document(&object.id, document),
                    text: name.to_owned(),
                })
                .collect(),
            openseadragon: assets::openseadragon(urls),
            integrity: assets::INTEGRITY,
            hits,
            frame,
        },
    )
}

/// The page, the track and the time that the address asks for.
fn opening(ask: &RequestContext, object: &Object) -> (Option<PageIdx>, Option<TrackIdx>, Time) {
    let named = ask.parameter("part");
    let part =
        Part::flatten(&object.parts).into_iter().find(|known| Some(&known.id) == named.as_ref());
    let index = |name, of_part: Option<usize>, all: usize| {
        Some(
            ask.number(name)
                .map(|number| number.saturating_sub(1))
                .or(of_part)?
                .min(all.checked_sub(1)?),
        )
    };
    let span = part.and_then(|part| part.spans.first()).filter(|_| ask.number("track").is_none());
    let start = ask
        .parameter("t")
        .and_then(|time| clock::parse(&time, None))
        .or(span.map(|span| span.start));
    (
        index(
            "page",
            part.and_then(|part| part.pages.first().map(|page| page.0)),
            object.pages.len(),
        )
        .map(PageIdx),
        index("track", span.map(|span| span.track.0).or(start.map(|_| 0)), object.tracks.len())
            .map(TrackIdx),
        start.unwrap_or_default(),
    )
}

impl Link {
    pub fn download(object: &Object, file: &File, urls: Urls<'_>) -> Self {
        Self {
            url: urls.file(&object.id, &file.path),
            text: format!("{} ({})", file.path.file_name(), bytes(file.size)),
        }
    }
}

impl Tree<'_> {
    fn branches(&self, parts: &[Part]) -> Vec<Branch> {
        parts.iter().filter_map(|part| self.branch(part)).collect()
    }

    fn branch(&self, part: &Part) -> Option<Branch> {
        let Self { object, urls, .. } = *self;
        let record = self.constituents.get(part.id.as_str())?;
        let spans = part.spans.iter().map(|span| {
            format!("{} {} {}", span.track.number(), span.start.seconds(), span.end.seconds())
        });
        let is_credit = |field: &Field| {
            !part.spans.is_empty()
                && matches!(
                    field.values[0].mapping.dc[..],
                    [DcElement::Creator | DcElement::Contributor]
                )
        };
        let (credits, fields) =
            describe::fields(record, self.is_part).into_iter().partition(is_credit);
        let [credits, fields] =
            [credits, fields].map(|own| details(own, &mods::title(record), &[], urls));
        Some(Branch {
            id: part.id.clone(),
            url: urls.part(&object.id, &part.id),
            title: mods::title(record),
            pages: part
                .pages
                .iter()
                .map(|page| page.number().to_string())
                .collect::<Vec<_>>()
                .join(" "),
            spans: spans.collect::<Vec<_>>().join(" "),
            measure: match part.duration() {
                Time::ZERO => part
                    .pages
                    .first()
                    .map(|page| format!("p. {}", object.page_label(*page)))
                    .unwrap_or_default(),
                duration => duration.to_string(),
            },
            credits,
            fields,
            branches: self.branches(&part.parts),
        })
    }
}
