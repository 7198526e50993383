//! What a folder above the sources has to say about them.
//!
//! Any folder up to the root of the disk may hold the sheet that describes a source, and any may
//! hold spreadsheets that are about something else. A survey tells the two apart.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::descriptions::{self, DescriptionFile};
use super::scope::Source;
use super::{Finder, unreadable};
use crate::describe::{self, Description, DescriptionReader, Entry, Glance};
use crate::finding::Finding;
use crate::media::Format;
use crate::media::recording::Container;
use crate::settings::{self, Layout, folder_name};
use crate::source::layout;
use crate::source::names::{self, Role};
use crate::source::rows::relation::{self, Relation};
use crate::source::tree::{self, Folder, Kind, RECORDS};
use crate::source::withhold::{by_name, mentions};
use crate::text;

/// Folders in which people keep all sorts of things, beside the home folder and that for
/// temporary files. None of them is ever taken for an object.
const EVERYDAY_FOLDERS: [&str; 6] =
    ["desktop", "documents", "downloads", "pictures", "music", "onedrive"];
/// A folder that no record describes is taken for one object only if it has no more entries.
const LARGEST_OBJECT: usize = 5_000;
/// A source this many folders below an object's own is still taken for a piece of that object.
const DEEPEST_PART: usize = 2;
/// With sheets in more subfolders than this, a folder is a shelf of objects.
const MOST_PARTS_WITH_SHEETS: usize = 2;
/// A larger sheet is read whole only if its header is that of a description.
const LARGE_SHEET_BYTES: u64 = 1 << 20;
/// No more closed rows than this are compared with the sources' names for slips in spelling.
const MOST_ROWS_COMPARED: usize = 200;
const MAX_METS_BYTES: u64 = 64 << 20;

/// What was found in one folder above the sources.
#[derive(Default)]
pub struct Survey {
    /// Whether the sources must be read from here, to get what packing this folder would give them.
    pub concerns_sources: bool,
    /// Whether a record or a setting makes the folder one object.
    pub is_object: bool,
    /// Whether the folder rule may make it one object.
    pub may_be_object: bool,
    /// Its sheets that are about something else, by their paths from it.
    pub unrelated: Vec<PathBuf>,
}

/// A folder above the sources, while it is surveyed.
pub struct Surveyed<'a> {
    /// The folder with only the files that tell what it is.
    pub folder: Folder,
    /// The folder with only the sources in it.
    pub with_sources: Folder,
    pub sources: &'a [&'a Source],
    pub reader: DescriptionReader,
    /// Whether it is the desktop or the like.
    pub is_everyday: bool,
    /// The folder with all that is in it, read only if nothing less will tell.
    whole: OnceCell<Option<Folder>>,
    inner_descriptions: OnceCell<Option<Vec<PathBuf>>>,
}

/// Looks at the descriptions in the folder at `path`, which lies above `sources`.
pub fn survey(path: &Path, sources: &[&Source], finder: &mut Finder) -> Survey {
    let concerned = Survey { concerns_sources: true, ..Survey::default() };
    if tree::is_package(path) || is_on_linked_way(path, sources) {
        return concerned;
    }

    // Settings that cannot be read are reported when the source itself is read.
    let is_telling = |entry: &Path| is_telling_entry(entry, path);
    let Ok(folder) = Folder::read(path, &is_telling, &mut Vec::new()) else {
        return Survey::default();
    };
    let candidates = descriptions::candidates(&folder);
    let is_everyday = is_everyday(path);
    let may_be_object =
        !is_everyday && !finder.search.places.was_collection(path) && is_object(&folder);
    if folder.broken_settings.is_some() || (candidates.is_empty() && !may_be_object) {
        return Survey::default();
    }

    let Ok(reader) = finder.reader(&folder.settings) else { return concerned };
    let Some(with_sources) = read_sources_only(path, sources) else { return Survey::default() };
    let reader = DescriptionReader { is_brief: true, ..reader };
    let surveyed = Surveyed {
        folder,
        with_sources,
        sources,
        reader,
        is_everyday,
        whole: OnceCell::new(),
        inner_descriptions: OnceCell::new(),
    };

    let mut survey = Survey::default();
    if may_be_object {
        survey.is_object = surveyed.is_described_as_object();
        survey.may_be_object = survey.is_object || surveyed.is_like_one_object();
        survey.concerns_sources =
            survey.is_object || (survey.may_be_object && surveyed.may_be_closed_by_a_part());
    }

    let read =
        candidates.iter().map(|candidate| surveyed.read(candidate, &mut finder.found.findings));
    let read: Vec<Reading> = read.collect();
    let is_only_one =
        read.iter().filter(|reading| matches!(reading, Reading::Rows(_))).count() == 1;

    for (candidate, reading) in candidates.iter().zip(read) {
        let is_about_sources = match reading {
            Reading::Unrelated => false,
            Reading::MayDescribe => true,
            Reading::Rows(description) => {
                (survey.may_be_object && is_only_one && relation::is_about_its_folder(&description))
                    || surveyed
                        .rows_reach_sources(&description, candidate.is_plainly_a_description())
            }
        };

        if is_about_sources {
            survey.concerns_sources = true;
        } else if candidate.kind != Kind::Record {
            survey.unrelated.extend(candidate.path.strip_prefix(path).map(Path::to_owned));
        }
    }

    survey
}

