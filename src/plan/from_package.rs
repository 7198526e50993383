//! A package of Recto's as a source. Its METS is the plan, so nothing of it is guessed anew.

use std::collections::HashMap;
use std::path::Path;

use rayon::prelude::*;

use super::file_use::FileUse;
use super::page_texts::TextSource;
use super::structure::Label;
use super::{Plan, PlannedFile, PlannedPage, PlannedTrack, images};
use crate::describe::profile::Profile;
use crate::describe::values::language::Language;
use crate::finding::{Code, Finding};
use crate::media::recording::Recording;
use crate::media::{Format, Master, captions};
use crate::object::{Access, Algorithm, Checksum, File, FileGroup, Object, ObjectId, Page, nfc};
use crate::package::{self, bag, ledger, verify};
use crate::source::checksums::ExpectedChecksum;
use crate::source::closing::Limits;
use crate::source::draft::PackageSource;
use crate::source::files::{Purpose, SourceFile};
use crate::store::{self, METS, payload_path};

pub fn plan(package: PackageSource) -> Plan {
    let PackageSource { name, path: source } = package;
    let failed = |finding| Plan {
        id: ObjectId::clean(&name).ok(),
        place: source.as_path().into(),
        source: source.clone(),
        findings: vec![finding],
        ..Plan::default()
    };
    read(&source).and_then(|object| of_object(&source, object)).unwrap_or_else(failed)
}

/// With the id that it was packed under, whatever its folder is called.
fn read(folder: &Path) -> Result<Object, Finding> {
    let (store, name) = store::around(folder)?;
    let mut object = ledger::current(&store, &name)?;
    let read = |path: &str| {
        store.read(&name, path).map_err(|error| Finding::unreadable(&folder.join(path), &error))
    };
    let (sha256, list) = (Checksum::of(&read(METS)?), bag::manifest_name(Algorithm::Sha256));
    if !String::from_utf8_lossy(&read(&list)?)
        .lines()
        .any(|line| line == format!("{sha256}  {METS}"))
    {
        return Err(Finding::error(
            Code::ChecksumMismatch,
            &folder.join(METS),
            format!("Its SHA-256 is not the one in {list}."),
        )
        .with_fix(verify::RESTORE));
    }
    let info = String::from_utf8_lossy(&read(store::BAG_INFO)?).into_owned();
    let stated = package::tag(&info, "External-Identifier")
        .filter(|_| !store.exists())
        .and_then(ObjectId::parse);
    object.id = stated.or(ObjectId::clean(name.as_str()).ok()).ok_or_else(|| {
        Finding::error(Code::IdInvalid, folder, "The folder's name cannot be an id.")
            .with_fix("Rename it.")
    })?;
    Ok(object)
}

fn of_object(folder: &Path, object: Object) -> Result<Plan, Finding> {
    let own: Vec<(usize, &File)> =
        object.files.iter().enumerate().filter(|(_, file)| file.is_supplied()).collect();
    let places: HashMap<usize, usize> = own.iter().map(|(index, _)| *index).zip(0..).collect();
    let mut files: Vec<PlannedFile> =
        own.par_iter().map(|(_, file)| source(folder, file)).collect::<Result<_, _>>()?;

    let masters: HashMap<&String, usize> = object
        .pictures()
        .map(|page| page.master)
        .chain(object.tracks.iter().map(|track| track.master))
        .filter_map(|master| {
            Some((object.files[master].version_of.as_ref()?, *places.get(&master)?))
        })
        .collect();
    for (source, (_, file)) in files.iter_mut().zip(&own) {
        source.usage.master = file.version_of.as_ref().and_then(|name| masters.get(name)).copied();
    }
    for track in &object.tracks {
        let copy =
            track.playable.filter(|file| *file != track.master).and_then(|file| places.get(&file));
        files[places[&track.master]].usage.copy =
            copy.map(|copy| (*copy, files[*copy].usage.duration()));
    }

    let mut pictures = pictures(&object, &places, &files);
    let preview = object.preview.as_ref().map(|preview| {
        object.pages.iter().position(|page| page.name == preview.name).unwrap_or_else(|| {
            pictures.push(PlannedPage::new(preview.name.clone(), places[&preview.master], 0));
            object.pages.len()
        })
    });
    let track = |track: &crate::object::Track| PlannedTrack {
        name: track.name.clone(),
        file: places[&track.master],
        text: track.text.iter().map(|file| places[file]).collect(),
    };
    let mut plan = Plan {
        is_described: true,
        limits: Limits::default(),
        source: folder.to_owned(),
        place: folder.into(),
        profile: object.profile.as_deref().and_then(Profile::built_in),
        access: Access { is_withdrawn: false, ..object.access },
        is_package: true,
        is_withdrawn: object.access.is_withdrawn,
        files,
        pictures,
        preview,
        pages: object.pages.len(),
        labels: object
            .pages
            .iter()
            .map(|page| Label { text: page.label.clone(), placing: page.behavior })
            .collect(),
        tracks: object.tracks.iter().map(track).collect(),
        findings: Vec::new(),
        id: Some(object.id),
        collections: object.collections,
        record: object.record,
        staff_record: object.staff_record,
        holders: object.providers,
        origin: object.origin,
        parts: object.parts,
    };

    plan.drop_withheld_text();
    Ok(plan)
}

