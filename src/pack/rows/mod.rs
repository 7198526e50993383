//! Matches the rows of a sheet, or the records of a file, with the files below their folder.

mod files;
mod gather;
pub(super) mod lookup;

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use lookup::{Index, Target};

use super::draft::{self, Draft};
use super::shelf;
use super::tree::Folder;
use crate::describe::profile::{Profile, Use};
use crate::describe::values::access;
use crate::describe::{Description, Entry, Model, Reader, mods};
use crate::finding::{Finding, Place};
use crate::object::{Access, Collection, Element, Level, ascii_slug};
use crate::settings::Layout;

/// What the descriptions in a folder come to.
#[derive(Default)]
pub struct Described {
    /// Each has its own name, and only the collections that rows put it in, outermost first.
    pub drafts: Vec<Draft>,
    pub collections: Vec<CollectionRow>,
    pub findings: Vec<Finding>,
    /// The files that a row has taken.
    pub claimed: HashSet<PathBuf>,
    /// The first row that limits access and has no file.
    pub stray: Option<Place>,
}

/// A row that is a collection.
#[derive(Debug)]
pub struct CollectionRow {
    /// It and the rows that hold it, outermost first.
    pub chain: Vec<Collection>,
    pub record: Element,
    pub staff: Element,
    pub files: Vec<PathBuf>,
}

/// An entry, and what was found for it.
struct Row {
    entry: Entry,
    profile: Arc<Profile>,
    children: Vec<usize>,
    found: Vec<(Use, Target)>,
    /// Text for its page that stood in a cell.
    page_text: Option<String>,
}

pub fn describe(
    folder: &Folder,
    descriptions: Vec<Description>,
    reader: &Reader,
    layout: Option<Layout>,
) -> Described {
    let (members, mut described, mut rows) =
        (draft::members(folder, &|_| true), Described::default(), Vec::new());
    for Description { profile, entries, mut findings } in descriptions {
        let offset = rows.len();
        described.findings.append(&mut findings);
        rows.extend(entries.into_iter().map(|entry| {
            Row::new(
                Entry { parent: entry.parent.map(|parent| parent + offset), ..entry },
                &profile,
            )
        }));
    }
    let index = Index::new(&members, &folder.name);
    let sources: HashSet<PathBuf> = rows
        .iter()
        .map(|row| &row.entry.place.file)
        .collect::<HashSet<_>>()
        .into_iter()
        .cloned()
        .collect();
    let blocked = files::find(&mut rows, &index, &members);
    let is_object =
        || layout.map_or_else(|| shelf::layout(folder).ok(), Some) == Some(Layout::Object);
    match &mut rows[..] {
        [only]
            if !only.has_content()
                && blocked.is_empty()
                && files::names_none(&only.entry)
                && is_object() =>
        {
            only.entry.findings.retain(|finding| finding.code != "row-without-file");
            only.found.insert(0, (Use::File, index.all()));
        }
        [first, ..] if layout == Some(Layout::Object) => {
            let mut whole = Row::new(Entry::new(folder.path.as_path().into()), &first.profile);
            whole.found.push((Use::File, index.all()));
            let last = rows.len();
            for row in &mut rows {
                row.entry.parent = row.entry.parent.or(Some(last));
            }
            rows.push(whole);
        }
        _ => {}
    }
    for index in 0..rows.len() {
        rows[index].entry.parent.into_iter().for_each(|parent| rows[parent].children.push(index));
    }
    adopt_by_folder(&mut rows);
    let claimed = rows
        .iter()
        .flat_map(|row| &row.found)
        .map(|(_, target)| target)
        .chain(&blocked)
        .flat_map(|target| target.members.clone());
    described.claimed = claimed
        .collect::<HashSet<_>>()
        .into_iter()
        .map(|member| members[member].path.clone())
        .collect();
    let chains: Vec<Vec<Collection>> = (0..rows.len()).map(|index| chain(&rows, index)).collect();
    let mut gatherer = gather::Gatherer::new(folder, &members, reader, &rows);
    for (index, chain) in chains.into_iter().enumerate() {
        if rows[index].entry.model == Model::Collection {
            let Row { entry, found, .. } = &mut rows[index];
            let files = found
                .iter()
                .filter(|(_, target)| target.folder_depth.is_none())
                .flat_map(|(_, target)| &members[target.members.clone()])
                .map(|member| member.path.clone());
            described.findings.extend(
                entry.findings.drain(..).filter(|finding| finding.code != "row-without-file"),
            );
            described.collections.push(CollectionRow {
                chain,
                record: entry.record.clone(),
                staff: std::mem::take(&mut entry.staff),
                files: files.collect(),
            });
        } else if rows[index]
            .entry
            .parent
            .is_none_or(|parent| rows[parent].entry.model == Model::Collection)
        {
            inherit_access(&mut rows, index);
            let entry = &rows[index].entry;
            let limit = (access::of(&entry.record, Level::Open) != Ok(Access::default()))
                .then(|| entry.place.clone());
            match gatherer.draft(&mut rows, index) {
                Ok(draft) => described.drafts.push(Draft { collections: chain, ..draft }),
                Err(mut findings) => {
                    described.findings.append(&mut findings);
                    described.stray = described.stray.or(limit);
                }
            }
        }
    }
    if !described.claimed.is_empty() {
        described.claimed.extend(sources);
    }
    described
}

