//! Judges whether the DPLA hub and Wikimedia Commons would take an object, whether it is planned or
//! stored.

use crate::access::ObjectView;
use crate::describe;
use crate::media::recording::{Ffmpeg, Recording};
use crate::object::Track;
use crate::plan::{Plan, PlannedFile, PlannedTrack};
use crate::publish::readiness::{Candidate, Readiness};
use crate::publish::{BaseUrl, commons};
use crate::store::Site;

/// The site on which the objects are, or would be, published.
pub struct Judge<'a> {
    /// Its settings.
    pub site: Site,
    /// Its public address, if that is known.
    pub base_url: Option<&'a BaseUrl>,
}

impl Judge<'_> {
    /// Judges an object of the store.
    pub fn stored(&self, object: &ObjectView) -> Readiness {
        let has_file_for_commons = |track: &Track| {
            let files = [Some(track.master), track.playable, track.free_copy].into_iter().flatten();

            files
                .map(|file| &object.files[file])
                .any(|file| describe::commons::accepts_file(&file.mime, file.size))
        };
        let has_media = if object.has_canvases() {
            object.tracks.iter().all(has_file_for_commons)
        } else {
            !commons::masters(object).is_empty()
        };

        let candidate = Candidate {
            record: &object.record,
            access: object.access,
            providers: &object.providers,
            is_in_collection: !object.collections.is_empty(),
            has_preview: object.cover().is_some(),
            has_media,
        };
        candidate.readiness(&self.site, self.base_url)
    }

    /// Judges an object as it would be once it is packed.
    pub fn planned(&self, plan: &Plan, ffmpeg: &Ffmpeg) -> Readiness {
        let has_image = plan.images().any(|(_, image)| plan.shows_image(image));
        let has_video = plan.shown_tracks().any(|track| {
            plan.files[track.file].usage.recording.as_ref().is_some_and(Recording::has_video)
        });

        let has_canvases = plan.shown_pages().count() + plan.shown_tracks().count() > 0;
        let has_media = if has_canvases {
            plan.shown_tracks()
                .all(|track| has_supplied_file_for_commons(plan, track) || ffmpeg.is_installed())
        } else {
            has_download_for_commons(plan)
        };

        let candidate = Candidate {
            record: &plan.record,
            access: plan.access,
            providers: &plan.providers,
            is_in_collection: !plan.collections.is_empty(),
            has_preview: has_image || has_video,
            has_media,
        };
        let mut readiness = candidate.readiness(&self.site, self.base_url);

        if plan.packable_id().is_none() {
            for answer in [&mut readiness.hub, &mut readiness.commons] {
                answer.ready = false;
                answer.reasons.insert(0, "It has errors, and would not be packed.".to_owned());
            }
        }
        readiness
    }
}

fn commons_takes(file: &PlannedFile) -> bool {
    describe::commons::accepts_file(&file.mime, file.size)
}

/// Whether Commons takes a track's master or its access copy. If not, `FFmpeg` has to make a copy.
fn has_supplied_file_for_commons(plan: &Plan, track: &PlannedTrack) -> bool {
    let master = &plan.files[track.file];

    commons_takes(master)
        || master.usage.access_copy.is_some_and(|copy| commons_takes(&plan.files[copy.file]))
}

/// Whether Commons takes some file that readers can download, other than a page or the preview.
fn has_download_for_commons(plan: &Plan) -> bool {
    plan.files.iter().enumerate().any(|(index, file)| {
        let is_download = file.usage.public && file.withheld.is_none();

        is_download && commons_takes(file) && plan.images().all(|(_, image)| image.file != index)
    })
}
