//! Decides which objects and files Wikimedia Commons would accept, by their rights, types and
//! sizes.

use super::values::rights::Rights;
use crate::describe;
use crate::object::{Access, Element, Level};
use crate::xml::ns;

/// The size of the largest file that Commons accepts: 5 GiB.
const MAX_BYTES: u64 = 5 << 30;

/// The media types that Commons accepts.
const MEDIA_TYPES: [&str; 19] = [
    "application/ogg",
    "application/pdf",
    "audio/flac",
    "audio/midi",
    "audio/mpeg",
    "audio/ogg",
    "audio/wav",
    "audio/webm",
    "image/gif",
    "image/jpeg",
    "image/png",
    "image/svg+xml",
    "image/tiff",
    "image/vnd.djvu",
    "image/webp",
    "model/stl",
    "video/mpeg",
    "video/ogg",
    "video/webm",
];

/// The pieces of a rights URI that mark a work as free enough for Commons, by DPLA's rule.
const FREE_TERMS: [&str; 6] = [
    "/NoC-US/",
    "/NKC/",
    "/publicdomain/mark/",
    "/publicdomain/zero/",
    "/licenses/by/",
    "/licenses/by-sa/",
];

/// Returns whether Commons accepts a file of this media type and this size in bytes.
pub fn accepts_file(mime: &str, size: u64) -> bool {
    // Some types have several names, such as "audio/x-wav" and "audio/vnd.wave".
    let mime = mime.replace("/x-", "/").replace("vnd.wave", "wav");
    size <= MAX_BYTES && MEDIA_TYPES.contains(&mime.as_str())
}

/// Returns whether Commons accepts a work with these rights.
pub fn is_free(rights: &Rights) -> bool {
    FREE_TERMS.iter().any(|terms| rights.uri.contains(terms))
}

/// Returns the one rights statement that harvesters get for `record`, since DPLA refuses a record
/// with two.
///
/// That is the first statement that is not [free](is_free), or else the first of all.
pub fn rights(record: &Element) -> Option<Rights> {
    record.children("accessCondition").filter_map(describe::standard_rights).min_by_key(is_free)
}

/// Returns the first rights statement anywhere in `record` that Commons would not accept. It may be
/// that of a part or of a related item.
pub fn unfree_rights(record: &Element) -> Option<Rights> {
    let conditions =
        record.descendants().filter(|element| element.name.is(ns::MODS, "accessCondition"));
    conditions.filter_map(describe::standard_rights).find(|rights| !is_free(rights))
}

/// Returns whether Commons may have an object: it is open, it has standard rights, and all rights
/// in its record are free.
///
/// An embargo is not considered, since it only delays that.
pub fn accepts_object(record: &Element, access: Access) -> bool {
    access.level == Level::Open && rights(record).is_some() && unfree_rights(record).is_none()
}
