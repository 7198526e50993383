//! The numbers, words and signs of a date.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// Its value, and how many digits it was written with.
    Number(i32, usize),
    /// The first year, and how many years it can be: `193-` is 1930 and 10.
    Years(i32, i32),
    /// 1 to 12, or 21 to 24 for a season.
    Month(u8),
    /// The `s` of a decade.
    Plural,
    Century,
    /// Whether it is before the common era.
    Era(bool),
    Circa,
    Doubt,
    Between,
    Before,
    After,
    Not,
    And,
    Or,
    Dash,
    Slash,
    Comma,
    /// An end that is not stated.
    Open,
}

/// In English, French, Spanish, Portuguese, Italian, German and Dutch. Any three or more first
/// letters will do, where they fit one month only.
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
const SEASONS: [&str; 4] = ["spring", "summer", "autumn fall", "winter"];
const ORDINALS: &str = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth";
/// Words that change nothing, or nothing that EDTF can say.
const FILLERS: &str = "st nd rd th er e eme the of de del in on from year span dated date copyright cop printed published written early mid late monday tuesday wednesday thursday friday saturday sunday";
const WORDS: [(Token, &str); 14] = [
    (Token::Circa, "ca circa approximately approx about around um vers hacia"),
    (Token::Doubt, "probably possibly perhaps"),
    (Token::Century, "century centuries cent siecle siglo jh jahrhundert"),
    (Token::Era(true), "bc bce"),
    (Token::Era(false), "ad ce"),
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

/// None if the text has a word or a sign that no date has.
pub fn read(text: &str) -> Option<Vec<Token>> {
    let text = [
        ("b.c.e", "bce"),
        ("b.c", "bc"),
        ("c.e", "ce"),
        ("a.d", "ad"),
        ("mid-", "mid "),
        ("pre-", "pre "),
        ("post-", "post "),
    ]
    .iter()
    .fold(
        text.to_owned(),
        |text, (from, to)| if text.contains(from) { text.replace(from, to) } else { text },
    );
    let (mut tokens, mut rest) = (Vec::new(), text.as_str());
    while let Some(first) = rest.chars().next() {
        let run = |test: fn(char) -> bool| rest.find(|next| !test(next)).unwrap_or(rest.len());
        let length = match first {
            '0'..='9' => number(rest, run(|next| next.is_ascii_digit()), &mut tokens)?,
            'a'..='z' => {
                let length = run(|next| next.is_ascii_lowercase());
                word(&rest[..length], &rest[length..], &mut tokens)?;
                length
            }
            '-' if is_negative_year(rest, tokens.last()) => {
                tokens.push(Token::Years(rest[..5].parse().ok()?, 1));
                5
            }
            '.' if rest.starts_with("..") => {
                tokens.push(Token::Open);
                2
            }
            _ => {
                tokens.extend_from_slice(match first {
                    '-' => &[Token::Dash],
                    '/' | '\\' => &[Token::Slash],
                    ',' | ';' => &[Token::Comma],
                    '&' => &[Token::And],
                    '~' => &[Token::Circa],
                    '?' => &[Token::Doubt],
                    '%' => &[Token::Circa, Token::Doubt],
                    '.' | ':' | '=' | '©' | '℗' | '_' => &[],
                    _ if first.is_whitespace() => &[],
                    _ => return None,
                });
                first.len_utf8()
            }
        };
        rest = &rest[length..];
    }
    tokens.dedup_by(|a, b| (*a, *b) == (Token::Dash, Token::Dash));
    Some(tokens)
}

/// Returns the length taken, which has any marks for unknown digits in it.
fn number(text: &str, digits: usize, tokens: &mut Vec<Token>) -> Option<usize> {
    let value: i32 = text[..digits].parse().ok()?;
    let is_blank = |byte: &u8| b"-?ux_".contains(byte);
    let has_blanks =
        text.as_bytes().get(digits..4).is_some_and(|blanks| blanks.iter().all(is_blank));
    if (2..4).contains(&digits) && has_blanks && !text[4..].starts_with(char::is_alphanumeric) {
        let span = 10_i32.pow(4 - digits as u32);
        tokens.push(Token::Years(value * span, span));
        return Some(4);
    }
    match digits {
        8 => {
            let rest =
                [value / 100 % 100, value % 100].into_iter().take_while(|number| *number > 0);
            tokens.extend(
                [Token::Number(value / 10_000, 4)]
                    .into_iter()
                    .chain(rest.map(|number| Token::Number(number, 2))),
            );
        }
        _ => tokens.push(Token::Number(value, digits)),
    }
    Some(digits)
}

fn word(word: &str, after: &str, tokens: &mut Vec<Token>) -> Option<()> {
    let is_in = |words: &str| words.split(' ').any(|known| known == word);
    let mut months = MONTHS
        .iter()
        .zip(1..)
        .filter(|(names, _)| word.len() > 2 && names.split(' ').any(|name| name.starts_with(word)));
    tokens.push(match word {
        // Touching the year, it is the cataloguer's mark for copyright.
        "c" | "p" if after.starts_with(|next: char| next.is_ascii_digit()) => return Some(()),
        "c" if matches!(tokens.last(), Some(Token::Number(_, ..=2)))
            && !after
                .trim_start_matches(['.', ' '])
                .starts_with(|next: char| next.is_ascii_digit()) =>
        {
            Token::Century
        }
        "c" => Token::Circa,
        "xxxx" => Token::Years(0, 10_000),
        _ if is_in(FILLERS) || word == "than" => return Some(()),
        _ => (WORDS.iter().find(|(_, words)| is_in(words)).map(|(token, _)| *token))
            .or_else(|| {
                months
                    .next()
                    .filter(|_| months.next().is_none())
                    .map(|(_, month)| Token::Month(month))
            })
            .or_else(|| {
                SEASONS
                    .iter()
                    .zip(21..)
                    .find(|(names, _)| is_in(names))
                    .map(|(_, season)| Token::Month(season))
            })
            .or_else(|| {
                ORDINALS
                    .split(' ')
                    .zip(1..)
                    .find(|(known, _)| *known == word)
                    .map(|(_, value)| Token::Number(value, 2))
            })
            .or_else(|| roman(word, after))?,
    });
    Some(())
}

/// A year from 1000, or the number of a century.
fn roman(word: &str, after: &str) -> Option<Token> {
    let value = |letter| "ivxlcdm".find(letter).map(|place| [1, 5, 10, 50, 100, 500, 1000][place]);
    let values: Vec<i32> = word.trim_end_matches('e').chars().map(value).collect::<Option<_>>()?;
    let sum = values
        .iter()
        .enumerate()
        .map(
            |(at, value)| {
                if values.get(at + 1).is_some_and(|next| next > value) { -value } else { *value }
            },
        )
        .sum();
    match sum {
        1000..=2100 if word.starts_with('m') && word.len() > 3 => Some(Token::Number(sum, 4)),
        1..=21 if after.contains("cent") || after.contains("siecle") => Some(Token::Number(sum, 2)),
        _ => None,
    }
}

/// EDTF's "-0499". A cataloguer's "-1950" means "until 1950".
fn is_negative_year(text: &str, before: Option<&Token>) -> bool {
    let digits = text[1..].bytes().take_while(u8::is_ascii_digit).count();
    matches!(before, None | Some(Token::Slash | Token::Comma | Token::Open))
        && digits == 4
        && !("1000".."2100").contains(&&text[1..5])
}
