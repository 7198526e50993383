//! Gathers the pages and tracks that a contents sheet or a part's row withholds.
//!
//! A row withholds in two ways: by its *mark*, such as `Hide` = yes, or by naming a file in a
//! staff-only cell, such as "release form: form.pdf".
//!
//! Positions lie on one of two *axes*: the object's pages, or the time of its tracks played one
//! after the other. A *region* is the stretch of an axis that a file or a folder takes up, and a
//! row's *extent* is where the row says that it starts and ends. The *scope* is all the files that
//! the sheet can name.

use std::collections::{BTreeMap, BTreeSet};

use super::locate::{Region, Scope};
use super::outline::{Axis, Extent, Extents};
use crate::describe::profile::Use;
use crate::describe::{ContentsKey, ContentsRow};
use crate::finding::{Code, Finding, Location};
use crate::object::{PageIdx, Part, TrackIdx, WithheldBy};
use crate::source::withhold::mentions;

/// The pages and tracks that rows say to withhold or to show.
#[derive(Debug, Default)]
pub struct WithheldByRows {
    /// The pages to withhold, each with the reason.
    pub pages: BTreeMap<PageIdx, WithheldBy>,
    /// The tracks to withhold, each with the reason.
    pub tracks: BTreeMap<TrackIdx, WithheldBy>,
    /// The pages that a row says to show, whatever their files are called.
    pub shown_pages: BTreeSet<PageIdx>,
}

impl WithheldByRows {
    /// Withholds the files that a row's staff-only cells name. `extents` are where the row lies.
    ///
    /// If a `Hide` cell names files, it is about those alone, and the row itself loses its mark.
    pub(super) fn read_cells(
        &mut self,
        row: &mut ContentsRow,
        extents: Extents,
        scope: &Scope<'_>,
    ) {
        let attachments = row.entry.files.iter().filter(|file| file.purpose == Use::Attachment);
        for region in attachments.filter_map(|file| scope.region(&file.name)) {
            self.withhold(&region, WithheldBy::Cell, scope);
        }

        for cell in &row.entry.staff_cells {
            let is_hide_column =
                row.entry.mark.as_ref().is_some_and(|mark| mark.column == cell.column);

            for mention in mentions::find(&cell.text) {
                let Some(region) = mention.readings.iter().find_map(|name| scope.region(name))
                else {
                    continue;
                };

                if is_hide_column {
                    row.entry.mark = None;
                } else if has_shown_file(&region.name, scope)
                    || starts_or_ends_in(extents[region.axis], &region)
                {
                    continue;
                }
                self.withhold(&region, WithheldBy::Cell, scope);
            }
        }
    }

    /// Applies the mark of a row that is no part, and so is about just the pages or the time that
    /// it gives. It is an error if a marked row gives neither.
    pub(super) fn read_mark(
        &mut self,
        row: &ContentsRow,
        extents: Extents,
        scope: &Scope<'_>,
    ) -> Result<(), Finding> {
        let Some(mark) = row.entry.mark.as_ref().filter(|mark| mark.withholds()) else {
            return Ok(());
        };

        if !extents.has_start() {
            return Err(names_no_page(row.entry.location.clone().column(&mark.column)));
        }

        for axis in Axis::ALL {
            if let Some(range) = extents[axis].known_range() {
                let region = Region { range, ..scope.whole_region(axis) };
                self.withhold(&region, WithheldBy::Mark, scope);
            }
        }

        Ok(())
    }

    /// Notes the page of a row that says to show it. A row of several pages shows none of them.
    pub(super) fn read_show(&mut self, row: &ContentsRow, pages: Extent) {
        let Some(start) = pages.start else { return };
        let is_one_page = match pages.end {
            Some(end) => end == start + 1,
            None => row.get(ContentsKey::File).is_some(),
        };

        if row.entry.says_show() && is_one_page {
            self.shown_pages.insert(PageIdx(start as usize));
        }
    }

    /// Withholds all pages and tracks of the parts that are marked.
    pub(super) fn add_marked_parts(&mut self, parts: &[Part]) {
        for part in Part::flatten(parts).into_iter().filter(|part| part.is_withheld) {
            self.pages.extend(part.pages.iter().map(|page| (*page, WithheldBy::Mark)));
            self.tracks.extend(part.spans.iter().map(|span| (span.track, WithheldBy::Mark)));
        }
    }

    /// Withholds the pages of a region, or every track that it touches, since no recording is cut.
    fn withhold(&mut self, region: &Region, reason: WithheldBy, scope: &Scope<'_>) {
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

/// Returns the error for a marked row that does not tell what it hides.
pub(super) fn names_no_page(row: Location) -> Finding {
    Finding::error(Code::ContentsInvalid, row, "The row is marked, but names no page.")
        .with_fix("Give its page under Start, or its file under File.")
}

/// Whether staff have said to show any of the files that a name means.
fn has_shown_file(name: &str, scope: &Scope<'_>) -> bool {
    let mut masters = scope.find(name).into_iter().flat_map(|named| named.masters);

    masters.any(|file| scope.inventory.files[file].is_shown)
}

/// Whether a row starts or ends in a file. A cell that names such a file only says where the row
/// is.
fn starts_or_ends_in(row: Extent, file: &Region) -> bool {
    let last = row.end.map(|end| end.saturating_sub(1));

    [row.start, last].iter().flatten().any(|position| file.range.contains(position))
}