/// What came of reading a sheet or a file of records above the sources.
enum Reading {
    Rows(Description),
    /// It cannot be read, and may describe the sources.
    MayDescribe,
    /// It describes nothing, or cannot be read and is about something else.
    Unrelated,
}

impl Surveyed<'_> {
    fn read(&self, candidate: &DescriptionFile, findings: &mut Vec<Finding>) -> Reading {
        let name = folder_name(&candidate.path);
        let mut inner_settings = self.with_sources.all_folders().map(|inner| &inner.settings);
        if inner_settings.any(|settings| settings.ignore_sheets.names(&name)) {
            return Reading::Unrelated;
        }

        let is_plain = candidate.is_plainly_a_description();
        let glance = || match candidate.kind {
            Kind::Sheet if !is_plain => self.reader.glance(&candidate.path),
            _ => Glance::Description,
        };
        let is_large = candidate.path.metadata().is_ok_and(|file| file.len() > LARGE_SHEET_BYTES);
        if is_large && glance() == Glance::Unrelated {
            return Reading::Unrelated;
        }

        match self.reader.read(&candidate.path, candidate.is_named) {
            Ok(description) => description.map_or(Reading::Unrelated, Reading::Rows),
            Err(_) if candidate.kind == Kind::Record => Reading::Unrelated,
            Err(_) => {
                let glance = glance();

                if is_plain || unreadable::may_describe(self, candidate, glance) {
                    return Reading::MayDescribe;
                }
                if glance == Glance::Closed {
                    findings.push(unreadable::passed_over(&self.sources[0].spell(&candidate.path)));
                }
                Reading::Unrelated
            }
        }
    }

    /// `is_plain` tells that the file's name leaves no doubt that it describes this folder.
    fn rows_reach_sources(&self, description: &Description, is_plain: bool) -> bool {
        let relation = relation::between(description, &self.with_sources);
        if relation.is_sure || relation.may_hold_back || (relation.is_possible && is_plain) {
            return true;
        }

        // A closed row with a slip in its file's name may be meant for one of the sources.
        let closed: Vec<&Entry> =
            description.entries.iter().filter(|entry| relation::holds_back(entry)).collect();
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
        let read_all = || Folder::read(&self.folder.path, &|_| true, &mut Vec::new()).ok();
        let Some(whole) = self.whole.get_or_init(read_all) else { return false };

        // Row numbers are no identifiers.
        let entries = &description.entries;
        let is_numbered = entries.iter().any(|entry| entry.identifiers.iter().any(|id| id == "1"));

        let Relation { is_sure, rows_with_file, rows_by_identifier, .. } =
            relation::between(description, whole);
        let matched = rows_with_file + if is_numbered { 0 } else { rows_by_identifier };
        is_sure || matched * 2 >= entries.len()
    }

    /// Whether a row gives a name that is, or nearly is, that of something in the sources.
    fn is_near_a_source(&self, rows: &[&Entry]) -> bool {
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

    /// The names of the sources, of all in them and of the folders on the way to them. Each is in
    /// comparable form and without its extension. Mere page numbers are left out.
    pub fn source_names(&self) -> HashSet<String> {
        let folders = self.with_sources.all_folders().skip(1).map(|folder| &folder.name);
        let files = self.with_sources.all_files().map(|file| &file.name);

        let names = folders.chain(files).map(|name| mentions::comparable(names::stem(name)));
        names.filter(|name| name.len() > 3 || name.contains(char::is_alphabetic)).collect()
    }

    /// Whether the folder's own record, contents sheet or settings say that it is one object.
    fn is_described_as_object(&self) -> bool {
        let describes = |file: &tree::Entry| match file.kind {
            Kind::Record => true,
            Kind::Mets => self.is_source_inside() || self.is_named_in(&file.path),
            Kind::Contents => describe::may_list_parts(&file.path),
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

    fn is_named_in(&self, document: &Path) -> bool {
        let Ok(bytes) = text::read_bounded(document, MAX_METS_BYTES) else { return true };

        unreadable::has_any_word(&text::decode(&bytes, None).text, &self.source_names())
    }

    /// Whether a folder that no record describes could be one object that the sources are pieces
    /// of. A shelf of objects with a stray picture or a folder called "masters" in it could not.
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

    /// The settings, records and sheets in subfolders. None if the folder is too large to be one
    /// object.
    fn descriptions_in_subfolders(&self) -> Option<&[PathBuf]> {
        let list = || {
            let walk = WalkDir::new(&self.folder.path).min_depth(1).into_iter();
            let walk = walk.filter_entry(|entry| {
                !(entry.file_type().is_dir() && tree::is_store(entry.path()))
            });
            let entries: Vec<_> = walk.flatten().take(LARGEST_OBJECT + 1).collect();
            if entries.len() > LARGEST_OBJECT {
                return None;
            }

            let inner = entries
                .into_iter()
                .filter(|entry| entry.depth() > 1)
                .map(walkdir::DirEntry::into_path);
            Some(inner.filter(|path| is_description_or_settings(path)).collect::<Vec<_>>())
        };

        self.inner_descriptions.get_or_init(list).as_deref()
    }
}

/// Whether a source lies few enough folders below `folder` to be a piece of its object.
pub fn is_near_below(source: &Path, folder: &Path) -> bool {
    let between =
        source.ancestors().take_while(|path| *path != folder).filter(|path| path.is_dir());
    let parts = between.filter(|path| Role::named(&folder_name(path)).is_none());

    parts.count() <= DEEPEST_PART
}

fn is_description_or_settings(path: &Path) -> bool {
    let name = folder_name(path).to_lowercase();

    settings::is_file_name(&name)
        || RECORDS.contains(&name.as_str())
        || describe::is_sheet(path, &[])
}

/// Whether two names differ only by a slip of the hand. Names that differ in a number are those of
/// other things.
fn is_slip(typed: &str, known: &str) -> bool {
    let digits = |name: &str| name.replace(|character: char| !character.is_ascii_digit(), "");
    let allowed = if known.len() > 7 { 2 } else { 1 };

    known.len() > 3
        && typed.len().abs_diff(known.len()) <= allowed
        && strsim::osa_distance(typed, known) <= allowed
        && digits(typed) == digits(known)
}

/// Whether an entry of the folder at `top` could describe it, or make it an object.
fn is_telling_entry(entry: &Path, top: &Path) -> bool {
    let name = folder_name(entry);
    let is_description = describe::is_sheet(entry, &[]) || names::has_text_extension(&name);
    let parent = tree::parent_of(entry);

    if parent != top {
        return is_description && descriptions::is_sheet_folder(&folder_name(parent));
    }

    is_description
        || descriptions::is_sheet_folder(&name)
        || Role::named(&name).is_some_and(|role| role < Role::Thumbnail)
        || Format::named(entry).is_some()
        || Container::named(entry).is_some()
}

/// Whether the folder rule or the settings could make one object of a folder, by its own entries.
fn is_object(folder: &Folder) -> bool {
    let has_role_folder = folder.folders.iter().any(|inner| inner.role().is_some());

    match folder.settings.layout {
        Some(layout) => layout == Layout::Object,
        None => has_role_folder || layout::layout(folder) == Ok(Layout::Object),
    }
}

fn read_sources_only(top: &Path, sources: &[&Source]) -> Option<Folder> {
    let paths: HashSet<&Path> = sources.iter().map(|source| &*source.path).collect();
    let passages: HashSet<&Path> = paths.iter().flat_map(|path| path.ancestors()).collect();
    let is_wanted = |entry: &Path| {
        passages.contains(entry) || entry.ancestors().any(|folder| paths.contains(folder))
    };

    Folder::read(top, &is_wanted, &mut Vec::new()).ok()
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

fn is_everyday(folder: &Path) -> bool {
    let shared = [std::env::home_dir(), Some(std::env::temp_dir())];

    folder.parent().is_none()
        || shared.iter().flatten().any(|known| known == folder)
        || EVERYDAY_FOLDERS.contains(&folder_name(folder).to_lowercase().as_str())
}
