//! An object's own page. It is whole without scripts, which then turn pages in place, zoom and play on.

use std::collections::HashMap;
use std::sync::Arc;

use askama::Template;
use axum::http::request::Parts;
use axum::response::Response;

use super::pages::{Frame, html};
use super::player::{Player, Transcripts};
use super::problem::Result;
use super::turner::Turner;
use super::{App, assets, reply};
use crate::catalog::Entry;
use crate::describe::values::clock;
use crate::describe::{self, Field, mods};
use crate::finding::bytes;
use crate::object::{Element, File, Object, Part, Time};
use crate::publish::{self, Document, Urls};

#[derive(Template)]
#[template(path = "object.html")]
struct Page<'a> {
    frame: Frame<'a>,
    title: String,
    fields: Vec<Field>,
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
    credits: Vec<Field>,
    fields: Vec<Field>,
    branches: Vec<Branch>,
}

pub struct Link {
    pub url: String,
    pub text: String,
}

pub async fn answer(app: &Arc<App>, request: &Parts, entry: Arc<Entry>) -> Result<Response> {
    let [page, part, track, time] =
        ["page", "part", "track", "t"].map(|name| reply::parameter(request, name));
    app.blocking(move |app| {
        let (object, urls) = (&entry.object, app.links());
        let part =
            Part::flatten(&object.parts).into_iter().find(|known| Some(&known.id) == part.as_ref());
        let index = |asked: Option<String>, of_part: Option<usize>, all: usize| {
            let asked = asked.and_then(|number| number.trim().parse::<usize>().ok());
            let index = asked.map(|number| number.saturating_sub(1)).or(of_part).unwrap_or(0);
            all.checked_sub(1).map(|last| index.min(last))
        };
        let span = part.and_then(|part| part.spans.first()).filter(|_| track.is_none());
        let page =
            index(page, part.and_then(|part| part.pages.first().copied()), object.pages.len());
        let track = index(track, span.map(|span| span.track), object.tracks.len());
        let start = time
            .and_then(|time| clock::parse(&time, None))
            .or(span.map(|span| span.start))
            .unwrap_or_default();
        let is_bare = page.is_none() && track.is_none();
        let downloads = publish::downloads(object).map(|file| Link::download(object, file, urls));
        let records = Document::ALL.into_iter().skip(is_bare.into());
        html(&Page {
            frame: Frame::new(app),
            title: mods::shown_title(&object.record),
            preview: (object.preview.as_ref().filter(|_| page.is_none())).map(|page| {
                urls.picture(&object.id, &page.name, Some(publish::thumbnail_size(object, page)))
            }),
            fields: details(&object.record),
            turner: page.map(|page| Turner::new(object, page, urls)),
            player: track.map(|track| {
                Player::new(object, track, start.min(object.duration(&object.tracks[track])), urls)
            }),
            transcripts: track.and_then(|track| Transcripts::new(app, &entry, track)),
            contents: branches(object, &object.parts, &mods::constituents(&object.record), urls),
            downloads: Player::downloads(object, urls).chain(downloads).collect(),
            records: records
                .map(|(document, _, name, _)| Link {
                    url: urls.document(&object.id, document),
                    text: name.to_owned(),
                })
                .collect(),
            openseadragon: assets::openseadragon(urls),
            integrity: assets::INTEGRITY,
        })
    })
    .await
}

impl Link {
    pub fn download(object: &Object, file: &File, urls: Urls<'_>) -> Self {
        Self {
            url: urls.file(&object.id, &file.path),
            text: format!("{} ({})", file.path.file_name(), bytes(file.size)),
        }
    }
}

fn branches(
    object: &Object,
    parts: &[Part],
    constituents: &HashMap<&str, &Element>,
    urls: Urls<'_>,
) -> Vec<Branch> {
    let branch = |part: &Part| {
        let record = constituents.get(part.id.as_str())?;
        let spans = part.spans.iter().map(|span| {
            format!("{} {} {}", span.track + 1, span.start.seconds(), span.end.seconds())
        });
        let is_credit = |field: &Field| {
            !part.spans.is_empty()
                && matches!(&*field.values[0].mappings[0], "creator" | "contributor")
        };
        let (credits, fields) = details(record).into_iter().partition(is_credit);
        Some(Branch {
            id: part.id.clone(),
            url: urls.part(&object.id, &part.id),
            title: mods::title(record),
            pages: part
                .pages
                .iter()
                .map(|page| (page + 1).to_string())
                .collect::<Vec<_>>()
                .join(" "),
            spans: spans.collect::<Vec<_>>().join(" "),
            measure: match part.duration() {
                Time::ZERO => {
                    part.pages.first().map(|page| object.page_label(*page)).unwrap_or_default()
                }
                duration => duration.to_string(),
            },
            credits,
            fields,
            branches: branches(object, &part.parts, constituents, urls),
        })
    };
    parts.iter().filter_map(branch).collect()
}

/// The title stands above them already, and the parts are in the contents.
fn details(record: &Element) -> Vec<Field> {
    let title = mods::title(record);
    describe::fields(record)
        .into_iter()
        .filter(|field| field.values.iter().any(|value| value.text != title))
        .collect()
}
