//! Values as people type them, and their standard forms.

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

/// Letters and digits alone, in lower case, so that spellings of one term meet.
pub fn folded(text: &str) -> String {
    text.chars()
        .filter(|character| character.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// A yes or a no, as sheets write them.
pub fn flag(text: &str) -> Option<bool> {
    match &*folded(text) {
        "1" | "yes" | "y" | "true" => Some(true),
        "0" | "no" | "n" | "false" => Some(false),
        _ => None,
    }
}

/// Whether the text only says that there is nothing to say.
pub fn is_placeholder(text: &str) -> bool {
    text.len() < 30 && PLACEHOLDERS.contains(&folded(text).as_str())
}

pub fn is_web_address(text: &str) -> bool {
    (text.starts_with("http://") || text.starts_with("https://"))
        && !text.contains(char::is_whitespace)
}

/// Whether the text is a decimal latitude and longitude, each perhaps with its compass letter.
pub fn is_coordinates(text: &str) -> bool {
    let degrees = |text: &str, letters: [char; 2], most: f64| {
        let number = text.trim().trim_end_matches(letters).trim_end_matches([' ', '°']);
        number.parse::<f64>().is_ok_and(|degrees| degrees.abs() <= most)
    };
    text.split_once(',').is_some_and(|(north, east)| {
        degrees(north, ['N', 'S'], 90.0) && degrees(east, ['E', 'W'], 180.0)
    })
}
