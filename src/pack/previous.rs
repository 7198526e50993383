//! The package that an object had before this run: what can be kept of it, and what is wrong with
//! it.

use std::collections::{HashMap, HashSet};

use super::Batch;
use super::fingerprint::PackCache;
use crate::finding::{Code, Finding};
use crate::object::{
    Algorithm, Checksum, Digests, File, FileIdx, Object, ObjectId, PackagePath, Page, Track,
};
use crate::package::{self, bag, verify};
use crate::plan::Plan;
use crate::store::{self, Blob, LoadError, Store, payload_path};
use crate::wording::count;

/// How many files with the same bytes are searched for one with the right path. A book may have
/// thousands of identical blank pages.
const MAX_TWINS_SEARCHED: usize = 100;

/// How many faults the event of a mended package names.
const MAX_FAULTS_NAMED: usize = 10;

/// The package that is being replaced or, for want of one, the package that is the source.
///
/// For a new object from ordinary files there is neither, and this is empty.
pub struct PreviousPackage {
    /// Its object, if there is one that can be read.
    pub object: Option<Object>,
    /// Whether it is the package that is being replaced, and not the source.
    pub is_being_replaced: bool,
    /// The checksums that every file is to have beside SHA-256: those asked for, and those that it
    /// has.
    pub algorithms: Vec<Algorithm>,
    /// What the last packing saw.
    pub cache: PackCache,
    /// What is wrong with it.
    pub damage: Vec<Finding>,
    /// The masters that its bag lists, with their paths, if its METS cannot be read.
    pub salvaged: Option<Vec<(Checksum, String)>>,
    /// The store that it lies in.
    store: Store,
    /// Its id in that store.
    id: ObjectId,
    sizes: HashSet<u64>,
    undamaged_files: HashMap<Checksum, Vec<FileIdx>>,
    /// Its pages, by the checksum of the master and the frame.
    pages: HashMap<(Checksum, usize), Page>,
    /// Its tracks, by the checksum of the master.
    tracks: HashMap<Checksum, Track>,
}

impl PreviousPackage {
    /// Loads the package that a plan will replace, and verifies it if anything has touched it since
    /// it was packed.
    pub fn load(batch: &Batch<'_>, id: &ObjectId, plan: &Plan) -> Result<Self, Finding> {
        let mut previous = Self {
            object: None,
            is_being_replaced: false,
            algorithms: batch.checksums.to_vec(),
            cache: PackCache::default(),
            damage: Vec::new(),
            salvaged: None,
            store: batch.store.clone(),
            id: id.clone(),
            sizes: HashSet::new(),
            undamaged_files: HashMap::new(),
            pages: HashMap::new(),
            tracks: HashMap::new(),
        };

        let mut object = previous.read_stored_object(batch)?;
        if object.is_some() {
            previous.is_being_replaced = true;
            previous.find_damage(batch)?;
        } else if plan.is_package {
            (previous.store, previous.id) = store::containing_store(&plan.source)?;
            object = package::load(&previous.store, &previous.id).ok();
        }

        if let Some(object) = &object {
            previous.index(object);
        }
        Ok(Self { object, ..previous })
    }

    /// Returns the object that is being replaced, if any.
    pub fn replaced(&self) -> Option<&Object> {
        if self.is_being_replaced { self.object.as_ref() } else { None }
    }

    /// Whether it has a file of this size. If not, a source file cannot be in it, and need not be
    /// read to find out.
    pub fn has_size(&self, size: u64) -> bool {
        self.sizes.contains(&size)
    }

    /// Returns the page that was made of one frame of the master with this checksum.
    pub fn page(&self, master: Checksum, frame: usize) -> Option<&Page> {
        self.pages.get(&(master, frame))
    }

    /// Returns the track whose master has this checksum.
    pub fn track(&self, master: Checksum) -> Option<&Track> {
        self.tracks.get(&master)
    }

    /// Returns one of its files.
    pub fn file(&self, index: FileIdx) -> Option<&File> {
        self.object.as_ref()?.files.get(index)
    }

    /// Opens one of its files.
    pub fn open(&self, path: &PackagePath) -> store::Result<Blob> {
        self.store.open(&self.id, &payload_path(path))
    }

    /// Returns an undamaged file with these bytes that can stay, preferably the one at `path`.
    ///
    /// The result has a checksum by each of the `algorithms`. The file is read if it lacks one.
    pub fn file_to_keep(
        &self,
        sha256: Checksum,
        path: &PackagePath,
        algorithms: &[Algorithm],
    ) -> Option<File> {
        let files = &self.replaced()?.files;
        let twins = self.undamaged_files.get(&sha256)?;
        let at_same_path =
            twins.iter().take(MAX_TWINS_SEARCHED).find(|twin| files[**twin].path == *path);
        let mut file = files[*at_same_path.or(twins.first())?].clone();

        if algorithms.iter().all(|algorithm| file.digests().get(*algorithm).is_some()) {
            return Some(file);
        }

        let mut all_algorithms = algorithms.to_vec();
        all_algorithms.extend(file.digests.iter().map(|(algorithm, _)| *algorithm));
        let content = self.open(&file.path).and_then(Blob::into_whole).ok()?;
        let digests = Digests::read(content, &all_algorithms).ok()?;
        if digests.sha256 != sha256 {
            return None;
        }

        file.digests = digests.others;
        Some(file)
    }

