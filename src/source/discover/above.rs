//! Finds out what a folder above the sources has to say about them.
//!
//! Any folder up to the root of the disk may hold the sheet that describes a source, or the record
//! of an object that the source is a piece of. Any may also hold spreadsheets that are about
//! something else. [`examine`] tells these apart, and reads as little as it can.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::descriptions::{self, DescriptionFile};
use super::scope::Source;
use super::{Finder, unreadable};
use crate::describe::{self, Description, DescriptionEntry, DescriptionReader, Glance};
use crate::finding::Finding;
use crate::media::Format;
use crate::media::recording::Container;
use crate::settings::{self, Layout, folder_name};
use crate::source::layout;
use crate::source::names::{self, Role};
use crate::source::rows::relation::{self, Relation};
use crate::source::tree::{self, FileKind, Folder, RECORD_NAMES};
use crate::source::watcher::Watcher;
use crate::source::withhold::{by_name, mentions};
use crate::text;

/// The names of folders in which people keep all sorts of things. The home folder and the folder
/// for temporary files are such too. None of them is ever taken for an object.
const EVERYDAY_FOLDERS: [&str; 6] =
    ["desktop", "documents", "downloads", "pictures", "music", "onedrive"];
/// The most files and subfolders that a folder with no record may have, to be taken for one object.
const LARGEST_OBJECT: usize = 5_000;
/// A source this many folders below an object's own is still taken for a piece of that object.
const DEEPEST_PART: usize = 2;
/// With sheets in more subfolders than this, a folder is a collection.
const MOST_PARTS_WITH_SHEETS: usize = 2;
/// A sheet of more bytes than this is read whole only if its header is that of a description.
const LARGE_SHEET_BYTES: u64 = 1 << 20;
/// No more closed rows than this are compared with the sources' names for misspellings.
const MOST_ROWS_COMPARED: usize = 200;

/// A name of up to this many bytes is too short to be told from a page number, or to be misspelt.
const SHORT_NAME_BYTES: usize = 3;
/// A name of more bytes than this may have two typing mistakes, and a shorter one only one.
const LONG_NAME_BYTES: usize = 7;
/// The size of the largest METS document that is searched for the sources' names.
const MAX_METS_BYTES: u64 = 64 << 20;

/// What one folder above the sources means for them.
#[derive(Default)]
pub struct Relevance {
    /// Whether the sources must be read from here, to get what packing this folder would give them.
    pub concerns_sources: bool,
    /// Whether a record or a setting makes the folder one object.
    pub is_object: bool,
    /// Whether the folder rule may make it one object.
    pub may_be_object: bool,
    /// The folder's sheets that are about something else, by their paths from it.
    pub unrelated: Vec<PathBuf>,
}

/// A folder above the sources, while it is examined.
pub struct FolderAbove<'a> {
    /// The folder with only the files that tell what it is.
    pub folder: Folder,
    /// The folder with only the sources in it.
    pub with_sources: Folder,
    /// The sources that lie below the folder.
    pub sources: &'a [&'a Source],
    /// The reader for the folder's descriptions.
    pub reader: DescriptionReader,
    /// Whether the folder is the desktop or the like.
    pub is_everyday: bool,
    /// The folder with all that is in it, read only if nothing less will tell.
    whole: OnceCell<Option<Folder>>,
    /// The settings, records and sheets in its subfolders, listed when they are first needed.
    inner_descriptions: OnceCell<Option<Vec<PathBuf>>>,
    watcher: Watcher<'a>,
}

