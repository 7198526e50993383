//! Splits text into words for searching.
//!
//! Each word is folded: capitals, accents, ligatures and old letter forms are replaced, so that
//! "Œuvre" and "oeuvre" are the same word.

use std::ops::Range;

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

/// The length at which a folded word is cut off. Longer runs of letters are the noise of OCR.
const MAX_BYTES: usize = 80;

/// The characters with which print and OCR break a word at the end of a line.
const HYPHENS: [char; 7] = ['-', '¬', '⸗', '=', '‐', '‑', '\u{ad}'];

/// An iterator over the folded words of a text, each with the range of bytes that it came from.
pub struct Words<'a> {
    text: &'a str,
    /// The offset of the first byte that has not been read.
    position: usize,
}

impl<'a> Words<'a> {
    /// Starts at the beginning of `text`.
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0 }
    }

    /// Whether a character counts as a word by itself, as in Chinese, Japanese, Korean or Thai.
    ///
    /// A query in such a script is then a phrase, and needs no dictionary.
    pub fn stands_alone(character: char) -> bool {
        matches!(character,
            '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{115f}' | '\u{1780}'..='\u{17ff}'
            | '\u{2e80}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}' | '\u{f900}'..='\u{faff}'
            | '\u{ff66}'..='\u{ff9d}' | '\u{20000}'..='\u{3ffff}')
    }

    /// Returns the offset at which the word goes on, if a hyphen and a line break come next.
    fn continuation(&self, last_letter: char) -> Option<usize> {
        let after_hyphen = self.text[self.position..].strip_prefix(HYPHENS)?;
        let next_line =
            after_hyphen.trim_start_matches([' ', '\r']).strip_prefix('\n')?.trim_start();
        let next_letter = next_line.chars().next()?;

        if !last_letter.is_alphabetic()
            || !next_letter.is_alphabetic()
            || Self::stands_alone(next_letter)
        {
            return None;
        }

        // A capital after a small letter starts the second half of a name, such as Saint-Germain.
        if last_letter.is_lowercase() && next_letter.is_uppercase() {
            return None;
        }

        Some(self.text.len() - next_line.len())
    }
}

impl Iterator for Words<'_> {
    type Item = (String, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        let (offset, first_letter) = self.text[self.position..]
            .char_indices()
            .find(|(_, character)| character.is_alphanumeric() && !is_attached(*character))?;
        let start = self.position + offset;
        let is_alone = Self::stands_alone(first_letter);

        let mut word = String::new();
        let mut last_letter = first_letter;
        fold(first_letter, &mut word);
        self.position = start + first_letter.len_utf8();

        loop {
            if !is_alone && let Some(next_line) = self.continuation(last_letter) {
                self.position = next_line;
            }
            let Some(next) = self.text[self.position..].chars().next() else { break };

            if !is_attached(next) {
                if is_alone || !next.is_alphanumeric() || Self::stands_alone(next) {
                    break;
                }
                last_letter = next;
            }

            self.position += next.len_utf8();
            if word.len() < MAX_BYTES {
                fold(next, &mut word);
            }
        }

        Some((word, start..self.position))
    }
}

/// Whether a character belongs to the letter before it: a mark, a joiner, or the later part of a
/// Korean syllable or of a narrow kana.
fn is_attached(character: char) -> bool {
    !character.is_ascii()
        && (is_combining_mark(character)
            || is_ignored(character)
            || matches!(character, '\u{1160}'..='\u{11ff}' | '\u{ff9e}' | '\u{ff9f}'))
}

/// Whether folding drops a character: an accent, a vowel point, or what only shapes a word.
///
/// The marks of kana and of Indic scripts make other letters, so they are kept.
fn is_ignored(character: char) -> bool {
    matches!(character,
        '\u{ad}' | '\u{2b9}'..='\u{2bb}' | '\u{2be}' | '\u{2bf}' | '\u{300}'..='\u{36f}' | '\u{483}'..='\u{489}'
        | '\u{640}' | '\u{64b}'..='\u{65f}' | '\u{670}' | '\u{1ab0}'..='\u{1aff}' | '\u{1dc0}'..='\u{1dff}'
        | '\u{200c}' | '\u{200d}' | '\u{2060}' | '\u{fe00}'..='\u{fe0f}' | '\u{fe20}'..='\u{fe2f}'
        | '\u{e0100}'..='\u{e01ef}')
        || (matches!(character, '\u{591}'..='\u{5c7}') && is_combining_mark(character))
}

/// Adds the folded form of a character to a word.
fn fold(character: char, word: &mut String) {
    if character.is_ascii() {
        return word.push(character.to_ascii_lowercase());
    }

    decompose_compatible(character, |part| {
        for small in part.to_lowercase() {
            match small {
                // With its breve, и is another letter in Russian.
                '\u{306}' if word.ends_with('и') => word.push(small),
                _ if is_ignored(small) || small.is_whitespace() => {}
                'æ' => word.push_str("ae"),
                'œ' => word.push_str("oe"),
                'ß' => word.push_str("ss"),
                'þ' => word.push_str("th"),
                'ø' => word.push('o'),
                'ł' => word.push('l'),
                'đ' | 'ð' => word.push('d'),
                'ħ' => word.push('h'),
                'ı' => word.push('i'),
                'ꝛ' => word.push('r'),
                'ς' => word.push('σ'),
                'ѣ' => word.push('е'),
                'ѳ' => word.push('ф'),
                _ => word.push(small),
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(text: &str) -> String {
        Words::new(text).map(|(word, _)| word).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn spellings_of_one_word_meet() {
        for (old, new) in [
            ("Voſtre ﬁn Œuvre", "vostre fin oeuvre"),
            ("Zwoͤlftes STRAẞE", "Zwölftes Strasse"),
            ("ЁЛКА и\u{306}од", "елка йод"),
            ("ｶﾞｲﾄﾞ Ｎｏ１", "ガイド no1"),
            ("שָׁלוֹם Łódź", "שלום lodz"),
            ("\u{1112}\u{1161}\u{11ab}글", "한글"),
        ] {
            assert_eq!(words(old), words(new));
        }
        for (one, other) in [("мой", "мои"), ("がき", "かき"), ("काल", "कल")] {
            assert_ne!(words(one), words(other));
        }
    }

    #[test]
    fn a_word_goes_on_over_the_end_of_a_line() {
        assert_eq!(
            words("avan¬\nturiere Auf\u{ad}\nklä\u{ad}rung THE- \nATRE"),
            "avanturiere aufklarung theatre"
        );
        assert_eq!(words("Saint-\nGermain 12-\n14 a -\nb l'un"), "saint germain 12 14 a b l un");
        assert_eq!(words("東京2020の"), "東 京 2020 の");
    }
}
