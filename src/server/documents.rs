//! Manifests, collections, pages of annotations and records.

use axum::response::Response;
use recto_iiif::presentation::{Resource, context};

use super::Ask;
use super::problem::{Problem, Result};
use super::reply::{self, Tag};
use crate::catalog::{Entry, Shelf};
use crate::publish::{self, Document};

pub fn of_object(ask: &Ask, entry: &Entry, document: Document) -> Result<Response> {
    let (object, urls) = (&entry.object, ask.urls());
    match document {
        Document::Manifest => {
            let site = ask.site();
            presentation(ask, &(entry.version, &site), || {
                publish::manifest::manifest(object, urls, &site)
            })
        }
        Document::Record(kind) => {
            let tag = Tag::of(&(entry.version, urls));
            let make =
                || tag.reply("application/xml; charset=utf-8", publish::record(object, kind, urls));
            Ok(tag.not_modified(&ask.request).unwrap_or_else(make))
        }
    }
}

pub fn annotations(ask: &Ask, entry: &Entry, page: &str) -> Result<Response> {
    let (object, page) = (&entry.object, entry.page(Some(page)).ok_or(Problem::NotFound)?);
    let alto = page.alto.filter(|file| object.files[*file].public).ok_or(Problem::NotFound)?;
    presentation(ask, &entry.version, || {
        Some(publish::text::annotation_page(
            object,
            page,
            &ask.catalog().passage(entry, alto),
            ask.urls(),
        ))
    })
}

pub fn collection(ask: &Ask, shelf: &Shelf, id: Option<&str>) -> Result<Response> {
    let (record, site) = (id.and_then(|id| ask.catalog().collection_record(shelf, id)), ask.site());
    presentation(ask, &(shelf.made, &record, &site), || {
        publish::collection::document(
            shelf,
            id,
            ask.number("page"),
            record.as_ref(),
            &site,
            ask.urls(),
        )
    })
}

fn presentation(
    ask: &Ask,
    inputs: &impl std::hash::Hash,
    make: impl FnOnce() -> Option<Resource>,
) -> Result<Response> {
    reply::json(ask, context(ask.version), inputs, || {
        Ok(make().ok_or(Problem::NotFound)?.into_document(ask.version))
    })
}
