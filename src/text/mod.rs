//! Plain text: decoding files as people save them, splitting text into words, and wording numbers.

mod encoding;
pub mod toml;
mod words;

pub use encoding::{decode, decode_file, read_bounded};
pub use words::Words;

/// Whether a cell needs an apostrophe before it, so that a spreadsheet does not run it as a
/// formula.
///
/// A cell that has the apostrophe already needs another, so that taking one off always gives the
/// original text back.
pub fn is_like_formula(cell: &str) -> bool {
    cell.trim_start_matches('\'')
        .trim_start()
        .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Whether a text is written from right to left, which is so if its first letter is Hebrew or
/// Arabic.
pub fn is_right_to_left(text: &str) -> bool {
    let first_letter = text.chars().find(|character| character.is_alphabetic());

    matches!(
        first_letter,
        Some('\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}')
    )
}
