//! Writes the files that make an object's folder a bag (BagIt, RFC 8493), and its METS document.
//!
//! A bag's *payload* is all that lies under `data/`, including the METS document. The *tag files*
//! lie beside that folder: the declaration, `bag-info.txt`, the manifests that list the payload's
//! checksums, and the tag manifests that list the other tag files' checksums.

use std::fmt::Write;
use std::io;

use super::{FORMAT_KEY, format_for};
use crate::object::{Algorithm, Digests, File, Object};
use crate::store::{BAG_INFO, METS, Stage, payload_path};
use crate::{mets, xml};

/// The name and the content of the file that declares a folder to be a bag.
pub const DECLARATION: (&str, &str) =
    ("bagit.txt", "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n");

/// Returns the name of the payload manifest for an algorithm, such as `manifest-sha256.txt`.
pub fn manifest_name(algorithm: Algorithm) -> String {
    format!("manifest-{}.txt", algorithm.short_name())
}

/// Returns the name of the tag manifest for an algorithm, such as `tagmanifest-sha256.txt`.
pub(super) fn tag_manifest_name(algorithm: Algorithm) -> String {
    format!("tag{}", manifest_name(algorithm))
}

/// Returns the algorithm of a manifest or a tag manifest, or `None` if the name is neither's.
pub fn algorithm_of(file_name: &str) -> Option<Algorithm> {
    let rest = file_name.trim_start_matches("tag").strip_prefix("manifest-")?;
    Algorithm::parse(rest.strip_suffix(".txt")?)
}

/// Returns the algorithms besides SHA-256 by which every file of an object has a checksum.
///
/// Only these can have a manifest, since a manifest must list every file.
pub fn algorithms(object: &Object) -> Vec<Algorithm> {
    let Some(first_file) = object.files.first() else { return Vec::new() };

    let candidates = first_file.digests.iter().map(|(algorithm, _)| *algorithm);
    candidates
        .filter(|algorithm| object.files.iter().all(|file| has_checksum(file, *algorithm)))
        .collect()
}

/// Writes an object's METS document and all tag files to its stage.
pub fn write(stage: &Stage, object: &Object) -> io::Result<()> {
    let document = xml::to_string(&mets::write(object, mets::Audience::Package));
    stage.write(METS, &document)?;

    let extra_algorithms = algorithms(object);
    let all_algorithms = [&extra_algorithms[..], &[Algorithm::Sha256]].concat();

    let mut payload: Vec<(String, Digests)> =
        object.files.iter().map(|file| (payload_path(&file.path), file.digests())).collect();
    payload.push((METS.to_owned(), Digests::of(document.as_bytes(), &extra_algorithms)));

    let (declaration_name, declaration_text) = DECLARATION;
    let mut tag_files = vec![
        (declaration_name.to_owned(), declaration_text.to_owned()),
        (BAG_INFO.to_owned(), bag_info(object, &payload)),
    ];
    for &algorithm in &all_algorithms {
        tag_files.push((manifest_name(algorithm), manifest(&payload, algorithm)));
    }

    let mut tag_digests = Vec::new();
    for (name, text) in tag_files {
        stage.write(&name, &text)?;
        tag_digests.push((name, Digests::of(text.as_bytes(), &extra_algorithms)));
    }

    for algorithm in all_algorithms {
        stage.write(&tag_manifest_name(algorithm), &manifest(&tag_digests, algorithm))?;
    }
    Ok(())
}

/// Decodes a path from a manifest, in which line breaks and `%` are percent-encoded.
pub fn decode_path(path: &str) -> String {
    // The percent sign comes last, so that `%250A` gives `%0A` and no line break.
    path.replace("%0D", "\r")
        .replace("%0d", "\r")
        .replace("%0A", "\n")
        .replace("%0a", "\n")
        .replace("%25", "%")
}

/// Encodes a path for a manifest, which has one line for each file.
fn encode_path(path: &str) -> String {
    path.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

/// Returns whether a file has a checksum by an algorithm other than SHA-256.
fn has_checksum(file: &File, wanted: Algorithm) -> bool {
    file.digests.iter().any(|(algorithm, _)| *algorithm == wanted)
}

/// Returns the text of `bag-info.txt`. Its `Payload-Oxum` is the payload's bytes and file count.
fn bag_info(object: &Object, payload: &[(String, Digests)]) -> String {
    let payload_bytes: u64 = payload.iter().map(|(_, digests)| digests.size).sum();

    format!(
        "Bag-Software-Agent: Recto {version}\n\
         Bagging-Date: {date}\n\
         External-Identifier: {id}\n\
         Payload-Oxum: {payload_bytes}.{payload_files}\n\
         {FORMAT_KEY}: {format}\n",
        version = env!("CARGO_PKG_VERSION"),
        date = object.modified.strftime("%F"),
        id = object.id,
        payload_files = payload.len(),
        format = format_for(object),
    )
}

/// Returns the text of a manifest: a line with each file's checksum and path, sorted by path.
fn manifest(files: &[(String, Digests)], algorithm: Algorithm) -> String {
    let mut files: Vec<_> = files.iter().collect();
    files.sort_by_key(|(path, _)| path);

    let mut text = String::new();
    for (path, digests) in files {
        let checksum = digests.get(algorithm).unwrap_or_default();
        _ = writeln!(text, "{checksum}  {}", encode_path(path));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_manifest_encodes_percent_signs_and_line_ends_and_reads_back() {
        let path = "data/5%0A\r\n.tif";
        let digests = Digests::of(b"", &[Algorithm::Md5]);

        let text = manifest(&[(path.to_owned(), digests)], Algorithm::Md5);
        assert_eq!(text, "d41d8cd98f00b204e9800998ecf8427e  data/5%250A%0D%0A.tif\n");

        let (_, encoded_path) = text.trim_end().split_once("  ").unwrap();
        assert_eq!(decode_path(encoded_path), path);
    }
}
