//! Lists of checksums, as `md5sum`, BSD's `md5`, hashdeep, certutil and PowerShell write them.

use crate::object::Algorithm;

#[derive(Debug, PartialEq, Eq)]
pub struct Line {
    /// From 1.
    pub row: usize,
    /// None where the line has what looks like a checksum, and is none.
    pub algorithm: Option<Algorithm>,
    /// In lower case.
    pub digest: String,
    /// Empty where the list gives none.
    pub name: String,
}

/// Whether a file's name says that it holds checksums.
pub fn is_list(name: &str) -> bool {
    let name = name.to_lowercase().replace("sha-", "sha");
    let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    let is_algorithm =
        |word: &str| Algorithm::parse(word.trim_end_matches('s').trim_end_matches("sum")).is_some();
    let is_named = stem.split(['-', '_', '.', ' ']).any(|word| {
        is_algorithm(word) || matches!(word, "checksum" | "checksums" | "hashes" | "fixity")
    });
    !crate::litter::is_litter(&name)
        && (is_algorithm(extension)
            || (matches!(extension, "" | "txt" | "csv") && is_named)
            || is_perhaps_list(&name))
}

/// It may as well be a plain list of what was delivered.
pub fn is_perhaps_list(name: &str) -> bool {
    name.eq_ignore_ascii_case("manifest.txt")
}

pub fn parse(text: &str) -> Vec<Line> {
    let (mut lines, mut announced) = (Vec::<Line>::new(), None);
    for (line, row) in text.replace("\r\n", "\n").split(['\n', '\r']).map(str::trim).zip(1..) {
        let field = |key: &str| {
            line.split_once(':').filter(|(own, _)| own.trim() == key).map(|(_, value)| value.trim())
        };
        let heading =
            line.split_once(" hash of ").filter(|(kind, _)| Algorithm::parse(kind).is_some());
        let spaced = line.replace(' ', "");
        let (digests, name) = match (heading, field("Hash"), field("Path")) {
            _ if line.starts_with(['#', ';', '%']) => continue,
            // certutil has the name on the line before the checksum, and `Format-List` on the line after.
            (Some((_, name)), ..) => {
                announced = Some(name.trim_start_matches("file ").trim_end_matches(':'));
                continue;
            }
            (.., Some(path)) => {
                lines
                    .last_mut()
                    .filter(|last| last.name.is_empty())
                    .into_iter()
                    .for_each(|last| path.clone_into(&mut last.name));
                continue;
            }
            (_, Some(digest), _) => (vec![digest], ""),
            _ if announced.is_some() => (vec![&*spaced], announced.take().unwrap_or_default()),
            _ => split(line),
        };
        lines.extend(digests.into_iter().map(|digest| Line {
            row,
            algorithm: Algorithm::of_digest(digest),
            digest: digest.to_lowercase(),
            name: name.to_owned(),
        }));
    }
    lines
}

/// The checksums of a line, and the name after them or else before them.
fn split(line: &str) -> (Vec<&str>, &str) {
    let (line, is_gap) =
        (line.trim_start_matches('\\'), |next: char| matches!(next, ' ' | '\t' | ',' | '=' | '"'));
    let is_digest =
        |word: &&str| word.len() >= 24 && word.bytes().all(|byte| byte.is_ascii_hexdigit());
    let words = || line.split(is_gap).filter(|word| !word.is_empty());
    let offset = |word: &str| word.as_ptr() as usize - line.as_ptr() as usize;
    // A list has one checksum of each kind, so a second of the same length is the name.
    let mut digests: Vec<&str> =
        words().skip_while(|word| !is_digest(word)).take_while(is_digest).collect();
    digests.dedup_by_key(|digest| digest.len());
    let Some((first, last)) = digests.first().zip(digests.last()) else { return (digests, "") };
    let before = line[..offset(first)].trim_matches(is_gap);
    let tagged = before
        .split_once('(')
        .filter(|(tag, _)| Algorithm::parse(&tag.replace("SHA2-", "SHA")).is_some());
    let name = match line[offset(last) + last.len()..].trim_matches(is_gap).trim_start_matches('*')
    {
        "-" => "",
        "" => tagged.and_then(|(_, rest)| rest.strip_suffix(')')).unwrap_or(before),
        after => after,
    };
    (digests, name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_programs_form_gives_the_checksum_and_the_name() {
        let (digest, name) = ("0123456789abcdef".repeat(2), r"D:\a b\1.tif");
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
                    .map(|own| (own.algorithm, &*own.digest, &*own.name))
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
