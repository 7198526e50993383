//! The one decision on who may see what.
//!
//! Nothing is published from an [`Object`]. Manifests, records, feeds and pages are all made from
//! an [`ObjectView`], and only [`view`] makes one.

pub mod withheld;

use std::ops::Deref;

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::Offset;

use crate::media::page_text;
use crate::mets::{self, Audience};
use crate::object::{Access, DeletedFile, EventKind, FileGroup, Level, Object, Page};

/// The longest side, in pixels, at which a view-only page is seen.
const VIEW_ONLY_SIDE: u32 = 1200;

/// Whoever asks to see an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Viewer {
    /// Anyone at all: a reader, a harvester or a search engine.
    Public,

    /// Staff who check a store. They see staff-only values and the files of closed objects. What is
    /// withheld is left out, since it will never be published.
    Checker,
}

/// An object with all removed that its viewer may not see. It can be read like an [`Object`], and
/// cannot be changed.
///
/// Whether the object may be seen at all is a separate question, for [`is_visible`]. The answer
/// changes when an embargo ends, and a view is cached for longer.
#[derive(Clone, Debug, PartialEq)]
pub struct ObjectView(Object);

impl Deref for ObjectView {
    type Target = Object;

    fn deref(&self) -> &Object {
        &self.0
    }
}

/// Returns what a viewer may see of an object.
pub fn view(object: Object, viewer: Viewer) -> ObjectView {
    match viewer {
        Viewer::Public => ObjectView(public_part(object)),
        Viewer::Checker => ObjectView(withheld::remove(object)),
    }
}

/// Whether the public may see an object now.
///
/// This is asked at each request, since an embargo ends without any change to the package. The
/// clock is read only if there is an embargo.
pub fn is_visible(access: Access, now: impl FnOnce() -> Timestamp) -> bool {
    opens(access).is_some_and(|start| access.embargo.is_none() || now() >= start)
}

/// Returns the day on which an embargo ends, unless that day has come.
pub fn running_embargo(access: Access) -> Option<Date> {
    access.embargo.filter(|day| *day > Offset::UTC.to_datetime(Timestamp::now()).date())
}

/// Returns the moment from which the public may see an object, or `None` if that is never.
pub fn opens(access: Access) -> Option<Timestamp> {
    if access.level == Level::Private || access.is_withdrawn {
        return None;
    }

    match access.embargo {
        Some(day) => Offset::UTC.to_timestamp(day.into()).ok(),
        None => Some(Timestamp::UNIX_EPOCH),
    }
}

/// Whether the public could not tell two versions of an object apart, except by their times.
pub fn looks_alike(before: &Object, after: &Object) -> bool {
    public_appearance(before) == public_appearance(after)
}

/// Returns how many times a page is halved before anyone sees it.
///
/// The image service of a view-only page is that of the smaller image, so no choice of tiles adds
/// up to more.
pub fn reduction_level(object: &Object, page: &Page) -> u32 {
    if object.access.level == Level::Open {
        return 0;
    }

    let size = object.image_size(page);
    let longest_side = size.width.max(size.height);

    (1..u32::BITS).find(|times| longest_side.div_ceil(1 << times) <= VIEW_ONLY_SIDE).unwrap_or(1)
}

/// Removes the staff-only values and all that is withheld.
///
/// Unless the object is open, it keeps no public file but what its player needs, and that is never
/// a master.
fn public_part(object: Object) -> Object {
    let mut object = withheld::remove(object);
    object.staff_record = None;
    object.origin = None;

    // Work that changed nothing public must not change a public record either.
    object.modified = object.published;
    object.events.retain(|event| event.time <= object.published && is_public_event(&event.kind));

    if object.access.level != Level::Open {
        for file in &mut object.files {
            let is_for_the_player = file.group == FileGroup::Service
                && file.images.is_empty()
                && file.mime != page_text::MIME;
            file.public &= is_for_the_player;
        }
    }

    object
}

/// Returns whether an event may be published. Those that can name a file for staff may not.
fn is_public_event(kind: &EventKind) -> bool {
    !matches!(kind, EventKind::Recovery | EventKind::Deletion(DeletedFile::Other))
}

/// Returns all that the public can learn of an object, apart from its times, in a form that can be
/// compared.
fn public_appearance(object: &Object) -> impl PartialEq + use<> {
    let timeless = Object {
        created: Timestamp::UNIX_EPOCH,
        published: Timestamp::UNIX_EPOCH,
        events: Vec::new(),
        ..object.clone()
    };
    let object = public_part(timeless);

    let document = mets::write(&object, Audience::Public(&|file| file.path.to_string()));
    let images: Vec<_> = object
        .images()
        .map(|page| (page.name.clone(), page.behavior, object.files[page.service].sha256))
        .collect();

    (document, images, object.record, object.collections, object.providers, object.access)
}
