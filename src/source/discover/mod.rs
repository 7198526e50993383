//! Discovery: finds the objects in the sources, and makes a draft of each.
//!
//! A source is always read as a piece of the tree that describes it, so that packing one book of a
//! described folder gives the same object as packing all of the folder. There are three steps:
//!
//! 1. `scope` and `above` find the highest folder that has something to say about each source.
//! 2. The tree is listed from that folder.
//! 3. `walk` goes down the tree, and treats each folder as it would if all of the tree were packed:
//!    the rows of sheets take their files first (`by_rows`), and the folder rule takes the rest.
//!    Only the objects that the sources have files of are kept.
//!
//! Once a cancel is requested, each step skips the work that it has left. [`discover`] looks at the
//! cancel last of all, and so never returns such an incomplete result.

mod above;
mod by_rows;
mod descriptions;
mod inheritance;
mod overruled;
mod scope;
mod stopped;
#[cfg(test)]
mod tests;
mod unreadable;
mod walk;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use scope::Scope;
use walk::Walk;

use crate::cancel::Cancelled;
use crate::describe::DescriptionReader;
use crate::describe::profile::Profile;
use crate::finding::Finding;
use crate::settings::{Layout, Settings};
use crate::source::checksums::ExpectedChecksums;
use crate::source::closing::Closing;
use crate::source::collections::KnownCollections;
use crate::source::draft::{Candidate, Draft};
use crate::source::rows::CollectionRow;
use crate::source::tree::{Folder, ListingError};
pub use crate::source::watcher::Watcher;

/// How the caller wants the sources to be read.
#[derive(Clone, Default)]
pub struct DiscoverOptions {
    /// What the source folders are, in place of what their settings or the folder rule say.
    pub layout: Option<Layout>,
    /// The profile for all descriptions, in place of any that the settings name.
    pub profile: Option<Arc<Profile>>,
    /// Whether only findings are wanted. Records then keep only what finding their objects needs.
    pub is_brief: bool,
    /// The collections that the store remembers for the folders above the sources.
    pub known_collections: KnownCollections,
}

/// All that discovery found in the sources.
#[derive(Default)]
pub struct Discovery {
    /// The objects, in the order in which they were found.
    pub candidates: Vec<Candidate>,
    /// The collections that a row or a METS document describes.
    pub collections: Vec<CollectionRow>,
    /// The limits of the rows whose scans are not there. They hold for the objects in the store.
    pub closings: Vec<Closing>,
    /// The findings that concern no one object. Each draft has the findings about itself.
    pub findings: Vec<Finding>,
    /// How many files were skipped as litter.
    pub litter: usize,
}

/// Reads the sources, and makes a draft of each object in them.
///
/// What is wrong with a source becomes a finding, so the only error is that `watcher` has cancelled
/// the work. The cancel is looked at as each folder is listed or visited, before each sheet or file
/// of records is read, and before each draft is completed.
pub fn discover(
    sources: &[PathBuf],
    options: DiscoverOptions,
    watcher: Watcher<'_>,
) -> Result<Discovery, Cancelled> {
    let mut finder =
        Finder { found: Discovery::default(), options, watcher, profiles: HashMap::new() };

    for scope in scope::of_sources(sources, &mut finder) {
        match finder.read_tree(&scope) {
            Ok(()) => {}
            Err(ListingError::Unreadable(finding)) => finder.found.findings.push(finding),
            Err(ListingError::Cancelled) => return Err(Cancelled),
        }
    }

    // A request cannot be taken back, so if there is none now, no step has skipped anything.
    watcher.cancel.check()?;
    Ok(finder.found)
}

impl Discovery {
    /// Returns the drafts among the candidates, which leaves out the packages.
    pub fn drafts(&self) -> impl Iterator<Item = &Draft> {
        self.candidates.iter().filter_map(Candidate::draft)
    }
}

