//! Writes an object's METS document, and the tag files that make its folder a bag (RFC 8493).

use std::fmt::Write;
use std::io;

use crate::object::{Checksum, Object, PackagePath};
use crate::package::{FORMAT, FORMAT_KEY};
use crate::store::{BAG_INFO, Stage};
use crate::{mets, xml};

pub const MANIFEST: &str = "manifest-sha256.txt";

pub fn write(stage: &Stage, object: &Object) -> io::Result<()> {
    let (mets_path, mets) = (
        format!("data/{}", PackagePath::mets()),
        xml::to_string(&mets::write(object, mets::Audience::Package)),
    );
    stage.write(&mets_path, &mets)?;
    let payload = object.files.iter().map(|file| (format!("data/{}", file.path), file.sha256));
    let bytes = object.files.iter().map(|file| file.size).sum::<u64>() + mets.len() as u64;
    let info = format!(
        "Bag-Software-Agent: Recto {}\nBagging-Date: {}\nExternal-Identifier: {}\nPayload-Oxum: {bytes}.{}\n{FORMAT_KEY}: {FORMAT}\n",
        env!("CARGO_PKG_VERSION"),
        object.modified.strftime("%F"),
        object.id,
        object.files.len() + 1,
    );
    let tags = [
        ("bagit.txt", "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n".to_owned()),
        (BAG_INFO, info),
        (MANIFEST, manifest(payload.chain([(mets_path, Checksum::of(mets.as_bytes()))]))),
    ];
    tags.iter().try_for_each(|(name, text)| stage.write(name, text))?;
    stage.write(
        "tagmanifest-sha256.txt",
        &manifest(
            tags.iter().map(|(name, text)| ((*name).to_owned(), Checksum::of(text.as_bytes()))),
        ),
    )
}

fn manifest(files: impl Iterator<Item = (String, Checksum)>) -> String {
    let mut files: Vec<_> = files.collect();
    files.sort_by(|a, b| a.0.cmp(&b.0));
    files.into_iter().fold(String::new(), |mut text, (path, checksum)| {
        let _ = writeln!(
            text,
            "{checksum}  {}",
            path.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
        );
        text
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_percent_signs_and_line_ends_are_encoded() {
        let line = manifest([("data/100% é\r\n#.tif".to_owned(), Checksum::default())].into_iter());
        assert!(line.ends_with("  data/100%25 é%0D%0A#.tif\n"));
    }
}
