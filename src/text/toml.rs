//! Reads TOML files, and words their mistakes for people who are not programmers.

use std::path::Path;

use serde::de::DeserializeOwned;

use crate::finding::{Code, Finding, Location};
use crate::text;
use crate::wording::nearest;

/// The size of the largest TOML file that is read.
const MAX_BYTES: u64 = 4 << 20;

/// Reads and parses a TOML file.
pub fn read_toml<T: DeserializeOwned>(path: &Path) -> Result<T, Finding> {
    parse_toml(&read_text(path)?, path)
}

/// Reads the text of a TOML file, in whatever encoding it was saved.
pub fn read_text(path: &Path) -> Result<String, Finding> {
    let bytes = text::read_bounded(path, MAX_BYTES)?;

    Ok(text::decode_file(&bytes, None, path)?.text.into_owned())
}

/// Parses TOML text with any kind of line ends. `file` is only named in the finding.
pub fn parse_toml<T: DeserializeOwned>(text: &str, file: &Path) -> Result<T, Finding> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");

    // Old editors end a file with Ctrl-Z, or pad it with zeros.
    let text = text.trim_end_matches(['\x1a', '\0']);

    toml::from_str(text).map_err(|error| explain(&error, text, file))
}

/// Turns the parser's error into a finding that says what to do.
fn explain(error: &toml::de::Error, text: &str, file: &Path) -> Finding {
    let location = match error.span() {
        Some(span) => Location::in_text(file, text, span.start),
        None => file.into(),
    };
    let line_number = location.row;
    let cause = error.message();
    let invalid = |message: String| Finding::error(Code::SettingsInvalid, location, message);

    // Serde names the unknown word and then the known ones, each in backticks.
    let quoted_words: Vec<&str> = cause.split('`').skip(1).step_by(2).collect();
    if cause.starts_with("unknown ")
        && let [typed, known @ ..] = &quoted_words[..]
    {
        let fix = match nearest(typed, known.iter().copied()) {
            Some(meant) => format!("Did you mean \"{meant}\"?"),
            None => format!("Use one of: {}.", known.join(", ")),
        };
        return invalid(format!("\"{typed}\" is not known here.")).with_fix(fix);
    }

    if has_no_break_space(text, line_number) {
        let message = "The line has a no-break space, as text has that was copied from a web page.";
        return invalid(message.to_owned()).with_fix("Type its spaces again.");
    }

    // Recto's own parsers of values start their messages with the value in quotation marks.
    if cause.starts_with('"') {
        return invalid(format!("{cause}.")).with_fix("Correct the value.");
    }

    invalid(format!("The line cannot be read: {}.", cause.trim().replace('\n', ", "))).with_fix(
        "Write each setting as name = \"value\", with straight quotes, and a path with / \
         between its folders.",
    )
}

/// Whether a line of the text, counted from 1, has a no-break space.
fn has_no_break_space(text: &str, line: Option<usize>) -> bool {
    let line = line.and_then(|number| text.lines().nth(number.checked_sub(1)?));

    line.is_some_and(|line| line.contains('\u{a0}'))
}
