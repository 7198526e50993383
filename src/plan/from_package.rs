//! Plans an object whose source is a package of Recto's. Its METS says everything, so nothing is
//! guessed anew.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::file_use::{AccessCopy, FileUse};
use super::page_texts::TextSource;
use super::structure::Label;
use super::{Plan, PlannedFile, PlannedPage, PlannedTrack, Preview};
use crate::describe::profile::Profile;
use crate::describe::values::language::Language;
use crate::finding::{Code, Finding};
use crate::media::recording::{Ffmpeg, Recording};
use crate::media::{Format, Master, MediaError, captions};
use crate::object::{
    Access, Algorithm, Checksum, File, FileGroup, FileIdx, Object, ObjectId, PerPage, PerTrack, nfc,
};
use crate::package::{self, bag, ledger, verify};
use crate::source::checksums::ExpectedChecksum;
use crate::source::draft::PackageSource;
use crate::source::files::{Purpose, SourceFile};
use crate::store::{self, METS, payload_path};

/// For each supplied file of the package, its index in [`Plan::files`]. Derivatives have none.
type PlanIndexes = HashMap<FileIdx, usize>;

/// Plans a package. If it cannot be read, the plan has only the error.
pub fn plan(package: PackageSource, ffmpeg: &Ffmpeg) -> Plan {
    let folder = package.path;
    let outcome = read_object(&folder).and_then(|object| plan_object(&folder, object, ffmpeg));

    outcome.unwrap_or_else(|error| Plan {
        id: ObjectId::clean(&package.name).ok(),
        location: folder.as_path().into(),
        source: folder,
        findings: vec![error],
        ..Plan::default()
    })
}

/// Reads a package's object, after checking its METS against the bag's manifest.
///
/// A package that lies in no store has the id that it was packed under, whatever its folder is
/// called.
fn read_object(folder: &Path) -> Result<Object, Finding> {
    let (store, name) = store::containing_store(folder)?;
    let mut object = ledger::load_with_withdrawal(&store, &name)?;
    let read = |path: &str| {
        store.read(&name, path).map_err(|error| Finding::unreadable(&folder.join(path), &error))
    };

    let expected_line = format!("{}  {METS}", Checksum::of(&read(METS)?));
    let manifest_name = bag::manifest_name(Algorithm::Sha256);
    let manifest = read(&manifest_name)?;
    if !String::from_utf8_lossy(&manifest).lines().any(|line| line == expected_line) {
        let message = format!("Its SHA-256 is not the one in {manifest_name}.");
        return Err(Finding::error(Code::ChecksumMismatch, &folder.join(METS), message)
            .with_fix(verify::RESTORE_FIX));
    }

    let bag_info = String::from_utf8_lossy(&read(store::BAG_INFO)?).into_owned();
    let packed_id = if store.exists() {
        None
    } else {
        package::bag_info_value(&bag_info, "External-Identifier").and_then(ObjectId::parse)
    };
    object.id = packed_id.or(ObjectId::clean(name.as_str()).ok()).ok_or_else(|| {
        Finding::error(Code::IdInvalid, folder, "The folder's name cannot be an id.")
            .with_fix("Rename it.")
    })?;

    Ok(object)
}

fn plan_object(folder: &Path, object: Object, ffmpeg: &Ffmpeg) -> Result<Plan, Finding> {
    let supplied: Vec<FileIdx> =
        object.files.keys().filter(|file| object.files[*file].is_supplied()).collect();
    let indexes: PlanIndexes = supplied.iter().copied().zip(0..).collect();

    let mut files: Vec<PlannedFile> = supplied
        .par_iter()
        .map(|file| plan_file(folder, &object.files[*file], ffmpeg))
        .collect::<Result<_, _>>()?;
    link_to_masters(&mut files, &object, &indexes);

    let labels =
        object.pages.iter().map(|page| Label { text: page.label.clone(), behavior: page.behavior });
    let mut plan = Plan {
        source: folder.to_owned(),
        location: folder.into(),
        is_described: true,
        is_package: true,
        is_withdrawn: object.access.is_withdrawn,
        access: Access { is_withdrawn: false, ..object.access },
        profile: object.profile.as_deref().and_then(Profile::built_in),
        pages: plan_pages(&object, &indexes, &files),
        preview: plan_preview(&object, &indexes),
        labels: labels.collect(),
        tracks: plan_tracks(&object, &indexes),
        files,
        id: Some(object.id),
        collections: object.collections,
        record: object.record,
        staff_record: object.staff_record,
        providers: object.providers,
        origin: object.origin,
        parts: object.parts,
        ..Plan::default()
    };

    plan.drop_withheld_text();
    Ok(plan)
}

/// Plans the copy of one supplied file, which must match the checksums in the METS.
fn plan_file(folder: &Path, file: &File, ffmpeg: &Ffmpeg) -> Result<PlannedFile, Finding> {
    let is_text = file.group == FileGroup::Text;
    let purpose = if is_text { Purpose::Text } else { Purpose::Attachment };

    let mut source = SourceFile::from_text(file.path.source_name(), String::new(), purpose);
    source.path = find_file(folder, file)?;

    // Text that is not handed out came from a sheet's cell, and is planned as such again.
    source.content =
        if is_text && !file.public { std::fs::read_to_string(&source.path).ok() } else { None };

    let usage = file_use(file, &source, ffmpeg).map_err(|fault| fault.finding(&source.path))?;
    let digests =
        [(Algorithm::Sha256, file.sha256.to_string())].into_iter().chain(file.digests.clone());
    let expected_checksums = digests
        .map(|(algorithm, digest)| ExpectedChecksum {
            algorithm,
            digest,
            location: folder.join(METS).as_path().into(),
        })
        .collect();

    Ok(PlannedFile {
        target: file.path.clone(),
        mime: file.mime.clone(),
        withheld: file.withheld,
        ..PlannedFile::new(&source, usage, expected_checksums)?
    })
}

