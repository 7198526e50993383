//! Builds the entries for the rows of a sheet, and makes the checks that need all of them.

use std::collections::HashSet;

use rayon::prelude::*;

use super::columns::Worksheet;
use super::table::Row;
use crate::describe::marks::{Mark, MarkKind};
use crate::describe::profile::{Field, Obligation, Profile};
use crate::describe::row::{self, Entities, OBJECT};
use crate::describe::values::access;
use crate::describe::{DescriptionEntry, DescriptionReader, audit, hierarchy};
use crate::finding::{Code, Finding};
use crate::object::Node;
use crate::wording::count;

/// Returns an entry for each row of the worksheets about objects, linked to its parent.
///
/// The rows of the other worksheets go into the records of the objects that use them. Findings that
/// concern no single entry go to `findings`.
pub fn build(
    worksheets: &[Worksheet<'_>],
    profile: &Profile,
    reader: &DescriptionReader,
    findings: &mut Vec<Finding>,
) -> Result<Vec<DescriptionEntry>, Finding> {
    let (object_worksheets, entity_worksheets): (Vec<_>, Vec<_>) =
        worksheets.iter().partition(|worksheet| worksheet.entity == OBJECT);

    let mut entities = Entities::default();
    for worksheet in entity_worksheets {
        for row in &worksheet.rows {
            entities.add(worksheet.entity, worksheet.cells(row));
        }
    }

    let mut entries = Vec::new();
    for worksheet in &object_worksheets {
        // CONTENTdm's compound objects are told by comparing whole records.
        let is_brief = reader.is_brief && !names_compound_file(worksheet);
        entries.par_extend(worksheet.rows.par_iter().map(|row| {
            let entry = build_entry(worksheet, row, profile, &entities);
            if is_brief { make_brief(entry) } else { entry }
        }));
    }

    hierarchy::link(&mut entries)?;
    if !reader.is_lenient {
        check_vague_marks(&entries)?;
    }

    report_missing_fields(&object_worksheets, &mut entries, profile, findings);
    if !profile.entities.is_empty() {
        drop_repeated_findings(&mut entries);
    }
    report_stranded_rows(&entities, profile, findings);
    Ok(entries)
}

/// Builds the entry for a row, and marks it if the row is commented out.
fn build_entry(
    worksheet: &Worksheet<'_>,
    row: &Row,
    profile: &Profile,
    entities: &Entities<'_>,
) -> DescriptionEntry {
    let mut entry =
        row::build(profile, entities, &worksheet.cells(row), worksheet.row_location(row.number));

    if worksheet.commented_rows.binary_search(&row.number).is_ok() {
        let column = worksheet.columns[0].header.clone();
        entry.outranked_mark = entry.mark.replace(Mark { kind: MarkKind::Comment, column });
    }
    entry
}

/// Returns whether any cell names the file of a CONTENTdm compound object.
fn names_compound_file(worksheet: &Worksheet<'_>) -> bool {
    worksheet.rows.iter().flat_map(|row| &row.cells).any(|cell| hierarchy::is_compound_file(cell))
}

/// Cuts an entry's records down to what discovery needs: the titles and the limits on access.
fn make_brief(mut entry: DescriptionEntry) -> DescriptionEntry {
    let kept = entry
        .record
        .take_children(|child| child.name.local == "titleInfo" || access::is_limit(child));
    entry.record.nodes = kept.into_iter().map(Node::Element).collect();
    entry.record.nodes.shrink_to_fit();
    entry.staff_record.nodes = Vec::new();
    entry
}

/// Stops a sheet in which a vague column such as `Restricted` holds back a whole object. It could
/// mean private, view-only or an embargo.
fn check_vague_marks(entries: &[DescriptionEntry]) -> Result<(), Finding> {
    for entry in entries {
        let Some(Mark { kind: MarkKind::Restrict, column }) = &entry.mark else { continue };

        if entry.parent.is_none() || entry.is_object_among(entries) {
            let location = entry.location.clone().column(column);
            let message =
                "The column may be meant as \"Access\", which says who may see an object.";
            let fix = "To close these rows, rename the column to \"Access\" and write private, \
                       or to \"Hide\" and write yes. \
                       If it is only a note, rename it to \"Staff note\".";
            return Err(Finding::error(Code::SheetAmbiguous, location, message).with_fix(fix));
        }
    }

    Ok(())
}

/// Reports the required and recommended fields that objects lack. Parts, collections and rows that
/// are commented out need none.
///
/// `entries` has one entry for each row of `worksheets`, in the same order.
fn report_missing_fields(
    worksheets: &[&Worksheet<'_>],
    entries: &mut [DescriptionEntry],
    profile: &Profile,
    findings: &mut Vec<Finding>,
) {
    let are_objects: Vec<bool> =
        entries.iter().map(|entry| entry.is_object_among(entries) && !entry.is_comment()).collect();
    let mut remaining = entries.iter_mut().zip(are_objects);

    for worksheet in worksheets {
        let mut objects: Vec<&mut DescriptionEntry> = remaining
            .by_ref()
            .take(worksheet.rows.len())
            .filter(|(_, is_object)| *is_object)
            .map(|(entry, _)| entry)
            .collect();

        for (index, field) in profile.declared_fields().enumerate() {
            if field.obligation == Obligation::Optional {
                continue;
            }

            let lacking = objects.iter_mut().filter(|entry| entry.missing_fields.contains(&index));
            let lacking = lacking.map(|entry| &mut **entry).collect();
            report_missing_field(worksheet, field, lacking, profile, findings);
        }
    }
}

/// Reports that the entries in `lacking` have no value for `field`.
///
/// An empty cell of a required field is reported in each row. A required field with no column, and
/// a recommended field, are reported once for the worksheet.
fn report_missing_field(
    worksheet: &Worksheet<'_>,
    field: &Field,
    lacking: Vec<&mut DescriptionEntry>,
    profile: &Profile,
    findings: &mut Vec<Finding>,
) {
    let Some(first_entry) = lacking.first() else { return };
    let first_location = first_entry.location.clone();
    let rows = count(lacking.len(), "row");

    if field.obligation != Obligation::Required {
        let location = first_location.column(field.shown_label());
        let message = format!("{} is recommended, and is empty in {rows}.", field.shown_label());
        findings.push(Finding::notice(Code::FieldRecommended, location, message));
        return;
    }

    let column = worksheet.columns.iter().find(|column| {
        column.entity == OBJECT && column.field.is_some_and(|other| std::ptr::eq(other, field))
    });
    if let Some(column) = column {
        for entry in lacking {
            let location = entry.location.clone().column(&column.header);
            entry.findings.push(audit::missing_field(field, profile, location));
        }
        return;
    }

    // In a profile with entities, a header also says which entity the field is for.
    let header = match field.headers.first() {
        Some(header) if !profile.entities.is_empty() => header,
        _ => &field.label,
    };
    let finding = audit::missing_field(field, profile, first_location.column(header));
    let message =
        format!("{} The sheet has no column for it, which concerns {rows}.", finding.message);
    findings.push(Finding { message, ..finding });
}

/// Keeps only the first of each warning or notice. A row about an entity is read anew by each
/// object that uses it, and so repeats its findings.
fn drop_repeated_findings(entries: &mut [DescriptionEntry]) {
    let mut reported = HashSet::new();
    for entry in entries {
        entry.findings.retain(|finding| {
            finding.is_error()
                || reported.insert((finding.location.to_string(), finding.message.clone()))
        });
    }
}

/// Warns of the rows about entities that cannot be named, and of those that no object uses.
fn report_stranded_rows(entities: &Entities<'_>, profile: &Profile, findings: &mut Vec<Finding>) {
    for cell in entities.namesakes() {
        let message = format!(
            "An earlier row is called \"{}\" too, and is the one that the name means.",
            cell.text
        );
        let finding = Finding::warning(Code::ValueDuplicate, cell.location(), message);
        findings
            .push(finding.with_fix("Give the worksheet a column ID, and name its rows by that."));
    }

    for cell in entities.unused() {
        let message = "No object names this row, so it is in no record.";
        let fix = format!(
            "Name it in an object's row, or name the object here in a column \"{}\".",
            profile.entities[OBJECT].name
        );
        findings.push(Finding::warning(Code::RowUnused, cell.location(), message).with_fix(fix));
    }
}
