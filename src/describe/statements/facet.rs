//! The kinds of value that objects share, and by which the catalogue gathers them.

use serde::{Deserialize, Serialize};

use crate::describe::profile::conventions;
use crate::describe::values::is_placeholder;
use crate::describe::values::resource_type::ResourceType;
use crate::object::{Element, Show, nfc};

/// A longer value is prose.
const MAX_BYTES: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Facet {
    Collection,
    Type,
    Genre,
    Creator,
    Subject,
    Place,
    Related,
    Language,
    Rights,
}

impl Facet {
    /// Each with its parameter in URLs, and its heading.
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

    pub fn parameter(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn heading(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    /// `kind` is the element's key in the crosswalk.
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
        let value = if matches!(facet, Self::Genre | Self::Subject) {
            super::wording::label(&tidy(text))
        } else {
            tidy(text)
        };
        ((1..=MAX_BYTES).contains(&value.len()) && !is_placeholder(&value))
            .then_some((facet, value))
    }
}

fn type_name(kind: ResourceType) -> String {
    match kind.mods {
        "still image" => "Image".to_owned(),
        "cartographic" => "Map".to_owned(),
        sound if sound.starts_with("sound") => "Sound".to_owned(),
        other => super::wording::label(other),
    }
}

/// Without a cataloguer's closing punctuation. The stop after an initial stays.
pub(super) fn tidy(text: &str) -> String {
    let text = text.trim_start_matches('[').trim_end_matches([',', ';', ':', '/', ' ', ']']);
    let is_word =
        |rest: &&str| rest.chars().rev().take_while(|last| last.is_alphanumeric()).count() > 2;
    nfc(text.strip_suffix('.').filter(is_word).unwrap_or(text))
}
