//! Turns a MODS record back into cells, by finding the field that would write each of its elements.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::Row;
use crate::describe::profile::{Field, Kind, Visibility};
use crate::describe::values::access;
use crate::describe::{self, Statement, mods};
use crate::object::{DcElement, Element, Object, Show};
use crate::publish::feed::INSTITUTION_LABEL;

/// The MODS elements whose children are the values of several fields.
const CONTAINERS: [&str; 4] = ["originInfo", "physicalDescription", "location", "recordInfo"];

/// Collects the cells of one record.
struct RowBuilder {
    row: Row,

    /// The texts that the object's page shows for this record.
    shown_texts: HashSet<String>,

    /// The names that have a role, each with that role.
    names_with_roles: Vec<(String, String)>,
}

/// What is known of the element that a statement came from.
struct StatementSource<'a> {
    /// The element's name, such as `accessCondition`.
    element_name: &'a str,

    /// The field that would write such an element, if any would.
    field: Option<&'a Field>,

    /// Whether the element is shown as an entity that is nested in the record.
    is_nested: bool,
}

/// Returns a row with the values of a record, which is that of `object` or of one of its parts.
///
/// Each value goes under the label of one of the `fields`, or else becomes a note.
pub fn record_row(record: &Element, object: &Object, fields: &[&Field]) -> Row {
    let shown_texts = (describe::statements(record).into_iter())
        .filter(|statement| statement.is_shown)
        .map(|statement| statement.text)
        .collect();
    let mut builder = RowBuilder { row: Row::default(), shown_texts, names_with_roles: Vec::new() };
    builder.row.add("Title", &mods::title(record));

    let is_part = mods::is_one_of(&object.parts);
    let main_title = mods::main_title(record);

    for element in record.elements() {
        // These are given by other rows, and by the Title, Access and Embargo columns.
        if is_part(element)
            || main_title.is_some_and(|title| std::ptr::eq(title, element))
            || (element.name.local == "accessCondition" && access::is_limit(element))
        {
            continue;
        }

        for piece in split_by_field(element) {
            builder.add_element(piece, fields);
        }
    }

    builder.finish()
}

impl RowBuilder {
    /// Adds the values of a child of the record, which must all belong to one field.
    fn add_element(&mut self, element: Element, fields: &[&Field]) {
        let element_name = element.name.local.clone();

        // Paths and statements are read from a whole record, so the element gets one to itself.
        let record = mods::empty().with_child(element);
        let source = StatementSource {
            element_name: &element_name,
            field: field_for(&record, fields),
            is_nested: record.display_within().is_some_and(|display| display.show == Show::Nested),
        };

        for statement in describe::statements(&record) {
            self.add_statement(statement, &source);
        }
    }

    /// Puts one value in the column from which it would be read back most faithfully.
    fn add_statement(&mut self, statement: Statement, source: &StatementSource<'_>) {
        let Statement { label, text, code, qualifier, is_shown, mapping, .. } = statement;
        let row = &mut self.row;

        // A value that is in records but on no page must not go into a column that is shown.
        let is_hidden = !is_shown && !self.shown_texts.contains(&text);
        if is_hidden && source.field.is_some_and(|field| field.visibility == Visibility::Shown) {
            row.add("Hidden note", &text);
            return;
        }

        let header = source.field.map(|field| field.label.as_str());
        match (header, source.element_name) {
            (Some("Name"), _) if let Some(role) = qualifier => {
                self.names_with_roles.push((code.unwrap_or(text), role));
            }
            // The main title is in the row already.
            (Some("Title"), _) => row.add("Alternative title", &text),
            (Some("Note"), _) if mapping.is(DcElement::Rights) => row.add("Rights", &text),
            (None, "accessCondition") => row.add("Rights", &code.unwrap_or(text)),
            (Some(header), "name" | "accessCondition") => row.add(header, &code.unwrap_or(text)),
            (Some(header), _) if !source.is_nested => row.add(header, &text),
            _ if is_shown => row.add("Note", &format!("{label}: {text}")),
            _ => {}
        }
    }

    /// Returns the row. If any name has a role, all names go into one cell and all roles into
    /// another.
    fn finish(mut self) -> Row {
        if self.names_with_roles.is_empty() {
            return self.row;
        }

        // A role belongs to the name at the same position, so the names without one come last.
        let (mut names, roles): (Vec<_>, Vec<_>) = self.names_with_roles.into_iter().unzip();
        names.extend(self.row.take("Name"));

        self.row.add("Name", &names.join(" | "));
        self.row.add("Role", &roles.join(" | "));
        self.row
    }
}

/// Splits one of the [`CONTAINERS`] into copies that each have one kind of child. Any other element
/// stays whole.
///
/// Neighbours with the same name and type stay together, as the two ends of a period must.
fn split_by_field(element: &Element) -> Vec<Element> {
    if !CONTAINERS.contains(&&*element.name.local) {
        return vec![element.clone()];
    }

    let children: Vec<&Element> = element.elements().collect();

    children
        .chunk_by(|a, b| a.name == b.name && a.get("type") == b.get("type"))
        .map(|group| without_children(element).with_children(group.iter().copied().cloned()))
        .collect()
}

fn without_children(element: &Element) -> Element {
    Element {
        name: element.name.clone(),
        attributes: element.attributes.clone(),
        nodes: Vec::new(),
        hint: element.hint.clone(),
    }
}

/// Returns the field that would write the only element of a `record`.
///
/// Of the fields whose MODS path finds a value there, the one with the most exact path is chosen.
/// Among equals, the field that the element came from wins, and then one that is shown under its
/// own label.
fn field_for<'a>(record: &Element, fields: &[&'a Field]) -> Option<&'a Field> {
    let original_label = record.display_within().map(|display| display.label.as_str());

    let candidates = fields.iter().filter_map(|&field| {
        let is_original = original_label == Some(&field.label);

        // Hubs credit the institution in this column, so nothing else may be taken for one.
        if field.kind == Kind::Public || (field.label == INSTITUTION_LABEL && !is_original) {
            return None;
        }

        let path = field.mods.as_ref().filter(|path| !path.values(record).is_empty())?;
        let rank = (Reverse(path.condition_count()), !is_original, field.shown_as.is_some());

        Some((field, rank))
    });

    candidates.min_by_key(|(_, rank)| *rank).map(|(field, _)| field)
}
