//! The marks by which a row is held back: `Hide` = yes, `Show` = no and the like.

use super::values::folded;

/// Headers under which a yes withholds the row, each folded to its letters.
const HIDING: &str = "hide hidden omit ommit omitted redact redacted redaction withhold withheld \
    suppress suppressed exclude excluded skip donotdisplay dontdisplay notdisplay nodisplay \
    notdisplayed donotshow dontshow notshown donotinclude donotuse donotpost donotupload \
    notforweb notfordisplay";
/// Headers under which a no withholds the row.
const SHOWING: &str = "show shown display displayed include included";

/// Headers that may be about who sees a whole object, under which a yes would close it.
const CLOSING: &str = "restricted restrict private confidential closed staffonly donotpublish \
    dontpublish notpublication notpublic notonline";
/// The same, for headers under which a no would close it.
const OPENING: &str = "publish publishable online visible putonline";

/// Headers that tell nothing, under which only one of the `ORDERS` withholds the row.
const NEUTRAL: &str = "action status decision handling instruction instructions";
const ORDERS: &str =
    "hide hidden omit redact withhold withheld donotdisplay donotshow donotpublish";
/// Words of a header that do not change its sense, as in "Hide this page online".
const FILLERS: &str = "is to be for on in the this page pages image images file files scan scans \
    item online web site website public publicly view viewer flag needs needed required ok";

const YES: &str = "yes y true x on ja wahr oui vrai si sí";
const NO: &str = "no n false off nein falsch non faux";
/// Values that hold a row back, and those that let it through, whatever the header is.
const HELD_BACK: &str = "hide hidden omit redact withhold withheld private restricted closed \
    staffonly never later pending hold notyet donotdisplay donotshow donotpublish";
const LET_THROUGH: &str = "show shown display visible public publish open keep";

/// What a cell says about showing its row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    pub kind: MarkKind,
    /// The header of the cell's column.
    pub column: String,
}

/// The kinds of mark, from the weakest to the one that outranks all others.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MarkKind {
    /// The row's own file is to be shown, whatever its name.
    Show,
    /// A column such as `Hide` has this text, which is neither a yes nor a no.
    Unclear(String),
    Hide,
    /// The row starts with `#`.
    Comment,
    /// A column such as `Restricted` holds the row back. That withholds a page, but is too vague
    /// to set the access of a whole object.
    Restrict,
}

/// A column that marks rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MarkColumn {
    /// True for `Hide`, and false for `Show`.
    yes_hides: bool,
    is_about_access: bool,
    /// True for `Action`, where a yes or a no means nothing.
    is_neutral: bool,
}

impl Mark {
    /// Whether the mark keeps its row from being published.
    pub fn holds_back(&self) -> bool {
        self.kind != MarkKind::Show
    }
}

impl MarkColumn {
    /// The kind of mark that a column with this header holds, if any.
    pub fn named(header: &str) -> Option<Self> {
        if header.len() > 60 {
            return None;
        }

        // What stands in brackets is a reminder, and "from display" adds nothing to "Hide".
        let header = header.split(['(', '[']).next().unwrap_or_default().to_lowercase();
        let words =
            header.split([' ', '_', '-', '.']).map(folded).take_while(|word| word != "from");
        let words: Vec<String> = words.collect();

        let whole = words.concat();
        let telling: String = words.into_iter().filter(|word| !is_among(word, FILLERS)).collect();

        [&whole, whole.trim_start_matches("is"), &telling].into_iter().find_map(Self::of_key)
    }

