//! The walk down a tree. In each folder rows come first, and the folder rule takes what they leave.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::above::is_near_below;
use super::overruled::Overruled;
use super::scope::Scope;
use super::{Discovery, Finder};
use crate::describe::{DescriptionReader, mods};
use crate::finding::{Code, Finding, Location};
use crate::object::{Access, Collection, Level};
use crate::settings::{self, Layout, Settings};
use crate::source::collections::{below, within};
use crate::source::draft::{Candidate, Draft, PackageSource, RawDraft};
use crate::source::names::Role;
use crate::source::rows::CollectionRow;
use crate::source::tree::{Entry, Folder, Kind, parent_of};
use crate::source::{defaults, layout, mets_import};
use crate::wording::{count, listed};

pub struct Walk<'a> {
    pub(super) finder: &'a mut Finder,
    pub(super) scope: &'a Scope,
    pub(super) found: Discovery,
    /// The rows, in folders that are still to come, whose files a sheet above them may have taken.
    pub(super) overruled_rows: HashSet<Location>,
}

/// What a folder has from those above it.
#[derive(Clone, Copy, Default)]
pub struct Above<'a> {
    /// From the command line.
    pub layout: Option<Layout>,
    pub collections: &'a [Collection],
    /// A sheet that could have had a row for what is here.
    pub sheet: Option<&'a Path>,
    /// A row that closes its object and found no file, and so may be meant for what is here.
    pub stray: Option<&'a Location>,
    /// The access of the object that this would be a piece of if all were packed, and its folder.
    pub container: Option<(Access, &'a Path)>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(finder: &'a mut Finder, scope: &'a Scope) -> Self {
        Self { finder, scope, found: Discovery::default(), overruled_rows: HashSet::new() }
    }

    pub fn run(mut self, top: Folder) -> Discovery {
        let collections = self.finder.search.places.around(&top.path).to_vec();
        let layout = self.finder.search.layout;

        self.visit(top, Above { layout, collections: &collections, ..Above::default() });
        self.found
    }

    fn visit(&mut self, folder: Folder, above: Above<'_>) {
        if let Err(finding) = self.try_visit(folder, above) {
            self.found.findings.push(finding);
        }
    }

    /// The error stops all that is in the folder and below it.
    fn try_visit(&mut self, mut folder: Folder, above: Above<'_>) -> Result<(), Finding> {
        if let Some(finding) = folder.broken_settings.take() {
            return Err(self.stop(&folder, finding));
        }
        if folder.is_package {
            let package = PackageSource { name: folder.name, path: folder.path };
            self.found.candidates.push(Candidate::Package(package));
            return Ok(());
        }

        let reader = self.checked_reader(&folder).map_err(|error| self.stop(&folder, error))?;
        self.take_anchor(&mut folder, &reader, above);

        let path = folder.path.clone();
        let rows =
            self.by_rows(&mut folder, &reader, above).map_err(|error| self.stop(&folder, error))?;
        let container = rows.container.or_else(|| access_of_remains(&folder, &reader));
        let outer = above.container.map(|(access, _)| access).unwrap_or_default();
        let above = Above {
            sheet: rows.sheet.as_deref().or(above.sheet),
            stray: rows.stray.as_ref().or(above.stray),
            container: container
                .map(|access| (access.with_limits_of(outer), &*path))
                .or(above.container),
            ..above
        };

        if self.scope.passes_through(&folder.path) {
            self.pass_through(folder, &reader, above)
        } else {
            self.by_folder_rule(folder, &reader, above)
        }
    }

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
        above: Above<'_>,
    ) -> Result<(), Finding> {
        let stated = above.layout.or(folder.settings.layout);
        let layout = layout_of(&folder, stated).map_err(|error| self.stop(&folder, error))?;

        if layout == Layout::Object {
            let draft = draft_of_folder(&folder, reader, above);
            self.found.candidates.push(draft.into());
            return Ok(());
        }
        if stated.is_none() && !folder.is_picked_over {
            self.found.findings.extend(layout::hint(&folder));
        }

        let collections = within(&folder, above.collections);
        let inside = Above {
            collections: &collections,
            layout: above.layout.filter(|layout| *layout == Layout::EachFile),
            ..above
        };
        self.descend(folder, layout, reader, inside);
        Ok(())
    }

    /// Goes on to the sources that lie in a folder which was not asked for itself.
    fn pass_through(
        &mut self,
        folder: Folder,
        reader: &DescriptionReader,
        above: Above<'_>,
    ) -> Result<(), Finding> {
        let collections = self.finder.search.places.inside(&folder.path).to_vec();
        let layout = layout_of(&folder, folder.settings.layout).unwrap_or(Layout::Collection);

        let path = folder.path.clone();
        let mut inside = Above { collections: &collections, ..above };

        if layout == Layout::Object && self.scope.may_be_object(&path) {
            let mut whole = draft_of_folder(&folder, reader, Above { stray: None, ..above });

            if above.layout.is_none() && self.scope.is_object(&path) && self.is_plainly_one(&folder)
            {
                block_for_stray(&mut whole, above.stray);
                whole.findings.push(packed_whole(&whole.source, &whole.description.record));
                self.found.candidates.push(whole.into());
                return Ok(());
            }
            let outer = above.container.map(|(access, _)| access).unwrap_or_default();
            let access = access_of_container(&whole, &|folder| self.scope.passes_through(folder))?;
            inside.container = Some((access.with_limits_of(outer), &path));
        }

        self.descend(folder, layout, reader, inside);
        Ok(())
    }

    /// Whether the sources in a described folder are plainly pieces of its object. A record may also
    /// lie above a shelf of objects, and packing one of those must not publish the others.
    pub(super) fn is_plainly_one(&self, folder: &Folder) -> bool {
        let has_own_description = |inner: &Folder| {
            let is_on_the_way =
                self.scope.passes_through(&inner.path) || self.scope.is_source(&inner.path);
            let has = |kind| inner.files.iter().any(|file| file.kind == kind);

            inner.role().is_none()
                && !super::descriptions::is_sheet_folder(&inner.name)
                && (has(Kind::Sheet) || (is_on_the_way && (has(Kind::Record) || has(Kind::Mets))))
        };
        let is_near = |source: &PathBuf| is_near_below(source, &folder.path);
        let mut sources = self.scope.sources_in(&folder.path).peekable();
        let has_sources = sources.peek().is_some();

        has_sources
            && (folder.settings.layout == Some(Layout::Object)
                || (sources.all(is_near) && !folder.all_folders().skip(1).any(has_own_description)))
    }

    /// Makes an object of each loose master, and visits the subfolders.
    fn descend(
        &mut self,
        folder: Folder,
        layout: Layout,
        reader: &DescriptionReader,
        inside: Above<'_>,
    ) {
        let is_role = |inner: &Folder| layout == Layout::EachFile && inner.role().is_some();
        self.loose_files(&folder, &is_role, reader, inside);

        let mut levels = vec![folder];
        while let Some(level) = levels.pop() {
            for inner in level.folders {
                if is_role(&inner) {
                    levels.push(inner);
                } else if self.scope.contains(&inner.path) || self.scope.passes_through(&inner.path)
                {
                    self.visit(inner, inside);
                }
            }
        }
    }

    /// The anchor of a work in several volumes is the record of a collection.
    fn take_anchor(&mut self, folder: &mut Folder, reader: &DescriptionReader, above: Above<'_>) {
        let Some((title, row)) = mets_import::anchor(folder, reader) else { return };
        if title.is_empty() || self.scope.passes_through(&folder.path) {
            return;
        }

        // Volumes that lie elsewhere find it by its title.
        let chain = if folder.folders.is_empty() {
            below(Vec::new(), &defaults::host_name(&title), title)
        } else {
            folder.settings.collection.get_or_insert(title);
            within(folder, above.collections)
        };
        self.found.collections.push(CollectionRow { chain, ..row });
    }

    /// Makes an object of each master, with its other versions and the files that share its name.
    fn loose_files(
        &mut self,
        folder: &Folder,
        is_role: &dyn Fn(&Folder) -> bool,
        reader: &DescriptionReader,
        above: Above<'_>,
    ) {
        let mut left = Vec::new();

        for versions in
            crate::source::files::members(folder, is_role).chunk_by(|a, b| a.key == b.key)
        {
            if !versions.iter().any(|member| self.scope.contains(&member.path)) {
                continue;
            }
            let masters = versions
                .iter()
                .filter(|member| member.is_master() && member.role < Role::Thumbnail);
            let Some(master) = masters.min_by_key(|member| member.role) else {
                left.extend(versions.iter().map(|member| member.relative.clone()));
                continue;
            };

            let mut draft = RawDraft {
                source: master.path.clone(),
                title: master.key.clone(),
                ..RawDraft::default()
            };
            draft.description.record = mods::empty();
            draft.content.files = versions.to_vec();
            inherit_from_folders(&mut draft, folder, &folder.settings);
            let draft = finish(draft, &folder.settings, reader, above);
            self.found.candidates.push(draft.into());
        }

        if !left.is_empty() {
            self.found.findings.push(not_packed(&folder.path, &left));
        }
    }

    /// Whether a draft has a file in the sources, or a sheet that was named as one.
    pub(super) fn is_asked_for(&self, draft: &RawDraft) -> bool {
        draft.content.files.iter().any(|member| {
            self.scope.contains(&member.path)
                || (!member.is_master() && self.scope.is_named_sheet(&member.path))
        })
    }
}

