//! What will be made of a draft, as far as the masters' headers tell.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::file_use::FileUse;
use super::page_texts::{self, TextSource};
use super::quality::{self, Scan};
use super::stamp::Stamp;
use super::structure::{self, Inventory, Label, Structure};
use super::{images, recordings, withheld};
use crate::describe::profile::Profile;
use crate::finding::{Code, Finding, Location};
use crate::media::{self, Master};
use crate::object::{
    Access, Collection, Element, FileGroup, Level, ObjectId, Origin, PackagePath, PageName, Part,
    Providers, WithheldBy,
};
use crate::source::checksums::ExpectedChecksum;
use crate::source::closing::Limits;
use crate::source::draft::{Candidate, Draft, DraftContent, DraftDescription};
use crate::source::files::SourceFile;

#[derive(Debug, Default)]
pub struct Plan {
    /// None where the source's name makes no id; a finding says why.
    pub id: Option<ObjectId>,
    pub source: PathBuf,
    /// Its row, or else its source.
    pub place: Location,
    pub collections: Vec<Collection>,
    pub record: Element,
    pub staff_record: Option<Element>,
    pub profile: Option<Arc<Profile>>,
    pub access: Access,
    /// Whether a row or a record describes it.
    pub is_described: bool,
    /// What its description withholds beyond its own files, for the package that the store has.
    pub limits: Limits,
    pub holders: Providers,
    pub origin: Option<Origin>,
    /// Whether its source is a package of Recto's, and whether that is withdrawn where it lies.
    pub is_package: bool,
    pub is_withdrawn: bool,
    pub files: Vec<PlannedFile>,
    /// The pages, and after them a preview that is no page.
    pub pictures: Vec<PlannedPage>,
    pub pages: usize,
    /// An index into `pictures`.
    pub preview: Option<usize>,
    /// One for each page.
    pub labels: Vec<Label>,
    pub tracks: Vec<PlannedTrack>,
    pub parts: Vec<Part>,
    pub findings: Vec<Finding>,
}

/// A file to be copied into the package.
#[derive(Debug)]
pub struct PlannedFile {
    pub path: PathBuf,
    /// What it holds, if it is on no disk.
    pub content: Option<String>,
    pub target: PackagePath,
    pub mime: String,
    pub size: u64,
    /// None for what is on no disk.
    pub stamp: Option<Stamp>,
    /// Whether any later change to the file would give it another stamp.
    pub mtime_is_reliable: bool,
    pub claims: Vec<ExpectedChecksum>,
    pub usage: FileUse,
    /// Why it is kept and never served, if it is.
    pub withheld: Option<WithheldBy>,
    /// Whether staff have said to show it, so that no guess withholds it.
    pub is_shown: bool,
}

#[derive(Debug, Hash)]
pub struct PlannedPage {
    /// Before any name that the package already has is taken into account.
    pub name: PageName,
    /// An index into [`Plan::files`].
    pub file: usize,
    pub frame: usize,
    pub text: Vec<TextSource>,
    /// Whether this one picture of a multi-page file is withheld.
    pub is_withheld: bool,
}

#[derive(Debug, Hash)]
pub struct PlannedTrack {
    pub name: PageName,
    /// Its master, and its captions and transcripts, as indexes into [`Plan::files`].
    pub file: usize,
    pub text: Vec<usize>,
}

/// A plan for each candidate, in order.
pub fn plan(candidates: Vec<Candidate>) -> Vec<Plan> {
    let plan_candidate = |candidate| match candidate {
        Candidate::Source(draft) => Plan::new(*draft),
        Candidate::Package(package) => super::from_package::plan(package),
    };
    let mut plans: Vec<Plan> = candidates.into_par_iter().map(plan_candidate).collect();
    refuse_shared_ids(&mut plans);
    note_doubles(&mut plans);
    for plan in &mut plans {
        for finding in &mut plan.findings {
            finding.object = plan.id.as_ref().map(ToString::to_string);
        }
    }
    plans
}

impl Plan {
    /// The id, if nothing stands in the way of packing.
    pub fn packable_id(&self) -> Option<&ObjectId> {
        self.id.as_ref().filter(|_| !self.findings.iter().any(Finding::is_error))
    }

