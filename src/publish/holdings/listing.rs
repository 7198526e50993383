//! What lists, facets and collections need of an object, so that they read no package.

use recto_iiif::image::Dimensions;
use serde::{Deserialize, Serialize};

use crate::access::{self, ObjectView};
use crate::describe::values::date;
use crate::describe::{self, Facet, Statement, coverage, mods};
use crate::object::{Collection, DcElement, Element, ObjectId, PageName, Time};
use crate::publish::{self, Urls, feed};
use crate::store::ChangeToken;
use crate::text::Words;

/// How many words of a title decide its place in a list.
const SORT_TITLE_WORDS: usize = 12;

/// The summary of one public object from which every list is made.
#[derive(Debug, Serialize, Deserialize)]
pub struct Listing {
    /// The object's id.
    pub id: ObjectId,
    /// The change token of the package that this was made from.
    pub version: ChangeToken,
    /// Its title, as it is shown.
    pub title: String,
    /// The first words of its title, in the form that lists are sorted by.
    pub sort_title: String,
    /// The name of its first creator.
    pub creator: Option<String>,
    /// Its date, as it is shown.
    pub date: Option<String>,
    /// The first and the last year that its date covers.
    pub years: Option<(i32, i32)>,
    /// Its date as the instant that IIIF's `navDate` takes.
    pub instant: Option<String>,
    /// When it was first packed, in seconds since 1970.
    pub added: i64,
    /// When what is public of it last changed, in seconds since 1970. The end of an embargo is such
    /// a change.
    pub changed: i64,
    /// Whether its records name the site's institution, because it states none.
    pub names_site: bool,
    /// The texts that must be shown wherever it is.
    pub credits: Vec<String>,
    /// The name of the image that stands for it, and the width and height of its thumbnail.
    pub cover: Option<(PageName, u32, u32)>,
    /// How many pages it has.
    pub pages: usize,
    /// How many tracks it has.
    pub tracks: usize,
    /// How long its tracks last together.
    pub milliseconds: u64,
    /// Every collection that it is in, directly or through another. Each comes after its parent.
    pub collections: Vec<Collection>,
    /// The facet values of the object and of its parts, sorted and each once.
    pub facets: Vec<(Facet, String)>,
}

impl Listing {
    /// Summarizes an object, which was read from a package with this change token.
    pub fn new(object: &ObjectView, version: ChangeToken) -> Self {
        let record = &object.record;
        let is_part = describe::mods::is_one_of(&object.parts);
        let statements: Vec<Statement> = shown_statements(record, &is_part).collect();

        let creator = first_statement(&statements, DcElement::Creator)
            .filter(|creator| creator.is_about_object())
            .and_then(|creator| creator.facet.clone())
            .map(|(_, name)| name);
        let years = coverage::period(record)
            .and_then(|(start, end)| date::year(&start).zip(date::year(&end)));
        let cover = object.cover().map(|page| {
            let size = publish::thumbnail_size(object, page);
            (page.name.clone(), size.width, size.height)
        });

        let opened = access::opens(object.access).unwrap_or_default();
        let duration: Time = object.tracks.iter().map(|track| object.duration(track)).sum();

        Self {
            id: object.id.clone(),
            version,
            title: mods::shown_title(record),
            sort_title: sort_title(record),
            creator,
            date: first_statement(&statements, DcElement::Date).map(|date| date.text.clone()),
            years,
            instant: coverage::nav_date(record),
            added: object.created.as_second(),
            changed: object.published.max(opened).as_second(),
            names_site: feed::stated_institution(record, &object.providers).is_none(),
            credits: publish::credits(record),
            cover,
            pages: object.pages.len(),
            tracks: object.tracks.len(),
            milliseconds: duration.millis(),
            collections: object.collections.clone(),
            facets: facets(object, &statements, &is_part),
        }
    }

    /// Returns the URL of the object's thumbnail, or `None` if it has no image.
    pub fn thumbnail(&self, urls: Urls<'_>) -> Option<String> {
        let (page, width, height) = self.cover.as_ref()?;

        Some(urls.jpeg(&self.id, page, Some(Dimensions::new(*width, *height))))
    }
}

/// Returns the statements that a web page shows of a record, without those of its parts.
fn shown_statements(
    record: &Element,
    is_part: &dyn Fn(&Element) -> bool,
) -> impl Iterator<Item = Statement> {
    describe::fields(record, is_part).into_iter().flat_map(|field| field.values)
}

/// Returns the first statement of a Dublin Core element. One about the object is preferred to one
/// about an entity nested in its record.
fn first_statement(statements: &[Statement], element: DcElement) -> Option<&Statement> {
    statements
        .iter()
        .filter(|statement| statement.mapping.is(element))
        .min_by_key(|statement| !statement.is_about_object())
}

/// Returns the first words of a record's title as search reads them, each followed by a space. An
/// article that is marked `nonSort` is left out.
fn sort_title(record: &Element) -> String {
    let title = mods::main_title(record).and_then(|info| info.text_at("title")).unwrap_or_default();

    Words::new(&title).take(SORT_TITLE_WORDS).map(|(word, _)| word + " ").collect()
}

/// Returns the facet values of an object and its parts, sorted and each once. `statements` are the
/// object's.
fn facets(
    object: &ObjectView,
    statements: &[Statement],
    is_part: &dyn Fn(&Element) -> bool,
) -> Vec<(Facet, String)> {
    let mut facets: Vec<(Facet, String)> =
        statements.iter().filter_map(|statement| statement.facet.clone()).collect();

    for part in object.record.descendants().filter(|element| is_part(element)) {
        facets.extend(shown_statements(part, is_part).filter_map(|statement| statement.facet));
    }
    for collection in &object.collections {
        facets.push((Facet::Collection, collection.id.clone()));
    }
    if let Some(rights) = describe::rights(&object.record) {
        facets.push((Facet::Rights, rights.name));
    }
    if facets.iter().all(|(facet, _)| *facet != Facet::Type) {
        facets.extend(likely_type(object).map(|name| (Facet::Type, name.to_owned())));
    }

    facets.sort();
    facets.dedup();

    facets
}

/// Guesses an object's type from its tracks and pages, for when its record states none.
fn likely_type(object: &ObjectView) -> Option<&'static str> {
    if !object.tracks.is_empty() {
        let mut all_facts = object.tracks.iter().filter_map(|track| object.track_facts(track));
        let has_video = all_facts.any(|facts| facts.video.is_some());

        return Some(if has_video { "Moving image" } else { "Sound" });
    }

    match object.pages.len() {
        0 => None,
        1 | 2 if !object.has_text() => Some("Image"),
        _ => Some("Text"),
    }
}
