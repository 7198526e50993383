//! Works out where each row of a contents sheet lies, from its file, start, end and duration.

use super::labels::PagesByLabel;
use super::locate::{CellError, ROUNDING_SLACK, Region, Scope};
use super::outline::{Axis, Extent, Extents};
use crate::describe::{ContentsKey, ContentsRow};
use crate::finding::{Code, Finding};
use crate::object::Time;

/// How many milliseconds a duration may run past the end of the recordings. Each duration before
/// it has been rounded too, and their errors add up.
const DURATION_SLACK: u64 = 10 * ROUNDING_SLACK;

/// All the columns in which a row can give a start and an end.
const COLUMN_PAIRS: [ColumnPair; 3] = [
    ColumnPair { start: ContentsKey::Start, end: ContentsKey::End, axis: None },
    ColumnPair {
        start: ContentsKey::StartPage,
        end: ContentsKey::EndPage,
        axis: Some(Axis::Pages),
    },
    ColumnPair { start: ContentsKey::StartTime, end: ContentsKey::EndTime, axis: Some(Axis::Time) },
];

/// A column of starts, with the column of their ends.
#[derive(Clone, Copy)]
struct ColumnPair {
    start: ContentsKey,
    end: ContentsKey,
    /// Whether the headers say that the columns hold pages or times.
    axis: Option<Axis>,
}

/// The files or folders that a row names.
struct RowFiles {
    /// What its File cell names.
    first: Option<Region>,
    /// What its End file cell names.
    last: Option<Region>,
}

/// Places the rows of one sheet in order, since a row may go on from the one before it.
pub struct RowPlacer<'a> {
    scope: &'a Scope<'a>,
    labels: PagesByLabel,
    /// The recording that was named last. A row with only a time lies in it too.
    current_recording: Option<Region>,
    /// Where on the timeline the last row ended, or else started. A row with only a duration starts
    /// there.
    current_time: u64,
}

impl<'a> RowPlacer<'a> {
    /// Makes a placer for a sheet's first row. Cells may name pages by the labels in `labels`.
    pub fn new(scope: &'a Scope<'a>, labels: PagesByLabel) -> Self {
        let current_time = scope.whole_region(Axis::Time).range.start;

        Self { scope, labels, current_recording: None, current_time }
    }

    /// Returns where the next row lies, as far as it says.
    pub fn place(&mut self, row: &ContentsRow) -> Result<Extents, Finding> {
        let files = RowFiles {
            first: self.named_file(row, ContentsKey::File)?,
            last: self.named_file(row, ContentsKey::EndFile)?,
        };

        let mut extents = Extents::default();
        for columns in COLUMN_PAIRS {
            self.read_pair(row, columns, &files, &mut extents)?;
        }
        files.fill_in(&mut extents);

        self.apply_duration(row, &mut extents.time)
            .map_err(|error| invalid_cell(row, ContentsKey::Duration, error))?;
        self.current_time = extents.time.end.or(extents.time.start).unwrap_or(self.current_time);

        for axis in Axis::ALL {
            self.check_direction(row, extents[axis])?;
        }

        Ok(extents)
    }

    /// Returns the file or the folder that one of a row's cells names, unless the cell is empty.
    fn named_file(
        &self,
        row: &ContentsRow,
        column: ContentsKey,
    ) -> Result<Option<Region>, Finding> {
        let Some(name) = row.get(column) else { return Ok(None) };

        let Some(region) = self.scope.region(name) else {
            let error = CellError::new(
                format!("No one scan, recording or folder of the object is called \"{name}\"."),
                "Correct the name, or add the file.",
            );
            return Err(invalid_cell(row, column, error));
        };

        Ok(Some(region))
    }

    /// Reads a row's start and end in one pair of columns into `extents`.
    fn read_pair(
        &mut self,
        row: &ContentsRow,
        columns: ColumnPair,
        files: &RowFiles,
        extents: &mut Extents,
    ) -> Result<(), Finding> {
        let (start_text, end_text) = self.start_and_end_texts(row, columns);

        // This is the file in which the cells count pages or time.
        let mut within = files.first.clone();
        if within.is_none()
            && start_text.or(end_text).is_some_and(|text| self.is_time(text, columns))
        {
            within.clone_from(&self.current_recording);
        }

        if let Some(text) = start_text {
            let start = self
                .locate_start(text, within.as_ref(), columns.axis)
                .map_err(|error| invalid_cell(row, columns.start, error))?;
            extents[start.axis].start = Some(start.range.start);

            // The end is in the recording that the start names.
            let named = self.scope.region(&start.name);
            within = named.filter(|region| region.axis == Axis::Time).or(within);
        }

        if let Some(text) = end_text {
            let started_axis =
                [Axis::Time, Axis::Pages].into_iter().find(|axis| extents[*axis].start.is_some());

            // The file of a single page is only where a part starts, so no end counts in it.
            let end_file = files.last.as_ref().or(within.as_ref().filter(|file| file.is_closed));
            let end = self
                .scope
                .locate(text, end_file, columns.axis.or(started_axis), &self.labels)
                .map_err(|error| invalid_cell(row, columns.end, error))?;
            extents[end.axis].end = Some(end.range.end);

            within = self.scope.region(&end.name).or(within);
        }

        if let Some(recording) = within.filter(|region| region.axis == Axis::Time) {
            self.current_recording = Some(recording);
        }

        Ok(())
    }