/// The one object that all of a folder is.
fn draft_of_folder(folder: &Folder, reader: &DescriptionReader, above: Above<'_>) -> Draft {
    let mut draft = RawDraft::of_folder(folder, reader);
    let inner_settings = folder.all_folders().map(|inner| &inner.settings);

    draft.least_access = stricter(inner_settings, &folder.settings);
    Overruled::in_subfolders(folder, &|_| true, reader).apply(&mut draft);
    finish(draft, &folder.settings, reader, above)
}

/// Completes a draft with its settings and with what it has from the folders above it.
pub(super) fn finish(
    mut draft: RawDraft,
    settings: &Settings,
    reader: &DescriptionReader,
    above: Above<'_>,
) -> Draft {
    draft.description.collections = above.collections.to_vec();
    let mut draft = defaults::complete(draft, settings, reader, above.sheet);

    if let Some((access, container)) = above.container
        && draft.access.with_limits_of(access) != draft.access
    {
        draft.access = draft.access.with_limits_of(access);

        let message = format!(
            "It is a piece of {}, which limits access, and so it has the same limits.",
            container.display()
        );
        let finding = Finding::warning(Code::AccessInherited, &draft.source, message);
        draft.findings.push(finding.with_fix("If that folder holds separate objects, put layout = \"collection\" in a recto.toml there."));
    }

    block_for_stray(&mut draft, above.stray);
    draft
}

