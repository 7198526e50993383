//! The one decision on what may leave. The server sees an object only as [`public`] returns it.

use jiff::Timestamp;
use jiff::tz::Offset;

use crate::media::page_text;
use crate::object::{Access, FileGroup, Level, Object, Page};

/// The longest side at which a view-only page is seen.
const VIEW_ONLY_SIDE: u32 = 1200;

/// The object without its staff-only values, and unless it is open, with no public file but what
/// its player needs. That is never a master.
pub fn public(mut object: Object) -> Object {
    object.staff_record = None;
    for file in &mut object.files {
        let is_played = file.group == FileGroup::Service
            && file.images.is_empty()
            && file.mime != page_text::MIME;
        file.public &= object.access.level == Level::Open || is_played;
    }
    object
}

/// Asked at each request, since an embargo ends without any change to the package.
pub fn is_visible(access: Access, now: impl FnOnce() -> Timestamp) -> bool {
    access.level != Level::Private
        && access.embargo.is_none_or(|day| Offset::UTC.to_datetime(now()).date() >= day)
}

/// How many times a page is halved before anyone sees it. Its image service is that of the
/// smaller picture, so no choice of tiles adds up to more.
pub fn halvings(object: &Object, page: &Page) -> u32 {
    if object.access.level == Level::Open {
        return 0;
    }
    let size = object.image_size(page);
    (1..u32::BITS)
        .find(|times| size.width.max(size.height).div_ceil(1 << times) <= VIEW_ONLY_SIDE)
        .unwrap_or(1)
}
