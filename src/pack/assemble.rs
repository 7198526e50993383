//! Puts the object together from its plan, from what the work made, and from the package that it
//! replaces.

use std::collections::{HashMap, HashSet};

use jiff::Timestamp;

use super::derivatives::{Derivative, PageDerivatives, TrackDerivatives};
use super::events;
use super::previous::PreviousPackage;
use crate::media::Master;
use crate::media::recording::Recording;
use crate::object::{
    Checksum, Digests, File, FileGroup, Object, ObjectId, PackagePath, Page, PageName, Track,
};
use crate::plan::structure::Label;
use crate::plan::{Plan, PlannedFile, PlannedPage, PlannedTrack};

/// What the work made. Each list goes with the plan's own.
pub struct Work<'a> {
    pub copies: Vec<&'a Copied>,
    pub pictures: Vec<&'a PageDerivatives>,
    pub tracks: Vec<&'a TrackDerivatives>,
}

/// A source file that the package has.
pub struct Copied {
    pub digests: Digests,
    /// Where the package that is being replaced has it, unless it was copied anew.
    pub kept: Option<PackagePath>,
}

/// The paths that files have, and those that they are to have.
#[derive(Default)]
pub struct Moves {
    pub drafts: Vec<(PackagePath, PackagePath)>,
    pub kept: Vec<(PackagePath, PackagePath)>,
}

/// The files of a package, group by group.
struct FileSecBuilder {
    groups: [Vec<File>; 4],
    /// Where each group starts, once all are full.
    starts: [usize; 4],
    moves: Moves,
}

impl FileSecBuilder {
    fn new(plan: &Plan, work: &Work<'_>) -> Self {
        let made =
            work.pictures.iter().map(|page| 1 + usize::from(page.alto.is_some())).sum::<usize>()
                + work.tracks.iter().map(|track| track.all().count()).sum::<usize>();
        let before = |group: FileGroup| {
            plan.files.iter().filter(|file| file.usage.group < group).count()
                + if group > FileGroup::Service { made } else { 0 }
        };
        Self { groups: <_>::default(), starts: FileGroup::ALL.map(before), moves: Moves::default() }
    }

    /// Returns its index among all.
    fn add(&mut self, file: File) -> usize {
        let group = file.group as usize;
        self.groups[group].push(file);
        self.starts[group] + self.groups[group].len() - 1
    }

    fn add_made(&mut self, made: &Derivative, name: &PageName) -> usize {
        let path = PackagePath::service(name.as_str(), &made.suffix);
        if made.is_kept { &mut self.moves.kept } else { &mut self.moves.drafts }
            .push((made.file.path.clone(), path.clone()));
        self.add(File {
            path,
            withheld: None,
            version_of: Some(name.without_frame().to_string()),
            ..made.file.clone()
        })
    }
}

/// If nothing differs from the earlier package and that is whole, the result equals its object.
pub fn object(
    id: &ObjectId,
    plan: &Plan,
    work: &Work<'_>,
    earlier: &PreviousPackage,
    now: Timestamp,
) -> (Object, Moves) {
    let checksums: &[Checksum] =
        &work.copies.iter().map(|copy| copy.digests.sha256).collect::<Vec<_>>();
    let (before, mut shelf) = (earlier.object.as_ref(), FileSecBuilder::new(plan, work));
    let names = master_names(plan, checksums, before);
    let copy = |(source, copy): (&PlannedFile, &&Copied)| {
        let what = &source.usage;
        shelf.moves.kept.extend(copy.kept.clone().map(|from| (from, source.target.clone())));
        shelf.add(File {
            public: what.public,
            withheld: source.withheld,
            version_of: what.master.and_then(|master| Some(names.get(&master)?.to_string())),
            images: what.image.iter().flat_map(Master::images).cloned().collect(),
            recording: what.recording.as_ref().and_then(|recording| recording.facts.clone()),
            language: what.language.map(str::to_owned),
            ..File::new(source.target.clone(), what.group, &source.mime, copy.digests.clone())
        })
    };
    let places: Vec<usize> = plan.files.iter().zip(&work.copies).map(copy).collect();
    let withholds_pages = plan.shown_pages().count() < plan.pages;
    let page = |(index, (page, made)): (usize, (&PlannedPage, &&PageDerivatives))| {
        let name = &names[&page.file];
        let name = if page.name == page.name.without_frame() {
            name.clone()
        } else {
            name.with_frame(page.frame)
        };
        let Label { text: label, placing } = plan.labels.get(index).cloned().unwrap_or_default();
        Page {
            // Where pages are withheld, a page is shown at another place than it has here.
            label: label.filter(|label| withholds_pages || *label != (index + 1).to_string()),
            is_withheld: page.is_withheld,
            master: places[page.file],
            service: shelf.add_made(&made.pyramid, &name),
            alto: made.alto.as_ref().map(|alto| shelf.add_made(alto, &name)),
            text: (page.text.iter().map(|source| source.file))
                .filter(|file| plan.files[*file].usage.group == FileGroup::Text)
                .map(|file| places[file])
                .collect(),
            behavior: placing,
            name,
        }
    };
    let mut pages: Vec<Page> =
        plan.pictures.iter().zip(&work.pictures).enumerate().map(page).collect();
    let preview = plan.preview.map(|picture| pages[picture].clone());
    pages.truncate(plan.pages);
    let track = |(track, made): (&PlannedTrack, &&TrackDerivatives)| {
        let (name, master, what) =
            (names[&track.file].clone(), places[track.file], &plan.files[track.file].usage);
        let mut add = |made: &Derivative| shelf.add_made(made, &name);
        let itself =
            what.recording.as_ref().is_some_and(Recording::plays_in_browsers).then_some(master);
        Track {
            playable: made
                .playable
                .as_ref()
                .map(&mut add)
                .or(what.access_copy.map(|(copy, _)| places[copy]))
                .or(itself),
            free_copy: made.free_copy.as_ref().map(&mut add),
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
        providers: plan.providers.clone(),
        origin: plan.origin.clone(),
        profile: plan
            .profile
            .as_ref()
            .map(|profile| profile.name.clone())
            .or_else(|| before.filter(|_| plan.is_package)?.profile.clone()),
        files: shelf.groups.into_iter().flatten().collect(),
        parts: plan.parts.clone(),
        created: before.map_or(now, |before| before.created),
        modified: before.map_or(now, |before| before.modified),
        published: before.map_or(now, |before| before.published),
        events: before.map_or_else(Vec::new, |before| before.events.clone()),
    };
    events::record(&mut object, plan, earlier, checksums, now);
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
