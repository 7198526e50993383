//! Recognizes files and folders whose names plainly say that they are not for the public.
//!
//! Names are compared as lower-case words run together, so `Release-Form`, `release form` and
//! `ReleaseForm` are all `releaseform`.

use std::path::Path;

use crate::object::{WithheldBy, nfc};
use crate::settings::{Settings, folder_name};
use crate::source::names;

/// The names that make a folder private, if they are its whole name.
const FOLDERS: [&str; 7] = [
    "private",
    "restricted",
    "confidential",
    "submissiondocumentation",
    "staffonly",
    "donotpublish",
    "notforpublication",
];

/// Phrases that name legal paperwork, wherever they stand in a file's name.
const PAPERWORK: [&str; 21] = [
    "releaseform",
    "consentform",
    "permissionform",
    "signedrelease",
    "signedconsent",
    "releasesigned",
    "consentsigned",
    "informedconsent",
    "modelrelease",
    "legalrelease",
    "interviewrelease",
    "historyrelease",
    "releaseagreement",
    "deedofgift",
    "deedsofgift",
    "giftdeed",
    "giftagreement",
    "donoragreement",
    "donationagreement",
    "depositagreement",
    "accessionform",
];

/// Phrases that name a colour target, in American spelling. Digits are not compared, so `ittarget`
/// stands for "IT8 target".
const TARGETS: [&str; 11] = [
    "colortarget",
    "colorchecker",
    "calibrationtarget",
    "testtarget",
    "scantarget",
    "scannertarget",
    "referencetarget",
    "resolutiontarget",
    "grayscaletarget",
    "ittarget",
    "qtarget",
];

/// Phrases that withhold only if they are the whole name, apart from numbers. "Paint colour chart"
/// is ordinary content.
const WHOLE_NAMES: [&str; 3] = ["consent", "colorchart", "colorcard"];

/// The stem that withholds a file only with nothing beside it. A number may stand before "consent",
/// but `12_target` is as likely to be a photograph.
const BARE_TARGET: &str = "target";

/// The most words that a phrase has, as "deed of gift" does.
const MAX_PHRASE_WORDS: usize = 3;

/// Returns why the settings, or a file's name or folder, withhold the file, if they do.
///
/// `folders` are the names of those folders above the file for which [`is_private_folder`] is true.
/// The `show` setting outranks names, and the `withhold` setting outranks `show`.
pub fn reason_to_withhold(
    name: &str,
    folders: &[String],
    settings: &Settings,
) -> Option<WithheldBy> {
    if settings.withhold.covers(name) {
        return Some(WithheldBy::Setting);
    }

    let is_in_private_folder = folders.iter().any(|folder| !settings.show.matches(folder));
    if (is_in_private_folder || is_private_file(name)) && !settings.show.matches(name) {
        return Some(WithheldBy::Name);
    }

    None
}

/// Returns the names of the private folders above `path`, the nearest first.
pub fn private_folders_above(path: &Path) -> Vec<String> {
    let absolute = path.canonicalize().unwrap_or_default();

    // macOS keeps its temporary folders in /private.
    let folders = absolute.ancestors().skip(1).filter(|folder| *folder != Path::new("/private"));
    folders.map(folder_name).filter(|name| is_private_folder(name)).collect()
}

/// Whether a folder's whole name says that it is not for the public, as "02 Private" and "Release
/// forms" do. "Private Smith's letters" does not.
pub fn is_private_folder(name: &str) -> bool {
    let mut words = split_into_words(name);
    words.pop_if(|last| matches!(last.as_str(), "files" | "folder" | "material" | "materials"));
    let phrase = words.concat();

    // Some names say it twice, as in "PRIVATE - do not publish".
    let rest = FOLDERS.iter().find_map(|first| phrase.strip_prefix(first));

    rest.is_some_and(|rest| rest.is_empty() || FOLDERS.contains(&rest))
        || is_paperwork_or_target(&phrase)
        || is_listed(&WHOLE_NAMES, &phrase)
}

/// Whether a file's name says that it is a release or consent form, a deed of gift, or a target.
pub fn is_private_file(name: &str) -> bool {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let words = split_into_words(names::stem(stem));

    for start in 0..words.len() {
        // A press release is ordinary content.
        if start > 0 && matches!(words[start - 1].as_str(), "press" | "news") {
            continue;
        }

        let mut phrase = String::new();
        for word in words[start..].iter().take(MAX_PHRASE_WORDS) {
            phrase.push_str(word);

            if is_paperwork_or_target(&phrase) {
                return true;
            }
        }
    }

    is_listed(&WHOLE_NAMES, &words.concat()) || stem.eq_ignore_ascii_case(BARE_TARGET)
}

/// Whether a phrase names legal paperwork or a colour target.
fn is_paperwork_or_target(phrase: &str) -> bool {
    is_listed(&PAPERWORK, phrase) || is_listed(&TARGETS, phrase)
}

/// Whether the list has the phrase, which may be in the plural.
fn is_listed(list: &[&str], phrase: &str) -> bool {
    list.contains(&phrase)
        || phrase.strip_suffix('s').is_some_and(|singular| list.contains(&singular))
}

/// Returns the runs of letters in a name, in lower case and American spelling.
///
/// A capital after a small letter starts a new word: `ColourChecker01` gives `color` and `checker`.
fn split_into_words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';

    for character in nfc(name).chars() {
        if character.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.push(if character.is_alphabetic() { character } else { ' ' });
        previous = character;
    }

    let spaced = spaced.to_lowercase().replace("colour", "color").replace("grey", "gray");
    spaced.split_whitespace().map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paperwork_and_targets_are_known_by_their_names() {
        for name in [
            "release-form.pdf",
            "OH12_ReleaseForm_signed.PDF",
            "Smith consent form 2.tif",
            "consent.pdf",
            "Release_signed.png",
            "Deed of Gift.pdf",
            "ms12_deedofgift.tif.jpg",
            "gift-agreement.docx",
            "0000_colour_target.tif",
            "ColorChecker01.dng",
            "IT8-target.tif",
            "target.tif",
        ] {
            assert!(is_private_file(name), "{name}");
        }
    }

    #[test]
    fn ordinary_content_is_not_private() {
        for name in [
            "Private Smith's letters.pdf",
            "press-release.pdf",
            "Press release form.pdf",
            "Release from prison.tif",
            "age of consent.tif",
            "Title deed.tif",
            "The gift.tif",
            "archery target.tif",
            "Target practice.tif",
            "paint colour chart.tif",
            "release formally announced.tif",
        ] {
            assert!(!is_private_file(name), "{name}");
        }
    }

    #[test]
    fn a_folder_is_private_only_by_its_whole_name() {
        for name in [
            "private",
            "_RESTRICTED",
            "submissionDocumentation",
            "99 Release forms",
            "PRIVATE - do not publish",
        ] {
            assert!(is_private_folder(name), "{name}");
        }
        for name in ["Private Smith's letters", "Restricted areas", "Press releases", "target"] {
            assert!(!is_private_folder(name), "{name}");
        }
    }
}
