//! Makes parts for the tracks that no contents sheet covers.
//!
//! A track's parts come from its cue sheet, or else from the marks in its file. A track with no cue
//! sheet is itself a part if it is one of several.

use std::collections::{HashMap, HashSet};

use super::cue_sheets::MatchedCueSheet;
use super::inventory::Inventory;
use super::locate::ROUNDING_SLACK;
use super::outline::{self, OutlineEnd, OutlineNode};
use super::placed_part::PlacedPart;
use crate::finding::Finding;
use crate::media::recording::Mark;
use crate::object::{Time, TrackIdx};
use crate::source::names;

/// Adds parts below `root`, which stands for the object, for each track not in `covered_tracks`.
pub fn add_parts(
    root: &mut PlacedPart,
    cue_sheets: &[MatchedCueSheet<'_>],
    inventory: &Inventory<'_>,
    covered_tracks: HashSet<TrackIdx>,
    findings: &mut Vec<Finding>,
) {
    let mut builder = ChapterBuilder { inventory, covered_tracks, cue_parts: HashMap::new() };
    for cue_sheet in cue_sheets {
        builder.read_cue_sheet(cue_sheet, findings);
    }

    for child in &mut root.parts {
        builder.visit(child);
    }

    let tracks = tracks_directly_in(root, inventory);
    builder.add_track_parts(root, &tracks, inventory.tracks.len());
}

/// Adds the parts of each track to the part that has the track's file.
struct ChapterBuilder<'a> {
    inventory: &'a Inventory<'a>,
    /// The tracks that a contents sheet, a cue sheet or this builder has dealt with.
    covered_tracks: HashSet<TrackIdx>,
    /// The parts of each cue sheet that are still to be added, by the sheet's first track.
    cue_parts: HashMap<TrackIdx, Vec<PlacedPart>>,
}

impl ChapterBuilder<'_> {
    /// Makes the parts of a cue sheet, unless any of its tracks is covered already.
    fn read_cue_sheet(&mut self, cue_sheet: &MatchedCueSheet<'_>, findings: &mut Vec<Finding>) {
        let tracks: Vec<TrackIdx> =
            cue_sheet.masters.iter().filter_map(|file| self.inventory.track_of(*file)).collect();
        if tracks.iter().any(|track| self.covered_tracks.contains(track)) {
            return;
        }

        self.covered_tracks.extend(&tracks);
        match cue_sheet.parts(&tracks, self.inventory) {
            Ok(parts) => {
                self.cue_parts.insert(tracks[0], parts);
            }
            Err(finding) => findings.push(finding),
        }
    }

    /// Adds parts for the tracks in a part, starting with the parts below it.
    fn visit(&mut self, part: &mut PlacedPart) {
        for child in &mut part.parts {
            self.visit(child);
        }

        let tracks = tracks_directly_in(part, self.inventory);
        self.add_track_parts(part, &tracks, tracks.len());
    }

    /// Adds the parts for these tracks to `parent`.
    ///
    /// `track_count` is how many tracks the parent counts as having. If that is one, the parent
    /// stands for the track already, and gets just the parts that the track's marks make.
    fn add_track_parts(
        &mut self,
        parent: &mut PlacedPart,
        tracks: &[TrackIdx],
        track_count: usize,
    ) {
        let inventory = self.inventory;

        for (&track, title) in tracks.iter().zip(track_titles(tracks, inventory)) {
            parent.parts.extend(self.cue_parts.remove(&track).unwrap_or_default());

            let is_uncovered = self.covered_tracks.insert(track);
            if !is_uncovered {
                continue;
            }

            let parts = parts_from_marks(track, inventory);
            if track_count == 1 {
                parent.parts.extend(parts);
            } else {
                parent.parts.push(PlacedPart {
                    name: file_stem(track, inventory).to_owned(),
                    title,
                    spans: vec![inventory.whole_span(track)],
                    parts,
                    ..PlacedPart::default()
                });
            }
        }

        parent.sort_children();
    }
}

/// Returns the tracks whose files are in a part and in none below it, in playing order.
fn tracks_directly_in(part: &PlacedPart, inventory: &Inventory<'_>) -> Vec<TrackIdx> {
    let mut tracks: Vec<TrackIdx> =
        part.files.iter().filter_map(|file| inventory.track_of(*file)).collect();
    tracks.sort_unstable();

    tracks
}

/// Returns a title for each track: the one in its tags, if the tags differ, and else its name.
///
/// If all the names start with a number, the numbers are dropped.
fn track_titles(tracks: &[TrackIdx], inventory: &Inventory<'_>) -> Vec<String> {
    let distinct_tags: HashSet<&str> =
        tracks.iter().filter_map(|track| tagged_title(*track, inventory)).collect();
    let are_numbered =
        tracks.iter().all(|track| names::after_number(file_stem(*track, inventory)).is_some());

    let titles = tracks.iter().map(|&track| {
        let name = file_stem(track, inventory);

        match tagged_title(track, inventory) {
            Some(title) if distinct_tags.len() > 1 => title,
            _ if are_numbered => names::after_number(name).unwrap_or(name),
            _ => name,
        }
    });

    titles.map(str::to_owned).collect()
}

/// Returns the title in the tags of a track's master.
fn tagged_title<'a>(track: TrackIdx, inventory: &Inventory<'a>) -> Option<&'a str> {
    inventory.recording(track)?.title.as_deref()
}

/// Returns the name of a track's master, without its folder or its extension.
fn file_stem<'a>(track: TrackIdx, inventory: &Inventory<'a>) -> &'a str {
    inventory.master_of(track).key.rsplit('/').next().unwrap_or_default()
}

/// Makes parts of the cue points and chapters in a track's master.
fn parts_from_marks(track: TrackIdx, inventory: &Inventory<'_>) -> Vec<PlacedPart> {
    let Some(recording) = inventory.recording(track) else { return Vec::new() };
    let stretch = inventory.stretch_of(track);

    if let [only_mark] = &recording.marks[..]
        && divides_nothing(only_mark, stretch.end - stretch.start)
    {
        return Vec::new();
    }

    let nodes = nodes_from_marks(&recording.marks, stretch.start);

    outline::into_parts(nodes, OutlineEnd { page: 0, time: stretch.end }, inventory)
}

/// Whether a recording's only mark is not worth a part: it has no marks inside it, and either has
/// no title or covers all of the recording's `length`, which is in milliseconds.
fn divides_nothing(mark: &Mark, length: u64) -> bool {
    let reaches_end = mark.end.is_none_or(|end| end.millis() + ROUNDING_SLACK > length);
    let covers_all = mark.start == Time::ZERO && reaches_end;

    mark.marks.is_empty() && (mark.title.is_empty() || covers_all)
}

/// Makes an outline of marks. `track_start` is where their track starts on the timeline.
fn nodes_from_marks(marks: &[Mark], track_start: u64) -> Vec<OutlineNode> {
    let mut nodes = Vec::new();

    for (mark, number) in marks.iter().zip(1_usize..) {
        let title =
            if mark.title.is_empty() { format!("Part {number}") } else { mark.title.clone() };
        let start = track_start + mark.start.millis();
        let end = mark.end.map(|end| track_start + end.millis());

        nodes.push(OutlineNode {
            children: nodes_from_marks(&mark.marks, track_start),
            ..OutlineNode::timed(PlacedPart::titled(title), start, end)
        });
    }

    nodes
}
