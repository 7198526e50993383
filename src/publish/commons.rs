//! What Wikimedia Commons takes, and the files that an object offers it.

use std::collections::HashSet;

use super::Urls;
use crate::describe;
use crate::describe::values::rights::Rights;
use crate::object::{Access, Element, File, FileGroup, Level, Object, Page};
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

/// One download that stands for a part of an object at its best.
#[derive(Clone, Copy)]
pub enum Master<'a> {
    File(&'a File),
    /// The largest JPEG of a page whose own file will not do.
    Picture(&'a Page),
}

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

/// In the order of the tracks and the pages. A file of several pages comes once.
pub fn masters(object: &Object) -> Vec<Master<'_>> {
    let fit = |file: &usize| {
        Some(&object.files[*file])
            .filter(|file| file.public && takes(&file.mime, file.size))
            .map(Master::File)
    };
    if object.access.level != Level::Open {
        return Vec::new();
    }
    if !object.has_canvases() {
        let is_content = |file: &usize| {
            object.files[*file].group == FileGroup::Attachment
                && object.preview.as_ref().is_none_or(|preview| preview.master != *file)
        };
        return (0..object.files.len()).filter(is_content).filter_map(|file| fit(&file)).collect();
    }
    let tracks = object.tracks.iter().filter_map(|track| {
        [Some(track.master), track.free_copy, track.playable].iter().flatten().find_map(fit)
    });
    let mut listed = HashSet::new();
    let pages = object.pages.iter().filter_map(|page| match fit(&page.master) {
        Some(file) => listed.insert(page.master).then_some(file),
        None => Some(Master::Picture(page)),
    });
    tracks.chain(pages).collect()
}

impl Master<'_> {
    pub fn url(self, object: &Object, urls: Urls<'_>) -> String {
        match self {
            Self::File(file) => urls.file(&object.id, &file.path),
            Self::Picture(page) => urls.picture(&object.id, &page.name, None),
        }
    }
}
