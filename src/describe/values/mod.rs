//! Parsers that turn values as people type them into their standard forms.
//!
//! Each kind of value has a module. The small tests that many kinds share are here.

pub mod access;
pub mod clock;
pub mod coordinates;
pub mod date;
pub mod display;
pub mod language;
pub mod media_type;
pub mod relator;
pub mod resource_type;
pub mod rights;

/// The words that cataloguers write where they have no value, as [`folded`] gives them.
const PLACEHOLDERS: [&str; 20] = [
    "",
    "unknown",
    "unkown",
    "unk",
    "nd",
    "na",
    "sn",
    "sd",
    "sl",
    "none",
    "undated",
    "nodate",
    "notdated",
    "unidentified",
    "notknown",
    "notavailable",
    "dateunknown",
    "unknowndate",
    "tbd",
    "publishernotidentified",
];

/// The length in bytes from which a text is never taken for a placeholder.
const PLACEHOLDER_LENGTH_LIMIT: usize = 30;

/// Returns only the letters and digits of `text`, in lower case, so that different spellings of a
/// term compare equal. "Still Image" and "still-image" both give "stillimage".
pub fn folded(text: &str) -> String {
    text.chars()
        .filter(|character| character.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// Reads a yes or a no as sheets write them, such as "Y", "false" or "1". Returns `None` for any
/// other text.
pub fn flag(text: &str) -> Option<bool> {
    match &*folded(text) {
        "1" | "yes" | "y" | "true" => Some(true),
        "0" | "no" | "n" | "false" => Some(false),
        _ => None,
    }
}

/// Returns whether `text` only says that there is no value, as "unknown", "n.d." and "?" do.
pub fn is_placeholder(text: &str) -> bool {
    text.len() < PLACEHOLDER_LENGTH_LIMIT && PLACEHOLDERS.contains(&folded(text).as_str())
}

/// Returns whether `text` is a single HTTP or HTTPS URL, with no other words around it.
pub fn is_web_url(text: &str) -> bool {
    (text.starts_with("http://") || text.starts_with("https://"))
        && !text.contains(char::is_whitespace)
}

/// Returns whether `text` is a decimal latitude and longitude, such as "40.44, -79.99". Each may
/// end in its compass letter.
pub fn is_coordinates(text: &str) -> bool {
    let Some((latitude, longitude)) = text.split_once(',') else {
        return false;
    };
    is_degrees(latitude, ['N', 'S'], 90.0) && is_degrees(longitude, ['E', 'W'], 180.0)
}

/// Returns whether `text` is a number from `-limit` to `limit`, perhaps followed by a degree sign
/// and a compass letter.
fn is_degrees(text: &str, compass_letters: [char; 2], limit: f64) -> bool {
    let number = text.trim().trim_end_matches(compass_letters).trim_end_matches([' ', '°']);
    number.parse::<f64>().is_ok_and(|degrees| degrees.abs() <= limit)
}
