//! The list of objects, and what all HTML pages share.

use std::sync::Arc;

use askama::Template;
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY};
use axum::http::request::Parts;
use axum::response::{Html, IntoResponse, Response};

use super::problem::{Problem, Result};
use super::{App, assets, reply};
use crate::describe::{self, mods};
use crate::finding::count;
use crate::object::{Object, natural_order};
use crate::publish::{self, Urls};

const PER_PAGE: usize = 48;

/// What surrounds every page.
pub struct Frame<'a> {
    pub urls: Urls<'a>,
    pub name: String,
    pub has_logo: bool,
}

#[derive(Template)]
#[template(path = "home.html")]
struct Home<'a> {
    frame: Frame<'a>,
    total: String,
    cards: Vec<Card>,
    page: usize,
    pages: usize,
}

struct Card {
    url: String,
    title: String,
    thumbnail: Option<String>,
    facts: String,
}

#[derive(Template)]
#[template(path = "not-found.html")]
struct NotFound<'a> {
    frame: Frame<'a>,
}

impl<'a> Frame<'a> {
    pub fn new(app: &'a App) -> Self {
        let site = app.site();
        Self {
            urls: app.links(),
            name: site.institution.unwrap_or_else(|| "Digital objects".to_owned()),
            has_logo: site.logo.is_some(),
        }
    }
}

impl Card {
    fn new(object: &Object, urls: Urls<'_>) -> Self {
        let date = describe::fields(&object.record)
            .into_iter()
            .find(|field| field.values[0].mappings[0] == "date")
            .map(|mut field| field.values.remove(0).text);
        let pages = (!object.pages.is_empty()).then(|| count(object.pages.len(), "page"));
        let lengths = object.tracks.iter().map(|track| object.duration(track));
        let length =
            (!object.tracks.is_empty()).then(|| lengths.sum::<crate::object::Time>().to_string());
        Self {
            url: urls.object(&object.id),
            title: mods::shown_title(&object.record),
            thumbnail: object.cover().map(|page| {
                urls.picture(&object.id, &page.name, Some(publish::thumbnail_size(object, page)))
            }),
            facts: date.into_iter().chain(length).chain(pages).collect::<Vec<_>>().join(" · "),
        }
    }
}

pub async fn home(app: &Arc<App>, request: &Parts) -> Result<Response> {
    let asked = reply::parameter(request, "page").and_then(|page| page.parse().ok()).unwrap_or(1);
    app.blocking(move |app| {
        let mut ids = app
            .catalog
            .store
            .ids()
            .map_err(|error| Problem::broken("the list of objects", &error))?;
        ids.sort_by(|a, b| natural_order(a.as_str(), b.as_str()));
        // Only what may be seen counts, so each package is read once.
        ids.retain(|id| app.catalog.is_listed(id));
        let pages = ids.len().div_ceil(PER_PAGE).max(1);
        let page = asked.clamp(1, pages);
        let shown = ids.chunks(PER_PAGE).nth(page - 1).unwrap_or_default();
        let cards: Vec<Card> = shown
            .iter()
            .filter_map(|id| app.catalog.load(id))
            .map(|entry| Card::new(&entry.object, app.links()))
            .collect();
        html(&Home {
            frame: Frame::new(app),
            total: count(ids.len(), "object"),
            cards,
            page,
            pages,
        })
    })
    .await
}

pub fn not_found(app: &App) -> Response {
    (StatusCode::NOT_FOUND, html(&NotFound { frame: Frame::new(app) })).into_response()
}

pub fn html(page: &impl Template) -> Result<Response> {
    // OpenSeadragon writes a style element, and decodes tiles in a worker.
    let policy = format!(
        "default-src 'self'; script-src 'self' {}; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; worker-src blob:; base-uri 'none'",
        assets::outside_script().unwrap_or_default()
    );
    let text = page.render().map_err(|error| Problem::broken("a page", &error))?;
    Ok(([(CONTENT_SECURITY_POLICY, policy.as_str()), (CACHE_CONTROL, "no-cache")], Html(text))
        .into_response())
}
