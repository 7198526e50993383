//! The pages and tracks that a contents sheet or a part's row holds back.

use std::collections::{BTreeMap, BTreeSet};

use super::locate::{Region, Scope};
use super::outline::{Axis, Extent};
use crate::describe::profile::Use;
use crate::describe::{ContentsRow, Key};
use crate::finding::{Code, Finding, Location};
use crate::object::{PageIdx, Part, TrackIdx, WithheldBy};
use crate::source::withhold::mentions;

/// Pages and tracks, by their places in the object.
#[derive(Debug, Default)]
pub struct HeldBack {
    pub pages: BTreeMap<PageIdx, WithheldBy>,
    pub tracks: BTreeMap<TrackIdx, WithheldBy>,
    /// The pages that a row says to show, whatever their files are called.
    pub shown_pages: BTreeSet<PageIdx>,
}

impl HeldBack {
    /// Withholds the files that a row's staff-only cells name. If a `Hide` cell names files, the
    /// row itself loses its mark. `extents` are where the row is, by [`Axis`].
    pub(super) fn read_cells(
        &mut self,
        row: &mut ContentsRow,
        extents: [Extent; 2],
        scope: &Scope<'_>,
    ) {
        let other_files = row.entry.files.iter().filter(|file| file.purpose == Use::Attachment);
        for region in other_files.filter_map(|file| scope.region(&file.name)) {
            self.add(&region, WithheldBy::Cell, scope);
        }

        for cell in &row.entry.staff_cells {
            let is_hide_column =
                row.entry.mark.as_ref().is_some_and(|mark| mark.column == cell.column);

            for mention in mentions::find(&cell.text) {
                let Some((name, region)) =
                    mention.readings.iter().find_map(|name| Some((name, scope.region(name)?)))
                else {
                    continue;
                };
                let mut files = scope.find(name).into_iter().flat_map(|named| named.members);
                let is_shown = files.any(|file| scope.inventory.members[file].is_shown);

                if is_hide_column {
                    row.entry.mark = None;
                } else if is_shown || is_where_row_lies(&region, extents[region.axis as usize]) {
                    continue;
                }
                self.add(&region, WithheldBy::Cell, scope);
            }
        }
    }

    /// Applies the mark of a row that is no part, and so is about just the pages that it gives.
    pub(super) fn read_mark(
        &mut self,
        row: &ContentsRow,
        extents: [Extent; 2],
        scope: &Scope<'_>,
    ) -> Result<(), Finding> {
        let Some(mark) = row.entry.mark.as_ref().filter(|mark| mark.holds_back()) else {
            return Ok(());
        };

        if extents.iter().all(|extent| extent.start.is_none()) {
            return Err(names_no_page(row.entry.place.clone().column(&mark.column)));
        }

        for axis in [Axis::Pages, Axis::Time] {
            let Extent { start: Some(start), end } = extents[axis as usize] else { continue };
            let region = Region { range: start..end.unwrap_or(start + 1), ..scope.all(axis) };

            self.add(&region, WithheldBy::Mark, scope);
        }

        Ok(())
    }

    /// Notes the page of a row that says to show it.
    pub(super) fn read_show(&mut self, row: &ContentsRow, pages: Extent) {
        let says_show = row.entry.says_show();
        let is_one_page =
            row.get(Key::File).is_some() || pages.end == pages.start.map(|page| page + 1);

        if says_show && is_one_page && pages.end.is_none_or(|end| Some(end - 1) == pages.start) {
            self.shown_pages.extend(pages.start.map(|page| PageIdx(page as usize)));
        }
    }

    /// Withholds all pages and tracks of the parts that are marked.
    pub(super) fn add_parts(&mut self, parts: &[Part]) {
        for part in Part::flatten(parts).into_iter().filter(|part| part.is_withheld) {
            self.pages.extend(part.pages.iter().map(|page| (*page, WithheldBy::Mark)));
            self.tracks.extend(part.spans.iter().map(|span| (span.track, WithheldBy::Mark)));
        }
    }

    /// A stretch of time withholds each recording that it touches, since no recording is cut.
    fn add(&mut self, region: &Region, reason: WithheldBy, scope: &Scope<'_>) {
        match region.axis {
            Axis::Pages => {
                self.pages
                    .extend(region.range.clone().map(|page| (PageIdx(page as usize), reason)));
            }
            Axis::Time => {
                let spans = scope.inventory.spans(&region.range);
                self.tracks.extend(spans.iter().map(|span| (span.track, reason)));
            }
        }
    }
}

/// The error for a marked row that does not tell what it hides.
pub(super) fn names_no_page(row: Location) -> Finding {
    Finding::error(Code::ContentsInvalid, row, "The row is marked, but names no page.")
        .with_fix("Give its page under Start, or its file under File.")
}

/// Whether a row starts or ends in a file, so that a cell which names the file only says where.
fn is_where_row_lies(file: &Region, row: Extent) -> bool {
    let last = row.end.map(|end| end.saturating_sub(1));

    [row.start, last].iter().flatten().any(|position| file.range.contains(position))
}
