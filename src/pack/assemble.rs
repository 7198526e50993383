//! Puts the object together from its plan, from what the work made, and from the package that it
//! replaces.

use std::collections::{HashMap, HashSet};

use jiff::Timestamp;

use super::plan::{Plan, PlannedPage, PlannedTrack, Source};
use super::previous;
use super::service::{Made, MadePage, MadeTrack};
use super::structure::Label;
use crate::finding::count;
use crate::media::Master;
use crate::media::recording::Recording;
use crate::object::{
    Checksum, Event, File, FileGroup, Object, ObjectId, PackagePath, Page, PageName, Track,
};

const AGENT: &str = concat!("Recto ", env!("CARGO_PKG_VERSION"));

/// What the work made. Each list goes with the plan's own.
pub struct Work<'a> {
    pub checksums: &'a [Checksum],
    pub pictures: Vec<&'a MadePage>,
    pub tracks: Vec<&'a MadeTrack>,
}

/// Each service file's draft path, and the one that it is to have.
pub type Moves = Vec<(PackagePath, PackagePath)>;

/// The files of a package, group by group.
struct Shelf {
    groups: [Vec<File>; 4],
    /// Where each group starts, once all are full.
    starts: [usize; 4],
    moves: Moves,
}

impl Shelf {
    fn new(plan: &Plan, work: &Work<'_>) -> Self {
        let made =
            work.pictures.iter().map(|page| 1 + usize::from(page.alto.is_some())).sum::<usize>()
                + work.tracks.iter().map(|track| track.all().count()).sum::<usize>();
        let before = |group: FileGroup| {
            plan.files.iter().filter(|file| file.what.group < group).count()
                + if group > FileGroup::Service { made } else { 0 }
        };
        Self { groups: <_>::default(), starts: FileGroup::ALL.map(before), moves: Moves::new() }
    }

    /// Returns its index among all.
    fn add(&mut self, file: File) -> usize {
        let group = file.group as usize;
        self.groups[group].push(file);
        self.starts[group] + self.groups[group].len() - 1
    }

    fn add_made(&mut self, made: &Made, name: &PageName) -> usize {
        let path = PackagePath::service(name.as_str(), &made.suffix);
        self.moves.push((made.file.path.clone(), path.clone()));
        self.add(File {
            path,
            version_of: Some(name.without_frame().to_string()),
            ..made.file.clone()
        })
    }
}

/// If nothing differs from `before`, the result equals it.
pub fn object(
    id: &ObjectId,
    plan: &Plan,
    work: &Work<'_>,
    before: Option<&Object>,
    now: Timestamp,
) -> (Object, Moves) {
    let (checksums, mut shelf) = (work.checksums, Shelf::new(plan, work));
    let names = master_names(plan, checksums, before);
    let copy = |(source, sha256): (&Source, &Checksum)| {
        let what = &source.what;
        shelf.add(File {
            public: what.public,
            version_of: what.master.and_then(|master| Some(names.get(&master)?.to_string())),
            images: what.picture.iter().flat_map(Master::images).cloned().collect(),
            recording: what.recording.as_ref().and_then(|recording| recording.facts.clone()),
            language: what.language.map(str::to_owned),
            ..File::new(source.target.clone(), what.group, &source.mime, source.size, *sha256)
        })
    };
    let places: Vec<usize> = plan.files.iter().zip(checksums).map(copy).collect();
    let page = |(index, (page, made)): (usize, (&PlannedPage, &&MadePage))| {
        let name = &names[&page.file];
        let name = if page.name == page.name.without_frame() {
            name.clone()
        } else {
            name.with_frame(page.frame)
        };
        let Label { text: label, placing } = plan.labels.get(index).cloned().unwrap_or_default();
        Page {
            label: label.filter(|label| *label != (index + 1).to_string()),
            master: places[page.file],
            service: shelf.add_made(&made.pyramid, &name),
            alto: made.alto.as_ref().map(|alto| shelf.add_made(alto, &name)),
            text: (page.text.iter().map(|source| source.file))
                .filter(|file| plan.files[*file].what.group == FileGroup::Text)
                .map(|file| places[file])
                .collect(),
            placing,
            name,
        }
    };
    let mut pages: Vec<Page> =
        plan.pictures.iter().zip(&work.pictures).enumerate().map(page).collect();
    let preview = plan.preview.map(|picture| pages[picture].clone());
    pages.truncate(plan.pages);
    let track = |(track, made): (&PlannedTrack, &&MadeTrack)| {
        let (name, master, what) =
            (names[&track.file].clone(), places[track.file], &plan.files[track.file].what);
        let mut add = |made: &Made| shelf.add_made(made, &name);
        let itself =
            what.recording.as_ref().is_some_and(Recording::plays_in_browsers).then_some(master);
        Track {
            playable: made
                .playable
                .as_ref()
                .map(&mut add)
                .or(what.copy.map(|(copy, _)| places[copy]))
                .or(itself),
            waveform: made.waveform.as_ref().map(&mut add),
            poster: made.poster.as_ref().map(|poster| Page::new(name.clone(), master, add(poster))),
            captions: made.captions.iter().map(add).collect(),
            text: track.text.iter().map(|file| places[*file]).collect(),
            name,
            master,
        }
    };
    let tracks = plan.tracks.iter().zip(&work.tracks).map(track).collect();
    let mut object = Object {
        id: id.clone(),
        record: plan.record.clone(),
        staff_record: plan.staff_record.clone(),
        // An object that is packed alone stays in the collections that it was in.
        collections: before
            .filter(|_| plan.collections.is_empty())
            .map_or(&plan.collections, |before| &before.collections)
            .clone(),
        pages,
        tracks,
        preview,
        access: plan.access,
        profile: plan.profile.as_ref().map(|profile| profile.name.clone()),
        files: shelf.groups.into_iter().flatten().collect(),
        parts: plan.parts.clone(),
        created: before.map_or(now, |before| before.created),
        modified: before.map_or(now, |before| before.modified),
        events: before.map_or_else(Vec::new, |before| before.events.clone()),
    };
    if before != Some(&object) {
        let events = events(&object, before, checksums);
        object.modified = now;
        object.events.extend(events.into_iter().map(|(kind, detail)| Event {
            kind: kind.to_owned(),
            time: now,
            detail,
            agent: AGENT.to_owned(),
        }));
    }
    (object, shelf.moves)
}

