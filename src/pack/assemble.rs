//! Puts an object together from its plan, from what the steps have made, and from the package that
//! it replaces.

use std::collections::HashMap;

use jiff::Timestamp;

use super::derivatives::{Derivative, PageDerivatives};
use super::previous::PreviousPackage;
use super::track::TrackDerivatives;
use super::{events, names};
use crate::media::Master;
use crate::media::recording::Recording;
use crate::object::{
    Checksum, Digests, File, FileGroup, FileIdx, Object, ObjectId, PackagePath, Page, PageName,
    PerFile, PerPage, PerTrack, Track,
};
use crate::plan::{Plan, PlannedPage, PlannedTrack, Preview};

/// All that the steps of a job have made.
pub struct Products<'a> {
    /// The copy of each of the plan's files.
    pub copies: Vec<&'a Copied>,
    /// The derivatives of each page.
    pub pages: PerPage<&'a PageDerivatives>,
    /// The derivatives of a preview that is no page.
    pub preview: Option<&'a PageDerivatives>,
    /// The derivatives of each track.
    pub tracks: PerTrack<&'a TrackDerivatives>,
}

/// A source file that has been copied, or that the previous package has already.
pub struct Copied {
    /// Its size and its checksums.
    pub digests: Digests,
    /// Where the package that is being replaced has it, unless it was copied anew.
    pub kept_from: Option<PackagePath>,
}

/// The files that the commit has to move: each with the path that it has, and the path that it is
/// to have.
#[derive(Default)]
pub struct Moves {
    /// New derivatives, which have temporary paths in the stage.
    pub staged: Vec<(PackagePath, PackagePath)>,
    /// Files that stay from the package that is being replaced.
    pub kept: Vec<(PackagePath, PackagePath)>,
}

impl Products<'_> {
    /// Returns the checksum of each of the plan's files.
    pub fn checksums(&self) -> Vec<Checksum> {
        self.copies.iter().map(|copy| copy.digests.sha256).collect()
    }

    fn derivative_count(&self) -> usize {
        let of_images = self
            .pages
            .iter()
            .chain(&self.preview)
            .map(|image| 1 + usize::from(image.alto.is_some()));

        of_images.chain(self.tracks.iter().map(|track| track.count())).sum()
    }
}

/// Returns the object, and the moves that put its files in their places.
///
/// If nothing differs from the previous package, and that is undamaged, the result equals its
/// object.
pub fn object(
    id: &ObjectId,
    plan: &Plan,
    products: &Products<'_>,
    previous: &PreviousPackage,
    now: Timestamp,
) -> (Object, Moves) {
    let before = previous.object.as_ref();
    let checksums = products.checksums();

    let mut assembly = Assembly::new(plan, products, names::master_names(plan, &checksums, before));
    assembly.add_supplied_files(&products.copies);

    let pages = assembly.add_pages(&products.pages);
    let preview = match &plan.preview {
        Some(Preview::Page(page)) => Some(pages[*page].clone()),
        Some(Preview::Separate(image)) => {
            products.preview.map(|made| assembly.add_image(image, made))
        }
        None => None,
    };
    let tracks = plan
        .tracks
        .iter()
        .zip(&products.tracks)
        .map(|(track, made)| assembly.add_track(track, made))
        .collect();

    // An object that is packed alone stays in the collections that it was in.
    let collections = match before {
        Some(before) if plan.collections.is_empty() => &before.collections,
        _ => &plan.collections,
    };

    // A package may name a profile that this Recto does not have built in.
    let profile = match (&plan.profile, before) {
        (Some(profile), _) => Some(profile.name.clone()),
        (None, Some(before)) if plan.is_package => before.profile.clone(),
        (None, _) => None,
    };

    let (files, moves) = assembly.finish();
    let mut object = Object {
        id: id.clone(),
        record: plan.record.clone(),
        staff_record: plan.staff_record.clone(),
        profile,
        access: plan.access,
        providers: plan.providers.clone(),
        collections: collections.clone(),
        origin: plan.origin.clone(),
        files,
        pages,
        tracks,
        preview,
        parts: plan.parts.clone(),
        created: before.map_or(now, |before| before.created),
        modified: before.map_or(now, |before| before.modified),
        published: before.map_or(now, |before| before.published),
        events: before.map_or_else(Vec::new, |before| before.events.clone()),
    };

    events::record(&mut object, plan, previous, &checksums, now);
    (object, moves)
}

/// Collects an object's files, and makes its pages and tracks from them.
///
/// An object lists its files group by group, as METS does. The size of each group is worked out
/// first, so that a file gets its final index when it is added.
struct Assembly<'a> {
    plan: &'a Plan,
    /// The name of each master, by its index in the plan's files.
    names: HashMap<usize, PageName>,
    /// The files so far, for each of [`FileGroup::ALL`].
    groups: [Vec<File>; 4],
    /// The index at which each group will start.
    group_starts: [usize; 4],
    /// The index in the object of each of the plan's files.
    supplied: Vec<FileIdx>,
    moves: Moves,
}