    fn new(draft: Draft) -> Self {
        let Draft { name, source, access, mut findings, contents_sheets: contents, .. } = draft;
        let DraftDescription { row: place, mut record, profile, staff_record, collections } =
            draft.description;
        let DraftContent {
            files: members,
            preview,
            expected_checksums: mut claims,
            parts,
            struct_map: outline,
        } = draft.content;
        let mut limits = Limits::new(draft.withheld_names, draft.withhold, &contents, &members);
        let place = place.unwrap_or_else(|| source.as_path().into());
        let id = clean_id(&name, &place).map_err(|finding| findings.push(finding));
        let mut uses = images::classify(&members, &mut findings);
        if access.level == Level::ViewOnly {
            recordings::keep_reduced_copies(&mut uses);
        }
        let mut pictures = pages(&members, &uses);
        page_texts::assign(&mut pictures, &members, &mut uses, &mut findings);
        let (pages, inventory) = (pictures.len(), Inventory::new(&members, &uses));
        let preview = preview.filter(|member| uses[*member].picture.is_some()).map(|file| {
            let page = uses[file].master.and_then(|master| inventory.pages_of(master).next());
            pictures.extend(page.is_none().then(|| PlannedPage::preview(file)));
            page.unwrap_or(pages)
        });
        // Pages and times cannot be counted past a master that could not be read.
        let contents = if findings.iter().any(Finding::is_error) { Vec::new() } else { contents };
        let Structure { parts, labels, tracks, held_back } =
            structure::build(&mut record, parts, contents, outline, inventory, &mut findings);
        if !findings.iter().any(Finding::is_error) {
            limits.unplaced_sheets.clear();
        }
        let tracks = planned_tracks(&tracks, &members, &uses);
        let files: Vec<PlannedFile> = members
            .iter()
            .zip(uses)
            .filter_map(|(member, what)| {
                PlannedFile::new(member, what, claims.remove(&member.path).unwrap_or_default())
                    .map_err(|finding| findings.push(finding))
                    .ok()
            })
            .collect();
        findings.extend(files.iter().flat_map(|file| {
            file.usage.findings().chain(recordings::findings(&file.usage, file.size, access.level))
        }));
        let is_empty = pages == 0 && files.iter().all(|file| !file.usage.public);
        findings.extend(
            (is_empty && !findings.iter().any(Finding::is_error)).then(|| no_masters(&source)),
        );
        let mut plan = Self {
            origin: origin(&source, draft.is_whole_folder),
            holders: draft.providers,
            is_described: draft.is_described,
            limits,
            is_package: false,
            is_withdrawn: false,
            id: id.ok(),
            source,
            place,
            collections,
            record,
            staff_record,
            profile,
            access,
            files,
            pictures,
            pages,
            preview,
            labels,
            tracks,
            parts,
            findings,
        };
        // Pages refer to files by their places, which hold only if every file could be read.
        if plan.files.len() == members.len() {
            withheld::settle(&mut plan, &held_back);
        }
        plan.findings.extend(plan.irregularities());
        plan
    }

    fn irregularities(&self) -> Vec<Finding> {
        // A withheld page keeps its place in the numbering, and a target or a form has none.
        let is_page = |file: &&PlannedFile| {
            file.usage.picture.is_some() && file.withheld != Some(WithheldBy::Name)
        };
        let scans = self.masters().filter(is_page).map(|file| Scan {
            path: file.path.clone(),
            facts: file.usage.picture.as_ref().and_then(|picture| picture.images().first()),
        });
        let late = self.tracks.iter().flat_map(|track| {
            let captions = track
                .text
                .iter()
                .map(|file| &self.files[*file])
                .filter(|file| file.usage.is_captions);
            captions.filter_map(|file| {
                recordings::late_captions(&file.path, self.files[track.file].usage.duration())
            })
        });
        // The indexes hold only if every file could be read.
        let late = self.packable_id().map(|_| late.collect::<Vec<_>>()).unwrap_or_default();
        [quality::irregularities(&scans.collect::<Vec<_>>()), late].concat()
    }

    pub fn masters(&self) -> impl Iterator<Item = &PlannedFile> {
        self.files.iter().filter(|file| file.usage.group == FileGroup::Master)
    }
}

impl PlannedPage {
    /// A page with no text yet.
    pub fn new(name: PageName, file: usize, frame: usize) -> Self {
        Self { name, file, frame, text: Vec::new(), is_withheld: false }
    }

    fn preview(file: usize) -> Self {
        Self::new(PageName::clean("preview"), file, 0)
    }
}

fn clean_id(name: &str, place: &Location) -> Result<ObjectId, Finding> {
    ObjectId::clean(name).map_err(|cause| {
        let message = format!("\"{name}\" cannot be an id: it {cause}.");

        Finding::error(Code::IdInvalid, place.clone(), message)
            .with_fix("Rename it, or give it another identifier in its row.")
    })
}

