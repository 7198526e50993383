//! Parts from recordings themselves: their cue sheets, their marks, or a part for each file.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::inventory::Inventory;
use super::locate::SLACK;
use super::outline::{self, Node};
use super::placed_part::PlacedPart;
use crate::describe::mods;
use crate::finding::{Code, Finding, Location};
use crate::media::cue_sheet::{self, Credits, CueSheet, credit};
use crate::media::recording::Mark;
use crate::object::{Element, Show, Time, TrackIdx};
use crate::source::files::Purpose;
use crate::source::names;

/// Keywords of a cue sheet, and where MODS has them.
const CREDITS: [(&str, &str); 7] = [
    ("COMPOSER", r#"name[role/roleTerm="composer"]/namePart"#),
    ("SONGWRITER", r#"name[role/roleTerm="composer"]/namePart"#),
    ("PERFORMER", r#"name[role/roleTerm="performer"]/namePart"#),
    ("DATE", "originInfo/dateIssued"),
    ("GENRE", "genre"),
    ("ISRC", r#"identifier[@type="isrc"]"#),
    ("CATALOG", r#"identifier[@type="ean"]"#),
];

pub struct Cue<'a> {
    path: &'a Path,
    sheet: CueSheet,
    /// The member that each of its files is.
    pub files: Vec<usize>,
}

/// The cue sheets whose files are all there.
pub fn cue_sheets<'a>(inventory: &Inventory<'a>, findings: &mut Vec<Finding>) -> Vec<Cue<'a>> {
    let members = inventory.members.iter().enumerate().filter(|(_, member)| {
        !inventory.tracks.is_empty()
            && member.purpose != Purpose::Attachment
            && cue_sheet::is_named(&member.path)
    });
    let read = members.map(|(index, member)| {
        let sheet = CueSheet::read(&member.path)?;
        Ok(Cue { path: &member.path, files: files(&sheet, index, inventory)?, sheet })
    });
    read.filter_map(|cue| cue.map_err(|finding| findings.push(finding)).ok()).collect()
}

/// Files are renamed and converted, and their cue sheets left as they were. So failing the names,
/// a sheet is for the recording with its own name, or for as many as it lists.
fn files(
    sheet: &CueSheet,
    member: usize,
    inventory: &Inventory<'_>,
) -> Result<Vec<usize>, Finding> {
    let scope = inventory.scope(member);
    let is_track = |member: &usize| inventory.track_of(*member).is_some();
    let find = |name: &str| scope.find(name)?.members.into_iter().find(is_track);
    let mut names = sheet.files.iter();
    let named: Result<Vec<usize>, _> = names
        .by_ref()
        .map(|file| find(&file.0).or_else(|| find(file.0.rsplit_once('.')?.0)).ok_or(file))
        .collect();
    let missing = match named {
        Ok(files) if !files.is_empty() => return Ok(files),
        other => other.err(),
    };
    let (own, wanted) = (&inventory.members[member], sheet.files.len().max(1));
    let namesake =
        inventory.find(&own.key).and_then(|named| named.members.into_iter().find(is_track));
    let beside = &inventory.tracks.raw[scope.tracks.clone()];
    match namesake.filter(|_| wanted == 1) {
        Some(track) => Ok(vec![track]),
        None if beside.len() == wanted => Ok(beside.to_vec()),
        None => {
            let place =
                Location { row: missing.map(|(_, line)| *line), ..own.path.as_path().into() };
            let message = format!(
                "No recording is called \"{}\", so the cue sheet makes no parts.",
                missing.map_or("", |(name, _)| name)
            );
            Err(Finding::warning(Code::CueUnmatched, place, message)
                .with_fix("Correct the FILE line, or add the recording."))
        }
    }
}

/// An object with no description takes that of its one cue sheet.
pub fn describe_whole(record: &mut Element, cues: &[Cue<'_>], findings: &mut [Finding]) {
    let is_stand_in = |title: &Element| title.is_shown_as(Show::StandInTitle);
    let Some(finding) = findings.iter_mut().find(|finding| finding.code == Code::NoDescription)
    else {
        return;
    };
    if let [cue] = cues
        && let Some(title) = credit(&cue.sheet.credits, "TITLE")
        && !record.take_children(is_stand_in).is_empty()
    {
        record.nodes.splice(0..0, mods::empty().with_child(mods::title_info(title)).nodes);
        record.nodes.extend(described(&cue.sheet.credits).nodes);
        finding.message =
            format!("The object has no description but its cue sheet, which calls it \"{title}\".");
    }
}

/// Adds parts for the tracks that are not in `told`, which then has them.
pub fn add(
    root: &mut PlacedPart,
    cues: &[Cue<'_>],
    inventory: &Inventory<'_>,
    told: &mut HashSet<TrackIdx>,
    findings: &mut Vec<Finding>,
) {
    let mut listed = HashMap::new();
    for cue in cues {
        let tracks: Vec<TrackIdx> =
            cue.files.iter().filter_map(|member| inventory.track_of(*member)).collect();
        if tracks.iter().all(|track| !told.contains(track)) {
            told.extend(&tracks);
            listed.insert(
                tracks[0],
                cue.parts(&tracks, inventory)
                    .map_err(|finding| findings.push(finding))
                    .unwrap_or_default(),
            );
        }
    }
    add_below(root, true, inventory, told, &mut listed);
}

fn add_below(
    part: &mut PlacedPart,
    is_root: bool,
    inventory: &Inventory<'_>,
    told: &mut HashSet<TrackIdx>,
    listed: &mut HashMap<TrackIdx, Vec<PlacedPart>>,
) {
    for inner in &mut part.parts {
        add_below(inner, false, inventory, told, listed);
    }
    let mut own: Vec<TrackIdx> =
        part.members.iter().filter_map(|member| inventory.track_of(*member)).collect();
    own.sort_unstable();
    let is_alone = if is_root { inventory.tracks.len() == 1 } else { own.len() == 1 };
    let titles = titles(&own, inventory);
    for (track, title) in own.into_iter().zip(titles) {
        part.parts.extend(listed.remove(&track).unwrap_or_default());
        if !told.insert(track) {
            continue;
        }
        let (whole, marks) = (
            inventory.stretch_of(track),
            inventory.recording(track).map_or(&[][..], |own| &own.marks),
        );
        let is_idle = matches!(marks, [only] if only.marks.is_empty() && (only.title.is_empty() || (only.start == Time::ZERO && only.end.is_none_or(|end| end.millis() + SLACK > whole.end - whole.start))));
        let parts = outline::parts(
            if is_idle { Vec::new() } else { nodes(marks, whole.start) },
            [0, whole.end],
            inventory,
        );
        if is_alone {
            part.parts.extend(parts);
        } else {
            let name = stem(inventory, track).to_owned();
            part.parts.push(PlacedPart {
                name,
                title,
                spans: vec![inventory.span_of(track)],
                parts,
                ..PlacedPart::default()
            });
        }
    }
    part.sort_parts();
}

/// The titles in their tags, if those tell them apart, and else their names.
fn titles(tracks: &[TrackIdx], inventory: &Inventory<'_>) -> Vec<String> {
    let tagged = |track: &TrackIdx| inventory.recording(*track)?.title.clone();
    let different: HashSet<_> = tracks.iter().filter_map(tagged).collect();
    let are_numbered =
        tracks.iter().all(|track| names::after_number(stem(inventory, *track)).is_some());
    let title = |track: &TrackIdx| {
        let name = stem(inventory, *track);
        let named =
            || names::after_number(name).filter(|_| are_numbered).unwrap_or(name).to_owned();
        tagged(track).filter(|_| different.len() > 1).unwrap_or_else(named)
    };
    tracks.iter().map(title).collect()
}

fn stem<'a>(inventory: &Inventory<'a>, track: TrackIdx) -> &'a str {
    inventory.members[inventory.tracks[track]].key.rsplit('/').next().unwrap_or_default()
}

fn nodes(marks: &[Mark], offset: u64) -> Vec<Node> {
    let node = |(mark, number): (&Mark, usize)| {
        let title =
            if mark.title.is_empty() { format!("Part {number}") } else { mark.title.clone() };
        let part = PlacedPart { name: title.clone(), title, ..PlacedPart::default() };
        let end = mark.end.map(|end| offset + end.millis());
        Node {
            nodes: nodes(&mark.marks, offset),
            ..Node::timed(part, offset + mark.start.millis(), end)
        }
    };
    marks.iter().zip(1..).map(node).collect()
}

impl Cue<'_> {
    /// `tracks` go with its files.
    fn parts(
        &self,
        tracks: &[TrackIdx],
        inventory: &Inventory<'_>,
    ) -> Result<Vec<PlacedPart>, Finding> {
        let (mut nodes, mut previous) = (Vec::new(), None);
        for (track, index) in
            self.sheet.tracks.iter().filter_map(|track| Some((track, track.start?)))
        {
            let file = inventory.stretch_of(tracks[index.file]);
            let start = file.start + index.time.millis();
            let fault = if start >= file.end {
                let name = &inventory.members[self.files[index.file]].relative;
                Some(format!(
                    "past the end of {name}, which is at {}",
                    Time::from_millis(file.end - file.start)
                ))
            } else {
                previous
                    .replace(start)
                    .filter(|previous| start <= *previous)
                    .map(|_| "no later than the track before it".to_owned())
            };
            if let Some(fault) = fault {
                let message = format!("Track {} starts at {}, {fault}.", track.number, index.time);
                return Err(Finding::error(
                    Code::CueInvalid,
                    Location::row(self.path, index.line),
                    message,
                )
                .with_fix("Correct the time, or check that the cue sheet is for this recording."));
            }
            let title = credit(&track.credits, "TITLE")
                .map_or_else(|| format!("Track {}", track.number), str::to_owned);
            let inherited = self.sheet.credits.iter().filter(|(keyword, _)| {
                matches!(&**keyword, "PERFORMER" | "SONGWRITER" | "COMPOSER")
                    && credit(&track.credits, keyword).is_none()
            });
            let record = described(&track.credits.iter().chain(inherited).cloned().collect());
            let part = PlacedPart {
                name: title.clone(),
                title,
                record: Some(record),
                ..PlacedPart::default()
            };
            nodes.push(Node::timed(part, start, None));
        }
        let end = tracks.iter().map(|track| inventory.stretch_of(*track).end).max();
        Ok(outline::parts(nodes, [0, end.unwrap_or(0)], inventory))
    }
}

/// A code of zeros stands for none.
fn described(credits: &Credits) -> Element {
    let mut record = mods::empty();
    for (keyword, path) in CREDITS {
        let value = credit(credits, keyword).filter(|value| value.contains(|next| next != '0'));
        mods::put(&mut record, path, value.unwrap_or_default());
    }
    mods::finish(&mut record);
    record
}