impl DiscoverOptions {
    /// Returns the reader for the descriptions in a folder that has these settings.
    ///
    /// `profiles` keeps the profiles that settings have named, so that each is loaded only once.
    pub fn reader(
        &self,
        settings: &Settings,
        profiles: &mut HashMap<String, Arc<Profile>>,
    ) -> Result<DescriptionReader, Finding> {
        let profile = match (&self.profile, &settings.profile) {
            (Some(profile), _) => Some(Arc::clone(profile)),
            (None, Some(name)) => Some(load_profile_once(name, profiles)?),
            (None, None) => None,
        };

        Ok(DescriptionReader {
            profile,
            defaults: settings.defaults.clone(),
            date_order: settings.date_order,
            is_brief: self.is_brief,
            is_lenient: false,
        })
    }
}

/// The state of one discovery, which all its sources share.
struct Finder<'w> {
    /// What has been found so far.
    found: Discovery,
    options: DiscoverOptions,
    watcher: Watcher<'w>,
    /// The profiles that settings have named, by their names or paths.
    profiles: HashMap<String, Arc<Profile>>,
}

impl Finder<'_> {
    /// Returns the reader for the descriptions in a folder that has these settings.
    fn reader(&mut self, settings: &Settings) -> Result<DescriptionReader, Finding> {
        self.options.reader(settings, &mut self.profiles)
    }

    /// Lists the tree of one scope, and adds the objects that were asked for in it.
    fn read_tree(&mut self, scope: &Scope) -> Result<(), ListingError> {
        let mut litter = Vec::new();
        let tree = if scope.is_lone_file {
            self.watcher.cancel.check()?;
            Folder::around(&scope.top)?
        } else {
            Folder::read(&scope.top, &|_| true, &mut litter, self.watcher)?
        };
        self.found.litter += litter.iter().filter(|path| scope.reports_on(path)).count();

        // The walk uses up the tree, so these two come before it.
        let checksums = ExpectedChecksums::read(&tree, &scope.top);
        let listing_findings =
            tree.all_folders().flat_map(|folder| folder.findings.clone()).collect();

        let mut found = Walk::new(self, scope).run(tree);
        stopped::block_namesakes_of_closed_rows(&mut found);
        checksums.hand_to(&mut found, &|path| scope.reports_on(path));
        report_listing_findings(listing_findings, scope, &mut found);

        self.found.candidates.append(&mut found.candidates);
        self.found.collections.append(&mut found.collections);
        self.found.closings.append(&mut found.closings);
        self.found.findings.append(&mut found.findings);
        Ok(())
    }
}

/// Returns the profile that a setting names, and loads it unless it is among `profiles`.
fn load_profile_once(
    name: &str,
    profiles: &mut HashMap<String, Arc<Profile>>,
) -> Result<Arc<Profile>, Finding> {
    if let Some(profile) = profiles.get(name) {
        return Ok(Arc::clone(profile));
    }

    let profile = Profile::load(name, Path::new(""))?;
    profiles.insert(name.to_owned(), Arc::clone(&profile));
    Ok(profile)
}

/// Reports what went wrong in listing the sources or the files of their objects, unless it has been
/// reported already.
fn report_listing_findings(mut findings: Vec<Finding>, scope: &Scope, found: &mut Discovery) {
    if findings.is_empty() {
        return;
    }

    let files = found.drafts().flat_map(|draft| &draft.content.files);
    let used_paths: HashSet<&Path> = files.flat_map(|file| file.path.ancestors()).collect();

    let all_findings = found.drafts().flat_map(|draft| &draft.findings).chain(&found.findings);
    let reported: HashSet<_> =
        all_findings.map(|finding| (finding.code, &finding.location.file)).collect();

    findings.retain(|finding| {
        let path = &finding.location.file;
        let is_relevant = scope.contains(path) || used_paths.contains(path.as_path());

        is_relevant && !reported.contains(&(finding.code, path))
    });
    found.findings.append(&mut findings);
}
