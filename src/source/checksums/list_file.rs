//! Reads one checksum list, and matches its lines with the files of a source.

use std::collections::BTreeSet;
use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use super::lookup::{FileLookup, PathMatching, SearchArea};
use super::{ExpectedChecksum, ExpectedChecksums};
use crate::finding::{Code, Finding, Location};
use crate::litter::is_litter;
use crate::object::{Digests, PackagePath};
use crate::package::bag;
use crate::source::checksum_list::{self, ListedChecksum, is_list};
use crate::source::tree::{Folder, TreeFile};
use crate::{settings, text};

/// The size of the largest list that is read.
const MAX_LIST_BYTES: u64 = 512 << 20;

/// A file that lists checksums.
pub struct ListFile<'a> {
    path: &'a Path,
    /// The folder that it lies in.
    folder: &'a Path,
    /// Its name, such as `p1.tif.md5`.
    name: String,
    position: ListPosition<'a>,
    kind: ListKind,
}

/// Where a list lies in relation to the source.
#[derive(Clone, Copy)]
pub enum ListPosition<'a> {
    /// In this folder of the source.
    Inside(&'a Folder),
    /// Beside or above the source at this path. Such a list may name much else, so what is wrong in
    /// its lines is not reported.
    Outside(&'a Path),
}

/// Whether a list is one of a bag's manifests, which are held to stricter rules.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ListKind {
    /// A list that is no bag's manifest.
    Plain,
    /// A bag's `manifest-*.txt`, which must list each file of the payload.
    PayloadManifest,
    /// A bag's `tagmanifest-*.txt`, which lists the bag's own files.
    TagManifest,
}

impl<'a> ListFile<'a> {
    /// Describes the list at `path`, without reading it yet.
    pub fn new(path: &'a Path, position: ListPosition<'a>) -> Self {
        let folder = path.parent().unwrap_or(path);
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();

        let is_manifest =
            bag::algorithm_of(&name).is_some() && folder.join(bag::DECLARATION.0).is_file();
        let kind = if !is_manifest {
            ListKind::Plain
        } else if name.starts_with("tag") {
            ListKind::TagManifest
        } else {
            ListKind::PayloadManifest
        };

        Self { path, folder, name, position, kind }
    }

    /// Reads the list, and adds its checksums and the findings about it to `expected`.
    pub fn read_into(&self, expected: &mut ExpectedChecksums, files: &FileLookup<'_>) {
        let area = self.search_area();
        let mut findings = Vec::new();
        let mut listed_files = HashSet::new();

        for line in self.read_lines(&mut findings) {
            let location = Location::row(self.path, line.row);
            let Some(algorithm) = line.algorithm else {
                let message = "The checksum has too many or too few digits, so it is not checked.";
                findings.push((self.path.to_owned(), unreadable(location, message)));
                continue;
            };
            let listed_path = self.listed_path(&line.name);
            let checksum = ExpectedChecksum { algorithm, digest: line.digest, location };

            if self.kind == ListKind::TagManifest {
                if let Err(finding) = check_tag_file(self.folder, &listed_path, &checksum) {
                    findings.push((self.path.to_owned(), finding));
                }
            } else if let Some(file) = files.find(&listed_path, area) {
                expected.by_file.entry(file.to_owned()).or_default().push(checksum);
                listed_files.insert(file);
            } else if !is_never_packed(&listed_path) && !self.folder.join(&listed_path).exists() {
                let finding = self.missing_file(&listed_path, checksum.location);
                findings.push((self.folder.join(&listed_path), finding));
            }
        }

        if self.kind == ListKind::PayloadManifest {
            let payload = self.folder.join("data");
            let unlisted: BTreeSet<&Path> = files
                .paths()
                .filter(|file| file.starts_with(&payload) && !listed_files.contains(file))
                .collect();
            expected.findings.extend(
                unlisted.into_iter().map(|file| (file.to_owned(), self.unlisted_file(file))),
            );
        }
        if matches!(self.position, ListPosition::Inside(_)) {
            expected.findings.append(&mut findings);
        }
    }

    /// Returns the list's name without its last extension. For `p1.tif.md5` that is `p1.tif`.
    fn stem(&self) -> &str {
        self.name.rsplit_once('.').map_or(&self.name, |(stem, _)| stem)
    }

    /// Works out which folder the list is about, and how closely its paths must match.
    fn search_area(&self) -> SearchArea<'a> {
        let is_plain = self.kind == ListKind::Plain;
        let stem = Some(self.stem().as_ref());

