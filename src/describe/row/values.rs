//! Splits cells into values, and finds the field that each belongs to.

use std::borrow::Cow;
use std::collections::HashSet;

use super::Cell;
use crate::describe::profile::{Field, Kind, Placeholders, Profile, Use, conventions};
use crate::describe::values::language::Language;
use crate::describe::values::resource_type::ResourceType;
use crate::describe::values::{date, is_coordinates, is_placeholder, is_web_address, media_type};
use crate::describe::{Entry, mods};
use crate::finding::{Code, Finding};
use crate::object::Element;
use crate::wording::nearest;

/// What Samvera and Omeka put between values. No text has them by chance.
const SURE_SEPARATORS: [&str; 2] = ["|~|", "^^"];

pub struct Value<'a> {
    pub cell: Cell<'a>,
    pub field: &'a Field,
    pub label: &'a str,
    pub text: Cow<'a, str>,
    /// Its place in a cell of several values.
    pub position: Option<usize>,
    /// A placeholder, which only staff see.
    pub is_withheld: bool,
}

/// A cell of an unknown column goes straight to the entry's staff-only record.
pub fn read<'a: 'c, 'c>(
    profile: &'a Profile,
    cells: impl Iterator<Item = &'c Cell<'a>>,
    entry: &mut Entry,
) -> Vec<Value<'a>> {
    let (mut values, mut seen, mut filled) = (Vec::<Value<'a>>::new(), HashSet::new(), Vec::new());
    for cell in cells {
        let Some(first) = cell.column.field else {
            entry.staff.push(staff_note(&cell.column.header, cell.text));
            continue;
        };
        let pieces = split(cell.text, first);
        for (position, piece) in pieces.iter().enumerate().filter(|(_, piece)| !piece.is_empty()) {
            let piece = unlinked(piece);
            let next = |field: &&'a Field| {
                field
                    .otherwise
                    .as_ref()
                    .filter(|_| !is_of_kind(field.kind, piece))
                    .and_then(|label| profile.field(label, field))
            };
            let mut field =
                std::iter::successors(Some(first), next).take(4).last().unwrap_or(first);
            if field.joins.is_empty()
                && !seen.insert((std::ptr::from_ref(field), &cell.column.label, piece))
            {
                continue;
            }
            if filled.contains(&(std::ptr::from_ref(field), &cell.column.label)) {
                match field.overflow.as_ref().and_then(|label| profile.field(label, field)) {
                    Some(other) => field = other,
                    None if field.repeatable == Some(false) => {
                        let message = format!(
                            "{} takes one value, and \"{piece}\" is a further one. All are kept.",
                            field.label
                        );
                        entry.findings.push(
                            Finding::warning(Code::ValueRepeated, cell.place(), message)
                                .with_fix("Leave one."),
                        );
                    }
                    None => {}
                }
            } else {
                filled.push((std::ptr::from_ref(field), &cell.column.label));
            }
            let label = if std::ptr::eq(field, first)
                || cell.column.header.contains(':') && !profile.entities.is_empty()
            {
                &cell.column.label
            } else {
                field.shown_label()
            };
            let is_term_number = conventions::is_drupal_header(&cell.column.header)
                && matches!(field.kind, Kind::Heading | Kind::Name | Kind::Place)
                && piece.bytes().all(|byte| byte.is_ascii_digit())
                && !field.numeric;
            if is_term_number {
                let finding = Finding::warning(
                    Code::ValuePlaceholder,
                    cell.place(),
                    format!("\"{piece}\" is Drupal's number for a term, and is not published."),
                );
                entry.findings.push(finding.with_fix("Export the terms by name."));
            }
            let is_withheld = is_term_number
                || (field.placeholders != Placeholders::Keep && is_placeholder(piece));
            if is_withheld && field.placeholders == Placeholders::Refuse {
                let message =
                    format!("\"{piece}\" only says that nothing is known, and is not published.");
                entry.findings.push(
                    Finding::warning(Code::ValuePlaceholder, cell.place(), message)
                        .with_fix("Leave the cell empty, or give an estimate."),
                );
            }
            let text = listed(field, piece)
                .map_err(|finding| entry.findings.push(finding(cell)))
                .unwrap_or(piece);
            values.push(Value {
                cell: *cell,
                field,
                label,
                text: plain(field, text, &cell.column.header),
                position: (pieces.len() > 1).then_some(position),
                is_withheld,
            });
        }
    }
    // "Image; StillImage" is one type, said broadly and narrowly.
    let dcmi = |value: &Value<'_>| {
        (value.field.kind == Kind::Type)
            .then(|| ResourceType::parse(&value.text))
            .flatten()
            .map(|kind| kind.dcmi)
    };
    if values.iter().any(|value| matches!(dcmi(value), Some("StillImage" | "MovingImage"))) {
        values.retain(|value| {
            dcmi(value) != Some("Image") || !value.text.eq_ignore_ascii_case("image")
        });
    }
    // The profile's order says which identifier is best.
    let ids: Vec<usize> =
        (0..values.len()).filter(|index| values[*index].field.uses.contains(&Use::Id)).collect();
    if let Some(best) = ids.iter().min_by_key(|index| std::ptr::from_ref(values[**index].field)) {
        values[ids[0]..=*best].rotate_right(1);
    }
    values
}

