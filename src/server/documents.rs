//! An object's manifest and records.

use std::sync::Arc;

use axum::http::request::Parts;
use axum::response::Response;
use recto_iiif::presentation::CONTEXT;

use super::App;
use super::problem::{Problem, Result};
use super::reply::{self, Tag};
use crate::catalog::Entry;
use crate::publish::{self, Document};

pub async fn answer(
    app: &Arc<App>,
    request: &Parts,
    entry: Arc<Entry>,
    document: Document,
) -> Result<Response> {
    let (base, request) = (app.base(request)?.into_owned(), request.clone());
    app.blocking(move |app| {
        let (object, urls, institution) = (&entry.object, base.urls(), app.site().institution);
        let media_type = if document == Document::Manifest {
            reply::json_type(&request, CONTEXT)
        } else {
            "application/xml; charset=utf-8".to_owned()
        };
        let tag = Tag::of(&(entry.version, urls.0, &institution, &media_type));
        if let Some(response) = tag.not_modified(&request) {
            return Ok(reply::varying_by_type(response));
        }
        let body = match document {
            Document::Manifest => {
                let manifest = publish::manifest::manifest(object, urls, institution.as_deref())
                    .ok_or(Problem::NotFound)?;
                serde_json::to_string(&manifest)
                    .map_err(|error| Problem::broken(&object.id, &error))?
            }
            Document::Record(kind) => publish::record(object, kind, urls),
        };
        Ok(reply::varying_by_type(tag.reply(&media_type, body)))
    })
    .await
}
