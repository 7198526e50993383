//! Finds the references in a METS document that lead nowhere, which no schema check does.

use std::collections::HashSet;

use crate::object::Element;
use crate::xml::ns;

/// Returns a sentence for each ID that is referred to and that nothing has, in document order.
pub fn dangling_references(mets: &Element) -> Vec<String> {
    let mut known_ids: HashSet<&str> = mets
        .descendants()
        .flat_map(|element| [element.get("ID"), element.get_in(ns::XLINK, "label")])
        .flatten()
        .map(str::trim)
        .collect();
    let mets_elements =
        mets.descendants().filter(|element| element.name.namespace == mets.name.namespace);

    let mut messages = Vec::new();
    for element in mets_elements {
        for (attribute, value) in &element.attributes {
            for target in referenced_ids(&element.name.local, &attribute.local, value) {
                // A missing ID counts as known from now on, so that it is reported once.
                let is_missing = known_ids.insert(target);

                if is_missing {
                    messages.push(dangling_message(element, &attribute.local, target));
                }
            }
        }
    }

    messages
}

/// Returns the IDs that an attribute of an element refers to. Most attributes refer to none.
fn referenced_ids<'a>(element: &str, attribute: &str, value: &'a str) -> Vec<&'a str> {
    match (element, attribute) {
        (_, "FILEID" | "DMDID" | "ADMID" | "MDID" | "STRUCTID") => {
            value.split_whitespace().collect()
        }
        ("smLink", "from" | "to") => vec![value.trim().trim_start_matches('#')],
        ("smLocatorLink", "href") => value.strip_prefix('#').into_iter().collect(),
        _ => Vec::new(),
    }
}

fn dangling_message(element: &Element, attribute: &str, target: &str) -> String {
    let name = &element.name.local;
    let id = element.get("ID").map(|id| format!(" {id}")).unwrap_or_default();

    format!("The {name}{id} has {attribute}=\"{target}\", and nothing has that ID.")
}
