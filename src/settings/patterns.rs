//! Patterns of file names, such as those of `withhold = ["*_target*"]`.

use std::path::Path;

use glob::{MatchOptions, Pattern};
use serde::Deserialize;

use super::folder_name;
use crate::object::nfc;

/// As on Windows, letter case does not matter.
const OPTIONS: MatchOptions = MatchOptions {
    case_sensitive: false,
    require_literal_separator: true,
    require_literal_leading_dot: false,
};

/// The patterns that hold in one folder: its own, and those of the folders above it.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "OneOrMany")]
pub struct Patterns(Vec<Rule>);

#[derive(Clone, Debug)]
struct Rule {
    text: String,
    pattern: Pattern,
    /// The names of the folders from the one that set the pattern down to this one.
    folders: Vec<String>,
    /// The name of the folder that set it, in lower case. A path may start with that.
    home: String,
}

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

        texts.iter().map(|text| Rule::parse(text)).collect::<Result<_, _>>().map(Self)
    }
}

impl Patterns {
    /// The pattern that staff would write for one file or folder. It has the name of the folder
    /// above, since many objects have a `2.tif`.
    pub fn advice_for(path: &Path) -> String {
        let name = folder_name(path);

        match path.parent().filter(|parent| !parent.as_os_str().is_empty()) {
            Some(parent) => format!("{}/{name}", folder_name(parent)),
            None => name,
        }
    }

    /// These patterns, as set by the `recto.toml` of the folder with that name.
    pub fn set_in(mut self, name: &str) -> Self {
        for rule in &mut self.0 {
            rule.home = nfc(name).to_lowercase();
        }
        self
    }

    /// These patterns as they hold in the subfolder with that name.
    pub fn in_subfolder(mut self, name: &str) -> Self {
        for rule in &mut self.0 {
            rule.folders.push(nfc(name));
        }
        self
    }

    /// Whether there is no pattern.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// These patterns and `others`.
    pub fn and(mut self, others: Self) -> Self {
        self.0.extend(others.0);
        self
    }

    /// Whether a pattern matches the file at `path`, or any folder that it lies in. The path leads
    /// from this folder, with `/` between its names.
    pub fn covers(&self, path: &str) -> bool {
        self.0.iter().any(|rule| {
            let names = rule.names_to(path);

            (1..=names.len()).any(|length| rule.matches_end_of(&names[..length]))
        })
    }

    /// Whether a pattern matches the file or folder at `path` itself.
    pub fn names(&self, path: &str) -> bool {
        self.0.iter().any(|rule| rule.matches_end_of(&rule.names_to(path)))
    }
}

impl Rule {
    fn parse(typed: &str) -> Result<Self, String> {
        let text = nfc(typed.trim()).replace('\\', "/");
        let text = text.trim_start_matches("./").trim_matches('/');
        let text = text.to_lowercase();
        let pattern = Pattern::new(&text).map_err(|error| {
            format!("\"{typed}\" is no pattern such as \"*_target*\": {}", error.msg)
        })?;

        Ok(Self { text, pattern, folders: Vec::new(), home: String::new() })
    }

    fn names_to(&self, path: &str) -> Vec<String> {
        self.folders.iter().cloned().chain(path.split('/').map(nfc)).collect()
    }

    /// Whether the last of these names match, with or without the extension. A name with brackets
    /// also matches as it is typed.
    fn matches_end_of(&self, names: &[String]) -> bool {
        let mut paths: Vec<String> =
            (0..names.len()).map(|start| names[start..].join("/").to_lowercase()).collect();
        if self.text.starts_with(&format!("{}/", self.home)) {
            paths.push(format!("{}/{}", self.home, names.join("/").to_lowercase()));
        }

        paths.iter().any(|path| {
            let without_extension = path.rsplit_once('.').map_or(&**path, |(stem, _)| stem);

            [&**path, without_extension]
                .iter()
                .any(|path| *path == self.text || self.pattern.matches_with(path, OPTIONS))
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
        assert!(!patterns("box1").in_subfolder("box1").names("1.tif"));
    }
}
