//! Decides what each of an object's recordings is, and which captions go with it.

use std::cmp::Reverse;
use std::collections::HashMap;

use rayon::prelude::*;

use super::file_use::FileUse;
use super::images;
use crate::describe::values::language::Language;
use crate::finding::{Code, Finding};
use crate::media::captions::{self, Captions};
use crate::media::recording::{Recording, ffmpeg};
use crate::object::{FileGroup, Level, Time};
use crate::source::files::SEPARATORS;
use crate::source::files::{Purpose, SourceFile, by_key};
use crate::source::names::{self, Role};
use crate::source::tree::Kind;

/// Completes `uses`, which know only of pictures so far.
pub fn classify(members: &[SourceFile], uses: &mut [FileUse], findings: &mut Vec<Finding>) {
    let is_content =
        |member: &SourceFile| member.kind == Kind::Recording && member.purpose == Purpose::Content;
    if !members.iter().any(is_content) {
        return;
    }
    let probes: Vec<_> = members
        .par_iter()
        .map(|member| if is_content(member) { Recording::probe(&member.path) } else { Ok(None) })
        .collect();
    let mut faults = Vec::new();
    for (index, probe) in probes.into_iter().enumerate() {
        uses[index].recording = probe.map_err(|fault| faults.push((index, fault))).ok().flatten();
    }
    let mut masters = HashMap::new();
    for (key, versions) in by_key(members) {
        masters.extend(choose(&versions, members, uses).map(|master| (key, master)));
    }
    set_aside(&mut masters, members, uses, findings);
    let lone = masters.values().next().copied().filter(|_| masters.len() == 1);
    for (index, member) in members.iter().enumerate() {
        let master = masters.get(member.key.as_str()).copied();
        if captions::is_named(&member.path)
            && matches!(member.purpose, Purpose::Content | Purpose::Text)
        {
            take_captions(member, master.or(lone), &mut uses[index], findings);
        } else if member.kind == Kind::Recording {
            uses[index].master = master;
        } else if master.is_some() && uses[index].master.is_none() && uses[index].is_text(member) {
            (uses[index].group, uses[index].public, uses[index].master) =
                (FileGroup::Text, member.content.is_none(), master);
        }
    }
    for (index, fault) in faults {
        let is_spare =
            uses[index].master.is_some_and(|master| members[master].role < members[index].role);
        findings.push(images::fault_finding(&fault, &members[index], is_spare));
    }
}

/// Marks the master among the versions of one recording, and any copy that browsers play.
fn choose(versions: &[usize], members: &[SourceFile], uses: &mut [FileUse]) -> Option<usize> {
    let recordings =
        || versions.iter().filter_map(|index| Some((*index, uses[*index].recording.as_ref()?)));
    let is_lossless = |own: &Recording| {
        own.facts.as_ref().is_some_and(crate::object::RecordingFacts::is_lossless)
    };
    let size = |own: &Recording| own.path.metadata().map_or(0, |metadata| metadata.len());
    // What only FFmpeg reads is no copy for the web.
    let (master, _) = recordings().min_by_key(|(index, own)| {
        (
            members[*index].role,
            Reverse((
                own.facts.is_none(),
                own.has_video(),
                is_lossless(own),
                !own.plays_in_browsers(),
                size(own),
            )),
        )
    })?;
    let copies = recordings().filter(|(index, own)| {
        *index != master
            && (members[*index].withheld.is_none() || members[master].withheld.is_some())
            && own.plays_in_browsers()
            && (members[*index].role > Role::Neutral || !is_lossless(own))
    });
    let is_seen = uses[master].recording.as_ref().is_some_and(Recording::has_video);
    let copy = copies.filter(|(_, own)| own.has_video() || !is_seen).min_by_key(|(_, own)| {
        (
            is_lossless(own),
            !own.has_video(),
            !matches!(&*own.mime, "audio/mpeg" | "audio/mp4" | "video/mp4"),
        )
    });
    if let Some((copy, own)) = copy.map(|(copy, own)| (copy, own.duration())) {
        (uses[copy].group, uses[copy].public, uses[master].copy) =
            (FileGroup::Service, true, Some((copy, own)));
    }
    (uses[master].group, uses[master].public) = (FileGroup::Master, true);
    Some(master)
}

/// A copy whose name no master has is no second track.
fn set_aside<'a>(
    masters: &mut HashMap<&'a str, usize>,
    members: &'a [SourceFile],
    uses: &mut [FileUse],
    findings: &mut Vec<Finding>,
) {
    let mut all: Vec<usize> = masters.values().copied().collect();
    all.sort_unstable();
    let (proper, strays): (Vec<usize>, Vec<usize>) =
        all.into_iter().partition(|master| members[*master].role <= Role::Neutral);
    for (place, &stray) in strays.iter().enumerate().filter(|_| !proper.is_empty()) {
        let length =
            |member: usize| uses[member].recording.as_ref().map_or(Time::ZERO, Recording::duration);
        let (plays, own) = (
            uses[stray].recording.as_ref().is_some_and(Recording::plays_in_browsers),
            length(stray),
        );
        // As many copies as masters, each as long as its master, are theirs whatever they are called.
        let pair = proper.get(place).copied().filter(|master| {
            plays
                && proper.len() == strays.len()
                && uses[*master].copy.is_none()
                && !differ(length(*master), own)
        });
        if let Some(master) = pair {
            (uses[stray].group, uses[master].copy) = (FileGroup::Service, Some((stray, own)));
            masters.insert(&members[stray].key, master);
        } else {
            (uses[stray].group, uses[stray].public) = (FileGroup::Attachment, false);
            masters.remove(members[stray].key.as_str());
            let message = "No master has this copy's name, so it is not played, and is kept as an attachment.";
            findings.push(
                Finding::warning(Code::CopyUnmatched, &members[stray].path, message).with_fix(
                    "Name each copy as its master is named, or move it among the masters.",
                ),
            );
        }
    }
}

