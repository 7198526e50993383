//! Reads the marks by which staff keep a row of a sheet from being published, such as `Hide` = yes
//! or `Show` = no.
//!
//! The word lists here have spaces between their entries, and each entry is as [`folded`] gives it.

use super::values::folded;

/// Headers under which a yes withholds the row.
const HIDING_HEADERS: &str = "hide hidden omit ommit omitted redact redacted redaction withhold withheld \
    suppress suppressed exclude excluded skip donotdisplay dontdisplay notdisplay nodisplay \
    notdisplayed donotshow dontshow notshown donotinclude donotuse donotpost donotupload \
    notforweb notfordisplay";
/// Headers under which a no withholds the row.
const SHOWING_HEADERS: &str = "show shown display displayed include included";

/// Headers that may be about who sees a whole object, under which a yes would close it.
const CLOSING_HEADERS: &str = "restricted restrict private confidential closed staffonly donotpublish \
    dontpublish notpublication notpublic notonline";
/// Headers that may be about who sees a whole object, under which a no would close it.
const OPENING_HEADERS: &str = "publish publishable online visible putonline";

/// Headers that say nothing about hiding, under which only one of the [`HIDING_COMMANDS`] withholds
/// the row.
const NEUTRAL_HEADERS: &str = "action status decision handling instruction instructions";
/// Values that withhold a row even under one of the [`NEUTRAL_HEADERS`].
const HIDING_COMMANDS: &str =
    "hide hidden omit redact withhold withheld donotdisplay donotshow donotpublish";
/// Words of a header that do not change its sense, as in "Hide this page online".
const FILLERS: &str = "is to be for on in the this page pages image images file files scan scans \
    item online web site website public publicly view viewer flag needs needed required ok";

/// The words for yes in English, German, French and Spanish, and the `x` that ticks a box.
const YES: &str = "yes y true x on ja wahr oui vrai si sí";
/// The words for no in the languages of [`YES`].
const NO: &str = "no n false off nein falsch non faux";
/// Values that withhold a row, whether the header is one that hides or one that shows.
const HIDING_VALUES: &str = "hide hidden omit redact withhold withheld private restricted closed \
    staffonly never later pending hold notyet donotdisplay donotshow donotpublish";
/// Values that let a row be published, whether the header is one that hides or one that shows.
const SHOWING_VALUES: &str = "show shown display visible public publish open keep";

/// The length in bytes of the longest header that is tried as that of a column of marks.
const MAX_HEADER_LENGTH: usize = 60;

/// What a cell says about showing its row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    /// Whether the cell shows the row or withholds it, and how.
    pub kind: MarkKind,
    /// The header of the cell's column.
    pub column: String,
}

/// The kinds of mark, from the weakest to the one that outranks all others.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MarkKind {
    /// The file that the row names is to be shown, whatever its name.
    Show,
    /// A column such as `Hide` has this text, which is neither a yes nor a no.
    Unclear(String),
    /// The row is to be withheld.
    Hide,
    /// The row starts with `#`.
    Comment,
    /// A column such as `Restricted` holds the row back. That withholds a page, but is too vague
    /// to set the access of a whole object.
    Restrict,
}

/// A column whose cells say whether their rows are shown, such as `Hide` or `Publish`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MarkColumn {
    /// Whether a yes withholds the row. That is so under `Hide`, and not under `Show`.
    yes_hides: bool,
    /// Whether the header may be about who sees a whole object, as `Restricted` and `Publish` may.
    is_about_access: bool,
    /// Whether the header is one such as `Action`, under which a yes or a no means nothing.
    is_neutral: bool,
}

impl Mark {
    /// Returns whether the mark keeps its row from being published.
    pub fn withholds(&self) -> bool {
        self.kind != MarkKind::Show
    }
}

impl MarkColumn {
    /// Returns the column of marks that `header` names, or `None` if it names a column of another
    /// kind.
    pub fn from_header(header: &str) -> Option<Self> {
        if header.len() > MAX_HEADER_LENGTH {
            return None;
        }

        // What stands in brackets is a reminder, and "from display" adds nothing to "Hide".
        let header = header.split(['(', '[']).next().unwrap_or_default().to_lowercase();
        let words =
            header.split([' ', '_', '-', '.']).map(folded).take_while(|word| word != "from");
        let words: Vec<String> = words.collect();

        let whole_header = words.concat();
        let without_fillers: String =
            words.into_iter().filter(|word| !is_among(word, FILLERS)).collect();

        // "IsHidden" is one word, so its "is" is not among the fillers.
        [&whole_header, whole_header.trim_start_matches("is"), &without_fillers]
            .into_iter()
            .find_map(Self::from_folded_header)
    }

    /// Looks a folded header up in the lists of headers.
    fn from_folded_header(header: &str) -> Option<Self> {
        let closes = is_among(header, CLOSING_HEADERS);
        let opens = is_among(header, OPENING_HEADERS);

        let yes_hides = closes
            || is_among(header, HIDING_HEADERS)
            || HIDING_HEADERS.split_whitespace().any(|known| is_misspelling(header, known));
        let no_hides = opens || is_among(header, SHOWING_HEADERS);
        let is_neutral = is_among(header, NEUTRAL_HEADERS);

        if yes_hides || no_hides || is_neutral {
            Some(Self { yes_hides, is_about_access: closes || opens, is_neutral })
        } else {
            None
        }
    }

    /// Returns whether the text of a cell is a mark, or says that there is none, as a dash does.
    pub fn understands(self, text: &str) -> bool {
        self.read(text).is_some() || (!self.is_neutral && is_blank(text))
    }

    /// Returns the mark in a cell of this column, if it has one.
    ///
    /// A `Show` column may hold the names of plays, so unknown text is an unclear mark only under a
    /// header that hides.
    pub fn read(self, text: &str) -> Option<MarkKind> {
        let word = folded(text);
        if self.is_neutral {
            return if is_among(&word, HIDING_COMMANDS) { Some(MarkKind::Hide) } else { None };
        }

        let hides = if is_among(&word, HIDING_VALUES) {
            Some(true)
        } else if is_among(&word, SHOWING_VALUES) {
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

/// Reads a yes or a no as staff, Excel and exporters write them. A reason may follow, as in "No -
/// see donor".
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

/// Returns whether `text` only says that the cell is empty, as a dash, "N/A" and "none" do.
fn is_blank(text: &str) -> bool {
    text.trim_matches(['-', '–', '—']).is_empty() || is_among(&folded(text), "na none")
}

/// Returns whether `word` is `known` with one typing mistake after the first letter.
///
/// Words of up to six letters do not count, since one mistake may make another word of them.
fn is_misspelling(word: &str, known: &str) -> bool {
    known.len() > 6
        && known.len().abs_diff(word.len()) < 2
        && known[..1] == word[..word.floor_char_boundary(1)]
        && strsim::osa_distance(word, known) == 1
}

/// Returns whether `word` is one of the space-separated words of `list`.
fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mark(header: &str, text: &str) -> Option<MarkKind> {
        MarkColumn::from_header(header)?.read(text)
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
