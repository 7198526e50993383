//! Passes on the checksums that a METS document states, so that packing verifies them.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use super::MetsDocument;
use super::locate::EXACT;
use crate::finding::{Code, Finding};
use crate::mets::foreign::ListedFile;
use crate::source::checksums::ExpectedChecksum;
use crate::source::draft::RawDraft;
use crate::wording::count;

/// Adds to the draft the checksums that are surely those of its files, and warns of the others.
///
/// Several listed files may match one file in the folder, since the addresses of a page in several
/// sizes often end alike. Only those that agree best with the file's path are considered.
pub fn add_expected(document: &MetsDocument<'_>, draft: &mut RawDraft) {
    let listings = best_listings(document);

    let mut addresses_by_file: HashMap<usize, BTreeSet<&[&str]>> = HashMap::new();
    for listing in &listings {
        addresses_by_file.entry(listing.file).or_default().insert(&listing.listed.hrefs);
    }

    // The ID of each listed file whose checksum is not checked, with the reason.
    let mut unchecked = Vec::new();
    for Listing { listed, file, agreement } in listings {
        let path = &draft.content.files[file].path;
        let is_same_file = agreement == EXACT
            || addresses_by_file[&file].len() == 1
            || has_listed_size(path, listed);

        if is_same_file {
            let checksums = listed.digests.iter().map(|(algorithm, digest)| ExpectedChecksum {
                algorithm: *algorithm,
                digest: digest.clone(),
                location: document.path.into(),
            });
            draft.content.expected_checksums.entry(path.clone()).or_default().extend(checksums);
        }

        if let Some(kind) = listed.unusable_checksum_type {
            unchecked.push((listed.id, format!("is of the kind {kind}, or is cut short")));
        } else if !is_same_file && !listed.digests.is_empty() {
            unchecked.push((listed.id, "may be that of another file of the same name".to_owned()));
        }
    }

    if let Some((id, cause)) = unchecked.first() {
        let total = count(unchecked.len(), "such checksum");
        let message =
            format!("The checksum of {id} {cause}, so it is not checked: {total} in all.");
        draft.findings.push(Finding::warning(Code::ChecksumsUnreadable, document.path, message));
    }
}

/// A listed file that has the same name as one of the draft's files, extension included.
struct Listing<'a> {
    /// What the document says of the file.
    listed: &'a ListedFile<'a>,
    /// The index of the draft's file.
    file: usize,
    /// How many segments of their paths agree, or [`EXACT`].
    agreement: usize,
}

/// Returns, in document order, the listings that no other listing of the same file outdoes.
fn best_listings<'a>(document: &'a MetsDocument<'_>) -> Vec<Listing<'a>> {
    let mut listings = Vec::new();
    let mut best_agreement: HashMap<usize, usize> = HashMap::new();

    for (found, listed) in document.located.matches.iter().zip(&document.foreign.files) {
        let Some(found) = found else { continue };
        let Some(agreement) = found.agreement else { continue };

        let best = best_agreement.entry(found.file).or_default();
        *best = agreement.max(*best);
        listings.push(Listing { listed, file: found.file, agreement });
    }

    listings.retain(|listing| listing.agreement == best_agreement[&listing.file]);
    listings
}

/// Whether the document states a size, and the file at `path` has that size.
fn has_listed_size(path: &Path, listed: &ListedFile<'_>) -> bool {
    listed.size.is_some_and(|size| path.metadata().is_ok_and(|metadata| metadata.len() == size))
}