fn source(folder: &Path, file: &File) -> Result<PlannedFile, Finding> {
    let stated = folder.join(payload_path(&file.path));
    // macOS may have stored the name's accents in the other way.
    let path =
        [stated.clone(), folder.join(nfc(&payload_path(&file.path)))].into_iter().find(|path| {
            path.is_file()
                && path.canonicalize().is_ok_and(|whole| {
                    folder.canonicalize().is_ok_and(|top| whole.starts_with(top))
                })
        });
    let path = path.ok_or_else(|| {
        Finding::error(Code::FileMissing, &stated, "The file is missing from its package.")
            .with_fix(verify::RESTORE)
    })?;
    let purpose = if file.group == FileGroup::Text { Purpose::Text } else { Purpose::Attachment };
    let mut member = SourceFile::written(file.path.source_name(), String::new(), purpose);
    // Text that is not handed out came from a sheet, and stays so.
    member.content = (file.group == FileGroup::Text && !file.public)
        .then(|| std::fs::read_to_string(&path).ok())
        .flatten();
    member.path = path;
    let failed = |fault: crate::media::MediaError| fault.finding(&member.path);
    let is_picture = !file.images.is_empty() || file.mime == Format::Pdf.mime();
    let what = FileUse {
        group: file.group,
        public: file.public,
        picture: if is_picture {
            Master::probe(&member.path)
                .or_else(
                    |fault| if file.group == FileGroup::Master { Err(fault) } else { Ok(None) },
                )
                .map_err(failed)?
        } else {
            None
        },
        recording: if file.recording.is_some() {
            Recording::probe(&member.path).map_err(failed)?
        } else {
            None
        },
        master: None,
        copy: None,
        markup: images::markup(&member),
        is_captions: file.group == FileGroup::Text && captions::is_named(&member.path),
        language: file.language.as_deref().and_then(Language::parse).map(Language::tag),
    };
    let digests =
        [(Algorithm::Sha256, file.sha256.to_string())].into_iter().chain(file.digests.clone());
    let claims = digests.map(|(algorithm, digest)| ExpectedChecksum {
        algorithm,
        digest,
        place: folder.join(METS).as_path().into(),
    });
    Ok(PlannedFile {
        target: file.path.clone(),
        mime: file.mime.clone(),
        withheld: file.withheld,
        ..PlannedFile::new(&member, what, claims.collect())?
    })
}

/// A text that several pages share has a page for each, as has a PDF of the whole.
fn pictures(
    object: &Object,
    places: &HashMap<usize, usize>,
    files: &[PlannedFile],
) -> Vec<PlannedPage> {
    let mut shares: HashMap<usize, (usize, usize)> = HashMap::new();
    object
        .pages
        .iter()
        .flat_map(|page| &page.text)
        .for_each(|file| shares.entry(*file).or_default().0 += 1);
    let pdf_pages = |file: &PlannedFile| {
        file.usage.picture.as_ref().filter(|own| own.format == Format::Pdf).map(Master::pages)
    };
    let whole = files.iter().position(|file| {
        file.usage.group != FileGroup::Master && pdf_pages(file) == Some(object.pages.len())
    });
    let planned = |(index, page): (usize, &Page)| {
        let (file, frame) = (places[&page.master], page.name.frame());
        let mut text: Vec<TextSource> = page
            .text
            .iter()
            .map(|own| {
                let (all, before) = shares.entry(*own).or_default();
                *before += 1;
                TextSource { file: places[own], page: (*all > 1).then_some(*before - 1) }
            })
            .collect();
        text.extend(pdf_pages(&files[file]).map(|_| TextSource { file, page: Some(frame) }));
        text.extend(whole.map(|file| TextSource { file, page: Some(index) }));
        PlannedPage { name: page.name.clone(), file, frame, text, is_withheld: page.is_withheld }
    };
    object.pages.iter().enumerate().map(planned).collect()
}
