//! The package that the store has under an id already: what can be kept of it, and what is wrong
//! with it.

use std::collections::{HashMap, HashSet};

use super::Batch;
use super::fingerprint::PackCache;
use crate::finding::{Code, Finding};
use crate::object::{
    Algorithm, Checksum, Digests, File, Object, ObjectId, PackagePath, Page, Track,
};
use crate::package::{self, bag, verify};
use crate::plan::Plan;
use crate::store::{self, Blob, LoadError, Store, payload_path};
use crate::wording::count;

/// What a run may do to the packages that are there.
#[derive(Clone, Copy)]
pub struct OverwritePolicy {
    pub replace: bool,
    /// Whether the object is the only one of its batch.
    pub is_alone: bool,
}

/// The package that is being replaced or, for want of one, the package that is the source.
pub struct PreviousPackage {
    pub object: Option<Object>,
    /// Whether it is the one that is being replaced.
    pub is_own: bool,
    /// Those that every file is to have beside SHA-256.
    pub algorithms: Vec<Algorithm>,
    pub seen: PackCache,
    /// What is wrong with it.
    pub damage: Vec<Finding>,
    /// Where its METS cannot be read, the masters that its bag lists.
    pub salvaged: Option<Vec<(Checksum, String)>>,
    place: (Store, ObjectId),
    sizes: HashSet<u64>,
    /// The files that are as they should be.
    sound: HashMap<Checksum, Vec<usize>>,
    /// By the checksum of the master, and the frame.
    pages: HashMap<(Checksum, usize), Page>,
    tracks: HashMap<Checksum, Track>,
}

impl PreviousPackage {
    pub fn load(batch: &Batch<'_>, id: &ObjectId, plan: &Plan) -> Result<Self, Finding> {
        let (store, OverwritePolicy { replace, is_alone }) = (batch.store, batch.permission);
        let mut salvaged = None;
        let own = match store
            .has(id)
            .map_err(|error| store.unusable(&error))?
            .then(|| package::load(store, id))
        {
            Some(Err(LoadError::Broken(_))) if replace && is_alone => {
                let object = package::document(store, id)
                    .and_then(|document| package::read(store, id, &document))
                    .ok();
                salvaged = object.is_none().then(|| listed_files(store, id, &["master/"]));
                object
            }
            outcome => outcome.transpose()?,
        };
        let is_own = own.is_some();
        let place = if plan.is_package && !is_own {
            store::around(&plan.source)?
        } else {
            (store.clone(), id.clone())
        };
        let object = own
            .or_else(|| plan.is_package.then(|| package::load(&place.0, &place.1).ok()).flatten());
        let seen =
            if is_own && !replace { PackCache::read(store, id) } else { PackCache::default() };
        let damage = if is_own && !seen.is_untouched(store, id) {
            verify::package(store, id, &|_| ())?.findings
        } else {
            Vec::new()
        };
        let damage: Vec<Finding> = damage.into_iter().filter(Finding::is_error).collect();
        // It may be the only copy of something.
        if let Some(stray) =
            damage.iter().find(|finding| finding.code == Code::FileUnlisted && !replace)
        {
            return Err(stray
                .clone()
                .with_fix("Move it out of the package. Packing with --replace would move it to the store's history."));
        }

        let mut earlier = Self {
            object: None,
            is_own,
            algorithms: batch.checksums.to_vec(),
            seen,
            damage,
            salvaged,
            place,
            sizes: <_>::default(),
            sound: <_>::default(),
            pages: <_>::default(),
            tracks: <_>::default(),
        };
        if let Some(object) = &object {
            let damaged: HashSet<_> =
                earlier.damage.iter().map(|finding| &finding.location.file).collect();
            for (index, file) in object.files.iter().enumerate() {
                earlier.sizes.insert(file.size);
                if !damaged.contains(&store.package_path(id).join(payload_path(&file.path))) {
                    earlier.sound.entry(file.sha256).or_default().push(index);
                }
            }
            let stills =
                object.pictures().filter(|page| object.files[page.master].recording.is_none());
            for page in stills {
                earlier
                    .pages
                    .entry((object.files[page.master].sha256, page.name.frame()))
                    .or_insert_with(|| page.clone());
            }
            earlier.tracks = object
                .tracks
                .iter()
                .map(|track| (object.files[track.master].sha256, track.clone()))
                .collect();
            earlier.algorithms.extend(bag::algorithms(object));
        }
        Ok(Self { object, ..earlier })
    }

