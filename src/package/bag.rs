//! The tag files that make an object's folder a bag (RFC 8493), and its METS document.

use std::fmt::Write;
use std::io;

use super::FORMAT_KEY;
use crate::object::{Algorithm, Digests, Object};
use crate::store::{BAG_INFO, METS, Stage, payload_path};
use crate::{mets, package, xml};

pub const DECLARATION: (&str, &str) =
    ("bagit.txt", "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n");

pub fn manifest_name(algorithm: Algorithm) -> String {
    format!("manifest-{}.txt", algorithm.short_name())
}

/// The algorithm of a manifest or a tag manifest with that name.
pub fn algorithm_of(name: &str) -> Option<Algorithm> {
    Algorithm::parse(
        name.trim_start_matches("tag").strip_prefix("manifest-")?.strip_suffix(".txt")?,
    )
}

/// Those that every file has beside SHA-256, and that so can have a manifest.
pub fn algorithms(object: &Object) -> Vec<Algorithm> {
    let first =
        object.files.iter().take(1).flat_map(|file| &file.digests).map(|(algorithm, _)| *algorithm);
    first
        .filter(|algorithm| {
            object.files.iter().all(|file| file.digests.iter().any(|(own, _)| own == algorithm))
        })
        .collect()
}

pub fn write(stage: &Stage, object: &Object) -> io::Result<()> {
    let (document, others) =
        (xml::to_string(&mets::write(object, mets::Audience::Package)), algorithms(object));
    stage.write(METS, &document)?;
    let files = object.files.iter().map(|file| (payload_path(&file.path), file.digests()));
    let files: Vec<_> =
        files.chain([(METS.to_owned(), Digests::of(document.as_bytes(), &others))]).collect();
    let info = format!(
        "Bag-Software-Agent: Recto {}\nBagging-Date: {}\nExternal-Identifier: {}\nPayload-Oxum: {}.{}\n{FORMAT_KEY}: {}\n",
        env!("CARGO_PKG_VERSION"),
        object.modified.strftime("%F"),
        object.id,
        files.iter().map(|(_, digests)| digests.size).sum::<u64>(),
        files.len(),
        package::format_for(object),
    );
    let all = || others.iter().copied().chain([Algorithm::Sha256]);
    let mut tags =
        vec![(DECLARATION.0.to_owned(), DECLARATION.1.to_owned()), (BAG_INFO.to_owned(), info)];
    tags.extend(all().map(|algorithm| (manifest_name(algorithm), manifest(&files, algorithm))));
    let digests: Vec<_> = tags
        .iter()
        .map(|(name, text)| (name.clone(), Digests::of(text.as_bytes(), &others)))
        .collect();
    tags.extend(all().map(|algorithm| {
        (format!("tag{}", manifest_name(algorithm)), manifest(&digests, algorithm))
    }));
    tags.iter().try_for_each(|(name, text)| stage.write(name, text))
}

/// A path as a manifest has it, back as it is.
pub fn decode_path(path: &str) -> String {
    [("%0D", "\r"), ("%0d", "\r"), ("%0A", "\n"), ("%0a", "\n"), ("%25", "%")]
        .iter()
        .fold(path.to_owned(), |path, (code, plain)| path.replace(code, plain))
}

fn manifest(files: &[(String, Digests)], algorithm: Algorithm) -> String {
    let mut files: Vec<_> = files.iter().collect();
    files.sort_by(|a, b| a.0.cmp(&b.0));
    files.into_iter().fold(String::new(), |mut text, (path, digests)| {
        let path = path.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
        let _ = writeln!(text, "{}  {path}", digests.get(algorithm).unwrap_or_default());
        text
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_manifest_encodes_percent_signs_and_line_ends_and_reads_back() {
        let name = "data/5%0A\r\n.tif";
        let text =
            manifest(&[(name.to_owned(), Digests::of(b"", &[Algorithm::Md5]))], Algorithm::Md5);
        assert_eq!(text, "d41d8cd98f00b204e9800998ecf8427e  data/5%250A%0D%0A.tif\n");
        assert_eq!(decode_path(text[34..].trim_end()), name);
    }
}
