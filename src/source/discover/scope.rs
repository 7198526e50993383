//! Works out from which folder each source must be read, and what in that tree was asked for.
//!
//! A source that a sheet two folders up describes is read from there. The folders on the way down
//! to the source are *passages*: their descriptions count, but their other objects are not packed.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use super::above::{self, Relevance};
use super::{Finder, descriptions};
use crate::finding::{Code, Finding};
use crate::package::bag;
use crate::settings::folder_name;
use crate::source::tree::{self, FileKind, Folder};

/// One tree to read, and what in it was asked for. Every path here starts with `top`.
#[derive(Default)]
pub struct Scope {
    /// The highest folder that has something to say about the sources, or else the source itself.
    pub top: PathBuf,
    /// Whether `top` is a master, with nothing around it that describes it.
    pub is_lone_file: bool,
    /// The folders and the masters that were named as sources.
    sources: HashSet<PathBuf>,
    /// The sheets that were named as sources, by the folders that they describe.
    sheets: HashMap<PathBuf, Vec<PathBuf>>,
    /// The folders on the way down to the sources and to the named sheets.
    passages: HashSet<PathBuf>,
    /// The passages that a record, or a `layout` setting, makes one object.
    objects: HashSet<PathBuf>,
    /// The passages that the folder rule may make one object.
    possible_objects: HashSet<PathBuf>,
    /// The sheets in passages that are about something else.
    unrelated: HashSet<PathBuf>,
}

/// A source as the command line names it.
pub struct Source {
    /// The folder or the master, as it was typed. For a sheet, it is the folder that it describes.
    pub typed: PathBuf,
    /// The path of that folder or master from the root of the disk, with no link followed.
    pub path: PathBuf,
    /// The sheet or the file of records that was named, as a path from that folder.
    sheet: Option<PathBuf>,
}

/// Groups the sources by the trees that they lie in, in the order in which they were given.
///
/// A source that cannot be used becomes a finding.
pub(super) fn of_sources(paths: &[PathBuf], finder: &mut Finder<'_>) -> Vec<Scope> {
    let mut sources = Vec::new();
    for path in paths {
        match Source::new(path) {
            Ok(source) => sources.push(source),
            Err(finding) => finder.found.findings.push(finding),
        }
    }

    let mut folders_above = examine_folders_above(&sources, finder);
    follow_links(&mut sources, &mut folders_above, finder);

    let mut scopes: Vec<Scope> = Vec::new();
    let mut index_by_top = HashMap::new();
    for source in &sources {
        let top = source.top(&folders_above);
        let index = *index_by_top.entry(top.clone()).or_insert(scopes.len());

        if index == scopes.len() {
            let spelling =
                if top == source.path { source.typed.clone() } else { source.spell(&top) };
            scopes.push(Scope { top: spelling, ..Scope::default() });
        }
        scopes[index].add(source, &top, &folders_above);
    }

    scopes
}

/// Moves each source that is reached through a link to the link's target, if a folder above the
/// target describes it and none above the link does.
fn follow_links(
    sources: &mut [Source],
    folders_above: &mut HashMap<PathBuf, Relevance>,
    finder: &mut Finder<'_>,
) {
    let mut linked_sources = Vec::new();
    let mut targets = Vec::new();

    for source in sources {
        let target = source.typed.canonicalize().unwrap_or_default();

        if source.top(folders_above) == source.path && target != source.path && source.has_link() {
            targets.push(Source { path: target, typed: source.typed.clone(), sheet: None });
            linked_sources.push(source);
        }
    }

    folders_above.extend(examine_folders_above(&targets, finder));
    for (source, target) in linked_sources.into_iter().zip(targets) {
        if target.top(folders_above) != target.path {
            source.path = target.path;
        }
    }
}

/// Examines each folder above the sources once, and returns what it means for them, by its path.
fn examine_folders_above(
    sources: &[Source],
    finder: &mut Finder<'_>,
) -> HashMap<PathBuf, Relevance> {
    let mut sources_by_folder: BTreeMap<&Path, Vec<&Source>> = BTreeMap::new();
    for source in sources {
        for folder in source.folders_above() {
            sources_by_folder.entry(folder).or_default().push(source);
        }
    }

    let mut folders_above = HashMap::new();
    for (folder, sources_below) in sources_by_folder {
        folders_above.insert(folder.to_owned(), above::examine(folder, &sources_below, finder));
    }
    folders_above
}

