//! Decides what each recording of an object is, a master or an access copy, and which captions go
//! with it.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::Path;

use rayon::prelude::*;

use super::file_use::{AccessCopy, FileUse};
use super::{PlannedFile, Planner, images};
use crate::cancel::Cancelled;
use crate::describe::values::language::Language;
use crate::finding::{Code, Finding, Severity};
use crate::media::MediaError;
use crate::media::captions::{self, Captions};
use crate::media::recording::{Ffmpeg, Quality, Recording, ffmpeg};
use crate::object::{FileGroup, Level, Time, nfc};
use crate::source::files::{Purpose, SEPARATORS, SourceFile, by_key};
use crate::source::names::{self, Role};
use crate::source::tree::FileKind;

/// By how much two copies of one recording may differ in length.
const LENGTH_TOLERANCE: Time = Time::from_millis(2000);

/// The index of each track's master, by the key that it shares with its variants and captions.
type MastersByKey<'a> = HashMap<&'a str, usize>;

/// Reads the recordings' headers, and completes `uses`, which know only of images so far.
pub fn classify(
    files: &[SourceFile],
    uses: &mut [FileUse],
    planner: Planner<'_>,
    findings: &mut Vec<Finding>,
) -> Result<(), Cancelled> {
    if !files.iter().any(may_be_track) {
        return Ok(());
    }

    let probes: Vec<_> = files.par_iter().map(|file| probe(file, planner)).collect();
    planner.cancel.check()?;

    let mut faults = Vec::new();
    for (index, probe) in probes.into_iter().enumerate() {
        match probe {
            Ok(recording) => uses[index].recording = recording,
            Err(fault) => faults.push((index, fault)),
        }
    }

    let mut masters = MastersByKey::new();
    for (key, variants) in by_key(files) {
        if let Some(master) = choose_master(&variants, files, uses) {
            masters.insert(key, master);
        }
    }
    place_unmatched_copies(&mut masters, files, uses, findings);
    link_to_masters(&masters, files, uses, findings);

    for (index, fault) in faults {
        let file = &files[index];
        let is_spare = uses[index].master.is_some_and(|master| files[master].role < file.role);
        findings.push(if is_spare {
            images::spare_file_warning(&fault, file)
        } else {
            fault.finding(&file.path)
        });
    }

    Ok(())
}

/// Sets aside each access copy that is as good as its master. A view-only recording must not play
/// from one.
pub fn keep_reduced_copies(uses: &mut [FileUse]) {
    for master in 0..uses.len() {
        let Some(AccessCopy { file: copy, .. }) = uses[master].access_copy else { continue };
        let size_of = |index: usize| uses[index].recording.as_ref().map_or(0, file_size);
        let is_lossless = uses[copy].recording.as_ref().is_some_and(Recording::is_lossless);

        if is_lossless || size_of(copy) >= size_of(master) {
            uses[copy].set_aside();
            uses[master].access_copy = None;
        }
    }
}

/// Returns a warning if a file is a track's master, and something stands in the way of playing it.
pub fn playback_warning(file: &PlannedFile, level: Level, ffmpeg: &Ffmpeg) -> Option<Finding> {
    let recording = file.usage.recording.as_ref()?;
    if file.usage.group != FileGroup::Master {
        return None;
    }
    if let Some(copy) = file.usage.access_copy {
        return length_warning(recording, copy);
    }

    let message = if recording.facts.is_none() {
        "Only FFmpeg reads this kind of recording. It is packed, but not measured or played."
    } else if ffmpeg.playable_recipe(recording, file.size, Quality::Full).is_some() {
        return None;
    } else if !recording.plays_in_browsers() && ffmpeg.is_installed() {
        "Browsers do not play this recording, and this FFmpeg has no encoder for H.264 or VP9 \
         to make a copy with."
    } else if !recording.plays_in_browsers() {
        "Browsers do not play this recording, and FFmpeg is not there to make a copy. It is \
         packed, and can be downloaded."
    } else if level == Level::ViewOnly {
        "A view-only recording plays only as a copy, and FFmpeg is not there to make one."
    } else {
        return None;
    };

    Some(
        Finding::warning(Code::PlayableMissing, &recording.path, message).with_fix(ffmpeg::INSTALL),
    )
}

