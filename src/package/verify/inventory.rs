//! Gathers which files a package has, and what its manifests and its METS document say it should
//! have.

use std::collections::{BTreeMap, HashMap};

use super::RESTORE_FIX;
use crate::finding::{Code, Finding, Location};
use crate::mets;
use crate::object::{Algorithm, Digests, Element, ObjectId, nfc};
use crate::package::{self, bag};
use crate::store::{BAG_INFO, LoadError, METS, Store, StoreError, StoredFile, payload_path};
use crate::wording::count;

/// The characters that may separate the checksum from the path in a line of a manifest.
const SEPARATORS: [char; 2] = [' ', '\t'];

/// The files that a package has, beside those that it should have.
///
/// Both are keyed by their path in Unicode's composed form (NFC), since some file systems change
/// how accented letters are encoded.
pub struct Inventory<'a> {
    /// The store that holds the package.
    pub store: &'a Store,
    /// The package's id.
    pub id: &'a ObjectId,
    /// The files that are there.
    pub stored: HashMap<String, StoredFile>,
    /// The files that should be there.
    pub expected: BTreeMap<String, ExpectedFile>,
    /// Whether the METS document could be read.
    pub has_usable_mets: bool,
    /// What was found wrong while gathering.
    pub findings: Vec<Finding>,
}

/// A file that a package should have, with all that is on record about it.
#[derive(Default)]
pub struct ExpectedFile {
    /// The path from the top of the package, spelt as where it was first mentioned.
    pub path: String,
    /// The checksums that the bag's manifests give, in lower case.
    pub in_manifests: Vec<(Algorithm, String)>,
    /// The size and the checksums that the METS document gives, if it lists the file.
    pub in_mets: Option<Digests>,
}

impl<'a> Inventory<'a> {
    /// Makes the inventory from a package's listing, its manifests and its METS document.
    pub fn gather(
        store: &'a Store,
        id: &'a ObjectId,
        files: Vec<StoredFile>,
    ) -> Result<Self, Finding> {
        let mut inventory = Self {
            store,
            id,
            stored: HashMap::new(),
            expected: BTreeMap::new(),
            has_usable_mets: false,
            findings: Vec::new(),
        };

        for file in files {
            // Of two paths that differ only in how they are encoded, one must be a stray.
            let same_path = inventory.stored.insert(nfc(&file.path), file);
            if let Some(stray) = same_path {
                inventory.findings.push(inventory.unlisted_finding(&stray));
            }
        }

        inventory.expect_required_files();
        inventory.read_manifests()?;
        inventory.read_mets()?;
        Ok(inventory)
    }

    /// Returns the location of a package's file, for a finding.
    pub fn location(&self, path: &str) -> Location {
        self.store.package_path(self.id).join(path).as_path().into()
    }

    /// Reads a tag file as text.
    ///
    /// One that cannot be read counts as empty. It is reported when all files are checked.
    pub fn read_tag_file(&self, name: &str) -> Result<String, Finding> {
        match self.store.read(self.id, name) {
            Ok(bytes) => Ok(String::from_utf8_lossy(&bytes).into_owned()),
            Err(error @ StoreError::Unreachable(_)) => Err(self.store.unusable(&error)),
            Err(_) => Ok(String::new()),
        }
    }

    /// Makes the finding for a file that is in the package and should not be.
    pub fn unlisted_finding(&self, file: &StoredFile) -> Finding {
        let message = "Neither the bag nor METS lists the file.";

        Finding::error(Code::FileUnlisted, self.location(&file.path), message)
            .comparing("nothing", count(file.size as usize, "byte"))
            .with_fix(
                "Move it out of the package. To keep it, put it in the source and pack again.",
            )
    }

    /// Notes that the package should have a file, and returns what is on record about it so far.
    fn expect_file(&mut self, path: &str) -> &mut ExpectedFile {
        self.expected
            .entry(nfc(path))
            .or_insert_with(|| ExpectedFile { path: path.to_owned(), ..ExpectedFile::default() })
    }

    /// Notes the files that every package must have.
    fn expect_required_files(&mut self) {
        self.expect_file(bag::DECLARATION.0);
        self.expect_file(BAG_INFO);
        self.expect_file(METS);
        self.expect_file(&bag::manifest_name(Algorithm::Sha256));
        self.expect_file(&bag::tag_manifest_name(Algorithm::Sha256));
    }

    /// Notes the files that the manifests and the tag manifests list.
    fn read_manifests(&mut self) -> Result<(), Finding> {
        let mut manifests: Vec<(String, Algorithm)> = self
            .stored
            .keys()
            .filter_map(|name| Some((name.clone(), bag::algorithm_of(name)?)))
            .collect();
        manifests.sort();

        for (name, algorithm) in manifests {
            self.expect_file(&name);
            self.read_manifest(&name, algorithm)?;
        }
        Ok(())
    }

    /// Notes the files that one manifest lists, and reports each line that cannot be parsed.
    fn read_manifest(&mut self, name: &str, algorithm: Algorithm) -> Result<(), Finding> {
        let text = self.read_tag_file(name)?;

        for (line, line_number) in text.lines().zip(1..) {
            if line.trim().is_empty() {
                continue;
            }

            if let Some((checksum, path)) = line.split_once(SEPARATORS)
                && Algorithm::of_digest(checksum) == Some(algorithm)
            {
                let path = bag::decode_path(path.trim_start_matches(SEPARATORS));
                self.expect_file(&path).in_manifests.push((algorithm, checksum.to_lowercase()));
            } else {
                let location = Location { row: Some(line_number), ..self.location(name) };
                let message = "The line is no checksum and path.";
                self.findings.push(
                    Finding::error(Code::BagInvalid, location, message).with_fix(RESTORE_FIX),
                );
            }
        }
        Ok(())
    }

    /// Notes the files that the METS document lists, and reports what is wrong with the document.
    fn read_mets(&mut self) -> Result<(), Finding> {
        let loaded = package::read_mets_document(self.store, self.id).and_then(|document| {
            let object = package::object_from_mets(self.store, self.id, &document)?;
            Ok((object, document))
        });
        let (object, document) = match loaded {
            Ok(loaded) => loaded,
            Err(LoadError::Unreachable(finding)) => return Err(finding),
            Err(LoadError::Broken(finding) | LoadError::Unsupported(finding)) => {
                // A missing document is reported like any other missing file.
                if self.stored.contains_key(METS) {
                    self.findings.push(finding);
                }
                return Ok(());
            }
        };
        self.has_usable_mets = true;

        for file in object.files {
            self.expect_file(&payload_path(&file.path)).in_mets = Some(file.digests());
        }
        for message in mets::dangling_references(&document) {
            let finding = Finding::error(Code::MetsDangling, self.location(METS), message);
            self.findings.push(finding.with_fix(RESTORE_FIX));
        }
        self.findings.extend(self.check_folder_name(&document));
        Ok(())
    }

    /// Returns a warning if the package's folder is not named by the id in its METS document.
    ///
    /// Outside a store, the folder may have any name.
    fn check_folder_name(&self, document: &Element) -> Option<Finding> {
        let id_in_mets = document.get("OBJID")?;
        if id_in_mets == nfc(self.id.as_str()) || !self.store.exists() {
            return None;
        }

        let message =
            "The package's folder has been renamed, so the object has other URLs than it had.";
        let finding = Finding::warning(Code::MetsDisagrees, self.location(METS), message)
            .comparing(id_in_mets, self.id)
            .with_fix("Give the folder its name back, unless that is meant.");
        Some(finding)
    }
}