fn no_masters(source: &Path) -> Finding {
    Finding::warning(
        Code::NoMasters,
        source,
        "The object has no picture or recording, so only its description is shown.",
    )
    .with_fix("Add its masters, if it has any.")
}

fn origin(source: &Path, is_whole: bool) -> Option<Origin> {
    let folder = if is_whole { source } else { source.parent()? };
    let folder = if folder.file_name().is_some() {
        folder.to_owned()
    } else {
        folder.join(".").canonicalize().ok()?
    };
    Some(Origin { folder: folder.file_name()?.to_string_lossy().into_owned(), is_whole })
}

impl PlannedFile {
    pub fn new(
        member: &SourceFile,
        what: FileUse,
        claims: Vec<ExpectedChecksum>,
    ) -> Result<Self, Finding> {
        let path = &member.path;
        let metadata = member
            .content
            .is_none()
            .then(|| path.metadata())
            .transpose()
            .map_err(|error| Finding::unreadable(path, &error))?;
        let size = metadata
            .as_ref()
            .map_or(member.content.as_ref().map_or(0, String::len) as u64, std::fs::Metadata::len);
        let target = PackagePath::in_group(what.group, &member.relative)
            .ok_or_else(|| Finding::unreadable(path, &"its name cannot be used in a package"))?;
        let read = what
            .picture
            .as_ref()
            .map(Master::mime)
            .or(what.recording.as_ref().map(|own| &*own.mime));
        let mime = read.map_or_else(|| media::mime_by_name(path), str::to_owned);
        Ok(Self {
            path: path.clone(),
            content: member.content.clone(),
            target,
            mime,
            size,
            stamp: metadata.as_ref().map(Stamp::of),
            mtime_is_reliable: metadata.as_ref().is_none_or(Stamp::is_telling),
            claims,
            usage: what,
            withheld: member.withheld,
            is_shown: member.is_shown,
        })
    }
}

fn pages(members: &[SourceFile], uses: &[FileUse]) -> Vec<PlannedPage> {
    let mut pages = Vec::new();
    for (file, (member, what)) in members
        .iter()
        .zip(uses)
        .enumerate()
        .filter(|(_, (_, what))| what.group == FileGroup::Master)
    {
        let (name, frames) =
            (PageName::clean(&member.key), what.picture.as_ref().map_or(0, Master::pages));
        for frame in 0..frames {
            let name = if frames > 1 { name.with_frame(frame) } else { name.clone() };
            pages.push(PlannedPage::new(name, file, frame));
        }
    }
    pages
}

fn planned_tracks(
    masters: &[usize],
    members: &[SourceFile],
    uses: &[FileUse],
) -> Vec<PlannedTrack> {
    let mut texts: HashMap<_, Vec<usize>> = HashMap::new();
    for (file, what) in uses.iter().enumerate().filter(|(_, what)| what.group == FileGroup::Text) {
        texts.entry(what.master).or_default().push(file);
    }
    let track = |&file: &usize| PlannedTrack {
        name: PageName::clean(&members[file].key),
        file,
        text: texts.remove(&Some(file)).unwrap_or_default(),
    };
    masters.iter().map(track).collect()
}

fn note_doubles(plans: &mut [Plan]) {
    let (owners, files): (Vec<usize>, Vec<_>) = plans
        .iter()
        .enumerate()
        .flat_map(|(index, plan)| {
            // One colour target may well be copied into every folder.
            let shown = plan.masters().filter(|file| file.withheld.is_none());
            shown.map(move |file| (index, (file.path.as_path(), file.size)))
        })
        .unzip();
    let doubles: Vec<_> = quality::duplicates(&files)
        .into_iter()
        .map(|(later, first)| (owners[later], quality::double(files[later].0, files[first].0)))
        .collect();
    for (plan, finding) in doubles {
        plans[plan].findings.push(finding);
    }
}

fn refuse_shared_ids(plans: &mut [Plan]) {
    let mut holders: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, plan) in plans.iter().enumerate() {
        plan.id
            .iter()
            .for_each(|id| holders.entry(id.as_str().to_lowercase()).or_default().push(index));
    }
    for (id, holders) in holders.into_iter().filter(|(_, holders)| holders.len() > 1) {
        for &index in &holders {
            let other = &plans[holders[usize::from(index == holders[0])]].place;
            let finding = Finding::error(
                Code::IdDuplicate,
                plans[index].place.clone(),
                format!("It would have the id \"{id}\", and so would {other}."),
            );
            plans[index].findings.push(
                finding.with_fix("Give one another name or identifier, or set id_prefix or id_from = \"path\" in a recto.toml."),
            );
        }
    }
}
