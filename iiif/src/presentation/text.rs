//! Text for people to read, in one or more languages (Presentation API 3.0, section 4.4).

use std::collections::BTreeMap;

use serde::Serialize;

/// A text in any number of languages, each with one or more strings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct LanguageMap(pub(super) BTreeMap<String, Vec<String>>);

impl LanguageMap {
    /// Returns a map with one string. `language` is a BCP 47 tag, or `None` if it is unknown.
    #[must_use]
    pub fn new(language: Option<&str>, text: impl Into<String>) -> Self {
        let mut map = Self::default();
        map.push(language, text);
        map
    }

    /// Adds a string. `language` is a BCP 47 tag, or `None` if it is unknown.
    pub fn push(&mut self, language: Option<&str>, text: impl Into<String>) {
        let strings = self.0.entry(language.unwrap_or("none").to_owned()).or_default();
        strings.push(text.into());
    }

    /// Adds plain text for a place where viewers accept HTML: a summary, or the value of an
    /// [`Entry`]. Text that holds a `<` is escaped, so that it shows as it was typed.
    pub fn push_plain(&mut self, language: Option<&str>, text: &str) {
        if text.contains('<') {
            let escaped = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            self.push(language, format!("<span>{escaped}</span>"));
        } else {
            self.push(language, text);
        }
    }

    /// Returns whether the map has no string.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// A labelled value: a row of `metadata`, or a `requiredStatement`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Entry {
    /// The name of the value, such as "Creator".
    pub label: LanguageMap,
    /// The value itself, which may hold simple HTML.
    pub value: LanguageMap,
}
