//! Simple and qualified Dublin Core, read as a row whose headers are the elements' names.

use crate::describe::profile::Profile;
use crate::describe::values::access;
use crate::describe::{DescriptionReader, Entry, row};
use crate::finding::{Code, Finding, Location};
use crate::object::Element;
use crate::xml::ns;

pub fn entry(record: &Element, reader: &DescriptionReader, place: &Location) -> Entry {
    let value = |element: &Element| match element.text() {
        text if text.is_empty() => element
            .attributes
            .iter()
            .find(|(name, _)| name.local == "resource")
            .map(|(_, address)| address.clone()),
        text => Some(text),
    };
    let header = |element: &Element| match (&*element.name.namespace, &*element.name.local) {
        (ns::DC | ns::DCTERMS, local) => format!("dcterms.{local}"),
        // Hubs add elements of Europeana's, and of their own.
        (_, local) => format!("edm.{local}"),
    };
    let (headers, texts): (Vec<String>, Vec<String>) =
        record.elements().filter_map(|element| Some((header(element), value(element)?))).unzip();
    // Words for a level of access are meant as that. Any others are a note.
    let is_level = |(header, text): (&String, &String)| {
        header == "dcterms.accessRights" && access::level(text).is_some()
    };
    let headers: Vec<String> = headers
        .iter()
        .zip(&texts)
        .map(|pair| if is_level(pair) { "Access".to_owned() } else { pair.0.clone() })
        .collect();
    let profile = Profile::general();
    let columns = profile.columns(&headers, 0);
    let cells: Vec<_> = columns
        .iter()
        .zip(&texts)
        .map(|(column, text)| row::Cell {
            column,
            text,
            order: reader.date_order,
            origin: place,
            row: None,
        })
        .collect();
    let mut entry =
        super::named(row::build(&profile, &row::Entities::default(), &cells, place.clone()));
    for column in columns.iter().filter(|column| column.field.is_none()) {
        let message = format!(
            "The element {} is not known, so it is kept for staff only.",
            column.header.rsplit('.').next().unwrap_or_default()
        );
        entry.findings.push(Finding::notice(Code::ColumnUnknown, place.clone(), message));
    }
    entry
}
