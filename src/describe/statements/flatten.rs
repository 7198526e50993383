//! Walks a MODS record, and turns each of its values into a [`Statement`].

use super::{Facet, Statement, crosswalk, language_of, standard_rights, statements, wording};
use crate::describe::mods;
use crate::describe::values::is_web_url;
use crate::describe::values::language::Language;
use crate::describe::values::relator::Relator;
use crate::describe::values::resource_type::ResourceType;
use crate::describe::values::rights::Rights;
use crate::object::{DcElement, Element, FieldDisplay, Mapping, Show};
use crate::xml::ns;

/// Returns the statements of `record` in document order, leaving out the related items for which
/// `is_part` is true.
pub fn flatten(record: &Element, is_part: &dyn Fn(&Element) -> bool) -> Vec<Statement> {
    let mut list = StatementList::default();
    let main_title = mods::main_title(record);

    for element in record.elements().filter(|element| element.name.namespace == ns::MODS) {
        match &*element.name.local {
            "titleInfo" => {
                let is_main = main_title.is_some_and(|main| std::ptr::eq(main, element));
                let kind = if is_main { "title" } else { "titleInfo" };
                list.add(element, kind, mods::title_text(element));
            }
            "name" => list.add_name(element),
            "originInfo" => list.add_origin(element),
            "physicalDescription" | "location" | "recordInfo" => list.add_children(element),
            "language" => list.add_language(element),
            "typeOfResource" => list.add_resource_type(element),
            "subject" => {
                list.add(element, wording::subject_kind(element), wording::subject(element));
            }
            "relatedItem" if is_part(element) => {}
            "relatedItem" => list.add_related_item(element),
            "accessCondition" => list.add_condition(element),
            "part" => {
                list.add(element, "part", wording::leaves(element, " "));
            }
            // An extension can hold anything, so it counts only if a profile has labelled it.
            "extension" if element.display().is_none() => {}
            "identifier" if element.get("invalid").is_some() => {}
            _ => {
                list.add_leaf(element);
            }
        }
    }
    list.statements
}

/// The statements of one record, while they are being collected.
#[derive(Default)]
struct StatementList {
    statements: Vec<Statement>,
}

impl StatementList {
    /// Adds the statement that `element` has the value `text`, and returns it so that the caller
    /// can refine it. `kind` is the element's key in the [`crosswalk`].
    ///
    /// Adds nothing if the element has neither text nor a link, or if its value is only the
    /// standard form of another.
    fn add(&mut self, element: &Element, kind: &str, text: String) -> Option<&mut Statement> {
        let default_display = FieldDisplay::default();
        let display = display_of(element).unwrap_or(&default_display);
        if display.show == Show::Derived {
            return None;
        }

        let defaults = crosswalk::defaults(element, kind, &text);
        let link = element
            .get_in(ns::XLINK, "href")
            .into_iter()
            .chain([text.as_str()])
            .find(|address| is_web_url(address))
            .map(str::to_owned);
        let text = if text.is_empty() { link.clone()? } else { text };

        let stated_label = [Some(display.label.as_str()), element.get("displayLabel")]
            .into_iter()
            .flatten()
            .find(|label| !label.trim().is_empty());
        let is_from_field = !display.label.is_empty();

        self.statements.push(Statement {
            facet: Facet::of(element, kind, &text),
            label: wording::label(stated_label.unwrap_or(&defaults.label)),
            text,
            language: language_of(element),
            link,
            is_shown: display.show != Show::Hidden && (defaults.is_shown || is_from_field),
            mapping: display.mapping.over(defaults.mapping),
            ..Statement::default()
        });
        self.statements.last_mut()
    }

    /// Adds an element whose text is its value, and whose name is its key in the crosswalk.
    fn add_leaf(&mut self, element: &Element) -> Option<&mut Statement> {
        self.add(element, &element.name.local, element.text())
    }

    /// Adds a `typeOfResource`, with its DCMI type as its code.
    fn add_resource_type(&mut self, element: &Element) {
        let resource_type = element
            .get("valueURI")
            .and_then(ResourceType::parse)
            .or_else(|| ResourceType::parse(&element.text()));

        if let Some(statement) = self.add_leaf(element) {
            statement.code = resource_type.map(|known| known.dcmi.to_owned());
        }
    }

