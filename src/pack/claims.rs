//! The checksums that came with the sources: beside a file, in a list as `md5sum` and its kin
//! write them, or in a bag's manifests.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::tree::{Entry, Folder};
use super::{Found, bag, names};
use crate::finding::{Finding, Place};
use crate::object::{Algorithm, Digests, nfc};
use crate::text;

const MAX_BYTES: u64 = 512 << 20;

/// What a file's checksum is said to be.
#[derive(Clone, Debug)]
pub struct Claim {
    pub algorithm: Algorithm,
    /// In lower case.
    pub digest: String,
    /// Where that is said.
    pub place: Place,
}

#[derive(Default)]
pub struct Claims {
    of_files: HashMap<PathBuf, Vec<Claim>>,
    /// Each with the path that it is about, so that it can go to the object there.
    findings: Vec<(PathBuf, Finding)>,
}

/// The files of a source by their paths and by their names, as [`key`] spells both.
struct Known<'a> {
    paths: HashMap<String, &'a Path>,
    names: HashMap<String, Vec<&'a Path>>,
}

impl Claim {
    pub fn check(&self, file: &Path, found: &Digests) -> Result<(), Finding> {
        let found = found.get(self.algorithm).unwrap_or_default();
        if found == self.digest {
            return Ok(());
        }
        let message = format!(
            "Its {} is not the one that came with it, in {}.",
            self.algorithm.name(),
            self.place
        );
        Err(Finding::error("checksum-mismatch", file, message)
            .comparing(&self.digest, found)
            .fix("Copy the file again from its delivery. If it was changed on purpose, remove its checksum there."))
    }
}

impl Claims {
    /// Reads the lists in a source, and those beside it for what they say of the source.
    pub fn gather(&mut self, source: &Folder, path: &Path) {
        let beside = std::fs::read_dir(
            path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new(".")),
        );
        let outer: Vec<PathBuf> = beside
            .into_iter()
            .flatten()
            .flatten()
            .filter(|entry| entry.file_name().to_str().is_some_and(is_list))
            .map(|entry| path.with_file_name(entry.file_name()))
            .collect();
        if outer.is_empty() && !source.all_files().any(|file| is_list(&file.name)) {
            return;
        }
        let known = Known::new(source);
        for folder in source.all_folders() {
            for list in folder.files.iter().filter(|file| is_list(&file.name)) {
                self.read(&list.path, Some(folder), &known);
            }
        }
        outer
            .iter()
            .filter(|_| path.file_name().is_some())
            .for_each(|list| self.read(list, None, &known));
    }

    /// Gives each object the checksums of its files, and the findings about its folder.
    pub fn hand_to(mut self, found: &mut Found) {
        for draft in found.drafts.iter_mut().filter(|_| !self.of_files.is_empty()) {
            for member in &draft.members {
                if let Some(own) = self.of_files.get(&member.path) {
                    draft
                        .claims
                        .entry(member.path.clone())
                        .or_default()
                        .extend(own.iter().cloned());
                }
            }
        }
        let owners: HashMap<PathBuf, usize> = found
            .drafts
            .iter()
            .filter(|_| !self.findings.is_empty())
            .map(|draft| draft.source.clone())
            .zip(0..)
            .collect();
        for (about, finding) in self.findings.drain(..) {
            match about.ancestors().find_map(|path| owners.get(path)) {
                Some(owner) => found.drafts[*owner].findings.push(finding),
                None => found.findings.push(finding),
            }
        }
    }

    /// With no `folder` the list lies outside the source, and may name much else.
    fn read(&mut self, list: &Path, folder: Option<&Folder>, known: &Known<'_>) {
        let (base, name) =
            (list.parent().unwrap_or(list), list.file_name().unwrap_or_default().to_string_lossy());
        let is_bag = bag::algorithm_of(&name).is_some() && base.join(bag::DECLARATION.0).is_file();
        let mut say = |about: &Path, finding| {
            self.findings.extend(folder.map(|_| (about.to_owned(), finding)));
        };
        let bytes = match text::read_bounded(list, MAX_BYTES) {
            Ok(bytes) => bytes,
            Err(finding) => return say(list, finding),
        };
        let (text, mut stated) = (text::decode(&bytes, None).text.replace("\r\n", "\n"), 0);
        // A folder of nothing but checksums is about its neighbours.
        let scope = base
            .parent()
            .filter(|_| folder.is_some_and(|own| !own.all_files().any(Entry::is_master)) && !is_bag)
            .unwrap_or(base);
        for (line, row) in text.split(['\n', '\r']).zip(1..) {
            let Some((algorithm, digest, named)) = parse(line) else { continue };
            let (place, own) =
                (Place::row(list, row), name.rsplit_once('.').map_or(&*name, |(rest, _)| rest));
            let named = if is_bag {
                bag::decode_path(named)
            } else if named.is_empty() {
                own.to_owned()
            } else {
                named.replace('\\', "/")
            };
            stated += 1;
            if let Some(file) = known.find(&named, base, scope, list, folder.is_some() && !is_bag) {
                self.of_files.entry(file.to_owned()).or_default().push(Claim {
                    algorithm,
                    digest,
                    place,
                });
            } else if !named.split('/').any(|step| {
                names::is_litter(step) || step == crate::settings::FILE_NAME || is_list(step)
            }) && !base.join(&named).exists()
            {
                let message =
                    format!("A checksum came for \"{named}\", and no one file has that name.");
                let finding = if is_bag {
                    Finding::error("file-missing", place, message)
                } else {
                    Finding::warning("file-missing", place, message)
                };
                say(&base.join(&named), finding.fix("Copy the file from its delivery. If it was removed or renamed on purpose, mend this line."));
            }
        }
        if stated == 0 && !(is_bag && text.trim().is_empty()) {
            let finding = Finding::warning(
                "checksums-unreadable",
                list,
                "No checksum can be read in the file, so none is checked.",
            );
            say(
                list,
                finding.fix("Give each line an MD5 or SHA checksum, two spaces and a file's name."),
            );
        }
    }
}

