//! A page's pixels: stored bytes where a request is for a tile, and else rendered.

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
    pub fn cached_pyramid(&self, entry: &CachedObject, page: &Page) -> Option<Arc<Pyramid<Blob>>> {
        self.pyramids.get(&entry.object.files[page.service].sha256)
    }

    /// `plan` is one of the page's image service.
    pub fn picture(&self, entry: &CachedObject, page: &Page, plan: Plan) -> io::Result<Vec<u8>> {
        let (file, (plan, tile)) = (
            &entry.object.files[page.service],
            publish::in_service_copy(&entry.object, page, plan),
        );
        let pyramid = self.pyramids.get_or_insert_with(&file.sha256, || {
            let pyramid = Pyramid::open(self.open(entry, file)?).map_err(into_error)?;
            let is_listed = pyramid
                .levels
                .first()
                .is_some_and(|full| full.size == entry.object.image_size(page));
            if is_listed {
                Ok(Arc::new(pyramid))
            } else {
                Err(io::Error::other("its size in pixels is not the one in METS"))
            }
        })?;
        let bytes = match tile.and_then(|tile| pyramid.place(tile)) {
            Some(place) => {
                pyramid.source.bytes(place.offset, place.length as usize).and_then(|bytes| {
                    if is_whole_jpeg(&bytes) {
                        Ok(bytes)
                    } else {
                        Err(io::Error::other("a tile is overwritten"))
                    }
                })
            }
            None => media::render(&pyramid, &plan).map_err(into_error),
        };
        // It may have moved, or been mended since.
        bytes.inspect_err(|_| _ = self.pyramids.remove(&file.sha256))
    }

    /// A JPEG, for a `region` and a `size` as a URL has them.
    pub fn jpeg(
        &self,
        entry: &CachedObject,
        page: &Page,
        region: &str,
        size: &str,
    ) -> io::Result<Vec<u8>> {
        let request = Request::parse(Version::V3, region, size, "0", "default.jpg");
        let plan =
            request.and_then(|request| publish::image_service(&entry.object, page).plan(&request));
        self.picture(entry, page, plan.map_err(io::Error::other)?)
    }
}

fn into_error(fault: MediaError) -> io::Error {
    if let MediaError::Read(cause) = &fault
        && let Some(error) = StoreError::carried_by(cause)
    {
        return error.into();
    }

    io::Error::other(fault)
}
