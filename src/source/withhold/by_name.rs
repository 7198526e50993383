//! The names of files and folders that plainly say that they are not for the public.

use std::path::Path;

use crate::object::{WithheldBy, nfc};
use crate::settings::{Settings, folder_name};

/// Whole names of folders, without their spaces.
const FOLDERS: [&str; 7] = [
    "private",
    "restricted",
    "confidential",
    "submissiondocumentation",
    "staffonly",
    "donotpublish",
    "notforpublication",
];

/// Runs of words that name paperwork, without their spaces.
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

/// Runs of words that name a colour target, in American spelling and without their spaces.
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

/// Words that are plain only in a name with no others. "Paint colour chart" is ordinary content.
const ALONE: [&str; 4] = ["target", "consent", "colorchart", "colorcard"];

/// Why the settings or its name withhold a file. `folders` are the names of all the folders above
/// it that [`is_private_folder`] picks.
pub fn judge(name: &str, folders: &[String], settings: &Settings) -> Option<WithheldBy> {
    if settings.withhold.covers(name) {
        return Some(WithheldBy::Setting);
    }

    let is_in_private_folder = folders.iter().any(|folder| !settings.show.names(folder));
    if (is_in_private_folder || is_private_file(name)) && !settings.show.names(name) {
        return Some(WithheldBy::Name);
    }

    None
}

/// The names such as `private` among the folders above `path`, the nearest first.
pub fn private_folders_above(path: &Path) -> Vec<String> {
    let whole = path.canonicalize().unwrap_or_default();

    // macOS keeps its temporary folders in /private.
    let folders = whole.ancestors().skip(1).filter(|folder| *folder != Path::new("/private"));
    folders.map(folder_name).filter(|name| is_private_folder(name)).collect()
}

/// Whether a folder's whole name says that it is not for the public, as "02 Private" and "Release
/// forms" do. "Private Smith's letters" does not.
pub fn is_private_folder(name: &str) -> bool {
    let mut words = words(name);
    words.pop_if(|last| matches!(last.as_str(), "files" | "folder" | "material" | "materials"));
    let whole = words.concat();

    // Some say it twice, as in "PRIVATE - do not publish".
    let rest = FOLDERS.iter().find_map(|first| whole.strip_prefix(first));

    rest.is_some_and(|rest| rest.is_empty() || FOLDERS.contains(&rest))
        || [&PAPERWORK[..], &TARGETS, &ALONE[1..]].iter().any(|list| is_in(list, &whole))
}

/// Whether a file's name says that it is a release or consent form, a deed of gift, or a target.
pub fn is_private_file(name: &str) -> bool {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let words = words(crate::source::names::stem(stem));

    for start in 0..words.len() {
        if start > 0 && matches!(words[start - 1].as_str(), "press" | "news") {
            continue;
        }

        let mut run = String::new();
        for word in words[start..].iter().take(3) {
            run.push_str(word);

            if is_in(&PAPERWORK, &run) || is_in(&TARGETS, &run) {
                return true;
            }
        }
    }

    // A number may stand before "consent", but "12_target" is as likely to be a photograph.
    let whole = words.concat();
    is_in(&ALONE[1..], &whole) || stem.eq_ignore_ascii_case(ALONE[0])
}

/// Whether the list has the words, in the singular or the plural.
fn is_in(list: &[&str], words: &str) -> bool {
    list.contains(&words) || words.strip_suffix('s').is_some_and(|one| list.contains(&one))
}

/// The runs of letters in a name, in lower case. A capital after a small letter starts a new one.
fn words(name: &str) -> Vec<String> {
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
    fn ordinary_content_is_not() {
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
