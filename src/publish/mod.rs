//! What the world sees of an object: its URLs, its image services and its documents.

mod citation;
pub mod collection;
pub mod commons;
pub mod discovery;
pub mod exchange;
pub mod feed;
pub mod holdings;
pub mod manifest;
pub mod oai;
pub mod readiness;
mod route;
pub mod text;
mod urls;

use std::collections::HashSet;

use recto_iiif::image::{Dimensions, Plan, Service, Tile};

pub use citation::citation;
pub use route::Route;
pub use urls::{BaseUrl, Document, Medium, Record, Urls, with_query};

use crate::access::{self, ObjectView};
use crate::describe::values::folded;
use crate::describe::values::language::Language;
use crate::describe::{dublin_core, mods, vra};
use crate::media::pyramid::TILE;
use crate::mets;
use crate::object::{Element, File, FileGroup, FileIdx, Page, Part, Show, Track, TrackIdx};

/// JPEG goes no further.
const MAX_SIDE: u32 = 65_500;
/// A picture may be enlarged to twice its longer side, or to this.
const ENLARGED_SIDE: u32 = 2000;
/// An answer of this size takes 450 MB while it is made.
const MAX_AREA: u64 = 150_000_000;

/// The size of the largest picture of the page that may be seen.
pub fn image_size(object: &ObjectView, page: &Page) -> Dimensions {
    let (size, factor) = (object.image_size(page), 1 << access::reduction_level(object, page));
    Dimensions::new(size.width.div_ceil(factor), size.height.div_ceil(factor))
}

pub fn image_service(object: &ObjectView, page: &Page) -> Service {
    // Enlarging reads the finest level, which a view-only page must not show.
    let (size, enlarges) = (image_size(object, page), access::reduction_level(object, page) == 0);
    let longest = size.width.max(size.height);
    let side = if enlarges { (longest * 2).max(ENLARGED_SIDE) } else { longest }.min(MAX_SIDE);
    Service::new(size, TILE).with_limits(side, MAX_AREA).with_enlarging(enlarges)
}

/// A plan for the image service as one for the service copy, and the stored tile that answers it.
pub fn in_service_copy(object: &ObjectView, page: &Page, mut plan: Plan) -> (Plan, Option<Tile>) {
    let (full, halvings, region) =
        (object.image_size(page), access::reduction_level(object, page), plan.region);
    (plan.region.x, plan.region.y) = (region.x << halvings, region.y << halvings);
    plan.region.size.width = (region.size.width << halvings).min(full.width - plan.region.x);
    plan.region.size.height = (region.size.height << halvings).min(full.height - plan.region.y);
    (
        plan,
        Service::new(Dimensions::new(full.width, full.height), TILE)
            .tile(&plan)
            .filter(|tile| tile.level >= halvings),
    )
}

/// The pyramid's smallest level, which is stored bytes like any tile.
pub fn thumbnail_size(object: &ObjectView, page: &Page) -> Dimensions {
    let service = image_service(object, page);
    service.levels().last().unwrap_or(service.max_size())
}

/// The files that are of no one page or track, and that anyone may download.
pub fn downloads(object: &ObjectView) -> impl Iterator<Item = &File> {
    let played: HashSet<FileIdx> = object.tracks.iter().map(|track| track.master).collect();
    let is_whole = move |index: FileIdx, file: &File| match file.group {
        FileGroup::Master => file.images.len() != 1 && !played.contains(&index),
        group => group == FileGroup::Attachment,
    };
    let files = object.files.iter_enumerated();
    files.filter(move |(index, file)| file.public && is_whole(*index, file)).map(|(_, file)| file)
}

/// What must be shown wherever the object is: its credit lines, and how to order a copy.
pub fn credits(record: &Element) -> Vec<String> {
    let is_credit = |element: &&Element| {
        let names = [
            element.display().map(|hint| hint.label.as_str()),
            element.get("displayLabel"),
            element.get("type"),
        ];
        let is_shown = element.display().is_none_or(|hint| hint.show == Show::Shown);
        is_shown
            && names.into_iter().flatten().map(folded).any(|name| {
                name.contains("creditline") || name.contains("orderinginfo") || name == "credit"
            })
    };
    record
        .children("accessCondition")
        .chain(record.children("note"))
        .filter(is_credit)
        .map(Element::text)
        .filter(|text| !text.is_empty())
        .collect()
}

/// Picks the constituents that the contents list, and a description therefore need not.
pub fn is_part(object: &ObjectView) -> impl Fn(&Element) -> bool {
    let ids: HashSet<&str> =
        Part::flatten(&object.parts).into_iter().map(|part| &*part.id).collect();
    move |element| {
        mods::is_constituent(element) && element.get("ID").is_some_and(|id| ids.contains(id))
    }
}

/// The name of its master, without the extension.
pub fn track_label(object: &ObjectView, index: TrackIdx) -> String {
    let name = object.files[object.tracks[index].master].path.file_name();
    name.rsplit_once('.').map_or(name, |(stem, _)| stem).to_owned()
}

/// The name of their language, with a number where that does not tell them apart.
pub fn captions_label(object: &ObjectView, track: &Track, index: usize) -> String {
    let language = |file: &FileIdx| object.files[*file].language.as_deref();
    let own = language(&track.captions[index]);
    let name = own.and_then(Language::parse).map_or("Captions", Language::name);
    match track.captions[..index].iter().filter(|file| language(file) == own).count() {
        0 => name.to_owned(),
        before => format!("{name} {}", before + 1),
    }
}

/// Its METS has no staff section, and no file that is not served.
pub fn record(object: &ObjectView, kind: Record, urls: Urls<'_>) -> Element {
    match kind {
        Record::Mets => {
            mets::write(object, mets::Audience::Public(&|file| urls.file(&object.id, &file.path)))
        }
        Record::Mods => mods::document(&object.record),
        Record::DublinCore => dublin_core::simple(&object.record),
        Record::QualifiedDublinCore => dublin_core::qualified(&object.record),
        Record::Vra => {
            let picture = object.cover().map(|page| urls.picture(&object.id, &page.name, None));
            vra::document(
                &object.record,
                object.id.as_str(),
                &urls.object(&object.id),
                picture.as_deref(),
            )
        }
    }
}
