//! The other packages of a store, as far as they bear on the one that is being packed.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::OnceLock;

use super::compare::access_in_words;
use super::previous::listed_files;
use super::{OverwritePolicy, source_file};
use crate::cancel::Cancel;
use crate::finding::{Code, Finding};
use crate::object::{Checksum, Level, ObjectId};
use crate::package::history::{self, withheld_checksums};
use crate::package::{self, ledger};
use crate::plan::{Plan, PlannedFile};
use crate::source::withhold::mentions::file_name;
use crate::store::Store;
use crate::threads;

/// An index of the packages that the store had when the batch began. Its costly parts are read only
/// when they are first needed.
pub struct StoreIndex<'a> {
    store: &'a Store,
    plans: &'a [Plan],
    /// The packages' ids, each under its spelling in lower case.
    ids: HashMap<String, &'a ObjectId>,
    /// The masters and attachments of all packages, by their bags' manifests.
    holders: OnceLock<HashMap<Checksum, Vec<Holder<'a>>>>,
    /// The files that the batch's own objects withheld before it began, and those that were
    /// withheld when they left a package, each with its object.
    withheld: OnceLock<HashMap<Checksum, ObjectId>>,
    /// The name and the size of every file in the store.
    names_and_sizes: OnceLock<HashSet<(String, u64)>>,
}

/// A package that has some file.
struct Holder<'a> {
    id: &'a ObjectId,
    is_master: bool,
    is_in_batch: bool,
    /// How many masters the package has.
    masters: usize,
}

impl<'a> StoreIndex<'a> {
    /// Makes the index of a store that has the `stored_ids`, for a batch of `plans`.
    pub fn new(store: &'a Store, stored_ids: &'a [ObjectId], plans: &'a [Plan]) -> Self {
        Self {
            store,
            plans,
            ids: stored_ids.iter().map(|id| (id.as_str().to_lowercase(), id)).collect(),
            holders: OnceLock::new(),
            withheld: OnceLock::new(),
            names_and_sizes: OnceLock::new(),
        }
    }

    /// Whether the store has a package with exactly this id.
    pub fn has(&self, id: &ObjectId) -> bool {
        self.ids.get(&id.as_str().to_lowercase()) == Some(&id)
    }

    /// Refuses an id that differs from a stored one only in letter case. The two would be one
    /// folder on Windows and macOS.
    pub fn check_case(&self, id: &ObjectId, plan: &Plan) -> Result<(), Finding> {
        let Some(other) = self.ids.get(&id.as_str().to_lowercase()).filter(|other| **other != id)
        else {
            return Ok(());
        };
        let message = format!(
            "The store has an object \"{other}\", which differs from \"{id}\" only in letter case."
        );
        let fix = format!(
            "If they are one object, call this one \"{other}\". If not, rename it, or set \
             id_prefix in a recto.toml."
        );

        Err(Finding::error(Code::IdTaken, &plan.source, message).with_fix(fix))
    }

    /// Notes what the batch's stored objects withhold, before any of them changes. It reads them
    /// only if a new object with no description could take such a file over. The objects that are
    /// `up_to_date` keep all their files.
    pub fn note_withheld_files(&self, up_to_date: &HashSet<&ObjectId>) {
        let is_new = |plan: &Plan| plan.packable_id().is_some_and(|id| !self.has(id));
        if !self.plans.iter().any(|plan| !plan.is_described && is_new(plan)) {
            return;
        }

        let ids = self.plans.iter().filter_map(|plan| plan.id.as_ref());
        let ids: Vec<&ObjectId> =
            ids.filter(|id| self.has(id) && !up_to_date.contains(id)).collect();
        let each = threads::map(&ids, self.store.parallel_reads(), |id| {
            let withheld = package::load(self.store, id).map(|object| withheld_checksums(&object));
            withheld
                .unwrap_or_default()
                .into_iter()
                .map(|checksum| (checksum, (*id).clone()))
                .collect::<Vec<_>>()
        });

        let in_history = history::withheld_files(self.store).unwrap_or_default();

        _ = self.withheld.set(in_history.into_iter().chain(each.into_iter().flatten()).collect());
    }

    /// Refuses a new object with no description if it would publish what the store has closed.
    ///
    /// That happens when a folder is renamed, or the cell that named a form is cleared.
    /// `checksum_of` gives the checksum of one of the plan's files.
    pub fn check_not_closed_elsewhere(
        &self,
        plan: &Plan,
        policy: OverwritePolicy,
        checksum_of: &dyn Fn(usize) -> Option<Checksum>,
    ) -> Result<(), Finding> {
        if policy.may_replace
            || plan.is_described
            || plan.access.level == Level::Private
            || self.ids.is_empty()
        {
            return Ok(());
        }

        let pages = plan.shown_pages().map(|page| plan.pages[page].file);
        let mut masters: Vec<usize> =
            pages.chain(plan.shown_tracks().map(|track| track.file)).collect();
        masters.dedup();

        let mut shared: HashMap<&ObjectId, Vec<(usize, Checksum)>> = HashMap::new();
        for (file, checksum) in masters.iter().filter_map(|file| Some((*file, checksum_of(*file)?)))
        {
            if let Some(other) = self.withheld.get().and_then(|withheld| withheld.get(&checksum)) {
                return Err(closed_elsewhere(
                    plan,
                    file,
                    &format!("withholds it in the object \"{other}\""),
                ));
            }
            if let Some(holder) = self.holders_of(checksum).find(|holder| !holder.is_in_batch) {
                shared.entry(holder.id).or_default().push((file, checksum));
            }
        }

        for (id, files) in shared {
            let Ok(other) = ledger::load_with_withdrawal(self.store, id) else { continue };
            let withheld = withheld_checksums(&other);

            if let Some((file, _)) = files.iter().find(|(_, checksum)| withheld.contains(checksum))
            {
                return Err(closed_elsewhere(
                    plan,
                    *file,
                    &format!("withholds it in the object \"{id}\""),
                ));
            }

            // A blank page or a target may be in any two objects.
            let is_mostly_shared = files.len() * 2 > masters.len();
            let limits = plan.access.with_limits_of(other.access);
            if is_mostly_shared
                && (other.access.is_withdrawn
                    || access_in_words(limits) != access_in_words(plan.access))
            {
                let state = if other.access.is_withdrawn {
                    "withdrawn".to_owned()
                } else {
                    access_in_words(other.access)
                };
                return Err(closed_elsewhere(
                    plan,
                    files[0].0,
                    &format!("has it in the object \"{id}\", which is {state}"),
                ));
            }
        }

        Ok(())
    }

