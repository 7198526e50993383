//! A MODS record as a flat list of labelled values, which is how pages and manifests show it.

use std::collections::{HashMap, HashSet};

use super::mods;
use super::values::language::Language;
use super::values::rights::Rights;
use crate::object::Element;
use crate::xml::ns;

/// One value of a record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    pub label: String,
    pub text: String,
    /// A BCP 47 tag.
    pub language: Option<&'static str>,
    /// A web address that the text stands for.
    pub link: Option<String>,
}

/// The values that share a label.
pub struct Field {
    pub label: String,
    pub values: Vec<Statement>,
}

/// What is shown of a record or a constituent, in its own order.
pub fn fields(record: &Element) -> Vec<Field> {
    let (mut fields, mut places, mut seen) = (Vec::<Field>::new(), HashMap::new(), HashSet::new());
    for statement in statements(record) {
        if seen.insert((statement.label.clone(), statement.text.clone())) {
            let place = *places.entry(statement.label.clone()).or_insert(fields.len());
            if place == fields.len() {
                fields.push(Field { label: statement.label.clone(), values: Vec::new() });
            }
            fields[place].values.push(statement);
        }
    }
    fields
}

pub fn summary(record: &Element) -> Option<String> {
    record.children("abstract").map(Element::text).find(|text| !text.is_empty())
}

/// The standard statement or licence that the record names.
pub fn rights(record: &Element) -> Option<Rights> {
    record.children("accessCondition").find_map(|condition| {
        let addresses = [condition.get_in(ns::XLINK, "href"), condition.get("valueURI")];
        addresses
            .into_iter()
            .flatten()
            .find_map(Rights::from_address)
            .or_else(|| Rights::from_address(&condition.text()))
    })
}

fn statements(record: &Element) -> Vec<Statement> {
    let mut list = List::default();
    let main_title = mods::main_title(record);
    for element in record.elements().filter(|element| element.name.namespace == ns::MODS) {
        let kind = element.get("type");
        match &*element.name.local {
            "titleInfo" if main_title.is_some_and(|main| std::ptr::eq(main, element)) => {
                list.add(element, "Title", mods::title_text(element));
            }
            "titleInfo" => list.add(
                element,
                &format!("{} title", kind.unwrap_or("other")),
                mods::title_text(element),
            ),
            "name" => list.name(element),
            "typeOfResource" => list.leaf(element, "Type"),
            "genre" => list.leaf(element, "Genre"),
            "originInfo" => list.origin(element),
            "language" => list.add(element, "Language", language_name(element)),
            "physicalDescription" | "location" => {
                element.descendants().for_each(|leaf| list.detail(leaf));
            }
            "abstract" => list.leaf(element, "Description"),
            "tableOfContents" => list.leaf(element, "Contents"),
            "targetAudience" => list.leaf(element, "Audience"),
            "note" if element.text().starts_with("datesort:") => {}
            "note" => list.leaf(
                element,
                kind.filter(|kind| !matches!(*kind, "local" | "general" | "public"))
                    .unwrap_or("Note"),
            ),
            "subject" => list.subject(element),
            "classification" => list.leaf(element, "Classification"),
            "relatedItem" => list.related(element),
            "identifier"
                if element.get("invalid").is_some()
                    || matches!(kind, Some("membership" | "index")) => {}
            "identifier" => match kind.filter(|kind| {
                ["isbn", "issn", "ismn", "doi", "lccn", "oclc"]
                    .iter()
                    .any(|known| known.eq_ignore_ascii_case(kind))
            }) {
                Some(scheme) => list.leaf(element, &scheme.to_uppercase()),
                None => list.leaf(element, "Identifier"),
            },
            "accessCondition" => list.condition(element),
            "part" => list.add(
                element,
                "Part",
                joined(element.descendants().filter(|leaf| leaf.elements().next().is_none()), " "),
            ),
            _ => {}
        }
    }
    list.0
}

#[derive(Default)]
struct List(Vec<Statement>);

impl List {
    fn add(&mut self, element: &Element, label: &str, text: String) {
        let link = element
            .get_in(ns::XLINK, "href")
            .into_iter()
            .chain([text.as_str()])
            .find(|address| is_web_address(address))
            .map(str::to_owned);
        let tagged = element
            .descendants()
            .find_map(|inner| inner.get_in(ns::XML, "lang").or(inner.get("lang")));
        if let Some(text) = Some(text).filter(|text| !text.is_empty()).or(link.clone()) {
            let label = capitalised(
                element
                    .get("displayLabel")
                    .filter(|label| !label.trim().is_empty())
                    .unwrap_or(label)
                    .trim()
                    .trim_end_matches(':'),
            );
            self.0.push(Statement {
                label,
                text,
                language: tagged.and_then(Language::parse).map(Language::tag),
                link,
            });
        }
    }

