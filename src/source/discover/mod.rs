//! Finds the objects in the sources.
//!
//! There is one route. A source is read as a piece of the tree that describes it: the walk starts
//! at the highest folder that has something to say about the source, treats each folder as it would
//! if all of that tree were packed, and keeps only the objects that the source has files of.

mod above;
mod by_rows;
mod descriptions;
mod overruled;
mod scope;
mod stopped;
mod unreadable;
mod walk;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use scope::Scope;
use walk::Walk;

use crate::describe::DescriptionReader;
use crate::describe::profile::Profile;
use crate::finding::Finding;
use crate::settings::{Layout, Settings};
use crate::source::checksums::ExpectedChecksums;
use crate::source::closing::Closing;
use crate::source::collections::KnownCollections;
use crate::source::draft::{Candidate, Draft};
use crate::source::rows::CollectionRow;
use crate::source::tree::Folder;

/// What the command line says of how to read the sources.
#[derive(Clone, Default)]
pub struct DiscoverOptions {
    pub layout: Option<Layout>,
    pub profile: Option<Arc<Profile>>,
    /// Whether only findings are wanted, and no records.
    pub is_brief: bool,
    pub places: KnownCollections,
}

/// All that the sources hold.
#[derive(Default)]
pub struct Discovery {
    pub candidates: Vec<Candidate>,
    pub collections: Vec<CollectionRow>,
    /// The limits of the rows whose scans are not there. They hold for the objects in the store.
    pub closings: Vec<Closing>,
    /// What concerns no one object.
    pub findings: Vec<Finding>,
    /// How many files were skipped as litter.
    pub litter: usize,
}

/// The state of one search through all the sources.
struct Finder {
    found: Discovery,
    search: DiscoverOptions,
    /// The profiles that settings have named, each loaded once.
    profiles: HashMap<String, Arc<Profile>>,
}

/// Reads the sources, and makes a draft of each object in them.
pub fn discover(sources: &[PathBuf], search: DiscoverOptions) -> Discovery {
    let mut finder = Finder { found: Discovery::default(), search, profiles: HashMap::new() };

    for scope in scope::of_sources(sources, &mut finder) {
        if let Err(finding) = finder.read_tree(&scope) {
            finder.found.findings.push(finding);
        }
    }

    finder.found
}

impl Discovery {
    /// The drafts among the candidates.
    pub fn drafts(&self) -> impl Iterator<Item = &Draft> {
        self.candidates.iter().filter_map(Candidate::draft)
    }
}

impl DiscoverOptions {
    /// The reader for descriptions in a folder that has these settings.
    pub fn reader(
        &self,
        settings: &Settings,
        profiles: &mut HashMap<String, Arc<Profile>>,
    ) -> Result<DescriptionReader, Finding> {
        let profile = match settings.profile.as_ref().filter(|_| self.profile.is_none()) {
            Some(choice) if profiles.contains_key(choice) => profiles.get(choice).cloned(),
            Some(choice) => Some(Arc::clone(
                profiles.entry(choice.clone()).or_insert(Profile::load(choice, Path::new(""))?),
            )),
            None => self.profile.clone(),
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

impl Finder {
    fn reader(&mut self, settings: &Settings) -> Result<DescriptionReader, Finding> {
        self.search.reader(settings, &mut self.profiles)
    }

    fn read_tree(&mut self, scope: &Scope) -> Result<(), Finding> {
        let mut litter = Vec::new();
        let folder = if scope.is_lone_file {
            Folder::around(&scope.top)?
        } else {
            Folder::read(&scope.top, &|_| true, &mut litter)?
        };
        self.found.litter += litter.iter().filter(|path| scope.reports_on(path)).count();

        let mut claims = ExpectedChecksums::default();
        claims.gather(&folder, &scope.top);
        let faults: Vec<Finding> =
            folder.all_folders().flat_map(|inner| inner.findings.clone()).collect();

        let mut found = Walk::new(self, scope).run(folder);
        stopped::block_namesakes_of_closed_rows(&mut found);
        claims.hand_to(&mut found, &|path| scope.reports_on(path));
        report_faults(faults, scope, &mut found);

        self.found.candidates.append(&mut found.candidates);
        self.found.collections.append(&mut found.collections);
        self.found.closings.append(&mut found.closings);
        self.found.findings.append(&mut found.findings);
        Ok(())
    }
}

/// Reports what went wrong in reading the sources or the files of their objects, unless it has been
/// reported with an object.
fn report_faults(faults: Vec<Finding>, scope: &Scope, found: &mut Discovery) {
    if faults.is_empty() {
        return;
    }

    let members = found.drafts().flat_map(|draft| &draft.content.files);
    let used: HashSet<&Path> = members.flat_map(|member| member.path.ancestors()).collect();
    let all_findings = found.drafts().flat_map(|draft| &draft.findings).chain(&found.findings);
    let reported: HashSet<_> =
        all_findings.map(|finding| (finding.code, &finding.location.file)).collect();

    let is_due = |fault: &Finding| {
        let path = &fault.location.file;
        (scope.contains(path) || used.contains(path.as_path()))
            && !reported.contains(&(fault.code, path))
    };
    let due: Vec<Finding> = faults.into_iter().filter(is_due).collect();

    found.findings.extend(due);
}
