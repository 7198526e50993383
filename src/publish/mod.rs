//! What the world sees of an object: its URLs, its image services and its documents.
//!
//! Documents are made from an [`ObjectView`], so none can have what its viewer may not see. The
//! server and the exports both use this module, and it knows nothing of HTTP.

mod base_url;
mod citation;
pub mod collection;
pub mod commons;
pub mod discovery;
pub mod exchange;
pub mod feed;
pub mod holdings;
mod images;
pub mod manifest;
pub mod oai;
pub mod readiness;
pub mod text;
mod urls;

use std::collections::HashSet;

pub use base_url::BaseUrl;
pub use citation::citation;
pub use images::{image_service, image_size, plan_in_pyramid, thumbnail_size};
pub use urls::{Document, Medium, Record, Urls, with_query};

use crate::access::ObjectView;
use crate::describe::values::folded;
use crate::describe::values::language::Language;
use crate::describe::{dublin_core, mods, vra};
use crate::mets;
use crate::object::{Element, File, FileGroup, FileIdx, Show, Track, TrackIdx};

/// Returns an object's record in one XML format.
///
/// The METS has no staff section, and no file that is not served.
pub fn record(object: &ObjectView, kind: Record, urls: Urls<'_>) -> Element {
    match kind {
        Record::Mets => {
            mets::write(object, mets::Audience::Public(&|file| urls.file(&object.id, &file.path)))
        }
        Record::Mods => mods::document(&object.record),
        Record::DublinCore => dublin_core::simple(&object.record),
        Record::QualifiedDublinCore => dublin_core::qualified(&object.record),
        Record::Vra => {
            let object_url = urls.object(&object.id);
            let image_url = object.cover().map(|page| urls.jpeg(&object.id, &page.name, None));

            vra::document(&object.record, object.id.as_str(), &object_url, image_url.as_deref())
        }
    }
}

/// Returns the public files that belong to no single page or track, such as attachments and
/// multi-page masters.
pub fn downloads(object: &ObjectView) -> impl Iterator<Item = &File> {
    let track_masters: HashSet<FileIdx> = object.tracks.iter().map(|track| track.master).collect();

    object
        .files
        .iter_enumerated()
        .filter(|(_, file)| file.public)
        .filter(move |(index, file)| match file.group {
            FileGroup::Master => file.images.len() != 1 && !track_masters.contains(index),
            group => group == FileGroup::Attachment,
        })
        .map(|(_, file)| file)
}

/// Returns the texts that must be shown wherever an object is: its credit lines, and how to order a
/// copy.
pub fn credits(record: &Element) -> Vec<String> {
    record
        .children("accessCondition")
        .chain(record.children("note"))
        .filter(|element| is_credit(element))
        .map(Element::text)
        .filter(|text| !text.is_empty())
        .collect()
}

/// Returns a track's label, which is its master's file name without the extension.
pub fn track_label(object: &ObjectView, track: TrackIdx) -> String {
    let master = &object.files[object.tracks[track].master];
    let name = master.path.file_name();

    name.rsplit_once('.').map_or(name, |(stem, _)| stem).to_owned()
}

/// Returns the label of the captions at `position` in [`Track::captions`].
///
/// That is the name of their language, with a number if earlier captions have the same language:
/// "English", "French", "English 2".
pub fn captions_label(object: &ObjectView, track: &Track, position: usize) -> String {
    let language = object.files[track.captions[position]].language.as_deref();
    let name = language.and_then(Language::parse).map_or("Captions", Language::name);

    let earlier_count = track.captions[..position]
        .iter()
        .filter(|file| object.files[**file].language.as_deref() == language)
        .count();

    if earlier_count == 0 { name.to_owned() } else { format!("{name} {}", earlier_count + 1) }
}

/// Returns whether an element is shown, and has the label or type of a credit line or of ordering
/// information.
fn is_credit(element: &Element) -> bool {
    let display = element.display();
    if display.is_some_and(|display| display.show != Show::Shown) {
        return false;
    }

    let label = display.map(|display| display.label.as_str());
    let names = [label, element.get("displayLabel"), element.get("type")];

    names.into_iter().flatten().map(folded).any(|name| {
        name.contains("creditline") || name.contains("orderinginfo") || name == "credit"
    })
}
