//! Entities: the things beside the object that a description tells of, such as productions, people
//! and places.
//!
//! An entity is described in the object's row, or on a worksheet for its kind. It becomes a related
//! item, where a value names it or else at the end of the record.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};

use super::values::Value;
use super::{Cell, EntryBuilder, OBJECT};
use crate::describe::mods;
use crate::describe::profile::Use;
use crate::describe::values::folded;
use crate::object::{Element, FieldDisplay, Node, Show};

/// How many links are followed in a chain, as from a component to its production, its piece and its
/// author.
const MAX_DEPTH: usize = 4;

/// How many rows of other worksheets one record takes in. Further ones are only named.
const MAX_INCLUDED_ROWS: usize = 200;

/// What stands between the names in a cell that names several entities or objects.
const NAME_SEPARATORS: [char; 2] = [';', '|'];

/// The rows of the worksheets that describe entities, indexed by name.
#[derive(Default)]
pub struct Entities<'a> {
    /// Each row, with whether any object has used it. Objects are built in parallel.
    rows: Vec<(EntityRow<'a>, AtomicBool)>,
    /// Indices into `rows`, by entity and folded name. Under [`OBJECT`] are the rows that name an
    /// object.
    rows_by_name: HashMap<(usize, String), Vec<usize>>,
}

/// The cells that describe one entity.
#[derive(Clone)]
pub struct EntityRow<'a> {
    /// The kind of entity, as an index into the profile's entities.
    entity: usize,
    /// A row of the entity's worksheet, or some cells of another row.
    cells: Vec<Cell<'a>>,
}

impl<'a> Entities<'a> {
    /// Adds a row from the worksheet about `entity`.
    pub fn add(&mut self, entity: usize, cells: Vec<Cell<'a>>) {
        for cell in &cells {
            if cell.column.entity == OBJECT {
                for name in cell.text.split(NAME_SEPARATORS) {
                    self.index_next_row(OBJECT, name);
                }
            } else if cell.column.entity == entity && cell.column.is_key {
                self.index_next_row(entity, cell.text);
            }
        }

        self.rows.push((EntityRow { entity, cells }, AtomicBool::new(false)));
    }

    /// Returns the first key cell of each row that cannot be named, since earlier rows have all its
    /// names.
    pub fn namesakes(&self) -> impl Iterator<Item = &Cell<'a>> {
        self.rows.iter().enumerate().filter_map(|(index, (row, _))| {
            let mut keys = row
                .cells
                .iter()
                .filter(|cell| cell.column.entity == row.entity && cell.column.is_key);
            let first_key = keys.clone().next();

            let can_be_named =
                keys.any(|key| self.first_named(row.entity, key.text) == Some(index));
            if can_be_named { None } else { first_key }
        })
    }

    /// Returns the first cell of each row that no object has used.
    pub fn unused(&self) -> impl Iterator<Item = &Cell<'a>> {
        self.rows
            .iter()
            .filter(|(_, is_used)| !is_used.load(Ordering::Relaxed))
            .filter_map(|(row, _)| row.cells.first())
    }

    /// Notes that the row which is about to be added is found under `name`.
    fn index_next_row(&mut self, entity: usize, name: &str) {
        self.rows_by_name.entry((entity, folded(name))).or_default().push(self.rows.len());
    }

    /// Returns the indices of all the rows that are found under `name`.
    fn all_named(&self, entity: usize, name: &str) -> &[usize] {
        self.rows_by_name.get(&(entity, folded(name))).map_or(&[], Vec::as_slice)
    }

    /// Returns the index of the row that `name` means, which is the first with that name.
    fn first_named(&self, entity: usize, name: &str) -> Option<usize> {
        self.all_named(entity, name).first().copied()
    }
}

