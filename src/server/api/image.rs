//! The IIIF Image API, versions 2 and 3.
//!
//! A request for exactly one tile of a pyramid gets the bytes that are stored. Any other image is
//! rendered, when the render queue has room for it.

use std::fs::File;
use std::hash::Hash;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::FromRequestParts;
use axum::http::HeaderName;
use axum::http::header::LINK;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Redirect, Response};
use percent_encoding::percent_decode_str;
use recto_iiif::Version;
use recto_iiif::image::{self, Plan, Service, Tile};

use super::download;
use crate::catalog::CachedObject;
use crate::media::pyramid::{TileLocation, is_whole_jpeg};
use crate::object::{ObjectId, Page};
use crate::server::RequestContext;
use crate::server::context::retry_if_replaced;
use crate::server::error::{HttpError, Result};
use crate::server::extract::NameInPath;
use crate::server::reply::{self, ETag, Representation, set_header};
use crate::server::routes::V2_PREFIX;
use crate::store::Blob;
use crate::{access, media, publish};

/// The header that says whether an image was `stored` or `rendered`.
const SERVER_TIMING: HeaderName = HeaderName::from_static("server-timing");

/// The parameters that ask for a page's largest JPEG.
const FULL_JPEG: [&str; 4] = ["full", "max", "0", "default.jpg"];

/// The identifier of an image service: `book~p1` for a page, or `book` for the object's first
/// image.
#[derive(Debug, PartialEq, Eq)]
pub struct ImageId {
    object: ObjectId,
    page_name: Option<String>,
}

/// A path such as `/iiif/book~p1/full/max/0/default.jpg`, split and percent-decoded.
#[derive(Debug, PartialEq, Eq)]
pub struct ImageRequest {
    image: ImageId,
    /// The segments after the identifier. A valid request has four: the region, the size, the
    /// rotation, and the quality with the format.
    parameters: Vec<String>,
}

/// An encoded image, ready to send.
struct EncodedImage {
    bytes: Bytes,
    /// Where the bytes came from, for [`SERVER_TIMING`].
    origin: &'static str,
}

/// Answers `/iiif/{identifier}` with a redirect to the image's `info.json`.
pub async fn redirect_to_info(context: RequestContext, image: ImageId) -> Result<Response> {
    retry_if_replaced(|| async {
        let cached = context.object(&image.object).await?;
        image.page_in(&cached)?;

        let info_url = format!("{}/info.json", image.service_url(&context, &cached));
        Ok(Redirect::to(&info_url).into_response())
    })
    .await
}

/// Answers `/iiif/{identifier}/info.json`.
pub async fn info(context: RequestContext, image: ImageId) -> Result<Response> {
    retry_if_replaced(|| try_info(&context, &image)).await
}

/// Answers `/iiif/{identifier}/{region}/{size}/{rotation}/{quality}.{format}`.
pub async fn pixels(context: RequestContext, request: ImageRequest) -> Result<Response> {
    retry_if_replaced(|| try_pixels(&context, &request)).await
}

impl ImageId {
    /// Parses a decoded identifier. An object's id has no `~`, but a page's name may.
    fn parse(identifier: &str) -> Option<Self> {
        let (id, page_name) = match identifier.split_once('~') {
            Some((id, page_name)) => (id, Some(page_name.to_owned())),
            None => (identifier, None),
        };

        Some(Self { object: ObjectId::parse(id)?, page_name })
    }

    /// Returns the page that this identifies in its object, or 404.
    fn page_in<'a>(&self, cached: &'a CachedObject) -> Result<&'a Page> {
        cached.page(self.page_name.as_deref()).ok_or(HttpError::NotFound)
    }

    /// Returns the base URI of the image service.
    fn service_url(&self, context: &RequestContext, cached: &CachedObject) -> String {
        context.urls().image(&cached.object.id, self.page_name.as_deref())
    }
}

impl ImageRequest {
    /// Parses a path if it looks like a viewer's request for a tile, and returns the version of the
    /// API too. Such a request can go straight to [`pixels`], where the router would send it.
    pub fn of_tile(path: &str) -> Option<(Version, Self)> {
        if !path.ends_with("/0/default.jpg") {
            return None;
        }

        let (version, request) = match path.strip_prefix(V2_PREFIX) {
            Some(rest) => (Version::V2, Self::parse(rest)?),
            None => (Version::V3, Self::parse(path)?),
        };

        // Where the whole site lies below `/iiif`, the URL of a file can start and end like a
        // tile's.
        if request.parameters.len() != 4 {
            return None;
        }

        Some((version, request))
    }

