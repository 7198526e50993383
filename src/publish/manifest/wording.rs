//! What a manifest, a range or a collection says for people to read.

use recto_iiif::presentation::{Entry, Kind, LanguageMap, Resource};

use crate::describe::{self, Facet, Statement, StatementGroup, mods};
use crate::media::mime_by_name;
use crate::object::{DcElement, Element};
use crate::publish::Urls;
use crate::store::Site;

/// Sets a resource's label, summary, metadata and required statement from a record.
///
/// The elements that `is_part` picks are left out.
pub fn describe(
    resource: &mut Resource,
    record: &Element,
    is_part: &dyn Fn(&Element) -> bool,
    site: &Site,
) {
    let fields = describe::fields(record, is_part);
    let statements: Vec<&Statement> = fields
        .iter()
        .flat_map(|field| &field.values)
        .filter(|statement| statement.is_about_object())
        .collect();

    let credit_lines = statements
        .iter()
        .filter(|statement| is_required(statement))
        .map(|statement| &statement.text);

    resource.label = label(record);
    resource.summary = summary(record, &statements);
    resource.required_statement = credit(credit_lines.chain(&site.institution));
    resource.metadata = metadata(&fields);
}

/// Returns a required statement with these lines, or `None` if there are none.
pub fn credit<'a>(lines: impl IntoIterator<Item = &'a String>) -> Option<Entry> {
    let mut value = LanguageMap::default();
    for line in lines {
        value.push_plain(None, line);
    }

    if value.is_empty() { None } else { Some(Entry { label: english("Credit"), value }) }
}

/// Returns a record's title, with one translation of it into each other language.
pub fn label(record: &Element) -> LanguageMap {
    let main_language = mods::main_title(record).and_then(describe::language_of);
    let mut label = LanguageMap::new(main_language, mods::shown_title(record));

    // An IIIF viewer prefers any language to none, so a translation would hide an untagged title.
    let Some(main_language) = main_language else { return label };

    let mut languages = vec![main_language];
    for title in record.children("titleInfo") {
        if matches!(title.get("type"), None | Some("translated"))
            && let Some(language) = describe::language_of(title)
            && !languages.contains(&language)
        {
            label.push(Some(language), mods::title_text(title));
            languages.push(language);
        }
    }

    label
}

/// Returns a IIIF `metadata` entry for each field.
pub fn metadata(fields: &[StatementGroup]) -> Vec<Entry> {
    fields
        .iter()
        .map(|field| Entry { label: english(&field.label), value: texts(field.values.iter()) })
        .collect()
}

/// Returns the site's institution as a IIIF `provider`, or `None` if the site names none.
pub fn provider(site: &Site, urls: Urls<'_>) -> Option<Resource> {
    let name = plain(site.institution.as_ref()?);
    let website = site.website.as_ref().map_or_else(|| urls.home(), |address| address.0.clone());

    let mut agent =
        Resource::new(Kind::Agent, format!("{}#institution", urls.home())).with_label(name.clone());
    agent.homepage.push(web_page(website, name));
    if let Some(file_name) = &site.logo {
        let logo = Resource::new(Kind::Image, urls.logo(file_name));
        agent.logo.push(logo.with_format(mime_by_name(file_name.as_ref())));
    }

    Some(agent)
}

/// Returns a link to a web page.
pub fn web_page(url: String, label: LanguageMap) -> Resource {
    Resource::new(Kind::Text, url).with_label(label).with_format("text/html")
}

/// Returns a text whose language is not known.
pub fn plain(text: impl Into<String>) -> LanguageMap {
    LanguageMap::new(None, text)
}

/// Returns a text that is tagged as English.
pub fn english(text: impl Into<String>) -> LanguageMap {
    LanguageMap::new(Some("en"), text)
}

/// Returns a record's first abstract in each language, picked from the record's `statements`.
fn summary(record: &Element, statements: &[&Statement]) -> LanguageMap {
    let abstracts: Vec<String> = record.children("abstract").map(Element::text).collect();

    let mut summaries: Vec<&Statement> = Vec::new();
    for statement in statements {
        let is_new_language = summaries.iter().all(|other| other.language != statement.language);
        if is_new_language && abstracts.contains(&statement.text) {
            summaries.push(statement);
        }
    }

    texts(summaries.into_iter())
}

/// Returns whether a statement belongs in the required statement.
///
/// All about rights does, except a standard statement, which has the `rights` property.
fn is_required(statement: &Statement) -> bool {
    let is_standard =
        statement.code.is_some() && matches!(statement.facet, Some((Facet::Rights, _)));

    statement.mapping.is(DcElement::Rights) && !is_standard
}

/// Returns the texts of some statements as one language map.
///
/// An IIIF viewer shows one language of a map, so languages are given only if every text has one.
fn texts<'a>(statements: impl Iterator<Item = &'a Statement> + Clone) -> LanguageMap {
    let are_all_tagged = statements.clone().all(|statement| statement.language.is_some());

    let mut map = LanguageMap::default();
    for statement in statements {
        let language = if are_all_tagged { statement.language } else { None };
        map.push_plain(language, &statement.text);
    }

    map
}
