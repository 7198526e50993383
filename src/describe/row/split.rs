//! Splits the text of a cell that holds several values.

use crate::describe::profile::{Field, Kind, Use};
use crate::describe::values::is_web_url;
use crate::describe::values::language::Language;

/// What Samvera and Omeka put between values. No text has these by chance, so they split the cell
/// of any field.
const EXPORT_SEPARATORS: [&str; 2] = ["|~|", "^^"];

/// The character references whose closing semicolon is not a separator.
const CHARACTER_REFERENCES: [&str; 4] = ["&amp", "&lt", "&gt", "&quot"];

/// Splits a cell of `field` into trimmed pieces.
///
/// Empty pieces stay, since positions matter: the second role belongs to the second name.
pub fn split_cell<'a>(text: &'a str, field: &Field) -> Vec<&'a str> {
    // The search for a single character is the faster, and rules out most cells.
    let export_separator = EXPORT_SEPARATORS
        .into_iter()
        .find(|separator| text.contains(&separator[1..2]) && text.contains(separator));
    if let Some(separator) = export_separator {
        return text.split(separator).map(str::trim).collect();
    }

    let is_address_list =
        field.uses.contains(&Use::File) && text.split(',').all(|piece| is_web_url(piece.trim()));
    if is_address_list {
        return text.split(',').map(str::trim).collect();
    }

    let is_language = field.kind == Kind::Language;
    let may_have_several =
        text.contains(|next| field.split.contains(next) || (next == ',' && is_language));
    if !may_have_several {
        return vec![text];
    }

    let pieces = split_at_field_separators(text, field);
    if is_language { pieces.into_iter().flat_map(split_language_list).collect() } else { pieces }
}

/// Splits `text` at the separators that the profile gives the field, except inside brackets.
fn split_at_field_separators<'a>(text: &'a str, field: &Field) -> Vec<&'a str> {
    // A semicolon can be part of a file's name, as in "a;b.tif".
    let is_one_file_name = field.uses.contains(&Use::File)
        && !text.contains("; ")
        && !text.split(';').all(|name| name.contains('.'));
    let has_balanced_brackets =
        text.matches(['(', '[']).count() == text.matches([')', ']']).count();

    let mut pieces = Vec::new();
    let mut piece_start = 0;
    let mut bracket_depth = 0_i32;
    for (offset, character) in text.char_indices() {
        match character {
            '(' | '[' if has_balanced_brackets => bracket_depth += 1,
            ')' | ']' if has_balanced_brackets => bracket_depth -= 1,
            ';' if is_one_file_name || ends_in_character_reference(&text[..offset]) => {}
            _ if bracket_depth <= 0 && field.split.contains(character) => {
                pieces.push(text[piece_start..offset].trim());
                piece_start = offset + character.len_utf8();
            }
            _ => {}
        }
    }

    pieces.push(text[piece_start..].trim());
    pieces
}

/// Returns whether a semicolon after `text` would close a reference such as `&amp;`.
fn ends_in_character_reference(text: &str) -> bool {
    CHARACTER_REFERENCES.iter().any(|reference| text.ends_with(reference))
}

/// Splits a list such as `English, French` at its commas. The name of one language, such as `Greek,
/// Modern`, stays whole.
fn split_language_list(text: &str) -> impl Iterator<Item = &str> {
    let is_list = text.contains(',')
        && Language::parse(text).is_none()
        && text.split(',').all(|name| Language::parse(name).is_some());

    // No cell holds a NUL, so splitting at that gives the whole text.
    let separator = if is_list { ',' } else { '\0' };
    text.split(separator).map(str::trim)
}