pub fn staff_note(header: &str, text: &str) -> Element {
    mods::element("note").with("displayLabel", header).with_text(text)
}

/// The value as the field's vocabulary spells it.
fn listed<'a>(field: &'a Field, value: &'a str) -> Result<&'a str, impl Fn(&Cell<'_>) -> Finding> {
    if field.vocabulary.is_empty() && field.terms.is_empty() {
        return Ok(value);
    }
    field.term(value).ok_or(move |cell: &Cell<'_>| {
        let terms = || field.vocabulary.iter().chain(field.terms.keys()).map(String::as_str);
        let fix = nearest(value, terms()).map_or_else(
            || format!("Use one of: {}.", terms().take(20).collect::<Vec<_>>().join(", ")),
            |term| format!("Did you mean \"{term}\"?"),
        );
        let message = format!("\"{value}\" is not in the vocabulary of {}.", field.label);
        // A level of rights that is not understood must not open the object.
        if field.access.is_empty() {
            Finding::warning(Code::ValueUnlisted, cell.place(), message)
        } else {
            Finding::error(Code::AccessUnknown, cell.place(), message)
        }
        .with_fix(fix)
    })
}

fn is_of_kind(kind: Kind, text: &str) -> bool {
    match kind {
        Kind::Plain => !(text.contains("</") || text.contains("/>")),
        Kind::Identifier | Kind::PlainIdentifier => !is_web_address(text),
        Kind::Url => is_web_address(text),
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

/// Empty pieces stay, since the second role belongs to the second name.
fn split<'a>(text: &'a str, field: &Field) -> Vec<&'a str> {
    let is_addresses = field.uses.contains(&Use::File)
        && text.split(',').all(|piece| is_web_address(piece.trim()));
    let sure = SURE_SEPARATORS
        .into_iter()
        .find(|separator| text.contains(&separator[1..2]) && text.contains(separator));
    if let Some(separator) = sure.or(is_addresses.then_some(",")) {
        return text.split(separator).map(str::trim).collect();
    }
    if !text.contains(|next| {
        field.split.contains(next) || (next == ',' && field.kind == Kind::Language)
    }) {
        return vec![text];
    }
    // A semicolon can be part of a file's name.
    let is_name = field.uses.contains(&Use::File)
        && !text.contains("; ")
        && !text.split(';').all(|name| name.contains('.'));
    let is_balanced = text.matches(['(', '[']).count() == text.matches([')', ']']).count();
    let (mut pieces, mut start, mut depth) = (Vec::new(), 0, 0_i32);
    for (at, character) in text.char_indices().filter(|_| !field.split.is_empty()) {
        match character {
            '(' | '[' if is_balanced => depth += 1,
            ')' | ']' if is_balanced => depth -= 1,
            ';' if is_name
                || ["&amp", "&lt", "&gt", "&quot"]
                    .iter()
                    .any(|entity| text[..at].ends_with(entity)) => {}
            _ if depth <= 0 && field.split.contains(character) => pieces
                .push(text[std::mem::replace(&mut start, at + character.len_utf8())..at].trim()),
            _ => {}
        }
    }
    pieces.push(text[start..].trim());
    if field.kind == Kind::Language {
        let is_list = |piece: &&str| {
            piece.contains(',')
                && Language::parse(piece).is_none()
                && piece.split(',').all(|name| Language::parse(name).is_some())
        };
        return pieces
            .into_iter()
            .flat_map(|piece| piece.split(if is_list(&piece) { ',' } else { '\0' }).map(str::trim))
            .collect();
    }
    pieces
}

/// The address in a value that is only a link showing that address, as Omeka exports them.
fn unlinked(text: &str) -> &str {
    let shown =
        text.strip_prefix("<a ").and_then(|rest| rest.strip_suffix("</a>")?.split_once('>'));
    shown.map(|(_, shown)| shown.trim()).filter(|shown| is_web_address(shown)).unwrap_or(text)
}

/// Without an exporter's vocabulary before it, or MARC's subfield marks inside.
fn plain<'a>(field: &Field, text: &'a str, header: &str) -> Cow<'a, str> {
    if !matches!(field.kind, Kind::Heading | Kind::Place | Kind::Name) {
        return text.into();
    }
    let is_vocabulary = |word: &str| {
        conventions::is_drupal_header(header)
            && word != "relators"
            && word.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_')
    };
    let text = text
        .split_once(':')
        .filter(|(word, rest)| is_vocabulary(word) && !rest.starts_with("//"))
        .map_or(text, |(_, rest)| rest.trim());
    if !text.contains(" $") {
        return text.into();
    }
    let mut pieces = text.split(" $");
    let first = pieces.next().unwrap_or_default().to_owned();
    let joined = pieces.fold(first, |all, piece| match piece.as_bytes() {
        [b'v' | b'x' | b'y' | b'z', b' ', ..] => format!("{all} -- {}", &piece[2..]),
        [b'a'..=b'z', b' ', ..] => format!("{all} {}", &piece[2..]),
        _ => format!("{all} ${piece}"),
    });
    joined.into()
}
