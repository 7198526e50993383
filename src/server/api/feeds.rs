//! What harvesters and crawlers read.

use axum::response::Response;
use jiff::Timestamp;
use recto_iiif::discovery::CONTEXT;

use crate::catalog::Snapshot;
use crate::publish::discovery;
use crate::publish::oai::{Repository, SCHEMAS};
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::server::reply::{self, Representation, XML};
use crate::xml;

pub fn oai(ask: &RequestContext, shelf: &Snapshot, asked: Timestamp) -> Result<Response> {
    let repository =
        Repository { objects: ask.catalog(), holdings: shelf, site: &ask.site()?, base: &ask.base };
    let answer = repository.answer(&ask.arguments().collect::<Vec<_>>(), asked)?;
    Ok(reply::fresh(ask, "text/xml; charset=UTF-8", xml::with_local_namespaces(&answer)))
}

pub fn schema(ask: &RequestContext, name: &str) -> Result<Response> {
    let (_, text) =
        SCHEMAS.into_iter().find(|(known, _)| *known == name).ok_or(HttpError::NotFound)?;
    Representation::new(ask, XML, &text).make(ask, || Ok(text.into()))
}

pub fn activity(ask: &RequestContext, shelf: &Snapshot) -> Result<Response> {
    let site = ask.site()?;
    let document = discovery::activity(shelf, ask.number("page"), &site, ask.urls())
        .ok_or(HttpError::NotFound)?;
    let bytes = reply::to_json(&document)?;
    Representation::json(ask, CONTEXT, &bytes).make(ask, || Ok(bytes))
}

pub fn sitemap(ask: &RequestContext, shelf: &Snapshot) -> Result<Response> {
    let make = || {
        Ok(xml::with_local_namespaces(
            &discovery::sitemap(shelf, ask.number("page"), ask.urls())
                .ok_or(HttpError::NotFound)?,
        )
        .into())
    };
    Representation::new(ask, XML, &shelf.version).make(ask, make)
}
