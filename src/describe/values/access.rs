//! Reads from a record who may see its object: the access level and the embargo.
//!
//! Only a stated level sets access. Prose about rights never does.

use super::{date, folded};
use crate::describe::mods;
use crate::object::{Access, Element, FieldDisplay, Level, Show};
use crate::xml::ns;

/// The `type` of an `accessCondition` that states an access level.
pub const RESTRICTION: &str = "restriction on access";
/// The `type` of an `accessCondition` that states the day on which an embargo ends.
const EMBARGO: &str = "embargo";

/// How many typing mistakes the `type` of a condition may have and still count.
const MAX_TYPOS: usize = 2;

/// The terms for each level, as [`folded`] gives them. Codes such as `cabf2` are the ends of the
/// URIs of COAR's access rights.
const LEVEL_TERMS: [(Level, &str); 3] = [
    (
        Level::Open,
        "open openaccess public publicaccess unrestricted unrestrictedaccess \
         unrestrictedonlineaccess norestrictions norestriction norestrictionsonaccess \
         noaccessrestrictions none openforresearch openforresearchuse free freeaccess cabf2",
    ),
    (Level::ViewOnly, "viewonly nodownload nodownloads"),
    (
        Level::Private,
        "private closed closedaccess restricted restrictedaccess staffonly dark embargoed \
         embargoedaccess metadataonlyaccess c16ec cf1cf c14cb",
    ),
];

/// The phrases by which a sentence can say that an object is open.
const OPEN_PHRASES: [&str; 8] = [
    "no restriction",
    "no known restriction",
    "no access restriction",
    "is open",
    "are open",
    "open to",
    "open for",
    "available to the public",
];

/// The only words that such a sentence may have. Any other could limit it, as in "open to staff".
const HARMLESS_WORDS: &str = "access all and any apply are available collection for general is \
    item items known material materials no of on open public records research researchers \
    restriction restrictions the there these this to use without";

/// Returns the access that `record` gives its object: the strictest level and the latest embargo
/// that it or any of its parts states. If none states a level, the level is `default`.
///
/// The error is the text of a level or an embargo that cannot be understood.
pub fn from_record(record: &Element, default: Level) -> Result<Access, String> {
    let mut stated = None;
    let mut implied = None;
    let mut embargo_end = None;

    for condition in conditions(record) {
        implied = implied.max(implied_level(condition));

        if has_type(condition, EMBARGO) {
            let text = condition.text();
            let day = embargo(&text).ok_or(text)?;
            embargo_end = embargo_end.max(Some(day));
        } else if is_limit(condition) {
            stated = stated.max(stated_level(condition)?);
        }
    }

    // An implied level can make the object stricter than the default, but never more open.
    let level = stated.unwrap_or(default).max(implied.unwrap_or_default());
    Ok(Access { level, embargo: embargo_end, is_withdrawn: false })
}

/// Reads an access level from a term ("Staff only"), a URI of COAR or `info:eu-repo`, or a sentence
/// that says the object is open.
pub fn level(text: &str) -> Option<Level> {
    if is_open_sentence(text) {
        return Some(Level::Open);
    }

    let split_uri = text
        .trim_end_matches('/')
        .rsplit_once("/access_right/")
        .or(text.rsplit_once("/semantics/"));
    let term = folded(split_uri.map_or(text, |(_, last_segment)| last_segment));

    let (level, _) =
        LEVEL_TERMS.iter().find(|(_, terms)| terms.split(' ').any(|known| known == term))?;
    Some(*level)
}

/// Reads the day on which an embargo ends. Returns `None` unless `text` is one exact day that can
/// be read in only one way.
pub fn embargo(text: &str) -> Option<jiff::civil::Date> {
    let date = date::parse(text, None)?;
    if date.doubt.is_some() {
        return None;
    }
    date.edtf.parse().ok()
}

/// Builds the `accessCondition` that sets `level`, just as an `Access` cell of a sheet would.
pub fn condition(level: Level) -> Element {
    hidden_condition("Access", RESTRICTION, level.name())
}

