//! A MODS record as a flat list of labelled values. Pages, manifests, Dublin Core and VRA Core
//! are all made from that list.

mod crosswalk;
mod facet;
mod wording;

use std::collections::{HashMap, HashSet};

pub use facet::Facet;

use crate::describe::mods;
use crate::describe::values::is_web_address;
use crate::describe::values::language::Language;
use crate::describe::values::relator::Relator;
use crate::describe::values::resource_type::ResourceType;
use crate::describe::values::rights::Rights;
use crate::object::{DcElement, Element, FieldDisplay, Mapping, Show};
use crate::xml::ns;

/// One value of a record.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statement {
    pub label: String,
    pub text: String,
    /// A BCP 47 tag.
    pub language: Option<&'static str>,
    /// A web address that the text stands for.
    pub link: Option<String>,
    /// The standard form, where that is what other records should have: a code, a type, a URI.
    pub code: Option<String>,
    /// A name's role, or the kind of a date.
    pub qualifier: Option<String>,
    /// What it has in common with the values of other records.
    pub facet: Option<(Facet, String)>,
    pub is_shown: bool,
    /// Whether it is about another entity, which its label names.
    is_nested: bool,
    /// Where it goes in Dublin Core and VRA Core.
    pub mapping: Mapping,
}

impl Statement {
    /// Whether it is about the record's own object.
    pub fn is_own(&self) -> bool {
        !self.is_nested
    }
}

/// The values that share a label.
pub struct Field {
    pub label: String,
    pub values: Vec<Statement>,
}

/// What is shown of a record or a constituent, in its own order, but for the constituents that
/// `is_part` picks.
pub fn fields(record: &Element, is_part: &dyn Fn(&Element) -> bool) -> Vec<Field> {
    let (mut fields, mut places, mut seen) = (Vec::<Field>::new(), HashMap::new(), HashSet::new());
    for statement in
        without_parts(record, is_part).into_iter().filter(|statement| statement.is_shown)
    {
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

/// The labels of the fields that a record has, shown or not. Some come more than once.
pub fn labels(record: &Element) -> Vec<String> {
    let hinted = record
        .descendants()
        .filter_map(Element::display)
        .filter(|hint| !hint.label.is_empty())
        .map(|hint| hint.label.clone());
    let unhinted = Element {
        nodes: record
            .elements()
            .filter(|child| child.display_within().is_none())
            .cloned()
            .map(crate::object::Node::Element)
            .collect(),
        ..mods::empty()
    };
    hinted.chain(statements(&unhinted).into_iter().map(|statement| statement.label)).collect()
}

/// The BCP 47 tag of the language that an element says its text is in.
pub fn language_of(element: &Element) -> Option<&'static str> {
    let tagged =
        element.descendants().find_map(|inner| inner.get_in(ns::XML, "lang").or(inner.get("lang")));
    tagged.and_then(Language::parse).map(Language::tag)
}

/// The standard statement or licence that the record names.
pub fn rights(record: &Element) -> Option<Rights> {
    record.children("accessCondition").find_map(standard_rights)
}

pub fn statements(record: &Element) -> Vec<Statement> {
    without_parts(record, &|_| false)
}

/// The values that the catalogue searches, shown or not.
pub fn searched(record: &Element, is_part: &dyn Fn(&Element) -> bool) -> Vec<Statement> {
    let kept = record.elements().filter(|child| !is_part(child)).cloned();
    let mut record = mods::empty().with_children(kept);
    record.visit_mut(&mut |element| _ = element.take_children(|child| !child.is_searched()));
    statements(&record)
}

/// The kind of the person, place, piece or production of that name, and what the record tells of it.
pub fn account(record: &Element, name: &str) -> Option<(String, Vec<Field>)> {
    // A person's name may have dates after it.
    let is_named = |text: &str| {
        name.strip_prefix(&facet::tidy(text))
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(", "))
    };
    let items = record.descendants().filter_map(|item| {
        let hint = item
            .display()
            .filter(|hint| hint.show == Show::Nested && is_named(&mods::title(item)))?;
        Some((item.get("displayLabel").unwrap_or(&hint.label).to_owned(), fields(item, &|_| false)))
    });
    let names = record
        .descendants()
        .filter(|own| own.name.is(ns::MODS, "name") && facet::tidy(&wording::name(own)) == name);
    let about = names.map(wording::about).max_by_key(String::len).filter(|text| !text.is_empty());
    let about = about.map(|text| Field {
        label: "About".to_owned(),
        values: vec![Statement { text, ..Statement::default() }],
    });
    let mut fullest = items
        .max_by_key(|(_, fields)| fields.len())
        .or(about.as_ref().map(|_| ("Name".to_owned(), Vec::new())))?;
    fullest.1.splice(0..0, about);
    Some(fullest)
}

