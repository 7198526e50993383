//! What a description tells of beside its object: productions, people, places. Each becomes a
//! related item, where a value names it or else at the end of the record.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};

use super::values::Value;
use super::{Builder, Cell};
use crate::describe::mods;
use crate::describe::profile::Use;
use crate::describe::values::folded;
use crate::object::{Element, FieldDisplay, Node, Show};

/// Links are followed this far, as from a component to its production, its piece and its author.
const MAX_DEPTH: usize = 4;
/// A record takes in no more rows than this. Further ones are only named.
const MAX_TOLD: usize = 200;

/// The rows of the worksheets that are about other entities.
#[derive(Default)]
pub struct Entities<'a> {
    /// Each with whether an object has used it.
    rows: Vec<(Described<'a>, AtomicBool)>,
    /// By entity and folded name. Under entity 0 are the rows that name an object.
    named: HashMap<(usize, String), Vec<usize>>,
}

#[derive(Clone)]
pub struct Described<'a> {
    entity: usize,
    cells: Vec<Cell<'a>>,
}

impl<'a> Entities<'a> {
    pub fn add(&mut self, entity: usize, cells: Vec<Cell<'a>>) {
        for cell in cells.iter().filter(|cell| {
            cell.column.entity == 0 || (cell.column.entity == entity && cell.column.is_key)
        }) {
            for name in cell.text.split(if cell.column.entity == 0 { &[';', '|'][..] } else { &[] })
            {
                self.named
                    .entry((cell.column.entity, folded(name)))
                    .or_default()
                    .push(self.rows.len());
            }
        }
        self.rows.push((Described { entity, cells }, AtomicBool::new(false)));
    }

    /// The key of each row that has the name of an earlier one, and so cannot be named.
    pub fn namesakes(&self) -> impl Iterator<Item = &Cell<'a>> {
        self.rows.iter().enumerate().filter_map(|(index, (row, _))| {
            let mut keys = row
                .cells
                .iter()
                .filter(|cell| cell.column.entity == row.entity && cell.column.is_key);
            keys.clone()
                .next()
                .filter(|_| keys.all(|key| self.find(row.entity, key.text).first() != Some(&index)))
        })
    }

    /// The first cell of each row that no object has used.
    pub fn unused(&self) -> impl Iterator<Item = &Cell<'a>> {
        self.rows
            .iter()
            .filter(|(_, is_used)| !is_used.load(Ordering::Relaxed))
            .filter_map(|(row, _)| row.cells.first())
    }

    fn find(&self, entity: usize, name: &str) -> &[usize] {
        self.named.get(&(entity, folded(name))).map_or(&[], Vec::as_slice)
    }
}

