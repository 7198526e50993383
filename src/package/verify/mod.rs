//! Checks a package: its files against the bag's manifests, and METS against both.

use std::collections::{BTreeMap, HashMap};

use rayon::prelude::*;

use super::bag;
use crate::finding::{Code, Finding, Location};
use crate::object::{Algorithm, Digests, Object, ObjectId, nfc};
use crate::store::{BAG_INFO, Blob, LoadError, METS, Store, StoreError, StoredFile, payload_path};
use crate::wording::count;
use crate::{mets, package};

pub const RESTORE: &str =
    "Restore the package from a backup, or pack its source again with --replace.";

#[derive(Default)]
pub struct Verification {
    pub files: usize,
    pub bytes: u64,
    pub findings: Vec<Finding>,
}

/// What is said of one path.
#[derive(Default)]
struct Expected {
    /// As it is spelt there.
    path: String,
    listed: Vec<(Algorithm, String)>,
    described: Option<Digests>,
}

struct Auditor<'a> {
    store: &'a Store,
    id: &'a ObjectId,
    /// Both go by the path in its composed form.
    held: HashMap<String, StoredFile>,
    expected: BTreeMap<String, Expected>,
    findings: Vec<Finding>,
}

/// `progress` hears of bytes as they are read. The error is that of a store that is out of reach.
pub fn package(
    store: &Store,
    id: &ObjectId,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<Verification, Finding> {
    let version = || store.change_token(id).ok();
    loop {
        let before = version();
        let audit = attempt(store, id, progress)?;
        // Another run may have replaced it meanwhile.
        if audit.findings.is_empty() || version() == before {
            return Ok(Verification {
                findings: audit.findings.into_iter().map(|finding| finding.about(id)).collect(),
                ..audit
            });
        }
    }
}

fn attempt(
    store: &Store,
    id: &ObjectId,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<Verification, Finding> {
    let refused = |finding| Ok(Verification { findings: vec![finding], ..Verification::default() });
    let format = match package::check_format(store, id) {
        Err(LoadError::Unreachable(finding)) => return Err(finding),
        Err(LoadError::Unsupported(finding)) => return refused(finding),
        outcome => outcome.err().map(Finding::from),
    };
    let files = match store.files(id) {
        Err(error @ StoreError::Unreachable(_)) => return Err(store.unusable(&error)),
        Err(error) => return refused(Finding::unreadable(&store.package_path(id), &error)),
        Ok(files) => files,
    };
    let mut auditor = Auditor {
        store,
        id,
        held: HashMap::new(),
        expected: BTreeMap::new(),
        findings: Vec::new(),
    };
    for file in files {
        if let Some(twin) = auditor.held.insert(nfc(&file.path), file) {
            auditor.findings.push(auditor.unlisted(&twin));
        }
    }
    auditor.read_manifests()?;
    let is_described = auditor.read_mets()?;
    let audit = auditor.compare(is_described, progress)?;
    // Where bag-info.txt is missing or altered, that has been said.
    if audit.findings.is_empty() { format.map_or(Ok(audit), refused) } else { Ok(audit) }
}

impl Auditor<'_> {
    fn place(&self, path: &str) -> Location {
        self.store.package_path(self.id).join(path).as_path().into()
    }

    fn expect(&mut self, path: &str) -> &mut Expected {
        self.expected
            .entry(nfc(path))
            .or_insert_with(|| Expected { path: path.to_owned(), ..Expected::default() })
    }

    /// Empty for a file that cannot be read, which is reported with the others.
    fn text(&self, name: &str) -> Result<String, Finding> {
        match self.store.read(self.id, name) {
            Err(error @ StoreError::Unreachable(_)) => Err(self.store.unusable(&error)),
            read => Ok(String::from_utf8_lossy(&read.unwrap_or_default()).into_owned()),
        }
    }

    fn read_manifests(&mut self) -> Result<(), Finding> {
        let own = bag::manifest_name(Algorithm::Sha256);
        for name in [bag::DECLARATION.0, BAG_INFO, METS, &own, &format!("tag{own}")] {
            self.expect(name);
        }
        let mut manifests: Vec<_> = self
            .held
            .keys()
            .filter_map(|name| Some((name.clone(), bag::algorithm_of(name)?)))
            .collect();
        manifests.sort();
        for (name, algorithm) in manifests {
            self.expect(&name);
            for (line, row) in
                self.text(&name)?.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty())
            {
                match line
                    .split_once([' ', '\t'])
                    .filter(|(digest, _)| Algorithm::of_digest(digest) == Some(algorithm))
                {
                    Some((digest, path)) => self
                        .expect(&bag::decode_path(path.trim_start_matches([' ', '\t'])))
                        .listed
                        .push((algorithm, digest.to_lowercase())),
                    None => self.findings.push(
                        Finding::error(
                            Code::BagInvalid,
                            Location { row: Some(row), ..self.place(&name) },
                            "The line is no checksum and path.",
                        )
                        .with_fix(RESTORE),
                    ),
                }
            }
        }
        Ok(())
    }

    /// False where METS cannot be used.
    fn read_mets(&mut self) -> Result<bool, Finding> {
        let read = package::document(self.store, self.id)
            .and_then(|document| Ok((package::read(self.store, self.id, &document)?, document)));
        let (Object { files, .. }, document) = match read {
            Ok(read) => read,
            Err(LoadError::Unreachable(finding)) => return Err(finding),
            Err(error) => {
                self.findings.extend(self.held.contains_key(METS).then_some(error.into()));
                return Ok(false);
            }
        };
        for file in files {
            self.expect(&payload_path(&file.path)).described = Some(file.digests());
        }
        let place = self.place(METS);
        self.findings.extend(mets::dangling(&document).into_iter().map(|message| {
            Finding::error(Code::MetsDangling, place.clone(), message).with_fix(RESTORE)
        }));
        if let Some(stated) = document
            .get("OBJID")
            .filter(|stated| *stated != nfc(self.id.as_str()) && self.store.exists())
        {
            let finding = Finding::warning(
                Code::MetsDisagrees,
                place,
                "The package's folder has been renamed, so the object has other URLs than it had.",
            );
            self.findings.push(
                finding
                    .comparing(stated, self.id)
                    .with_fix("Give the folder its name back, unless that is meant."),
            );
        }
        Ok(true)
    }

    fn compare(
        mut self,
        is_described: bool,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Verification, Finding> {
        let all: Vec<_> =
            self.expected.iter().map(|(key, expected)| (expected, self.held.get(key))).collect();
        let faults: Vec<_> = all
            .par_iter()
            .with_max_len(1)
            .map(|(expected, held)| self.check(expected, *held, progress))
            .collect::<Result<_, _>>()?;
        let mut findings: Vec<Finding> = faults.into_iter().flatten().collect();
        findings.extend(
            all.iter().filter_map(|(expected, _)| self.disagreement(expected, is_described)),
        );

        let mut others: Vec<&StoredFile> = self
            .held
            .iter()
            .filter(|(key, _)| {
                !self.expected.contains_key(*key) && !key.split('/').any(crate::litter::is_litter)
            })
            .map(|(_, held)| held)
            .collect();
        others.sort_by_key(|held| &held.path);
        findings.extend(others.into_iter().map(|held| self.unlisted(held)));

        let content: Vec<&StoredFile> = all
            .iter()
            .filter_map(|(_, held)| *held)
            .filter(|held| held.path.starts_with("data/"))
            .collect();
        let (files, bytes) = (content.len(), content.iter().map(|held| held.size).sum());
        if findings.is_empty() {
            let info = self.text(BAG_INFO)?;
            let (stated, found) = (
                package::tag(&info, "Payload-Oxum").unwrap_or("nothing"),
                format!("{bytes}.{files}"),
            );
            let finding = Finding::error(
                Code::BagInvalid,
                self.place(BAG_INFO),
                "Payload-Oxum is not the bytes and the number of the files.",
            );
            findings.extend(
                (stated != found).then(|| finding.comparing(stated, found).with_fix(RESTORE)),
            );
        }
        findings.append(&mut self.findings);
        Ok(Verification { files, bytes, findings })
    }

    /// One file against all that is said of it.
    fn check(
        &self,
        expected: &Expected,
        held: Option<&StoredFile>,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Option<Finding>, Finding> {
        let is_made = expected.path.starts_with("data/service/")
            && !expected.path.starts_with("data/service/supplied/");
        let fix = if is_made && !self.store.is_remote() {
            format!(
                "Make it again from its master: recto pack \"{}\" --out \"{}\" --replace",
                self.store.package_path(self.id).display(),
                self.store.root().display()
            )
        } else {
            RESTORE.to_owned()
        };
        let fault = |code, message: &str, expected_value: &str, found: &str| {
            Ok(Some(
                Finding::error(code, self.place(&expected.path), message)
                    .comparing(expected_value, found)
                    .with_fix(&fix),
            ))
        };
        let size = expected.described.as_ref().map(|digests| digests.size);
        let wanted = size.map_or("a file".to_owned(), |size| count(size as usize, "byte"));
        let held = match held {
            None => return fault(Code::FileMissing, "The file is missing.", &wanted, "nothing"),
            Some(held) if !held.is_plain => {
                return fault(
                    Code::FileAltered,
                    "Something else stands in the file's place.",
                    &wanted,
                    "a link or a device",
                );
            }
            Some(held) => held,
        };
        let described = expected.described.iter().flat_map(|digests| {
            [(Algorithm::Sha256, digests.sha256.to_string())]
                .into_iter()
                .chain(digests.others.clone())
        });
        let mut stated: Vec<_> = described.chain(expected.listed.iter().cloned()).collect();
        stated.sort_by_key(|(algorithm, _)| *algorithm != Algorithm::Sha256);
        let algorithms: Vec<Algorithm> = stated.iter().map(|(algorithm, _)| *algorithm).collect();
        let read = |input| {
            Digests::of_stream(input, &algorithms, StoreError::from, |piece| {
                progress(piece.len() as u64);
                Ok(())
            })
        };
        let found =
            match self.store.open(self.id, &held.path).and_then(Blob::into_whole).and_then(read) {
                Err(error @ StoreError::Unreachable(_)) => {
                    return Err(self.store.unusable(&error));
                }
                Err(error) => {
                    return Ok(Some(Finding::unreadable(&self.place(&expected.path).file, &error)));
                }
                Ok(found) => found,
            };
        let differing = stated
            .iter()
            .find(|(algorithm, digest)| found.get(*algorithm).as_ref() != Some(digest));
        let size = size.filter(|size| *size != found.size);
        match differing {
            Some((algorithm, digest)) => {
                let growth = size
                    .map(|_| {
                        format!(" It has {}, and had {wanted}.", count(found.size as usize, "byte"))
                    })
                    .unwrap_or_default();
                let message =
                    format!("The file's {} is not the one on record.{growth}", algorithm.name());
                fault(
                    Code::FileAltered,
                    &message,
                    digest,
                    &found.get(*algorithm).unwrap_or_default(),
                )
            }
            None if size.is_some() => fault(
                Code::MetsDisagrees,
                "METS gives the file another size.",
                &wanted,
                &count(found.size as usize, "byte"),
            ),
            None => Ok(None),
        }
    }

    /// Between METS and the bag, whatever the file itself is.
    fn disagreement(&self, expected: &Expected, is_described: bool) -> Option<Finding> {
        let (path, own) = (&*expected.path, bag::manifest_name(Algorithm::Sha256));
        let listed = expected
            .listed
            .iter()
            .find(|(algorithm, _)| *algorithm == Algorithm::Sha256)
            .map(|(_, digest)| digest.clone());
        let list = if path.starts_with("data/") { own } else { format!("tag{own}") };
        let finding = |code, message: String| {
            Finding::error(code, self.place(path), message).with_fix(RESTORE)
        };
        match (expected.described.as_ref().map(|digests| digests.sha256.to_string()), listed) {
            _ if path.starts_with("tagmanifest-") || !self.held.contains_key(&list) => None,
            (Some(described), Some(listed)) if described != listed => Some(
                finding(
                    Code::MetsDisagrees,
                    format!("METS gives the file one SHA-256, and {list} another."),
                )
                .comparing(described, listed),
            ),
            (Some(described), None) => Some(
                finding(Code::MetsDisagrees, format!("METS lists the file, and {list} does not."))
                    .comparing(described, "nothing"),
            ),
            (None, None) => {
                Some(finding(Code::BagInvalid, format!("{list} does not list the file.")))
            }
            (None, Some(listed)) if is_described && path.starts_with("data/") && path != METS => {
                Some(
                    finding(
                        Code::MetsDisagrees,
                        format!("{list} lists the file, and METS does not."),
                    )
                    .comparing("nothing", listed),
                )
            }
            _ => None,
        }
    }

    fn unlisted(&self, held: &StoredFile) -> Finding {
        Finding::error(
            Code::FileUnlisted,
            self.place(&held.path),
            "Neither the bag nor METS lists the file.",
        )
        .comparing("nothing", count(held.size as usize, "byte"))
        .with_fix("Move it out of the package. To keep it, put it in the source and pack again.")
    }
}