    /// Returns the warning for a package that was damaged and has been replaced.
    pub fn mended_warning(&self, plan: &Plan) -> Option<Finding> {
        let first_fault = self.damage.first().map(|first| (*first.location).clone());
        let location = first_fault.unwrap_or_else(|| plan.source.as_path().into());

        let finding = Finding::warning(Code::PackageMended, location, self.account_of_mending()?);
        Some(finding.with_fix("Find out what changed it, and run `recto verify` on the store."))
    }

    /// Says in a sentence what replacing the package has mended, if it was damaged.
    pub fn account_of_mending(&self) -> Option<String> {
        if self.salvaged.is_some() {
            let account = "Made the package anew. Its METS could not be read, so its earlier events are \
                 missing.";
            return Some(account.to_owned());
        }
        if self.damage.is_empty() {
            return None;
        }

        let repairs: Vec<String> =
            self.damage.iter().take(MAX_FAULTS_NAMED).map(|fault| self.repair_of(fault)).collect();
        Some(format!(
            "Mended {} in the package: {}.",
            count(self.damage.len(), "fault"),
            repairs.join("; ")
        ))
    }

    fn repair_of(&self, fault: &Finding) -> String {
        let file = &fault.location.file;
        let in_package = file.strip_prefix(self.store.package_path(&self.id)).unwrap_or(file);
        let path = in_package.to_string_lossy().replace('\\', "/");

        if fault.code == Code::FileUnlisted {
            format!("removed {path}, which it did not list")
        } else if path == store::METS {
            format!("wrote {path} anew, whose earlier events may have been altered")
        } else {
            format!("renewed {path}")
        }
    }

    /// Reads the object that the store has under the id, if it has one.
    ///
    /// A broken package is an error, unless it is packed alone and with `--replace`. Then as much
    /// is read as can be.
    fn read_stored_object(&mut self, batch: &Batch<'_>) -> Result<Option<Object>, Finding> {
        let store = batch.store;
        if !store.has(&self.id).map_err(|error| store.unusable(&error))? {
            return Ok(None);
        }

        match package::load(store, &self.id) {
            Err(LoadError::Broken(_)) if batch.policy.may_replace && batch.policy.is_alone => {
                let object = package::read_mets_document(store, &self.id)
                    .and_then(|mets| package::object_from_mets(store, &self.id, &mets));
                if object.is_err() {
                    self.salvaged = Some(listed_files(store, &self.id, &["master/"]));
                }
                Ok(object.ok())
            }
            loaded => Ok(Some(loaded?)),
        }
    }

    /// Verifies the package, unless the cache shows that nothing has touched it.
    fn find_damage(&mut self, batch: &Batch<'_>) -> Result<(), Finding> {
        let may_replace = batch.policy.may_replace;
        if !may_replace {
            self.cache = PackCache::read(&self.store, &self.id);
        }
        if self.cache.is_untouched(&self.store, &self.id) {
            return Ok(());
        }

        self.damage =
            batch.pool.install(|| verify::package(&self.store, &self.id, &|_| ()))?.findings;
        self.damage.retain(Finding::is_error);

        // A file that the package does not list may be the only copy of something.
        match self.damage.iter().find(|fault| fault.code == Code::FileUnlisted) {
            Some(stray) if !may_replace => Err(stray.clone().with_fix(
                "Move it out of the package. Packing with --replace would move it to the store's history.",
            )),
            _ => Ok(()),
        }
    }

    /// Notes the object's files, pages and tracks by their checksums.
    fn index(&mut self, object: &Object) {
        let folder = self.store.package_path(&self.id);
        let damaged_paths: HashSet<_> =
            self.damage.iter().map(|fault| &fault.location.file).collect();

        for (index, file) in object.files.iter_enumerated() {
            self.sizes.insert(file.size);

            if !damaged_paths.contains(&folder.join(payload_path(&file.path))) {
                self.undamaged_files.entry(file.sha256).or_default().push(index);
            }
        }

        // A poster is not among these, since it comes with its track.
        for page in object.images() {
            let master = &object.files[page.master];
            if master.recording.is_none() {
                self.pages
                    .entry((master.sha256, page.name.frame()))
                    .or_insert_with(|| page.clone());
            }
        }

        for track in &object.tracks {
            self.tracks.insert(object.files[track.master].sha256, track.clone());
        }
        self.algorithms.extend(bag::algorithms(object));
    }
}

/// Returns the files that a bag's manifest lists in some folders of `data/`, each with its path
/// from there.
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