impl Source {
    /// Interprets a path that was given as a source. It is an error if it lies in a recycle bin.
    fn new(typed: &Path) -> Result<Self, Finding> {
        let (named, sheet) = split_off_sheet(typed)?;
        let path = absolute(&named).map_err(|error| Finding::unreadable(typed, &error))?;

        if let Some(bin) =
            path.ancestors().map(folder_name).find(|name| crate::litter::is_recycle_bin(name))
        {
            let message =
                format!("It lies in \"{bin}\", where deleted files and old versions are kept.");
            return Err(Finding::error(Code::NoObjects, typed, message)
                .with_fix("Restore it to an ordinary folder first."));
        }

        Ok(Self { typed: named, path, sheet })
    }

    /// Returns the folders whose descriptions could reach the source, the nearest first.
    ///
    /// No description reaches into a package, a store or a folder of litter.
    fn folders_above(&self) -> Vec<&Path> {
        let mut folders = Vec::new();

        for (inner, outer) in self.path.ancestors().zip(self.path.ancestors().skip(1)) {
            let is_sealed = tree::is_package(inner) || tree::is_store(inner);
            if is_sealed || crate::litter::is_litter(&folder_name(inner)) {
                break;
            }
            folders.push(outer);
        }

        folders
    }

    /// Returns the highest folder that has something to say about the source, or else the source
    /// itself.
    fn top(&self, folders_above: &HashMap<PathBuf, Relevance>) -> PathBuf {
        let concerns = |folder: &&Path| {
            folders_above.get(*folder).is_some_and(|relevance| relevance.concerns_sources)
        };
        let Some(top) = self.folders_above().into_iter().rfind(concerns) else {
            return self.path.clone();
        };

        // A bag stands for its payload.
        match top.parent() {
            Some(bag) if is_payload(top) => bag.to_owned(),
            _ => top.to_owned(),
        }
    }

    /// Whether the way to the source leads through a link.
    fn has_link(&self) -> bool {
        self.path.ancestors().any(Path::is_symlink)
    }

    /// Returns the path of a folder above the source as its user would write it: from the working
    /// folder, if the source was named from there.
    pub fn spell(&self, folder: &Path) -> PathBuf {
        let working_folder =
            if self.typed.is_relative() { std::env::current_dir().ok() } else { None };

        for (steps_up, start) in working_folder.iter().flat_map(|path| path.ancestors()).enumerate()
        {
            if let Ok(way_down) = folder.strip_prefix(start) {
                let way_up = std::iter::repeat_n(Component::ParentDir, steps_up);
                let path: PathBuf = way_up.chain(way_down.components()).collect();

                return if path.as_os_str().is_empty() { ".".into() } else { path };
            }
        }

        folder.to_owned()
    }
}

/// Returns the folder or the master that a source stands for.
///
/// A sheet or a record stands for the folder that it describes. Its path from that folder is then
/// the second value.
fn split_off_sheet(typed: &Path) -> Result<(PathBuf, Option<PathBuf>), Finding> {
    if !typed.is_file() {
        return Ok((typed.to_owned(), None));
    }

    let Folder { path: folder, files, .. } = Folder::around(typed)?;
    let name = Path::new(&files[0].name);

    Ok(match files[0].kind {
        FileKind::Image | FileKind::Recording => (typed.to_owned(), None),
        FileKind::Mets | FileKind::Contents => (folder, None),
        _ if descriptions::is_sheet_folder(&folder_name(&folder)) => {
            let outer = if folder.file_name().is_some() {
                tree::parent_of(&folder).to_owned()
            } else {
                folder.join("..")
            };
            (outer, Some(Path::new(&folder_name(&folder)).join(name)))
        }
        _ => (folder, Some(name.to_owned())),
    })
}

/// Returns the path from the root of the disk. Links are followed only before a `..`, whose meaning
/// depends on them.
fn absolute(path: &Path) -> std::io::Result<PathBuf> {
    let mut absolute_path = PathBuf::new();

    for step in std::path::absolute(path)?.components() {
        absolute_path.push(step);

        if step == Component::ParentDir {
            absolute_path = absolute_path.canonicalize()?;
        }
    }

    Ok(absolute_path)
}

