//! A record's statements, sorted into the terms that a hub reads.

use crate::describe::values::rights::Rights;
use crate::describe::values::{folded, media_type};
use crate::describe::{self, Statement, mods};
use crate::object::{DcElement, Element};

/// The DCMI types that the hub knows. It takes any `type` that starts with one for that type.
const HUB_TYPES: [&str; 7] = [
    "Text",
    "Image",
    "Still Image",
    "Moving Image",
    "Sound",
    "Physical Object",
    "Interactive Resource",
];

/// One value of a description, as a hub is given it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Value {
    /// Its element in simple Dublin Core. It is empty if there is none.
    pub(super) element: String,
    /// Its DCMI term. It can also be `genre` or `fileFormat`, which the hub tells apart from `type`
    /// and `format`.
    pub term: String,
    /// The value itself.
    pub text: String,
    /// The BCP 47 tag of the text's language, if the record states it.
    pub(super) language: Option<&'static str>,
}

impl Value {
    /// Makes a value that has no language.
    pub(super) fn new(element: &str, term: &str, text: &str) -> Self {
        Self {
            element: element.to_owned(),
            term: term.to_owned(),
            text: text.to_owned(),
            language: None,
        }
    }
}

/// Returns a record's description in the hub's terms, with the main title first.
///
/// The rights URI is left out, since each format has a special place for it.
pub fn values(record: &Element) -> Vec<Value> {
    let rights_uri = describe::commons::rights(record).map(|rights| rights.uri);

    let mut statements = describe::statements(record);
    if statements.iter().any(is_date_of_object) {
        statements.retain(|statement| {
            !statement.mapping.is(DcElement::Date) || is_date_of_object(statement)
        });
    }

    let mut values = Vec::new();
    for statement in &statements {
        for element in element_names(statement) {
            if let Some(value) = hub_value(statement, element, rights_uri.as_deref()) {
                values.push(Value { language: statement.language, ..value });
            }
        }
    }

    // The main title comes first in a record only by custom.
    let main_title = mods::title(record);
    for title in values.iter_mut().filter(|value| value.element == "title") {
        let term = if title.text == main_title { "title" } else { "alternative" };
        term.clone_into(&mut title.term);
    }
    values.sort_by_key(|value| value.term != "title");

    values
}

/// Returns whether a statement dates the object. The year in which a company was founded does not.
fn is_date_of_object(statement: &Statement) -> bool {
    statement.mapping.is(DcElement::Date)
        && (statement.is_about_object() || statement.mapping.is_date_created())
}

/// Returns the names of a statement's elements in simple Dublin Core, or one empty name if it has
/// none.
fn element_names(statement: &Statement) -> Vec<&'static str> {
    if statement.mapping.dc.is_empty() {
        return vec![""];
    }

    statement.mapping.dc.iter().map(|element| element.name()).collect()
}

/// Returns the value that a statement gives for one of its elements, or `None` if the hub is not
/// given it.
fn hub_value(statement: &Statement, element: &str, rights_uri: Option<&str>) -> Option<Value> {
    let term = statement.mapping.dcterms.split_whitespace().next().unwrap_or(element);
    let text = statement.code.as_deref().unwrap_or(&statement.text);

    let value = match (element, term) {
        // `isReferencedBy` is kept for the URL of the manifest.
        (_, "" | "isReferencedBy") => return None,
        ("rights", _) => rights_value(statement, rights_uri)?,
        ("type", _) => type_value(text),
        ("format", "format") if media_type::parse(text).as_deref() == Some(text) => {
            Value::new(element, "fileFormat", text)
        }
        // These go by their broad element. `hasFormat` is kept for the URLs of masters.
        ("title" | "date", _) | ("format", "medium") | ("relation", "hasFormat") => {
            Value::new(element, element, text)
        }
        _ => Value::new(element, term, text),
    };

    Some(value)
}

/// Returns a rights statement in words, so that the hub cannot take it for a second rights URI.
///
/// Returns `None` for the statement that `rights_uri` already stands for.
fn rights_value(statement: &Statement, rights_uri: Option<&str>) -> Option<Value> {
    let cited = Rights::from_url(&statement.text);

    let cited_uri = cited.as_ref().map(|rights| rights.uri.as_str());
    if rights_uri.is_some() && [statement.code.as_deref(), cited_uri].contains(&rights_uri) {
        return None;
    }

    let text = if statement.text.starts_with("http") {
        cited.map_or_else(|| format!("See {}", statement.text), |rights| rights.name)
    } else {
        statement.text.clone()
    };

    Some(Value::new("rights", "rights", &text))
}

/// Returns a value of `type` as a DCMI type if it is one, and otherwise as a genre.
fn type_value(text: &str) -> Value {
    if let Some(dcmi_type) = HUB_TYPES.into_iter().find(|name| folded(name) == folded(text)) {
        return Value::new("type", "type", dcmi_type);
    }

    // The hub would take "Textiles" for Text, and refuse a record whose type starts with
    // "Collection". Such a genre goes into `format`.
    let lowercase = text.to_lowercase();
    let would_mislead = HUB_TYPES
        .into_iter()
        .chain(["Collection"])
        .any(|name| lowercase.starts_with(&name.to_lowercase()));

    Value::new(if would_mislead { "format" } else { "type" }, "genre", text)
}
