//! An object that comes with another system's METS document, which says what its files are.

mod arrange;
mod description;
mod locate;

use std::collections::HashSet;
use std::path::Path;

use locate::Located;

use crate::describe::{DescriptionReader, mods};
use crate::finding::{Code, Finding};
use crate::mets::foreign::{self, Foreign};
use crate::mets::{self};
use crate::object::Element;
use crate::source::draft::RawDraft;
use crate::source::rows::CollectionRow;
use crate::source::tree::{Entry, Folder, Kind};
use crate::wording::count;

/// No larger document is only a list of volumes.
const MAX_ANCHOR_BYTES: u64 = 16 << 20;

/// Gives the draft its record and its outline, and puts its members in order. False if its folder
/// has no METS.
pub fn read(draft: &mut RawDraft, reader: &DescriptionReader) -> bool {
    let own = draft.content.files.iter().filter(|member| {
        member.kind == Kind::Mets
            && member
                .key
                .rsplit_once('/')
                .is_none_or(|(folder, _)| ["metadata", "mets"].contains(&&*folder.to_lowercase()))
    });
    let mut paths: Vec<_> = own.map(|member| member.path.clone()).collect();
    paths.sort_by_key(|path| {
        !path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("mets.xml"))
    });
    let documents: Vec<Element> = match paths.iter().map(|path| foreign::open(path)).collect() {
        Ok(documents) => documents,
        Err(finding) => {
            draft.findings.push(finding);
            draft.description.record = mods::empty();
            return true;
        }
    };
    let read = paths.iter().zip(&documents).map(|(path, document)| {
        let foreign = Foreign::read(document);
        (path, document, Located::new(&foreign, path, &draft.content.files), foreign)
    });
    let mut all: Vec<_> = read.collect();
    let masters = |located: &Located| {
        located
            .members()
            .filter(|member| draft.content.files[*member].is_master())
            .collect::<HashSet<_>>()
    };
    all.sort_by_cached_key(|(_, _, located, _)| std::cmp::Reverse(masters(located).len()));
    let Some(((path, document, located, foreign), others)) = all.split_first() else {
        return false;
    };
    let used = masters(located);
    let unused = others.iter().map(|(other, _, located, _)| {
        if masters(located).is_disjoint(&used) && !masters(located).is_empty() {
            let message = format!(
                "It describes other scans than {} does, in the same folder.",
                path.display()
            );
            Finding::error(Code::RecordAmbiguous, *other, message)
                .with_fix("Give each object a folder, with its METS and its files.")
        } else {
            Finding::notice(
                Code::MetsUnused,
                *other,
                format!(
                    "The object is read from {}, and this document is only kept.",
                    path.display()
                ),
            )
        }
    });
    let mut findings: Vec<Finding> = unused.collect();
    let dangling = mets::dangling(document);
    findings.extend(dangling.first().map(|first| {
        let message = format!(
            "{first} What it would lead to is not used: {} in all.",
            count(dangling.len(), "such reference")
        );
        Finding::warning(Code::MetsDangling, *path, message).with_fix("`recto inspect` lists them.")
    }));
    draft.findings.extend(findings.into_iter().chain(located.findings.iter().cloned()));
    located.claim(foreign, path, draft);

    let supplied = draft.part(0..draft.content.files.len(), 0, reader);
    let mut record = description::of_object(foreign, document, path, draft, reader);
    if let Some(better) = supplied.record {
        description::replace(&mut record, better);
    }
    draft.description.record = record;
    match arrange::members(foreign, located, path, draft) {
        Some(mut outline) => {
            outline.parts = description::parts(foreign, path, draft, reader);
            draft.content.struct_map = Some(outline);
        }
        None => draft.content.parts = supplied.parts,
    }
    true
}

/// Takes the folder's multi-volume anchors for what they are: no objects. Returns the title of the
/// first and its collection, unless the folder is one of the volumes.
pub fn anchor(folder: &mut Folder, reader: &DescriptionReader) -> Option<(String, CollectionRow)> {
    let mut first = None;
    for file in folder.files.iter_mut().filter(|file| file.kind == Kind::Mets) {
        if let Some(row) = read_anchor(&file.path, reader) {
            file.kind = Kind::Other;
            first = first.or(Some(row));
        }
    }
    let is_volume = folder
        .files
        .iter()
        .any(|file| matches!(file.kind, Kind::Mets | Kind::Record) || Entry::is_master(file));
    let row = first.filter(|_| !is_volume)?;
    folder.files.retain(|file| !row.files.contains(&file.path));
    Some((mods::title(&row.record), row))
}

fn read_anchor(path: &Path, reader: &DescriptionReader) -> Option<CollectionRow> {
    let bytes = crate::text::read_bounded(path, MAX_ANCHOR_BYTES).ok()?;
    let document = crate::text::decode(&bytes, None)
        .text
        .contains("mptr")
        .then(|| foreign::open(path))?
        .ok()?;
    let (foreign, mut draft) =
        (Some(Foreign::read(&document)).filter(|own| own.is_anchor)?, RawDraft::default());
    let record = description::of_object(&foreign, &document, path, &mut draft, reader);
    Some(CollectionRow {
        chain: Vec::new(),
        record,
        staff: draft.description.staff_record.unwrap_or_default(),
        files: vec![path.to_owned()],
    })
}
