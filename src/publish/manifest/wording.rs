//! What a manifest, a range or a collection says for people to read.

use recto_iiif::presentation::{Entry, Kind, LanguageMap, Resource};

use crate::describe::{self, Facet, Field, Statement, mods};
use crate::object::{DcElement, Element};
use crate::publish::Urls;
use crate::store::Site;

/// Sets the label, summary, metadata and required statement.
pub fn describe(
    resource: &mut Resource,
    record: &Element,
    is_part: &dyn Fn(&Element) -> bool,
    site: &Site,
) {
    let fields = describe::fields(record, is_part);
    let own = || fields.iter().flat_map(|field| &field.values).filter(|value| value.is_own());
    resource.label = label(record);
    let abstracts: Vec<String> = record.children("abstract").map(Element::text).collect();
    let mut summaries: Vec<&Statement> = Vec::new();
    for value in own().filter(|value| abstracts.contains(&value.text)) {
        if summaries.iter().all(|known| known.language != value.language) {
            summaries.push(value);
        }
    }
    resource.summary = values(summaries.into_iter());
    // A standard statement has a property of its own.
    let is_required = |value: &&Statement| {
        value.mapping.is(DcElement::Rights)
            && !matches!(&value.facet, Some((Facet::Rights, _)) if value.code.is_some())
    };
    resource.required_statement =
        credit(own().filter(is_required).map(|value| &value.text).chain(&site.institution));
    resource.metadata = metadata(&fields);
}

pub fn credit<'a>(lines: impl IntoIterator<Item = &'a String>) -> Option<Entry> {
    let mut value = LanguageMap::default();
    for line in lines {
        value.push_plain(None, line);
    }
    (!value.is_empty()).then(|| Entry { label: english("Credit"), value })
}

/// The title, and one translation of it into each other language.
pub fn label(record: &Element) -> LanguageMap {
    let mut languages = vec![mods::main_title(record).and_then(describe::language_of)];
    let mut label = LanguageMap::new(languages[0], mods::shown_title(record));
    let is_translation = |title: &&Element| matches!(title.get("type"), None | Some("translated"));
    // A viewer prefers any language to none, so a translation would hide an untagged title.
    for title in record.children("titleInfo").filter(is_translation) {
        let language = describe::language_of(title);
        if languages[0].is_some() && language.is_some() && !languages.contains(&language) {
            label.push(language, mods::title_text(title));
            languages.push(language);
        }
    }
    label
}

pub fn metadata(fields: &[Field]) -> Vec<Entry> {
    let entry =
        |field: &Field| Entry { label: english(&field.label), value: values(field.values.iter()) };
    fields.iter().map(entry).collect()
}

/// A viewer shows one language of a map, so languages are given only if every value has one.
fn values<'a>(statements: impl Iterator<Item = &'a Statement> + Clone) -> LanguageMap {
    let (is_tagged, mut map) =
        (statements.clone().all(|own| own.language.is_some()), LanguageMap::default());
    statements.for_each(|own| map.push_plain(own.language.filter(|_| is_tagged), &own.text));
    map
}

pub fn provider(site: &Site, urls: Urls<'_>) -> Option<Resource> {
    let name = plain(site.institution.as_ref()?);
    let home = site.website.as_ref().map_or_else(|| urls.home(), |address| address.0.clone());
    let mut agent =
        Resource::new(Kind::Agent, format!("{}#institution", urls.home())).with_label(name.clone());
    agent.homepage.push(web_page(home, name));
    agent.logo.extend(site.logo.as_ref().map(|file| {
        Resource::new(Kind::Image, urls.logo(file))
            .with_format(crate::media::mime_by_name(file.as_ref()))
    }));
    Some(agent)
}

pub fn web_page(url: String, label: LanguageMap) -> Resource {
    Resource::new(Kind::Text, url).with_label(label).with_format("text/html")
}

pub fn plain(text: impl Into<String>) -> LanguageMap {
    LanguageMap::new(None, text)
}

pub fn english(text: impl Into<String>) -> LanguageMap {
    LanguageMap::new(Some("en"), text)
}
