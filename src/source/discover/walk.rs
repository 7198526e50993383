//! The walk down a tree. In each folder rows come first, and the folder rule takes what they leave.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::above::is_near_below;
use super::descriptions::is_sheet_folder;
use super::inheritance::{self, Inherited};
use super::overruled::Overruled;
use super::scope::Scope;
use super::{Discovery, Finder};
use crate::cancel::Cancel;
use crate::describe::{DescriptionReader, mods};
use crate::finding::{Code, Finding, Location};
use crate::object::{Access, Element, Level};
use crate::settings::{self, Layout};
use crate::source::collections::{chain_inside, extend_chain};
use crate::source::draft::{Candidate, Draft, PackageSource, RawDraft};
use crate::source::rows::CollectionRow;
use crate::source::tree::{FileKind, Folder, TreeFile};
use crate::source::{defaults, files, layout, mets_import};
use crate::wording::{count, listed};

/// How many names the notice about files that are in no object lists.
const MOST_NAMES_SHOWN: usize = 5;

/// One walk down the tree of one scope.
pub(super) struct Walk<'a, 'w> {
    /// The discovery that the walk is a step of.
    pub finder: &'a mut Finder<'w>,
    /// What was asked for in the tree.
    pub scope: &'a Scope,
    /// Stops the walk when it is requested.
    pub cancel: &'w Cancel,
    /// What has been found in this tree so far.
    pub found: Discovery,
    /// The rows, in folders that are still to come, whose files a sheet above them may have taken.
    pub overruled_rows: HashSet<Location>,
}

impl<'a, 'w> Walk<'a, 'w> {
    /// Prepares a walk that keeps what `scope` asks for.
    pub fn new(finder: &'a mut Finder<'w>, scope: &'a Scope) -> Self {
        let cancel = finder.watcher.cancel;

        Self { finder, scope, cancel, found: Discovery::default(), overruled_rows: HashSet::new() }
    }

    /// Walks the tree from `top` down, and returns what it holds.
    pub fn run(mut self, top: Folder) -> Discovery {
        let collections = self.finder.options.known_collections.around(&top.path).to_vec();
        let layout = self.finder.options.layout;

        self.visit(top, Inherited { layout, collections: &collections, ..Inherited::default() });
        self.found
    }

    /// Whether the sources in a described folder are plainly pieces of its object.
    ///
    /// A record may also lie above a collection, and packing one object of that must not publish
    /// the others.
    pub fn is_plainly_one_object(&self, folder: &Folder) -> bool {
        let sources: Vec<&PathBuf> = self.scope.sources_in(&folder.path).collect();
        if sources.is_empty() {
            return false;
        }
        if folder.settings.layout == Some(Layout::Object) {
            return true;
        }

        sources.iter().all(|source| is_near_below(source, &folder.path))
            && !folder.all_folders().skip(1).any(|inner| self.is_described_separately(inner))
    }

    /// Whether a subfolder has a description that may make it an object of its own.
    fn is_described_separately(&self, folder: &Folder) -> bool {
        if folder.role().is_some() || is_sheet_folder(&folder.name) {
            return false;
        }

        let leads_to_source =
            self.scope.passes_through(&folder.path) || self.scope.is_source(&folder.path);
        let has_record =
            folder.has_file_of_kind(FileKind::Record) || folder.has_file_of_kind(FileKind::Mets);
        folder.has_file_of_kind(FileKind::Sheet) || (leads_to_source && has_record)
    }

    /// Finds the objects in a folder and below it. An error that stops the folder becomes a
    /// finding.
    fn visit(&mut self, folder: Folder, inherited: Inherited<'_>) {
        if self.cancel.is_requested() {
            return;
        }

        if let Err(finding) = self.try_visit(folder, inherited) {
            self.found.findings.push(finding);
        }
    }

    /// Finds the objects in a folder and below it. The error stops all of them.
    fn try_visit(&mut self, mut folder: Folder, inherited: Inherited<'_>) -> Result<(), Finding> {
        if let Some(finding) = folder.broken_settings.take() {
            return Err(self.stop(&folder, finding));
        }
        if folder.is_package {
            let package = PackageSource { name: folder.name, path: folder.path };
            self.found.candidates.push(Candidate::Package(package));
            return Ok(());
        }

        let reader = self.checked_reader(&folder).map_err(|error| self.stop(&folder, error))?;
        self.take_anchor(&mut folder, &reader, inherited);

        let leftover = self
            .by_rows(&mut folder, &reader, inherited)
            .map_err(|error| self.stop(&folder, error))?;
        if self.cancel.is_requested() {
            return Ok(());
        }

        let path = folder.path.clone();
        let mut inherited = Inherited {
            sheet: leftover.sheet.as_deref().or(inherited.sheet),
            stray_row: leftover.stray_row.as_ref().or(inherited.stray_row),
            ..inherited
        };
        let enclosing_access =
            leftover.enclosing_access.or_else(|| self.access_of_remains(&folder, &reader));
        if let Some(access) = enclosing_access {
            inherited.enclose(&path, access);
        }

        if self.scope.passes_through(&path) {
            self.pass_through(folder, &reader, inherited)
        } else {
            self.by_folder_rule(folder, &reader, inherited)
        }
    }