fn without_parts(record: &Element, is_part: &dyn Fn(&Element) -> bool) -> Vec<Statement> {
    let mut list = List(Vec::new());
    let main_title = mods::main_title(record);
    for element in record.elements().filter(|element| element.name.namespace == ns::MODS) {
        match &*element.name.local {
            "titleInfo" => {
                let is_main = main_title.is_some_and(|main| std::ptr::eq(main, element));
                _ = list.add(
                    element,
                    if is_main { "title" } else { "titleInfo" },
                    mods::title_text(element),
                );
            }
            "name" => list.name(element),
            "originInfo" => element.elements().for_each(|child| list.origin(child, element)),
            "physicalDescription" | "location" | "recordInfo" => list.details(element),
            "language" => list.language(element),
            "typeOfResource" => {
                let kind = element
                    .get("valueURI")
                    .and_then(ResourceType::parse)
                    .or_else(|| ResourceType::parse(&element.text()));
                list.leaf(element)
                    .into_iter()
                    .for_each(|added| added.code = kind.map(|kind| kind.dcmi.to_owned()));
            }
            "subject" => {
                _ = list.add(element, wording::subject_kind(element), wording::subject(element));
            }
            "relatedItem" if is_part(element) => {}
            "relatedItem" => list.related(element),
            "accessCondition" => list.condition(element),
            "part" => _ = list.add(element, "part", wording::leaves(element, " ")),
            "extension" if element.display().is_none() => {}
            "identifier" if element.get("invalid").is_some() => {}
            _ => _ = list.leaf(element),
        }
    }
    list.0
}

struct List(Vec<Statement>);

impl List {
    /// `kind` is the element's name, or another key of the crosswalk.
    fn add(&mut self, element: &Element, kind: &str, text: String) -> Option<&mut Statement> {
        let hint = if element.name.local == "relatedItem" && !Self::is_stub(element) {
            element.display()
        } else {
            element.display_within()
        };
        let usual = crosswalk::usual(element, kind, &text);
        let no_hint = FieldDisplay::default();
        let hint = hint.unwrap_or(&no_hint);
        let link = element
            .get_in(ns::XLINK, "href")
            .into_iter()
            .chain([text.as_str()])
            .find(|address| is_web_address(address))
            .map(str::to_owned);
        let text = Some(text)
            .filter(|text| !text.is_empty())
            .or(link.clone())
            .filter(|_| hint.show != Show::Derived)?;
        let stated = [Some(hint.label.as_str()), element.get("displayLabel")]
            .into_iter()
            .flatten()
            .find(|label| !label.trim().is_empty());
        self.0.push(Statement {
            facet: Facet::of(element, kind, &text),
            label: wording::label(stated.unwrap_or(&usual.label)),
            text,
            language: language_of(element),
            link,
            is_shown: hint.show != Show::Hidden && (usual.is_shown || !hint.label.is_empty()),
            mapping: hint.mapping.over(usual.mapping),
            ..Statement::default()
        });
        self.0.last_mut()
    }

    /// Whether a related item is one value of a row, and no description of its own.
    fn is_stub(item: &Element) -> bool {
        !mods::is_constituent(item)
            || item.get("ID").is_none_or(|id| id.starts_with("constituent-"))
    }

    fn leaf(&mut self, element: &Element) -> Option<&mut Statement> {
        self.add(element, &element.name.local, element.text())
    }

    fn name(&mut self, name: &Element) {
        let terms = || name.children("role").flat_map(Element::elements);
        let roles = wording::roles(name);
        let relators: Vec<Relator> =
            terms().filter_map(|term| Relator::parse(&term.text())).collect();
        let is_creator = roles.is_empty()
            || name.get("usage").is_some()
            || relators.iter().any(|relator| relator.is_creator());
        let is_labelled = name.get("displayLabel").is_some()
            || (name.display_within().is_some() && matches!(&*roles, "creator" | "contributor"));
        let about = wording::about(name);
        if let Some(added) =
            self.add(name, if is_creator { "name" } else { "contributor" }, wording::name(name))
        {
            if !roles.is_empty() && !is_labelled {
                added.label = wording::label(&roles);
            }
            added.qualifier = Some(roles).filter(|roles| !roles.is_empty());
            if !about.is_empty() {
                added.code = Some(added.text.clone());
                added.text = format!("{} ({about})", added.text);
            }
        }
    }

