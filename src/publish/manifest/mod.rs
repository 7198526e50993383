//! An object as a manifest.

mod canvas;
mod range;
pub(super) mod wording;

use recto_iiif::presentation::{Kind, Resource};
use recto_iiif::{Version, search};

use crate::access::ObjectView;
use crate::describe::values::display;
use crate::describe::{self, coverage};
use crate::publish::{Document, Medium, Urls, collection};
use crate::store::Site;
use wording::{english, plain};

/// A manifest has an object's tracks or its pages, since Universal Viewer plays nothing from one
/// that has both. Unless the URL says which, it has the tracks, where the version has time. None
/// where that leaves no canvas.
pub fn manifest(object: &ObjectView, urls: Urls<'_>, site: &Site) -> Option<Resource> {
    let (id, record) = (&object.id, &object.record);
    let can_play = urls.version != Version::V2 && !object.tracks.is_empty();
    let medium = urls.medium.unwrap_or(if can_play { Medium::Tracks } else { Medium::Pages });
    let (tracks, pages) = match medium {
        Medium::Tracks => (can_play.then_some(object.tracks.len())?, 0),
        Medium::Pages => (0, Some(object.pages.len()).filter(|pages| *pages > 0)?),
    };
    let has_both = !object.tracks.is_empty() && !object.pages.is_empty();
    let is_part = super::is_part(object);
    let mut manifest = Resource::new(Kind::Manifest, urls.document(id, Document::Manifest));
    wording::describe(&mut manifest, record, &is_part, site);
    manifest.rights = describe::rights(record).map(|rights| rights.uri);
    manifest.nav_date = coverage::instant(record);
    manifest.nav_place = coverage::places(record);
    manifest.provider.extend(wording::provider(site, urls));
    manifest.part_of = crate::object::collection::innermost(&object.collections)
        .map(|own| collection::reference(own, urls))
        .collect();
    let layout = display::behavior(record).or((object.pages.len() > 1).then_some("paged"));
    manifest.behavior.extend(layout.filter(|_| tracks == 0));
    manifest.behavior.extend((tracks > 1).then_some("auto-advance"));
    manifest.viewing_direction = display::direction(record);
    manifest.thumbnail.extend(object.cover().map(|cover| canvas::thumbnail(object, cover, urls)));
    manifest.homepage = vec![wording::web_page(urls.object(id), manifest.label.clone())];
    let unplayed = object.tracks.iter().skip(tracks).map(|track| &object.files[track.master]);
    let downloads = super::downloads(object).chain(unplayed.filter(|master| master.public));
    manifest.rendering = downloads.map(|file| canvas::download(object, file, urls)).collect();
    manifest.see_also.extend(Document::ALL.into_iter().filter_map(
        |(document, _, label, namespace)| {
            let record =
                Resource::new(Kind::Dataset, urls.document(id, document)).with_label(plain(label));
            Some(record.with_format("application/xml").with_profile(namespace?))
        },
    ));
    if has_both && can_play {
        let (other, label) =
            if tracks > 0 { (Some(Medium::Pages), "Pages") } else { (None, "Recordings") };
        let sibling =
            Resource::new(Kind::Manifest, urls.of_medium(other).document(id, Document::Manifest));
        manifest
            .see_also
            .push(sibling.with_label(english(label)).with_format("application/ld+json"));
    }
    // Mirador and Universal Viewer read only the older service, and Ramp only the newer.
    for version in
        [Version::V2, Version::V3].into_iter().filter(|_| object.has_text() && !urls.is_static)
    {
        let own = urls.in_version(version).of_medium(has_both.then_some(medium));
        manifest.service.push(search::service(
            version,
            &own.content_search(id),
            &own.autocomplete(id),
        ));
    }
    manifest.structures = range::all(object, &is_part, urls.of_medium(Some(medium)));
    let tracks =
        object.tracks.keys().take(tracks).map(|index| canvas::of_track(object, index, urls));
    let pages = object.pages.keys().take(pages).map(|index| canvas::of_page(object, index, urls));
    Some(manifest.with_items(tracks.chain(pages)))
}
