//! Reads the values in a row's cells, and finds the field that each belongs to.

use std::borrow::Cow;
use std::collections::HashSet;

use super::split::split_cell;
use super::{Cell, field_index};
use crate::describe::profile::{Field, Kind, Placeholders, Profile, Use, conventions};
use crate::describe::values::resource_type::ResourceType;
use crate::describe::values::{date, is_coordinates, is_placeholder, is_web_url, media_type};
use crate::describe::{DescriptionEntry, audit, mods};
use crate::finding::{Code, Finding};
use crate::object::Element;
use crate::wording::nearest;

/// How often a value may be passed on to a field's `otherwise`. A profile could make a loop of
/// them.
const MAX_FALLBACKS: usize = 3;

/// How many terms of a vocabulary a finding lists.
const MAX_TERMS_LISTED: usize = 20;

/// One value from a cell, which may hold several.
pub struct Value<'a> {
    /// The cell that the value is in.
    pub cell: Cell<'a>,
    /// The field that takes the value. It need not be the field of the cell's column.
    pub field: &'a Field,
    /// The label to show the value under.
    pub label: &'a str,
    /// The value, spelt as its vocabulary spells it and without an exporter's additions.
    pub text: Cow<'a, str>,
    /// The value's index in a cell of several values. `None` if it is alone there.
    pub position: Option<usize>,
    /// Whether it only stands in for a real value, as "unknown" does. Only staff see such a value.
    pub is_placeholder: bool,
}

impl Value<'_> {
    /// Returns whether this value meets a profile's condition, such as one in `when`.
    pub fn meets(&self, condition: &str) -> bool {
        audit::meets(condition, &self.field.label, &self.text)
    }
}

/// Returns the values in `cells`, from left to right but with the best identifier before the other
/// identifiers.
///
/// Findings go to the entry. A cell of an unknown column goes straight to its staff record.
pub fn read<'a: 'c, 'c>(
    profile: &'a Profile,
    cells: impl Iterator<Item = &'c Cell<'a>>,
    entry: &mut DescriptionEntry,
) -> Vec<Value<'a>> {
    let mut values = Vec::new();
    let mut seen_values = HashSet::new();
    let mut filled_slots = Vec::new();

    for cell in cells {
        let Some(column_field) = cell.column.field else {
            entry.staff_record.push(staff_note(&cell.column.header, cell.text));
            continue;
        };

        let pieces = split_cell(cell.text, column_field);
        for (position, piece) in pieces.iter().enumerate().filter(|(_, piece)| !piece.is_empty()) {
            let piece = unwrap_link(piece);
            let mut field = field_for_kind(profile, column_field, piece);

            // Values count as repeated only within one field and under one label.
            let slot = (std::ptr::from_ref(field), &cell.column.label);
            // A joining value may repeat: two names can have the same role.
            let is_duplicate = field.joins.is_empty() && !seen_values.insert((slot, piece));
            if is_duplicate {
                continue;
            }
            if filled_slots.contains(&slot) {
                field = field_for_further_value(profile, field, cell, piece, &mut entry.findings);
            } else {
                filled_slots.push(slot);
            }

            let names_entity = !profile.entities.is_empty() && cell.column.header.contains(':');
            let keeps_column_label = std::ptr::eq(field, column_field) || names_entity;
            let is_placeholder = check_placeholder(field, cell, piece, &mut entry.findings);
            let text = check_vocabulary(field, cell, piece, &mut entry.findings);
            values.push(Value {
                cell: *cell,
                field,
                label: if keeps_column_label { &cell.column.label } else { field.shown_label() },
                text: clean_heading(field, text, &cell.column.header),
                position: if pieces.len() > 1 { Some(position) } else { None },
                is_placeholder,
            });
        }
    }

    drop_broader_image_type(&mut values);
    move_best_identifier_first(profile, &mut values);
    values
}

/// Returns a note for the staff record, labelled with a column's header.
pub fn staff_note(header: &str, text: &str) -> Element {
    mods::element("note").with("displayLabel", header).with_text(text)
}

