//! The files of an object in its source: their order, and which are variants of one page or track.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::path::PathBuf;

use super::names::{self, Role};
use super::tree::{FileKind, Folder};
use crate::media::{Format, captions};
use crate::object::{WithheldBy, natural_order, nfc};

/// The characters that separate the words of a file's name.
pub const SEPARATORS: [char; 4] = ['.', '_', '-', ' '];

/// The last words of a recording's name that tell its role, as in `tape_master` and `tape_access`.
const ROLE_SUFFIXES: [(Role, &str); 2] = [
    (Role::Master, "master pm pres preservation archival"),
    (Role::Derivative, "access acc ac service sc web proxy stream streaming derivative"),
];

/// How many words the name of a captions file may have after that of its recording.
const MOST_CAPTION_SUFFIXES: usize = 4;

/// A file of an object, as it lies in the source.
#[derive(Clone, Debug)]
pub struct SourceFile {
    /// Where the file is on the disk. For a file that has `content`, it is only a name.
    pub path: PathBuf,
    /// The file's text, if it comes from a description and is on no disk.
    pub content: Option<String>,
    /// What the file holds.
    pub kind: FileKind,
    /// The path from the object's folder, with `/` between its names: `Act 1/tiff/p1.tif`.
    pub relative: String,
    /// The relative path without role folders or known extensions: `Act 1/p1`. The master, the
    /// variants and the page text of one page all have the same key.
    pub key: String,
    /// The use that its folders' names, or the last word of a recording's name, give the file.
    pub role: Role,
    /// What a description says that the file is for.
    pub purpose: Purpose,
    /// Why the file is kept and never served, if it is.
    pub withheld: Option<WithheldBy>,
    /// Whether staff have said to show the file, so that no guess withholds it.
    pub is_shown: bool,
}

/// What a description says that a file is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// No description says, so the file is used as whatever it turns out to be.
    Content,
    /// A description names the file, so it is offered as a download.
    Named,
    /// The file is the image that stands for the object.
    Preview,
    /// The file is a text of the object, such as a transcript.
    Text,
    /// The file is kept with the object, and is no page or track of it.
    Attachment,
}

impl SourceFile {
    /// Returns a file that is on no disk, and whose text comes from a description.
    pub fn from_text(name: &str, content: String, purpose: Purpose) -> Self {
        Self {
            path: name.into(),
            content: Some(content),
            kind: FileKind::Other,
            relative: name.to_owned(),
            key: name.to_owned(),
            role: Role::Neutral,
            purpose,
            withheld: None,
            is_shown: false,
        }
    }

    /// Notes that staff want the file shown. That outranks its name, but no mark and no setting.
    pub fn show(&mut self) {
        self.is_shown = true;
        self.withheld.take_if(|reason| *reason == WithheldBy::Name);
    }

    /// Whether the file could be a master: an image, a PDF or a recording.
    pub fn is_master(&self) -> bool {
        matches!(self.kind, FileKind::Image | FileKind::Recording)
    }

    /// Whether the file's name is that of a PDF.
    pub fn is_pdf(&self) -> bool {
        Format::from_extension(&self.path) == Some(Format::Pdf)
    }

    /// Whether the file can be a page or a track. An image in a folder of thumbnails or of page
    /// text cannot.
    pub fn can_be_page_or_track(&self) -> bool {
        self.is_master() && self.role < Role::Thumbnail
    }
}

/// Returns the files in `folder`, and in the subfolders that `is_wanted` picks, in page order.
///
/// Page order is the natural order of the keys, with a folder's files before those of its
/// subfolders. Files that share a key are next to each other.
pub fn in_page_order(folder: &Folder, is_wanted: &dyn Fn(&Folder) -> bool) -> Vec<SourceFile> {
    let top = FolderContext { relative_prefix: "", key_prefix: "", role: Role::Neutral };
    let mut files = Vec::new();

    collect_files(folder, is_wanted, top, &mut files);
    join_recording_variants(&mut files);
    files.sort_by(page_order);
    files
}

/// Groups the indexes of `files` by key, so that each group has the files of one page or track.
pub fn by_key(files: &[SourceFile]) -> HashMap<&str, Vec<usize>> {
    let mut groups: HashMap<&str, Vec<usize>> = HashMap::new();

    for (index, file) in files.iter().enumerate() {
        groups.entry(&file.key).or_default().push(index);
    }
    groups
}

/// Gives the variants and the captions of a recording the key of its master.
///
/// `tape_access.mp3` gets the key of `tape_master.wav`, and `film.it.vtt` that of `film.mp4`.
pub fn join_recording_variants(files: &mut [SourceFile]) {
    let masters = MasterKeys::new(files);
    if masters.by_stem.is_empty() {
        return;
    }

    for file in files {
        let master_key = if file.kind == FileKind::Recording {
            let Some((stem, Role::Derivative)) = split_role_suffix(&file.key) else { continue };
            let master_key = masters.get(&stem);

            // An access copy with nothing better beside it is itself the master.
            if master_key != Some(&file.key) {
                file.role = file.role.max(Role::Derivative);
            }
            master_key
        } else if captions::has_captions_extension(&file.path) {
            masters.for_captions(&file.key)
        } else {
            continue;
        };

        if let Some(key) = master_key {
            // Captions may be named after the access copy, which in turn leads to the master.
            let better_key = split_role_suffix(key).and_then(|(stem, _)| masters.get(&stem));
            file.key.clone_from(better_key.unwrap_or(key));
        }
    }
}

