//! Parses lists of checksums, as `md5sum`, BSD's `md5`, hashdeep, certutil and PowerShell write
//! them.
//!
//! | Program | Form |
//! |---|---|
//! | `md5sum` | `DIGEST *name` |
//! | BSD's `md5`, OpenSSL | `MD5 (name) = DIGEST` |
//! | hashdeep | `size,DIGEST,name` |
//! | certutil | `MD5 hash of name:`, and the digest on the next line |
//! | PowerShell | A table, CSV, or `Hash : DIGEST` and then `Path : name` |

use crate::litter::is_litter;
use crate::object::Algorithm;

/// A word of fewer hexadecimal digits than this is not taken for a checksum. An MD5 has 32, so one
/// that has lost a few digits is still noticed.
const MIN_DIGEST_DIGITS: usize = 24;

/// One checksum in a list, with the name of the file that it is for.
#[derive(Debug, PartialEq, Eq)]
pub struct ListedChecksum {
    /// The number of its line in the list, from 1.
    pub row: usize,
    /// The algorithm that the digest's length points to. None if the digest fits no algorithm.
    pub algorithm: Option<Algorithm>,
    /// The digest, in lower case.
    pub digest: String,
    /// The file's name or path as the list writes it. It is empty if the list gives none.
    pub name: String,
}

/// Whether a file's name says that it holds checksums, as `p1.tif.md5` and `SHA256SUMS` do.
pub fn is_list(name: &str) -> bool {
    let name = name.to_lowercase().replace("sha-", "sha");
    if is_litter(&name) {
        return false;
    }

    let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    let is_text = matches!(extension, "" | "txt" | "csv");
    let stem_says_so = stem.split(['-', '_', '.', ' ']).any(|word| {
        names_algorithm(word) || matches!(word, "checksum" | "checksums" | "hashes" | "fixity")
    });

    names_algorithm(extension) || (is_text && stem_says_so) || is_perhaps_list(&name)
}

/// Whether a file's name is that of a checksum list, but as well that of a plain list of what was
/// delivered. Such a file need not have any checksum.
pub fn is_perhaps_list(name: &str) -> bool {
    name.eq_ignore_ascii_case("manifest.txt")
}

/// Returns the checksums in the text of a list. Lines that have none are passed over.
pub fn parse(text: &str) -> Vec<ListedChecksum> {
    let text = text.replace("\r\n", "\n");
    let mut checksums: Vec<ListedChecksum> = Vec::new();
    // The name in certutil's heading, which is for the checksum on the next line.
    let mut announced_name = None;

    for (line, row) in text.split(['\n', '\r']).map(str::trim).zip(1..) {
        if line.starts_with(['#', ';', '%']) {
            continue;
        }
        if let Some(name) = name_in_certutil_heading(line) {
            announced_name = Some(name);
            continue;
        }

        // PowerShell's `Format-List` has the name on the line after the checksum.
        if let Some(path) = field_value(line, "Path") {
            if let Some(last) = checksums.last_mut()
                && last.name.is_empty()
            {
                path.clone_into(&mut last.name);
            }
            continue;
        }

        if let Some(digest) = field_value(line, "Hash") {
            checksums.push(ListedChecksum::new(row, digest, ""));
        } else if let Some(name) = announced_name {
            // certutil may put a space after each byte.
            checksums.push(ListedChecksum::new(row, &line.replace(' ', ""), name));
            announced_name = None;
        } else {
            let (digests, name) = split_line(line);
            checksums
                .extend(digests.into_iter().map(|digest| ListedChecksum::new(row, digest, name)));
        }
    }

    checksums
}

impl ListedChecksum {
    fn new(row: usize, digest: &str, name: &str) -> Self {
        Self {
            row,
            algorithm: Algorithm::of_digest(digest),
            digest: digest.to_lowercase(),
            name: name.to_owned(),
        }
    }
}

/// Whether a word is such as `md5`, `md5sum` or `md5sums`.
fn names_algorithm(word: &str) -> bool {
    Algorithm::parse(word.trim_end_matches('s').trim_end_matches("sum")).is_some()
}

/// Returns the name in a line such as `MD5 hash of file p1.tif:`.
fn name_in_certutil_heading(line: &str) -> Option<&str> {
    let (algorithm, name) = line.split_once(" hash of ")?;
    Algorithm::parse(algorithm)?;

    Some(name.trim_start_matches("file ").trim_end_matches(':'))
}

