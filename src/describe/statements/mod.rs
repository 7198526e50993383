//! Presents a MODS record as a flat list of labelled values, which are called statements.
//!
//! Pages, manifests, Dublin Core and VRA Core are all made from that list.

mod crosswalk;
mod facet;
mod flatten;
mod wording;

use std::collections::{HashMap, HashSet};

pub use facet::Facet;
use flatten::flatten;

use crate::describe::mods;
use crate::describe::values::language::Language;
use crate::describe::values::rights::Rights;
use crate::object::{Element, Mapping, Show};
use crate::xml::ns;

/// One labelled value of a record, such as "Composer: Bach, J. S.".
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statement {
    /// The label that the value is shown under.
    pub label: String,
    /// The value as people read it.
    pub text: String,
    /// The BCP 47 tag of the text's language, if the record states it.
    pub language: Option<&'static str>,
    /// The URL that the text links to.
    pub link: Option<String>,
    /// The form that other formats get in place of the text: a language's code, a DCMI type, a
    /// rights URI or a name without its details.
    pub code: Option<String>,
    /// The roles of a name, or the element's name for a value in `originInfo`, such as
    /// `dateIssued`.
    pub qualifier: Option<String>,
    /// The facet that the catalogue lists the object under, with the value for it.
    pub facet: Option<(Facet, String)>,
    /// Whether the value appears on the object's page.
    pub is_shown: bool,
    /// Whether the value is about an entity, such as a production, which its label names.
    is_nested: bool,
    /// Where the value goes in Dublin Core and VRA Core.
    pub mapping: Mapping,
}

impl Statement {
    /// Returns whether the value is about the record's object, and not about an entity nested in
    /// the record.
    pub fn is_about_object(&self) -> bool {
        !self.is_nested
    }
}

/// The statements of a record that share a label, as a page shows them.
pub struct StatementGroup {
    /// The label that they share.
    pub label: String,
    /// The statements, in the record's order.
    pub values: Vec<Statement>,
}

/// Returns all statements of `record` in document order, whether they are shown or not.
pub fn statements(record: &Element) -> Vec<Statement> {
    flatten(record, &|_| false)
}

/// Returns the shown statements of a record or a constituent, grouped by label in the record's
/// order. A repeated value is given once.
///
/// The related items for which `is_part` is true are left out.
pub fn fields(record: &Element, is_part: &dyn Fn(&Element) -> bool) -> Vec<StatementGroup> {
    let mut fields: Vec<StatementGroup> = Vec::new();
    let mut index_by_label = HashMap::new();
    let mut seen = HashSet::new();

    for statement in flatten(record, is_part).into_iter().filter(|statement| statement.is_shown) {
        let is_new = seen.insert((statement.label.clone(), statement.text.clone()));
        if !is_new {
            continue;
        }

        let index = *index_by_label.entry(statement.label.clone()).or_insert(fields.len());
        if index == fields.len() {
            fields.push(StatementGroup { label: statement.label.clone(), values: Vec::new() });
        }
        fields[index].values.push(statement);
    }
    fields
}

/// Returns the statements that the catalogue searches, whether they are shown or not.
///
/// The children of `record` for which `is_part` is true are left out.
pub fn searchable_statements(
    record: &Element,
    is_part: &dyn Fn(&Element) -> bool,
) -> Vec<Statement> {
    let kept = record.elements().filter(|child| !is_part(child)).cloned();
    let mut searchable = mods::empty().with_children(kept);
    searchable.visit_mut(&mut |element| {
        element.take_children(|child| !child.is_searched());
    });

    statements(&searchable)
}

/// Returns the labels of all fields that `record` has, whether they are shown or not. A label may
/// come more than once.
pub fn labels(record: &Element) -> Vec<String> {
    let profile_labels = record
        .descendants()
        .filter_map(Element::display)
        .filter(|display| !display.label.is_empty())
        .map(|display| display.label.clone());

    let without_hints = record.elements().filter(|child| child.display_within().is_none()).cloned();
    let other_statements = statements(&mods::empty().with_children(without_hints));

    profile_labels.chain(other_statements.into_iter().map(|statement| statement.label)).collect()
}

