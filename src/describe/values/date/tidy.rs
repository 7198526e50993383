//! Strips a cataloguer's additions from a date: brackets, corrections, other calendars and the time
//! of day.
//!
//! This is the first step in reading a date. It works on the text, before that is split into
//! tokens.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::LAST_YEAR;

/// The eras of modern Japan and of the Republic of China, each with the year before it began.
const ERAS: [(&str, u32); 6] = [
    ("明治", 1867),
    ("大正", 1911),
    ("昭和", 1925),
    ("平成", 1988),
    ("令和", 2018),
    ("民國", 1911),
];

/// Words that mark a year of another calendar, such as the Islamic "AH" or the French Republican
/// "an".
const OTHER_CALENDARS: [&str; 6] = ["ah", "h", "am", "be", "an", "anno"];

/// Returns the date in `text` alone, in lower case and without accents.
///
/// For example, "[Août 1789 (i.e. 1798)]" gives "aout 1798".
pub fn tidy(text: &str) -> String {
    let text = without_accents(text);
    let text = east_asian_as_iso(&text).unwrap_or(text);
    let mut text = text.to_lowercase().replace(['–', '—', '‐', '−'], "-");

    // Archivists add the years that most of the material is from: "1900-1990, bulk 1920-1930".
    if let Some(bulk_start) = text.find("bulk")
        && bulk_start > 0
    {
        text.truncate(text[..bulk_start].trim_end_matches([' ', '(', '[', ',', ';']).len());
    }
    for unknown_year in ["no year", "year unknown", "n.y."] {
        text = text.replace(unknown_year, "xxxx");
    }

    let text = match text.trim_start_matches('[').split_at_checked(1) {
        // A "<" that is closed again is a bracket.
        Some(("<", rest)) if !rest.contains('>') => format!("before {rest}"),
        Some((">", rest)) => format!("after {rest}"),
        _ => without_thousands_separators(&text),
    };
    let text = apply_correction(&text).or_else(|| gregorian_equivalent(&text)).unwrap_or(text);
    let text = without_time(&text).replace(['[', ']', '(', ')', '{', '}', '<', '>', '\'', '’'], "");

    without_unknown_month_and_day(text)
}

/// Removes accents, and turns full-width and other compatibility characters into ordinary ones.
fn without_accents(text: &str) -> String {
    if text.is_ascii() {
        return text.to_owned();
    }
    text.nfkd().filter(|next| !is_combining_mark(*next)).collect()
}

/// Cuts an unknown day and month off an ISO date: "1999-00-00" and "1999-xx" both give "1999".
fn without_unknown_month_and_day(mut text: String) -> String {
    while ends_with_unknown_number(&text) {
        text = text.replace("-00", "-xx");
        text.truncate(text.len() - "-xx".len());
    }
    text
}

/// Returns whether `text` is an ISO date that ends in an unknown month or day.
fn ends_with_unknown_number(text: &str) -> bool {
    const YEAR_AND_MONTH: usize = "1999-05".len();

    if text.len() > YEAR_AND_MONTH {
        return (text.ends_with("-xx") || text.ends_with("-00")) && text.as_bytes()[4] == b'-';
    }
    // "1999-00" does not count, because it means 1999 to 2000.
    text.len() == YEAR_AND_MONTH && text.ends_with("-xx")
}

/// Applies a correction such as "1899 [i.e. 1900]", or returns `None` if there is none.
///
/// A correction that is only a number replaces the number before it. Any other replaces the whole
/// date.
fn apply_correction(text: &str) -> Option<String> {
    let (wrong, rest) = text.split_once("i.e.").or_else(|| text.split_once("i. e."))?;
    let (correction, after) = rest.split_once([']', ')']).unwrap_or((rest, ""));
    let wrong = wrong.trim_end_matches([' ', '[', '(', ',']);
    let correction = correction.trim_matches([' ', ',']);

    let before_number = wrong.trim_end_matches(|next: char| next.is_ascii_digit());
    let follows_number = before_number.len() < wrong.len();
    let is_number =
        correction.trim_end_matches(['?', '.']).bytes().all(|byte| byte.is_ascii_digit());

    if is_number && follows_number {
        Some(format!("{before_number}{correction}{after}"))
    } else {
        Some(correction.to_owned())
    }
}

