//! Turns the rows of a contents sheet into parts, page labels and withheld pages.

use super::labels::{self, Label, LabelRun, PagesByLabel};
use super::levels::{LevelParser, MAX_DEPTH, TreeBuilder};
use super::locate::Scope;
use super::outline::{self, Axis, Extent, Extents, OutlineEnd, OutlineNode};
use super::placed_part::PlacedPart;
use super::row_placer::RowPlacer;
use super::withheld::{self, WithheldByRows};
use crate::describe::values::folded;
use crate::describe::{Contents, ContentsKey, ContentsRow, mods};
use crate::finding::{Code, Finding, Location};
use crate::object::{Element, PageBehavior, PageIdx};

/// Returns the files that a sheet names, in its order. It returns none unless there are several
/// tracks to put in order.
pub fn named_recordings(sheet: &Contents, scope: &Scope<'_>) -> Vec<usize> {
    if scope.tracks.len() <= 1 {
        return Vec::new();
    }

    let mut files = Vec::new();
    for row in &sheet.rows {
        let start = row.get(ContentsKey::Start).filter(|text| text.contains(char::is_alphabetic));

        for text in
            [row.get(ContentsKey::File), start, row.get(ContentsKey::EndFile)].into_iter().flatten()
        {
            // A time may follow the name, as in `side_b 4:10`.
            let named =
                scope.find(text).or_else(|| scope.find(text.rsplit_once([' ', '@', '#'])?.0));
            files.extend(named.into_iter().flat_map(|named| named.masters));
        }
    }

    files
}

/// Returns the parts that a sheet lists. It also sets the labels of the pages in `scope`, and adds
/// what the rows withhold to `withheld_by_rows`.
pub fn parts(
    sheet: Contents,
    scope: &Scope<'_>,
    labels: &mut [Label],
    withheld_by_rows: &mut WithheldByRows,
    findings: &mut Vec<Finding>,
) -> Vec<PlacedPart> {
    // Labels get a pass of their own, since a row may name its page by one that a later row gives.
    fill_labels(&sheet, scope, labels);

    let mut levels = LevelParser::new(&sheet);
    let mut tree = TreeBuilder::default();
    let mut reader = RowReader::new(&sheet, scope, labels, withheld_by_rows, findings);

    for mut row in sheet.rows {
        let level = levels.level_of(&row);
        let Some(position) = reader.read(&mut row) else { continue };

        let level_cell = row.location(ContentsKey::Level);
        let node = OutlineNode {
            part: make_part(row, reader.findings),
            extents: position.extents,
            is_insert: position.behavior != PageBehavior::Paired,
            children: Vec::new(),
        };

        let depth = tree.add(level, node);
        if depth > MAX_DEPTH {
            reader.findings.push(too_deep(level_cell));
            return Vec::new();
        }
    }

    let end = OutlineEnd {
        page: scope.whole_region(Axis::Pages).range.end,
        time: scope.whole_region(Axis::Time).range.end,
    };
    let parts = outline::into_parts(tree.finish(), end, scope.inventory);

    // A marked row with no start may still hide the parts below it, so only now is it an error.
    let hides_nothing = parts
        .iter()
        .flat_map(PlacedPart::flatten)
        .any(|part| part.is_withheld && !part.is_placed());
    if hides_nothing {
        reader.findings.extend(reader.marked_row_without_start.map(withheld::names_no_page));
    }

    parts
}

/// Where a row lies, and how its pages are shown.
#[derive(Clone, Copy, Default)]
struct RowPosition {
    extents: Extents,
    behavior: PageBehavior,
}

/// Places the rows of one sheet in order, and applies what they say of pages and tracks.
struct RowReader<'a> {
    scope: &'a Scope<'a>,
    placer: RowPlacer<'a>,
    labels: &'a mut [Label],
    withheld_by_rows: &'a mut WithheldByRows,
    findings: &'a mut Vec<Finding>,
    /// Whether the length of any of the object's recordings is unknown.
    has_unmeasured_recording: bool,
    /// Whether the sheet lists any part that is shown, and so is no mere list of files to hide.
    lists_shown_parts: bool,
    /// The first row that is a part, is marked as withheld, and gives no start.
    marked_row_without_start: Option<Location>,
}

