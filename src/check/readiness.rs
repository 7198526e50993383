//! What `recto check --profile pa-digital` says of the hub and of Wikimedia Commons.

use crate::finding::Finding;
use crate::media::recording::ffmpeg;
use crate::object::Object;
use crate::plan::{Plan, PlannedTrack};
use crate::publish::readiness::{Answer, Candidate, Readiness};
use crate::publish::{BaseUrl, commons};
use crate::report::Subject;
use crate::settings::Settings;
use crate::store::Site;
use crate::wording::{count, printable};

pub struct Judge {
    site: Site,
    base: Option<BaseUrl>,
}

impl Judge {
    pub fn new(site: Site, settings: &Settings) -> Result<Self, Finding> {
        let stated = std::env::var("RECTO_BASE_URL").ok().and_then(|text| text.parse().ok());
        Ok(Self { site, base: super::serve::base_url(stated.as_ref(), settings)? })
    }

    pub fn stored(&self, object: &Object) -> Readiness {
        let is_taken = |file: &usize| {
            crate::describe::commons::takes(&object.files[*file].mime, object.files[*file].size)
        };
        let has_tracks = object.tracks.iter().all(|track| {
            [Some(track.master), track.playable, track.free_copy].iter().flatten().any(is_taken)
        });
        let candidate = Candidate {
            record: &object.record,
            access: object.access,
            holders: &object.providers,
            is_in_collection: !object.collections.is_empty(),
            has_preview: object.cover().is_some(),
            has_media: if object.has_canvases() {
                has_tracks
            } else {
                !commons::masters(object).is_empty()
            },
        };
        candidate.readiness(&self.site, self.base.as_ref())
    }

    pub fn planned(&self, plan: &Plan) -> Readiness {
        let is_taken = |file: usize| {
            crate::describe::commons::takes(&plan.files[file].mime, plan.files[file].size)
        };
        let has_copy = |track: &PlannedTrack| {
            is_taken(track.file)
                || plan.files[track.file].usage.access_copy.is_some_and(|(copy, _)| is_taken(copy))
                || ffmpeg::is_installed()
        };
        let has_video = |track: &PlannedTrack| {
            plan.files[track.file]
                .usage
                .recording
                .as_ref()
                .is_some_and(crate::media::recording::Recording::has_video)
        };
        let has_download = (0..plan.files.len()).any(|file| {
            plan.files[file].usage.public
                && plan.shows_file(file)
                && is_taken(file)
                && plan.pictures.iter().all(|preview| preview.file != file)
        });
        let candidate = Candidate {
            record: &plan.record,
            access: plan.access,
            holders: &plan.providers,
            is_in_collection: !plan.collections.is_empty(),
            has_preview: (0..plan.pictures.len()).any(|picture| plan.shows_page(picture))
                || plan.shown_tracks().any(has_video),
            has_media: if plan.shown_pages().count() + plan.shown_tracks().count() > 0 {
                plan.shown_tracks().all(has_copy)
            } else {
                has_download
            },
        };
        let mut readiness = candidate.readiness(&self.site, self.base.as_ref());
        if plan.packable_id().is_none() {
            for answer in [&mut readiness.hub, &mut readiness.commons] {
                answer.ready = false;
                answer.reasons.insert(0, "It has errors, and would not be packed.".to_owned());
            }
        }
        readiness
    }
}

pub fn text(subjects: &[Subject<'_>], verdicts: &[Readiness]) -> String {
    let word = |answer: &Answer| if answer.ready { "yes" } else { "no" };
    let mut lines = Vec::new();
    for (subject, Readiness { hub, commons, notes }) in subjects.iter().zip(verdicts) {
        lines.push(format!(
            "{}: hub {}, Commons {}",
            printable(subject.id.as_ref().unwrap_or(&subject.title)),
            word(hub),
            word(commons)
        ));
        let reasons = hub
            .reasons
            .iter()
            .map(|own| ("Hub", &**own))
            .chain(commons.reasons.iter().map(|own| ("Commons", &**own)));
        lines.extend(
            reasons
                .chain(notes.iter().map(|own| ("Note", *own)))
                .map(|(about, reason)| format!("  {about}: {reason}")),
        );
    }
    let ready =
        |answer: fn(&Readiness) -> &Answer| verdicts.iter().filter(|own| answer(own).ready).count();
    lines.push(format!(
        "Of {}, the hub would take {} and {} could reach Commons.",
        count(verdicts.len(), "object"),
        ready(|own| &own.hub),
        ready(|own| &own.commons)
    ));
    if ready(|own| &own.commons) > 0 {
        lines.push("For Commons, DPLA must also have your institution under the same name, with a Wikidata id and opted in.".to_owned());
    }
    lines.join("\n") + "\n"
}
