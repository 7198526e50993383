//! What harvesters and crawlers read: OAI-PMH, IIIF Change Discovery, the sitemap and `robots.txt`.

use axum::response::Response;
use jiff::Timestamp;

use crate::publish::discovery;
use crate::publish::oai::{Repository, SCHEMAS};
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::server::extract::{NameInPath, PostedForm};
use crate::server::reply::{self, Representation, XML};
use crate::xml;

/// Answers `/oai`, the OAI-PMH endpoint. Arguments may come in the query or in a posted form.
pub async fn oai(context: RequestContext, PostedForm(form): PostedForm) -> Result<Response> {
    // The time is taken before the objects are listed. A harvester that next asks for the changes
    // since this time then misses none.
    let requested_at = Timestamp::now();

    let mut arguments: Vec<_> = context.query_pairs().collect();
    arguments.extend(form_urlencoded::parse(form.trim_ascii_end()).into_owned());

    context
        .with_snapshot(move |context, snapshot| {
            let repository = Repository {
                objects: context.catalog(),
                holdings: snapshot,
                site: &context.site()?,
                base: &context.base,
            };
            let text = xml::with_local_namespaces(&repository.answer(&arguments, requested_at)?);

            Ok(reply::untagged(context, "text/xml; charset=UTF-8", text))
        })
        .await
}

/// Answers `/oai/{name}` with one of the XML schemas that Recto's OAI-PMH responses cite.
pub async fn oai_schema(context: RequestContext, NameInPath(name): NameInPath) -> Result<Response> {
    let (_, schema) =
        SCHEMAS.into_iter().find(|(file_name, _)| *file_name == name).ok_or(HttpError::NotFound)?;

    Representation::new(&context, XML, &schema).respond(&context, || Ok(schema.into()))
}

/// Answers `/activity.json` with the stream of changes, or with the page of it that `?page=` names.
pub async fn activity(context: RequestContext) -> Result<Response> {
    context
        .with_snapshot(|context, snapshot| {
            let site = context.site()?;
            let page = context.number("page");

            let document = discovery::activity(snapshot, page, &site, context.urls());
            let json = reply::to_json(&document.ok_or(HttpError::NotFound)?)?;

            Representation::iiif(context, recto_iiif::discovery::CONTEXT, &json)
                .respond(context, || Ok(json))
        })
        .await
}

/// Answers `/sitemap.xml` with the sitemap, or with the part of it that `?page=` names.
pub async fn sitemap(context: RequestContext) -> Result<Response> {
    context
        .with_snapshot(|context, snapshot| {
            Representation::new(context, XML, &snapshot.change_token).respond(context, || {
                let sitemap = discovery::sitemap(snapshot, context.number("page"), context.urls());

                Ok(xml::with_local_namespaces(&sitemap.ok_or(HttpError::NotFound)?).into())
            })
        })
        .await
}

/// Answers `/robots.txt`.
pub async fn robots(context: RequestContext) -> String {
    discovery::robots(context.urls(), context.links())
}
