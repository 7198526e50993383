//! Reads simple and qualified Dublin Core, as a row whose headers are the elements' names.

use crate::describe::profile::Profile;
use crate::describe::row::{self, Cell, Entities, OBJECT};
use crate::describe::values::access;
use crate::describe::{DescriptionEntry, DescriptionReader};
use crate::finding::{Code, Finding, Location};
use crate::object::Element;
use crate::xml::ns;

/// Builds the entry for `record`, whose children are Dublin Core elements. It always uses the
/// default profile.
pub fn to_entry(
    record: &Element,
    reader: &DescriptionReader,
    location: &Location,
) -> DescriptionEntry {
    let mut headers = Vec::new();
    let mut texts = Vec::new();
    for element in record.elements() {
        let Some(text) = value_of(element) else { continue };
        headers.push(header_for(element, &text));
        texts.push(text);
    }

    let profile = Profile::default_profile();
    let columns = profile.columns(&headers, OBJECT);
    let cells: Vec<_> = columns
        .iter()
        .zip(&texts)
        .map(|(column, text)| Cell {
            column,
            text,
            date_order: reader.date_order,
            origin: location,
            row: None,
        })
        .collect();
    let mut entry = row::build(&profile, &Entities::default(), &cells, location.clone());

    for column in columns.iter().filter(|column| column.field.is_none()) {
        let name = column.header.rsplit('.').next().unwrap_or_default();
        let message = format!("The element {name} is not known, so it is kept for staff only.");
        entry.findings.push(Finding::notice(Code::ColumnUnknown, location.clone(), message));
    }
    entry
}

/// Returns an element's text, or else the address in its `rdf:resource`.
fn value_of(element: &Element) -> Option<String> {
    let text = element.text();
    if !text.is_empty() {
        return Some(text);
    }

    let (_, address) = element.attributes.iter().find(|(name, _)| name.local == "resource")?;
    Some(address.clone())
}

/// Returns the header that a sheet would have for this element, such as `dcterms.title`.
fn header_for(element: &Element, text: &str) -> String {
    match (&*element.name.namespace, &*element.name.local) {
        // Words for a level of access are meant as that. Any others are a note.
        (ns::DC | ns::DCTERMS, "accessRights") if access::level(text).is_some() => {
            "Access".to_owned()
        }
        (ns::DC | ns::DCTERMS, local) => format!("dcterms.{local}"),
        // Hubs add elements of Europeana's, and of their own.
        (_, local) => format!("edm.{local}"),
    }
}
