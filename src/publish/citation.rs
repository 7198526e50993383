//! How to cite an object.

use super::Urls;
use crate::access::ObjectView;
use crate::describe::{self, Facet, Statement, mods};
use crate::object::DcElement;

/// The most creators that a citation names. A longer list is likely to be a cast.
const MAX_CREATORS: usize = 3;

/// Returns a citation of an object, which ends with its URL.
///
/// A "preferred citation" note is used if the record has one. Otherwise the form is "Creators.
/// Title. Date. Collection, Institution."
pub fn citation(object: &ObjectView, institution: Option<&str>, urls: Urls<'_>) -> String {
    let preferred =
        object.record.children("note").find(|note| note.get("type") == Some("preferred citation"));
    let sentences = match preferred {
        Some(note) => vec![note.text()],
        None => standard_sentences(object, institution),
    };

    let mut citation = String::new();
    for sentence in sentences.iter().filter(|sentence| !sentence.is_empty()) {
        citation.push_str(sentence);
        if !sentence.ends_with(['.', '?', '!', '。']) {
            citation.push('.');
        }
        citation.push(' ');
    }

    citation + &urls.object(&object.id)
}

/// Returns an object's creators, its title, its date and its holders. Any of the four may be empty.
fn standard_sentences(object: &ObjectView, institution: Option<&str>) -> Vec<String> {
    let statements: Vec<Statement> =
        describe::fields(&object.record, &describe::mods::is_one_of(&object.parts))
            .into_iter()
            .flat_map(|field| field.values)
            .filter(Statement::is_about_object)
            .collect();

    let creators: Vec<&str> =
        statements.iter().filter_map(creator_name).take(MAX_CREATORS).collect();

    let date = statements.iter().find(|statement| statement.mapping.is(DcElement::Date));
    let date = date.map(|date| date.text.clone()).unwrap_or_default();

    let collection = object.collections.last().map(|collection| collection.title.as_str());
    let holders: Vec<&str> = collection.into_iter().chain(institution).collect();

    vec![creators.join("; "), mods::title(&object.record), date, holders.join(", ")]
}

/// Returns the creator that a statement names, as the catalogue lists that name.
fn creator_name(statement: &Statement) -> Option<&str> {
    match &statement.facet {
        Some((Facet::Creator, name)) if statement.mapping.is(DcElement::Creator) => Some(name),
        _ => None,
    }
}
