//! The cells of a row as an entry: its record, its staff-only values, and what it says of files.

mod entities;
mod leaves;
mod values;

use std::collections::HashSet;

pub use entities::Entities;
use values::Value;

use crate::describe::marks::{Mark, MarkKind};
use crate::describe::profile::{Column, Field, Kind, Obligation, Profile, Use};
use crate::describe::values::date::Order;
use crate::describe::values::{access, folded, is_web_address};
use crate::describe::{Entry, Model, NamedFile, StaffCell, audit, mods};
use crate::finding::Location;
use crate::object::{Element, FieldDisplay, Node, Show};

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub column: &'a Column<'a>,
    /// Trimmed, and not empty.
    pub text: &'a str,
    pub order: Option<Order>,
    /// The file and worksheet.
    pub origin: &'a Location,
    pub row: Option<usize>,
}

struct Builder<'a> {
    profile: &'a Profile,
    entities: &'a Entities<'a>,
    entry: Entry,
    /// Entities that the row itself describes, until they have their place.
    waiting: Vec<entities::Described<'a>>,
    /// The rows of further worksheets that the record has already.
    told: HashSet<usize>,
}

/// The value's element, as the index of a child of the record.
struct Made<'a> {
    field: &'a Field,
    column: &'a Column<'a>,
    index: usize,
}

pub fn build<'a>(
    profile: &'a Profile,
    entities: &'a Entities<'a>,
    cells: &[Cell<'a>],
    place: Location,
) -> Entry {
    let mut builder = Builder {
        profile,
        entities,
        entry: Entry { filled: cells.len(), ..Entry::new(place) },
        waiting: Vec::new(),
        told: HashSet::new(),
    };
    let cells = &take_marks(cells, &mut builder.entry);
    let mut record = builder.describe(cells, 0, 0);
    let mut entry = builder.entry;
    mods::finish(&mut record);
    settle_folder(&mut entry.files);
    let place = |label: &str| {
        cells
            .iter()
            .find(|cell| cell.column.label == label)
            .map_or_else(|| entry.place.clone(), Cell::place)
    };
    let contradictions = audit::contradictions(&record, &place);
    entry.findings.extend(contradictions);
    Entry { record, ..entry }
}

/// Gives the entry its mark and its staff cells. Returns the cells that are no marks.
fn take_marks<'a>(cells: &[Cell<'a>], entry: &mut Entry) -> Vec<Cell<'a>> {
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
        entry.staff.push(values::staff_note(&column.header, cell.text));
        if entry.mark.as_ref().is_none_or(|known| known.kind < kind) {
            entry.mark = Some(Mark { kind, column: column.header.clone() });
        }
    }

    others
}

impl Cell<'_> {
    pub fn place(&self) -> Location {
        Location { row: self.row, ..self.origin.clone() }.column(&self.column.header)
    }
}

