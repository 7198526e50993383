//! Names that are safe in a URL and on any file system, and the order that people expect.

use std::cmp::Ordering;
use std::fmt;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Checksum;

const MAX_ID_BYTES: usize = 100;
/// Leaves room under the usual 255-byte limit of a file name for a number and an extension.
const MAX_PAGE_BYTES: usize = 200;

/// The id of an object, which is also the name of its package's folder.
#[derive(
    Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub struct ObjectId(String);

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum IdError {
    #[error("has no letter or digit")]
    Empty,
    #[error("starts with a dot")]
    Hidden,
    #[error("is a name that Windows reserves")]
    Reserved,
    #[error("is over {MAX_ID_BYTES} bytes long")]
    TooLong,
}

impl ObjectId {
    /// Makes an id from a folder name or an identifier.
    pub fn clean(text: &str) -> Result<Self, IdError> {
        let mut id = slug(text);
        // Windows drops the final dots of a folder's name, which would change the id there.
        id.truncate(id.trim_end_matches('.').len());
        if !id.chars().any(char::is_alphanumeric) {
            Err(IdError::Empty)
        } else if id.starts_with('.') {
            Err(IdError::Hidden)
        } else if is_reserved_on_windows(&id) {
            Err(IdError::Reserved)
        } else if id.len() > MAX_ID_BYTES {
            Err(IdError::TooLong)
        } else {
            Ok(Self(id))
        }
    }

    /// Takes `text` only if it already is an id, in either Unicode normal form.
    pub fn parse(text: &str) -> Option<Self> {
        Self::clean(text).ok().filter(|id| id.0 == text || id.0 == nfc(text))
    }

