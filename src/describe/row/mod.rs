//! Turns the cells of one row into an [`DescriptionEntry`]: its record, its staff record, and what
//! it says about files and other rows.
//!
//! - [`values`] reads the values in the cells, and finds the field of each.
//! - [`split`] knows the separators between the values in a cell.
//! - [`leaves`] turns one value into MODS elements.
//! - [`structure`] notes the values that identify the object, name its files or place it.
//! - [`entities`] adds what the row says about other things, such as a production.

mod entities;
mod leaves;
mod split;
mod structure;
mod values;

use std::collections::HashSet;

pub use entities::Entities;
use entities::EntityRow;
use leaves::Precision;
use values::Value;

use crate::describe::marks::{Mark, MarkKind};
use crate::describe::profile::{Column, Field, Kind, Obligation, Profile, Use};
use crate::describe::values::date::DayMonthOrder;
use crate::describe::values::{access, folded};
use crate::describe::{DescriptionEntry, StaffCell, audit, mods};
use crate::finding::Location;
use crate::object::{Element, FieldDisplay, Node, Show};

/// The index of the object itself among a profile's entities.
pub const OBJECT: usize = 0;

/// One cell of a row that has a value.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    /// The column that the cell is in.
    pub column: &'a Column<'a>,
    /// The cell's text, which is trimmed and not empty.
    pub text: &'a str,
    /// Whether the day or the month comes first in the column's dates, if that is known.
    pub date_order: Option<DayMonthOrder>,
    /// The file and the worksheet that the cell is in.
    pub origin: &'a Location,
    /// The number of the cell's row. `None` if it is not from a sheet.
    pub row: Option<usize>,
}

impl Cell<'_> {
    /// Returns the cell's file, row and column, for a finding.
    pub fn location(&self) -> Location {
        Location { row: self.row, ..self.origin.clone() }.column(&self.column.header)
    }
}

/// Builds the entry for the row at `location`.
///
/// The columns of `cells` must come from `profile`. `entities` holds the rows of other worksheets
/// that the cells may name.
pub fn build<'a>(
    profile: &'a Profile,
    entities: &'a Entities<'a>,
    cells: &[Cell<'a>],
    location: Location,
) -> DescriptionEntry {
    let mut builder = EntryBuilder {
        profile,
        entities,
        entry: DescriptionEntry { filled_cells: cells.len(), ..DescriptionEntry::new(location) },
        pending: Vec::new(),
        included_rows: HashSet::new(),
    };
    let cells = take_marks(cells, &mut builder.entry);
    let mut record = builder.build_record(&cells, OBJECT, 0);
    mods::finish(&mut record);

    let mut entry = builder.entry;
    structure::resolve_folder(&mut entry.files);

    let contradictions = audit::contradictions(&record, &|label: &str| {
        let cell = cells.iter().find(|cell| cell.column.label == label);
        cell.map_or_else(|| entry.location.clone(), Cell::location)
    });
    entry.findings.extend(contradictions);

    DescriptionEntry { record, ..entry }
}

/// The state of building the entry for a row.
struct EntryBuilder<'a> {
    /// The profile that says what the columns mean.
    profile: &'a Profile,
    /// The rows of the worksheets about other entities.
    entities: &'a Entities<'a>,
    /// The entry so far. Its record is built apart, and is put in last.
    entry: DescriptionEntry,
    /// Other entities that the row describes or names, and that are not in the record yet.
    pending: Vec<EntityRow<'a>>,
    /// The indices of the rows of `entities` that are in the record already.
    included_rows: HashSet<usize>,
}

/// A value that has been added to a record, and that a later value may join.
struct AddedValue<'a> {
    /// The value's field.
    field: &'a Field,
    /// The column that the value came from.
    column: &'a Column<'a>,
    /// The index in the record's nodes of the element that holds the value.
    node_index: usize,
}

