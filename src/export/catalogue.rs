//! The catalogue as a sheet in the default profile's columns, which `pack` reads back.

use std::collections::{BTreeMap, HashSet};

use super::{Export, Tally, sheet};
use crate::describe::profile::{Field, Kind, Profile, Visibility};
use crate::describe::staff::staff_values;
use crate::describe::values::access;
use crate::describe::{self, Statement, mods};
use crate::finding::Finding;
use crate::object::{
    DcElement, Element, FileGroup, FileIdx, Level, Object, Part, Show, WithheldBy,
};
use crate::publish;
use crate::publish::feed::INSTITUTION_LABEL;

/// These come first, and the others in the profile's order.
pub(super) const FIRST: [&str; 5] = ["Recto ID", "Parent", "Title", "Folder", "File"];
/// The column that marks the row of a withheld part.
const HIDE: &str = "Hide";
/// The column for a value that is in records and on no page, where its own column is a shown one.
const HIDDEN_NOTE: &str = "Hidden note";
/// Elements that hold values of several fields.
const CONTAINERS: [&str; 4] = ["originInfo", "physicalDescription", "location", "recordInfo"];

/// By header. A header comes as often as any row has values for it, so none need be joined.
#[derive(Default)]
struct Row(BTreeMap<String, Vec<String>>);

pub fn write(export: &Export) -> Result<(Vec<u8>, Tally), Finding> {
    let profile = Profile::general();
    let is_plain = |field: &&Field| {
        !field.is_staff_only()
            && field.beside.is_empty()
            && field.joins.is_empty()
            && field.label != "Latitude"
    };
    let fields: Vec<&Field> = profile.own_fields().filter(is_plain).collect();
    // The sheet is for staff, who need to know which files an object has.
    let (rows, tally) = export.each_whole(|object, _| {
        let object = if export.has_all { object } else { crate::access::withheld::remove(object) };
        Ok(Some(rows(&object, &fields, export.has_all)))
    })?;
    let rows: Vec<Row> = rows.into_iter().flatten().collect();
    let others = profile
        .own_fields()
        .map(|field| field.label.as_str())
        .filter(|label| !FIRST.contains(label));
    let width = |header: &str| {
        rows.iter()
            .filter_map(|row| row.0.get(header))
            .map(Vec::len)
            .max()
            .unwrap_or((header == "Title").into())
    };
    let columns: Vec<(&str, usize)> = FIRST
        .into_iter()
        .chain(others)
        .chain([HIDE])
        .flat_map(|header| (0..width(header)).map(move |at| (header, at)))
        .collect();
    let cells = |row: &Row| {
        columns
            .iter()
            .map(|(header, at)| {
                row.0.get(*header).and_then(|values| values.get(*at)).cloned().unwrap_or_default()
            })
            .collect::<Vec<_>>()
    };
    let sheet = sheet::write(columns.iter().map(|(header, _)| header), rows.iter().map(cells));

    Ok(([sheet::BYTE_ORDER_MARK, &sheet].concat(), tally))
}

fn rows(object: &Object, fields: &[&Field], has_staff: bool) -> Vec<Row> {
    let mut row = Row::of(&object.record, object, fields);
    row.add("Recto ID", object.id.as_str());
    let level = if object.access.is_withdrawn { Level::Private } else { object.access.level };
    if level != Level::Open {
        row.add("Access", level.name());
    }
    object.access.embargo.into_iter().for_each(|day| row.add("Embargo", &day.to_string()));
    for value in object.staff_record.iter().filter(|_| has_staff).flat_map(staff_values) {
        row.add(
            "Staff note",
            &if value.label == "Staff note" {
                value.text
            } else {
                format!("{}: {}", value.label, value.text)
            },
        );
    }
    let name = |file: FileIdx| object.files[file].path.source_name();
    object.preview.iter().for_each(|page| row.add("Thumbnail", name(page.master)));
    let downloads = object
        .files_in(FileGroup::Attachment)
        .filter(|file| file.public && file.version_of.is_none() && file.withheld.is_none());
    downloads.for_each(|file| row.add("Download", file.path.source_name()));

    // What a name, a setting or a part's row withholds is withheld by that again.
    for file in object.files.iter().filter(|file| file.withheld == Some(WithheldBy::Cell)) {
        row.add("Other file", file.path.source_name());
    }
    let is_whole = object.origin.as_ref().is_some_and(|origin| origin.is_whole);
    for file in
        object.files.iter().filter(|file| is_whole && file.withheld == Some(WithheldBy::Mark))
    {
        row.add("Other file", file.path.source_name());
    }

    // Parts that came from folders, a contents sheet or a record come from there again.
    let constituents = mods::constituents(&object.record);
    let (mut rows, mut taken) = (Vec::new(), HashSet::new());
    let mut open: Vec<(String, &Part)> = object
        .parts
        .iter()
        .rev()
        .filter(|_| !is_whole)
        .map(|part| (object.id.to_string(), part))
        .collect();
    let in_folder =
        |row: &mut Row| object.origin.iter().for_each(|origin| row.add("Folder", &origin.folder));
    while let Some((parent, part)) = open.pop() {
        let Some(record) = constituents.get(part.id.as_str()).filter(|_| {
            part.spans
                .iter()
                .all(|span| span.length() == object.duration(&object.tracks[span.track]))
        }) else {
            continue;
        };
        let (mut own, key) =
            (Row::of(record, object, fields), format!("{}#{}", object.id, rows.len() + 1));
        let below: HashSet<FileIdx> =
            part.parts.iter().flat_map(|inner| masters(object, inner)).collect();
        masters(object, part)
            .filter(|file| !below.contains(file) && taken.insert(*file))
            .for_each(|file| own.add("File", name(file)));
        if own.0.contains_key("File") {
            in_folder(&mut own);
        }
        own.add("Parent", &parent);
        if part.is_withheld {
            own.add(HIDE, "yes");
        }
        if !part.parts.is_empty() {
            own.add("Row number", &key);
        }
        open.extend(part.parts.iter().rev().map(|inner| (key.clone(), inner)));
        rows.push(own);
    }
    let own = object
        .tracks
        .iter()
        .map(|track| track.master)
        .chain(object.pages.iter().map(|page| page.master));
    own.filter(|file| !is_whole && taken.insert(*file))
        .for_each(|file| row.add("File", name(file)));
    if is_whole || row.0.contains_key("File") {
        in_folder(&mut row);
    }
    if !rows.is_empty() {
        row.add("Row number", object.id.as_str());
    }
    rows.insert(0, row);
    rows
}