/// Whether a folder is the `data` folder of a bag.
fn is_payload(folder: &Path) -> bool {
    folder.ends_with("data") && folder.with_file_name(bag::DECLARATION.0).is_file()
}

impl Scope {
    /// Adds a source, and the passages to it. `absolute_top` is this scope's top from the root of
    /// the disk.
    fn add(
        &mut self,
        source: &Source,
        absolute_top: &Path,
        folders_above: &HashMap<PathBuf, Relevance>,
    ) {
        // The scope's paths start with its top as the user would write that.
        let spelled_top = self.top.clone();
        let spell = |path: &Path| match path.strip_prefix(absolute_top) {
            Ok(below) if !below.as_os_str().is_empty() => spelled_top.join(below),
            _ => spelled_top.clone(),
        };

        // In the tree, a bag stands for its payload.
        let is_in_bag = source.path != absolute_top && is_payload(&source.path);
        let source_path = if is_in_bag { tree::parent_of(&source.path) } else { &source.path };

        if let Some(sheet) = &source.sheet {
            self.sheets
                .entry(spell(source_path))
                .or_default()
                .push(spell(&source.path).join(sheet));
            self.passages.insert(spell(source_path));
        } else {
            self.sources.insert(spell(source_path));
        }
        if source.path == absolute_top && absolute_top.is_file() {
            self.is_lone_file = true;
            self.passages.insert(tree::parent_of(&spelled_top).to_owned());
        }

        for folder in
            source_path.ancestors().skip(1).take_while(|folder| folder.starts_with(absolute_top))
        {
            let is_new_passage = self.passages.insert(spell(folder));
            let Some(relevance) = folders_above.get(folder) else { continue };

            let folder_in_tree = if is_payload(folder) { tree::parent_of(folder) } else { folder };
            if relevance.is_object {
                self.objects.insert(spell(folder_in_tree));
            }
            if relevance.may_be_object {
                self.possible_objects.insert(spell(folder_in_tree));
            }
            if is_new_passage {
                self.unrelated
                    .extend(relevance.unrelated.iter().map(|sheet| spell(&folder.join(sheet))));
            }
        }
    }

    /// Whether a file or a folder was asked for, or lies in a folder that was.
    pub fn contains(&self, path: &Path) -> bool {
        path.ancestors().any(|folder| self.sources.contains(folder))
    }

    /// Whether a folder or a master was itself named as a source.
    pub fn is_source(&self, path: &Path) -> bool {
        self.sources.contains(path)
    }

    /// Whether findings about a path are wanted: it is in a source, or below a sheet that is one.
    pub fn reports_on(&self, path: &Path) -> bool {
        self.contains(path) || path.ancestors().any(|folder| self.sheets.contains_key(folder))
    }

    /// Whether a folder was not asked for itself, but lies on the way to something that was.
    pub fn passes_through(&self, folder: &Path) -> bool {
        self.passages.contains(folder) && !self.contains(folder)
    }

    /// Returns the sheets of a folder that were named as sources. There are none if all of the
    /// folder was asked for too.
    pub fn sheets_in(&self, folder: &Path) -> &[PathBuf] {
        match self.sheets.get(folder) {
            Some(sheets) if !self.contains(folder) => sheets,
            _ => &[],
        }
    }

    /// Whether a file was named as a source, to stand for what it describes.
    pub fn is_named_sheet(&self, file: &Path) -> bool {
        file.parent()
            .into_iter()
            .flat_map(Path::ancestors)
            .any(|folder| self.sheets_in(folder).iter().any(|sheet| sheet == file))
    }

    /// Whether a record or a setting makes a passage one object.
    pub fn is_object(&self, folder: &Path) -> bool {
        self.objects.contains(folder)
    }

    /// Whether a passage may be taken for one object. The desktop and the like may not.
    pub fn may_be_object(&self, folder: &Path) -> bool {
        self.possible_objects.contains(folder)
    }

    /// Whether a sheet in a passage is about something else, and so is not to be read.
    pub fn is_unrelated(&self, sheet: &Path) -> bool {
        self.unrelated.contains(sheet) && !self.contains(sheet)
    }

    /// Returns the folders and the masters that were asked for in `folder` and below it.
    pub fn sources_in<'a>(&'a self, folder: &'a Path) -> impl Iterator<Item = &'a PathBuf> {
        self.sources.iter().filter(move |source| source.starts_with(folder))
    }
}