impl<'a> Builder<'a> {
    /// Sets aside the other entities that a row of `entity` describes or names.
    pub(super) fn gather(&mut self, cells: &[Cell<'a>], entity: usize) {
        for other in (1..self.profile.entities.len()).filter(|other| *other != entity) {
            let own: Vec<Cell<'a>> =
                cells.iter().filter(|cell| cell.column.entity == other).copied().collect();
            match own[..] {
                [] => {}
                [only]
                    if only.column.is_key
                        && only
                            .text
                            .split([';', '|'])
                            .all(|name| !self.entities.find(other, name).is_empty()) =>
                {
                    let names =
                        only.text.split([';', '|']).map(str::trim).filter(|name| !name.is_empty());
                    self.waiting.extend(names.map(|text| Described {
                        entity: other,
                        cells: vec![Cell { text, ..only }],
                    }));
                }
                _ => self.waiting.push(Described { entity: other, cells: own }),
            }
        }
    }

    /// Adds what was set aside since `waited` and is still there, and the rows that name the object.
    pub(super) fn add_related(
        &mut self,
        record: &mut Element,
        waited: usize,
        entity: usize,
        depth: usize,
    ) {
        while self.waiting.len() > waited {
            let described = self.waiting.remove(waited);
            let (entity, about) = (described.entity, self.tell(described, depth));
            self.relate(record, entity, about);
        }
        if entity > 0 || self.entities.rows.is_empty() {
            return;
        }
        let files = self
            .entry
            .files
            .iter()
            .filter(|file| matches!(file.purpose, Use::File | Use::Download))
            .filter_map(|file| file.name.rsplit(['/', '\\']).next());
        let files =
            files.flat_map(|name| [name, name.rsplit_once('.').map_or(name, |(stem, _)| stem)]);
        let title = mods::title(record);
        let names =
            self.entry.identifiers.iter().chain(&self.entry.keys).map(String::as_str).chain(files);
        let rows: Vec<usize> = names
            .flat_map(|name| self.entities.find(0, name))
            .chain(self.entities.find(0, &title))
            .copied()
            .collect();
        for row in rows {
            if let Some(described) = self.take_row(row) {
                let (entity, about) = (
                    described.entity,
                    self.describe(&described.cells, described.entity, depth + 1),
                );
                self.relate(record, entity, about);
            }
        }
    }

    /// Puts all that is known of the entity that `value` names into the record's child at `index`.
    pub(super) fn follow_link(
        &mut self,
        record: &mut Element,
        index: usize,
        value: &Value<'a>,
        hint: &FieldDisplay,
        depth: usize,
    ) {
        let Some(entity) = value
            .field
            .link
            .as_ref()
            .and_then(|name| self.profile.entity(name))
            .filter(|_| depth < MAX_DEPTH)
        else {
            return;
        };
        let is_named = |other: &Described<'_>| {
            other.entity == entity
                && other
                    .cells
                    .iter()
                    .any(|cell| cell.column.is_key && folded(cell.text) == folded(&value.text))
        };
        let mut about = if let Some(at) = self.waiting.iter().position(is_named) {
            let described = self.waiting.remove(at);
            self.tell(described, depth)
        } else if let Some(described) =
            self.entities.find(entity, &value.text).first().and_then(|row| self.take_row(*row))
        {
            self.describe(&described.cells, entity, depth + 1)
        } else {
            return;
        };
        let Node::Element(element) = &mut record.nodes[index] else { return };
        let is_same = |other: &Element| {
            other
                .elements()
                .next()
                .is_some_and(|first| folded(&first.text()) == folded(&value.text))
        };
        if element.name.local == "relatedItem" {
            if mods::main_title(&about).is_some() {
                element.nodes.clear();
            }
            element.nodes.append(&mut about.nodes);
            return element.set_display(FieldDisplay { show: Show::Nested, ..hint.clone() });
        }
        for same in about.take_children(|other| other.name == element.name && is_same(other)) {
            element.nodes.extend(same.nodes.into_iter().skip(1));
        }
        if !about.nodes.is_empty() {
            about.nodes.insert(0, Node::Element(mods::title_info(&value.text)));
            self.relate(record, entity, about);
        }
    }

    /// The record of an entity that a row describes, with what its own worksheet adds.
    fn tell(&mut self, mut described: Described<'a>, depth: usize) -> Element {
        let mut keys =
            described.cells.iter().filter(|cell| cell.column.is_key && depth < MAX_DEPTH);
        let known =
            keys.find_map(|cell| self.entities.find(described.entity, cell.text).first().copied());
        if let Some(row) = known.and_then(|row| self.take_row(row)) {
            described.cells.retain(|cell| !cell.column.is_key);
            described.cells.splice(0..0, row.cells);
        } else if known.is_some() && described.cells.len() == 1 {
            return mods::empty();
        }
        self.describe(&described.cells, described.entity, depth + 1)
    }

    /// None if the record has the row already.
    fn take_row(&mut self, row: usize) -> Option<Described<'a>> {
        let (described, is_used) = &self.entities.rows[row];
        is_used.store(true, Ordering::Relaxed);
        (self.told.len() < MAX_TOLD && self.told.insert(row)).then(|| described.clone())
    }

    fn relate(&self, record: &mut Element, entity: usize, about: Element) {
        let entity = &self.profile.entities[entity];
        let item = entity
            .mods
            .as_ref()
            .map_or_else(|| mods::element("relatedItem"), |path| path.filled(&entity.name));
        let mut item = Element { nodes: about.nodes, ..item };
        item.set_display(FieldDisplay::new(&entity.name, Show::Nested));
        record.nodes.extend((!item.nodes.is_empty()).then_some(Node::Element(item)));
    }
}
