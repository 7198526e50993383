//! Takes a cataloguer's apparatus off a date: brackets, corrections, other calendars, the time.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The eras of modern Japan and of the Republic of China, and the year before each began.
const ERAS: [(&str, u32); 6] = [
    ("明治", 1867),
    ("大正", 1911),
    ("昭和", 1925),
    ("平成", 1988),
    ("令和", 2018),
    ("民國", 1911),
];
const OTHER_CALENDARS: [&str; 6] = ["ah", "h", "am", "be", "an", "anno"];

/// In lower case, without accents.
pub fn tidy(text: &str) -> String {
    let plain: String = if text.is_ascii() {
        text.to_owned()
    } else {
        text.nfkd().filter(|next| !is_combining_mark(*next)).collect()
    };
    let mut text =
        east_asian(&plain).unwrap_or(plain).to_lowercase().replace(['–', '—', '‐', '−'], "-");
    if let Some(bulk) = text.find("bulk").filter(|at| *at > 0) {
        text.truncate(text[..bulk].trim_end_matches([' ', '(', '[', ',', ';']).len());
    }
    let text = ["no year", "year unknown", "n.y."]
        .iter()
        .fold(text, |text, words| text.replace(words, "xxxx"));
    let text = match text.trim_start_matches('[').split_at_checked(1) {
        Some(("<", rest)) if !rest.contains('>') => format!("before {rest}"),
        Some((">", rest)) => format!("after {rest}"),
        _ => without_thousands(&text),
    };
    let text = corrected(&text).or_else(|| converted(&text)).unwrap_or(text);
    let mut text =
        without_time(&text).replace(['[', ']', '(', ')', '{', '}', '<', '>', '\'', '’'], "");
    while text.len() > 7
        && (text.ends_with("-xx") || text.ends_with("-00"))
        && text.as_bytes()[4] == b'-'
        || text.len() == 7 && text.ends_with("-xx")
    {
        text = text.replace("-00", "-xx");
        text.truncate(text.len() - 3);
    }
    text
}

/// "1899 [i.e. 1900]": a year takes the place of the last year, and anything else of the whole.
fn corrected(text: &str) -> Option<String> {
    let (wrong, rest) = text.split_once("i.e.").or_else(|| text.split_once("i. e."))?;
    let (right, after) = rest.split_once([']', ')']).unwrap_or((rest, ""));
    let (wrong, right) =
        (wrong.trim_end_matches([' ', '[', '(', ',']), right.trim_matches([' ', ',']));
    let kept = wrong.trim_end_matches(|next: char| next.is_ascii_digit());
    let is_number = right.trim_end_matches(['?', '.']).bytes().all(|byte| byte.is_ascii_digit());
    Some(if is_number && kept.len() < wrong.len() {
        format!("{kept}{right}{after}")
    } else {
        right.to_owned()
    })
}

/// What stands in brackets after a year in Roman numerals or in another calendar.
fn converted(text: &str) -> Option<String> {
    let (outside, rest) = text.split_once(['[', '('])?;
    let (inside, outside) = (rest.split([']', ')']).next()?, outside.replace('.', ""));
    let words = || outside.split([' ', ',']).filter(|word| !word.is_empty());
    let is_foreign = |word: &str| {
        OTHER_CALENDARS.contains(&word)
            || !word.is_ascii()
            || word.bytes().all(|byte| b"mdclxvi".contains(&byte))
            || word.parse::<u32>().is_ok_and(|year| year > 2200)
    };
    (words().any(is_foreign) && inside.bytes().filter(u8::is_ascii_digit).count() >= 3)
        .then(|| inside.to_owned())
}

/// "10,000 BC".
fn without_thousands(text: &str) -> String {
    let is_group = |rest: &str| rest.bytes().take_while(u8::is_ascii_digit).count() == 3;
    text.split(',').fold(String::new(), |all, piece| {
        let digits = all.bytes().rev().take_while(u8::is_ascii_digit).count();
        let is_joined = all.is_empty()
            || ((1..=2).contains(&digits)
                && is_group(piece)
                && text.replace('.', "").contains("bc"));
        all + if is_joined { "" } else { "," } + piece
    })
}

fn without_time(text: &str) -> &str {
    let bytes = text.as_bytes();
    match (1..bytes.len().saturating_sub(1)).find(|at| {
        bytes[*at] == b':' && bytes[at - 1].is_ascii_digit() && bytes[at + 1].is_ascii_digit()
    }) {
        Some(colon) if !text[colon..].contains('/') => text[..colon]
            .trim_end_matches(|next: char| next.is_ascii_digit())
            .strip_suffix([' ', 't'])
            .unwrap_or(text),
        _ => text,
    }
}

/// A date with the characters for year, month and day, as ISO 8601.
fn east_asian(text: &str) -> Option<String> {
    let (year, rest) = text.trim().split_once('年')?;
    let era = ERAS.iter().find_map(|(name, start)| Some((year.strip_prefix(name)?, *start)));
    let mut date = format!(
        "{:04}",
        era.map_or_else(
            || numeral(year).filter(|year| *year > 999),
            |(year, start)| Some(start + numeral(year)?)
        )?
    );
    for piece in rest.split_terminator(['月', '日']) {
        date = format!("{date}-{:02}", numeral(piece)?);
    }
    Some(date)
}

fn numeral(text: &str) -> Option<u32> {
    let digit = |next: char| {
        next.to_digit(10).or_else(|| {
            "〇一二三四五六七八九".chars().position(|known| known == next).map(|value| value as u32)
        })
    };
    let digits = |text: &str| {
        text.chars().try_fold(0_u32, |number, next| {
            Some(number * 10 + digit(next)?).filter(|number| *number < 10_000)
        })
    };
    match text.trim().split_once('十') {
        _ if text == "元" => Some(1),
        Some((tens, ones)) => Some(digits(tens)?.max(1) * 10 + digits(ones)?),
        None => digits(text.trim()),
    }
}
