//! The one decision on what may leave. The server sees an object only as [`public`] returns it.

pub mod withheld;

use jiff::Timestamp;
use jiff::tz::Offset;

use crate::media::page_text;
use crate::mets::{self, Audience};
use crate::object::{Access, DeletedFile, EventKind, FileGroup, Level, Object, Page};

/// The longest side at which a view-only page is seen.
const VIEW_ONLY_SIDE: u32 = 1200;

/// The object without its staff-only values and all that is withheld. Unless it is open, it has no
/// public file but what its player needs, and that is never a master.
pub fn public(object: Object) -> Object {
    let mut object = crate::access::withheld::remove(object);

    (object.staff_record, object.origin) = (None, None);
    // Work that changed nothing public must not change a public record either.
    object.modified = object.published;
    object.events.retain(|event| event.time <= object.published && is_public_event(&event.kind));
    for file in &mut object.files {
        let is_played = file.group == FileGroup::Service
            && file.images.is_empty()
            && file.mime != page_text::MIME;
        file.public &= object.access.level == Level::Open || is_played;
    }
    object
}

/// Returns whether an event may be published. Those that can name a file for staff may not.
fn is_public_event(kind: &EventKind) -> bool {
    !matches!(kind, EventKind::Recovery | EventKind::Deletion(DeletedFile::Other))
}

/// Asked at each request, since an embargo ends without any change to the package.
pub fn is_visible(access: Access, now: impl FnOnce() -> Timestamp) -> bool {
    opens(access).is_some_and(|start| access.embargo.is_none() || now() >= start)
}

/// The day on which an embargo ends, unless that day has come.
pub fn running_embargo(access: Access) -> Option<jiff::civil::Date> {
    access.embargo.filter(|day| *day > Offset::UTC.to_datetime(Timestamp::now()).date())
}

/// From when an object may be seen. None for never.
pub fn opens(access: Access) -> Option<Timestamp> {
    (access.level != Level::Private && !access.is_withdrawn).then_some(())?;
    access
        .embargo
        .map_or(Some(Timestamp::UNIX_EPOCH), |day| Offset::UTC.to_timestamp(day.into()).ok())
}

/// Whether nobody outside could tell two versions of an object apart, but by their times.
pub fn looks_alike(before: &Object, after: &Object) -> bool {
    let look = |object: &Object| {
        let (created, published, events) = <_>::default();
        let object = public(Object { created, published, events, ..object.clone() });
        let document = mets::write(&object, Audience::Public(&|file| file.path.to_string()));
        let pictures: Vec<_> = object
            .pictures()
            .map(|page| (page.name.clone(), page.behavior, object.files[page.service].sha256))
            .collect();
        (document, pictures, object.record, object.collections, object.providers, object.access)
    };
    look(before) == look(after)
}

/// How many times a page is halved before anyone sees it. Its image service is that of the
/// smaller picture, so no choice of tiles adds up to more.
pub fn reduction_level(object: &Object, page: &Page) -> u32 {
    if object.access.level == Level::Open {
        return 0;
    }
    let size = object.image_size(page);
    (1..u32::BITS)
        .find(|times| size.width.max(size.height).div_ceil(1 << times) <= VIEW_ONLY_SIDE)
        .unwrap_or(1)
}
