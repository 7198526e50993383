//! Matches an object's cue sheets to its recordings, and makes parts and descriptions of them.

use std::path::Path;

use super::inventory::{Inventory, NamedMasters};
use super::locate::Scope;
use super::outline::{self, OutlineEnd, OutlineNode};
use super::placed_part::PlacedPart;
use crate::describe::mods;
use crate::finding::{Code, Finding, Location};
use crate::media::cue_sheet::{self, Credits, CuePoint, CueSheet, CueTrack, credit};
use crate::object::{Element, Node, Show, Time, TrackIdx};
use crate::source::files::Purpose;

/// The keywords of a cue sheet, each with the path in MODS that its value goes to.
const CREDITS: [(&str, &str); 7] = [
    ("COMPOSER", r#"name[role/roleTerm="composer"]/namePart"#),
    ("SONGWRITER", r#"name[role/roleTerm="composer"]/namePart"#),
    ("PERFORMER", r#"name[role/roleTerm="performer"]/namePart"#),
    ("DATE", "originInfo/dateIssued"),
    ("GENRE", "genre"),
    ("ISRC", r#"identifier[@type="isrc"]"#),
    ("CATALOG", r#"identifier[@type="ean"]"#),
];

/// The keywords whose values a track takes from the whole sheet, if it has none itself.
const INHERITED_CREDITS: [&str; 3] = ["PERFORMER", "SONGWRITER", "COMPOSER"];

/// A cue sheet whose recordings have all been found.
pub struct MatchedCueSheet<'a> {
    path: &'a Path,
    sheet: CueSheet,
    /// The master for each `FILE` line, as an index among the object's files. There is at least
    /// one.
    pub masters: Vec<usize>,
}

/// Reads an object's cue sheets. One that is invalid, or lacks a recording, gives only a finding.
pub fn read_all<'a>(
    inventory: &Inventory<'a>,
    findings: &mut Vec<Finding>,
) -> Vec<MatchedCueSheet<'a>> {
    if inventory.tracks.is_empty() {
        return Vec::new();
    }

    let mut sheets = Vec::new();
    for (index, file) in inventory.files.iter().enumerate() {
        if file.purpose == Purpose::Attachment || !cue_sheet::has_cue_extension(&file.path) {
            continue;
        }

        match MatchedCueSheet::read(index, inventory) {
            Ok(sheet) => sheets.push(sheet),
            Err(finding) => findings.push(finding),
        }
    }

    sheets
}

/// Gives an object that has no description the title and credits of its cue sheet, if it has just
/// one. The finding that the object has no description then says so.
pub fn describe_object(
    record: &mut Element,
    cue_sheets: &[MatchedCueSheet<'_>],
    findings: &mut [Finding],
) {
    let Some(finding) = findings.iter_mut().find(|finding| finding.code == Code::NoDescription)
    else {
        return;
    };
    let [cue_sheet] = cue_sheets else { return };
    let Some(title) = credit(&cue_sheet.sheet.credits, "TITLE") else { return };

    let stand_in_titles = record.take_children(|child| child.is_shown_as(Show::StandInTitle));
    if stand_in_titles.is_empty() {
        return;
    }

    record.nodes.insert(0, Node::Element(mods::title_info(title)));
    record.nodes.extend(record_of_credits(&cue_sheet.sheet.credits).nodes);
    finding.message =
        format!("The object has no description but its cue sheet, which calls it \"{title}\".");
}

impl<'a> MatchedCueSheet<'a> {
    /// Reads the cue sheet that is this file of the object, and finds its recordings.
    fn read(file: usize, inventory: &Inventory<'a>) -> Result<Self, Finding> {
        let path = &inventory.files[file].path;
        let sheet = CueSheet::read(path)?;
        let masters = find_masters(&sheet, file, inventory)?;

        Ok(Self { path, sheet, masters })
    }

    /// Makes a part of each `TRACK` of the sheet. `tracks` has the object's track for each `FILE`.
    pub fn parts(
        &self,
        tracks: &[TrackIdx],
        inventory: &Inventory<'_>,
    ) -> Result<Vec<PlacedPart>, Finding> {
        let mut nodes = Vec::new();
        let mut previous_start = None;

        for cue_track in &self.sheet.tracks {
            let Some(index) = cue_track.start else { continue };
            let track = tracks[index.file];
            let stretch = inventory.stretch_of(track);
            let start = stretch.start + index.time.millis();

            if start >= stretch.end {
                let name = &inventory.master_of(track).relative;
                let length = Time::from_millis(stretch.end - stretch.start);
                let problem = format!("past the end of {name}, which is at {length}");
                return Err(self.invalid_start(cue_track, index, &problem));
            }
            if previous_start.is_some_and(|previous| start <= previous) {
                return Err(self.invalid_start(
                    cue_track,
                    index,
                    "no later than the track before it",
                ));
            }

            previous_start = Some(start);
            nodes.push(OutlineNode::timed(self.make_part(cue_track), start, None));
        }

        let end = tracks.iter().map(|track| inventory.stretch_of(*track).end).max().unwrap_or(0);

        Ok(outline::into_parts(nodes, OutlineEnd { page: 0, time: end }, inventory))
    }

    /// Makes a part with the title and the credits of one `TRACK`, and as yet no times.
    fn make_part(&self, track: &CueTrack) -> PlacedPart {
        let title = credit(&track.credits, "TITLE")
            .map_or_else(|| format!("Track {}", track.number), str::to_owned);

        let inherited = self.sheet.credits.iter().filter(|(keyword, _)| {
            INHERITED_CREDITS.contains(&keyword.as_str())
                && credit(&track.credits, keyword).is_none()
        });
        let credits = track.credits.iter().chain(inherited).cloned().collect();

        PlacedPart { record: Some(record_of_credits(&credits)), ..PlacedPart::titled(title) }
    }

    /// Returns the error for a `TRACK` that cannot start where its `INDEX` says.
    fn invalid_start(&self, track: &CueTrack, index: CuePoint, problem: &str) -> Finding {
        let message = format!("Track {} starts at {}, {problem}.", track.number, index.time);

        Finding::error(Code::CueInvalid, Location::row(self.path, index.line), message)
            .with_fix("Correct the time, or check that the cue sheet is for this recording.")
    }
}

/// Finds the master for each `FILE` line of the cue sheet that is the object's file `sheet_file`.
///
/// Recordings are renamed and converted while their cue sheets stay as they were. So if the names
/// fail, a sheet is for the recording that is named like the sheet. Failing that, it is for the
/// recordings beside it, if they are as many as it lists.
fn find_masters(
    sheet: &CueSheet,
    sheet_file: usize,
    inventory: &Inventory<'_>,
) -> Result<Vec<usize>, Finding> {
    let scope = inventory.scope_of(sheet_file);

    let masters: Vec<usize> =
        sheet.files.iter().map_while(|(name, _)| find_recording(name, &scope)).collect();
    let first_missing = sheet.files.get(masters.len());
    if first_missing.is_none() && !masters.is_empty() {
        return Ok(masters);
    }

    let file = &inventory.files[sheet_file];
    let wanted_count = sheet.files.len().max(1);
    if wanted_count == 1
        && let Some(namesake) = first_track_master(inventory.find(&file.key), inventory)
    {
        return Ok(vec![namesake]);
    }

    let beside = &inventory.tracks.raw[scope.tracks.clone()];
    if beside.len() == wanted_count {
        return Ok(beside.to_vec());
    }

    let location =
        Location { row: first_missing.map(|(_, line)| *line), ..file.path.as_path().into() };
    let message = format!(
        "No recording is called \"{}\", so the cue sheet makes no parts.",
        first_missing.map_or("", |(name, _)| name)
    );

    Err(Finding::warning(Code::CueUnmatched, location, message)
        .with_fix("Correct the FILE line, or add the recording."))
}

/// Returns the master of the track that has this name, with or without the name's extension.
fn find_recording(name: &str, scope: &Scope<'_>) -> Option<usize> {
    first_track_master(scope.find(name), scope.inventory).or_else(|| {
        let (stem, _) = name.rsplit_once('.')?;
        first_track_master(scope.find(stem), scope.inventory)
    })
}

/// Returns the first of the masters with some name that is a track.
fn first_track_master(named: Option<NamedMasters>, inventory: &Inventory<'_>) -> Option<usize> {
    named?.masters.into_iter().find(|master| inventory.track_of(*master).is_some())
}

/// Makes a MODS record of a cue sheet's credits.
fn record_of_credits(credits: &Credits) -> Element {
    let mut record = mods::empty();

    for (keyword, path) in CREDITS {
        // A code of zeros stands for none.
        let value = credit(credits, keyword).filter(|value| value.contains(|next| next != '0'));
        mods::put(&mut record, path, value.unwrap_or_default());
    }
    mods::finish(&mut record);

    record
}