/// A master keeps the name that it has in the package, even where its file has been renamed.
fn master_names(
    plan: &Plan,
    checksums: &[Checksum],
    before: Option<&Object>,
) -> HashMap<usize, PageName> {
    let pictures = plan
        .pictures
        .iter()
        .filter(|page| page.frame == 0)
        .map(|page| (page.file, page.name.without_frame()));
    let wishes: Vec<_> =
        plan.tracks.iter().map(|track| (track.file, track.name.clone())).chain(pictures).collect();
    let old: Vec<(&File, PageName)> = before
        .iter()
        .flat_map(|before| {
            let pictures = before.pictures().map(|page| (page.master, &page.name));
            let tracks = before.tracks.iter().map(|track| (track.master, &track.name));
            pictures
                .chain(tracks)
                .map(|(master, name)| (&before.files[master], name.without_frame()))
        })
        .collect();
    let (mut chosen, mut taken) = (HashMap::new(), HashSet::new());
    let mut claim = |master: usize, name: &PageName| {
        let is_free = !chosen.contains_key(&master) && taken.insert(name.as_str().to_lowercase());
        is_free.then(|| chosen.insert(master, name.clone())).is_some()
    };
    for (by_content, by_path) in [(true, true), (true, false), (false, true)] {
        let key = |sha256: Checksum, path| (by_content.then_some(sha256), by_path.then_some(path));
        let mut known: HashMap<_, Vec<&PageName>> = HashMap::new();
        for (file, name) in &old {
            known.entry(key(file.sha256, &file.path)).or_default().push(name);
        }
        for &(master, _) in &wishes {
            known
                .get(&key(checksums[master], &plan.files[master].target))
                .into_iter()
                .flatten()
                .any(|name| claim(master, name));
        }
    }
    let mut waiting: Vec<_> =
        wishes.iter().filter(|(master, wish)| !claim(*master, wish)).collect();
    waiting.retain(|(master, _)| !chosen.contains_key(master));
    let mut numbers = HashMap::new();
    for (master, wish) in waiting {
        let numbered = numbers
            .entry(wish)
            .or_insert(2..)
            .map(|number| PageName::clean(&format!("{wish}-{number}")));
        chosen.extend(
            numbered
                .filter(|name| taken.insert(name.as_str().to_lowercase()))
                .take(1)
                .map(|name| (*master, name)),
        );
    }
    chosen
}

/// The kind and detail of each event of this packing.
fn events(
    object: &Object,
    before: Option<&Object>,
    checksums: &[Checksum],
) -> Vec<(&'static str, String)> {
    let Some(before) = before else {
        let pyramids = (!object.pages.is_empty()).then(|| {
            (
                "creation",
                format!(
                    "Made {}, upright and in sRGB or grey.",
                    count(object.pages.len(), "tiled pyramid")
                ),
            )
        });
        let is_made = |file: &&File| file.recording.is_some() && !file.path.is_supplied_copy();
        let copies = object.files_in(FileGroup::Service).filter(is_made).count();
        let copies = (copies > 0).then(|| {
            (
                "creation",
                format!("Made {} for browsers, with FFmpeg.", count(copies, "playable file")),
            )
        });
        let copied = (
            "ingestion",
            format!("Copied {} from the source, byte for byte.", count(checksums.len(), "file")),
        );
        return [
            copied,
            ("message digest calculation", "Calculated the SHA-256 of every file.".to_owned()),
        ]
        .into_iter()
        .chain(pyramids)
        .chain(copies)
        .collect();
    };
    let removed = previous::lost_masters(before, checksums).into_iter().map(|file| {
        (
            "deletion",
            format!("Removed or replaced {}, whose SHA-256 was {}.", file.path, file.sha256),
        )
    });
    let changed = if before.files == object.files {
        ("metadata modification", "Packed again, with the same files.")
    } else {
        ("modification", "Packed again, with other files.")
    };
    removed.chain([(changed.0, changed.1.to_owned())]).collect()
}