impl<'a> Known<'a> {
    fn new(source: &'a Folder) -> Self {
        let mut known = Self { paths: HashMap::new(), names: HashMap::new() };
        for Entry { path, name, .. } in source
            .all_files()
            .filter(|file| !is_list(&file.name) || bag::algorithm_of(&file.name).is_some())
        {
            known.paths.insert(key(path), path);
            known.names.entry(nfc(name).to_lowercase()).or_default().push(path);
            known.names.entry(nfc(names::stem(name)).to_lowercase() + "/").or_default().push(path);
        }
        known.names.values_mut().for_each(|paths| paths.sort());
        known
    }

    /// A list may have been made on another machine, one folder higher or one lower.
    fn find(
        &self,
        named: &str,
        base: &Path,
        scope: &Path,
        list: &Path,
        is_loose: bool,
    ) -> Option<&'a Path> {
        let steps: Vec<&str> = named.split('/').filter(|step| !matches!(*step, "" | ".")).collect();
        let ends =
            (0..if is_loose { steps.len() } else { 1 }).map(|start| steps[start..].join("/"));
        let exact = ends.flat_map(|end| [base.join(&end), scope.join(&end)]).find_map(|path| {
            // Two files may differ only in letter case.
            let alike = self.paths.get(&key(&path)).copied()?;
            Some(
                self.below(&nfc(steps.last()?).to_lowercase(), path.parent()?)
                    .iter()
                    .copied()
                    .find(|own| *own == path)
                    .unwrap_or(alike),
            )
        });
        exact.or_else(|| {
            let name = nfc(steps.last().filter(|_| steps.len() == 1 && is_loose)?).to_lowercase();
            let is_sidecar = list.file_stem().is_some_and(|stem| stem == named);
            let all = Some(self.below(&name, scope))
                .filter(|all| !all.is_empty() || !is_sidecar)
                .unwrap_or_else(|| self.below(&(name + "/"), scope));
            let near: Vec<&Path> = all
                .iter()
                .copied()
                .take(100)
                .filter(|path| {
                    path.parent() == Some(base)
                        && !names::has_text_extension(&path.to_string_lossy())
                })
                .collect();
            match (all, &near[..]) {
                ([only], _) | (_, [only]) => Some(*only),
                _ => None,
            }
        })
    }

    fn below(&self, name: &str, folder: &Path) -> &[&'a Path] {
        let all = self.names.get(name).map_or(&[][..], Vec::as_slice);
        let rest = &all[all.partition_point(|path| *path < folder)..];
        &rest[..rest.partition_point(|path| path.starts_with(folder))]
    }
}

/// Whether a file's name says that it holds checksums.
pub fn is_list(name: &str) -> bool {
    let name = name.to_lowercase();
    let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    let is_algorithm =
        |word: &str| Algorithm::parse(word.trim_end_matches('s').trim_end_matches("sum")).is_some();
    let is_named = stem
        .split(['-', '_', '.', ' '])
        .any(|word| is_algorithm(word) || matches!(word, "checksum" | "checksums"));
    !names::is_litter(&name)
        && (is_algorithm(extension) || (matches!(extension, "" | "txt") && is_named))
}

fn key(path: &Path) -> String {
    let steps = path.components().filter(|step| *step != std::path::Component::CurDir);
    nfc(&steps.map(|step| step.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/"))
        .to_lowercase()
}

/// A line as GNU's or BSD's programs write it, with the name first, or with no name.
fn parse(line: &str) -> Option<(Algorithm, String, &str)> {
    let line = line.trim().trim_start_matches('\\');
    let is_gap = |next: char| matches!(next, ' ' | '\t' | ',' | '=');
    let first = line.split_once(is_gap).unwrap_or((line, ""));
    let last = line.rsplit_once(is_gap).map(|(name, digest)| {
        let name = name.trim_end_matches(is_gap);
        let tagged = name.split_once('(').filter(|(tag, _)| {
            Algorithm::parse(tag.trim_end().replace("SHA2-", "SHA").as_str()).is_some()
        });
        (digest, tagged.and_then(|(_, rest)| rest.strip_suffix(')')).unwrap_or(name))
    });
    let (digest, name) = [first]
        .into_iter()
        .chain(last)
        .find(|(digest, _)| Algorithm::of_digest(digest).is_some())
        .filter(|_| !line.starts_with(['#', ';']))?;
    let name = name.trim_start_matches([' ', '\t']).trim_start_matches('*').trim_matches('"');
    Some((
        Algorithm::of_digest(digest)?,
        digest.to_lowercase(),
        if name == "-" { "" } else { name },
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_form_of_line_is_read() {
        let digest = "D41D8CD98F00B204E9800998ECF8427E";
        for form in [
            "@  a b.tif",
            "@ *a b.tif",
            "MD5 (a b.tif) = @",
            "MD5(a b.tif)= @",
            "a b.tif\t@",
            "\"a b.tif\",@",
        ] {
            assert_eq!(
                parse(&form.replace('@', digest)),
                Some((Algorithm::Md5, digest.to_lowercase(), "a b.tif")),
                "{form}"
            );
        }
        assert_eq!(parse(digest).unwrap().2, "");
        assert_eq!(parse(&format!("# {digest}")), None);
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
        ] {
            assert!(is_list(name), "{name}");
        }
        assert!(!["notes.txt", "md5.tif", "._p1.md5", "shas.txt"].into_iter().any(is_list));
    }
}
