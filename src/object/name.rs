//! Names that are safe in a URL and on any file system, and the order that people expect.

use std::cmp::Ordering;
use std::fmt;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Checksum;

/// The length of the longest id.
const MAX_ID_BYTES: usize = 100;
/// The length at which a page's name is cut off. It leaves room for a number and an extension under
/// the usual limit of 255 bytes for a file name.
const MAX_PAGE_BYTES: usize = 200;

/// The id of an object, which is also the name of its package's folder.
#[derive(
    Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub struct ObjectId(String);

/// Why a text cannot be made into an id. Each message completes the sentence "It …".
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

    /// Takes a folder's name as it is, for a package that lies in no store.
    pub fn of_folder(name: &str) -> Self {
        Self(name.to_owned())
    }

    /// Returns the id as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for ObjectId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

/// What a page or a track is called in URLs: its master's name, with `~N` for a frame of a
/// multi-page file.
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

    /// Takes a name that a package has stored, if it is a valid one.
    pub fn parse(text: &str) -> Option<Self> {
        let has_valid_characters =
            text.chars().all(|character| character == '~' || is_name_character(character));

        if text.is_empty() || text.starts_with('.') || !has_valid_characters {
            return None;
        }
        Some(Self(text.to_owned()))
    }

    /// Returns the name with a number after it, such as `cover-2`. A long name is shortened to make
    /// room for the number.
    pub fn numbered(&self, number: usize) -> Self {
        let suffix = format!("-{number}");
        let stem = &self.0[..self.0.floor_char_boundary(MAX_PAGE_BYTES - suffix.len())];

        Self(format!("{stem}{suffix}"))
    }

    /// Returns the name for one frame of a multi-page file. Frames count from 0, and their names
    /// from 1.
    pub fn with_frame(&self, frame: usize) -> Self {
        Self(format!("{}~{}", self.0, frame + 1))
    }

    /// Returns the name that all pages of the same file share.
    pub fn without_frame(&self) -> Self {
        Self(self.0.split('~').next().unwrap_or_default().to_owned())
    }

    /// Returns which frame of its master the page is, counted from 0.
    pub fn frame(&self) -> usize {
        let number = self.0.rsplit_once('~').and_then(|(_, number)| number.parse().ok());

        number.map_or(0, |number: usize| number.saturating_sub(1))
    }

    /// Returns the name as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for PageName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

/// Returns text in Unicode's composed form, in which a name from macOS equals the same name typed
/// elsewhere.
pub fn nfc(text: &str) -> String {
    if text.is_ascii() { text.to_owned() } else { text.nfc().collect() }
}

/// Makes text safe for a URL and a file name. Letters, digits, `.`, `_` and `-` stay, and each run
/// of other characters becomes one `-`.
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

/// Makes a [`slug`] in ASCII.
///
/// Accents are dropped. Where whole letters are lost, a short checksum of the text keeps different
/// names apart.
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

/// Compares names as people expect: numbers by value, so that 2 comes before 10, and letters in any
/// case.
pub fn natural_order(a: &str, b: &str) -> Ordering {
    // A common start cannot decide the order, unless it ends in the middle of a number.
    let common_length = a.bytes().zip(b.bytes()).take_while(|(left, right)| left == right).count();
    let common_start = &a[..a.floor_char_boundary(common_length)];
    let skipped = common_start.trim_end_matches(|last: char| last.is_ascii_digit()).len();

    let mut left = &a[skipped..];
    let mut right = &b[skipped..];

    while let (Some(left_first), Some(right_first)) = (left.chars().next(), right.chars().next()) {
        let order = if left_first.is_ascii_digit() && right_first.is_ascii_digit() {
            let left_number = take_number(&mut left);
            let right_number = take_number(&mut right);

            (left_number.len(), left_number).cmp(&(right_number.len(), right_number))
        } else {
            left = &left[left_first.len_utf8()..];
            right = &right[right_first.len_utf8()..];

            left_first.to_lowercase().cmp(right_first.to_lowercase())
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

/// Whether Windows takes the name for a device, as it does `aux` and `com1.tif`.
fn is_reserved_on_windows(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().as_bytes();

    match stem {
        [_, _, _] => {
            [b"con", b"prn", b"aux", b"nul"].iter().any(|device| stem.eq_ignore_ascii_case(*device))
        }
        [port @ .., b'0'..=b'9'] => {
            port.eq_ignore_ascii_case(b"com") || port.eq_ignore_ascii_case(b"lpt")
        }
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
    fn a_number_sets_even_the_longest_page_name_apart() {
        let longest = PageName::clean(&"é".repeat(150));

        assert_eq!(PageName::clean("cover").numbered(2).as_str(), "cover-2");
        assert_eq!(longest.numbered(12).as_str(), format!("{}-12", "é".repeat(98)));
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