    fn origin(&mut self, child: &Element, origin: &Element) {
        match &*child.name.local {
            "agent" => self.name(child),
            "place" => child
                .children("placeTerm")
                .filter(|term| term.get("type") != Some("code"))
                .for_each(|term| _ = self.leaf(term)),
            local => {
                let text = if child.display().is_some_and(|hint| !hint.label.is_empty()) {
                    child.text()
                } else {
                    wording::date(child, origin)
                };
                self.add(child, local, text)
                    .into_iter()
                    .for_each(|added| added.qualifier = Some(local.to_owned()));
            }
        }
    }

    fn details(&mut self, container: &Element) {
        for child in container.elements() {
            match &*child.name.local {
                "holdingSimple" | "copyInformation" => self.details(child),
                "holdingExternal" => {}
                "languageOfCataloging" => {
                    _ = self.add(child, "recordInfo", wording::language(child));
                }
                _ if container.name.local == "recordInfo" => {
                    _ = self.add(child, "recordInfo", child.text());
                }
                "extent" => {
                    _ = self.add(
                        child,
                        "extent",
                        format!("{} {}", child.text(), child.get("unit").unwrap_or_default())
                            .trim()
                            .to_owned(),
                    );
                }
                _ => _ = self.leaf(child),
            }
        }
    }

    fn language(&mut self, language: &Element) {
        let known =
            language.children("languageTerm").find_map(|term| Language::parse(&term.text()));
        self.add(language, "language", wording::language(language))
            .into_iter()
            .for_each(|added| added.code = known.map(|known| known.code().0.to_owned()));
    }

    fn related(&mut self, item: &Element) {
        let (inner, nested) =
            (statements(item), item.display().filter(|hint| hint.show == Show::Nested));
        let title = Some(mods::title(item)).filter(|title| !title.is_empty());
        // What only describes, as a source object does, has no name to stand under.
        let name = title.or_else(|| {
            inner
                .iter()
                .find(|first| nested.is_none() || first.label.ends_with("Name"))
                .map(|first| first.text.clone())
        });
        let is_said = nested.is_some()
            && self.0.iter().any(|said| {
                Some(said.code.as_ref().unwrap_or(&said.text)) == name.as_ref()
                    && said.label != "Title"
            });
        if let Some(added) = self.add(
            item,
            item.get("type").unwrap_or("relatedItem"),
            name.clone().unwrap_or_default(),
        ) {
            added.is_shown &= !is_said;
            added.link = added.link.take().or_else(|| {
                inner
                    .iter()
                    .find_map(|statement| statement.link.clone())
                    .filter(|_| nested.is_none())
            });
        }
        let Some(FieldDisplay { label, .. }) = nested else { return };
        if item.get("type") == Some("original")
            && inner.iter().any(|statement| statement.mapping.is_date_created())
        {
            // Harvesters want the date of the original, and not that of its scan.
            self.0
                .iter_mut()
                .filter(|own| own.mapping.is_date_created())
                .for_each(|own| own.mapping = Mapping::default());
        }
        let entity = item.get("displayLabel").unwrap_or(label);
        for mut statement in inner {
            statement.is_shown &= Some(&statement.text) != name.as_ref();
            if !std::mem::replace(&mut statement.is_nested, true)
                && !statement.label.starts_with(entity)
            {
                statement.label = format!("{entity}: {}", statement.label);
            }
            if statement.mapping.is(DcElement::Title) {
                statement.mapping = Mapping::default();
            }
            self.0.push(statement);
        }
    }

    fn condition(&mut self, condition: &Element) {
        let (standard, text) = (standard_rights(condition), condition.text());
        let is_only_that = text.is_empty() || Rights::parse(&text).is_some();
        let shown =
            standard.as_ref().filter(|_| is_only_that).map_or(text, |rights| rights.name.clone());
        if let (Some(added), Some(rights)) =
            (self.add(condition, "accessCondition", shown), standard)
        {
            added.link = Some(rights.uri.clone());
            added.facet = Some((Facet::Rights, rights.name));
            let apart = Statement {
                code: Some(rights.uri),
                is_shown: is_only_that && added.is_shown,
                ..added.clone()
            };
            if is_only_that { *added = apart } else { self.0.push(apart) }
        }
    }
}

pub fn standard_rights(condition: &Element) -> Option<Rights> {
    let addresses = [condition.get_in(ns::XLINK, "href"), condition.get("valueURI")];
    addresses
        .into_iter()
        .flatten()
        .find_map(Rights::from_address)
        .or_else(|| Rights::from_address(&condition.text()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(record: &str, shown: &[&str]) {
        let fields = fields(&mods::parse(record), &|_| false);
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
