//! Makes a stored object stricter. It touches no file and no value but those about access.

use std::collections::{HashMap, HashSet};

use super::request;
use crate::describe::values::access;
use crate::media::Format;
use crate::object::{
    Access, Checksum, Digests, FileGroup, FileIdx, Level, Object, RecordingFacts, WithheldBy,
};
use crate::pack::compare::withheld_names;
use crate::source::closing::{Closing, Limits};
use crate::source::names;
use crate::source::withhold::mentions::{comparable, file_name};

/// What tightening did beyond setting the access.
#[derive(Default)]
pub struct Change {
    /// The files and pages that are newly withheld.
    pub withheld: Vec<String>,
    /// Whether all is closed, since it is not known which pages to hide.
    pub is_closed_in_doubt: bool,
    /// Whether a track is left with nothing to play until it is packed again.
    pub has_lost_playable_copy: bool,
}

/// Puts the closing's limits on the object. It never loosens anything.
pub fn tighten(object: &mut Object, closing: &Closing) -> Change {
    let mut change = Change::default();
    let was_withheld: HashSet<String> = withheld_names(object).into_iter().collect();

    withhold(object, &closing.limits);
    change.withheld = withheld_names(object);
    change.withheld.retain(|name| !was_withheld.contains(name));

    let mut access = object.access.with_limits_of(closing.access);
    let has_nothing_left = object.has_canvases()
        && object.pages.iter().all(|page| object.withholds_page(page))
        && object.tracks.iter().all(|track| object.withholds_track(track));
    change.is_closed_in_doubt =
        access.level != Level::Private && has_new_sheet(object, &closing.limits);
    if has_nothing_left || change.is_closed_in_doubt {
        access.level = Level::Private;
    }

    if access.level == Level::ViewOnly && object.access.level == Level::Open {
        change.has_lost_playable_copy = drop_full_copies(object);
    }
    if access != object.access {
        set_access(object, access);
    }

    change
}

/// Marks the files and pages that the limits name, and any PDF that may hold those pages.
fn withhold(object: &mut Object, limits: &Limits) {
    let shown_before = shown_pages(object);

    // Each name is filed under its last step, so that a file is compared with few of them.
    let mut by_last_step: HashMap<&str, Vec<&(String, WithheldBy)>> = HashMap::new();
    for name in &limits.names {
        by_last_step.entry(file_name(name.0.trim_end_matches('/'))).or_default().push(name);
    }

    for file in object.files.iter_mut().filter(|file| file.is_supplied() && file.withheld.is_none())
    {
        let path = comparable(file.path.source_name());
        let steps = path.split('/').chain([names::stem(file_name(&path))]);
        let mut candidates = steps.filter_map(|step| by_last_step.get(step)).flatten();

        if let Some((_, reason)) = candidates.find(|(typed, _)| request::means(typed, &path)) {
            file.withheld = Some(*reason);
        } else if limits.patterns.covers(file.path.source_name()) {
            file.withheld = Some(WithheldBy::Setting);
        }
    }

    for page in object.pages.iter_mut().chain(&mut object.preview) {
        let master = comparable(object.files[page.master].path.source_name());
        page.is_withheld |= limits.frames.contains(&(master, page.name.frame()));
    }

    if shown_pages(object) < shown_before {
        let attachments =
            object.files.iter_mut().filter(|file| file.group == FileGroup::Attachment);

        for pdf in attachments.filter(|file| file.public && file.mime == Format::Pdf.mime()) {
            pdf.withheld.get_or_insert(WithheldBy::Page);
        }
    }
}

fn shown_pages(object: &Object) -> usize {
    object.pages.iter().filter(|page| !object.withholds_page(page)).count()
}

/// Whether a contents sheet that hides pages is not the one that the package was made with.
fn has_new_sheet(object: &Object, limits: &Limits) -> bool {
    let is_stored = |checksum: Checksum| object.files.iter().any(|file| file.sha256 == checksum);

    limits.unplaced_sheets.iter().any(|sheet| {
        let digests = std::fs::File::open(sheet).and_then(|file| Digests::read(file, &[]));
        !digests.is_ok_and(|digests| is_stored(digests.sha256))
    })
}

/// Stops each track from playing from a copy of full quality. Returns whether a track is left with
/// nothing to play.
///
/// A view-only recording must play only from a reduced copy, and none can be made here.
fn drop_full_copies(object: &mut Object) -> bool {
    let mut has_lost_copy = false;

    for track in &mut object.tracks {
        let master_size = object.files[track.master].size;
        let is_reduced = |copy: &FileIdx| {
            let copy = &object.files[*copy];
            let is_lossless = copy.recording.as_ref().is_some_and(RecordingFacts::is_lossless);
            copy.path.is_supplied_copy() && !is_lossless && copy.size < master_size
        };
        let dropped = track.playable.take_if(|copy| !is_reduced(copy));
        has_lost_copy |= dropped.is_some();

        for copy in
            dropped.into_iter().chain(track.free_copy.take()).filter(|copy| *copy != track.master)
        {
            object.files[copy].public = false;
        }
    }

    has_lost_copy
}

/// Sets the access, and makes the record say the same.
fn set_access(object: &mut Object, new: Access) {
    object.access = new;
    object
        .record
        .take_children(|child| child.name.local == "accessCondition" && access::is_limit(child));

    object.record.push(access::condition(new.level));
    if let Some(day) = new.embargo {
        object.record.push(access::embargo_condition(day));
    }
}
