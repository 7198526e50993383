//! An object as its folder describes it, before any master has been opened.

use std::collections::HashMap;
use std::path::PathBuf;

use super::names::{self, Role};
use super::tree::{Entry, Folder, Kind, RECORDS};
use crate::describe::mods;
use crate::finding::Finding;
use crate::object::{Collection, Element, natural_order, nfc};

#[derive(Debug, Default)]
pub struct Draft {
    /// What the id is made from, with its prefix.
    pub name: String,
    /// The folder or file that the object is.
    pub source: PathBuf,
    pub collections: Vec<Collection>,
    pub record: Element,
    pub staff_record: Option<Element>,
    /// In page order.
    pub members: Vec<Member>,
    pub parts: Vec<DraftPart>,
    pub findings: Vec<Finding>,
}

/// A file of an object.
#[derive(Clone, Debug)]
pub struct Member {
    pub path: PathBuf,
    pub kind: Kind,
    /// The path from the object's folder.
    pub relative: String,
    /// That path without role folders or known extensions. The versions of a page share it.
    pub key: String,
    pub role: Role,
    /// Whether the description names the file, which makes even an attachment public.
    pub is_named: bool,
}

#[derive(Debug, Default)]
pub struct DraftPart {
    /// What the part is called in the source, which its ID is made from.
    pub name: String,
    pub title: String,
    /// Its own description, if it has one.
    pub record: Option<Element>,
    /// Indexes into [`Draft::members`], without those of the parts below.
    pub members: Vec<usize>,
    pub parts: Vec<DraftPart>,
}

impl Draft {
    /// The object that a whole folder is. Its record is left empty if the folder has none.
    pub fn of_folder(folder: &Folder) -> Self {
        let mut draft = Self {
            source: folder.path.clone(),
            members: members(folder, &|_| true),
            ..Self::default()
        };
        draft
            .findings
            .extend(folder.all_folders().flat_map(|folder| folder.findings.iter().cloned()));
        let whole = draft.part(0..draft.members.len(), 0);
        (draft.record, draft.parts) = (whole.record.unwrap_or_default(), whole.parts);
        draft
    }

    /// Gives the record a title if it has none.
    pub fn entitle(&mut self, title: &str) {
        if self.record.nodes.is_empty() {
            self.record = mods::titled(title);
        } else if mods::main_title(&self.record).is_none() {
            self.record.push(mods::title_info(title));
        } else {
            return;
        }
        if !self.findings.iter().any(Finding::is_error) {
            let message =
                format!("The object has no description with a title, so it is called \"{title}\".");
            self.findings.push(
                Finding::warning("no-description", &self.source, message)
                    .fix("Give it a mods.xml, or a row in a sheet."),
            );
        }
    }

    /// The members in `range` share the first `depth` folders of their keys.
    fn part(&mut self, range: std::ops::Range<usize>, depth: usize) -> DraftPart {
        let (mut part, mut start) = (DraftPart::default(), range.start);
        while start < range.end {
            let Some(name) = folders(&self.members[start].key).nth(depth).map(str::to_owned) else {
                part.members.push(start);
                start += 1;
                continue;
            };
            let length = self.members[start..range.end]
                .iter()
                .take_while(|member| folders(&member.key).nth(depth) == Some(&name))
                .count();
            let inner = self.part(start..start + length, depth + 1);
            if self.members[start..start + length].iter().any(|member| member.kind == Kind::Picture)
            {
                part.parts.push(DraftPart { title: name.clone(), name, ..inner });
            }
            start += length;
        }
        if part.parts.iter().all(|inner| names::after_number(&inner.name).is_some()) {
            for inner in &mut part.parts {
                names::after_number(&inner.name).unwrap_or_default().clone_into(&mut inner.title);
            }
        }
        part.record = self.supplied_record(&part.members);
        part
    }

    fn supplied_record(&mut self, members: &[usize]) -> Option<Element> {
        let records = members
            .iter()
            .map(|member| &self.members[*member])
            .filter(|member| member.kind == Kind::Record);
        let record = records.min_by_key(|record| {
            RECORDS.iter().position(|name| record.relative.to_lowercase().ends_with(name))
        })?;
        if !record.relative.to_lowercase().ends_with(RECORDS[0]) {
            self.findings.push(
                Finding::warning(
                    "record-unknown",
                    &record.path,
                    "The record is kept as an attachment, but is not read.",
                )
                .fix("Supply the description as mods.xml."),
            );
            return None;
        }
        mods::read_one(&record.path, &mut self.findings)
            .map_err(|finding| self.findings.push(finding))
            .ok()
    }
}

impl DraftPart {
    /// Every element of its description, and of those below it.
    pub fn elements(&self) -> Vec<&Element> {
        self.record
            .iter()
            .flat_map(Element::descendants)
            .chain(self.parts.iter().flat_map(Self::elements))
            .collect()
    }
}

/// The files in `folder`, and in the subfolders that `wanted` picks, in page order: a folder's own
/// before those of its subfolders.
pub fn members(folder: &Folder, wanted: &dyn Fn(&Folder) -> bool) -> Vec<Member> {
    let mut members = Vec::new();
    collect(folder, wanted, ("", "", Role::Neutral), &mut members);
    members.sort_by(|a, b| {
        let steps = |member: &'_ Member| member.key.matches('/').count();
        let (last_a, last_b) = (steps(a), steps(b));
        let mut pairs = a.key.split('/').zip(b.key.split('/')).enumerate();
        let order = pairs.find_map(|(depth, (x, y))| {
            Some((depth < last_a).cmp(&(depth < last_b)).then_with(|| natural_order(x, y)))
                .filter(|order| order.is_ne())
        });
        order.unwrap_or_else(|| a.relative.cmp(&b.relative))
    });
    members
}

/// The members that are versions of one thing, by their key.
pub fn by_key(members: &[Member]) -> HashMap<&str, Vec<usize>> {
    let mut groups: HashMap<&str, Vec<usize>> = HashMap::new();
    members
        .iter()
        .enumerate()
        .for_each(|(index, member)| groups.entry(&member.key).or_default().push(index));
    groups
}

fn collect(
    folder: &Folder,
    wanted: &dyn Fn(&Folder) -> bool,
    (relative, logical, role): (&str, &str, Role),
    members: &mut Vec<Member>,
) {
    members.extend(folder.files.iter().map(|Entry { path, name, kind }| Member {
        path: path.clone(),
        kind: *kind,
        relative: format!("{relative}{name}"),
        key: format!("{logical}{}", nfc(names::stem(name))),
        role,
        is_named: false,
    }));
    for inner in folder.folders.iter().filter(|inner| wanted(inner)) {
        let relative = format!("{relative}{}/", inner.name);
        match inner.role() {
            // In `access/tiff`, the outer folder tells the use and the inner only the format.
            Some(own) => collect(
                inner,
                wanted,
                (&relative, logical, if role == Role::Neutral { own } else { role.max(own) }),
                members,
            ),
            None => collect(
                inner,
                wanted,
                (&relative, &format!("{logical}{}/", nfc(&inner.name)), role),
                members,
            ),
        }
    }
}

fn folders(key: &str) -> impl Iterator<Item = &str> {
    key.rsplit_once('/').into_iter().flat_map(|(folders, _)| folders.split('/'))
}
