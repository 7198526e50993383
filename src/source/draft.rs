//! An object as its folder or its row describes it, before any master has been opened.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::checksums::ExpectedChecksum;
use super::names::{self, Role};
use super::tree::{Folder, Kind, RECORDS};
use super::withhold::by_name;
use crate::describe::profile::Profile;
use crate::describe::{Contents, DescriptionReader, mods};
use crate::finding::{Code, Finding, Location};
use crate::media::Format;
use crate::object::{Access, Collection, Element, Providers, Span, WithheldBy, natural_order, nfc};
use crate::plan::structure::StructMap;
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

/// A file of an object.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    /// What it holds, if it comes from a description and is on no disk.
    pub content: Option<String>,
    pub kind: Kind,
    /// The path from the object's folder.
    pub relative: String,
    /// That path without role folders or known extensions. The versions of a page share it.
    pub key: String,
    pub role: Role,
    pub purpose: Purpose,
    /// Why it is kept and never served, if it is.
    pub withheld: Option<WithheldBy>,
    /// Whether staff have said to show it, so that no guess withholds it.
    pub is_shown: bool,
}

/// What a description says that a file is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Whatever it turns out to be.
    Content,
    /// A download, since the description names it.
    Named,
    Preview,
    Text,
    Attachment,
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
    /// The object that a whole folder is.
    pub fn of_folder(folder: &Folder, reader: &DescriptionReader) -> Self {
        let mut draft = Self {
            source: folder.path.clone(),
            title: nfc(&folder.name),
            members: members(folder, &|_| true),
            ..Self::default()
        };
        draft
            .findings
            .extend(folder.all_folders().flat_map(|folder| folder.findings.iter().cloned()));
        if super::mets_import::read(&mut draft, reader) {
            return draft;
        }
        let whole = draft.part(0..draft.members.len(), 0, reader);
        (draft.record, draft.parts) = (whole.record.unwrap_or_else(mods::empty), whole.parts);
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
            let Some(name) = folders(&self.members[start].key).nth(depth).map(str::to_owned) else {
                part.members.push(start);
                start += 1;
                continue;
            };
            let length = self.members[start..range.end]
                .iter()
                .take_while(|member| folders(&member.key).nth(depth) == Some(&name))
                .count();
            if self.members[start..start + length]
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
            .supplied_record(&part.members, depth == 0, reader)
            .map_err(|finding| self.findings.push(finding))
            .unwrap_or_default();
        part
    }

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

    /// A record by its usual name, or else one that is not about a single page.
    fn supplied_record(
        &mut self,
        members: &[usize],
        is_top: bool,
        reader: &DescriptionReader,
    ) -> Result<Option<Element>, Finding> {
        let members = || members.iter().map(|member| &self.members[*member]);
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
            .filter(|record| !self.read.contains(&record.path))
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
        self.keep_for_staff(
            entry.staff,
            path.parent().and_then(|folder| folder.file_name()?.to_str()).filter(|_| !is_top),
        );
        self.profile = self.profile.take().or(is_top.then_some(description.profile));
        Ok(Some(entry.record))
    }
}

impl SourceFile {
    pub fn written(name: &str, content: String, purpose: Purpose) -> Self {
        Self {
            path: name.into(),
            content: Some(content),
            kind: Kind::Other,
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

    pub fn is_master(&self) -> bool {
        matches!(self.kind, Kind::Picture | Kind::Recording)
    }

    pub fn is_pdf(&self) -> bool {
        Format::named(&self.path) == Some(Format::Pdf)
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

/// The files in `folder`, and in the subfolders that `wanted` picks, in page order: a folder's own
/// before those of its subfolders.
pub fn members(folder: &Folder, wanted: &dyn Fn(&Folder) -> bool) -> Vec<SourceFile> {
    let mut members = Vec::new();
    collect(folder, wanted, ("", "", Role::Neutral), &mut members);
    crate::plan::recordings::join_versions(&mut members);
    members.sort_by(|a, b| {
        let steps = |member: &'_ SourceFile| member.key.matches('/').count();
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
pub fn by_key(members: &[SourceFile]) -> HashMap<&str, Vec<usize>> {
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
    members: &mut Vec<SourceFile>,
) {
    members.extend(folder.files.iter().map(|file| SourceFile {
        path: file.path.clone(),
        kind: file.kind,
        relative: format!("{relative}{}", file.name),
        key: format!("{logical}{}", nfc(names::stem(&file.name))),
        role,
        content: None,
        purpose: Purpose::Content,
        withheld: file.withheld,
        is_shown: file.is_shown,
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
