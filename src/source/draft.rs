//! An object as its folder or its row describes it, before any master has been opened.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::checksums::ExpectedChecksum;
use super::files::SourceFile;
use super::struct_map::StructMap;
use crate::describe::profile::Profile;
use crate::describe::{Contents, mods};
use crate::finding::{Finding, Location};
use crate::object::{Access, Collection, Element, Providers, Span, WithheldBy};
use crate::settings::Patterns;

#[derive(Debug, Default)]
pub struct Draft {
    /// What the id is made from, with its prefix.
    pub name: String,
    /// The id that it has in the store that its row was exported from.
    pub stated_id: Option<String>,
    /// The identifier that its row gives it.
    pub identifier: Option<String>,
    /// The name of its folder or file, which is its title for want of any other.
    pub title: String,
    /// The folder or file that the object is.
    pub source: PathBuf,
    /// Its row, if it has one.
    pub place: Option<Location>,
    pub profile: Option<Arc<Profile>>,
    pub collections: Vec<Collection>,
    pub record: Element,
    pub staff_record: Option<Element>,
    pub access: Access,
    /// What the folders and sheets in it or around it ask for, which its description cannot loosen.
    pub least_access: Access,
    /// Whether a row or a record describes it.
    pub is_described: bool,
    /// The names that its rows withhold and no file here has, in comparable form.
    pub withheld_names: Vec<(String, WithheldBy)>,
    /// The `withhold` setting of its folder.
    pub withhold: Patterns,
    pub holders: Providers,
    /// Whether `source` is a folder, and whether that is a package of Recto's, which says all the rest.
    pub is_whole_folder: bool,
    pub is_package: bool,
    /// The checksums that came with its files.
    pub claims: HashMap<PathBuf, Vec<ExpectedChecksum>>,
    /// What a METS document says of its pages and parts.
    pub outline: Option<StructMap>,
    /// In page order.
    pub members: Vec<SourceFile>,
    /// The member that the description picks to stand for the object.
    pub preview: Option<usize>,
    pub parts: Vec<DraftPart>,
    /// Its contents sheets, each with the member that it is.
    pub contents: Vec<(usize, Contents)>,
    pub findings: Vec<Finding>,
    /// Descriptions among the members that have been read already.
    pub read: HashSet<PathBuf>,
}

#[derive(Debug, Default)]
pub struct DraftPart {
    /// What the part is called in the source, which its ID is made from.
    pub name: String,
    pub title: String,
    /// Its own description, if it has one.
    pub record: Option<Element>,
    /// Indexes into [`Draft::members`].
    pub members: Vec<usize>,
    /// Once the masters have been read: its pages and times, with those of its parts.
    pub pages: Vec<usize>,
    pub spans: Vec<Span>,
    pub parts: Vec<DraftPart>,
    /// Whether its row is marked, as with `Hide` = yes.
    pub is_withheld: bool,
}

impl Draft {
    /// Adds staff-only values: the object's own, or those of the part with that name.
    pub fn keep_for_staff(&mut self, values: Element, part: Option<&str>) {
        if values.nodes.is_empty() {
            return;
        }
        let record = self.staff_record.get_or_insert_with(mods::empty);
        match part {
            Some(name) => record.push(
                Element { nodes: values.nodes, ..mods::element("relatedItem") }
                    .with("displayLabel", name),
            ),
            None => _ = record.nodes.splice(0..0, values.nodes),
        }
    }
}

impl DraftPart {
    /// This part and all below it, each before its own.
    pub fn all(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let next = stack.pop()?;
            stack.extend(next.parts.iter().rev());
            Some(next)
        })
    }

    pub fn is_described(&self) -> bool {
        self.all().any(|part| part.record.is_some())
    }

    pub fn is_placed(&self) -> bool {
        !self.pages.is_empty() || !self.spans.is_empty()
    }

    /// Adds the pages and the times of its parts to its own.
    pub fn take_in_parts(&mut self) {
        self.pages.extend(self.parts.iter().flat_map(|part| &part.pages));
        self.pages.sort_unstable();
        self.pages.dedup();
        let below = self.parts.iter().flat_map(|part| &part.spans);
        self.spans = Span::covering(self.spans.iter().chain(below).copied());
    }

    pub fn sort_parts(&mut self) {
        sort_by_place(&mut self.parts, |part| (&part.spans, &part.pages));
    }
}

/// Those with times first, and then those with pages. One with neither stays after its neighbour.
pub fn sort_by_place<T>(parts: &mut [T], extent: impl Fn(&T) -> (&Vec<Span>, &Vec<usize>)) {
    let mut last = None;
    parts.sort_by_cached_key(|part| {
        let (spans, pages) = extent(part);
        let timed = spans.first().map(|span| (0, span.track, span.start));
        last = timed.or(pages.first().map(|page| (1, *page, <_>::default()))).or(last);
        last
    });
}
