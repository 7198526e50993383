//! Reads TOML files, and words their mistakes for people who are not programmers.

use std::path::Path;

use serde::de::DeserializeOwned;

use crate::finding::{Code, Finding, Location, nearest};
use crate::text;

const MAX_BYTES: u64 = 4 << 20;

pub fn read_toml<T: DeserializeOwned>(path: &Path) -> Result<T, Finding> {
    parse_toml(&read_text(path)?, path)
}

pub fn read_text(path: &Path) -> Result<String, Finding> {
    Ok(text::decode_file(&text::read_bounded(path, MAX_BYTES)?, None, path)?.text.into_owned())
}

/// `file` is only named in the finding.
pub fn parse_toml<T: DeserializeOwned>(text: &str, file: &Path) -> Result<T, Finding> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let text = text.trim_end_matches(['\x1a', '\0']);
    toml::from_str(text).map_err(|error| {
        let place = error.span().map_or_else(|| file.into(), |span| Location::in_text(file, text, span.start));
        // Serde names the unknown word and then the known ones, each in backticks.
        let mut words = error.message().split('`').skip(1).step_by(2);
        let (message, fix) = match words.next().filter(|_| error.message().starts_with("unknown ")) {
            Some(typed) => (
                format!("\"{typed}\" is not known here."),
                match nearest(typed, words.clone()) {
                    Some(known) => format!("Did you mean \"{known}\"?"),
                    None => format!("Use one of: {}.", words.collect::<Vec<_>>().join(", ")),
                },
            ),
            None if has_no_break_space(text, place.row) => (
                "The line has a no-break space, as text has that was copied from a web page.".to_owned(),
                "Type its spaces again.".to_owned(),
            ),
            None if error.message().starts_with('"') => (format!("{}.", error.message()), "Correct the value.".to_owned()),
            None => (
                format!("The line cannot be read: {}.", error.message().trim().replace('\n', ", ")),
                "Write each setting as name = \"value\", with straight quotes, and a path with / between its folders.".to_owned(),
            ),
        };
        Finding::error(Code::SettingsInvalid, place, message).with_fix(fix)
    })
}

/// `line` counts from 1.
fn has_no_break_space(text: &str, line: Option<usize>) -> bool {
    let line = line.and_then(|number| text.lines().nth(number.checked_sub(1)?));

    line.is_some_and(|line| line.contains('\u{a0}'))
}
