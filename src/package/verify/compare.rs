//! Compares the files that a package has with those that it should have.

use rayon::prelude::*;

use super::inventory::{ExpectedFile, Inventory};
use super::{RESTORE_FIX, Verification};
use crate::finding::{Code, Finding};
use crate::litter::is_litter;
use crate::object::{Algorithm, Digests};
use crate::package::{self, bag};
use crate::store::{BAG_INFO, METS, StoreError, StoredFile};
use crate::wording::count;

impl Inventory<'_> {
    /// Reads every expected file, and reports all that is wrong with the package.
    ///
    /// As files are read, `progress` is called with each further number of bytes.
    pub fn compare(self, progress: &(dyn Fn(u64) + Sync)) -> Result<Verification, Finding> {
        let pairs: Vec<(&ExpectedFile, Option<&StoredFile>)> = self
            .expected
            .iter()
            .map(|(path, expected)| (expected, self.stored.get(path)))
            .collect();

        // Files differ greatly in size, so each is a task of its own.
        let file_findings: Vec<Option<Finding>> = pairs
            .par_iter()
            .with_max_len(1)
            .map(|(expected, stored)| self.check_file(expected, *stored, progress))
            .collect::<Result<_, _>>()?;

        let mut findings: Vec<Finding> = file_findings.into_iter().flatten().collect();
        findings.extend(self.expected.values().filter_map(|file| self.check_records_agree(file)));
        findings.extend(self.unlisted_files().into_iter().map(|file| self.unlisted_finding(file)));

        let payload: Vec<&StoredFile> = pairs
            .iter()
            .filter_map(|(_, stored)| *stored)
            .filter(|file| is_payload(&file.path))
            .collect();
        let files = payload.len();
        let bytes = payload.iter().map(|file| file.size).sum();

        // A missing or altered file would upset the totals too, and has been reported.
        if findings.is_empty() {
            findings.extend(self.check_payload_oxum(bytes, files)?);
        }

        findings.extend(self.findings);
        Ok(Verification { files, bytes, findings })
    }

    /// Checks that an expected file is there, and has the size and the checksums that are on
    /// record.
    fn check_file(
        &self,
        expected: &ExpectedFile,
        stored: Option<&StoredFile>,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Option<Finding>, Finding> {
        let Some(stored) = stored else {
            let finding = self.file_finding(expected, Code::FileMissing, "The file is missing.");
            return Ok(Some(finding.comparing(expected.size_in_words(), "nothing")));
        };
        if !stored.is_regular_file {
            let message = "Something else stands in the file's place.";
            let finding = self.file_finding(expected, Code::FileAltered, message);
            return Ok(Some(finding.comparing(expected.size_in_words(), "a link or a device")));
        }

        let checksums = expected.checksums();
        let algorithms: Vec<Algorithm> =
            checksums.iter().map(|(algorithm, _)| *algorithm).collect();

        match self.read_digests(stored, &algorithms, progress) {
            Ok(found) => Ok(self.check_digests(expected, &checksums, &found)),
            Err(error @ StoreError::Unreachable(_)) => Err(self.store.unusable(&error)),
            Err(error) => {
                Ok(Some(Finding::unreadable(&self.location(&expected.path).file, &error)))
            }
        }
    }

    /// Reads a whole file, and returns its size and its checksums.
    fn read_digests(
        &self,
        file: &StoredFile,
        algorithms: &[Algorithm],
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Digests, StoreError> {
        let input = self.store.open(self.id, &file.path)?.into_whole()?;

        Digests::of_stream(input, algorithms, StoreError::from, |chunk| {
            progress(chunk.len() as u64);
            Ok(())
        })
    }

    /// Returns a finding for the first of `checksums` that a file does not match, or else for a
    /// size that it does not match.
    fn check_digests(
        &self,
        expected: &ExpectedFile,
        checksums: &[(Algorithm, String)],
        found: &Digests,
    ) -> Option<Finding> {
        let has_other_size = expected.in_mets.as_ref().is_some_and(|mets| mets.size != found.size);
        let expected_size = expected.size_in_words();
        let found_size = count(found.size as usize, "byte");

        let mismatch = checksums
            .iter()
            .find(|(algorithm, checksum)| found.get(*algorithm).as_ref() != Some(checksum));
        if let Some((algorithm, checksum)) = mismatch {
            let size_note = if has_other_size {
                format!(" It has {found_size}, and had {expected_size}.")
            } else {
                String::new()
            };
            let message =
                format!("The file's {} is not the one on record.{size_note}", algorithm.name());

            let finding = self.file_finding(expected, Code::FileAltered, &message);
            return Some(finding.comparing(checksum, found.get(*algorithm).unwrap_or_default()));
        }

        // The content is right, so it is the record of its size that is wrong.
        if has_other_size {
            let message = "METS gives the file another size.";
            let finding = self.file_finding(expected, Code::MetsDisagrees, message);
            return Some(finding.comparing(expected_size, found_size));
        }
        None
    }

    /// Makes a finding about a missing or damaged file, with the way out that suits the file.
    ///
    /// A derivative in a folder can be made again from its master. Any other file must be restored.
    fn file_finding(&self, file: &ExpectedFile, code: Code, message: &str) -> Finding {
        let finding = Finding::error(code, self.location(&file.path), message);
        let is_derivative = file.path.starts_with("data/service/")
            && !file.path.starts_with("data/service/supplied/");
        if !is_derivative || self.store.is_remote() {
            return finding.with_fix(RESTORE_FIX);
        }

        finding.with_fix(format!(
            "Make it again from its master: recto pack \"{}\" --out \"{}\" --replace",
            self.store.package_path(self.id).display(),
            self.store.root().display()
        ))
    }

    /// Checks that the METS document and the bag's SHA-256 manifests say the same about a file.
    ///
    /// The file itself is not looked at.
    fn check_records_agree(&self, file: &ExpectedFile) -> Option<Finding> {
        let path = file.path.as_str();
        let manifest = if is_payload(path) {
            bag::manifest_name(Algorithm::Sha256)
        } else {
            bag::tag_manifest_name(Algorithm::Sha256)
        };

        // Nothing lists a tag manifest, and a missing manifest is reported only once.
        if path.starts_with("tagmanifest-") || !self.stored.contains_key(&manifest) {
            return None;
        }

        let in_mets = file.in_mets.as_ref().map(|digests| digests.sha256.to_string());
        let belongs_in_mets = self.has_usable_mets && is_payload(path) && path != METS;

        let finding = match (in_mets.as_deref(), file.sha256_in_manifest()) {
            (Some(in_mets), Some(in_manifest)) if in_mets != in_manifest => {
                let message = format!("METS gives the file one SHA-256, and {manifest} another.");
                Finding::error(Code::MetsDisagrees, self.location(path), message)
                    .comparing(in_mets, in_manifest)
            }
            (Some(in_mets), None) => {
                let message = format!("METS lists the file, and {manifest} does not.");
                Finding::error(Code::MetsDisagrees, self.location(path), message)
                    .comparing(in_mets, "nothing")
            }
            (None, Some(in_manifest)) if belongs_in_mets => {
                let message = format!("{manifest} lists the file, and METS does not.");
                Finding::error(Code::MetsDisagrees, self.location(path), message)
                    .comparing("nothing", in_manifest)
            }
            (None, None) => {
                let message = format!("{manifest} does not list the file.");
                Finding::error(Code::BagInvalid, self.location(path), message)
            }
            _ => return None,
        };
        Some(finding.with_fix(RESTORE_FIX))
    }

    /// Returns the files that are there and are not expected, sorted by path.
    ///
    /// Litter that operating systems leave, such as `.DS_Store`, does not count.
    fn unlisted_files(&self) -> Vec<&StoredFile> {
        let mut unlisted: Vec<&StoredFile> = self
            .stored
            .iter()
            .filter(|(path, _)| {
                !self.expected.contains_key(*path) && !path.split('/').any(is_litter)
            })
            .map(|(_, file)| file)
            .collect();

        unlisted.sort_by_key(|file| &file.path);
        unlisted
    }

    /// Checks the `Payload-Oxum` in `bag-info.txt`, which gives the payload's size as
    /// `BYTES.FILES`.
    fn check_payload_oxum(&self, bytes: u64, files: usize) -> Result<Option<Finding>, Finding> {
        let info = self.read_tag_file(BAG_INFO)?;
        let stated = package::bag_info_value(&info, "Payload-Oxum").unwrap_or("nothing");
        let found = format!("{bytes}.{files}");
        if stated == found {
            return Ok(None);
        }

        let message = "Payload-Oxum is not the bytes and the number of the files.";
        let finding = Finding::error(Code::BagInvalid, self.location(BAG_INFO), message);
        Ok(Some(finding.comparing(stated, found).with_fix(RESTORE_FIX)))
    }
}

impl ExpectedFile {
    /// Returns every checksum that is on record for the file, with those by SHA-256 first.
    fn checksums(&self) -> Vec<(Algorithm, String)> {
        let mut checksums = Vec::new();
        if let Some(digests) = &self.in_mets {
            checksums.push((Algorithm::Sha256, digests.sha256.to_string()));
            checksums.extend(digests.others.clone());
        }
        checksums.extend_from_slice(&self.in_manifests);

        checksums.sort_by_key(|(algorithm, _)| *algorithm != Algorithm::Sha256);
        checksums
    }

    /// Returns the SHA-256 that a manifest gives for the file, if one does.
    fn sha256_in_manifest(&self) -> Option<&str> {
        let (_, checksum) =
            self.in_manifests.iter().find(|(algorithm, _)| *algorithm == Algorithm::Sha256)?;
        Some(checksum)
    }

    /// Returns the file's size for a message, such as `12 bytes`, or `a file` if none is on record.
    fn size_in_words(&self) -> String {
        match &self.in_mets {
            Some(digests) => count(digests.size as usize, "byte"),
            None => "a file".to_owned(),
        }
    }
}

/// Returns whether a path from the top of a package is in the bag's payload, and not a tag file.
fn is_payload(path: &str) -> bool {
    path.starts_with("data/")
}
