//! Groups the files that are variants of one page or recording, and picks each group's master.
//!
//! A file is given as its index among the draft's files, and a group as its position in order.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use super::MetsDocument;
use crate::mets::foreign::Rank;
use crate::source::files::SourceFile;
use crate::source::names::Role;
use crate::source::tree::FileKind;

/// The files of each page or recording, in the document's order. A file is in one group at most.
#[derive(Default)]
pub struct PageGroups {
    /// The files of each group.
    groups: Vec<Vec<usize>>,
    /// The group that each file is in.
    group_by_file: HashMap<usize, usize>,
}

impl PageGroups {
    /// Returns the group that a file is in.
    pub fn group_of(&self, file: usize) -> Option<usize> {
        self.group_by_file.get(&file).copied()
    }

    /// Whether any group has an image, and so is a page.
    pub fn has_pages(&self, files: &[SourceFile]) -> bool {
        self.group_by_file.keys().any(|file| files[*file].kind == FileKind::Image)
    }

    /// Adds the files of one leaf, unless there is no master among them.
    ///
    /// They start a new group, or join that of an earlier leaf with the same master. Such leaves
    /// are spans or frames of that master.
    pub fn add_leaf(&mut self, leaf_files: &[usize], files: &[SourceFile]) {
        let masters: Vec<usize> =
            leaf_files.iter().copied().filter(|file| files[*file].is_master()).collect();
        if masters.is_empty() {
            return;
        }

        let group = self.group_to_join(&masters, files).unwrap_or(self.groups.len());
        if group == self.groups.len() {
            self.groups.push(Vec::new());
        }

        for file in leaf_files {
            self.insert(*file, group);
        }
    }

    /// Adds each remaining file to the group that has its key, or else to the only group that has
    /// its name.
    ///
    /// A document that was made for the web lists a page's JPEG, and not its TIFF or its ALTO.
    pub fn add_namesakes(&mut self, files: &[SourceFile]) {
        let mut group_by_key: HashMap<&str, usize> = HashMap::new();
        // A name that several groups have maps to `None`.
        let mut group_by_name: HashMap<&str, Option<usize>> = HashMap::new();

        for (group, grouped) in self.groups.iter().enumerate() {
            for file in grouped.iter().map(|file| &files[*file]) {
                group_by_key.entry(&file.key).or_insert(group);

                let known = group_by_name.entry(stem(file)).or_insert(Some(group));
                if *known != Some(group) {
                    *known = None;
                }
            }
        }

        for (index, file) in
            files.iter().enumerate().filter(|(_, file)| file.kind != FileKind::Mets)
        {
            let by_key = group_by_key.get(file.key.as_str()).copied();

            if let Some(group) = by_key.or_else(|| *group_by_name.get(stem(file))?) {
                self.insert(index, group);
            }
        }
    }

    /// Gives the files of each group one key that no other group has, and returns those keys.
    ///
    /// The images or recordings with the best role in a group become masters, and the others
    /// derivatives. The key is that of the first master.
    pub fn assign_keys_and_roles(
        &self,
        document: &MetsDocument<'_>,
        files: &mut [SourceFile],
    ) -> Vec<String> {
        let stated_roles = stated_roles(document);
        let mut taken_keys = HashSet::new();
        let mut keys = Vec::new();

        for group in &self.groups {
            let (best_role, first_master) = group
                .iter()
                .filter(|index| files[**index].is_master())
                .map(|index| (effective_role(&files[*index], stated_roles.get(index)), *index))
                .min_by_key(|(role, _)| *role)
                .unwrap_or_default();

            let mut key = files[first_master].key.clone();
            while taken_keys.contains(&key.to_lowercase()) {
                key.push_str("-2");
            }
            taken_keys.insert(key.to_lowercase());

            for index in group {
                let file = &mut files[*index];
                file.key.clone_from(&key);

                if file.is_master() {
                    let is_best = effective_role(file, stated_roles.get(index)) == best_role;
                    file.role = if is_best { Role::Master } else { Role::Derivative };
                }
            }
            keys.push(key);
        }

        keys
    }

    /// Returns the existing group that a leaf with these masters belongs to.
    ///
    /// Sharing one file is not always enough, since every page may name one PDF of the whole, or
    /// one icon.
    fn group_to_join(&self, masters: &[usize], files: &[SourceFile]) -> Option<usize> {
        let group = masters.iter().find_map(|file| self.group_of(*file))?;

        let shares_all = masters.iter().all(|file| self.group_of(*file).is_some());
        let is_recording = files[masters[0]].kind == FileKind::Recording;
        let shares_preservation_file = masters
            .iter()
            .any(|file| self.group_of(*file).is_some() && files[*file].role == Role::Master);

        if shares_all || is_recording || shares_preservation_file { Some(group) } else { None }
    }

    /// Puts a file in a group, unless it is in one already.
    fn insert(&mut self, file: usize, group: usize) {
        if let Entry::Vacant(vacancy) = self.group_by_file.entry(file) {
            vacancy.insert(group);
            self.groups[group].push(file);
        }
    }
}

/// Returns the best role that the document's `USE` attributes give to each file that it lists under
/// that very name.
fn stated_roles(document: &MetsDocument<'_>) -> HashMap<usize, Role> {
    let mut roles: HashMap<usize, Role> = HashMap::new();

    for (found, listed) in document.located.matches.iter().zip(&document.foreign.files) {
        let Some(found) = found.filter(|found| found.agreement.is_some()) else { continue };
        let role = match listed.rank {
            Some(Rank::Master) => Role::Master,
            Some(Rank::Copy | Rank::Download) => Role::Derivative,
            Some(Rank::Thumbnail) => Role::Thumbnail,
            None => continue,
        };

        let best = roles.entry(found.file).or_insert(role);
        *best = role.min(*best);
    }

    roles
}

/// Returns the role that the document states for a file, or else the one that its folder gives it.
///
/// A file in a folder of masters stays a master, since a remote thumbnail can have its name.
fn effective_role(file: &SourceFile, stated_role: Option<&Role>) -> Role {
    match stated_role {
        Some(role) if file.role != Role::Master => *role,
        _ => file.role,
    }
}

/// Returns a file's name without its known extensions.
fn stem(file: &SourceFile) -> &str {
    file.key.rsplit('/').next().unwrap_or_default()
}