    pub fn replaced(&self) -> Option<&Object> {
        self.object.as_ref().filter(|_| self.is_own)
    }

    pub fn has_size(&self, size: u64) -> bool {
        self.sizes.contains(&size)
    }

    pub fn page(&self, master: Checksum, frame: usize) -> Option<&Page> {
        self.pages.get(&(master, frame))
    }

    pub fn track(&self, master: Checksum) -> Option<&Track> {
        self.tracks.get(&master)
    }

    pub fn file(&self, index: usize) -> Option<&File> {
        self.object.as_ref()?.files.get(index)
    }

    pub fn open(&self, path: &PackagePath) -> store::Result<Blob> {
        self.place.0.open(&self.place.1, &payload_path(path))
    }

    /// A file with these bytes that can stay, with at least these checksums. It is the one at `path`
    /// if that will do.
    pub fn kept(
        &self,
        sha256: Checksum,
        path: &PackagePath,
        algorithms: &[Algorithm],
    ) -> Option<File> {
        let alike = || {
            self.sound
                .get(&sha256)
                .into_iter()
                .flatten()
                .take(100)
                .filter_map(|index| self.file(*index))
        };
        let mut file = alike()
            .find(|file| file.path == *path)
            .or(alike().next())
            .filter(|_| self.is_own)?
            .clone();
        if algorithms.iter().any(|algorithm| file.digests().get(*algorithm).is_none()) {
            let all: Vec<Algorithm> = file
                .digests
                .iter()
                .map(|(own, _)| *own)
                .chain(algorithms.iter().copied())
                .collect();
            let digests =
                Digests::read(self.open(&file.path).and_then(Blob::into_whole).ok()?, &all).ok()?;
            file.digests = Some(digests).filter(|digests| digests.sha256 == sha256)?.others;
        }
        Some(file)
    }

    /// The warning for a package that was damaged and has been replaced.
    pub fn mended(&self, plan: &Plan) -> Option<Finding> {
        let first_fault = self.damage.first().map(|first| (*first.location).clone());
        let place = first_fault.unwrap_or_else(|| plan.source.as_path().into());

        let finding = Finding::warning(Code::PackageMended, place, self.mending()?);
        Some(finding.with_fix("Find out what changed it, and run `recto verify` on the store."))
    }

    /// What making the package whole comes to, if it was damaged.
    pub fn mending(&self) -> Option<String> {
        if self.salvaged.is_some() {
            return Some("Made the package anew. Its METS could not be read, so its earlier events are missing.".to_owned());
        }
        let top = self.place.0.package_path(&self.place.1);
        let named = |finding: &Finding| {
            finding
                .location
                .file
                .strip_prefix(&top)
                .unwrap_or(&finding.location.file)
                .to_string_lossy()
                .replace('\\', "/")
        };
        let each =
            self.damage.iter().take(10).map(|finding| match (finding.code, named(finding)) {
                (Code::FileUnlisted, path) => format!("removed {path}, which it did not list"),
                (_, path) if path == store::METS => {
                    format!("wrote {path} anew, whose earlier events may have been altered")
                }
                (_, path) => format!("renewed {path}"),
            });
        (!self.damage.is_empty()).then(|| {
            format!(
                "Mended {} in the package: {}.",
                count(self.damage.len(), "fault"),
                each.collect::<Vec<_>>().join("; ")
            )
        })
    }
}

/// The files that a bag's manifest lists in some folders of `data/`, each with its path from there.
pub fn listed_files(store: &Store, id: &ObjectId, folders: &[&str]) -> Vec<(Checksum, String)> {
    let manifest = store.read(id, &bag::manifest_name(Algorithm::Sha256)).unwrap_or_default();
    let mut files = Vec::new();

    for line in String::from_utf8_lossy(&manifest).lines() {
        if let Some((digest, path)) = line.split_once("  data/")
            && folders.iter().any(|folder| path.starts_with(folder))
        {
            files
                .extend(Checksum::parse(digest).map(|checksum| (checksum, bag::decode_path(path))));
        }
    }

    files
}
