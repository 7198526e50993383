//! A source folder and all below it, as read from the disk.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::names::Role;
use super::withhold::by_name;
use crate::finding::{Code, Finding};
use crate::media::Format;
use crate::media::recording::Container;
use crate::object::{WithheldBy, natural_order, nfc};
use crate::package::{self, bag};
use crate::read_at::ReadAt;
use crate::settings::{self, Settings};
use crate::store::{BAG_INFO, META_FOLDER};
use crate::{describe, mets};

/// The names of an object's record, the preferred first.
pub const RECORDS: [&str; 4] = ["mods.xml", "marc.xml", "vra.xml", "dc.xml"];
const MAX_DEPTH: usize = 64;

#[derive(Debug, Default)]
pub struct Folder {
    pub path: PathBuf,
    pub name: String,
    pub settings: Settings,
    /// In natural order, as are the folders.
    pub files: Vec<Entry>,
    pub folders: Vec<Folder>,
    /// What went wrong in reading this folder itself.
    pub findings: Vec<Finding>,
    /// Why its settings, or those above it, could not be read.
    pub broken_settings: Option<Finding>,
    /// Whether rows have taken files from it, so that the rest are no one object.
    pub is_picked_over: bool,
    /// Whether it is a package of Recto's, whose files are then not listed.
    pub is_package: bool,
    /// The names such as `private` among its own and those of the folders above it.
    pub private_names: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub path: PathBuf,
    pub name: String,
    pub kind: Kind,
    /// Why it is withheld, if it is.
    pub withheld: Option<WithheldBy>,
    /// Whether the `show` setting names it.
    pub is_shown: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Picture,
    Recording,
    /// By its name, the record of the folder's object.
    Record,
    /// A METS document, whatever its name.
    Mets,
    /// Any other file that holds records.
    Xml,
    Sheet,
    Contents,
    Other,
}

impl Folder {
    /// Reads the tree. It leaves out each file and folder for which `wanted` is false, and adds the
    /// path of each that it skips as litter to `litter`.
    pub fn read(
        root: &Path,
        wanted: &dyn Fn(&Path) -> bool,
        litter: &mut Vec<PathBuf>,
    ) -> Result<Self, Finding> {
        let whole = root.canonicalize().map_err(|error| Finding::unreadable(root, &error))?;
        let mut open = vec![Self::new(root, settings::folder_name(root), &Self::above(root)?)];
        if open[0].is_package {
            return Ok(open.remove(0));
        }

        let mut walk = WalkDir::new(root)
            .min_depth(1)
            .follow_links(true)
            .into_iter()
            .filter_entry(|entry| wanted(entry.path()));
        while let Some(entry) = walk.next() {
            close(
                &mut open,
                entry.as_ref().map_or_else(walkdir::Error::depth, walkdir::DirEntry::depth).max(1),
            );
            let Some(parent) = open.last_mut() else { break };
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    let cause = error.io_error().map_or(
                        "it is a link that leads in a circle".to_owned(),
                        ToString::to_string,
                    );
                    parent
                        .findings
                        .push(Finding::unreadable(error.path().unwrap_or(&parent.path), &cause));
                    continue;
                }
            };

