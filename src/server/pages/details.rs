//! A description as a page shows it, where values link to the other objects that share them.

use crate::describe::{Facet, Statement, StatementGroup};
use crate::object::{Collection, DcElement};
use crate::publish::Urls;

/// One field of a description, such as "Creator", with its values.
pub struct Detail {
    /// The field's name.
    pub label: String,
    /// Its values, in the record's order.
    pub values: Vec<DetailValue>,
}

/// One value of a field.
pub struct DetailValue {
    /// The value as it is shown.
    pub text: String,
    /// The tag of its language, if that is known.
    pub language: Option<&'static str>,
    /// Where the value leads: into the catalogue if it can, or else to the URL that the record
    /// gives.
    pub link: Option<String>,
    /// The URL that the record gives, such as an authority's page, if `link` leads into the
    /// catalogue.
    pub authority: Option<String>,
}

/// Prepares the fields of a description for a page.
///
/// A field that only repeats `title` is left out, since the title stands above. A relation that has
/// the title of one of `collections` links to that collection.
pub fn details(
    fields: Vec<StatementGroup>,
    title: &str,
    collections: &[Collection],
    urls: Urls<'_>,
) -> Vec<Detail> {
    let mut details = Vec::new();

    for field in fields {
        if field.values.iter().all(|statement| statement.text == title) {
            continue;
        }

        let values = field
            .values
            .into_iter()
            .map(|statement| DetailValue::new(statement, collections, urls))
            .collect();
        details.push(Detail { label: field.label, values });
    }

    details
}

impl DetailValue {
    fn new(statement: Statement, collections: &[Collection], urls: Urls<'_>) -> Self {
        let catalogue_link = catalogue_link(&statement, collections, urls);
        let Statement { text, language, link, .. } = statement;

        if catalogue_link.is_some() {
            Self { text, language, link: catalogue_link, authority: link }
        } else {
            Self { text, language, link, authority: None }
        }
    }
}

/// Returns the URL of the collection that a statement names, or else of the search for all objects
/// with the same value.
fn catalogue_link(
    statement: &Statement,
    collections: &[Collection],
    urls: Urls<'_>,
) -> Option<String> {
    if statement.mapping.is(DcElement::Relation)
        && let Some(named) =
            collections.iter().find(|collection| collection.title == statement.text)
    {
        return Some(urls.collection(&named.id));
    }

    // A rights statement links to its terms, and a static site has no search.
    let (facet, value) = statement.facet.as_ref()?;
    if *facet == Facet::Rights || urls.is_static {
        return None;
    }

    Some(urls.facet(*facet, value))
}