/// Returns the field that takes `text`: `field` itself if the text is of its kind, and otherwise
/// the one that it passes such values to.
fn field_for_kind<'a>(profile: &'a Profile, mut field: &'a Field, text: &str) -> &'a Field {
    for _ in 0..MAX_FALLBACKS {
        let Some(label) = &field.otherwise else { break };
        if is_of_kind(field.kind, text) {
            break;
        }
        let Some(fallback) = profile.field(label, field) else { break };
        field = fallback;
    }
    field
}

/// Returns the field that takes `text` when `field` has a value already. That is its overflow field
/// or else the field itself, with a warning if it may not repeat.
fn field_for_further_value<'a>(
    profile: &'a Profile,
    field: &'a Field,
    cell: &Cell<'_>,
    text: &str,
    findings: &mut Vec<Finding>,
) -> &'a Field {
    if let Some(overflow) = field.overflow.as_ref().and_then(|label| profile.field(label, field)) {
        return overflow;
    }

    if field.repeatable == Some(false) {
        let message = format!(
            "{} takes one value, and \"{text}\" is a further one. All are kept.",
            field.label
        );
        let finding = Finding::warning(Code::ValueRepeated, cell.location(), message);
        findings.push(finding.with_fix("Leave one."));
    }
    field
}

/// Returns whether `text` is a placeholder that must not be published, and adds any warnings about
/// that.
///
/// Words such as "unknown" are placeholders, and so is the number that Drupal exports in place of a
/// term's name.
fn check_placeholder(
    field: &Field,
    cell: &Cell<'_>,
    text: &str,
    findings: &mut Vec<Finding>,
) -> bool {
    let is_term_number = conventions::is_drupal_header(&cell.column.header)
        && is_heading(field)
        && text.bytes().all(|byte| byte.is_ascii_digit())
        && !field.numeric;
    if is_term_number {
        let message = format!("\"{text}\" is Drupal's number for a term, and is not published.");
        let finding = Finding::warning(Code::ValuePlaceholder, cell.location(), message);
        findings.push(finding.with_fix("Export the terms by name."));
    }

    let is_unpublished =
        is_term_number || (field.placeholders != Placeholders::Keep && is_placeholder(text));
    if is_unpublished && field.placeholders == Placeholders::Refuse {
        let message = format!("\"{text}\" only says that nothing is known, and is not published.");
        let finding = Finding::warning(Code::ValuePlaceholder, cell.location(), message);
        findings.push(finding.with_fix("Leave the cell empty, or give an estimate."));
    }
    is_unpublished
}

/// Returns `text` as the field's vocabulary spells it. Text that is not in the vocabulary is
/// reported, and is returned as it was typed.
fn check_vocabulary<'a>(
    field: &'a Field,
    cell: &Cell<'_>,
    text: &'a str,
    findings: &mut Vec<Finding>,
) -> &'a str {
    if field.vocabulary.is_empty() && field.terms.is_empty() {
        return text;
    }
    if let Some(term) = field.term(text) {
        return term;
    }

    let terms = field.vocabulary.iter().chain(field.terms.keys()).map(String::as_str);
    let fix = match nearest(text, terms.clone()) {
        Some(term) => format!("Did you mean \"{term}\"?"),
        None => {
            format!("Use one of: {}.", terms.take(MAX_TERMS_LISTED).collect::<Vec<_>>().join(", "))
        }
    };

    let message = format!("\"{text}\" is not in the vocabulary of {}.", field.label);
    let finding = if field.access.is_empty() {
        Finding::warning(Code::ValueUnlisted, cell.location(), message)
    } else {
        // A level of rights that is not understood must not open the object.
        Finding::error(Code::AccessUnknown, cell.location(), message)
    };
    findings.push(finding.with_fix(fix));
    text
}

/// Drops the type "Image" if a narrower one is given too. `Image; StillImage` is one type, said
/// twice.
fn drop_broader_image_type(values: &mut Vec<Value<'_>>) {
    if values.iter().any(|value| matches!(dcmi_type(value), Some("StillImage" | "MovingImage"))) {
        values.retain(|value| {
            dcmi_type(value) != Some("Image") || !value.text.eq_ignore_ascii_case("image")
        });
    }
}

