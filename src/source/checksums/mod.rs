//! The checksums that came with the sources: beside a file, in a list as `md5sum` and its kin
//! write them, or in a bag's manifests.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::checksum_list::{self, Line, is_list};
use super::discover::Discovery;
use super::draft::Candidate;
use super::names;
use super::tree::{Entry, Folder};
use crate::finding::{Code, Finding, Location};
use crate::object::{Algorithm, Digests, PackagePath, nfc};
use crate::package::bag;
use crate::text;

const MAX_BYTES: u64 = 512 << 20;

/// What a file's checksum is said to be.
#[derive(Clone, Debug)]
pub struct ExpectedChecksum {
    pub algorithm: Algorithm,
    /// In lower case.
    pub digest: String,
    /// Where that is said.
    pub place: Location,
}

#[derive(Default)]
pub struct ExpectedChecksums {
    of_files: HashMap<PathBuf, Vec<ExpectedChecksum>>,
    /// Each with the path that it is about, so that it can go to the object there.
    findings: Vec<(PathBuf, Finding)>,
}

/// The files of a source by their paths and by their names, as [`key`] spells both.
struct Known<'a> {
    paths: HashMap<String, &'a Path>,
    names: HashMap<String, Vec<&'a Path>>,
}

/// Where a list lies.
#[derive(Clone, Copy)]
enum Within<'a> {
    Folder(&'a Folder),
    /// Outside this source, so that it may name much else.
    Beside(&'a Path),
}

impl ExpectedChecksum {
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
        Err(Finding::error(Code::ChecksumMismatch, file, message)
            .comparing(&self.digest, found)
            .with_fix(if self.place.file.ends_with(crate::store::METS) { crate::package::verify::RESTORE } else { "Copy the file again from its delivery. If it was changed on purpose, remove its checksum there." }))
    }
}

impl ExpectedChecksums {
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
            .chain(manifests_above(path))
            .collect();
        if outer.is_empty() && !source.all_files().any(|file| is_list(&file.name)) {
            return;
        }
        let known = Known::new(source);
        for folder in source.all_folders() {
            for list in folder.files.iter().filter(|file| is_list(&file.name)) {
                self.read(&list.path, Within::Folder(folder), &known);
            }
        }
        outer
            .iter()
            .filter(|_| path.file_name().is_some())
            .for_each(|list| self.read(list, Within::Beside(path), &known));
    }

    /// Gives each object the checksums of its files, and the findings about its folder. Of the other
    /// findings, it keeps those about a path that `is_wanted`.
    pub fn hand_to(mut self, found: &mut Discovery, is_wanted: &dyn Fn(&Path) -> bool) {
        for draft in found.candidates.iter_mut().filter_map(Candidate::draft_mut) {
            for member in &draft.content.files {
                if let Some(own) = self.of_files.get(&member.path) {
                    draft
                        .content
                        .expected_checksums
                        .entry(member.path.clone())
                        .or_default()
                        .extend(own.iter().cloned());
                }
            }
        }
        let owners: HashMap<PathBuf, usize> = found
            .candidates
            .iter()
            .filter(|_| !self.findings.is_empty())
            .map(|candidate| candidate.path().to_owned())
            .zip(0..)
            .collect();
        for (about, finding) in self.findings.drain(..) {
            match about.ancestors().find_map(|path| owners.get(path)) {
                Some(owner) => {
                    // A package is checked against its own METS document.
                    if let Some(draft) = found.candidates[*owner].draft_mut() {
                        draft.findings.push(finding);
                    }
                }
                None if is_wanted(&about) => found.findings.push(finding),
                None => {}
            }
        }
    }

    fn read(&mut self, list: &Path, within: Within<'_>, known: &Known<'_>) {
        let (base, name) =
            (list.parent().unwrap_or(list), list.file_name().unwrap_or_default().to_string_lossy());
        let is_bag = bag::algorithm_of(&name).is_some() && base.join(bag::DECLARATION.0).is_file();
        let own = name.rsplit_once('.').map_or(&*name, |(rest, _)| rest);
        // A folder of nothing but checksums is about its neighbours, and a list with a source's name about that.
        let (scope, is_loose) = match within {
            Within::Folder(folder) if !is_bag && !folder.all_files().any(Entry::is_master) => {
                (base.parent().unwrap_or(base), true)
            }
            Within::Beside(source)
                if source.is_dir() && source.file_name() == Some(own.as_ref()) =>
            {
                (source, true)
            }
            Within::Beside(source) => {
                (base, source.is_file() && source.file_stem() == Some(own.as_ref()))
            }
            Within::Folder(_) => (base, !is_bag),
        };
        let mut findings = Vec::new();
        let bytes = text::read_bounded(list, MAX_BYTES)
            .map_err(|finding| findings.push((list.to_owned(), finding)))
            .unwrap_or_default();
        let (lines, mut listed) =
            (checksum_list::parse(&text::decode(&bytes, None).text), HashSet::new());
        let unreadable = |place, message| {
            (
                list.to_owned(),
                Finding::warning(Code::ChecksumsUnreadable, place, message).with_fix(
                    "Give each line an MD5 or SHA checksum, two spaces and a file's name.",
                ),
            )
        };
        if lines.is_empty() && !is_bag && !checksum_list::is_perhaps_list(&name) {
            findings.push(unreadable(
                list.into(),
                "No checksum can be read in the file, so none is checked.",
            ));
        }
        for Line { row, algorithm, digest, name } in lines {
            let place = Location::row(list, row);
            let Some(algorithm) = algorithm else {
                findings.push(unreadable(
                    place,
                    "The checksum has too many or too few digits, so it is not checked.",
                ));
                continue;
            };
            let named = if is_bag {
                bag::decode_path(&name)
            } else if name.is_empty() {
                own.to_owned()
            } else {
                name.replace('\\', "/")
            };
            let claim = ExpectedChecksum { algorithm, digest, place };
            if is_bag && own.starts_with("tag") {
                findings.extend(
                    check_tag_file(base, &named, &claim)
                        .err()
                        .map(|finding| (list.to_owned(), finding)),
                );
            } else if let Some(file) = known.find(&named, base, scope, list, (is_loose, !is_bag)) {
                self.of_files.entry(file.to_owned()).or_default().push(claim);
                listed.insert(file);
            } else if !named.split('/').any(|step| {
                crate::litter::is_litter(step)
                    || crate::settings::is_file_name(step)
                    || is_list(step)
            }) && !base.join(&named).exists()
            {
                let message =
                    format!("A checksum came for \"{named}\", and no one file has that name.");
                let finding = if is_bag {
                    Finding::error(Code::FileMissing, claim.place, message)
                } else {
                    Finding::warning(Code::FileMissing, claim.place, message)
                };
                findings.push((base.join(&named), finding.with_fix("Copy the file from its delivery. If it was removed or renamed on purpose, mend this line.")));
            }
        }
        if is_bag && !own.starts_with("tag") {
            let payload = known
                .paths
                .values()
                .filter(|path| path.starts_with(base.join("data")) && !listed.contains(*path));
            self.findings.extend(payload.map(|path| {
                let finding = Finding::error(
                    Code::FileUnlisted,
                    path,
                    format!("The file is in a bag, and {} does not list it.", list.display()),
                );
                (
                    path.to_path_buf(),
                    finding.with_fix("Move it out of the bag, or make the bag anew."),
                )
            }));
        }
        self.findings.extend(findings.into_iter().filter(|_| matches!(within, Within::Folder(_))));
    }
}

