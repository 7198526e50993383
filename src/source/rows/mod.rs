//! Matches the rows of a sheet, or the records of a file, with the files below their folder.

mod absent;
mod files;
mod gather;
mod mentioned;
pub(super) mod relation;
mod withhold;

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use crate::describe::profile::{Profile, Use};
use crate::describe::values::access;
use crate::describe::{Description, DescriptionReader, Entry, Model, mods};
use crate::finding::{Code, Finding, Location};
use crate::object::{Access, Collection, Element, Level, WithheldBy, ascii_slug};
use crate::settings::Layout;
use crate::source::draft::RawDraft;
use crate::source::files::SourceFile;
use crate::source::layout;
use crate::source::name_index::{NameIndex, Target};
use crate::source::tree::Folder;
pub use absent::AbsentRow;
use mentioned::Directory;

/// What the descriptions in a folder come to.
#[derive(Default)]
pub struct Described {
    /// Each has its own name, and only the collections that rows put it in, outermost first.
    pub drafts: Vec<RawDraft>,
    pub collections: Vec<CollectionRow>,
    pub findings: Vec<Finding>,
    /// The files that a row has taken.
    pub claimed: HashSet<PathBuf>,
    /// Those of them that a row could mean and does not tell apart. They are in no draft.
    pub ambiguous: Vec<PathBuf>,
    /// The files that a row withholds and has not taken.
    pub withheld: HashMap<PathBuf, WithheldBy>,
    /// The rows for which no file was found.
    pub absent: Vec<AbsentRow>,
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
    /// Whether it is a part that is marked, or lies inside one.
    is_withheld: bool,
    /// The names that it withholds and no file here has, in comparable form.
    withheld_names: Vec<(String, WithheldBy)>,
}

/// Matches the descriptions that lie in `folder` with all the files below it.
pub fn describe(
    folder: &Folder,
    descriptions: Vec<Description>,
    reader: &DescriptionReader,
    layout: Option<Layout>,
) -> Described {
    let mut members = crate::source::files::members(folder, &|_| true);
    let mut described = Described::default();
    let mut rows = rows_of(descriptions, &mut described.findings);
    let sheets: HashSet<&PathBuf> = rows.iter().map(|row| &row.entry.place.file).collect();
    let sheets: Vec<PathBuf> = sheets.into_iter().cloned().collect();

    let index = NameIndex::new(&members, &folder.name);
    let ambiguous = files::find(&mut rows, &index, &members);
    let outdated = outdated_comments(&mut rows);
    let is_object =
        || layout.map_or_else(|| layout::layout(folder).ok(), Some) == Some(Layout::Object);

    match &mut rows[..] {
        [only]
            if !only.has_content()
                && ambiguous.is_empty()
                && files::names_none(&only.entry)
                && is_object() =>
        {
            only.entry.findings.retain(|finding| finding.code != Code::RowWithoutFile);
            only.found.insert(0, (Use::File, index.all()));
        }
        [_, ..] if layout == Some(Layout::Object) => add_row_for_folder(&mut rows, folder, &index),
        _ => {}
    }
    for index in 0..rows.len() {
        rows[index].entry.parent.into_iter().for_each(|parent| rows[parent].children.push(index));
    }
    adopt_by_folder(&mut rows);

    let own_files = claimed_members(&rows, &ambiguous);
    let verdicts = withhold::judge(&mut rows, &Directory::new(&members, &index, &own_files));
    withhold::apply(verdicts, &mut members);

    let claimed = claimed_members(&rows, &ambiguous);
    for (index, member) in members.iter().enumerate() {
        if claimed.contains(&index) {
            described.claimed.insert(member.path.clone());
        } else if member.withheld == Some(WithheldBy::Cell) {
            described.withheld.insert(member.path.clone(), WithheldBy::Cell);
        }
    }
    let ambiguous_files = ambiguous.iter().flat_map(|target| &members[target.members.clone()]);
    described.ambiguous = ambiguous_files.map(|member| member.path.clone()).collect();
    if !described.claimed.is_empty() {
        described.claimed.extend(sheets);
    }

    let chains: Vec<Vec<Collection>> = (0..rows.len()).map(|index| chain(&rows, index)).collect();
    let mut gatherer = gather::Gatherer::new(folder, &members, reader, &rows);
    for (index, chain) in chains.into_iter().enumerate() {
        let parent = rows[index].entry.parent;

        if rows[index].entry.model == Model::Collection {
            described.add_collection(&mut rows[index], chain, &members);
        } else if outdated.contains(&index) {
            described.findings.extend(rows[index].comment_finding());
        } else if parent.is_none_or(|parent| rows[parent].entry.model == Model::Collection) {
            described.add_object(&mut rows, index, chain, &mut gatherer);
        }
    }

    described
}

impl Described {
    /// The first row that limits access and has no file. It may be meant for any file that is left.
    pub fn stray_row(&self) -> Option<Location> {
        let mut rows = self.absent.iter().filter(|row| !row.is_comment);

        rows.find(|row| limits_access(&row.conditions)).map(|row| row.place.clone())
    }

    /// Drops the rows that have no file only because a sheet higher up has taken it.
    pub fn forget(&mut self, overruled: &HashSet<Location>) {
        let is_overruled =
            |place: &Location| overruled.contains(&Location { column: None, ..place.clone() });

        self.absent.retain(|row| !is_overruled(&row.place));
        self.findings.retain(|finding| {
            finding.code != Code::RowWithoutFile || !is_overruled(&finding.location)
        });
    }