            let is_folder = entry.file_type().is_dir();
            match parent.admit(&entry, &whole, litter) {
                Some(name) if is_folder => {
                    let folder = Self::new(entry.path(), name, parent);
                    if folder.is_package {
                        walk.skip_current_dir();
                    }
                    open.push(folder);
                }
                Some(name) => parent.add_file(entry.path(), name),
                None if is_folder => walk.skip_current_dir(),
                None => {}
            }
        }

        close(&mut open, 1);
        Ok(open.remove(0).sorted())
    }

    /// The folder at `path` with its settings, but with no file or subfolder yet.
    pub fn bare(path: &Path) -> Result<Self, Finding> {
        let mut folder = Self::new(path, settings::folder_name(path), &Self::above(path)?);

        match folder.findings.pop() {
            Some(unusable_settings) => Err(unusable_settings),
            None => Ok(folder),
        }
    }

    /// This folder as if all its files and subfolders had gone.
    pub fn without_entries(&self) -> Self {
        Self {
            path: self.path.clone(),
            name: self.name.clone(),
            settings: self.settings.clone(),
            ..Self::default()
        }
    }

    /// A folder that holds only the one file.
    pub fn around(file: &Path) -> Result<Self, Finding> {
        let name =
            file.file_name().unwrap_or_default().to_str().ok_or_else(|| unspellable(file))?;
        let mut folder = Self { is_package: false, ..Self::bare(parent_of(file))? };

        folder.add_file(file, name.to_owned());
        Ok(folder)
    }

    /// Adds a file, with what its name and the settings say of it.
    pub fn add_file(&mut self, path: &Path, name: String) {
        let is_ignored = self.settings.ignore_sheets.names(&name);
        let kind = match kind_of(path, &name) {
            Kind::Sheet | Kind::Contents if is_ignored => Kind::Other,
            kind => kind,
        };

        self.files.push(Entry {
            path: path.to_owned(),
            kind,
            withheld: by_name::judge(&name, &self.private_names, &self.settings),
            is_shown: self.settings.show.names(&name),
            name,
        });
    }

    /// Calls `visit` on every file in this folder and below it.
    pub fn visit_files(&mut self, visit: &mut impl FnMut(&mut Entry)) {
        self.files.iter_mut().for_each(&mut *visit);

        for inner in &mut self.folders {
            inner.visit_files(visit);
        }
    }

    /// What the folders above `path` hand down to it.
    fn above(path: &Path) -> Result<Self, Finding> {
        Ok(Self {
            settings: Settings::above(path)?,
            private_names: by_name::private_folders_above(path),
            ..Self::default()
        })
    }

    /// Takes files out, and the folders that this leaves empty.
    pub fn remove(&mut self, files: &HashSet<PathBuf>) {
        let before = self.files.len();
        self.files.retain(|file| !files.contains(&file.path));
        self.folders.iter_mut().for_each(|inner| inner.remove(files));
        self.is_picked_over |=
            self.files.len() < before || self.folders.iter().any(|inner| inner.is_picked_over);
        self.folders.retain(|inner| {
            !(inner.is_picked_over && inner.files.is_empty() && inner.folders.is_empty())
        });
    }

    /// This folder, and those below it that hold `path` or are `path`, the outermost first.
    pub fn way_to(&self, path: &Path) -> Vec<&Self> {
        let mut way = vec![self];

        for name in path.strip_prefix(&self.path).into_iter().flat_map(Path::iter) {
            let folders = &way[way.len() - 1].folders;
            let name = name.to_string_lossy();

            // A bag's payload has no folder of its own here, so a name may lead nowhere.
            if let Ok(index) = folders.binary_search_by(|inner| natural_order(&inner.name, &name)) {
                way.push(&folders[index]);
            }
        }

        way
    }

    /// The deepest folder here that holds `path` or is `path`.
    pub fn nearest_to(&self, path: &Path) -> &Self {
        self.way_to(path).pop().unwrap_or(self)
    }

    /// A folder called "Text" that holds scans is a part, as in a book with plates.
    pub fn role(&self) -> Option<Role> {
        Role::named(&self.name).filter(|role| {
            *role != Role::Text
                || !self
                    .all_files()
                    .any(|file| file.is_master() && Format::named(&file.path) != Some(Format::Pdf))
        })
    }

    /// This folder and all below it, each before its own.
    pub fn all_folders(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let next = stack.pop()?;
            stack.extend(next.folders.iter().rev());
            Some(next)
        })
    }

    pub fn all_files(&self) -> impl Iterator<Item = &Entry> {
        self.all_folders().flat_map(|folder| &folder.files)
    }

    fn new(path: &Path, name: String, parent: &Self) -> Self {
        let mut private_names = parent.private_names.clone();
        if by_name::is_private_folder(&name) {
            private_names.push(name.clone());
        }

        let folder = Self {
            path: path.to_owned(),
            name,
            private_names,
            broken_settings: parent.broken_settings.clone(),
            is_package: is_package(path),
            ..Self::default()
        };
        match parent.settings.within(path) {
            Ok(settings) => Self { settings, ..folder },
            Err(finding) => {
                Self { findings: vec![finding.clone()], broken_settings: Some(finding), ..folder }
            }
        }
    }

    /// The entry's name, unless it is no source.
    fn admit(
        &mut self,
        entry: &walkdir::DirEntry,
        root: &Path,
        litter: &mut Vec<PathBuf>,
    ) -> Option<String> {
        let (path, kind) = (entry.path(), entry.file_type());
        let problem = match entry.file_name().to_str() {
            None => unspellable(path),
            Some(name) if crate::litter::is_litter(name) => {
                litter.push(path.to_owned());
                return None;
            }
            Some(name)
                if settings::is_file_name(name)
                    || name == META_FOLDER
                    || self.settings.names(path) =>
            {
                return None;
            }
            Some(_) if kind.is_dir() && is_store(path) => return None,
            Some(_) if entry.depth() > MAX_DEPTH => Finding::error(
                Code::TooLarge,
                path,
                format!("Folders are nested over {MAX_DEPTH} deep."),
            )
            .with_fix("Move them higher up."),
            Some(_) if !kind.is_dir() && !kind.is_file() => Finding::warning(
                Code::NotPacked,
                path,
                "It is neither a file nor a folder, and is left out.",
            ),
            Some(name) => {
                if let Some(target) = entry
                    .path_is_symlink()
                    .then(|| path.canonicalize().ok())
                    .flatten()
                    .filter(|target| !target.starts_with(root))
                {
                    let message = format!(
                        "It is a link to {}, outside the source, and that is what is packed.",
                        target.display()
                    );
                    self.findings.push(
                        Finding::warning(Code::LinkOutside, path, message)
                            .with_fix("Remove the link if it does not belong."),
                    );
                }
                return Some(name.to_owned());
            }
        };
        self.findings.push(problem);
        None
    }

    /// A bag stands for its payload, with its tag files beside that.
    fn unbag(&mut self) {
        let is_bag = self.files.iter().any(|file| file.name == bag::DECLARATION.0);
        let Some(place) = self.folders.iter().position(|inner| is_bag && inner.name == "data")
        else {
            return;
        };
        let mut payload = self.folders.remove(place);
        let taken: HashSet<&String> = payload.files.iter().map(|file| &file.name).collect();
        for file in &mut self.files {
            file.kind = if file.kind == Kind::Sheet
                && file.path.extension().is_none_or(|end| end != "txt")
                || matches!(file.kind, Kind::Record | Kind::Xml)
            {
                file.kind
            } else {
                Kind::Other
            };
            file.name.insert_str(0, if taken.contains(&file.name) { "bag-" } else { "" });
        }
        self.files.append(&mut payload.files);
        self.folders.append(&mut payload.folders);
        self.findings.append(&mut payload.findings);
        self.settings = payload.settings.over(self.settings.clone());
        self.broken_settings = payload.broken_settings;
    }

    fn sorted(mut self) -> Self {
        self.unbag();
        self.files.sort_by(|a, b| natural_order(&a.name, &b.name));
        self.folders.sort_by(|a, b| natural_order(&a.name, &b.name));
        let mut seen = HashMap::new();
        for (name, path) in self
            .files
            .iter()
            .map(|file| (&file.name, &file.path))
            .chain(self.folders.iter().map(|folder| (&folder.name, &folder.path)))
        {
            if !name.is_ascii() && seen.insert(nfc(name), path).is_some() {
                let message = "Two names in the folder look alike, and differ only in how their accents are stored.";
                self.findings.push(
                    Finding::error(Code::NameCollision, path, message)
                        .with_fix("Rename or remove one of them."),
                );
            }
        }
        self
    }
}