impl<'a> EntryBuilder<'a> {
    /// Builds the record of one entity. The cells of other entities become its related items.
    ///
    /// `depth` counts the links that were followed from the object to this entity.
    fn build_record(&mut self, cells: &[Cell<'a>], entity: usize, depth: usize) -> Element {
        let first_pending = self.pending.len();
        self.set_aside_other_entities(cells, entity);

        let entity_cells = cells.iter().filter(|cell| cell.column.entity == entity);
        let values = values::read(self.profile, entity_cells, &mut self.entry);
        self.note_missing_fields(&values, cells, entity);

        let precision = date_precision(&values);
        let overruled_labels: HashSet<&String> =
            values.iter().filter_map(|value| value.field.prevails_over.as_ref()).collect();

        let mut record = mods::empty();
        let mut added = Vec::new();
        let mut joining = Vec::new();
        for value in values.iter().filter(|value| !value.text.is_empty()) {
            if entity == OBJECT {
                structure::note_uses(self.profile, value, &mut self.entry);
            }

            let is_overruled = overruled_labels.contains(&value.field.label);
            if value.field.is_staff_only() || value.is_placeholder || is_overruled {
                self.keep_for_staff(value, entity);
                continue;
            }

            let display = self.display_for(value, &values);
            if value.field.joins.is_empty() {
                added.extend(self.add_value(&mut record, value, &display, precision, depth));
            } else {
                joining.push((value, display));
            }
        }

        // These go in the profile's order, so that a value with nothing to join can itself be
        // joined by the next.
        joining.sort_by_key(|(value, _)| field_index(self.profile, value.field));
        for (value, display) in joining {
            let targets = join_targets(&added, value);
            if targets.is_empty() {
                added.extend(self.add_value(
                    &mut record,
                    value,
                    &display,
                    Precision::AsTyped,
                    depth,
                ));
            }
            for node_index in targets {
                self.join_value(&mut record, node_index, value, &display);
            }
        }

        self.add_pending_entities(&mut record, first_pending, depth);
        if entity == OBJECT {
            self.add_rows_naming_object(&mut record, depth);
        }
        record
    }

    /// Returns how `value` is to be shown, which may depend on the entity's other `values`.
    fn display_for(&self, value: &Value<'a>, values: &[Value<'a>]) -> FieldDisplay {
        let is_hidden = value
            .field
            .hidden_when
            .iter()
            .any(|condition| values.iter().any(|other| other.meets(condition)));

        let mut display = value.field.display(value.label);
        if is_hidden {
            display.show = Show::Hidden;
        } else if self.profile.genre_in_title && value.field.uses.contains(&Use::Title) {
            display.show = Show::WithGenre;
        }
        display
    }

    /// Adds a value to the record at its field's path. Returns `None` if nothing went there, as
    /// when the value became a note.
    fn add_value(
        &mut self,
        record: &mut Element,
        value: &Value<'a>,
        display: &FieldDisplay,
        precision: Precision,
        depth: usize,
    ) -> Option<AddedValue<'a>> {
        let field = value.field;
        let path = field.mods.as_ref()?;
        let elements = leaves::build(value, path, display, precision, &mut self.entry.findings);

        let node_index =
            if elements.leaves.is_empty() { None } else { Some(path.add(record, elements.leaves)) };
        if let Some(node_index) = node_index
            && let Node::Element(first_step) = &mut record.nodes[node_index]
        {
            first_step.attributes.extend(elements.for_first_step.attributes);
            first_step.nodes.extend(elements.for_first_step.nodes);
        }
        for element in elements.top_level {
            record.push(element);
        }

        // A term of the field's vocabulary can set the object's level of access.
        let restriction =
            field.access.iter().find(|(term, _)| field.term(term) == Some(&value.text));
        if let Some((_, level)) = restriction {
            let condition = mods::element("accessCondition").with("type", access::RESTRICTION);
            record.push(condition.with_text(level.name()));
        }

        let node_index = node_index?;
        self.follow_link(record, node_index, value, display, depth);
        Some(AddedValue { field, column: value.cell.column, node_index })
    }

    /// Adds a value to the record's child at `node_index`, as a role is added to a name.
    fn join_value(
        &mut self,
        record: &mut Element,
        node_index: usize,
        value: &Value<'a>,
        display: &FieldDisplay,
    ) {
        let Some(path) = &value.field.mods else { return };
        let Node::Element(target) = &mut record.nodes[node_index] else { return };

        let elements =
            leaves::build(value, path, display, Precision::AsTyped, &mut self.entry.findings);
        if !elements.leaves.is_empty() {
            path.join(target, elements.leaves, value.field.glue.as_deref());
        }
        record.nodes.extend(elements.top_level.into_iter().map(Node::Element));
    }

    /// Adds a value to the staff record. A staff-only value of the object goes to its field's path
    /// if it fits there. Any other becomes a note.
    fn keep_for_staff(&mut self, value: &Value<'a>, entity: usize) {
        if let Some(path) = &value.field.mods
            && entity == OBJECT
            && !value.is_placeholder
            && value.field.is_staff_only()
            && path.fit(&value.text).is_some()
        {
            path.add_text(&mut self.entry.staff_record, &value.text);
        } else {
            self.entry
                .staff_record
                .push(values::staff_note(&value.cell.column.header, &value.text));
        }
    }

    /// Notes the required and recommended fields for which an entity has no value.
    ///
    /// Those of the object go to the entry's gaps, since the row may turn out to be only a part. A
    /// required field of another entity is reported at once.
    fn note_missing_fields(&mut self, values: &[Value<'a>], cells: &[Cell<'a>], entity: usize) {
        let entity_name = self.profile.entities.get(entity).map(|entity| &entity.name);

        for (index, field) in self.profile.declared_fields().enumerate() {
            if field.obligation == Obligation::Optional
                || !is_missing(field, values, entity, entity_name)
            {
                continue;
            }

            if entity != OBJECT
                && let Some(entity_name) = entity_name
                && let Some(last_cell) = cells.iter().rfind(|cell| cell.column.entity == entity)
            {
                if field.obligation == Obligation::Required {
                    let prefix = format!("{entity_name}:");
                    let header = field.headers.iter().find(|header| header.starts_with(&prefix));
                    let location = last_cell.location().column(header.unwrap_or(&field.label));
                    self.entry.findings.push(audit::missing_field(field, self.profile, location));
                }
            } else {
                self.entry.missing_fields.push(index);
            }
        }
    }
}