/// Builds the `accessCondition` that sets an embargo until `day`, just as an `Embargo` cell of a
/// sheet would.
pub fn embargo_condition(day: jiff::civil::Date) -> Element {
    hidden_condition("Embargo", EMBARGO, &day.to_string())
}

/// Returns whether an `accessCondition` is about who may see the object, and not about rights.
pub fn is_limit(condition: &Element) -> bool {
    has_type(condition, "restrictiononaccess") || has_type(condition, EMBARGO)
}

/// Returns each `accessCondition` of `record` and of its parts, and each note that implies an
/// access level.
pub fn conditions(record: &Element) -> Vec<&Element> {
    let notes = record.children("note").filter(|note| implied_level(note).is_some());
    let parts = record.elements().filter(|element| mods::is_constituent(element));

    record.children("accessCondition").chain(notes).chain(parts.flat_map(conditions)).collect()
}

/// Returns the stricter of the levels that a condition's text and its URI state, or `None` if it
/// has neither.
///
/// The error is the text and the URI, if no level can be read from either.
fn stated_level(condition: &Element) -> Result<Option<Level>, String> {
    let text = condition.text();
    let uri = condition.get_in(ns::XLINK, "href").or(condition.get("valueURI"));
    if text.is_empty() && uri.is_none() {
        return Ok(None);
    }

    match level(&text).max(uri.and_then(level)) {
        Some(strictest) => Ok(Some(strictest)),
        None => Err(format!("{text}{}", uri.unwrap_or_default())),
    }
}

/// Returns the level in an element such as `<note type="access">private</note>`, if it is stricter
/// than open.
///
/// Elements of these types mostly hold prose or other terms, so a text that is no level is not an
/// error.
fn implied_level(element: &Element) -> Option<Level> {
    let element_type = folded(element.get("type").unwrap_or_default());
    if !matches!(&*element_type, "status" | "access" | "accesspermissions" | "accessrights") {
        return None;
    }
    level(&element.text()).filter(|level| *level > Level::Open)
}

/// Returns whether the `type` of `condition` is `folded_type`, or nearly. A typing mistake must not
/// open an object.
fn has_type(condition: &Element, folded_type: &str) -> bool {
    let actual_type = folded(condition.get("type").unwrap_or_default());
    strsim::damerau_levenshtein(&actual_type, folded_type) <= MAX_TYPOS
}

/// Returns whether `text` is a sentence such as "Collection is open for research", with no word in
/// it that could limit that.
fn is_open_sentence(text: &str) -> bool {
    let text = text.to_lowercase();
    let words: Vec<&str> =
        text.split(|next: char| !next.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let sentence = words.join(" ");

    OPEN_PHRASES.iter().any(|phrase| sentence.contains(phrase))
        && (0..words.len()).all(|index| is_harmless(&words, index))
}

/// Returns whether the word at `index` cannot limit the access that its sentence gives.
///
/// "No" and "restrictions" are harmless only together, with at most one word between them.
fn is_harmless(words: &[&str], index: usize) -> bool {
    let before = &words[index.saturating_sub(2)..index];
    let after = &words[index + 1..];

    match words[index] {
        "no" | "without" => after.iter().take(2).any(|word| word.starts_with("restriction")),
        "restriction" | "restrictions" => {
            before.iter().any(|word| matches!(*word, "no" | "without"))
        }
        word => HARMLESS_WORDS.split(' ').any(|harmless| harmless == word),
    }
}

/// Builds an `accessCondition` that is neither shown nor searched.
fn hidden_condition(label: &str, kind: &str, text: &str) -> Element {
    let mut condition = mods::element("accessCondition").with("type", kind).with_text(text);

    condition.set_display(FieldDisplay::new(label, Show::Hidden));
    condition.leave_unsearched();
    condition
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
                from_record(&mods::parse(inner), Level::Open).unwrap().level,
                Level::Private,
                "{inner}"
            );
        }
    }
}
