//! What harvesters and crawlers read.

use axum::response::Response;
use jiff::Timestamp;
use recto_iiif::discovery::CONTEXT;

use super::Ask;
use super::problem::{Problem, Result};
use super::reply::{self, Offer, XML};
use crate::catalog::Shelf;
use crate::publish::discovery;
use crate::publish::oai::{Repository, SCHEMAS};
use crate::xml;

pub fn oai(ask: &Ask, shelf: &Shelf, asked: Timestamp) -> Result<Response> {
    let repository =
        Repository { objects: ask.catalog(), holdings: shelf, site: &ask.site()?, base: &ask.base };
    let answer = repository.answer(&ask.arguments().collect::<Vec<_>>(), asked)?;
    Ok(reply::fresh(ask, "text/xml; charset=UTF-8", xml::with_guests(&answer)))
}

pub fn schema(ask: &Ask, name: &str) -> Result<Response> {
    let (_, text) =
        SCHEMAS.into_iter().find(|(known, _)| *known == name).ok_or(Problem::NotFound)?;
    Offer::new(ask, XML, &text).make(ask, || Ok(text.into()))
}

pub fn activity(ask: &Ask, shelf: &Shelf) -> Result<Response> {
    let site = ask.site()?;
    let document = discovery::activity(shelf, ask.number("page"), &site, ask.urls())
        .ok_or(Problem::NotFound)?;
    let bytes = reply::to_json(&document)?;
    Offer::json(ask, CONTEXT, &bytes).make(ask, || Ok(bytes))
}

pub fn sitemap(ask: &Ask, shelf: &Shelf) -> Result<Response> {
    let make = || {
        Ok(xml::with_guests(
            &discovery::sitemap(shelf, ask.number("page"), ask.urls()).ok_or(Problem::NotFound)?,
        )
        .into())
    };
    Offer::new(ask, XML, &shelf.version).make(ask, make)
}