    fn add_collection(&mut self, row: &mut Row, chain: Vec<Collection>, members: &[SourceFile]) {
        let Row { entry, found, .. } = row;
        let files = found.iter().filter(|(_, target)| target.folder_depth.is_none());
        let files = files.flat_map(|(_, target)| &members[target.members.clone()]);

        self.findings.extend(
            entry.findings.drain(..).filter(|finding| finding.code != Code::RowWithoutFile),
        );
        self.collections.push(CollectionRow {
            chain,
            record: entry.record.clone(),
            staff: std::mem::take(&mut entry.staff),
            files: files.map(|member| member.path.clone()).collect(),
        });
    }

    fn add_object(
        &mut self,
        rows: &mut [Row],
        top: usize,
        chain: Vec<Collection>,
        gatherer: &mut gather::Gatherer<'_>,
    ) {
        inherit_access(rows, top);

        let is_comment = rows[top].entry.is_comment();
        let comment_finding = rows[top].comment_finding();
        let has_no_file = !family(rows, top).any(Row::has_content);
        let absent = if has_no_file { Some(AbsentRow::of(rows, top)) } else { None };

        match gatherer.draft(rows, top) {
            Ok(mut draft) => {
                draft.description.collections = chain;
                self.drafts.push(draft);
            }
            // A line of comment is no slip.
            Err(_) if is_comment => self.findings.extend(comment_finding),
            Err(mut findings) => self.findings.append(&mut findings),
        }
        self.absent.extend(absent);
    }
}

impl Row {
    fn new(entry: Entry, profile: &Arc<Profile>) -> Self {
        Self {
            entry,
            profile: Arc::clone(profile),
            children: Vec::new(),
            found: Vec::new(),
            page_text: None,
            is_withheld: false,
            withheld_names: Vec::new(),
        }
    }

    fn has_content(&self) -> bool {
        self.found.iter().any(|(purpose, _)| matches!(purpose, Use::File | Use::Download))
    }

    /// The files and folders that the row is about.
    fn content(&self) -> impl Iterator<Item = &Target> {
        self.found.iter().filter(|(purpose, _)| *purpose == Use::File).map(|(_, target)| target)
    }

    /// What the row calls its files: the names in its columns, or else its identifiers.
    fn own_names(&self) -> Vec<String> {
        let files = self.entry.files.iter().filter(|file| file.purpose == Use::File);
        let mut names: Vec<String> = files.map(|file| file.name.clone()).collect();

        if files::names_none(&self.entry) {
            names.extend(self.entry.identifiers.iter().cloned());
        }
        names
    }

    fn comment_finding(&self) -> Option<Finding> {
        self.entry.findings.iter().find(|finding| finding.code == Code::RowCommented).cloned()
    }
}

/// The rows of all the descriptions, one after the other.
fn rows_of(descriptions: Vec<Description>, findings: &mut Vec<Finding>) -> Vec<Row> {
    let mut rows = Vec::new();

    for mut description in descriptions {
        let offset = rows.len();
        findings.append(&mut description.findings);

        for mut entry in description.entries {
            entry.parent = entry.parent.map(|parent| parent + offset);
            rows.push(Row::new(entry, &description.profile));
        }
    }

    rows
}

/// Makes all rows parts of one more, which stands for the whole folder.
fn add_row_for_folder(rows: &mut Vec<Row>, folder: &Folder, index: &NameIndex<'_>) {
    let mut whole = Row::new(Entry::new(folder.path.as_path().into()), &rows[0].profile);
    whole.found.push((Use::File, index.all()));

    let last = rows.len();
    for row in &mut *rows {
        row.entry.parent = row.entry.parent.or(Some(last));
    }
    rows.push(whole);
}

/// Finds the commented rows that are old forms of others, with the same file or identifier. They
/// lose their files and their parents, so that they hold nothing back.
fn outdated_comments(rows: &mut [Row]) -> HashSet<usize> {
    let comments: Vec<usize> =
        (0..rows.len()).filter(|row| rows[*row].entry.is_comment()).collect();
    if comments.is_empty() {
        return HashSet::new();
    }

    let live = || rows.iter().filter(|row| !row.entry.is_comment());
    let files: HashSet<_> = live().flat_map(Row::content).map(|file| &file.members).collect();
    let identifiers: HashSet<_> = live().flat_map(|row| &row.entry.identifiers).collect();

    let is_outdated = |row: &Row| match row.content().next() {
        Some(_) => row.content().all(|file| files.contains(&file.members)),
        None => row.entry.identifiers.iter().any(|identifier| identifiers.contains(identifier)),
    };
    let outdated: HashSet<usize> =
        comments.into_iter().filter(|row| is_outdated(&rows[*row])).collect();

    for row in &outdated {
        let row = &mut rows[*row];
        row.found.clear();
        row.entry.files.clear();
        row.entry.identifiers.clear();
        row.entry.staff_cells.clear();
        row.entry.parent = None;
    }
    outdated
}

/// The members that rows have taken, with those that a row could mean and does not tell apart.
fn claimed_members(rows: &[Row], ambiguous: &[Target]) -> HashSet<usize> {
    let found = rows.iter().flat_map(|row| &row.found).map(|(_, target)| target);

    found.chain(ambiguous).flat_map(|target| target.members.clone()).collect()
}

/// The row at `top`, and all the rows below it.
fn family(rows: &[Row], top: usize) -> impl Iterator<Item = &Row> {
    let mut waiting = vec![top];

    std::iter::from_fn(move || {
        let row = &rows[waiting.pop()?];
        waiting.extend(row.children.iter().rev());
        Some(row)
    })
}

/// Whether a record makes its object anything but open.
fn limits_access(record: &Element) -> bool {
    access::of(record, Level::Open) != Ok(Access::default())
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