impl Row {
    fn new(entry: Entry, profile: &Arc<Profile>) -> Self {
        Self {
            entry,
            profile: Arc::clone(profile),
            children: Vec::new(),
            found: Vec::new(),
            page_text: None,
        }
    }

    fn has_content(&self) -> bool {
        self.found.iter().any(|(purpose, _)| matches!(purpose, Use::File | Use::Download))
    }
}

/// What limits a collection limits its members.
fn inherit_access(rows: &mut [Row], index: usize) {
    let above = std::iter::successors(rows[index].entry.parent, |row| rows[*row].entry.parent);
    let limits = above
        .flat_map(|row| rows[row].entry.record.children("accessCondition"))
        .filter(|condition| access::is_limit(condition));
    for limit in limits.cloned().collect::<Vec<_>>() {
        rows[index].entry.record.push(limit);
    }
}

/// A row whose file lies in another row's folder is a part of that one, as Archivematica has it.
fn adopt_by_folder(rows: &mut [Row]) {
    let content = |row: &Row| {
        row.found
            .iter()
            .find(|(purpose, _)| *purpose == Use::File)
            .map(|(_, target)| target.clone())
    };
    let mut targets: Vec<(Target, usize)> =
        rows.iter().enumerate().filter_map(|(index, row)| Some((content(row)?, index))).collect();
    targets.sort_by_key(|(target, _)| {
        (
            target.members.start,
            std::cmp::Reverse(target.members.end),
            target.folder_depth.unwrap_or(usize::MAX),
        )
    });
    let mut open: Vec<(Target, usize)> = Vec::new();
    for (target, index) in targets {
        open.retain(|(folder, _)| folder.members.end >= target.members.end);
        let holder = open.iter().rfind(|(folder, _)| *folder != target).map(|(_, holder)| *holder);
        let is_below = |holder: &usize| {
            std::iter::successors(Some(*holder), |row| rows[*row].entry.parent)
                .any(|row| row == index)
        };
        if let Some(holder) =
            holder.filter(|holder| rows[index].entry.parent.is_none() && !is_below(holder))
        {
            rows[index].entry.parent = Some(holder);
            rows[holder].children.push(index);
        }
        if target.folder_depth.is_some() && open.last().is_none_or(|(folder, _)| *folder != target)
        {
            open.push((target, index));
        }
    }
    // A collection's folder is its members' to claim.
    rows.iter_mut()
        .filter(|row| row.entry.model == Model::Collection)
        .for_each(|row| row.found.retain(|(_, target)| target.folder_depth.is_none()));
}

/// The collections that the row is or is in, each with an id that is only its own part.
fn chain(rows: &[Row], index: usize) -> Vec<Collection> {
    let line = std::iter::successors(Some(&rows[index].entry), |entry| {
        entry.parent.map(|parent| &rows[parent].entry)
    });
    let collection = |entry: &Entry| {
        let title = mods::title(&entry.record);
        Collection {
            id: ascii_slug(entry.identifiers.first().unwrap_or(&title)),
            title,
            parent: None,
        }
    };
    let mut chain: Vec<Collection> =
        line.filter(|entry| entry.model == Model::Collection).map(collection).collect();
    chain.reverse();
    chain
}
