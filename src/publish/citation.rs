//! How to cite an object.

use super::{Urls, is_part};
use crate::access::ObjectView;
use crate::describe::{self, Facet, Statement, mods};
use crate::object::DcElement;

/// More names than this are a cast, and are left out.
const MAX_NAMES: usize = 3;

/// The record's own wording, or else its makers, title, date and holder. Its address ends it.
pub fn citation(object: &ObjectView, institution: Option<&str>, urls: Urls<'_>) -> String {
    let record = &object.record;
    let all: Vec<Statement> = describe::fields(record, &is_part(object))
        .into_iter()
        .flat_map(|field| field.values)
        .filter(Statement::is_own)
        .collect();
    let names: Vec<&str> = (all.iter().filter(|own| own.mapping.is(DcElement::Creator)))
        .filter_map(|own| own.facet.as_ref().filter(|(facet, _)| *facet == Facet::Creator))
        .map(|(_, name)| name.as_str())
        .take(MAX_NAMES)
        .collect();
    let holder =
        object.collections.last().map(|own| own.title.as_str()).into_iter().chain(institution);
    let preferred =
        record.children("note").find(|note| note.get("type") == Some("preferred citation"));
    let pieces = match preferred {
        Some(note) => vec![note.text()],
        None => vec![
            names.join("; "),
            mods::title(record),
            all.iter()
                .find(|own| own.mapping.is(DcElement::Date))
                .map(|date| date.text.clone())
                .unwrap_or_default(),
            holder.collect::<Vec<_>>().join(", "),
        ],
    };
    let closed = |piece: &String| {
        if piece.ends_with(['.', '?', '!', '。']) {
            format!("{piece} ")
        } else {
            format!("{piece}. ")
        }
    };
    pieces.iter().filter(|piece| !piece.is_empty()).map(closed).collect::<String>()
        + &urls.object(&object.id)
}
