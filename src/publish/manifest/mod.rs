//! An object as a Presentation 3 manifest.

mod canvas;
mod range;

use recto_iiif::presentation::{Entry, Kind, LanguageMap, Resource};

use super::{Document, Urls};
use crate::describe::values::display;
use crate::describe::{self, mods};
use crate::object::{Element, Object};

/// None for an object with no page and no track, since a manifest needs a canvas.
pub fn manifest(object: &Object, urls: Urls<'_>, institution: Option<&str>) -> Option<Resource> {
    let (id, record) = (&object.id, &object.record);
    if object.pages.is_empty() && object.tracks.is_empty() {
        return None;
    }
    let mut manifest = Resource::new(Kind::Manifest, urls.document(id, Document::Manifest))
        .with_label(plain(mods::shown_title(record)));
    if let Some(summary) = describe::summary(record) {
        manifest.summary.push_plain(None, &summary);
    }
    manifest.metadata = metadata(record);
    manifest.rights = describe::rights(record).map(|rights| rights.uri);
    let is_credit = |field: &describe::Field| field.label.eq_ignore_ascii_case("credit line");
    let credits = describe::fields(record)
        .into_iter()
        .filter(is_credit)
        .flat_map(|field| field.values)
        .map(|value| value.text);
    let mut value = LanguageMap::default();
    credits
        .chain(institution.map(str::to_owned))
        .for_each(|credit| value.push_plain(None, &credit));
    manifest.required_statement =
        (!value.is_empty()).then(|| Entry { label: english("Credit"), value });
    // Viewers would pair a track with a page.
    let layout = display::behavior(record).or((object.pages.len() > 1).then_some("paged"));
    manifest.behavior.extend(layout.filter(|_| object.tracks.is_empty()));
    manifest.behavior.extend((object.tracks.len() > 1).then_some("auto-advance"));
    manifest.viewing_direction = display::direction(record);
    manifest.thumbnail.extend(object.cover().map(|cover| canvas::thumbnail(object, cover, urls)));
    manifest.homepage = vec![
        Resource::new(Kind::Text, urls.object(id))
            .with_label(manifest.label.clone())
            .with_format("text/html"),
    ];
    manifest.rendering =
        super::downloads(object).map(|file| canvas::download(object, file, urls)).collect();
    manifest.see_also.extend(Document::ALL.into_iter().filter_map(
        |(document, _, label, namespace)| {
            Some(
                Resource::new(Kind::Dataset, urls.document(id, document))
                    .with_label(plain(label))
                    .with_format("application/xml")
                    .with_profile(namespace?),
            )
        },
    ));
    manifest
        .items
        .extend((0..object.tracks.len()).map(|index| canvas::of_track(object, index, urls)));
    manifest
        .items
        .extend((0..object.pages.len()).map(|index| canvas::of_page(object, index, urls)));
    let constituents = mods::constituents(record);
    manifest.structures = object
        .parts
        .iter()
        .filter_map(|part| range::of(object, part, &constituents, urls))
        .collect();
    Some(manifest.into_document())
}

fn metadata(record: &Element) -> Vec<Entry> {
    let entry = |field: describe::Field| {
        let mut value = LanguageMap::default();
        // A viewer shows one language of a map, and would hide the other values.
        let language = field.values[0]
            .language
            .filter(|first| field.values.iter().all(|other| other.language == Some(first)));
        field.values.iter().for_each(|statement| value.push_plain(language, &statement.text));
        Entry { label: english(field.label), value }
    };
    describe::fields(record).into_iter().map(entry).collect()
}

fn plain(text: impl Into<String>) -> LanguageMap {
    LanguageMap::new(None, text)
}

fn english(text: impl Into<String>) -> LanguageMap {
    LanguageMap::new(Some("en"), text)
}
