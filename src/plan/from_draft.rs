//! Plans one object from its draft: what each file is for, and what the pages, tracks and parts
//! are.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::file_use::FileUse;
use super::quality::{self, Scan};
use super::structure::{self, Inventory};
use super::{Plan, PlannedFile, PlannedPage, PlannedTrack, Planner, Preview};
use super::{images, page_texts, recordings, withheld};
use crate::cancel::Cancelled;
use crate::finding::{Code, Finding, Location};
use crate::media::recording::Ffmpeg;
use crate::object::{FileGroup, Level, ObjectId, Origin, PageName, PerPage, PerTrack, WithheldBy};
use crate::source::checksums::ExpectedChecksum;
use crate::source::closing::Limits;
use crate::source::draft::{Draft, DraftContent};
use crate::source::files::SourceFile;

/// Plans a draft. Whatever is wrong with it is in the plan's findings.
pub fn plan(draft: Draft, planner: Planner<'_>) -> Result<Plan, Cancelled> {
    let DraftContent { files, preview, expected_checksums, parts, struct_map } = draft.content;
    let description = draft.description;
    let mut contents_sheets = draft.contents_sheets;

    let mut plan = Plan {
        location: description.row.unwrap_or_else(|| draft.source.as_path().into()),
        origin: origin(&draft.source, draft.is_whole_folder),
        source: draft.source,
        collections: description.collections,
        record: description.record,
        staff_record: description.staff_record,
        profile: description.profile,
        access: draft.access,
        is_described: draft.is_described,
        limits: Limits::new(draft.withheld_names, draft.withhold, &contents_sheets, &files),
        providers: draft.providers,
        findings: draft.findings,
        ..Plan::default()
    };
    match clean_id(&draft.name, &plan.location) {
        Ok(id) => plan.id = Some(id),
        Err(finding) => plan.findings.push(finding),
    }

    let mut uses = images::classify(&files, planner.cancel, &mut plan.findings)?;
    recordings::classify(&files, &mut uses, planner, &mut plan.findings)?;
    if plan.access.level == Level::ViewOnly {
        recordings::keep_reduced_copies(&mut uses);
    }

    plan.pages = list_pages(&files, &uses);
    page_texts::assign(&mut plan.pages, &files, &mut uses, &mut plan.findings);
    plan.preview = preview.and_then(|file| choose_preview(file, &plan.pages, &uses));

    // Pages and times cannot be counted past a master that could not be read.
    if plan.has_error() {
        contents_sheets.clear();
    }
    let inventory = Inventory::new(&files, &uses);
    let structure = structure::build(
        &mut plan.record,
        parts,
        contents_sheets,
        struct_map,
        inventory,
        &mut plan.findings,
    );
    plan.parts = structure.parts;
    plan.labels = structure.labels.into();
    plan.tracks = list_tracks(&structure.tracks, &files, &uses);
    if !plan.has_error() {
        plan.limits.unplaced_sheets.clear();
    }

    add_files(&mut plan, &files, uses, expected_checksums);
    warn_of_files(&mut plan, planner.ffmpeg);

    // Pages refer to files by their indexes, which hold only if every file could be read.
    if plan.files.len() == files.len() {
        withheld::settle(&mut plan, &structure.withheld_by_rows);
    }
    plan.findings.extend(irregular_scans(&plan));
    plan.findings.extend(late_captions(&plan));

    Ok(plan)
}

fn clean_id(name: &str, location: &Location) -> Result<ObjectId, Finding> {
    ObjectId::clean(name).map_err(|cause| {
        let message = format!("\"{name}\" cannot be an id: it {cause}.");

        Finding::error(Code::IdInvalid, location.clone(), message)
            .with_fix("Rename it, or give it another identifier in its row.")
    })
}

/// Returns the name of the folder that the object is, or else of the one that its file lies in.
fn origin(source: &Path, is_whole: bool) -> Option<Origin> {
    let folder = if is_whole { source } else { source.parent()? };

    // A path such as "." or "" does not end in the folder's name.
    let folder = match folder.file_name() {
        Some(_) => folder.to_owned(),
        None => folder.join(".").canonicalize().ok()?,
    };

    Some(Origin { folder: folder.file_name()?.to_string_lossy().into_owned(), is_whole })
}

