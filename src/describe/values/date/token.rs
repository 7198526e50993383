//! Splits the text of a date into tokens: its numbers, words and signs.

/// EDTF's code for spring, which stands in the place of a month. Summer and autumn follow.
pub const SPRING: u8 = 21;
/// EDTF's code for winter, the last of the seasons.
pub const WINTER: u8 = 24;

/// One number, word or sign of a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// A number's value, and how many digits it was written with.
    Number(i32, usize),
    /// A year whose last digits may be unknown, as the first year that it can be and the count of
    /// years that it can be. `193-` is 1930 and 10, and EDTF's `-0499` is -499 and 1.
    Years(i32, i32),
    /// A month from 1 to 12, or a season from [`SPRING`] to [`WINTER`].
    Month(u8),
    /// The `s` of "1930s".
    Plural,
    /// The word "century".
    Century,
    /// The name of an era, such as "BC".
    Era(Era),
    /// A mark of an approximate date, such as "ca." or `~`.
    Circa,
    /// A mark of an uncertain date, such as "probably" or `?`.
    Uncertain,
    /// The word "between".
    Between,
    /// "Before" or "earlier".
    Before,
    /// "After" or "later".
    After,
    /// The "not" of "not before", or the "no" of "no later than".
    Not,
    /// "And" or `&`.
    And,
    /// The word "or".
    Or,
    /// A dash, or a word such as "to".
    Dash,
    /// A slash or a backslash.
    Slash,
    /// A comma or a semicolon.
    Comma,
    /// The open end of a range: `..` or "present".
    Open,
}

/// The side of the year 1 that a date lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Era {
    /// Before the common era: BCE or BC.
    Bce,
    /// The common era: CE or AD.
    Ce,
}

/// The names of each month in English, French, Spanish, Portuguese, Italian, German and Dutch.
const MONTHS: [&str; 12] = [
    "january janvier enero janeiro gennaio januar januari",
    "february fevrier febrero fevereiro febbraio februar februari",
    "march mars marzo marco marz maart",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juin junio junho giugno juni",
    "july juillet julio julho luglio juli",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october octobre octubre outubro ottobre oktober",
    "november novembre noviembre novembro",
    "december decembre diciembre dezembro dicembre dezember",
];

/// The names of each season, in the order of EDTF's codes.
const SEASONS: [&str; 4] = ["spring", "summer", "autumn fall", "winter"];

/// The ordinal numbers in order, for dates such as "nineteenth century".
const ORDINALS: &str = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh \
    twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth";

/// Words that are skipped, because they change nothing or nothing that EDTF can express.
const FILLERS: &str = "st nd rd th er e eme the of de del in on from year span dated date \
    copyright cop printed published written early mid late than \
    monday tuesday wednesday thursday friday saturday sunday";

/// Each token that can be written as a word, with its words.
const WORDS: [(Token, &str); 14] = [
    (Token::Circa, "ca circa approximately approx about around um vers hacia"),
    (Token::Uncertain, "probably possibly perhaps"),
    (Token::Century, "century centuries cent siecle siglo jh jahrhundert"),
    (Token::Era(Era::Bce), "bc bce"),
    (Token::Era(Era::Ce), "ad ce"),
    (Token::Plural, "s"),
    (Token::Between, "between entre zwischen"),
    (Token::Before, "before pre earlier avant vor"),
    (Token::After, "after post later apres nach"),
    (Token::Not, "not no"),
    (Token::And, "and et und y"),
    (Token::Or, "or ou oder"),
    (Token::Dash, "to through thru until bis"),
    (Token::Open, "present ongoing"),
];

/// Spellings whose dots or dashes would be taken for separators, each with what replaces it.
const RESPELLINGS: [(&str, &str); 7] = [
    ("b.c.e", "bce"),
    ("b.c", "bc"),
    ("c.e", "ce"),
    ("a.d", "ad"),
    ("mid-", "mid "),
    ("pre-", "pre "),
    ("post-", "post "),
];

/// The length in bytes of a negative year in EDTF.
const NEGATIVE_YEAR_LENGTH: usize = "-0499".len();

/// Splits a date in lower case into tokens. Returns `None` if it has a word or a sign that no date
/// has.
pub fn tokenize(text: &str) -> Option<Vec<Token>> {
    let mut text = text.to_owned();
    for (spelling, replacement) in RESPELLINGS {
        if text.contains(spelling) {
            text = text.replace(spelling, replacement);
        }
    }

    let mut tokens = Vec::new();
    let mut rest = text.as_str();
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '0'..='9' => push_number(rest, &mut tokens)?,
            'a'..='z' => push_word(rest, &mut tokens)?,
            '-' if starts_with_negative_year(rest, tokens.last()) => {
                tokens.push(Token::Years(rest[..NEGATIVE_YEAR_LENGTH].parse().ok()?, 1));
                NEGATIVE_YEAR_LENGTH
            }
            '.' if rest.starts_with("..") => {
                tokens.push(Token::Open);
                "..".len()
            }
            _ => {
                tokens.extend_from_slice(sign_tokens(first)?);
                first.len_utf8()
            }
        };
        rest = &rest[length..];
    }

    tokens.dedup_by(|next, previous| *next == Token::Dash && *previous == Token::Dash);
    Some(tokens)
}

/// Returns the tokens that a sign or a space stands for, or `None` if no date has that sign.
fn sign_tokens(sign: char) -> Option<&'static [Token]> {
    Some(match sign {
        '-' => &[Token::Dash],
        '/' | '\\' => &[Token::Slash],
        ',' | ';' => &[Token::Comma],
        '&' => &[Token::And],
        '~' => &[Token::Circa],
        '?' => &[Token::Uncertain],
        '%' => &[Token::Circa, Token::Uncertain],
        '.' | ':' | '=' | '©' | '℗' | '_' => &[],
        _ if sign.is_whitespace() => &[],
        _ => return None,
    })
}

