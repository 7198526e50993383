//! Finds the files that a METS document lists among the files of its folder. Nothing is fetched.

use std::collections::HashMap;
use std::path::Path;

use percent_encoding::percent_decode_str;

use crate::finding::{Code, Finding};
use crate::mets::foreign::Foreign;
use crate::object::nfc;
use crate::source::files::SourceFile;
use crate::source::name_index::{NameIndex, NameMatch};

/// The [`FileMatch::agreement`] of a relative href that leads straight to the file.
pub const EXACT: usize = usize::MAX;

/// The most errors about hrefs that one document gets.
const MAX_FINDINGS: usize = 10;

/// How the last segment of an IIIF image request starts, for each usual quality.
const IIIF_QUALITIES: [&str; 4] = ["/default.", "/native.", "/color.", "/gray."];

/// How many segments follow the identifier in an IIIF image request: the region, the size, the
/// rotation and the quality.
const IIIF_PARAMETERS: usize = 4;

/// Where the files that a document lists are among the folder's files.
pub struct LocatedFiles {
    /// One entry for each listed file, in order. It is `None` if the folder does not have the file.
    pub matches: Vec<Option<FileMatch>>,
    /// The errors about hrefs that lead out of the folder.
    pub findings: Vec<Finding>,
}

/// The file in the folder that an href means.
#[derive(Clone, Copy)]
pub struct FileMatch {
    /// The file's index among the folder's files.
    pub file: usize,
    /// How many segments at the end of the href agree with the file's path, or [`EXACT`].
    ///
    /// It is `None` if the extensions differ, so that the file is only a variant of the listed one.
    pub agreement: Option<usize>,
}

/// Finds the files that the hrefs of one document mean.
pub struct HrefResolver<'a> {
    /// The object's files.
    files: &'a [SourceFile],
    /// The index of each file by its path from the object's folder, in Unicode NFC.
    file_by_path: HashMap<String, usize>,
    /// The files by the endings of their paths.
    index: NameIndex<'a>,
    /// The segments of the path from the object's folder to the document's folder.
    document_folder: Vec<String>,
    /// The object's folder on disk.
    object_folder: &'a Path,
}

/// The error for an href that leads out of the object's folder.
pub struct LeadsOutside;

impl LocatedFiles {
    /// Looks among `files` for each file that the document at `path` lists. Of a file's several
    /// hrefs, the one that agrees best counts.
    pub fn new(foreign: &Foreign<'_>, path: &Path, files: &[SourceFile]) -> Self {
        let resolver = HrefResolver::new(path, files);
        let mut located = Self { matches: Vec::new(), findings: Vec::new() };

        for listed in &foreign.files {
            let mut candidates = Vec::new();
            for href in &listed.hrefs {
                match resolver.resolve(href) {
                    Ok(found) => candidates.extend(found),
                    Err(LeadsOutside) => located.report_outside(href, path),
                }
            }

            located.matches.push(candidates.into_iter().max_by_key(|found| found.agreement));
        }

        located
    }

    /// Adds the error that an href leads out of the folder, unless there are enough such errors.
    fn report_outside(&mut self, href: &str, document: &Path) {
        if self.findings.len() >= MAX_FINDINGS {
            return;
        }

        let message = format!("The href \"{href}\" leads out of the object's folder.");
        let finding = Finding::error(Code::HrefOutside, document, message);
        self.findings.push(finding.with_fix("Move the file into the folder, and mend the href."));
    }
}

impl<'a> HrefResolver<'a> {
    /// Makes a resolver for the document at the path `document`, which is one of `files`.
    pub fn new(document: &'a Path, files: &'a [SourceFile]) -> Self {
        let document_file = files.iter().find(|file| file.path == document);
        let relative_path = document_file.map_or("", |file| &file.relative);

        let mut document_folder: Vec<String> = relative_path.split('/').map(nfc).collect();
        document_folder.pop();

        Self {
            files,
            file_by_path: files.iter().map(|file| nfc(&file.relative)).zip(0..).collect(),
            index: NameIndex::new(files, ""),
            object_folder: document.ancestors().nth(document_folder.len() + 1).unwrap_or(document),
            document_folder,
        }
    }

    /// Returns the file that an href means, if the folder has it.
    ///
    /// A relative href is first followed from the document's folder. Any href is then matched by
    /// its ending. It is an error if a relative href climbs out of the object's folder, or if an
    /// absolute path matches nothing and names a file that exists elsewhere on this machine.
    pub fn resolve(&self, href: &str) -> Result<Option<FileMatch>, LeadsOutside> {
        let spellings = spellings(href);
        let kind = HrefKind::classify(href, &spellings[0]);

        if kind == HrefKind::Remote {
            return Ok(paths_in_address(href)
                .iter()
                .find_map(|path| self.match_ending(path, kind)));
        }

        if kind == HrefKind::Relative {
            for spelling in &spellings {
                let path = self.path_from_object_folder(spelling)?;
                if let Some(&file) = self.file_by_path.get(&path) {
                    return Ok(Some(FileMatch { file, agreement: Some(EXACT) }));
                }
            }
        }

        let found = spellings.iter().find_map(|path| self.match_ending(path, kind));
        if found.is_none() && kind == HrefKind::Absolute && self.exists_outside(&spellings[0]) {
            return Err(LeadsOutside);
        }
        Ok(found)
    }