    /// Parses a path that starts with `/iiif/`.
    ///
    /// The path is split first and decoded afterwards, so that `%2F` separates nothing. axum's
    /// `Path` would decode all the parameters as one string.
    fn parse(path: &str) -> Option<Self> {
        let mut segments = path
            .strip_prefix("/iiif/")?
            .split('/')
            .map(|segment| percent_decode_str(segment).decode_utf8().ok());

        let image = ImageId::parse(&segments.next()??)?;
        let parameters =
            segments.map(|segment| segment.map(String::from)).collect::<Option<_>>()?;

        Some(Self { image, parameters })
    }
}

impl<S: Sync> FromRequestParts<S> for ImageId {
    type Rejection = HttpError;

    async fn from_request_parts(head: &mut Parts, state: &S) -> Result<Self> {
        let NameInPath(identifier) = NameInPath::from_request_parts(head, state).await?;

        Self::parse(&identifier).ok_or(HttpError::NoRoute)
    }
}

impl<S: Sync> FromRequestParts<S> for ImageRequest {
    type Rejection = HttpError;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self> {
        Self::parse(head.uri.path()).ok_or(HttpError::NoRoute)
    }
}

/// Makes one attempt at an image's `info.json`.
async fn try_info(context: &RequestContext, image: &ImageId) -> Result<Response> {
    let cached = context.object(&image.object).await?;
    let page = image.page_in(&cached)?;
    let version = context.version;

    let representation =
        Representation::iiif(context, image::context(version), &tag_inputs(&cached, page));
    let mut response = representation.respond(context, || {
        let service = image_service(context, &cached, page);
        reply::to_json(&service.info(version, &image.service_url(context, &cached)))
    })?;

    set_header(&mut response, LINK, &format!("<{}>;rel=\"profile\"", image::profile(version)));
    Ok(response)
}

/// Makes one attempt at the image that a request describes.
async fn try_pixels(context: &RequestContext, request: &ImageRequest) -> Result<Response> {
    let cached = context.object(&request.image.object).await?;
    let page = request.image.page_in(&cached)?;
    let [region, size, rotation, quality_and_format] = &request.parameters[..] else {
        return Err(HttpError::NotFound);
    };

    let version = context.version;
    let service = image_service(context, &cached, page);
    let plan = image::Request::parse(version, region, size, rotation, quality_and_format)
        .and_then(|parsed| service.plan(&parsed))
        .map_err(|error| HttpError::Image(error, version))?;

    let tag = ETag::of(&tag_inputs(&cached, page));
    if let Some(response) = tag.not_modified(context) {
        return Ok(response);
    }

    let EncodedImage { bytes, origin } = read_or_render(context, &cached, page, plan).await?;
    let mut response = if request.parameters == FULL_JPEG {
        // A download has a checksum, which takes too long to work out on an async thread.
        let file_name = format!("{}-{}.jpg", cached.object.id, page.name);
        context
            .blocking(move |context| download::full_jpeg(context, &tag, &file_name, &bytes))
            .await?
    } else {
        tag.ok(plan.format.media_type(), bytes)
    };

    let links = format!(
        "<{}/{}>;rel=\"canonical\", <{}>;rel=\"profile\"",
        request.image.service_url(context, &cached),
        service.canonical(version, &plan).replace('^', "%5E"),
        image::profile(version),
    );
    set_header(&mut response, LINK, &links);
    set_header(&mut response, SERVER_TIMING, origin);

    Ok(response)
}

/// Returns a page's image service, which knows the sizes that may be asked for.
fn image_service(context: &RequestContext, cached: &CachedObject, page: &Page) -> Service {
    publish::image_service(&cached.object, page).with_strict_sizes(context.app.options.strict_sizes)
}

/// Returns all that a page's images depend on: its pyramid, and how much of that may be seen.
fn tag_inputs(cached: &CachedObject, page: &Page) -> impl Hash + use<> {
    (cached.object.files[page.service].sha256, access::reduction_level(&cached.object, page))
}

