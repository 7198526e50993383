//! Drafts: objects as their folders or rows describe them, before any master has been opened.
//!
//! A draft is made in two stages, and each has a type:
//!
//! 1. A [`RawDraft`] collects what a folder, a row or a METS document says. Any of it may be missing.
//! 2. `defaults::complete` adds the settings and makes a [`Draft`], which has a name, a title and an
//!    access level for certain. Only a `Draft` can be planned.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::checksums::ExpectedChecksum;
use super::files::SourceFile;
use super::struct_map::StructMap;
use crate::describe::profile::Profile;
use crate::describe::{Contents, mods};
use crate::finding::{Finding, Location};
use crate::object::{Access, Collection, Element, Providers, WithheldBy};
use crate::settings::Patterns;

/// Something in the sources that will become one object.
#[derive(Debug)]
pub enum Candidate {
    /// Files and their description.
    Source(Box<Draft>),
    /// A package of Recto's, whose METS document says all the rest.
    Package(PackageSource),
}

/// A package of Recto's that was given as a source.
#[derive(Debug)]
pub struct PackageSource {
    /// The name of its folder.
    pub name: String,
    /// Where the package's folder is.
    pub path: PathBuf,
}

/// An object whose description is complete, and which is ready to be planned.
#[derive(Debug)]
pub struct Draft {
    /// The text that the object's id is made from, with any `id_prefix`.
    pub name: String,
    /// The id that the object has in the store that its row was exported from.
    pub stated_id: Option<String>,
    /// The folder or file that the object is.
    pub source: PathBuf,
    /// Whether `source` is a folder.
    pub is_whole_folder: bool,
    /// Its record has a title, if only a stand-in.
    pub description: DraftDescription,
    /// Whether a row or a supplied record describes the object.
    pub is_described: bool,
    /// Its files, and how they are arranged.
    pub content: DraftContent,
    /// The contents sheets, each with its index in [`DraftContent::files`].
    pub contents_sheets: Vec<(usize, Contents)>,
    /// Who may see it.
    pub access: Access,
    /// The names that its rows withhold and that no file here has, in comparable form.
    pub withheld_names: Vec<(String, WithheldBy)>,
    /// The `withhold` setting of its folder.
    pub withhold: Patterns,
    /// The institutions that a hub credits.
    pub providers: Providers,
    /// What discovery has to say about it.
    pub findings: Vec<Finding>,
}

/// What has been collected for an object so far, before its settings have been applied.
#[derive(Debug, Default)]
pub struct RawDraft {
    /// The folder or file that the object is.
    pub source: PathBuf,
    /// The name of that folder or file, which is the title for want of any other.
    pub title: String,
    /// The identifier that the object's row gives it.
    pub identifier: Option<String>,
    /// The id that the object has in the store that its row was exported from.
    pub stated_id: Option<String>,
    /// What has been said about it so far.
    pub description: DraftDescription,
    /// Its files, and how they are arranged.
    pub content: DraftContent,
    /// The limits that folders and sheets in or around the object ask for. Its own description
    /// cannot loosen them.
    pub least_access: Access,
    /// The names that its rows withhold and that no file here has, in comparable form.
    pub withheld_names: Vec<(String, WithheldBy)>,
    /// The descriptions among its files that have been read already.
    pub descriptions_read: HashSet<PathBuf>,
    /// What discovery has to say about it so far.
    pub findings: Vec<Finding>,
}

/// What is said about an object.
#[derive(Debug, Default)]
pub struct DraftDescription {
    /// Where the object's row is, if it has one.
    pub row: Option<Location>,
    /// The profile that its row or record was read by.
    pub profile: Option<Arc<Profile>>,
    /// The public MODS record.
    pub record: Element,
    /// The values that are for staff only.
    pub staff_record: Option<Element>,
    /// The collections that it is in, from the outermost.
    pub collections: Vec<Collection>,
}

/// The files of an object, and how they are arranged.
#[derive(Debug, Default)]
pub struct DraftContent {
    /// All its files, in page order.
    pub files: Vec<SourceFile>,
    /// The index of the file that the description picks to stand for the object.
    pub preview: Option<usize>,
    /// The checksums that came with the files, by each file's path.
    pub expected_checksums: HashMap<PathBuf, Vec<ExpectedChecksum>>,
    /// The parts that subfolders and rows give.
    pub parts: Vec<DraftPart>,
    /// The pages and parts that another system's METS document gives.
    pub struct_map: Option<StructMap>,
}

/// A part of an object as a subfolder or a row gives it. It has files, but no pages or times yet.
#[derive(Debug, Default)]
pub struct DraftPart {
    /// What the part is called in the source. Its ID is made from this.
    pub name: String,
    /// The title that readers see, unless its record has one.
    pub title: String,
    /// The part's own description, if it has one.
    pub record: Option<Element>,
    /// The part's own files, as indexes into [`DraftContent::files`].
    pub files: Vec<usize>,
    /// The parts directly below it.
    pub parts: Vec<DraftPart>,
    /// Whether its row is marked, as with `Hide` = yes.
    pub is_withheld: bool,
}

impl Candidate {
    /// The text that the object's id is made from.
    pub fn name(&self) -> &str {
        match self {
            Self::Source(draft) => &draft.name,
            Self::Package(package) => &package.name,
        }
    }

    /// The folder or file that the object is.
    pub fn path(&self) -> &Path {
        match self {
            Self::Source(draft) => &draft.source,
            Self::Package(package) => &package.path,
        }
    }

    /// The draft, unless this is a package.
    pub fn draft(&self) -> Option<&Draft> {
        match self {
            Self::Source(draft) => Some(draft),
            Self::Package(_) => None,
        }
    }

    /// The draft for changing, unless this is a package.
    pub fn draft_mut(&mut self) -> Option<&mut Draft> {
        match self {
            Self::Source(draft) => Some(draft),
            Self::Package(_) => None,
        }
    }
}

impl From<Draft> for Candidate {
    fn from(draft: Draft) -> Self {
        Self::Source(Box::new(draft))
    }
}

impl RawDraft {
    /// The place for a finding about the whole object: its row, or else its source.
    pub fn location(&self) -> Location {
        self.description.row.clone().unwrap_or_else(|| self.source.as_path().into())
    }
}

impl DraftDescription {
    /// Adds staff-only values: those of the part with the given name, or else the object's own.
    pub fn keep_for_staff(&mut self, values: Element, part_name: Option<&str>) {
        if values.nodes.is_empty() {
            return;
        }

        let staff_record = self.staff_record.get_or_insert_with(mods::empty);

        if let Some(name) = part_name {
            let item = Element { nodes: values.nodes, ..mods::element("relatedItem") };
            staff_record.push(item.with("displayLabel", name));
        } else {
            // The object's own values come before those of its parts.
            staff_record.nodes.splice(0..0, values.nodes);
        }
    }
}

impl DraftPart {
    /// This part and all the parts below it, each before its children.
    pub fn all(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];

        std::iter::from_fn(move || {
            let part = stack.pop()?;
            stack.extend(part.parts.iter().rev());
            Some(part)
        })
    }
}
