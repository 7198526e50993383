//! An object as a IIIF manifest.
//!
//! A manifest has an object's tracks or its pages, since Universal Viewer plays nothing from one
//! that has both. An object with both has two manifests, which link to each other.

mod canvas;
mod range;
pub(super) mod wording;

use recto_iiif::presentation::{Kind, Resource};
use recto_iiif::{Version, search};

use crate::access::ObjectView;
use crate::describe::values::display;
use crate::describe::{self, coverage};
use crate::object::collection::innermost;
use crate::publish::{Document, Medium, Urls, collection};
use crate::store::Site;
use wording::{english, plain};

/// Returns an object's manifest, or `None` if that would have no canvas.
///
/// Unless `urls` names a medium, the manifest has the tracks if there are any, and otherwise the
/// pages. Version 2 of IIIF cannot describe tracks.
pub fn manifest(object: &ObjectView, urls: Urls<'_>, site: &Site) -> Option<Resource> {
    let can_play = urls.version != Version::V2 && !object.tracks.is_empty();
    let medium = urls.medium.unwrap_or(if can_play { Medium::Tracks } else { Medium::Pages });
    let has_canvases = match medium {
        Medium::Tracks => can_play,
        Medium::Pages => !object.pages.is_empty(),
    };
    if !has_canvases {
        return None;
    }

    let record = &object.record;
    let is_part = describe::mods::is_one_of(&object.parts);
    let mut manifest = Resource::new(Kind::Manifest, urls.document(&object.id, Document::Manifest));

    wording::describe(&mut manifest, record, &is_part, site);
    manifest.rights = describe::rights(record).map(|rights| rights.uri);
    manifest.nav_date = coverage::nav_date(record);
    manifest.nav_place = coverage::places(record);

    manifest.behavior.extend(behavior(object, medium));
    manifest.viewing_direction = display::direction(record);
    manifest.thumbnail.extend(object.cover().map(|cover| canvas::thumbnail(object, cover, urls)));

    manifest.provider.extend(wording::provider(site, urls));
    manifest.part_of =
        innermost(&object.collections).map(|parent| collection::reference(parent, urls)).collect();
    manifest.homepage = vec![wording::web_page(urls.object(&object.id), manifest.label.clone())];
    manifest.rendering = downloads(object, medium, urls);
    manifest.see_also.extend(record_links(object, urls));
    if can_play && !object.pages.is_empty() {
        manifest.see_also.push(other_manifest(object, medium, urls));
    }
    manifest.service.extend(search_services(object, medium, urls));

    manifest.structures = range::ranges(object, medium, &is_part, urls);

    Some(manifest.with_items(canvases(object, medium, urls)))
}

/// Returns the IIIF `behavior` that says how one canvas follows another.
fn behavior(object: &ObjectView, medium: Medium) -> Option<&'static str> {
    match medium {
        Medium::Tracks if object.tracks.len() > 1 => Some("auto-advance"),
        Medium::Tracks => None,
        Medium::Pages => {
            let default = if object.pages.len() > 1 { Some("paged") } else { None };
            display::behavior(&object.record).or(default)
        }
    }
}

/// Returns links to the public files that belong to no canvas of the manifest.
///
/// In a manifest of pages, those include the masters of the tracks.
fn downloads(object: &ObjectView, medium: Medium, urls: Urls<'_>) -> Vec<Resource> {
    let mut files: Vec<_> = super::downloads(object).collect();
    if medium == Medium::Pages {
        let masters = object.tracks.iter().map(|track| &object.files[track.master]);
        files.extend(masters.filter(|master| master.public));
    }

    files.into_iter().map(|file| canvas::download(object, file, urls)).collect()
}

/// Returns a link to each of the object's XML records.
fn record_links(object: &ObjectView, urls: Urls<'_>) -> Vec<Resource> {
    let mut links = Vec::new();

    for (document, _, label, namespace) in Document::ALL {
        let Some(namespace) = namespace else { continue };

        let link = Resource::new(Kind::Dataset, urls.document(&object.id, document))
            .with_label(plain(label))
            .with_format("application/xml")
            .with_profile(namespace);
        links.push(link);
    }

    links
}

/// Returns a link from the manifest of `medium` to the object's other manifest.
fn other_manifest(object: &ObjectView, medium: Medium, urls: Urls<'_>) -> Resource {
    // A URL that names no medium leads to the tracks.
    let (other_urls, label) = match medium {
        Medium::Tracks => (urls.with_medium(Some(Medium::Pages)), "Pages"),
        Medium::Pages => (urls.with_medium(None), "Recordings"),
    };

    Resource::new(Kind::Manifest, other_urls.document(&object.id, Document::Manifest))
        .with_label(english(label))
        .with_format("application/ld+json")
}

/// Returns the services that search the object's text, in both versions.
///
/// Mirador and Universal Viewer read only the older service, and Ramp only the newer.
fn search_services(object: &ObjectView, medium: Medium, urls: Urls<'_>) -> Vec<Resource> {
    if urls.is_static || !object.has_text() {
        return Vec::new();
    }

    let has_both_media = !object.tracks.is_empty() && !object.pages.is_empty();
    let urls = urls.with_medium(if has_both_media { Some(medium) } else { None });

    let services = [Version::V2, Version::V3].map(|version| {
        let urls = urls.with_version(version);
        search::service(version, &urls.content_search(&object.id), &urls.autocomplete(&object.id))
    });

    services.into()
}

/// Returns a canvas for each track, or for each page.
fn canvases(object: &ObjectView, medium: Medium, urls: Urls<'_>) -> Vec<Resource> {
    match medium {
        Medium::Tracks => {
            object.tracks.keys().map(|track| canvas::track_canvas(object, track, urls)).collect()
        }
        Medium::Pages => {
            object.pages.keys().map(|page| canvas::page_canvas(object, page, urls)).collect()
        }
    }
}