    /// Adds a `name` as a creator or a contributor. It is labelled with its roles, unless it has a
    /// better label.
    fn add_name(&mut self, name: &Element) {
        let roles = wording::roles(name);
        let is_creator = roles.is_empty() || name.get("usage").is_some() || has_creator_role(name);
        let kind = if is_creator { "name" } else { "contributor" };
        let Some(statement) = self.add(name, kind, wording::name(name)) else {
            return;
        };

        if !roles.is_empty() {
            // The label of a profile's field says more than these two general roles do.
            let keeps_label = name.get("displayLabel").is_some()
                || (name.display_within().is_some()
                    && matches!(&*roles, "creator" | "contributor"));
            if !keeps_label {
                statement.label = wording::label(&roles);
            }
            statement.qualifier = Some(roles);
        }

        // Pages show the details. Other formats get the bare name.
        let details = wording::name_details(name);
        if !details.is_empty() {
            statement.code = Some(statement.text.clone());
            statement.text = format!("{} ({details})", statement.text);
        }
    }

    /// Adds the agents, places, dates and other children of an `originInfo`.
    fn add_origin(&mut self, origin: &Element) {
        for child in origin.elements() {
            match &*child.name.local {
                "agent" => self.add_name(child),
                "place" => {
                    for term in
                        child.children("placeTerm").filter(|term| term.get("type") != Some("code"))
                    {
                        self.add_leaf(term);
                    }
                }
                kind => {
                    // A date from a profile's field stands alone. Others are merged with their
                    // siblings.
                    let is_from_field =
                        child.display().is_some_and(|display| !display.label.is_empty());
                    let text =
                        if is_from_field { child.text() } else { wording::date(child, origin) };

                    if let Some(statement) = self.add(child, kind, text) {
                        statement.qualifier = Some(kind.to_owned());
                    }
                }
            }
        }
    }

    /// Adds each value in an element that only groups others, such as `physicalDescription`.
    fn add_children(&mut self, container: &Element) {
        for child in container.elements() {
            match &*child.name.local {
                "holdingSimple" | "copyInformation" => self.add_children(child),
                "holdingExternal" => {}
                "languageOfCataloging" => {
                    self.add(child, "recordInfo", wording::language(child));
                }
                _ if container.name.local == "recordInfo" => {
                    self.add(child, "recordInfo", child.text());
                }
                "extent" => {
                    let with_unit =
                        format!("{} {}", child.text(), child.get("unit").unwrap_or_default());
                    self.add(child, "extent", with_unit.trim().to_owned());
                }
                _ => {
                    self.add_leaf(child);
                }
            }
        }
    }

    /// Adds a `language` by its name, with its three-letter code.
    fn add_language(&mut self, element: &Element) {
        let language =
            element.children("languageTerm").find_map(|term| Language::parse(&term.text()));

        if let Some(statement) = self.add(element, "language", wording::language(element)) {
            statement.code = language.map(|language| language.code().0.to_owned());
        }
    }

    /// Adds a `relatedItem`. Most give one statement, with the item's title or else its first
    /// value.
    fn add_related_item(&mut self, item: &Element) {
        let inner = statements(item);
        if let Some(display) = item.display()
            && display.show == Show::Nested
        {
            return self.add_entity(item, &display.label, inner);
        }

        let name = title_of(item).or_else(|| Some(inner.first()?.text.clone()));
        if let Some(statement) = self.add(item, relation_kind(item), name.unwrap_or_default())
            && statement.link.is_none()
        {
            statement.link = inner.into_iter().find_map(|value| value.link);
        }
    }