impl<'a> RowReader<'a> {
    fn new(
        sheet: &Contents,
        scope: &'a Scope<'a>,
        labels: &'a mut [Label],
        withheld_by_rows: &'a mut WithheldByRows,
        findings: &'a mut Vec<Finding>,
    ) -> Self {
        let mut recordings =
            scope.inventory.uses.iter().filter_map(|usage| usage.recording.as_ref());

        Self {
            scope,
            placer: RowPlacer::new(scope, labels::pages_by_label(labels, scope.pages.clone())),
            labels,
            withheld_by_rows,
            findings,
            has_unmeasured_recording: recordings.any(|recording| recording.facts.is_none()),
            lists_shown_parts: sheet
                .rows
                .iter()
                .any(|row| is_part(row) && !row.entry.is_held_back()),
            marked_row_without_start: None,
        }
    }

    /// Applies the next row. Returns its position if the row is a part, and else `None`.
    ///
    /// A part that cannot be placed is reported, and gets a position with no start.
    fn read(&mut self, row: &mut ContentsRow) -> Option<RowPosition> {
        let placed = self.place_or_report(row);
        let mut position = placed.unwrap_or_default();
        let extents = position.extents;

        // This is asked before the cells are read, which can take the row's mark away.
        let is_part = is_part(row);
        self.withheld_by_rows.read_cells(row, extents, self.scope);
        self.withheld_by_rows.read_show(row, extents.pages);

        let is_marked = row.entry.is_held_back();
        if placed.is_some() {
            if !is_part {
                self.findings
                    .extend(self.withheld_by_rows.read_mark(row, extents, self.scope).err());
            } else if is_marked && !extents.has_start() && !row.entry.is_comment() {
                self.marked_row_without_start.get_or_insert(row.entry.location.clone());
            }
        }

        // In a mere list of files to hide, a file is not the start of a part that runs on.
        let pages = &mut position.extents.pages;
        if !self.lists_shown_parts && is_marked && row.get(ContentsKey::File).is_some() {
            pages.end = pages.end.or(pages.start.map(|start| start + 1));
        }

        if position.behavior != PageBehavior::Paired {
            for page in pages.known_range().unwrap_or_default() {
                self.labels[page as usize].behavior = position.behavior;
            }
        }

        if is_part { Some(position) } else { None }
    }

    /// Returns a row's position, or adds a finding that says why it has none.
    fn place_or_report(&mut self, row: &ContentsRow) -> Option<RowPosition> {
        let position = self
            .placer
            .place(row)
            .and_then(|extents| Ok(RowPosition { extents, behavior: page_behavior(row)? }));
        let finding = match position {
            Ok(position) => return Some(position),
            Err(finding) => finding,
        };

        // The row may be right, and can wait for FFmpeg. A row that hides something cannot wait.
        let can_wait = self.has_unmeasured_recording && !row.entry.is_held_back();
        self.findings.push(if can_wait { unmeasured_warning(&finding) } else { finding });

        None
    }
}

/// Labels the pages in `scope` from the labels that the rows give. Rows that cannot be placed are
/// passed over.
fn fill_labels(sheet: &Contents, scope: &Scope<'_>, labels: &mut [Label]) {
    let mut placer = RowPlacer::new(scope, PagesByLabel::new());
    let mut runs = Vec::new();

    for row in &sheet.rows {
        if let Ok(extents) = placer.place(row) {
            runs.extend(label_run(row, extents.pages));
        }
    }

    labels::fill(&runs, scope.pages.clone(), labels);
}