impl<'a> Builder<'a> {
    /// The record of one entity. Cells of other entities describe its related items.
    fn describe(&mut self, cells: &[Cell<'a>], entity: usize, depth: usize) -> Element {
        let waited = self.waiting.len();
        self.gather(cells, entity);
        let values = values::read(
            self.profile,
            cells.iter().filter(|cell| cell.column.entity == entity),
            &mut self.entry,
        );
        self.note_gaps(&values, cells, entity);
        let holds = |condition: &String| {
            values.iter().any(|value| audit::meets(condition, &value.field.label, &value.text))
        };
        let is_approximate = values.iter().any(|value| {
            value.field.kind == Kind::Approximate
                && matches!(&*folded(&value.text), "yes" | "y" | "true" | "1" | "x")
        });
        let outdone: HashSet<&String> =
            values.iter().filter_map(|value| value.field.prevails_over.as_ref()).collect();
        let (mut record, mut made, mut joining) = (mods::empty(), Vec::new(), Vec::new());
        for value in values.iter().filter(|value| !value.text.is_empty()) {
            if entity == 0 {
                self.take_structure(value);
            }
            let is_outdone = outdone.contains(&value.field.label);
            if value.field.is_staff_only() || value.is_withheld || is_outdone {
                self.keep_for_staff(value, entity);
                continue;
            }
            let mut hint = value.field.hint(value.label);
            if value.field.hidden_when.iter().any(holds) {
                hint.show = Show::Hidden;
            } else if self.profile.genre_in_title && value.field.uses.contains(&Use::Title) {
                hint.show = Show::WithGenre;
            }
            if value.field.joins.is_empty() {
                made.extend(self.add(&mut record, value, &hint, is_approximate, depth));
            } else {
                joining.push((value, hint));
            }
        }
        // In the profile's order, so that one that stands alone can be joined by the next.
        joining.sort_by_key(|(value, _)| std::ptr::from_ref(value.field));
        for (value, hint) in joining {
            let targets = targets(&made, value);
            if targets.is_empty() {
                made.extend(self.add(&mut record, value, &hint, false, depth));
            }
            for index in targets {
                if let (Some(path), Node::Element(target)) =
                    (&value.field.mods, &mut record.nodes[index])
                {
                    let leaves = leaves::of(value, path, &hint, false, &mut self.entry.findings);
                    if !leaves.own.is_empty() {
                        path.join(target, leaves.own, value.field.glue.as_deref());
                    }
                    record.nodes.extend(leaves.beside.into_iter().map(Node::Element));
                }
            }
        }
        self.add_related(&mut record, waited, entity, depth);
        record
    }

    fn add(
        &mut self,
        record: &mut Element,
        value: &Value<'a>,
        hint: &FieldDisplay,
        is_approximate: bool,
        depth: usize,
    ) -> Option<Made<'a>> {
        let path = value.field.mods.as_ref()?;
        let leaves = leaves::of(value, path, hint, is_approximate, &mut self.entry.findings);
        let index = (!leaves.own.is_empty()).then(|| path.add(record, leaves.own));
        if let Some(Node::Element(element)) = index.map(|index| &mut record.nodes[index]) {
            element.attributes.extend(leaves.outer.attributes);
            element.nodes.extend(leaves.outer.nodes);
        }
        leaves.beside.into_iter().for_each(|element| record.push(element));
        if let Some((_, level)) =
            value.field.access.iter().find(|(term, _)| value.field.term(term) == Some(&value.text))
        {
            record.push(
                mods::element("accessCondition")
                    .with("type", access::RESTRICTION)
                    .with_text(level.name()),
            );
        }
        self.follow_link(record, index?, value, hint, depth);
        Some(Made { field: value.field, column: value.cell.column, index: index? })
    }

    fn keep_for_staff(&mut self, value: &Value<'a>, entity: usize) {
        match value.field.mods.as_ref().filter(|path| {
            entity == 0
                && !value.is_withheld
                && value.field.is_staff_only()
                && path.fit(&value.text).is_some()
        }) {
            Some(path) => path.add_text(&mut self.entry.staff, &value.text),
            None => {
                self.entry.staff.push(values::staff_note(&value.cell.column.header, &value.text));
            }
        }
    }

