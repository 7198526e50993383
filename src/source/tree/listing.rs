//! Lists a folder and all below it from the disk, to make a tree of [`Folder`]s.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::{FileKind, Folder, TreeFile, is_package, is_store, kind, parent_of};
use crate::cancel::Cancelled;
use crate::finding::{Code, Finding};
use crate::litter::is_litter;
use crate::object::{natural_order, nfc};
use crate::package::bag;
use crate::settings::{self, Settings};
use crate::source::watcher::Watcher;
use crate::source::withhold::by_name;
use crate::store::META_FOLDER;

/// How many levels of folders below a source are read.
const MAX_DEPTH: usize = 64;

/// Why a folder was not listed.
#[derive(Debug)]
pub enum ListingError {
    /// The folder, or the settings above it, cannot be read.
    Unreadable(Finding),
    /// The caller asked to stop.
    Cancelled,
}

impl From<Finding> for ListingError {
    fn from(finding: Finding) -> Self {
        Self::Unreadable(finding)
    }
}

impl From<Cancelled> for ListingError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl Folder {
    /// Lists the folder at `root` and all below it, following links.
    ///
    /// Each file and folder for which `is_wanted` is false is left out. So is litter, such as
    /// `Thumbs.db`, whose paths are added to `litter`. What goes wrong below `root` is no error
    /// here: it becomes a finding of the folder in which it happened.
    pub fn read(
        root: &Path,
        is_wanted: &dyn Fn(&Path) -> bool,
        litter: &mut Vec<PathBuf>,
        watcher: Watcher<'_>,
    ) -> Result<Self, ListingError> {
        watcher.cancel.check()?;

        let canonical_root =
            root.canonicalize().map_err(|error| Finding::unreadable(root, &error))?;
        let top = Self::new(root, settings::folder_name(root), &Self::above(root)?);
        if top.is_package {
            return Ok(top);
        }
        (watcher.on_folder)(root);

        // The folders from the root down to the one that is being listed.
        let mut open_folders = vec![top];
        let mut walk = WalkDir::new(root)
            .min_depth(1)
            .follow_links(true)
            .into_iter()
            .filter_entry(|entry| is_wanted(entry.path()));

        while let Some(entry) = walk.next() {
            watcher.cancel.check()?;

            let depth = entry.as_ref().map_or_else(walkdir::Error::depth, DirEntry::depth);
            close_folders(&mut open_folders, depth.max(1));
            let Some(parent) = open_folders.last_mut() else { break };

            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    parent.findings.push(unreadable_entry(&error, &parent.path));
                    continue;
                }
            };

