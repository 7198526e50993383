//! Reads meaning from the names of files and folders: roles, stems and order numbers.

use std::path::Path;

use crate::media::recording::Container;
use crate::media::{Format, cue_sheet};
use crate::object::Algorithm;

/// What the files in a folder are for, going by the folder's name.
///
/// A folder with a role, such as `TIFF` or `access`, holds one format of an object's files, and is
/// no object or part itself. The roles are in order, with the best place for a master first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// Preservation files, as in `masters` or `TIFF`.
    Master,
    /// Files of no stated use, as in `images`. Files outside any role folder have this role too.
    #[default]
    Neutral,
    /// Access copies, as in `jpg` or `service`.
    Derivative,
    /// Small previews, as in `thumbs`.
    Thumbnail,
    /// Page text and captions, as in `alto` or `transcripts`.
    Text,
}

/// The words that give a folder each role, separated by spaces.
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

/// Words that may be in the name of a role folder without changing its role.
const FILLER_WORDS: [&str; 3] = ["files", "copies", "copy"];

/// The names of folders in which capture programs keep their previews.
const CACHES: [&str; 2] = ["captureone", "cache"];

/// The extensions of files that can hold page text or captions.
const TEXT_EXTENSIONS: [&str; 11] =
    ["xml", "txt", "hocr", "html", "htm", "xhtml", "alto", "ocr", "vtt", "webvtt", "srt"];

/// The most digits that an order number has. Four digits are a year.
const MAX_ORDER_DIGITS: usize = 3;

impl Role {
    /// Returns the role that a folder's name gives it, as `Masters`, `access_copies` and
    /// `TIFF files` do.
    ///
    /// Every word must be a role word or a filler, and the first that is not neutral decides.
    /// Hidden folders and caches count as holding thumbnails.
    pub fn from_folder_name(folder: &str) -> Option<Self> {
        let name = folder.to_lowercase();
        if name.starts_with('.') || CACHES.contains(&name.as_str()) {
            return Some(Self::Thumbnail);
        }

        let mut words = name
            .split([' ', '_', '-'])
            .filter(|word| !word.is_empty() && !FILLER_WORDS.contains(word));

        let mut role = Self::from_word(words.next()?)?;
        for word in words {
            let next_role = Self::from_word(word)?;
            if role == Self::Neutral {
                role = next_role;
            }
        }

        Some(role)
    }

    /// Returns the role that one lower-case word stands for.
    fn from_word(word: &str) -> Option<Self> {
        let (role, _) =
            ROLES.iter().find(|(_, words)| words.split(' ').any(|known| known == word))?;

        Some(*role)
    }
}

/// Whether a name has the extension of a file that can hold page text or captions.
pub fn has_text_extension(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| {
        TEXT_EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension))
    })
}

/// Returns a name without its known extensions: `p1` for `p1.tif.jpeg`, and `1912.05` for
/// `1912.05.tif`.
pub fn stem(name: &str) -> &str {
    match name.rsplit_once('.') {
        Some((rest, _)) if !rest.is_empty() && has_known_extension(name) => stem(rest),
        _ => name,
    }
}

/// Returns the words after a number that only sets the order: `Piccolo` for `02 Piccolo`.
pub fn after_number(name: &str) -> Option<&str> {
    let rest = name.trim_start_matches(|character: char| character.is_ascii_digit());
    let words = rest.trim_start_matches([' ', '_', '-', '.', ')']);

    let digits = name.len() - rest.len();
    let is_order_number = (1..=MAX_ORDER_DIGITS).contains(&digits);
    let has_separator = words.len() < rest.len();

    if is_order_number && has_separator && words.contains(char::is_alphabetic) {
        Some(words)
    } else {
        None
    }
}

/// Whether a name ends as that of an image, a text, a recording, a cue sheet or a checksum does.
fn has_known_extension(name: &str) -> bool {
    let path = Path::new(name);

    Format::from_extension(path).is_some()
        || has_text_extension(name)
        || Container::from_extension(path).is_some()
        || cue_sheet::has_cue_extension(path)
        || name.rsplit('.').next().and_then(Algorithm::parse).is_some()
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
        assert_eq!(Role::from_folder_name("Access_Copies"), Some(Role::Derivative));
        assert_eq!(Role::from_folder_name("images-master"), Some(Role::Master));
        assert_eq!(Role::from_folder_name("Master of Ballantrae"), None);
    }

    #[test]
    fn a_year_is_no_order_number() {
        assert_eq!(
            ["02 Piccolo", "1912 Season", "3rd horn", "01"].map(after_number),
            [Some("Piccolo"), None, None, None]
        );
    }
}