/// A view-only recording must not play from a supplied copy that is as good as its master.
pub fn keep_reduced_copies(uses: &mut [FileUse]) {
    let size = |what: &FileUse| {
        what.recording
            .as_ref()
            .and_then(|own| own.path.metadata().ok())
            .map_or(0, |metadata| metadata.len())
    };
    for master in 0..uses.len() {
        let Some((copy, _)) = uses[master].copy else { continue };
        let is_lossless = uses[copy]
            .recording
            .iter()
            .flat_map(|own| &own.facts)
            .any(crate::object::RecordingFacts::is_lossless);
        if is_lossless || size(&uses[copy]) >= size(&uses[master]) {
            (uses[copy].group, uses[copy].public, uses[master].copy) =
                (FileGroup::Attachment, false, None);
        }
    }
}

fn take_captions(
    member: &SourceFile,
    master: Option<usize>,
    what: &mut FileUse,
    findings: &mut Vec<Finding>,
) {
    if master.is_none() {
        let message =
            "No recording has the name of these captions, so they are kept as an attachment.";
        return findings.push(
            Finding::warning(Code::CaptionsUnmatched, &member.path, message).with_fix(
                "Name them as their recording is named, like side-a.vtt or side-a.en.vtt.",
            ),
        );
    }
    match Captions::read(&member.path) {
        Ok((captions, slip)) => {
            findings.extend(slip);
            what.language = language(member)
                .or(captions.language.as_deref().and_then(Language::parse))
                .map(Language::tag);
            (what.group, what.public, what.master, what.is_captions) =
                (FileGroup::Text, true, master, true);
        }
        Err(finding) => {
            findings.push(Finding { severity: crate::finding::Severity::Warning, ..finding });
        }
    }
}

/// By what their name has after the recording's, as `film.pt-BR.vtt` or `film_English.srt`.
fn language(captions: &SourceFile) -> Option<Language> {
    let own = crate::object::nfc(names::stem(captions.relative.rsplit('/').next()?)).to_lowercase();
    let recording = captions.key.rsplit('/').next()?.to_lowercase();
    let shared: Vec<&str> = recording.split(SEPARATORS).collect();
    let mut words = own.split(SEPARATORS).skip(1).filter(|word| !shared.contains(word));
    // Many three-letter words are some rare language's code.
    words.find_map(|word| {
        Language::parse(word).filter(|language| word.len() > 3 || language.tag().len() == 2)
    })
}

/// What stands in the way of playing the track that `what` is the master of.
pub fn findings(what: &FileUse, size: u64, level: Level) -> Option<Finding> {
    let recording = what.recording.as_ref().filter(|_| what.group == FileGroup::Master)?;
    let message = match what.copy {
        Some((_, length)) if recording.facts.is_some() && differ(length, recording.duration()) => {
            let message = format!(
                "It lasts {}, and its access copy {length}, so parts and captions may be out of step.",
                recording.duration()
            );
            return Some(
                Finding::warning(Code::CopyDiffers, &recording.path, message)
                    .with_fix("Make the copy again from the whole master, or remove it."),
            );
        }
        None if recording.facts.is_none() => {
            "Only FFmpeg reads this kind of recording. It is packed, but not measured or played."
        }
        None if ffmpeg::Recipe::new(recording, size, false).is_some() => return None,
        None if !recording.plays_in_browsers() && ffmpeg::is_installed() => {
            "Browsers do not play this recording, and this FFmpeg has no encoder for H.264 or VP9 to make a copy with."
        }
        None if !recording.plays_in_browsers() => {
            "Browsers do not play this recording, and FFmpeg is not there to make a copy. It is packed, and can be downloaded."
        }
        None if level == Level::ViewOnly => {
            "A view-only recording plays only as a copy, and FFmpeg is not there to make one."
        }
        _ => return None,
    };
    Some(
        Finding::warning(Code::PlayableMissing, &recording.path, message).with_fix(ffmpeg::INSTALL),
    )
}

pub fn differ(a: Time, b: Time) -> bool {
    a.max(b) - a.min(b) > Time::SECOND + Time::SECOND
}

/// Of a recording whose length is not known, nothing is said.
pub fn late_captions(path: &std::path::Path, length: crate::object::Time) -> Option<Finding> {
    let cues = Captions::read(path).ok().filter(|_| length.millis() > 0)?.0.cues;
    let first = cues.iter().find(|cue| cue.start > length)?;
    let message = format!(
        "A caption starts at {}, and the recording ends at {length}. It and any later ones are never shown.",
        first.start
    );
    Some(
        Finding::warning(Code::CaptionsInvalid, path, message)
            .with_fix("Shift the times, if they count from another start, such as 01:00:00."),
    )
}