/// Returns the image that a plan describes: a stored tile if there is one, or else a rendering.
async fn read_or_render(
    context: &RequestContext,
    cached: &Arc<CachedObject>,
    page: &Page,
    plan: Plan,
) -> Result<EncodedImage> {
    let (pyramid_plan, stored_tile) = publish::plan_in_pyramid(&cached.object, page, plan);

    if let Some(tile) = stored_tile
        && let Some(bytes) = tile_from_memory(context, cached, page, tile)
    {
        return Ok(EncodedImage { bytes: bytes.into(), origin: "stored" });
    }

    let permit = if stored_tile.is_some() {
        None
    } else {
        let memory = media::memory_to_render(cached.object.image_size(page), &pyramid_plan);
        Some(context.app.render_queue.acquire(memory).await?)
    };

    // The permit goes with the work, which runs on even if the client has left.
    let cached = Arc::clone(cached);
    let page = page.clone();
    context
        .blocking(move |context| {
            let object = &cached.object;
            let bytes = context.catalog().image_bytes(&cached, &page, plan).map_err(|error| {
                HttpError::reading_file(&object.id, &object.files[page.service], &error)
            })?;

            Ok(match permit {
                Some(permit) => EncodedImage { bytes: permit.finish(bytes), origin: "rendered" },
                None => EncodedImage { bytes: bytes.into(), origin: "stored" },
            })
        })
        .await
}

/// Returns a stored tile if that takes no waiting: its pyramid is an open local file, and the
/// system has the tile in memory.
///
/// Handing a read to another thread costs as much as all the rest of a tile request, but waiting
/// for a disk on this thread would stall other requests.
fn tile_from_memory(
    context: &RequestContext,
    cached: &CachedObject,
    page: &Page,
    tile: Tile,
) -> Option<Vec<u8>> {
    let pyramid = context.catalog().cached_pyramid(cached, page)?;
    let Blob::Local(file) = &pyramid.source else {
        return None;
    };

    read_without_waiting(file, pyramid.locate_tile(tile)?).filter(|bytes| is_whole_jpeg(bytes))
}

/// Reads a stretch of a file, if all of it is in the system's page cache.
#[cfg(target_os = "linux")]
fn read_without_waiting(file: &File, place: TileLocation) -> Option<Vec<u8>> {
    use std::io::IoSliceMut;

    use rustix::io::{Errno, ReadWriteFlags, pread, preadv2};

    /// The number by which `statfs` names tmpfs.
    const TMPFS_MAGIC: rustix::fs::FsWord = 0x0102_1994;

    let mut bytes = vec![0; place.length as usize];
    let mut read =
        preadv2(file, &mut [IoSliceMut::new(&mut bytes)], place.offset, ReadWriteFlags::NOWAIT);

    // tmpfs may refuse the flag, but its files are in memory anyway.
    if read == Err(Errno::OPNOTSUPP)
        && rustix::fs::fstatfs(file).is_ok_and(|system| system.f_type == TMPFS_MAGIC)
    {
        read = pread(file, &mut bytes[..], place.offset);
    }

    if read == Ok(bytes.len()) { Some(bytes) } else { None }
}

/// Reads nothing, since only Linux can promise that a read will not wait for a disk.
#[cfg(not(target_os = "linux"))]
fn read_without_waiting(_: &File, _: Place) -> Option<Vec<u8>> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::publish::Urls;

    #[test]
    fn the_url_of_a_tile_reads_back() {
        let id = ObjectId::clean("Brücke").unwrap();
        let service_url = Urls::default().with_version(Version::V2).image(&id, Some("p~2"));

        let (version, request) =
            ImageRequest::of_tile(&format!("{service_url}/0,0,8,8/%5E8,/0/default.jpg")).unwrap();

        assert_eq!(version, Version::V2);
        assert_eq!(request.image, ImageId { object: id, page_name: Some("p~2".to_owned()) });
        assert_eq!(request.parameters, ["0,0,8,8", "^8,", "0", "default.jpg"]);
    }

    #[test]
    fn a_file_is_not_taken_for_a_tile() {
        assert_eq!(ImageRequest::of_tile("/iiif/objects/a/files/master/0/default.jpg"), None);
    }
}
