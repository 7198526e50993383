//! Decodes text files as people save them: in any encoding, with or without a byte-order mark.

use std::borrow::Cow;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::finding::{Code, Finding, Location};

const UTF_8_BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// How much of a file the guess of its encoding is based on.
const SAMPLE_BYTES: usize = 4 << 20;

/// The text of a file, and how its encoding was found.
pub struct Decoded<'a> {
    /// The text, without any byte-order mark.
    pub text: Cow<'a, str>,
    /// The legacy encoding that was guessed, if the file neither marks nor declares one.
    pub guessed: Option<&'static Encoding>,
}

/// Reads a whole file, unless it is over `limit` bytes.
pub fn read_bounded(path: &Path, limit: u64) -> Result<Vec<u8>, Finding> {
    let metadata = path.metadata().map_err(|error| Finding::unreadable(path, &error))?;

    if metadata.len() > limit {
        let message = format!("The file is over the limit of {} MiB for its kind.", limit >> 20);
        let finding = Finding::error(Code::TooLarge, path, message);

        return Err(finding.with_fix("Split it into smaller files."));
    }

    std::fs::read(path).map_err(|error| Finding::unreadable(path, &error))
}

/// Decodes bytes as text. The first of these that applies gives the encoding:
///
/// 1. A byte-order mark.
/// 2. UTF-16 or UTF-8, where the bytes leave no doubt.
/// 3. The `declared` encoding. It comes this late because editors change a file's encoding and
///    leave its declaration.
/// 4. A guess.
pub fn decode<'a>(bytes: &'a [u8], declared: Option<&'static Encoding>) -> Decoded<'a> {
    let known = known_encoding(bytes, declared);
    let encoding = known.unwrap_or_else(|| guess_encoding(bytes));
    let mut text = encoding.decode(bytes).0;

    // A file that was saved twice can have two marks.
    if text.starts_with('\u{feff}') {
        text = text.trim_start_matches('\u{feff}').to_owned().into();
    }

    let guessed = if known.is_some() { None } else { Some(encoding) };
    Decoded { text, guessed }
}

/// Decodes the bytes of the file at `path`, as [`decode`] does.
///
/// A file that is UTF-8 but for a few bytes is refused, since every reading of it would garble some
/// accents.
pub fn decode_file<'a>(
    bytes: &'a [u8],
    declared: Option<&'static Encoding>,
    path: &Path,
) -> Result<Decoded<'a>, Finding> {
    let decoded = decode(bytes, declared);
    let may_be_mixed = decoded.guessed.is_some() || bytes.starts_with(UTF_8_BYTE_ORDER_MARK);

    if may_be_mixed && let Some(line) = line_of_stray_byte(bytes) {
        let message = "The file is UTF-8, but here it has a letter in another encoding.";
        let finding = Finding::error(Code::EncodingMixed, Location::row(path, line), message);

        return Err(finding.with_fix("Retype that letter, and save the file as UTF-8."));
    }

    Ok(decoded)
}

/// Returns the line of the first byte that is not UTF-8, if the file is mostly UTF-8.
fn line_of_stray_byte(bytes: &[u8]) -> Option<usize> {
    let mut valid_letters = 0;
    let mut stray_bytes = 0;

    for chunk in bytes.utf8_chunks() {
        valid_letters += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        stray_bytes += chunk.invalid().len();
    }
    if stray_bytes == 0 || valid_letters < stray_bytes {
        return None;
    }

    let text_before = bytes.utf8_chunks().next()?.valid();
    Some(text_before.matches('\n').count() + 1)
}

/// Returns the encoding, if it is known without a guess.
fn known_encoding(bytes: &[u8], declared: Option<&'static Encoding>) -> Option<&'static Encoding> {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return Some(marked);
    }
    if let Some(utf16) = unmarked_utf16(bytes) {
        return Some(utf16);
    }
    if str::from_utf8(bytes).is_ok() {
        return Some(UTF_8);
    }

    // The bytes have just shown that a declaration of UTF-8 or UTF-16 is wrong.
    declared.filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// Recognizes UTF-16 with no byte-order mark. Each ASCII character in it has a zero byte, always on
/// the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes.chunks_exact(2).take(1000);
    let pair_count = pairs.len();
    let zero_first = pairs.clone().filter(|pair| pair[0] == 0 && pair[1] != 0).count();
    let zero_second = pairs.filter(|pair| pair[0] != 0 && pair[1] == 0).count();

    if zero_second * 4 > pair_count && zero_second > zero_first * 4 {
        Some(UTF_16LE)
    } else if zero_first * 4 > pair_count && zero_first > zero_second * 4 {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// Guesses the legacy encoding of bytes that are not Unicode.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let non_ascii_count = sample.iter().filter(|byte| !byte.is_ascii()).count();
    let has_non_ascii_word = sample.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii()));

    // A few accents tell the detector little, and then Windows-1252 is by far the likeliest.
    if !has_non_ascii_word && non_ascii_count < 20 {
        return WINDOWS_1252;
    }

    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stray_byte_in_utf8_is_named_and_not_read_as_another_encoding() {
        let refused =
            decode_file(&["Brücke\nCaf".as_bytes(), b"\xe9"].concat(), None, Path::new("a"))
                .err()
                .unwrap();
        assert_eq!((refused.code, refused.location.row), (Code::EncodingMixed, Some(2)));
    }

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let text = "title\nCafé “Brücke”";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            text.as_bytes().to_vec(),
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            little,
            big,
            WINDOWS_1252.encode(text).0.into_owned(),
        ] {
            assert_eq!(decode(&bytes, None).text, text);
        }
    }
}