    /// For a package that lies in no store, whatever its folder is called.
    pub fn of_folder(name: &str) -> Self {
        Self(name.to_owned())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for ObjectId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

/// What a page is called in URLs: its master's name, with `~N` in a multi-page file.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct PageName(String);

impl PageName {
    /// Makes a name from a master's path without role folders or extensions.
    pub fn clean(text: &str) -> Self {
        let mut name = slug(text);
        name.truncate(name.floor_char_boundary(MAX_PAGE_BYTES));
        if name.is_empty() || name.starts_with('.') || is_reserved_on_windows(&name) {
            name.insert(0, '_');
        }
        Self(name)
    }

    /// Takes a name that a package has stored.
    pub fn parse(text: &str) -> Option<Self> {
        let sound = |character| character == '~' || is_name_character(character);
        (!text.is_empty() && !text.starts_with('.') && text.chars().all(sound))
            .then(|| Self(text.to_owned()))
    }

    /// The name for one picture of a multi-page file, counted from 0.
    pub fn with_frame(&self, frame: usize) -> Self {
        Self(format!("{}~{}", self.0, frame + 1))
    }

    /// The name that all pages of the same file share.
    pub fn without_frame(&self) -> Self {
        Self(self.0.split('~').next().unwrap_or_default().to_owned())
    }

    /// Which picture of its master the page is, counted from 0.
    pub fn frame(&self) -> usize {
        let number = self.0.rsplit_once('~').and_then(|(_, number)| number.parse().ok());
        number.map_or(0, |number: usize| number.saturating_sub(1))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for PageName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

/// The composed form, in which a name from macOS equals the same name typed elsewhere.
pub fn nfc(text: &str) -> String {
    if text.is_ascii() { text.to_owned() } else { text.nfc().collect() }
}

/// `text` with each run of other characters than letters, digits, `.`, `_` and `-` as one `-`.
pub fn slug(text: &str) -> String {
    let mut slug = String::with_capacity(text.len());
    let mut in_run = false;
    for character in nfc(text.trim()).chars() {
        let keep = is_name_character(character);
        if keep || !in_run {
            slug.push(if keep { character } else { '-' });
        }
        in_run = !keep;
    }
    slug
}

/// A slug in ASCII. Accents are dropped; where whole letters are lost, a short digest of the
/// text keeps different names apart.
pub fn ascii_slug(text: &str) -> String {
    let plain: String =
        slug(text).nfd().filter(|character| !is_combining_mark(*character)).collect();
    let ascii: String = plain.chars().filter(char::is_ascii).collect();
    let trimmed = ascii.trim_matches(['-', '.']);
    if ascii.len() == plain.len() && !trimmed.is_empty() {
        return trimmed.to_owned();
    }
    let digest = Checksum::of(nfc(text).as_bytes()).to_string();
    format!("{trimmed}-{}", &digest[..8]).trim_start_matches('-').to_owned()
}

/// Compares runs of digits by value, so that 2 comes before 10, and letters in any case.
pub fn natural_order(a: &str, b: &str) -> Ordering {
    // What both start with cannot decide, but for a number that it ends in.
    let shared =
        a.floor_char_boundary(a.bytes().zip(b.bytes()).take_while(|(x, y)| x == y).count());
    let start = a[..shared].trim_end_matches(|last: char| last.is_ascii_digit()).len();
    let (mut left, mut right) = (&a[start..], &b[start..]);
    while let (Some(x), Some(y)) = (left.chars().next(), right.chars().next()) {
        let order = if x.is_ascii_digit() && y.is_ascii_digit() {
            let (x, y) = (take_number(&mut left), take_number(&mut right));
            (x.len(), x).cmp(&(y.len(), y))
        } else {
            (left, right) = (&left[x.len_utf8()..], &right[y.len_utf8()..]);
            x.to_lowercase().cmp(y.to_lowercase())
        };
        if order.is_ne() {
            return order;
        }
    }
    left.len().cmp(&right.len()).then_with(|| a.cmp(b))
}

/// Takes the leading digits off `text`, and returns them without leading zeros.
fn take_number<'a>(text: &mut &'a str) -> &'a str {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    *text = rest;
    digits.trim_start_matches('0')
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric()
        || matches!(character, '.' | '_' | '-')
        || is_combining_mark(character)
}

fn is_reserved_on_windows(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().as_bytes();
    let is = |device: &str, stem: &[u8]| stem.eq_ignore_ascii_case(device.as_bytes());
    match stem {
        [_, _, _] => ["con", "prn", "aux", "nul"].iter().any(|device| is(device, stem)),
        [port @ .., b'0'..=b'9'] => is("com", port) || is("lpt", port),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_are_cleaned_or_refused() {
        let clean = |text: &str| ObjectId::clean(text).map(|id| id.0);
        assert_eq!(clean("Suite no. 2 (1912)"), Ok("Suite-no.-2-1912-".into()));
        assert_eq!(clean("Bru\u{308}cke #1"), Ok("Brücke-1".into()));
        assert_eq!(clean("Smith & Co."), Ok("Smith-Co".into()));
        assert_eq!(clean("हिन्दी"), Ok("हिन्दी".into()));
        assert_eq!(clean(".git"), Err(IdError::Hidden));
        assert_eq!(clean("../.."), Err(IdError::Empty));
        assert_eq!(clean("Com1.tif"), Err(IdError::Reserved));
        assert_eq!(clean(&"é".repeat(51)), Err(IdError::TooLong));
        assert_eq!(ObjectId::parse("a/b"), None);
    }

    #[test]
    fn numbers_sort_by_value_and_letters_in_any_case() {
        let sorted = ["1", "02", "2", "2a", "10", "99999999999999999999999", "a", "B", "p9", "P10"];
        let mut names = sorted;
        names.reverse();
        names.sort_by(|a, b| natural_order(a, b));
        assert_eq!(names, sorted);
    }

    #[test]
    fn ascii_slugs_keep_other_scripts_apart() {
        assert_eq!(ascii_slug("Affiches d'été"), "Affiches-d-ete");
        assert_ne!(ascii_slug("地図"), ascii_slug("写真"));
        assert!(ascii_slug("地図").is_ascii());
    }
}