/// Adds the number that `text` starts with to `tokens`, and returns its length in bytes. The length
/// includes any marks for unknown digits, as in "19uu".
fn push_number(text: &str, tokens: &mut Vec<Token>) -> Option<usize> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let value: i32 = text[..digits].parse().ok()?;

    if starts_with_partial_year(text, digits) {
        let year_count = 10_i32.pow(4 - digits as u32);
        tokens.push(Token::Years(value * year_count, year_count));
        return Some(4);
    }

    if digits == "yyyymmdd".len() {
        tokens.push(Token::Number(value / 10_000, 4));

        // A month or a day of 00 is unknown.
        let month = value / 100 % 100;
        let day = value % 100;
        let known = [month, day].into_iter().take_while(|number| *number > 0);
        tokens.extend(known.map(|number| Token::Number(number, 2)));
    } else {
        tokens.push(Token::Number(value, digits));
    }
    Some(digits)
}

/// Returns whether `text`, which starts with `digits` digits, starts with a year whose last one or
/// two digits are unknown, such as "187-" or "19uu".
fn starts_with_partial_year(text: &str, digits: usize) -> bool {
    let Some(marks) = text.as_bytes().get(digits..4) else {
        return false;
    };

    (2..4).contains(&digits)
        && marks.iter().all(|mark| b"-?ux_".contains(mark))
        && !text[4..].starts_with(char::is_alphanumeric)
}

/// Adds the token, if any, of the word that `text` starts with to `tokens`. Returns the word's
/// length in bytes, or `None` if no date has that word.
fn push_word(text: &str, tokens: &mut Vec<Token>) -> Option<usize> {
    let length = text.bytes().take_while(u8::is_ascii_lowercase).count();
    let (word, after) = text.split_at(length);

    match word {
        // Where it touches the year, as in "c1931", it is the cataloguer's mark for copyright.
        "c" | "p" if starts_with_digit(after) => {}
        // It means "century" in "19th c.", and "circa" in "c. 1890".
        "c" if matches!(tokens.last(), Some(Token::Number(_, ..=2)))
            && !starts_with_digit(after.trim_start_matches(['.', ' '])) =>
        {
            tokens.push(Token::Century);
        }
        "c" => tokens.push(Token::Circa),
        "xxxx" => tokens.push(Token::Years(0, 10_000)),
        _ if lists_word(FILLERS, word) => {}
        _ => {
            let token = keyword(word)
                .or_else(|| month(word))
                .or_else(|| season(word))
                .or_else(|| ordinal(word))
                .or_else(|| roman_numeral(word, after))?;
            tokens.push(token);
        }
    }
    Some(length)
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|next: char| next.is_ascii_digit())
}

/// Returns whether `word` is one of the space-separated words of `list`.
fn lists_word(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// Reads one of the [`WORDS`].
fn keyword(word: &str) -> Option<Token> {
    let (token, _) = WORDS.iter().find(|(_, spellings)| lists_word(spellings, word))?;
    Some(*token)
}

/// Reads the name of a month. Its first three or more letters will do, if they fit only one month.
fn month(word: &str) -> Option<Token> {
    if word.len() < 3 {
        return None;
    }

    let mut candidates = MONTHS
        .iter()
        .zip(1..)
        .filter(|(names, _)| names.split(' ').any(|name| name.starts_with(word)));
    let (_, number) = candidates.next()?;
    match candidates.next() {
        None => Some(Token::Month(number)),
        Some(_) => None,
    }
}

/// Reads the name of a season.
fn season(word: &str) -> Option<Token> {
    let (_, code) = SEASONS.iter().zip(SPRING..).find(|(names, _)| lists_word(names, word))?;
    Some(Token::Month(code))
}

/// Reads an ordinal number from "first" to "twentieth".
fn ordinal(word: &str) -> Option<Token> {
    let (_, value) = ORDINALS.split(' ').zip(1..).find(|(name, _)| *name == word)?;
    Some(Token::Number(value, 2))
}

/// Reads a Roman numeral as a year from 1000 to 2100, or as the number of a century if the text
/// `after` it has a word for "century".
fn roman_numeral(word: &str, after: &str) -> Option<Token> {
    // French ordinals end in "e", as in "XIXe siècle".
    let letters = word.trim_end_matches('e').chars();
    let values: Vec<i32> = letters.map(roman_letter_value).collect::<Option<_>>()?;

    let mut sum = 0;
    for (index, value) in values.iter().enumerate() {
        let precedes_larger = values.get(index + 1).is_some_and(|next| next > value);
        sum += if precedes_larger { -value } else { *value };
    }

    match sum {
        1000..=2100 if word.starts_with('m') && word.len() > 3 => Some(Token::Number(sum, 4)),
        1..=21 if after.contains("cent") || after.contains("siecle") => Some(Token::Number(sum, 2)),
        _ => None,
    }
}

fn roman_letter_value(letter: char) -> Option<i32> {
    "ivxlcdm".find(letter).map(|index| [1, 5, 10, 50, 100, 500, 1000][index])
}

/// Returns whether `text`, which starts with a dash, starts with a negative year of EDTF, such as
/// "-0499".
///
/// Years from 1000 to 2099 do not count, because a cataloguer's "-1950" means "until 1950".
fn starts_with_negative_year(text: &str, previous: Option<&Token>) -> bool {
    let digits = text[1..].bytes().take_while(u8::is_ascii_digit).count();

    matches!(previous, None | Some(Token::Slash | Token::Comma | Token::Open))
        && digits == 4
        && !("1000".."2100").contains(&&text[1..NEGATIVE_YEAR_LENGTH])
}