/// Gives a draft the limits of the subfolders of `top` that its files lie in, and the errors of
/// those whose settings cannot be read. `own` are the settings that it is completed with.
pub(super) fn inherit_from_folders(draft: &mut RawDraft, top: &Folder, own: &Settings) {
    let mut paths: Vec<&Path> =
        draft.content.files.iter().filter_map(|member| member.path.parent()).collect();
    paths.dedup();
    let folders: Vec<&Folder> = paths.into_iter().map(|path| top.nearest_to(path)).collect();

    let broken = folders.iter().find_map(|folder| folder.broken_settings.as_ref());
    if let Some(finding) = broken.filter(|finding| !draft.findings.contains(finding)) {
        draft.findings.push(finding.clone());
    }
    draft.least_access = stricter(folders.iter().map(|folder| &folder.settings), own);
}

pub(super) fn block_for_stray(draft: &mut Draft, stray: Option<&Location>) {
    let Some(row) = stray else { return };
    if draft.access.level == Level::Private {
        return;
    }

    let message = format!(
        "It has no row, and may be what is meant by {row}, which limits access and finds no file."
    );

    let finding = Finding::error(Code::AccessUnknown, &draft.source, message);
    draft
        .findings
        .push(finding.with_fix("Correct the name in that row, or give this a row of its own."));
}

