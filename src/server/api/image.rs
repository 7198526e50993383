//! The Image API.

use std::fs::File;
use std::sync::Arc;

use axum::body::Bytes;
use axum::http::HeaderName;
use axum::http::header::LINK;
use axum::response::{IntoResponse, Redirect, Response};
use recto_iiif::image::{Plan, Request, context, profile};

use super::download;
use crate::catalog::CachedObject;
use crate::media::pyramid::{Place, is_whole_jpeg};
use crate::object::Page;
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::server::reply::{self, ETag, Representation};
use crate::store::Blob;
use crate::{access, media, publish};

/// Says whether an answer was `stored` or `rendered`.
const SERVER_TIMING: HeaderName = HeaderName::from_static("server-timing");

pub async fn answer(
    ask: &Arc<RequestContext>,
    entry: Arc<CachedObject>,
    name: Option<&str>,
    segments: &[String],
) -> Result<Response> {
    let (object, page) = (&entry.object, entry.page(name).ok_or(HttpError::NotFound)?);
    let (id, version, profile) =
        (ask.urls().image(&object.id, name), ask.version, profile(ask.version));
    let service =
        publish::image_service(object, page).with_strict_sizes(ask.app.options.strict_sizes);
    let content = (object.files[page.service].sha256, access::reduction_level(object, page));
    match segments {
        [region, size, rotation, file] => {
            let plan = Request::parse(version, region, size, rotation, file)
                .and_then(|own| service.plan(&own))
                .map_err(|error| HttpError::Image(error, version))?;
            let tag = ETag::of(&content);
            if let Some(response) = tag.not_modified(&ask.request) {
                return Ok(response);
            }
            let (bytes, origin) = pixels(ask, &entry, page, plan).await?;
            let response = if [region, size, rotation, file] == ["full", "max", "0", "default.jpg"]
            {
                let name = format!("{}-{}.jpg", object.id, page.name);
                ask.blocking(move |ask| download::picture(ask, &tag, &name, &bytes)).await?
            } else {
                tag.reply(plan.format.media_type(), bytes)
            };
            let links = format!(
                "<{id}/{}>;rel=\"canonical\", <{profile}>;rel=\"profile\"",
                service.canonical(version, &plan).replace('^', "%5E")
            );
            Ok(reply::with(reply::with(response, LINK, &links), SERVER_TIMING, origin))
        }
        [info] if info == "info.json" => {
            let response = Representation::json(ask, context(version), &content)
                .make(ask, || reply::to_json(&service.info(version, &id)))?;
            Ok(reply::with(response, LINK, &format!("<{profile}>;rel=\"profile\"")))
        }
        _ if segments.len() < 2 && segments.iter().all(String::is_empty) => {
            Ok(Redirect::to(&format!("{id}/info.json")).into_response())
        }
        _ => Err(HttpError::NotFound),
    }
}

/// With the word for where they came from.
async fn pixels(
    ask: &Arc<RequestContext>,
    entry: &Arc<CachedObject>,
    page: &Page,
    plan: Plan,
) -> Result<(Bytes, &'static str)> {
    let (in_copy, tile) = publish::in_service_copy(&entry.object, page, plan);
    if let Some(tile) = tile
        && let Some(pyramid) = ask.catalog().cached_pyramid(entry, page)
        && let Blob::Local(file) = &pyramid.source
        && let Some(bytes) = pyramid.place(tile).and_then(|place| read_from_memory(file, place))
        && is_whole_jpeg(&bytes)
    {
        return Ok((bytes.into(), "stored"));
    }
    // The turn goes with the work, which runs on even if the client has left.
    let turn = if tile.is_none() {
        Some(
            ask.app
                .studio
                .turn(media::memory_to_render(entry.object.image_size(page), &in_copy))
                .await?,
        )
    } else {
        None
    };
    let (entry, page) = (Arc::clone(entry), page.clone());
    ask.blocking(move |ask| {
        let failed =
            |error| HttpError::of_file(&entry.object.id, &entry.object.files[page.service], &error);
        let bytes = ask.catalog().picture(&entry, &page, plan).map_err(failed)?;
        Ok(match turn {
            Some(turn) => (turn.finish(bytes), "rendered"),
            None => (bytes.into(), "stored"),
        })
    })
    .await
}

/// The bytes, if the system has them in memory. Handing a read to another thread costs as much as
/// all the rest of a tile request, but waiting for a disk here would stall other requests.
#[cfg(target_os = "linux")]
fn read_from_memory(file: &File, place: Place) -> Option<Vec<u8>> {
    use rustix::io::{Errno, ReadWriteFlags, pread, preadv2};
    const TMPFS: rustix::fs::FsWord = 0x0102_1994;
    let mut bytes = vec![0; place.length as usize];
    let read = match preadv2(
        file,
        &mut [std::io::IoSliceMut::new(&mut bytes)],
        place.offset,
        ReadWriteFlags::NOWAIT,
    ) {
        Err(Errno::OPNOTSUPP)
            if rustix::fs::fstatfs(file).is_ok_and(|system| system.f_type == TMPFS) =>
        {
            pread(file, &mut bytes[..], place.offset)
        }
        read => read,
    };
    (read == Ok(bytes.len())).then_some(bytes)
}

#[cfg(not(target_os = "linux"))]
fn read_from_memory(_: &File, _: Place) -> Option<Vec<u8>> {
    None
}