    /// Adds a `relatedItem` that is an entity, such as a production: first its name, and then its
    /// `inner` statements under labels such as "Production: Date".
    fn add_entity(&mut self, item: &Element, field_label: &str, inner: Vec<Statement>) {
        // An entity that only describes, as a source object does, has no name.
        let name = title_of(item).or_else(|| {
            let name_statement =
                inner.iter().find(|statement| statement.label.ends_with("Name"))?;
            Some(name_statement.text.clone())
        });

        let is_repeated = name.as_ref().is_some_and(|name| self.has_value_besides_title(name));
        if let Some(statement) =
            self.add(item, relation_kind(item), name.clone().unwrap_or_default())
        {
            statement.is_shown &= !is_repeated;
        }

        // Harvesters want the date of the original, and not that of its scan.
        let is_original = item.get("type") == Some("original");
        if is_original && inner.iter().any(|statement| statement.mapping.is_date_created()) {
            self.unmap_dates_created();
        }

        let entity = item.get("displayLabel").unwrap_or(field_label);
        for mut statement in inner {
            statement.is_shown &= Some(&statement.text) != name.as_ref();

            // A statement of an entity further in is already labelled with that entity.
            if !statement.is_nested && !statement.label.starts_with(entity) {
                statement.label = format!("{entity}: {}", statement.label);
            }
            statement.is_nested = true;

            // The entity's title is not a title of the object.
            if statement.mapping.is(DcElement::Title) {
                statement.mapping = Mapping::default();
            }
            self.statements.push(statement);
        }
    }

    /// Returns whether a statement so far, other than the title, has `value`.
    fn has_value_besides_title(&self, value: &str) -> bool {
        self.statements.iter().any(|statement| {
            statement.code.as_ref().unwrap_or(&statement.text) == value
                && statement.label != "Title"
        })
    }

    /// Keeps the dates of creation that have been added so far out of Dublin Core and VRA Core.
    fn unmap_dates_created(&mut self) {
        for statement in &mut self.statements {
            if statement.mapping.is_date_created() {
                statement.mapping = Mapping::default();
            }
        }
    }

    /// Adds an `accessCondition`. Standard rights are shown by their name, and given to other
    /// formats by their URI.
    ///
    /// A condition that has both prose and standard rights gives two statements: the prose, and a
    /// hidden one with the URI.
    fn add_condition(&mut self, condition: &Element) {
        let text = condition.text();
        let Some(rights) = standard_rights(condition) else {
            self.add(condition, "accessCondition", text);
            return;
        };

        let is_prose = !text.is_empty() && Rights::parse(&text).is_none();
        let shown_text = if is_prose { text } else { rights.name.clone() };
        let Some(statement) = self.add(condition, "accessCondition", shown_text) else {
            return;
        };
        statement.link = Some(rights.uri.clone());
        statement.facet = Some((Facet::Rights, rights.name));

        if is_prose {
            let with_uri =
                Statement { code: Some(rights.uri), is_shown: false, ..statement.clone() };
            self.statements.push(with_uri);
        } else {
            statement.code = Some(rights.uri);
        }
    }
}

/// Returns what a profile says about showing the value of `element`.
///
/// The hint may be on a descendant, as on the `title` in a `titleInfo`. In a part that has a
/// description, though, the hints on descendants are about that part's values.
fn display_of(element: &Element) -> Option<&FieldDisplay> {
    if element.name.local == "relatedItem" && is_described_part(element) {
        element.display()
    } else {
        element.display_within()
    }
}

/// Returns whether a related item is a part with a description, and not merely one value of a row.
fn is_described_part(item: &Element) -> bool {
    mods::is_constituent(item) && item.get("ID").is_some_and(|id| !id.starts_with("constituent-"))
}

/// Returns whether one of the roles of `name` is that of a creator.
fn has_creator_role(name: &Element) -> bool {
    name.children("role")
        .flat_map(Element::elements)
        .filter_map(|term| Relator::parse(&term.text()))
        .any(Relator::is_creator)
}

/// Returns the title of a related item, if it has one.
fn title_of(item: &Element) -> Option<String> {
    let title = mods::title(item);
    if title.is_empty() { None } else { Some(title) }
}

/// Returns the key of a related item in the crosswalk, which is its `type` if it has one.
fn relation_kind(item: &Element) -> &str {
    item.get("type").unwrap_or("relatedItem")
}
