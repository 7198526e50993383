//! The table of contents on an object's page: its parts, each with its description.

use std::collections::HashMap;

use askama::Template;

use super::details::{Detail, details};
use crate::access::ObjectView;
use crate::describe::{self, StatementGroup, mods};
use crate::object::{DcElement, Element, Object, Part, Span, Time};
use crate::publish::Urls;

/// One part in the table of contents, with the parts below it.
#[derive(Template)]
#[template(path = "contents-entry.html")]
pub struct ContentsEntry {
    /// The part's id.
    id: String,
    url: String,
    title: String,
    /// For the script: the numbers of its pages, with spaces between.
    pages: String,
    /// For the script: each span's track number, start and end in seconds, all with spaces between.
    spans: String,
    /// How long it lasts, or else the label of its first page.
    extent: String,
    /// Who made and performed it, if it is played.
    credits: Vec<Detail>,
    /// The rest of its description.
    fields: Vec<Detail>,
    children: Vec<ContentsEntry>,
}

/// Makes the entries of one object's parts.
struct ContentsBuilder<'a> {
    object: &'a Object,
    /// The record of each part, by the part's id.
    records: HashMap<&'a str, &'a Element>,
    /// Picks the constituents that have entries themselves, and so are left out of a description.
    is_part: &'a dyn Fn(&Element) -> bool,
    urls: Urls<'a>,
}

/// Returns the entries of an object's outermost parts.
pub fn entries(object: &ObjectView, urls: Urls<'_>) -> Vec<ContentsEntry> {
    let builder = ContentsBuilder {
        object,
        records: mods::constituents(&object.record),
        is_part: &describe::mods::is_one_of(&object.parts),
        urls,
    };

    builder.entries(&object.parts)
}

impl ContentsBuilder<'_> {
    fn entries(&self, parts: &[Part]) -> Vec<ContentsEntry> {
        parts.iter().filter_map(|part| self.entry(part)).collect()
    }

    /// Makes the entry of a part, or `None` if the record does not describe it.
    fn entry(&self, part: &Part) -> Option<ContentsEntry> {
        let record = self.records.get(part.id.as_str())?;
        let title = mods::title(record);

        let is_played = !part.spans.is_empty();
        let (credits, fields) = describe::fields(record, self.is_part)
            .into_iter()
            .partition(|field| is_played && is_credit(field));

        let pages: Vec<String> = part.pages.iter().map(|page| page.number().to_string()).collect();
        let spans: Vec<String> = part.spans.iter().map(span_for_script).collect();

        Some(ContentsEntry {
            id: part.id.clone(),
            url: self.urls.part(&self.object.id, &part.id),
            pages: pages.join(" "),
            spans: spans.join(" "),
            extent: self.extent(part),
            credits: details(credits, &title, &[], self.urls),
            fields: details(fields, &title, &[], self.urls),
            children: self.entries(&part.parts),
            title,
        })
    }

    /// Returns how long a part lasts, such as "3:05", or else where it starts, such as "p. 12".
    fn extent(&self, part: &Part) -> String {
        match (part.duration(), part.pages.first()) {
            (Time::ZERO, Some(page)) => format!("p. {}", self.object.page_label(*page)),
            (Time::ZERO, None) => String::new(),
            (duration, _) => duration.to_string(),
        }
    }
}

/// Whether a field names creators or contributors.
fn is_credit(field: &StatementGroup) -> bool {
    matches!(field.values[0].mapping.dc[..], [DcElement::Creator | DcElement::Contributor])
}

/// Writes a span as the script reads it: "2 0 185.5" is the first 185.5 seconds of track 2.
fn span_for_script(span: &Span) -> String {
    format!("{} {} {}", span.track.number(), span.start.seconds(), span.end.seconds())
}