impl Entry {
    pub fn is_master(&self) -> bool {
        matches!(self.kind, Kind::Picture | Kind::Recording)
    }
}

/// The folder that holds `path`, which is "." for a bare name.
pub fn parent_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Hands each folder deeper than `depth` to its parent.
fn close(open: &mut Vec<Folder>, depth: usize) {
    while open.len() > depth {
        if let (Some(done), Some(parent)) = (open.pop(), open.last_mut()) {
            parent.folders.push(done.sorted());
        }
    }
}

/// Whether the folder is a store of packages.
pub fn is_store(folder: &Path) -> bool {
    folder.join(META_FOLDER).is_dir()
}

/// Whether the folder is a package of Recto's.
pub fn is_package(folder: &Path) -> bool {
    std::fs::read_to_string(folder.join(BAG_INFO))
        .is_ok_and(|info| package::tag(&info, package::FORMAT_KEY).is_some())
}

fn kind_of(path: &Path, name: &str) -> Kind {
    let lower = name.to_lowercase();

    if RECORDS.contains(&lower.as_str()) {
        Kind::Record
    } else if lower == "mets.xml" {
        Kind::Mets
    } else if super::checksum_list::is_list(name) {
        Kind::Other
    } else if describe::is_contents(path) {
        Kind::Contents
    } else if Format::named(path).is_some() {
        Kind::Picture
    } else {
        kind_by_content(path)
    }
}

fn kind_by_content(path: &Path) -> Kind {
    let read = |length| {
        std::fs::File::open(path).and_then(|file| file.up_to(0, length)).unwrap_or_default()
    };
    let mut head = read(4096);
    // A comment may stand before the element that tells what XML is.
    if memchr::memmem::find(&head, b"<!--").is_some() {
        head = read(256 << 10);
    }
    if Format::of(&head[..head.len().min(Format::HEAD)], path).is_some() {
        Kind::Picture
    } else if Container::is_likely(&head, path) {
        Kind::Recording
    } else if mets::is_document(&head) {
        Kind::Mets
    } else if describe::is_record(path, &head) {
        Kind::Xml
    } else if describe::is_sheet(path, &head) {
        Kind::Sheet
    } else {
        Kind::Other
    }
}

fn unspellable(path: &Path) -> Finding {
    Finding::error(
        Code::NameNotUnicode,
        path,
        "The name is in an old encoding, so its letters cannot be known.",
    )
    .with_fix("Rename it.")
}
