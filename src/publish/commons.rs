//! The files that an object offers to Wikimedia Commons.

use std::collections::HashSet;

use super::Urls;
use crate::access::ObjectView;
use crate::describe::commons::accepts_file;
use crate::object::{File, FileGroup, Level, Page};

/// The best download of a page, a track or an attachment that Commons accepts.
#[derive(Clone, Copy)]
pub enum Master<'a> {
    /// A file of the package, as it is.
    File(&'a File),
    /// The largest JPEG of a page whose master is not public, or is refused by Commons.
    Picture(&'a Page),
}

impl Master<'_> {
    /// Returns the URL to download it from.
    pub fn url(self, object: &ObjectView, urls: Urls<'_>) -> String {
        match self {
            Self::File(file) => urls.file(&object.id, &file.path),
            Self::Picture(page) => urls.jpeg(&object.id, &page.name, None),
        }
    }
}

/// Returns the downloads that an object offers to Commons: its tracks, and then its pages.
///
/// A file of several pages comes once. An object with no page or track offers its attachments, and
/// one that is not open offers nothing.
pub fn masters(object: &ObjectView) -> Vec<Master<'_>> {
    if object.access.level != Level::Open {
        return Vec::new();
    }
    if !object.has_canvases() {
        return attachments(object);
    }

    let mut masters = Vec::new();

    for track in &object.tracks {
        let best_first = [Some(track.master), track.free_copy, track.playable];
        let mut files = best_first.into_iter().flatten().map(|file| &object.files[file]);
        masters.extend(files.find(|file| is_offered(file)).map(Master::File));
    }

    let mut listed = HashSet::new();
    for page in &object.pages {
        let file = &object.files[page.master];
        if !is_offered(file) {
            masters.push(Master::Picture(page));
        } else if !listed.contains(&page.master) {
            listed.insert(page.master);
            masters.push(Master::File(file));
        }
    }

    masters
}

/// Returns the attachments that can be offered, apart from the one that is the object's preview.
fn attachments(object: &ObjectView) -> Vec<Master<'_>> {
    let preview = object.preview.as_ref().map(|preview| preview.master);

    object
        .files
        .iter_enumerated()
        .filter(|(index, file)| file.group == FileGroup::Attachment && Some(*index) != preview)
        .filter(|(_, file)| is_offered(file))
        .map(|(_, file)| Master::File(file))
        .collect()
}

/// Returns whether a file is public, and of a type and size that Commons accepts.
fn is_offered(file: &File) -> bool {
    file.public && accepts_file(&file.mime, file.size)
}