    /// Turns a path from the document's folder into one from the object's folder.
    fn path_from_object_folder(&self, path: &str) -> Result<String, LeadsOutside> {
        let mut segments = self.document_folder.clone();

        for segment in path.split('/') {
            match segment {
                "" | "." => {}
                ".." => {
                    segments.pop().ok_or(LeadsOutside)?;
                }
                name => segments.push(nfc(name)),
            }
        }

        Ok(segments.join("/"))
    }

    /// Whether an absolute path names something that exists, and is not in the object's folder.
    fn exists_outside(&self, path: &str) -> bool {
        let Ok(target) = Path::new(path).canonicalize() else { return false };

        // The dot makes a path of the folder even if that is empty.
        !self.object_folder.join(".").canonicalize().is_ok_and(|folder| target.starts_with(folder))
    }

    /// Returns the one file whose path ends as `path` does, or else a variant of that file.
    fn match_ending(&self, path: &str, kind: HrefKind) -> Option<FileMatch> {
        let name = path.rsplit('/').next()?;

        // The folders in an absolute path or an address are another machine's, and need not be
        // here.
        let found = match self.index.find(path) {
            NameMatch::None if kind != HrefKind::Relative => self.index.find(name),
            found => found,
        };
        let NameMatch::One(target, agreement) = found else { return None };
        if !target.is_single_file(self.files) {
            return None;
        }

        let named = target
            .named
            .or_else(|| target.files.clone().find(|file| has_name(&self.files[*file], name)));
        if let Some(file) = named {
            return Some(FileMatch { file, agreement: Some(agreement) });
        }

        let master = target.files.clone().find(|file| self.files[*file].is_master());
        Some(FileMatch { file: master.unwrap_or(target.files.start), agreement: None })
    }
}

/// Where an href starts from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum HrefKind {
    /// A path from the document's folder.
    Relative,
    /// A path from the root of a file system or from a Windows drive.
    Absolute,
    /// An address with a scheme other than `file`.
    Remote,
}

impl HrefKind {
    /// Classifies an href. `path` is the href decoded, and without any `file:` before it.
    fn classify(href: &str, path: &str) -> Self {
        let scheme = href
            .split_once(':')
            .map(|(scheme, _)| scheme)
            .filter(|scheme| scheme.bytes().all(|byte| byte.is_ascii_alphanumeric()));

        match scheme {
            Some(scheme) if scheme.len() > 1 && !scheme.eq_ignore_ascii_case("file") => {
                Self::Remote
            }
            Some(drive) if drive.len() == 1 => Self::Absolute,
            _ if path.starts_with('/') => Self::Absolute,
            _ => Self::Relative,
        }
    }
}

/// Returns the paths that a local href may stand for, the most likely first.
///
/// Some producers percent-encode a name, some do not, and some write `+` for a space as forms do.
fn spellings(href: &str) -> [String; 3] {
    let without_scheme =
        href.strip_prefix("file://").or(href.strip_prefix("file:")).unwrap_or(href);
    let path = without_scheme.replace('\\', "/");

    let decoded = decode_path(&path);
    let form_decoded = decode_path(&path.replace('+', " "));

    [decoded, path, form_decoded]
}

/// Decodes the percent escapes in a path, and turns its backslashes into slashes.
fn decode_path(path: &str) -> String {
    percent_decode_str(path).decode_utf8_lossy().replace('\\', "/")
}

/// Whether a file has `name` as its name, in any letter case.
fn has_name(file: &SourceFile, name: &str) -> bool {
    let file_name = file.relative.rsplit('/').next().unwrap_or_default();

    nfc(file_name).to_lowercase() == nfc(name).to_lowercase()
}

/// Returns the pieces of a web address that may end in a file's name: its path without any IIIF
/// parameters, and then the values in its query that have a dot.
///
/// They are decoded, and a `~` is read as the slash that some image servers write it for.
fn paths_in_address(address: &str) -> Vec<String> {
    let without_fragment = address.split('#').next().unwrap_or_default();
    let (path, query) = without_fragment.split_once('?').unwrap_or((address, ""));

    let values = query
        .split('&')
        .filter_map(|pair| pair.split_once('='))
        .map(|(_, value)| value)
        .filter(|value| value.contains('.'));

    [without_iiif_parameters(path)]
        .into_iter()
        .chain(values)
        .map(|path| percent_decode_str(path).decode_utf8_lossy().replace('~', "/"))
        .collect()
}

/// Cuts an IIIF address back to its identifier: `iiif/p1` for `iiif/p1/full/max/0/default.jpg` and
/// for `iiif/p1/info.json`.
fn without_iiif_parameters(path: &str) -> &str {
    let is_image_request =
        IIIF_QUALITIES.iter().any(|quality| path.rfind(quality) == path.rfind('/'));

    if is_image_request {
        path.rsplitn(IIIF_PARAMETERS + 1, '/').last().unwrap_or(path)
    } else {
        path.trim_end_matches("/info.json")
    }
}
