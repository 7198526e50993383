//! A row and the rows below it, as the draft of one object.

use std::collections::{HashMap, HashSet};
use std::mem::take;
use std::path::Path;

use super::Row;
use crate::describe::profile::Use;
use crate::describe::{DescriptionReader, Model, is_compound_file, mods};
use crate::finding::{Code, Finding};
use crate::object::WithheldBy;
use crate::source::draft::{DraftPart, RawDraft};
use crate::source::files::{Purpose, SourceFile};
use crate::source::name_index::Target;
use crate::source::names;
use crate::source::tree::{Folder, Kind};

pub struct Gatherer<'a> {
    folder: &'a Folder,
    members: &'a [SourceFile],
    reader: &'a DescriptionReader,
    /// For each folder of keys that holds a row's file, the one object that has files there.
    owners: HashMap<&'a str, Option<usize>>,
    /// By folder on the disk, what went wrong in reading it.
    faults: HashMap<&'a Path, &'a [Finding]>,
    /// Where each member of the folder is in the draft in work.
    places: HashMap<usize, usize>,
}

/// A row's share of a draft.
struct Share {
    row: usize,
    members: Vec<usize>,
    /// The members that a folder of its brought, and how deep that folder is.
    folder: Option<(std::ops::Range<usize>, usize)>,
    children: Vec<Share>,
}

impl<'a> Gatherer<'a> {
    pub fn new(
        folder: &'a Folder,
        members: &'a [SourceFile],
        reader: &'a DescriptionReader,
        rows: &[Row],
    ) -> Self {
        let mut owners = HashMap::new();
        for (index, row) in rows.iter().enumerate() {
            let line = std::iter::successors(Some(index), |row| {
                rows[*row]
                    .entry
                    .parent
                    .filter(|parent| rows[*parent].entry.model != Model::Collection)
            });
            let object = line.last();
            for (_, target) in row.found.iter().filter(|(purpose, _)| *purpose == Use::File) {
                let key = members.get(target.members.start).map_or("", |member| &member.key);
                owners
                    .entry(directory(key))
                    .and_modify(|owner: &mut Option<usize>| {
                        *owner = owner.filter(|_| *owner == object);
                    })
                    .or_insert(object);
            }
        }
        let faults = folder
            .all_folders()
            .filter(|inner| !inner.findings.is_empty())
            .map(|inner| (inner.path.as_path(), &inner.findings[..]))
            .collect();
        Self { folder, members, reader, owners, faults, places: HashMap::new() }
    }

    /// The error is what there is to say of a row for which no file was found.
    pub fn draft(&mut self, rows: &mut [Row], top: usize) -> Result<RawDraft, Vec<Finding>> {
        self.places.clear();
        let mut draft = RawDraft::default();
        draft.description.profile = Some(rows[top].profile.clone());
        let mut share = self.collect(rows, top, true, &mut draft);
        let Some(first) = draft
            .content
            .files
            .iter()
            .find(|member| matches!(member.purpose, Purpose::Content | Purpose::Named))
            .cloned()
        else {
            if draft
                .findings
                .iter()
                .all(|finding| finding.code != Code::RowWithoutFile && !finding.is_error())
            {
                let finding = Finding::warning(
                    Code::RowWithoutFile,
                    rows[top].entry.place.clone(),
                    "No file or folder is named here, or has this identifier, so no object is made.",
                );
                draft.findings.push(finding.with_fix(
                    "Name the file in a column called File, or give it the identifier as its name.",
                ));
            }
            return Err(draft.findings);
        };
        let content = || {
            draft
                .content
                .files
                .iter()
                .filter(|member| matches!(member.purpose, Purpose::Content | Purpose::Named))
        };
        let shared = content()
            .fold(directory(&first.key), |shared, member| common(shared, directory(&member.key)));
        let depth = share
            .folder
            .as_ref()
            .map_or(usize::MAX, |(_, depth)| *depth)
            .min(segments(shared).count());
        let is_folder = share.folder.is_some()
            || (!share.children.is_empty()
                && depth > 0
                && self.owners.get(shared) == Some(&Some(top)));
        let name = match rows[top]
            .entry
            .files
            .iter()
            .find(|file| file.purpose == Use::File && is_compound_file(&file.name))
        {
            _ if is_folder => segments(shared).take(depth).last().unwrap_or(&self.folder.name),
            Some(compound) => last_segment(&compound.name)
                .trim_end_matches(|last| last != '.')
                .trim_end_matches('.'),
            None => plain_stem(last_segment(&first.key), &first),
        };
        draft.source = if is_folder {
            self.folder.path.join(segments(shared).take(depth).collect::<Vec<_>>().join("/"))
        } else {
            first.path.clone()
        };
        name.clone_into(&mut draft.title);
        draft.stated_id = rows[top].entry.package.take();
        draft.identifier = rows[top]
            .entry
            .identifiers
            .first()
            .map(|identifier| names::stem(identifier).to_owned());
        draft.description.row =
            Some(rows[top].entry.place.clone()).filter(|place| place.file != self.folder.path);
        if is_folder && !self.faults.is_empty() {
            let folders: HashSet<&Path> =
                draft.content.files.iter().filter_map(|member| member.path.parent()).collect();
            draft.findings.extend(
                folders
                    .into_iter()
                    .filter_map(|folder| self.faults.get(folder))
                    .flat_map(|faults| faults.iter().cloned()),
            );
        }
        rebase(&mut draft.content.files, depth);
        if let Some(original) = rows[top].entry.original.take() {
            draft.content.files.push(SourceFile::written(
                "supplied-record.xml",
                original,
                Purpose::Attachment,
            ));
        }
        if share.folder.is_some()
            && share.children.is_empty()
            && crate::source::mets_import::read(&mut draft, self.reader)
        {
            (share.folder, share.members) = (None, Vec::new());
            rows[top]
                .entry
                .absorb(crate::describe::Entry::of(Some(take(&mut draft.description.record))));
        }
        let whole = self.part(rows, share, depth, &mut draft);
        let imported = take(&mut draft.content.parts);
        (draft.description.record, draft.content.parts) = (
            whole.record.unwrap_or_else(mods::empty),
            imported.into_iter().chain(whole.parts).collect(),
        );
        Ok(draft)
    }

