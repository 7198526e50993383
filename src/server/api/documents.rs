//! The documents of the IIIF Presentation API (manifests, collections and annotation pages), and an
//! object's XML records.

use axum::Extension;
use axum::response::Response;
use recto_iiif::presentation::{self, Resource};

use crate::catalog::{CachedObject, Snapshot};
use crate::object::ObjectId;
use crate::publish::{self, Record, exchange};
use crate::server::RequestContext;
use crate::server::context::retry_if_replaced;
use crate::server::error::{HttpError, Result};
use crate::server::extract::{IdInPath, NameInPath};
use crate::server::reply::{self, Representation, XML};
use crate::store::Site;
use crate::xml;

/// The length of JSON above which the document that it was made from is slow to free.
const LARGE_DOCUMENT_BYTES: usize = 256 << 10;

/// Answers `/objects/{id}/manifest.json`.
pub async fn manifest(context: RequestContext, IdInPath(id): IdInPath) -> Result<Response> {
    retry_if_replaced(|| try_manifest(&context, &id)).await
}

/// Answers `/objects/{id}/annotations/{name}` with the text of the page of that name.
pub async fn annotations(
    context: RequestContext,
    IdInPath(id): IdInPath,
    NameInPath(page_name): NameInPath,
) -> Result<Response> {
    context
        .with_object(&id, move |context, cached| annotation_page(context, cached, &page_name))
        .await
}

/// Answers `/collection.json` with the IIIF collection of the whole site.
pub async fn top_collection(context: RequestContext) -> Result<Response> {
    context.with_snapshot(|context, snapshot| collection_document(context, snapshot, None)).await
}

/// Answers `/collections/{name}/collection.json`.
pub async fn collection(context: RequestContext, NameInPath(id): NameInPath) -> Result<Response> {
    context
        .with_snapshot(move |context, snapshot| collection_document(context, snapshot, Some(&id)))
        .await
}

/// Answers `/objects/{id}/mods.xml` and the like. The route says which kind of record it is.
pub async fn record(
    context: RequestContext,
    IdInPath(id): IdInPath,
    Extension(kind): Extension<Record>,
) -> Result<Response> {
    context.with_object(&id, move |context, cached| xml_record(context, cached, kind)).await
}

/// Makes one attempt at an object's manifest.
async fn try_manifest(context: &RequestContext, id: &ObjectId) -> Result<Response> {
    let cached = context.object(id).await?;

    // If nothing has to be read or made, the response needs no other thread.
    if let Some(site) = context.recent_site() {
        let representation = negotiate_manifest(context, &cached, &site);

        if let Some(body) = context.app.body_cache.get(&representation.tag) {
            return representation.respond_encoded(context, || Ok(body));
        }
    }

    context
        .blocking(move |context| {
            let site = context.site()?;

            negotiate_manifest(context, &cached, &site).respond_cached(context, || {
                let manifest = publish::manifest::manifest(&cached.object, context.urls(), &site);
                presentation_json(context, manifest.ok_or(HttpError::NotFound)?)
            })
        })
        .await
}

/// Chooses the form of a manifest. Its tag is the key of the body cache, so it covers the id too.
fn negotiate_manifest(
    context: &RequestContext,
    cached: &CachedObject,
    site: &Site,
) -> Representation {
    let inputs = (&cached.object.id, cached.version, site);

    Representation::iiif(context, presentation::context(context.version), &inputs)
}

/// Responds with a page's text as annotations, or with 404 if it has no public text.
fn annotation_page(
    context: &RequestContext,
    cached: &CachedObject,
    page_name: &str,
) -> Result<Response> {
    let object = &cached.object;
    let page = cached.page(Some(page_name)).ok_or(HttpError::NotFound)?;
    let alto = page.alto.filter(|file| object.files[*file].public).ok_or(HttpError::NotFound)?;

    let profile = presentation::context(context.version);
    Representation::iiif(context, profile, &cached.version).respond(context, || {
        let passage = context.catalog().read_passage(cached, alto)?;
        let annotations = publish::text::annotation_page(object, page, &passage, context.urls());

        presentation_json(context, annotations)
    })
}

/// Responds with the IIIF collection that has this id or, with no id, that of the whole site.
/// `?page=` picks a part of a long one.
fn collection_document(
    context: &RequestContext,
    snapshot: &Snapshot,
    id: Option<&str>,
) -> Result<Response> {
    let record = id.and_then(|id| context.catalog().collection_record(snapshot, id));
    let site = context.site()?;

    let profile = presentation::context(context.version);
    let inputs = (snapshot.change_token, &record, &site);
    Representation::iiif(context, profile, &inputs).respond(context, || {
        let collection = publish::collection::document(
            snapshot,
            id,
            context.number("page"),
            record.as_ref(),
            &site,
            context.urls(),
        );

        presentation_json(context, collection.ok_or(HttpError::NotFound)?)
    })
}

/// Responds with one of an object's XML records. For METS, `?profile=` picks the form that the
/// Library of Congress (`lc`) or the DFG Viewer (`dfg`) reads.
fn xml_record(context: &RequestContext, cached: &CachedObject, kind: Record) -> Result<Response> {
    let object = &cached.object;
    let urls = context.urls();
    let site = context.site()?;
    let profile = if kind == Record::Mets { context.parameter("profile") } else { None };

    let inputs = (cached.version, &site, &profile);
    Representation::new(context, XML, &inputs).respond(context, || {
        let document = match profile.as_deref() {
            None => publish::record(object, kind, urls),
            Some("lc") => exchange::lc(object, urls).ok_or(HttpError::NotFound)?,
            Some("dfg") => exchange::dfg(object, &site, urls).ok_or(HttpError::NotFound)?,
            Some(_) => {
                return Err(HttpError::BadRequest("The profiles are lc and dfg.".to_owned()));
            }
        };

        Ok(xml::to_string(&document).into())
    })
}

/// Serializes a resource in the version of the Presentation API that the request asks for.
fn presentation_json(context: &RequestContext, resource: Resource) -> Result<Vec<u8>> {
    let document = resource.into_document(context.version);
    let json = reply::to_json(&document)?;

    // The client need not wait while a long book's manifest is freed.
    if json.len() > LARGE_DOCUMENT_BYTES {
        rayon::spawn(|| drop(document));
    }

    Ok(json)
}