/// Works out what the folder at `path` means for the `sources` that lie below it.
pub(super) fn examine(path: &Path, sources: &[&Source], finder: &mut Finder<'_>) -> Relevance {
    let must_be_read = Relevance { concerns_sources: true, ..Relevance::default() };
    if tree::is_package(path) || is_on_linked_way(path, sources) {
        return must_be_read;
    }

    // Settings that cannot be read are reported when the source itself is read.
    let watcher = finder.watcher;
    let Some(folder) = list(path, &|entry| may_tell_about(entry, path), watcher) else {
        return Relevance::default();
    };
    let files = descriptions::files_in(&folder);
    let is_everyday = is_everyday(path);
    let may_be_object = !is_everyday
        && !finder.options.known_collections.was_collection(path)
        && is_object(&folder);
    if folder.broken_settings.is_some() || (files.is_empty() && !may_be_object) {
        return Relevance::default();
    }

    let Ok(reader) = finder.reader(&folder.settings) else { return must_be_read };
    let Some(with_sources) = list_sources_only(path, sources, watcher) else {
        return Relevance::default();
    };
    let above = FolderAbove {
        folder,
        with_sources,
        sources,
        reader: DescriptionReader { is_brief: true, ..reader },
        is_everyday,
        whole: OnceCell::new(),
        inner_descriptions: OnceCell::new(),
        watcher,
    };

    let mut relevance =
        if may_be_object { above.relevance_as_object() } else { Relevance::default() };
    above.weigh_descriptions(&files, &mut relevance, &mut finder.found.findings);
    relevance
}

/// What came of reading a sheet or a file of records above the sources.
enum ReadOutcome {
    /// It was read, and has these rows or records.
    Rows(Description),
    /// It cannot be read, and may describe the sources.
    MayDescribe,
    /// It describes nothing, or cannot be read and is about something else.
    Unrelated,
}

