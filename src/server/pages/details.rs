//! A description as a page shows it, with links to all else that shares a value.

use crate::describe::{Facet, Field, Statement};
use crate::object::{Collection, DcElement};
use crate::publish::Urls;

pub struct Detail {
    pub label: String,
    pub values: Vec<Value>,
}

pub struct Value {
    pub text: String,
    pub language: Option<&'static str>,
    pub link: Option<String>,
    /// An authority's page, where the link leads into the catalogue.
    pub authority: Option<String>,
}

/// `title` stands above them already. A value that is the title of one of `collections` leads there.
pub fn details(
    fields: Vec<Field>,
    title: &str,
    collections: &[Collection],
    urls: Urls<'_>,
) -> Vec<Detail> {
    let value = |Statement { text, language, link, facet, mapping, .. }: Statement| {
        let holder =
            collections.iter().find(|own| mapping.is(DcElement::Relation) && own.title == text);
        let shared = facet
            .filter(|(facet, _)| *facet != Facet::Rights && !urls.is_static)
            .map(|(facet, value)| urls.facet(facet, &value));
        match holder.map(|own| urls.collection(&own.id)).or(shared) {
            Some(inner) => Value { text, language, link: Some(inner), authority: link },
            None => Value { text, language, link, authority: None },
        }
    };
    let fields =
        fields.into_iter().filter(|field| field.values.iter().any(|value| value.text != title));
    fields
        .map(|field| Detail {
            label: field.label,
            values: field.values.into_iter().map(value).collect(),
        })
        .collect()
}
