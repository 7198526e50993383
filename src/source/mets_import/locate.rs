//! Finds the files that a METS document lists among those of its folder. Nothing is fetched.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use percent_encoding::percent_decode_str;

use crate::finding::{Code, Finding};
use crate::mets::foreign::Foreign;
use crate::object::nfc;
use crate::source::checksums::ExpectedChecksum;
use crate::source::draft::RawDraft;
use crate::source::files::SourceFile;
use crate::source::name_index::{Match, NameIndex};
use crate::wording::count;

pub struct Located {
    /// One for each file that the document lists.
    pub files: Vec<Option<Hit>>,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Copy)]
pub struct Hit {
    pub member: usize,
    /// How many segments of the path agree. None where the names differ in their extensions, so that
    /// the file is only another version of the one that is listed.
    pub agreement: Option<usize>,
}

/// The agreement of a relative href that leads to the very file.
const EXACT: usize = usize::MAX;

pub struct Finder<'a> {
    members: &'a [SourceFile],
    paths: HashMap<String, usize>,
    index: NameIndex<'a>,
    /// The document's own folder, from the object's.
    base: Vec<String>,
    folder: &'a Path,
}

/// An href that leads out of the source.
pub struct Outside;

impl Located {
    pub fn new(foreign: &Foreign<'_>, path: &Path, members: &[SourceFile]) -> Self {
        let (finder, mut findings) = (Finder::new(path, members), Vec::new());
        let mut find = |href: &&str| {
            finder.find(href).unwrap_or_else(|Outside| {
                let finding = Finding::error(
                    Code::HrefOutside,
                    path,
                    format!("The href \"{href}\" leads out of the object's folder."),
                );
                findings.extend((findings.len() < 10).then(|| {
                    finding.with_fix("Move the file into the folder, and mend the href.")
                }));
                None
            })
        };
        let files = foreign
            .files
            .iter()
            .map(|file| file.hrefs.iter().filter_map(&mut find).max_by_key(|hit| hit.agreement))
            .collect();
        Self { files, findings }
    }

    pub fn members(&self) -> impl Iterator<Item = usize> {
        self.files.iter().flatten().map(|hit| hit.member)
    }

    /// Has each file checked against what the document says of that very file.
    pub fn claim(&self, foreign: &Foreign<'_>, path: &Path, draft: &mut RawDraft) {
        let mut best: HashMap<usize, (usize, BTreeSet<&[&str]>)> = HashMap::new();
        let hits = || {
            self.files.iter().zip(&foreign.files).filter_map(|(hit, file)| {
                Some((hit.as_ref()?.member, hit.as_ref()?.agreement?, file))
            })
        };
        for (member, agreement, file) in hits() {
            let known = best.entry(member).or_default();
            if agreement > known.0 {
                *known = (agreement, BTreeSet::new());
            }
            known.1.extend((agreement == known.0).then_some(&file.hrefs[..]));
        }
        let mut unchecked = Vec::new();
        for (member, agreement, file) in
            hits().filter(|(member, agreement, _)| best[member].0 == *agreement)
        {
            let own = &draft.content.files[member].path;
            // Addresses of a page in several sizes often end alike.
            let is_same = agreement == EXACT
                || best[&member].1.len() == 1
                || file.size.is_some_and(|size| own.metadata().is_ok_and(|own| own.len() == size));
            let claims = file.digests.iter().map(|(algorithm, digest)| ExpectedChecksum {
                algorithm: *algorithm,
                digest: digest.clone(),
                place: path.into(),
            });
            if is_same {
                draft.content.expected_checksums.entry(own.clone()).or_default().extend(claims);
            }
            let cause =
                file.other_digest.map(|kind| format!("is of the kind {kind}, or is cut short"));
            unchecked.extend(
                cause
                    .or((!is_same && !file.digests.is_empty())
                        .then(|| "may be that of another file of the same name".to_owned()))
                    .map(|cause| (file.id, cause)),
            );
        }
        draft.findings.extend(unchecked.first().map(|(id, cause)| {
            Finding::warning(
                Code::ChecksumsUnreadable,
                path,
                format!(
                    "The checksum of {id} {cause}, so it is not checked: {} in all.",
                    count(unchecked.len(), "such checksum")
                ),
            )
        }));
    }
}