impl FolderAbove<'_> {
    /// Returns what the folder means for the sources as an object that they may be pieces of.
    fn relevance_as_object(&self) -> Relevance {
        let is_object = self.is_described_as_object();
        let may_be_object = is_object || self.is_like_one_object();
        let concerns_sources = is_object || (may_be_object && self.may_be_closed_by_a_part());

        Relevance { concerns_sources, is_object, may_be_object, unrelated: Vec::new() }
    }

    /// Reads the folder's description files, and notes in `relevance` which are about the sources.
    fn weigh_descriptions(
        &self,
        files: &[DescriptionFile],
        relevance: &mut Relevance,
        findings: &mut Vec<Finding>,
    ) {
        let mut outcomes = Vec::new();
        for file in files {
            if self.watcher.cancel.is_requested() {
                return;
            }
            outcomes.push(self.read(file, findings));
        }

        let readable_count =
            outcomes.iter().filter(|outcome| matches!(outcome, ReadOutcome::Rows(_))).count();
        let may_have_own_row = relevance.may_be_object && readable_count == 1;

        for (file, outcome) in files.iter().zip(outcomes) {
            let is_about_sources = match outcome {
                ReadOutcome::Unrelated => false,
                ReadOutcome::MayDescribe => true,
                ReadOutcome::Rows(description) => {
                    (may_have_own_row && relation::is_about_its_folder(&description))
                        || self.rows_reach_sources(&description, file)
                }
            };

            if is_about_sources {
                relevance.concerns_sources = true;
            } else if file.kind != FileKind::Record {
                relevance
                    .unrelated
                    .extend(file.path.strip_prefix(&self.folder.path).map(Path::to_owned));
            }
        }
    }

    /// Reads one description file, unless a setting or its header shows that it is unrelated.
    ///
    /// A workbook that cannot be opened and is passed over adds a notice to `findings`.
    fn read(&self, file: &DescriptionFile, findings: &mut Vec<Finding>) -> ReadOutcome {
        let name = folder_name(&file.path);
        let is_ignored = self
            .with_sources
            .all_folders()
            .any(|inner| inner.settings.ignore_sheets.matches(&name));
        if is_ignored {
            return ReadOutcome::Unrelated;
        }

        let is_large =
            file.path.metadata().is_ok_and(|metadata| metadata.len() > LARGE_SHEET_BYTES);
        if is_large && self.glance(file) == Glance::Unrelated {
            return ReadOutcome::Unrelated;
        }

        match self.reader.read(&file.path, file.is_named) {
            Ok(description) => description.map_or(ReadOutcome::Unrelated, ReadOutcome::Rows),
            Err(_) if file.kind == FileKind::Record => ReadOutcome::Unrelated,
            Err(_) => {
                let glance = self.glance(file);
                if file.is_plainly_a_description() || unreadable::may_describe(self, file, glance) {
                    return ReadOutcome::MayDescribe;
                }

                if glance == Glance::Unreadable {
                    findings.push(unreadable::passed_over(&self.sources[0].spell(&file.path)));
                }
                ReadOutcome::Unrelated
            }
        }
    }

    /// Returns what a sheet's header shows. XML, and a sheet whose name leaves no doubt, count as
    /// descriptions unopened.
    fn glance(&self, file: &DescriptionFile) -> Glance {
        if file.kind == FileKind::Sheet && !file.is_plainly_a_description() {
            self.reader.glance(&file.path)
        } else {
            Glance::Description
        }
    }

    /// Whether the rows that were read from `file` describe anything in the sources, or may close
    /// it.
    fn rows_reach_sources(&self, description: &Description, file: &DescriptionFile) -> bool {
        let is_plain = file.is_plainly_a_description();
        let relation = relation::between(description, &self.with_sources);
        if relation.is_sure || relation.may_hold_back || (relation.is_possible && is_plain) {
            return true;
        }

        // A closed row with a typing mistake in its file's name may be meant for one of the
        // sources.
        let closed: Vec<&DescriptionEntry> =
            description.entries.iter().filter(|entry| relation::withholds(entry)).collect();
        if !closed.is_empty() && (is_plain || self.is_near_a_source(&closed)) {
            return true;
        }

        (relation.is_possible || !closed.is_empty()) && self.describes_this_tree(description)
    }

    /// Whether the rows find their files below the folder: one of them for sure, or most of them.
    fn describes_this_tree(&self, description: &Description) -> bool {
        if self.is_everyday {
            return false;
        }
        let whole = self.whole.get_or_init(|| list(&self.folder.path, &|_| true, self.watcher));
        let Some(whole) = whole else { return false };

        // Row numbers are no identifiers.
        let entries = &description.entries;
        let is_numbered = entries.iter().any(|entry| entry.identifiers.iter().any(|id| id == "1"));

        let Relation { is_sure, rows_with_file, rows_by_identifier, .. } =
            relation::between(description, whole);
        let matched = rows_with_file + if is_numbered { 0 } else { rows_by_identifier };
        is_sure || matched * 2 >= entries.len()
    }

    /// Whether a row gives a name that is, or nearly is, that of something in the sources.
    fn is_near_a_source(&self, rows: &[&DescriptionEntry]) -> bool {
        let source_names = self.source_names();
        let typed = rows
            .iter()
            .take(MOST_ROWS_COMPARED)
            .flat_map(|entry| entry.files.iter().map(|file| &file.name).chain(&entry.identifiers));

        typed.map(|path| mentions::comparable(path)).any(|path| {
            path.split('/').map(names::stem).any(|name| {
                source_names.contains(name) || source_names.iter().any(|known| is_slip(name, known))
            })
        })
    }

    /// Returns the names of the sources, of all in them and of the folders on the way to them.
    ///
    /// Each is in comparable form and without its extension. Mere page numbers are left out.
    pub fn source_names(&self) -> HashSet<String> {
        let folders = self.with_sources.all_folders().skip(1).map(|folder| &folder.name);
        let files = self.with_sources.all_files().map(|file| &file.name);

        let names = folders.chain(files).map(|name| mentions::comparable(names::stem(name)));
        names
            .filter(|name| name.len() > SHORT_NAME_BYTES || name.contains(char::is_alphabetic))
            .collect()
    }

    /// Whether the folder's own record, contents sheet or settings say that it is one object.
    fn is_described_as_object(&self) -> bool {
        let describes = |file: &tree::TreeFile| match file.kind {
            FileKind::Record => true,
            FileKind::Mets => self.is_source_inside() || self.is_named_in(&file.path),
            FileKind::Contents => describe::may_list_parts(&file.path),
            _ => false,
        };

        self.folder.settings.layout == Some(Layout::Object)
            || self.folder.files.iter().any(describes)
    }

    /// Whether a source is one of the folder's own files, or one of its role folders.
    fn is_source_inside(&self) -> bool {
        let has_role_folder = self.with_sources.folders.iter().any(|inner| inner.role().is_some());

        has_role_folder || !self.with_sources.files.is_empty()
    }

    /// Whether a METS document has the name of anything in the sources. One that cannot be read
    /// may.
    fn is_named_in(&self, document: &Path) -> bool {
        let Ok(bytes) = text::read_bounded(document, MAX_METS_BYTES) else { return true };

        unreadable::has_any_word(&text::decode(&bytes, None).text, &self.source_names())
    }

    /// Whether a folder that no record describes could be one object that the sources are pieces
    /// of.
    ///
    /// A collection with a stray image or a folder called "masters" in it could not.
    fn is_like_one_object(&self) -> bool {
        let Some(descriptions) = self.descriptions_in_subfolders() else { return false };

        let sheets = descriptions
            .iter()
            .filter(|file| describe::is_sheet(file, &[]) && !describe::is_contents(file));
        let folders_with_sheets: HashSet<_> = sheets.map(|sheet| sheet.parent()).collect();
        let most_allowed = if self.is_source_inside() { MOST_PARTS_WITH_SHEETS } else { 1 };

        folders_with_sheets.len() <= most_allowed
            && self.sources.iter().all(|source| is_near_below(&source.path, &self.folder.path))
    }

    /// Whether subfolders beside the sources have settings or descriptions, which could close the
    /// whole object.
    fn may_be_closed_by_a_part(&self) -> bool {
        let sources: HashSet<&Path> = self.sources.iter().map(|source| &*source.path).collect();
        let mut descriptions = self.descriptions_in_subfolders().into_iter().flatten();

        descriptions.any(|file| !file.ancestors().any(|folder| sources.contains(folder)))
    }

    /// Returns the settings, records and sheets in subfolders, or None if the folder is too large
    /// to be one object.
    fn descriptions_in_subfolders(&self) -> Option<&[PathBuf]> {
        let paths = self
            .inner_descriptions
            .get_or_init(|| list_inner_descriptions(&self.folder.path, self.watcher));

        paths.as_deref()
    }
}

