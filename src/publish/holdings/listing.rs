//! What lists, facets and collections need of an object, so that they read no package.

use recto_iiif::image::Dimensions;
use serde::{Deserialize, Serialize};

use crate::access::ObjectView;
use crate::describe::values::date;
use crate::describe::{self, Facet, Statement, coverage, mods};
use crate::object::{Collection, DcElement, ObjectId, PageName, Time};
use crate::publish::{self, Urls};
use crate::store::ChangeToken;
use crate::text::Words;

/// Of a title, as much as decides its place in a list.
const SORTED_WORDS: usize = 12;

#[derive(Debug, Serialize, Deserialize)]
pub struct Listing {
    pub id: ObjectId,
    pub version: ChangeToken,
    pub title: String,
    pub sort_title: String,
    pub creator: Option<String>,
    /// As it is shown.
    pub date: Option<String>,
    /// The first and the last.
    pub years: Option<(i32, i32)>,
    pub instant: Option<String>,
    /// When it was first packed, in seconds since 1970.
    pub added: i64,
    /// When what is public of it last changed, in seconds since 1970.
    pub changed: i64,
    /// Whether its records have the site's name for want of an institution of its own.
    pub names_site: bool,
    pub credits: Vec<String>,
    /// The name of the picture that stands for it, and the size of its thumbnail.
    pub cover: Option<(PageName, u32, u32)>,
    pub pages: usize,
    pub tracks: usize,
    pub milliseconds: u64,
    pub collections: Vec<Collection>,
    /// Its own values and those of its parts, in order and each once.
    pub facets: Vec<(Facet, String)>,
}

impl Listing {
    pub fn new(object: &ObjectView, version: ChangeToken) -> Self {
        let (record, is_part) = (&object.record, publish::is_part(object));
        let shown =
            |record| describe::fields(record, &is_part).into_iter().flat_map(|field| field.values);
        let own: Vec<Statement> = shown(record).collect();
        let first = |element| {
            own.iter()
                .filter(move |value| value.mapping.is(element))
                .min_by_key(|value| !value.is_own())
        };
        let of_parts = record.descendants().filter(|element| is_part(element)).flat_map(shown);
        let mut facets: Vec<(Facet, String)> = (own.iter().filter_map(|value| value.facet.clone()))
            .chain(of_parts.filter_map(|value| value.facet))
            .chain(
                object
                    .collections
                    .iter()
                    .map(|collection| (Facet::Collection, collection.id.clone())),
            )
            .chain(describe::rights(record).map(|rights| (Facet::Rights, rights.name)))
            .collect();
        if facets.iter().all(|(facet, _)| *facet != Facet::Type) {
            facets.extend(likely_type(object).map(|name| (Facet::Type, name.to_owned())));
        }
        facets.sort();
        facets.dedup();
        let sorted =
            mods::main_title(record).and_then(|title| title.text_at("title")).unwrap_or_default();
        Self {
            id: object.id.clone(),
            version,
            title: mods::shown_title(record),
            sort_title: Words::new(&sorted)
                .take(SORTED_WORDS)
                .map(|(word, _)| word + " ")
                .collect(),
            creator: first(DcElement::Creator)
                .filter(|name| name.is_own())
                .and_then(|name| name.facet.clone())
                .map(|(_, name)| name),
            date: first(DcElement::Date).map(|date| date.text.clone()),
            years: coverage::period(record)
                .and_then(|(start, end)| date::year(&start).zip(date::year(&end))),
            instant: coverage::instant(record),
            added: object.created.as_second(),
            changed: object
                .published
                .max(publish::access::opens(object.access).unwrap_or_default())
                .as_second(),
            names_site: publish::feed::own_institution(record, &object.providers).is_none(),
            credits: publish::credits(record),
            cover: object.cover().map(|page| {
                let size = publish::thumbnail_size(object, page);
                (page.name.clone(), size.width, size.height)
            }),
            pages: object.pages.len(),
            tracks: object.tracks.len(),
            milliseconds: object
                .tracks
                .iter()
                .map(|track| object.duration(track))
                .sum::<Time>()
                .millis(),
            collections: object.collections.clone(),
            facets,
        }
    }

    pub fn thumbnail(&self, urls: Urls<'_>) -> Option<String> {
        let (page, width, height) = self.cover.as_ref()?;
        Some(urls.picture(&self.id, page, Some(Dimensions::new(*width, *height))))
    }
}

/// For an object whose record does not say.
fn likely_type(object: &ObjectView) -> Option<&'static str> {
    let has_video = |track| object.track_facts(track).is_some_and(|facts| facts.video.is_some());
    match object.pages.len() {
        _ if object.tracks.iter().any(has_video) => Some("Moving image"),
        _ if !object.tracks.is_empty() => Some("Sound"),
        0 => None,
        1 | 2 if !object.has_text() => Some("Image"),
        _ => Some("Text"),
    }
}