/// Those of a bag whose payload has the source in it.
fn manifests_above(source: &Path) -> Vec<PathBuf> {
    let bags = source
        .ancestors()
        .filter(|path| path.ends_with("data"))
        .filter_map(Path::parent)
        .filter(|top| top.join(bag::DECLARATION.0).is_file());
    let names = |top: &Path| {
        std::fs::read_dir(top.join("."))
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| top.join(entry.file_name()))
            .collect::<Vec<_>>()
    };
    bags.filter(|top| Some(*top) != source.parent())
        .flat_map(names)
        .filter(|path| {
            path.file_name().and_then(|name| bag::algorithm_of(name.to_str()?)).is_some()
        })
        .collect()
}

/// A bag's own lists are in no object, and so are checked here.
fn check_tag_file(bag: &Path, named: &str, claim: &ExpectedChecksum) -> Result<(), Finding> {
    let Some(path) = PackagePath::parse(named).map(|named| bag.join(named.as_str())) else {
        return Ok(());
    };
    let digests =
        std::fs::File::open(&path).and_then(|file| Digests::read(file, &[claim.algorithm]));
    claim.check(&path, &digests.map_err(|error| Finding::unreadable(&path, &error))?)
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

    /// A list may have been made on another machine, one folder higher or one lower. Unless it
    /// `is_loose`, a bare name is not taken for the end of a longer path.
    fn find(
        &self,
        named: &str,
        base: &Path,
        scope: &Path,
        list: &Path,
        (is_loose, may_be_longer): (bool, bool),
    ) -> Option<&'a Path> {
        let steps: Vec<&str> = named.split('/').filter(|step| !matches!(*step, "" | ".")).collect();
        let ends = (0..if is_loose {
            steps.len()
        } else if may_be_longer {
            steps.len().max(2) - 1
        } else {
            1
        })
            .map(|start| steps[start..].join("/"));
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

fn key(path: &Path) -> String {
    let steps = path.components().filter(|step| *step != std::path::Component::CurDir);
    nfc(&steps.map(|step| step.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/"))
        .to_lowercase()
}
