//! What Wikimedia Commons takes, and the files that an object offers it.

use std::collections::HashSet;

use super::Urls;
use crate::access::ObjectView;
use crate::describe::commons::takes;
use crate::object::{File, FileGroup, FileIdx, Level, Page};

/// One download that stands for a part of an object at its best.
#[derive(Clone, Copy)]
pub enum Master<'a> {
    File(&'a File),
    /// The largest JPEG of a page whose own file will not do.
    Picture(&'a Page),
}

/// In the order of the tracks and the pages. A file of several pages comes once.
pub fn masters(object: &ObjectView) -> Vec<Master<'_>> {
    let fit = |file: &FileIdx| {
        Some(&object.files[*file])
            .filter(|file| file.public && takes(&file.mime, file.size))
            .map(Master::File)
    };
    if object.access.level != Level::Open {
        return Vec::new();
    }
    if !object.has_canvases() {
        let is_content = |file: &FileIdx| {
            object.files[*file].group == FileGroup::Attachment
                && object.preview.as_ref().is_none_or(|preview| preview.master != *file)
        };
        return object.files.keys().filter(is_content).filter_map(|file| fit(&file)).collect();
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
    pub fn url(self, object: &ObjectView, urls: Urls<'_>) -> String {
        match self {
            Self::File(file) => urls.file(&object.id, &file.path),
            Self::Picture(page) => urls.picture(&object.id, &page.name, None),
        }
    }
}
