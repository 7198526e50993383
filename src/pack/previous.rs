//! What the store has already: the package of an id, what can be kept of it and whether it may be
//! replaced, and the other packages beside it.

use std::collections::{HashMap, HashSet};
use std::sync::OnceLock;

use super::plan::Plan;
use super::seen::Seen;
use super::{Batch, bag, verify};
use crate::describe::hint::Hint;
use crate::describe::profile::Profile;
use crate::describe::{self, mods};
use crate::finding::{Finding, count};
use crate::object::{
    Access, Algorithm, Checksum, Digests, File, FileGroup, Level, Object, ObjectId, PackagePath,
    Page, Track,
};
use crate::publish::access;
use crate::store::{self, Blob, Store, payload};
use crate::{package, threads};

#[derive(Clone, Copy)]
pub struct Permission {
    pub replace: bool,
    /// Whether the object is the only one of its batch.
    pub is_alone: bool,
}

/// The package that is being replaced or, for want of one, the package that is the source.
pub struct Earlier {
    pub object: Option<Object>,
    /// Whether it is the one that is being replaced.
    pub is_own: bool,
    /// Those that every file is to have beside SHA-256.
    pub algorithms: Vec<Algorithm>,
    pub seen: Seen,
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

/// The packages that were there when the batch began.
pub struct Neighbours<'a> {
    store: &'a Store,
    plans: &'a [Plan],
    /// By their ids in lower case.
    ids: HashMap<String, &'a ObjectId>,
    masters: OnceLock<HashMap<Checksum, &'a ObjectId>>,
}