    fn leaf(&mut self, element: &Element, label: &str) {
        self.add(element, label, element.text());
    }

    fn name(&mut self, name: &Element) {
        let terms = || name.children("role").flat_map(Element::elements);
        let roles = joined(terms().filter(|term| term.get("type") != Some("code")), ", ");
        self.add(
            name,
            if roles.is_empty() { "Name" } else { roles.trim_end_matches(['.', ',']) },
            name_text(name),
        );
    }

    fn origin(&mut self, origin: &Element) {
        for child in origin.elements() {
            let label = match &*child.name.local {
                "agent" => {
                    self.name(child);
                    continue;
                }
                "place" => {
                    child
                        .children("placeTerm")
                        .filter(|term| term.get("type") != Some("code"))
                        .for_each(|term| self.leaf(term, "Place"));
                    continue;
                }
                "publisher" => "Publisher",
                "edition" => "Edition",
                "frequency" => "Frequency",
                "issuance" => "Issuance",
                "dateIssued" => "Date issued",
                "dateCreated" => "Date created",
                "dateCaptured" => "Date captured",
                "dateValid" => "Date valid",
                "dateModified" => "Date modified",
                "copyrightDate" => "Copyright date",
                _ => "Date",
            };
            self.add(child, label, date_text(child, origin));
        }
    }

    /// An element of a physical description or a location.
    fn detail(&mut self, leaf: &Element) {
        let label = match &*leaf.name.local {
            "form" => leaf.get("type").unwrap_or("Form"),
            "extent" => {
                return self.add(
                    leaf,
                    "Extent",
                    format!("{} {}", leaf.text(), leaf.get("unit").unwrap_or_default())
                        .trim()
                        .to_owned(),
                );
            }
            "internetMediaType" => "File format",
            "digitalOrigin" => "Digital origin",
            "note" => leaf.get("type").unwrap_or("Note"),
            "physicalLocation" | "subLocation" => "Location",
            "shelfLocator" => "Shelf mark",
            "url" => "Link",
            _ => return,
        };
        self.leaf(leaf, label);
    }

    fn subject(&mut self, subject: &Element) {
        let text = |term: &Element| match &*term.name.local {
            "name" => name_text(term),
            "titleInfo" => mods::title_text(term),
            "hierarchicalGeographic" => joined(term.elements(), " -- "),
            "cartographics" => joined(term.elements(), "; "),
            _ => date_text(term, subject),
        };
        let terms: Vec<String> =
            subject.elements().map(text).filter(|text| !text.is_empty()).collect();
        let is_all =
            |locals: &[&str]| subject.elements().all(|term| locals.contains(&&*term.name.local));
        let kinds: [(&[&str], _); 3] = [
            (&["geographic", "hierarchicalGeographic", "geographicCode"], "Subject place"),
            (&["temporal"], "Period"),
            (&["cartographics"], "Map data"),
        ];
        self.add(
            subject,
            kinds.iter().find(|(locals, _)| is_all(locals)).map_or("Subject", |(_, label)| label),
            terms.join(" -- "),
        );
    }

    fn related(&mut self, item: &Element) {
        let label = match item.get("type") {
            Some("host") => "Part of",
            Some("constituent") => "Contains",
            Some("series") => "Series",
            Some("original") => "Source",
            Some("preceding") => "Replaces",
            Some("succeeding") => "Replaced by",
            Some("otherVersion") => "Other version",
            Some("otherFormat") => "Other format",
            Some("isReferencedBy") => "Cited in",
            Some("references") => "Refers to",
            Some("reviewOf") => "Review of",
            _ => item.get("otherType").unwrap_or("Related item"),
        };
        let inner = statements(item);
        let title = Some(mods::title(item)).filter(|title| !title.is_empty());
        let before = self.0.len();
        self.add(
            item,
            label,
            title.or(inner.first().map(|first| first.text.clone())).unwrap_or_default(),
        );
        if let Some(added) = self.0.get_mut(before) {
            added.link =
                added.link.take().or(inner.into_iter().find_map(|statement| statement.link));
        }
    }

