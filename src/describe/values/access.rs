//! Who may see an object. Only a stated level sets it: rights prose never does.

use super::date::{self, Date};
use super::folded;
use crate::describe::mods;
use crate::object::{Access, Element, FieldDisplay, Level, Show};

pub const RESTRICTION: &str = "restriction on access";

/// Each level's wordings, folded. Those that start with `c` are the ends of COAR's URIs.
const WORDINGS: [(Level, &str); 3] = [
    (
        Level::Open,
        "open openaccess public publicaccess unrestricted unrestrictedaccess unrestrictedonlineaccess norestrictions norestriction norestrictionsonaccess noaccessrestrictions none openforresearch openforresearchuse free freeaccess cabf2",
    ),
    (Level::ViewOnly, "viewonly nodownload nodownloads"),
    (
        Level::Private,
        "private closed closedaccess restricted restrictedaccess staffonly dark embargoed embargoedaccess metadataonlyaccess c16ec cf1cf c14cb",
    ),
];

pub fn level(text: &str) -> Option<Level> {
    let term = folded(
        text.trim_end_matches('/')
            .rsplit_once("/access_right/")
            .or(text.rsplit_once("/semantics/"))
            .map_or(text, |(_, end)| end),
    );
    if is_open_in_words(text) {
        return Some(Level::Open);
    }
    WORDINGS
        .iter()
        .find(|(_, wordings)| wordings.split(' ').any(|wording| wording == term))
        .map(|(level, _)| *level)
}

/// A usual sentence, with no word in it that could limit it.
fn is_open_in_words(text: &str) -> bool {
    let (text, harmless) = (
        text.to_lowercase(),
        "access all and any apply are available collection for general is item items known material materials no of on open public records research researchers restriction restrictions the there these this to use without",
    );
    let words: Vec<&str> =
        text.split(|next: char| !next.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let is_denied = |at: usize| matches!(words[at], "no" | "without");
    // "No" and "restrictions" come only together.
    let is_paired = |at: usize| match words[at] {
        "no" | "without" => {
            words[at + 1..].iter().take(2).any(|word| word.starts_with("restriction"))
        }
        "restriction" | "restrictions" => (at.saturating_sub(2)..at).any(is_denied),
        _ => true,
    };
    let sentence = words.join(" ");
    [
        "no restriction",
        "no known restriction",
        "no access restriction",
        "is open",
        "are open",
        "open to",
        "open for",
        "available to the public",
    ]
    .iter()
    .any(|phrase| sentence.contains(phrase))
        && (0..words.len())
            .all(|at| harmless.split(' ').any(|word| word == words[at]) && is_paired(at))
}

/// The condition that sets a level, as an `Access` cell makes it.
pub fn condition(level: Level) -> Element {
    hidden_condition("Access", RESTRICTION, level.name())
}

/// The condition that sets an embargo, as an `Embargo` cell makes it.
pub fn embargo_condition(day: jiff::civil::Date) -> Element {
    hidden_condition("Embargo", "embargo", &day.to_string())
}

fn hidden_condition(label: &str, kind: &str, text: &str) -> Element {
    let mut condition = mods::element("accessCondition").with("type", kind).with_text(text);

    condition.set_display(FieldDisplay::new(label, Show::Hidden));
    condition.leave_unsearched();
    condition
}

/// Whether the `accessCondition` is about who may see, and not about rights.
pub fn is_limit(condition: &Element) -> bool {
    is_of_type(condition, "restrictiononaccess") || is_of_type(condition, "embargo")
}

/// A slip in the spelling must not open an object.
fn is_of_type(condition: &Element, kind: &str) -> bool {
    strsim::damerau_levenshtein(&folded(condition.get("type").unwrap_or_default()), kind) <= 2
}

/// A stricter level than open, in a place that mostly has prose or other words.
fn implied(element: &Element) -> Option<Level> {
    let is_about_access = matches!(
        &*folded(element.get("type").unwrap_or_default()),
        "status" | "access" | "accesspermissions" | "accessrights"
    );
    is_about_access.then(|| level(&element.text()))?.filter(|level| *level > Level::Open)
}

/// The conditions of a record and of its parts, and the notes that amount to one.
pub fn conditions(record: &Element) -> Vec<&Element> {
    let own = record
        .children("accessCondition")
        .chain(record.children("note").filter(|note| implied(note).is_some()));
    own.chain(
        record.elements().filter(|element| mods::is_constituent(element)).flat_map(conditions),
    )
    .collect()
}

/// The strictest that the record states, or else `default`. The error is a value that cannot be
/// understood.
pub fn of(record: &Element, default: Level) -> Result<Access, String> {
    let (mut strictest, mut until, mut least) = (None, None, None);
    for condition in conditions(record) {
        let (is_embargo, text) = (is_of_type(condition, "embargo"), condition.text());
        least = least.max(implied(condition));
        let address = condition.get_in(crate::xml::ns::XLINK, "href").or(condition.get("valueURI"));
        if is_limit(condition) && !is_embargo && (address.is_some() || !text.is_empty()) {
            let levels = [level(&text), address.and_then(level)];
            strictest = strictest.max(Some(
                levels
                    .into_iter()
                    .flatten()
                    .max()
                    .ok_or_else(|| format!("{text}{}", address.unwrap_or_default()))?,
            ));
        } else if is_embargo {
            until = until.max(Some(embargo(&text).ok_or(text)?));
        }
    }
    Ok(Access {
        level: strictest.unwrap_or(default).max(least.unwrap_or_default()),
        embargo: until,
        is_withdrawn: false,
    })
}

/// Only one certain day will do.
pub fn embargo(text: &str) -> Option<jiff::civil::Date> {
    date::parse(text, None)
        .filter(|date| date.doubt.is_none())
        .and_then(|Date { edtf, .. }| edtf.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sentence_is_open_only_with_nothing_that_limits_it() {
        for text in [
            "There are no restrictions on access to this collection.",
            "Collection is open for research.",
            "Open to the public",
            "No known restrictions",
        ] {
            assert_eq!(level(text), Some(Level::Open), "{text}");
        }
        for text in [
            "Available to the public from 2050",
            "Collection is open to staff",
            "No restrictions on site. Not to go online.",
            "Open for research. Restrictions apply.",
            "No access to the public",
        ] {
            assert_eq!(level(text), None, "{text}");
        }
    }

    #[test]
    fn a_restriction_counts_however_it_is_written() {
        for inner in [
            "<accessCondition type='restriction on acess'>private</accessCondition>",
            "<accessCondition type='status'>Closed</accessCondition>",
            "<note type='access permissions'>private</note>",
            "<accessCondition type='restriction on access' href='http://purl.org/coar/access_right/c_16ec'/>",
        ] {
            assert_eq!(
                of(&mods::parse(inner), Level::Open).unwrap().level,
                Level::Private,
                "{inner}"
            );
        }
    }
}
