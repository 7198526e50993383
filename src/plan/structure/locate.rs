//! From what is typed in a cell to a page or a time of the object.

use std::collections::HashMap;
use std::ops::Range;

use super::inventory::{Inventory, Named};
use super::outline::Axis;
use crate::describe::values::clock;
use crate::object::{Time, TrackIdx};
use crate::wording::count;

/// People round times to the second, so one this far past the end means the end.
pub const SLACK: u64 = 1000;

/// The part of an object that a sheet is about.
#[derive(Clone)]
pub struct Scope<'a> {
    pub inventory: &'a Inventory<'a>,
    /// Empty, or a path of keys and a slash.
    pub folder: &'a str,
    pub pages: Range<usize>,
    pub tracks: Range<usize>,
}

/// A file or a folder, or all of a scope, as the stretch that it takes.
#[derive(Clone)]
pub struct Region {
    pub axis: Axis,
    pub range: Range<u64>,
    /// As a message names it.
    pub name: String,
    /// Whether naming it alone means all of it, and not only a start.
    pub is_closed: bool,
}

/// The page that each label means, by the label in lower case.
pub type Labels = HashMap<String, usize>;

/// A sentence, and the way out.
pub type Refusal = (String, String);

impl Scope<'_> {
    pub fn all(&self, axis: Axis) -> Region {
        let (range, name) = match axis {
            Axis::Pages => (self.pages.start as u64..self.pages.end as u64, "the object"),
            Axis::Time if self.tracks.len() == 1 => {
                return self.of_track(TrackIdx(self.tracks.start));
            }
            Axis::Time => {
                (self.inventory.stretch(self.tracks.clone()), "all the recordings together")
            }
        };
        Region { axis, range, name: name.to_owned(), is_closed: true }
    }

    fn of_track(&self, track: TrackIdx) -> Region {
        let name = self.inventory.members[self.inventory.tracks[track]].relative.clone();
        Region { axis: Axis::Time, range: self.inventory.stretch_of(track), name, is_closed: true }
    }

    pub fn find(&self, name: &str) -> Option<Named> {
        self.inventory.find(&format!("{}{name}", self.folder))
    }

    /// A recording, if the name means any, and else pages.
    pub fn region(&self, name: &str) -> Option<Region> {
        let Named { members, is_folder } = self.find(name)?;
        let tracks = || members.iter().filter_map(|member| self.inventory.track_of(*member));
        let pages = || members.iter().flat_map(|member| self.inventory.pages_of(*member));
        let (axis, range) = match tracks().min().zip(tracks().max()) {
            Some((first, last)) => (Axis::Time, self.inventory.stretch(first.0..last.0 + 1)),
            None => (Axis::Pages, pages().min()? as u64..pages().max()? as u64 + 1),
        };
        let is_closed = is_folder || axis == Axis::Time || pages().count() > 1;
        Some(Region { axis, range, name: name.to_owned(), is_closed })
    }

    /// The stretch that a cell means: a page, a file, a folder, or a moment, which has no length.
    /// `within` is the row's file, and `axis` what the header says of the column.
    pub fn locate(
        &self,
        text: &str,
        within: Option<&Region>,
        axis: Option<Axis>,
        labels: &Labels,
    ) -> Result<Region, Refusal> {
        let is_number = text.bytes().all(|byte| byte.is_ascii_digit());
        let is_timed = axis
            .or(within.map(|region| region.axis))
            .map_or(self.pages.is_empty() || (!self.tracks.is_empty() && text == "0"), |axis| {
                axis == Axis::Time
            });
        let inside = |axis: Axis| {
            within.filter(|region| region.axis == axis).cloned().unwrap_or_else(|| self.all(axis))
        };
        let file =
            || self.region(text).filter(|region| axis.is_none_or(|axis| axis == region.axis));
        // Zeros before a number make it a file's name.
        if let Some(region) = (!text.contains(':')
            && (!is_number || (text.starts_with('0') && within.is_none() && text != "0")))
            .then(file)
            .flatten()
        {
            return Ok(region);
        }
        if axis != Some(Axis::Pages) && !self.tracks.is_empty() {
            if let Some(time) = self.time(text).filter(|_| is_timed || !is_number) {
                return moment(time, text, inside(Axis::Time));
            }
            let mut splits =
                text.match_indices([' ', '@', '#', ',', ';', '|']).take(50).map(|(at, _)| {
                    (
                        text[..at].trim_end_matches([' ', ',']),
                        text[at + 1..].trim().trim_start_matches("t="),
                    )
                });
            if let Some((time, typed, region)) = splits.find_map(|(name, typed)| {
                Some((
                    self.time(typed)?,
                    typed,
                    self.region(name).filter(|region| region.axis == Axis::Time)?,
                ))
            }) {
                return moment(time, typed, region);
            }
        }
        if let Some(region) = file().filter(|_| !is_number) {
            return Ok(region);
        }
        if is_timed || (text.contains(':') && axis.is_none()) {
            return Err(if self.tracks.is_empty() && self.time(text).is_some() {
                (
                    format!("\"{text}\" is a time, and there is no recording here."),
                    "Add the recording, or give a page.".to_owned(),
                )
            } else {
                (
                    format!("\"{text}\" is no time, and no recording is so called."),
                    "Write it like 12:30 or 1:02:30.5, or give a file's name.".to_owned(),
                )
            });
        }
        page(text, inside(Axis::Pages), labels)
    }

    pub fn time(&self, text: &str) -> Option<Time> {
        let rate = || {
            self.inventory
                .recording(TrackIdx(self.tracks.clone().next()?))?
                .facts
                .as_ref()?
                .video
                .as_ref()?
                .frame_rate
        };
        clock::parse(text, rate())
    }
}