/// What the folders between an object's folder and a file give that file.
#[derive(Clone, Copy)]
struct FolderContext<'a> {
    /// The start of [`SourceFile::relative`]: all the folders' names, each with a `/` after it.
    relative_prefix: &'a str,
    /// The start of [`SourceFile::key`], which leaves out the role folders.
    key_prefix: &'a str,
    /// The role that the folders' names give.
    role: Role,
}

/// The best recording for each name that a variant or a captions file may go by.
struct MasterKeys {
    /// The role and the key of the best recording, by a lower-case key with or without its role
    /// suffix.
    by_stem: HashMap<String, (Role, String)>,
}

impl MasterKeys {
    /// Indexes the recordings among `files`. The best has the first role, and then the first key.
    fn new(files: &[SourceFile]) -> Self {
        let mut by_stem: HashMap<String, (Role, String)> = HashMap::new();

        for file in files.iter().filter(|file| file.kind == FileKind::Recording) {
            let whole_key = (file.key.to_lowercase(), Role::Neutral);

            for (stem, role) in split_role_suffix(&file.key).into_iter().chain([whole_key]) {
                let candidate = (role, file.key.clone());
                let best = by_stem.entry(stem).or_insert_with(|| candidate.clone());
                if candidate < *best {
                    *best = candidate;
                }
            }
        }

        Self { by_stem }
    }

    /// Returns the key of the best recording that goes by the lower-case `stem`.
    fn get(&self, stem: &str) -> Option<&String> {
        self.by_stem.get(stem).map(|(_, key)| key)
    }

    /// Returns the key of the recording that captions are named after, dropping words from the end
    /// of their key until one fits.
    fn for_captions(&self, captions_key: &str) -> Option<&String> {
        let lower_key = captions_key.to_lowercase();
        let stems =
            std::iter::successors(Some(&*lower_key), |stem| Some(stem.rsplit_once(SEPARATORS)?.0));

        stems.take(1 + MOST_CAPTION_SUFFIXES).find_map(|stem| self.get(stem))
    }
}

/// Adds the files of `folder` and of its wanted subfolders to `files`.
fn collect_files(
    folder: &Folder,
    is_wanted: &dyn Fn(&Folder) -> bool,
    context: FolderContext<'_>,
    files: &mut Vec<SourceFile>,
) {
    files.extend(folder.files.iter().map(|file| SourceFile {
        path: file.path.clone(),
        kind: file.kind,
        relative: format!("{}{}", context.relative_prefix, file.name),
        key: format!("{}{}", context.key_prefix, nfc(names::stem(&file.name))),
        role: context.role,
        content: None,
        purpose: Purpose::Content,
        withheld: file.withheld,
        is_shown: file.is_shown,
    }));

    for inner in folder.folders.iter().filter(|inner| is_wanted(inner)) {
        let relative_prefix = &format!("{}{}/", context.relative_prefix, inner.name);

        if let Some(inner_role) = inner.role() {
            // In `access/tiff`, the outer folder tells the use and the inner only the format.
            let role = if context.role == Role::Neutral {
                inner_role
            } else {
                context.role.max(inner_role)
            };
            collect_files(
                inner,
                is_wanted,
                FolderContext { relative_prefix, role, ..context },
                files,
            );
        } else {
            let key_prefix = &format!("{}{}/", context.key_prefix, nfc(&inner.name));
            collect_files(
                inner,
                is_wanted,
                FolderContext { relative_prefix, key_prefix, ..context },
                files,
            );
        }
    }
}

/// Compares two files by their keys, name by name, and then by their relative paths.
fn page_order(a: &SourceFile, b: &SourceFile) -> Ordering {
    let folder_count_a = a.key.matches('/').count();
    let folder_count_b = b.key.matches('/').count();

    for (depth, (name_a, name_b)) in a.key.split('/').zip(b.key.split('/')).enumerate() {
        let is_folder_a = depth < folder_count_a;
        let is_folder_b = depth < folder_count_b;

        let order = is_folder_a.cmp(&is_folder_b).then_with(|| natural_order(name_a, name_b));
        if order.is_ne() {
            return order;
        }
    }

    a.relative.cmp(&b.relative)
}

/// Splits a key such as `Tape_access` into its lower-case stem, `tape`, and the role that its last
/// word tells. Returns None if that word tells none.
fn split_role_suffix(key: &str) -> Option<(String, Role)> {
    let (stem, last_word) = key.rsplit_once(SEPARATORS)?;
    let (role, _) = ROLE_SUFFIXES
        .iter()
        .find(|(_, words)| words.split(' ').any(|word| word.eq_ignore_ascii_case(last_word)))?;

    Some((stem.to_lowercase(), *role))
}
