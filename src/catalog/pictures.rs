//! Answers image requests from a page's pyramid.
//!
//! A request for exactly one of the pyramid's tiles gets the stored bytes. Any other is rendered.

use std::io;
use std::sync::Arc;

use recto_iiif::Version;
use recto_iiif::image::{Plan, Request};

use super::{CachedObject, Catalog};
use crate::media::pyramid::{Pyramid, is_whole_jpeg};
use crate::media::{self, MediaError};
use crate::object::Page;
use crate::publish;
use crate::read_at::ReadAt;
use crate::store::{Blob, StoreError};

impl Catalog {
    /// Returns a page's pyramid if it is open already. This reads nothing from the store.
    pub fn cached_pyramid(&self, cached: &CachedObject, page: &Page) -> Option<Arc<Pyramid<Blob>>> {
        self.pyramids.get(&cached.object.files[page.service].sha256)
    }

    /// Returns the encoded image that a plan asks for.
    ///
    /// The plan is in the pixels of the page's image service, which for a view-only page is smaller
    /// than the pyramid.
    pub fn image_bytes(
        &self,
        cached: &CachedObject,
        page: &Page,
        plan: Plan,
    ) -> io::Result<Vec<u8>> {
        let checksum = &cached.object.files[page.service].sha256;
        let (plan, tile) = publish::plan_in_pyramid(&cached.object, page, plan);
        let pyramid =
            self.pyramids.get_or_insert_with(checksum, || self.open_pyramid(cached, page))?;

        let image = match tile.and_then(|tile| pyramid.locate_tile(tile)) {
            Some(place) => read_tile(&pyramid.source, place.offset, place.length as usize),
            None => media::render(&pyramid, &plan).map_err(into_io_error),
        };

        // The file may have moved or been mended since it was opened, so the next request opens it
        // again.
        if image.is_err() {
            self.pyramids.remove(checksum);
        }

        image
    }

    /// Returns a JPEG of a page. `region` and `size` are as in an Image API URL, such as `full` and
    /// `max`.
    pub fn jpeg(
        &self,
        cached: &CachedObject,
        page: &Page,
        region: &str,
        size: &str,
    ) -> io::Result<Vec<u8>> {
        let request = Request::parse(Version::V3, region, size, "0", "default.jpg")
            .map_err(io::Error::other)?;
        let service = publish::image_service(&cached.object, page);
        let plan = service.plan(&request).map_err(io::Error::other)?;

        self.image_bytes(cached, page, plan)
    }

    /// Opens a page's pyramid, and checks that it has the size that METS gives for it.
    fn open_pyramid(&self, cached: &CachedObject, page: &Page) -> io::Result<Arc<Pyramid<Blob>>> {
        let blob = self.open_file(cached, &cached.object.files[page.service])?;
        let pyramid = Pyramid::open(blob).map_err(into_io_error)?;

        let full_size = pyramid.levels.first().map(|level| level.size);
        if full_size != Some(cached.object.image_size(page)) {
            return Err(io::Error::other("its size in pixels is not the one in METS"));
        }

        Ok(Arc::new(pyramid))
    }
}

/// Reads the stored bytes of one tile, and checks that they are a whole JPEG.
fn read_tile(pyramid_file: &Blob, offset: u64, length: usize) -> io::Result<Vec<u8>> {
    let bytes = pyramid_file.bytes(offset, length)?;
    if !is_whole_jpeg(&bytes) {
        return Err(io::Error::other("a tile is overwritten"));
    }

    Ok(bytes)
}

/// Converts the error of a pyramid. If the store caused it, the store's error is passed on, so that
/// callers can tell a store that is out of reach from a damaged file.
fn into_io_error(error: MediaError) -> io::Error {
    if let MediaError::Read(cause) = &error
        && let Some(store_error) = StoreError::carried_by(cause)
    {
        return store_error.into();
    }

    io::Error::other(error)
}
