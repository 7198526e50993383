//! Patterns of file names, such as those of `withhold = ["*_target*"]`.
//!
//! A pattern is a glob that is matched against the end of a path, so it holds at any depth below
//! the folder that sets it. Letter case and the file's extension do not matter.

use std::path::Path;

use glob::{MatchOptions, Pattern};
use serde::Deserialize;

use super::folder_name;
use crate::object::nfc;

/// How globs are matched. As on Windows, letter case does not matter. A `*` stops at a `/`.
const OPTIONS: MatchOptions = MatchOptions {
    case_sensitive: false,
    require_literal_separator: true,
    require_literal_leading_dot: false,
};

/// The patterns that hold in one folder: its own, and those of the folders above it.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "OneOrMany")]
pub struct Patterns(Vec<PathPattern>);

/// One pattern, with the way from the folder that set it to the folder in which it now holds.
#[derive(Clone, Debug)]
struct PathPattern {
    /// The pattern's text, in lower case and with `/` between its names.
    text: String,
    /// That text as a glob.
    glob: Pattern,
    /// The names of the folders below the one that set the pattern, down to the current one.
    folders: Vec<String>,
    /// The name of the folder that set the pattern, in lower case. The pattern may start with it.
    origin_name: String,
}

/// The value of a pattern setting as it is typed: one string, or a list of them.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a list of names in quotes, like [\"*_target*\"]")]
enum OneOrMany {
    One(String),
    Many(Vec<String>),
}

impl TryFrom<OneOrMany> for Patterns {
    type Error = String;

    fn try_from(typed: OneOrMany) -> Result<Self, String> {
        let texts = match typed {
            OneOrMany::One(text) => vec![text],
            OneOrMany::Many(texts) => texts,
        };

        texts.iter().map(|text| PathPattern::parse(text)).collect::<Result<_, _>>().map(Self)
    }
}

impl Patterns {
    /// Returns the pattern that staff would write for one file or folder, such as `book/2.tif`.
    ///
    /// It has the name of the folder above, since many objects have a `2.tif`.
    pub fn advice_for(path: &Path) -> String {
        let name = folder_name(path);

        match path.parent().filter(|parent| !parent.as_os_str().is_empty()) {
            Some(parent) => format!("{}/{name}", folder_name(parent)),
            None => name,
        }
    }

    /// Returns these patterns as set by the `recto.toml` of the folder called `name`.
    pub fn set_in(mut self, name: &str) -> Self {
        for pattern in &mut self.0 {
            pattern.origin_name = nfc(name).to_lowercase();
        }
        self
    }

    /// Returns these patterns as they hold in the subfolder called `name`.
    pub fn in_subfolder(mut self, name: &str) -> Self {
        for pattern in &mut self.0 {
            pattern.folders.push(nfc(name));
        }
        self
    }

    /// Whether there is no pattern.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns these patterns together with `others`.
    pub fn and(mut self, others: Self) -> Self {
        self.0.extend(others.0);
        self
    }

    /// Whether a pattern matches the file at `path`, or any folder that it lies in. The path leads
    /// from this folder, with `/` between its names.
    pub fn covers(&self, path: &str) -> bool {
        self.0.iter().any(|pattern| {
            let names = pattern.names_to(path);

            (1..=names.len()).any(|length| pattern.matches_end_of(&names[..length]))
        })
    }

    /// Whether a pattern matches the file or folder at `path` itself. Unlike in [`Self::covers`], a
    /// match of a folder above it does not count.
    pub fn matches(&self, path: &str) -> bool {
        self.0.iter().any(|pattern| pattern.matches_end_of(&pattern.names_to(path)))
    }
}

impl PathPattern {
    /// Parses a pattern as staff typed it, perhaps with backslashes. The error is a message for
    /// them.
    fn parse(typed: &str) -> Result<Self, String> {
        let text = nfc(typed.trim()).replace('\\', "/");
        let text = text.trim_start_matches("./").trim_matches('/').to_lowercase();

        let glob = Pattern::new(&text).map_err(|error| {
            format!("\"{typed}\" is no pattern such as \"*_target*\": {}", error.msg)
        })?;
        Ok(Self { text, glob, folders: Vec::new(), origin_name: String::new() })
    }

    /// Returns the names on the way from the folder that set the pattern down to `path`, which
    /// leads from the current folder.
    fn names_to(&self, path: &str) -> Vec<String> {
        self.folders.iter().cloned().chain(path.split('/').map(nfc)).collect()
    }

    /// Whether the pattern matches the last one or more of `names`, with or without the extension.
    ///
    /// A pattern also matches its own text, so that a name with brackets needs no escaping.
    fn matches_end_of(&self, names: &[String]) -> bool {
        let mut endings: Vec<String> =
            (0..names.len()).map(|start| names[start..].join("/").to_lowercase()).collect();
        if self.text.starts_with(&format!("{}/", self.origin_name)) {
            endings.push(format!("{}/{}", self.origin_name, names.join("/").to_lowercase()));
        }

        endings.iter().any(|path| {
            let without_extension = path.rsplit_once('.').map_or(&**path, |(stem, _)| stem);

            [&**path, without_extension]
                .iter()
                .any(|path| *path == self.text || self.glob.matches_with(path, OPTIONS))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patterns(text: &str) -> Patterns {
        Patterns::try_from(OneOrMany::One(text.to_owned())).unwrap()
    }

    #[test]
    fn a_pattern_covers_files_and_folders_at_any_depth() {
        for (pattern, path, is_covered) in [
            ("*_target*", "book/MS1_Target.TIF", true),
            ("*_target*", "book_targets/1.tif", true),
            ("*_target*", "book/target.tif", false),
            ("notes\\*.tif", "book/notes/1.tif", true),
            ("notes/*.tif", "notes/old/1.tif", false),
            ("0000", "0000.tif", true),
            ("scan [1].tif", "scan [1].tif", true),
            ("É*", "été.tif", true),
        ] {
            assert_eq!(patterns(pattern).covers(path), is_covered, "{pattern} on {path}");
        }
    }

    #[test]
    fn a_pattern_follows_the_way_down_from_its_own_folder() {
        assert!(patterns("box1/*/1.tif").in_subfolder("box1").covers("a/1.tif"));
        assert!(!patterns("box1").in_subfolder("box1").matches("1.tif"));
    }
}