impl<'a> EntryBuilder<'a> {
    /// Adds to the pending entities those that a row about `entity` describes or names.
    pub(super) fn set_aside_other_entities(&mut self, cells: &[Cell<'a>], entity: usize) {
        for other in (1..self.profile.entities.len()).filter(|other| *other != entity) {
            let other_cells: Vec<Cell<'a>> =
                cells.iter().filter(|cell| cell.column.entity == other).copied().collect();

            match other_cells[..] {
                [] => {}
                [only] if self.lists_known_rows(&only) => {
                    let names = only.text.split(NAME_SEPARATORS).map(str::trim);
                    for name in names.filter(|name| !name.is_empty()) {
                        let cells = vec![Cell { text: name, ..only }];
                        self.pending.push(EntityRow { entity: other, cells });
                    }
                }
                _ => self.pending.push(EntityRow { entity: other, cells: other_cells }),
            }
        }
    }

    /// Adds a related item for each pending entity from index `first_pending` on. No value has
    /// linked to these.
    pub(super) fn add_pending_entities(
        &mut self,
        record: &mut Element,
        first_pending: usize,
        depth: usize,
    ) {
        while self.pending.len() > first_pending {
            let row = self.pending.remove(first_pending);
            let entity = row.entity;
            let entity_record = self.build_pending_record(row, depth);
            self.add_related_item(record, entity, entity_record);
        }
    }

    /// Adds a related item for each row of another worksheet that names the object by an
    /// identifier, a key, a file or its title.
    pub(super) fn add_rows_naming_object(&mut self, record: &mut Element, depth: usize) {
        if self.entities.rows.is_empty() {
            return;
        }

        let file_names = self
            .entry
            .files
            .iter()
            .filter(|file| matches!(file.purpose, Use::File | Use::Download))
            .filter_map(|file| file.name.rsplit(['/', '\\']).next())
            .flat_map(|name| [name, name.rsplit_once('.').map_or(name, |(stem, _)| stem)]);
        let identifiers = self.entry.identifiers.iter().chain(&self.entry.keys).map(String::as_str);
        let title = mods::title(record);
        let names = identifiers.chain(file_names).chain([title.as_str()]);
        let indices: Vec<usize> =
            names.flat_map(|name| self.entities.all_named(OBJECT, name)).copied().collect();

        for index in indices {
            let Some(row) = self.include_row(index) else { continue };
            let entity_record = self.build_record(&row.cells, row.entity, depth + 1);
            self.add_related_item(record, row.entity, entity_record);
        }
    }

    /// Adds all that is known of the entity that `value` names, if its field links to one.
    ///
    /// `node_index` is the index of the record's child that holds the value.
    pub(super) fn follow_link(
        &mut self,
        record: &mut Element,
        node_index: usize,
        value: &Value<'a>,
        display: &FieldDisplay,
        depth: usize,
    ) {
        if depth >= MAX_DEPTH {
            return;
        }
        let Some(link) = &value.field.link else { return };
        let Some(entity) = self.profile.entity(link) else { return };
        let Some(mut entity_record) = self.build_named_record(entity, &value.text, depth) else {
            return;
        };
        let Node::Element(element) = &mut record.nodes[node_index] else { return };

        // A related item has room for the whole of the entity's record.
        if element.name.local == "relatedItem" {
            if mods::main_title(&entity_record).is_some() {
                element.nodes.clear();
            }
            element.nodes.append(&mut entity_record.nodes);
            element.set_display(FieldDisplay { show: Show::Nested, ..display.clone() });
            return;
        }

        // Another element, such as a name, takes over the details of its twin in that record.
        let twins = entity_record.take_children(|other| {
            other.name == element.name && starts_with_text(other, &value.text)
        });
        for twin in twins {
            element.nodes.extend(twin.nodes.into_iter().skip(1));
        }

        if !entity_record.nodes.is_empty() {
            entity_record.nodes.insert(0, Node::Element(mods::title_info(&value.text)));
            self.add_related_item(record, entity, entity_record);
        }
    }

    /// Returns whether the cell is a key, and each name in it is that of a row on its entity's
    /// worksheet.
    fn lists_known_rows(&self, cell: &Cell<'a>) -> bool {
        let mut names = cell.text.split(NAME_SEPARATORS);
        cell.column.is_key
            && names.all(|name| self.entities.first_named(cell.column.entity, name).is_some())
    }

    /// Builds the record of the entity called `name`, which is looked for among the pending ones
    /// and then on its worksheet.
    fn build_named_record(&mut self, entity: usize, name: &str, depth: usize) -> Option<Element> {
        let pending_index = self.pending.iter().position(|row| {
            row.entity == entity
                && row
                    .cells
                    .iter()
                    .any(|cell| cell.column.is_key && folded(cell.text) == folded(name))
        });
        if let Some(index) = pending_index {
            let row = self.pending.remove(index);
            return Some(self.build_pending_record(row, depth));
        }

        let index = self.entities.first_named(entity, name)?;
        let row = self.include_row(index)?;
        Some(self.build_record(&row.cells, entity, depth + 1))
    }

    /// Builds the record of a pending entity from its cells, and from the row that they name on its
    /// worksheet.
    fn build_pending_record(&mut self, mut row: EntityRow<'a>, depth: usize) -> Element {
        let mut keys = row.cells.iter().filter(|cell| cell.column.is_key);
        if depth < MAX_DEPTH
            && let Some(index) =
                keys.find_map(|key| self.entities.first_named(row.entity, key.text))
        {
            match self.include_row(index) {
                Some(worksheet_row) => {
                    row.cells.retain(|cell| !cell.column.is_key);
                    row.cells.splice(0..0, worksheet_row.cells);
                }
                // The name alone adds nothing.
                None if row.cells.len() == 1 => return mods::empty(),
                None => {}
            }
        }

        self.build_record(&row.cells, row.entity, depth + 1)
    }

    /// Marks a worksheet's row as used, and returns it for the record. Returns `None` if the record
    /// has it already, or has [`MAX_INCLUDED_ROWS`].
    fn include_row(&mut self, index: usize) -> Option<EntityRow<'a>> {
        let (row, is_used) = &self.entities.rows[index];
        is_used.store(true, Ordering::Relaxed);
        if self.included_rows.len() >= MAX_INCLUDED_ROWS {
            return None;
        }

        let is_new = self.included_rows.insert(index);
        if is_new { Some(row.clone()) } else { None }
    }

    /// Adds an entity's record to `record` as a related item, unless it is empty.
    fn add_related_item(&self, record: &mut Element, entity: usize, entity_record: Element) {
        if entity_record.nodes.is_empty() {
            return;
        }

        let entity = &self.profile.entities[entity];
        let mut item = match &entity.mods {
            Some(path) => path.leaf_with(&entity.name),
            None => mods::element("relatedItem"),
        };
        item.nodes = entity_record.nodes;
        item.set_display(FieldDisplay::new(&entity.name, Show::Nested));
        record.push(item);
    }
}

/// Returns whether the element's first child holds `text`, when both are folded.
fn starts_with_text(element: &Element, text: &str) -> bool {
    element.elements().next().is_some_and(|first| folded(&first.text()) == folded(text))
}