    fn condition(&mut self, condition: &Element) {
        let kind = condition.get("type").unwrap_or_default();
        let label = match kind.to_lowercase().replace([' ', '_'], "").as_str() {
            "" | "useandreproduction" => "Rights",
            "restrictiononaccess" => "Access",
            _ => kind,
        };
        let standard = condition
            .get_in(ns::XLINK, "href")
            .and_then(Rights::from_address)
            .filter(|_| condition.text().is_empty());
        match standard.or_else(|| Rights::from_address(&condition.text())) {
            Some(rights) => {
                self.add(&condition.clone().with(ns::href(), rights.uri), label, rights.name);
            }
            None => self.leaf(condition, label),
        }
    }
}

fn name_text(name: &Element) -> String {
    let order = [Some("family"), Some("given"), None, Some("termsOfAddress"), Some("date")];
    let parts = order
        .into_iter()
        .flat_map(|kind| name.children("namePart").filter(move |part| part.get("type") == kind));
    name.text_at("displayForm").unwrap_or_else(|| {
        joined(parts, if name.get("type") == Some("corporate") { ". " } else { ", " })
    })
}

/// A start is shown with its end, and a coded date gives way to the same one in words.
fn date_text(date: &Element, parent: &Element) -> String {
    let is_coded = |date: &Element| date.get("encoding").is_some() || date.get("point").is_some();
    if !is_coded(date) {
        return date.text();
    }
    let siblings = || parent.children(&date.name.local);
    let at = |point| siblings().find(|other| other.get("point") == Some(point)).map(Element::text);
    match date.get("point") {
        _ if siblings().any(|other| !is_coded(other) && !other.text().is_empty()) => String::new(),
        None => date.text(),
        Some(_) if at("start") == at("end") => date.text(),
        Some(_) => format!("{}–{}", at("start").unwrap_or_default(), at("end").unwrap_or_default()),
    }
}

fn language_name(language: &Element) -> String {
    let terms: Vec<&Element> = language.children("languageTerm").collect();
    match terms.iter().find(|term| term.get("type") == Some("text")).or(terms.first()) {
        Some(term) if term.get("type") == Some("text") => term.text(),
        Some(term) => Language::parse(&term.text())
            .map_or_else(|| term.text(), |known| known.name().to_owned()),
        None => String::new(),
    }
}

/// The texts with `joint` between them, but for where one has its own punctuation.
fn joined<'a>(elements: impl Iterator<Item = &'a Element>, joint: &str) -> String {
    elements.map(Element::text).filter(|text| !text.is_empty()).fold(String::new(), |all, next| {
        match all.chars().last() {
            None => next,
            Some(last) if joint.starts_with(last) => format!("{all} {next}"),
            Some(_) => format!("{all}{joint}{next}"),
        }
    })
}

fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

fn is_web_address(text: &str) -> bool {
    (text.starts_with("http://") || text.starts_with("https://"))
        && !text.contains(char::is_whitespace)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(record: &str, shown: &[&str]) {
        let fields = fields(&mods::parse(record));
        let lines = fields
            .iter()
            .flat_map(|field| &field.values)
            .map(|value| format!("{}: {}", value.label, value.text));
        assert_eq!(lines.collect::<Vec<_>>(), shown);
    }

    #[test]
    fn a_name_is_shown_under_its_role() {
        let name = "<name><namePart type='date'>1685-1750</namePart><namePart>Bach, J. S.,</namePart><role><roleTerm>composer.</roleTerm></role></name>";
        check(name, &["Composer: Bach, J. S., 1685-1750"]);
    }

    #[test]
    fn a_date_is_shown_once() {
        let span = "<dateCreated point='start'>1910</dateCreated><dateCreated point='end'>1919</dateCreated>";
        check(&format!("<originInfo>{span}</originInfo>"), &["Date created: 1910–1919"]);
        check(
            &format!("<originInfo>{span}<dateCreated>1910s</dateCreated></originInfo>"),
            &["Date created: 1910s"],
        );
    }

    #[test]
    fn codes_are_shown_as_names() {
        check(
            "<language><languageTerm type='code'>ger</languageTerm></language>",
            &["Language: German"],
        );
        check(
            "<accessCondition xlink:href='http://rightsstatements.org/vocab/InC/1.0/'/>",
            &["Rights: In Copyright"],
        );
    }
}