    fn take_structure(&mut self, value: &Value<'a>) {
        let (entry, text) = (&mut self.entry, &*value.text);
        for purpose in &value.field.uses {
            match purpose {
                Use::Title => {}
                Use::Id
                    if is_web_address(text)
                        || text.contains('<')
                        || value.is_withheld
                        || value.field.is_staff_only() => {}
                Use::Id if value.field.uses.contains(&Use::File) => {
                    entry.identifiers.extend(text.rsplit(['/', '\\']).next().map(str::to_owned));
                }
                Use::Id => entry.identifiers.push(text.to_owned()),
                Use::Key => entry.keys.push(text.to_owned()),
                Use::Package => {
                    entry.package = Some(text.to_owned());
                    entry.keys.push(text.to_owned());
                }
                Use::Parent => {
                    _ = entry
                        .parent_key
                        .get_or_insert_with(|| (text.to_owned(), value.cell.place()));
                }
                Use::Order => entry.order = text.parse().ok(),
                Use::Model => match &*folded(text) {
                    "collection" | "newspaper" | "serial" => entry.model = Model::Collection,
                    "compound" | "compoundobject" | "pagedcontent" | "publicationissue" => {
                        entry.model = Model::Compound;
                    }
                    _ => {}
                },
                Use::File
                | Use::Folder
                | Use::Download
                | Use::Thumbnail
                | Use::Attachment
                | Use::PageText => {
                    let rank = self
                        .profile
                        .fields
                        .iter()
                        .position(|field| std::ptr::eq(field, value.field))
                        .unwrap_or_default();
                    entry.files.push(NamedFile {
                        name: text.to_owned(),
                        purpose: *purpose,
                        rank,
                        column: Some(value.cell.column.header.clone()),
                    });
                }
            }
        }
    }

    fn note_gaps(&mut self, values: &[Value<'a>], cells: &[Cell<'a>], entity: usize) {
        let name = self.profile.entities.get(entity).map(|entity| &entity.name);
        for (index, field) in self
            .profile
            .own_fields()
            .enumerate()
            .filter(|(_, field)| field.obligation != Obligation::Optional)
        {
            let is_bound = if field.binds.is_empty() {
                entity == 0
            } else {
                name.is_some_and(|name| field.binds.contains(name))
            };
            let holds = |condition: &str| {
                values.iter().any(|value| {
                    !value.is_withheld && audit::meets(condition, &value.field.label, &value.text)
                })
            };
            if !is_bound
                || values.iter().any(|value| std::ptr::eq(value.field, field))
                || !audit::is_due(field, &holds)
            {
                continue;
            }
            match (name, cells.iter().rfind(|cell| cell.column.entity == entity)) {
                (Some(name), Some(cell)) if entity > 0 => {
                    let header = field
                        .headers
                        .iter()
                        .find(|header| header.starts_with(&format!("{name}:")))
                        .unwrap_or(&field.label);
                    let finding = audit::missing(field, self.profile, cell.place().column(header));
                    self.entry
                        .findings
                        .extend((field.obligation == Obligation::Required).then_some(finding));
                }
                _ => self.entry.gaps.push(index),
            }
        }
    }
}

fn settle_folder(files: &mut Vec<NamedFile>) {
    let Some(folder) = files.extract_if(.., |file| file.purpose == Use::Folder).last() else {
        return;
    };
    let mut named = files
        .iter_mut()
        .filter(|file| file.purpose == Use::File && file.rank < folder.rank)
        .peekable();
    if named.peek().is_none() {
        return files.push(NamedFile { purpose: Use::File, ..folder });
    }
    named
        .filter(|file| !file.name.contains(['/', '\\']))
        .for_each(|file| file.name = format!("{}/{}", folder.name, file.name));
}

/// The elements that a joining value belongs to: those of the nearest column on its left, or else
/// on its right. Several values go one to each; a single one goes to all.
fn targets(made: &[Made<'_>], value: &Value<'_>) -> Vec<usize> {
    let own = std::ptr::from_ref(value.cell.column);
    let candidates = || made.iter().filter(|made| value.field.joins.contains(&made.field.label));
    let columns = || candidates().map(|made| std::ptr::from_ref(made.column));
    let nearest = columns().filter(|column| *column <= own).max().or_else(|| columns().min());
    let all: Vec<usize> = candidates()
        .filter(|made| Some(std::ptr::from_ref(made.column)) == nearest)
        .map(|made| made.index)
        .collect();
    match value.position {
        Some(position) if all.len() > 1 => all.get(position).copied().into_iter().collect(),
        _ => all,
    }
}
