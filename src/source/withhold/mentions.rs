//! Finds the names of files in the text of a cell.

use percent_encoding::percent_decode_str;

use crate::object::nfc;

/// What may stand just before a file's name in a sentence or a list.
const OPENERS: [char; 12] = [' ', '\n', '\t', ',', ';', '|', ':', '"', '\'', '(', '[', '“'];
/// A name with spaces is tried with up to this many of the words before its extension.
const MOST_WORDS: usize = 12;
const LONGEST_PATH: usize = 300;

/// A place where a text has a file's extension. A name can have spaces, so the text alone does not
/// tell where it starts.
pub struct Mention {
    /// The paths that may be meant, the longest first. Each is in lower case, with `/` between its
    /// names.
    pub readings: Vec<String>,
}

/// All the mentions in `text`, which may be one name, a list of them, or a sentence.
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
        let after = &text[dot + 1..];
        let length = after.find(|next: char| !next.is_alphanumeric()).unwrap_or(after.len());
        let is_extension =
            (2..=5).contains(&length) && after[..length].contains(char::is_alphabetic);

        if is_extension {
            let end = dot + 1 + length;
            let start = text.ceil_char_boundary(end.saturating_sub(LONGEST_PATH));
            mentions.extend(Mention::at_end_of(&text[start..end]));
        }
    }

    mentions
}

/// A name or a path in the form in which names are compared.
pub fn comparable(path: &str) -> String {
    nfc(path).to_lowercase().replace('\\', "/").replace('\u{a0}', " ")
}

/// The last name of a path that has `/` between its names.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or_default()
}

impl Mention {
    /// None for a web address, which names no file of ours.
    fn at_end_of(text: &str) -> Option<Self> {
        let last_word = text.rsplit(char::is_whitespace).next().unwrap_or_default();
        if last_word.contains("http://") || last_word.contains("https://") {
            return None;
        }

        let starts = text.rmatch_indices(OPENERS).map(|(at, opener)| at + opener.len());
        let starts = starts.take(MOST_WORDS).chain([0]);
        let mut readings: Vec<String> = starts.map(|start| text[start..].to_owned()).collect();
        readings.reverse();

        Some(Self { readings })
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