/// Returns the run of labels that a row starts, if any.
///
/// A foldout is labelled "Foldout" and has one page, unless its row says otherwise.
fn label_run(row: &ContentsRow, pages: Extent) -> Option<LabelRun> {
    let is_foldout = page_behavior(row) == Ok(PageBehavior::Foldout);
    let label = match row.get(ContentsKey::Label) {
        Some(label) => label,
        None if is_foldout => "Foldout",
        None => return None,
    };

    let start = pages.start?;
    let end = if is_foldout { pages.end.or(Some(start + 1)) } else { pages.end };

    Some(LabelRun {
        first_label: label.to_owned(),
        start: PageIdx(start as usize),
        end: end.map(|end| PageIdx(end as usize)),
        is_part: !mods::title(&row.entry.record).is_empty() && !is_foldout,
    })
}

/// Whether a row makes a part. One with no description may only label, place or hide pages.
fn is_part(row: &ContentsRow) -> bool {
    let is_about_pages = row.get(ContentsKey::Label).is_some()
        || page_behavior(row).is_ok_and(|behavior| behavior != PageBehavior::Paired)
        || row.entry.mark.is_some()
        || !row.entry.files.is_empty();

    !row.entry.record.nodes.is_empty() || !is_about_pages
}

/// Makes the part that a row describes. With no title it gets a warning, and goes by its label.
fn make_part(row: ContentsRow, findings: &mut Vec<Finding>) -> PlacedPart {
    let mut title = mods::title(&row.entry.record);

    if title.is_empty() {
        findings.push(
            Finding::warning(
                Code::FieldMissing,
                row.entry.location.clone(),
                "The part has no title.",
            )
            .with_fix("Give it one, in a column called Title."),
        );
        row.get(ContentsKey::Label).unwrap_or("Untitled").clone_into(&mut title);
    }

    PlacedPart {
        is_withheld: row.entry.is_held_back(),
        record: Some(row.entry.record),
        ..PlacedPart::titled(title)
    }
}

/// Reads how a row's pages are shown from its Foldout cell.
///
/// If that is empty, the pages are foldouts only if the row's label, level or genre says so.
fn page_behavior(row: &ContentsRow) -> Result<PageBehavior, Finding> {
    let Some(cell) = row.get(ContentsKey::Foldout) else {
        return Ok(if is_called_foldout(row) {
            PageBehavior::Foldout
        } else {
            PageBehavior::Paired
        });
    };

    match &*folded(cell) {
        "" | "no" | "n" | "false" | "0" | "paged" | "page" => Ok(PageBehavior::Paired),
        "yes" | "y" | "x" | "true" | "1" | "foldout" | "nonpaged" | "alone" | "insert" => {
            Ok(PageBehavior::Foldout)
        }
        "spread" | "facingpages" | "opening" | "doublepage" => Ok(PageBehavior::Spread),
        _ => Err(Finding::error(
            Code::ContentsInvalid,
            row.location(ContentsKey::Foldout),
            "The cell does not tell whether the page stands alone.",
        )
        .with_fix("Write yes for a foldout, spread for one scan of two facing pages, or nothing.")),
    }
}

/// Whether a row's label, level or genre starts with the word "foldout".
fn is_called_foldout(row: &ContentsRow) -> bool {
    let cells = [row.get(ContentsKey::Label), row.get(ContentsKey::Level)]
        .into_iter()
        .flatten()
        .map(str::to_owned);
    let genres = row.entry.record.children("genre").map(Element::text);

    cells.chain(genres).any(|text| folded(&text).starts_with("foldout"))
}

/// Returns the warning that stands in for a row's error while a recording's length is unknown.
fn unmeasured_warning(error: &Finding) -> Finding {
    Finding::warning(
        error.code,
        (*error.location).clone(),
        "The row cannot be placed, since the length of a recording is not known.",
    )
    .with_fix("Install FFmpeg, and pack again.")
}

fn too_deep(level_cell: Location) -> Finding {
    Finding::error(Code::TooLarge, level_cell, format!("Parts are nested over {MAX_DEPTH} deep."))
        .with_fix("Check the levels.")
}