/// Returns where a file of the package is on disk. A link that leads out of the package does not
/// count.
fn find_file(folder: &Path, file: &File) -> Result<PathBuf, Finding> {
    let stated = folder.join(payload_path(&file.path));

    // macOS may have stored the name's accents in the other way.
    let composed = folder.join(nfc(&payload_path(&file.path)));

    for path in [&stated, &composed] {
        if path.is_file()
            && let (Ok(real_path), Ok(real_folder)) = (path.canonicalize(), folder.canonicalize())
            && real_path.starts_with(real_folder)
        {
            return Ok(path.clone());
        }
    }

    Err(Finding::error(Code::FileMissing, &stated, "The file is missing from its package.")
        .with_fix(verify::RESTORE_FIX))
}

/// Gives a file the use that it has in the package, with its headers read again.
fn file_use(file: &File, source: &SourceFile, ffmpeg: &Ffmpeg) -> Result<FileUse, MediaError> {
    let mut usage = FileUse {
        group: file.group,
        public: file.public,
        is_captions: file.group == FileGroup::Text
            && captions::has_captions_extension(&source.path),
        language: file.language.as_deref().and_then(Language::parse).map(Language::tag),
        ..FileUse::attachment(source)
    };

    if !file.images.is_empty() || file.mime == Format::Pdf.mime() {
        // Only a master has to be readable.
        usage.image = match Master::probe(&source.path) {
            Err(fault) if file.group == FileGroup::Master => return Err(fault),
            outcome => outcome.unwrap_or(None),
        };
    }
    if file.recording.is_some() {
        usage.recording = Recording::probe(&source.path, ffmpeg)?;
    }

    Ok(usage)
}

/// Tells each file its master, and each track's master its access copy.
fn link_to_masters(files: &mut [PlannedFile], object: &Object, indexes: &PlanIndexes) {
    let masters = object
        .images()
        .map(|page| page.master)
        .chain(object.tracks.iter().map(|track| track.master));
    let masters_by_name: HashMap<&String, usize> = masters
        .filter_map(|master| {
            Some((object.files[master].version_of.as_ref()?, *indexes.get(&master)?))
        })
        .collect();

    for (file, index) in indexes {
        let name = object.files[*file].version_of.as_ref();
        files[*index].usage.master = name.and_then(|name| masters_by_name.get(name)).copied();
    }

    for track in &object.tracks {
        let copy = track.playable.filter(|playable| *playable != track.master);
        let supplied_copy = copy.and_then(|copy| indexes.get(&copy).copied());

        files[indexes[&track.master]].usage.access_copy =
            supplied_copy.map(|file| AccessCopy { file, duration: files[file].usage.duration() });
    }
}

/// Plans the pages, with their sources of text.
///
/// A text that several pages share has one page for each of them. So has a PDF of the whole object.
fn plan_pages(
    object: &Object,
    indexes: &PlanIndexes,
    files: &[PlannedFile],
) -> PerPage<PlannedPage> {
    let mut sharing_pages: HashMap<FileIdx, usize> = HashMap::new();
    for text in object.pages.iter().flat_map(|page| &page.text) {
        *sharing_pages.entry(*text).or_default() += 1;
    }
    let pdf_of_the_whole = files.iter().position(|file| {
        let usage = &file.usage;
        usage.group != FileGroup::Master
            && usage.is_pdf()
            && usage.frame_count() == object.pages.len()
    });

    let mut pages = PerPage::new();
    let mut pages_taken: HashMap<FileIdx, usize> = HashMap::new();

    for (position, stored) in object.pages.iter().enumerate() {
        let mut page =
            PlannedPage::new(stored.name.clone(), indexes[&stored.master], stored.name.frame());
        page.is_withheld = stored.is_withheld;

        for text in &stored.text {
            let taken = pages_taken.entry(*text).or_default();
            let page_in_file = if sharing_pages[text] > 1 { Some(*taken) } else { None };
            *taken += 1;
            page.text.push(TextSource { file: indexes[text], page: page_in_file });
        }
        if files[page.file].usage.is_pdf() {
            page.text.push(TextSource { file: page.file, page: Some(page.frame) });
        }
        if let Some(pdf) = pdf_of_the_whole {
            page.text.push(TextSource { file: pdf, page: Some(position) });
        }

        pages.push(page);
    }

    pages
}

fn plan_preview(object: &Object, indexes: &PlanIndexes) -> Option<Preview> {
    let preview = object.preview.as_ref()?;

    Some(match object.pages.position(|page| page.name == preview.name) {
        Some(page) => Preview::Page(page),
        None => {
            Preview::Separate(PlannedPage::new(preview.name.clone(), indexes[&preview.master], 0))
        }
    })
}

fn plan_tracks(object: &Object, indexes: &PlanIndexes) -> PerTrack<PlannedTrack> {
    object
        .tracks
        .iter()
        .map(|track| PlannedTrack {
            name: track.name.clone(),
            file: indexes[&track.master],
            text: track.text.iter().map(|file| indexes[file]).collect(),
        })
        .collect()
}
