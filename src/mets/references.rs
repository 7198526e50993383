//! References in a METS document that lead nowhere, which no schema check finds.

use std::collections::HashSet;

use crate::object::Element;
use crate::xml::ns;

/// A sentence for each, in the order of the document.
pub fn dangling(mets: &Element) -> Vec<String> {
    let names = mets
        .descendants()
        .flat_map(|element| [element.get("ID"), element.get_in(ns::XLINK, "label")]);
    let mut known: HashSet<&str> = names.flatten().map(str::trim).collect();
    let mut faults = Vec::new();
    for element in
        mets.descendants().filter(|element| element.name.namespace == mets.name.namespace)
    {
        for (name, value) in &element.attributes {
            let targets: Vec<&str> = match (&*element.name.local, &*name.local) {
                (_, "FILEID" | "DMDID" | "ADMID" | "MDID" | "STRUCTID") => {
                    value.split_whitespace().collect()
                }
                ("smLink", "from" | "to") => vec![value.trim().trim_start_matches('#')],
                ("smLocatorLink", "href") => value.strip_prefix('#').into_iter().collect(),
                _ => continue,
            };
            // Each is said once.
            for target in targets.into_iter().filter(|target| known.insert(target)) {
                let own = element.get("ID").map(|id| format!(" {id}")).unwrap_or_default();
                faults.push(format!(
                    "The {}{own} has {}=\"{target}\", and nothing has that ID.",
                    element.name.local, name.local
                ));
            }
        }
    }
    faults
}
