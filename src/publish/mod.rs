//! What the world sees of an object: its URLs, its image services and its documents.

pub mod manifest;
mod urls;

use recto_iiif::image::{Dimensions, Service};

pub use urls::{BaseUrl, Document, Route, Urls};

use crate::describe::mods;
use crate::media::pyramid::TILE;
use crate::object::{File, FileGroup, Object, Page};
use crate::{mets, xml};

/// JPEG goes no further.
const MAX_SIDE: u32 = 65_500;
/// An answer of this size takes 450 MB while it is made.
const MAX_AREA: u64 = 150_000_000;

pub fn image_service(object: &Object, page: &Page) -> Service {
    let size = object.image_size(page);
    Service::new(Dimensions::new(size.width, size.height), TILE).with_limits(MAX_SIDE, MAX_AREA)
}

/// The pyramid's smallest level, which is stored bytes like any tile.
pub fn thumbnail_size(object: &Object, page: &Page) -> Dimensions {
    let service = image_service(object, page);
    service.levels().last().unwrap_or(service.max_size())
}

/// The files that stand for more than one page, or for none, and that anyone may download.
pub fn downloads(object: &Object) -> impl Iterator<Item = &File> {
    let is_whole = |file: &File| {
        file.group == FileGroup::Attachment
            || (file.group == FileGroup::Master && file.images.len() != 1)
    };
    object.files.iter().filter(move |file| file.public && is_whole(file))
}

/// METS with no staff section and no file that is not served.
pub fn mets(object: &Object, urls: Urls<'_>) -> String {
    xml::to_string(&mets::write(
        object,
        mets::Audience::Public(&|file| urls.file(&object.id, &file.path)),
    ))
}

pub fn mods(object: &Object) -> String {
    xml::to_string(&mods::document(&object.record))
}
