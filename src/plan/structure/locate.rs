//! Finds the page or the time that a cell means, such as `12`, `p. iv`, `1:30` or `side_b 4:10`.

use std::ops::Range;

use super::inventory::{Inventory, NamedMasters, covering_range};
use super::labels::PagesByLabel;
use super::outline::Axis;
use crate::describe::values::clock;
use crate::object::{Time, TrackIdx};
use crate::wording::count;

/// How many milliseconds past the end of a recording still mean its end, since people round times
/// to the second.
pub const ROUNDING_SLACK: u64 = 1000;

/// The characters that may stand between a recording's name and a time in it.
const NAME_TIME_SEPARATORS: [char; 6] = [' ', '@', '#', ',', ';', '|'];

/// How many of a cell's separators are tried as the one between a name and a time.
const MAX_SPLITS: usize = 50;

/// The words, in lower case, that may stand before a page's label.
const PAGE_WORDS: [&str; 7] = ["pages", "page", "pp.", "p.", "p ", "fol.", "f."];

/// The pages and tracks that a sheet is about: those in its folder and below.
#[derive(Clone)]
pub struct Scope<'a> {
    /// All pages and tracks of the object.
    pub inventory: &'a Inventory<'a>,
    /// What the keys of its files start with: nothing, or a folder's path with a final slash.
    pub folder: &'a str,
    /// The positions of its pages, from 0.
    pub pages: Range<usize>,
    /// The positions of its tracks, from 0.
    pub tracks: Range<usize>,
}

/// The pages or the time that something takes: a file, a folder, a scope, one page or one moment.
#[derive(Clone)]
pub struct Region {
    /// Whether `range` counts pages or milliseconds.
    pub axis: Axis,
    /// Its positions. The range of a moment is empty.
    pub range: Range<u64>,
    /// What a message calls it.
    pub name: String,
    /// Whether a row that names it alone means all of it. A single page only says where a part
    /// starts.
    pub is_closed: bool,
}

impl Region {
    /// Returns how many pages or milliseconds it has.
    fn length(&self) -> u64 {
        self.range.end - self.range.start
    }
}

/// Why a cell cannot be used.
pub struct CellError {
    /// A sentence that says what is wrong.
    pub message: String,
    /// A sentence that says what to do about it.
    pub fix: String,
}

impl CellError {
    /// Makes an error from its two sentences.
    pub fn new(message: impl Into<String>, fix: impl Into<String>) -> Self {
        Self { message: message.into(), fix: fix.into() }
    }
}

impl Scope<'_> {
    /// Returns all its pages, or all its time.
    pub fn whole_region(&self, axis: Axis) -> Region {
        let range = match axis {
            Axis::Pages => self.pages.start as u64..self.pages.end as u64,
            Axis::Time => self.inventory.stretch(self.tracks.clone()),
        };
        let name = match axis {
            Axis::Pages => "the object",
            Axis::Time if self.tracks.len() == 1 => {
                &self.inventory.master_of(TrackIdx(self.tracks.start)).relative
            }
            Axis::Time => "all the recordings together",
        };

        Region { axis, range, name: name.to_owned(), is_closed: true }
    }

    /// Returns the masters that a name means, read from the scope's folder.
    pub fn find(&self, name: &str) -> Option<NamedMasters> {
        self.inventory.find(&format!("{}{name}", self.folder))
    }

    /// Returns what a file or a folder takes: its time if it has any recording, and else its pages.
    pub fn region(&self, name: &str) -> Option<Region> {
        let NamedMasters { masters, is_folder } = self.find(name)?;
        let name = name.to_owned();

        let tracks = masters.iter().filter_map(|file| self.inventory.track_of(*file));
        if let Some(tracks) = covering_range(tracks.map(|track| track.0)) {
            let range = self.inventory.stretch(tracks);
            return Some(Region { axis: Axis::Time, range, name, is_closed: true });
        }

        let pages = covering_range(masters.iter().flat_map(|file| self.inventory.pages_of(*file)))?;
        let is_closed = is_folder || pages.len() > 1;

        Some(Region {
            axis: Axis::Pages,
            range: pages.start as u64..pages.end as u64,
            name,
            is_closed,
        })
    }

    /// Returns what a cell means: a page, a file, a folder or a moment.
    ///
    /// `within` is the file that the row names, in which pages and times are then counted. `axis`
    /// is what the column's header says that it holds.
    pub fn locate(
        &self,
        text: &str,
        within: Option<&Region>,
        axis: Option<Axis>,
        labels: &PagesByLabel,
    ) -> Result<Region, CellError> {
        let is_number = text.bytes().all(|byte| byte.is_ascii_digit());
        let expects_time = match axis.or(within.map(|region| region.axis)) {
            Some(axis) => axis == Axis::Time,
            None => self.pages.is_empty() || (!self.tracks.is_empty() && text == "0"),
        };

        // Zeros before a number make it a file's name.
        let is_padded = text.starts_with('0') && text != "0" && within.is_none();
        let looks_like_name = !text.contains(':') && (!is_number || is_padded);
        if looks_like_name && let Some(region) = self.region_on_axis(text, axis) {
            return Ok(region);
        }

        if axis != Some(Axis::Pages) && !self.tracks.is_empty() {
            if (expects_time || !is_number)
                && let Some(time) = self.parse_time(text)
            {
                return locate_moment(time, text, self.enclosing_region(within, Axis::Time));
            }
            if let Some(moment) = self.locate_name_and_time(text) {
                return moment;
            }
        }

        // What has a colon and is no time may still be a name.
        if !is_number && let Some(region) = self.region_on_axis(text, axis) {
            return Ok(region);
        }

        if expects_time || (text.contains(':') && axis.is_none()) {
            return Err(self.no_such_time(text));
        }

        locate_page(text, self.enclosing_region(within, Axis::Pages), labels)
    }

    /// Parses a time. The frames of a timecode go by the frame rate of the scope's first track.
    pub fn parse_time(&self, text: &str) -> Option<Time> {
        clock::parse(text, self.frame_rate())
    }

    fn frame_rate(&self) -> Option<f64> {
        let first_track = TrackIdx(self.tracks.clone().next()?);
        let facts = self.inventory.recording(first_track)?.facts.as_ref()?;

        facts.video.as_ref()?.frame_rate
    }

    /// Returns what a file or a folder takes, unless that is on another axis than the one wanted.
    fn region_on_axis(&self, name: &str, wanted: Option<Axis>) -> Option<Region> {
        self.region(name).filter(|region| wanted.is_none_or(|axis| axis == region.axis))
    }

    /// Returns the region in which a page or a time is counted: `within` if that is on the axis,
    /// and else the whole scope.
    fn enclosing_region(&self, within: Option<&Region>, axis: Axis) -> Region {
        match within {
            Some(region) if region.axis == axis => region.clone(),
            _ => self.whole_region(axis),
        }
    }

    /// Locates a recording's name followed by a time, such as `side_b 4:10` or `side_b#t=250`.
    /// Returns `None` if the text is nothing of the kind.
    fn locate_name_and_time(&self, text: &str) -> Option<Result<Region, CellError>> {
        text.match_indices(NAME_TIME_SEPARATORS).take(MAX_SPLITS).find_map(|(separator, _)| {
            let name = text[..separator].trim_end_matches([' ', ',']);
            let typed_time = text[separator + 1..].trim().trim_start_matches("t=");

            let time = self.parse_time(typed_time)?;
            let recording = self.region_on_axis(name, Some(Axis::Time))?;

            Some(locate_moment(time, typed_time, recording))
        })
    }

    /// Returns the error for a cell that should give a time in a recording, and does not.
    fn no_such_time(&self, text: &str) -> CellError {
        if self.tracks.is_empty() && self.parse_time(text).is_some() {
            return CellError::new(
                format!("\"{text}\" is a time, and there is no recording here."),
                "Add the recording, or give a page.",
            );
        }

        CellError::new(
            format!("\"{text}\" is no time, and no recording is so called."),
            "Write it like 12:30 or 1:02:30.5, or give a file's name.",
        )
    }
}

