//! Facets: the fields by which the catalogue can be narrowed, and which values of a record belong
//! to them.

use serde::{Deserialize, Serialize};

use crate::describe::profile::conventions;
use crate::describe::values::is_placeholder;
use crate::describe::values::resource_type::ResourceType;
use crate::object::{Element, Show, nfc};

/// The length of the longest value that a facet takes. A longer one is prose.
const MAX_BYTES: usize = 300;

/// A field by which the catalogue can be narrowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Facet {
    /// A collection that the object is in.
    Collection,
    /// The type of resource, such as "Image" or "Sound".
    Type,
    /// A genre, such as "Posters".
    Genre,
    /// A person or a body that made the object or contributed to it.
    Creator,
    /// A subject heading.
    Subject,
    /// A place that the object is from or about.
    Place,
    /// A series, another version, or an entity such as a production.
    Related,
    /// A language of the object.
    Language,
    /// A standard rights statement or licence.
    Rights,
}

impl Facet {
    /// Every facet, with its parameter in URLs and its heading. The order must be that of the
    /// variants.
    pub const ALL: [(Self, &str, &str); 9] = [
        (Self::Collection, "collection", "Collection"),
        (Self::Type, "type", "Type"),
        (Self::Genre, "genre", "Genre"),
        (Self::Creator, "creator", "Creator"),
        (Self::Subject, "subject", "Subject"),
        (Self::Place, "place", "Place"),
        (Self::Related, "related", "Related"),
        (Self::Language, "language", "Language"),
        (Self::Rights, "rights", "Rights"),
    ];

    /// Returns the name of the facet's parameter in the URL of a search.
    pub fn parameter(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// Returns the heading that the facet has on a page.
    pub fn heading(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    /// Returns the facet that an element with the value `text` belongs to, and the value as the
    /// facet lists it. `kind` is the element's key in the crosswalk.
    pub(super) fn of(element: &Element, kind: &str, text: &str) -> Option<(Self, String)> {
        let is_entity = element.is_shown_as(Show::Nested);
        let facet = match kind {
            "name" | "contributor" => Self::Creator,
            "subject" => Self::Subject,
            "geographic" | "placeTerm" => Self::Place,
            "language" => Self::Language,
            "genre" => Self::Genre,
            "typeOfResource" => return Some((Self::Type, type_name(ResourceType::parse(text)?))),
            "series" | "otherVersion" => Self::Related,
            "host" if conventions::is_entity_host(element) => Self::Related,
            _ if is_entity && kind != "original" && element.find("titleInfo").is_some() => {
                Self::Related
            }
            _ => return None,
        };

        let mut value = trim_punctuation(text);
        if matches!(facet, Self::Genre | Self::Subject) {
            // The capital letter makes "posters" and "Posters" one value.
            value = super::wording::label(&value);
        }

        if value.is_empty() || value.len() > MAX_BYTES || is_placeholder(&value) {
            return None;
        }
        Some((facet, value))
    }
}

/// Returns the name under which the Type facet lists a type of resource.
fn type_name(resource_type: ResourceType) -> String {
    match resource_type.mods {
        "still image" => "Image".to_owned(),
        "cartographic" => "Map".to_owned(),
        term if term.starts_with("sound") => "Sound".to_owned(),
        term => super::wording::label(term),
    }
}

/// Removes a cataloguer's brackets and closing punctuation from `text`, and normalizes it to NFC.
///
/// A full stop after one or two letters stays, since it marks an initial or an abbreviation.
pub(super) fn trim_punctuation(text: &str) -> String {
    let text = text.trim_start_matches('[').trim_end_matches([',', ';', ':', '/', ' ', ']']);
    let Some(before_stop) = text.strip_suffix('.') else {
        return nfc(text);
    };

    let last_word_length =
        before_stop.chars().rev().take_while(|last| last.is_alphanumeric()).count();
    nfc(if last_word_length > 2 { before_stop } else { text })
}
