//! A record as Dublin Core.

use std::collections::HashSet;

use super::statements::statements;
use crate::object::{Element, Mapping, Name};
use crate::xml::ns;

/// The fifteen elements alone, as OAI-PMH has them.
pub fn simple(record: &Element) -> Element {
    let schema = format!("{} http://www.openarchives.org/OAI/2.0/oai_dc.xsd", ns::OAI_DC);
    Element::new(ns::OAI_DC, "dc")
        .with(ns::schema_location(), schema)
        .with_children(elements(record, false))
}

/// With a DCMI term in place of an element, where one is more exact.
pub fn qualified(record: &Element) -> Element {
    Element::new(ns::OAI_QDC, "qualifieddc").with_children(elements(record, true))
}

fn elements(record: &Element, is_qualified: bool) -> Vec<Element> {
    let (mut elements, mut seen) = (Vec::new(), HashSet::new());
    for statement in statements(record) {
        let Mapping { dc, dcterms, .. } = &statement.mapping;
        let (namespace, names) = if is_qualified && !dcterms.is_empty() {
            (ns::DCTERMS, vec![dcterms.as_str()])
        } else {
            (ns::DC, dc.iter().map(|element| element.name()).collect())
        };
        let text = statement.code.as_ref().unwrap_or(&statement.text);
        for name in names.into_iter().filter(|name| seen.insert(((*name).to_owned(), text.clone())))
        {
            elements.push(
                Element::new(namespace, name.to_owned())
                    .with_some(Name::new(ns::XML, "lang"), statement.language)
                    .with_text(text),
            );
        }
    }
    elements
}