fn moment(time: Time, typed: &str, within: Region) -> Result<Region, Refusal> {
    let (length, name) = (within.range.end - within.range.start, &within.name);
    if time.millis() > length + SLACK {
        let message = format!(
            "{typed} is past the end of {name}, which is at {}.",
            Time::from_millis(length)
        );
        let minutes =
            typed.trim_end_matches(" AM").strip_suffix(":00").filter(|rest| rest.contains(':'));
        let fix = match minutes
            .filter(|rest| Time::parse(rest).is_some_and(|time| time.millis() <= length + SLACK))
        {
            Some(meant) => format!(
                "A spreadsheet takes {meant} for hours and minutes. Write 0:{meant}, or format the column as text."
            ),
            None => "Correct the time, or name the file that it is in, under File or End file."
                .to_owned(),
        };
        return Err((message, fix));
    }
    let position = within.range.start + time.millis().min(length);
    Ok(Region { range: position..position, is_closed: false, ..within })
}

/// A number counts the scans. Anything else, and a number after "p.", is a label.
fn page(text: &str, within: Region, labels: &Labels) -> Result<Region, Refusal> {
    // Some exporters write every number with a decimal point.
    let whole_number = text.strip_suffix(".0").filter(|number| number.parse::<u64>().is_ok());
    let lower = whole_number.unwrap_or(text).to_lowercase();
    let bare = ["pages", "page", "pp.", "p.", "p ", "fol.", "f."]
        .iter()
        .find_map(|word| lower.strip_prefix(word))
        .unwrap_or(&lower)
        .trim();
    let length = within.range.end - within.range.start;
    let counted = bare
        .parse::<u64>()
        .ok()
        .filter(|number| (1..=length).contains(number))
        .map(|number| within.range.start + number - 1);
    let labelled = || labels.get(&lower).or(labels.get(bare)).map(|page| *page as u64);
    let found = if lower.parse::<u64>().is_ok() {
        counted
    } else {
        labelled().or(counted.filter(|_| labels.is_empty()))
    };
    let refusal = || {
        let message = format!(
            "There is no page \"{text}\": {} has {}.",
            within.name,
            count(length as usize, "page")
        );
        (message, "Give the page's place among the scans, the name of its file, or its label. A printed number is written like p. 12.".to_owned())
    };
    let page = found.ok_or_else(refusal)?;
    Ok(Region { range: page..page + 1, is_closed: false, ..within })
}
