//! The rights and the file types that Wikimedia Commons takes.

use super::values::rights::Rights;
use crate::describe;
use crate::object::{Access, Element, Level};
use crate::xml::ns;

const MAX_BYTES: u64 = 5 << 30;

const TYPES: [&str; 19] = [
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

/// What DPLA's rule for Commons looks for in a rights URI.
const FREE_TERMS: [&str; 6] = [
    "/NoC-US/",
    "/NKC/",
    "/publicdomain/mark/",
    "/publicdomain/zero/",
    "/licenses/by/",
    "/licenses/by-sa/",
];

pub fn takes(mime: &str, size: u64) -> bool {
    let mime = mime.replace("/x-", "/").replace("vnd.wave", "wav");
    size <= MAX_BYTES && TYPES.contains(&mime.as_str())
}

pub fn is_free(rights: &Rights) -> bool {
    FREE_TERMS.iter().any(|terms| rights.uri.contains(terms))
}

/// The one statement that a harvester gets, since DPLA refuses a record with two. It is the strictest.
pub fn rights(record: &Element) -> Option<Rights> {
    record.children("accessCondition").filter_map(describe::standard_rights).min_by_key(is_free)
}

/// A statement of a part, or of anything else in the record, that Commons would not take.
pub fn reservation(record: &Element) -> Option<Rights> {
    let conditions =
        record.descendants().filter(|element| element.name.is(ns::MODS, "accessCondition"));
    conditions.filter_map(describe::standard_rights).find(|rights| !is_free(rights))
}

/// By its rights and its level. An embargo only puts that off.
pub fn may_have(record: &Element, access: Access) -> bool {
    access.level == Level::Open && rights(record).is_some() && reservation(record).is_none()
}
