//! Chooses the name that each page and track has in URLs.
//!
//! A URL must last. So a master keeps the name that it has in the package, even where its file has
//! been renamed, or scanned again.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use crate::object::{Checksum, Object, PackagePath, PageName};
use crate::plan::Plan;

/// A master of the new or the previous package, with the name that it wants or has.
struct NamedMaster<'a> {
    sha256: Checksum,
    path: &'a PackagePath,
    name: PageName,
}

/// Returns the name of each master, by its index in the plan's files. `checksums` go with those
/// files.
pub fn master_names(
    plan: &Plan,
    checksums: &[Checksum],
    before: Option<&Object>,
) -> HashMap<usize, PageName> {
    let tracks = plan.tracks.iter().map(|track| (track.file, track.name.clone()));
    let first_frames = plan.images().map(|(_, image)| image).filter(|image| image.frame == 0);
    let masters: Vec<(usize, NamedMaster<'_>)> = tracks
        .chain(first_frames.map(|image| (image.file, image.name.without_frame())))
        .map(|(file, name)| {
            (file, NamedMaster { sha256: checksums[file], path: &plan.files[file].target, name })
        })
        .collect();
    let old_masters = before.map(old_masters).unwrap_or_default();

    // The surest match comes first: the same file, then the same bytes, then the same path.
    let mut naming = Naming::default();
    naming.inherit(&masters, &old_masters, |master| (master.sha256, master.path));
    naming.inherit(&masters, &old_masters, |master| master.sha256);
    naming.inherit(&masters, &old_masters, |master| master.path);

    for (file, master) in &masters {
        naming.claim(*file, &master.name);
    }

    // A master whose name another has taken gets the first free number after it.
    let mut last_numbers: HashMap<&PageName, usize> = HashMap::new();
    for (file, master) in &masters {
        while !naming.chosen.contains_key(file) {
            let number = last_numbers.entry(&master.name).or_insert(1);
            *number += 1;
            naming.claim(*file, &master.name.numbered(*number));
        }
    }

    naming.chosen
}

fn old_masters(before: &Object) -> Vec<NamedMaster<'_>> {
    let images = before.images().map(|page| (page.master, &page.name));
    let tracks = before.tracks.iter().map(|track| (track.master, &track.name));

    images
        .chain(tracks)
        .map(|(master, name)| {
            let file = &before.files[master];
            NamedMaster { sha256: file.sha256, path: &file.path, name: name.without_frame() }
        })
        .collect()
}

/// The names that have been given out so far.
#[derive(Default)]
struct Naming {
    chosen: HashMap<usize, PageName>,
    /// The same names in lower case, since they become file names, and Windows ignores case.
    taken: HashSet<String>,
}

impl Naming {
    /// Gives a master a name, unless it has one or the name is taken.
    fn claim(&mut self, file: usize, name: &PageName) {
        if self.chosen.contains_key(&file) {
            return;
        }

        let is_free = self.taken.insert(name.as_str().to_lowercase());
        if is_free {
            self.chosen.insert(file, name.clone());
        }
    }

    /// Gives each master the first free name among the old masters that have the same `key`.
    fn inherit<'a, K: Hash + Eq>(
        &mut self,
        masters: &[(usize, NamedMaster<'a>)],
        old_masters: &[NamedMaster<'a>],
        key: impl Fn(&NamedMaster<'a>) -> K,
    ) {
        let mut old_names: HashMap<K, Vec<&PageName>> = HashMap::new();
        for old in old_masters {
            old_names.entry(key(old)).or_default().push(&old.name);
        }

        for (file, master) in masters {
            for name in old_names.get(&key(master)).into_iter().flatten() {
                if self.chosen.contains_key(file) {
                    break;
                }
                self.claim(*file, name);
            }
        }
    }
}