/// Whether a source lies few enough folders below `folder` to be a piece of its object. Role
/// folders such as `tiff` are not counted.
pub fn is_near_below(source: &Path, folder: &Path) -> bool {
    let between =
        source.ancestors().take_while(|path| *path != folder).filter(|path| path.is_dir());
    let parts = between.filter(|path| Role::from_folder_name(&folder_name(path)).is_none());

    parts.count() <= DEEPEST_PART
}

/// Whether a file's name is that of a file of settings, a record or a sheet.
fn is_description_or_settings(path: &Path) -> bool {
    let name = folder_name(path).to_lowercase();

    settings::is_file_name(&name)
        || RECORD_NAMES.contains(&name.as_str())
        || describe::is_sheet(path, &[])
}

/// Whether two names differ only by a typing mistake. Names that differ in a number are those of
/// other things.
fn is_slip(typed: &str, known: &str) -> bool {
    let digits = |name: &str| name.replace(|character: char| !character.is_ascii_digit(), "");
    let allowed = if known.len() > LONG_NAME_BYTES { 2 } else { 1 };

    known.len() > SHORT_NAME_BYTES
        && typed.len().abs_diff(known.len()) <= allowed
        && strsim::osa_distance(typed, known) <= allowed
        && digits(typed) == digits(known)
}