impl Earlier {
    pub fn load(batch: &Batch<'_>, id: &ObjectId, plan: &Plan) -> Result<Self, Finding> {
        let (store, Permission { replace, is_alone }) = (batch.store, batch.permission);
        let mut salvaged = None;
        let own = match store
            .has(id)
            .map_err(|error| store.unusable(&error))?
            .then(|| package::load(store, id))
        {
            Some(Err(finding)) if finding.code == "package-broken" && replace && is_alone => {
                let object = package::document(store, id)
                    .and_then(|document| package::read(store, id, &document))
                    .ok();
                salvaged = object.is_none().then(|| listed_masters(store, id));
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
        let seen = if is_own && !replace { Seen::read(store, id) } else { Seen::default() };
        let damage = if is_own && !seen.is_untouched(store, id) {
            verify::package(store, id, &|_| ())?.findings
        } else {
            Vec::new()
        };
        let damage: Vec<Finding> = damage.into_iter().filter(Finding::is_error).collect();
        // It may be the only copy of something.
        if let Some(stray) =
            damage.iter().find(|finding| finding.code == "file-unlisted" && !replace)
        {
            return Err(stray
                .clone()
                .fix("Move it out of the package. Packing with --replace would remove it."));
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
                earlier.damage.iter().map(|finding| &finding.place.file).collect();
            for (index, file) in object.files.iter().enumerate() {
                earlier.sizes.insert(file.size);
                if !damaged.contains(&store.package(id).join(payload(&file.path))) {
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

    pub fn open(&self, path: &PackagePath) -> std::io::Result<Blob> {
        self.place.0.open(&self.place.1, &payload(path))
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

    /// What there is to say of the package that has been replaced.
    pub fn losses(&self, plan: &Plan, checksums: &[Checksum]) -> Vec<Finding> {
        let (names, kept): (HashSet<_>, HashSet<_>) =
            (plan.files.iter().map(|file| &file.target).collect(), checksums.iter().collect());
        let is_lost = |file: &&File| {
            matches!(file.group, FileGroup::Text | FileGroup::Attachment)
                && !names.contains(&file.path)
                && !kept.contains(&file.sha256)
        };
        let lost: Vec<&File> =
            self.replaced().into_iter().flat_map(|before| &before.files).filter(is_lost).collect();
        let removed = lost.first().map(|first| {
            let message = format!(
                "The package no longer has {} that the source has lost, such as {}.",
                count(lost.len(), "file"),
                first.path.source_name()
            );
            Finding::warning("files-removed", &plan.source, message)
        });
        let mended = self.mending().map(|account| {
            let place = self
                .damage
                .first()
                .map_or_else(|| plan.source.as_path().into(), |first| (*first.place).clone());
            Finding::warning("package-mended", place, account)
                .fix("Find out what changed it, and run `recto verify` on the store.")
        });
        let gone = self.salvaged.iter().flatten().filter(|(sha256, _)| !kept.contains(sha256)).map(
            |(_, path)| {
                Finding::warning(
                    "files-removed",
                    &plan.source,
                    format!("The broken package had {path}, which the source has lost or changed."),
                )
            },
        );
        let opened =
            self.replaced().filter(|before| is_looser(plan.access, before.access)).map(|before| {
                let message = format!(
                    "The object was {}, and is now {}.",
                    wording(before.access),
                    wording(plan.access)
                );
                Finding::warning("access-loosened", plan.place.clone(), message)
                    .fix("If that is not meant, run `recto withdraw` on it now.")
            });
        removed.into_iter().chain(mended).chain(gone).chain(opened).collect()
    }

    /// What making the package whole comes to, if it was damaged.
    pub fn mending(&self) -> Option<String> {
        if self.salvaged.is_some() {
            return Some("Made the package anew. Its METS could not be read, so its earlier history is lost.".to_owned());
        }
        let top = self.place.0.package(&self.place.1);
        let named = |finding: &Finding| {
            finding
                .place
                .file
                .strip_prefix(&top)
                .unwrap_or(&finding.place.file)
                .to_string_lossy()
                .replace('\\', "/")
        };
        let each =
            self.damage.iter().take(10).map(|finding| match (finding.code, named(finding)) {
                ("file-unlisted", path) => format!("removed {path}, which it did not list"),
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

fn is_looser(now: Access, before: Access) -> bool {
    let is_closed = |access| !access::is_visible(access, jiff::Timestamp::now);
    !is_closed(now) && (is_closed(before) || now.level < before.level)
}

fn wording(access: Access) -> &'static str {
    if access.level != Level::Private && !access::is_visible(access, jiff::Timestamp::now) {
        "under embargo"
    } else {
        access.level.name()
    }
}

/// By the bag's manifest, each with its path under `data/`.
fn listed_masters(store: &Store, id: &ObjectId) -> Vec<(Checksum, String)> {
    let manifest = store.read(id, &bag::manifest_name(Algorithm::Sha256)).unwrap_or_default();
    let master = |line: &str| {
        let (digest, path) =
            line.split_once("  data/").filter(|(_, path)| path.starts_with("master/"))?;
        Some((Checksum::parse(digest)?, bag::decode_path(path)))
    };
    String::from_utf8_lossy(&manifest).lines().filter_map(master).collect()
}

/// Whether a source with these checksums may replace `before`.
pub fn allow(
    before: &Object,
    plan: &Plan,
    checksums: &[Checksum],
    permission: Permission,
) -> Result<(), Finding> {
    let is_described = |record| {
        mods::main_title(record).is_some_and(|title| Hint::on(title) != Some(Hint::default()))
    };
    if is_looser(plan.access, before.access)
        && is_described(&before.record)
        && !is_described(&plan.record)
        && !permission.replace
    {
        let message = format!(
            "The object is {} in the store. This source has no description, and would open it.",
            wording(before.access)
        );
        return Err(Finding::error("access-loosened", &plan.source, message)
            .fix("Pack it with its sheet or its record. If it is to be open, use --replace."));
    }
    if let Some((profile, field)) = disclosed(before, plan).filter(|_| !permission.replace) {
        let message = format!(
            "It was packed with the profile {profile}, which keeps \"{field}\" for staff. This run would publish that."
        );
        return Err(Finding::error("access-loosened", plan.place.clone(), message).fix("Name that profile with --profile or in recto.toml. If the value is to be public, use --replace."));
    }
    let lost = lost_masters(before, checksums);
    let Some(first) = lost.first() else { return Ok(()) };
    if lost.len() == before.files_in(FileGroup::Master).count()
        && !(permission.replace && permission.is_alone)
    {
        let message = format!(
            "The store has an object \"{}\" that shares no master with this one.",
            before.id
        );
        let fix = "If they are different objects, rename this one, or set id_prefix or id_from = \"path\" in a recto.toml. To replace the other, pack this one alone with --replace.";
        return Err(Finding::error("id-taken", &plan.source, message).fix(fix));
    }
    if !permission.replace {
        let message = format!(
            "The package has {} that the source has lost or changed, such as {}.",
            count(lost.len(), "master"),
            first.path.source_name()
        );
        return Err(Finding::error("masters-differ", &plan.source, message)
            .fix("If the source is right, pack it with --replace."));
    }
    Ok(())
}

/// The profile of `before`, where one of ours has taken its place as if it were forgotten, and a
/// field that it kept for staff and the plan does not.
fn disclosed<'a>(before: &'a Object, plan: &Plan) -> Option<(&'a str, String)> {
    let (old, new) = (before.profile.as_ref()?, &plan.profile.as_ref()?.name);
    if old == new || *old == Profile::general().name || Profile::built_in(new).is_none() {
        return None;
    }
    let texts = |record| {
        describe::statements(record).into_iter().map(|value| value.text).collect::<HashSet<_>>()
    };
    let (was_public, is_public) = (texts(&before.record), texts(&plan.record));
    let mut staff = describe::statements(before.staff_record.as_ref()?).into_iter();
    let value =
        staff.find(|value| is_public.contains(&value.text) && !was_public.contains(&value.text))?;
    Some((old, value.label))
}

/// The masters of `before` whose content no new file has.
fn lost_masters<'a>(before: &'a Object, checksums: &[Checksum]) -> Vec<&'a File> {
    let kept: HashSet<_> = checksums.iter().collect();
    before.files_in(FileGroup::Master).filter(|master| !kept.contains(&master.sha256)).collect()
}

impl<'a> Neighbours<'a> {
    pub fn new(store: &'a Store, present: &'a [ObjectId], plans: &'a [Plan]) -> Self {
        Self {
            store,
            plans,
            ids: present.iter().map(|id| (id.as_str().to_lowercase(), id)).collect(),
            masters: OnceLock::new(),
        }
    }

    pub fn has(&self, id: &ObjectId) -> bool {
        self.ids.get(&id.as_str().to_lowercase()) == Some(&id)
    }

    /// Two ids that differ only in letter case would be one folder on Windows and macOS.
    pub fn check_case(&self, id: &ObjectId, plan: &Plan) -> Result<(), Finding> {
        let Some(other) = self.ids.get(&id.as_str().to_lowercase()).filter(|other| **other != id)
        else {
            return Ok(());
        };
        let message = format!(
            "The store has an object \"{other}\", which differs from \"{id}\" only in letter case."
        );
        Err(Finding::error("id-taken", &plan.source, message).fix(format!("If they are one object, call this one \"{other}\". If not, rename it, or set id_prefix in a recto.toml.")))
    }

    /// A warning, if an object outside the batch has one of these masters.
    pub fn moved(&self, id: &ObjectId, plan: &Plan, checksums: &[Checksum]) -> Option<Finding> {
        let masters = self.masters.get_or_init(|| self.read_masters());
        let (file, other) = plan
            .files
            .iter()
            .zip(checksums)
            .find_map(|(file, checksum)| Some((file, masters.get(checksum)?)))?;
        let message = format!(
            "The store has this master already, in the object \"{other}\". Under the id \"{id}\" it has other URLs."
        );
        Some(
            Finding::warning("master-moved", &file.path, message)
                .fix("If the two are one object, give it its old id, or remove the old package."),
        )
    }

    /// It reads only the bags' manifests.
    fn read_masters(&self) -> HashMap<Checksum, &'a ObjectId> {
        let own: HashSet<&ObjectId> =
            self.plans.iter().filter_map(|plan| plan.id.as_ref()).collect();
        let others: Vec<&ObjectId> =
            self.ids.values().copied().filter(|id| !own.contains(id)).collect();
        let each = threads::map(&others, self.store.readers(), |id| {
            listed_masters(self.store, id)
                .into_iter()
                .map(|(sha256, _)| (sha256, *id))
                .collect::<Vec<_>>()
        });
        each.into_iter().flatten().collect()
    }
}