/// Returns the moment that is `time` after the start of `within`. `typed` is the time as the cell
/// has it.
fn locate_moment(time: Time, typed: &str, within: Region) -> Result<Region, CellError> {
    let length = within.length();
    if time.millis() > length + ROUNDING_SLACK {
        return Err(past_the_end(typed, &within));
    }

    let position = within.range.start + time.millis().min(length);

    Ok(Region { range: position..position, is_closed: false, ..within })
}

/// Returns the error for a time that lies past the end of `within`.
fn past_the_end(typed: &str, within: &Region) -> CellError {
    let length = within.length();
    let name = &within.name;
    let message =
        format!("{typed} is past the end of {name}, which is at {}.", Time::from_millis(length));

    // A spreadsheet turns 12:30, meant as minutes and seconds, into 12:30:00.
    if let Some(meant) = typed.trim_end_matches(" AM").strip_suffix(":00")
        && meant.contains(':')
        && Time::parse(meant).is_some_and(|time| time.millis() <= length + ROUNDING_SLACK)
    {
        let fix = format!(
            "A spreadsheet takes {meant} for hours and minutes. Write 0:{meant}, or format the \
             column as text."
        );
        return CellError::new(message, fix);
    }

    CellError::new(
        message,
        "Correct the time, or name the file that it is in, under File or End file.",
    )
}

/// Returns the page that a cell means.
///
/// A bare number counts the pages of `within`. Anything else is a label, and so is a number after a
/// word such as "p.". Where no page has a label, that number counts pages too.
fn locate_page(text: &str, within: Region, labels: &PagesByLabel) -> Result<Region, CellError> {
    // Some exporters write every number with a decimal point.
    let whole_number = text.strip_suffix(".0").filter(|number| number.parse::<u64>().is_ok());
    let lower = whole_number.unwrap_or(text).to_lowercase();
    let bare = PAGE_WORDS.iter().find_map(|word| lower.strip_prefix(word)).unwrap_or(&lower).trim();

    let page = if lower.parse::<u64>().is_ok() || labels.is_empty() {
        let number = bare.parse().ok().filter(|number| (1..=within.length()).contains(number));
        number.map(|number| within.range.start + number - 1)
    } else {
        labels.get(&lower).or(labels.get(bare)).map(|page| page.0 as u64)
    };

    let Some(page) = page else {
        let page_count = count(within.length() as usize, "page");
        return Err(CellError::new(
            format!("There is no page \"{text}\": {} has {page_count}.", within.name),
            "Give the page's place among the scans, the name of its file, or its label. A \
             printed number is written like p. 12.",
        ));
    };

    Ok(Region { range: page..page + 1, is_closed: false, ..within })
}
