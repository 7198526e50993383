//! MODS 3.8 records: reading one, and the few things that everything asks of one.

mod repair;
mod schema;

use std::collections::HashMap;
use std::path::Path;

use crate::finding::Finding;
use crate::object::{Element, Name};
use crate::xml::{self, ns};

pub const SCHEMA: &str = "http://www.loc.gov/standards/mods/v3/mods-3-8.xsd";

pub fn element(local: &'static str) -> Element {
    Element::new(ns::MODS, local)
}

/// A record with nothing but a title.
pub fn titled(title: &str) -> Element {
    element("mods").with("version", "3.8").with_child(title_info(title))
}

pub fn title_info(title: &str) -> Element {
    element("titleInfo").with_leaf("title", title)
}

/// Reads a file that should hold one record.
pub fn read_one(path: &Path, findings: &mut Vec<Finding>) -> Result<Element, Finding> {
    let mut records = find(xml::read_file(path)?, path, findings);
    match records.len() {
        1 => Ok(records.remove(0)),
        0 => Err(Finding::error("record-unknown", path, "The file holds no MODS record.")
            .fix("Export the record as MODS, or rename the file.")),
        many => Err(Finding::error(
            "record-ambiguous",
            path,
            format!("The file holds {many} records, for one object."),
        )
        .fix("Leave only this object's record in it.")),
    }
}

/// The records in a document, each made valid.
pub fn find(mut root: Element, file: &Path, findings: &mut Vec<Finding>) -> Vec<Element> {
    if root.name.local != "mods" {
        return root
            .take_children(|_| true)
            .into_iter()
            .flat_map(|child| find(child, file, findings))
            .collect();
    }
    if root.name.namespace != ns::MODS {
        let (from, to) = (root.name.namespace.clone(), ns::MODS);
        root.visit_mut(&mut |element| {
            if element.name.namespace == from {
                element.name.namespace = to.into();
            }
        });
    }
    root.attributes.retain(|(name, _)| name.namespace != ns::XSI);
    root.set("version", "3.8");
    let faults = repair::repair(&mut root);
    if let Some(first) = faults.first() {
        let more = if faults.len() > 1 {
            format!(", and {} more of the kind", faults.len() - 1)
        } else {
            String::new()
        };
        let message = format!(
            "The record has what MODS 3.8 does not allow: {first}{more}. It is kept in an extension, and is not shown."
        );
        findings.push(
            Finding::warning("mods-invalid", file, message)
                .fix("Mend the record to have it shown."),
        );
    }
    vec![root]
}

/// The record as a document of its own.
pub fn document(record: &Element) -> Element {
    record.clone().with(Name::new(ns::XSI, "schemaLocation"), format!("{} {SCHEMA}", ns::MODS))
}

/// The `titleInfo` that names a record or a related item.
pub fn main_title(record: &Element) -> Option<&Element> {
    let titles = || record.children("titleInfo").filter(|title| !title.text().is_empty());
    titles().min_by_key(|title| (title.get("usage").is_none(), title.get("type").is_some()))
}

/// The whole title, as it is shown; empty where there is none.
pub fn title(record: &Element) -> String {
    main_title(record).map(title_text).unwrap_or_default()
}

pub fn title_text(title_info: &Element) -> String {
    let mut text = String::new();
    for (local, joint) in [
        ("nonSort", ""),
        ("title", " "),
        ("subTitle", ": "),
        ("partNumber", ". "),
        ("partName", ". "),
    ] {
        for piece in title_info.children(local).map(Element::text).filter(|piece| !piece.is_empty())
        {
            // An elided article has no space after it, and cataloguers type their own punctuation.
            text.push_str(match text.chars().last() {
                None => "",
                Some('\'' | '’' | '-' | '[' | '"' | '“') if local == "title" => "",
                Some('.' | ':' | ',' | ';' | '/' | '=' | '?' | '!') => " ",
                Some(_) => joint,
            });
            text.push_str(&piece);
        }
    }
    text
}

pub fn is_constituent(element: &Element) -> bool {
    element.name.is(ns::MODS, "relatedItem") && element.get("type") == Some("constituent")
}

/// The constituents at any depth, by their IDs.
pub fn constituents(record: &Element) -> HashMap<&str, &Element> {
    record
        .descendants()
        .filter(|element| is_constituent(element))
        .filter_map(|element| Some((element.get("ID")?, element)))
        .collect()
}

#[cfg(test)]
pub(crate) fn parse(inner: &str) -> Element {
    let path = Path::new("mods.xml");
    find(xml::parse(&format!("<mods>{inner}</mods>"), path).unwrap(), path, &mut Vec::new())
        .remove(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_is_put_together_as_a_cataloguer_would() {
        for (pieces, whole) in [
            (
                "<nonSort>The </nonSort><title>Tempest</title><subTitle>a comedy</subTitle>",
                "The Tempest: a comedy",
            ),
            ("<title>amour</title><nonSort>L'</nonSort>", "L'amour"),
            (
                "<title>Suite.</title><partNumber>2</partNumber><partName>Air</partName>",
                "Suite. 2. Air",
            ),
            ("<partName>Piccolo</partName>", "Piccolo"),
        ] {
            assert_eq!(
                title(&parse(&format!(
                    "<titleInfo type='uniform'><title>No</title></titleInfo><titleInfo>{pieces}</titleInfo>"
                ))),
                whole
            );
        }
    }
}
