//! The checksums that came with the sources: beside a file, in a list such as `md5sum` writes, or
//! in a bag's manifests.
//!
//! Discovery only collects them and gives them to the drafts. The files are checked against them
//! later, when they are read.

mod list_file;
mod lookup;

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use list_file::{ListFile, ListPosition};
use lookup::FileLookup;

use super::checksum_list::is_list;
use super::discover::Discovery;
use super::draft::{Candidate, DraftContent};
use super::tree::{Folder, parent_of};
use crate::finding::{Code, Finding, Location};
use crate::object::{Algorithm, Digests};
use crate::package::{bag, verify};
use crate::store::METS;

/// The checksum that a list or a METS document states for a file.
#[derive(Clone, Debug)]
pub struct ExpectedChecksum {
    /// The algorithm that made the digest.
    pub algorithm: Algorithm,
    /// The digest in hexadecimal, in lower case.
    pub digest: String,
    /// The file and the line that state it.
    pub location: Location,
}

/// All the checksums that came with one source, and what is wrong in their lists.
#[derive(Default)]
pub struct ExpectedChecksums {
    /// The checksums, by the path of the file that they are for.
    by_file: HashMap<PathBuf, Vec<ExpectedChecksum>>,
    /// The findings, each with the path that it is about, so that it can go to the object there.
    findings: Vec<(PathBuf, Finding)>,
}

impl ExpectedChecksum {
    /// Compares this checksum with the digests that were computed from `file`.
    pub fn check(&self, file: &Path, computed: &Digests) -> Result<(), Finding> {
        let actual = computed.get(self.algorithm).unwrap_or_default();
        if actual == self.digest {
            return Ok(());
        }

        let message = format!(
            "Its {} is not the one that came with it, in {}.",
            self.algorithm.name(),
            self.location
        );
        let fix = if self.location.file.ends_with(METS) {
            verify::RESTORE_FIX
        } else {
            "Copy the file again from its delivery. If it was changed on purpose, remove its checksum there."
        };

        let finding = Finding::error(Code::ChecksumMismatch, file, message);
        Err(finding.comparing(&self.digest, actual).with_fix(fix))
    }
}

impl ExpectedChecksums {
    /// Reads the lists in a source, and those beside it for what they say of the source.
    ///
    /// `tree` is what was listed for the folder or the file at `source`.
    pub fn read(tree: &Folder, source: &Path) -> Self {
        let mut expected = Self::default();

        let mut outer_lists = lists_beside(source);
        outer_lists.extend(manifests_above(source));
        if outer_lists.is_empty() && !tree.all_files().any(|file| is_list(&file.name)) {
            return expected;
        }

        let files = FileLookup::new(tree);
        for folder in tree.all_folders() {
            for list in folder.files.iter().filter(|file| is_list(&file.name)) {
                ListFile::new(&list.path, ListPosition::Inside(folder))
                    .read_into(&mut expected, &files);
            }
        }

        // A source such as "." has no name by which a list outside it could refer to it.
        if source.file_name().is_some() {
            for list in &outer_lists {
                ListFile::new(list, ListPosition::Outside(source)).read_into(&mut expected, &files);
            }
        }

        expected
    }

    /// Gives each draft the checksums of its files, and the findings about paths in its folder.
    ///
    /// A finding that concerns no object goes to the discovery's own findings, if `is_wanted` is
    /// true of its path.
    pub fn hand_to(self, found: &mut Discovery, is_wanted: &dyn Fn(&Path) -> bool) {
        for draft in found.candidates.iter_mut().filter_map(Candidate::draft_mut) {
            self.copy_to(&mut draft.content);
        }
        if self.findings.is_empty() {
            return;
        }

        let candidate_paths = found.candidates.iter().map(|candidate| candidate.path().to_owned());
        let index_by_path: HashMap<PathBuf, usize> = candidate_paths.zip(0..).collect();

        for (subject, finding) in self.findings {
            match subject.ancestors().find_map(|path| index_by_path.get(path)) {
                Some(index) => {
                    // A package has no draft, and is checked against its own METS document.
                    if let Some(draft) = found.candidates[*index].draft_mut() {
                        draft.findings.push(finding);
                    }
                }
                None if is_wanted(&subject) => found.findings.push(finding),
                None => {}
            }
        }
    }

    /// Adds the checksums of an object's files to those that it expects.
    fn copy_to(&self, content: &mut DraftContent) {
        for file in &content.files {
            if let Some(checksums) = self.by_file.get(&file.path) {
                let expected = content.expected_checksums.entry(file.path.clone()).or_default();
                expected.extend_from_slice(checksums);
            }
        }
    }
}

/// Returns the checksum lists in the folder that holds `source`.
fn lists_beside(source: &Path) -> Vec<PathBuf> {
    let list_names =
        entry_names(parent_of(source)).filter(|name| name.to_str().is_some_and(is_list));

    list_names.map(|name| source.with_file_name(name)).collect()
}

/// Returns the manifests of the bags that have `source` in their payloads.
fn manifests_above(source: &Path) -> Vec<PathBuf> {
    let payloads = source.ancestors().filter(|path| path.ends_with("data"));
    let mut manifests = Vec::new();

    for bag_folder in payloads.filter_map(Path::parent) {
        // The manifests that lie right beside the source are among `lists_beside`.
        if !bag_folder.join(bag::DECLARATION.0).is_file() || Some(bag_folder) == source.parent() {
            continue;
        }

        // The bag's path is empty if it is the working folder.
        for name in entry_names(&bag_folder.join(".")) {
            if name.to_str().and_then(bag::algorithm_of).is_some() {
                manifests.push(bag_folder.join(name));
            }
        }
    }

    manifests
}

/// Returns the names of a folder's entries, or none if it cannot be listed.
fn entry_names(folder: &Path) -> impl Iterator<Item = OsString> {
    std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name())
}