fn masters<'a>(object: &'a Object, part: &'a Part) -> impl Iterator<Item = FileIdx> + 'a {
    part.spans
        .iter()
        .map(|span| object.tracks[span.track].master)
        .chain(part.pages.iter().map(|page| object.pages[*page].master))
}

impl Row {
    fn of(record: &Element, object: &Object, fields: &[&Field]) -> Self {
        let (mut row, is_part, main) =
            (Self::default(), publish::is_part(object), mods::main_title(record));
        row.add("Title", &mods::title(record));
        let is_told = |own: &Element| {
            is_part(own)
                || main.is_some_and(|main| std::ptr::eq(main, own))
                || (own.name.local == "accessCondition" && access::is_limit(own))
        };
        let shown = describe::statements(record).into_iter().filter(|value| value.is_shown);
        let shown: HashSet<String> = shown.map(|value| value.text).collect();

        let mut roles = Vec::new();
        for piece in record.elements().filter(|own| !is_told(own)).flat_map(pieces) {
            let (kind, alone) = (piece.name.local.clone(), mods::empty().with_child(piece));
            let field = field_for(&alone, fields);
            for Statement { label, text, code, qualifier, is_shown, mapping, .. } in
                describe::statements(&alone)
            {
                let is_hidden = !is_shown && !shown.contains(&text);
                let would_be_shown =
                    field.is_some_and(|field| field.visibility == Visibility::Shown);

                match (field.map(|field| field.label.as_str()), &*kind) {
                    _ if is_hidden && would_be_shown => row.add(HIDDEN_NOTE, &text),
                    (Some("Name"), _) if qualifier.is_some() => {
                        roles.push((code.unwrap_or(text), qualifier.unwrap_or_default()));
                    }
                    (Some("Title"), _) => row.add("Alternative title", &text),
                    (Some("Note"), _) if mapping.is(DcElement::Rights) => row.add("Rights", &text),
                    (None, "accessCondition") => row.add("Rights", &code.unwrap_or(text)),
                    (Some(header), "name" | "accessCondition") => {
                        row.add(header, &code.unwrap_or(text));
                    }
                    (Some(header), _)
                        if alone.display_within().is_none_or(|hint| hint.show != Show::Nested) =>
                    {
                        row.add(header, &text);
                    }
                    _ if is_shown => row.add("Note", &format!("{label}: {text}")),
                    _ => {}
                }
            }
        }
        // A role goes with the name in the same place of its list.
        if !roles.is_empty() {
            let (mut names, roles): (Vec<String>, Vec<String>) = roles.into_iter().unzip();
            names.extend(row.0.remove("Name").unwrap_or_default());
            row.add("Name", &names.join(" | "));
            row.add("Role", &roles.join(" | "));
        }
        row
    }

    fn add(&mut self, header: &str, value: &str) {
        let values = self.0.entry(header.to_owned()).or_default();
        if !values.iter().any(|known| known == value) {
            values.push(value.to_owned());
        }
    }
}

/// The element, or a copy of it for each kind of its children. The two ends of a period stay together.
fn pieces(element: &Element) -> Vec<Element> {
    if !CONTAINERS.contains(&&*element.name.local) {
        return vec![element.clone()];
    }
    let children: Vec<&Element> = element.elements().collect();
    let kinds = children.chunk_by(|a, b| a.name == b.name && a.get("type") == b.get("type"));
    kinds
        .map(|own| {
            Element {
                name: element.name.clone(),
                attributes: element.attributes.clone(),
                nodes: Vec::new(),
                hint: element.hint.clone(),
            }
            .with_children(own.iter().map(|child| (*child).clone()))
        })
        .collect()
}

/// Of those whose path leads into the record, the one that it came from, or else the most exact.
fn field_for<'a>(alone: &Element, fields: &[&'a Field]) -> Option<&'a Field> {
    let label = alone.display_within().map(|hint| hint.label.as_str());
    let fitting = fields
        .iter()
        .filter(|field| {
            field.kind != Kind::Public
                && (field.label != INSTITUTION_LABEL || label == Some(INSTITUTION_LABEL))
        })
        .filter_map(|field| {
            Some((*field, field.mods.as_ref().filter(|path| !path.values(alone).is_empty())?))
        });
    fitting
        .min_by_key(|(field, path)| {
            (
                std::cmp::Reverse(path.exactness()),
                label != Some(&field.label),
                field.shown_as.is_some(),
            )
        })
        .map(|(field, _)| field)
}