/// Returns the date that stands in brackets after a year in Roman numerals or in another calendar:
/// `5680 [1920]` gives `1920`.
fn gregorian_equivalent(text: &str) -> Option<String> {
    let (outside, rest) = text.split_once(['[', '('])?;
    let inside = rest.split([']', ')']).next()?;
    let outside = outside.replace('.', "");

    let needs_conversion =
        outside.split([' ', ',']).filter(|word| !word.is_empty()).any(marks_other_notation);
    let has_year = inside.bytes().filter(u8::is_ascii_digit).count() >= 3;
    if !needs_conversion || !has_year {
        return None;
    }
    Some(inside.to_owned())
}

/// Returns whether `word` shows that a date is in another calendar, in another script or in Roman
/// numerals.
fn marks_other_notation(word: &str) -> bool {
    OTHER_CALENDARS.contains(&word)
        || !word.is_ascii()
        || word.bytes().all(|byte| b"mdclxvi".contains(&byte))
        || word.parse::<u32>().is_ok_and(|year| year > LAST_YEAR.unsigned_abs())
}

/// Removes the comma from a year such as "10,000 BC", and any commas that `text` starts with.
fn without_thousands_separators(text: &str) -> String {
    let mut result = String::new();

    for piece in text.split(',') {
        let digits_before = result.bytes().rev().take_while(u8::is_ascii_digit).count();
        let digits_after = piece.bytes().take_while(u8::is_ascii_digit).count();
        let is_separator = (1..=2).contains(&digits_before)
            && digits_after == 3
            && text.replace('.', "").contains("bc");

        if !result.is_empty() && !is_separator {
            result.push(',');
        }
        result.push_str(piece);
    }
    result
}

/// Cuts the time of day off a date: "2015-12-14t10:20:00z" gives "2015-12-14".
fn without_time(text: &str) -> &str {
    let bytes = text.as_bytes();
    let colon_between_digits = (1..bytes.len().saturating_sub(1)).find(|&index| {
        bytes[index] == b':'
            && bytes[index - 1].is_ascii_digit()
            && bytes[index + 1].is_ascii_digit()
    });
    let Some(colon) = colon_between_digits else {
        return text;
    };

    // Cutting an interval here would lose its second date.
    if text[colon..].contains('/') {
        return text;
    }

    let before_hour = text[..colon].trim_end_matches(|next: char| next.is_ascii_digit());
    before_hour.strip_suffix([' ', 't']).unwrap_or(text)
}

/// Converts a date with the Chinese characters for year, month and day to ISO 8601: "1921年6月25日"
/// gives "1921-06-25".
fn east_asian_as_iso(text: &str) -> Option<String> {
    let (year, rest) = text.trim().split_once('年')?;

    let mut date = format!("{:04}", east_asian_year(year)?);
    for month_or_day in rest.split_terminator(['月', '日']) {
        date = format!("{date}-{:02}", east_asian_number(month_or_day)?);
    }
    Some(date)
}

/// Reads a year of one of the [`ERAS`], or a Gregorian year of four digits.
fn east_asian_year(text: &str) -> Option<u32> {
    for (era_name, year_before_era) in ERAS {
        if let Some(year_of_era) = text.strip_prefix(era_name) {
            return Some(year_before_era + east_asian_number(year_of_era)?);
        }
    }
    east_asian_number(text).filter(|year| *year > 999)
}

/// Reads a number in Arabic or Chinese numerals, such as "25", "二五" or "二十五".
fn east_asian_number(text: &str) -> Option<u32> {
    // The first year of an era has a word, and no number.
    if text == "元" {
        return Some(1);
    }

    match text.trim().split_once('十') {
        Some((tens, ones)) => Some(read_digits(tens)?.max(1) * 10 + read_digits(ones)?),
        None => read_digits(text.trim()),
    }
}

/// Reads a row of Arabic or Chinese digits as a number below 10,000. An empty text gives 0.
fn read_digits(text: &str) -> Option<u32> {
    let mut number = 0;
    for character in text.chars() {
        number = number * 10 + digit_value(character)?;
        if number >= 10_000 {
            return None;
        }
    }
    Some(number)
}

/// Returns the value of an Arabic or Chinese digit.
fn digit_value(character: char) -> Option<u32> {
    character.to_digit(10).or_else(|| {
        let value = "〇一二三四五六七八九".chars().position(|digit| digit == character)?;
        Some(value as u32)
    })
}