    /// Returns the reader for a folder's descriptions, and checks the `defaults` setting with it.
    fn checked_reader(&mut self, folder: &Folder) -> Result<DescriptionReader, Finding> {
        let reader = self.finder.reader(&folder.settings)?;

        reader.check_defaults(&folder.path.join(settings::FILE_NAME))?;
        Ok(reader)
    }

    /// Makes objects of what the rows have left in a folder that was asked for.
    fn by_folder_rule(
        &mut self,
        folder: Folder,
        reader: &DescriptionReader,
        inherited: Inherited<'_>,
    ) -> Result<(), Finding> {
        let stated_layout = inherited.layout.or(folder.settings.layout);
        let layout =
            layout_of(&folder, stated_layout).map_err(|error| self.stop(&folder, error))?;

        if layout == Layout::Object {
            let draft = self.draft_of_folder(&folder, reader, inherited);
            self.found.candidates.push(draft.into());
            return Ok(());
        }
        if stated_layout.is_none() && !folder.rows_took_files {
            self.found.findings.extend(layout::guess_notice(&folder));
        }

        let collections = chain_inside(&folder, inherited.collections);
        let inside = Inherited {
            collections: &collections,
            // The other layouts say what one folder is, and would be wrong for those in it.
            layout: inherited.layout.filter(|layout| *layout == Layout::EachFile),
            ..inherited
        };
        self.descend(folder, layout, reader, inside);
        Ok(())
    }

    /// Goes on to the sources that lie in a folder which was not asked for itself.
    ///
    /// If the folder is plainly one object, all of it is packed. If it only may be one, the sources
    /// get its limits.
    fn pass_through(
        &mut self,
        folder: Folder,
        reader: &DescriptionReader,
        inherited: Inherited<'_>,
    ) -> Result<(), Finding> {
        let path = folder.path.clone();
        let collections = self.finder.options.known_collections.inside(&path).to_vec();
        let layout = layout_of(&folder, folder.settings.layout).unwrap_or(Layout::Collection);
        let mut inside = Inherited { collections: &collections, ..inherited };

        if layout == Layout::Object && self.scope.may_be_object(&path) {
            let mut whole =
                self.draft_of_folder(&folder, reader, Inherited { stray_row: None, ..inherited });

            if inherited.layout.is_none()
                && self.scope.is_object(&path)
                && self.is_plainly_one_object(&folder)
            {
                inheritance::block_for_stray_row(&mut whole, inherited.stray_row);
                whole.findings.push(packed_whole(&whole.source, &whole.description.record));
                self.found.candidates.push(whole.into());
                return Ok(());
            }

            let access =
                inheritance::access_for_piece(&whole, &|folder| self.scope.passes_through(folder))?;
            inside.enclose(&path, access);
        }

        self.descend(folder, layout, reader, inside);
        Ok(())
    }

    /// Makes an object of each loose master in a folder, and visits its subfolders.
    fn descend(
        &mut self,
        folder: Folder,
        layout: Layout,
        reader: &DescriptionReader,
        inside: Inherited<'_>,
    ) {
        // Where each file is an object, role folders such as `jpg/` hold the variants of those
        // files.
        let holds_loose_files =
            |inner: &Folder| layout == Layout::EachFile && inner.role().is_some();
        self.take_loose_files(&folder, &holds_loose_files, reader, inside);

        let mut parents = vec![folder];
        while let Some(parent) = parents.pop() {
            for inner in parent.folders {
                if holds_loose_files(&inner) {
                    parents.push(inner);
                } else if self.scope.contains(&inner.path) || self.scope.passes_through(&inner.path)
                {
                    self.visit(inner, inside);
                }
            }
        }
    }

    /// Makes a collection of the folder's anchor, if it has one. An anchor is the METS document
    /// that describes a work in several volumes.
    fn take_anchor(
        &mut self,
        folder: &mut Folder,
        reader: &DescriptionReader,
        inherited: Inherited<'_>,
    ) {
        let Some((title, row)) = mets_import::take_anchor(folder, reader) else { return };
        if title.is_empty() || self.scope.passes_through(&folder.path) {
            return;
        }

        let chain = if folder.folders.is_empty() {
            // Volumes that lie elsewhere find the collection by its title.
            extend_chain(Vec::new(), &defaults::host_name(&title), title)
        } else {
            folder.settings.collection.get_or_insert(title);
            chain_inside(folder, inherited.collections)
        };
        self.found.collections.push(CollectionRow { chain, ..row });
    }