impl<'a> Finder<'a> {
    pub fn new(document: &'a Path, members: &'a [SourceFile]) -> Self {
        let own = members
            .iter()
            .find(|member| member.path == document)
            .map_or("", |member| &member.relative);
        let mut base: Vec<String> = own.split('/').map(nfc).collect();
        base.pop();
        let folder = document.ancestors().nth(base.len() + 1).unwrap_or(document);
        Self {
            members,
            paths: members.iter().map(|member| nfc(&member.relative)).zip(0..).collect(),
            index: NameIndex::new(members, ""),
            base,
            folder,
        }
    }

    /// Producers encode a name once, not at all, or as a form does.
    pub fn find(&self, href: &str) -> Result<Option<Hit>, Outside> {
        let scheme = href
            .split_once(':')
            .map(|(scheme, _)| scheme)
            .filter(|scheme| scheme.bytes().all(|byte| byte.is_ascii_alphanumeric()));
        let is_remote =
            scheme.is_some_and(|scheme| scheme.len() > 1 && !scheme.eq_ignore_ascii_case("file"));
        let path = href
            .strip_prefix("file://")
            .or(href.strip_prefix("file:"))
            .unwrap_or(href)
            .replace('\\', "/");
        let decoded = |path: &str| percent_decode_str(path).decode_utf8_lossy().replace('\\', "/");
        let spellings = [decoded(&path), path.clone(), decoded(&path.replace('+', " "))];
        let is_whole = is_remote
            || spellings[0].starts_with('/')
            || scheme.is_some_and(|drive| drive.len() == 1);
        for spelling in spellings.iter().filter(|_| !is_whole) {
            if let Some(member) = self.paths.get(&self.resolve(spelling)?) {
                return Ok(Some(Hit { member: *member, agreement: Some(EXACT) }));
            }
        }
        let hit = if is_remote {
            remote_paths(href).iter().find_map(|path| self.by_end(path, true))
        } else {
            spellings.iter().find_map(|path| self.by_end(path, is_whole))
        };
        let is_elsewhere = || {
            Path::new(&spellings[0]).canonicalize().is_ok_and(|whole| {
                !self.folder.join(".").canonicalize().is_ok_and(|top| whole.starts_with(top))
            })
        };
        if hit.is_none() && is_whole && !is_remote && is_elsewhere() {
            Err(Outside)
        } else {
            Ok(hit)
        }
    }

    fn resolve(&self, path: &str) -> Result<String, Outside> {
        let mut steps = self.base.clone();
        for step in path.split('/').filter(|step| !matches!(*step, "" | ".")) {
            if step == ".." { _ = steps.pop().ok_or(Outside)? } else { steps.push(nfc(step)) }
        }
        Ok(steps.join("/"))
    }

    /// The folders of a whole address are another machine's, and need not be here.
    fn by_end(&self, path: &str, is_whole: bool) -> Option<Hit> {
        let name = path.rsplit('/').next()?;
        let found = match self.index.find(path) {
            Match::None if is_whole => self.index.find(name),
            found => found,
        };
        let Match::One(target, length) = found else { return None };
        let versions = Some(&self.members[target.members.clone()]).filter(|all| {
            target.folder_depth.is_none() && all.iter().all(|own| own.key == all[0].key)
        })?;
        let is_named = |member: &SourceFile| {
            nfc(member.relative.rsplit('/').next().unwrap_or_default()).to_lowercase()
                == nfc(name).to_lowercase()
        };
        let named = target
            .named
            .or(versions.iter().position(is_named).map(|place| target.members.start + place));
        let other =
            target.members.start + versions.iter().position(SourceFile::is_master).unwrap_or(0);
        Some(Hit { member: named.unwrap_or(other), agreement: named.map(|_| length) })
    }
}

/// Where a web address may have a file's name: in its path, before an image request, or in its query.
fn remote_paths(address: &str) -> Vec<String> {
    let (path, query) =
        address.split('#').next().unwrap_or_default().split_once('?').unwrap_or((address, ""));
    let is_request = ["/default.", "/native.", "/color.", "/gray."]
        .iter()
        .any(|quality| path.rfind(quality) == path.rfind('/'));
    let path = if is_request { path.rsplitn(5, '/').last() } else { None }
        .unwrap_or(path.trim_end_matches("/info.json"));
    let values = query
        .split('&')
        .filter_map(|pair| pair.split_once('='))
        .map(|(_, value)| value)
        .filter(|value| value.contains('.'));
    [path]
        .into_iter()
        .chain(values)
        .map(|path| percent_decode_str(path).decode_utf8_lossy().replace('~', "/"))
        .collect()
}
