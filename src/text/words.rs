//! Cuts text into words, each in the one spelling that all of its variants have.

use std::ops::Range;

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

/// Longer runs are OCR's noise, and only their start counts.
const MAX_BYTES: usize = 80;

/// Each word of a text, with the bytes that it stands for.
pub struct Words<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    /// Whether the character is a word by itself, as in the scripts that have no spaces. A query in
    /// them is then a phrase, and needs no dictionary.
    pub fn stands_alone(character: char) -> bool {
        matches!(character,
            '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{115f}' | '\u{1780}'..='\u{17ff}'
            | '\u{2e80}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}' | '\u{f900}'..='\u{faff}'
            | '\u{ff66}'..='\u{ff9d}' | '\u{20000}'..='\u{3ffff}')
    }

    /// Where the word goes on, if a hyphen and the end of the line follow its `last` letter. A
    /// capital after a small letter starts the second half of a name, such as Saint-Germain.
    fn continuation(&self, last: char) -> Option<usize> {
        let rest = self.text[self.at..].strip_prefix(['-', '¬', '⸗', '=', '‐', '‑', '\u{ad}'])?;
        let next = rest.trim_start_matches([' ', '\r']).strip_prefix('\n')?.trim_start();
        let first = next
            .chars()
            .next()
            .filter(|first| first.is_alphabetic() && !Self::stands_alone(*first))?;
        (last.is_alphabetic() && !(last.is_lowercase() && first.is_uppercase()))
            .then(|| self.text.len() - next.len())
    }
}

impl Iterator for Words<'_> {
    type Item = (String, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        let starts = |next: char| next.is_alphanumeric() && !is_attached(next);
        let (offset, mut last) =
            self.text[self.at..].char_indices().find(|(_, next)| starts(*next))?;
        let (start, mut word, is_alone) =
            (self.at + offset, String::new(), Self::stands_alone(last));
        self.at = start + last.len_utf8();
        fold(last, &mut word);
        loop {
            self.at = self.continuation(last).filter(|_| !is_alone).unwrap_or(self.at);
            match self.text[self.at..].chars().next() {
                Some(next)
                    if is_attached(next)
                        || (next.is_alphanumeric() && !is_alone && !Self::stands_alone(next)) =>
                {
                    self.at += next.len_utf8();
                    last = if is_attached(next) { last } else { next };
                    if word.len() < MAX_BYTES {
                        fold(next, &mut word);
                    }
                }
                _ => return Some((word, start..self.at)),
            }
        }
    }
}

/// A mark, a joiner, or the later part of a Korean syllable or of a narrow kana.
fn is_attached(character: char) -> bool {
    !character.is_ascii()
        && (is_combining_mark(character)
            || is_unread(character)
            || matches!(character, '\u{1160}'..='\u{11ff}' | '\u{ff9e}' | '\u{ff9f}'))
}

/// Accents, vowel points and what only shapes a word. The marks of kana and of Indic scripts make
/// other letters, and count.
fn is_unread(character: char) -> bool {
    matches!(character,
        '\u{ad}' | '\u{2b9}'..='\u{2bb}' | '\u{2be}' | '\u{2bf}' | '\u{300}'..='\u{36f}' | '\u{483}'..='\u{489}'
        | '\u{640}' | '\u{64b}'..='\u{65f}' | '\u{670}' | '\u{1ab0}'..='\u{1aff}' | '\u{1dc0}'..='\u{1dff}'
        | '\u{200c}' | '\u{200d}' | '\u{2060}' | '\u{fe00}'..='\u{fe0f}' | '\u{fe20}'..='\u{fe2f}'
        | '\u{e0100}'..='\u{e01ef}')
        || (matches!(character, '\u{591}'..='\u{5c7}') && is_combining_mark(character))
}

fn fold(character: char, word: &mut String) {
    if character.is_ascii() {
        return word.push(character.to_ascii_lowercase());
    }
    decompose_compatible(character, |part| {
        for small in part.to_lowercase() {
            match small {
                // It is a letter of its own in Russian.
                '\u{306}' if word.ends_with('и') => word.push(small),
                _ if is_unread(small) || small.is_whitespace() => {}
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