impl<'a> Assembly<'a> {
    fn new(plan: &'a Plan, products: &Products<'_>, names: HashMap<usize, PageName>) -> Self {
        let group_starts = FileGroup::ALL.map(|group| {
            let supplied_before = plan.files.iter().filter(|file| file.usage.group < group).count();
            let derivatives_before =
                if group > FileGroup::Service { products.derivative_count() } else { 0 };

            supplied_before + derivatives_before
        });

        Self {
            plan,
            names,
            groups: Default::default(),
            group_starts,
            supplied: Vec::new(),
            moves: Moves::default(),
        }
    }

    fn add_supplied_files(&mut self, copies: &[&Copied]) {
        for (source, copy) in self.plan.files.iter().zip(copies) {
            if let Some(old_path) = &copy.kept_from {
                self.moves.kept.push((old_path.clone(), source.target.clone()));
            }

            let usage = &source.usage;
            let index = self.add_file(File {
                public: usage.public,
                withheld: source.withheld,
                version_of: usage
                    .master
                    .and_then(|master| Some(self.names.get(&master)?.to_string())),
                images: usage.image.iter().flat_map(Master::images).cloned().collect(),
                recording: usage.recording.as_ref().and_then(|recording| recording.facts.clone()),
                language: usage.language.map(str::to_owned),
                ..File::new(source.target.clone(), usage.group, &source.mime, copy.digests.clone())
            });
            self.supplied.push(index);
        }
    }

    fn add_pages(&mut self, derivatives: &PerPage<&PageDerivatives>) -> PerPage<Page> {
        let plan = self.plan;
        let withholds_pages = plan.shown_pages().count() < plan.pages.len();
        let mut pages = PerPage::with_capacity(plan.pages.len());

        for (index, planned) in plan.pages.iter_enumerated() {
            let mut page = self.add_image(planned, derivatives[index]);
            let label = plan.labels.get(index).cloned().unwrap_or_default();

            // A label that is only the page's number says nothing, unless withheld pages change the
            // numbers.
            page.label =
                label.text.filter(|text| withholds_pages || *text != index.number().to_string());
            page.behavior = label.behavior;
            pages.push(page);
        }

        pages
    }

    /// Adds the derivatives of a page or a preview, and returns it with no label.
    fn add_image(&mut self, image: &PlannedPage, derivatives: &PageDerivatives) -> Page {
        let master_name = &self.names[&image.file];
        let name = if image.is_one_of_several() {
            master_name.with_frame(image.frame)
        } else {
            master_name.clone()
        };

        let pyramid = self.add_derivative(&derivatives.pyramid, &name);
        let alto = derivatives.alto.as_ref().map(|alto| self.add_derivative(alto, &name));

        // A PDF is a source of text too, but is no text file.
        let text_files = image
            .text
            .iter()
            .filter(|source| self.plan.files[source.file].usage.group == FileGroup::Text);

        Page {
            alto,
            text: text_files.map(|source| self.supplied[source.file]).collect(),
            is_withheld: image.is_withheld,
            ..Page::new(name, self.supplied[image.file], pyramid)
        }
    }

    fn add_track(&mut self, track: &PlannedTrack, derivatives: &TrackDerivatives) -> Track {
        let name = self.names[&track.file].clone();
        let master = self.supplied[track.file];
        let usage = &self.plan.files[track.file].usage;

        let playable = if let Some(made) = &derivatives.playable {
            Some(self.add_derivative(made, &name))
        } else if let Some(copy) = usage.access_copy {
            Some(self.supplied[copy.file])
        } else if usage.recording.as_ref().is_some_and(Recording::plays_in_browsers) {
            Some(master)
        } else {
            None
        };

        let free_copy = derivatives.free_copy.as_ref().map(|made| self.add_derivative(made, &name));
        let waveform = derivatives.waveform.as_ref().map(|made| self.add_derivative(made, &name));
        let poster = derivatives.poster.as_ref().map(|made| self.add_derivative(made, &name));
        let captions =
            derivatives.captions.iter().map(|made| self.add_derivative(made, &name)).collect();

        Track {
            poster: poster.map(|pyramid| Page::new(name.clone(), master, pyramid)),
            text: track.text.iter().map(|file| self.supplied[*file]).collect(),
            name,
            master,
            playable,
            free_copy,
            waveform,
            captions,
        }
    }

    /// Adds a derivative under the name of its page or track.
    fn add_derivative(&mut self, derivative: &Derivative, name: &PageName) -> FileIdx {
        let path = PackagePath::service(name.as_str(), &derivative.suffix);

        let moves = if derivative.is_kept { &mut self.moves.kept } else { &mut self.moves.staged };
        moves.push((derivative.file.path.clone(), path.clone()));

        self.add_file(File {
            path,
            withheld: None,
            version_of: Some(name.without_frame().to_string()),
            ..derivative.file.clone()
        })
    }

    fn add_file(&mut self, file: File) -> FileIdx {
        let group = file.group as usize;
        let index = FileIdx(self.group_starts[group] + self.groups[group].len());

        self.groups[group].push(file);
        index
    }

    fn finish(self) -> (PerFile<File>, Moves) {
        (self.groups.into_iter().flatten().collect(), self.moves)
    }
}
