//! Converts a MODS record to simple or qualified Dublin Core.

use std::collections::HashSet;

use super::statements::statements;
use crate::object::{Element, Mapping, Name};
use crate::xml::ns;

/// Returns `record` as `oai_dc`, the format of OAI-PMH that has only the fifteen Dublin Core
/// elements.
pub fn simple(record: &Element) -> Element {
    let schema = format!("{} http://www.openarchives.org/OAI/2.0/oai_dc.xsd", ns::OAI_DC);
    Element::new(ns::OAI_DC, "dc")
        .with(ns::schema_location(), schema)
        .with_children(elements(record, Vocabulary::Simple))
}

/// Returns `record` as qualified Dublin Core, which has a DCMI term in place of an element wherever
/// that is more exact.
pub fn qualified(record: &Element) -> Element {
    Element::new(ns::OAI_QDC, "qualifieddc").with_children(elements(record, Vocabulary::Qualified))
}

/// The names that a Dublin Core record may use.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Vocabulary {
    /// The fifteen elements only.
    Simple,
    /// The DCMI terms too.
    Qualified,
}

/// Returns the Dublin Core elements for the statements of `record`, leaving out any that repeats
/// the name and text of another.
fn elements(record: &Element, vocabulary: Vocabulary) -> Vec<Element> {
    let mut elements = Vec::new();
    let mut written = HashSet::new();

    for statement in statements(record) {
        let Mapping { dc, dcterms, .. } = &statement.mapping;
        let (namespace, names) = if vocabulary == Vocabulary::Qualified && !dcterms.is_empty() {
            (ns::DCTERMS, vec![dcterms.as_str()])
        } else {
            (ns::DC, dc.iter().map(|element| element.name()).collect())
        };
        let text = statement.code.as_ref().unwrap_or(&statement.text);

        for name in names {
            let is_new = written.insert((name.to_owned(), text.clone()));
            if is_new {
                let element = Element::new(namespace, name.to_owned())
                    .with_some(Name::new(ns::XML, "lang"), statement.language)
                    .with_text(text);
                elements.push(element);
            }
        }
    }
    elements
}