/// Returns the BCP 47 tag of the language that `element`, or an element inside it, says its text is
/// in.
pub fn language_of(element: &Element) -> Option<&'static str> {
    let stated = element
        .descendants()
        .find_map(|inner| inner.get_in(ns::XML, "lang").or(inner.get("lang")))?;
    Language::parse(stated).map(Language::tag)
}

/// Returns the first standard rights statement or licence that `record` has.
pub fn rights(record: &Element) -> Option<Rights> {
    record.children("accessCondition").find_map(standard_rights)
}

/// Returns the standard rights statement or licence whose URL an `accessCondition` has as its link,
/// its `valueURI` or its whole text.
pub fn standard_rights(condition: &Element) -> Option<Rights> {
    let addresses = [condition.get_in(ns::XLINK, "href"), condition.get("valueURI")];
    addresses
        .into_iter()
        .flatten()
        .find_map(Rights::from_url)
        .or_else(|| Rights::from_url(&condition.text()))
}

/// Returns what `record` says about the person, place, piece or production called `name`: the kind
/// of thing that it is, such as "Production", and its fields.
///
/// If the record describes it more than once, the fullest description is taken.
pub fn entity_details(record: &Element, name: &str) -> Option<(String, Vec<StatementGroup>)> {
    let fullest_entity = record
        .descendants()
        .filter_map(|item| entity_account(item, name))
        .max_by_key(|(_, fields)| fields.len());
    let Some(details) = longest_name_details(record, name) else {
        return fullest_entity;
    };

    let (kind, mut fields) = fullest_entity.unwrap_or_else(|| ("Name".to_owned(), Vec::new()));
    let about = Statement { text: details, ..Statement::default() };
    fields.insert(0, StatementGroup { label: "About".to_owned(), values: vec![about] });
    Some((kind, fields))
}

/// Returns the kind and the fields of `item`, if it is an entity called `name`.
fn entity_account(item: &Element, name: &str) -> Option<(String, Vec<StatementGroup>)> {
    let display = item.display().filter(|display| display.show == Show::Nested)?;

    // A person's name may have dates after it.
    let after_title = name.strip_prefix(&facet::trim_punctuation(&mods::title(item)))?;
    if !after_title.is_empty() && !after_title.starts_with(", ") {
        return None;
    }

    let kind = item.get("displayLabel").unwrap_or(&display.label);
    Some((kind.to_owned(), fields(item, &|_| false)))
}

/// Returns the longest details, such as an affiliation, that any `name` element of `record` gives
/// for `name`.
fn longest_name_details(record: &Element, name: &str) -> Option<String> {
    record
        .descendants()
        .filter(|element| element.name.is(ns::MODS, "name"))
        .filter(|element| facet::trim_punctuation(&wording::name(element)) == name)
        .map(wording::name_details)
        .filter(|details| !details.is_empty())
        .max_by_key(String::len)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Asserts that the MODS elements in `record` are shown as these lines of "Label: value".
    fn assert_shown(record: &str, shown: &[&str]) {
        let fields = fields(&mods::parse(record), &|_| false);
        let lines = fields
            .iter()
            .flat_map(|field| &field.values)
            .map(|value| format!("{}: {}", value.label, value.text));
        assert_eq!(lines.collect::<Vec<_>>(), shown);
    }

    #[test]
    fn a_name_is_shown_under_its_role() {
        let name = "<name><namePart type='date'>1685-1750</namePart><namePart>Bach, J. S.,</namePart><role><roleTerm>composer.</roleTerm></role></name>";
        assert_shown(name, &["Composer: Bach, J. S., 1685-1750"]);
    }

    #[test]
    fn a_date_is_shown_once() {
        let span = "<dateCreated point='start'>1910</dateCreated><dateCreated point='end'>1919</dateCreated>";
        assert_shown(&format!("<originInfo>{span}</originInfo>"), &["Date created: 1910–1919"]);
        assert_shown(
            &format!("<originInfo>{span}<dateCreated>1910s</dateCreated></originInfo>"),
            &["Date created: 1910s"],
        );
    }

    #[test]
    fn codes_are_shown_as_names() {
        assert_shown(
            "<language><languageTerm type='code'>ger</languageTerm></language>",
            &["Language: German"],
        );
        assert_shown(
            "<accessCondition xlink:href='http://rightsstatements.org/vocab/InC/1.0/'/>",
            &["Rights: In Copyright"],
        );
    }
}