    /// Returns the texts of a row's start and its end, which may share a cell, as in "3-7".
    fn start_and_end_texts<'r>(
        &self,
        row: &'r ContentsRow,
        columns: ColumnPair,
    ) -> (Option<&'r str>, Option<&'r str>) {
        let start_cell = row.get(columns.start);
        let end_cell = row.get(columns.end);

        if end_cell.is_none()
            && let Some(text) = start_cell
            && let Some((start, end)) = text.split_once(['-', '–'])
            && is_number_or_time(start)
            && is_number_or_time(end)
            && self.scope.find(text).is_none()
        {
            return (Some(start.trim()), Some(end.trim()));
        }

        (start_cell, end_cell)
    }

    /// Whether a cell of these columns is taken to hold a time and no page.
    fn is_time(&self, text: &str, columns: ColumnPair) -> bool {
        columns.axis == Some(Axis::Time) || self.scope.pages.is_empty() || text.contains(':')
    }

    /// Locates a start. Unlike an end, it cannot be the very end of the recordings.
    fn locate_start(
        &self,
        text: &str,
        within: Option<&Region>,
        axis: Option<Axis>,
    ) -> Result<Region, CellError> {
        let start = self.scope.locate(text, within, axis, &self.labels)?;

        if start.axis == Axis::Time && start.range.start >= self.end_of_recordings() {
            return Err(CellError::new(
                format!("{text} is at or past the end of the recording."),
                "Correct the time.",
            ));
        }

        Ok(start)
    }

    /// Gives a row with no end in time the one that its duration implies. With no start either, it
    /// starts where the row before it ended.
    fn apply_duration(&self, row: &ContentsRow, time: &mut Extent) -> Result<(), CellError> {
        let Some(text) = row.get(ContentsKey::Duration) else { return Ok(()) };
        if time.end.is_some() || self.scope.tracks.is_empty() {
            return Ok(());
        }

        let Some(duration) = self.scope.parse_time(text) else {
            let message = format!("\"{text}\" is no length of time.");
            return Err(CellError::new(message, "Write it like 12:30."));
        };

        let start = time.start.unwrap_or(self.current_time);
        let end = start + duration.millis();
        let limit = self.end_of_recordings();
        if end > limit + DURATION_SLACK {
            let message = format!(
                "A length of {text} runs {} past the end of the recording.",
                Time::from_millis(end - limit)
            );
            return Err(CellError::new(message, "Correct it, or give each part its start."));
        }

        *time = Extent { start: Some(start), end: Some(end.min(limit)) };
        Ok(())
    }

    /// Checks that a row which has an end also has a start, and that the start comes first.
    fn check_direction(&self, row: &ContentsRow, extent: Extent) -> Result<(), Finding> {
        let message = match (extent.start, extent.end) {
            (Some(start), Some(end)) if end <= start => {
                "The part ends before it starts, or just there."
            }
            (None, Some(_)) => "The part has an end and no start.",
            _ => return Ok(()),
        };
        let fix = if self.scope.tracks.len() > 1 {
            "Correct it. If the part runs on into another file, name that under End file."
        } else {
            "Correct the start or the end."
        };

        let end_column =
            [ContentsKey::End, ContentsKey::EndTime, ContentsKey::EndPage, ContentsKey::EndFile]
                .into_iter()
                .find(|column| row.get(*column).is_some());

        Err(invalid_cell(
            row,
            end_column.unwrap_or(ContentsKey::Start),
            CellError::new(message, fix),
        ))
    }

    /// Returns where on the timeline the last recording in the sheet's scope ends.
    fn end_of_recordings(&self) -> u64 {
        self.scope.whole_region(Axis::Time).range.end
    }
}

impl RowFiles {
    /// Takes from the files the start and the end that the row's other cells have not given.
    fn fill_in(&self, extents: &mut Extents) {
        if let Some(last) = &self.last {
            extents[last.axis].end.get_or_insert(last.range.end);
        }

        if let Some(first) = &self.first
            && extents[first.axis].start.is_none()
        {
            let extent = &mut extents[first.axis];

            extent.start = Some(first.range.start);
            if first.is_closed {
                extent.end.get_or_insert(first.range.end);
            }
        }
    }
}

/// Whether a text has only digits, and the punctuation of numbers and times.
fn is_number_or_time(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|next| next.is_ascii_digit() || ":., ".contains(next))
}

/// Makes the finding for an error in one of a row's cells.
fn invalid_cell(row: &ContentsRow, column: ContentsKey, error: CellError) -> Finding {
    Finding::error(Code::ContentsInvalid, row.location(column), error.message).with_fix(error.fix)
}
