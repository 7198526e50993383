//! The conventions of particular institutions: the special prefixes, types and labels in their
//! sheets and records.
//!
//! `templates/profiles/conventions.toml` lists them under the profile that each belongs to, but
//! they apply to all records. The rest of the code asks the questions below, and knows no
//! institution's words.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

use crate::object::Element;

/// The conventions of each built-in profile that has any, by the profile's name.
static BY_PROFILE: LazyLock<BTreeMap<String, Conventions>> = LazyLock::new(|| {
    let text = include_str!("../../../templates/profiles/conventions.toml");

    // The file is compiled in, and the tests below fail if it does not parse.
    toml::from_str(text).unwrap_or_default()
});

/// The conventions of one institution.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
struct Conventions {
    /// The start of a header that is the name of a field in Drupal.
    drupal_header_prefix: Option<String>,
    /// The start of a note that holds a date for sorting.
    sort_date_prefix: Option<String>,
    /// The types of `identifier` that hold the code of a collection that the object is in.
    collection_identifier_types: Vec<String>,
    /// The types of the elements in an `extension` that hold such a code.
    collection_extension_types: Vec<String>,
    /// The types of `identifier` that neither name the object nor are shown.
    internal_identifier_types: Vec<String>,
    /// The display labels of hosts that are entities, and not collections.
    entity_host_labels: Vec<String>,
}

/// Returns whether a header is the name of a field in Drupal, whose cells follow Drupal's syntax.
pub fn is_drupal_header(header: &str) -> bool {
    BY_PROFILE
        .values()
        .any(|conventions| has_prefix(header, conventions.drupal_header_prefix.as_deref()))
}

/// Returns the text that stands before the digits of a sort date.
pub fn sort_date_prefix() -> &'static str {
    BY_PROFILE
        .values()
        .find_map(|conventions| conventions.sort_date_prefix.as_deref())
        .unwrap_or_default()
}

/// Returns whether the text of a note is a date that is only for sorting.
pub fn is_sort_date(text: &str) -> bool {
    BY_PROFILE.values().any(|conventions| has_prefix(text, conventions.sort_date_prefix.as_deref()))
}

/// Returns whether an identifier of this `type` is for a system's own use, and names no object.
pub fn is_internal_identifier(identifier_type: &str) -> bool {
    BY_PROFILE
        .values()
        .any(|conventions| is_among(Some(identifier_type), &conventions.internal_identifier_types))
}

/// Returns whether a related item of the type `host` is an entity, and so no collection.
pub fn is_entity_host(host: &Element) -> bool {
    BY_PROFILE
        .values()
        .any(|conventions| is_among(host.get("displayLabel"), &conventions.entity_host_labels))
}

/// Returns the codes of the collections that a record says it is in. A code may come twice.
pub fn collection_codes(record: &Element) -> Vec<String> {
    let mut codes = Vec::new();

    for conventions in BY_PROFILE.values() {
        let in_identifiers = record.children("identifier").filter(|element| {
            is_among(element.get("type"), &conventions.collection_identifier_types)
        });
        let in_extensions =
            record.children("extension").flat_map(Element::descendants).filter(|element| {
                is_among(element.get("type"), &conventions.collection_extension_types)
            });

        codes.extend(in_identifiers.chain(in_extensions).map(Element::text));
    }

    codes
}

/// Returns the name of the profile whose conventions a supplied record follows, going by its
/// collection identifiers and its sort dates.
pub fn profile_of(record: &Element) -> Option<&'static str> {
    for (profile_name, conventions) in BY_PROFILE.iter() {
        let is_followed = record.elements().any(|child| {
            is_among(child.get("type"), &conventions.collection_identifier_types)
                || conventions
                    .sort_date_prefix
                    .as_ref()
                    .is_some_and(|prefix| child.raw_text().starts_with(prefix))
        });

        if is_followed {
            return Some(profile_name);
        }
    }

    None
}

/// Returns whether there is a `prefix` and `text` starts with it.
fn has_prefix(text: &str, prefix: Option<&str>) -> bool {
    prefix.is_some_and(|prefix| text.starts_with(prefix))
}

/// Returns whether there is a `value` and it is one of those `listed`.
fn is_among(value: Option<&str>, listed: &[String]) -> bool {
    value.is_some_and(|value| listed.iter().any(|known| known == value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::describe::mods;
    use crate::describe::profile::Profile;

    #[test]
    fn each_table_belongs_to_a_built_in_profile() {
        assert_eq!(BY_PROFILE.len(), 3);

        for name in BY_PROFILE.keys() {
            assert!(Profile::built_in(name).is_some(), "{name}");
        }
    }

    #[test]
    fn a_record_is_known_by_its_conventions() {
        let with_sort_date = mods::parse("<note type='local'>datesort:19971103</note>");
        let with_code = mods::parse("<identifier type='membership'>concerts</identifier>");
        let unmarked = mods::parse("<identifier type='local'>concerts</identifier>");

        assert_eq!(profile_of(&with_sort_date), Some("lc-pae"));
        assert_eq!(profile_of(&with_code), Some("lc-pae"));
        assert_eq!(profile_of(&unmarked), None);
    }

    #[test]
    fn collection_codes_come_from_identifiers_and_extensions() {
        let record = mods::parse(
            "<identifier type='membership'>a</identifier><identifier type='index'>b</identifier>\
             <extension><identifier type='recordGroupID'>c</identifier></extension>",
        );

        assert_eq!(collection_codes(&record), ["a", "c"]);
    }
}
