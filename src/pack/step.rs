//! The steps in which a package is made, and how long each may be expected to take.

use crate::media::recording::Recording;
use crate::object::{Size, TrackIdx};
use crate::plan::{ImageSlot, Plan, PlannedPage};

/// The size that a PDF's page is taken to have. Its true size is known only when it is rendered.
const USUAL_PAGE: Size = Size::new(2500, 3500);

// The unit of work is one byte copied. These are the units that other work takes.
const UNITS_PER_PIXEL: u64 = 6;
const UNITS_PER_MILLISECOND_OF_WAVEFORM: u64 = 500;
const UNITS_PER_MILLISECOND_OF_SOUND: u64 = 10_000;
const UNITS_PER_MILLISECOND_OF_VIDEO: u64 = 200_000;

/// A piece of the work on one package, which any thread may take.
#[derive(Clone, Copy)]
pub enum Step<'a> {
    /// Copy the file with this index in the plan.
    Copy(usize),
    /// Make an image's pyramid and, for a page, its text.
    Pyramid(ImageSlot, &'a PlannedPage),
    /// Make all that a player needs of a track.
    Track(TrackIdx),
}

impl<'a> Step<'a> {
    /// Lists the steps of a plan. What is made of a file follows its copy, while the system still
    /// has the file in memory.
    pub fn all(plan: &'a Plan) -> Vec<Self> {
        let mut steps: Vec<Self> = (0..plan.files.len()).map(Self::Copy).collect();
        steps.extend(plan.images().map(|(slot, image)| Self::Pyramid(slot, image)));
        steps.extend(plan.tracks.keys().map(Self::Track));

        steps.sort_by_key(|step| match *step {
            Self::Copy(file) => file,
            Self::Pyramid(_, image) => image.file,
            Self::Track(track) => plan.tracks[track].file,
        });
        steps
    }

    /// Whether the step makes a page or a track, which are what progress is counted in.
    pub fn is_page_or_track(self) -> bool {
        matches!(self, Self::Pyramid(ImageSlot::Page(_), _) | Self::Track(_))
    }

    /// Estimates the step's work, in the time that copying so many bytes takes.
    pub fn units(self, plan: &Plan) -> u64 {
        match self {
            Self::Copy(file) => plan.files[file].size,
            Self::Pyramid(_, image) => {
                let master = plan.files[image.file].usage.image.as_ref();
                let facts = master.and_then(|master| master.images().get(image.frame));

                facts.map_or(USUAL_PAGE, |facts| facts.size).area() * UNITS_PER_PIXEL
            }
            Self::Track(track) => {
                let usage = &plan.files[plan.tracks[track].file].usage;
                let units_per_millisecond = if usage.access_copy.is_some() {
                    UNITS_PER_MILLISECOND_OF_WAVEFORM
                } else if usage.recording.as_ref().is_some_and(Recording::has_video) {
                    UNITS_PER_MILLISECOND_OF_VIDEO
                } else {
                    UNITS_PER_MILLISECOND_OF_SOUND
                };

                usage.duration().millis() * units_per_millisecond
            }
        }
    }
}

/// Estimates the work of all of a plan's steps.
pub fn total_units(plan: &Plan) -> u64 {
    Step::all(plan).into_iter().map(|step| step.units(plan)).sum()
}