        let (subject_folder, matching) = match self.position {
            // A folder with no masters, such as `checksums/`, is about its neighbours.
            ListPosition::Inside(folder)
                if is_plain && !folder.all_files().any(TreeFile::is_master) =>
            {
                (self.folder.parent().unwrap_or(self.folder), PathMatching::Name)
            }
            ListPosition::Inside(_) if is_plain => (self.folder, PathMatching::Name),
            // A list that is called as the source is, such as `book.md5`, is about that source.
            ListPosition::Outside(source) if source.is_dir() && source.file_name() == stem => {
                (source, PathMatching::Name)
            }
            ListPosition::Outside(source) if source.is_file() && source.file_stem() == stem => {
                (self.folder, PathMatching::Name)
            }
            _ if is_plain => (self.folder, PathMatching::LastFolder),
            _ => (self.folder, PathMatching::Whole),
        };

        SearchArea { list: self.path, list_folder: self.folder, subject_folder, matching }
    }

    /// Returns the checksums in the list. If it cannot be read or has none, `findings` say so.
    fn read_lines(&self, findings: &mut Vec<(PathBuf, Finding)>) -> Vec<ListedChecksum> {
        let bytes = match text::read_bounded(self.path, MAX_LIST_BYTES) {
            Ok(bytes) => bytes,
            Err(finding) => {
                findings.push((self.path.to_owned(), finding));
                Vec::new()
            }
        };
        let lines = checksum_list::parse(&text::decode(&bytes, None).text);

        let may_be_empty =
            self.kind != ListKind::Plain || checksum_list::is_perhaps_list(&self.name);
        if lines.is_empty() && !may_be_empty {
            let message = "No checksum can be read in the file, so none is checked.";
            findings.push((self.path.to_owned(), unreadable(self.path.into(), message)));
        }
        lines
    }

    /// Returns the path that a line's name stands for, with `/` between its segments. A line with
    /// no name is about the file that the list is named after.
    fn listed_path(&self, name: &str) -> String {
        if self.kind != ListKind::Plain {
            bag::decode_path(name)
        } else if name.is_empty() {
            self.stem().to_owned()
        } else {
            name.replace('\\', "/")
        }
    }

    /// Returns the finding for a line whose file is not there. In a bag it is an error.
    fn missing_file(&self, listed_path: &str, line: Location) -> Finding {
        let message =
            format!("A checksum came for \"{listed_path}\", and no one file has that name.");
        let fix = "Copy the file from its delivery. If it was removed or renamed on purpose, mend this line.";

        if self.kind == ListKind::Plain {
            Finding::warning(Code::FileMissing, line, message).with_fix(fix)
        } else {
            Finding::error(Code::FileMissing, line, message).with_fix(fix)
        }
    }

    /// Returns the error for a file of a bag's payload that this manifest does not list.
    fn unlisted_file(&self, file: &Path) -> Finding {
        let message =
            format!("The file is in a bag, and {} does not list it.", self.path.display());

        Finding::error(Code::FileUnlisted, file, message)
            .with_fix("Move it out of the bag, or make the bag anew.")
    }
}

/// Returns the warning for a list, or a line of one, that gives no usable checksum.
fn unreadable(location: Location, message: &str) -> Finding {
    Finding::warning(Code::ChecksumsUnreadable, location, message)
        .with_fix("Give each line an MD5 or SHA checksum, two spaces and a file's name.")
}

/// Whether a listed path is that of litter, settings or another list, which nobody will miss.
fn is_never_packed(listed_path: &str) -> bool {
    listed_path
        .split('/')
        .any(|name| is_litter(name) || settings::is_file_name(name) || is_list(name))
}

/// Checks one of a bag's tag files. They may be in no object, so packing would not check them.
///
/// A path that would lead out of the bag is passed over.
fn check_tag_file(
    bag: &Path,
    listed_path: &str,
    checksum: &ExpectedChecksum,
) -> Result<(), Finding> {
    let Some(path_in_bag) = PackagePath::parse(listed_path) else { return Ok(()) };
    let path = bag.join(path_in_bag.as_str());

    let digests = File::open(&path)
        .and_then(|file| Digests::read(file, &[checksum.algorithm]))
        .map_err(|error| Finding::unreadable(&path, &error))?;
    checksum.check(&path, &digests)
}
