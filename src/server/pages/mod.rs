//! What all HTML pages share.

pub mod assets;
pub mod catalogue;
pub mod details;
pub mod facets;
pub mod hits;
pub mod object;
pub mod player;
pub mod theme;
pub mod turner;

use askama::Template;
use axum::http::header::{CONTENT_SECURITY_POLICY, X_CONTENT_TYPE_OPTIONS};
use axum::response::{IntoResponse, Response};

use crate::publish::Urls;
use crate::server::error::{HttpError, Result};
use crate::server::pages::theme::Theme;
use crate::server::{RequestContext, reply};
use crate::store::Site;

/// What surrounds every page.
pub struct Frame<'a> {
    pub urls: Urls<'a>,
    pub site: Site,
    pub theme: Option<Theme>,
}

pub struct Link {
    pub url: String,
    pub text: String,
}

#[derive(Template)]
#[template(path = "problem.html")]
struct Explanation<'a> {
    frame: Frame<'a>,
    text: String,
}

impl<'a> Frame<'a> {
    pub fn new(ask: &'a RequestContext) -> Result<Self> {
        let site = ask.site()?;
        Ok(Self { urls: ask.links(), theme: site.colour.map(Theme::new), site })
    }
}

pub fn explain(ask: &RequestContext, problem: HttpError) -> Result<Response> {
    let (frame, (status, header, text)) = (Frame::new(ask)?, problem.into_parts());
    Ok((status, header, html(ask, &Explanation { frame, text })?).into_response())
}

pub fn html(ask: &RequestContext, page: &impl Template) -> Result<Response> {
    // OpenSeadragon writes a style element, and decodes tiles in a worker.
    let policy = format!(
        "default-src 'self'; script-src 'self' {}; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; worker-src blob:; object-src 'none'; base-uri 'none'; form-action 'self'",
        assets::outside_script().unwrap_or_default()
    );
    let text = page.render().map_err(|error| HttpError::broken("a page", &error))?;
    let headers = [(CONTENT_SECURITY_POLICY, policy.as_str()), (X_CONTENT_TYPE_OPTIONS, "nosniff")];
    Ok((headers, reply::fresh(ask, "text/html; charset=utf-8", text)).into_response())
}