/// Returns the DCMI type that a value names, if its field is one for types.
fn dcmi_type(value: &Value<'_>) -> Option<&'static str> {
    if value.field.kind != Kind::Type {
        return None;
    }
    Some(ResourceType::parse(&value.text)?.dcmi)
}

/// Moves the best identifier in front of the other identifiers. The best is the one whose field
/// comes first in the profile.
fn move_best_identifier_first(profile: &Profile, values: &mut [Value<'_>]) {
    let mut identifiers = values
        .iter()
        .enumerate()
        .filter(|(_, value)| value.field.uses.contains(&Use::Id))
        .peekable();
    let Some(&(first, _)) = identifiers.peek() else { return };

    if let Some((best, _)) = identifiers.min_by_key(|(_, value)| field_index(profile, value.field))
    {
        values[first..=best].rotate_right(1);
    }
}

/// Returns whether `text` is the kind of value that a field is meant for.
fn is_of_kind(kind: Kind, text: &str) -> bool {
    match kind {
        Kind::Plain => !(text.contains("</") || text.contains("/>")),
        Kind::Identifier | Kind::PlainIdentifier => !is_web_url(text),
        Kind::Url => is_web_url(text),
        Kind::Date => date::parse(text, None).is_some(),
        Kind::ExactDate => {
            date::parse(text, None).is_some_and(|date| !date.edtf.contains(['X', '/', '[', '{']))
        }
        Kind::Type => ResourceType::parse(text).is_some(),
        Kind::MediaType => media_type::parse(text).is_some(),
        Kind::Holder => !text.eq_ignore_ascii_case("public domain"),
        Kind::Place => !is_coordinates(text),
        _ => true,
    }
}

/// Returns whether the field holds headings: subjects, names or places.
fn is_heading(field: &Field) -> bool {
    matches!(field.kind, Kind::Heading | Kind::Name | Kind::Place)
}

/// Returns the address from an HTML link that shows only an address, as Omeka exports them. Any
/// other text is returned as it is.
fn unwrap_link(text: &str) -> &str {
    if let Some(link) = text.strip_prefix("<a ").and_then(|rest| rest.strip_suffix("</a>"))
        && let Some((_, shown)) = link.split_once('>')
        && is_web_url(shown.trim())
    {
        return shown.trim();
    }
    text
}

/// Returns a heading without Drupal's vocabulary before it or MARC's subfield marks inside it. The
/// value of any other field is returned as it is.
fn clean_heading<'a>(field: &Field, text: &'a str, header: &str) -> Cow<'a, str> {
    if !is_heading(field) {
        return text.into();
    }

    let text = strip_drupal_vocabulary(text, header);
    if text.contains(" $") { join_subfields(text).into() } else { text.into() }
}

/// Turns `geo_location:Kyoto` into `Kyoto`, in a column of Drupal's. The prefix `relators:` stays,
/// since it leads to a role.
fn strip_drupal_vocabulary<'a>(text: &'a str, header: &str) -> &'a str {
    let Some((prefix, term)) = text.split_once(':') else { return text };

    let is_vocabulary = conventions::is_drupal_header(header)
        && prefix != "relators"
        && prefix.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_')
        && !term.starts_with("//");
    if is_vocabulary { term.trim() } else { text }
}

/// Replaces MARC's subfield marks: `Theater $z Japan` becomes `Theater -- Japan`.
fn join_subfields(text: &str) -> String {
    let mut pieces = text.split(" $");
    let mut heading = pieces.next().unwrap_or_default().to_owned();

    for piece in pieces {
        let (separator, subfield) = match piece.as_bytes() {
            // These four are subdivisions of the heading.
            [b'v' | b'x' | b'y' | b'z', b' ', ..] => (" -- ", &piece[2..]),
            [b'a'..=b'z', b' ', ..] => (" ", &piece[2..]),
            // It is a real dollar sign.
            _ => (" $", piece),
        };
        heading.push_str(separator);
        heading.push_str(subfield);
    }
    heading
}
