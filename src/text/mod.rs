//! Text files as people save them: in any encoding, with or without a byte-order mark.

pub mod toml;
mod words;

pub use words::Words;

use std::borrow::Cow;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::finding::{Code, Finding, Location};

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// The legacy encoding that was taken for want of any mark.
    pub guessed: Option<&'static Encoding>,
}

/// Reads a whole file, unless it is over `limit` bytes.
pub fn read_bounded(path: &Path, limit: u64) -> Result<Vec<u8>, Finding> {
    let unreadable = |error| Finding::unreadable(path, &error);
    if path.metadata().map_err(unreadable)?.len() > limit {
        let message = format!("The file is over the limit of {} MiB for its kind.", limit >> 20);
        return Err(
            Finding::error(Code::TooLarge, path, message).with_fix("Split it into smaller files.")
        );
    }
    std::fs::read(path).map_err(unreadable)
}

/// Decodes by the byte-order mark, else as UTF-16 or UTF-8 where the bytes leave no doubt, else
/// as `declared`, else by a guess. Editors change a file's encoding and leave its declaration,
/// so the bytes come first.
pub fn decode<'a>(bytes: &'a [u8], declared: Option<&'static Encoding>) -> Decoded<'a> {
    let certain = (Encoding::for_bom(bytes).map(|(encoding, _)| encoding))
        .or_else(|| unmarked_utf16(bytes))
        .or_else(|| str::from_utf8(bytes).is_ok().then_some(UTF_8))
        .or(declared.filter(|encoding| encoding.output_encoding() != UTF_8));
    let encoding = certain.unwrap_or_else(|| guess(bytes));
    let text = match encoding.decode(bytes).0 {
        // A file that was saved twice can have two marks.
        text if text.starts_with('\u{feff}') => {
            text.trim_start_matches('\u{feff}').to_owned().into()
        }
        text => text,
    };
    Decoded { text, guessed: certain.is_none().then_some(encoding) }
}

/// The text of a file. One that is UTF-8 but for a few bytes is refused, since every reading of it
/// would garble some accents.
pub fn decode_file<'a>(
    bytes: &'a [u8],
    declared: Option<&'static Encoding>,
    path: &Path,
) -> Result<Decoded<'a>, Finding> {
    let decoded = decode(bytes, declared);
    if decoded.guessed.is_none() && !bytes.starts_with(b"\xef\xbb\xbf") {
        return Ok(decoded);
    }
    let (mut sound, mut stray, mut before) = (0, 0, None);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|next| !next.is_ascii()).count();
        stray += chunk.invalid().len();
        before = before.or(Some(chunk.valid()));
    }
    match before.filter(|_| stray > 0 && sound >= stray) {
        Some(before) => Err(Finding::error(
            Code::EncodingMixed,
            Location::row(path, before.matches('\n').count() + 1),
            "The file is UTF-8, but here it has a letter in another encoding.",
        )
        .with_fix("Retype that letter, and save the file as UTF-8.")),
        None => Ok(decoded),
    }
}

/// Whether a cell needs an apostrophe before it, lest a spreadsheet run it. One that has the apostrophe
/// needs another, so that taking one off gives any text back.
pub fn is_like_formula(cell: &str) -> bool {
    cell.trim_start_matches('\'')
        .trim_start()
        .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Whether its first letter is Hebrew or Arabic.
pub fn is_right_to_left(text: &str) -> bool {
    let first = text.chars().find(|first| first.is_alphabetic());
    matches!(first, Some('\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}'))
}

/// In UTF-16, every ASCII character brings a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(1000);
    let zeros = |side: usize| pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
    match (zeros(0), zeros(1), pairs().count()) {
        (first, second, all) if second * 4 > all && second > first * 4 => Some(UTF_16LE),
        (first, second, all) if first * 4 > all && first > second * 4 => Some(UTF_16BE),
        _ => None,
    }
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // A few accents tell the detector little, and then Windows-1252 is by far the likeliest.
    let sample = &bytes[..bytes.len().min(4 << 20)];
    let in_runs = sample.windows(4).filter(|run| run.iter().all(|byte| *byte >= 0x80)).count();
    let high = sample.iter().filter(|byte| **byte >= 0x80).count();
    if in_runs == 0 && high < 20 {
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
        assert_eq!((refused.code, refused.place.row), (Code::EncodingMixed, Some(2)));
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
