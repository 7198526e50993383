//! Finds the names of files in the text of a cell.

use percent_encoding::percent_decode_str;

use crate::object::nfc;

/// The characters that may stand just before a file's name in a sentence or a list.
const OPENERS: [char; 12] = [' ', '\n', '\t', ',', ';', '|', ':', '"', '\'', '(', '[', '“'];

/// The most words before an extension that are tried as the start of a name with spaces.
const MAX_WORDS: usize = 12;

/// The length in bytes of the longest path that is looked for.
const MAX_PATH_BYTES: usize = 300;

/// The lengths in bytes that an extension may have, without its dot.
const EXTENSION_BYTES: std::ops::RangeInclusive<usize> = 2..=5;

/// A place where a text seems to name a file, because it has an extension.
///
/// A name can have spaces, so the text alone does not tell where the name starts.
pub struct Mention {
    /// The paths that may be meant, the longest first, in the form that [`comparable`] gives.
    /// "See my form.pdf" gives `see my form.pdf`, `my form.pdf` and `form.pdf`.
    pub readings: Vec<String>,
}

/// Returns all the mentions in `text`, which may be one name, a list of names, or a sentence.
pub fn find(text: &str) -> Vec<Mention> {
    if !text.contains('.') {
        return Vec::new();
    }

    let mut text = comparable(text);
    if text.contains("file:/") {
        text = percent_decode_str(&text).decode_utf8_lossy().to_lowercase();
    }

    let mut mentions = Vec::new();
    for (dot, _) in text.match_indices('.') {
        let Some(extension) = extension_at_start(&text[dot + 1..]) else { continue };

        let end = dot + 1 + extension.len();
        let start = text.ceil_char_boundary(end.saturating_sub(MAX_PATH_BYTES));
        mentions.extend(Mention::at_end_of(&text[start..end]));
    }

    mentions
}

/// Returns a name or a path in the form in which names are compared: Unicode NFC, in lower case,
/// with plain spaces and with `/` between folders.
pub fn comparable(path: &str) -> String {
    nfc(path).to_lowercase().replace('\\', "/").replace('\u{a0}', " ")
}

/// Returns the last segment of a path that has `/` between its folders.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or_default()
}

impl Mention {
    /// Reads the mention that `text` ends with. Returns `None` for a web address, which names no
    /// file in the source.
    fn at_end_of(text: &str) -> Option<Self> {
        let last_word = text.rsplit(char::is_whitespace).next().unwrap_or_default();
        if last_word.contains("http://") || last_word.contains("https://") {
            return None;
        }

        let starts = text.rmatch_indices(OPENERS).map(|(offset, opener)| offset + opener.len());
        let starts = starts.take(MAX_WORDS).chain([0]);
        let mut readings: Vec<String> = starts.map(|start| text[start..].to_owned()).collect();
        readings.reverse();

        Some(Self { readings })
    }
}

/// Returns the letters and digits that `text` starts with, if they could be a file's extension.
fn extension_at_start(text: &str) -> Option<&str> {
    let length = text.find(|character: char| !character.is_alphanumeric()).unwrap_or(text.len());
    let word = &text[..length];

    if EXTENSION_BYTES.contains(&length) && word.contains(char::is_alphabetic) {
        Some(word)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mentions(text: &str, name: &str) -> bool {
        find(text).iter().flat_map(|mention| &mention.readings).any(|reading| reading == name)
    }

    #[test]
    fn a_name_is_found_alone_in_a_list_and_in_a_sentence() {
        assert!(mentions("Form.PNG", "form.png"));
        assert!(mentions("a.png,b.png", "b.png"));
        assert!(mentions("Signed (see \"my form.pdf\").", "my form.pdf"));
        assert!(mentions("In Legal\\form.pdf now", "legal/form.pdf"));
        assert!(mentions("file:///S:/a/signed%20form.png", "/a/signed form.png"));
    }

    #[test]
    fn a_longer_name_and_a_web_address_are_other_things() {
        assert!(!mentions("reform.png", "form.png"));
        assert!(find("See https://example.org/form.png").is_empty());
    }
}