/// What a folder is. Once rows have taken files from it, the rest are no one object.
fn layout_of(folder: &Folder, stated: Option<Layout>) -> Result<Layout, Finding> {
    if folder.is_picked_over {
        return Ok(Layout::EachFile);
    }

    stated.map_or_else(|| layout::layout(folder), Ok)
}

/// What the record or the contents sheet of a folder asks for, where rows have taken some of its
/// files and the rest are each an object. None if there is no such folder.
fn access_of_remains(folder: &Folder, reader: &DescriptionReader) -> Option<Access> {
    let is_description = |file: &Entry| matches!(file.kind, Kind::Record | Kind::Contents);
    if !folder.is_picked_over || !folder.files.iter().any(is_description) {
        return None;
    }

    let mut own_files = Folder { path: folder.path.clone(), ..Folder::default() };
    own_files.files.extend(folder.files.iter().filter(|file| is_description(file)).cloned());
    let whole = draft_of_folder(&own_files, reader, Above::default());

    Some(access_of_container(&whole, &|_| true).unwrap_or(Access::of_level(Level::Private)))
}

/// The access that a piece of `whole` has when it is packed as an object of its own. The error is
/// that of a description of the whole that cannot be read. `is_above_piece` tells which folders
/// hold the piece.
fn access_of_container(
    whole: &Draft,
    is_above_piece: &dyn Fn(&Path) -> bool,
) -> Result<Access, Finding> {
    let is_own_description = |path: &Path| {
        let mut members = whole.content.files.iter();
        members
            .any(|member| member.path == path && !member.is_master() && !member.key.contains('/'))
    };
    let mut errors = whole.findings.iter().filter(|finding| finding.is_error());
    if let Some(error) = errors.find(|error| is_own_description(&error.location.file)) {
        return Err(error.clone());
    }

    // Which pages a contents sheet above the piece hides is known only for the whole.
    let sheets = whole.contents_sheets.iter();
    let above =
        sheets.filter(|(sheet, _)| is_above_piece(parent_of(&whole.content.files[*sheet].path)));
    let mut rows = above.flat_map(|(_, sheet)| &sheet.rows);
    if rows.any(|row| row.entry.is_held_back()) {
        return Ok(Access::of_level(Level::Private));
    }

    Ok(whole.access)
}

/// The strictest level that the folders of an object's files set beyond its own folder's.
fn stricter<'a>(inner: impl Iterator<Item = &'a Settings>, own: &Settings) -> Access {
    let levels = inner.map(|settings| settings.access).filter(|level| *level > own.access);

    Access::of_level(levels.max().flatten().unwrap_or_default())
}

/// The notice for an object that has more files than were asked for.
pub(super) fn packed_whole(source: &Path, record: &crate::object::Element) -> Finding {
    let message = format!(
        "The source is a piece of \"{}\", so all of that object is packed.",
        mods::title(record)
    );

    Finding::notice(Code::PackedWhole, source, message)
}

fn not_packed(folder: &Path, files: &[String]) -> Finding {
    const MOST_SHOWN: usize = 5;
    let more = if files.len() > MOST_SHOWN { ", ..." } else { "" };
    let shown = listed(files.iter().take(MOST_SHOWN));
    let message = format!("No object holds {} here: {shown}{more}.", count(files.len(), "file"));

    Finding::notice(Code::NotPacked, folder, message)
        .with_fix("To keep a file, move it into an object's folder, or give it a row in a sheet.")
}