    /// Adds the files of a row, and then those of its children in their order.
    fn collect(
        &mut self,
        rows: &mut [Row],
        index: usize,
        is_top: bool,
        draft: &mut RawDraft,
    ) -> Share {
        let mut share =
            Share { row: index, members: Vec::new(), folder: None, children: Vec::new() };
        let has_pages_below = rows[index].entry.model == Model::Compound
            && rows[index].children.iter().any(|child| rows[*child].has_content());
        let mut found = take(&mut rows[index].found);
        found.sort_by_key(|(purpose, _)| *purpose != Use::File);
        let mut later = Vec::new();
        for (purpose, target) in found {
            let is_picture = self.members[target.members.clone()]
                .iter()
                .any(|member| member.kind == Kind::Picture && !member.is_pdf());
            match purpose {
                Use::File
                    if !has_pages_below
                        || target.folder_depth.is_some()
                        || target.named.is_none() && target.members.len() > 2 =>
                {
                    let start = draft.content.files.len();
                    share.members.extend(self.add(&target, Purpose::Content, draft));
                    share.folder = share.folder.take().or(target
                        .folder_depth
                        .map(|depth| (start..draft.content.files.len(), depth)));
                }
                Use::File | Use::Thumbnail if is_top && is_picture => {
                    later.push((Purpose::Preview, target));
                }
                Use::File | Use::Download => later.push((Purpose::Named, target)),
                Use::PageText => later.push((Purpose::Text, target)),
                _ => later.push((Purpose::Attachment, target)),
            }
        }
        let mut children = take(&mut rows[index].children);
        children.sort_by(|a, b| {
            rows[*a]
                .entry
                .order
                .unwrap_or(f64::MAX)
                .total_cmp(&rows[*b].entry.order.unwrap_or(f64::MAX))
        });
        share.children =
            children.into_iter().map(|child| self.collect(rows, child, false, draft)).collect();
        // The text of a row belongs to its first page or track.
        let page = share
            .members
            .iter()
            .chain(share.children.iter().flat_map(|child| &child.members))
            .map(|member| &draft.content.files[*member])
            .find(|member| member.is_master());
        let key = page.map(|page| page.key.clone());
        let start = draft.content.files.len();
        for (purpose, target) in later {
            let added = self.add(&target, purpose, draft);
            if purpose == Purpose::Preview {
                draft.content.preview = added
                    .into_iter()
                    .find(|member| draft.content.files[*member].kind == Kind::Picture)
                    .or(draft.content.preview);
            }
        }
        draft.withheld_names.append(&mut rows[index].withheld_names);
        if let Some(text) = rows[index].page_text.take() {
            let name = format!("row-{}.txt", rows[index].entry.place.row.unwrap_or(index));
            let mut member = SourceFile::written(&name, text, Purpose::Text);

            if rows[index].is_withheld {
                member.withheld = Some(WithheldBy::Mark);
            }
            draft.content.files.push(member);
        }
        for text in
            draft.content.files[start..].iter_mut().filter(|member| member.purpose == Purpose::Text)
        {
            text.key = key.clone().unwrap_or(take(&mut text.key));
        }
        let entry = &mut rows[index].entry;
        // A compound object's row need not have a file of its own.
        draft.findings.extend(entry.findings.drain(..).filter(|finding| {
            finding.code != Code::RowWithoutFile || share.children.is_empty() || !has_pages_below
        }));
        if !is_top
            && share.members.is_empty()
            && share.children.is_empty()
            && draft.findings.last().is_none_or(|last| {
                last.location.row != entry.place.row || last.code != Code::RowWithoutFile
            })
        {
            draft.findings.push(
                Finding::warning(
                    Code::RowWithoutFile,
                    entry.place.clone(),
                    "The part has no file, so only its description is kept.",
                )
                .with_fix("Add its file, if it has one."),
            );
        }
        share
    }