    /// Makes an object of each master, with its variants and the other files that share its name.
    ///
    /// The files are those of `folder`, and of the subfolders that `holds_loose_files` picks.
    fn take_loose_files(
        &mut self,
        folder: &Folder,
        holds_loose_files: &dyn Fn(&Folder) -> bool,
        reader: &DescriptionReader,
        inherited: Inherited<'_>,
    ) {
        let loose_files = files::in_page_order(folder, holds_loose_files);
        let mut unused_names = Vec::new();

        for group in loose_files.chunk_by(|a, b| a.key == b.key) {
            if self.cancel.is_requested() {
                return;
            }
            if !group.iter().any(|file| self.scope.contains(&file.path)) {
                continue;
            }

            let masters = group.iter().filter(|file| file.can_be_page_or_track());
            let Some(master) = masters.min_by_key(|file| file.role) else {
                unused_names.extend(group.iter().map(|file| file.relative.clone()));
                continue;
            };

            let mut draft = RawDraft {
                source: master.path.clone(),
                title: master.key.clone(),
                ..RawDraft::default()
            };
            draft.description.record = mods::empty();
            draft.content.files = group.to_vec();
            inheritance::inherit_from_folders(&mut draft, folder, &folder.settings);

            let draft = inheritance::complete_draft(draft, &folder.settings, reader, inherited);
            self.found.candidates.push(draft.into());
        }

        if !unused_names.is_empty() {
            self.found.findings.push(not_packed(&folder.path, &unused_names));
        }
    }

    /// Returns the draft of the one object that all of a folder is.
    fn draft_of_folder(
        &self,
        folder: &Folder,
        reader: &DescriptionReader,
        inherited: Inherited<'_>,
    ) -> Draft {
        let mut draft = RawDraft::of_folder(folder, reader);
        draft.least_access = inheritance::stricter_access(folder.all_folders(), &folder.settings);

        let mut overruled = Overruled::new(reader, self.cancel);
        overruled.read_subfolders(folder, &|_| true);
        overruled.apply(&mut draft);

        inheritance::complete_draft(draft, &folder.settings, reader, inherited)
    }

    /// Returns the access that a folder's record or contents sheet asks for, where rows have taken
    /// some of its files and the rest are each an object. Returns None for any other folder.
    fn access_of_remains(&self, folder: &Folder, reader: &DescriptionReader) -> Option<Access> {
        let is_description =
            |file: &TreeFile| matches!(file.kind, FileKind::Record | FileKind::Contents);
        if !folder.rows_took_files || !folder.files.iter().any(is_description) {
            return None;
        }

        let descriptions_only = Folder {
            path: folder.path.clone(),
            files: folder.files.iter().filter(|file| is_description(file)).cloned().collect(),
            ..Folder::default()
        };
        let whole = self.draft_of_folder(&descriptions_only, reader, Inherited::default());

        let access = inheritance::access_for_piece(&whole, &|_| true);
        Some(access.unwrap_or(Access::of_level(Level::Private)))
    }
}

/// Returns the notice for an object that has more files than were asked for.
pub fn packed_whole(source: &Path, record: &Element) -> Finding {
    let message = format!(
        "The source is a piece of \"{}\", so all of that object is packed.",
        mods::title(record)
    );

    Finding::notice(Code::PackedWhole, source, message)
}

/// Returns what a folder is: the `stated` layout, or else what the folder rule says.
///
/// Once rows have taken files from a folder, the rest are each an object, whatever is stated.
fn layout_of(folder: &Folder, stated: Option<Layout>) -> Result<Layout, Finding> {
    if folder.rows_took_files {
        return Ok(Layout::EachFile);
    }

    stated.map_or_else(|| layout::by_folder_rule(folder), Ok)
}

/// Returns the notice for the files of a folder that are in no object.
fn not_packed(folder: &Path, names: &[String]) -> Finding {
    let shown = listed(names.iter().take(MOST_NAMES_SHOWN));
    let more = if names.len() > MOST_NAMES_SHOWN { ", ..." } else { "" };
    let message = format!("No object holds {} here: {shown}{more}.", count(names.len(), "file"));

    Finding::notice(Code::NotPacked, folder, message)
        .with_fix("To keep a file, move it into an object's folder, or give it a row in a sheet.")
}
