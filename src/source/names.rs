//! What the names of files and folders say.

use std::path::Path;

use crate::media::recording::Container;
use crate::media::{Format, cue_sheet};
use crate::object::Algorithm;

/// What a folder's name says of the files in it. The best place for a master comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Master,
    #[default]
    Neutral,
    Derivative,
    Thumbnail,
    Text,
}

const ROLES: [(Role, &str); 5] = [
    (
        Role::Master,
        "master masters tif tifs tiff tiffs preservation archival original originals wav wavs bwf aiff",
    ),
    (Role::Neutral, "image images img page pages jp2 jp2s jpeg2000 audio video media flac"),
    (
        Role::Derivative,
        "jpg jpgs jpeg jpegs png pngs access derivative derivatives service web pdf pdfs mp3 mp3s mp4 m4a",
    ),
    (Role::Thumbnail, "thumb thumbs thumbnail thumbnails"),
    (
        Role::Text,
        "alto ocr hocr txt text fulltext pagexml xml transcripts transcriptions captions subtitles vtt srt",
    ),
];

/// Folders in which capture programs keep their own previews.
const CACHES: [&str; 2] = ["captureone", "cache"];

const TEXT_EXTENSIONS: [&str; 11] =
    ["xml", "txt", "hocr", "html", "htm", "xhtml", "alto", "ocr", "vtt", "webvtt", "srt"];

impl Role {
    /// `Masters`, `access_copies` and `TIFF files` all name a role.
    pub fn named(folder: &str) -> Option<Self> {
        let name = folder.to_lowercase();
        if name.starts_with('.') || CACHES.contains(&name.as_str()) {
            return Some(Self::Thumbnail);
        }
        let mut words = name
            .split([' ', '_', '-'])
            .filter(|word| !matches!(*word, "" | "files" | "copies" | "copy"));
        let role_of = |word: &str| {
            ROLES
                .iter()
                .find(|(_, names)| names.split(' ').any(|name| name == word))
                .map(|(role, _)| *role)
        };
        let first = role_of(words.next()?)?;
        words.try_fold(first, |role, word| {
            role_of(word).map(|next| if role == Self::Neutral { next } else { role })
        })
    }
}

pub fn has_text_extension(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| {
        TEXT_EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension))
    })
}

/// The name without its known extensions: `p1.tif.jpeg` is `p1`, and `1912.05.tif` is `1912.05`.
pub fn stem(name: &str) -> &str {
    let path = Path::new(name);
    match name.rsplit_once('.') {
        Some((rest, _))
            if !rest.is_empty()
                && (Format::named(path).is_some()
                    || has_text_extension(name)
                    || Container::named(path).is_some()
                    || cue_sheet::is_named(path)
                    || name.rsplit('.').next().and_then(Algorithm::parse).is_some()) =>
        {
            stem(rest)
        }
        _ => name,
    }
}

/// The words after a number that only sets the order, as in "02 Piccolo".
pub fn after_number(name: &str) -> Option<&str> {
    let rest = name.trim_start_matches(|digit: char| digit.is_ascii_digit());
    let words = rest.trim_start_matches([' ', '_', '-', '.', ')']);
    // Four digits are a year.
    ((1..=3).contains(&(name.len() - rest.len()))
        && words.len() < rest.len()
        && words.contains(char::is_alphabetic))
    .then_some(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_known_extensions_come_off() {
        assert_eq!(
            ["p1.tif.JPEG", "1912.05.tif", "p1.alto.xml", ".tif", "no. 2"].map(stem),
            ["p1", "1912.05", "p1", ".tif", "no. 2"]
        );
    }

    #[test]
    fn a_role_has_many_spellings_but_no_other_word() {
        assert_eq!(Role::named("Access_Copies"), Some(Role::Derivative));
        assert_eq!(Role::named("images-master"), Some(Role::Master));
        assert_eq!(Role::named("Master of Ballantrae"), None);
    }

    #[test]
    fn a_year_is_no_order_number() {
        assert_eq!(
            ["02 Piccolo", "1912 Season", "3rd horn", "01"].map(after_number),
            [Some("Piccolo"), None, None, None]
        );
    }
}