    /// Returns where the target's members are in the draft.
    fn add(&mut self, target: &Target, purpose: Purpose, draft: &mut RawDraft) -> Vec<usize> {
        let has_master = self.members[target.members.clone()].iter().any(SourceFile::is_master);
        let wanted = target.members.clone().filter(|index| {
            purpose == Purpose::Content
                || target
                    .named
                    .is_none_or(|named| named == *index || has_master && purpose != Purpose::Text)
        });
        let add = |index: usize| {
            let member = &self.members[index];
            let is_named = target.folder_depth.is_none()
                && (target.named == Some(index) || target.members.len() == 1);
            let place = *self.places.entry(index).or_insert(draft.content.files.len());
            if place == draft.content.files.len() {
                let is_own = draft.description.profile.is_some()
                    && matches!(member.kind, Kind::Sheet)
                    && !member.relative.contains('/');
                let is_set_aside = member.purpose == Purpose::Attachment
                    || (purpose == Purpose::Named && !is_named)
                    || (is_own && purpose == Purpose::Content && !is_named);
                let purpose = if is_set_aside { Purpose::Attachment } else { purpose };
                draft.content.files.push(SourceFile {
                    purpose,
                    kind: if is_own { Kind::Other } else { member.kind },
                    ..member.clone()
                });
            }
            if is_named
                && matches!(purpose, Purpose::Content | Purpose::Named)
                && (!member.is_master()
                    || purpose == Purpose::Named
                        && (member.is_pdf() || member.kind == Kind::Recording))
            {
                draft.content.files[place].purpose = Purpose::Named;
            }
            place
        };
        wanted.map(add).collect()
    }

    /// `stripped` is how many folders were taken off the keys.
    fn part(
        &self,
        rows: &mut [Row],
        share: Share,
        stripped: usize,
        draft: &mut RawDraft,
    ) -> DraftPart {
        let mut part = DraftPart::default();
        let mut entry = take(&mut rows[share.row].entry);
        (rows[share.row].entry.model, rows[share.row].entry.parent) = (entry.model, entry.parent);
        if let Some((range, depth)) = share.folder.clone() {
            draft.descriptions_read.insert(entry.place.file.clone());
            part = draft.part(range.clone(), depth.saturating_sub(stripped), self.reader);
            // Rows for what is inside say better what its parts are.
            if share
                .children
                .iter()
                .flat_map(|child| &child.members)
                .any(|member| range.contains(member))
            {
                part.parts.clear();
            }
            entry.absorb(crate::describe::Entry::of(part.record.take()));
        }
        let first = share
            .members
            .first()
            .map(|member| last_segment(&draft.content.files[*member].key).to_owned());
        part.name = entry
            .identifiers
            .first()
            .cloned()
            .or(first.clone())
            .unwrap_or_else(|| mods::title(&entry.record));
        part.title = first.unwrap_or_else(|| part.name.clone());
        draft.description.keep_for_staff(
            entry.staff,
            entry
                .parent
                .filter(|parent| rows[*parent].entry.model != Model::Collection)
                .map(|_| &*part.name),
        );
        part.parts.extend(
            share
                .children
                .into_iter()
                .map(|child| self.part(rows, child, stripped, draft))
                .collect::<Vec<_>>(),
        );
        DraftPart {
            files: share.members,
            record: Some(entry.record),
            is_withheld: rows[share.row].is_withheld,
            ..part
        }
    }
}

/// Takes the first `depth` folders of the keys off each member that lies in them.
fn rebase(members: &mut [SourceFile], depth: usize) {
    let first =
        members.iter().find(|member| matches!(member.purpose, Purpose::Content | Purpose::Named));
    let shared: Vec<String> = first
        .iter()
        .flat_map(|member| segments(&member.key))
        .take(depth)
        .map(str::to_owned)
        .collect();
    let mut taken = HashSet::new();
    for member in members {
        if segments(directory(&member.key)).take(depth).eq(shared.iter().map(String::as_str)) {
            member.key = segments(&member.key).skip(depth).collect::<Vec<_>>().join("/");
            let mut unmet = shared.iter().peekable();
            member.relative = segments(&member.relative)
                .filter(|segment| {
                    unmet.next_if(|next| **next == crate::object::nfc(segment)).is_none()
                })
                .collect::<Vec<_>>()
                .join("/");
        }
        while !taken.insert(member.relative.clone()) {
            member.relative.insert_str(0, "other/");
        }
    }
}

/// A zip's key has kept its extension, which is none of those that scans have.
fn plain_stem<'a>(name: &'a str, member: &SourceFile) -> &'a str {
    name.rsplit_once('.')
        .filter(|(stem, _)| !stem.is_empty() && member.relative.ends_with(name))
        .map_or(name, |(stem, _)| stem)
}

fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.split('/').filter(|segment| !segment.is_empty())
}

fn last_segment(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}

fn directory(key: &str) -> &str {
    key.rsplit_once('/').map_or("", |(folders, _)| folders)
}

fn common<'a>(a: &'a str, b: &str) -> &'a str {
    let length: usize =
        segments(a).zip(segments(b)).take_while(|(x, y)| x == y).map(|(x, _)| x.len() + 1).sum();
    &a[..length.saturating_sub(1)]
}