/// Whether two lengths differ by more than copies of one recording do.
pub fn lengths_differ(a: Time, b: Time) -> bool {
    a.max(b) - a.min(b) > LENGTH_TOLERANCE
}

/// Returns a warning if a caption starts after its recording has ended. A `length` of zero means
/// that it is not known.
pub fn late_captions(path: &Path, length: Time) -> Option<Finding> {
    if length == Time::ZERO {
        return None;
    }

    let (captions, _) = Captions::read(path).ok()?;
    let first_late = captions.cues.iter().find(|cue| cue.start > length)?;

    let message = format!(
        "A caption starts at {}, and the recording ends at {length}. It and any later ones are never shown.",
        first_late.start
    );
    let fix = "Shift the times, if they count from another start, such as 01:00:00.";
    Some(Finding::warning(Code::CaptionsInvalid, path, message).with_fix(fix))
}

fn may_be_track(file: &SourceFile) -> bool {
    file.kind == FileKind::Recording && file.purpose == Purpose::Content
}

fn probe(file: &SourceFile, planner: Planner<'_>) -> Result<Option<Recording>, MediaError> {
    if !may_be_track(file) || planner.cancel.is_requested() {
        return Ok(None);
    }

    Recording::probe(&file.path, planner.ffmpeg)
}

fn file_size(recording: &Recording) -> u64 {
    recording.path.metadata().map_or(0, |metadata| metadata.len())
}

/// Picks the master among the variants of one recording, and any copy that browsers play. Returns
/// the master.
fn choose_master(variants: &[usize], files: &[SourceFile], uses: &mut [FileUse]) -> Option<usize> {
    let recordings: Vec<(usize, &Recording)> = variants
        .iter()
        .filter_map(|index| Some((*index, uses[*index].recording.as_ref()?)))
        .collect();

    let &(master, master_recording) = recordings.iter().min_by_key(|(index, recording)| {
        // A file that only FFmpeg reads was not made for the web, and so is likely to be the
        // master.
        let likeness_to_master = (
            recording.facts.is_none(),
            recording.has_video(),
            recording.is_lossless(),
            !recording.plays_in_browsers(),
            file_size(recording),
        );
        (files[*index].role, Reverse(likeness_to_master))
    })?;

    let copies = recordings.iter().filter(|(index, recording)| {
        let file = &files[*index];
        let may_be_served = file.withheld.is_none() || files[master].withheld.is_some();
        let is_meant_as_copy = file.role > Role::Neutral || !recording.is_lossless();
        let has_all_streams = recording.has_video() || !master_recording.has_video();

        *index != master
            && may_be_served
            && is_meant_as_copy
            && has_all_streams
            && recording.plays_in_browsers()
    });
    let best_copy = copies.min_by_key(|(_, recording)| {
        let plays_everywhere = matches!(&*recording.mime, "audio/mpeg" | "audio/mp4" | "video/mp4");

        (recording.is_lossless(), !recording.has_video(), !plays_everywhere)
    });

    if let Some(copy) = best_copy
        .map(|(file, recording)| AccessCopy { file: *file, duration: recording.duration() })
    {
        uses[copy.file].publish_in(FileGroup::Service);
        uses[master].access_copy = Some(copy);
    }
    uses[master].publish_in(FileGroup::Master);

    Some(master)
}

/// Deals with the files that are marked as copies, but whose name no master has. None becomes a
/// second track.
///
/// If there are as many such copies as masters, and each is as long as its master, they are paired
/// in order. Any other is set aside.
fn place_unmatched_copies<'a>(
    masters: &mut MastersByKey<'a>,
    files: &'a [SourceFile],
    uses: &mut [FileUse],
    findings: &mut Vec<Finding>,
) {
    let mut chosen: Vec<usize> = masters.values().copied().collect();
    chosen.sort_unstable();

    let (true_masters, copies): (Vec<usize>, Vec<usize>) =
        chosen.into_iter().partition(|index| files[*index].role <= Role::Neutral);
    if true_masters.is_empty() {
        return;
    }

    for (position, &copy) in copies.iter().enumerate() {
        let file = &files[copy];

        if true_masters.len() == copies.len()
            && can_stand_in(&uses[copy], &uses[true_masters[position]])
        {
            let master = true_masters[position];
            uses[copy].group = FileGroup::Service;
            uses[master].access_copy =
                Some(AccessCopy { file: copy, duration: measured_length(&uses[copy]) });
            masters.insert(&file.key, master);
        } else {
            uses[copy].set_aside();
            masters.remove(file.key.as_str());

            let message = "No master has this copy's name, so it is not played, and is kept as an attachment.";
            let fix = "Name each copy as its master is named, or move it among the masters.";
            findings.push(Finding::warning(Code::CopyUnmatched, &file.path, message).with_fix(fix));
        }
    }
}

