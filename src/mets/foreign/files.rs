//! The files that a METS document lists.

use std::collections::HashMap;

use super::{href, named};
use crate::mets::premis;
use crate::object::{Algorithm, Element};

pub struct ListedFile<'a> {
    pub id: &'a str,
    pub hrefs: Vec<&'a str>,
    pub rank: Option<Rank>,
    pub size: Option<u64>,
    /// From its own attributes, and from its PREMIS.
    pub digests: Vec<(Algorithm, String)>,
    /// The kind of a checksum that it has and Recto cannot take.
    pub other_digest: Option<&'a str>,
}

/// What its USE says of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Master,
    Copy,
    Download,
    Thumbnail,
}

const USES: [(Rank, &str); 4] = [
    (Rank::Thumbnail, "thumb thumbs thumbnail thumbnails teaser"),
    (Rank::Download, "download pdf"),
    (Rank::Master, "master masters original originals archive archival preservation mc local"),
    (Rank::Copy, "service access derivative reference min uc web"),
];

pub fn read(mets: &Element) -> Vec<ListedFile<'_>> {
    let sections =
        mets.children("amdSec").chain(mets.children("mdSec")).flat_map(Element::descendants);
    let sections = sections.filter(|section| section.name.namespace == mets.name.namespace);
    let stated: HashMap<&str, Vec<_>> =
        sections.filter_map(|section| Some((section.get("ID")?, digests(section)))).collect();
    let (mut files, mut open) =
        (Vec::new(), mets.children("fileSec").map(|section| (section, None)).collect::<Vec<_>>());
    while let Some((element, above)) = open.pop() {
        let rank = element.get("USE").and_then(rank).or(above);
        if element.name.local == "file" {
            let kind = element.get("CHECKSUMTYPE");
            let digest = element
                .get("CHECKSUM")
                .map(|digest| digest.trim().to_lowercase())
                .filter(|digest| !digest.is_empty());
            let algorithm = digest
                .as_deref()
                .and_then(Algorithm::of_digest)
                .filter(|own| kind.is_none_or(|kind| Algorithm::parse(kind) == Some(*own)));
            let others = named(element, ["ADMID", "MDID"])
                .filter_map(|id| stated.get(id))
                .flatten()
                .cloned();
            files.push(ListedFile {
                id: element.get("ID").unwrap_or_default().trim(),
                hrefs: element.children("FLocat").filter_map(href).collect(),
                rank,
                size: element.get("SIZE").and_then(|size| size.trim().parse().ok()),
                other_digest: (digest.is_some() && algorithm.is_none())
                    .then(|| kind.unwrap_or("unknown")),
                digests: algorithm.zip(digest).into_iter().chain(others).collect(),
            });
        }
        let inner: Vec<_> = element
            .elements()
            .filter(|child| matches!(&*child.name.local, "fileGrp" | "file"))
            .collect();
        open.extend(inner.into_iter().rev().map(|child| (child, rank)));
    }
    files
}

/// A section about several files does not say whose checksum is which.
fn digests(section: &Element) -> Vec<(Algorithm, String)> {
    let objects = section.descendants().filter(|object| {
        object.name.local == "object" && object.find("objectCharacteristics").is_some()
    });
    match objects.take(2).collect::<Vec<_>>()[..] {
        [only] => premis::digests(only)
            .filter(|(algorithm, digest)| Algorithm::of_digest(digest) == Some(*algorithm))
            .collect(),
        _ => Vec::new(),
    }
}

fn rank(usage: &str) -> Option<Rank> {
    let usage = usage.to_lowercase();
    // OCR-D keeps the pictures of every step beside the one that it began with.
    if let Some(step) = usage.strip_prefix("ocr-d-") {
        return Some(if step == "img" { Rank::Master } else { Rank::Copy });
    }
    let words: Vec<&str> = usage.split(|next: char| !next.is_alphanumeric()).collect();
    USES.iter()
        .find(|(_, known)| known.split(' ').any(|word| words.contains(&word)))
        .map(|(rank, _)| *rank)
}