            let is_folder = entry.file_type().is_dir();
            match parent.admit(&entry, &canonical_root, litter) {
                Some(name) if is_folder => {
                    let folder = Self::new(entry.path(), name, parent);
                    if folder.is_package {
                        walk.skip_current_dir();
                    } else {
                        (watcher.on_folder)(entry.path());
                    }
                    open_folders.push(folder);
                }
                Some(name) => parent.add_file(entry.path(), name),
                None if is_folder => walk.skip_current_dir(),
                None => {}
            }
        }

        close_folders(&mut open_folders, 1);
        Ok(open_folders.remove(0).finish())
    }

    /// Returns the folder at `path` with its settings, but with no file or subfolder yet.
    pub fn read_without_entries(path: &Path) -> Result<Self, Finding> {
        let mut folder = Self::new(path, settings::folder_name(path), &Self::above(path)?);

        match folder.findings.pop() {
            Some(unusable_settings) => Err(unusable_settings),
            None => Ok(folder),
        }
    }

    /// Returns the folder in which `file` lies, as if that were the only file in it.
    pub fn around(file: &Path) -> Result<Self, Finding> {
        let name = file.file_name().unwrap_or_default();
        let name = name.to_str().ok_or_else(|| name_not_unicode(file))?;

        let mut folder = Self { is_package: false, ..Self::read_without_entries(parent_of(file))? };
        folder.add_file(file, name.to_owned());
        Ok(folder)
    }

    /// Adds a file to this folder, with its kind and with whether its name or the settings withhold
    /// it.
    pub fn add_file(&mut self, path: &Path, name: String) {
        let is_ignored = self.settings.ignore_sheets.matches(&name);
        let kind = match kind::detect(path, &name) {
            FileKind::Sheet | FileKind::Contents if is_ignored => FileKind::Other,
            kind => kind,
        };

        self.files.push(TreeFile {
            path: path.to_owned(),
            kind,
            withheld: by_name::reason_to_withhold(&name, &self.private_names, &self.settings),
            is_shown: self.settings.show.matches(&name),
            name,
        });
    }

    /// Returns a stand-in for the parent of `path`, with only what the folders above hand down.
    fn above(path: &Path) -> Result<Self, Finding> {
        Ok(Self {
            settings: Settings::above(path)?,
            private_names: by_name::private_folders_above(path),
            ..Self::default()
        })
    }

    /// Returns an empty folder that has what `parent` hands down, and its own `recto.toml`.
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

    /// Returns the name of an entry of this folder if it belongs in the tree, or None to leave it
    /// out.
    ///
    /// Litter and Recto's own files are left out silently, and anything else with a finding.
    fn admit(
        &mut self,
        entry: &DirEntry,
        canonical_root: &Path,
        litter: &mut Vec<PathBuf>,
    ) -> Option<String> {
        let path = entry.path();
        let file_type = entry.file_type();

        let Some(name) = entry.file_name().to_str() else {
            self.findings.push(name_not_unicode(path));
            return None;
        };
        if is_litter(name) {
            litter.push(path.to_owned());
            return None;
        }

        let belongs_to_recto = settings::is_file_name(name)
            || name == META_FOLDER
            || self.settings.refers_to(path)
            || (file_type.is_dir() && is_store(path));
        if belongs_to_recto {
            return None;
        }

        if entry.depth() > MAX_DEPTH {
            let message = format!("Folders are nested over {MAX_DEPTH} deep.");
            let finding = Finding::error(Code::TooLarge, path, message);
            self.findings.push(finding.with_fix("Move them higher up."));
            return None;
        }
        if !file_type.is_dir() && !file_type.is_file() {
            let message = "It is neither a file nor a folder, and is left out.";
            self.findings.push(Finding::warning(Code::NotPacked, path, message));
            return None;
        }

        if entry.path_is_symlink()
            && let Ok(target) = path.canonicalize()
            && !target.starts_with(canonical_root)
        {
            self.findings.push(link_outside(path, &target));
        }
        Some(name.to_owned())
    }

    /// Completes a folder whose entries have all been listed: unwraps a bag, and sorts the entries.
    fn finish(mut self) -> Self {
        self.unwrap_bag();
        self.files.sort_by(|a, b| natural_order(&a.name, &b.name));
        self.folders.sort_by(|a, b| natural_order(&a.name, &b.name));
        self.report_name_collisions();
        self
    }

    /// If this folder is a bag, moves the entries of its `data` folder up beside its tag files.
    ///
    /// A tag file that has the name of a payload file gets `bag-` before its name.
    fn unwrap_bag(&mut self) {
        let is_bag = self.files.iter().any(|file| file.name == bag::DECLARATION.0);
        if !is_bag {
            return;
        }
        let Some(index) = self.folders.iter().position(|inner| inner.name == "data") else {
            return;
        };
        let mut payload = self.folders.remove(index);

        let payload_names: HashSet<&String> = payload.files.iter().map(|file| &file.name).collect();
        for tag_file in &mut self.files {
            if !may_describe_payload(tag_file) {
                tag_file.kind = FileKind::Other;
            }
            if payload_names.contains(&tag_file.name) {
                tag_file.name.insert_str(0, "bag-");
            }
        }

        self.files.append(&mut payload.files);
        self.folders.append(&mut payload.folders);
        self.findings.append(&mut payload.findings);
        self.settings = payload.settings.over(self.settings.clone());
        self.broken_settings = payload.broken_settings;
    }

    /// Adds an error for each name that equals an earlier one once both are in Unicode's NFC form.
    fn report_name_collisions(&mut self) {
        let files = self.files.iter().map(|file| (&file.name, &file.path));
        let folders = self.folders.iter().map(|folder| (&folder.name, &folder.path));
        let mut seen = HashSet::new();

        for (name, path) in files.chain(folders).filter(|(name, _)| !name.is_ascii()) {
            let is_new = seen.insert(nfc(name));
            if !is_new {
                let message = "Two names in the folder look alike, and differ only in how their accents \
                     are stored.";
                let finding = Finding::error(Code::NameCollision, path, message);
                self.findings.push(finding.with_fix("Rename or remove one of them."));
            }
        }
    }
}

/// Finishes the innermost open folders and hands each to its parent, until `depth` are left open.
fn close_folders(open_folders: &mut Vec<Folder>, depth: usize) {
    while open_folders.len() > depth {
        let Some(listed) = open_folders.pop() else { break };

        if let Some(parent) = open_folders.last_mut() {
            parent.folders.push(listed.finish());
        }
    }
}

/// Whether a bag's tag file is a record or a sheet. BagIt's own `.txt` files are never sheets.
fn may_describe_payload(tag_file: &TreeFile) -> bool {
    match tag_file.kind {
        FileKind::Sheet => tag_file.path.extension().is_none_or(|extension| extension != "txt"),
        FileKind::Record | FileKind::Xml => true,
        _ => false,
    }
}

/// Returns the error for an entry of the folder at `parent` that cannot be listed.
fn unreadable_entry(error: &walkdir::Error, parent: &Path) -> Finding {
    let cause = match error.io_error() {
        Some(io_error) => io_error.to_string(),
        None => "it is a link that leads in a circle".to_owned(),
    };

    Finding::unreadable(error.path().unwrap_or(parent), &cause)
}

/// Returns the warning for a link whose target lies outside the source.
fn link_outside(link: &Path, target: &Path) -> Finding {
    let message = format!(
        "It is a link to {}, outside the source, and that is what is packed.",
        target.display()
    );

    Finding::warning(Code::LinkOutside, link, message)
        .with_fix("Remove the link if it does not belong.")
}

/// Returns the error for a file or a folder whose name is not valid Unicode.
fn name_not_unicode(path: &Path) -> Finding {
    let message = "The name is in an old encoding, so its letters cannot be known.";

    Finding::error(Code::NameNotUnicode, path, message).with_fix("Rename it.")
}