/// Whether a file could be the access copy of a master that has none yet.
fn can_stand_in(copy: &FileUse, master: &FileUse) -> bool {
    copy.recording.as_ref().is_some_and(Recording::plays_in_browsers)
        && master.access_copy.is_none()
        && !lengths_differ(measured_length(master), measured_length(copy))
}

/// Returns the length that a file's own headers give, or zero.
fn measured_length(usage: &FileUse) -> Time {
    usage.recording.as_ref().map_or(Time::ZERO, Recording::duration)
}

/// Tells each recording, caption file and transcript which master it belongs to.
fn link_to_masters(
    masters: &MastersByKey<'_>,
    files: &[SourceFile],
    uses: &mut [FileUse],
    findings: &mut Vec<Finding>,
) {
    // The only recording of an object gets its captions, whatever they are called.
    let only_master = if masters.len() == 1 { masters.values().next().copied() } else { None };

    for (file, usage) in files.iter().zip(uses) {
        let master = masters.get(file.key.as_str()).copied();

        if captions::has_captions_extension(&file.path)
            && matches!(file.purpose, Purpose::Content | Purpose::Text)
        {
            findings.extend(attach_captions(file, master.or(only_master), usage));
        } else if file.kind == FileKind::Recording {
            usage.master = master;
        } else if let Some(master) = master
            && usage.master.is_none()
            && usage.is_text(file)
        {
            usage.make_text_of(master, file);
        }
    }
}

/// Makes a file the captions of a master, if it has one and can be read. Returns any warning.
fn attach_captions(
    file: &SourceFile,
    master: Option<usize>,
    usage: &mut FileUse,
) -> Option<Finding> {
    if master.is_none() {
        let message =
            "No recording has the name of these captions, so they are kept as an attachment.";
        let fix = "Name them as their recording is named, like side-a.vtt or side-a.en.vtt.";
        return Some(Finding::warning(Code::CaptionsUnmatched, &file.path, message).with_fix(fix));
    }

    let (captions, warning) = match Captions::read(&file.path) {
        Ok(read) => read,
        Err(error) => return Some(Finding { severity: Severity::Warning, ..error }),
    };

    let stated_language = captions.language.as_deref().and_then(Language::parse);
    usage.language = language_in_name(file).or(stated_language).map(Language::tag);
    usage.publish_in(FileGroup::Text);
    usage.master = master;
    usage.is_captions = true;

    warning
}

/// Reads the language of captions from what their name adds to the recording's, as in
/// `film.pt-BR.vtt` or `film_English.srt`.
fn language_in_name(captions: &SourceFile) -> Option<Language> {
    let name = nfc(names::stem(captions.relative.rsplit('/').next()?)).to_lowercase();
    let recording_name = captions.key.rsplit('/').next()?.to_lowercase();
    let recording_words: Vec<&str> = recording_name.split(SEPARATORS).collect();

    let mut added_words =
        name.split(SEPARATORS).skip(1).filter(|word| !recording_words.contains(word));

    // Many three-letter words are some rare language's code, so only those of common languages
    // count.
    added_words.find_map(|word| {
        Language::parse(word).filter(|language| word.len() > 3 || language.tag().len() == 2)
    })
}

/// Returns a warning if an access copy is not as long as its master.
fn length_warning(master: &Recording, copy: AccessCopy) -> Option<Finding> {
    if master.facts.is_none() || !lengths_differ(copy.duration, master.duration()) {
        return None;
    }

    let message = format!(
        "It lasts {}, and its access copy {}, so parts and captions may be out of step.",
        master.duration(),
        copy.duration
    );
    let fix = "Make the copy again from the whole master, or remove it.";
    Some(Finding::warning(Code::CopyDiffers, &master.path, message).with_fix(fix))
}
