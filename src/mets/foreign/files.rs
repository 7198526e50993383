//! Reads the files that a METS document lists, with their uses and checksums.

use std::collections::HashMap;

use super::{href, ids_in};
use crate::mets::premis;
use crate::object::{Algorithm, Element};

/// The words in a `USE` attribute that give each rank, separated by spaces. The first rank that has
/// any word of the attribute counts.
const USES: [(Rank, &str); 4] = [
    (Rank::Thumbnail, "thumb thumbs thumbnail thumbnails teaser"),
    (Rank::Download, "download pdf"),
    (Rank::Master, "master masters original originals archive archival preservation mc local"),
    (Rank::Copy, "service access derivative reference min uc web"),
];

/// A `file` element of the document.
pub struct ListedFile<'a> {
    /// The file's `ID`, which is empty if it has none.
    pub id: &'a str,
    /// The addresses of the file, one for each `FLocat`.
    pub hrefs: Vec<&'a str>,
    /// What the file is for, by its `USE` or that of the nearest group that says.
    pub rank: Option<Rank>,
    /// The file's stated size in bytes.
    pub size: Option<u64>,
    /// The file's checksums, from its `CHECKSUM` attribute and from its PREMIS.
    pub digests: Vec<(Algorithm, String)>,
    /// The `CHECKSUMTYPE` of a checksum that cannot be checked, because Recto lacks its algorithm
    /// or its length is wrong. It is "unknown" if no type is stated.
    pub unusable_checksum_type: Option<&'a str>,
}

/// What a listed file is for, going by its `USE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    /// The preservation file of a page or a track.
    Master,
    /// An access copy of a page or a track.
    Copy,
    /// A file for downloading, such as a PDF.
    Download,
    /// A small preview.
    Thumbnail,
}

/// Returns all the files of a `mets` element, in document order.
pub fn read(mets: &Element) -> Vec<ListedFile<'_>> {
    let premis_digests = premis_digests_by_section(mets);

    // Each element that is still to be read is paired with the rank that it inherits.
    let mut pending: Vec<_> = mets.children("fileSec").map(|section| (section, None)).collect();
    let mut files = Vec::new();

    while let Some((element, inherited_rank)) = pending.pop() {
        let rank = element.get("USE").and_then(rank_for_use).or(inherited_rank);
        if element.name.local == "file" {
            files.push(read_file(element, rank, &premis_digests));
        }

        let children: Vec<_> = element
            .elements()
            .filter(|child| matches!(&*child.name.local, "fileGrp" | "file"))
            .collect();
        pending.extend(children.into_iter().rev().map(|child| (child, rank)));
    }

    files
}

/// The checksums that each administrative section states, by the section's `ID`.
type DigestsBySection<'a> = HashMap<&'a str, Vec<(Algorithm, String)>>;

/// Reads one `file` element.
fn read_file<'a>(
    element: &'a Element,
    rank: Option<Rank>,
    premis_digests: &DigestsBySection<'_>,
) -> ListedFile<'a> {
    let mut file = ListedFile {
        id: element.get("ID").unwrap_or_default().trim(),
        hrefs: element.children("FLocat").filter_map(href).collect(),
        rank,
        size: element.get("SIZE").and_then(|size| size.trim().parse().ok()),
        digests: Vec::new(),
        unusable_checksum_type: None,
    };

    let digest = element.get("CHECKSUM").unwrap_or_default().trim().to_lowercase();
    if !digest.is_empty() {
        let stated_type = element.get("CHECKSUMTYPE");

        match algorithm_of(&digest, stated_type) {
            Some(algorithm) => file.digests.push((algorithm, digest)),
            None => file.unusable_checksum_type = Some(stated_type.unwrap_or("unknown")),
        }
    }

    // METS 2 has `MDID` for `ADMID`.
    let sections = ids_in(element, ["ADMID", "MDID"]).filter_map(|id| premis_digests.get(id));
    file.digests.extend(sections.flatten().cloned());

    file
}

/// Returns the algorithm whose digests have this one's form, unless another type is stated.
fn algorithm_of(digest: &str, stated_type: Option<&str>) -> Option<Algorithm> {
    let algorithm = Algorithm::of_digest(digest)?;

    match stated_type {
        Some(name) if Algorithm::parse(name) != Some(algorithm) => None,
        _ => Some(algorithm),
    }
}

/// Collects the PREMIS checksums of every administrative section that has an `ID`.
fn premis_digests_by_section(mets: &Element) -> DigestsBySection<'_> {
    mets.children("amdSec")
        .chain(mets.children("mdSec"))
        .flat_map(Element::descendants)
        .filter(|section| section.name.namespace == mets.name.namespace)
        .filter_map(|section| Some((section.get("ID")?, premis_digests_in(section))))
        .collect()
}

/// Returns the well-formed checksums of the one PREMIS object in a section.
///
/// A section about several files gives none, since it does not say whose checksum is which.
fn premis_digests_in(section: &Element) -> Vec<(Algorithm, String)> {
    let mut objects = section.descendants().filter(|element| {
        element.name.local == "object" && element.find("objectCharacteristics").is_some()
    });

    let Some(object) = objects.next() else { return Vec::new() };
    if objects.next().is_some() {
        return Vec::new();
    }

    premis::digests(object)
        .filter(|(algorithm, digest)| Algorithm::of_digest(digest) == Some(*algorithm))
        .collect()
}

/// Returns the rank that a `USE` attribute gives, as `MASTER` and `image/reference` do.
fn rank_for_use(usage: &str) -> Option<Rank> {
    let usage = usage.to_lowercase();

    // OCR-D keeps the images of every processing step beside those that it began with.
    if let Some(step) = usage.strip_prefix("ocr-d-") {
        return Some(if step == "img" { Rank::Master } else { Rank::Copy });
    }

    let words: Vec<&str> = usage.split(|character: char| !character.is_alphanumeric()).collect();
    let (rank, _) =
        USES.iter().find(|(_, known)| known.split(' ').any(|word| words.contains(&word)))?;

    Some(*rank)
}
