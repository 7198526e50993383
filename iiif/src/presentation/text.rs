//! Text for people to read (Presentation API 3.0, section 4.4).

use std::collections::BTreeMap;

use serde::Serialize;

/// Strings by language.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct LanguageMap(pub(super) BTreeMap<String, Vec<String>>);

impl LanguageMap {
    /// One string, in the language of a BCP 47 tag or in none.
    #[must_use]
    pub fn new(language: Option<&str>, text: impl Into<String>) -> Self {
        let mut map = Self::default();
        map.push(language, text);
        map
    }

    /// Adds a string.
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

    /// Whether there is no string.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// A row of `metadata`, or a `requiredStatement`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Entry {
    /// What the row is.
    pub label: LanguageMap,
    /// What it says.
    pub value: LanguageMap,
}