/// Returns the value in a line of the form `key : value`, if the line has this key.
fn field_value<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    let (label, value) = line.split_once(':')?;

    if label.trim() == key { Some(value.trim()) } else { None }
}

/// Splits a line into its digests and the file's name, which stands after them or else before them.
fn split_line(line: &str) -> (Vec<&str>, &str) {
    // `md5sum` starts a line with a backslash if it has escaped something in the name.
    let line = line.trim_start_matches('\\');

    let words = line.split(is_gap).filter(|word| !word.is_empty());
    let mut digests: Vec<&str> =
        words.skip_while(|word| !is_digest(word)).take_while(|word| is_digest(word)).collect();
    // A list has one checksum of each kind, so a second of the same length is the name.
    digests.dedup_by_key(|digest| digest.len());

    let Some((first, last)) = digests.first().zip(digests.last()) else { return (digests, "") };
    let before = line[..offset_in(line, first)].trim_matches(is_gap);
    let after = line[offset_in(line, last) + last.len()..].trim_matches(is_gap);

    let name = match after.trim_start_matches('*') {
        // The checksum was made from standard input.
        "-" => "",
        "" => name_in_bsd_tag(before).unwrap_or(before),
        name => name,
    };
    (digests, name)
}

/// Returns the name in a text such as `MD5 (p1.tif)` or `SHA2-256(p1.tif)`.
fn name_in_bsd_tag(text: &str) -> Option<&str> {
    let (algorithm, rest) = text.split_once('(')?;
    Algorithm::parse(&algorithm.replace("SHA2-", "SHA"))?;

    rest.strip_suffix(')')
}

/// Whether a character may stand between a digest and a name.
fn is_gap(character: char) -> bool {
    matches!(character, ' ' | '\t' | ',' | '=' | '"')
}

/// Whether a word looks like a digest.
fn is_digest(word: &str) -> bool {
    word.len() >= MIN_DIGEST_DIGITS && word.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// Returns the byte at which `word` starts in `line`. It must be a slice of that line.
fn offset_in(line: &str, word: &str) -> usize {
    word.as_ptr() as usize - line.as_ptr() as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_programs_form_gives_the_checksum_and_the_name() {
        let digest = "0123456789abcdef".repeat(2);
        let name = r"D:\a b\1.tif";
        let spaced = digest
            .as_bytes()
            .chunks(2)
            .map(|pair| str::from_utf8(pair).unwrap())
            .collect::<Vec<_>>()
            .join(" ");

        for text in [
            format!("{digest} *{name}\r\n"),
            format!("MD5 ({name}) = {digest}"),
            format!("{name}\t{}", digest.to_uppercase()),
            format!("MD5({name})= {digest}"),
            format!("\"{name}\",{digest}"),
            format!(
                "MD5 hash of {name}:\r\n{digest}\r\nCertUtil: -hashfile command completed successfully.\r\n"
            ),
            format!("MD5 hash of file {name}:\r\n{spaced}\r\n"),
            format!("Algorithm  Hash  Path\n---------  ----  ----\nMD5        {digest}   {name}\n"),
            format!("Algorithm : MD5\nHash      : {digest}\nPath      : {name}\n"),
            format!(
                "#TYPE FileHashInfo\n\"Algorithm\",\"Hash\",\"Path\"\n\"MD5\",\"{digest}\",\"{name}\"\n"
            ),
            format!("%%%% HASHDEEP-1.0\n%%%% size,md5,filename\n12,{digest},{name}\n"),
        ] {
            let lines = parse(&text);
            assert_eq!(
                lines
                    .iter()
                    .map(|line| (line.algorithm, &*line.digest, &*line.name))
                    .collect::<Vec<_>>(),
                [(Some(Algorithm::Md5), &*digest, name)],
                "{text}"
            );
        }

        assert_eq!(parse(&format!("{}  1.tif", &digest[1..]))[0].algorithm, None);
    }

    #[test]
    fn a_list_is_known_by_its_name() {
        for name in [
            "p1.tif.md5",
            "p1.SHA256",
            "MD5SUMS",
            "checksums.txt",
            "manifest-sha512.txt",
            "batch_md5.txt",
            "all.md5sum",
            "SHA-256.txt",
            "hashes.csv",
        ] {
            assert!(is_list(name), "{name}");
        }

        assert!(!["notes.txt", "md5.tif", "._p1.md5", "shas.txt"].into_iter().any(is_list));
    }
}