/// Gives the entry its mark and its staff cells. Returns the cells that are not marks.
fn take_marks<'a>(cells: &[Cell<'a>], entry: &mut DescriptionEntry) -> Vec<Cell<'a>> {
    let mut others = Vec::with_capacity(cells.len());

    for cell in cells {
        let column = cell.column;
        let mark = column.marks.and_then(|marks| marks.read(cell.text));

        let is_staff_cell = match &mark {
            Some(kind) => matches!(kind, MarkKind::Unclear(_)),
            None => column.field.is_none_or(|field| field.is_staff_only() && field.uses.is_empty()),
        };
        if is_staff_cell {
            let cell = StaffCell { column: column.header.clone(), text: cell.text.to_owned() };
            entry.staff_cells.push(cell);
        }

        let Some(kind) = mark else {
            others.push(*cell);
            continue;
        };
        entry.staff_record.push(values::staff_note(&column.header, cell.text));
        if entry.mark.as_ref().is_none_or(|known| known.kind < kind) {
            entry.mark = Some(Mark { kind, column: column.header.clone() });
        }
    }

    others
}

/// Returns whether an entity ought to have a value for `field`, and has none among its `values`.
fn is_missing(
    field: &Field,
    values: &[Value<'_>],
    entity: usize,
    entity_name: Option<&String>,
) -> bool {
    let applies_to_entity = if field.binds.is_empty() {
        entity == OBJECT
    } else {
        entity_name.is_some_and(|name| field.binds.contains(name))
    };
    if !applies_to_entity || values.iter().any(|value| std::ptr::eq(value.field, field)) {
        return false;
    }

    audit::obligation_applies(field, &|condition: &str| {
        values.iter().any(|value| !value.is_placeholder && value.meets(condition))
    })
}

/// Returns [`Precision::Approximate`] if a column such as `Date is approximate` says yes.
fn date_precision(values: &[Value<'_>]) -> Precision {
    let is_approximate = values.iter().any(|value| {
        value.field.kind == Kind::Approximate
            && matches!(&*folded(&value.text), "yes" | "y" | "true" | "1" | "x")
    });
    if is_approximate { Precision::Approximate } else { Precision::AsTyped }
}

/// Returns the index of one of the profile's fields in its list of fields.
fn field_index(profile: &Profile, field: &Field) -> usize {
    profile.fields.iter().position(|listed| std::ptr::eq(listed, field)).unwrap_or_default()
}

/// Returns the node indices of the elements that `value` joins, such as the names that a role is
/// for.
///
/// They come from the nearest suitable column on its left, or else on its right. If both cells have
/// several values, these are paired in order. A single value joins all.
fn join_targets(added: &[AddedValue<'_>], value: &Value<'_>) -> Vec<usize> {
    let candidates = added.iter().filter(|added| value.field.joins.contains(&added.field.label));

    // A worksheet's columns lie in one slice, so their addresses run from left to right.
    let value_column = std::ptr::from_ref(value.cell.column);
    let columns = candidates.clone().map(|added| std::ptr::from_ref(added.column));
    let nearest_on_left = columns.clone().filter(|column| *column <= value_column).max();
    let nearest = nearest_on_left.or_else(|| columns.min());

    let targets: Vec<usize> = candidates
        .filter(|added| Some(std::ptr::from_ref(added.column)) == nearest)
        .map(|added| added.node_index)
        .collect();
    match value.position {
        Some(position) if targets.len() > 1 => targets.get(position).copied().into_iter().collect(),
        _ => targets,
    }
}
