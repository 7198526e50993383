//! Makes the draft of an object that is a whole folder. Its subfolders are its parts.

use super::draft::{DraftContent, DraftPart, RawDraft};
use super::files::{SourceFile, members};
use super::names::{self, Role};
use super::tree::{Folder, Kind, RECORDS};
use super::withhold::by_name;
use crate::describe::{DescriptionReader, mods};
use crate::finding::{Code, Finding};
use crate::object::{Element, nfc};

impl RawDraft {
    /// The object that a whole folder is.
    pub fn of_folder(folder: &Folder, reader: &DescriptionReader) -> Self {
        let mut draft = Self {
            source: folder.path.clone(),
            title: nfc(&folder.name),
            content: DraftContent { files: members(folder, &|_| true), ..DraftContent::default() },
            ..Self::default()
        };
        draft
            .findings
            .extend(folder.all_folders().flat_map(|folder| folder.findings.iter().cloned()));
        if super::mets_import::read(&mut draft, reader) {
            return draft;
        }
        let whole = draft.part(0..draft.content.files.len(), 0, reader);
        (draft.description.record, draft.content.parts) =
            (whole.record.unwrap_or_else(mods::empty), whole.parts);
        draft
    }

    /// The members in `range` share the first `depth` folders of their keys.
    pub fn part(
        &mut self,
        range: std::ops::Range<usize>,
        depth: usize,
        reader: &DescriptionReader,
    ) -> DraftPart {
        let (mut part, mut start) = (DraftPart::default(), range.start);
        while start < range.end {
            let Some(name) = folders(&self.content.files[start].key).nth(depth).map(str::to_owned)
            else {
                part.files.push(start);
                start += 1;
                continue;
            };
            let length = self.content.files[start..range.end]
                .iter()
                .take_while(|member| folders(&member.key).nth(depth) == Some(&name))
                .count();
            if self.content.files[start..start + length]
                .iter()
                .any(|member| member.is_master() && member.role < Role::Thumbnail)
            {
                // Defaults are for the object, and not for each of its parts.
                let inner = self.part(
                    start..start + length,
                    depth + 1,
                    &DescriptionReader { defaults: <_>::default(), ..reader.clone() },
                );
                part.parts.push(DraftPart { title: name.clone(), name, ..inner });
            }
            start += length;
        }
        let is_in_series = |inner: &DraftPart| {
            names::after_number(&inner.name).is_some() || by_name::is_private_folder(&inner.name)
        };
        if part.parts.iter().all(is_in_series) {
            for inner in &mut part.parts {
                names::after_number(&inner.name)
                    .unwrap_or(&inner.name)
                    .clone_into(&mut inner.title);
            }
        }
        part.record = self
            .supplied_record(&part.files, depth == 0, reader)
            .map_err(|finding| self.findings.push(finding))
            .unwrap_or_default();
        part
    }

    /// A record by its usual name, or else one that is not about a single page.
    fn supplied_record(
        &mut self,
        members: &[usize],
        is_top: bool,
        reader: &DescriptionReader,
    ) -> Result<Option<Element>, Finding> {
        let members = || members.iter().map(|member| &self.content.files[*member]);
        let is_own = |record: &&SourceFile| {
            record.kind == Kind::Record
                || (record.kind == Kind::Xml
                    && members().all(|other| other.key != record.key || !other.is_master()))
        };
        let rank = |record: &&SourceFile| {
            RECORDS
                .iter()
                .position(|name| {
                    record.path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name))
                })
                .unwrap_or(usize::MAX)
        };
        let Some(record) = members()
            .filter(is_own)
            .min_by_key(rank)
            .filter(|record| !self.descriptions_read.contains(&record.path))
        else {
            return Ok(None);
        };
        let (path, is_usual) = (record.path.clone(), record.kind == Kind::Record);
        let mut description = match reader.read(&path, false)? {
            Some(description) if description.entries.len() == 1 => description,
            _ if !is_usual => return Ok(None),
            Some(many) => {
                return Err(Finding::error(
                    Code::RecordAmbiguous,
                    &path,
                    format!("The file holds {} records, for one object.", many.entries.len()),
                )
                .with_fix("Leave only this object's record in it."));
            }
            None => {
                return Err(Finding::error(
                    Code::RecordUnknown,
                    &path,
                    "The file holds no record of MODS, MARC, Dublin Core or VRA Core.",
                )
                .with_fix("Export the record again, or rename the file."));
            }
        };
        let entry = description.entries.remove(0);
        self.findings.extend(
            description
                .findings
                .into_iter()
                .chain(entry.findings)
                .filter(|finding| is_top || finding.code != Code::FieldMissing),
        );
        self.description.keep_for_staff(
            entry.staff,
            path.parent().and_then(|folder| folder.file_name()?.to_str()).filter(|_| !is_top),
        );
        self.description.profile =
            self.description.profile.take().or(is_top.then_some(description.profile));
        Ok(Some(entry.record))
    }
}

fn folders(key: &str) -> impl Iterator<Item = &str> {
    key.rsplit_once('/').into_iter().flat_map(|(folders, _)| folders.split('/'))
}