    /// Returns a file's checksum, if some package has a file of the same name and size.
    ///
    /// A dry run must not read every new master, so it reads only those.
    pub fn checksum_if_familiar(&self, file: &PlannedFile, cancel: &Cancel) -> Option<Checksum> {
        let known = self.names_and_sizes.get_or_init(|| {
            let ids: Vec<&ObjectId> = self.ids.values().copied().collect();
            let lists = threads::map(&ids, self.store.parallel_reads(), |id| {
                self.store.files(id).unwrap_or_default()
            });

            let files = lists.into_iter().flatten();
            files.map(|file| (file_name(&file.path).to_owned(), file.size)).collect()
        });

        let is_familiar = known.contains(&(file.target.file_name().to_owned(), file.size));
        if is_familiar { source_file::checksum(file, cancel).ok() } else { None }
    }

    /// Whether another package than `id` has a master with these bytes.
    pub fn is_common(&self, id: &ObjectId, checksum: Checksum) -> bool {
        self.holders_of(checksum).any(|holder| holder.is_master && holder.id != id)
    }

    /// Returns the packages outside the batch that have most of these masters, and few others.
    ///
    /// A master with no checksum is known to be in no package.
    pub fn with_same_masters(&self, masters: &[Option<Checksum>]) -> Vec<&ObjectId> {
        let mut shared: BTreeMap<(&ObjectId, usize), usize> = BTreeMap::new();

        for holder in masters.iter().flatten().flat_map(|checksum| self.holders_of(*checksum)) {
            if holder.is_master && !holder.is_in_batch {
                *shared.entry((holder.id, holder.masters)).or_default() += 1;
            }
        }

        shared.retain(|(_, all), count| *count * 2 > masters.len().max(*all));
        shared.into_keys().map(|(id, _)| id).collect()
    }

    /// Returns a warning if an object outside the batch has one of the masters that the plan shows.
    pub fn moved(&self, id: &ObjectId, plan: &Plan, checksums: &[Checksum]) -> Option<Finding> {
        let mut shown =
            plan.files.iter().zip(checksums).filter(|(file, _)| file.withheld.is_none());
        let (file, other) = shown.find_map(|(file, checksum)| {
            let mut holders = self.holders_of(*checksum);
            Some((file, holders.find(|holder| holder.is_master && !holder.is_in_batch)?.id))
        })?;
        let message = format!(
            "The store has this master already, in the object \"{other}\". Under the id \
             \"{id}\" it has other URLs."
        );

        Some(Finding::warning(Code::MasterMoved, &file.path, message).with_fix(format!(
            "If the two are one object, give it its old id, or take the old one off the \
                     site with `recto withdraw {other}`."
        )))
    }

    /// Returns the packages that have a master or an attachment with these bytes.
    fn holders_of(&self, checksum: Checksum) -> impl Iterator<Item = &Holder<'a>> {
        self.holders.get_or_init(|| self.read_holders()).get(&checksum).into_iter().flatten()
    }

    /// Lists the masters and attachments of all packages. It reads only the bags' manifests.
    fn read_holders(&self) -> HashMap<Checksum, Vec<Holder<'a>>> {
        let in_batch: HashSet<&ObjectId> =
            self.plans.iter().filter_map(|plan| plan.id.as_ref()).collect();
        let mut ids: Vec<&ObjectId> = self.ids.values().copied().collect();
        ids.sort();
        let lists = threads::map(&ids, self.store.parallel_reads(), |id| {
            listed_files(self.store, id, &["master/", "attachment/"])
        });

        let mut holders: HashMap<Checksum, Vec<Holder<'a>>> = HashMap::new();
        for (id, files) in ids.into_iter().zip(lists) {
            let masters = files.iter().filter(|(_, path)| path.starts_with("master/")).count();

            for (checksum, path) in files {
                let holder = Holder {
                    id,
                    is_master: path.starts_with("master/"),
                    is_in_batch: in_batch.contains(id),
                    masters,
                };
                holders.entry(checksum).or_default().push(holder);
            }
        }
        holders
    }
}

/// Returns the error for a file that the store has closed. `how` completes the sentence "The store
/// …".
fn closed_elsewhere(plan: &Plan, file: usize, how: &str) -> Finding {
    let message = format!("The store {how}. Here it has no description, and would be published.");

    Finding::error(Code::AccessLoosened, &plan.files[file].path, message).with_fix(
        "Name it in its row again, or give it a row of its own. If it is to be public as it \
             is, use --replace.",
    )
}