/// Makes a page of each frame of each master.
fn list_pages(files: &[SourceFile], uses: &[FileUse]) -> PerPage<PlannedPage> {
    let mut pages = PerPage::new();

    for (index, usage) in uses.iter().enumerate() {
        if usage.group != FileGroup::Master {
            continue;
        }

        let name = PageName::clean(&files[index].key);
        let frame_count = usage.frame_count();
        for frame in 0..frame_count {
            let name = if frame_count > 1 { name.with_frame(frame) } else { name.clone() };
            pages.push(PlannedPage::new(name, index, frame));
        }
    }

    pages
}

/// Makes the preview from the file that the description picks. A variant of a page stands for that
/// page.
fn choose_preview(file: usize, pages: &PerPage<PlannedPage>, uses: &[FileUse]) -> Option<Preview> {
    let usage = &uses[file];
    usage.image.as_ref()?;

    let page = usage.master.and_then(|master| pages.position(|page| page.file == master));
    Some(match page {
        Some(page) => Preview::Page(page),
        None => Preview::Separate(PlannedPage::new(PageName::clean("preview"), file, 0)),
    })
}

/// Makes a track of each of the `masters`, with its captions and transcripts.
fn list_tracks(
    masters: &[usize],
    files: &[SourceFile],
    uses: &[FileUse],
) -> PerTrack<PlannedTrack> {
    let mut texts_by_master: HashMap<usize, Vec<usize>> = HashMap::new();
    for (index, usage) in uses.iter().enumerate() {
        if let (FileGroup::Text, Some(master)) = (usage.group, usage.master) {
            texts_by_master.entry(master).or_default().push(index);
        }
    }

    masters
        .iter()
        .map(|&master| PlannedTrack {
            name: PageName::clean(&files[master].key),
            file: master,
            text: texts_by_master.remove(&master).unwrap_or_default(),
        })
        .collect()
}

/// Adds each file to the plan, or else the error that says why it cannot be packed.
fn add_files(
    plan: &mut Plan,
    files: &[SourceFile],
    uses: Vec<FileUse>,
    mut expected_checksums: HashMap<PathBuf, Vec<ExpectedChecksum>>,
) {
    plan.files.reserve_exact(files.len());

    for (file, usage) in files.iter().zip(uses) {
        let expected = expected_checksums.remove(&file.path).unwrap_or_default();

        match PlannedFile::new(file, usage, expected) {
            Ok(planned) => plan.files.push(planned),
            Err(finding) => plan.findings.push(finding),
        }
    }
}

/// Warns of odd files, of recordings that will not play, and of an object with nothing to show.
fn warn_of_files(plan: &mut Plan, ffmpeg: &Ffmpeg) {
    for file in &plan.files {
        plan.findings.extend(file.usage.findings());
        plan.findings.extend(recordings::playback_warning(file, plan.access.level, ffmpeg));
    }

    let is_empty = plan.pages.is_empty() && plan.files.iter().all(|file| !file.usage.public);
    if is_empty && !plan.has_error() {
        let message = "The object has no picture or recording, so only its description is shown.";
        let warning = Finding::warning(Code::NoMasters, &plan.source, message);
        plan.findings.push(warning.with_fix("Add its masters, if it has any."));
    }
}

/// Returns warnings of gaps in the scans' numbering, and of scans that differ from their
/// neighbours.
fn irregular_scans(plan: &Plan) -> Vec<Finding> {
    // A withheld page keeps its place in the numbering, but a colour target or a form has none.
    let scans: Vec<Scan<'_>> = plan
        .masters()
        .filter(|file| file.withheld != Some(WithheldBy::Name))
        .filter_map(|file| {
            Some(Scan { path: &file.path, facts: file.usage.image.as_ref()?.images().first() })
        })
        .collect();

    quality::irregularities(&scans)
}

/// Returns warnings of captions that start after their recording has ended.
fn late_captions(plan: &Plan) -> Vec<Finding> {
    let mut warnings = Vec::new();

    // Tracks refer to files by their indexes, which hold only if every file could be read.
    if plan.packable_id().is_none() {
        return warnings;
    }

    for track in &plan.tracks {
        let duration = plan.files[track.file].usage.duration();

        for file in track.text.iter().map(|text| &plan.files[*text]) {
            if file.usage.is_captions {
                warnings.extend(recordings::late_captions(&file.path, duration));
            }
        }
    }

    warnings
}