/// Whether a file or a folder below `top` could describe that folder, or make it an object.
fn may_tell_about(entry: &Path, top: &Path) -> bool {
    let name = folder_name(entry);
    let is_description = describe::is_sheet(entry, &[]) || names::has_text_extension(&name);
    let parent = tree::parent_of(entry);

    if parent != top {
        return is_description && descriptions::is_sheet_folder(&folder_name(parent));
    }

    is_description
        || descriptions::is_sheet_folder(&name)
        || Role::from_folder_name(&name).is_some_and(|role| role < Role::Thumbnail)
        || Format::from_extension(entry).is_some()
        || Container::from_extension(entry).is_some()
}

/// Whether the folder rule or the settings could make one object of a folder, by its own entries.
fn is_object(folder: &Folder) -> bool {
    let has_role_folder = folder.folders.iter().any(|inner| inner.role().is_some());

    match folder.settings.layout {
        Some(layout) => layout == Layout::Object,
        None => has_role_folder || layout::by_folder_rule(folder) == Ok(Layout::Object),
    }
}

/// Lists the entries below `top` that `is_wanted` picks. Returns None if it cannot, or is
/// cancelled.
fn list(top: &Path, is_wanted: &dyn Fn(&Path) -> bool, watcher: Watcher<'_>) -> Option<Folder> {
    Folder::read(top, is_wanted, &mut Vec::new(), watcher).ok()
}

/// Lists the folder at `top` with only the sources in it, and the folders on the way to them.
fn list_sources_only(top: &Path, sources: &[&Source], watcher: Watcher<'_>) -> Option<Folder> {
    let paths: HashSet<&Path> = sources.iter().map(|source| &*source.path).collect();
    let passages: HashSet<&Path> = paths.iter().flat_map(|path| path.ancestors()).collect();
    let is_wanted = |entry: &Path| {
        passages.contains(entry) || entry.ancestors().any(|folder| paths.contains(folder))
    };

    list(top, &is_wanted, watcher)
}

/// Lists the settings, records and sheets in the subfolders of `top`. Returns None if the folder is
/// too large to be one object, or the listing is cancelled.
fn list_inner_descriptions(top: &Path, watcher: Watcher<'_>) -> Option<Vec<PathBuf>> {
    let walk = WalkDir::new(top).min_depth(1).into_iter();
    let walk =
        walk.filter_entry(|entry| !(entry.file_type().is_dir() && tree::is_store(entry.path())));
    let mut inner_paths = Vec::new();

    for (index, entry) in walk.flatten().enumerate() {
        if index == LARGEST_OBJECT || watcher.cancel.is_requested() {
            return None;
        }

        if entry.file_type().is_dir() {
            (watcher.on_folder)(entry.path());
        }
        if entry.depth() > 1 {
            inner_paths.push(entry.into_path());
        }
    }

    inner_paths.retain(|path| is_description_or_settings(path));
    Some(inner_paths)
}

/// Whether a folder has settings or a private name that reach a source only through a link. The
/// source's own way up, which follows the link, would miss them.
fn is_on_linked_way(folder: &Path, sources: &[&Source]) -> bool {
    let has_say =
        settings::file_in(folder).is_some() || by_name::is_private_folder(&folder_name(folder));
    let has_link_below = |source: &&Source| {
        source
            .path
            .ancestors()
            .take_while(|path| *path != folder)
            .any(|path| path.is_symlink() && path.is_dir())
    };

    has_say && sources.iter().any(has_link_below)
}

/// Whether a folder is one in which people keep all sorts of things, such as the desktop.
fn is_everyday(folder: &Path) -> bool {
    let shared = [std::env::home_dir(), Some(std::env::temp_dir())];

    folder.parent().is_none()
        || shared.iter().flatten().any(|known| known == folder)
        || EVERYDAY_FOLDERS.contains(&folder_name(folder).to_lowercase().as_str())
}