    fn of_key(key: &str) -> Option<Self> {
        let is_misspelt = |known: &str| {
            let is_as_long = known.len() > 6 && known.len().abs_diff(key.len()) < 2;
            is_as_long
                && known[..1] == key[..key.floor_char_boundary(1)]
                && strsim::osa_distance(key, known) == 1
        };
        let yes_hides = is_among(key, CLOSING)
            || is_among(key, HIDING)
            || HIDING.split_whitespace().any(is_misspelt);
        let no_hides = is_among(key, SHOWING) || is_among(key, OPENING);
        let is_about_access = is_among(key, CLOSING) || is_among(key, OPENING);

        let is_neutral = is_among(key, NEUTRAL);

        if yes_hides || no_hides || is_neutral {
            Some(Self { yes_hides, is_about_access, is_neutral })
        } else {
            None
        }
    }

    /// Whether a cell has a mark, or only says that it has none.
    pub fn understands(self, text: &str) -> bool {
        self.read(text).is_some() || (!self.is_neutral && is_blank(text))
    }

    /// The mark in one of its cells. A `Show` column may hold the names of plays, so other text
    /// than a yes or a no counts only under a header that hides.
    pub fn read(self, text: &str) -> Option<MarkKind> {
        let word = folded(text);
        if self.is_neutral {
            return if is_among(&word, ORDERS) { Some(MarkKind::Hide) } else { None };
        }

        let hides = if is_among(&word, HELD_BACK) {
            Some(true)
        } else if is_among(&word, LET_THROUGH) {
            Some(false)
        } else {
            yes_or_no(text).map(|is_yes| is_yes == self.yes_hides)
        };

        match hides {
            Some(true) if self.is_about_access => Some(MarkKind::Restrict),
            Some(true) => Some(MarkKind::Hide),
            Some(false) if !self.is_about_access => Some(MarkKind::Show),
            None if self.yes_hides && !self.is_about_access && !is_blank(text) => {
                Some(MarkKind::Unclear(text.to_owned()))
            }
            _ => None,
        }
    }
}

/// A yes or a no as staff, Excel and exporters write them, also with a reason: "No - see donor".
pub fn yes_or_no(text: &str) -> Option<bool> {
    let first = text.split([',', ';', ':', '(']).next().unwrap_or_default();
    let first = first.split(" - ").next().unwrap_or_default().trim();

    match first {
        "1" | "1.0" | "✓" | "✔" | "☑" | "*" => Some(true),
        "0" | "0.0" | "☐" => Some(false),
        _ if is_among(&folded(first), YES) => Some(true),
        _ if is_among(&folded(first), NO) => Some(false),
        _ => None,
    }
}

/// Whether the text is a dash or "N/A".
fn is_blank(text: &str) -> bool {
    text.trim_matches(['-', '–', '—']).is_empty() || is_among(&folded(text), "na none")
}

fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mark(header: &str, text: &str) -> Option<MarkKind> {
        MarkColumn::named(header)?.read(text)
    }

    #[test]
    fn a_mark_is_read_in_its_usual_spellings() {
        for (header, text) in [
            ("Hide", "yes"),
            ("HIDE?", "X"),
            ("Hide (y/n)", "Y"),
            ("Hide from public view", "TRUE"),
            ("is_hidden", "1.0"),
            ("Do not display", "✓"),
            ("Don't show online", "yes, by the donor's wish"),
            ("Supress page", "yes"),
            ("Redact", "redact"),
            ("Show", "no"),
            ("Display online", "FALSE"),
            ("Show", "not yet"),
            ("Not for web", "yes"),
            ("Action", "Redact"),
        ] {
            assert_eq!(mark(header, text), Some(MarkKind::Hide), "{header} = {text}");
        }
    }

    #[test]
    fn other_columns_and_values_are_no_marks() {
        for (header, text) in [
            ("Side", "x"),
            ("Status", "no"),
            ("Show", "Hamlet"),
            ("Show", "No Exit"),
            ("Display", "paged"),
            ("Hide", "-"),
            ("Display date", "0"),
        ] {
            assert_eq!(mark(header, text), None, "{header} = {text}");
        }
    }

    #[test]
    fn free_text_under_a_hiding_header_is_a_doubt() {
        assert_eq!(mark("Redact", "name"), Some(MarkKind::Unclear("name".to_owned())));
    }
}
